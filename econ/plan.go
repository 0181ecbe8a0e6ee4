package econ

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/mcmc"
	"github.com/econb/econb/econ/internal/modesearch"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/version"
)

// A plan is the work that all chains share: the mode, the filter's tuning and the warm-up.
type plan struct {
	Mode    runstore.Mode // empty for SMC, which needs none to start
	Build   string        // the one that wrote Basins
	Basins  []byte        // the peaks between which a Gibbs sampler jumps, if there are several
	Filter  FilterOptions
	Noise   float64 // the standard deviation of the log-likelihood
	Retuned bool    // the filter has been tuned again, half way through the warm-up
	Warmup  *mcmc.Warmup
	Spans   spans // of the warm-up
	// Searched is the number of the warm-up's regions that the mode search had found, and
	// Concluded is set once the warm-up has ended and the mode takes the others into account.
	Searched  int
	Concluded bool
}

func (pl *plan) isReady() bool { return pl != nil && (pl.Warmup == nil || pl.Concluded) }

// isForeign reports whether the plan has a model's bytes that another build wrote, which this one might misread.
func (pl *plan) isForeign() bool { return len(pl.Basins) > 0 && pl.Build != version.SourceHash() }

// loadPlan returns the plan as far as it has been made, or nil.
func (j *Job) loadPlan() (*plan, error) {
	pl, err := runstore.PlanCheckpoint[plan](j.work).Load(func(pl *plan) bool { return !pl.isForeign() })
	if pl == nil && j.end != nil {
		pl = &j.end.Plan
	}
	return pl, err
}

// prepare returns the finished plan, from its checkpoint as far as that goes.
func (j *Job) prepare(ctx context.Context) (*plan, error) {
	checkpoint := runstore.PlanCheckpoint[plan](j.work)
	pl, err := j.loadPlan()
	if err == nil && pl == nil {
		if j.kept() > 0 {
			progress.Note(ctx, "The run in %s has no state of its sampler that this build can read. The sampler is tuned again, and the chains then go on from their last draws.", j.folder)
		}
		if pl, err = j.resumeSearch(ctx); err == nil {
			err = checkpoint.Save(pl)
		}
	}
	if err != nil || pl.isReady() {
		return pl, err
	}
	if err = j.warmUp(ctx, pl, checkpoint); err == nil {
		err = j.conclude(ctx, pl)
	}
	return pl, errors.Join(err, checkpoint.Save(pl))
}

// resumeSearch makes the plan, without repeating the starts of the mode search that have finished.
func (j *Job) resumeSearch(ctx context.Context) (_ *plan, err error) {
	p := *j.problem
	if p.starts, err = loadStarts(runstore.SearchCheckpoint[map[int]modesearch.Spot](j.work)); err != nil {
		return nil, err
	}
	return p.newPlan(ctx)
}

func (p *problem) newPlan(ctx context.Context) (_ *plan, err error) {
	pl, start := &plan{Build: version.SourceHash()}, p.prior.Start()
	if p.sampler() == Hamiltonian { // it climbs by itself, and needs the filter only at the end
		pl.Filter = p.untuned()
		pl.Mode, err = p.modeAt(pl.Filter, start)
		return pl, err
	}
	if pl.Filter, err = tune(ctx, p.model, p.data, start, p.untuned(), p.stream(posterior.ForTuning)); err != nil {
		return nil, fmt.Errorf("tuning the filter at the starting values: %w", err)
	}
	_, hasFinder := p.model.(ModeFinder)
	switch {
	case p.sampler() == SMC:
		return pl, p.chooseParticles(ctx, pl, start)
	case p.sampler() == Gibbs && p.isNoisy() && !hasFinder:
		pl.Mode, err = p.modeAt(pl.Filter, start) // a search would cost more than the run; the draws will improve on it
		return pl, err
	}
	found, err := p.findMode(ctx, pl.Filter, p.sampler() != Gibbs)
	if pl.Mode = found.mode; err != nil {
		return nil, err
	}
	if p.sampler() == Gibbs {
		return pl, p.surveyPeaks(ctx, pl, found.own)
	}
	if p.isNoisy() {
		if found.peaks, err = p.prepareNoisy(ctx, pl, found.peaks[0]); err != nil {
			return nil, err
		}
	}
	pl.Searched = len(found.peaks)
	pl.Warmup, err = p.newWarmup(ctx, pl.Filter, found.peaks)
	return pl, err
}

func (p *problem) newWarmup(ctx context.Context, filter FilterOptions, peaks []modesearch.Peak) (*mcmc.Warmup, error) {
	target, err := p.target(filter)
	if err != nil {
		return nil, err
	}
	schemes := map[Sampler]mcmc.Scheme{Adaptive: mcmc.Mixed, RandomWalk: mcmc.WalkOnly, Blocked: mcmc.Blocks}
	return mcmc.NewWarmup(ctx, target, peaks, mcmc.Settings{
		Scheme: schemes[p.sampler()], Blocks: p.blocks, Chains: p.options.Chains, Iterations: p.options.Warmup, Stream: p.stream(posterior.ForWarmup),
	}, p.threads)
}

func (p *problem) warmUp(ctx context.Context, pl *plan, checkpoint runstore.Checkpoint[plan]) error {
	w := pl.Warmup
	target, err := p.target(pl.Filter)
	if err != nil {
		return err
	}
	task := progress.Resume(ctx, warmupStage, w.Done*len(w.Walkers), w.Total*len(w.Walkers))
	defer task.Finish()
	pl.Spans.begin()
	for saves := newSchedule(); !w.Finished(); {
		if p.isNoisy() && !pl.Retuned && 2*w.Done >= w.Total {
			if target, err = p.retune(ctx, pl); err != nil {
				return err
			}
		}
		if err := w.Round(ctx, target, p.threads, func() { task.Add(1) }); err != nil {
			return err
		}
		if pl.Spans.extend(); saves.isDue(time.Now()) {
			if err := checkpoint.Save(pl); err != nil {
				return err
			}
		}
	}
	return nil
}

// conclude ends the warm-up. Any modes that it came upon compete with the one that the search found.
func (p *problem) conclude(ctx context.Context, pl *plan) error {
	if peaks := pl.Warmup.Peaks[:len(pl.Warmup.Kernel.Regions)]; len(peaks) > pl.Searched {
		density, err := p.density(pl.Filter)
		if err != nil {
			return err
		}
		mode, err := p.ownScaleMode(ctx, density, density, peaks[pl.Searched:])
		if err != nil {
			return err
		}
		if isHigher(mode, pl.Mode) {
			mode.Warnings = pl.Mode.Warnings
			pl.Mode = mode
		}
		pl.Mode.Laplace, pl.Mode.Shares = p.weigh(peaks)
	}
	pl.Warmup.Forget()
	pl.Concluded = true
	return nil
}

// retune tunes the filter again amid the chains, which may by now be far from where they began.
func (p *problem) retune(ctx context.Context, pl *plan) (mcmc.Target, error) {
	walkers := pl.Warmup.Walkers
	center := make([]float64, len(p.parameters))
	for _, walker := range walkers {
		floats.AddScaled(center, 1/float64(len(walkers)), walker.Theta)
	}
	next := *pl
	err := p.tuneAt(ctx, &next, center)
	if err != nil { // the chains may surround a region with no solution
		err = p.tuneAt(ctx, &next, slices.Clone(walkers[0].Theta))
	}
	if err != nil {
		return mcmc.Target{}, err
	}
	target, err := p.target(next.Filter)
	if err == nil {
		pl.Filter, pl.Noise, pl.Retuned = next.Filter, next.Noise, true
		pl.Warmup.Retarget(target)
	}
	return target, err
}
