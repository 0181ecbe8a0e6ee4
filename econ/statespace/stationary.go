package statespace

import (
	"fmt"
	"math"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/markov"
)

// NonstationaryError says that a model leaves its initial distribution to be the
// stationary one, but has none.
type NonstationaryError struct{}

func (NonstationaryError) Error() string {
	return "the states have a unit or explosive root and so no stationary distribution: " +
		"list the states that have it in Diffuse, or set InitialMean and InitialCovariance"
}

// Reason returns the kind of failure, for a sampler to count.
func (NonstationaryError) Reason() string { return "no stationary distribution" }

// started returns the model, or a copy in which the fields of the initial
// distribution that were nil hold their stationary values.
func (m *Model) started() (*Model, error) {
	if len(m.Diffuse) == 0 {
		return m.withStationaryStart()
	}
	diffuse, err := m.diffuseStart()
	if err != nil {
		return nil, err
	}
	held := *m
	if m.InitialMean == nil || m.InitialCovariance == nil {
		if held.Transition.Slope, err = diffuse.hold(m.Transition.Slope); err != nil {
			return nil, err
		}
	}
	full, err := held.withStationaryStart()
	if err != nil {
		return nil, err
	}
	full.Transition = m.Transition
	full.InitialMean, full.InitialCovariance = diffuse.proper(m.InitialMean, full.InitialMean, full.InitialCovariance)
	return full, nil
}

func (m *Model) withStationaryStart() (*Model, error) {
	if m.InitialMean != nil && m.InitialCovariance != nil && (m.Regimes() == 1 || m.InitialProbability != nil) {
		return m, nil
	}
	chain := [][]float64{{1}}
	if m.Regimes() > 1 {
		chain = m.RegimeTransition
	}
	ergodic, err := ergodicProbabilities(chain)
	if err != nil {
		return nil, fmt.Errorf("stationary start: %w", err)
	}
	full := *m
	if m.InitialProbability == nil {
		full.InitialProbability = ergodic
	}
	if m.InitialMean != nil && m.InitialCovariance != nil {
		return &full, nil
	}
	mean, covariance, err := m.stationaryMoments(chain, ergodic)
	full.InitialMean, full.InitialCovariance = orElse(m.InitialMean, mean), orElse(m.InitialCovariance, covariance)
	return &full, err
}

func orElse[T any](given, otherwise []T) []T {
	if given != nil {
		return given
	}
	return otherwise
}

func ergodicProbabilities(transition [][]float64) ([]float64, error) {
	chain, err := markov.NewChain(transition)
	if err != nil {
		return nil, err
	}
	return chain.Ergodic()
}

// stationaryMoments returns the covariance of the states without the curvature,
// and their mean with the curvature's expected value under that distribution.
func (m *Model) stationaryMoments(chain [][]float64, ergodic []float64) ([]float64, [][]float64, error) {
	states := len(m.States)
	drift := make([]float64, states)
	linalg.AddTransposedProduct(drift, m.Transition.Intercept, ergodic)
	noise := m.interceptVariation(chain, ergodic, drift)
	for s, probability := range ergodic {
		linalg.AddScaledRows(noise, probability, m.ShockCovariance[s])
	}
	mean, covariance, err := stationary(drift, m.Transition.Slope, noise)
	if err != nil || m.Transition.Curvature == nil {
		return mean, covariance, err
	}
	for r, curvature := range m.Transition.Curvature {
		for a, row := range curvature {
			drift[r] += (linalg.Dot(row, covariance[a]) + mean[a]*linalg.Dot(row, mean)) / 2
		}
	}
	mean, _, err = stationary(drift, m.Transition.Slope, noise)
	return mean, covariance, err
}

// interceptVariation is what switching intercepts add to the shocks' covariance
// in the Lyapunov equation. With k(s) an intercept less its mean, P the slope and
// c(s) = E[(x - Ex) 1{regime s}], it is the sum over s of
//
//	ergodic(s) k k' + P c k' + k c' P',  where  c(j) = Σ T(i,j) (ergodic(i) k(i) + P c(i)).
func (m *Model) interceptVariation(chain [][]float64, ergodic, drift []float64) [][]float64 {
	states, slope := len(m.States), m.Transition.Slope
	variation := linalg.NewRows(states, states)
	if len(chain) == 1 || m.Transition.Intercept == nil {
		return variation
	}
	gaps := linalg.CloneRows(m.Transition.Intercept)
	system, c := linalg.NewRows(len(chain)*states, len(chain)*states), make([]float64, len(chain)*states)
	linalg.AddIdentity(system)
	for i, row := range chain {
		linalg.AddScaled(gaps[i], -1, drift)
		for j, move := range row {
			for a := range states {
				linalg.AddScaled(system[j*states+a][i*states:(i+1)*states], -move, slope[a])
				c[j*states+a] += move * ergodic[i] * gaps[i][a]
			}
		}
	}
	swaps, carried := make([]int, len(c)), make([]float64, states)
	linalg.FactorRows(system, swaps)
	linalg.SolveFactored(system, swaps, c)
	for s, gap := range gaps {
		setAffine(carried, nil, slope, c[s*states:(s+1)*states])
		for a, row := range variation {
			for b := range row {
				row[b] += ergodic[s]*gap[a]*gap[b] + carried[a]*gap[b] + gap[a]*carried[b]
			}
		}
	}
	return variation
}

// start returns the initial distribution, with stationary values for the fields
// that are nil. Those of a periodic model belong to its place in the cycle; those
// of a time-varying model are what its first System would settle to.
func (l *Linear) start(systems schedule) (mean []float64, covariance [][]float64, err error) {
	var diffuse diffuseStart
	if len(l.Diffuse) > 0 {
		if diffuse, err = l.diffuseStart(systems); err != nil {
			return nil, nil, err
		}
	}
	if l.InitialMean == nil || l.InitialCovariance == nil {
		if mean, covariance, err = l.stationaryMoments(systems, diffuse); err != nil {
			return nil, nil, err
		}
	}
	mean, covariance = diffuse.proper(l.InitialMean, orElse(l.InitialMean, mean), orElse(l.InitialCovariance, covariance))
	return mean, covariance, nil
}

func (l *Linear) stationaryMoments(systems schedule, diffuse diffuseStart) (mean []float64, covariance [][]float64, err error) {
	length := 1
	if l.periodic() {
		length = len(l.Systems)
	}
	cycle := newLaw(len(l.States))
	for t := range length {
		s := systems.at(t)
		cycle = cycle.then(law{s.StateIntercept, s.Transition, s.ShockCovariance})
	}
	if cycle.slope, err = diffuse.hold(cycle.slope); err != nil {
		return nil, nil, err
	}
	return stationary(cycle.intercept, cycle.slope, cycle.noise)
}

// law is x' = intercept + slope x + a shock whose covariance is noise.
type law struct {
	intercept    []float64
	slope, noise [][]float64
}

// newLaw returns the law that changes nothing.
func newLaw(states int) law {
	same := law{make([]float64, states), linalg.NewRows(states, states), linalg.NewRows(states, states)}
	linalg.AddIdentity(same.slope)
	return same
}

// then returns the law of first followed by second.
func (first law) then(second law) law {
	both := newLaw(len(first.slope))
	copy(both.intercept, second.intercept)
	linalg.AddProduct(both.intercept, second.slope, first.intercept)
	linalg.SandwichRows(both.noise, both.slope, second.slope, first.noise)
	linalg.AddScaledRows(both.noise, 1, second.noise)
	linalg.MulRows(both.slope, second.slope, first.slope)
	return both
}

// stationary doubles the horizon of a law until it has forgotten its start.
func stationary(intercept []float64, slope, noise [][]float64) (mean []float64, covariance [][]float64, err error) {
	// 2^37 periods forget a root up to 1 - 1e-9. More would let rounding error
	// pass a unit root as stable. A slope can be small through its units alone,
	// so it must be far below rounding error.
	const doublings, forgotten = 37, 1e-36
	horizon := law{intercept, slope, noise}
	for range doublings {
		horizon = horizon.then(horizon)
		memory := linalg.MaxAbsRows(horizon.slope)
		if memory < forgotten {
			return horizon.intercept, horizon.noise, nil
		}
		if math.IsNaN(memory) {
			break
		}
	}
	return nil, nil, NonstationaryError{}
}
