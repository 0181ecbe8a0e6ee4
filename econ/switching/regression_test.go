package switching_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/simd"
	"github.com/econb/econb/internal/testenv"
)

func twoChains() (*switching.Regression, econ.Params) {
	options := switching.Options{Chains: []switching.Chain{{Intercept: true, Slopes: []string{"x"}}, {Variance: true}}}
	return must(switching.NewInterceptAR("y", []string{"x", "z"}, 1, options)), econ.Params{
		"alpha1": 2, "alpha2": -1, "beta_x_1": 0.5, "beta_x_2": -1, "beta_z": 1, "phi1": 0.4,
		"sigma1": 0.4, "sigma2": 1.5, "H11": 0.95, "H22": 0.9, "chain2_H11": 0.97, "chain2_H22": 0.92,
	}
}

func TestMaximizeRecoversIndependentChains(t *testing.T) {
	model, truth := twoChains()
	data := simulated(model, truth, 800, "y", "x", "z")
	y := must(data.Column("y"))
	y[300], y[301] = math.NaN(), math.NaN()
	data = must(data.With(frames.Column{Name: "y", Values: y}))
	estimates := must(model.Maximize(t.Context(), data, switching.Search{Starts: 30}))
	if estimates.Observations() != 796 || estimates.LogLik() < logLik(model, data, truth) {
		t.Errorf("%v", estimates)
	}
	for name, want := range truth {
		got, standardError := estimates.Params()[name], estimates.StdErrors()[name]
		testenv.Near(t, name, got, want, 3.5*standardError)
		above := logLik(model, data, estimates.Params().With(name, got+1e-3*standardError))
		below := logLik(model, data, estimates.Params().With(name, got-1e-3*standardError))
		testenv.Near(t, "the slope in "+name, (above-below)/2e-3, 0, 1e-4)
	}
}

func TestEveryInstructionSetGivesTheSameLikelihood(t *testing.T) {
	model, truth := twoChains()
	data := simulated(model, truth, 203, "y", "x", "z")
	want := logLik(model, data, truth)
	for _, set := range simd.Available() {
		t.Setenv(simd.Variable, set.String())
		testenv.Near(t, set.String(), logLik(model, data, truth), want, 1e-10)
	}
}

func TestEstimatesDoNotDependOnUnits(t *testing.T) {
	model := must(switching.NewInterceptAR("y", nil, 1, switching.Options{}))
	plain := must(model.Maximize(t.Context(), oneBreak(), switching.Search{Starts: 20}))
	for _, unit := range []float64{1e-9, 1e9} {
		scaled := must(model.Maximize(t.Context(), oneBreak().Scale(unit), switching.Search{Starts: 20}))
		testenv.Near(t, "alpha1", scaled.Params()["alpha1"]/unit, plain.Params()["alpha1"], 1e-6)
		testenv.Near(t, "its standard error", scaled.StdErrors()["alpha1"]/unit, plain.StdErrors()["alpha1"], 1e-3)
	}
}

// compareWithPaths checks exact forecasts against the mean and spread of simulated ones.
func compareWithPaths(t *testing.T, model econ.Forecaster, params econ.Params, data, exact *frames.Frame, names ...string) {
	const paths = 4000
	ends := map[string][]float64{}
	for seed := range uint64(paths) {
		for _, column := range must(model.DrawFuture(params, data, exact.Len(), seed)).Tail(1).Columns() {
			ends[column.Name] = append(ends[column.Name], column.Values[0])
		}
	}
	for _, name := range names {
		mean, sd := stat.MeanStdDev(ends[name], nil)
		testenv.Near(t, "the mean of "+name, must(exact.Value(exact.End().String(), name)), mean, 4*sd/math.Sqrt(paths))
		if exact.Has(name + "_sd") {
			testenv.Near(t, "the standard deviation of "+name, must(exact.Value(exact.End().String(), name+"_sd")), sd, 0.05*sd)
		}
	}
}

func TestForecastsAgreeWithSimulation(t *testing.T) {
	options := switching.Options{Chains: []switching.Chain{{Intercept: true, Lags: true, Variance: true}}}
	common := econ.Params{"phi1_1": 0.6, "phi1_2": -0.2, "phi2_1": 0.2, "phi2_2": 0.4, "sigma1": 0.5, "sigma2": 1.5, "H11": 0.9, "H22": 0.7}
	for model, params := range map[*switching.Regression]econ.Params{
		must(switching.NewInterceptAR("y", nil, 2, options)): common.With("alpha1", 2).With("alpha2", -3),
		must(switching.NewMeanAR("y", nil, 2, options)):      common.With("mu1", 2).With("mu2", -3),
	} {
		data := simulated(model, params, 12, "y")
		for _, horizon := range []int{2, 9} {
			compareWithPaths(t, model, params, data, must(model.Forecast(params, data, horizon)), "y", "regime1")
		}
	}
}

func TestOneStepForecastUsesFutureRegressors(t *testing.T) {
	model, truth := twoChains()
	data := simulated(model, truth, 40, "y", "x", "z")
	want := must(must(model.Fitted(truth, data)).Value("1959Q4", "predicted"))
	y := must(data.Column("y"))
	y[39] = math.NaN()
	data = must(data.With(frames.Column{Name: "y", Values: y}))
	testenv.Near(t, "the forecast", must(must(model.Forecast(truth, data, 1)).Value("1959Q4", "y")), want, 1e-12)
	_, err := model.Forecast(truth, data, 2)
	testenv.WantError(t, err, `"x" in 1960Q1`)
}

func TestRecursiveEstimatesCannotSeeTheFuture(t *testing.T) {
	model := must(switching.NewRegression("y", []string{"x"}, switching.Options{LeadsAndLags: 1}))
	data := must(oneBreak().With(noise(120, 9, "x").Columns()...))
	all := must(model.Recursive(t.Context(), data, "1977Q1", switching.Search{Starts: 10}))
	known := must(data.Window("", "1978Q2"))
	early := must(model.Recursive(t.Context(), known, "1977Q1", switching.Search{Starts: 10}))
	for _, column := range early.Columns() {
		nearTail(t, all.Head(early.Len()), column.Name, column.Values, 0)
	}
	direct := must(model.Maximize(t.Context(), known, switching.Search{}))
	testenv.Near(t, "the log-likelihood", must(all.Value("1978Q2", "loglik")), direct.LogLik(), 1e-8)
	testenv.Near(t, "the deviation", must(all.Value("1978Q2", "deviation")),
		must(must(model.Deviations(direct.Params(), known)).Value("1978Q2", "filtered")), 1e-5)
}

func TestRecursiveEstimatesCarryTheWarningsOfTheirSamples(t *testing.T) {
	model := levels(switching.Prior{})
	// The five parameters need 15 values.
	short := must(model.Recursive(t.Context(), steps([]float64{0, 3}, 8, 8), "1952Q4", switching.Search{Starts: 20}))
	wantWarning(t, short.Notes(), "on the data to 1952Q4: 5 parameters are fitted to 12 values")
	wantWarning(t, short.Notes(), "Likewise on the data to 1953Q1, 1953Q2.")
	plateaus := stored("plateaus")
	wantWarning(t, must(model.Recursive(t.Context(), plateaus, plateaus.End().String(), switching.Search{})).Notes(), "dates the regimes differently")
	if notes := must(model.Recursive(t.Context(), steps([]float64{0, 3}, 20, 20), "1959Q1", switching.Search{Starts: 20})).Notes(); len(notes) > 0 {
		t.Errorf("one clear break has the notes %q", notes)
	}
}

func TestBadSpecificationsAreExplained(t *testing.T) {
	type chains = []switching.Chain
	for want, options := range map[string]switching.Options{
		"nothing switches":         {Chains: chains{{}}},
		"both chain 1 and chain 2": {Chains: chains{{Variance: true}, {Variance: true}}},
		`"income"`:                 {Chains: chains{{Slopes: []string{"incme"}}}},
		"NoIntercept":              {NoIntercept: true},
		"has none":                 {Chains: chains{{Lags: true}}},
		"-1 regimes":               {Chains: chains{{Regimes: -1, Intercept: true}}},
		"limit of 1024":            {Chains: chains{{Regimes: 5000, Intercept: true}}},
		"no coefficient":           {Prior: switching.Prior{Coefficients: map[string]switching.Normal{"alpha1": {SD: 1}}}},
		"both Sigma and Degrees":   {Prior: switching.Prior{Sigma: 1}},
	} {
		_, err := switching.NewRegression("y", []string{"income"}, options)
		testenv.WantError(t, err, want)
	}
}

func TestBadDataAreExplained(t *testing.T) {
	model, data := must(switching.NewRegression("y", []string{"x", "z"}, switching.Options{})), noise(30, 1, "y", "x", "z")
	replace := func(name string, value float64) *frames.Frame {
		return must(data.With(frames.Column{Name: name, Values: slices.Repeat([]float64{value}, 30)}))
	}
	for want, bad := range map[string]*frames.Frame{
		"no data": nil, `no column "z"`: must(data.Drop("z")), "too short": data.Head(4), "beta_z is constant": replace("z", 3),
		`"y" is constant`: replace("y", 3), "infinite in 1950Q1": replace("x", math.Inf(1)), "none of the 30": replace("x", math.NaN()),
	} {
		_, err := model.Maximize(t.Context(), bad, switching.Search{})
		testenv.WantError(t, err, want)
	}
	params := must(model.FindMode(t.Context(), data, 1))
	_, err := model.Smoothed(params.With("sigma", -1), data)
	testenv.WantError(t, err, "sigma is -1")
	_, err = model.Smoothed(params.With("H22", 1.5), data)
	testenv.WantError(t, err, "H22")
	maps.DeleteFunc(params, func(name string, _ float64) bool { return name == "beta_x" })
	_, err = model.Smoothed(params, data)
	testenv.WantError(t, err, "beta_x has no value")

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := model.Maximize(cancelled, data, switching.Search{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search gave %v", err)
	}
}

func TestReplicateGoesOnAfterAMissingRegressor(t *testing.T) {
	data := noise(30, 1, "y", "x")
	x := must(data.Column("x"))
	x[10] = math.NaN()
	data = must(data.With(frames.Column{Name: "x", Values: x}))
	common := econ.Params{"beta_x": 1, "phi1": 0.5, "sigma": 1, "H11": 0.9, "H22": 0.9}
	for model, params := range map[*switching.Regression]econ.Params{
		must(switching.NewInterceptAR("y", []string{"x"}, 1, switching.Options{})): common.With("alpha1", 1).With("alpha2", 0),
		must(switching.NewMeanAR("y", []string{"x"}, 1, switching.Options{})):      common.With("mu1", 1).With("mu2", 0),
	} {
		got, observed := must(must(model.Replicate(params, data, 1)).Column("y")), must(data.Column("y"))
		if slices.ContainsFunc(got, math.IsNaN) || got[10] != observed[10] || got[12] == observed[12] {
			t.Errorf("%s replicates %v", model.Name(), got)
		}
	}
}

func TestAModelKeepsItsPriors(t *testing.T) {
	priors := map[string]switching.Normal{"beta_x": {Mean: 5, SD: 1e-3}}
	model := must(switching.NewRegression("y", []string{"x"}, switching.Options{Prior: switching.Prior{Coefficients: priors}}))
	clear(priors)
	start := econ.Params{"alpha1": 1, "alpha2": -1, "beta_x": 5, "sigma": 1, "H11": 0.9, "H22": 0.9}
	testenv.Near(t, "the slope", gibbs(t, model, noise(40, 1, "y", "x"), start, 1)["beta_x"][0], 5, 0.01)
}
