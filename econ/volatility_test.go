package econ_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
)

// fatTails is noise whose log variance is drawn afresh each period, around a level.
func fatTails() econ.Model {
	parameters := []bayes.Parameter{{Name: "level", Prior: bayes.Uniform(-3, 3), Value: 1}}
	return econ.NewStochasticVolatility("fat tails", parameters, func(p econ.Params) (*statespace.StochasticVolatility, error) {
		return &statespace.StochasticVolatility{
			Base: statespace.Linear{
				States: []string{"x"}, Observables: []string{"y"},
				Systems: []statespace.System{{Transition: [][]float64{{0}}, ShockCovariance: [][]float64{{0}}, Loading: [][]float64{{1}}}},
			},
			Factors: []statespace.VolatilityFactor{{
				Name: "x", Law: statespace.Volatility{Mean: p["level"], Deviation: 1},
				Effects: []statespace.Effect{{ShockCovariance: [][]float64{{1}}}},
			}},
		}, nil
	})
}

// fatTailsPosterior integrates out each period's variance by quadrature, on a grid of levels.
func fatTailsPosterior(y []float64) (mean, sd float64) {
	grid := floats.Span(make([]float64, 300), -3, 3)
	weights := slices.Repeat([]float64{1}, len(grid))
	for i, level := range grid {
		for _, value := range y {
			weights[i] *= quad.Fixed(func(u float64) float64 {
				return distuv.UnitNormal.Prob(u) * distuv.Normal{Sigma: math.Exp((level + u) / 2)}.Prob(value)
			}, -8, 8, 60, nil, 0)
		}
	}
	return stat.PopMeanStdDev(grid, weights)
}

func TestStochasticVolatilityModelHasTheExactPosterior(t *testing.T) {
	y := fatSample
	data, err := frames.New(frames.Year(2000), frames.Column{Name: "y", Values: y})
	if err != nil {
		t.Fatal(err)
	}
	fit, err := econ.Estimate(t.Context(), fatTails(), data, econ.Options{Draws: 3000, Chains: 2, Seed: 1, Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	mean, sd := fatTailsPosterior(y)
	gotSD, _ := fit.Summary().Value("level", "sd")
	if got := fit.Mean()["level"]; !(math.Abs(got-mean) < 0.06 && math.Abs(gotSD-sd) < 0.05) {
		t.Errorf("the posterior has mean %.3f and sd %.3f, want %.3f and %.3f", got, gotSD, mean, sd)
	}
	for _, estimate := range []func() (*frames.Frame, error){fit.Filtered, fit.Smoothed} {
		hidden, err := estimate()
		if err != nil {
			t.Fatal(err)
		}
		if x, _ := hidden.Column("x"); !slices.Equal(hidden.Names(), []string{"x", "h_x"}) || !floats.EqualApprox(x, y, 1e-9) {
			t.Errorf("the state is observed exactly, but its estimates are\n%v", hidden)
		}
	}
}
