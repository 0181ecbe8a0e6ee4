// Package parallel runs numbered pieces of work on several cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Threads returns requested if it is positive, and else the number of cores that the process may use.
func Threads(requested int) int {
	if requested > 0 {
		return requested
	}
	return runtime.GOMAXPROCS(0)
}

// For calls work for each i from 0 to n-1, on at most [Threads](threads) goroutines. The first
// error or panic cancels the context that work gets, and is returned once all calls have ended.
func For(ctx context.Context, n, threads int, work func(ctx context.Context, i int) error) error {
	var next atomic.Int64
	drain := func(ctx context.Context) (err error) {
		defer Recover(&err)
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := work(ctx, i); err != nil {
				return err
			}
		}
		return nil
	}
	workers := min(Threads(threads), n)
	if workers <= 1 {
		return drain(ctx)
	}
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return drain(ctx) })
	}
	return group.Wait()
}

// A PanicError is a panic that was caught.
type PanicError struct {
	Cause any
	calls []uintptr
}

// Calls returns the program counters of the calls that led to the panic, by which a notebook finds its line.
func (e *PanicError) Calls() []uintptr { return e.calls }

func (e *PanicError) Error() string { return fmt.Sprintf("panic: %v", e.Cause) }

// Recover, when deferred, turns a panic into a [*PanicError] in *err.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		calls := make([]uintptr, 64)
		*err = &PanicError{cause, calls[:runtime.Callers(1, calls)]}
	}
}
