// Package limit refuses a size that a user has typed, before anything is allocated for it.
// Go cannot recover from running out of memory, so the check must come first.
package limit

import (
	"fmt"
	"strconv"
)

// MostBytes is the most memory that one result or workspace may take.
// It leaves room for a copy, and for the rest of a program, on a machine with 4 GB.
const MostBytes = 1 << 30

// AtMost refuses a count above most. What is a noun phrase such as "the horizon".
func AtMost(what string, count, most int) error {
	if count > most {
		return fmt.Errorf("%s is %s, but can be at most %s", what, grouped(count), grouped(most))
	}
	return nil
}

// Numbers refuses an array of float64 with these dimensions if it would take more than [MostBytes].
// What names the array and its typed sizes, as in "a simulation of 1000000000 periods".
func Numbers(what string, dimensions ...int) error {
	bytes := 8.0 // counted as a float, since the product may overflow
	for _, dimension := range dimensions {
		bytes *= float64(max(dimension, 0))
	}
	if bytes > MostBytes {
		return fmt.Errorf("%s would need about %.3g GB of memory, and the limit is %d GB: ask for less", what, bytes/(1<<30), MostBytes>>30)
	}
	return nil
}

// grouped writes a count with a comma between thousands.
func grouped(count int) string {
	digits := strconv.Itoa(count)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}
