package squareroot

import (
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// Law is a period's equations without their intercepts:
//
//	x(t) = Transition x(t-1) + shock,   y(t) = Loading x(t) + error.
type Law struct {
	Transition, Loading [][]float64
	// Shocks and Errors are the sources of the disturbances.
	Shocks, Errors [][]float64
	// First says that the old diffuse sources belong to x(t) itself, as in the first period.
	First bool
}

// Step is one period of the filter. Each of its sources lists what it does to the states and to
// the errors; in a step that can be smoothed, also to the shocks and to the old coordinates.
type Step struct {
	law                 Law
	states, observables int
	length              int // of a source
	oldDiffuse          int

	diffuse, sources [][]float64
	readings         []reading
	pivots           []int // of the sources that still move the states
}

// reading is what one observation does.
type reading struct {
	observable int
	source     []float64 // the one source that moves it
	exposure   float64   // by how much: the standard deviation of its forecast error
	diffuse    bool
}

// Predict starts a step from last period's distribution. Only a traced step can be smoothed.
func Predict(old *Normal, law Law, traced bool) *Step {
	s := &Step{law: law, states: len(old.Mean), observables: len(law.Loading), oldDiffuse: len(old.Diffuse)}
	s.length = s.firstShock()
	if traced {
		s.length = s.firstCoordinate() + old.coordinates()
	}
	all := linalg.NewRows(old.coordinates()+len(law.Shocks)+len(law.Errors), s.length)
	s.diffuse, s.sources = all[:len(old.Diffuse)], all[len(old.Diffuse):]
	for j, source := range old.Diffuse {
		if law.First {
			copy(s.diffuse[j], source)
		} else {
			multiply(s.diffuse[j], law.Transition, source, diffuseCancelled)
		}
	}
	for j, source := range old.Sources {
		multiply(s.sources[j], law.Transition, source, cancelled)
	}
	for j := 0; traced && j < old.coordinates(); j++ {
		all[j][s.firstCoordinate()+j] = 1
	}
	fresh := all[old.coordinates():]
	for j, shock := range law.Shocks {
		copy(fresh[j], shock)
		if traced {
			copy(fresh[j][s.firstShock():], shock)
		}
	}
	for j, source := range law.Errors {
		copy(fresh[len(law.Shocks)+j][s.states:], source)
	}
	return s
}

func (s *Step) firstShock() int      { return s.states + s.observables }
func (s *Step) firstCoordinate() int { return 2*s.states + s.observables }

func multiply(dst []float64, matrix [][]float64, x []float64, tolerance float64) {
	for a, row := range matrix {
		dst[a] = dot(0, row, x, tolerance)
	}
}

// exposure is how much a source moves an observable.
func (s *Step) exposure(source []float64, observable int, tolerance float64) float64 {
	return dot(source[s.states+observable], s.law.Loading[observable], source, tolerance)
}

// Forecast returns the distribution of the observables around a mean. It must precede Observe.
func (s *Step) Forecast(mean []float64) *Normal {
	observed := func(sources [][]float64, tolerance float64) [][]float64 {
		moves := linalg.NewRows(len(sources), s.observables)
		for j, source := range sources {
			for r := range moves[j] {
				moves[j][r] = s.exposure(source, r, tolerance)
			}
		}
		return moves
	}
	return &Normal{Mean: mean, Diffuse: observed(s.diffuse, diffuseCancelled), Sources: observed(s.sources, cancelled)}
}

// Observe conditions the sources on the observables that are present. It returns -1, or the
// first of them that the past and the others determine exactly.
func (s *Step) Observe(present []int) (singular int) {
	floors, exposures := s.floors(present), make([]float64, len(s.diffuse)+len(s.sources))
	s.readings = make([]reading, 0, len(present))
	for i, r := range present {
		for j, source := range s.diffuse {
			exposures[j] = s.exposure(source, r, diffuseCancelled)
		}
		if exposure := gather(s.diffuse, exposures, diffuseCancelled); exposure != 0 {
			s.eliminate(reading{r, s.diffuse[0], exposure, true})
			continue
		}
		for j, source := range s.sources {
			exposures[j] = s.exposure(source, r, cancelled)
		}
		exposure := gather(s.sources, exposures, cancelled)
		if math.Abs(exposure) <= floors[i] && !math.IsInf(exposure, 0) {
			return r
		}
		s.readings, s.sources = append(s.readings, reading{r, s.sources[0], exposure, false}), s.sources[1:]
	}
	s.pivots = triangulate(s.sources, s.states)
	return -1
}

// eliminate spends a diffuse source on an observation: it offsets whatever the others do to that.
func (s *Step) eliminate(r reading) {
	for _, source := range s.sources {
		offset := -s.exposure(source, r.observable, cancelled) / r.exposure
		for a, value := range r.source {
			source[a] = sum(source[a], offset*value, cancelled)
		}
	}
	s.readings, s.diffuse = append(s.readings, r), s.diffuse[1:]
}

// floors returns the standard deviations at which forecast errors count as zero. An observable
// with an error of its own always has a density. Another's is judged by what the period's
// disturbances add to it and, more narrowly, by all that is uncertain in it.
func (s *Step) floors(present []int) []float64 {
	const ofNew, ofAll = linalg.SingularPivot, 1e-24 // shares of variances
	work := make([]float64, 2*s.firstShock()+len(present))
	all, fresh, floors := work[:s.firstShock()], work[s.firstShock():2*s.firstShock()], work[2*s.firstShock():]
	addSquares(all, s.sources)
	addSquares(fresh, s.sources[len(s.sources)-len(s.law.Shocks)-len(s.law.Errors):])
	withError := 0
	for _, variance := range fresh[s.states:] {
		if variance > 0 {
			withError++
		}
	}
	for i, r := range present {
		if fresh[s.states+r] > 0 && withError == len(s.law.Errors) {
			continue
		}
		variance := ofNew * fresh[s.states+r]
		for a, loading := range s.law.Loading[r] {
			variance += loading * loading * max(ofNew*fresh[a], ofAll*all[a])
		}
		floors[i] = math.Sqrt(variance)
	}
	return floors
}

// Update is a step with the values of its observations.
type Update struct {
	// Normal is the distribution of the states.
	Normal
	// LogDensity is that of the observations. One with the variance κF, for an infinite κ, adds -log(2πF)/2.
	LogDensity float64

	step  *Step
	shift []float64 // the mean of all that a source lists, less its prediction
}

// Update takes the predicted mean of the states and the forecast errors, indexed by observable.
func (s *Step) Update(predicted, surprises []float64) *Update {
	u := &Update{step: s, shift: make([]float64, s.length)}
	for _, r := range s.readings {
		z := (surprises[r.observable] - s.exposure(u.shift, r.observable, 0)) / r.exposure
		linalg.AddScaled(u.shift, z, r.source)
		u.LogDensity -= linalg.LogTwoPi/2 + math.Log(math.Abs(r.exposure))
		if !r.diffuse {
			u.LogDensity -= z * z / 2
		}
	}
	u.Normal = Normal{
		Mean:    slices.Clone(predicted),
		Diffuse: part(s.diffuse, 0, s.states), Sources: part(s.sources[:len(s.pivots)], 0, s.states), pivots: s.pivots,
	}
	linalg.AddScaled(u.Mean, 1, u.shift)
	return u
}

// part views some elements of each source.
func part(sources [][]float64, from, to int) [][]float64 {
	parts := make([][]float64, len(sources))
	for j, source := range sources {
		parts[j] = source[from:to]
	}
	return parts
}

// whole returns all that a source lists, in the coordinates of the states, and the sources that the states do not reveal.
func (u *Update) whole() (whole *Normal, hidden [][]float64) {
	kept := len(u.step.pivots)
	return &Normal{Mean: u.shift, Diffuse: u.step.diffuse, Sources: u.step.sources[:kept]}, u.step.sources[kept:]
}

// Draw takes coordinates of the states of a traced step, and draws the shocks and the old coordinates given them.
func (u *Update) Draw(coordinates []float64, standardNormal func() float64) (shocks, old []float64) {
	whole, hidden := u.whole()
	x := whole.At(coordinates)
	for _, source := range hidden {
		linalg.AddScaled(x, standardNormal(), source)
	}
	return x[u.step.firstShock():u.step.firstCoordinate()], x[u.step.firstCoordinate():]
}

// Unidentified returns, for a traced step, the directions of the old diffuse coordinates that the data
// leave open, given such directions of the new ones.
func (u *Update) Unidentified(directions [][]float64) [][]float64 {
	s := u.step
	carried := linalg.NewRows(s.oldDiffuse, len(s.diffuse))
	linalg.TransposeRows(carried, part(s.diffuse, s.firstCoordinate(), s.firstCoordinate()+s.oldDiffuse))
	old := linalg.NewRows(len(directions), s.oldDiffuse)
	for j, direction := range directions {
		multiply(old[j], carried, direction, diffuseCancelled)
	}
	return old
}
