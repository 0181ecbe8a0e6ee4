package proxy

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/internal/jupyter"
	"github.com/econb/econb/kernel/internal/translate"
	"github.com/econb/econb/kernel/keep/cell"
)

// errorContent returns an error as Jupyter takes it. The value is its first line, and the traceback all of it.
func errorContent(name, text string) jupyter.Content {
	lines := strings.Split(text, "\n")
	return jupyter.Content{"status": "error", "ename": name, "evalue": lines[0], "traceback": append([]string{name + ": " + lines[0]}, lines[1:]...)}
}

func (e *execution) describe(err error) jupyter.Content {
	if errors.Is(err, errInterrupted) {
		return errorContent("Interrupted", err.Error())
	}
	if problems, ok := errors.AsType[celltext.Problems](err); ok {
		return errorContent("Error", e.placesIn(problems.Describe(e.source)))
	}
	return errorContent("Error", err.Error())
}

// placesIn names the cells and lines that a text gives as the program's files.
func (e *execution) placesIn(text string) string {
	return celltext.Position.ReplaceAllStringFunc(text, func(position string) string {
		if place, found := e.sources.Find(position); found {
			return place.Name(nil)
		}
		return "(the kernel's code)"
	})
}

// mostCallers is the number of lines shown of those that led to an error.
const mostCallers = 6

// problemAt returns an error at the lines of the notebook that are among some positions.
func (e *execution) problemAt(message string, positions []string) error {
	var places []celltext.Place
	for _, position := range positions {
		if place, found := e.sources.Find(position); found && !slices.Contains(places, place) && len(places) < mostCallers {
			places = append(places, place)
		}
	}
	return celltext.Problems{{Message: message, Places: places}}
}

// failure returns the error with which a cell has ended itself.
func (e *execution) failure(c *celltext.Cell, outcome cell.Outcome) error {
	if c.Model == "" {
		return e.problemAt(outcome.Error, outcome.Callers)
	}
	// The model's lines are the cell's, and its errors quote them.
	position := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(c.Model) + `:(\d+):(?:\d+:)? `)
	return errors.New(position.ReplaceAllString(outcome.Error, "line $1: "))
}

var (
	goroutineHead = regexp.MustCompile(`(?m)^goroutine \d+ .*\]:$`)
	crashCause    = regexp.MustCompile(`(?ms)^(?:panic|fatal error): (?:runtime error: )?(.*?)(?: \[recovered.*?)?(?:\n\[signal |\n\tpanic: |\n\n)`)
)

// explanations add to the runtime's words.
var explanations = []struct{ cause, text string }{
	{"index out of range", "Go counts from 0, so the last index is the length less 1"},
	{"nil pointer dereference", "something has no value: it is nil"},
	{"assignment to entry in nil map", "make the map first, as in m := map[string]float64{}"},
	{"stack overflow", "a function calls itself without end"},
}

// crash returns the error of a program that has ended without an outcome.
func (e *execution) crash(stderr *stderrFilter) error {
	dump := stderr.takeDump()
	causes, stacks := crashCause.FindAllStringSubmatchIndex(dump, -1), goroutineHead.Split(dump, -1)
	if len(causes) == 0 || len(stacks) < 2 {
		stderr.print(dump)
		if stderr.exit() == "signal: killed" {
			return errors.New("the system killed the cell, perhaps for want of memory")
		}
		return fmt.Errorf("the cell ended with %s", stderr.exit())
	}
	cause := dump[causes[0][2]:causes[0][3]]
	for _, explanation := range explanations {
		if strings.Contains(cause, explanation.cause) {
			cause += "; " + explanation.text
		}
	}
	// The goroutine that failed comes first, but a fault of the runtime's own is met in none of the user's.
	first := slices.IndexFunc(stacks[1:], celltext.Position.MatchString)
	return e.problemAt(cause, celltext.Position.FindAllString(stacks[1+max(first, 0)], -1))
}

// buildError words an error of GoNB's own, or one that the compiler found and the translator did not.
func (e *execution) buildError(printed string) error {
	var problems celltext.Problems
	for line := range strings.Lines(strings.TrimSpace(printed)) {
		line = strings.TrimSuffix(translate.Plain(line), "\n")
		at := celltext.Position.FindStringIndex(line)
		if place, found := e.sources.Find(line); found {
			problems = append(problems, place.Problem("%s", strings.TrimPrefix(line[at[1]:], ": ")))
		} else if !strings.HasPrefix(line, "# ") {
			problems = append(problems, celltext.Problem{Message: strings.TrimPrefix(line, "executing special commands in cell: ")})
		}
	}
	return problems
}
