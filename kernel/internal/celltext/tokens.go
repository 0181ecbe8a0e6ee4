package celltext

import (
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
)

// A Token is a word or a sign of the code.
type Token struct {
	Kind       token.Token
	Start, End int
}

// Opens reports whether the token is an opening bracket.
func (t Token) Opens() bool { return Closers[t.Kind] != 0 }

// Closes reports whether the token is a closing bracket.
func (t Token) Closes() bool {
	return t.Kind == token.RPAREN || t.Kind == token.RBRACK || t.Kind == token.RBRACE
}

// Closers gives the bracket that closes each opening one.
var Closers = map[token.Token]token.Token{token.LPAREN: token.RPAREN, token.LBRACK: token.RBRACK, token.LBRACE: token.RBRACE}

// Scan returns the tokens of a span, with a semicolon where a line's end stands for one.
// It goes on after an error, and returns the first.
func Scan(span Span) (tokens []Token, err error) {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, span.End-span.Start)
	s.Init(file, []byte(span.Code()), func(position token.Position, message string) {
		if err == nil {
			err = scanError(span.Source, span.Start+position.Offset, message)
		}
	}, 0)
	for {
		position, kind, text := s.Scan()
		if kind == token.EOF {
			return tokens, err
		}
		if text == "" {
			text = kind.String()
		}
		start := span.Start + file.Offset(position)
		tokens = append(tokens, Token{kind, start, min(start+len(text), span.End)})
	}
}

// scanBalanced is [Scan] for code whose brackets must match.
func scanBalanced(span Span) ([]Token, error) {
	tokens, err := Scan(span)
	if err != nil {
		return nil, err
	}
	var open []Token
	for _, t := range tokens {
		if t.Opens() {
			open = append(open, t)
		} else if t.Closes() {
			if len(open) == 0 {
				return nil, span.Source.At(t.Start).fail("this %s closes nothing", t.Kind)
			}
			if Closers[open[len(open)-1].Kind] != t.Kind {
				break
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		last := open[len(open)-1]
		return nil, span.Source.At(last.Start).fail("a %s is missing: this %s is never closed", Closers[last.Kind], last.Kind)
	}
	return tokens, nil
}

// outermost drops the tokens within brackets, and those that close them.
func outermost(tokens []Token) []Token {
	var outer []Token
	depth := 0
	for _, t := range tokens {
		if depth == 0 {
			outer = append(outer, t)
		}
		if t.Opens() {
			depth++
		} else if t.Closes() {
			depth--
		}
	}
	return outer
}

// declarationSpans finds the imports, constants, types and named functions.
func declarationSpans(source *Source, tokens []Token) []Span {
	var spans []Span
	outer, first := outermost(tokens), 0
	for i, t := range outer {
		if t.Kind != token.SEMICOLON {
			continue
		}
		if isDeclaration(outer[first:i]) {
			spans = append(spans, Span{source, outer[first].Start, lastEnd(tokens, t.Start)})
		}
		first = i + 1
	}
	return spans
}

// lastEnd returns the end of the last token that starts before offset.
func lastEnd(tokens []Token, offset int) (end int) {
	for _, t := range tokens {
		if t.Start < offset {
			end = t.End
		}
	}
	return end
}

func isDeclaration(outer []Token) bool {
	starts := func(kinds ...token.Token) bool {
		for i, kind := range kinds {
			if i >= len(outer) || outer[i].Kind != kind {
				return false
			}
		}
		return true
	}
	return starts(token.IMPORT) || starts(token.CONST) || starts(token.TYPE) ||
		starts(token.FUNC, token.IDENT) || starts(token.FUNC, token.LPAREN, token.IDENT, token.LPAREN)
}

// scanText returns the tokens of a text, whatever errors it has.
func scanText(text string) []Token {
	tokens, _ := Scan(Span{&Source{Code: text}, 0, len(text)})
	return tokens
}

// outerStatements returns the outermost tokens of each statement of a text, with the semicolon that ends it. The text need not be valid.
func outerStatements(text string) (statements [][]Token) {
	outer, first := outermost(scanText(text)), 0
	for i, t := range outer {
		if t.Kind == token.SEMICOLON || i == len(outer)-1 {
			statements, first = append(statements, outer[first:i+1]), i+1
		}
	}
	return statements
}

// splitLastList makes a statement of each value of a last line "a, b", which Go does not have.
func splitLastList(code []byte) {
	statements := outerStatements(string(code))
	if len(statements) == 0 {
		return
	}
	last := statements[len(statements)-1]
	end := lastEnd(scanText(string(code)), last[len(last)-1].Start)
	if _, err := parser.ParseExpr("f(" + string(code[min(last[0].Start, end):end]) + ")"); err != nil {
		return
	}
	for _, t := range last {
		if t.Kind == token.COMMA {
			code[t.Start] = ';'
		}
	}
}

var bodyStart = regexp.MustCompile(`(?m)^[ \t]*(//gonb:)?%(%|main\b)`)

// NamesSet returns the names that a cell would leave to later ones, as far as a text that need not parse shows them.
func (s *Source) NamesSet() (names []string) {
	if command, isWhole := WholeCellCommand(s); isWhole && command.Name == "%%mod" {
		return []string{command.Arguments}
	}
	text := bodyStart.Split(s.Text, 2)[0]
	for _, statement := range outerStatements(text) {
		kind := statement[0].Kind
		isDeclared := kind == token.VAR || kind == token.CONST || kind == token.TYPE || kind == token.FUNC
		if isDeclared {
			statement = statement[1:]
		}
		var listed []string
		for ; len(statement) > 1 && statement[0].Kind == token.IDENT; statement = statement[2:] {
			listed = append(listed, text[statement[0].Start:statement[0].End])
			if next := statement[1].Kind; next != token.COMMA {
				if isDeclared || next == token.DEFINE {
					names = append(names, listed...)
				}
				break
			}
		}
	}
	return names
}
