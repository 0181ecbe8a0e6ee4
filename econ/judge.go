package econ

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/simd"
	"github.com/econb/econb/internal/version"
)

// A mismatch is the error that a folder holds a run which cannot serve the call.
type mismatch struct {
	folder  runstore.Folder
	maker   string
	reasons []string
	// superseded is set if the call may be the one that made the run, and a release has changed what it gives.
	superseded bool
	sameCall   bool // no option differs
}

func (m *mismatch) reason() string { return strings.Join(m.reasons, "; ") }

func (m *mismatch) Error() string {
	return fmt.Sprintf("%s holds another run: %s. It is untouched: choose another folder, or delete that one", m.folder, m.reason())
}

// judge returns a [*mismatch] unless the run in a folder is the one asked for, or the beginning of it.
func (j *Job) judge(ctx context.Context, folder runstore.Folder, m *runstore.Manifest) error {
	asked := j.identity
	asked.Options = j.optionsFor(m)
	if j.canReach(m) {
		asked.Options.Draws = m.Options.Draws
	}
	witnesses := folder.Witnesses(m)
	last := cmp.Or(witnesses, &runstore.Witnesses{Library: m.Library, Fingerprint: m.Model.Fingerprint, Code: m.Model.Code})
	changes, otherBuild := m.Changes(asked), last.Library != asked.Library
	edited := asked.Model.Fingerprint != last.Fingerprint && asked.Model.Fingerprint != m.Model.Fingerprint

	found := &mismatch{folder: folder, maker: m.Maker(), reasons: changes.All(), sameCall: len(changes.Options) == 0}
	if j.sampler() == SMC && m.Options.Sampler == string(SMC) && m.Options.Draws < j.options.Draws {
		found.reasons = append(found.reasons, "the draws of sequential Monte Carlo are its particles, and none can be added to a run")
	}
	if len(found.reasons) > 0 {
		found.superseded = otherBuild && j.mayBeOfRelease(m, changes, edited)
		return found
	}
	// The text of a .mod file has comments, and the library's own models may describe themselves anew in a release.
	// Any other fingerprint, and the hash of a notebook's code, is taken at its word.
	switch {
	case edited && (!j.isLibraryModel() || j.sampler() == Gibbs && !otherBuild):
		found.reasons = []string{"the model's definition has changed"}
		return found
	case last.Code != "" && asked.Model.Code != "" && last.Code != asked.Model.Code && !otherBuild:
		found.reasons = []string{"the model's code has changed"}
		return found
	}
	if (m.Revisions.Sampler > asked.Revisions.Sampler || m.Revisions.Model > asked.Revisions.Model) && m.At(j.options.Draws) == nil {
		found.reasons = []string{"its sampler has corrections that this one lacks, so only " + m.Maker() + " or a later release can continue it"}
		return found
	}
	if found.reasons = j.corrections(m); len(found.reasons) > 0 {
		found.superseded = true
		return found
	}
	if m.Result == nil && j.hasForeignCheckpoints(folder) {
		found.reasons, found.superseded = []string{"it has not finished, and this build cannot read its checkpoints"}, true
		return found
	}
	if same, err := j.isSamePosterior(ctx, folder, m, witnesses); err != nil {
		return err
	} else if !same {
		found.reasons, found.superseded = []string{"the model's log posterior has changed"}, otherBuild && j.mayBeOfRelease(m, changes, edited)
		return found
	}
	if m.Result == nil || witnesses != nil { // only the release that wrote no witnesses did not look for mirror modes
		return nil
	}
	if missed, err := j.missedMirror(ctx, m.Result.Mode); !missed {
		return err
	}
	found.reasons, found.superseded = []string{"the mode search has been corrected: the run missed a mirror image of its mode"}, true
	return found
}

// optionsFor returns the options asked for, but with a run's warm-up and starts where both calls left them open.
// Their defaults follow from the number of draws, and a run that goes on keeps those that it began with.
func (j *Job) optionsFor(m *runstore.Manifest) runstore.Options {
	options, first := j.options, j.asked
	first.Draws = m.First()
	then, _ := first.settle(j.sampler(), len(j.prior.Coordinates()), j.isNoisy()) // too few draws will show as a change
	if j.asked.Warmup == 0 && (then.Warmup == m.Options.Warmup || slices.Contains(m.Defaults, "warmup")) {
		options.Warmup = m.Options.Warmup
	}
	if j.asked.Starts == 0 && (then.Starts == m.Options.Starts || slices.Contains(m.Defaults, "starts")) {
		options.Starts = m.Options.Starts
	}
	return options
}

// canReach reports whether a run has had the number of draws asked for, or can be taken to it.
// In the store only the first number counts, so that a call gives the same draws whatever was run before.
func (j *Job) canReach(m *runstore.Manifest) bool {
	draws := j.options.Draws
	if j.inStore && draws != m.First() {
		return false
	}
	return m.At(draws) != nil || draws == m.Options.Draws || draws > m.Options.Draws && j.sampler() != SMC
}

// mayBeOfRelease reports whether a change of the library alone could account for the changes. The library
// supplies all of a paper's model, data and options; of a user's model it supplies the priors and the likelihood.
func (j *Job) mayBeOfRelease(m *runstore.Manifest, changes runstore.Changes, edited bool) bool {
	model := j.identity.Model
	if !m.Model.IsCalledAs(model) || m.Options.Seed != j.options.Seed {
		return false
	}
	if j.isLibraryModel() && model.Fingerprint != "" && !model.IsFile() {
		return true
	}
	return !edited && len(changes.Options)+len(changes.Data)+len(changes.Model) == 0 && (len(changes.Priors) == 0 || len(j.asked.Priors) == 0)
}

// isLibraryModel reports whether the model's type is one of the library's own.
func (p *problem) isLibraryModel() bool {
	t := reflect.TypeOf(p.model)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return strings.HasPrefix(t.PkgPath(), version.Module+"/econ/") && !strings.HasSuffix(t.PkgPath(), "_test")
}

// platform names what, besides the source, decides how numbers are rounded.
func platform() string {
	set, _ := simd.Choose() // a wrong choice is refused where it matters
	return fmt.Sprint(runtime.GOARCH, " ", set, " ", runtime.Version())
}

// A sighting identifies a run, and the stage at which its model was found to be the job's.
type sighting struct {
	folder   runstore.Folder
	created  int64
	finished bool
}

func sightingOf(folder runstore.Folder, m *runstore.Manifest) sighting {
	return sighting{folder, m.Created.UnixNano(), m.Result != nil}
}

// isSamePosterior evaluates the model where the run's model was evaluated, once for each job.
func (j *Job) isSamePosterior(ctx context.Context, folder runstore.Folder, m *runstore.Manifest, w *runstore.Witnesses) (same bool, err error) {
	if _, known := j.recognised.Load(sightingOf(folder, m)); known {
		return true, nil
	}
	if w != nil {
		same, err = j.agreesWithWitnesses(ctx, folder, m, w)
	} else {
		same, err = j.agreesWithProbes(ctx, folder, m)
	}
	if same && err == nil {
		j.recognised.Store(sightingOf(folder, m), true)
	}
	return same, err
}

// isCurrent reports whether the witnesses come from this very model, build and kind of machine.
func (j *Job) isCurrent(w *runstore.Witnesses) bool {
	model := j.identity.Model
	return w != nil && w.Library == j.identity.Library && w.Platform == platform() && w.Fingerprint == model.Fingerprint &&
		(w.Code == model.Code || model.Code == "")
}

// isUnedited reports whether the model is the library's own, with the given fingerprint. Only a release can then have changed it.
func (j *Job) isUnedited(fingerprint string) bool {
	return j.isLibraryModel() && fingerprint != "" && fingerprint == j.identity.Model.Fingerprint
}

func (j *Job) agreesWithWitnesses(ctx context.Context, folder runstore.Folder, m *runstore.Manifest, w *runstore.Witnesses) (bool, error) {
	const budget = 20 * time.Millisecond // of a check that has next to nothing to find
	was, e := w.Points, examination{filter: j.witnessFilter(), sweeps: j.sweepsTried(w.Points)}
	if j.isCurrent(w) {
		if was = was[:w.Routine]; j.isUnedited(w.Fingerprint) {
			e.budget = budget
		}
	}
	is, err := j.testify(ctx, was, e)
	if err != nil {
		return false, err
	}
	strict := w.Library == j.identity.Library && w.Platform == platform()
	a := compareWitnesses(was, is, len(j.prior.Coordinates()), strict)
	if j.sampler() == Hamiltonian {
		return a.prior && a.likelihood && (a.sweep || !strict), nil // an error in the gradient biases nothing
	}
	return j.conclusion(ctx, folder, m, a, !strict && j.isUnedited(w.Fingerprint), m.Result == nil && !j.isNoisy())
}

// agreesWithProbes serves a run that has no witnesses, as one of release 0.1.0.
func (j *Job) agreesWithProbes(ctx context.Context, folder runstore.Folder, m *runstore.Manifest) (bool, error) {
	probes, err := j.probes()
	if err != nil {
		return false, err
	}
	a := compareWitnesses(probeWitnesses(m.Model.Probes, j.sampler()), probeWitnesses(probes, j.sampler()), len(j.prior.Coordinates()), false)
	unedited := j.isUnedited(m.Model.Fingerprint)
	if j.sampler() == Hamiltonian {
		return a.prior && (a.swept && a.sweep || unedited && a.likelihood), nil
	}
	return j.conclusion(ctx, folder, m, a, unedited, !j.isNoisy() || !unedited)
}

// conclusion decides from an agreement. If only a release can have changed the model, values that depend on random numbers
// may differ, since it may use those in another order. With tryDraws the log-likelihoods of the stored draws must agree too.
func (j *Job) conclusion(ctx context.Context, folder runstore.Folder, m *runstore.Manifest, a agreement, onlyRelease, tryDraws bool) (bool, error) {
	switch {
	case !a.prior:
		return false, nil
	case onlyRelease && j.isNoisy() && j.sampler() == Gibbs:
		return a.likelihood || a.swept && a.sweep, nil
	case onlyRelease && j.isNoisy() && !a.likelihood:
		return j.agreesWithDraws(ctx, folder, m, false)
	case !a.likelihood || !a.sweep && !onlyRelease:
		return false, nil
	case tryDraws:
		return j.agreesWithDraws(ctx, folder, m, true)
	}
	return true, nil
}

// agreesWithDraws evaluates the model at stored draws and at the mode. It returns ifNone if the run has no values to compare.
func (j *Job) agreesWithDraws(ctx context.Context, folder runstore.Folder, m *runstore.Manifest, ifNone bool) (bool, error) {
	rows, filter, noise := j.storedRows(ctx, folder, m)
	var stored []runstore.Witness
	for _, row := range rows {
		point := j.pointAt(row, true)
		if point.LogLik, point.LogPrior = runstore.Number(row[len(row)-2]), runstore.Number(row[len(row)-1]); isFinite(point.LogLik) {
			stored = append(stored, point)
		}
	}
	if r := m.Result; r != nil && !j.isNoisy() && isFinite(r.Mode.LogLik) {
		mode := j.pointOf(thetaOf(r.Mode))
		mode.IsDraw, mode.LogLik, mode.LogPrior = true, r.Mode.LogLik, r.Mode.LogPrior
		stored = append(stored, mode)
	}
	if len(stored) == 0 {
		return ifNone, nil
	}
	first, err := j.testify(ctx, stored, examination{filter: filter})
	if err != nil {
		return false, err
	}
	if !j.isNoisy() {
		a := compareWitnesses(stored, first, len(j.prior.Coordinates()), false)
		return a.prior && a.likelihood, nil
	}
	second, err := j.testify(ctx, stored, examination{filter: filter, stream: 1})
	return err == nil && agreesWithinNoise(stored, first, second, noise), err
}

// storedRows returns rows from across the draws so far, with the filter that gave their log-likelihoods and its noise.
// Files that cannot be read give none; that is found and dealt with when the run is used.
func (j *Job) storedRows(ctx context.Context, folder runstore.Folder, m *runstore.Manifest) (rows [][]float64, filter FilterOptions, noise float64) {
	estimated, spaced := len(estimatedIndices(j.parameters)), routineDraws
	if r := m.Result; r != nil {
		if !j.isNoisy() {
			spaced += furtherDraws
		}
		if draws, err := folder.Draws(ctx, m, m.Options.Draws, runstore.Silent); err == nil {
			section, _ := crossSectionOf(draws, estimated, spaced)
			rows = section.rows()
		}
		return rows, FilterOptions{Filter: j.options.Filter, Particles: r.Particles, Tuning: r.Tuning}, r.Noise
	}
	work := folder.Work(0)
	pl, _ := runstore.PlanCheckpoint[plan](work).Load(nil)
	if pl == nil {
		return nil, filter, 0
	}
	for number := range j.options.Chains {
		if state, _ := loadChainState(work, number, nil); state != nil {
			const floatSize = 8
			section, _ := newCrossSection(estimated, int(state.Mark.Bytes)/(floatSize*(estimated+2)), spaced, func(each func([]float64)) error {
				return work.ReadLog(number, state.Mark, estimated+2, each)
			})
			if rows = append(rows, section.rows()...); len(rows) >= furtherDraws {
				break
			}
		}
	}
	return rows, pl.Filter, pl.Noise
}

// renewWitnesses gives a finished run the witnesses of this model and build, which was found to be the same,
// so that the next check is a routine one. A folder that cannot be written to goes without.
func (j *Job) renewWitnesses(ctx context.Context, m *runstore.Manifest, draws *runstore.Draws) {
	old := j.folder.Witnesses(m)
	if j.isCurrent(old) || !j.folder.IsWritable() {
		return
	}
	if w, err := j.finalWitnesses(ctx, m, draws); err == nil {
		if w.Checksums = m.Result.Checksums; w.Code == "" && old != nil && old.Library == w.Library {
			w.Code = old.Code // a program outside the notebook has none
		}
		_ = j.folder.WriteWitnesses(w)
	}
}
