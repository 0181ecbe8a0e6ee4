package econ

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/frames"
)

// newDensity returns the posterior that a sampler draws from. The prior is that of the parameters, which are the
// model's with the options applied. A model with hidden regimes may add to it: see [hidden.Likelihood].
func newDensity(model Model, data *frames.Frame, filter FilterOptions, parameters []bayes.Parameter, prior *bayes.Joint, sampler Sampler) (*posterior.Density, error) {
	var first sync.Once
	var joint posterior.JointPrior
	density, err := posterior.New(prior, func() (posterior.Likelihood, error) {
		likelihood, err := newWorkspace(model, data, filter, parameters, sampler)
		first.Do(func() { // within New
			if regimes, ok := likelihood.(hidden.Likelihood); ok && err == nil {
				joint, err = regimes.JointPrior(parameters)
			}
		})
		return likelihood, err
	})
	if err == nil {
		density.Joint = joint
	}
	return density, err
}

func newWorkspace(model Model, data *frames.Frame, filter FilterOptions, parameters []bayes.Parameter, sampler Sampler) (Likelihood, error) {
	likelihood, err := model.Likelihood(data, filter)
	if regimes, ok := likelihood.(hidden.Likelihood); ok && err == nil && sampler != Gibbs {
		regimes.KeepProper(parameters)
	}
	return likelihood, err
}

// ownPeaks runs the model's own search for the mode.
func (p *problem) ownPeaks(ctx context.Context, finder ModeFinder, filter FilterOptions) (hidden.Peaks, error) {
	seed := p.stream(posterior.ForModeSearch).Seed()
	workspace, err := newWorkspace(p.model, p.data, filter, p.parameters, p.sampler())
	if err != nil {
		return hidden.Peaks{}, err
	}
	if regimes, ok := workspace.(hidden.Likelihood); ok {
		found, err := regimes.Peaks(ctx, seed, p.options.Starts)
		if err != nil || p.ownPrior {
			return found, err
		}
		density, err := p.density(filter)
		if err == nil {
			found.Points = p.likeliestLabellings(density, regimes.Exchanges(), found.Points)
		}
		return found, err
	}
	found, err := finder.FindMode(ctx, p.data, seed)
	if err != nil {
		return hidden.Peaks{}, err
	}
	theta, err := found.Vector(p.parameters)
	if err != nil {
		return hidden.Peaks{}, fmt.Errorf("the mode of %s: %w", p.model.Name(), err)
	}
	// The result may be the maximum of the likelihood, from which proper priors move the mode.
	return hidden.Peaks{Points: [][]float64{theta}, Unfinished: !p.isNoisy() && !math.IsNaN(p.prior.LogMass())}, nil
}

// mostLabellings bounds the labellings that are visited one by one: those of six regimes.
const mostLabellings = 720

// likeliestLabellings returns the few highest among the peaks and their relabellings. Fixed values
// and priors that differ between regimes make each labelling a mode with a height of its own.
func (p *problem) likeliestLabellings(density *posterior.Density, exchanges hidden.Exchanges, peaks [][]float64) [][]float64 {
	const most = 8
	if len(peaks) == 0 || exchanges.Count() > mostLabellings {
		return peaks
	}
	var candidates []posterior.Point
	allowed := exchanges.Within(p.parameters)
	labellings, level := exchanges.Labellings(len(p.parameters)), make([]float64, len(p.parameters))
	for _, peak := range peaks {
		var seen [][]float64
		for i, labelling := range labellings {
			u, err := p.unbounded(hidden.Relabel(peak, labelling))
			if err != nil {
				continue
			}
			// Of the labellings that the priors and the fixed values treat alike, one is enough.
			point, sorted := density.At(u, 0), hidden.Relabel(peak, labelling)
			mirrors := slices.DeleteFunc(slices.Clone(allowed), func(e hidden.Exchange) bool { return changesPrior(density, e, point) })
			mirrors.Fold(sorted, level, level)
			if i == 0 || point.Reason == "" && !slices.ContainsFunc(seen, func(known []float64) bool { return slices.Equal(known, sorted) }) {
				candidates, seen = append(candidates, point), append(seen, sorted)
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b posterior.Point) int { return cmp.Compare(b.LogPosterior(), a.LogPosterior()) })
	var points [][]float64
	for _, point := range candidates[:min(len(candidates), most)] {
		points = append(points, point.Theta)
	}
	return points
}

// surveyPeaks lets a Gibbs sampler learn how to jump between the peaks that the mode search found.
func (p *problem) surveyPeaks(ctx context.Context, pl *plan, peaks [][]float64) error {
	if len(peaks) < 2 {
		return nil
	}
	sweeper, err := p.model.(GibbsModel).NewSweeper(p.data, thetaOf(pl.Mode))
	jumper, ok := sweeper.(hidden.Sweeper)
	if err != nil || !ok {
		return err
	}
	found, err := jumper.Survey(ctx, peaks, p.stream(posterior.ForWarmup).Seed())
	pl.Basins, pl.Mode.Shares, pl.Mode.Warnings = found.Basins, found.Shares, append(pl.Mode.Warnings, found.Warnings...)
	return err
}

// startOf returns the point from which a chain of sweeps starts, and lets its sweeper jump between peaks.
func (pl *plan) startOf(sweeper Sweeper, chain int) ([]float64, error) {
	if jumper, ok := sweeper.(hidden.Sweeper); ok && len(pl.Basins) > 0 {
		return jumper.Follow(pl.Basins, chain)
	}
	return thetaOf(pl.Mode), nil
}
