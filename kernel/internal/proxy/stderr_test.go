package proxy

import (
	"strings"
	"testing"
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
