package switching

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/frames"
)

// A sample is the rows of a frame that a model explains: from the first to the
// last in which nothing that it needs is missing.
type sample struct {
	data           *frames.Frame
	first, periods int
	// gaps are the incomplete periods between, counted from first. The chain
	// runs through them, and they add nothing to the likelihood.
	gaps []int
	// explained names the series on the left of the equations.
	explained []string
}

func newSample(data *frames.Frame, needed [][]float64) (*sample, error) {
	complete := slices.Repeat([]bool{true}, data.Len())
	for _, column := range needed {
		for t, value := range column {
			complete[t] = complete[t] && !math.IsNaN(value)
		}
	}
	s := &sample{data: data, first: slices.Index(complete, true)}
	if s.first < 0 {
		return nil, fmt.Errorf("none of the %d periods has every series and lag that the model needs", data.Len())
	}
	for t, ok := range complete[s.first:] {
		if ok {
			for gap := s.periods; gap < t; gap++ {
				s.gaps = append(s.gaps, gap)
			}
			s.periods = t + 1
		}
	}
	return s, nil
}

func (s *sample) observations() int { return s.periods - len(s.gaps) }

func (s *sample) period(t int) frames.Period { return s.data.Start().Add(s.first + t) }

func (s *sample) String() string {
	return fmt.Sprintf("%s to %s, %d observations", s.period(0), s.period(s.periods-1), s.observations())
}

// cut returns a column's values in the sample, with zeros in the gaps.
func (s *sample) cut(column []float64) []float64 {
	values := slices.Clone(column[s.first : s.first+s.periods])
	for _, t := range s.gaps {
		values[t] = 0
	}
	return values
}

// observed returns one for each period of the sample, and zero for a gap.
func (s *sample) observed() []float64 { return s.cut(ones(s.data.Len())) }

// frame places columns of the sample's length on the periods of the data.
func (s *sample) frame(columns ...frames.Column) (*frames.Frame, error) {
	within, err := frames.New(s.period(0), columns...)
	if err != nil {
		return nil, err
	}
	return within.WithNotes(s.data.Notes()...).Between(s.data.Start(), s.data.End())
}

// readColumn returns a column that holds no infinity.
func readColumn(data *frames.Frame, name string) ([]float64, error) {
	if data == nil {
		return nil, errors.New("the model was given no data")
	}
	values, err := data.Column(name)
	if err != nil {
		return nil, err
	}
	for t, value := range values {
		if math.IsInf(value, 0) {
			return nil, fmt.Errorf("column %q is infinite in %s", name, data.Start().Add(t))
		}
	}
	return values, nil
}

// lagged returns values of lag periods earlier, or later if lag is negative.
func lagged(values []float64, lag int) []float64 {
	shifted := missing(len(values))
	for t := max(lag, 0); t < len(values)+min(lag, 0); t++ {
		shifted[t] = values[t-lag]
	}
	return shifted
}

func ones(n int) []float64    { return slices.Repeat([]float64{1}, n) }
func missing(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// labelled returns a frame that carries the notes of the data.
func labelled(data *frames.Frame, start frames.Period, columns []frames.Column) (*frames.Frame, error) {
	frame, err := frames.New(start, columns...)
	if err != nil {
		return nil, err
	}
	return frame.WithNotes(data.Notes()...), nil
}

// Observed returns the series that the model explains, in the periods that enter its likelihood.
// Package econ states them, and compares them with simulations.
func (m *machine) Observed() (used *frames.Frame, presample int, err error) {
	s := m.sample
	columns := make([]frames.Column, len(s.explained))
	for i, name := range s.explained {
		values, err := s.data.Column(name)
		if err != nil {
			return nil, 0, err
		}
		columns[i] = frames.Column{Name: name, Values: s.cut(values)}
		for _, t := range s.gaps {
			columns[i].Values[t] = math.NaN()
		}
	}
	used, err = frames.New(s.period(0), columns...)
	return used, 0, err
}
