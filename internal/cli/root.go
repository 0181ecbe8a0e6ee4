// Package cli is the econb command line. Each command lives in a file of its own.
//
// Results go to standard output and progress to standard error. The exit code
// is 0 for success, 1 for a failure and 2 for a wrong call.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/econb/econb/internal/home"
	"github.com/econb/econb/internal/progress"
)

const (
	exitFailure   = 1
	exitWrongCall = 2
)

// ignoresContext annotates a command whose work cannot be cancelled, so that Ctrl-C must end the process instead.
const ignoresContext = "ignores context"

// Main runs the command line on args and returns the process's exit code.
func Main(args []string, stdout, stderr io.Writer) (code int) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(stderr, "econb: internal error: %v\nPlease report it with the command that caused it.\n", cause)
			code = exitFailure
		}
	}()
	ctx, root := context.Background(), newRootCommand()
	if command, _, err := root.Find(args); err != nil || command.Annotations[ignoresContext] == "" {
		var stop context.CancelFunc
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
		defer stop()
	}
	root.SetArgs(withHomeFolder(args))
	output := &checkedWriter{to: stdout}
	root.SetOut(output)
	root.SetFlagErrorFunc(explainFlagError)
	root.SetErr(stderr)
	started := false
	markStart(root, &started)

	command, err := root.ExecuteContextC(progress.WithNotes(progress.WithReporter(ctx, progress.Terminal(stderr)), stderr))
	if output.err != nil && (err == nil || errors.Is(err, output.err)) {
		fmt.Fprintf(stderr, "econb: the output could not be written: %v\n", output.err)
		return exitFailure
	}
	if err == nil {
		return 0
	}
	fmt.Fprintf(stderr, "econb: %v\n", err)
	if !started || errors.As(err, new(usageError)) {
		fmt.Fprintf(stderr, "See '%s --help'.\n", command.CommandPath())
		return exitWrongCall
	}
	return exitFailure
}

// markStart sets *started when a command's own work begins. An error before
// that point comes from cobra's checks of flags and arguments: a wrong call.
func markStart(command *cobra.Command, started *bool) {
	if run := command.RunE; run != nil {
		command.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, child := range command.Commands() {
		markStart(child, started)
	}
}

// usageError is a wrong call that only the command itself can detect.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// withHomeFolder expands a ~/ that the shell has left, as it does in quotes and in --out=~/results.
func withHomeFolder(args []string) []string {
	expanded := make([]string, len(args))
	for i, arg := range args {
		expanded[i] = home.Expand(arg)
		if flag, value, found := strings.Cut(arg, "="); found && strings.HasPrefix(flag, "--") {
			expanded[i] = flag + "=" + home.Expand(value)
		}
	}
	return expanded
}
