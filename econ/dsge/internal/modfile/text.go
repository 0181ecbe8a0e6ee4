package modfile

import (
	"sort"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
)

// Pos is a place in a file after macro expansion. File.Errorf turns it into a line and column.
type Pos int

// text is the expanded file as one string, with the origin of each line.
type text struct {
	name    string
	content string
	lines   []source.Line
	starts  []Pos
	echoes  []string
}

func newText(name string, lines []source.Line, echoes []string) *text {
	t := &text{name: name, lines: lines, echoes: echoes, starts: make([]Pos, len(lines))}
	var content strings.Builder
	for i, line := range lines {
		t.starts[i] = Pos(content.Len())
		content.WriteString(line.Text)
		content.WriteByte('\n')
	}
	t.content = content.String()
	return t
}

// locate returns the line of pos and the offset in it.
func (t *text) locate(pos Pos) (source.Line, int) {
	i := sort.Search(len(t.starts), func(i int) bool { return t.starts[i] > pos }) - 1
	if i < 0 {
		return source.Line{File: t.name, Number: 1}, 0
	}
	return t.lines[i], int(pos - t.starts[i])
}

func (t *text) errorf(pos Pos, format string, args ...any) *Error {
	line, offset := t.locate(pos)
	return line.Errorf(offset, format, args...)
}
