package statespace

import (
	"errors"
	"fmt"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// System holds the matrices of one period t of a linear model:
//
//	x(t) = StateIntercept + Transition x(t-1) + shock,  shock ~ N(0, ShockCovariance)
//	y(t) = Intercept + Loading x(t) + error,            error ~ N(0, ErrorCovariance)
//
// The intercepts and ErrorCovariance may be nil for zero. Both covariances may be
// singular. Systems may share matrices.
type System struct {
	StateIntercept  []float64   // [state]
	Transition      [][]float64 // [state][state]
	ShockCovariance [][]float64 // [state][state]

	Intercept       []float64   // [observable]
	Loading         [][]float64 // [observable][state]
	ErrorCovariance [][]float64 // [observable][observable]
}

// Linear is a linear Gaussian state-space model whose matrices may change from
// period to period. As with Model, its fields are plain so that a sampler can
// refill them in place.
type Linear struct {
	// States names the elements of x. Observables names those of y, which are
	// the columns read from the data.
	States, Observables []string

	// Systems has one element for a constant model, and one for each period of
	// the data for a time-varying model. With CycleStart it has any number.
	Systems []System
	// CycleStart, if set, makes the model periodic: Systems[0] applies in this
	// period, and the Systems repeat before and after it. For a monthly model
	// with a System for each month of the quarter, give any January.
	CycleStart frames.Period

	// The distribution of the states in the period before the first observation.
	// A field that is nil takes its stationary value.
	InitialMean       []float64
	InitialCovariance [][]float64
	// Diffuse names the states about whose start nothing is known, such as trends and
	// regression coefficients. They have an infinite variance in the first period of the
	// data, treated exactly, and the fields above describe the other states.
	Diffuse []string
}

func (l *Linear) periodic() bool { return l.CycleStart != frames.Period{} }

// Validate reports the first field whose size does not fit the names of the
// states and observables, that holds a number that is not finite, or that is
// not the covariance matrix that it should be.
func (l *Linear) Validate() error {
	if err := l.checkSizes(); err != nil {
		return err
	}
	err := firstError(
		checkNames("States", l.States),
		checkNames("Observables", l.Observables),
		checkDiffuse(l.Diffuse, l.States),
		checkFinite("InitialMean", l.InitialMean),
		checkCovariance("InitialCovariance", l.InitialCovariance),
	)
	for i := 0; i < len(l.Systems) && err == nil; i++ {
		if err = l.Systems[i].checkValues(); err != nil {
			err = fmt.Errorf("Systems[%d].%w", i, err)
		}
	}
	return modelError(err)
}

func (l *Linear) checkSizes() error {
	if l == nil {
		return modelError(errors.New("the model is nil"))
	}
	states, observables := dimension{len(l.States), "state"}, dimension{len(l.Observables), "observable"}
	if states.size == 0 || observables.size == 0 || len(l.Systems) == 0 {
		return modelError(errors.New("give at least one each of States, Observables and Systems"))
	}
	err := checkStart(l.InitialMean, l.InitialCovariance, states)
	for i := range l.Systems {
		err = firstError(err, l.Systems[i].checkSizes(states, observables).in(".").at(i).in("Systems"))
	}
	if err != nil {
		return modelError(err)
	}
	return nil
}

func (s *System) checkSizes(states, observables dimension) *sizeError {
	err := firstError(
		checkMatrix(s.Transition, states, states).in("Transition"),
		checkMatrix(s.ShockCovariance, states, states).in("ShockCovariance"),
		checkMatrix(s.Loading, observables, states).in("Loading"),
	)
	if s.StateIntercept != nil {
		err = firstError(err, states.check(len(s.StateIntercept)).in("StateIntercept"))
	}
	if s.Intercept != nil {
		err = firstError(err, observables.check(len(s.Intercept)).in("Intercept"))
	}
	if s.ErrorCovariance != nil {
		err = firstError(err, checkMatrix(s.ErrorCovariance, observables, observables).in("ErrorCovariance"))
	}
	return err
}

func (s *System) checkValues() error {
	return firstError(
		checkFinite("StateIntercept", s.StateIntercept),
		checkFiniteMatrix("Transition", s.Transition),
		checkCovariance("ShockCovariance", s.ShockCovariance),
		checkFinite("Intercept", s.Intercept),
		checkFiniteMatrix("Loading", s.Loading),
		checkCovariance("ErrorCovariance", s.ErrorCovariance),
	)
}

// schedule gives the System of each period of a sample.
type schedule struct {
	systems []System
	offset  int
}

func (s schedule) at(t int) *System { return &s.systems[(t+s.offset)%len(s.systems)] }

// schedule lines the Systems up with a sample.
func (l *Linear) schedule(start frames.Period, periods int) (schedule, error) {
	count := len(l.Systems)
	switch {
	case !l.periodic() && count != 1 && count != periods:
		return schedule{}, modelError(fmt.Errorf(
			"there are %d Systems for %d periods: give one, one for each period, or a CycleStart to repeat them", count, periods))
	case !l.periodic():
		return schedule{systems: l.Systems}, nil
	case l.CycleStart.Frequency() != start.Frequency():
		return schedule{}, modelError(fmt.Errorf("CycleStart is %v, but the data start in %v, at another frequency", l.CycleStart, start))
	}
	return schedule{l.Systems, (start.Sub(l.CycleStart)%count + count) % count}, nil
}

// Model returns a constant linear model as a Model with one regime. The two
// share their matrices.
func (l *Linear) Model() (*Model, error) {
	if err := l.checkSizes(); err != nil {
		return nil, err
	}
	if len(l.Systems) != 1 {
		return nil, modelError(fmt.Errorf("a Model has constant matrices, but there are %d Systems", len(l.Systems)))
	}
	return l.modelOf(&l.Systems[0]), nil
}

// modelOf returns the Model that has one System in every period.
func (l *Linear) modelOf(s *System) *Model {
	m := &Model{
		States: l.States, Observables: l.Observables,
		InitialMean: l.InitialMean, InitialCovariance: l.InitialCovariance, Diffuse: l.Diffuse,
	}
	m.setSystem(s)
	return m
}

func (m *Model) setSystem(s *System) {
	m.Transition, m.Measurement = linearEquation(s.StateIntercept, s.Transition), linearEquation(s.Intercept, s.Loading)
	m.ShockCovariance, m.ErrorCovariance = [][][]float64{s.ShockCovariance}, s.ErrorCovariance
}

func linearEquation(intercept []float64, slope [][]float64) Equation {
	if intercept == nil {
		return Equation{Slope: slope}
	}
	return Equation{Intercept: [][]float64{intercept}, Slope: slope}
}

// Independent returns the covariance matrix of independent variables with the
// given standard deviations.
func Independent(deviations ...float64) [][]float64 {
	covariance := linalg.NewRows(len(deviations), len(deviations))
	for a, deviation := range deviations {
		covariance[a][a] = deviation * deviation
	}
	return covariance
}
