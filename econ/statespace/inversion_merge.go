package statespace

import (
	"cmp"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// component is one part of the inversion filter's mixture: a regime, and a normal
// distribution, nearly a point, of the next period's states before their shocks.
type component struct {
	regime     int
	weight     float64 // a log until the list is normalised
	mean       []float64
	covariance [][]float64

	// Of a branch, for reports: this period's states, and whether its root is the
	// nearest to the linear solution.
	states           []float64
	statesCovariance [][]float64
	nearest          bool
}

// componentList reuses its components from period to period.
type componentList struct {
	items   []*component
	states  int
	dropped []float64 // the weights of branches that were never made
	weights []float64
}

func (l *componentList) reset(states int) {
	if states != l.states {
		l.items, l.states = nil, states
	}
	l.items, l.dropped = l.items[:0], l.dropped[:0]
}

func (l *componentList) add(regime int, weight float64) *component {
	last := len(l.items)
	l.items = slices.Grow(l.items, 1)[:last+1]
	if l.items[last] == nil {
		l.items[last] = &component{mean: make([]float64, l.states), covariance: linalg.NewRows(l.states, l.states)}
	}
	c := l.items[last]
	c.regime, c.weight = regime, weight
	return c
}

func (l *componentList) drop(logWeight float64) { l.dropped = append(l.dropped, logWeight) }

// normalise turns log weights into probabilities and returns the log of their sum.
func (l *componentList) normalise() float64 {
	l.weights = append(l.weights[:0], l.dropped...)
	for _, c := range l.items {
		l.weights = append(l.weights, c.weight)
	}
	logTotal := normalise(l.weights)
	kept := l.weights[copy(l.dropped, l.weights):]
	for i, c := range l.items {
		c.weight = kept[i]
	}
	return logTotal
}

const (
	// prunedShare is the probability, given its regime, below which a branch is
	// dropped. Merged, a root so unlikely could be far enough to distort the rest.
	prunedShare = 1e-12
	// negligibleVariance, relative to that of a period's forecast errors, is not
	// carried forward.
	negligibleVariance = 1e-9
	// mostComponents bounds the mixture of a regime; further branches are merged
	// whatever it costs.
	mostComponents = 256
)

// merger keeps the mixture small. It takes each regime's branches from the most
// likely down, and joins each to the cluster where that costs least, or starts a
// new one if the cost is above the tolerance. The cost is Ward's: for weights a and
// b at distance d it is d² ab/(a+b), the variance that the merge hides.
type merger struct {
	tolerance float64
	// metric is indexed [regime][axis][state]. Distances along its axes are
	// differences in the forecasts of the next few periods, in standard deviations.
	metric     [][][]float64
	negligible [][]float64 // [regime][state]: variances too small to matter

	dropped, cost float64 // of the last merge

	group    []*component
	clusters []cluster
	place    []float64
	// The arguments of mixture.
	weights     []float64
	means       [][]float64
	covariances [][][]float64
}

type cluster struct {
	weight  float64
	place   []float64 // of its first member
	members []*component
}

func newMerger(m *Model, tolerance float64) *merger {
	g := &merger{tolerance: tolerance, negligible: linalg.NewRows(m.Regimes(), len(m.States))}
	for regime, negligible := range g.negligible {
		information := m.forecastInformation(regime)
		g.metric = append(g.metric, samplerOf(information).sources)
		for a, row := range information {
			if row[a] > 0 {
				negligible[a] = negligibleVariance / row[a]
			}
		}
	}
	return g
}

// forecastInformation returns the sum of (F P^h)' S⁻¹ (F P^h) over as many
// horizons h as there are states, where F and P are the slopes of the measurement
// and the transition, and S the covariance of one period's forecast errors.
func (m *Model) forecastInformation(regime int) [][]float64 {
	states, observables := len(m.States), len(m.Observables)
	loading, work, errors := linalg.CloneRows(m.Measurement.Slope), linalg.NewRows(observables, states), linalg.NewRows(observables, observables)
	linalg.SandwichRows(errors, work, loading, m.ShockCovariance[regime])
	for a, row := range errors {
		for b := range row {
			row[b] += m.errorCovariance(a, b)
		}
	}
	information := linalg.NewRows(states, states)
	if linalg.Cholesky(errors) >= 0 {
		// The shocks act through the curvature alone: measure each state by its own.
		for a, row := range information {
			row[a] = 1 / cmp.Or(m.ShockCovariance[regime][a][a], linalg.MaxAbsRows(m.ShockCovariance[regime]))
		}
		return information
	}
	linalg.SolveLowerRows(errors, loading)
	for range states {
		for _, row := range loading {
			linalg.AddSquare(information, 1, row)
		}
		linalg.MulRows(work, loading, m.Transition.Slope)
		loading, work = work, loading
	}
	return information
}

// merge replaces the mixture with the clusters of the branches.
func (g *merger) merge(mixture, branches *componentList) {
	mixture.reset(branches.states)
	g.dropped, g.cost = 0, 0
	for _, weight := range branches.dropped {
		g.dropped += weight
	}
	for regime, metric := range g.metric {
		total := 0.0
		g.group, g.clusters = g.group[:0], g.clusters[:0]
		for _, b := range branches.items {
			if b.regime == regime && b.weight > 0 {
				g.group, total = append(g.group, b), total+b.weight
			}
		}
		if math.IsInf(g.tolerance, 1) {
			metric = nil // all join one cluster, however far apart
		}
		slices.SortStableFunc(g.group, func(a, b *component) int { return cmp.Compare(b.weight, a.weight) })
		for _, b := range g.group {
			if b.weight < prunedShare*total {
				g.dropped += b.weight
				continue
			}
			g.locate(b, metric)
			g.assign(b, total)
		}
		for _, c := range g.clusters {
			g.collapse(mixture.add(regime, c.weight), c.members)
		}
	}
}

// locate sets g.place to a branch's mean along each axis, and last its spread.
func (g *merger) locate(b *component, metric [][]float64) {
	g.place = g.place[:0]
	variance := 0.0
	for _, axis := range metric {
		g.place = append(g.place, linalg.Dot(axis, b.mean))
		for a, row := range b.covariance {
			variance += axis[a] * linalg.Dot(axis, row)
		}
	}
	g.place = append(g.place, math.Sqrt(max(0, variance)))
}

// assign puts a branch, at g.place, in a cluster of a regime of the given weight.
func (g *merger) assign(b *component, total float64) {
	best, lowest := -1, math.Inf(1)
	for i, c := range g.clusters {
		squared := 0.0
		for axis, position := range c.place {
			squared += (position - g.place[axis]) * (position - g.place[axis])
		}
		if cost := squared * c.weight / total * b.weight / (c.weight + b.weight); cost < lowest {
			best, lowest = i, cost
		}
	}
	if best < 0 || lowest > g.tolerance && len(g.clusters) < mostComponents {
		best, lowest = len(g.clusters), 0
		g.clusters = slices.Grow(g.clusters, 1)[:best+1]
		c := &g.clusters[best]
		c.weight, c.place, c.members = 0, append(c.place[:0], g.place...), c.members[:0]
	}
	c := &g.clusters[best]
	c.weight, c.members = c.weight+b.weight, append(c.members, b)
	g.cost += total * lowest
}

// collapse gives a component the mean and covariance of its members.
func (g *merger) collapse(c *component, members []*component) {
	g.weights, g.means, g.covariances = g.weights[:0], g.means[:0], g.covariances[:0]
	for _, b := range members {
		g.weights = append(g.weights, b.weight/c.weight)
		g.means, g.covariances = append(g.means, b.mean), append(g.covariances, b.covariance)
	}
	mixture(c.mean, c.covariance, g.weights, g.means, g.covariances)
}
