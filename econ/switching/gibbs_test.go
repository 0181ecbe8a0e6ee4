package switching_test

import (
	"encoding"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// A statistic is a function of the parameters that does not depend on the labels of the regimes.
type statistic func(p func(string) float64) float64

func value(name string) statistic { return func(p func(string) float64) float64 { return p(name) } }

func spread(a, b string) statistic {
	return func(p func(string) float64) float64 { return math.Abs(p(a) - p(b)) }
}

// paired sums products of parameters of the same regime.
func paired(names ...string) statistic {
	return func(p func(string) float64) float64 {
		sum := 0.0
		for pair := range slices.Chunk(names, 2) {
			sum += p(pair[0]) * p(pair[1])
		}
		return sum
	}
}

// compareWithPriorDraws checks the sampler against importance sampling from the
// prior, which shares nothing with it but the likelihood.
func compareWithPriorDraws(t *testing.T, model gibbsModel, data *frames.Frame, prior func(*rand.Rand) econ.Params, statistics ...statistic) {
	const draws = 40_000
	random, likelihood := rand.New(rand.NewPCG(5, 6)), must(model.Likelihood(data, econ.FilterOptions{}))
	weights, values, parameters := make([]float64, draws), make([][]float64, len(statistics)), model.Parameters()
	for i := range weights {
		params := prior(random)
		if err := likelihood.Solve(must(params.Vector(parameters))); err != nil {
			t.Fatal(err)
		}
		weights[i] = math.Exp(must(likelihood.Filter(0)))
		for k, f := range statistics {
			values[k] = append(values[k], f(func(name string) float64 { return params[name] }))
		}
	}
	floats.Scale(1/floats.Sum(weights), weights)
	sweeps := gibbs(t, model, data, prior(random), draws)
	for k, f := range statistics {
		want, variance := stat.Mean(values[k], weights), 0.0
		chain := make([]float64, draws)
		for i := range chain {
			share := weights[i] * (values[k][i] - want)
			variance += share * share
			chain[i] = f(func(name string) float64 { return sweeps[name][i] })
		}
		got, standardError := meanWithError(chain)
		testenv.Near(t, "a posterior mean", got, want, 4*math.Hypot(standardError, math.Sqrt(variance)))
	}
}

func priorOf(model econ.Model) func(*rand.Rand) econ.Params {
	parameters := model.Parameters()
	return func(random *rand.Rand) econ.Params {
		params := econ.Params{}
		for _, parameter := range parameters {
			params[parameter.Name] = parameter.Prior.Quantile(random.Float64())
		}
		return params
	}
}

func shortSample() *frames.Frame {
	return must(noise(12, 3, "x").With(frames.Column{Name: "y", Values: []float64{0.2, 1.4, 0.9, 1.6, 1.1, math.NaN(), 0.8, -1.2, -0.3, -1.9, -0.7, 0.4}}))
}

func TestGibbsSamplersDrawFromThePosterior(t *testing.T) {
	options := func(start switching.Start, names []string, chains ...switching.Chain) switching.Options {
		prior := switching.Prior{Coefficients: map[string]switching.Normal{}, Sigma: 0.7, Degrees: 8, Transitions: 1}
		for _, name := range names {
			prior.Coefficients[name] = switching.Normal{Mean: 0.2, SD: 0.7}
		}
		return switching.Options{Chains: chains, Start: start, Prior: prior}
	}
	x, data := []string{"x"}, shortSample()
	t.Run("intercept", func(t *testing.T) {
		model := must(switching.NewRegression("y", x, options(switching.Ergodic, []string{"alpha", "beta_x"})))
		compareWithPriorDraws(t, model, data, priorOf(model),
			value("beta_x"), value("sigma"), spread("alpha1", "alpha2"), spread("H11", "H22"), paired("alpha1", "H11", "alpha2", "H22"))
	})
	t.Run("independent chains", func(t *testing.T) {
		model := must(switching.NewInterceptAR("y", x, 1, options(switching.Equal, []string{"alpha", "beta_x", "phi1"},
			switching.Chain{Intercept: true}, switching.Chain{Slopes: x, Variance: true})))
		compareWithPriorDraws(t, model, data, priorOf(model), value("phi1"), spread("alpha1", "alpha2"), spread("sigma1", "sigma2"),
			paired("sigma1", "beta_x_1", "sigma2", "beta_x_2"), paired("sigma1", "chain2_H11", "sigma2", "chain2_H22"))
	})
	t.Run("switching mean", func(t *testing.T) {
		model := must(switching.NewMeanAR("y", x, 1, options(switching.Ergodic, []string{"mu", "beta_x", "phi1"},
			switching.Chain{Intercept: true, Lags: true})))
		compareWithPriorDraws(t, model, data, priorOf(model), value("beta_x"), value("sigma"), spread("mu1", "mu2"),
			paired("mu1", "phi1_1", "mu2", "phi1_2"), paired("mu1", "H11", "mu2", "H22"))
	})
	t.Run("three regimes", func(t *testing.T) {
		model := must(switching.NewRegression("y", nil, options(switching.Ergodic, []string{"alpha"}, switching.Chain{Regimes: 3, Intercept: true})))
		marginals := priorOf(model)
		prior := func(random *rand.Rand) econ.Params {
			params := marginals(random)
			for _, row := range []string{"H1", "H2", "H3"} {
				a, b, c := random.ExpFloat64(), random.ExpFloat64(), random.ExpFloat64()
				params[row+"1"], params[row+"2"], params[row+"3"] = a/(a+b+c), b/(a+b+c), c/(a+b+c)
			}
			return params
		}
		compareWithPriorDraws(t, model, data, prior, value("sigma"), paired("H11", "H11", "H22", "H22", "H33", "H33"),
			paired("alpha1", "H11", "alpha2", "H22", "alpha3", "H33"))
	})
}

func TestFlatPriorsGiveStudentsPosteriorWithOneRegime(t *testing.T) {
	data := noise(20, 1, "y", "x")
	model := must(switching.NewRegression("y", []string{"x"}, switching.Options{Chains: []switching.Chain{{Regimes: 1}}}))
	estimates := must(model.Maximize(t.Context(), data, switching.Search{}))
	_, slope := stat.LinearRegression(must(data.Column("x")), must(data.Column("y")), nil, false)
	testenv.Near(t, "the estimate", estimates.Params()["beta_x"], slope, 1e-12)
	mean, sd := stat.MeanStdDev(gibbs(t, model, data, estimates.Params(), 60_000)["beta_x"], nil)
	testenv.Near(t, "the mean", mean, slope, 0.02*sd)
	testenv.Near(t, "the standard deviation", sd, estimates.StdErrors()["beta_x"]*math.Sqrt(20.0/16), 0.015*sd)
}

// oneBreak has a high regime that is entered and never left.
func oneBreak() *frames.Frame {
	y := must(noise(120, 1, "y").Column("y"))
	floats.AddConst(8, y[80:])
	return must(frames.New(frames.Quarter(1950, 1), frames.Column{Name: "y", Values: y}))
}

func TestATransitionThatIsNeverSeen(t *testing.T) {
	model, data := must(switching.NewRegression("y", nil, switching.Options{Start: switching.Equal})), oneBreak()
	estimates := must(model.Maximize(t.Context(), data, switching.Search{}))
	testenv.Near(t, "H11 at the mode", estimates.Params()["H11"], 1, 1e-6)
	if errors := estimates.StdErrors(); !math.IsNaN(errors["H11"]) || !(errors["H22"] > 0) {
		t.Errorf("the standard errors are %v", errors)
	}
	if dates := must(estimates.Dates()).Rows(); !slices.Equal(dates, []string{"1950Q1 to 1969Q4", "1970Q1 to 1979Q4"}) {
		t.Errorf("the regimes' dates are %v", dates)
	}
	// 39 stays and no exit, on top of half a count each.
	testenv.Near(t, "the mean of H11", stat.Mean(gibbs(t, model, data, estimates.Params(), 20_000)["H11"], nil), 39.5/40, 1e-3)
}

func TestASamplerWithoutRegimesInTheDataStaysFiniteAndResumes(t *testing.T) {
	data := noise(40, 2, "y")
	model := must(switching.NewRegression("y", nil, switching.Options{Chains: []switching.Chain{{Intercept: true, Variance: true}}}))
	start := must(must(model.FindMode(t.Context(), data, 1)).Vector(model.Parameters()))
	run := func(restart bool) []float64 {
		theta, random := slices.Clone(start), rand.New(rand.NewPCG(1, 2))
		sweeper := must(model.NewSweeper(data, start))
		for i := range 3000 {
			if restart && i%10 == 0 {
				saved := must(sweeper.(encoding.BinaryMarshaler).MarshalBinary())
				sweeper = must(model.NewSweeper(data, start))
				if err := sweeper.(encoding.BinaryUnmarshaler).UnmarshalBinary(saved); err != nil {
					t.Fatal(err)
				}
			}
			if err := sweeper.Sweep(theta, random, false); err != nil || floats.HasNaN(theta) {
				t.Fatal(theta, err)
			}
		}
		return theta
	}
	if whole, resumed := run(false), run(true); !slices.Equal(whole, resumed) {
		t.Errorf("the chain ends at %v, but after restarts at %v", whole, resumed)
	}
}

func TestASweepDoesNotAllocate(t *testing.T) {
	model, data := must(switching.NewRegression("y", nil, switching.Options{Start: switching.Equal})), oneBreak()
	theta := must(must(model.FindMode(t.Context(), data, 1)).Vector(model.Parameters()))
	sweeper, random := must(model.NewSweeper(data, theta)), rand.New(rand.NewPCG(1, 2))
	if n := testing.AllocsPerRun(100, func() { _ = sweeper.Sweep(theta, random, false) }); n != 0 {
		t.Errorf("%g allocations a sweep", n)
	}
}
