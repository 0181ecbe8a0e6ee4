package dsge

import (
	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
)

// Observed returns the sample in the data's own units, which are those of [Model.Replicate].
// Package econ states it, and compares it with simulations.
func (l *likelihood) Observed() (*frames.Frame, int, error) {
	used, err := l.sample.restore(l.sample.Frame)
	return used, whole(l.model.estimation(), "presample", 0), err
}

// Observed returns the sample as it is filtered, since a diffuse start leaves the level of the data free.
func (l *linearLikelihood) Observed() (*frames.Frame, int, error) {
	return l.sample.Frame, whole(l.model.estimation(), "presample", 0), nil
}

// Imitate simulates that sample, without its trends and with any unit root starting at the steady state.
func (l *linearLikelihood) Imitate(params econ.Params, seed uint64) (*frames.Frame, error) {
	s, err := l.model.Solve(params)
	if err != nil {
		return nil, err
	}
	chosen, err := s.selected(l.model.observedSeries())
	if err != nil {
		return nil, err
	}
	chosen.names = l.model.Observables()
	chosen.errors = s.errorCovariance(heap, chosen.names)
	return s.simulateStationary(l.sample.Start(), l.sample.Len(), seed, chosen)
}
