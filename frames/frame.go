package frames

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Column is a named list of numbers. NaN is a missing value.
type Column struct {
	Name   string
	Values []float64
}

// A Frame is a set of named series over consecutive periods. It is immutable,
// and so safe for concurrent use: every method that changes something returns
// a new frame.
type Frame struct {
	start   Period
	rows    int
	series  []variable
	notes   []string
	remarks []string
}

func (f *Frame) check() error {
	if f == nil {
		return errors.New("the frame is nil: make one with frames.Read or frames.New, and look at the error that came with it")
	}
	return nil
}

// variable is a column with what its source says about it. Frames share the
// values, which nothing modifies.
type variable struct {
	name        string
	values      []float64
	description string
	code        int      // FRED-MD transform code, or 0
	closed      calendar // nil leaves the holidays to be found from the values
}

// New returns a frame whose first row is the period start. It copies the
// columns, which must have distinct names and equal lengths.
func New(start Period, columns ...Column) (*Frame, error) {
	if len(columns) == 0 {
		return nil, errors.New("a frame needs at least one column")
	}
	if err := checkNames("column", columnNames(columns)); err != nil {
		return nil, err
	}
	empty := &Frame{start: start, rows: len(columns[0].Values)}
	return empty.With(columns...)
}

// Len returns the number of rows.
func (f *Frame) Len() int {
	if f == nil {
		return 0
	}
	return f.rows
}

// Frequency returns the spacing of the rows.
func (f *Frame) Frequency() Frequency {
	if f == nil {
		return 0
	}
	return f.start.frequency
}

// Start returns the first row's period.
func (f *Frame) Start() Period {
	if f == nil {
		return Period{}
	}
	return f.start
}

// End returns the last row's period.
func (f *Frame) End() Period {
	if f == nil {
		return Period{}
	}
	return f.start.Add(f.rows - 1)
}

// Periods returns every row's period.
func (f *Frame) Periods() []Period {
	if f == nil {
		return nil
	}
	periods := make([]Period, f.rows)
	for t := range periods {
		periods[t] = f.start.Add(t)
	}
	return periods
}

// Names returns the columns' names in order.
func (f *Frame) Names() []string {
	if f == nil {
		return nil
	}
	names := make([]string, len(f.series))
	for j, s := range f.series {
		names[j] = s.name
	}
	return names
}

// Has reports whether [Frame.Column] would find name.
func (f *Frame) Has(name string) bool {
	if f == nil {
		return false
	}
	_, err := f.find(name)
	return err == nil
}

// Column returns a copy of one column. Here and wherever a column is named, a
// name that differs only in case will do if there is just one.
func (f *Frame) Column(name string) ([]float64, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	s, err := f.find(name)
	return slices.Clone(s.values), err
}

// Columns returns a copy of every column.
func (f *Frame) Columns() []Column {
	if f == nil {
		return nil
	}
	columns := make([]Column, len(f.series))
	for j, s := range f.series {
		columns[j] = Column{s.name, slices.Clone(s.values)}
	}
	return columns
}

// Value returns one column's value in a period such as "1966Q1".
func (f *Frame) Value(period, name string) (float64, error) {
	s, err := f.find(name)
	if err != nil {
		return math.NaN(), err
	}
	row, err := f.withSeries(nil).Window(period, period)
	if err != nil {
		return math.NaN(), err
	}
	if row.rows != 1 {
		return math.NaN(), fmt.Errorf("%q covers %d rows of %s data: name one, such as %s", period, row.rows, f.Frequency(), row.start)
	}
	return s.values[row.start.Sub(f.start)], nil
}

// Select returns the named columns, in that order and under those spellings.
func (f *Frame) Select(names ...string) (*Frame, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, errors.New("select at least one column")
	}
	selected := make([]variable, len(names))
	for j, name := range names {
		s, err := f.find(name)
		if err != nil {
			return nil, err
		}
		s.name = name
		selected[j] = s
	}
	return f.withCheckedSeries(selected)
}

// Drop returns the frame without the named columns.
func (f *Frame) Drop(names ...string) (*Frame, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	kept := f.Names()
	for _, name := range names {
		s, err := f.find(name)
		if err != nil {
			return nil, err
		}
		kept = slices.DeleteFunc(kept, func(other string) bool { return other == s.name })
	}
	return f.Select(kept...)
}

// Rename takes pairs of names, old then new: Rename("GS10", "long", "TB3MS", "short").
func (f *Frame) Rename(oldNew ...string) (*Frame, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	names, err := rename("column", f.Names(), oldNew)
	if err != nil {
		return nil, err
	}
	renamed := slices.Clone(f.series)
	for j := range renamed {
		renamed[j].name = names[j]
	}
	return f.withCheckedSeries(renamed)
}

// With returns the frame with more columns. One that has the exact name of an
// existing column replaces it.
func (f *Frame) With(columns ...Column) (*Frame, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	all := slices.Clone(f.series)
	for _, column := range columns {
		if len(column.Values) != f.rows {
			return nil, fmt.Errorf("column %q has %d values, but the frame has %d rows", column.Name, len(column.Values), f.rows)
		}
		added := variable{name: column.Name, values: slices.Clone(column.Values)}
		if j := slices.IndexFunc(f.series, func(s variable) bool { return s.name == column.Name }); j >= 0 {
			all[j] = added
		} else {
			all = append(all, added)
		}
	}
	return f.withCheckedSeries(all)
}

// Notes returns labels such as "simulated" or "proxy yields". They follow the
// data through every transform and join, and tables and figures print them.
func (f *Frame) Notes() []string {
	if f == nil {
		return nil
	}
	return slices.Clone(f.notes)
}

// WithNotes returns the frame with more notes. A note that it has is not repeated.
func (f *Frame) WithNotes(notes ...string) *Frame {
	if f == nil {
		return nil
	}
	changed := *f
	changed.notes = union(f.notes, notes)
	return &changed
}

// Remarks returns what was noticed in making the frame: other sheets of its
// workbook, gaps filled, columns of text left out. A printed frame shows them;
// tables and figures for a paper do not.
func (f *Frame) Remarks() []string {
	if f == nil {
		return nil
	}
	return slices.Clone(f.remarks)
}

// WithRemarks returns the frame with more remarks.
func (f *Frame) WithRemarks(remarks ...string) *Frame {
	if f == nil {
		return nil
	}
	changed := *f
	changed.remarks = union(f.remarks, remarks)
	return &changed
}

// Description returns what a column measures and its units, or "" if that is
// unknown. A transform of the values drops it.
func (f *Frame) Description(name string) string {
	if f == nil {
		return ""
	}
	s, _ := f.find(name)
	return s.description
}

// WithDescriptions returns the frame with descriptions, keyed by exact column name.
func (f *Frame) WithDescriptions(descriptions map[string]string) *Frame {
	if f == nil {
		return nil
	}
	described := slices.Clone(f.series)
	for j, s := range described {
		if description, ok := descriptions[s.name]; ok {
			described[j].description = description
		}
	}
	return f.withSeries(described)
}

func (f *Frame) find(name string) (variable, error) {
	if err := f.check(); err != nil {
		return variable{}, err
	}
	if j := slices.IndexFunc(f.series, func(s variable) bool { return s.name == name }); j >= 0 {
		return f.series[j], nil
	}
	j, err := findName("column", name, f.Names())
	if err != nil {
		return variable{}, err
	}
	return f.series[j], nil
}

func (f *Frame) withSeries(series []variable) *Frame {
	changed := *f
	changed.series = series
	return &changed
}

func (f *Frame) withCheckedSeries(series []variable) (*Frame, error) {
	changed := f.withSeries(series)
	if err := checkNames("column", changed.Names()); err != nil {
		return nil, err
	}
	return changed, nil
}

// union returns a new list of the texts of a, then those of b that are not yet in it.
func union(a, b []string) []string {
	all := slices.Clone(a)
	for _, text := range b {
		if text != "" && !slices.Contains(all, text) {
			all = append(all, text)
		}
	}
	return all
}

func missingValues(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
