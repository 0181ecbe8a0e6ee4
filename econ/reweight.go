package econ

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
)

// Reweighted is a sample from one filter's posterior, weighted to stand for another's.
type Reweighted struct {
	Draws []Params
	// LogRatios are the other filter's log-likelihoods less the fit's; -Inf where it has none.
	LogRatios []float64
	// Weights sum to one.
	Weights []float64
	// Effective is the number of equally weighted draws that the sample is worth.
	Effective float64

	names  []string
	filter string
}

// Reweight shows what the posterior would be under another filter, by importance sampling: each of
// some evenly spaced draws gets the weight of that filter's likelihood over the fit's. So a fit by a
// fast approximate filter can be checked and corrected with a few hundred calls of an exact one.
// It cannot find a mode that the fit lacks. A fit whose own likelihood is noisy cannot be reweighted, whatever its sampler.
func (f *Fit) Reweight(ctx context.Context, filter FilterOptions, draws int) (*Reweighted, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	if f.model == nil {
		return nil, errOpenedWithoutModel
	}
	if draws < 1 {
		return nil, fmt.Errorf("the number of draws to reweight is %d, but must be positive", draws)
	}
	if f.manifest.Result.Mode.Approximate {
		return nil, errors.New("the fit's own likelihood is noisy, so its draws cannot be reweighted")
	}
	if err := f.checkUnchanged(ctx); err != nil {
		return nil, err
	}
	sample, err := f.Sample(draws)
	if err != nil {
		return nil, err
	}
	r := &Reweighted{Draws: sample, LogRatios: make([]float64, len(sample)), filter: filter.Filter}
	r.names = f.Names()[:len(f.manifest.Result.Posterior)]
	task := progress.Start(ctx, "Reweighting", len(sample))
	defer task.Finish()
	err = parallel.For(ctx, len(sample), f.threads, func(_ context.Context, i int) (err error) {
		defer task.Add(1)
		r.LogRatios[i], err = f.logRatio(filter, sample[i], uint64(i))
		return err
	})
	if err != nil {
		return nil, err
	}
	total := floats.LogSumExp(r.LogRatios)
	if math.IsInf(total, -1) {
		_, cause := f.logLikBy(filter, sample[0], 0)
		return nil, fmt.Errorf("the filter gives none of the draws a likelihood: %w", cause)
	}
	for _, logRatio := range r.LogRatios {
		r.Weights = append(r.Weights, math.Exp(logRatio-total))
	}
	r.Effective = 1 / floats.Dot(r.Weights, r.Weights)
	return r, nil
}

func (f *Fit) logRatio(filter FilterOptions, params Params, seed uint64) (float64, error) {
	own, err := f.logLikBy(FilterOptions{Filter: f.manifest.Options.Filter}, params, 0)
	if err != nil {
		return 0, err
	}
	other, err := f.logLikBy(filter, params, seed)
	if err != nil {
		return math.Inf(-1), nil
	}
	return other - own, nil
}

func (f *Fit) logLikBy(filter FilterOptions, params Params, seed uint64) (float64, error) {
	theta, err := params.Vector(f.model.Parameters())
	if err != nil {
		return 0, err
	}
	likelihood, err := f.model.Likelihood(f.data, filter)
	if err != nil {
		return 0, err
	}
	if err := likelihood.Solve(theta); err != nil {
		return 0, err
	}
	return posterior.Finite(likelihood.Filter(seed))
}

// Summary returns each parameter's weighted mean, standard deviation and 90% interval, and how far the weights
// move its mean, in standard deviations.
func (r *Reweighted) Summary() *frames.Table {
	if r == nil || r.Draws == nil {
		return nil
	}
	const fewEffective = 50
	columns := namedColumns("mean", "sd", "q05", "q95", "shift")
	values := make([]float64, len(r.Draws))
	for _, name := range r.names {
		for i, draw := range r.Draws {
			values[i] = draw[name]
		}
		mean, sd := stat.PopMeanStdDev(values, r.Weights)
		shift := (mean - stat.Mean(values, nil)) / stat.PopStdDev(values, nil)
		weights := slices.Clone(r.Weights)
		stat.SortWeighted(values, weights)
		lower, upper := stat.Quantile(0.05, stat.Empirical, values, weights), stat.Quantile(0.95, stat.Empirical, values, weights)
		appendRow(columns, mean, sd, lower, upper, shift)
	}
	table := parameterTable(fmt.Sprintf("Posterior reweighted to the filter %q", r.filter), r.names, columns...)
	table = withDigits(table, 2, "shift").WithNotes(
		fmt.Sprintf("%d weighted draws are worth %.0f of equal weight. The shift of each mean is in standard deviations.", len(r.Draws), r.Effective))
	if r.Effective < fewEffective {
		return table.WithNotes("Warning: that is too few to trust. Take more draws, or estimate with this filter.")
	}
	return table
}

// Table returns [Reweighted.Summary].
func (r *Reweighted) Table() *frames.Table { return r.Summary() }
