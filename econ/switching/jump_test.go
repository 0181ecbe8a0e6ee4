package switching_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// Two regimes must cover three levels, and by symmetry the middle one joins either neighbour with equal probability.
func TestGibbsChainsMoveBetweenModesOfEqualMass(t *testing.T) {
	for seed := range uint64(2) {
		fit := estimate(t, levels(switching.Prior{}), stored("plateaus"), econ.Options{Seed: seed, Draws: 4000, Chains: 1})
		alpha := must(fit.Statistics("alpha1"))
		testenv.Near(t, "the mean", alpha.Mean, 2.25, 0.1)
		testenv.Near(t, "the spread", alpha.StdDev, 0.77, 0.03)
		wantWarning(t, fit.Warnings(), "at least 2 modes")
	}
}

// steps returns levels that last for the given periods, each with the same alternating noise.
func steps(values []float64, lengths ...int) *frames.Frame {
	var y []float64
	for i, length := range lengths {
		for t := range length {
			y = append(y, values[i]+0.3*float64(1-2*(t%2)))
		}
	}
	return must(frames.New(frames.Quarter(1950, 1), frames.Column{Name: "y", Values: y}))
}

func TestChainsGiveUnequalModesTheirWeights(t *testing.T) {
	testenv.Slow(t)
	sums := readPathSums(t).Steps
	for name, chain := range map[string]switching.Chain{"intercept": {Intercept: true}, "and variance": meanAndVariance} {
		for _, sampler := range []econ.Sampler{econ.Gibbs, econ.Adaptive} {
			fit := estimate(t, equalStart(properPrior(0, 3, 0.5), chain), steps([]float64{-3, 0.02, 3}, 20, 20, 20), econ.Options{Sampler: sampler, Chains: 2})
			upper := must(must(fit.Derive("upper", func(p econ.Params) float64 {
				return (1 + math.Copysign(1, p["alpha1"]+p["alpha2"])) / 2
			})).Draws("upper"))
			label, evidence := name+" after "+string(sampler), must(fit.MarginalLikelihood(t.Context())).Best()
			t.Log(label, stat.Mean(upper, nil), evidence, sums[name])
			testenv.Near(t, label+": the share of the upper mode", stat.Mean(upper, nil), sums[name].Upper, 0.05)
			testenv.Near(t, label+": the marginal likelihood", evidence, sums[name].Evidence, 0.15)
		}
	}
}

// The data are the same turned over and run backward, but for the first row, on which a tight prior keeps the VAR from leaning.
func TestAVARsChainsMoveBetweenModes(t *testing.T) {
	prior := &switching.NormalWishart{Precision: [][]float64{{0.1, 0}, {0, 1e8}}, Covariance: [][]float64{{0.3}}, Degrees: 4}
	model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Prior: prior}))
	fit := estimate(t, model, steps([]float64{0, -3, 0, 3}, 1, 20, 20, 20), econ.Options{Draws: 4000, Chains: 1})
	sum := must(must(fit.Derive("sum", func(p econ.Params) float64 { return p["c_y_1"] + p["c_y_2"] })).Statistics("sum"))
	testenv.Near(t, "the mean of the two intercepts' sum", sum.Mean, 0, 0.2)
	testenv.Near(t, "its spread", sum.StdDev, 1.5, 0.1)
}

func TestChainsThatJumpAreTheSameWhenRunOneByOne(t *testing.T) {
	model, data, options := levels(switching.Prior{}), stored("plateaus"), econ.Options{Draws: 100, Chains: 2, Dir: t.TempDir()}
	job := must(econ.NewJob(model, data, options))
	if err := errors.Join(job.Prepare(t.Context()), job.RunChain(t.Context(), 2), job.RunChain(t.Context(), 1)); err != nil {
		t.Fatal(err)
	}
	if apart, together := must(must(job.Merge(t.Context())).Draws("alpha1")), must(estimate(t, model, data, options).Draws("alpha1")); !slices.Equal(apart, together) {
		t.Error("the draws differ")
	}
}

func TestChainsThatAreExtendedGoOnJumping(t *testing.T) {
	fit := must(estimate(t, levels(switching.Prior{}), stored("plateaus"), econ.Options{Draws: 100, Chains: 1}).Extend(t.Context(), 2000))
	testenv.Near(t, "the spread of the later draws", stat.StdDev(must(fit.Draws("alpha1"))[100:], nil), 0.77, 0.03)
	wantWarning(t, fit.Warnings(), "at least 2 modes")
}

// Three regimes cover four levels, so two neighbours share one. A spell of n periods has a probability in proportion to
// about 1/n², or 1/n if it is the last. The middle level is therefore 1.5, 0 or -1.5 with the odds 1 : 1 : 2.
func TestGibbsChainsMoveBetweenTheModesOfThreeRegimes(t *testing.T) {
	model := equalStart(switching.Prior{}, switching.Chain{Regimes: 3, Intercept: true})
	fit := estimate(t, model, steps([]float64{-4.5, -1.5, 1.5, 4.5}, 16, 16, 16, 16), econ.Options{Draws: 4000, Chains: 1})
	middle := must(fit.Statistics("alpha2"))
	testenv.Near(t, "the middle level", middle.Mean, -0.375, 0.15)
	wantWarning(t, fit.Warnings(), "at least 3 modes")
}
