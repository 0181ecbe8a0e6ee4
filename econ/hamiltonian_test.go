package econ_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// conditioned is the model of fatTails with its likelihood given the variances. It has no solution above a ceiling.
type conditioned struct {
	econ.Model
	ceiling float64
	cliff   float64 // what the log-likelihood loses where the first log variance exceeds 1
	spoil   func(slopes []float64)
	onCall  func()
	y       []float64
}

func (m conditioned) Conditional(data *frames.Frame) (_ econ.ConditionalLikelihood, err error) {
	m.y, err = data.Column("y")
	return m, err
}

func (conditioned) Volatilities() []string { return []string{"h"} }

func (m conditioned) Solve(theta []float64) ([]statespace.Volatility, error) {
	if theta[0] > m.ceiling {
		return nil, errors.New("too high")
	}
	return []statespace.Volatility{{Mean: theta[0], Deviation: 1}}, nil
}

func (m conditioned) Nudge(theta []float64) (float64, []statespace.Volatility, error) {
	laws, err := m.Solve(theta)
	return 0, laws, err
}

func (m conditioned) Filter(h, slopes [][]float64) (logLik float64, err error) {
	if m.onCall != nil {
		m.onCall()
	}
	if h[0][0] > 1 {
		logLik -= m.cliff
	}
	for t, y := range m.y {
		logLik += logNormal(y, 0, math.Exp(h[0][t]/2))
		slopes[0][t] = (y*y*math.Exp(-h[0][t]) - 1) / 2
	}
	if m.spoil != nil {
		m.spoil(slopes[0])
	}
	return logLik, nil
}

var fatSample = []float64{0.3, -2.8, 0.4, 0.1, -1.1, 3.5, 0.7, -0.4, -0.05, -0.9}

func TestHamiltonianSamplerHasTheExactPosterior(t *testing.T) {
	data := series(fatSample...)
	fit := estimate(t, conditioned{Model: fatTails(), ceiling: 3}, data, econ.Options{Draws: 3000, Chains: 2})
	mean, sd := fatTailsPosterior(fatSample)
	got := must(fit.Statistics("level"))
	testenv.Near(t, "mean", got.Mean, mean, 0.03)
	testenv.Near(t, "sd", got.StdDev, sd, 0.03)
	if info := fit.Info(); info.Sampler != econ.Hamiltonian || info.Acceptance < 0.6 || len(fit.Warnings()) > 0 {
		t.Errorf("the run went badly:\n%v", fit)
	}
	if h := must(fit.Latent(econ.BandOptions{})).Center; h.Start() != data.Start() || !slices.Equal(h.Names(), []string{"h"}) || h.Len() != data.Len() {
		t.Errorf("the latent variables are\n%v", h)
	}

	byParticles := estimate(t, fit.Model(), data, econ.Options{Particles: 128, Draws: 1500, Chains: 2})
	if sampler := byParticles.Info().Sampler; sampler != econ.Adaptive {
		t.Errorf("asking for particles gave the sampler %s", sampler)
	}
	testenv.Near(t, "log marginal likelihood", must(fit.MarginalLikelihood(t.Context())).Best(), must(byParticles.MarginalLikelihood(t.Context())).Best(), 0.1)
}

func TestHamiltonianSamplerTakesPriorsAndReportsFailures(t *testing.T) {
	data := series(fatSample...)
	fit := estimate(t, conditioned{Model: fatTails(), ceiling: 3}, data, econ.Options{Priors: map[string]bayes.Prior{"level": bayes.Normal(-2, 0.01)}})
	testenv.Near(t, "mean under a tight prior", fit.Mean()["level"], -2, 0.003)

	walled := conditioned{Model: fatTails(), ceiling: 0.3}
	fit = estimate(t, walled, data, econ.Options{Start: econ.Params{"level": 0}, Chains: 1})
	if slices.Max(must(fit.Draws("level"))) > 0.3 || fit.Info().Failures["too high"] == 0 {
		t.Errorf("the wall was crossed or not reported:\n%v", fit)
	}
	fit = estimate(t, conditioned{Model: fatTails(), ceiling: 3, cliff: 20}, data, econ.Options{Chains: 1, Start: econ.Params{"level": -1}})
	if !strings.Contains(fit.String(), "trajectories diverged") {
		t.Errorf("no warning of a likelihood that jumps:\n%v", fit)
	}
	_, err := econ.Estimate(t.Context(), walled, data, econ.Options{Dir: t.TempDir()})
	testenv.WantError(t, err, "no likelihood at its starting values: too high")
	_, err = econ.Estimate(t.Context(), fatTails(), data, econ.Options{Sampler: econ.Hamiltonian})
	testenv.WantError(t, err, "no likelihood conditional on its volatilities")
}

func TestHamiltonianChainsResumeToTheSameDraws(t *testing.T) {
	data, options := series(fatSample...), econ.Options{Draws: 100, Warmup: 100, Chains: 2, Threads: 1}
	want := estimate(t, conditioned{Model: fatTails(), ceiling: 3}, data, options)
	options.Dir, options.Threads = t.TempDir(), 2
	for stops := 0; ; stops++ {
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int64
		fit, err := econ.Estimate(ctx, conditioned{Model: fatTails(), ceiling: 3, onCall: func() {
			if calls.Add(1) == 200 {
				cancel()
			}
		}}, data, options)
		if cancel(); errors.Is(err, context.Canceled) {
			continue
		}
		if sameDraws(t, "interrupted", must(fit, err), want); stops < 4 {
			t.Errorf("the run was stopped only %d times", stops)
		}
		return
	}
}

func TestHamiltonianChainsGoOnWithTheirLatentVariables(t *testing.T) {
	model, data := conditioned{Model: fatTails(), ceiling: 3}, series(fatSample...)
	options := econ.Options{Draws: 850, Warmup: 40, Chains: 2, Starts: 1}
	want := estimate(t, model, data, options)
	options.Draws = 200
	short := estimate(t, model, data, options)
	latent := must(short.Latent(econ.BandOptions{})).Center.String()
	long := must(must(short.Extend(t.Context(), 400)).Extend(t.Context(), 850))
	if sameDraws(t, "extended", long, want); !slices.Equal(readFile(long.Info().Dir, "latent.bin"), readFile(want.Info().Dir, "latent.bin")) {
		t.Error("the latent draws are not those of a run of that length")
	}
	if must(short.Latent(econ.BandOptions{})).Center.String() != latent {
		t.Error("the shorter fit's latent variables changed")
	}
	if err := os.Truncate(filepath.Join(long.Info().Dir, "latent.bin"), 800); err != nil {
		t.Fatal(err)
	}
	_, err := long.Latent(econ.BandOptions{})
	testenv.WantError(t, err, "latent.bin is damaged")
}

var briefly = econ.Options{Draws: 30, Chains: 1}

// misbehaving is conditioned with a fault in its law.
type misbehaving struct {
	conditioned
	laws func(level float64) []statespace.Volatility
}

func (m misbehaving) Conditional(data *frames.Frame) (_ econ.ConditionalLikelihood, err error) {
	m.y, err = data.Column("y")
	return m, err
}

func (m misbehaving) Solve(theta []float64) ([]statespace.Volatility, error) {
	return m.laws(theta[0]), nil
}

func TestFaultsOfAConditionalLikelihoodAreNamed(t *testing.T) {
	data, sound := series(fatSample...), conditioned{Model: fatTails(), ceiling: 3}
	giving := func(laws ...statespace.Volatility) econ.Model {
		return misbehaving{sound, func(float64) []statespace.Volatility { return laws }}
	}
	for want, model := range map[string]econ.Model{
		"a law for each":           giving(),
		"negative Deviation":       giving(statespace.Volatility{Deviation: -1}),
		"needs an InitialVariance": giving(statespace.Volatility{Persistence: 1, Deviation: 1}),
		"Nudge is not finite":      conditioned{Model: fatTails(), ceiling: 3, spoil: func(slopes []float64) { slopes[2] = math.NaN() }},
	} {
		_, err := econ.Estimate(t.Context(), model, data, econ.Options{Dir: t.TempDir()})
		testenv.WantError(t, err, "at its starting values", want)
	}

	fit := estimate(t, misbehaving{sound, func(level float64) []statespace.Volatility {
		if level < -0.2 {
			panic("oops")
		}
		return []statespace.Volatility{{Mean: level, Deviation: 1}}
	}}, data, briefly)
	if !strings.Contains(fit.String(), "which were rejected, with panic: oops") {
		t.Errorf("no warning of the panics:\n%v", fit)
	}
}

func TestAnEditedConditionalLikelihoodStartsANewRun(t *testing.T) {
	data, options := series(fatSample...), briefly
	options.Dir = estimate(t, conditioned{Model: fatTails(), ceiling: 3}, data, options).Info().Dir
	for _, edited := range []conditioned{
		{Model: fatTails(), ceiling: 3, spoil: func(slopes []float64) { slopes[1] *= 2 }},
		{Model: fatTails(), ceiling: 0.5},
		{Model: fatTails(), ceiling: 3, cliff: 0.01},
	} {
		_, err := econ.Estimate(t.Context(), edited, data, options)
		testenv.WantError(t, err, "log posterior has changed")
	}
}

func TestHamiltonianModeOfAnExactLikelihoodIsNotTheStart(t *testing.T) {
	exact := modelOf(func(p econ.Params) (float64, error) { return logNormal(p["level"], 0.25, 0.5), nil }, fatTails().Parameters()...)
	fit := estimate(t, conditioned{Model: exact, ceiling: 3}, series(fatSample...), briefly)
	testenv.Near(t, "mode", fit.Mode()["level"], 0.25, 1e-3)
	testenv.Near(t, "its standard error", fit.Optimum().StdErrors["level"], 0.5, 1e-2)
}

// untunable has a filter that cannot be tuned, and its level for a state.
type untunable struct{ conditioned }

func (untunable) Tune(context.Context, *frames.Frame, []float64, econ.FilterOptions, uint64) ([]byte, error) {
	return nil, errors.New("no look-ahead")
}

func (untunable) Smoothed(p econ.Params, _ *frames.Frame) (*frames.Frame, error) {
	return series(p["level"]), nil
}

func (m untunable) Filtered(p econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return m.Smoothed(p, data)
}

func TestHamiltonianFitOfANoisyLikelihood(t *testing.T) {
	fit := estimate(t, untunable{conditioned{Model: fatTails(), ceiling: 3}}, series(fatSample...), briefly)
	testenv.Near(t, "the level that is smoothed at", must(must(fit.Smoothed()).Column("y"))[0], fit.Mode()["level"], 0)
	_, err := fit.Reweight(t.Context(), econ.FilterOptions{Particles: 64}, 10)
	testenv.WantError(t, err, "own likelihood is noisy")
}
