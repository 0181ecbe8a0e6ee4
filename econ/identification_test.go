package econ_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// near is the log kernel of a normal distribution with a standard deviation of 0.1.
func near(value, target float64) float64 { return -50 * (value - target) * (value - target) }

// factorModel has a scale a and loadings z whose signs are free together, beside parameters whose signs are not.
func factorModel(loadings int, priorMean float64) econ.Model {
	parameters := []bayes.Parameter{
		{Name: "mean", Prior: bayes.Normal(0, 3), Value: 2},
		{Name: "sd", Prior: bayes.Gamma(1, 0.5), Value: 1},
		{Name: "a", Prior: bayes.Normal(priorMean, 2), Value: 1},
	}
	for i := range loadings {
		parameters = append(parameters, bayes.Parameter{Name: fmt.Sprint("z", i), Prior: bayes.Normal(0, 2), Value: 0.5})
	}
	return econ.NewModel("factor", parameters, func(p econ.Params, _ *frames.Frame) (float64, error) {
		total := near(p["mean"], 2) + near(p["sd"], 1) + near(p["a"]*p["a"], 1)
		for _, z := range parameters[3:] {
			total += near(p[z.Name]*p["a"], 0.5)
		}
		return total, nil
	})
}

func TestAdaptiveChainsVisitAMirrorMode(t *testing.T) {
	for seed, priorMean := range []float64{0, 1} {
		fit := must(econ.Estimate(t.Context(), factorModel(9, priorMean), nil, econ.Options{Draws: 1500, Starts: 1, Seed: uint64(seed), Dir: t.TempDir()}))
		// The modes at a = ±1 differ only by the prior, in the ratio exp(2 priorMean / 4).
		testenv.Near(t, "the mean of a", fit.Mean()["a"], math.Tanh(priorMean/4), 0.1)
		if warnings := strings.Join(fit.Warnings(), " "); !strings.Contains(warnings, "2 modes") {
			t.Errorf("the warnings are %q", warnings)
		}
	}
}

func TestModeSearchFindsExchangedComponents(t *testing.T) {
	var parameters []bayes.Parameter
	for i, start := range []float64{1, 4} {
		parameters = append(parameters, bayes.Parameter{Name: fmt.Sprint("mean", i), Prior: bayes.Normal(2, 5), Value: start},
			bayes.Parameter{Name: fmt.Sprint("sd", i), Prior: bayes.Gamma(2, 1), Value: start})
	}
	parameters = append(parameters, bayes.Parameter{Name: "weight", Prior: bayes.Uniform(0, 1), Value: 0.3})
	sample := []float64{-5.2, -4.9, -5, -5.1, -4.7, 9, 12, 14, 10, 11, 15, 13, 8, 12.5, 11.5}
	mixture := econ.NewModel("mixture", parameters, func(p econ.Params, _ *frames.Frame) (sum float64, _ error) {
		for _, y := range sample {
			density := func(i string) float64 { return math.Exp(bayes.Normal(p["mean"+i], p["sd"+i]).LogDensity(y)) }
			sum += math.Log(p["weight"]*density("0") + (1-p["weight"])*density("1"))
		}
		return sum, nil
	})
	if summary := must(econ.FindMode(t.Context(), mixture, nil, econ.Options{Starts: 1})).Summary().String(); !strings.Contains(summary, "2 modes") {
		t.Errorf("the two orders of the components are not both found:\n%s", summary)
	}
}

func TestAParameterThatTheLikelihoodNeverReadsIsNamed(t *testing.T) {
	model := econ.NewModel("typo", []bayes.Parameter{
		{Name: "mean", Prior: bayes.Normal(0, 1)},
		{Name: "weak", Prior: bayes.Normal(0, 1)},
		{Name: "rho", Prior: bayes.Beta(0.5, 0.2), Value: 0.5},
		{Name: "slope", Prior: bayes.Normal(3, 1), Value: 3},
	}, func(p econ.Params, _ *frames.Frame) (float64, error) {
		return near(p["mean"], 1) + 1e-6*p["weak"] - 100, nil
	})
	const want = "does not depend on rho, slope:"
	for _, sampler := range []econ.Sampler{econ.Adaptive, econ.SMC} {
		fit := must(econ.Estimate(t.Context(), model, nil, econ.Options{Draws: 200, Sampler: sampler, Dir: t.TempDir()}))
		if warnings := strings.Join(fit.Warnings(), " "); !strings.Contains(warnings, want) {
			t.Errorf("after %s the warnings are %q", sampler, warnings)
		}
	}
	if summary := must(econ.FindMode(t.Context(), model, nil, econ.Options{})).Summary().String(); !strings.Contains(summary, want) {
		t.Errorf("the mode says:\n%s", summary)
	}
}
