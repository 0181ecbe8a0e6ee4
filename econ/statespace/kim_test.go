package statespace

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/simd"
)

// onEverySet runs a test with each instruction set that the CPU has.
func onEverySet(t *testing.T, test func(t *testing.T)) {
	for _, set := range simd.Available() {
		t.Run(set.String(), func(t *testing.T) {
			t.Setenv(simd.Variable, set.String())
			test(t)
		})
	}
}

// fastLogLik fails the test where LogLik would fall back on the plain filter.
func fastLogLik(t *testing.T, k *Kim, m *Model) float64 {
	t.Helper()
	logLik, ok := k.fast.LogLik(new(fastModel(m)))
	if !ok {
		t.Fatalf("the fast filter gave up, at %v", logLik)
	}
	return logLik
}

// sparseModel returns a stable random model with zeros of every kind that the fast filter skips.
func sparseModel(random *rand.Rand, states, observables, regimes int) *Model {
	m := switchingModel(random, states, observables, regimes)
	density := 0.2 + random.Float64()
	for _, e := range []*Equation{&m.Transition, &m.Measurement} {
		scale := 1 / math.Sqrt(float64(states))
		e.Slope = randomMatrix(random, len(e.Slope), states, 0.6*scale)
		if random.IntN(2) == 0 {
			e.Curvature = make([][][]float64, len(e.Slope))
		}
		for r := range e.Curvature {
			if random.IntN(2) == 0 {
				e.Curvature[r] = randomCovariance(random, states, 1, 0.1*scale)
			}
		}
		for state := 1; state < states; state++ {
			absent := random.IntN(5) == 0
			for r := range e.Slope {
				if absent || random.Float64() > density {
					removeState(e, r, state)
				}
			}
		}
		if random.IntN(5) == 0 {
			e.Intercept = nil
		}
	}
	for state := 1; state < states; state++ {
		if random.IntN(4) == 0 {
			makeWhiteNoise(m, state, random.IntN(6) > 0)
		}
	}
	if regimes > 1 && random.IntN(2) == 0 { // a chain that never goes back, and starts in its first regime
		for from, row := range m.RegimeTransition {
			for to := range from {
				row[from], row[to] = row[from]+row[to], 0
			}
			m.InitialProbability[from] = 0
		}
		m.InitialProbability[0] = 1
	}
	return m
}

func makeWhiteNoise(m *Model, state int, uncorrelated bool) {
	for other := range m.States {
		removeState(&m.Transition, state, other)
		for _, covariance := range m.ShockCovariance {
			if uncorrelated && other != state {
				covariance[state][other], covariance[other][state] = 0, 0
			}
		}
	}
}

func removeState(e *Equation, row, state int) {
	e.Slope[row][state] = 0
	for other, second := range e.curvature(row) {
		second[state], e.Curvature[row][state][other] = 0, 0
	}
}

func noiseWithGaps(random *rand.Rand, names []string, periods int, missing float64) *frames.Frame {
	rows := randomMatrix(random, periods, len(names), 1)
	for _, row := range rows {
		for r := range row {
			if random.Float64() < missing {
				row[r] = math.NaN()
			}
		}
	}
	return quarterly(names, rows)
}

func TestFastKimAgreesWithThePlainFilter(t *testing.T) {
	onEverySet(t, func(t *testing.T) {
		random := seeded(1)
		for trial := range 150 {
			regimes := []int{1, 1, 2, 3, 4, 5, 8, 9, 13, 20}[random.IntN(10)]
			states := []int{1, 2, 3, 5, 9, 14, 27}[random.IntN(7)]
			if trial < 3 {
				regimes, states = []int{1, 2, 9}[trial], 100
			}
			m := sparseModel(random, states, 1+random.IntN(14), regimes)
			data := noiseWithGaps(random, m.Observables, 6, []float64{0, 0.3, 0.8}[random.IntN(3)])
			presample := Presample(random.IntN(3))
			got := fastLogLik(t, must(NewKim(data, m.Observables, presample)), m)
			what := fmt.Sprintf("trial %d (%d regimes, %d states)", trial, regimes, states)
			near(t, what, got, must(Filter(m, data, presample)).LogLik, 1e-9)
		}
	})
}

func TestFastKimOnTheYieldCurveModel(t *testing.T) {
	m, data := yieldCurveModel(t, 2017), must(frames.Read("testdata/observables_package.csv"))
	onEverySet(t, func(t *testing.T) {
		k := must(NewKim(data, m.Observables))
		near(t, "log-likelihood", fastLogLik(t, k, m), 4602.230782, 1e-6)
		if allocations := testing.AllocsPerRun(3, func() { must(k.LogLik(m)) }); allocations > 0 {
			t.Errorf("a likelihood allocates %v times", allocations)
		}
	})
}

func TestFastKimDoesNotDependOnEarlierModels(t *testing.T) {
	onEverySet(t, func(t *testing.T) {
		random := seeded(2)
		data := noiseWithGaps(random, numbered("y", 3), 10, 0.1)
		used := must(NewKim(data, numbered("y", 3)))
		for trial := range 400 {
			m := sparseModel(random, 3, 3, []int{1, 8}[trial/200])
			if trial%7 == 0 {
				broken := *m
				broken.InitialCovariance = randomMatrix(random, 3, 3, math.NaN())
				if _, err := used.LogLik(&broken); err == nil {
					t.Fatal("a covariance of NaN gave a likelihood")
				}
			}
			near(t, "a used filter", fastLogLik(t, used, m), fastLogLik(t, must(NewKim(data, m.Observables)), m), 0)
		}
	})
}

func TestFastKimKeepsAnUnlikelyRegime(t *testing.T) {
	// Regimes never change. The first periods put the second at odds of e^-5000, and the last bring it back.
	m := switchingModel(seeded(3), 1, 1, 2)
	m.RegimeTransition = [][]float64{{1, 0}, {0, 1}}
	m.Measurement = Equation{Intercept: [][]float64{{0}, {100}}, Slope: [][]float64{{0.01}}}
	m.ErrorCovariance = [][]float64{{1}}
	data := quarterly(m.Observables, [][]float64{{0}, {100}, {100}})
	onEverySet(t, func(t *testing.T) {
		near(t, "log-likelihood", fastLogLik(t, must(NewKim(data, m.Observables)), m), must(Filter(m, data)).LogLik, 1e-9)
	})
}

func TestTheSteadyStateGainKeepsTheLikelihood(t *testing.T) {
	localLevel := func(shockVariance float64) *Model {
		m := switchingModel(seeded(4), 1, 1, 1)
		m.Transition, m.Measurement = Equation{Slope: [][]float64{{1}}}, Equation{Slope: [][]float64{{1}}}
		m.ShockCovariance[0][0][0], m.ErrorCovariance[0][0] = shockVariance, 1
		return m
	}
	// The uncertainty of the last state takes 30 periods to reach the observable.
	delayed := switchingModel(seeded(5), 31, 1, 1)
	delayed.Transition.Slope, delayed.Measurement.Slope = linalg.NewRows(31, 31), linalg.NewRows(1, 31)
	delayed.ShockCovariance[0], delayed.InitialCovariance = linalg.NewRows(31, 31), linalg.NewRows(31, 31)
	for state := range 30 {
		delayed.Transition.Slope[state][state+1] = 1
	}
	delayed.Measurement.Slope[0][0], delayed.ShockCovariance[0][30][30] = 1, 1
	models := map[string]*Model{
		"quick": localLevel(1), "slow": localLevel(1e-3), "slower": localLevel(1e-6), "never": localLevel(0),
		"delayed": delayed, "dense": switchingModel(seeded(6), 4, 3, 1),
	}
	onEverySet(t, func(t *testing.T) {
		for name, m := range models {
			data := noiseWithGaps(seeded(7), m.Observables, 1000, 0.002)
			near(t, name, fastLogLik(t, must(NewKim(data, m.Observables)), m), must(Filter(m, data)).LogLik, 1e-9)
		}
	})
}

func TestFastKimLeavesASingularForecastToThePlainFilter(t *testing.T) {
	onEverySet(t, func(t *testing.T) {
		for seed := range uint64(20) {
			m := switchingModel(seeded(seed), 2, 3, 1+int(seed%2)*7)
			m.ErrorCovariance = nil
			logLik, err := must(NewKim(noiseWithGaps(seeded(seed), m.Observables, 20, 0), m.Observables)).LogLik(m)
			if _, ok := errors.AsType[*PeriodError](err); !ok || !math.IsInf(logLik, -1) {
				t.Errorf("three observables of two states give %v, %v", logLik, err)
			}
		}
	})
}

func BenchmarkKim(b *testing.B) {
	m, data := yieldCurveModel(b, 2017), must(frames.Read("testdata/observables_package.csv"))
	for _, set := range simd.Available() {
		b.Run(set.String(), func(b *testing.B) {
			b.Setenv(simd.Variable, set.String())
			k := must(NewKim(data, m.Observables))
			for b.Loop() {
				must(k.LogLik(m))
			}
		})
	}
}
