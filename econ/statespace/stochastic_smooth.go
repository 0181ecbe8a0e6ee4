package statespace

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/statespace/internal/particle"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
)

// VolatilityHistory is one path of a StochasticVolatility model. Its log variances
// start a period before its states, as Given wants them.
type VolatilityHistory struct {
	LogVariances, States *frames.Frame
}

// SmoothedVolatility describes the log variances and states given all the data.
type SmoothedVolatility struct {
	// VolatilityEstimates are the moments of the Draws, over the periods of the data.
	VolatilityEstimates
	Draws []VolatilityHistory
	// Acceptance is the share of the draws whose log variances are new. If it is
	// below about a third, use more particles.
	Acceptance float64
}

// Smooth draws whole histories given all the data, by the particle independent
// Metropolis-Hastings sampler of Andrieu, Doucet and Holenstein (2010). Each run
// of the filter proposes one particle's path, which is accepted by the ratio of the
// estimated likelihoods; the states are then drawn given that path. So the chain
// has the exact smoothing distribution with any number of particles.
//
// It costs a likelihood a draw, and ten more to start. It uses all cores, and a seed
// gives the same draws on any number of them. If the filter has no look-ahead, Smooth
// first tunes one for its own use.
func (f *VolatilityFilter) Smooth(ctx context.Context, m *StochasticVolatility, draws int, seed uint64) (*SmoothedVolatility, error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	if err := f.check(); err != nil {
		return nil, err
	}
	const burnIn = 10
	lined, err := f.admitValid(m)
	if err != nil {
		return nil, err
	}
	// A draw is kept as rows and as frames, and a run keeps the log variances of every particle.
	periods := len(f.data.periods) + 1
	err = firstError(
		checkCount("make %d draws of the volatilities", draws, periods, 2*(len(m.Factors)+len(m.Base.States)+rowOverhead)),
		tooManyParticles(cmp.Or(f.options.Particles, tunedVolatilityParticles), periods*(len(m.Factors)+2)),
	)
	if err != nil {
		return nil, err
	}
	random, lookAhead := newRandom(seed, 0), f.options.LookAhead
	if lookAhead == nil {
		if lookAhead, err = f.tune(ctx, m, random.Uint64()); err != nil {
			return nil, err
		}
	}
	proposals, err := f.proposePaths(ctx, lined, f.run(lookAhead.sites(), random.Uint64()), burnIn+draws)
	if err != nil {
		return nil, f.dated(err)
	}
	result, kalman := new(SmoothedVolatility), &Kalman{data: f.data}
	var paths, states [][][]float64
	current := proposals[0]
	for i, proposal := range proposals {
		accepted := math.Log(random.Float64()) < proposal.logLik-current.logLik
		if accepted {
			current = proposal
		}
		if i < burnIn {
			continue
		}
		if accepted {
			result.Acceptance += 1 / float64(draws)
		}
		draw, err := kalman.Draw(m.given(lined, current.path), random)
		if err = firstError(err, ctx.Err()); err != nil {
			return nil, err
		}
		history, err := m.history(f.data.periods[0], current.path, draw.States)
		if err != nil {
			return nil, err
		}
		result.Draws = append(result.Draws, history)
		paths, states = append(paths, current.path[1:]), append(states, linalg.CloneRows(draw.States))
	}
	result.LogVariances = momentsOfPaths(m.factorNames(), f.data.periods, paths)
	result.States = momentsOfPaths(m.Base.States, f.data.periods, states)
	return result, nil
}

type proposedPath struct {
	path   [][]float64
	logLik float64
}

// proposePaths runs the filter count times, on consecutive seeds from the run's.
func (f *VolatilityFilter) proposePaths(ctx context.Context, lined *particle.Model, run particle.Run, count int) ([]proposedPath, error) {
	task := progress.Start(ctx, "Particle smoother", count)
	defer task.Finish()
	proposals, workers := make([]proposedPath, count), min(count, parallel.Threads(0))
	return proposals, parallel.For(ctx, workers, workers, func(ctx context.Context, worker int) (err error) {
		filter := f.newWorkspace()
		filter.Load(lined)
		for i := worker; i < count && err == nil; i += workers {
			own := run
			own.Seed += uint64(i)
			proposals[i].path, proposals[i].logLik, err = filter.Path(own)
			err = firstError(err, ctx.Err())
			task.Add(1)
		}
		return err
	})
}

func (m *StochasticVolatility) history(start frames.Period, path, states [][]float64) (h VolatilityHistory, err error) {
	if h.LogVariances, err = frameOf(start.Add(-1), m.factorNames(), path); err != nil {
		return h, err
	}
	h.States, err = frameOf(start, m.Base.States, states)
	return h, err
}

// momentsOfPaths averages over paths indexed [draw][period][element].
func momentsOfPaths(names []string, periods []frames.Period, paths [][][]float64) Moments {
	m, points := newMoments(names, periods), make([][]float64, len(paths))
	weights := slices.Repeat([]float64{1 / float64(len(paths))}, len(paths))
	for t := range periods {
		for i, path := range paths {
			points[i] = path[t]
		}
		mixture(m.Mean[t], m.Covariance[t], weights, points, nil)
	}
	return m
}

// Simulate draws the observables for some periods from start, with the history
// that lies behind them. The frames carry the note "simulated".
func (m *StochasticVolatility) Simulate(start frames.Period, periods int, seed uint64) (*frames.Frame, *VolatilityHistory, error) {
	if err := m.Validate(); err != nil {
		return nil, nil, err
	}
	// Each period gets a System of its own.
	if err := checkCount("simulate %d periods", periods, m.Base.size().filtered()+m.Base.size().simulated()); err != nil {
		return nil, nil, err
	}
	lined, err := m.lineUp(start, periods)
	if err != nil {
		return nil, nil, err
	}
	random, path := newRandom(seed, 1), linalg.NewRows(periods+1, len(m.Factors))
	for k, law := range lined.Laws {
		gap := law.InitialDeviation * random.NormFloat64()
		for t := range path {
			path[t][k] = law.Mean + gap
			gap = law.Persistence*gap + law.Deviation*random.NormFloat64()
		}
	}
	simulation, err := Simulate(m.given(lined, path), start, periods, seed)
	if err != nil {
		return nil, nil, err
	}
	logVariances, err := frameOf(start.Add(-1), m.factorNames(), path)
	if err != nil {
		return nil, nil, err
	}
	return simulation.Observables, &VolatilityHistory{logVariances.WithNotes("simulated"), simulation.States}, nil
}
