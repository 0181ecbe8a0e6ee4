package statespace

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func TestKalmanMatchesStatsmodels(t *testing.T) {
	for _, name := range []string{"constant", "varying"} {
		want, data := readStatsmodels(t, name)
		got := must(Smooth(&want.Model, data))
		near(t, "period log-likelihoods", got.PeriodLogLik, want.PeriodLogLik, 1e-10)
		near(t, "filtered states", got.Filtered.States, want.Filtered, 1e-10)
		near(t, "forecasts", got.Filtered.Forecasts, want.Forecasts, 1e-10)
		near(t, "smoothed states", got.States, want.Smoothed, 1e-10)
		last := data.Len() - 1
		near(t, "shocks", got.Shocks.from(1), Moments{Mean: want.NextShocks.Mean[:last], Covariance: want.NextShocks.Covariance[:last]}, 1e-10)
		near(t, "Kalman.LogLik", must(must(NewKalman(data, want.Model.Observables)).LogLik(&want.Model)), got.LogLik, 1e-10)
	}
}

// singularModel varies over time, and has fewer shocks than states and fewer
// errors than observables.
func singularModel(seed uint64, periods int) (*Linear, [][]float64) {
	random := seeded(seed)
	l := &Linear{
		States: numbered("x", 4), Observables: numbered("y", 3),
		InitialMean: randomMatrix(random, 1, 4, 1)[0], InitialCovariance: randomCovariance(random, 4, 3, 1),
	}
	for range periods {
		l.Systems = append(l.Systems, System{
			StateIntercept: randomMatrix(random, 1, 4, 1)[0], Transition: randomMatrix(random, 4, 4, 0.4),
			ShockCovariance: randomCovariance(random, 4, 2, 1),
			Intercept:       randomMatrix(random, 1, 3, 1)[0], Loading: randomMatrix(random, 3, 4, 1),
			ErrorCovariance: randomCovariance(random, 3, 2, 1),
		})
	}
	y := randomMatrix(random, periods, 3, 2)
	y[0][1], y[2][0], y[2][2] = math.NaN(), math.NaN(), math.NaN()
	return l, y
}

func TestDisturbanceSmootherMatchesOneJointNormal(t *testing.T) {
	for seed := range uint64(5) {
		l, y := singularModel(seed, 6)
		got, want := must(Smooth(l, quarterly(l.Observables, y))), stack(l.Systems, l.InitialMean, l.InitialCovariance, y)
		near(t, "log-likelihood", got.LogLik, want.logLik, 1e-9)
		near(t, "states", got.States, want.moments(want.stateLevel, want.states), 1e-9)
		near(t, "shocks", got.Shocks, want.moments(nil, want.shock), 1e-9)
		near(t, "errors", got.Errors, want.moments(nil, want.errors), 1e-9)
		roots := must(must(l.newRootFilter(must(newSample(quarterly(l.Observables, y), l.Observables, nil)), true)).smooth())
		near(t, "log-likelihood by square roots", roots.LogLik, want.logLik, 1e-9)
		near(t, "states by square roots", roots.States, got.States, 1e-9)
		near(t, "shocks by square roots", roots.Shocks, got.Shocks, 1e-9)
		near(t, "errors by square roots", roots.Errors, got.Errors, 1e-9)
	}
}

// sampleMoments returns each period's mean and covariance over the draws.
func sampleMoments(draws [][][]float64) Moments {
	periods, size := len(draws[0]), len(draws[0][0])
	m := Moments{Mean: linalg.NewRows(periods, size), Covariance: linalg.NewStack(periods, size, size)}
	for t := range periods {
		points := make([][]float64, len(draws))
		for i, draw := range draws {
			points[i] = draw[t]
		}
		mixture(m.Mean[t], m.Covariance[t], Average(len(draws)), points, nil)
	}
	return m
}

// withinSamplingError compares moments of normal draws with the truth, allowing
// each 4.5 standard errors.
func withinSamplingError(t *testing.T, what string, got, want Moments, draws int) {
	t.Helper()
	for period, v := range want.Covariance {
		for a := range v {
			near(t, what+" mean", got.Mean[period][a], want.Mean[period][a], 4.5*math.Sqrt(v[a][a]/float64(draws))+1e-9)
			for b := range v {
				spread := math.Sqrt((v[a][a]*v[b][b] + v[a][b]*v[a][b]) / float64(draws))
				near(t, what+" covariance", got.Covariance[period][a][b], v[a][b], 4.5*spread+1e-9)
			}
		}
	}
}

func TestDrawsHaveTheSmoothedDistribution(t *testing.T) {
	const count = 20000
	l, y := singularModel(1, 5)
	data := quarterly(l.Observables, y)
	k, random := must(NewKalman(data, l.Observables)), seeded(1)
	var states, shocks [][][]float64
	for range count {
		draw := must(k.Draw(l, random))
		states, shocks = append(states, linalg.CloneRows(draw.States)), append(shocks, linalg.CloneRows(draw.Shocks))
	}
	want := must(Smooth(l, data))
	withinSamplingError(t, "states", sampleMoments(states), want.States, count)
	withinSamplingError(t, "shocks", sampleMoments(shocks), want.Shocks, count)
	if allocations := testing.AllocsPerRun(5, func() { must(k.Draw(l, random)) }); allocations > 0 {
		t.Errorf("a draw allocates %v times", allocations)
	}
}

// monthlyGrowth is an AR(1) seen monthly with error and quarterly without.
func monthlyGrowth() *Linear {
	return must((&Linear{
		States: []string{"growth"}, Observables: []string{"indicator", "gdp"},
		Systems: []System{{
			StateIntercept: []float64{0.1}, Transition: [][]float64{{0.6}}, ShockCovariance: [][]float64{{1}},
			Intercept: []float64{0, 0.5}, Loading: [][]float64{{2}, {1}}, ErrorCovariance: [][]float64{{4, 0}, {0, 0}},
		}},
	}).Aggregate("gdp", GrowthOfAverage(3)))
}

func TestDrawnMonthsAddUpToTheQuarters(t *testing.T) {
	l := monthlyGrowth()
	data := must(Simulate(l, frames.Month(2000, 1), 24, 1)).Observables
	gdp := must(data.Column("gdp"))
	for month := range gdp {
		if month%3 != 2 {
			gdp[month] = math.NaN()
		}
	}
	data = must(data.With(frames.Column{Name: "gdp", Values: gdp}))
	draws := must(DrawStates(l, data, 2, 1))
	for _, draw := range draws {
		g := must(draw.Column("growth"))
		for month := 5; month < len(g); month += 3 {
			sum := 1.5 + (g[month]+2*g[month-1]+3*g[month-2]+2*g[month-3]+g[month-4])/3
			near(t, "quarterly growth", sum, gdp[month], 1e-10)
		}
	}
	if slices.Equal(must(draws[0].Column("growth")), must(draws[1].Column("growth"))) {
		t.Error("two draws are the same")
	}
	_, err := l.Aggregate("gpd", Sum(3))
	testenv.WantError(t, err, "gdp")
}

func TestPeriodicModelFollowsTheCalendar(t *testing.T) {
	cycle, _ := singularModel(2, 3)
	cycle.CycleStart, cycle.InitialMean, cycle.InitialCovariance = frames.Month(2030, 1), nil, nil
	y := randomMatrix(seeded(2), 7, 3, 1)
	got := must(Filter(cycle, must(frameOf(frames.Month(2000, 2), cycle.Observables, y))))

	// The same model written out, from a fixed start 100 quarters earlier.
	written := &Linear{
		States: cycle.States, Observables: cycle.Observables, Systems: slices.Repeat(cycle.Systems, 103)[:301+len(y)],
		InitialMean: make([]float64, 4), InitialCovariance: linalg.NewRows(4, 4),
	}
	unseen := slices.Repeat([][]float64{{math.NaN(), math.NaN(), math.NaN()}}, 301)
	want := must(Filter(written, quarterly(cycle.Observables, append(unseen, y...))))
	near(t, "log-likelihood", got.LogLik, want.LogLik, 1e-9)

	_, err := Filter(cycle, quarterly(cycle.Observables, y))
	testenv.WantError(t, err, "another frequency")
	_, err = Filter(written, quarterly(cycle.Observables, y))
	testenv.WantError(t, err, "308 Systems for 7 periods")
}

func autoregression(rho float64) *Linear {
	return &Linear{States: []string{"x"}, Observables: []string{"y"}, Systems: []System{{
		StateIntercept: []float64{1}, Transition: [][]float64{{rho}}, ShockCovariance: [][]float64{{4}}, Loading: [][]float64{{1}},
	}}}
}

func TestForecastOfAnAutoregression(t *testing.T) {
	got := must(Forecast(autoregression(0.5), quarterly([]string{"y"}, [][]float64{{0}, {6}}), 2))
	near(t, "forecasts", got.Observables, Moments{Mean: [][]float64{{4}, {3}}, Covariance: [][][]float64{{{4}}, {{5}}}}, 1e-12)
	bands := must(got.Observables.Bands(0.5, 0.95))
	near(t, "upper band", must(bands.Upper.Value("2000Q3", "y")), 4+2*1.959964, 1e-5)
}

func TestUnitRootHasNoStationaryStart(t *testing.T) {
	for _, rho := range []float64{1, -1, 1.5, math.NaN()} {
		data := quarterly([]string{"y"}, [][]float64{{0}})
		if _, err := must(NewKalman(data, []string{"y"})).LogLik(autoregression(rho)); !errors.As(err, &NonstationaryError{}) {
			t.Errorf("root %v: got %v", rho, err)
		}
	}
}

func TestStationaryStartMatchesALongSimulation(t *testing.T) {
	m := switchingModel(seeded(6), 2, 1, 2)
	m.Transition.Slope, m.Transition.Intercept = [][]float64{{0.7, 0.2}, {-0.1, 0.5}}, [][]float64{{1, -1}, {-1, 0.5}}
	m.RegimeTransition = [][]float64{{0.9, 0.1}, {0.3, 0.7}}
	m.InitialProbability, m.InitialMean, m.InitialCovariance = nil, nil, nil
	const periods = 400000
	history := must(m.simulate(make([]frames.Period, periods), nil, seeded(6)))
	mean, covariance := make([]float64, 2), linalg.NewRows(2, 2)
	mixture(mean, covariance, Average(periods), history.states, nil)
	start := must(m.started())
	near(t, "probabilities", start.InitialProbability, []float64{0.75, 0.25}, 1e-12)
	near(t, "mean", start.InitialMean, mean, 0.03)
	near(t, "covariance", start.InitialCovariance, covariance, 0.02*linalg.MaxAbsRows(covariance))
}

func TestFuturePathsHaveTheForecastDistribution(t *testing.T) {
	const count = 2000
	varying, y := singularModel(3, 6)
	switching := switchingModel(seeded(3), 2, 3, 2)
	switching.RegimeTransition = [][]float64{{0, 1}, {1, 0}}
	switching.InitialProbability = []float64{1, 0}
	data := quarterly(varying.Observables, y[:4])
	for _, form := range []Form{varying, switching} {
		var paths [][][]float64
		for seed := range uint64(count) {
			future := must(DrawFuture(form, data, 2, seed)).Observables
			paths = append(paths, must(newSample(future, varying.Observables, nil)).values)
		}
		withinSamplingError(t, "observables", sampleMoments(paths), must(Forecast(form, data, 2)).Observables, count)
	}
	// An exact observation leaves a variance that rounding may make negative.
	for _, rho := range []float64{0.1, 0.3, 0.7, 0.9} {
		must(DrawFuture(autoregression(rho), quarterly([]string{"y"}, [][]float64{{1}}), 1, 1))
	}
}
