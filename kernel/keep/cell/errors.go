package cell

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/econb/econb/internal/spelling"
)

// Fail ends the cell with an error. Deferred calls do not run.
func Fail(err error) {
	lines := callers()
	if caught, ok := errors.AsType[caughtPanic](err); ok {
		lines = append(linesOf(caught.Calls()), lines...)
	}
	end(Outcome{Error: err.Error(), Interrupted: errors.Is(err, context.Canceled), Callers: lines}, 1)
}

// A caughtPanic is a panic that the library has turned into an error.
type caughtPanic interface {
	error
	Calls() []uintptr
}

// callers lists the lines of the notebook that are under way.
func callers() []string {
	counters := make([]uintptr, 128)
	return linesOf(counters[:runtime.Callers(1, counters)])
}

func linesOf(counters []uintptr) []string {
	calls := runtime.CallersFrames(counters)
	var lines []string
	for more := true; more; {
		var call runtime.Frame
		call, more = calls.Next()
		if strings.HasPrefix(call.Function, "main.") && declarationAt(call.File, call.Line) >= 0 {
			lines = append(lines, fmt.Sprintf("%s:%d", call.File, call.Line))
		}
	}
	return lines
}

var warned sync.Map // the lines that have had their warning

// Warn prints an error that the cell's code ignores, once for each line.
func Warn(err error) {
	place := ""
	if lines := callers(); len(lines) > 0 {
		place = " (" + lines[0] + ")"
	}
	if _, again := warned.LoadOrStore(place, true); !again {
		fmt.Fprintf(os.Stderr, "Warning: %v%s\n", err, place)
	}
}

// Unread warns if a variable that the cell never reads holds an error.
func Unread(name string, err error) {
	if err != nil {
		Warn(fmt.Errorf("%s holds an error, which the cell does not look at: %w", name, err))
	}
}

// NoParameter returns the error of a name that is not among the parameters.
func NoParameter(parameters map[string]float64, name string) error {
	return fmt.Errorf("there is no parameter %q; %s", name, spelling.Hint(name, slices.Sorted(maps.Keys(parameters))))
}

type raised struct{ err error }

// Raise ends the calling function, which must have deferred [Catch], with an error.
func Raise(err error) { panic(raised{err}) }

// Catch, when deferred, sets *err to the error of a [Raise]. Any other panic goes on.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case raised:
		*err = cause.err
	default:
		panic(cause)
	}
}
