package frames

import (
	"fmt"
	"math"
	"slices"
)

// Holidays returns the periods in which some column is closed.
//
// In daily data, a run of missing values between two values of a column is a
// holiday if it is shorter than a week: up to 4 weekdays, or 6 calendar days.
// Lags, differences, windows and filters count only a column's open days, and
// give no value on a closed one. A longer run is a gap, which counts as time.
// A transform keeps the holidays of its input, so a value that it cannot compute
// is not taken for one.
func (f *Frame) Holidays() []Period {
	if f == nil {
		return nil
	}
	var periods []Period
	for t, closed := range f.jointCalendar(f.series...) {
		if closed {
			periods = append(periods, f.start.Add(t))
		}
	}
	return periods
}

// WithLongestHoliday returns daily or weekly data in which any run of up to so
// many missing rows is a holiday: see [Frame.Holidays]. Raise it for a market
// that closes for a week, or for data that have values only on the days of some
// event. With 0, every missing value is a gap.
func (f *Frame) WithLongestHoliday(rows int) (*Frame, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if f.Frequency() < Weekly {
		return nil, fmt.Errorf("only daily and weekly data have holidays, and these are %s", f.Frequency())
	}
	if rows < 0 {
		return nil, fmt.Errorf("the longest holiday must be 0 rows or more, not %d", rows)
	}
	series := slices.Clone(f.series)
	for j, s := range series {
		series[j].closed = shortRuns(s.values, rows)
	}
	return f.withSeries(series), nil
}

// A calendar marks the rows in which a column is closed. Nil marks none.
type calendar []bool

// calendarOf returns the holidays that a column has inherited, or else those that its values show.
func (f *Frame) calendarOf(s variable) calendar {
	switch {
	case s.closed != nil:
		return s.closed
	case f.Frequency() == Daily:
		return shortRuns(s.values, 4)
	case f.Frequency() == CalendarDaily:
		return shortRuns(s.values, 6)
	}
	return nil
}

// jointCalendar is closed whenever one of the columns is.
func (f *Frame) jointCalendar(series ...variable) (joint calendar) {
	for _, s := range series {
		for t, closed := range f.calendarOf(s) {
			if joint == nil {
				joint = make(calendar, f.rows)
			}
			joint[t] = joint[t] || closed
		}
	}
	return joint
}

// shortRuns marks each run of at most longest missing values that lies between two values.
func shortRuns(values []float64, longest int) calendar {
	closed, previous := make(calendar, len(values)), -1
	for t, x := range values {
		if math.IsNaN(x) {
			continue
		}
		if previous >= 0 && t-previous-1 <= longest {
			for between := previous + 1; between < t; between++ {
				closed[between] = true
			}
		}
		previous = t
	}
	return closed
}

func (c calendar) isClosed(t int) bool { return t >= 0 && t < len(c) && c[t] }

// open returns the values of the open rows, which the caller must not modify.
func (c calendar) open(values []float64) []float64 {
	if !slices.Contains(c, true) {
		return values
	}
	kept := make([]float64, 0, len(values))
	for t, x := range values {
		if !c[t] {
			kept = append(kept, x)
		}
	}
	return kept
}

// spread undoes open, and leaves the closed rows missing.
func (c calendar) spread(open []float64) []float64 {
	if !slices.Contains(c, true) {
		return open
	}
	values := missingValues(len(c))
	for t, closed := range c {
		if !closed {
			values[t], open = open[0], open[1:]
		}
	}
	return values
}

// shifted is [shift] for a calendar. Added rows are open.
func (c calendar) shifted(by, rows int) calendar {
	if c == nil {
		return nil
	}
	moved := make(calendar, rows)
	for t := range moved {
		moved[t] = c.isClosed(t - by)
	}
	return moved
}

// mapOpenRows transforms each column as if its holidays had no rows. The
// transform must keep the length of its argument, and not modify it.
func (f *Frame) mapOpenRows(transform func(values []float64) []float64) *Frame {
	if f == nil {
		return nil
	}
	series := make([]variable, len(f.series))
	for j, s := range f.series {
		closed := f.calendarOf(s)
		series[j] = variable{name: s.name, values: closed.spread(transform(closed.open(s.values))), closed: closed}
	}
	return f.withSeries(series)
}
