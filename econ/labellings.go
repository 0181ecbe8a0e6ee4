package econ

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/evidence"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/econ/internal/posterior"
)

// An integrand is prior times likelihood, on the region over which the marginal likelihood is integrated.
//
// With hidden regimes the posterior has a copy of each mode for each labelling, and a sampler may visit one, a few or
// all. So the draws are folded into a region R that holds one labelling of each point. The likelihood L ignores labels, so
//
//	p(data) = ∫ over R of L(θ) Σ over labellings π of prior(πθ) dθ.
type integrand struct {
	density *posterior.Density
	regimes hidden.Likelihood // nil if there are none

	exchanges      hidden.Exchanges
	center, weight []float64 // define R
	// all are the labellings if the prior depends on them, and visited those in which the sampler left draws.
	all, visited [][]int
	// rounds is set if the sampler rounds small probabilities up, so that its draws there have no density.
	rounds bool
	// logRest is the log of the whole integral over that of the integrand.
	logRest float64
}

// priorAt is [posterior.Density.PriorAt] for the integrand.
func (g *integrand) priorAt(u []float64) posterior.Point {
	point := g.density.PriorAt(u)
	if point.Reason != "" || g.regimes == nil {
		return point
	}
	if !slices.Equal(g.folded(point.Theta), point.Theta) || g.rounds && g.regimes.IsRounded(point.Theta) {
		point.LogLik, point.Reason = math.Inf(-1), "outside the region of integration"
	} else if g.all != nil {
		point.LogPrior = g.logPrior(point.Theta, g.visited)
	}
	return point
}

func (g *integrand) folded(theta []float64) []float64 {
	folded := slices.Clone(theta)
	g.exchanges.Fold(folded, g.center, g.weight)
	return folded
}

// logPrior sums the prior over some labellings.
func (g *integrand) logPrior(theta []float64, labellings [][]int) float64 {
	logs := make([]float64, len(labellings))
	for i, labelling := range labellings {
		logs[i] = g.density.LogPrior(hidden.Relabel(theta, labelling))
	}
	return floats.LogSumExp(logs)
}

// logLabellings returns the log of the prior summed over all labellings, less the log prior at theta itself.
func (g *integrand) logLabellings(theta []float64) float64 {
	if g.all == nil {
		return math.Log(g.exchanges.Count())
	}
	return g.logPrior(theta, g.all) - g.density.LogPrior(theta)
}

// fold chooses the region from the draws and the mode, and returns the draws as points of the integrand.
func (g *integrand) fold(draws []posterior.Point, mode []float64) ([]posterior.Point, error) {
	if g.regimes == nil || len(draws) == 0 {
		return draws, nil
	}
	g.chooseRegion(draws, mode)
	if err := g.findVisited(draws); err != nil {
		return nil, err
	}
	var points []posterior.Point
	var logRatios []float64
	for _, draw := range draws {
		u := make([]float64, len(draw.U))
		if g.density.Prior.ToUnbounded(u, g.folded(draw.Theta)) != nil {
			continue
		}
		if point := g.priorAt(u); point.Reason == "" {
			point.LogLik = draw.LogLik
			points = append(points, point)
			logRatios = append(logRatios, g.logLabellings(point.Theta)+g.density.LogPrior(point.Theta)-point.LogPrior)
		}
	}
	if len(points) == 0 {
		return nil, evidence.ErrTooFewDraws
	}
	g.logRest, _ = evidence.LogMean(logRatios)
	return points, nil
}

// chooseRegion centres the region on the mode, and then on the draws that it has folded, as k-means would.
func (g *integrand) chooseRegion(draws []posterior.Point, mode []float64) {
	g.center, g.weight = mode, make([]float64, len(mode))
	thetas, column := make([][]float64, len(draws)), make([]float64, len(draws))
	for round := range 4 {
		for i, draw := range draws {
			if thetas[i] = draw.Theta; round > 0 {
				thetas[i] = g.folded(draw.Theta)
			}
		}
		for place := range mode {
			for i, theta := range thetas {
				column[i] = theta[place]
			}
			mean, sd := stat.MeanStdDev(column, nil)
			if floats.Max(column) > floats.Min(column) {
				g.weight[place] = 1 / sd
			}
			if round > 0 {
				g.center[place] = mean
			}
		}
	}
}

// findVisited lists the labellings, unless the prior is the same for all.
func (g *integrand) findVisited(draws []posterior.Point) error {
	if !slices.ContainsFunc(draws[:min(len(draws), 50)], g.priorDependsOnLabels) {
		return nil
	}
	if g.exchanges.Count() > mostLabellings {
		return fmt.Errorf("the priors differ between regimes, so the marginal likelihood is a sum over %.0f labellings, and at most %d can be summed: "+
			"give the regimes the same priors, or use the sampler %q", g.exchanges.Count(), mostLabellings, SMC)
	}
	g.all = g.exchanges.Labellings(len(g.center))
	visits := make([]int, len(g.all))
	for _, draw := range draws {
		folded := g.folded(draw.Theta)
		visits[slices.IndexFunc(g.all, func(labelling []int) bool { return slices.Equal(hidden.Relabel(folded, labelling), draw.Theta) })]++
	}
	for i, count := range visits {
		if count > 0 {
			g.visited = append(g.visited, g.all[i])
		}
	}
	return nil
}

func (g *integrand) priorDependsOnLabels(draw posterior.Point) bool {
	return slices.ContainsFunc(g.exchanges, func(e hidden.Exchange) bool { return changesPrior(g.density, e, draw) })
}

func changesPrior(density *posterior.Density, e hidden.Exchange, at posterior.Point) bool {
	swapped := slices.Clone(at.Theta)
	e.Apply(swapped)
	return math.Abs(density.LogPrior(swapped)-at.LogPrior) > 1e-6
}
