package econ_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// smoothedBell offers all that a fit can ask of a model.
type smoothedBell struct{ bell }

func (smoothedBell) Filtered(_ econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return data, nil
}
func (smoothedBell) Smoothed(_ econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return data, nil
}

func (smoothedBell) Replicate(_ econ.Params, data *frames.Frame, _ uint64) (*frames.Frame, error) {
	return data, nil
}

func (smoothedBell) DrawFuture(_ econ.Params, data *frames.Frame, _ int, _ uint64) (*frames.Frame, error) {
	return data, nil
}

func errorOf[T any](_ T, err error) error { return err }

func TestAFitRefusesAModelThatHasChangedSince(t *testing.T) {
	ctx, shift, options := t.Context(), 0.0, bellOptions
	options.Dir = t.TempDir()
	model := smoothedBell{bell{rho: func(rho float64) float64 { return rho + shift }}}
	data := must(frames.New(must(frames.ParsePeriod("2000Q1")), frames.Column{Name: "y", Values: []float64{1, 2, 4}}))
	fits := map[string]*econ.Fit{"new": must(econ.Estimate(ctx, model, data, options))}
	fits["stored"], fits["opened"] = must(econ.Estimate(ctx, model, data, options)), must(econ.Open(options.Dir, model))
	if err := os.Remove(filepath.Join(options.Dir, "witnesses.json")); err != nil {
		t.Fatal(err)
	}
	fits["without witnesses"] = must(econ.Open(options.Dir, model))
	for name, fit := range fits {
		uses := func() []error {
			return []error{
				errorOf(fit.MarginalLikelihood(ctx)), errorOf(fit.Smoothed()), errorOf(fit.Filtered()), errorOf(fit.Predictive(ctx, 2)),
				errorOf(fit.Forecast(ctx, 3, econ.BandOptions{Draws: 5})), errorOf(fit.Reweight(ctx, econ.FilterOptions{}, 5)),
				errorOf(fit.Bands(ctx, func(econ.Params) (*frames.Frame, error) { return data, nil }, econ.BandOptions{Draws: 5})),
			}
		}
		summary := fit.String()
		shift = 0.01
		for _, err := range uses() {
			testenv.WantError(t, err, "fit of model bell is out of date", "Estimate it again")
		}
		if fit.String() != summary {
			t.Errorf("%s: the summary has changed to\n%s", name, fit)
		}
		shift = 0
		for i, err := range uses() {
			if err != nil {
				t.Errorf("%s, use %d, with the value put back: %v", name, i, err)
			}
		}
	}
}

func TestAFitTellsAChangeFromNoise(t *testing.T) {
	var mutex sync.Mutex
	shift, random := 0.0, rand.New(rand.NewPCG(1, 2))
	shifted := func(rho float64) float64 { return rho + shift }
	for name, model := range map[string]econ.Model{
		"a filter with a seed": bell{rho: shifted, noise: 0.5},
		"a sweep":              sweptBell{inSweep: bell{rho: shifted}},
		"random numbers of its own": econ.NewModel("bell", []bayes.Parameter{{Name: "rho", Prior: bayes.Normal(0.5, 0.5)}},
			func(p econ.Params, _ *frames.Frame) (float64, error) {
				mutex.Lock()
				defer mutex.Unlock()
				return logNormal(shifted(p["rho"]), 0.6, 0.07) + 0.01*random.NormFloat64(), nil
			}),
	} {
		options := bellOptions
		shift, options.Dir, options.Threads = 0, t.TempDir(), 1
		fit := must(econ.Estimate(t.Context(), model, nil, options))
		if _, err := fit.MarginalLikelihood(t.Context()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		shift = 0.1
		testenv.WantError(t, errorOf(fit.MarginalLikelihood(t.Context())), "out of date")
	}
}

// leaning is a prior whose density reads a variable.
type leaning struct {
	bayes.Prior
	slope *float64
}

func (p leaning) LogDensity(x float64) float64 { return p.Prior.LogDensity(x) + *p.slope*x }

func TestAFitWatchesTheUsersPartsOfALibraryModel(t *testing.T) {
	const source = `var y; varexo e; parameters rho mu; rho = 0.5; mu = 1;
		model; y = mu*(1-rho) + rho*y(-1) + e; end;
		shocks; var e; stderr 1; end; varobs y;`
	level, slope, options := 2.0, 0.0, bellOptions
	model := must(must(dsge.Parse("ar", source)).WithSteadyState(func(econ.Params) (econ.Params, error) {
		return econ.Params{"y": level, "mu": level}, nil
	}))
	data := must(frames.New(must(frames.ParsePeriod("2000Q1")), frames.Column{Name: "y", Values: []float64{1, 2, 4, 3, 1, 2}}))
	options.Dir, options.Priors = t.TempDir(), map[string]bayes.Prior{"rho": leaning{bayes.Beta(0.5, 0.2), &slope}}
	fit := must(econ.Estimate(t.Context(), model, data, options))
	for _, variable := range []*float64{&level, &slope} {
		if _, err := fit.Smoothed(); err != nil {
			t.Fatal(err)
		}
		*variable++
		testenv.WantError(t, errorOf(fit.Smoothed()), "out of date")
		*variable--
	}
}
