package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/econb/econb/internal/simd"
)

// cpuNow returns the CPU seconds that this process has used, on all threads.
func cpuNow() float64 {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now); err != nil {
		panic(err) // Linux and macOS have this clock
	}
	return time.Duration(now.Nano()).Seconds()
}

// cpuSeconds returns the CPU time of a warm call of work, as the lowest decile of many batches. Other work
// adds to a batch, and a virtual machine's clock now and then loses part of one. The functions
// cpu_seconds in peers/ do the same, so that both sides are timed alike.
func cpuSeconds(work func() error) (float64, error) {
	const leastBatch, leastTotal, leastBatches = 0.002, 0.5, 10
	if err := work(); err != nil {
		return 0, err
	}
	runtime.GC()
	var samples []float64
	for calls, total := 1, 0.0; total < leastTotal || len(samples) < leastBatches; {
		start := cpuNow()
		for range calls {
			if err := work(); err != nil {
				return 0, err
			}
		}
		elapsed := cpuNow() - start
		if len(samples) == 0 && elapsed < leastBatch {
			calls *= 2
			continue
		}
		samples, total = append(samples, elapsed/float64(calls)), total+elapsed
	}
	return lowestDecile(samples), nil
}

func lowestDecile(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/10] }

// timed returns what work gives, and the CPU time of a warm call.
func timed[T any](work func() (T, error)) (value T, seconds float64, err error) {
	seconds, err = cpuSeconds(func() (err error) {
		value, err = work()
		return err
	})
	return value, seconds, err
}

// agree reports an answer that is further from the peer's than the tolerance.
func agree(what string, ours, theirs, tolerance float64) error {
	if math.Abs(ours-theirs) <= tolerance {
		return nil
	}
	return fmt.Errorf("the answers differ: %s is %.12g here and %.12g in the peer (tolerance %g)", what, ours, theirs, tolerance)
}

// onEverySet runs work with each instruction set that the CPU has, the fastest
// first. Filters choose their set when they are made, so work must make its own.
func onEverySet(work func(set simd.Set) error) (err error) {
	before := os.Getenv(simd.Variable)
	defer func() { err = errors.Join(err, os.Setenv(simd.Variable, before)) }()
	for _, set := range slices.Backward(simd.Available()) {
		if err := os.Setenv(simd.Variable, set.String()); err != nil {
			return err
		}
		if err := work(set); err != nil {
			return fmt.Errorf("with %v: %w", set, err)
		}
	}
	return nil
}
