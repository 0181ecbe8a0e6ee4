package frames

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
)

// An Aggregation makes one value of those that fall in a longer period.
type Aggregation int

// The aggregations.
const (
	Mean  Aggregation = iota // for rates and for flows at annual rates
	Last                     // for stocks and end-of-period prices
	Sum                      // for flows and log returns
	First                    // for beginning-of-period values
)

// Resample returns the frame at a lower frequency.
//
// From months or quarters, a mean or sum is missing unless all its parts are
// there, and Last and First take exactly the last and first part.
//
// From days or weeks, missing values count as holidays and are passed over. But
// a period is missing if the column starts or ends inside it (one weekday aside),
// so an unfinished month never passes for a whole one. A week belongs to the
// period in which it ends. Weeks come out ending on Friday, also from other weeks.
func (f *Frame) Resample(to Frequency, how Aggregation) (*Frame, error) {
	from := f.Frequency()
	switch {
	case how < Mean || how > First:
		return nil, fmt.Errorf("unknown aggregation %d: use frames.Mean, Last, Sum or First", how)
	case from == to && to != Weekly:
		return f, nil
	case from == Undated || to < Annual || to > from:
		return nil, fmt.Errorf("cannot resample %s data to %s: only a lower frequency is possible", from, to)
	case f.rows == 0:
		return nil, errors.New("cannot resample a frame with no rows")
	}
	start := longerPeriod(f.start, to)
	bounds := make([]int, longerPeriod(f.End(), to).Sub(start)+2) // period k has the rows bounds[k] to bounds[k+1]-1
	for t := range f.rows {
		bounds[longerPeriod(f.start.Add(t), to).Sub(start)+1] = t + 1
	}
	resampled := f.mapColumns(func(values []float64) []float64 {
		result := make([]float64, len(bounds)-1)
		for k := range result {
			if part := values[bounds[k]:bounds[k+1]]; from <= Monthly {
				result[k] = aggregateWhole(part, f.start.Add(bounds[k]), start.Add(k), how)
			} else {
				result[k] = aggregate(observed(part), how)
			}
		}
		if from > Monthly {
			f.dropUnfinished(values, result, start, how)
		}
		return result
	})
	resampled.start, resampled.rows = start, len(bounds)-1
	if how != Sum {
		resampled.keepLabels(f)
	}
	return resampled, nil
}

// longerPeriod returns the period of a lower frequency that p belongs to.
func longerPeriod(p Period, to Frequency) Period {
	t := p.Time()
	if to == Weekly {
		t = t.AddDate(0, 0, int(time.Friday-t.Weekday()+7)%7)
	}
	return PeriodOf(t, to)
}

// aggregateWhole aggregates months or quarters from first on, if those that it needs of the period are there.
func aggregateWhole(values []float64, first, period Period, how Aggregation) float64 {
	hasStart, hasEnd := first.Time().Equal(period.Time()), first.Add(len(values)-1).End().Equal(period.End())
	if !hasStart && how != Last || !hasEnd && how != First {
		return math.NaN()
	}
	return aggregate(values, how)
}

func aggregate(values []float64, how Aggregation) float64 {
	switch {
	case len(values) == 0:
		return math.NaN()
	case how == First:
		return values[0]
	case how == Last:
		return values[len(values)-1]
	case how == Sum:
		return floats.Sum(values)
	}
	return floats.Sum(values) / float64(len(values))
}

// dropUnfinished blanks the first and last result where a daily or weekly column covers only part of the period.
func (f *Frame) dropUnfinished(values, result []float64, start Period, how Aggregation) {
	firstRow, endRow := observedRange(values)
	if firstRow == endRow || start.frequency > Weekly {
		return
	}
	earliest, latest := f.start.Add(firstRow), f.start.Add(endRow-1)
	step := func(p Period, direction int) Period { // the next observation, had there been one after a holiday
		if f.Frequency() == Daily {
			direction *= 2
		}
		return longerPeriod(p.Add(direction), start.frequency)
	}
	if first := longerPeriod(earliest, start.frequency); step(earliest, -1) == first && how != Last {
		result[first.Sub(start)] = math.NaN()
	}
	if last := longerPeriod(latest, start.frequency); step(latest, 1) == last && how != First {
		result[last.Sub(start)] = math.NaN()
	}
}
