package celltext

import (
	"errors"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"
)

// scanError words what Go's scanner found at an offset.
func scanError(source *Source, offset int, message string) error {
	rest := source.Code[min(offset, len(source.Code)):]
	switch {
	case strings.Contains(message, "rune literal"):
		message = `Go's texts take double quotes, as in "GS10"; single quotes hold one letter`
	case strings.HasPrefix(message, "curly quotation mark"):
		message = `Go's texts take straight double quotes, as in "GS10"`
	case message == "string literal not terminated":
		message = `a " is missing: this text never ends`
	case message == "unknown escape sequence":
		message = "a backslash starts an escape in a text: double it, or put the text in `back quotes`"
	case strings.HasPrefix(rest, "#"):
		message = "Go's comments start with //"
	case strings.HasPrefix(rest, "?"):
		message = "Go has no ?. For help on a name, put the cursor on it and press Shift-Tab"
	case strings.HasPrefix(rest, "−"):
		message = "this is a printer's minus sign: type -"
	}
	return source.At(offset).fail("%s", message)
}

// habits are those of other languages, by the line on which Go's parser stops.
var habits = []struct {
	line   *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`^\s*\.\pL`), "to go on with a chain, put the dot at the end of the line above"},
	{regexp.MustCompile(`^\s*[-+*/]`), "to go on with a formula, put the sign at the end of the line above"},
	{regexp.MustCompile(`^\s*else\b`), "else stands on the line of the } before it"},
	{regexp.MustCompile(`^\s*(import \w+( as \w+)?|from \S+ import .*)\s*$`), "this kernel runs Go, and a cell needs no imports"},
	{regexp.MustCompile(`^\s*(def|function) `), "a function is written func twice(x float64) float64 { return 2 * x }"},
	{regexp.MustCompile(`^\s*for \w+ (in |= *\w+:)|^\s*while\b`), "a loop is written for i := range 10 { ... }, or for x < 1 { ... }"},
	{regexp.MustCompile(`^\s*func \pL`), "a function with a name stands outside any other, and above any %% line"},
	{regexp.MustCompile(`(^|[=(,])\s*\[[-\d. ]+[, ].*\]`), "a list of numbers is written []float64{1, 2, 3}"},
	{regexp.MustCompile(`(^|[=(,])\s*\[\s*".*\]`), `a list of texts is written []string{"a", "b"}`},
	{regexp.MustCompile(`[(,=]\s*\d{4}[QM]\d`), `a date is a text: put it in double quotes, as in "1990Q1"`},
	{regexp.MustCompile(`\w\([^"]*\b\w+ *= *[^=]`), "Go's arguments have no names; options go in a struct, as in econ.Options{Seed: 1}"},
}

// syntaxError words the parser's first error, since the others follow from it.
// The parser's offsets plus shift are those of the cell.
func syntaxError(span Span, shift int, err error) error {
	var list scanner.ErrorList
	if !errors.As(err, &list) {
		return span.Place().fail("%v", err)
	}
	first, end := list[0], span.Start+len(strings.TrimRight(span.Code(), " \t\n"))
	place, message := span.Source.At(min(first.Pos.Offset+shift, end)), first.Msg
	switch {
	case first.Pos.Offset+shift > end:
		message = "the cell ends in the middle of a statement"
	case message == "expected 1 expression":
		return place.fail("only a cell's last line may list values: show them with nb.Show(a, b)")
	case strings.HasPrefix(message, "missing ',' before newline"):
		return place.fail("a comma is missing: in a list of several lines, each line ends with one")
	}
	line := strings.Split(span.Source.Code, "\n")[place.Line-1]
	if word := keywordAsName(line); word != "" {
		return place.fail("%s is a word of Go's own: give the variable another name", word)
	}
	for _, habit := range habits {
		if habit.line.MatchString(line) {
			return place.fail("%s; %s", message, habit.advice)
		}
	}
	return place.fail("%s", message)
}

// keywordAsName returns a keyword that a line sets or lists as if it were a variable, or "".
func keywordAsName(line string) string {
	tokens := scanText(line)
	for i := 1; i < len(tokens); i++ {
		word, next := tokens[i-1].Kind, tokens[i].Kind
		isListed := i > 1 && (tokens[i-2].Kind == token.LPAREN || tokens[i-2].Kind == token.COMMA)
		if word.IsKeyword() && (next == token.DEFINE || next == token.ASSIGN || next == token.COMMA) || word == token.VAR && isListed {
			return word.String()
		}
	}
	return ""
}

var dynare = regexp.MustCompile(`(?m)^[ \t]*(varexo\s+\w|parameters\s+\w|@#\w|(model|steady_state_model|shocks|initval)\s*(\(.*\))?\s*;)`)

// adviseOnLanguage replaces the error of a cell that is no Go, but a Dynare model.
func adviseOnLanguage(source *Source, err error) error {
	if match := dynare.FindStringIndex(source.Code); match != nil {
		place := Place{Source: source, Line: source.At(match[0]).Line}
		return place.fail("this looks like a Dynare model: start the cell with the line %%%%mod NAME, and later cells know the model as NAME")
	}
	return err
}
