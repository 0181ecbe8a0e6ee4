package switching

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/frames"
)

// FindMode returns the posterior mode, by the search of Maximize with the priors added to each step of EM.
// If the model gives no prior but a count of transitions of one or less, that is the maximum of the likelihood.
func (m *model) FindMode(ctx context.Context, data *frames.Frame, seed uint64) (econ.Params, error) {
	work, err := m.bind(data, false)
	if err != nil {
		return nil, err
	}
	found, err := work.confirmedSearch(ctx, Search{Seed: seed}, m.informative())
	if err != nil {
		return nil, err
	}
	work.equations.confine(found.theta)
	return econ.NewParams(m.parameters, found.theta), nil
}

// informative reports whether the model has a prior that moves the mode.
func (m *model) informative() bool { return m.hasPrior || m.process.priorCount > 1 }

const (
	// A sampler hears of at most mostPeaks peaks, and of none that lies more than relevantDrop below the highest.
	mostPeaks, relevantDrop = 8, 15
	// mostClimbed bounds the parameters for which a mode at the edge of the stationary region is sought by the general search.
	mostClimbed = 200
)

// Peaks implements [hidden.Likelihood].
func (m *machine) Peaks(ctx context.Context, seed uint64, starts int) (hidden.Peaks, error) {
	sampler := m.restriction // nil for the model's own
	m.restriction = nil
	defer func() { m.restriction = sampler }()
	varianceIsSafe := sampler != nil && sampler.varianceChain == fixedTerm && m.equations.needs(m.model.parameters).varianceChain != fixedTerm

	found, err := m.confirmedSearch(ctx, Search{Seed: seed, Starts: max(starts, m.defaultStarts())}, m.model.informative())
	switch {
	case errors.Is(err, errNoPeak) && varianceIsSafe: // under the estimation's priors, which EM does not know
		return hidden.Peaks{Incomplete: true}, nil
	case err != nil:
		return hidden.Peaks{}, err
	case found.exact > 0 && sampler != nil && !varianceIsSafe:
		return hidden.Peaks{}, fmt.Errorf("%w, so that a flat prior on its variance gives no posterior: give that a proper prior", exactFit{found.exact})
	}
	peaks := hidden.Peaks{Incomplete: found.exact > 0 && varianceIsSafe}
	if peaks.Incomplete {
		found.exact = 0
	}
	peaks.Warnings = found.warnings()
	if m.transitions.joint >= manyRegimes {
		peaks.Warnings = append(peaks.Warnings, found.rivalWarnings()...)
	}
	if !m.model.hasPrior {
		peaks.Warnings = append(peaks.Warnings, m.sizeWarnings()...)
	}
	for _, other := range found.distinct() {
		peaks.Points = append(peaks.Points, slices.Clone(other.theta))
		m.equations.confine(peaks.Points[len(peaks.Points)-1])
	}
	if slices.Equal(peaks.Points[0], found.theta) {
		return peaks, nil
	}
	if peaks.Unfinished = len(found.theta) <= mostClimbed; !peaks.Unfinished {
		peaks.Warnings = append(peaks.Warnings, "The mode is approximate: the highest peak is explosive, and its lags were shrunk until it was stationary.")
	}
	if sampler != nil {
		return peaks, nil
	}
	trial, err := m.newSweeper(found.theta)
	if err != nil {
		return peaks, err
	}
	return peaks, trial.Sweep(found.theta, newRandom(seed), true) // which fails if it can draw nothing stationary
}

// distinct returns the highest peak and those of the search that may be separate modes.
func (o outcome) distinct() []peak {
	kept := []peak{o.peak}
	for _, other := range o.others {
		same := func(known peak) bool {
			apart := other.final && math.Abs(other.height-known.height) > 0.5
			return !apart && sameRegimes(other.paths, known.paths)
		}
		if len(kept) < mostPeaks && other.height > o.height-relevantDrop && !slices.ContainsFunc(kept, same) {
			kept = append(kept, other)
		}
	}
	return kept
}

// KeepProper implements [hidden.Likelihood]. The Gibbs sampler keeps to the paths that give
// each regime enough observations, and this to the parameters at which it expects that many.
func (m *machine) KeepProper(parameters []bayes.Parameter) {
	n := m.equations.needs(parameters)
	m.restriction = &n
}

// Exchanges implements [hidden.Likelihood].
func (m *machine) Exchanges() hidden.Exchanges {
	if m.imposed != nil {
		return nil
	}
	var all hidden.Exchanges
	for k, chain := range m.transitions.chains {
		for second := range chain.regimes {
			for first := range second {
				all = append(all, hidden.Exchange{Chain: k, First: first, Second: second, Places: chain.exchange(first, second)})
			}
		}
	}
	return all
}

// exchange returns the places in theta that trade values when regimes i and j trade labels.
func (c *chainLayout) exchange(i, j int) [][2]int {
	var places [][2]int
	for _, term := range c.terms {
		places = append(places, [2]int{term[i], term[j]})
	}
	if c.regimes == 2 {
		return append(places, [2]int{c.index, c.index + 1})
	}
	move := func(from, to int) int { return c.index + from*c.regimes + to }
	places = append(places, [2]int{move(i, i), move(j, j)}, [2]int{move(i, j), move(j, i)})
	for k := range c.regimes {
		if k != i && k != j {
			places = append(places, [2]int{move(i, k), move(j, k)}, [2]int{move(k, i), move(k, j)})
		}
	}
	return places
}

// IsRounded implements [hidden.Likelihood].
func (m *machine) IsRounded(theta []float64) bool {
	const margin = 10
	return slices.ContainsFunc(theta[m.transitions.chains[0].index:], func(p float64) bool { return min(p, 1-p) < margin*leastProbability })
}
