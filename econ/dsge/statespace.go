package dsge

import (
	"fmt"
	"slices"

	"github.com/econb/econb/econ/dsge/internal/perturb"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/statespace"
)

// StateSpace returns the solution as a state-space model of its observables, for the filters of
// package statespace. It starts from the ergodic regime probabilities, the pruned unconditional
// mean of the state and its first-order covariance.
//
// Its regimes are those of [Model.Regimes], unless a chain has a jump. Then each is split by that
// chain's next regime, which makes the level's next value part of the transition's intercept.
func (s *Solution) StateSpace() (*statespace.Model, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if err := s.model.checkFilter(); err != nil {
		return nil, err
	}
	if len(s.model.trends) > 0 || s.model.filterStart() == diffuseStart {
		return nil, fmt.Errorf("%s has observation_trends or a diffuse start, for which there is no stationary state-space form; "+
			"use the model's Filtered, Smoothed and DrawFuture, or SmoothedShocks and ShockDecomposition", s.model.Name())
	}
	chosen, err := s.measured()
	if err != nil {
		return nil, err
	}
	if err := s.model.checkCentred(chosen); err != nil {
		return nil, err
	}
	form := stateSpaceForm{Model: statespace.Model{States: s.States(), Observables: chosen.names}}
	if err := form.fill(heap, s.model, s.law, chosen); err != nil {
		return nil, err
	}
	return &form.Model, nil
}

func (m *Model) checkObservables() error {
	if len(m.file.Observed) == 0 {
		return fmt.Errorf("%s names no observables; list them with varobs, or call WithObservables", m.Name())
	}
	return nil
}

// stateSpaceForm is a state-space model whose lists of rows are reused from one draw to the next.
type stateSpaceForm struct {
	statespace.Model
	rows   [][]float64
	blocks [][][]float64
}

// rowsOf returns the rows of m, sharing its elements.
func (f *stateSpaceForm) rowsOf(m linalg.Matrix) [][]float64 {
	first := len(f.rows)
	for i := range m.Rows {
		f.rows = append(f.rows, m.Row(i))
	}
	return f.rows[first:len(f.rows):len(f.rows)]
}

// squaresOf returns count matrices: the rows of m as n by n matrices, and then nil.
func (f *stateSpaceForm) squaresOf(m linalg.Matrix, n, count int) [][][]float64 {
	if m.Cols == 0 {
		return nil
	}
	first := len(f.blocks)
	for i := range count {
		var square [][]float64
		if i < m.Rows {
			square = f.rowsOf(m.Square(i, n))
		}
		f.blocks = append(f.blocks, square)
	}
	return f.blocks[first:len(f.blocks):len(f.blocks)]
}

// fill copies a law and the observables' rules into the form.
func (f *stateSpaceForm) fill(arena *linalg.Arena, m *Model, law *perturb.Law, observed selection) error {
	stationary, err := law.Stationary(arena)
	if err != nil {
		return m.explain(err)
	}
	f.rows, f.blocks = f.rows[:0], f.blocks[:0]
	states, split := law.States(), splitOf(law)
	regimes := law.Count() * split

	count := len(observed.rules)
	level, loading, curvature := arena.Matrix(regimes, count), arena.Matrix(count, states), arena.Matrix(count, law.Curvature.Cols)
	for i, r := range observed.rules {
		if !stationary.Holds(r) {
			return m.unitRootError(observed.names[i])
		}
		copy(loading.Row(i), r.Slope)
		copy(curvature.Row(i), r.Curvature)
		for regime := range regimes {
			level.Set(regime, i, r.Steady+r.Intercept[regime/split])
		}
	}
	f.Measurement = statespace.Equation{Intercept: f.rowsOf(level), Slope: f.rowsOf(loading), Curvature: f.squaresOf(curvature, states, count)}
	f.ErrorCovariance = f.rowsOf(observed.errors)

	slope, drift, shocks := arena.Clone(law.Slope), arena.Matrix(regimes, states), arena.Matrix(regimes, states*states)
	for regime := range regimes {
		copy(drift.Row(regime), law.Intercept.Row(regime/split))
		shocks.Square(regime, states).SetBlock(law.Lags, law.Lags, law.Innovation.Square(regime/split, law.Exogenous()))
		for i, level := range law.Levels {
			state := law.LevelState(level)
			slope.Set(state, state, 0)
			drift.Set(regime, state, level.Values[nextLevel(regime, i)])
			shocks.Square(regime, states).Set(state, state, 0)
		}
	}
	f.Transition = statespace.Equation{Intercept: f.rowsOf(drift), Slope: f.rowsOf(slope), Curvature: f.squaresOf(arena.Clone(law.Curvature), states, states)}
	f.ShockCovariance = f.squaresOf(shocks, states, regimes)

	transition, initial := splitChain(arena, law)
	f.RegimeTransition, f.InitialProbability = f.rowsOf(transition), initial
	f.InitialMean, f.InitialCovariance = stationary.Mean, f.rowsOf(stationary.Covariance)
	return nil
}

// splitOf returns how many of a filter's regimes stand for each of the law's: one for each
// combination of the levels' next values. The filter's regime r is the law's r/split.
func splitOf(law *perturb.Law) int { return 1 << len(law.Levels) }

// nextLevel returns the next regime of the chain of level i, within a regime of the filter.
func nextLevel(regime, i int) int { return regime >> i & 1 }

// splitChain returns the transition matrix and the ergodic probabilities of a filter's regimes.
func splitChain(arena *linalg.Arena, law *perturb.Law) (linalg.Matrix, []float64) {
	split := splitOf(law)
	if split == 1 {
		return arena.Clone(law.Transition), arena.Copy(law.Ergodic)
	}
	regimes := law.Count() * split
	ahead, initial := arena.Vector(regimes), arena.Vector(regimes) // ahead: of the next levels, given the law's regime
	for regime := range regimes {
		ahead[regime] = 1
		for i, level := range law.Levels {
			ahead[regime] *= law.Chains[level.Chain].At(law.Component(regime/split, level.Chain), nextLevel(regime, i))
		}
		initial[regime] = law.Ergodic[regime/split] * ahead[regime]
	}
	transition := arena.Matrix(regimes, regimes)
	for from := range regimes {
		for to := range regimes {
			transition.Set(from, to, ahead[to]*splitMove(law, from, to/split))
		}
	}
	return transition, initial
}

// splitMove returns the probability that a filter's regime is followed by a regime of the law.
func splitMove(law *perturb.Law, from, to int) float64 {
	probability := 1.0
	for chain, moves := range law.Chains {
		next := law.Component(to, chain)
		i := slices.IndexFunc(law.Levels, func(level perturb.Level) bool { return level.Chain == chain })
		switch {
		case i < 0:
			probability *= moves.At(law.Component(from/splitOf(law), chain), next)
		case nextLevel(from, i) != next:
			return 0
		}
	}
	return probability
}
