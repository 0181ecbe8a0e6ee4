package kim

import (
	"math"
	"slices"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/simd"
)

func newFilter(data [][]float64, set simd.Set, presample int) *Filter {
	return New(data, Settings{Set: set, Presample: presample, SingularPivot: linalg.SingularPivot})
}

// checkLogLik compares the likelihood on every instruction set of the CPU with a value.
func checkLogLik(t *testing.T, seed int, m *Model, data [][]float64, presample int, want float64) {
	t.Helper()
	for _, set := range simd.Available() {
		got, ok := newFilter(data, set, presample).LogLik(m)
		if !ok || !(math.Abs(got-want) <= 1e-11*(1+math.Abs(want))) {
			t.Errorf("seed %d on %v: log-likelihood %.14g (%t), want %.14g", seed, set, got, ok, want)
		}
	}
}

func TestRandomModelsMatchTheTextbookFilter(t *testing.T) {
	for seed := range 180 {
		g := newGenerator(seed)
		regimes := []int{1, 2, 3, 4, 5, 8, 9}[seed%7]
		states, observables, presample := 1+g.IntN(20), 1+g.IntN(9), g.IntN(3)
		m := g.model(regimes, states, observables, seed%2 == 0)
		data := g.data(6, observables, []float64{0, 0.2, 0.7}[g.IntN(3)])
		checkLogLik(t, seed, m, data, presample, textbookLogLik(m, data, presample))
	}
}

func TestRelabellingRegimesChangesNothing(t *testing.T) {
	for seed := range 30 {
		g := newGenerator(seed)
		regimes := 2 + seed%9
		m, data := g.model(regimes, 1+g.IntN(8), 3, true), g.data(12, 3, 0.2)
		want, _ := newFilter(data, simd.Go, 0).LogLik(m)
		g.Shuffle(regimes, func(a, b int) {
			for _, byRegime := range [][][]float64{m.Transition.Intercept, m.Measurement.Intercept, m.RegimeTransition} {
				if byRegime != nil {
					byRegime[a], byRegime[b] = byRegime[b], byRegime[a]
				}
			}
			for _, row := range append([][]float64{m.InitialProbability}, m.RegimeTransition...) {
				row[a], row[b] = row[b], row[a]
			}
			m.ShockCovariance[a], m.ShockCovariance[b] = m.ShockCovariance[b], m.ShockCovariance[a]
		})
		checkLogLik(t, seed, m, data, 0, want)
	}
}

// withCopiedRegime returns a model whose regimes all equal the first of m.
func withCopiedRegime(m Model, initial []float64, transition [][]float64) *Model {
	m.InitialProbability, m.RegimeTransition = initial, transition
	m.ShockCovariance = slices.Repeat(m.ShockCovariance[:1], len(initial))
	for _, e := range []*Equation{&m.Transition, &m.Measurement} {
		if e.Intercept != nil {
			e.Intercept = slices.Repeat(e.Intercept[:1], len(initial))
		}
	}
	return &m
}

func TestIdenticalRegimesGiveTheKalmanFilter(t *testing.T) {
	for seed := range 30 {
		g := newGenerator(seed)
		m, data := g.model(2+seed%9, 1+g.IntN(8), 3, seed%2 == 0), g.data(12, 3, 0.2)
		want := textbookLogLik(withCopiedRegime(*m, []float64{1}, [][]float64{{1}}), data, 0)
		checkLogLik(t, seed, withCopiedRegime(*m, m.InitialProbability, m.RegimeTransition), data, 0, want)
	}
}

func TestRegimesThatNeverSwitchMixKalmanFilters(t *testing.T) {
	for seed := range 20 {
		g := newGenerator(seed)
		m, data := g.model(2, 1+g.IntN(8), 2, false), g.data(10, 2, 0.2)
		m.RegimeTransition = [][]float64{{1, 0}, {0, 1}}
		m.Transition.Intercept, m.Measurement.Intercept = nil, nil
		density := 0.0
		for regime, probability := range m.InitialProbability {
			alone := withCopiedRegime(*m, []float64{1}, [][]float64{{1}})
			alone.ShockCovariance[0] = m.ShockCovariance[regime]
			density += probability * math.Exp(textbookLogLik(alone, data, 0))
		}
		checkLogLik(t, seed, m, data, 0, math.Log(density))
	}
}

func TestAConvergedGainIsFrozenOnlyUntilAGap(t *testing.T) {
	for seed := range 15 {
		g := newGenerator(seed)
		m, data := g.model(1, 1+g.IntN(6), 2, seed%5 == 0), g.data(240, 2, 0)
		data[100][0], data[170][0], data[170][1] = math.NaN(), math.NaN(), math.NaN()
		checkLogLik(t, seed, m, data, 0, textbookLogLik(m, data, 0))
	}
}

func localLevel(shock, noise float64) *Model {
	return &Model{
		Transition: Equation{Slope: [][]float64{{1}}}, Measurement: Equation{Slope: [][]float64{{1}}},
		ShockCovariance: [][][]float64{{{shock}}}, ErrorCovariance: [][]float64{{noise}},
		RegimeTransition: [][]float64{{1}}, InitialProbability: []float64{1},
		InitialMean: []float64{0}, InitialCovariance: [][]float64{{1}},
	}
}

func TestASlowlyConvergingGainIsNotFrozenEarly(t *testing.T) {
	m, data := localLevel(1e-4, 1), newGenerator(0).data(2500, 1, 0)
	checkLogLik(t, 0, m, data, 0, textbookLogLik(m, data, 0))
}

func TestAnOutlierDoesNotUnderflow(t *testing.T) {
	const outlier, variance = 500.0, 3.0 // the initial state, the shock and the error
	m := withCopiedRegime(*localLevel(1, 1), []float64{0.3, 0.7}, [][]float64{{0.9, 0.1}, {0.2, 0.8}})
	checkLogLik(t, 0, m, [][]float64{{outlier}}, 0, -(math.Log(2*math.Pi*variance)+outlier*outlier/variance)/2)
}

func TestAResultDoesNotDependOnEarlierModels(t *testing.T) {
	data := newGenerator(0).data(60, 2, 0.01)
	for _, set := range simd.Available() {
		used := newFilter(data, set, 1)
		for seed := range 150 {
			g := newGenerator(seed)
			m := g.model(1+seed/75, 2+g.IntN(2), 2, seed/25%2 == 0)
			want, _ := newFilter(data, set, 1).LogLik(m)
			if got, _ := used.LogLik(m); math.Float64bits(got) != math.Float64bits(want) {
				t.Errorf("seed %d on %v: %v from a used filter, %v from a new one", seed, set, got, want)
			}
		}
	}
}

func TestAModelWithoutALikelihoodIsDeclined(t *testing.T) {
	twice := localLevel(1, 0)
	twice.Measurement.Slope, twice.ErrorCovariance = [][]float64{{1}, {1}}, [][]float64{{0, 0}, {0, 1e-14}}
	for name, m := range map[string]*Model{
		"one state observed twice": twice,
		"a negative variance":      localLevel(-5, 1),
		"a variance that is NaN":   localLevel(math.NaN(), 1),
		"an infinite variance":     localLevel(math.Inf(1), 1),
	} {
		data := newGenerator(0).data(4, len(m.Measurement.Slope), 0)
		for _, set := range simd.Available() {
			if got, ok := newFilter(data, set, 0).LogLik(m); ok {
				t.Errorf("%s on %v: log-likelihood %v", name, set, got)
			}
		}
	}
}
