package econ

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/internal/runstore"
)

// A run is never stale because it keeps witnesses: what its model gave at points all over the posterior.
// This file chooses the points and evaluates a model at them; judge.go decides what a difference means.

const (
	routineDraws = 24 // evenly spaced draws that are tried at every call
	furtherDraws = 72 // those tried as well after a change of the model's text, the release or the machine
	priorDraws   = 4  // points that a finished run takes from the prior
	sweptDraws   = 16 // draws from which a sweep that the user wrote is tried
	fewParticles = 32
)

// A crossSection is a few rows from across the draws.
type crossSection struct {
	spaced          [][]float64
	lowest, highest [][]float64 // for each estimated parameter, the rows in which it is so
}

// newCrossSection goes through count rows, and keeps the extremes and about so many evenly spaced ones.
func newCrossSection(estimated, count, spaced int, rows func(each func(row []float64)) error) (crossSection, error) {
	s := crossSection{lowest: make([][]float64, estimated), highest: make([][]float64, estimated)}
	step, number := max(count/spaced, 1), 0
	err := rows(func(row []float64) {
		if number++; number%step == 0 {
			s.spaced = append(s.spaced, slices.Clone(row))
		}
		for i := range estimated {
			if s.lowest[i] == nil || row[i] < s.lowest[i][i] {
				s.lowest[i] = slices.Clone(row)
			}
			if s.highest[i] == nil || row[i] > s.highest[i][i] {
				s.highest[i] = slices.Clone(row)
			}
		}
	})
	return s, err
}

func crossSectionOf(draws *runstore.Draws, estimated, spaced int) (crossSection, error) {
	return newCrossSection(estimated, draws.Len(), spaced, func(each func([]float64)) error {
		return draws.Spaced(draws.Len(), func(_ int, row []float64) { each(row) })
	})
}

// rows returns the distinct rows, the extremes first.
func (s crossSection) rows() (rows [][]float64) {
	for _, row := range slices.Concat(s.lowest, s.highest, s.spaced) {
		if row != nil && !slices.ContainsFunc(rows, func(known []float64) bool { return slices.Equal(known[:len(s.lowest)], row[:len(s.lowest)]) }) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (p *problem) pointAt(row []float64, isDraw bool) runstore.Witness {
	return runstore.Witness{At: runstore.Convert[runstore.Number](row[:len(estimatedIndices(p.parameters))]), IsDraw: isDraw}
}

func (p *problem) pointOf(theta []float64) runstore.Witness {
	var row []float64
	for _, i := range estimatedIndices(p.parameters) {
		row = append(row, theta[i])
	}
	return p.pointAt(row, false)
}

// priorPoints returns n draws from the prior, or, if that is improper, points scattered around the start.
func (p *problem) priorPoints(n int) (points []runstore.Witness) {
	random := posterior.Stream(0).Sub(posterior.ForProbes).Rand()
	start, err := p.unbounded(p.prior.Start())
	for range n {
		theta := p.prior.Start()
		if p.prior.Draw(theta, random) != nil && err == nil {
			u := slices.Clone(start)
			for i := range u {
				u[i] += (math.Abs(u[i]) + 1) * random.NormFloat64()
			}
			p.prior.FromUnbounded(theta, u)
		}
		if point := p.pointOf(theta); !slices.ContainsFunc(point.At, func(x runstore.Number) bool { return !isFinite(x) }) {
			points = append(points, point)
		}
	}
	return points
}

// firstWitnesses are those of a run that has no draws yet.
func (j *Job) firstWitnesses(ctx context.Context, m *runstore.Manifest) (*runstore.Witnesses, error) {
	points := append([]runstore.Witness{j.pointOf(j.prior.Start())}, j.priorPoints(routineDraws)...)
	return j.record(ctx, m, points, nil)
}

// finalWitnesses are those of a finished run: evenly spaced draws, each parameter's most extreme draws, and
// points beyond these. The last tell when an edit has removed a wall, behind which the run has no draws.
func (j *Job) finalWitnesses(ctx context.Context, m *runstore.Manifest, draws *runstore.Draws) (*runstore.Witnesses, error) {
	const smallModel = 8 // parameters. A larger one's routine check has only the points beyond the extremes.
	estimated := estimatedIndices(j.parameters)
	section, err := crossSectionOf(draws, len(estimated), routineDraws+furtherDraws)
	if err != nil {
		return nil, err
	}
	routine, further := j.priorPoints(priorDraws), []runstore.Witness(nil)
	for i, row := range section.spaced {
		if point := j.pointAt(row, true); i%max(len(section.spaced)/routineDraws, 1) == 0 {
			routine = append(routine, point)
		} else {
			further = append(further, point)
		}
	}
	var extremes, beyond []runstore.Witness
	for column, i := range estimated {
		lower, upper := j.parameters[i].Prior.Support()
		low, high := section.lowest[column][column], section.highest[column][column]
		below, above := j.pointAt(section.lowest[column], false), j.pointAt(section.highest[column], false)
		below.At[column] = runstore.Number(max(low-(high-low)/4, (low+lower)/2))
		above.At[column] = runstore.Number(min(high+(high-low)/4, (high+upper)/2))
		extremes = append(extremes, j.pointAt(section.lowest[column], true), j.pointAt(section.highest[column], true))
		beyond = append(beyond, below, above)
	}
	if beyond, err = j.testify(ctx, beyond, examination{filter: j.witnessFilter()}); err != nil {
		return nil, err
	}
	for i, extreme := range extremes {
		if routine = append(routine, beyond[i]); len(estimated) <= smallModel || !isFinite(beyond[i].LogLik) {
			routine = append(routine, extreme)
		} else {
			further = append(further, extreme)
		}
	}
	// A check that is short of time takes the first few, which are then of every kind.
	posterior.Stream(0).Rand().Shuffle(len(routine), func(a, b int) { routine[a], routine[b] = routine[b], routine[a] })
	return j.record(ctx, m, routine, further)
}

// record evaluates the model at the points, and notes what gave the values.
func (j *Job) record(ctx context.Context, m *runstore.Manifest, routine, further []runstore.Witness) (*runstore.Witnesses, error) {
	w := &runstore.Witnesses{
		Created: m.Created, Library: j.identity.Library, Platform: platform(), Fingerprint: j.identity.Model.Fingerprint, Code: j.identity.Model.Code,
		Routine: len(routine), Points: slices.Concat(routine, further),
	}
	var err error
	w.Points, err = j.testify(ctx, w.Points, examination{filter: j.witnessFilter(), sweeps: j.sweepsTried(w.Points)})
	return w, err
}

// witnessFilter is the filter as the options give it, but with few particles. From a fixed seed those show an edit as well as many.
func (p *problem) witnessFilter() FilterOptions {
	filter := p.untuned()
	if p.isNoisy() {
		filter.Particles = fewParticles
	}
	return filter
}

// sweepsTried returns the numbers of the points from which the model's own sampler is run: the
// first draws, or the start if there are none. The library's own need one, to show their settings.
func (p *problem) sweepsTried(points []runstore.Witness) (numbers []int) {
	if p.sampler() != Gibbs {
		return nil
	}
	for i, point := range points {
		if point.IsDraw && len(numbers) < sweptDraws && (numbers == nil || !p.isLibraryModel()) {
			numbers = append(numbers, i)
		}
	}
	if numbers == nil {
		return []int{0}
	}
	return numbers
}

// An examination says how a model is evaluated at its witnesses.
type examination struct {
	filter FilterOptions
	sweeps []int // the points from which to sweep
	stream posterior.Stream
	budget time.Duration // if positive, points after the first few keep their values once it is spent
}

// testify returns the points with what the model gives at them.
func (p *problem) testify(ctx context.Context, points []runstore.Witness, e examination) ([]runstore.Witness, error) {
	const fewest = 4
	evaluate, err := p.witnessLikelihood(e.filter)
	if err != nil {
		return nil, err
	}
	began, points := time.Now(), slices.Clone(points)
	err = parallel.For(ctx, len(points), p.threads, func(_ context.Context, i int) error {
		if e.budget > 0 && i >= fewest && time.Since(began) > e.budget {
			return nil
		}
		theta, stream := p.thetaAt(runstore.Convert[float64](points[i].At)), e.stream.Sub(posterior.ForProbes).Sub(i)
		w := runstore.Witness{At: points[i].At, IsDraw: points[i].IsDraw, LogPrior: runstore.Number(p.prior.LogDensity(theta)), LogLik: runstore.Number(math.NaN())}
		if isFinite(w.LogPrior) {
			evaluate(&w, theta, stream.Seed())
		}
		if slices.Contains(e.sweeps, i) {
			w.Sweep = runstore.Convert[runstore.Number](p.sweepFrom(theta, stream))
		}
		points[i] = w
		return nil
	})
	return points, err
}

// witnessLikelihood returns a function that gives a witness the likelihood on which the sampler works, unless the model fails.
func (p *problem) witnessLikelihood(filter FilterOptions) (func(w *runstore.Witness, theta []float64, seed uint64), error) {
	if p.sampler() == Hamiltonian {
		var workspaces sync.Pool
		return func(w *runstore.Witness, theta []float64, _ uint64) { _ = p.conditionalAt(w, theta, &workspaces) }, nil
	}
	density, err := p.density(filter)
	return func(w *runstore.Witness, theta []float64, seed uint64) {
		logLik, _ := density.LogLik(theta, seed) // -Inf says enough
		w.LogLik = runstore.Number(logLik)
	}, err
}

// conditionalAt gives a witness the laws of the log variances, and the log-likelihood
// and the size of its gradient given paths of them that wave around their means.
func (p *problem) conditionalAt(w *runstore.Witness, theta []float64, workspaces *sync.Pool) (err error) {
	defer parallel.Recover(&err)
	likelihood, ok := workspaces.Get().(ConditionalLikelihood)
	if !ok {
		if likelihood, err = conditionalOf(p.model, p.data); err != nil {
			return err
		}
	}
	volatilities, err := likelihood.Solve(theta)
	if err != nil {
		return err
	}
	var paths, slopes [][]float64
	for k, law := range volatilities {
		path := make([]float64, p.data.Len()+1)
		for t := range path {
			path[t] = law.Mean + law.Deviation*math.Sin(float64(k+t))
		}
		paths, slopes = append(paths, path), append(slopes, make([]float64, len(path)))
		w.Laws = append(w.Laws, runstore.Convert[runstore.Number]([]float64{law.Mean, law.Persistence, law.Deviation, law.InitialVariance})...)
	}
	logLik, err := posterior.Finite(likelihood.Filter(paths, slopes))
	if err != nil {
		return err
	}
	nudged := slices.Clone(theta)
	for _, i := range estimatedIndices(p.parameters) {
		nudged[i] *= 1 - 1e-7
	}
	w.LogLik = runstore.Number(logLik)
	gain, _, _ := likelihood.Nudge(nudged) // a failure is repeated like any other result
	w.Sweep = []runstore.Number{runstore.Number(floats.Norm(slices.Concat(slopes...), 2)), runstore.Number(gain)}
	workspaces.Put(likelihood)
	return nil
}

// sweepFrom returns one draw of the model's own sampler, or nil if that cannot start from theta.
func (p *problem) sweepFrom(theta []float64, stream posterior.Stream) (draw []float64) {
	defer func() { _ = recover() }() // a real fault shows again, with its cause, when the chains start from the mode
	sweeper, err := p.model.(GibbsModel).NewSweeper(p.data, slices.Clone(theta))
	if theta = slices.Clone(theta); err != nil || sweeper.Sweep(theta, stream.Rand(), true) != nil {
		return nil
	}
	return theta
}

func isFinite(x runstore.Number) bool { return !math.IsNaN(float64(x)) && !math.IsInf(float64(x), 0) }
