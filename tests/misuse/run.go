//go:build linux

// Package misuse calls every function and method of the library with arguments that a user may give by mistake.
// Its test lists them, and writes a program that hands them to [Main]. That runs as a child, because
// a call that exhausts the memory, or never ends, takes the whole process with it.
package misuse

import (
	"fmt"
	"os"
	"reflect"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// A Function is a function, or a method with its receiver as the first argument.
type Function struct {
	Name      string
	Value     any
	Arguments []string // their names, with "receiver" for a method's
}

// A Library is what there is to call, and what the calls need to know of it.
type Library struct {
	Functions []Function
	// Plausible offers values, of any types, for an argument of a function. The receiver is nil unless it is a method's.
	Plausible func(function, argument string, receiver any) []any
	// Use does with a result what a user would do next, since some faults show only then.
	Use func(result any) error
	// WorksEmpty matches the methods whose receiver's zero value is valid.
	WorksEmpty *regexp.Regexp
	// TooLarge holds calls that must be refused for their size.
	TooLarge map[string]func() error
}

// The words that begin the child's lines.
const (
	began   = "call"  // then the numbers of the function and of the call, and its description
	faulted = "fault" // then what went wrong
	untried = "untried"
)

// searching stands for the number of a call while the valid one is sought.
const searching = 1 << 30

// patience is the processor time that one call may take.
const patience = 4 * time.Second

// Main makes the calls. Its arguments are the kind of mistake ("empty", "huge" or "refused"),
// a pattern for the functions' names, and the numbers of the function and of its call to begin with.
func Main(library Library) {
	kind, only := os.Args[1], regexp.MustCompile(os.Args[2])
	firstFunction, _ := strconv.Atoi(os.Args[3])
	firstCall, _ := strconv.Atoi(os.Args[4])
	if kind == "refused" {
		library.checkRefusals(firstFunction + firstCall)
		return
	}
	c := &caller{Library: library, valid: map[string]*call{}}
	for i, f := range library.Functions {
		if i < firstFunction || !only.MatchString(f.Name) {
			continue
		}
		if i > firstFunction {
			firstCall = 0
		}
		report(began, i, " ", searching, " ", f.Name, " with plausible arguments")
		valid := c.validCall(f)
		if !valid.succeeded {
			report(untried, f.Name)
		}
		calls := map[string]func(*call) []*call{"empty": emptied, "huge": enlarged}[kind](valid)
		for j := firstCall; j < len(calls); j++ {
			report(began, i, " ", j, " ", calls[j])
			c.make(calls[j])
		}
	}
}

func report(word string, parts ...any) {
	fmt.Printf("\n%s %s\n", word, strings.ReplaceAll(fmt.Sprint(parts...), "\n", " "))
}

// make makes a call, reports any fault in it, and returns its results.
func (c *caller) make(attempt *call) (results []reflect.Value) {
	err := guarded(attempt.String(), func() error {
		function := reflect.ValueOf(attempt.Value)
		if function.Type().IsVariadic() {
			results = function.CallSlice(attempt.values)
		} else {
			results = function.Call(attempt.values)
		}
		if err := errorAmong(results); err != nil {
			return err
		}
		if attempt.blankReceiver() && !c.WorksEmpty.MatchString(attempt.Name) {
			checkBlank(attempt, results)
		}
		for _, result := range results {
			if err := c.Use(result.Interface()); err != nil {
				return err
			}
		}
		return nil
	})
	attempt.succeeded = err == nil
	return results
}

var (
	rawError    = regexp.MustCompile(`runtime error|nil pointer|nil parent|nil map|index out of range|mat: `)
	libraryLine = regexp.MustCompile(`/(econ|frames|plotting|kernel)/[\w/]+\.go:\d+`)
)

// guarded reports a panic, also one that the library has turned into an error. It ends the process if the work takes too long.
func guarded(what string, work func() error) (err error) {
	start, finished := processorTime(), make(chan struct{})
	defer close(finished)
	go func() {
		for {
			select {
			case <-finished:
				return
			case <-time.After(100 * time.Millisecond):
				if processorTime()-start > patience {
					fmt.Fprintln(os.Stderr, "no answer after", patience, "of processor time")
					os.Exit(1)
				}
			}
		}
	}()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panics at %s: %v", libraryLine.Find(debug.Stack()), cause)
			report(faulted, what, " ", err)
		}
	}()
	if err = work(); err != nil && rawError.MatchString(err.Error()) {
		report(faulted, what, " gives a raw error: ", err)
	}
	return err
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // cannot fail with these arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

var errorType = reflect.TypeFor[error]()

func errorAmong(results []reflect.Value) error {
	for _, result := range results {
		if result.Type() == errorType && !result.IsNil() {
			return result.Interface().(error)
		}
	}
	return nil
}
