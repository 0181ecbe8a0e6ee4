package statespace

import (
	"errors"
	"fmt"

	"github.com/econb/econb/frames"
)

var errNoRandom = errors.New("a draw needs a source of random numbers, such as rand.New(rand.NewPCG(1, 2)), but was given nil")

// PeriodError says that a filter cannot give the data of one period a density
// at these parameter values. The log-likelihood that comes with it is -Inf.
type PeriodError struct {
	Period frames.Period
	reason string
	advice string
}

func (e *PeriodError) Error() string {
	if e == nil {
		return ""
	}
	return fmt.Sprintf("in %v: %s: %s", e.Period, e.reason, e.advice)
}

// Reason returns the kind of failure without the period, for a sampler to count.
func (e *PeriodError) Reason() string {
	if e == nil {
		return ""
	}
	return e.reason
}

// singularForecast is the failure of an observable that has no variance left
// given the past and the observables before it.
func singularForecast(period frames.Period, observable string) error {
	return &PeriodError{period, "singular forecast covariance", fmt.Sprintf(
		"the past and the other observables determine %s exactly; add a shock or a measurement error, or drop a series",
		observable)}
}

// notFinite is the failure of a filter whose numbers have overflowed.
func notFinite(period frames.Period) error {
	return &PeriodError{period, "likelihood is not finite",
		"the filter has diverged; check the units of the data and that the states are not explosive"}
}

// UnsuitedError says that a filter cannot handle a model, and why.
type UnsuitedError struct {
	filter, why string
}

func (e *UnsuitedError) Error() string {
	if e == nil {
		return ""
	}
	return fmt.Sprintf("the %s filter does not suit this model: %s", e.filter, e.why)
}

// Reason returns the kind of failure, for a sampler to count.
func (e *UnsuitedError) Reason() string {
	if e == nil {
		return ""
	}
	return "unsuited to the " + e.filter + " filter"
}
