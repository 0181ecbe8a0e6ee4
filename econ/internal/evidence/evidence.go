// Package evidence estimates the log marginal likelihood from posterior draws on the unbounded scale.
package evidence

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ/internal/flow"
	"github.com/econb/econb/econ/internal/posterior"
)

// ErrTooFewDraws means that no normal distribution could be fitted to the draws.
var ErrTooFewDraws = errors.New("there are too few distinct draws for a marginal likelihood")

// coverage is the probability of the ellipsoid to which a fitted normal distribution is confined.
const coverage = 0.9

// An ellipsoid is a normal distribution without its tails, where it could be much denser than the posterior.
type ellipsoid struct {
	normal *flow.Flow
	radius float64 // squared
}

func fitEllipsoid(points []posterior.Point) (ellipsoid, bool) {
	if len(points) == 0 || len(points) < 2*len(points[0].U)+2 {
		return ellipsoid{}, false
	}
	coordinates := make([][]float64, len(points))
	for i, point := range points {
		coordinates[i] = point.U
	}
	normal, ok := flow.Normal(flow.Moments(coordinates))
	return ellipsoid{normal, distuv.ChiSquared{K: float64(len(points[0].U))}.Quantile(coverage)}, ok
}

func (e ellipsoid) logDensity(u []float64) float64 {
	z, logJacobian := e.normal.Scores(u)
	squares := floats.Dot(z, z)
	if !(squares <= e.radius) {
		return math.Inf(-1)
	}
	return logJacobian - (squares+float64(len(u))*math.Log(2*math.Pi))/2 - math.Log(coverage)
}

// HarmonicMean returns Geweke's modified harmonic mean, -log E[f(u)/(prior·likelihood)], and its standard
// error by batch means. The points are in the order drawn. The weight f for each half of them is fitted to
// the other half, since one fitted to the same draws biases the estimate by about d²/(2·ESS).
// The result is NaN if there are too few draws.
func HarmonicMean(points []posterior.Point) (estimate, standardError float64) {
	halves := [][]posterior.Point{points[:len(points)/2], points[len(points)/2:]}
	var logRatios []float64
	for i, half := range halves {
		weight, ok := fitEllipsoid(halves[1-i])
		if !ok {
			return math.NaN(), math.NaN()
		}
		for _, point := range half {
			if point.Reason == "" {
				logRatios = append(logRatios, weight.logDensity(point.U)-point.LogDensity())
			}
		}
	}
	if len(logRatios) < batches || math.IsInf(floats.Max(logRatios), -1) {
		return math.NaN(), math.NaN()
	}
	logMean, standardError := logBatchMean(logRatios)
	return -logMean, standardError
}

const batches = 20

// logBatchMean is [LogMean] for values along a chain, of which only the means of long batches are independent.
func logBatchMean(logs []float64) (logMean, standardError float64) {
	means := make([]float64, batches)
	for b := range means {
		means[b], _ = LogMean(logs[b*len(logs)/batches : (b+1)*len(logs)/batches])
	}
	return LogMean(means)
}

// LogMean returns the log of the mean of independent values given as logs, and its standard error.
func LogMean(logs []float64) (logMean, standardError float64) {
	logMean = floats.LogSumExp(logs) - math.Log(float64(len(logs)))
	relative := slices.Clone(logs)
	for i := range relative {
		relative[i] = math.Exp(relative[i] - logMean)
	}
	return logMean, stat.StdDev(relative, nil) / math.Sqrt(float64(len(logs)))
}

// A Proposal is an ellipsoid fitted to half of some posterior draws, from which to draw fresh points.
type Proposal struct {
	ellipsoid
	others []posterior.Point // the other half
}

// NewProposal fits a proposal to posterior draws. It takes the first half of each of twenty stretches,
// so that both halves cover all chains and yet are nearly independent.
func NewProposal(draws []posterior.Point) (*Proposal, error) {
	var halves [2][]posterior.Point
	for i, draw := range draws {
		half := i * 2 * batches / len(draws) % 2
		halves[half] = append(halves[half], draw)
	}
	fitted, ok := fitEllipsoid(halves[0])
	p := &Proposal{fitted, halves[1]}
	if !ok || len(p.others) < batches || p.share() == 0 {
		return nil, ErrTooFewDraws
	}
	return p, nil
}

// share returns the posterior probability of the ellipsoid.
func (p *Proposal) share() float64 {
	inside := 0
	for _, draw := range p.others {
		if !math.IsInf(p.logDensity(draw.U), -1) {
			inside++
		}
	}
	return float64(inside) / float64(len(p.others))
}

// Draw returns a point of the ellipsoid.
func (p *Proposal) Draw(random *rand.Rand) []float64 {
	z := make([]float64, len(p.normal.Mean))
	for {
		for i := range z {
			z[i] = random.NormFloat64()
		}
		if floats.Dot(z, z) < p.radius {
			return p.normal.Point(z)
		}
	}
}

// logWeights returns the log of the posterior density over the proposal's at each point.
func (p *Proposal) logWeights(points []posterior.Point) []float64 {
	weights := make([]float64, len(points))
	for i, point := range points {
		weights[i] = math.Inf(-1)
		if point.Reason == "" {
			weights[i] = point.LogDensity() - p.logDensity(point.U)
		}
	}
	return weights
}

// Importance returns the log marginal likelihood from evaluated points of [Proposal.Draw] alone: they give the
// integral over the ellipsoid, and the share of the draws inside it gives the rest. It needs no likelihoods
// of the draws, and stays unbiased if the likelihood is noisy. Its standard error leaves out that of the share.
func (p *Proposal) Importance(fresh []posterior.Point) (estimate, standardError float64) {
	estimate, standardError = LogMean(p.logWeights(fresh))
	return estimate - math.Log(p.share()), standardError
}

// Bridge returns Meng and Wong's (1996) bridge sampling estimate from evaluated points of [Proposal.Draw]
// and the draws. With w the weight, it is the Z that solves
//
//	E_proposal[w/(w+Z)] = E_posterior[Z/(w+Z)].
//
// Both terms are bounded, so it holds up where the posterior is far from normal and the harmonic mean does not.
func (p *Proposal) Bridge(fresh []posterior.Point) (estimate, standardError float64) {
	ofFresh, ofDraws := p.logWeights(fresh), p.logWeights(p.others)
	terms := func(logWeights []float64, sign float64) []float64 {
		logs := make([]float64, len(logWeights))
		for i, logWeight := range logWeights {
			logs[i] = -math.Log1p(math.Exp(sign * (estimate - logWeight)))
		}
		return logs
	}
	estimate, _ = p.Importance(fresh)
	for range 100 {
		up, upError := LogMean(terms(ofFresh, 1))
		down, downError := logBatchMean(terms(ofDraws, -1))
		if estimate, standardError = estimate+up-down, math.Hypot(upError, downError); !(math.Abs(up-down) > 1e-6) {
			break
		}
	}
	if math.IsInf(estimate, 0) {
		return math.NaN(), math.NaN()
	}
	return estimate, standardError
}
