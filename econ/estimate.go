package econ

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"sync"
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
// The run is kept on disk. If it is already there, and the model gives what it gave at points all over
// that posterior, Estimate returns it at once; if it was interrupted, it goes on to the same draws; if
// another process is at work on it, Estimate waits. A change of the model, the data or the options makes
// a new run, except in a folder named by [Options.Dir]. There more draws continue the chains, as
// [Fit.Extend] does, and any other change is an error that says what changed.
//
// A run of another release serves too, unless its posterior or sampler has been corrected since.
// Estimate then says so on standard error, keeps that run under another name and starts a new one.
func Estimate(ctx context.Context, model Model, data *frames.Frame, options Options) (*Fit, error) {
	for again := options.Dir == ""; ; again = false {
		job, err := newJob(ctx, model, data, options)
		if err != nil {
			return nil, err
		}
		// In the store a mismatch means that another model has taken the vacant folder meanwhile.
		if fit, err := job.complete(ctx, true); !again || !errors.As(err, new(*mismatch)) {
			return fit, err
		}
	}
}

// A Job is an estimation in three steps, which different machines with a shared folder can take:
// [Job.Prepare], then [Job.RunChain] for each chain, then [Job.Merge]. Every step resumes from its
// checkpoint and does nothing if it is done. The draws are those that [Estimate] gives.
type Job struct {
	*problem
	asked    Options
	identity runstore.Identity // without the probes, which are seldom needed
	folder   runstore.Folder
	inStore  bool

	*findings
	*stage // nil until the job is set to work on the folder's run: see [Job.on]
}

func (j *Job) check() error {
	if j == nil || j.problem == nil {
		return errors.New("the job is nil or empty: make it with econ.NewJob")
	}
	return nil
}

// findings are what a job has learnt by evaluating its model.
type findings struct {
	job    *Job // as it was made, and not as a copy has changed it
	probed struct {
		once   sync.Once
		values []runstore.Number
		err    error
	} `keep:"-"`
	recognised sync.Map  `keep:"-"` // the sightings of runs of this model
	superseded *mismatch // the run in the store that this one takes the place of
}

// probes evaluates the model the first time that it is called.
func (f *findings) probes() ([]runstore.Number, error) {
	f.probed.once.Do(func() { f.probed.values, f.probed.err = f.job.probe() })
	return f.probed.values, f.probed.err
}

// NewJob checks a model, its data and the options. It writes nothing.
func NewJob(model Model, data *frames.Frame, options Options) (*Job, error) {
	return newJob(context.Background(), model, data, options)
}

func newJob(ctx context.Context, model Model, data *frames.Frame, options Options) (_ *Job, err error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	j := &Job{asked: options, inStore: options.Dir == "", findings: new(findings)}
	defer j.explain(&err)
	defer parallel.Recover(&err)
	if j.problem, err = newProblem(model, data, options); err != nil {
		return nil, err
	}
	j.identity, j.job = j.problem.identity(), j
	if j.inStore {
		j.folder, err = j.findInStore(ctx)
		return j, err
	}
	dir, err := filepath.Abs(home.Expand(options.Dir))
	j.folder = runstore.Folder(dir)
	return j, err
}

// Dir returns the absolute path of the run's folder.
func (j *Job) Dir() string {
	if j.check() != nil {
		return ""
	}
	return string(j.folder)
}

// Chains returns the number of chains.
func (j *Job) Chains() int {
	if j.check() != nil {
		return 0
	}
	return j.options.Chains
}

// Begin claims the folder for this run, and reports whether the run has already finished.
// It fails if the folder holds another run. The steps call it themselves; calling
// it first brings that failure forward, before any job is submitted.
func (j *Job) Begin(ctx context.Context) (finished bool, err error) {
	if err := j.check(); err != nil {
		return false, err
	}
	if err := progress.Check(ctx); err != nil {
		return false, err
	}
	defer parallel.Recover(&err)
	if m, err := j.manifest(ctx); err == nil && !j.outgrows(m) {
		return m.At(j.options.Draws) != nil, nil
	}
	err = j.locked(ctx, func(j *Job) error {
		finished = j.isFinished()
		return nil
	})
	return finished, err
}

// Prepare does the work that the chains share: the mode search and the warm-up.
func (j *Job) Prepare(ctx context.Context) error {
	if err := j.check(); err != nil {
		return err
	}
	if err := progress.Check(ctx); err != nil {
		return err
	}
	return j.locked(ctx, func(j *Job) (err error) {
		if !j.isFinished() {
			_, err = j.prepare(ctx)
		}
		return err
	})
}

// RunChain runs one chain, numbered from 1, of a prepared job.
func (j *Job) RunChain(ctx context.Context, chain int) (err error) {
	if err := j.check(); err != nil {
		return err
	}
	if err := progress.Check(ctx); err != nil {
		return err
	}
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
	run, err := j.unlocked(ctx, runstore.Silent)
	if err != nil || run.isFinished() {
		return err
	}
	pl, err := run.readyPlan()
	if err != nil {
		return err
	}
	return run.runChains(ctx, pl, []int{chain - 1})
}

func (j *Job) readyPlan() (*plan, error) {
	pl, err := j.loadPlan()
	if err == nil && !pl.isReady() {
		err = fmt.Errorf("the run in %s has not been prepared: its mode search and warm-up must finish first", j.folder)
	}
	return pl, err
}

// Merge joins the finished chains into an ordinary run, and returns it.
func (j *Job) Merge(ctx context.Context) (*Fit, error) {
	if err := j.check(); err != nil {
		return nil, err
	}
	return j.complete(ctx, false)
}

// complete returns the fit. It does the earlier steps too if asked, and else requires them done.
func (j *Job) complete(ctx context.Context, allSteps bool) (fit *Fit, err error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	defer parallel.Recover(&err)
	// A finished run needs no lock, so it can be read where nothing may be written.
	if m, err := j.manifest(ctx); err == nil && m.At(j.options.Draws) != nil {
		run, err := j.on(ctx, m, runstore.Shared)
		if err == nil {
			return run.storedFit(ctx), nil
		} else if !j.folder.IsWritable() {
			return nil, err
		}
	}
	ctx, whole := progress.Begin(ctx, j.stages())
	defer func() { whole.Finish(err) }()
	err = j.locked(ctx, func(j *Job) (err error) {
		if j.isFinished() {
			fit = j.storedFit(ctx)
			return nil
		}
		if allSteps {
			err = j.sample(ctx)
		}
		if err == nil {
			fit, err = j.merge(ctx)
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
