package switching_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func wantWarning(t *testing.T, warnings []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(warnings, "\n"), part) {
		t.Errorf("no warning says %q: %q", part, warnings)
	}
}

// The values are those of Nelder and Mead's method in scipy.
func TestTheModeIsThePosteriors(t *testing.T) {
	mode := must(econ.FindMode(t.Context(), levels(properPrior(0, 0.1, 1), oneRegime...), stored("two-levels"), econ.Options{}))
	testenv.Near(t, "alpha", mode.Params["alpha"], 0.033, 0.0005)
	testenv.Near(t, "the log posterior", mode.LogPosterior, -34.22, 0.005)
}

func TestThePosteriorIsLevelAtTheMode(t *testing.T) {
	testenv.Slow(t)
	prior := func(transitions float64, names ...string) switching.Prior {
		p := switching.Prior{Coefficients: map[string]switching.Normal{}, Transitions: transitions}
		for _, name := range names {
			p.Coefficients[name] = switching.Normal{Mean: 0.2, SD: 0.3}
		}
		return p
	}
	withSigma := prior(3, "mu", "phi1")
	withSigma.Sigma, withSigma.Degrees = 2, 6
	truth, params := twoChains()
	data, x := simulated(truth, params, 80, "y", "x", "z"), []string{"x"}
	for _, model := range []*switching.Regression{
		must(switching.NewInterceptAR("y", x, 1, switching.Options{Prior: prior(0, "beta_x", "phi1")})),
		must(switching.NewRegression("y", x, switching.Options{Prior: prior(4)})),
		must(switching.NewMeanAR("y", x, 1, switching.Options{Chains: []switching.Chain{meanAndVariance}, Prior: withSigma})),
	} {
		mode := must(econ.FindMode(t.Context(), model, data, econ.Options{}))
		for name, value := range mode.Params {
			height := func(step float64) float64 {
				moved := mode.Params.With(name, value+step)
				return logLik(model, data, moved) + must(econ.LogPrior(model, moved))
			}
			testenv.Near(t, model.Name()+": the slope in "+name, (height(1e-6)-height(-1e-6))/2e-6, 0, 1e-3)
		}
	}
}

func TestTheModeOfAPriorInConflictWithTheDataIsTheHigherOfTwo(t *testing.T) {
	data := noise(20, 1, "y")
	for _, mean := range []float64{8, 12, 16, 30} {
		model := levels(switching.Prior{Coefficients: map[string]switching.Normal{"alpha": {Mean: mean, SD: 1}}}, oneRegime...)
		mode, y := must(econ.FindMode(t.Context(), model, data, econ.Options{})), must(data.Column("y"))
		for alpha := -1.0; alpha < mean; alpha += 0.25 {
			squares := 0.0
			for _, value := range y {
				squares += (value - alpha) * (value - alpha)
			}
			params := econ.Params{"alpha": alpha, "sigma": math.Sqrt(squares / 21)}
			if height := logLik(model, data, params) + must(econ.LogPrior(model, params)); height > mode.LogPosterior+1e-9 {
				t.Fatalf("under a prior at %g, %v is higher than the mode %v", mean, params, mode.Params)
			}
		}
	}
}

func TestABayesianVARsModeIsThePosteriors(t *testing.T) {
	// Three observations, for which least squares has no answer: N1 = N + X'X, and B1 = inverse(N1) (N B + X'y).
	data := must(frames.New(frames.Year(2000), frames.Column{Name: "y", Values: []float64{1, 2, 0, 1}}))
	model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1, Prior: conjugateAR()}))
	c, a := (7*3.2-3*3.4)/19, (4*3.4-3*3.2)/19
	variance := (8*0.5 + 5 + 0.2*0.2 + 2*0.7*0.7 - 3.2*c - 3.4*a) / (3 + 8 + 1 + 2 + 1)
	logPrior := distuv.InverseGamma{Alpha: 4, Beta: 2}.LogProb(variance) +
		distuv.Normal{Mu: 0.2, Sigma: math.Sqrt(variance)}.LogProb(c) + distuv.Normal{Mu: 0.7, Sigma: math.Sqrt(variance / 2)}.LogProb(a)
	for _, options := range []econ.Options{{}, {Fixed: econ.Params{"c_y_1": c}}} {
		mode := must(econ.FindMode(t.Context(), model, data, options))
		testenv.Near(t, "the intercept", mode.Params["c_y_1"], c, 1e-10)
		testenv.Near(t, "the slope", mode.Params["A1_y_y_1"], a, 1e-4)
		testenv.Near(t, "the variance", mode.Params["Sigma_y_y_1"], variance, 1e-4)
		testenv.Near(t, "the log prior", must(econ.LogPrior(model, mode.Params)), logPrior, 1e-4)
	}
	for _, sampler := range []econ.Sampler{econ.Gibbs, econ.Adaptive} {
		slope := must(estimate(t, model, data, econ.Options{Sampler: sampler, Draws: 2000, Chains: 1}).Statistics("A1_y_y_1"))
		testenv.Near(t, "the mean after "+string(sampler), slope.Mean, a, 4*slope.MCSE)
	}
	_, err := model.Maximize(t.Context(), data, switching.Search{})
	testenv.WantError(t, err, "needs 5")
	_, err = econ.FindMode(t.Context(), model, data, econ.Options{Priors: map[string]bayes.Prior{"c_y_1": bayes.Normal(0, 1)}})
	testenv.WantError(t, err, "NormalWishart gives it one")
}

func TestALargeVARWithAProperPriorRunsOnAShortSample(t *testing.T) {
	testenv.Slow(t)
	const size, lags = 20, 5
	names, prior := make([]string, size), &switching.NormalWishart{Degrees: size + 2}
	diagonal := func(n int, value float64) (matrix [][]float64) {
		for i := range n {
			matrix = append(matrix, make([]float64, n))
			matrix[i][i] = value
		}
		return matrix
	}
	for i := range names {
		names[i] = fmt.Sprint("v", i)
	}
	prior.Precision, prior.Covariance = diagonal(1+size*lags, 200), diagonal(size, 1)
	model := must(switching.NewVAR(names, switching.VAROptions{Lags: lags, Regimes: 1, Prior: prior}))
	fit := estimate(t, model, noise(84, 1, names...), econ.Options{Draws: 200, Chains: 1, Warmup: -1})
	slope := must(fit.Statistics("A1_v0_v0_1"))
	testenv.Near(t, "the mode", fit.Mode()["A1_v0_v0_1"], slope.Mean, 4*slope.MCSE)
	// The data are standard normal, which costs 1.42 each.
	testenv.Near(t, "the marginal likelihood", must(fit.MarginalLikelihood(t.Context())).Best()/(79*size), -1.42, 0.2)
}

func TestTheModeOfAStationaryVARIsStationary(t *testing.T) {
	data := withValues(noise(12, 1, "y"), "y", 0, 0, 1, 0.5, 2, 1.5, 3, 2.5, 4, 3.5, 6, 6, 8)
	free := must(must(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1})).FindMode(t.Context(), data, 1))
	model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1, Stationary: true}))
	slope := must(econ.FindMode(t.Context(), model, data, econ.Options{})).Params["A1_y_y_1"]
	if !(free["A1_y_y_1"] > 1 && slope < 1 && slope > 0.99) {
		t.Errorf("the slope is %g, and %g if stationary", free["A1_y_y_1"], slope)
	}
}

func TestAParameterThatIsLeftOutIsAnError(t *testing.T) {
	model, params := levels(properPrior(0, 1, 1), oneRegime...), econ.Params{"alpha": 2}
	_, err := econ.LogLik(model, stored("two-levels"), params)
	testenv.WantError(t, err, "sigma has no value")
	_, err = econ.LogPrior(model, params)
	testenv.WantError(t, err, "sigma has no value")
	_, err = econ.LogLik(must(switching.NewVAR([]string{"y"}, switching.VAROptions{})), noise(30, 1, "y"), nil)
	testenv.WantError(t, err, "c_y_1 has no value")
}

func TestProperPriorsGiveAPosteriorWhereTheLikelihoodHasNoMaximum(t *testing.T) {
	quick := econ.Options{Draws: 500, Chains: 2}
	zeros := estimate(t, levels(properPrior(0, 3, 0.1), switching.Chain{Variance: true}), stored("zeros"), quick)
	// Given the regimes, 24 zeros leave sigma1² near 4 × 0.1² / (24 + 4 - 2).
	testenv.Near(t, "the quiet regime's spread", zeros.Mean()["sigma1"], 0.04, 0.004)
	spike := estimate(t, levels(properPrior(0, 3, 0.5), meanAndVariance), stored("spike"), quick)
	if mode := spike.Mode(); min(mode["sigma1"], mode["sigma2"]) > 2 || max(mode["sigma1"], mode["sigma2"]) < 50 {
		t.Errorf("the mode is %v", mode)
	}
	ar := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Prior: conjugateAR()}))
	for _, name := range []string{"zeros", "spike"} {
		if mode := estimate(t, ar, stored(name), quick).Mode(); !(min(mode["Sigma_y_y_1"], mode["Sigma_y_y_2"]) > 0.05) {
			t.Errorf("on %s the VAR's mode is %v", name, mode)
		}
	}

	// The same priors may come with the estimation.
	shaped := bayes.InverseGamma1Shape(0.04, 4)
	options := econ.Options{Priors: map[string]bayes.Prior{"alpha": bayes.Normal(0, 3), "sigma1": shaped, "sigma2": shaped}}
	mode := must(econ.FindMode(t.Context(), levels(switching.Prior{Transitions: 2}, switching.Chain{Variance: true}), stored("zeros"), options))
	testenv.Near(t, "the mode", mode.Params["sigma1"], zeros.Mode()["sigma1"], 1e-4)
}

func TestProperPriorsIdentifyCollinearRegressorsOnAShortSample(t *testing.T) {
	data := withValues(withValues(noise(3, 1, "y", "x", "z"), "x", 0, 1, 2, 3), "z", 0, 2, 4, 6)
	priors := map[string]switching.Normal{"alpha": {SD: 1}, "beta_x": {SD: 1}, "beta_z": {SD: 1}}
	model := must(switching.NewRegression("y", []string{"x", "z"}, switching.Options{Chains: oneRegime, Prior: switching.Prior{Coefficients: priors, Sigma: 1, Degrees: 5}}))
	start := must(model.FindMode(t.Context(), data, 1))
	testenv.Near(t, "the mode of the second slope", start["beta_z"], 2*start["beta_x"], 1e-9)
	compareWithPriorDraws(t, model, data, priorOf(model), value("alpha"), value("beta_x"), paired("beta_x", "beta_z"), value("sigma"))
	_, err := model.Maximize(t.Context(), data, switching.Search{})
	testenv.WantError(t, err, "too short")
}

func TestACollapsedVarianceIsNeverTheBestFit(t *testing.T) {
	variance, search := levels(switching.Prior{}, meanAndVariance), switching.Search{Starts: 60}
	jittered := must(stored("zeros").Column("y"))
	for i, jitter := range must(noise(len(jittered), 1, "y").Column("y")) {
		jittered[i] += 0.25 + 1e-8*jitter
	}
	for _, model := range []interface {
		Maximize(ctx context.Context, data *frames.Frame, search switching.Search) (*switching.Estimates, error)
	}{variance, must(switching.NewVAR([]string{"y"}, switching.VAROptions{}))} {
		for _, data := range []*frames.Frame{stored("zeros"), withValues(stored("zeros"), "y", 0, jittered...)} {
			if estimates, err := model.Maximize(t.Context(), data, search); err != nil {
				testenv.WantError(t, err, "fitted its observations exactly")
			} else {
				wantWarning(t, estimates.Warnings(), "no maximum")
			}
		}
	}
	// In white noise the highest peaks are those of a few values that happen to lie close together.
	for seed := range 5 * *repeats {
		params := must(variance.Maximize(t.Context(), noise(60, seed, "y"), search)).Params()
		if low, high := min(params["sigma1"], params["sigma2"]), max(params["sigma1"], params["sigma2"]); low < high/15 {
			t.Errorf("sample %d gives %v", seed, params)
		}
	}
	// A quiet spell is no such thing.
	quiet := withValues(noise(60, 1, "y"), "y", 20, must(noise(10, 2, "y").Scale(0.001).Column("y"))...)
	params := must(variance.Maximize(t.Context(), quiet, search)).Params()
	testenv.Near(t, "the quiet spell's spread", min(params["sigma1"], params["sigma2"]), 0.001, 0.0005)
}

func TestFixingAParameterLeavesFlatPriorsAPosterior(t *testing.T) {
	for _, chain := range []switching.Chain{{Intercept: true}, meanAndVariance} {
		fit := estimate(t, levels(switching.Prior{}, chain), stored("two-levels"), econ.Options{Fixed: econ.Params{"H11": 0.8}, Draws: 1000, Chains: 2})
		for _, name := range []string{"alpha1", "alpha2"} {
			if s := must(fit.Statistics(name)); !(s.Q05 > -2 && s.Q95 < 7 && s.StdDev < 4) {
				t.Errorf("%s: %+v", name, s)
			}
		}
	}
	_, err := econ.FindMode(t.Context(), levels(switching.Prior{}, meanAndVariance), stored("zeros"), econ.Options{Fixed: econ.Params{"H11": 0.8}})
	testenv.WantError(t, err, "exactly")
}

func TestTooManyParametersAreWarnedOf(t *testing.T) {
	model, data := levels(switching.Prior{}, switching.Chain{Regimes: 3, Intercept: true}), stored("two-levels").Tail(8)
	estimates := must(model.Maximize(t.Context(), data, switching.Search{Starts: 20}))
	for _, notes := range [][]string{estimates.Warnings(), estimates.Summary().Notes(), must(estimates.Smoothed()).Notes(), must(estimates.Dates()).Notes()} {
		wantWarning(t, notes, "10 parameters are fitted to 8 values")
	}
	wantWarning(t, must(econ.FindMode(t.Context(), model, data, econ.Options{})).Summary().Notes(), "10 parameters are fitted to 8 values")
}

func TestMaximaThatDifferBetweenSeedsAreWarnedOf(t *testing.T) {
	model, data := levels(switching.Prior{}, switching.Chain{Regimes: 6, Intercept: true}), noise(50, 1, "y")
	heights := map[float64][]string{}
	for seed := range uint64(3) {
		estimates := must(model.Maximize(t.Context(), data, switching.Search{Starts: 9, Seed: seed}))
		heights[estimates.LogLik()] = estimates.Warnings()
	}
	for height, warnings := range heights {
		if height < slices.Max(slices.Collect(maps.Keys(heights)))-0.01 {
			wantWarning(t, warnings, "higher")
		}
	}
	wantWarning(t, must(levels(switching.Prior{}).Maximize(t.Context(), stored("plateaus"), switching.Search{Starts: 40})).Warnings(), "Another peak")
	if warnings := must(levels(switching.Prior{}).Maximize(t.Context(), oneBreak(), switching.Search{Starts: 40})).Warnings(); len(warnings) > 0 {
		t.Errorf("a plain break gives %q", warnings)
	}
}
