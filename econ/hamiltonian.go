package econ

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/hmc"
	"github.com/econb/econb/econ/internal/mcmc"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/runstore"
)

// conditionalOf returns a model's conditional likelihood, or nil if it has none.
func conditionalOf(model Model, data *frames.Frame) (ConditionalLikelihood, error) {
	if conditioner, ok := model.(Conditioner); ok && data != nil {
		return conditioner.Conditional(data)
	}
	return nil, nil
}

// hamiltonianSweeper runs the sampler [Hamiltonian] as a chain runs a model's own.
type hamiltonianSweeper struct {
	*hmc.Sampler
	volatilities []string
	first        frames.Period
	counts       *mcmc.Counts
}

func (p *problem) newHamiltonian(start []float64, counts *mcmc.Counts) (Sweeper, error) {
	likelihood, err := conditionalOf(p.model, p.data)
	if err != nil {
		return nil, err
	}
	sampler, err := hmc.New(p.prior, likelihood, start, p.data.Len(), p.options.Warmup)
	if err != nil {
		return nil, fmt.Errorf("the sampler %q does not search for a start, and %s has no likelihood at its starting values: %w", Hamiltonian, p.model.Name(), err)
	}
	return &hamiltonianSweeper{sampler, likelihood.Volatilities(), p.data.Start(), counts}, nil
}

func (h *hamiltonianSweeper) Sweep(theta []float64, random *rand.Rand, warmup bool) error {
	outcome, err := h.Sampler.Sweep(theta, random)
	if err != nil || warmup {
		return err
	}
	trial := mcmc.Trial{Accepted: outcome.Accepted}
	if outcome.Failure != nil {
		trial.To.Reason = posterior.Reason(outcome.Failure)
	}
	h.counts.Count(trial)
	return nil
}

func (h *hamiltonianSweeper) Latent() (*frames.Frame, error) {
	var columns []frames.Column
	for k, path := range h.LogVariances() {
		columns = append(columns, frames.Column{Name: h.volatilities[k], Values: path[1:]})
	}
	return frames.New(h.first, columns...)
}

// probeConditional returns numbers that change with the conditional likelihood or its gradient, if they are in use.
func (p *problem) probeConditional(stream posterior.Stream) []float64 {
	if p.sampler() != Hamiltonian {
		return nil
	}
	likelihood, err := conditionalOf(p.model, p.data)
	if err != nil {
		return nil // a fault shows again, with its cause, when the chains start
	}
	return hmc.Probe(p.prior, likelihood, p.data.Len(), stream.Rand())
}

// tuneAtDraw tunes the filter, which Hamiltonian chains do without, for the mode and the marginal likelihood.
// If that fails the filter stays untuned, lest a finished run be lost.
func (p *problem) tuneAtDraw(ctx context.Context, draws *runstore.Draws) (FilterOptions, error) {
	var last []float64
	if err := draws.Spaced(contendingDraws, func(_ int, row []float64) { last = p.thetaAt(row) }); err != nil {
		return FilterOptions{}, err
	}
	filter, err := tune(ctx, p.model, p.data, last, p.untuned(), p.stream(posterior.ForTuning))
	if err != nil {
		return p.untuned(), ctx.Err()
	}
	return filter, nil
}
