package hmc

import (
	"errors"
	"math"
	"slices"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/internal/posterior"
)

// A target is the joint posterior. A position has the parameters' unbounded coordinates and then each path's scores.
type target struct {
	prior      *bayes.Joint
	likelihood Likelihood
	dimension  int // of the parameters
	paths      []*path

	// Of the last evaluation.
	theta                []float64
	logVariances, slopes [][]float64
	inLaws               []law
}

func newTarget(prior *bayes.Joint, likelihood Likelihood, guides []Guide) *target {
	count, length := len(guides), len(guides[0].Tilt)
	t := &target{
		prior: prior, likelihood: likelihood, dimension: len(prior.Coordinates()), theta: prior.Start(),
		logVariances: linalg.NewRows(count, length), slopes: linalg.NewRows(count, length), inLaws: make([]law, count),
	}
	for k := range guides {
		t.paths = append(t.paths, newPath(&guides[k]))
	}
	return t
}

// scores returns the part of a position, or of a gradient, that belongs to path k.
func (t *target) scores(position []float64, k int) []float64 {
	length := len(t.slopes[k])
	return position[t.dimension+k*length:][:length]
}

var errOutsidePrior = errors.New(posterior.OutsidePrior)

// logPrior sets theta to the parameters with the coordinates u, and returns the log density of those.
func (t *target) logPrior(theta, u []float64) float64 {
	logJacobian := t.prior.FromUnbounded(theta, u)
	return logJacobian + t.prior.LogDensity(theta)
}

// place sets the parameters and the log variances of a position, and returns the log prior density of each.
func (t *target) place(position []float64) (ofParameters, ofScores float64, err error) {
	if ofParameters = t.logPrior(t.theta, position[:t.dimension]); !linalg.IsFinite(ofParameters) {
		return 0, 0, errOutsidePrior
	}
	laws, err := t.likelihood.Solve(t.theta)
	if err != nil {
		return 0, 0, err
	}
	for k, p := range t.paths {
		p.factorise(newLaw(laws[k]))
		ofScores += p.place(t.logVariances[k], t.scores(position, k))
	}
	return ofParameters, ofScores, nil
}

// evaluate returns the log density at a position, and sets its gradient.
//
// The slopes in the parameters are finite differences of the model's solution alone, and need no further
// filtering. Their small error costs some acceptances, but the draws stay exact.
func (t *target) evaluate(position, gradient []float64) (float64, error) {
	const nudge = 1e-8
	logPrior, ofScores, err := t.place(position)
	if err != nil {
		return 0, err
	}
	logLik, err := t.likelihood.Filter(t.logVariances, t.slopes)
	if err != nil {
		return 0, err
	}
	for k, p := range t.paths {
		t.inLaws[k] = p.pullBack(t.scores(gradient, k), t.scores(position, k), t.slopes[k])
	}
	u, nudged := slices.Clone(position[:t.dimension]), slices.Clone(t.theta)
	for i := range u {
		u[i] += nudge * max(1, math.Abs(u[i]))
		change := t.logPrior(nudged, u) - logPrior
		gain, laws, err := t.likelihood.Nudge(nudged)
		if err != nil {
			return 0, err
		}
		change += gain
		for k, p := range t.paths {
			change += t.inLaws[k].change(p.law, newLaw(laws[k]))
		}
		gradient[i], u[i] = change/(u[i]-position[i]), position[i]
	}
	return posterior.Finite(logPrior+ofScores+logLik, nil)
}
