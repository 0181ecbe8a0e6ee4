// Package assist answers Tab and Shift-Tab, from the types that the translator finds.
package assist

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/internal/translate"
)

func isWordLetter(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordAround returns the bounds of the name that touches an offset, which may be empty.
func wordAround(code string, at int) (start, end int) {
	return len(strings.TrimRightFunc(code[:at], isWordLetter)), len(code) - len(strings.TrimLeftFunc(code[at:], isWordLetter))
}

// openBrackets returns the tokens of half-typed code, and the places among them of the brackets that it leaves open.
func openBrackets(code string) (tokens []celltext.Token, open []int) {
	source := &celltext.Source{Text: code}
	_, _ = celltext.Parse(source) // it blanks the commands, whatever else is wrong
	if len(source.Code) != len(code) {
		return nil, nil
	}
	tokens, _ = celltext.Scan(celltext.Span{Source: source, End: len(code)})
	for i, t := range tokens {
		if t.Opens() {
			open = append(open, i)
		} else if t.Closes() && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	return tokens, open
}

// closings returns ways to end code that breaks off after a name, which may stand in the head of an if or a for.
func closings(code string) []string {
	tokens, open := openBrackets(code)
	var closers []string
	for _, i := range slices.Backward(open) {
		closers = append(closers, celltext.Closers[tokens[i].Kind].String())
	}
	ways := []string{code + strings.Join(closers, "")}
	for i := range len(closers) + 1 {
		for _, rest := range []string{" {}", "; {}", ":"} {
			ways = append(ways, code+strings.Join(closers[:i], "")+rest+strings.Join(closers[i:], ""))
		}
	}
	return ways
}

// look finds the site of the name from start to end. It tries the whole cell, then the
// cell up to the name with its brackets closed, and then the same with only the name's line.
func look(notebook *translate.Notebook, code string, start, end int) (translate.Site, bool) {
	lineStart := strings.LastIndexByte(code[:start], '\n') + 1
	alone := strings.Repeat(" ", lineStart) + code[lineStart:end]
	for _, text := range slices.Concat([]string{code}, closings(code[:end]), closings(alone)) {
		if cell, err := celltext.Parse(&celltext.Source{ID: math.MaxInt32, Text: text}); err == nil {
			return notebook.Look(cell, start)
		}
	}
	return translate.Site{}, false
}

// isCommand reports whether an offset lies in a command, or in a cell that is not Go.
func isCommand(code string, at int) bool {
	line := code[strings.LastIndexByte(code[:at], '\n')+1:]
	_, isWhole := celltext.WholeCellCommand(&celltext.Source{Text: code})
	return isWhole || strings.HasPrefix(line, "!") || strings.HasPrefix(line, "%") && !strings.HasPrefix(line, "%% ")
}
