package econ

import (
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/mcmc"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/version"
)

// A problem is a model, its data and the options, checked and with the defaults filled in.
type problem struct {
	model      Model
	data       *frames.Frame
	parameters []bayes.Parameter // with the options applied
	prior      *bayes.Joint
	options    runstore.Options
	blocks     [][]int
	threads    int
	ownPrior   bool // the options leave the model's prior as it is
	particles  int  // the filter's own number, or the one asked for; 0 if it is exact

	starts *finishedStarts // of a run's mode search; nil if nothing is stored
}

func newProblem(model Model, data *frames.Frame, options Options) (_ *problem, err error) {
	if err := checkModel(model); err != nil {
		return nil, err
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	p := &problem{model: model, data: data, threads: options.Threads, ownPrior: !options.changesPrior()}
	if p.parameters, err = options.apply(model.Parameters()); err != nil {
		return nil, err
	}
	if p.prior, err = bayes.NewJoint(p.parameters); err != nil {
		return nil, err
	}
	coordinates := p.prior.Coordinates()
	if len(coordinates) == 0 {
		return nil, fmt.Errorf("model %s has nothing to estimate: give a parameter a prior (in a .mod file, under estimated_params)", model.Name())
	}
	likelihood, err := model.Likelihood(data, FilterOptions{Filter: options.Filter, Particles: options.Particles})
	if err != nil {
		return nil, err
	}
	if _, err = checkObserved(model, likelihood, data); err != nil {
		return nil, err
	}
	p.particles = particlesOf(likelihood)
	if p.blocks, err = blockCoordinates(options.Blocks, p.parameters, coordinates); err != nil {
		return nil, err
	}
	sampler, err := options.chooseSampler(model, data)
	if err != nil {
		return nil, err
	}
	p.options, err = options.settle(sampler, len(coordinates), p.isNoisy())
	return p, err
}

func (p *problem) isNoisy() bool    { return p.particles > 0 }
func (p *problem) sampler() Sampler { return Sampler(p.options.Sampler) }

func (p *problem) stream(purpose int) posterior.Stream {
	return posterior.Stream(p.options.Seed).Sub(purpose)
}

// untuned returns the filter as the options give it.
func (p *problem) untuned() FilterOptions {
	return FilterOptions{Filter: p.options.Filter, Particles: p.options.Particles}
}

func (p *problem) density(filter FilterOptions) (*posterior.Density, error) {
	return newDensity(p.model, p.data, filter, p.parameters, p.prior, p.sampler())
}

// target returns the posterior under a filter, with the model's approximation if it offers one.
func (p *problem) target(filter FilterOptions) (target mcmc.Target, err error) {
	target.Noisy = p.isNoisy()
	target.Density, err = p.density(filter)
	approximator, ok := p.model.(Approximator)
	if !ok || err != nil {
		return target, err
	}
	if offered, err := approximator.Approximation(p.data, filter); offered == nil || err != nil {
		return target, err
	}
	target.Approximation, err = posterior.New(p.prior, func() (posterior.Likelihood, error) {
		return approximator.Approximation(p.data, filter)
	})
	return target, err
}

// unbounded returns the coordinates of theta, after moving any value at or beyond a bound inside.
func (p *problem) unbounded(theta []float64) ([]float64, error) {
	u := make([]float64, len(p.prior.Coordinates()))
	if p.prior.ToUnbounded(u, theta) == nil {
		return u, nil
	}
	parameters := slices.Clone(p.parameters)
	for _, i := range estimatedIndices(parameters) {
		parameters[i].Value = theta[i]
	}
	prior, err := bayes.NewJoint(parameters)
	if err != nil {
		return nil, err
	}
	return u, prior.ToUnbounded(u, prior.Start())
}

func estimatedIndices(parameters []bayes.Parameter) []int {
	var indices []int
	for i, parameter := range parameters {
		if parameter.Prior != nil {
			indices = append(indices, i)
		}
	}
	return indices
}

// columns names what is kept of each draw.
func (p *problem) columns() []string {
	var names []string
	for _, i := range estimatedIndices(p.parameters) {
		names = append(names, p.parameters[i].Name)
	}
	return append(names, runstore.LogLikColumn, runstore.LogPriorColumn)
}

// identity returns what the run is asked for, without the probes.
func (p *problem) identity() runstore.Identity {
	return runstore.Identity{Library: version.SourceHash(), Model: p.describeModel(), Data: runstore.Describe(p.data), Options: p.options, Revisions: p.revisions()}
}

func (p *problem) describeModel() runstore.Model {
	model := runstore.Model{Name: p.model.Name(), Fingerprint: fingerprintOf(p.model)}
	if version.CellCode != nil {
		model.Code = version.CellCode(p.model)
	}
	for _, parameter := range p.parameters {
		described := runstore.Parameter{Name: parameter.Name, Value: runstore.Number(parameter.Value), Above: parameter.Above}
		if parameter.Prior != nil {
			described.Prior = parameter.Prior.String()
		}
		model.Parameters = append(model.Parameters, described)
	}
	return model
}

var probeDistances = []float64{0, 0.01, -0.01, 0.3, -0.3, 2, -2}

// probe evaluates the posterior at the start and at points ever further from it, on both sides.
// The points are those of release 0.1.0, whose runs have nothing else to tell their models by.
func (p *problem) probe() ([]runstore.Number, error) {
	density, err := p.density(p.witnessFilter())
	if err != nil {
		return nil, err
	}
	start, err := p.unbounded(p.prior.Start())
	if err != nil {
		return nil, err
	}
	var probes []float64
	stream := posterior.Stream(0).Sub(posterior.ForProbes)
	for _, distance := range probeDistances {
		u, random := slices.Clone(start), stream.Rand()
		for i := range u {
			u[i] += distance * min(math.Abs(u[i])+0.1, 1) * (0.5 + random.Float64()) * float64(1-2*random.IntN(2))
		}
		point := density.At(u, stream.Seed())
		probes = append(probes, point.LogPrior, point.LogLik)
	}
	if p.sampler() == Gibbs {
		probes = append(probes, p.sweepFrom(p.prior.Start(), stream)...)
	}
	return runstore.Convert[runstore.Number](append(probes, p.probeConditional(stream)...)), nil
}
