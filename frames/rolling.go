package frames

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Rolling applies a statistic to the window of rows that ends in each period,
// oldest first. It is missing unless the whole window is there; holidays do not
// count as rows. The statistic gets a copy, which it may reorder but not keep.
func (f *Frame) Rolling(window int, statistic func(values []float64) float64) (*Frame, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if statistic == nil {
		return nil, errors.New("the rolling statistic is nil")
	}
	if window < 1 || window > f.rows {
		return nil, fmt.Errorf("a rolling window needs 1 to %d rows, not %d", f.rows, window)
	}
	scratch := make([]float64, window)
	return f.mapOpenRows(func(values []float64) []float64 {
		result, run := missingValues(len(values)), 0
		for t, x := range values {
			if run++; math.IsNaN(x) {
				run = 0
			}
			if run >= window {
				copy(scratch, values[t+1-window:])
				result[t] = statistic(scratch)
			}
		}
		return result
	}), nil
}

// RollingMean is [Frame.Rolling] with the mean.
func (f *Frame) RollingMean(window int) (*Frame, error) {
	return f.Rolling(window, func(x []float64) float64 { return stat.Mean(x, nil) })
}

// RollingSum is [Frame.Rolling] with the sum.
func (f *Frame) RollingSum(window int) (*Frame, error) { return f.Rolling(window, floats.Sum) }

// RollingSD is [Frame.Rolling] with the standard deviation, whose divisor is window-1.
func (f *Frame) RollingSD(window int) (*Frame, error) {
	return f.Rolling(window, standardDeviation)
}

// RollingCorrelation returns the correlation of two columns over the window that
// ends in each period, as a column named "corr(a, b)". The holidays of either do not count as rows.
func (f *Frame) RollingCorrelation(a, b string, window int) (*Frame, error) {
	pair, err := f.Select(a, b)
	if err != nil {
		return nil, err
	}
	if window < 2 || window > f.rows {
		return nil, fmt.Errorf("a rolling correlation needs 2 to %d rows, not %d", f.rows, window)
	}
	closed := f.jointCalendar(pair.series...)
	x, y := closed.open(pair.series[0].values), closed.open(pair.series[1].values)
	result := missingValues(len(x))
	for end := window; end <= len(x); end++ {
		result[end-1] = correlation(x[end-window:end], y[end-window:end])
	}
	return f.withSeries([]variable{{name: fmt.Sprintf("corr(%s, %s)", a, b), values: closed.spread(result), closed: closed}}), nil
}
