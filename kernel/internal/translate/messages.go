package translate

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/celltext"
)

// mostProblems is the number of errors beyond which a cell reports no more.
const mostProblems = 5

// problemsIn words the errors of some units, one for each line.
func (d *draft) problemsIn(units []*unit) celltext.Problems {
	var problems celltext.Problems
	// A variable may seem unused only because the line that uses it is wrong.
	found := slices.DeleteFunc(slices.Clone(d.errors), func(e types.Error) bool { return !slices.Contains(units, d.unitAt(e.Pos)) })
	if hard := slices.DeleteFunc(slices.Clone(found), isUnusedVariable); len(hard) > 0 {
		found = hard
	}
	for _, e := range found {
		problem := d.problem(e)
		isRepeated := slices.ContainsFunc(problems, func(other celltext.Problem) bool {
			a, b := other.Places[0], problem.Places[0]
			return other.Message == problem.Message || a.Source == b.Source && a.Line == b.Line
		})
		if !isRepeated && len(problems) < mostProblems {
			problems = append(problems, problem)
		}
	}
	return problems
}

func isUnusedVariable(e types.Error) bool { return strings.HasPrefix(e.Msg, "declared and not used") }

func (d *draft) problem(e types.Error) celltext.Problem {
	if _, cause, found := strings.Cut(e.Msg, "could not import "); found {
		_, cause, _ = strings.Cut(cause, " (")
		return celltext.Place{}.Problem("%s", strings.TrimSuffix(cause, ")"))
	}
	u, message := d.unitAt(e.Pos), Plain(e.Msg)
	if u == nil || u.Source == nil {
		return celltext.Place{}.Problem("%s", message)
	}
	message = d.advise(e.Pos, message)
	if u.declaration != nil && d.isEarlier(u) {
		message = fmt.Sprintf("%s of cell [%d] does not compile: %s\nMend that cell and run it again", u.declaration.describe(), u.Source.Prompt, message)
	}
	return d.place(e.Pos).Problem("%s", message)
}

var (
	unwrapping   = regexp.MustCompile(`\b(unwrap|parameter)\w+__0\(`)
	literalName  = regexp.MustCompile(`\b` + literalPrefix + `__[0-9a-f]+`)
	showing      = regexp.MustCompile(` in argument to show__\w+\.Try`)
	qualifiedDir = regexp.MustCompile(`"[\w./-]+/(\w+)"\.`)
)

// Plain takes the translator's work out of a message about its program.
func Plain(message string) string {
	for match := unwrapping.FindStringIndex(message); match != nil; match = unwrapping.FindStringIndex(message) {
		inside, rest := cutAtCloser(message[match[1]:])
		if comma := strings.LastIndex(inside, ", "); message[match[0]] == 'p' && comma >= 0 {
			inside = inside[:comma] + "[" + inside[comma+len(", "):] + "]"
		}
		message = message[:match[0]] + inside + rest
	}
	message = showing.ReplaceAllString(literalName.ReplaceAllString(message, "(a function literal)"), "")
	return madeName.ReplaceAllString(qualifiedDir.ReplaceAllString(message, "$1."), "$1")
}

// cutAtCloser cuts a text around the first ) that closes no ( of its own.
func cutAtCloser(text string) (before, after string) {
	tokens, _ := celltext.Scan(celltext.Span{Source: &celltext.Source{Code: text}, End: len(text)}) // what follows need not be Go
	depth := 0
	for _, t := range tokens {
		if t.Opens() {
			depth++
		} else if t.Closes() {
			if depth--; depth < 0 {
				return text[:t.Start], text[t.End:]
			}
		}
	}
	return text, ""
}
