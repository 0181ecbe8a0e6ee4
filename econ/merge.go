package econ

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/mcmc"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/version"
)

// merge writes the finished chains as a run, and returns its fit.
func (j *Job) merge(ctx context.Context) (*Fit, error) {
	pl, err := j.readyPlan()
	if err != nil {
		return nil, err
	}
	chains, err := j.finishedChains()
	if err != nil {
		return nil, err
	}
	m := *j.stored
	if m.Result != nil {
		m.FirstDraws, m.Earlier = m.First(), append(slices.Clip(m.Earlier), runstore.Earlier{Draws: j.kept(), Result: m.Result})
	}
	m.Options.Draws = j.options.Draws
	var latent [][]float64
	if m.Result, latent, err = j.gather(pl, chains); err != nil {
		return nil, err
	}
	draws, err := j.folder.Merge(&m, j.draws, j.work, latent)
	if err != nil {
		return nil, err
	}
	if j.sampler() != SMC {
		if err := runstore.EndCheckpoint[ending](j.folder.Draft()).Save(newEnding(m.Options.Draws, *pl, chains)); err != nil {
			return nil, err
		}
	}
	if err := j.describe(ctx, pl, draws, m.Result); err != nil {
		return nil, err
	}
	witnesses, err := j.finalWitnesses(ctx, &m, draws)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(j.folder.Draft().WriteWitnesses(witnesses), j.folder.Draft().WriteData(j.data)); err != nil {
		return nil, err
	}
	if err := j.folder.Finish(&m); err != nil {
		return nil, err
	}
	return j.fit(&m, draws), nil
}

// describe adds to a result what is found from all the draws: their summary, and the mode.
func (j *Job) describe(ctx context.Context, pl *plan, draws *runstore.Draws, result *runstore.Result) (err error) {
	if result.Posterior, err = j.summarize(ctx, draws, result.Columns[:len(result.Columns)-2]); err != nil {
		return err
	}
	if j.sampler() == Hamiltonian {
		if pl.Filter, err = j.tuneAtDraw(ctx, draws); err != nil {
			return err
		}
		result.Tuning = pl.Filter.Tuning
	}
	if result.Mode, err = j.finalMode(ctx, pl, draws, result.Posterior); err != nil {
		return err
	}
	if result.Mode.Unread, err = j.unreadParameters(ctx, pl.Filter, thetaOf(result.Mode)); err != nil {
		return err
	}
	if j.sampler() == Adaptive && len(pl.Warmup.Kernel.Regions) > 1 {
		if result.Mode.Shares, err = j.sharesOfDraws(&pl.Warmup.Kernel, draws); err != nil {
			return err
		}
	}
	return nil
}

func (j *Job) finishedChains() (chains []*chainState, err error) {
	var unfinished []string
	for number := range j.options.Chains {
		state, err := j.loadChain(number)
		if err != nil {
			return nil, err
		}
		if chains = append(chains, state); state.Done < j.chainLength() {
			unfinished = append(unfinished, strconv.Itoa(number+1))
		}
	}
	if len(unfinished) > 0 {
		return nil, fmt.Errorf("the run in %s cannot be merged, since these chains have not finished: %s", j.folder, list(unfinished))
	}
	return chains, nil
}

// gather adds up the chains' checkpoints, and the result that they went on from.
func (j *Job) gather(pl *plan, chains []*chainState) (result *runstore.Result, latent [][]float64, err error) {
	result = &runstore.Result{Columns: j.columns(), Noise: pl.Noise, Tuning: pl.Filter.Tuning, Version: version.Number, Library: j.identity.Library}
	if j.isNoisy() && !j.sampler().sweeps() {
		likelihood, err := j.model.Likelihood(j.data, pl.Filter)
		if err != nil {
			return nil, nil, err
		}
		result.Particles = particlesOf(likelihood) // a filter may round the number up
	}
	var proposals mcmc.Counts
	if earlier := j.stored.Result; earlier != nil {
		proposals.Add(mcmc.Counts(earlier.Proposals))
		result.Sweeps, result.SamplingSeconds = earlier.Sweeps, earlier.SamplingSeconds
	}
	iterations, worked := (j.options.Draws-j.kept())*j.options.Thin, pl.Spans
	if j.end == nil {
		iterations += j.options.Warmup
	}
	for _, state := range chains {
		proposals.Add(state.Counts)
		worked, latent, result.Latent = append(worked, state.Spans...), append(latent, state.Latent...), state.LatentForm
		if population := state.Population; population != nil {
			result.Sweeps += j.options.Draws * (1 + population.Sweeps)
			result.SMCEvidence = append(result.SMCEvidence, runstore.Number(population.LogEvidence))
		} else {
			result.Sweeps += iterations
		}
	}
	result.Proposals = runstore.Proposals(proposals)
	result.SamplingSeconds += worked.union().Seconds()
	return result, latent, nil
}

// summarize describes the first columns of the draws, which have the given names.
func (p *problem) summarize(ctx context.Context, draws *runstore.Draws, names []string) ([]runstore.Statistics, error) {
	task := progress.Start(ctx, "Checking the chains", len(names))
	defer task.Finish()
	statistics := make([]runstore.Statistics, len(names))
	err := parallel.For(ctx, len(names), columnThreads(p.threads, draws), func(_ context.Context, column int) error {
		values, err := draws.Column(column)
		if err == nil {
			statistics[column] = newStatistics(names[column], values, p.options.Draws)
		}
		task.Add(1)
		return err
	})
	return statistics, err
}

// columnThreads limits how many columns are in memory at once, since each needs several copies.
func columnThreads(threads int, draws *runstore.Draws) int {
	const mostValues = 2_000_000
	return min(parallel.Threads(threads), max(mostValues/draws.Len(), 1))
}

func newStatistics(name string, values []float64, drawsPerChain int) runstore.Statistics {
	type number = runstore.Number
	s := bayes.Summarize(slices.Collect(slices.Chunk(values, drawsPerChain)))
	return runstore.Statistics{
		Name: name, Mean: number(s.Mean), StdDev: number(s.StdDev), Q05: number(s.Q05), Median: number(s.Median), Q95: number(s.Q95),
		RHat: number(s.RHat), BulkESS: number(s.BulkESS), TailESS: number(s.TailESS), MCSE: number(s.MCSE),
	}
}

// sharesOfDraws returns the share of the draws in each region that has any, largest first.
// Where the chains move between the regions, that is a better measure of a mode than its curvature.
func (p *problem) sharesOfDraws(kernel *mcmc.Kernel, draws *runstore.Draws) ([]float64, error) {
	n := min(draws.Len(), 4000)
	shares, theta, u := make([]float64, len(kernel.Regions)), p.prior.Start(), make([]float64, len(p.prior.Coordinates()))
	err := draws.Spaced(n, func(_ int, row []float64) {
		if fillEstimated(theta, p.parameters, row); p.prior.ToUnbounded(u, theta) == nil {
			shares[kernel.RegionOf(u)] += 1 / float64(n)
		}
	})
	slices.Sort(shares)
	slices.Reverse(shares)
	return slices.DeleteFunc(shares, func(share float64) bool { return share == 0 }), err
}

// fillEstimated copies the estimated parameters from a row of the draws into theta.
func fillEstimated(theta []float64, parameters []bayes.Parameter, row []float64) {
	for i, parameter := range parameters {
		if parameter.Prior != nil {
			theta[i], row = row[0], row[1:]
		}
	}
}
