package statespace

import (
	"errors"
	"math"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// referenceFilter is the "filter" entry of the reference files.
type referenceFilter struct {
	LogLik       float64              `json:"loglik"`
	PeriodLogLik []float64            `json:"loglik_by_period"`
	Probability  [][]float64          `json:"regime_prob_filtered"`
	States       map[string][]float64 `json:"state_filtered"`
	HighSmoothed map[string][]float64 `json:"prob_high_smoothed"`
}

func TestFilterMatchesTheYieldCurveReferences(t *testing.T) {
	for _, c := range []struct {
		year                      int
		expected, data, lastChain string
	}{{2017, "expected.json", "observables.csv", "z"}, {2010, "expected2010.json", "observables2010.csv", "xi"}} {
		var expected struct{ Filter referenceFilter }
		testenv.ReadJSON(t, testenv.Shared(t, "reference", "amisano-tristani", c.expected), &expected)
		want := expected.Filter
		got := must(Smooth(yieldCurveModel(t, c.year), referenceData(t, c.data)))
		near(t, "log-likelihood", got.LogLik, want.LogLik, 1e-6)
		near(t, "period log-likelihoods", got.PeriodLogLik, want.PeriodLogLik, 1e-6)
		near(t, "filtered probabilities", got.Filtered.Probability, want.Probability, 1e-6)
		states := must(got.Filtered.States.Means())
		for name, values := range want.States {
			near(t, "filtered "+name, must(states.Column(name)), values, 1e-8)
		}
		high := make([]float64, len(got.Probability))
		for period, p := range got.Probability {
			high[period] = p[1] + p[3] + p[5] + p[7]
		}
		near(t, "smoothed probability of a high technology variance", high, want.HighSmoothed[c.lastChain], 1e-6)
	}
}

func TestLogLikOnTheShippedSeries(t *testing.T) {
	m, data := yieldCurveModel(t, 2017), must(frames.Read("testdata/observables_package.csv"))
	near(t, "Filter", must(Filter(m, data)).LogLik, 4602.230782, 1e-6)
	near(t, "Kim", must(must(NewKim(data, m.Observables)).LogLik(m)), 4602.230782, 1e-6)
}

func TestOneRegimeIsTheKalmanFilterOfStatsmodels(t *testing.T) {
	want, data := readStatsmodels(t, "constant")
	got := must(Smooth(must(want.Model.Model()), data))
	near(t, "period log-likelihoods", got.PeriodLogLik, want.PeriodLogLik, 1e-10)
	near(t, "filtered states", got.Filtered.States, want.Filtered, 1e-10)
	near(t, "forecasts", got.Filtered.Forecasts, want.Forecasts, 1e-10)
	near(t, "smoothed states", got.States, want.Smoothed, 1e-10)
}

// When states are forgotten at once and only intercepts of the measurement
// switch, collapsing loses nothing.
func TestKimIsExactWithoutStateDynamics(t *testing.T) {
	random := seeded(1)
	m := switchingModel(random, 2, 2, 3)
	linalg.ClearRows(m.Transition.Slope)
	linalg.ClearRows(m.Transition.Intercept)
	m.ShockCovariance[1], m.ShockCovariance[2] = m.ShockCovariance[0], m.ShockCovariance[0]
	y := randomMatrix(random, 4, 2, 1)
	y[1][0] = math.NaN()
	got, want := must(Smooth(m, quarterly(m.Observables, y))), enumerate(m, y)
	near(t, "log-likelihood", got.LogLik, want.LogLik, 1e-10)
	near(t, "Kim's probabilities", got.Probability, want.Probability, 1e-10)
	near(t, "pair probabilities", got.PairProbability, want.Probability, 1e-10)
	near(t, "states", got.States, want.States, 1e-10)
}

// Regimes that never change, or that take turns, leave nothing to collapse.
func TestKimIsExactWhenThePathIsKnownFromItsStart(t *testing.T) {
	for _, transition := range [][][]float64{{{1, 0}, {0, 1}}, {{0, 1}, {1, 0}}} {
		for _, initial := range [][]float64{{0.3, 0.7}, {1, 0}} {
			random := seeded(2)
			m := switchingModel(random, 3, 2, 2)
			m.RegimeTransition, m.InitialProbability = transition, initial
			y := randomMatrix(random, 5, 2, 1)
			y[2][0], y[2][1], y[3][1] = math.NaN(), math.NaN(), math.NaN()
			got, want := must(Smooth(m, quarterly(m.Observables, y))), enumerate(m, y)
			near(t, "log-likelihood", got.LogLik, want.LogLik, 1e-10)
			near(t, "probabilities", got.Probability, want.Probability, 1e-10)
			near(t, "states", got.States, want.States, 1e-9)
		}
	}
}

func TestKimIsCloseToTheSumOverAllPaths(t *testing.T) {
	var kimGap, pairGap, filteredGap, smoothedGap float64
	for seed := range uint64(8) {
		random := seeded(seed)
		m := switchingModel(random, 2, 2, 2)
		y := randomMatrix(random, 6, 2, 1.5)
		got, want := must(Smooth(m, quarterly(m.Observables, y))), enumerate(m, y)
		near(t, "log-likelihood", got.LogLik, want.LogLik, 0.1)
		kimGap += distance(got.Probability, want.Probability)
		pairGap += distance(got.PairProbability, want.Probability)
		filteredGap += distance(got.Filtered.States, want.States)
		smoothedGap += distance(got.States, want.States)
	}
	t.Logf("mean largest errors: Kim's probabilities %.3f, by pairs %.3f, filtered states %.3f, smoothed %.3f",
		kimGap/8, pairGap/8, filteredGap/8, smoothedGap/8)
	if pairGap > kimGap/3 || smoothedGap > filteredGap/5 {
		t.Error("the backward pass by pairs should remove most of the error")
	}
}

func TestOnePeriodAndNoDataAtAll(t *testing.T) {
	for _, form := range []Form{scalarModel(1), autoregression(0.5)} {
		for _, value := range []float64{1, math.NaN()} {
			got := must(Smooth(form, quarterly([]string{"y"}, [][]float64{{value}})))
			near(t, "states", got.States, got.Filtered.States, 1e-12)
			if math.IsNaN(value) {
				near(t, "log-likelihood of nothing", got.LogLik, 0, 1e-12)
			}
		}
		_, err := Filter(form, quarterly([]string{"x"}, [][]float64{{1}}))
		testenv.WantError(t, err, `"y"`)
		_, err = Filter(form, quarterly([]string{"y"}, [][]float64{{1e200}}))
		testenv.WantError(t, err, "in 2000Q1: likelihood is not finite")
	}
	_, err := Filter((*Model)(nil), nil)
	testenv.WantError(t, err, "the model is nil")
}

func TestPresampleConditionsOnTheFirstPeriods(t *testing.T) {
	random := seeded(3)
	m := switchingModel(random, 2, 1, 2)
	y := randomMatrix(random, 9, 1, 1)
	data := quarterly(m.Observables, y)
	want := must(Filter(m, data)).LogLik - must(Filter(m, quarterly(m.Observables, y[:4]))).LogLik
	near(t, "Filter", must(Filter(m, data, Presample(4))).LogLik, want, 1e-10)
	near(t, "Kim", must(must(NewKim(data, m.Observables, Presample(4))).LogLik(m)), want, 1e-10)
	_, err := Filter(m, data, Presample(9))
	testenv.WantError(t, err, "presample is 9 periods, want 0 to 8")
}

func TestTooFewShocksNameThePeriodAndTheSeries(t *testing.T) {
	random := seeded(4)
	m := switchingModel(random, 1, 2, 1)
	m.ErrorCovariance = nil
	y := randomMatrix(random, 3, 2, 1)
	y[0][1] = math.NaN()
	logLik, err := must(NewKim(quarterly(m.Observables, y), m.Observables)).LogLik(m)
	var failure *PeriodError
	if !errors.As(err, &failure) || failure.Period != frames.Quarter(2000, 2) || !math.IsInf(logLik, -1) {
		t.Fatalf("got %v and %v, want -Inf and a failure in 2000Q2", logLik, err)
	}
	testenv.WantError(t, err, "determine y1 exactly")
}

func TestValidateNamesTheField(t *testing.T) {
	for want, spoil := range map[string]func(*Model){
		"Transition.Slope[1] has length 1, want 2: one for each state": func(m *Model) { m.Transition.Slope[1] = []float64{1} },
		"Measurement.Intercept has length 1, want 2: one for each reg": func(m *Model) { m.Measurement.Intercept = [][]float64{{0}} },
		"ShockCovariance[1] has length 0":                              func(m *Model) { m.ShockCovariance[1] = nil },
		"InitialProbability has length 1":                              func(m *Model) { m.InitialProbability = []float64{1} },
		"Measurement.Curvature[0] is not symmetric":                    func(m *Model) { m.Measurement.Curvature = [][][]float64{{{0, 1}, {0, 0}}} },
		"InitialCovariance is not positive semidefinite":               func(m *Model) { m.InitialCovariance = [][]float64{{1, 2}, {2, 1}} },
		"ErrorCovariance[0][0] is a variance but is -1":                func(m *Model) { m.ErrorCovariance[0][0] = -1 },
		"RegimeTransition[0] sums to 1.1":                              func(m *Model) { m.RegimeTransition[0] = []float64{0.9, 0.2} },
		"Transition.Slope[0][1] is NaN":                                func(m *Model) { m.Transition.Slope[0][1] = math.NaN() },
		`States lists "x0" twice`:                                      func(m *Model) { m.States[1] = "x0" },
	} {
		m := switchingModel(seeded(5), 2, 1, 2)
		spoil(m)
		testenv.WantError(t, m.Validate(), want)
	}
}

// The covariances of this model's filtered states have eigenvalues near 1e-12. Its
// curvature is left out, since no covariance counts the error of linearising.
func TestSmoothedStatesOfTheYieldCurveModelCoverTheTruth(t *testing.T) {
	m := yieldCurveModel(t, 2017)
	m.Transition.Curvature, m.Measurement.Curvature = nil, nil
	history := must(Simulate(m, frames.Quarter(1966, 1), 400, 1))
	got := must(Smooth(m, history.Observables))
	for a, name := range m.States {
		var filteredLoss, smoothedLoss, variance float64
		for period, truth := range must(history.States.Column(name)) {
			if period == 0 {
				continue // one draw of the lags before the sample would swamp all the rest
			}
			filtered, smoothed := got.Filtered.States.Mean[period][a]-truth, got.States.Mean[period][a]-truth
			filteredLoss, smoothedLoss = filteredLoss+filtered*filtered, smoothedLoss+smoothed*smoothed
			variance += got.States.Covariance[period][a][a]
		}
		t.Logf("%s: squared errors filtered %.3g, smoothed %.3g, promised %.3g", name, filteredLoss, smoothedLoss, variance)
		if smoothedLoss > 1.05*filteredLoss || smoothedLoss > 3*variance {
			t.Errorf("%s is smoothed badly", name)
		}
	}
}

func TestProbabilitiesComeWithDates(t *testing.T) {
	random := seeded(6)
	m := switchingModel(random, 2, 1, 2)
	data := quarterly(m.Observables, randomMatrix(random, 4, 1, 1))
	smoothed, ahead := must(Smooth(m, data)), must(Forecast(m, data, 1))
	future := must(ahead.Probabilities())
	next := make([]float64, 2)
	linalg.AddTransposedProduct(next, m.RegimeTransition, smoothed.Probability[3])
	near(t, "the forecast", must(future.Value("2001Q1", "regime2")), next[1], 1e-12)
	near(t, "Kim's", must(must(smoothed.Probabilities()).Value("2000Q2", "regime2")), smoothed.Probability[1][1], 0)
	near(t, "by pairs", must(must(smoothed.PairProbabilities()).Value("2000Q2", "regime1")), smoothed.PairProbability[1][0], 0)
	deviation := must(must(ahead.States.StandardDeviations()).Value("2001Q1", "x1"))
	near(t, "a standard deviation", deviation*deviation, ahead.States.Covariance[0][1][1], 1e-12)
}

func TestImpossibleRequestsAreErrors(t *testing.T) {
	l, data := autoregression(0.5), quarterly([]string{"y"}, [][]float64{{1}, {2}})
	for count, want := range map[int]string{-1: "at least one", math.MaxInt: "at most"} {
		_, err := Forecast(l, data, count)
		testenv.WantError(t, err, want)
		_, err = DrawFuture(l, data, count, 1)
		testenv.WantError(t, err, want)
		_, err = Simulate(l, data.Start(), count, 1)
		testenv.WantError(t, err, want)
		_, err = DrawStates(l, data, count, 1)
		testenv.WantError(t, err, want)
	}
	_, err := must(NewKalman(data, l.Observables, nil)).Draw(l, nil)
	testenv.WantError(t, err, "source of random numbers")
	_, err = new(VolatilitySampler).Draw([]float64{0}, []float64{1}, Volatility{Deviation: 1}, nil)
	testenv.WantError(t, err, "source of random numbers")
}
