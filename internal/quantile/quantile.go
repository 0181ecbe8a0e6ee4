// Package quantile gives the quantiles of a sample, by the one definition that every table and figure uses.
package quantile

import (
	"math"
	"slices"
)

// Of returns the p-quantile of sorted values: the linear interpolation at position p(n-1), which is
// the default of R, numpy and pandas. It is NaN if there are no values or p lies outside [0, 1].
func Of(sorted []float64, p float64) float64 {
	if len(sorted) == 0 || !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	whole, part := math.Modf(p * float64(len(sorted)-1))
	low := sorted[int(whole)]
	if part == 0 || low == sorted[int(whole)+1] {
		return low
	}
	return low + part*(sorted[int(whole)+1]-low)
}

// Median returns the median of values in any order.
func Median(values []float64) float64 { return Of(slices.Sorted(slices.Values(values)), 0.5) }
