package statespace

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func (m Moments) before(t int) Moments {
	return Moments{Mean: m.Mean[:t], Covariance: m.Covariance[:t]}
}

func series(values ...float64) *frames.Frame {
	return quarterly([]string{"y"}, slices.Collect(slices.Chunk(values, 1)))
}

func TestDiffuseStartMatchesStatsmodels(t *testing.T) {
	var cases []statsmodelsCase
	testenv.ReadJSON(t, "testdata/diffuse.json", &cases)
	for i, want := range cases {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			data := want.data()
			got, err := Smooth(&want.Model, data)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "period log-likelihoods", got.PeriodLogLik, want.PeriodLogLik, 1e-7)
			near(t, "Kalman.LogLik", must(must(NewKalman(data, want.Model.Observables)).LogLik(&want.Model)), got.LogLik, 1e-8)
			near(t, "Kim.LogLik", must(must(NewKim(data, want.Model.Observables)).LogLik(must(want.Model.Model()))), got.LogLik, 1e-8)
			alike(t, "filtered states", got.Filtered.States.from(want.DiffusePeriods), want.Filtered.from(want.DiffusePeriods), 1e-6)
			alike(t, "smoothed states", got.States, want.Smoothed, 1e-6)
			alike(t, "shocks", got.Shocks.from(1), want.NextShocks.before(data.Len()-1), 1e-6)
		})
	}
}

// straightLine is a trend with no shocks, seen with noise: a regression on a constant and time.
func straightLine() *Linear {
	return &Linear{States: []string{"level", "slope"}, Observables: []string{"y"}, Systems: []System{{
		Transition: [][]float64{{1, 1}, {0, 1}}, ShockCovariance: Independent(0, 0),
		Loading: [][]float64{{1, 0}}, ErrorCovariance: Independent(0.01),
	}}}
}

// levelShift is a regression on a constant and a dummy for the last two of six periods.
func levelShift() *Linear {
	l := &Linear{States: []string{"level", "shift"}, Observables: []string{"y"}}
	for _, after := range []float64{0, 0, 0, 0, 1, 1} {
		l.Systems = append(l.Systems, System{
			Transition: Independent(1, 1), ShockCovariance: Independent(0, 0),
			Loading: [][]float64{{1, after}}, ErrorCovariance: Independent(0.01),
		})
	}
	return l
}

// withVariance starts every state with a variance, or diffuse if that is infinite.
func withVariance(l *Linear, variance float64) *Linear {
	wide := *l
	if math.IsInf(variance, 1) {
		wide.Diffuse = l.States
		return &wide
	}
	wide.Diffuse, wide.InitialMean = nil, make([]float64, len(l.States))
	wide.InitialCovariance = Independent(slices.Repeat([]float64{math.Sqrt(variance)}, len(l.States))...)
	return &wide
}

// twinned is a linear model written with two regimes that do not differ.
func twinned(l *Linear) *Model {
	m := must(l.Model())
	m.ShockCovariance, m.RegimeTransition = slices.Repeat(m.ShockCovariance, 2), [][]float64{{0.9, 0.1}, {0.3, 0.7}}
	m.Transition.Intercept, m.Measurement.Intercept = nil, nil
	return m
}

func TestWideStartsGiveLeastSquares(t *testing.T) {
	data := series(8, 8.01, 8.03, 8.03, 8.05, 8.06)
	for _, variance := range []float64{1e4, 1e6, 1e7, 1e10, 1e14, 1e20, 1e30, math.Inf(1)} {
		line := withVariance(straightLine(), variance)
		for name, form := range map[string]Form{"Linear": line, "Model": must(line.Model()), "two regimes": twinned(line)} {
			states := must(Smooth(form, data)).States
			for period, covariance := range states.Covariance {
				what, fromMiddle := fmt.Sprintf("%s at %g, period %d: ", name, variance, period), float64(period)-2.5
				near(t, what+"slope", states.Mean[period][1], 0.21/17.5, 1e-7)
				near(t, what+"its variance", covariance[1][1], 1e-4/17.5, 1e-12)
				near(t, what+"the level's", covariance[0][0], 1e-4*(1.0/6+fromMiddle*fromMiddle/17.5), 1e-11)
			}
		}
		for _, covariance := range must(Smooth(withVariance(levelShift(), variance), data)).States.Covariance {
			near(t, fmt.Sprint("variance of the shift at ", variance), covariance[1][1], 1e-4*(1.0/4+1.0/2), 1e-11)
		}
		// The restricted likelihood of the regression, with X'X of determinant 105.
		const squares = 0.0026 - 0.21*0.21/17.5 // about the fitted line
		want := -3*linalg.LogTwoPi - 4*math.Log(0.01) - math.Log(105)/2 - squares/2e-4
		if !math.IsInf(variance, 1) {
			want -= math.Log(variance) + (7.988*7.988+0.012*0.012)/(2*variance)
		}
		near(t, "Kalman.LogLik", must(must(NewKalman(data, line.Observables)).LogLik(line)), want, 1e-5)
		near(t, "Kim.LogLik", must(must(NewKim(data, line.Observables)).LogLik(twinned(line))), want, 1e-5)
	}
}

// The diffuse start is the limit of a large variance. So these two check each other's digits, on
// models with no structure for rounding errors to cancel in.
func TestLargeVariancesTendToTheDiffuseStart(t *testing.T) {
	for seed := range uint64(cases(20)) {
		random := seeded(seed)
		m := switchingModel(random, 1+random.IntN(4), 1+random.IntN(3), 1+random.IntN(3))
		linalg.AddScaledRows(m.Transition.Slope, 0.8, Independent(Sum(len(m.States))...))
		data := quarterly(m.Observables, withGaps(random, randomMatrix(random, 16, len(m.Observables), 2)))
		diffuse := *m
		diffuse.Diffuse = m.States
		want := must(Smooth(&diffuse, data))
		scale := slices.Max(flatten(want.States.Covariance))
		for _, ratio := range []float64{1e12, 1e16} {
			m.InitialCovariance = Independent(slices.Repeat([]float64{math.Sqrt(ratio * scale)}, len(m.States))...)
			got := must(Smooth(m, data))
			alike(t, fmt.Sprintf("seed %d at %g: states", seed, ratio), got.States, want.States, 1e-5)
			near(t, "probabilities", got.PairProbability, want.PairProbability, 1e-5)
		}
	}
}

func TestSquareRootsAndCovariancesGiveTheSameKimSmoother(t *testing.T) {
	check := func(what string, m *Model, data *frames.Frame) {
		observed := must(newSample(data, m.Observables, nil))
		m = must(m.started())
		want := must(m.smoothCovariances(observed, must(m.filterCovariances(observed))))
		got := must(must(newRootFilter(m, observed, true)).smooth())
		near(t, what+": log-likelihoods", got.PeriodLogLik, want.PeriodLogLik, 1e-7)
		near(t, what+": probabilities", got.PairProbability, want.PairProbability, 1e-7)
		near(t, what+": forecasts", got.Filtered.Forecasts, want.Filtered.Forecasts, 1e-7)
		near(t, what+": states", got.States, want.States, 1e-7)
	}
	for seed := range uint64(cases(30)) {
		random := seeded(seed)
		m := switchingModel(random, 2+random.IntN(3), 1+random.IntN(2), 1+random.IntN(3))
		if seed%2 == 0 { // exact observations, and states without shocks
			m.ErrorCovariance = nil
			for s := range m.ShockCovariance {
				m.ShockCovariance[s] = randomCovariance(random, len(m.States), len(m.Observables), 1)
			}
		}
		check(fmt.Sprint("seed ", seed), m, quarterly(m.Observables, withGaps(random, randomMatrix(random, 12, len(m.Observables), 1))))
	}
	for _, year := range []int{2010, 2017} {
		m := yieldCurveModel(t, year)
		check(fmt.Sprint("model of ", year), m, must(Simulate(m, frames.Quarter(2000, 1), 25, 1)).Observables)
	}
}

func TestDiffuseDisturbancesAndDrawsAreLimitsToo(t *testing.T) {
	const count = 5000
	l, y := singularModel(1, 6)
	y[1] = []float64{math.NaN(), math.NaN(), math.NaN()}
	l.Diffuse = []string{"x3", "x1"}
	data := quarterly(l.Observables, y)
	got, wide := must(Smooth(l, data)), linalg.CloneRows(l.InitialCovariance)
	wide[3][3], wide[1][1] = 1e6, 1e6
	for a := range wide {
		for _, b := range []int{1, 3} {
			if a != b {
				wide[a][b], wide[b][a] = 0, 0
			}
		}
	}
	want := stack(l.Systems, l.InitialMean, wide, y)
	near(t, "states", got.States, want.moments(want.stateLevel, want.states), 1e-3)
	near(t, "shocks", got.Shocks, want.moments(nil, want.shock), 1e-3)
	near(t, "errors", got.Errors, want.moments(nil, want.errors), 1e-3)

	k, random := must(NewKalman(data, l.Observables)), seeded(1)
	draw := must(k.Draw(l, random))
	var states, shocks [][][]float64
	for range count {
		must(k.redraw(random))
		states, shocks = append(states, linalg.CloneRows(draw.States)), append(shocks, linalg.CloneRows(draw.Shocks))
	}
	withinSamplingError(t, "states", sampleMoments(states), got.States, count)
	withinSamplingError(t, "shocks", sampleMoments(shocks), got.Shocks, count)
	first := make([]float64, 4)
	l.Systems[0].move(first, draw.Initial)
	linalg.AddScaled(first, 1, draw.Shocks[0])
	near(t, "the first transition", first, draw.States[0], 1e-9)
}

func TestDiffuseStatesAreUnknownUntilTheDataFixThem(t *testing.T) {
	line, data := withVariance(straightLine(), math.Inf(1)), series(1, math.NaN(), 5, math.NaN())
	filtered := must(Filter(line, data)).States
	near(t, "first level", filtered.Mean[0][0], 1, 1e-12)
	if !math.IsNaN(filtered.Mean[1][1]) || !math.IsInf(filtered.Covariance[1][1][1], 1) {
		t.Errorf("after one observation the slope is %v with variance %v", filtered.Mean[1][1], filtered.Covariance[1][1][1])
	}
	must(filtered.Bands(0.9))
	near(t, "forecast", must(Forecast(line, data, 2)).Observables.Mean, [][]float64{{9}, {11}}, 1e-12)
	for _, form := range []Form{line, twinned(line)} {
		near(t, "future", must(must(DrawFuture(form, data, 2, 1)).Observables.Column("y")), []float64{9, 11}, 0.2)
		near(t, "replicate", must(must(Replicate(form, data, 1)).States.Column("level")), []float64{1, 3, 5, 7}, 1e-12)
		near(t, "simulation", must(must(Simulate(form, data.Start(), 2, 1)).States.Column("level")), []float64{0, 0}, 0)
	}
}

func TestLagsOfADiffuseStateFollowIt(t *testing.T) {
	walk := autoregression(1)
	data := series(300, math.NaN(), math.NaN(), 310, math.NaN(), math.NaN(), 305)
	got := must(Smooth(must(withVariance(walk, math.Inf(1)).Aggregate("y", Sum(3))), data))
	alike(t, "states", got.States, must(Smooth(must(withVariance(walk, 1e14).Aggregate("y", Sum(3))), data)).States, 1e-7)
}

func TestDiffuseLikelihoodIsConditionalOnTheFirstObservation(t *testing.T) {
	for _, rho := range []float64{0, 1e-9, 0.5, 1, -1.2} {
		surprise := 2 - 1 - 3*rho
		got := must(Filter(withVariance(autoregression(rho), math.Inf(1)), series(3, 2))).LogLik
		near(t, fmt.Sprint("at ", rho), got, -linalg.LogTwoPi-math.Log(2)-surprise*surprise/8, 1e-12)
	}
}

func TestUnidentifiedStatesAreNamed(t *testing.T) {
	collinear, nan := levelShift(), math.NaN()
	for i := range collinear.Systems {
		collinear.Systems[i].Loading = [][]float64{{0.1 * float64(i), 0.3 * float64(i)}}
	}
	for _, c := range []struct {
		model *Linear
		data  *frames.Frame
		want  []string
	}{
		{straightLine(), series(1, nan, nan), []string{"slope"}},
		{levelShift(), series(1, 2, 3, 4, nan, nan), []string{"shift"}},
		{collinear, series(1, 2, 3, 4, 5, 6), []string{"level", "shift"}},
		{autoregression(0), series(nan, 1, 2), []string{"x"}},
	} {
		l := withVariance(c.model, math.Inf(1))
		_, smoothErr := Smooth(l, c.data)
		_, filterErr := Filter(l, c.data)
		_, logLikErr := must(NewKalman(c.data, l.Observables)).LogLik(l)
		_, drawErr := DrawStates(l, c.data, 1, 1)
		for _, err := range []error{smoothErr, filterErr, logLikErr, drawErr} {
			if unknown, ok := errors.AsType[*UnidentifiedError](err); !ok || !slices.Equal(unknown.States, c.want) {
				t.Errorf("got %v, want the states %v", err, c.want)
			}
		}
	}
}

func TestDiffuseStartsThatCannotBeUsedAreRefused(t *testing.T) {
	data, line := series(1, 2, 4), straightLine()
	for want, diffuse := range map[string][]string{
		`did you mean "level"`: {"levels"}, "twice": {"level", "level"},
		"level has no stationary distribution": {"slope"}, "list the states that have it in Diffuse": {"level"},
	} {
		line.Diffuse = diffuse
		_, err := Filter(line, data)
		testenv.WantError(t, err, want)
	}
	line.Diffuse = line.States
	m := must(line.Model())
	_, err := ParticleFilter(t.Context(), m, data, 10, 1)
	testenv.WantError(t, err, "no diffuse start")
	_, err = Invert(t.Context(), m, data, InversionOptions{})
	testenv.WantError(t, err, "no diffuse start")
	volatile := noisyVolatility(0.9, 0.2)
	volatile.Base.Diffuse = volatile.Base.States
	testenv.WantError(t, volatile.Validate(), "no diffuse start")
	m.Measurement.Curvature = [][][]float64{Independent(1, 1)}
	_, err = Smooth(m, data)
	testenv.WantError(t, err, "curvature")
}
