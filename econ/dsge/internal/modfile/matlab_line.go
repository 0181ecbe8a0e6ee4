package modfile

import (
	"regexp"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
)

// span is the place of one MATLAB statement.
type span struct{ from, to Pos }

// matlabLine reads MATLAB statements to the end of the line.
func (p *parser) matlabLine() {
	statements, end := splitMatlab(p.text.content, p.token.pos)
	if end == p.limit {
		p.fail(p.token.pos, "a bracket in this line of MATLAB code is never closed")
	}
	for _, statement := range statements {
		p.matlabStatement(statement)
	}
	p.seek(end)
}

// verbatim reads a block of MATLAB code, which ends, as in Dynare, at the first `end;`.
func (p *parser) verbatim(opener token) {
	if !p.at(";") {
		p.unexpected(";")
	}
	for pos := p.skipBlockComments(p.token.end()); pos < p.limit; {
		statements, end := splitMatlab(p.text.content[:p.limit], pos)
		for _, statement := range statements {
			if verbatimEnd.MatchString(p.text.content[statement.from:p.limit]) {
				p.seek(statement.to)
				return
			}
			p.matlabStatement(statement)
		}
		pos = p.skipBlockComments(end)
	}
	p.fail(opener.pos, "the verbatim block is never closed with end;")
}

// skipBlockComments is skipBlank for a verbatim block, in which MATLAB also skips the lines from %{ to %}.
func (p *parser) skipBlockComments(pos Pos) Pos {
	for {
		next := p.skipBlank(pos)
		blank := p.text.content[pos:next]
		opener, closer := strings.LastIndex(blank, "%{\n"), strings.LastIndex(blank, "%}")
		if opener <= closer {
			return next
		}
		length := strings.Index(p.text.content[next:p.limit], "%}")
		if length < 0 {
			return next
		}
		pos = next + Pos(length)
	}
}

var verbatimEnd = regexp.MustCompile(`^(?i:end)[ \t]*;`)

// splitMatlab cuts the line at start into statements, and returns where it ends.
// Three dots continue a line, and so does an open square bracket or brace.
func splitMatlab(text string, start Pos) (statements []span, end Pos) {
	from, parentheses, brackets := int(start), 0, 0
	cut := func(to int) {
		if strings.TrimSpace(text[from:to]) != "" {
			statements = append(statements, span{Pos(to - len(strings.TrimLeft(text[from:to], " \t\n"))), Pos(to)})
		}
		from = to + 1
	}
	for i := from; i < len(text); i++ {
		rest := text[i:]
		switch c := text[i]; {
		case strings.HasPrefix(rest, "..."):
			i += strings.IndexByte(rest, '\n')
		case c == '\n' || c == '%' || strings.HasPrefix(rest, "//"):
			if brackets <= 0 {
				cut(i)
				return statements, Pos(i + strings.IndexByte(rest, '\n'))
			}
			i += strings.IndexByte(rest, '\n')
		case strings.HasPrefix(rest, "/*"):
			cut(i)
			if comment, _, closed := strings.Cut(rest[2:], "*/"); closed {
				return statements, Pos(i + len(comment) + 4)
			}
			return statements, Pos(i) // where the lexer will refuse it
		case c == '"' || c == '\'' && (i == int(start) || !endsValue(text[i-1])):
			if n := strings.IndexAny(rest[1:], string(c)+"\n"); rest[1+n] == c {
				i += n + 1
			}
		case c == '(':
			parentheses++
		case c == ')':
			parentheses--
		case c == '[' || c == '{':
			brackets++
		case c == ']' || c == '}':
			brackets--
		case (c == ';' || c == ',') && parentheses <= 0 && brackets <= 0:
			cut(i)
		}
	}
	cut(max(from, len(text)))
	return statements, Pos(len(text))
}

// endsValue reports whether a quote after c transposes, and so opens no string.
func endsValue(c byte) bool {
	return source.IsLetter(c) || source.IsDigit(c) || strings.IndexByte(")]}.", c) >= 0
}
