package switching_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

var repeats = flag.Uint64("repeats", 1, "multiplies the number of random models that the tests try")

var oneRegime = []switching.Chain{{Regimes: 1}}

func stored(name string) *frames.Frame { return must(frames.Read("testdata/" + name + ".csv")) }

func TestAForecastConditionsOnTheValueAfterAGap(t *testing.T) {
	model, data := must(switching.NewInterceptAR("y", nil, 1, switching.Options{Chains: oneRegime})), stored("gap")
	params := econ.Params{"alpha": 0, "phi1": 0.9, "sigma": 1}
	forecast := must(model.Forecast(params, data, 1))
	testenv.Near(t, "the mean", must(forecast.Value("2002Q2", "y")), 9, 1e-12)
	testenv.Near(t, "the spread", must(forecast.Value("2002Q2", "y_sd")), 1, 1e-12)
	var draws []float64
	for seed := range uint64(400) {
		draws = append(draws, must(must(model.DrawFuture(params, data, 1, seed)).Value("2002Q2", "y")))
	}
	testenv.Near(t, "the mean of simulated futures", stat.Mean(draws, nil), 9, 0.2)
}

// gappyTrial returns a model with gaps anywhere in its data, and few enough paths to sum over.
func gappyTrial(seed uint64) *trial {
	build := []func(*rand.Rand, int) *trial{randomRegression, randomVAR}[seed%2]
	for rows := 9; ; rows-- {
		random := rand.New(rand.NewPCG(seed, 11))
		if c := build(random, rows); math.Pow(float64(len(c.transition)), float64(rows-c.lags+c.memory)) <= 1024 {
			c.blank(random, rows-1)
			return c
		}
	}
}

func TestFilterSmootherAndForecastAgreeWithASumOverAllPaths(t *testing.T) {
	for seed := range 60 * *repeats {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := gappyTrial(seed)
			want, values := c.bruteForce(), c.values()
			nearTail(t, must(c.model.Filtered(c.params, c.data)).Head(want.origin+1), "regime1", want.filtered[c.lags:want.origin+1], 1e-10)
			nearTail(t, must(c.model.Smoothed(c.params, c.data)).Head(want.origin+1), "regime1", want.smoothed[c.lags:want.origin+1], 1e-10)
			if got, err := econ.LogLik(c.model, c.data, c.params); err == nil { // most of these samples are too short to estimate on
				testenv.Near(t, "the log-likelihood", got, math.Log(want.likelihood), 1e-10)
			}
			first := c.data.Len()
			for !isComplete(values, first-1, first-1) {
				first--
			}
			forecast := must(c.model.Forecast(c.params, c.data, c.data.Len()-first))
			if forecast.End() != c.data.End() {
				t.Fatalf("the forecast ends in %s, and not in %s", forecast.End(), c.data.End())
			}
			nearTail(t, forecast, "regime1", want.regime[first:], 1e-10)
			for i, name := range c.names {
				nearTail(t, forecast, name, want.mean[i][first:], 1e-9)
				nearTail(t, forecast, name+"_sd", want.sd[i][first:], 1e-6)
				nearTail(t, must(c.model.Forecast(c.params, c.data, 1)), name, want.mean[i][first:first+1], 1e-9)
			}
		})
	}
}

func TestSimulatedFuturesAgreeWithForecastsAfterGaps(t *testing.T) {
	const paths = 500
	for seed := range 8 * *repeats {
		c := gappyTrial(seed)
		horizon := 1
		for must(c.model.Forecast(c.params, c.data, horizon)).End() != c.data.End() {
			horizon++
		}
		forecast, futures := must(c.model.Forecast(c.params, c.data, horizon)), make([]*frames.Frame, paths)
		for i := range futures {
			futures[i] = must(c.model.DrawFuture(c.params, c.data, horizon, uint64(i)+paths*seed))
		}
		for _, date := range forecast.Periods() {
			for _, name := range futures[0].Names() {
				var draws []float64
				for _, future := range futures {
					draws = append(draws, must(future.Value(date.String(), name)))
				}
				label, want := fmt.Sprintf("model %d: %s in %s", seed, name, date), must(forecast.Value(date.String(), name))
				mean, sd := stat.MeanStdDev(draws, nil)
				wantSD := 0.5 // the most for an indicator
				if forecast.Has(name + "_sd") {
					wantSD = must(forecast.Value(date.String(), name+"_sd"))
					testenv.Near(t, label+", spread", sd, wantSD, 0.25*wantSD+1e-12)
				}
				testenv.Near(t, label, mean, want, 4.5*wantSD/math.Sqrt(paths)+1e-12)
			}
		}
	}
}

func withValues(data *frames.Frame, name string, from int, values ...float64) *frames.Frame {
	column := must(data.Column(name))
	copy(column[from:], values)
	return must(data.With(frames.Column{Name: name, Values: column}))
}

func gap(periods int) []float64 { return slices.Repeat([]float64{math.NaN()}, periods) }

// With equal regimes every path gives the same, so a sample of paths must give the answer of one regime.
func TestAForecastGivenMorePathsThanItCanFollowSaysSo(t *testing.T) {
	data := withValues(noise(26, 1, "a", "b"), "a", 10, gap(16)...)
	single, double := econ.Params{}, econ.Params{"H11": 0.9, "H22": 0.7}
	for name, value := range map[string]float64{
		"c_a": 1, "c_b": 0, "A1_a_a": 0.5, "A1_a_b": 0.3, "A1_b_a": -0.4, "A1_b_b": 0.2, "Sigma_a_a": 1, "Sigma_a_b": 0.5, "Sigma_b_b": 2,
	} {
		single[name+"_1"], double[name+"_1"], double[name+"_2"] = value, value, value
	}
	want := must(must(switching.NewVAR([]string{"a", "b"}, switching.VAROptions{Regimes: 1})).Forecast(single, data, 2))
	got := must(must(switching.NewVAR([]string{"a", "b"}, switching.VAROptions{})).Forecast(double, data, 2))
	nearTail(t, got, "a", must(want.Column("a")), 1e-10)
	nearTail(t, got, "a_sd", must(want.Column("a_sd")), 1e-10)
	nearTail(t, got, "regime1", []float64{0.75, 0.75}, 0.02)
	if len(want.Notes()) > 0 || !strings.Contains(strings.Join(got.Notes(), ""), "Approximate") {
		t.Errorf("the notes are %q and %q", want.Notes(), got.Notes())
	}
}

func TestAForecastFollowsTheFutureOfAnImposedPath(t *testing.T) {
	testenv.Slow(t)
	model, estimates, data := fitVAR(t, switching.VAROptions{Path: "regime"}, 150)
	data = withValues(withValues(data, "rate", 147, gap(3)...), "inflation", 147, gap(3)...)
	data = withValues(data, "regime", 146, 1, math.NaN(), 2, 2)
	params := estimates.Params()
	through1, through2 := params["H11"]*(1-params["H11"]), (1-params["H11"])*params["H22"]
	forecast := must(model.Forecast(params, data, 4))
	nearTail(t, forecast, "regime2", []float64{through2 / (through1 + through2), 1, 1, params["H22"]}, 1e-12)
	compareWithPaths(t, model, params, data, forecast, "rate", "real")
	_, err := model.Forecast(params, withValues(data, "regime", 149, 3), 4)
	testenv.WantError(t, err, "whole number from 1 to 2")
}

func TestAForecastUsesALastValueWhoseRegressorIsMissing(t *testing.T) {
	data := withValues(withValues(noise(20, 1, "y", "x"), "x", 18, math.NaN(), 2), "y", 18, 10, math.NaN())
	params, options := econ.Params{"beta_x": 1, "phi1": 0.9, "sigma": 1}, switching.Options{Chains: oneRegime}
	forecast := must(must(switching.NewInterceptAR("y", []string{"x"}, 1, options)).Forecast(params.With("alpha", 0), data, 1))
	testenv.Near(t, "the mean", must(forecast.Value("1954Q4", "y")), 11, 1e-12)
	_, err := must(switching.NewMeanAR("y", []string{"x"}, 1, options)).Forecast(params.With("mu", 0), data, 1)
	testenv.WantError(t, err, `needs "x" in 1954Q3`)
}

func TestTheSpreadOfASeriesFarFromZeroKeepsItsDigits(t *testing.T) {
	const level = 1e9
	data := withValues(noise(4, 1, "y"), "y", 0, level, level+1, level-1, level)
	model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1}))
	params := econ.Params{"c_y_1": level / 2, "A1_y_y_1": 0.5, "Sigma_y_y_1": 1}
	nearTail(t, must(model.Forecast(params, data, 2)), "y_sd", []float64{1, math.Sqrt(1.25)}, 1e-9)
	nearTail(t, must(model.Projections(params, data, 2)), "y_sd", []float64{math.Sqrt(1.25)}, 1e-9)
	testenv.Near(t, "the long-run spread", must(must(model.System(params)).SteadyStates().Value("y", "sd1")), math.Sqrt(4.0/3), 1e-9)
}

func TestASimulatedSampleKeepsNoValueFromAfterTheSample(t *testing.T) {
	model := must(switching.NewInterceptAR("y", nil, 1, switching.Options{Chains: oneRegime}))
	if y := must(must(model.Replicate(econ.Params{"alpha": 0, "phi1": 0.9, "sigma": 1}, stored("gap"), 1)).Value("2002Q1", "y")); !math.IsNaN(y) {
		t.Errorf("the simulated sample ends in %g", y)
	}
}
