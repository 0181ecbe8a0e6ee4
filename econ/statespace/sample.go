package statespace

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

var errNoPeriods = errors.New("the data have no periods to filter")

// Option changes how a filter runs. A nil Option changes nothing.
type Option func(*settings)

type settings struct {
	presample int
}

// Presample leaves the first periods out of the total log-likelihood. They still
// pass through the filter, so the rest is conditional on them.
func Presample(periods int) Option {
	return func(s *settings) { s.presample = periods }
}

// sample is the data as the filters read them.
type sample struct {
	settings
	observables []string
	periods     []frames.Period
	values      [][]float64 // [period][observable], NaN where missing
	present     [][]int     // [period]: the observables that are not missing
	gaps        []int       // the number of each observable's missing values; only Kim counts them
}

func newSample(data *frames.Frame, observables []string, options []Option) (*sample, error) {
	if data == nil || data.Len() == 0 {
		return nil, errNoPeriods
	}
	if len(observables) == 0 {
		return nil, errors.New("name at least one observable")
	}
	s := &sample{
		observables: slices.Clone(observables),
		periods:     data.Periods(),
		values:      linalg.NewRows(data.Len(), len(observables)),
		present:     make([][]int, data.Len()),
	}
	for _, option := range options {
		if option != nil {
			option(&s.settings)
		}
	}
	if s.presample < 0 || s.presample >= data.Len() {
		return nil, fmt.Errorf("the presample is %d periods, want 0 to %d for these data", s.presample, data.Len()-1)
	}
	selected, err := data.Select(observables...)
	if err != nil {
		return nil, fmt.Errorf("observables: %w", err)
	}
	for r, name := range selected.Names() {
		column, err := selected.Column(name)
		if err != nil {
			return nil, err
		}
		if err := s.fill(r, column); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *sample) fill(observable int, column []float64) error {
	for t, value := range column {
		if math.IsInf(value, 0) {
			return fmt.Errorf("%s is %v in %v; mark a missing value with NaN", s.observables[observable], value, s.periods[t])
		}
		s.values[t][observable] = value
		if !math.IsNaN(value) {
			s.present[t] = append(s.present[t], observable)
		}
	}
	return nil
}

// sampleFor validates a model and reads its observables from the data.
func sampleFor(form Form, data *frames.Frame, options []Option) (*sample, error) {
	if err := validate(form); err != nil {
		return nil, err
	}
	return newSample(data, form.observed(), options)
}

// admit makes the checks that a likelihood can afford on every call, and returns
// the model to filter.
func (s *sample) admit(m *Model) (*Model, error) {
	if err := m.checkSizes(); err != nil {
		return nil, err
	}
	if err := s.checkObservables(m.Observables); err != nil {
		return nil, err
	}
	return m.started()
}

// checkObservables reports a model that measures other series than the sample's.
func (s *sample) checkObservables(observables []string) error {
	if slices.Equal(s.observables, observables) {
		return nil
	}
	return fmt.Errorf("the filter was set up for %s, but the model's observables are %s",
		strings.Join(s.observables, ", "), strings.Join(observables, ", "))
}

// total sums the log-likelihoods of the periods after the presample.
func (s *sample) total(periodLogLik []float64) float64 {
	sum := 0.0
	for _, value := range periodLogLik[s.presample:] {
		sum += value
	}
	return sum
}
