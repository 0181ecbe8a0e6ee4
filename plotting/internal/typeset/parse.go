// Package typeset reads the labels of figures and places their characters.
//
// A label is plain text, in which _{...} and ^{...} make subscripts and
// superscripts, and $...$ holds a small part of TeX's mathematics. An
// underscore with no brace after it is an ordinary character outside $...$, so
// that a name such as sig_z_lo stays as it is.
package typeset

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/econb/econb/internal/spelling"
)

// A Line is one line of a label.
type Line struct {
	atoms []atom
}

// An atom is a character or a group, with whatever is attached to it.
type atom struct {
	char     rune // 0 for a group
	group    []atom
	math     bool // read between dollar signs
	italic   bool
	accent   string // a key of accents, or ""
	sub, sup []atom
}

// Literal returns text as a line, reading no markup in it.
func Literal(text string) Line {
	var line Line
	for _, char := range clean(text) {
		line.atoms = append(line.atoms, atom{char: char})
	}
	return line
}

// joiner is invisible. It keeps a brace from opening a script.
const joiner = '\u2060'

var escaper = strings.NewReplacer("$", `\$`, "_{", "_"+string(joiner)+"{", "^{", "^"+string(joiner)+"{")

// Escape returns the label that [Parse] reads as the given text, with no markup.
func Escape(text string) string { return escaper.Replace(text) }

// Parse reads one line of a label. With an error it returns the literal text.
func Parse(text string) (Line, error) {
	p := parser{source: clean(text)}
	atoms := p.text(false)
	if p.err != nil {
		return Literal(text), fmt.Errorf("label %#q: %w", text, p.err)
	}
	return Line{atoms}, nil
}

// clean composes accents and turns control characters into spaces.
func clean(text string) []rune {
	chars := []rune(composed(text))
	for i, char := range chars {
		if unicode.IsControl(char) || char == 0xFFFE || char == 0xFFFF {
			chars[i] = ' '
		}
	}
	return chars
}

const maxNesting = 20

type parser struct {
	source []rune
	next   int
	depth  int
	err    error
}

func (p *parser) more() bool { return p.next < len(p.source) && p.err == nil }

func (p *parser) peek() rune {
	if !p.more() {
		return 0
	}
	return p.source[p.next]
}

func (p *parser) take() rune {
	char := p.peek()
	p.next++
	return char
}

func (p *parser) failf(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
}

// enter guards the recursion; the caller defers what it returns.
func (p *parser) enter() (leave func()) {
	if p.depth++; p.depth > maxNesting {
		p.failf("groups are nested more than %d deep", maxNesting)
	}
	return func() { p.depth-- }
}

// text reads ordinary text, to the end or, in a group, to the closing brace.
func (p *parser) text(inGroup bool) []atom {
	defer p.enter()()
	var atoms []atom
	for p.more() {
		if end := mathEnd(p.source, p.next); end > 0 {
			inner := parser{source: p.source[p.next+1 : end], depth: p.depth}
			atoms = append(atoms, inner.math(false)...)
			p.next, p.err = end+1, inner.err
			continue
		}
		switch char := p.take(); {
		case char == '}' && inGroup:
			return atoms
		case char == joiner:
		case char == '\\' && p.peek() == '$':
			atoms = append(atoms, atom{char: p.take()})
		case (char == '_' || char == '^') && p.peek() == '{':
			p.take()
			atoms = attach(atoms, char, p.text(true))
		default:
			atoms = appendChar(atoms, atom{char: char})
		}
	}
	if inGroup {
		p.failf("a brace is not closed")
	}
	return atoms
}

// mathEnd returns the position of the dollar sign that closes one at start, or
// 0 if source[start] opens no mathematics. Money, as in "$5 to $10" or
// "US$/A$", opens none.
func mathEnd(source []rune, start int) int {
	if source[start] != '$' || start+1 == len(source) || source[start+1] == ' ' {
		return 0
	}
	if start > 0 && unicode.IsLetter(source[start-1]) && !strings.ContainsRune(`_^\`, source[start+1]) {
		return 0
	}
	for end := start + 1; end < len(source); end++ {
		if source[end] != '$' || source[end-1] == '\\' {
			continue
		}
		beforeDigit := end+1 < len(source) && unicode.IsDigit(source[end+1])
		if end == start+1 || source[end-1] == ' ' || beforeDigit {
			return 0
		}
		return end
	}
	return 0
}

// math reads mathematics, to the end or, in a group, to the closing brace.
func (p *parser) math(inGroup bool) []atom {
	var atoms []atom
	for p.more() {
		switch char := p.peek(); {
		case char == ' ':
			p.take()
		case char == '}' && inGroup:
			p.take()
			return atoms
		case char == '_' || char == '^':
			p.take()
			atoms = attach(atoms, char, []atom{p.mathAtom()})
		default:
			atoms = appendChar(atoms, p.mathAtom())
		}
	}
	if inGroup {
		p.failf("a brace is not closed")
	}
	return atoms
}

// mathAtom reads one character, command or group.
func (p *parser) mathAtom() atom {
	defer p.enter()()
	for p.peek() == ' ' {
		p.take()
	}
	switch char := p.take(); char {
	case 0:
		p.failf("the mathematics ends where a character or a group should follow")
		return atom{}
	case '}':
		p.failf("a closing brace has no opening one")
		return atom{}
	case '{':
		return atom{group: p.math(true), math: true}
	case '\\':
		return p.command()
	default:
		return mathChar(char)
	}
}

func mathChar(char rune) atom {
	switch char {
	case '-':
		char = '−'
	case '\'':
		char = '′'
	case '~':
		char = ' '
	}
	capitalGreek := unicode.Is(unicode.Greek, char) && unicode.IsUpper(char)
	return atom{char: char, math: true, italic: unicode.IsLetter(char) && !capitalGreek}
}

// command reads what follows a backslash.
func (p *parser) command() atom {
	start := p.next
	for p.peek() < unicode.MaxASCII && unicode.IsLetter(p.peek()) {
		p.take()
	}
	name := string(p.source[start:p.next])
	switch {
	case name == "":
		return p.escaped()
	case symbols[name] != 0:
		return mathChar(symbols[name])
	case accents[name] != 0:
		return atom{group: []atom{p.mathAtom()}, accent: name, math: true}
	case slices.Contains(functions, name):
		return atom{group: Literal(name + string(thinSpace)).atoms, math: true}
	case slices.Contains(uprightCommands, name) && p.peek() == '{':
		p.take()
		return atom{group: p.text(true), math: true}
	case name == "left" || name == "right":
		return p.mathAtom()
	}
	known := slices.Concat(slices.Sorted(maps.Keys(symbols)), slices.Sorted(maps.Keys(accents)), functions)
	known = slices.DeleteFunc(known, func(other string) bool { // \sigma and \Sigma are different letters
		return unicode.IsUpper(rune(other[0])) != unicode.IsUpper(rune(name[0]))
	})
	if near, found := spelling.Nearest(name, known); found {
		p.failf(`unknown command \%s; did you mean \%s?`, name, near)
	}
	p.failf(`unknown command \%s; labels know Greek letters, common symbols, accents and \text{...}`, name)
	return atom{}
}

// escaped reads the character of a command such as \% or \,.
func (p *parser) escaped() atom {
	switch char := p.take(); {
	case char == ',':
		return atom{char: thinSpace, math: true}
	case char == ';' || char == ' ':
		return atom{char: ' ', math: true}
	case strings.ContainsRune(`$%&#_{}`, char):
		return atom{char: char, math: true}
	default:
		p.failf(`unknown command \%c`, char)
		return atom{}
	}
}

// appendChar adds an atom. Unicode's own subscripts, superscripts and
// combining accents, which few fonts have, become attachments.
func appendChar(atoms []atom, next atom) []atom {
	if mark, plain := scriptOf(next.char); mark != 0 {
		return attach(atoms, mark, []atom{{char: plain, math: next.math}})
	}
	if name := combiningAccents[next.char]; name != "" && len(atoms) > 0 {
		atoms[len(atoms)-1].accent = name
		return atoms
	}
	return append(atoms, next)
}

// attach adds script to the last atom: below it for '_', above for '^'.
func attach(atoms []atom, mark rune, script []atom) []atom {
	if len(atoms) == 0 {
		atoms = []atom{{}}
	}
	last := &atoms[len(atoms)-1]
	if mark == '_' {
		last.sub = append(last.sub, script...)
	} else {
		last.sup = append(last.sup, script...)
	}
	return atoms
}

// String returns the line's characters with no markup.
func (l Line) String() string {
	var text strings.Builder
	for _, a := range l.atoms {
		if a.char != 0 {
			text.WriteRune(a.char)
		}
		text.WriteString(Line{slices.Concat(a.group, a.sub, a.sup)}.String())
	}
	return text.String()
}
