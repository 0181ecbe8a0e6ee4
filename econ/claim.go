package econ

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
)

// findInStore returns the folder of the run asked for, or a vacant one. It moves no run that a release has
// superseded: that has its own name already, and may serve another model of the same name.
func (j *Job) findInStore(ctx context.Context) (runstore.Folder, error) {
	candidates, err := runstore.Candidates(j.identity)
	if err != nil {
		return "", err
	}
	var others []runstore.Folder
	for _, folder := range candidates {
		m, err := folder.Manifest()
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, runstore.ErrDamaged) {
			continue
		}
		if err == nil {
			err = j.judge(ctx, folder, m)
		}
		if err == nil || ctx.Err() != nil {
			return folder, ctx.Err()
		}
		if found, ok := errors.AsType[*mismatch](err); ok && found.superseded && found.sameCall && j.superseded == nil {
			j.superseded = found
		}
		others = append(others, folder)
	}
	identity, err := j.fullIdentity()
	if err != nil {
		return "", err
	}
	return runstore.Vacancy(identity, others)
}

func (j *Job) fullIdentity() (identity runstore.Identity, err error) {
	identity = j.identity
	identity.Model.Probes, err = j.probes()
	return identity, err
}

// manifest returns the folder's manifest if it is that of this run.
func (j *Job) manifest(ctx context.Context) (*runstore.Manifest, error) {
	m, err := j.folder.Manifest()
	if err != nil {
		return nil, err
	}
	return m, j.judge(ctx, j.folder, m)
}

// outgrows reports whether the job asks an unfinished run for more draws than its manifest has.
func (j *Job) outgrows(m *runstore.Manifest) bool {
	return m.Result == nil && j.options.Draws > m.Options.Draws
}

// unlocked returns the job at work on the run that the folder has.
func (j *Job) unlocked(ctx context.Context, access runstore.Access) (*Job, error) {
	m, err := j.manifest(ctx)
	if err != nil {
		return nil, err
	}
	return j.on(ctx, m, access)
}

// locked calls work with the job at work on its run, which it begins if need be, while no other process works on that.
func (j *Job) locked(ctx context.Context, work func(*Job) error) (err error) {
	defer j.explain(&err)
	defer parallel.Recover(&err)
	// Refuse another run's folder at once, without waiting for that run to end.
	_, err = j.manifest(ctx)
	found, isMismatch := errors.AsType[*mismatch](err)
	isSuperseded := isMismatch && found.superseded
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !j.inStore && !isSuperseded {
		return err
	}
	unlock, err := j.folder.Lock(ctx)
	if err != nil && isSuperseded && ctx.Err() == nil {
		return fmt.Errorf("the run in %s cannot be used, since %s, and no new one can be made there: %w", j.folder, found.reason(), err)
	} else if err != nil {
		return err
	}
	defer unlock()
	run, err := j.claim(ctx)
	if err != nil {
		return err
	}
	j.folder.Sweep()
	return work(run)
}

// claim makes the folder hold this run, and returns the job at work on it. The caller holds the exclusive lock.
func (j *Job) claim(ctx context.Context) (*Job, error) {
	if err := j.folder.Commit(); err != nil {
		return nil, err
	}
	run, err := j.unlocked(ctx, runstore.Locked)
	found, isMismatch := errors.AsType[*mismatch](err)
	switch {
	case err == nil && j.outgrows(run.stored):
		run.stored.FirstDraws, run.stored.Options.Draws = run.stored.First(), j.options.Draws
		return run, j.folder.WriteManifest(run.stored)
	case errors.Is(err, fs.ErrNotExist):
		return j.begin(ctx, j.superseded)
	case errors.Is(err, runstore.ErrDamaged) && j.inStore:
		found = &mismatch{folder: j.folder, reasons: []string{"it is damaged"}}
	case !isMismatch || !found.superseded:
		return run, err
	}
	if found.folder, err = j.folder.SetAside(); err != nil {
		return nil, err
	}
	return j.begin(ctx, found)
}

// begin starts a new run in the folder, in place of one that cannot be used, if that is given.
func (j *Job) begin(ctx context.Context, replaced *mismatch) (*Job, error) {
	identity, err := j.fullIdentity()
	if err != nil {
		return nil, err
	}
	m := runstore.NewManifest(identity)
	for option, value := range map[string]int{"starts": j.asked.Starts, "warmup": j.asked.Warmup} {
		if value == 0 {
			m.Defaults = append(m.Defaults, option)
		}
	}
	slices.Sort(m.Defaults)
	if replaced != nil {
		m.Replaces = &runstore.Replaced{Dir: string(replaced.folder), Reason: replaced.reason()}
		which := "The stored run"
		if replaced.maker != "" {
			which = "The run that " + replaced.maker + " stored"
		}
		progress.Note(ctx, "%s cannot be used, since %s. It is kept in %s, and a new run starts.", which, replaced.reason(), replaced.folder)
	}
	if err := j.folder.Begin(m); err != nil {
		return nil, err
	}
	// Without them the run falls back on its probes, and a full disk shows again at the first checkpoint.
	if witnesses, err := j.firstWitnesses(context.WithoutCancel(ctx), m); err == nil {
		_ = j.folder.WriteWitnesses(witnesses)
	}
	j.recognised.Store(sightingOf(j.folder, m), true)
	return j.on(ctx, m, runstore.Locked)
}

// storedFit returns the fit of a finished job.
func (j *Job) storedFit(ctx context.Context) *Fit {
	if _, err := j.folder.ReadData(j.stored.Data); err != nil && j.folder.WriteData(j.data) == nil {
		progress.Note(ctx, "The data.csv in %s was damaged or missing, and has been written again.", j.folder)
	}
	j.renewWitnesses(ctx, j.stored, j.draws)
	return j.fit(j.stored.At(j.options.Draws), j.draws)
}
