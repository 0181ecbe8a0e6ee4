package translate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strings"

	"github.com/econb/econb/kernel/internal/celltext"
)

// A unit is a part of the program: a declaration or statement of the user's with the
// edits that lie over it, or the declaration of a variable that the store keeps.
type unit struct {
	celltext.Span              // no source, for a variable
	before, after string       // stand around it
	declaration   *declaration // nil for a statement or a variable
	strict        bool         // no error may be ignored in it

	variable variable
	name     string   // of the variable, in the store
	holds    []string // the notebook's types and functions that its value holds

	replacements map[int]replacement // by where they start
	wraps        []wrap
}

type replacement struct {
	end  int
	text string
}

// A wrap puts text around a span. Of two around one span, the later is the outer.
type wrap struct {
	start, end    int
	before, after string
	blame         int // the offset that a failure in the added text points at
}

// replace puts text in place of a span and of all edits within it. It reports whether that is a change.
func (u *unit) replace(span celltext.Span, text string) bool {
	if u.replacements[span.Start] == (replacement{span.End, text}) {
		return false
	}
	if u.replacements == nil {
		u.replacements = map[int]replacement{}
	}
	maps.DeleteFunc(u.replacements, func(start int, _ replacement) bool { return span.Start <= start && start < span.End })
	u.wraps = slices.DeleteFunc(u.wraps, func(w wrap) bool {
		return span.Start <= w.start && w.end <= span.End && w.end-w.start < span.End-span.Start
	})
	u.replacements[span.Start] = replacement{span.End, text}
	return true
}

// wrap puts text around a span. It reports whether that is a change.
func (u *unit) wrap(span celltext.Span, before, after string, blame int) bool {
	w := wrap{span.Start, span.End, before, after, blame}
	if slices.Contains(u.wraps, w) {
		return false
	}
	u.wraps = append(u.wraps, w)
	return true
}

// A text is a program being written, with the origin of each stretch of it.
type text struct {
	strings.Builder
	stretches []stretch
}

type stretch struct {
	at         int   // in the program
	unit       *unit // nil for what joins units
	start, end int   // in the unit's cell
	copied     bool  // it is the user's text, and does not only stand for it
}

func (t *text) add(s stretch, code string) {
	if code != "" {
		s.at = t.Len()
		t.stretches = append(t.stretches, s)
		t.WriteString(code)
	}
}

func (t *text) printf(format string, args ...any) { t.add(stretch{}, fmt.Sprintf(format, args...)) }

// origin returns the stretch that holds an offset of the program.
func (t *text) origin(offset int) stretch {
	after := sort.Search(len(t.stretches), func(i int) bool { return t.stretches[i].at > offset })
	return t.stretches[max(after-1, 0)]
}

// nowhere tells the compiler that what follows belongs to no cell.
const nowhere = "\n//line /cell-0.go:1\n"

// write adds a unit with its edits.
func (t *text) write(u *unit) {
	if u.Source == nil {
		t.add(stretch{unit: u}, fmt.Sprintf("var %s %s\n", u.variable.goName, u.variable.typ.code))
		return
	}
	emit := func(start, end, blame int, code string, copied bool) {
		if place := u.Source.At(blame); code != "" {
			t.add(stretch{unit: u, start: start, end: start}, fmt.Sprintf(" /*line %s:%d:%d*/", u.Source.File(), place.Line, place.Column))
			t.add(stretch{unit: u, start: start, end: end, copied: copied}, code)
		}
	}
	emit(u.Start, u.Start, u.Start, u.before, false)
	done := u.Start
	for _, e := range u.edits() {
		emit(done, e.start, done, u.Source.Code[done:e.start], true)
		emit(e.start, e.end, e.blame, e.text, false)
		done = e.end
	}
	emit(done, u.End, done, u.Source.Code[done:u.End], true)
	emit(u.End, u.End, u.Start, u.after, false)
	t.printf(nowhere)
}

// An edit is a replacement, or one side of a wrap.
type edit struct {
	start, end, blame int
	text              string
	rank              [3]int // orders the edits at one offset
}

// edits returns the unit's edits in the order of writing: at any offset wraps close
// from the inside out, then others open from the outside in, and then text is replaced.
func (u *unit) edits() []edit {
	var all []edit
	for i, w := range u.wraps {
		length := w.end - w.start
		all = append(all,
			edit{w.end, w.end, w.blame, w.after, [3]int{0, length, i}},
			edit{w.start, w.start, w.blame, w.before, [3]int{1, -length, -i}})
	}
	for start, r := range u.replacements {
		all = append(all, edit{start, r.end, start, r.text, [3]int{2}})
	}
	slices.SortFunc(all, func(a, b edit) int { return cmp.Or(a.start-b.start, slices.Compare(a.rank[:], b.rank[:])) })
	return all
}
