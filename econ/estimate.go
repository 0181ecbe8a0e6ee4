package econ

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/home"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
)

// Estimate draws from the posterior of a model given data. It searches for the mode, tunes the
// sampler, runs the chains in parallel and checks them: see [Fit.Summary] and [Fit.Warnings].
//
// The run is kept on disk. If it is already there, Estimate returns it at once; if it was
// interrupted, it goes on to the same draws; if another process is at work on it, Estimate waits.
// A change of the model, the data, the options or the library makes a new run, except in
// a folder named by [Options.Dir], where it is an error that says what changed.
func Estimate(ctx context.Context, model Model, data *frames.Frame, options Options) (*Fit, error) {
	job, err := NewJob(model, data, options)
	if err != nil {
		return nil, err
	}
	return job.complete(ctx, true)
}

// A Job is an estimation in three steps, which different machines with a shared folder can take:
// [Job.Prepare], then [Job.RunChain] for each chain, then [Job.Merge]. Every step resumes from its
// checkpoint and does nothing if it is done. The draws are those that [Estimate] gives.
type Job struct {
	*problem
	identity runstore.Identity
	folder   runstore.Folder
	inStore  bool
}

// NewJob checks a model, its data and the options. It writes nothing.
func NewJob(model Model, data *frames.Frame, options Options) (_ *Job, err error) {
	defer parallel.Recover(&err)
	j := &Job{inStore: options.Dir == ""}
	if j.problem, err = newProblem(model, data, options); err != nil {
		return nil, err
	}
	if j.identity, err = j.problem.identity(); err != nil {
		return nil, err
	}
	if j.inStore {
		j.folder, err = runstore.Find(j.identity)
		return j, err
	}
	dir, err := filepath.Abs(home.Expand(options.Dir))
	j.folder = runstore.Folder(dir)
	return j, err
}

// Dir returns the absolute path of the run's folder.
func (j *Job) Dir() string { return string(j.folder) }

// Chains returns the number of chains.
func (j *Job) Chains() int { return j.options.Chains }

// Begin claims the folder for this run, and reports whether the run has already finished.
// It fails if the folder holds another run. The steps call it themselves; calling
// it first brings that failure forward, before any job is submitted.
func (j *Job) Begin(ctx context.Context) (finished bool, err error) {
	if manifest, err := j.manifest(); err == nil {
		return manifest.Result != nil, nil
	}
	err = j.locked(ctx, func(manifest *runstore.Manifest) error {
		finished = manifest.Result != nil
		return nil
	})
	return finished, err
}

// Prepare does the work that the chains share: the mode search and the warm-up.
func (j *Job) Prepare(ctx context.Context) error {
	return j.locked(ctx, func(manifest *runstore.Manifest) (err error) {
		if manifest.Result == nil {
			_, err = j.prepare(ctx)
		}
		return err
	})
}

// RunChain runs one chain, numbered from 1, of a prepared job.
func (j *Job) RunChain(ctx context.Context, chain int) (err error) {
	defer j.explain(&err)
	defer parallel.Recover(&err)
	if chain < 1 || chain > j.options.Chains {
		return fmt.Errorf("there is no chain %d: they are numbered 1 to %d", chain, j.options.Chains)
	}
	if finished, err := j.Begin(ctx); finished || err != nil {
		return err
	}
	unlock, err := j.folder.LockChain(ctx, chain-1)
	if err != nil {
		return err
	}
	defer unlock()
	if manifest, err := j.manifest(); err != nil || manifest.Result != nil {
		return err
	}
	pl, err := j.readyPlan()
	if err != nil {
		return err
	}
	return j.runChains(ctx, pl, []int{chain - 1})
}

func (j *Job) readyPlan() (*plan, error) {
	pl, err := runstore.PlanCheckpoint[plan](j.folder).Load(nil)
	if err == nil && !pl.isReady() {
		err = fmt.Errorf("the run in %s has not been prepared: its mode search and warm-up must finish first", j.folder)
	}
	return pl, err
}

// Merge joins the finished chains into an ordinary run, and returns it.
func (j *Job) Merge(ctx context.Context) (*Fit, error) { return j.complete(ctx, false) }

// complete returns the fit. It does the earlier steps too if asked, and else requires them done.
func (j *Job) complete(ctx context.Context, allSteps bool) (fit *Fit, err error) {
	// A finished run needs no lock, so it can be read where nothing may be written.
	if manifest, err := j.manifest(); err == nil && manifest.Result != nil {
		if fit, err := j.fit(manifest); err == nil {
			return fit, nil
		}
	}
	ctx, whole := progress.Begin(ctx, j.stages())
	defer func() { whole.Finish(err) }()
	err = j.locked(ctx, func(manifest *runstore.Manifest) (err error) {
		if manifest.Result == nil && allSteps {
			err = j.sample(ctx)
		}
		if manifest.Result == nil && err == nil {
			err = j.merge(ctx, manifest)
		}
		if err == nil {
			fit, err = j.fit(manifest)
		}
		return err
	})
	return fit, err
}

func (j *Job) sample(ctx context.Context) error {
	pl, err := j.prepare(ctx)
	if err != nil {
		return err
	}
	numbers := make([]int, j.options.Chains)
	for i := range numbers {
		numbers[i] = i
	}
	return j.runChains(ctx, pl, numbers)
}

// manifest returns the folder's manifest if it is that of this run.
func (j *Job) manifest() (*runstore.Manifest, error) {
	manifest, err := j.folder.Manifest()
	if err != nil {
		return nil, err
	}
	if differences := manifest.Differences(j.identity); len(differences) > 0 {
		return nil, fmt.Errorf("%s holds another run: %s. It is untouched: choose another folder, or delete that one",
			j.folder, strings.Join(differences, "; "))
	}
	return manifest, nil
}

// locked calls work with the run's manifest, which it makes if need be, while no other process works on the run.
func (j *Job) locked(ctx context.Context, work func(*runstore.Manifest) error) (err error) {
	defer j.explain(&err)
	defer parallel.Recover(&err)
	// Refuse another run's folder at once, without waiting for that run to end.
	if _, err := j.manifest(); err != nil && !errors.Is(err, fs.ErrNotExist) && !j.inStore {
		return err
	}
	unlock, err := j.folder.Lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	manifest, err := j.manifest()
	if err == nil && manifest.Result != nil {
		_, err = j.fit(manifest)
	}
	if errors.Is(err, runstore.ErrDamaged) && j.inStore { // the store is a cache, so it may start afresh
		if err = j.folder.Empty(); err == nil {
			err = fs.ErrNotExist
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		manifest, err = j.folder.Begin(j.identity)
	}
	if err != nil {
		return err
	}
	j.folder.Sweep()
	return work(manifest)
}

// explain adds to an error what the user can do about it.
func (j *Job) explain(err *error) {
	switch {
	case errors.Is(*err, context.Canceled) || errors.Is(*err, context.DeadlineExceeded):
		*err = fmt.Errorf("the estimation was stopped; run it again and it resumes from its checkpoint (%w)", *err)
	case errors.Is(*err, syscall.ENOSPC) || errors.Is(*err, syscall.EDQUOT) || errors.Is(*err, syscall.EFBIG):
		*err = fmt.Errorf("%w; make room, run the estimation again and it resumes from its checkpoint", *err)
	case errors.Is(*err, fs.ErrPermission) && j.inStore:
		*err = fmt.Errorf("%w; set ECONB_HOME to a folder that econb may write to", *err)
	}
}
