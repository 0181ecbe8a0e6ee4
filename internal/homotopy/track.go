package homotopy

import (
	"math"
	"math/cmplx"
)

const (
	// singularPivot is the pivot below which a root counts as multiple. Rounding
	// splits a double root into two with pivots near 1e-8.
	singularPivot = 3e-7
	// rootAccuracy is the relative error at which Newton's method stops.
	rootAccuracy = 1e-14
)

// tracker follows one path of u γ start(z) + (1 - u) target(z) = 0. Points are unit
// vectors, and each move is orthogonal to the point it starts from.
type tracker struct {
	powers        *powers
	start, target *form
	gamma         complex128
	// caution is the prediction error that the step size aims at.
	caution float64

	rows                 [][]complex128
	gradient, correction []complex128
	trial, patch         []complex128
	slopes               [][]complex128
}

func newTracker(s *System) *tracker {
	p, size := newPowers(s), s.unknowns+1
	vectors := newVectors(8, size)
	return &tracker{
		powers: p, start: newForm(p, s.unknowns), target: newForm(p, s.unknowns),
		rows:     newVectors(size, size+1),
		gradient: vectors[0], correction: vectors[1], trial: vectors[2], patch: vectors[3], slopes: vectors[4:],
	}
}

// direction is what a linear solve at a point of the homotopy gives.
type direction bool

const (
	newtonStep direction = false // -Hz⁻¹ H
	tangent    direction = true  // dz/du = -Hz⁻¹ Hu
)

// find stores a direction at z, orthogonal to t.patch, and returns the smallest pivot.
func (t *tracker) find(dst []complex128, which direction, z []complex128, u complex128) float64 {
	last := len(z) - 1
	t.powers.at(z)
	for e, row := range t.rows[:last] {
		value := t.target.evaluate(row, e, t.powers, z)
		if u == 0 && which == newtonStep {
			row[len(z)] = -value
			continue
		}
		change := t.gamma*t.start.evaluate(t.gradient, e, t.powers, z) - value
		keep, blend := 1-u, u*t.gamma
		for a, derivative := range t.gradient {
			row[a] = keep*row[a] + blend*derivative
		}
		row[len(z)] = -change
		if which == newtonStep {
			row[len(z)] = -value - u*change
		}
	}
	for a, value := range t.patch {
		t.rows[last][a] = conjugate(value)
	}
	t.rows[last][len(z)] = 0
	return solve(dst, t.rows)
}

// correct runs Newton's method on z at u while each step is well below the last.
// It returns the first step's length and the last pivot, and whether the error
// fell below the accuracy or to rounding level.
func (t *tracker) correct(z []complex128, u complex128, accuracy float64, iterations int) (first, pivot float64, ok bool) {
	copy(t.patch, z)
	previous := math.Inf(1)
	for i := range iterations {
		pivot = t.find(t.correction, newtonStep, z, u)
		length := norm(t.correction)
		if i == 0 {
			first = length
		}
		if !(length < previous/2 && pivot > 0) {
			break
		}
		addScaled(z, z, 1, t.correction)
		// A step of this length leaves an error of about length²/pivot.
		if length*length < accuracy*pivot && length < pivot/100 {
			normalise(z)
			return first, pivot, true
		}
		previous = length
	}
	return first, pivot, false
}

// polish reports whether Newton's method takes z to a simple root of the target.
func (t *tracker) polish(z []complex128) bool {
	_, pivot, ok := t.correct(z, 0, rootAccuracy, 6)
	return ok && pivot > singularPivot
}

// predict leaves in t.trial the point one Runge-Kutta step along the path.
func (t *tracker) predict(z []complex128, u, step complex128) {
	copy(t.patch, z)
	copy(t.trial, z)
	for stage, share := range [4]float64{0, 0.5, 0.5, 1} {
		if stage > 0 {
			addScaled(t.trial, z, scaled(step, share), t.slopes[stage-1])
		}
		t.find(t.slopes[stage], tangent, t.trial, u+scaled(step, share))
	}
	copy(t.trial, z)
	for stage, weight := range [4]float64{1. / 6, 1. / 3, 1. / 3, 1. / 6} {
		addScaled(t.trial, t.trial, scaled(step, weight), t.slopes[stage])
	}
	normalise(t.trial)
}

// follow moves z along the path as u goes straight from one value to another. It
// reports failure if the steps shrink to nothing, as they do near a multiple root.
func (t *tracker) follow(z []complex128, from, to complex128) bool {
	const shortest, mostSteps, pathAccuracy = 1e-14, 5000, 1e-9
	left, step := 1.0, 0.25 // shares of the way
	for range mostSteps {
		step = min(step, left)
		u, next := to+scaled(from-to, left), to+scaled(from-to, left-step)
		t.predict(z, u, next-u)
		miss, _, ok := t.correct(t.trial, next, pathAccuracy, 3)
		if !ok || miss > 10*t.caution {
			if step /= 2; step < shortest {
				return false
			}
			continue
		}
		copy(z, t.trial)
		if left -= step; left == 0 {
			return true
		}
		step *= min(2, 0.9*math.Pow(t.caution/miss, 0.2))
	}
	return false
}

// endgame takes z from u = 1 to the end of a path that finishes at a multiple
// root or at infinity. By Cauchy's formula that end is the mean of the path over
// a small circle around u = 0, travelled until it closes.
func (t *tracker) endgame(z []complex128) bool {
	const agreement = 1e-9
	vectors := newVectors(3, len(z))
	end, before := vectors[0], vectors[1]
	for from, radius := 1.0, 1e-2; radius > 1e-12; from, radius = radius, radius/8 {
		if !t.follow(z, complex(from, 0), complex(radius, 0)) {
			return false
		}
		copy(vectors[2], z)
		if !t.circleMean(end, vectors[2], radius) {
			continue
		}
		if closerThan(agreement, end, before) && t.residual(end) < agreement {
			copy(z, end)
			return true
		}
		copy(before, end)
	}
	return false
}

func (t *tracker) circleMean(mean, z []complex128, radius float64) bool {
	const samples, mostTurns = 8, 32
	origin := append([]complex128(nil), z...)
	clear(mean)
	for k := range samples * mostTurns {
		angle := 2 * math.Pi * float64(k) / samples
		if !t.follow(z, cmplx.Rect(radius, angle), cmplx.Rect(radius, angle+2*math.Pi/samples)) {
			return false
		}
		addScaled(mean, mean, reciprocal(inner(origin, z)), z)
		if (k+1)%samples == 0 && closerThan(1e-8, origin, z) {
			normalise(mean)
			return true
		}
	}
	return false
}

// residual is the size of the target's equations at z.
func (t *tracker) residual(z []complex128) float64 {
	t.powers.at(z)
	sum := 0.0
	for e := range t.target.degrees {
		sum += squared(t.target.evaluate(t.gradient, e, t.powers, z))
	}
	return math.Sqrt(sum)
}
