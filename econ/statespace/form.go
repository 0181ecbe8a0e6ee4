package statespace

import (
	"errors"
	"math/rand/v2"

	"github.com/econb/econb/frames"
)

// Form is a model in state-space form: a *Model or a *Linear.
type Form interface {
	Validate() error

	observed() []string
	diffuse() []string
	size() size
	filter(data *sample) (*Filtered, error)
	smooth(data *sample) (*Smoothed, error)
	simulate(periods []frames.Period, anchor []float64, random *rand.Rand) (*path, error)
	after(data *sample, horizon int, random *rand.Rand) (Form, error)
}

func (m *Model) observed() []string  { return m.Observables }
func (l *Linear) observed() []string { return l.Observables }

func (m *Model) diffuse() []string  { return m.Diffuse }
func (l *Linear) diffuse() []string { return l.Diffuse }

func validate(form Form) error {
	if form == nil {
		return modelError(errors.New("the model is nil"))
	}
	return form.Validate()
}

// Filter finds the distribution of each period's states and regime given the
// data up to it. It reads the model's observables from the data by name. Missing
// values are NaN, and any number of them may be missing in a period.
//
// For a Linear it is the Kalman filter, which is exact. For a Model it is the
// extended Kim filter: the transition is linearised at each regime's filtered
// mean and the measurement at its predicted mean. Without curvature that is the
// filter of Kim (1994), with one regime the extended Kalman filter, and with
// neither the Kalman filter.
func Filter(form Form, data *frames.Frame, options ...Option) (*Filtered, error) {
	s, err := sampleFor(form, data, options)
	if err != nil {
		return nil, err
	}
	return form.filter(s)
}

// Smooth runs Filter and then a backward pass for the regimes and the states.
// With one regime and no curvature it is the Kalman smoother, which is exact.
//
// It inverts no covariance matrix of the states, so it also serves models whose
// states are known almost exactly, or have no shock of their own.
func Smooth(form Form, data *frames.Frame, options ...Option) (*Smoothed, error) {
	s, err := sampleFor(form, data, options)
	if err != nil {
		return nil, err
	}
	return form.smooth(s)
}
