package frames

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/internal/quantile"
)

// Describe returns a row for each column with n, mean, sd (divisor n-1), min,
// q25, median, q75, max, the first autocorrelation ac1, and its first and last
// period. Missing values are passed over. Quantiles interpolate as R and pandas do.
func (f *Frame) Describe() *Table {
	if f == nil {
		return nil
	}
	names := []string{"n", "mean", "sd", "min", "q25", "median", "q75", "max", "ac1"}
	columns := make([][]float64, len(names))
	firsts, lasts := make([]string, len(f.series)), make([]string, len(f.series))
	for j, s := range f.series {
		row := append([]float64{0}, missingValues(len(names)-1)...)
		if x := observed(s.values); len(x) > 0 {
			slices.Sort(x)
			mean, sd := stat.Mean(x, nil), standardDeviation(x)
			row = []float64{float64(len(x)), mean, sd, x[0], quantile.Of(x, 0.25), quantile.Of(x, 0.5), quantile.Of(x, 0.75), x[len(x)-1], f.autocorrelation(s, 1)}
			first, end := observedRange(s.values)
			firsts[j], lasts[j] = f.start.Add(first).String(), f.start.Add(end-1).String()
		}
		for k, value := range row {
			columns[k] = append(columns[k], value)
		}
	}
	table := &Table{title: "Summary statistics", rowHeader: "series", rows: f.Names(), notes: f.notes}
	for k, name := range names {
		table.addNumbers(name, columns[k])
	}
	table.columns = append(table.columns, tableColumn{name: "first", text: firsts, isText: true}, tableColumn{name: "last", text: lasts, isText: true})
	return table.WithNotes(f.constantsNote())
}

// constantsNote explains the correlations that are missing because a column does not vary, or is "".
func (f *Frame) constantsNote() string {
	var names []string
	for _, s := range f.series {
		if x := observed(s.values); len(x) > 1 && isConstant(x) {
			names = append(names, s.name)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("No correlations for what does not vary beyond rounding error: %s.", abbreviate(names))
}

// Correlate returns the correlation of each pair of columns over the periods in which both have a value.
func (f *Frame) Correlate() *Table {
	if f == nil {
		return nil
	}
	table := &Table{title: "Correlations", rows: f.Names(), notes: f.notes}
	for j, a := range f.series {
		column := make([]float64, len(f.series))
		for i, b := range f.series {
			if i < j {
				column[i] = table.columns[i].values[j]
			} else {
				column[i] = correlation(completePairs(a.values, b.values))
			}
		}
		table.addNumbers(a.name, column)
	}
	return table.WithDigits(3).WithNotes(f.constantsNote())
}

// Autocorrelations returns a line for each column over the lags 0 to maxLag:
//
//	Σ (x(t) - m)(x(t-k) - m) / Σ (x(t) - m)²,
//
// with m the column's mean and each sum over the terms that are not missing.
func (f *Frame) Autocorrelations(maxLag int) (*Curves, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	curves, err := f.byLag(0, maxLag, f.autocorrelation)
	if err != nil {
		return nil, err
	}
	return curves.WithTitle("Autocorrelations"), nil
}

// CrossCorrelations returns a line for each column x: the correlation of x(t-k)
// with the reference column at t, for k from -maxLag to maxLag. A peak at a positive lag means that x leads.
func (f *Frame) CrossCorrelations(reference string, maxLag int) (*Curves, error) {
	r, err := f.find(reference)
	if err != nil {
		return nil, err
	}
	curves, err := f.byLag(-maxLag, maxLag, func(s variable, lag int) float64 {
		return correlation(completePairs(f.withSeries([]variable{s}).Lag(lag).series[0].values, r.values))
	})
	if err != nil {
		return nil, err
	}
	return curves.WithTitle("Correlations with " + r.name), nil
}

func (f *Frame) byLag(from, to int, statistic func(s variable, lag int) float64) (*Curves, error) {
	if to < 0 || to >= f.rows {
		return nil, fmt.Errorf("the largest lag must be between 0 and %d, not %d", f.rows-1, to)
	}
	curves := &Curves{xLabel: "lag", notes: union(f.notes, []string{f.constantsNote()})}
	for lag := from; lag <= to; lag++ {
		curves.x = append(curves.x, float64(lag))
	}
	for _, s := range f.series {
		line := Line{Name: s.name}
		for lag := from; lag <= to; lag++ {
			line.Values = append(line.Values, statistic(s, lag))
		}
		curves.lines = append(curves.lines, line)
	}
	return curves, nil
}

func (f *Frame) autocorrelation(s variable, lag int) float64 {
	values := f.calendarOf(s).open(s.values)
	all := observed(values)
	now, before := completePairs(values, shift(values, lag, len(values)))
	if len(now) == 0 || isConstant(all) {
		return math.NaN()
	}
	mean := stat.Mean(all, nil)
	for _, x := range [][]float64{all, now, before} {
		floats.AddConst(-mean, x)
	}
	return floats.Dot(now, before) / floats.Dot(all, all)
}

// correlation is missing if a value is, or if a series does not vary.
func correlation(x, y []float64) float64 {
	if len(x) < 2 || isConstant(x) || isConstant(y) {
		return math.NaN()
	}
	return max(-1, min(1, stat.Correlation(x, y, nil)))
}

func completePairs(a, b []float64) (x, y []float64) {
	for t := range a {
		if !math.IsNaN(a[t]) && !math.IsNaN(b[t]) {
			x, y = append(x, a[t]), append(y, b[t])
		}
	}
	return x, y
}
