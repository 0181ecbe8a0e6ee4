// Package posterior evaluates a prior and a likelihood on the unbounded scale,
// for the mode search and the samplers.
package posterior

import (
	"errors"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/parallel"
)

// Likelihood is the workspace of a model for one goroutine.
type Likelihood interface {
	Solve(theta []float64) error
	Filter(seed uint64) (float64, error)
}

// OutsidePrior is the reason of a point that the prior rules out.
const OutsidePrior = "outside the prior"

// A Point is a place on the unbounded scale with its densities. Its slices are never changed.
type Point struct {
	U, Theta    []float64
	LogPrior    float64 // in the parameters' own scale
	LogJacobian float64
	LogLik      float64 // -Inf where there is a Reason
	Reason      string  // why the density is zero
}

// LogPosterior is the log of prior times likelihood in the parameters' own scale.
func (p Point) LogPosterior() float64 { return p.LogPrior + p.LogLik }

// LogDensity is the log of prior times likelihood on the unbounded scale.
func (p Point) LogDensity() float64 { return p.Tempered(1) }

// Tempered is [Point.LogDensity] with the likelihood raised to a power.
func (p Point) Tempered(power float64) float64 {
	if p.Reason != "" {
		return math.Inf(-1)
	}
	return p.LogPrior + p.LogJacobian + power*p.LogLik
}

// A JointPrior is a part of a prior that ties parameters together, which those of package bayes cannot.
type JointPrior interface {
	// LogFactor returns the log of what multiplies the parameters' own priors.
	LogFactor(theta []float64) float64
	// Draw and LogMass are those of [bayes.Joint] for the whole prior, before any region is cut from it.
	Draw(theta []float64, random *rand.Rand) error
	LogMass() float64
	// LogKept estimates the log of the probability that such a draw lies in the region that is left.
	LogKept(random *rand.Rand) (float64, error)
}

// A Density is a posterior up to its constant. It is safe for concurrent use.
type Density struct {
	Prior *bayes.Joint
	Joint JointPrior // nil if Prior is the whole prior

	parameters, dimension int
	newWorkspace          func() (Likelihood, error)
	workspaces            sync.Pool
}

// New returns the posterior of a prior and the likelihood that newWorkspace gives.
// It makes one workspace at once, so that unsuitable data or options are refused here.
func New(prior *bayes.Joint, newWorkspace func() (Likelihood, error)) (_ *Density, err error) {
	defer parallel.Recover(&err)
	first, err := newWorkspace()
	if err != nil {
		return nil, err
	}
	d := &Density{Prior: prior, parameters: len(prior.Start()), dimension: len(prior.Coordinates()), newWorkspace: newWorkspace}
	d.workspaces.Put(first)
	return d, nil
}

// Dimension returns the number of unbounded coordinates.
func (d *Density) Dimension() int { return d.dimension }

// LogPrior returns the log density of the whole prior.
func (d *Density) LogPrior(theta []float64) float64 {
	logPrior := d.Prior.LogDensity(theta)
	if d.Joint == nil || math.IsInf(logPrior, -1) {
		return logPrior
	}
	return logPrior + d.Joint.LogFactor(theta)
}

// DrawPrior is [bayes.Joint.Draw] for the whole prior.
func (d *Density) DrawPrior(theta []float64, random *rand.Rand) error {
	if d.Joint != nil {
		return d.Joint.Draw(theta, random)
	}
	return d.Prior.Draw(theta, random)
}

// LogPriorMass is [bayes.Joint.LogMass] for the whole prior.
func (d *Density) LogPriorMass() float64 {
	if d.Joint != nil {
		return d.Joint.LogMass()
	}
	return d.Prior.LogMass()
}

// At evaluates the posterior at u, which the point keeps.
func (d *Density) At(u []float64, seed uint64) Point {
	return d.Complete(d.PriorAt(u), seed)
}

// PriorAt is [Density.At] without the likelihood.
func (d *Density) PriorAt(u []float64) Point {
	p := Point{U: u, Theta: make([]float64, d.parameters)}
	p.LogJacobian = d.Prior.FromUnbounded(p.Theta, u)
	p.LogPrior = d.LogPrior(p.Theta)
	if math.IsInf(p.LogPrior, -1) || math.IsInf(p.LogJacobian, 0) {
		p.LogPrior, p.LogLik, p.Reason = math.Inf(-1), math.Inf(-1), OutsidePrior
	}
	return p
}

// Complete adds the likelihood to a point from [Density.PriorAt].
func (d *Density) Complete(p Point, seed uint64) Point {
	if p.Reason != "" {
		return p
	}
	var err error
	if p.LogLik, err = d.LogLik(p.Theta, seed); err != nil {
		p.Reason = Reason(err)
	}
	return p
}

// LogLik returns a finite log-likelihood, or else -Inf and the cause.
func (d *Density) LogLik(theta []float64, seed uint64) (float64, error) {
	value, err := d.evaluate(theta, seed)
	if err != nil {
		return math.Inf(-1), err
	}
	return value, nil
}

// evaluate borrows a workspace. One that panics is not used again.
func (d *Density) evaluate(theta []float64, seed uint64) (value float64, err error) {
	defer parallel.Recover(&err)
	workspace, ok := d.workspaces.Get().(Likelihood)
	if !ok {
		if workspace, err = d.newWorkspace(); err != nil {
			return 0, err
		}
	}
	if err = workspace.Solve(theta); err == nil {
		value, err = Finite(workspace.Filter(seed))
	}
	d.workspaces.Put(workspace)
	return value, err
}

// Finite passes on a filter's result, and adds an error if the log-likelihood is not finite.
func Finite(value float64, err error) (float64, error) {
	switch {
	case err != nil:
		return math.Inf(-1), err
	case math.IsInf(value, -1):
		return value, errors.New("the likelihood is zero")
	case math.IsNaN(value) || math.IsInf(value, 1):
		return math.Inf(-1), errors.New("the log-likelihood is not a number")
	}
	return value, nil
}

// Reason returns the heading under which a failed evaluation is counted.
func Reason(err error) string {
	var reasoned interface{ Reason() string }
	if errors.As(err, &reasoned) && reasoned.Reason() != "" {
		return reasoned.Reason()
	}
	if text := err.Error(); text != "" {
		return text
	}
	return "no reason given"
}
