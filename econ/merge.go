package econ

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/mcmc"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
)

// merge writes the finished chains as a run and records its result in the manifest.
func (j *Job) merge(ctx context.Context, manifest *runstore.Manifest) error {
	pl, err := j.readyPlan()
	if err != nil {
		return err
	}
	result, latent, err := j.gather(pl)
	if err != nil {
		return err
	}
	if err := j.writeFiles(result, latent); err != nil {
		return err
	}
	draws, err := j.folder.Draws(j.options, result.Columns)
	if err != nil {
		return err
	}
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
	manifest.Result = result
	return j.folder.Finish(manifest)
}

// gather adds up the chains' checkpoints.
func (j *Job) gather(pl *plan) (result *runstore.Result, latent [][]float64, err error) {
	result = &runstore.Result{Columns: j.columns(), Noise: pl.Noise, Tuning: pl.Filter.Tuning}
	if j.isNoisy() && !j.sampler().sweeps() {
		likelihood, err := j.model.Likelihood(j.data, pl.Filter)
		if err != nil {
			return nil, nil, err
		}
		result.Particles = particlesOf(likelihood) // a filter may round the number up
	}
	var unfinished []string
	var proposals mcmc.Counts
	worked := pl.Spans
	for number := range j.options.Chains {
		state, err := j.loadChain(number)
		if err != nil {
			return nil, nil, err
		}
		if state.Done < j.chainLength() {
			unfinished = append(unfinished, strconv.Itoa(number+1))
			continue
		}
		proposals.Add(state.Counts)
		worked, latent, result.Latent = append(worked, state.Spans...), append(latent, state.Latent...), state.LatentForm
		if population := state.Population; population != nil {
			result.Sweeps += j.options.Draws * (1 + population.Sweeps)
			result.SMCEvidence = append(result.SMCEvidence, runstore.Number(population.LogEvidence))
		} else {
			result.Sweeps += j.options.Warmup + j.options.Draws*j.options.Thin
		}
	}
	if len(unfinished) > 0 {
		return nil, nil, fmt.Errorf("the run in %s cannot be merged, since these chains have not finished: %s", j.folder, list(unfinished))
	}
	result.Proposals, result.SamplingSeconds = runstore.Proposals(proposals), worked.union().Seconds()
	return result, latent, nil
}

func (j *Job) writeFiles(result *runstore.Result, latent [][]float64) error {
	if err := j.folder.WriteData(j.data); err != nil {
		return err
	}
	if result.Latent != nil {
		if err := j.folder.WriteLatent(latent); err != nil {
			return err
		}
	}
	return j.folder.Merge(j.options, result.Columns)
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
