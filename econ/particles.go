package econ

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/modesearch"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
)

// Particle-marginal chains do most for their time when the log-likelihood has a standard
// deviation of about one, and stick when it is above two.
const wantedNoise, harmfulNoise = 1.0, 2.0

// prepareNoisy tunes the filter where the chains will start, and returns that place. It is the
// approximation's peak, unless the real likelihood prefers the model's own starting values.
func (p *problem) prepareNoisy(ctx context.Context, pl *plan, peak modesearch.Peak) ([]modesearch.Peak, error) {
	atStart, err := p.modeAt(pl.Filter, p.prior.Start())
	if err != nil {
		return nil, err
	}
	if err = p.tuneAt(ctx, pl, thetaOf(pl.Mode)); err == nil {
		pl.Mode, err = p.modeAt(pl.Filter, thetaOf(pl.Mode))
	}
	if err == nil && !isHigher(atStart, pl.Mode) || ctx.Err() != nil || math.IsInf(float64(atStart.LogLik), -1) {
		return []modesearch.Peak{peak}, err
	}
	pl.Mode = atStart
	if peak.U, err = p.unbounded(thetaOf(atStart)); err != nil {
		return nil, err
	}
	return []modesearch.Peak{peak}, p.tuneAt(ctx, pl, thetaOf(atStart))
}

func thetaOf(mode runstore.Mode) []float64 { return runstore.Convert[float64](mode.Values) }
func isHigher(a, b runstore.Mode) bool     { return a.LogLik+a.LogPrior > b.LogLik+b.LogPrior }

// tuneAt tunes the filter at theta and chooses its number of particles there.
func (p *problem) tuneAt(ctx context.Context, pl *plan, theta []float64) error {
	filter, err := tune(ctx, p.model, p.data, theta, p.untuned(), p.stream(posterior.ForTuning))
	if err != nil {
		return fmt.Errorf("tuning the filter: %w", err)
	}
	pl.Filter.Tuning = filter.Tuning
	return p.chooseParticles(ctx, pl, theta)
}

// chooseParticles measures a noisy likelihood at theta. Unless the options give the number of
// particles, it scales that number by the variance, which falls as its inverse, and measures again.
func (p *problem) chooseParticles(ctx context.Context, pl *plan, theta []float64) (err error) {
	const rounds, lanes, fewest, mostGrowth = 4, 16, 32, 32
	if !p.isNoisy() {
		return nil
	}
	if pl.Filter.Particles == 0 {
		pl.Filter.Particles = p.particles
	}
	for round := 1; ; round++ {
		if pl.Noise, err = p.measureNoise(ctx, pl.Filter, theta, p.stream(posterior.ForTuning).Sub(round)); err != nil {
			return err
		}
		factor := pl.Noise * pl.Noise / (wantedNoise * wantedNoise)
		wanted := lanes * int(math.Ceil(float64(pl.Filter.Particles)*min(max(factor, 0.1), 8)/lanes))
		wanted = min(max(wanted, fewest), mostGrowth*p.particles)
		if p.options.Particles > 0 || round == rounds || factor > 0.6 && factor < 1.5 || wanted == pl.Filter.Particles {
			return nil
		}
		pl.Filter.Particles = wanted
	}
}

// measureNoise returns the standard deviation of the log-likelihood over seeds.
func (p *problem) measureNoise(ctx context.Context, filter FilterOptions, theta []float64, stream posterior.Stream) (float64, error) {
	const seeds = 40
	density, err := p.density(filter)
	if err != nil {
		return 0, err
	}
	task := progress.Start(ctx, fmt.Sprintf("Measuring the noise of %d particles", filter.Particles), seeds)
	defer task.Finish()
	values, failures := make([]float64, seeds), make([]error, seeds)
	err = parallel.For(ctx, seeds, p.threads, func(_ context.Context, i int) error {
		values[i], failures[i] = density.LogLik(theta, stream.Sub(i).Seed())
		task.Add(1)
		return nil
	})
	if err != nil {
		return 0, err
	}
	var finite []float64
	for i, failure := range failures {
		if failure == nil {
			finite = append(finite, values[i])
		} else {
			err = failure
		}
	}
	if len(finite) < 2 {
		return 0, fmt.Errorf("measuring the likelihood's noise: %w", err)
	}
	// An estimate that is zero with probability f has a relative variance of at least f/(1-f).
	return math.Sqrt(stat.Variance(finite, nil) + float64(seeds-len(finite))/float64(len(finite))), nil
}
