package switching

import (
	"context"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/frames"
)

// Go panics when a nil pointer calls a method of a struct that it embeds, so these methods are written out.

func (r *Regression) shared() *model {
	if r == nil {
		return new(model)
	}
	return &r.model
}

// Name describes the model in a few words.
func (r *Regression) Name() string { return r.shared().Name() }

// Parameters lists the parameters with their priors.
func (r *Regression) Parameters() []bayes.Parameter { return r.shared().Parameters() }

// Fingerprint returns the model's whole definition, by which a stored run is found again.
func (r *Regression) Fingerprint() []byte { return r.shared().Fingerprint() }

// Likelihood returns a workspace for Hamilton's filter.
func (r *Regression) Likelihood(data *frames.Frame, options econ.FilterOptions) (econ.Likelihood, error) {
	return r.shared().Likelihood(data, options)
}

// FindMode returns the posterior mode, by the search of Maximize with the priors added to each step of EM.
// If the model gives no prior but a count of transitions of one or less, that is the maximum of the likelihood.
func (r *Regression) FindMode(ctx context.Context, data *frames.Frame, seed uint64) (econ.Params, error) {
	return r.shared().FindMode(ctx, data, seed)
}

// NewSweeper returns one chain of the Gibbs sampler that [econ.Estimate] runs.
// A sweep draws the whole path of regimes, then all coefficients jointly, the
// variances, and the transition matrices. A path that leaves a regime too few
// observations for a proper posterior is rejected, and the last one kept.
// Within Estimate the chains also jump between the separate modes that its search has found.
func (r *Regression) NewSweeper(data *frames.Frame, start []float64) (econ.Sweeper, error) {
	return r.shared().NewSweeper(data, start)
}

// SamplerRevision implements [econ.Reviser].
func (r *Regression) SamplerRevision() (number int, reason string) {
	return r.shared().SamplerRevision()
}

// Maximize finds the maximum of the likelihood by EM from many starts, since a
// switching likelihood has many peaks. It ignores the priors. It passes over the
// likelihood's poles, where a regime fits a few observations with no error, and the spurious peaks near them.
func (r *Regression) Maximize(ctx context.Context, data *frames.Frame, options Search) (*Estimates, error) {
	return r.shared().Maximize(ctx, data, options)
}

// Filtered returns the probability of each regime given the data up to each
// period, in the columns regime1, regime2, ..., then chain2_regime1 and so on.
func (r *Regression) Filtered(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return r.shared().Filtered(params, data)
}

// Smoothed is like Filtered, but given all the data.
func (r *Regression) Smoothed(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return r.shared().Smoothed(params, data)
}

// Chains returns the model's independent chains at params.
func (r *Regression) Chains(params econ.Params) ([]*markov.Chain, error) {
	return r.shared().Chains(params)
}

func (v *VAR) shared() *model {
	if v == nil {
		return new(model)
	}
	return &v.model
}

// Name is as [Regression.Name].
func (v *VAR) Name() string { return v.shared().Name() }

// Parameters is as [Regression.Parameters].
func (v *VAR) Parameters() []bayes.Parameter { return v.shared().Parameters() }

// Fingerprint is as [Regression.Fingerprint].
func (v *VAR) Fingerprint() []byte { return v.shared().Fingerprint() }

// Likelihood is as [Regression.Likelihood].
func (v *VAR) Likelihood(data *frames.Frame, options econ.FilterOptions) (econ.Likelihood, error) {
	return v.shared().Likelihood(data, options)
}

// FindMode is as [Regression.FindMode].
func (v *VAR) FindMode(ctx context.Context, data *frames.Frame, seed uint64) (econ.Params, error) {
	return v.shared().FindMode(ctx, data, seed)
}

// NewSweeper is as [Regression.NewSweeper].
func (v *VAR) NewSweeper(data *frames.Frame, start []float64) (econ.Sweeper, error) {
	return v.shared().NewSweeper(data, start)
}

// SamplerRevision is as [Regression.SamplerRevision].
func (v *VAR) SamplerRevision() (number int, reason string) { return v.shared().SamplerRevision() }

// Maximize is as [Regression.Maximize].
func (v *VAR) Maximize(ctx context.Context, data *frames.Frame, options Search) (*Estimates, error) {
	return v.shared().Maximize(ctx, data, options)
}

// Filtered is as [Regression.Filtered].
func (v *VAR) Filtered(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return v.shared().Filtered(params, data)
}

// Smoothed is as [Regression.Smoothed].
func (v *VAR) Smoothed(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return v.shared().Smoothed(params, data)
}

// Chains is as [Regression.Chains].
func (v *VAR) Chains(params econ.Params) ([]*markov.Chain, error) { return v.shared().Chains(params) }
