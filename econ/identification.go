package econ

import (
	"context"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/modesearch"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/internal/runstore"
)

// symmetries lists what the priors leave free: the sign of a parameter that has no bound
// or two, about the middle of its range, and the order of two parameters with one prior.
func (p *problem) symmetries() (s modesearch.Symmetries) {
	coordinates := p.prior.Coordinates()
	for a, i := range coordinates {
		parameter := p.parameters[i]
		if parameter.Above != "" {
			continue
		}
		if lower, upper := parameter.Prior.Support(); math.IsInf(lower, -1) == math.IsInf(upper, 1) {
			s.Signs = append(s.Signs, a)
		}
		for b, j := range coordinates[:a] {
			if other := p.parameters[j]; other.Above == "" && other.Prior.String() == parameter.Prior.String() {
				s.Pairs = append(s.Pairs, [2]int{b, a})
			}
		}
	}
	return s
}

// missedMirror reports whether a Metropolis run's mode has more mirror images of some mass than the run found.
func (p *problem) missedMirror(ctx context.Context, mode runstore.Mode) (bool, error) {
	if _, hasFinder := p.model.(ModeFinder); hasFinder || p.isNoisy() || p.sampler().sweeps() || p.sampler() == SMC {
		return false, nil
	}
	density, err := p.density(p.untuned())
	if err != nil {
		return false, err
	}
	u, err := p.unbounded(thetaOf(mode))
	if err != nil {
		return false, nil // a mode on a bound has no place on the unbounded scale
	}
	search := modesearch.Problem{Threads: p.threads, LogDensity: func(u []float64) float64 { return density.At(u, 0).LogDensity() }}
	own := modesearch.Spot{U: u, Value: search.LogDensity(u)}
	peaks, err := search.Mirrors(ctx, []modesearch.Peak{{Spot: own}}, p.symmetries())
	if err != nil || len(peaks) == 1 {
		return false, err
	}
	unmeasured := slices.IndexFunc(peaks, func(peak modesearch.Peak) bool { return slices.Equal(peak.U, u) })
	if peaks[unmeasured], err = search.Refine(ctx, own); err != nil {
		return false, err
	}
	return len(heaviest(peaks)) > max(len(mode.Shares), 1), nil
}

// unreadParameters names the estimated parameters that can be moved from theta, either
// way, with no change in the likelihood beyond rounding. A proper prior hides such a one:
// its posterior is the prior, and looks like an estimate.
func (p *problem) unreadParameters(ctx context.Context, filter FilterOptions, theta []float64) ([]string, error) {
	const rounding = 1e-12
	density, err := p.density(filter)
	if err != nil {
		return nil, err
	}
	level, failure := density.LogLik(theta, 0)
	u, outside := p.unbounded(theta)
	if failure != nil || outside != nil || level == 0 { // a model may have no likelihood on purpose, to sample its prior
		return nil, nil
	}
	unread := make([]bool, len(u))
	err = parallel.For(ctx, len(u), p.threads, func(_ context.Context, coordinate int) error {
		i := p.prior.Coordinates()[coordinate]
		matters := func(step float64) bool {
			shifted, moved := slices.Clone(u), slices.Clone(theta)
			shifted[coordinate] += step * max(1, math.Abs(u[coordinate]))
			moved[i] = density.PriorAt(shifted).Theta[i]
			value, _ := density.LogLik(moved, 0) // a failure is a change too
			return !(math.Abs(value-level) <= rounding*math.Abs(level))
		}
		unread[coordinate] = !slices.ContainsFunc([]float64{0.3, -0.3, 2, -2}, matters)
		return nil
	})
	var coordinates []int
	for coordinate, isUnread := range unread {
		if isUnread {
			coordinates = append(coordinates, coordinate)
		}
	}
	return p.coordinateNames(coordinates), err
}
