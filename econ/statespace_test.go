package econ_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
)

// bentNoise is y = x + curvature x²/2 for independent normal x, which the extended Kim
// filter takes for y = x.
func bentNoise(curvature float64) econ.Model {
	parameters := []bayes.Parameter{{Name: "sd", Prior: bayes.Uniform(0.2, 3), Value: 1}, {Name: "error"}}
	return econ.NewStateSpace("bent noise", parameters, func(p econ.Params) (statespace.Form, error) {
		return &statespace.Model{
			States: []string{"x"}, Observables: []string{"y"},
			Transition:      statespace.Equation{Slope: [][]float64{{0}}},
			Measurement:     statespace.Equation{Slope: [][]float64{{1}}, Curvature: [][][]float64{{{curvature}}}},
			ShockCovariance: [][][]float64{statespace.Independent(p["sd"])},
			ErrorCovariance: statespace.Independent(p["error"]),
		}, nil
	})
}

var bentData = []float64{0.3, -0.8, 0.4, 0.1, -1.1, -1.0, 0.7, -0.4, -1.05, -0.9}

// bentPosteriorMean integrates the closed-form likelihood over a grid.
func bentPosteriorMean(curvature float64) float64 {
	grid := floats.Span(make([]float64, 2000), 0.2, 3)
	weights := make([]float64, len(grid))
	for i, sd := range grid {
		weights[i] = 1
		for _, y := range bentData {
			slope := math.Sqrt(1 + 2*curvature*y)
			near, far := (slope-1)/curvature/sd, (slope+1)/curvature/sd
			weights[i] *= (math.Exp(-near*near/2) + math.Exp(-far*far/2)) / (sd * slope)
		}
	}
	return stat.Mean(grid, weights)
}

func TestStateSpaceModelHasThePosteriorOfItsFilter(t *testing.T) {
	data, err := frames.New(frames.Year(2000), frames.Column{Name: "y", Values: bentData})
	if err != nil {
		t.Fatal(err)
	}
	estimate := func(filter string) *econ.Fit {
		fit, err := econ.Estimate(t.Context(), bentNoise(0.4), data, econ.Options{Filter: filter, Draws: 1000, Chains: 2, Seed: 1, Dir: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		return fit
	}
	want, approximate := bentPosteriorMean(0.4), estimate("kim")
	reweighted, err := approximate.Reweight(t.Context(), econ.FilterOptions{Filter: "exact"}, 2000)
	if err != nil {
		t.Fatal(err)
	}
	corrected, _ := reweighted.Summary().Value("sd", "mean")
	kim, exact := approximate.Mean()["sd"], estimate("exact").Mean()["sd"]
	t.Logf("integral %.3f, exact %.3f, reweighted %.3f, kim %.3f", want, exact, corrected, kim)
	if math.Abs(exact-want) > 0.04 || math.Abs(corrected-want) > 0.04 || math.Abs(kim-want) < 0.08 {
		t.Error("only the extended Kim filter should miss the integral")
	}
	if _, err := approximate.Reweight(t.Context(), econ.FilterOptions{Filter: "particle"}, 10); err == nil || !strings.Contains(err.Error(), "there is none on y") {
		t.Errorf("reweighting by an unsuited filter gave %v", err)
	}
}

func TestLinearStateSpaceModelSmoothsAndForecasts(t *testing.T) {
	model := econ.NewStateSpace("level", []bayes.Parameter{{Name: "mean", Prior: bayes.Normal(0, 2)}}, func(p econ.Params) (statespace.Form, error) {
		return &statespace.Linear{States: []string{"x"}, Observables: []string{"y"}, Systems: []statespace.System{{
			Transition: [][]float64{{0}}, ShockCovariance: statespace.Independent(0.6),
			Intercept: []float64{p["mean"]}, Loading: [][]float64{{1}}, ErrorCovariance: statespace.Independent(0.8),
		}}}, nil
	})
	data, _ := frames.New(frames.Year(2000), frames.Column{Name: "y", Values: bentData})
	fit, err := econ.Estimate(t.Context(), model, data, econ.Options{Draws: 2000, Chains: 2, Seed: 1, Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	smoothed, err := fit.Smoothed()
	if err != nil {
		t.Fatal(err)
	}
	fan, err := fit.Forecast(t.Context(), 1, econ.BandOptions{Draws: 4000})
	if err != nil {
		t.Fatal(err)
	}
	precision := 10 + 1.0/4
	mean := floats.Sum(bentData) / precision
	state, _ := smoothed.Value("2002", "x")
	upper, _ := fan.Upper.Value("2010", "y")
	for name, c := range map[string][3]float64{
		"posterior mean": {fit.Mean()["mean"], mean, 0.03},
		"smoothed state": {state, 0.36 * (bentData[2] - mean), 0.03},
		"upper forecast": {upper, mean + 1.645*math.Sqrt(1+1/precision), 0.12},
	} {
		if math.Abs(c[0]-c[1]) > c[2] {
			t.Errorf("%s is %.3f, want %.3f", name, c[0], c[1])
		}
	}
	if _, err := econ.Estimate(t.Context(), model, data, econ.Options{Filter: "exakt", Dir: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "exact") {
		t.Errorf("a misspelt filter gave %v", err)
	}
}

// brokenAbove has a second filter, whose result is not a number where x is positive.
type brokenAbove struct{ econ.Model }

func (m brokenAbove) Likelihood(_ *frames.Frame, options econ.FilterOptions) (econ.Likelihood, error) {
	return &noisyFunction{logLik: func(theta []float64) float64 {
		if options.Filter != "" && theta[0] > 0 {
			return math.NaN()
		}
		return 0
	}}, nil
}

func TestReweightingGivesNoWeightToALikelihoodThatIsNotANumber(t *testing.T) {
	fit := estimate(t, brokenAbove{modelOf(nil, bayes.Parameter{Name: "x", Prior: bayes.Normal(0, 1)})}, nil, econ.Options{Draws: 200, Chains: 1})
	if worth := must(fit.Reweight(t.Context(), econ.FilterOptions{Filter: "broken"}, 200)).Effective; !(worth > 60 && worth < 140) {
		t.Errorf("200 draws are worth %g, want about half", worth)
	}
}

// With a flat prior on a constant level and on log sd, the posterior of sd² is scaled inverse
// chi-squared with n - 1 degrees of freedom, whose mean is the sum of squares over n - 3.
func TestDiffuseLevelHasThePosteriorOfLeastSquares(t *testing.T) {
	values := append([]float64{math.NaN()}, bentData...)
	floats.AddConst(1e6, values)
	data, err := frames.New(frames.Year(2000), frames.Column{Name: "y", Values: values})
	if err != nil {
		t.Fatal(err)
	}
	parameters := []bayes.Parameter{{Name: "variance", Prior: bayes.Truncate(bayes.Jeffreys(), 1e-4, 1e4), Value: 1}}
	model := econ.NewStateSpace("level", parameters, func(p econ.Params) (statespace.Form, error) {
		one := statespace.Independent(1)
		return &statespace.Linear{States: []string{"level"}, Observables: []string{"y"}, Diffuse: []string{"level"}, Systems: []statespace.System{{
			Transition: one, ShockCovariance: statespace.Independent(0), Loading: one, ErrorCovariance: [][]float64{{p["variance"]}},
		}}}, nil
	})
	fit, err := econ.Estimate(t.Context(), model, data, econ.Options{Draws: 4000, Chains: 2, Seed: 1, Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	got, err := fit.Statistics("variance")
	if want := stat.Variance(bentData, nil) * 9 / 7; err != nil || math.Abs(got.Mean/want-1) > 0.05 {
		t.Errorf("the posterior mean is %v (%v), want %v", got.Mean, err, want)
	}
	replicated, err := model.(econ.Simulator).Replicate(nil, data, 1)
	if err != nil {
		t.Fatal(err)
	}
	if first, err := replicated.Value("2000", "y"); err != nil || math.Abs(first-1e6) > 5 {
		t.Errorf("a replicated sample starts at %v (%v), far from the data", first, err)
	}
}
