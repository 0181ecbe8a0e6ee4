package modfile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
)

type tokenKind int

const (
	endToken tokenKind = iota
	nameToken
	numberToken
	stringToken // with its quotes
	texToken    // with its dollar signs
	markToken   // an operator or any other character
)

type token struct {
	kind tokenKind
	text string
	pos  Pos
}

func (t token) end() Pos { return t.pos + Pos(len(t.text)) }

// inner returns a string or a TeX name without its delimiters.
func (t token) inner() string { return t.text[1 : len(t.text)-1] }

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the file"
	}
	return strconv.Quote(shorten(t.text))
}

func shorten(text string) string {
	const most = 60
	if runes := []rune(text[:min(len(text), 4*most+4)]); len(runes) > most {
		return string(runes[:most-3]) + "..."
	}
	return text
}

// lexer reads tokens on demand, so that the parser can hand a line of MATLAB to
// other rules before any of it is taken for a token.
type lexer struct {
	text     *text
	limit    Pos // where the input ends
	token    token
	previous Pos // the end of the token before
	count    int
	inMatlab bool // three dots continue a line
}

func (l *lexer) fail(pos Pos, format string, args ...any) {
	panic(l.text.errorf(pos, format, args...))
}

// seek goes on reading at pos.
func (l *lexer) seek(pos Pos) {
	l.token = token{pos: pos}
	l.next()
}

// next moves to the next token and returns the one it leaves.
func (l *lexer) next() token {
	left := l.token
	l.previous = left.end()
	pos := l.skipBlank(l.previous)
	l.spend(pos, 1)
	kind, length := scan(l.text.content[pos:l.limit])
	if kind == nameToken && length > source.MaxName {
		l.fail(pos, "the name is longer than the limit of %d characters", source.MaxName)
	}
	l.token = token{kind, l.text.content[pos : pos+Pos(length)], pos}
	return left
}

// spend counts tokens, or other work as so many tokens, and refuses the file once there has been too much.
func (l *lexer) spend(pos Pos, tokens int) {
	if l.count += tokens; l.count > MaxTokens {
		l.fail(pos, "reading the file takes more than the limit of %d words, numbers and signs", MaxTokens)
	}
}

func (l *lexer) peek() token {
	ahead := *l
	ahead.next()
	return ahead.token
}

// skipBlank returns the first place from pos on that is neither space nor comment.
func (l *lexer) skipBlank(pos Pos) Pos {
	for {
		rest := strings.TrimLeftFunc(l.text.content[pos:l.limit], unicode.IsSpace)
		pos = l.limit - Pos(len(rest))
		switch {
		case strings.HasPrefix(rest, "%"), strings.HasPrefix(rest, "//"), l.inMatlab && strings.HasPrefix(rest, "..."):
			line, _, _ := strings.Cut(rest, "\n")
			pos += Pos(len(line))
		case strings.HasPrefix(rest, "/*"):
			comment, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				l.fail(pos, "this comment is never closed with */")
			}
			pos += Pos(len(comment) + 4)
		default:
			return pos
		}
	}
}

var twoCharacterMarks = []string{"==", "!=", "<=", ">=", "~=", "&&", "||", ".*", "./", ".^"}

func scan(rest string) (tokenKind, int) {
	if rest == "" {
		return endToken, 0
	}
	if n := source.NameLength(rest); n > 0 {
		return nameToken, n
	}
	if n := source.NumberLength(rest); n > 0 {
		return numberToken, n
	}
	if opener := rest[0]; opener == '\'' || opener == '"' || opener == '$' {
		if n := strings.IndexByte(rest[1:], opener); n >= 0 && opener == '$' {
			return texToken, n + 2
		} else if n >= 0 {
			return stringToken, n + 2
		}
	}
	if len(rest) > 1 && slices.Contains(twoCharacterMarks, rest[:2]) {
		return markToken, 2
	}
	_, n := utf8.DecodeRuneInString(rest)
	return markToken, n
}

// at reports whether the token is the given mark or keyword. Keywords ignore case.
func (l *lexer) at(word string) bool { return strings.EqualFold(l.token.text, word) }

func (l *lexer) accept(word string) bool {
	if !l.at(word) {
		return false
	}
	l.next()
	return true
}

func (l *lexer) expect(word string) {
	if l.accept(word) {
		return
	}
	if word == ";" && strings.Contains(l.text.content[l.previous:l.token.pos], "\n") {
		l.fail(l.previous, "a semicolon is missing at the end of the line")
	}
	l.unexpected(word)
}

func (l *lexer) unexpected(wanted string) {
	if l.token.kind == markToken && l.token.text[0] >= utf8.RuneSelf {
		l.fail(l.token.pos, "expected %s, found %s; outside comments and quotes only ASCII is allowed", wanted, l.token)
	}
	l.fail(l.token.pos, "expected %s, found %s", wanted, l.token)
}

func (l *lexer) name() Name {
	if l.token.kind != nameToken {
		l.unexpected("a name")
	}
	t := l.next()
	return Name{t.text, t.pos}
}

func (l *lexer) quoted() string {
	if l.token.kind != stringToken {
		l.unexpected("a text in quotes")
	}
	return l.next().inner()
}

// names reads names, separated by commas or spaces, through the semicolon.
func (l *lexer) names() []Name {
	var names []Name
	for !l.accept(";") {
		if !l.accept(",") {
			names = append(names, l.name())
		}
	}
	return names
}

// block calls statement until the `end;` of the block that opened at opener.
func (l *lexer) block(opener token, statement func()) {
	for !l.accept("end") {
		if l.token.kind == endToken {
			l.fail(opener.pos, "the %s block is never closed with end;", opener.text)
		}
		if !l.accept(";") {
			statement()
		}
	}
	l.expect(";")
}

// skipStatement moves past the next semicolon outside brackets.
func (l *lexer) skipStatement() {
	start := l.token
	for depth := 0; depth > 0 || !l.at(";"); l.next() {
		depth += l.bracket()
		if l.token.kind == endToken {
			l.fail(start.pos, "the statement never ends with a semicolon")
		}
	}
	l.next()
}

// bracket is 1 at an opening bracket, -1 at a closing one and otherwise 0.
func (l *lexer) bracket() int {
	switch l.token.text {
	case "(", "[", "{":
		return 1
	case ")", "]", "}":
		return -1
	}
	return 0
}
