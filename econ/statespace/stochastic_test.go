package statespace

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// longRunModel is the model of Gomez-Cram and Yaron, whose yields have errors of
// a tenth of their standard deviation in the data.
func longRunModel(t testing.TB, data *frames.Frame) *StochasticVolatility {
	var m StochasticVolatility
	testenv.ReadJSON(t, "testdata/long_run.json", &m)
	m.Base.CycleStart = frames.Month(2000, 1)
	errors := linalg.NewRows(7, 7)
	for r := 2; r < 7; r++ {
		errors[r][r] = stat.Variance(must(data.Column(m.Base.Observables[r])), nil) / 100
	}
	for i := range m.Base.Systems {
		m.Base.Systems[i].ErrorCovariance = errors
	}
	return &m
}

func longRunData(t testing.TB) *frames.Frame {
	return must(frames.Read(testenv.Shared(t, "reference", "gomezcram-yaron", "observables.csv")))
}

// volatileModel returns a random periodic model whose two factors have every kind of effect.
func volatileModel(random *rand.Rand, states, observables int) *StochasticVolatility {
	vector := func(size int, scale float64) []float64 { return randomMatrix(random, 1, size, scale)[0] }
	m := &StochasticVolatility{
		Base: Linear{States: numbered("x", states), Observables: numbered("y", observables), CycleStart: frames.Quarter(1999, 4)},
		Factors: []VolatilityFactor{
			{Name: "priced", Law: Volatility{Mean: -0.3, Persistence: 0.7, Deviation: 0.4}},
			{Name: "walk", Law: Volatility{Mean: 0.2, Persistence: 1, Deviation: 0.3, InitialVariance: 0.2}},
		},
	}
	for range 2 {
		errors := randomCovariance(random, observables, observables+1, 0.3)
		if random.IntN(2) == 0 {
			errors = linalg.NewRows(observables, observables)
			for r, row := range errors {
				row[r] = 0.2 + random.Float64()
			}
		}
		m.Base.Systems = append(m.Base.Systems, System{
			StateIntercept: vector(states, 0.3), Transition: randomMatrix(random, states, states, 0.3/math.Sqrt(float64(states))),
			ShockCovariance: randomCovariance(random, states, 1, 0.3),
			Intercept:       vector(observables, 0.3), Loading: randomMatrix(random, observables, states, 1), ErrorCovariance: errors,
		})
		m.Factors[0].Effects = append(m.Factors[0].Effects, Effect{
			ShockCovariance: randomCovariance(random, states, 1, 0.5), Intercept: vector(observables, 1),
		})
	}
	for _, row := range m.Base.Systems[1].Transition { // one season does not read the first state
		row[0] = 0
	}
	oneError := linalg.NewRows(observables, observables)
	oneError[0][0] = 0.5
	m.Factors[1].Effects = []Effect{{StateIntercept: vector(states, 0.3), ErrorCovariance: oneError}}
	return m
}

func logLiks(f *VolatilityFilter, m *StochasticVolatility, runs int) []float64 {
	values := make([]float64, runs)
	for i := range values {
		values[i] = must(f.LogLik(m, uint64(i)))
	}
	return values
}

func volatilityFilter(m *StochasticVolatility, data *frames.Frame, particles int, lookAhead *LookAhead) *VolatilityFilter {
	return must(NewVolatilityFilter(data, m.Base.Observables, VolatilityOptions{particles, lookAhead}))
}

func kalmanGiven(m *StochasticVolatility, data *frames.Frame, logVariance func(t, factor int) float64) float64 {
	path := linalg.NewRows(data.Len()+1, len(m.Factors))
	for t, row := range path {
		for k := range row {
			row[k] = m.Factors[k].Law.Mean + logVariance(t, k)
		}
	}
	linear := must(m.Given(must(frameOf(data.Start().Add(-1), m.factorNames(), path))))
	return must(Filter(linear, data)).LogLik
}

func TestGivenAgreesWithTheLongRunReference(t *testing.T) {
	data := longRunData(t)
	m := longRunModel(t, data)
	near(t, "at the means", kalmanGiven(m, data, func(int, int) float64 { return 0 }), 26031.488574, 1e-6)
	sine := func(t, k int) float64 { return math.Sin(float64(t*(k+1)) / 50) }
	near(t, "on a sine path", kalmanGiven(m, data, sine), 25082.863946, 1e-6)
}

func TestConstantVolatilitiesGiveTheKalmanLikelihood(t *testing.T) {
	onEverySet(t, func(t *testing.T) {
		random := seeded(1)
		for trial := range 40 {
			m := volatileModel(random, 1+random.IntN(5), 1+random.IntN(6))
			data := noiseWithGaps(random, m.Base.Observables, 12, 0.3*float64(trial%2))
			if trial == 0 {
				data = must(frames.Read("testdata/long_run_package.csv"))
				m = longRunModel(t, data)
			}
			want := kalmanGiven(m, data, func(int, int) float64 { return 0 })
			f := volatilityFilter(m, data, 128, nil)
			for deviation, tolerance := range map[float64]float64{0: 1e-8, 1e-11: 1e-6} {
				for k := range m.Factors {
					m.Factors[k].Law = Volatility{Mean: m.Factors[k].Law.Mean, Persistence: 0.5, Deviation: deviation}
				}
				near(t, fmt.Sprintf("trial %d with deviation %g", trial, deviation), must(f.LogLik(m, 1)), want, tolerance)
			}
		}
	})
}

// pathIntegral is the posterior by importance sampling of whole paths, each
// weighed by the plain Kalman filter.
type pathIntegral struct {
	logLik               float64
	logVariances, states [][]float64 // smoothed means
	shocks               [][]float64 // the mean of the standard normals that drive the log variances
}

// integrateOverPaths draws those normals around a centre, and again with the opposite sign.
func integrateOverPaths(m *StochasticVolatility, data *frames.Frame, draws int, centre [][]float64) pathIntegral {
	random, lined := seeded(9), must(m.lineUp(data.Start(), data.Len()))
	s, periods, factors := must(newSample(data, m.Base.Observables, nil)), data.Len(), len(m.Factors)
	weights, states := make([]float64, draws), make([][][]float64, draws)
	paths, shocks := linalg.NewStack(draws, periods+1, factors), linalg.NewStack(draws, periods+1, factors)
	var noise [][]float64
	for i, path := range paths {
		if i%2 == 0 {
			noise = randomMatrix(random, periods+1, factors, 1)
		}
		linalg.CopyRows(shocks[i], centre)
		linalg.AddScaledRows(shocks[i], float64(1-i%2*2), noise)
		for t, z := range shocks[i] {
			weights[i] += (linalg.Dot(noise[t], noise[t]) - linalg.Dot(z, z)) / 2
			for k, f := range m.Factors {
				path[t][k] = f.Law.Mean + math.Sqrt(must(f.Law.initialVariance()))*z[k]
				if t > 0 {
					path[t][k] = f.Law.Mean + f.Law.Persistence*(path[t-1][k]-f.Law.Mean) + f.Law.Deviation*z[k]
				}
			}
		}
		smoothed := must(m.given(lined, path).smooth(s))
		weights[i], states[i] = weights[i]+smoothed.LogLik, smoothed.States.Mean
	}
	p := pathIntegral{
		normalise(weights) - math.Log(float64(draws)),
		linalg.NewRows(periods, factors), linalg.NewRows(periods, len(m.Base.States)), linalg.NewRows(periods+1, factors),
	}
	for i, weight := range weights {
		linalg.AddScaledRows(p.logVariances, weight, paths[i][1:])
		linalg.AddScaledRows(p.states, weight, states[i])
		linalg.AddScaledRows(p.shocks, weight, shocks[i])
	}
	return p
}

func smallVolatileCase() (*StochasticVolatility, *frames.Frame) {
	m := volatileModel(seeded(2), 2, 3)
	for _, s := range m.Base.Systems { // with small errors, draws from the prior would seldom fit
		linalg.AddIdentity(s.ErrorCovariance)
	}
	data, _, err := m.Simulate(frames.Quarter(2000, 1), 5, 3)
	column := must(must(data, err).Column("y1"))
	column[2] = math.NaN()
	return m, must(data.With(frames.Column{Name: "y1", Values: column}))
}

func TestVolatilityFilterAgreesWithIntegrationOverPaths(t *testing.T) {
	m, data := smallVolatileCase()
	want := integrateOverPaths(m, data, 16_000, integrateOverPaths(m, data, 2000, nil).shocks)
	tuned := must(TuneLookAhead(t.Context(), m, data, 1))
	other, _ := smallVolatileCase()
	other.Factors[0].Law.Mean--
	other.Factors[1].Law.Mean++
	for name, lookAhead := range map[string]*LookAhead{
		"no look-ahead": nil, "its own look-ahead": tuned, "another model's": must(TuneLookAhead(t.Context(), other, data, 1)),
	} {
		ratios := logLiks(volatilityFilter(m, data, 128, lookAhead), m, 1500)
		for i, logLik := range ratios {
			ratios[i] = math.Exp(logLik - want.logLik)
		}
		near(t, "the mean likelihood with "+name, stat.Mean(ratios, nil), 1, 0.025)
	}

	f := volatilityFilter(m, data, 64, tuned)
	smoothed := must(f.Smooth(t.Context(), m, 4000, 1))
	near(t, "smoothed log variances", smoothed.LogVariances.Mean, want.logVariances, 0.05)
	near(t, "smoothed states", smoothed.States.Mean, want.states, 0.05)
	filtered := must(volatilityFilter(m, data, 20_000, tuned).Filter(m, 1))
	near(t, "the last filtered log variances", filtered.LogVariances.Mean[4], want.logVariances[4], 0.03)
	near(t, "the last filtered states", filtered.States.Mean[4], want.states[4], 0.03)
	near(t, "their covariance", filtered.States.Covariance[4], smoothed.States.Covariance[4], 0.03)
}

func TestASeedFixesTheVolatilityFilter(t *testing.T) {
	data := must(must(frames.Read("testdata/long_run_package.csv")).Window("1978-01", "1982-12"))
	m := longRunModel(t, data)
	lookAhead, stored := must(TuneLookAhead(t.Context(), m, data, 1)), new(LookAhead)
	if err := json.Unmarshal(must(json.Marshal(lookAhead)), stored); err != nil {
		t.Fatal(err)
	}
	f := volatilityFilter(m, data, 0, lookAhead)
	want := must(f.LogLik(m, 5))
	if must(f.LogLik(m, 6)) == want {
		t.Error("two seeds give the same estimate")
	}
	simpler := longRunModel(t, data)
	simpler.Factors[2].Law.Deviation = 0
	must(f.LogLik(simpler, 5))
	near(t, "a used filter", must(f.LogLik(m, 5)), want, 0)
	near(t, "a stored look-ahead", must(volatilityFilter(m, data, 0, stored).LogLik(m, 5)), want, 0)
	onEverySet(t, func(t *testing.T) {
		near(t, "this instruction set", must(volatilityFilter(m, data, 0, lookAhead).LogLik(m, 5)), want, 1e-7)
	})

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := must(f.Smooth(t.Context(), m, 5, 1))
	runtime.GOMAXPROCS(4)
	near(t, "the smoother on four threads", must(f.Smooth(t.Context(), m, 5, 1)).States, alone.States, 0)
}

func TestVolatilityFilterAllocatesNothingPerPeriod(t *testing.T) {
	data := must(frames.Read("testdata/long_run_package.csv"))
	m := longRunModel(t, data)
	allocations := func(last string) float64 {
		f := volatilityFilter(m, must(data.Window("1960-01", last)), 64, nil)
		return testing.AllocsPerRun(2, func() { must(f.LogLik(m, 1)) })
	}
	near(t, "allocations", allocations("2014-12"), allocations("1960-12"), 0)
}

func TestLongRunLikelihoodOfTheFirstTwoYears(t *testing.T) {
	data := longRunData(t)
	m := longRunModel(t, data)
	f := volatilityFilter(m, must(data.Window("1962-01", "1963-12")), 10_000, nil)
	near(t, "the mean", stat.Mean(logLiks(f, m, 12), nil), 1063.4, 0.15)
}

func checkLongRunLikelihood(t *testing.T, data *frames.Frame, want float64) {
	m := longRunModel(t, data)
	lookAhead := must(TuneLookAhead(t.Context(), m, data, 1))
	mean, sd := stat.MeanStdDev(logLiks(volatilityFilter(m, data, 0, lookAhead), m, 25), nil)
	if check := lookAhead.Check(); sd > 1 || !check.Used || check.TunedMean < check.PlainMean {
		t.Errorf("the standard deviation is %.2f, after the check %+v", sd, check)
	}
	near(t, "the mean plus half the variance", mean+sd*sd/2, want, 0.45)
}

func TestLongRunLikelihoodOnTheShippedSeries(t *testing.T) {
	testenv.Slow(t)
	checkLongRunLikelihood(t, must(frames.Read("testdata/long_run_package.csv")), 28735.7)
}

func TestLongRunLikelihoodOnZeroCouponYields(t *testing.T) {
	testenv.Slow(t)
	checkLongRunLikelihood(t, longRunData(t), 27644.9)
}

func TestVolatilityFilterRefusals(t *testing.T) {
	_, data := smallVolatileCase()
	for text, spoil := range map[string]func(m *StochasticVolatility){
		"Factors[1].Effects[0].Intercept has length 1, want 3": func(m *StochasticVolatility) { m.Factors[1].Effects[0].Intercept = []float64{1} },
		"0 Effects in Factors[0]":                              func(m *StochasticVolatility) { m.Factors[0].Effects = nil },
		"at least one of Factors":                              func(m *StochasticVolatility) { m.Factors = nil },
		"factor priced: a log variance with Persistence 1.2":   func(m *StochasticVolatility) { m.Factors[0].Law.Persistence = 1.2 },
		"in 2000Q1: no particle":                               func(m *StochasticVolatility) { m.Factors[0].Law.Mean = 2000 },
		"no particle gives the data a density": func(m *StochasticVolatility) {
			m.Base.Systems[0].ErrorCovariance, m.Factors[1].Effects[0].ErrorCovariance = nil, nil
			m.Base.Systems[1].ErrorCovariance = nil
		},
	} {
		m, _ := smallVolatileCase()
		f := volatilityFilter(m, data, 64, nil)
		spoil(m)
		logLik, err := f.LogLik(m, 1)
		if testenv.WantError(t, err, text); !math.IsInf(logLik, -1) {
			t.Errorf("%s: the log-likelihood is %v", text, logLik)
		}
	}

	m, _ := smallVolatileCase()
	lookAhead := must(TuneLookAhead(t.Context(), m, data, 1))
	_, err := NewVolatilityFilter(must(data.Window("2000Q2", "2001Q1")), m.Base.Observables, VolatilityOptions{LookAhead: lookAhead})
	testenv.WantError(t, err, "tune it on these data")
	slices.Reverse(m.Factors)
	_, err = volatilityFilter(m, data, 0, lookAhead).LogLik(m, 1)
	testenv.WantError(t, err, "tune it for this model")
	testenv.WantError(t, json.Unmarshal([]byte(`{"Factors":["a"],"Path":[[1],[]]}`), new(LookAhead)), "damaged")
	m.Factors[0].Effects[0].ErrorCovariance[0][0] = -1
	testenv.WantError(t, m.Validate(), "Factors[0].Effects[0].ErrorCovariance[0][0] is a variance")

	m, _ = smallVolatileCase()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := TuneLookAhead(cancelled, m, data, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled tuning gives %v", err)
	}
}

// As its Deviation shrinks, a random walk becomes an unknown constant.
func TestARandomWalkThatHardlyMoves(t *testing.T) {
	m, random := volatileModel(seeded(1), 2, 2), seeded(2)
	data := quarterly(m.Base.Observables, randomMatrix(random, 20, 2, 1))
	filter, law := volatilityFilter(m, data, 2048, nil), &m.Factors[1].Law
	law.Deviation = 1e-4
	want := must(filter.LogLik(m, 1))
	law.Deviation = leastDeviation
	near(t, "the log-likelihood at the bound", must(filter.LogLik(m, 1)), want, 1)
	for _, law.Deviation = range []float64{1e-9, 1e-15} {
		_, err := filter.LogLik(m, 1)
		testenv.WantError(t, err, "lost in rounding error")
		_, err = new(VolatilitySampler).Draw([]float64{0, 0}, []float64{1, 2}, *law, random)
		testenv.WantError(t, err, "lost in rounding error")
	}
}
