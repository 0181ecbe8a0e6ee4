package proxy

import (
	"strings"

	"github.com/econb/econb/kernel/internal/jupyter"
	"github.com/econb/econb/kernel/keep/cell"
)

// A sequencer puts what a cell displays behind what it has printed before, which reaches GoNB through
// another pipe. The cell prints a [cell.Mark] for each display, and the display waits for its mark.
type sequencer struct {
	print   func(string)
	display func(jupyter.Message)
	marks   int // that have come before their displays
	waiting []jupyter.Message
}

func (s *sequencer) printed(text string) {
	for i, part := range strings.Split(text, cell.Mark) {
		if i > 0 {
			s.marks++
			s.release()
		}
		s.print(part)
	}
}

func (s *sequencer) displayed(m jupyter.Message) {
	metadata, _ := m.Content["metadata"].(jupyter.Content)
	if metadata[cell.Marked] == nil {
		s.display(m)
		return
	}
	delete(metadata, cell.Marked)
	s.waiting = append(s.waiting, m)
	s.release()
}

func (s *sequencer) release() {
	for ; s.marks > 0 && len(s.waiting) > 0; s.marks, s.waiting = s.marks-1, s.waiting[1:] {
		s.display(s.waiting[0])
	}
}

// finish passes on the displays whose marks never came, as when a cell closes its standard output.
func (s *sequencer) finish() {
	s.marks = len(s.waiting)
	s.release()
}
