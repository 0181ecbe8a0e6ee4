package nb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/econb/econb/kernel/keep/cell"
)

// Must returns value, or ends the cell with the message of err if there is one.
// A plain Go program needs it; in a cell the kernel does the same by itself.
//
//	data := nb.Must(frames.Read("yields.csv"))
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check ends the cell with the message of err, and the lines that led to it,
// unless err is nil. Deferred calls do not run.
func Check(err error) {
	switch {
	case err == nil:
		return
	case cell.IsRunning():
		cell.Fail(err)
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "Interrupted. Run it again to go on: an estimation resumes where it stopped.")
		os.Exit(130)
	}
	fmt.Fprintf(os.Stderr, "Error: %v\n%s", err, callers())
	os.Exit(1)
}

// callers lists the calls in package main that are under way.
func callers() string {
	counters := make([]uintptr, 32)
	calls := runtime.CallersFrames(counters[:runtime.Callers(1, counters)])
	var list strings.Builder
	for more := true; more; {
		var call runtime.Frame
		call, more = calls.Next()
		if name, found := strings.CutPrefix(call.Function, "main."); found {
			fmt.Fprintf(&list, "  in %s: %s:%d\n", name, call.File, call.Line)
		}
	}
	return list.String()
}
