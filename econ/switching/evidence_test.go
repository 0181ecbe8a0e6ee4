package switching_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

var meanAndVariance = switching.Chain{Intercept: true, Variance: true}

func properPrior(mean, sd, sigma float64) switching.Prior {
	return switching.Prior{Coefficients: map[string]switching.Normal{"alpha": {Mean: mean, SD: sd}}, Sigma: sigma, Degrees: 4, Transitions: 2}
}

// levels returns the model of y around a level.
func levels(prior switching.Prior, chains ...switching.Chain) *switching.Regression {
	return must(switching.NewRegression("y", nil, switching.Options{Chains: chains, Prior: prior}))
}

func estimate(t *testing.T, model econ.Model, data *frames.Frame, options econ.Options) *econ.Fit {
	t.Helper()
	options.Dir = t.TempDir()
	fit, err := econ.Estimate(t.Context(), model, data, options)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

// The values are sums over all 4,096 paths, with the parameters integrated out by quadrature.
func TestTheMarginalLikelihoodCountsBothLabellings(t *testing.T) {
	for want, chain := range map[float64]switching.Chain{-25.890: meanAndVariance, -27.026: {Intercept: true}} {
		fit := estimate(t, levels(properPrior(2, 3, 1), chain), stored("two-levels"), econ.Options{Draws: 1500, Chains: 2})
		evidence := must(fit.MarginalLikelihood(t.Context()))
		testenv.Near(t, "the bridge", evidence.Best(), want, 0.06)
		testenv.Near(t, "the harmonic mean", evidence.HarmonicMean, want, 0.15)
		testenv.Near(t, "Laplace's approximation", evidence.Laplace, want, 0.5)
	}
}

// meanLikelihood averages the likelihood over draws from the prior, which knows nothing of labels.
func meanLikelihood(model econ.Model, data *frames.Frame, draws int, draw func(*rand.Rand) []float64) (logMean, standardError float64) {
	likelihood, random, values := must(model.Likelihood(data, econ.FilterOptions{})), rand.New(rand.NewPCG(8, 9)), make([]float64, draws)
	for i := range values {
		if likelihood.Solve(draw(random)) == nil {
			logLik, _ := likelihood.Filter(0)
			values[i] = math.Exp(logLik)
		}
	}
	mean, sd := stat.MeanStdDev(values, nil)
	return math.Log(mean), sd / mean / math.Sqrt(float64(draws))
}

// pathSums are the values of testdata/path_sums.py.
type pathSums struct {
	Levels map[string]float64
	Steps  map[string]struct{ Evidence, Upper float64 }
}

func readPathSums(t *testing.T) (sums pathSums) {
	testenv.ReadJSON(t, "testdata/path_sums.json", &sums)
	return sums
}

func equalStart(prior switching.Prior, chains ...switching.Chain) *switching.Regression {
	return must(switching.NewRegression("y", nil, switching.Options{Chains: chains, Prior: prior, Start: switching.Equal}))
}

func TestTheMarginalLikelihoodIsTheSumOverAllPathsAfterAnySampler(t *testing.T) {
	testenv.Slow(t)
	prior, sums := properPrior(2, 3, 1), readPathSums(t).Levels
	two, three := equalStart(prior, meanAndVariance), equalStart(prior, switching.Chain{Regimes: 3, Intercept: true, Variance: true})
	prior.Transitions = 0.05
	unlike := map[string]bayes.Prior{"alpha1": bayes.Normal(1, 2), "alpha2": bayes.Normal(2.5, 2)}
	for _, c := range []struct {
		name    string
		model   econ.Model
		options econ.Options
	}{
		{"three", three, econ.Options{}},
		{"three", three, econ.Options{Sampler: econ.Adaptive}},
		{"two", two, econ.Options{Sampler: econ.RandomWalk}},
		{"two", two, econ.Options{Sampler: econ.SMC, Draws: 600}},
		{"two unlike", two, econ.Options{Priors: unlike, Draws: 2000}},
		{"two unlike", two, econ.Options{Priors: unlike, Sampler: econ.RandomWalk}},
		{"three unlike", three, econ.Options{Priors: unlike}},
		{"one fixed", two, econ.Options{Fixed: econ.Params{"H11": 0.7}, Draws: 2000}},
		{"both fixed", two, econ.Options{Fixed: econ.Params{"H11": 0.8, "H22": 0.8}, Draws: 2000}},
		{"rare moves", equalStart(prior, meanAndVariance), econ.Options{}},
	} {
		t.Run(c.name+" "+string(c.options.Sampler), func(t *testing.T) {
			c.options.Chains = 2
			evidence := must(estimate(t, c.model, stored("two-levels"), c.options).MarginalLikelihood(t.Context()))
			t.Logf("%.3f ± %.3f, against %.3f", evidence.Bridge, evidence.BridgeError, sums[c.name])
			testenv.Near(t, "the bridge", evidence.Bridge, sums[c.name], min(4*evidence.BridgeError+0.02, 0.25))
			testenv.Near(t, "the best estimate", evidence.Best(), sums[c.name], 0.25)
		})
	}
}

func TestTheMarginalLikelihoodOfTwoChainsAgreesWithAnAverageOverThePrior(t *testing.T) {
	testenv.Slow(t)
	prior := switching.Prior{Coefficients: map[string]switching.Normal{"alpha": {SD: 1}, "beta_x": {SD: 1}, "phi1": {SD: 0.3}}, Sigma: 1, Degrees: 4, Transitions: 1}
	chains := []switching.Chain{{Intercept: true, Slopes: []string{"x"}}, {Variance: true, Lags: true}}
	model := must(switching.NewInterceptAR("y", []string{"x"}, 1, switching.Options{Chains: chains, Prior: prior}))
	want, _ := meanLikelihood(model, shortSample(), 60_000, func(random *rand.Rand) []float64 {
		normal, uniform := random.NormFloat64, random.Float64
		sigma := func() float64 { return math.Sqrt(2 / (random.ExpFloat64() + random.ExpFloat64())) }
		return []float64{normal(), normal(), normal(), normal(), 0.3 * normal(), 0.3 * normal(), sigma(), sigma(), uniform(), uniform(), uniform(), uniform()}
	})
	testenv.Near(t, "the bridge", must(estimate(t, model, shortSample(), econ.Options{Chains: 2}).MarginalLikelihood(t.Context())).Best(), want, 0.12)
}

func conjugateAR() *switching.NormalWishart {
	return &switching.NormalWishart{Mean: [][]float64{{0.2}, {0.7}}, Precision: [][]float64{{1, 0}, {0, 2}}, Covariance: [][]float64{{0.5}}, Degrees: 8}
}

func TestAHiddenVARsMarginalLikelihoodAgreesWithAnAverageOverThePrior(t *testing.T) {
	testenv.Slow(t)
	data := must(frames.New(frames.Year(2000), frames.Column{Name: "y", Values: []float64{1, 1.4, 0.9, 1.6, 1.1, 1.3, 0.8, -1.2, -0.3, -1.9, -0.7}}))
	for _, stationary := range []bool{false, true} {
		model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Prior: conjugateAR(), TransitionPrior: 1, Stationary: stationary}))
		want, _ := meanLikelihood(model, data, 100_000, func(random *rand.Rand) []float64 {
			var theta []float64
			for len(theta) < 6 {
				variance := 8 * 0.5 / (2 * (random.ExpFloat64() + random.ExpFloat64() + random.ExpFloat64() + random.ExpFloat64()))
				if slope := 0.7 + math.Sqrt(variance/2)*random.NormFloat64(); !stationary || math.Abs(slope) < 1 {
					theta = append(theta, 0.2+math.Sqrt(variance)*random.NormFloat64(), slope, variance)
				}
			}
			return append(theta, random.Float64(), random.Float64())
		})
		for _, options := range []econ.Options{{Draws: 2000}, {Sampler: econ.Adaptive, Draws: 1000}, {Sampler: econ.SMC, Chains: 2, Draws: 500}} {
			evidence := must(estimate(t, model, data, options).MarginalLikelihood(t.Context()))
			testenv.Near(t, "after "+string(options.Sampler), evidence.Best(), want, 0.12)
		}
	}
}

func bivariatePrior(lags int) *switching.NormalWishart {
	prior := &switching.NormalWishart{Covariance: [][]float64{{0.6, 0.1}, {0.1, 0.9}}, Degrees: 5}
	for i := range 1 + 2*lags {
		prior.Mean, prior.Precision = append(prior.Mean, make([]float64, 2)), append(prior.Precision, make([]float64, 1+2*lags))
		prior.Precision[i][i] = float64(2 + 3*i)
	}
	prior.Mean[1][0], prior.Mean[2][1], prior.Precision[0][1], prior.Precision[1][0] = 0.5, 0.4, 1, 1
	return prior
}

func TestAConjugateVARsMarginalLikelihoodHasAClosedForm(t *testing.T) {
	data := must(trueSystem().Simulate(frames.Quarter(1900, 1), 40, 1))
	for _, options := range []switching.VAROptions{{Regimes: 1}, {Path: "regime"}} {
		options.Prior = bivariatePrior(1)
		evidence := must(estimate(t, must(switching.NewVAR(variables, options)), data, econ.Options{Draws: 3000, Chains: 1}).MarginalLikelihood(t.Context()))
		testenv.Near(t, "the bridge", evidence.Bridge, evidence.Exact, 0.1)
		testenv.Near(t, "the best estimate", evidence.Best(), evidence.Exact, 0)
	}

	// One observation has Student's density, with scale² = Covariance (1 + x' inverse(Precision) x).
	short := must(frames.New(frames.Year(2000), frames.Column{Name: "y", Values: []float64{2, 1}}))
	model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1, Prior: conjugateAR()}))
	want := distuv.StudentsT{Mu: 0.2 + 0.7*2, Sigma: math.Sqrt(0.5 * (1 + 1 + 4.0/2)), Nu: 8}.LogProb(1)
	testenv.Near(t, "one observation", must(estimate(t, model, short, econ.Options{Draws: 100, Chains: 1}).MarginalLikelihood(t.Context())).Exact, want, 1e-12)
}

func TestAVARWithoutAProperPriorHasNoMarginalLikelihood(t *testing.T) {
	data, prior := noise(30, 1, "y"), conjugateAR()
	partial := &switching.NormalWishart{Precision: prior.Precision}
	for want, c := range map[string]struct {
		prior *switching.NormalWishart
		fixed econ.Params
	}{"is improper": {}, "NormalWishart prior is improper": {prior: partial}, "parameters fixed": {prior, econ.Params{"c_y_1": 0}}} {
		model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1, Prior: c.prior}))
		_, err := estimate(t, model, data, econ.Options{Draws: 50, Chains: 1, Fixed: c.fixed}).MarginalLikelihood(t.Context())
		testenv.WantError(t, err, want)
	}
}
