package statespace

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

var bothVariants = []InversionOptions{{}, {Fast: true}}

// invertibleModel is linear, with four states, two shocks, and an error on the
// second of three observables.
func invertibleModel(seed uint64, regimes int) *Model {
	random := seeded(seed)
	m := switchingModel(random, 4, 3, regimes)
	m.ErrorCovariance = [][]float64{{0, 0, 0}, {0, 0.3, 0}, {0, 0, 0}}
	for s := range m.ShockCovariance {
		m.ShockCovariance[s] = randomCovariance(random, 4, 2, 1)
	}
	return m
}

func TestInversionOfALinearModelIsTheKalmanFilter(t *testing.T) {
	for seed := range uint64(5) {
		m, y := invertibleModel(seed, 1), randomMatrix(seeded(seed), 12, 3, 1)
		y[3][1] = math.NaN()
		data := quarterly(m.Observables, y)
		want := must(Filter(m, data))
		for _, options := range bothVariants {
			got := must(Invert(t.Context(), m, data, options))
			near(t, "period log-likelihoods", got.PeriodLogLik, want.PeriodLogLik, 1e-6)
			near(t, "states", got.States, want.States, 1e-6)
			near(t, "states of the regime", got.ByRegime[0], want.States, 1e-6)
			near(t, "forecasts", got.Forecasts, want.Forecasts, 1e-6)
		}
	}
}

func TestInversionOfASwitchingAutoregressionIsTheHamiltonFilter(t *testing.T) {
	const rho, start = 0.7, 0.4
	drift, deviation := []float64{-0.5, 1}, []float64{0.5, 2}
	m := &Model{
		States: []string{"x"}, Observables: []string{"y"},
		Transition:       Equation{Intercept: [][]float64{{drift[0]}, {drift[1]}}, Slope: [][]float64{{rho}}},
		Measurement:      Equation{Slope: [][]float64{{1}}},
		ShockCovariance:  [][][]float64{{{0.25}}, {{4}}},
		RegimeTransition: [][]float64{{0.9, 0.1}, {0.2, 0.8}},
		InitialMean:      []float64{start}, InitialCovariance: [][]float64{{0}},
	}
	data := must(Simulate(m, frames.Quarter(2000, 1), 60, 1)).Observables
	logDensity, previous := linalg.NewRows(data.Len(), 2), start
	for period, y := range must(data.Column("y")) {
		for s := range 2 {
			logDensity[period][s] = distuv.Normal{Mu: drift[s] + rho*previous, Sigma: deviation[s]}.LogProb(y)
		}
		previous = y
	}
	want := must(must(markov.NewChain(m.RegimeTransition)).Filter(logDensity, nil))
	for _, options := range bothVariants {
		near(t, "log-likelihood", must(Invert(t.Context(), m, data, options)).LogLik, want.LogLik, 1e-10)
	}
}

func TestInversionOfASwitchingModelIsTheSumOverAllPaths(t *testing.T) {
	for seed := range uint64(3) {
		m := invertibleModel(seed, 2)
		history := must(m.simulate(make([]frames.Period, 6), nil, seeded(seed)))
		data, want := quarterly(m.Observables, history.observables), enumerate(m, history.observables)
		got := must(Invert(t.Context(), m, data, InversionOptions{Tolerance: 1e-14}))
		near(t, "log-likelihood", got.LogLik, want.LogLik, 1e-7)
		near(t, "last probabilities", got.Probability[5], want.Probability[5], 1e-7)
		near(t, "last states", got.States.from(5), want.States.from(5), 1e-6)
		near(t, "log-likelihood at the default tolerance", must(Invert(t.Context(), m, data, InversionOptions{})).LogLik, want.LogLik, 1e-3)
	}
}

// scalarModel is so curved that both roots matter.
func scalarModel(errorDeviation float64) *Model {
	return &Model{
		States: []string{"x"}, Observables: []string{"y"},
		Transition:         Equation{[][]float64{{0.1}, {-0.3}}, [][]float64{{0.6}}, [][][]float64{{{0.1}}}},
		Measurement:        Equation{[][]float64{{0}, {0.2}}, [][]float64{{1}}, [][][]float64{{{1.2}}}},
		ShockCovariance:    [][][]float64{{{0.4}}, {{1.5}}},
		ErrorCovariance:    [][]float64{{errorDeviation * errorDeviation}},
		RegimeTransition:   [][]float64{{0.8, 0.2}, {0.3, 0.7}},
		InitialProbability: []float64{0.5, 0.5}, InitialMean: []float64{0.2}, InitialCovariance: [][]float64{{0}},
	}
}

var scalarData = [][]float64{{0.3}, {-0.3}, {1.4}, {0.1}, {2.5}, {-0.1}}

// integrate filters a model with one state by the trapezoid rule, on the part of
// a fine grid that is compatible with each observation. It solves no equation.
func integrate(m *Model, y [][]float64, spacing float64) (periodLogLik, means []float64) {
	type node struct {
		x, mass float64
		regime  int
	}
	noise := distuv.Normal{Sigma: math.Sqrt(m.ErrorCovariance[0][0])}
	nodes := []node{{m.InitialMean[0], m.InitialProbability[0], 0}, {m.InitialMean[0], m.InitialProbability[1], 1}}
	// An uncertain start is exact here if the transition is linear.
	extraVariance := m.Transition.Slope[0][0] * m.Transition.Slope[0][0] * m.InitialCovariance[0][0]
	quadratic := func(e Equation, regime int, x float64) float64 {
		return e.Intercept[regime][0] + e.Slope[0][0]*x + e.Curvature[0][0][0]*x*x/2
	}
	for _, observed := range y {
		var next []node
		total, mean := 0.0, 0.0
		for to := range 2 {
			for step := range int(16 / spacing) {
				n := node{x: float64(step)*spacing - 8, regime: to}
				miss := observed[0] - quadratic(m.Measurement, to, n.x)
				if math.Abs(miss) > 8*noise.Sigma {
					continue
				}
				for _, old := range nodes {
					shock := distuv.Normal{Sigma: math.Sqrt(m.ShockCovariance[old.regime][0][0] + extraVariance)}
					n.mass += old.mass * m.RegimeTransition[old.regime][to] * shock.Prob(n.x-quadratic(m.Transition, old.regime, old.x))
				}
				n.mass *= noise.Prob(miss) * spacing
				next, total, mean = append(next, n), total+n.mass, mean+n.mass*n.x
			}
		}
		for i := range next {
			next[i].mass /= total
		}
		nodes, extraVariance = next, 0
		periodLogLik, means = append(periodLogLik, math.Log(total)), append(means, mean/total)
	}
	return periodLogLik, means
}

func TestInversionOfAScalarQuadraticIsItsIntegral(t *testing.T) {
	for _, uncertainStart := range []bool{false, true} {
		exact, blurred := scalarModel(0), scalarModel(5e-5)
		if uncertainStart {
			for _, m := range []*Model{exact, blurred} {
				m.InitialCovariance[0][0], m.Transition.Curvature[0][0][0] = 2, 0
			}
		}
		data := quarterly(exact.Observables, scalarData)
		logLiks, means := integrate(blurred, scalarData, 1e-5)
		got := must(Invert(t.Context(), exact, data, InversionOptions{}))
		near(t, "period log-likelihoods", got.PeriodLogLik, logLiks, 1e-6)
		near(t, "states", flatten(got.States.Mean), means, 1e-6)
		if slices.Max(got.OtherRoots) < 0.1 || got.Rootless[1] < 0.1 || got.RealRoots[0] != 2 {
			t.Errorf("other roots %v, rootless %v, real roots %v", got.OtherRoots, got.Rootless, got.RealRoots)
		}
		// In the first period the fast variant loses just the other roots.
		fast := must(Invert(t.Context(), exact, data, InversionOptions{Fast: true}))
		near(t, "loss of the fast variant", fast.PeriodLogLik[0]-got.PeriodLogLik[0], math.Log1p(-got.OtherRoots[0]), 1e-6)
	}
}

// With y0 = a + a²/2 and y1 = b + ab, two of the four paths end at infinity.
func TestInversionWhenPathsDiverge(t *testing.T) {
	m := &Model{
		States: []string{"a", "b"}, Observables: []string{"y0", "y1"},
		Transition:      Equation{Slope: [][]float64{{0, 0}, {0, 0}}},
		Measurement:     Equation{Slope: [][]float64{{1, 0}, {0, 1}}, Curvature: [][][]float64{{{1, 0}, {0, 0}}, {{0, 1}, {1, 0}}}},
		ShockCovariance: [][][]float64{Independent(1, 1)},
	}
	y := [][]float64{{0.3, 0.5}, {-0.4, -1}, {0, 0}, {2, 0.1}}
	var want []float64
	for _, observed := range y {
		slope, density := math.Sqrt(1+2*observed[0]), 0.0
		for _, a := range []float64{slope - 1, -slope - 1} {
			density += distuv.UnitNormal.Prob(a) * distuv.UnitNormal.Prob(observed[1]/(1+a)) / (slope * slope)
		}
		want = append(want, math.Log(density))
	}
	got := must(Invert(t.Context(), m, quarterly(m.Observables, y), InversionOptions{}))
	near(t, "period log-likelihoods", got.PeriodLogLik, want, 1e-9)
}

func TestNoRealRootNamesThePeriod(t *testing.T) {
	m := scalarModel(0)
	data := quarterly(m.Observables, [][]float64{{0.3}, {0.1}, {-0.5}})
	for _, options := range bothVariants {
		logLik, err := must(NewInversion(data, m.Observables, options)).LogLik(m)
		var failure *PeriodError
		if !errors.As(err, &failure) || failure.Reason() != "no real root" || !math.IsInf(logLik, -1) {
			t.Errorf("got %v and %v", logLik, err)
		}
		testenv.WantError(t, err, "in 2000Q3")
	}
}

func TestModelsThatDoNotQualifyAreToldWhy(t *testing.T) {
	m, y := invertibleModel(1, 2), randomMatrix(seeded(1), 3, 3, 1)
	try := func() error {
		_, err := Invert(t.Context(), m, quarterly(m.Observables, y), InversionOptions{})
		return err
	}
	m.Measurement.Slope[2] = m.Measurement.Slope[0]
	testenv.WantError(t, try(), "do not move the observables without measurement error independently")
	y[1][2] = math.NaN()
	testenv.WantError(t, try(), "y2 has no measurement error, so it may not be missing, but it is in 2000Q2")
	m.ErrorCovariance[2][2] = 1
	testenv.WantError(t, try(), "the shocks number 2 in regime 1 and those observables 1 (y0)")
}

func shortYieldCurveSample(t testing.TB) (*Model, *frames.Frame) {
	m := yieldCurveModel(t, 2010)
	return m, must(Simulate(m, frames.Quarter(1966, 1), 25, 1)).Observables
}

func TestInversionOfTheYieldCurveModel(t *testing.T) {
	m, data := shortYieldCurveSample(t)
	got := must(Invert(t.Context(), m, data, InversionOptions{}))
	finer := must(Invert(t.Context(), m, data, InversionOptions{Tolerance: 1e-7}))
	near(t, "log-likelihood with less merging", got.LogLik, finer.LogLik, 1e-5)
	if floats.Sum(got.Dropped) > 1e-9 || slices.Max(got.RealRoots) < 2 {
		t.Errorf("dropped %v with %v real roots", got.Dropped, got.RealRoots)
	}
	near(t, "fast variant", must(Invert(t.Context(), m, data, InversionOptions{Fast: true})).LogLik, got.LogLik, 1e-3)

	v := must(NewInversion(data, m.Observables, InversionOptions{}))
	other := yieldCurveModel(t, 2010)
	other.Measurement.Slope[0][3] *= 2
	must(v.LogLik(other))
	if again := must(v.LogLik(m)); again != got.LogLik {
		t.Errorf("after another model the log-likelihood is %v, not %v", again, got.LogLik)
	}
}

func BenchmarkInversion(b *testing.B) {
	m := yieldCurveModel(b, 2010)
	data := must(Simulate(m, frames.Quarter(1966, 1), 173, 1)).Observables
	for name, fast := range map[string]bool{"all roots": false, "fast": true} {
		b.Run(name, func(b *testing.B) {
			v := must(NewInversion(data, m.Observables, InversionOptions{Fast: fast}))
			for b.Loop() {
				must(v.LogLik(m))
			}
		})
	}
}
