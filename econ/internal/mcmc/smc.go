package mcmc

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/flow"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/internal/posterior"
)

// A Population is the state of tempered sequential Monte Carlo. Its equally weighted particles follow
// prior × likelihood^Power. Relatives stay next to each other, so that the autocorrelation
// along the population shows how much they still have in common.
type Population struct {
	Particles  []Walker
	Power      float64
	FirstPower float64 // after the first stage
	// LogEvidence estimates the log of the integral of prior × likelihood^Power.
	LogEvidence float64
	Stages      int
	Sweeps      int // moves of each particle so far
	Moves       []Move
	Counts      Counts
	Stream      posterior.Stream
}

// NewPopulation draws particles from the prior. It draws again where the likelihood is zero,
// and counts the share of such draws in the evidence.
func NewPopulation(ctx context.Context, density *posterior.Density, size int, stream posterior.Stream, threads int) (*Population, error) {
	const mostAttempts = 10_000
	p := &Population{Particles: make([]Walker, size), Stream: stream}
	p.Moves = append(initialMoves(Mixed, density.Dimension(), nil), Move{Kind: Difference, Step: 1.7 / math.Sqrt(float64(density.Dimension()))})
	for i := range p.Moves {
		p.Moves[i].Share = 1 / float64(len(p.Moves))
	}
	counts := make([]Counts, size)
	err := parallel.For(ctx, size, threads, func(ctx context.Context, i int) error {
		random, theta := stream.Sub(0).Sub(i).Rand(), density.Prior.Start()
		for counts[i].Proposed < mostAttempts && ctx.Err() == nil {
			if err := density.DrawPrior(theta, random); err != nil {
				return fmt.Errorf("sequential Monte Carlo starts from the prior: %w", err)
			}
			u, point := make([]float64, density.Dimension()), posterior.Point{Reason: posterior.OutsidePrior}
			if density.Prior.ToUnbounded(u, theta) == nil {
				point = density.At(u, random.Uint64())
			}
			p.Particles[i].Point = point
			if counts[i].Count(Trial{To: p.Particles[i], Accepted: point.Reason == ""}); point.Reason == "" {
				return nil
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return fmt.Errorf("none of %d draws from the prior has a likelihood: %v", mostAttempts, slices.Sorted(maps.Keys(counts[i].Failures)))
	})
	for _, count := range counts {
		p.Counts.Add(count)
	}
	p.LogEvidence = density.LogPriorMass() + math.Log(float64(size)/float64(p.Counts.Proposed))
	return p, err
}

// Finished reports whether the particles follow the posterior.
func (p *Population) Finished() bool { return p.Power == 1 }

// Progress guesses the share of the work that is done. The power tends to grow by a constant factor a stage.
func (p *Population) Progress() float64 {
	if p.Stages == 0 || p.Finished() {
		return p.Power
	}
	return 1 - math.Log(p.Power)/math.Log(p.FirstPower)
}

// Advance returns the population one stage on: reweighted to a higher power, resampled and moved.
func (p *Population) Advance(ctx context.Context, target Target, threads int) (*Population, error) {
	const mostStages = 2000
	if p.Stages == mostStages {
		return nil, fmt.Errorf("after %d stages the likelihood's power is only %.3g: the prior is too far from the posterior", p.Stages, p.Power)
	}
	next := *p
	next.Stages++
	next.Moves, next.Counts.Failures = slices.Clone(p.Moves), maps.Clone(p.Counts.Failures)
	rise := p.nextRise()
	weights, logMean := p.weights(rise)
	if next.Power += rise; rise == 1-p.Power {
		next.Power = 1
	}
	if next.Stages == 1 {
		next.FirstPower = next.Power
	}
	next.LogEvidence += logMean
	stream := p.Stream.Sub(next.Stages)
	next.Particles = resample(p.Particles, weights, stream.Rand().Float64())
	return &next, next.mutate(ctx, target, stream, threads)
}

// weights returns the normalised weights for a rise in the power, and the log of their mean before normalising.
func (p *Population) weights(rise float64) (weights []float64, logMean float64) {
	weights = make([]float64, len(p.Particles))
	for i, particle := range p.Particles {
		weights[i] = rise * particle.LogLik
	}
	total := floats.LogSumExp(weights)
	for i := range weights {
		weights[i] = math.Exp(weights[i] - total)
	}
	return weights, total - math.Log(float64(len(weights)))
}

// nextRise returns the largest rise in the power that keeps most of the effective sample size.
func (p *Population) nextRise() float64 {
	const kept = 0.7
	isSafe := func(rise float64) bool {
		weights, _ := p.weights(rise)
		return 1/floats.Dot(weights, weights) >= kept*float64(len(weights))
	}
	low, high := 1e-300, 1-p.Power
	if isSafe(high) {
		return high
	}
	for range 24 {
		if middle := math.Sqrt(low) * math.Sqrt(high); isSafe(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// resample is systematic resampling with the given uniform offset.
func resample(particles []Walker, weights []float64, offset float64) []Walker {
	chosen, parent, reached := make([]Walker, len(particles)), 0, weights[0]
	for i := range chosen {
		for reached < (float64(i)+offset)/float64(len(chosen)) && parent < len(weights)-1 {
			parent++
			reached += weights[parent]
		}
		chosen[i] = particles[parent]
	}
	return chosen
}

// mutate moves the particles until they have travelled about as far as an independent draw would.
// Each half of the population moves with proposals fitted to the other half: proposals
// fitted to the particles that they move would draw them together, and bias the evidence.
func (p *Population) mutate(ctx context.Context, target Target, stream posterior.Stream, threads int) error {
	const farEnough, leastSweeps = 3.0, 3
	half := len(p.Particles) / 2
	var samplers [2]*Sampler
	for i, others := range [][]Walker{p.Particles[half:], p.Particles[:half]} {
		kernel, err := p.kernelFrom(others)
		if err != nil {
			return err
		}
		samplers[i] = &Sampler{Target: Target{Density: target.Density}, Kernel: kernel, power: p.Power}
	}
	stage, trials := make(scores, len(p.Moves)), make([]Trial, len(p.Particles))
	for sweep, travel := 0, 0.0; sweep < leastSweeps || travel < farEnough && sweep < 20+2*target.Density.Dimension(); sweep++ {
		err := parallel.For(ctx, len(trials), threads, func(_ context.Context, i int) error {
			trials[i] = samplers[min(i/half, 1)].try(p.Particles[i], stream.Sub(i), sweep)
			return nil
		})
		if err != nil {
			return err
		}
		round := make(scores, len(p.Moves))
		for i, t := range trials {
			round.record(t, samplers[0].Kernel.Regions[0].Flow.Scale)
			if p.Counts.Count(t); t.Accepted {
				p.Particles[i] = t.To
			}
		}
		for _, score := range round {
			travel += score.Travel / float64(len(trials))
		}
		stage.add(round)
		p.Sweeps++
		// Both kernels hold p.Moves itself, so tuning one tunes both.
		samplers[0].Kernel.tuneSteps(round, target.Noisy)
		samplers[0].Kernel.tuneShares(stage)
	}
	return nil
}

func (p *Population) kernelFrom(particles []Walker) (*Kernel, error) {
	points := make([][]float64, len(particles))
	for i, particle := range particles {
		points[i] = particle.U
	}
	mean, covariance := flow.Moments(points)
	for i := range mean {
		covariance.SetSym(i, i, covariance.At(i, i)*(1+1e-6))
	}
	normal, ok := flow.Normal(mean, covariance)
	if !ok {
		return nil, fmt.Errorf("at stage %d the particles have collapsed onto one point: ask for more draws", p.Stages)
	}
	return &Kernel{Regions: []Region{{Flow: normal, Weight: 1}}, Moves: p.Moves, population: points}, nil
}
