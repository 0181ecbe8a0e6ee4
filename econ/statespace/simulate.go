package statespace

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/categorical"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Simulation is a history drawn from a model. Its frames carry the note
// "simulated".
type Simulation struct {
	Observables, States *frames.Frame
	// Regimes holds each period's regime as an index into the model's slices, so 0 is regime1.
	Regimes []int
}

// Simulate draws a history that begins in start, from the model's initial
// distribution. A quadratic transition is applied as it stands, without pruning,
// so a path can explode; that is an error. A diffuse state has no distribution to draw
// from, and starts at its InitialMean, or at zero.
func Simulate(form Form, start frames.Period, periods int, seed uint64) (*Simulation, error) {
	return simulate(form, start, periods, nil, seed)
}

// Replicate is Simulate over the periods of the data, for comparing the two. In the first
// period the diffuse states have their means given all the data.
func Replicate(form Form, data *frames.Frame, seed uint64) (*Simulation, error) {
	if err := validate(form); err != nil {
		return nil, err
	}
	if data == nil || data.Len() == 0 {
		return nil, errNoPeriods
	}
	var anchor []float64
	if len(form.diffuse()) > 0 {
		smoothed, err := Smooth(form, data)
		if err != nil {
			return nil, err
		}
		anchor = smoothed.States.Mean[0]
	}
	return simulate(form, data.Start(), data.Len(), anchor, seed)
}

// simulate gives the diffuse states their values in anchor in the first period, unless that is nil.
func simulate(form Form, start frames.Period, periods int, anchor []float64, seed uint64) (*Simulation, error) {
	if err := validate(form); err != nil {
		return nil, err
	}
	if err := checkCount("simulate %d periods", periods, form.size().simulated()); err != nil {
		return nil, err
	}
	dates := make([]frames.Period, periods)
	for t := range dates {
		dates[t] = start.Add(t)
	}
	p, err := form.simulate(dates, anchor, newRandom(seed, 0))
	if err != nil {
		return nil, err
	}
	for t, x := range p.states {
		if !linalg.IsFinite(linalg.Dot(x, x)) {
			return nil, fmt.Errorf("the simulated states explode in %v: the transition is unstable that far from its centre", dates[t])
		}
	}
	observables, err := frameOf(start, form.observed(), p.observables)
	if err != nil {
		return nil, err
	}
	states, err := frameOf(start, p.stateNames, p.states)
	if err != nil {
		return nil, err
	}
	return &Simulation{observables.WithNotes("simulated"), states.WithNotes("simulated"), p.regimes}, nil
}

// path is a simulated history without dates.
type path struct {
	stateNames          []string
	states, observables [][]float64
	regimes             []int
}

func newPath(states, observables []string, periods int) *path {
	return &path{states, linalg.NewRows(periods, len(states)), linalg.NewRows(periods, len(observables)), make([]int, periods)}
}

func (m *Model) simulate(periods []frames.Period, anchor []float64, random *rand.Rand) (*path, error) {
	m, err := m.started()
	if err != nil {
		return nil, err
	}
	diffuse, err := m.diffuseStart()
	if err != nil {
		return nil, err
	}
	shocks, errors := m.shockSamplers(), samplerOf(m.ErrorCovariance)
	previous, regime := slices.Clone(m.InitialMean), drawRegime(m.InitialProbability, random)
	samplerOf(m.InitialCovariance).add(previous, random)
	p := newPath(m.States, m.Observables, len(periods))
	for t, x := range p.states {
		m.Transition.evaluate(x, regime, previous)
		shocks[regime].add(x, random)
		if t == 0 {
			if err := diffuse.anchor(x, anchor); err != nil {
				return nil, err
			}
		}
		if m.Regimes() > 1 {
			regime = drawRegime(m.RegimeTransition[regime], random)
		}
		m.Measurement.evaluate(p.observables[t], regime, x)
		errors.add(p.observables[t], random)
		previous, p.regimes[t] = x, regime
	}
	return p, nil
}

func (m *Model) shockSamplers() []*normalSampler {
	samplers := make([]*normalSampler, m.Regimes())
	for s, covariance := range m.ShockCovariance {
		samplers[s] = samplerOf(covariance)
	}
	return samplers
}

func drawRegime(weights []float64, random *rand.Rand) int {
	if len(weights) < 2 {
		return 0
	}
	return categorical.Draw(weights, random)
}

func (l *Linear) simulate(periods []frames.Period, anchor []float64, random *rand.Rand) (*path, error) {
	systems, err := l.schedule(periods[0], len(periods))
	if err != nil {
		return nil, err
	}
	mean, covariance, err := l.start(systems)
	if err != nil {
		return nil, err
	}
	diffuse, err := l.diffuseStart(systems)
	if err != nil {
		return nil, err
	}
	previous := slices.Clone(mean)
	samplerOf(covariance).add(previous, random)
	p := newPath(l.States, l.Observables, len(periods))
	for t, x := range p.states {
		s := systems.at(t)
		s.move(x, previous)
		samplerOf(s.ShockCovariance).add(x, random)
		if t == 0 {
			if err := diffuse.anchor(x, anchor); err != nil {
				return nil, err
			}
		}
		s.measure(p.observables[t], x)
		samplerOf(s.ErrorCovariance).add(p.observables[t], random)
		previous = x
	}
	return p, nil
}
