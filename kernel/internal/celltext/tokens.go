package celltext

import (
	"go/scanner"
	"go/token"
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
