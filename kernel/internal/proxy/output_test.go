package proxy

import (
	"strings"
	"testing"

	"github.com/econb/econb/kernel/internal/jupyter"
	"github.com/econb/econb/kernel/keep/cell"
)

func TestStandardErrorHoldsBackOnlyWhatMayBeTheEnd(t *testing.T) {
	for _, c := range []struct {
		pieces              []string
		printed, dump, exit string
	}{
		{[]string{"a\n", "exit status 1\n"}, "a\n", "", "exit status 1"},
		{[]string{"exit status 1\n", "b\n"}, "exit status 1\nb\n", "", ""},
		{[]string{"about exit status 1\n"}, "about exit status 1\n", "", ""},
		{[]string{"a\npanic: ", "b\n", "exit status 2\n"}, "a\n", "panic: b\n", "exit status 2"},
		{[]string{"^C\nsignal: interrupt\n"}, "", "", "signal: interrupt"},
	} {
		var printed strings.Builder
		filter := stderrFilter{print: func(text string) { printed.WriteString(text) }}
		for _, piece := range c.pieces {
			filter.write(piece)
		}
		if printed.String() != c.printed || filter.dump.String() != c.dump || filter.exit() != c.exit {
			t.Errorf("%q: printed %q, dump %q, exit %q", c.pieces, &printed, &filter.dump, filter.exit())
		}
		if filter.release(); printed.String() != strings.Join(c.pieces, "") {
			t.Errorf("%q: in the end it printed %q", c.pieces, &printed)
		}
	}
}

func TestADisplayWaitsForWhatWasPrintedBeforeIt(t *testing.T) {
	var shown strings.Builder
	s := sequencer{print: func(text string) { shown.WriteString(text) }, display: func(m jupyter.Message) { shown.WriteString(m.Type) }}
	marked := func(name string) jupyter.Message {
		return jupyter.NewMessage(name, jupyter.Content{"metadata": jupyter.Content{cell.Marked: true}})
	}
	s.displayed(marked("B"))
	s.displayed(marked("D"))
	s.printed("a" + cell.Mark + "c" + cell.Mark + "e" + cell.Mark)
	s.displayed(marked("F"))
	s.displayed(marked("H"))
	s.displayed(jupyter.NewMessage("G", nil))
	if s.finish(); shown.String() != "aBcDeFGH" {
		t.Errorf("the order is %s", &shown)
	}
}
