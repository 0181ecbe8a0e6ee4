// Package newton finds roots of square systems of nonlinear equations.
//
// Variables and equations are rescaled at each step, so their units do not
// matter. Where the Jacobian is singular, steps are of least norm, so the root is
// one near the start. The search is deterministic.
package newton

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// Entry is a position in the Jacobian.
type Entry struct{ Row, Column int }

// System is a set of equations. The slices that it returns are valid until its next call.
type System interface {
	Residuals(x []float64) []float64
	// Jacobian returns the derivatives in the order of the solver's pattern, and for
	// each equation the magnitude of its terms, which sets its rounding error.
	Jacobian(x []float64) (slopes, sizes []float64)
}

// Effort says how hard Solve tries.
type Effort int

// The efforts.
const (
	Quick      Effort = iota // a few Newton steps, for a start that is near
	Firm                     // every method from the given start
	Exhaustive               // every method from many starts
)

const (
	// A point's error is its largest residual, relative to the equation's magnitude.
	converged = 1e-15
	accepted  = 1e-10
	// tolerated is for systems that are singular and slightly inconsistent, as when
	// a calibration with a unit root has been rounded.
	tolerated = 1e-6
	// small is the size below which a variable is at first measured absolutely, as
	// suits one whose root is zero. No point is accepted on that measure alone.
	small = 1e-3
	// noise is the size below which a variable may be the rounding error of zero.
	noise = 1e-9
	// workLimit bounds the floating-point operations of one Solve.
	workLimit = 3e10
)

// Solver holds the workspace for one system. It is for one goroutine.
type Solver struct {
	system  System
	n       int
	pattern []Entry // sorted by row

	linearisation
	x, start, best, trial, step []float64
	offset                      []float64 // subtracted from the residuals by the homotopy
	anchor, origin              []float64 // of the homotopy
	failing                     []bool
	bestError                   float64
	stepsLeft                   int
}

// New returns a solver for a system of n equations whose Jacobian has the given pattern, sorted by row.
func New(system System, n int, pattern []Entry) *Solver {
	s := &Solver{system: system, n: n, pattern: pattern}
	for _, vector := range []*[]float64{
		&s.x, &s.start, &s.best, &s.trial, &s.step, &s.offset, &s.anchor, &s.origin, &s.residuals, &s.weights, &s.units, &s.reach,
	} {
		*vector = make([]float64, n)
	}
	s.slopes, s.failing = make([]float64, len(pattern)), make([]bool, n)
	return s
}

// Solve moves x to a root and reports true, or else to the best point it found.
func (s *Solver) Solve(x []float64, effort Effort) bool {
	copy(s.start, x)
	copy(s.best, x)
	s.bestError = math.Inf(1)
	s.stepsLeft = int(min(20_000, max(30, workLimit/math.Pow(float64(s.n), 3))))
	if s.search(effort) {
		copy(x, s.x)
		return true
	}
	copy(x, s.best)
	return false
}

func (s *Solver) search(effort Effort) bool {
	copy(s.x, s.start)
	if s.floor = small; s.linearise() <= tolerated && s.verify(tolerated) {
		s.polish()
		return true
	}
	if effort == Quick {
		return s.newton(12, false) && s.finish()
	}
	if s.tryMethods() || s.tolerable() {
		return true
	}
	if effort == Firm {
		return false
	}
	if s.deduce() && s.tryMethods() {
		return true
	}
	random := rand.New(rand.NewPCG(1, 2))
	for attempt := 0; attempt < 40 && s.stepsLeft > 0; attempt++ {
		if s.restart(attempt, random); s.tryMethods() {
			return true
		}
	}
	return s.tolerable()
}

// tolerable reports whether the best point so far will do.
func (s *Solver) tolerable() bool {
	copy(s.x, s.best)
	return s.verify(tolerated)
}

// polish refines a root, but does not let it wander off along a flat direction.
func (s *Solver) polish() {
	const farthest = 1e-2
	if s.linearise() <= 100*converged {
		return
	}
	copy(s.origin, s.x)
	near := s.newton(12, false) && s.finish()
	for j, value := range s.x {
		near = near && math.Abs(value-s.origin[j]) <= farthest*max(1, math.Abs(s.origin[j]))
	}
	if !near {
		copy(s.x, s.origin)
	}
}

// finish makes sure of a point that passed with small variables measured absolutely.
func (s *Solver) finish() bool {
	if s.verify(100 * converged) {
		return true
	}
	floor := s.floor
	s.floor = 0
	s.linearise()
	s.newton(30, false)
	s.floor = floor
	return s.verify(accepted)
}

// verify reports whether each residual at s.x is small beside its equation's own
// magnitude, however tiny that is. Since a = 0.9 a fails this test at a = 1e-20,
// such variables are set to zero where that passes it.
func (s *Solver) verify(tolerance float64) bool {
	copy(s.trial, s.x)
	for {
		copy(s.step, s.system.Residuals(s.trial))
		_, sizes := s.system.Jacobian(s.trial)
		for i, residual := range s.step {
			s.failing[i] = residual != 0 && !(math.Abs(residual) <= tolerance*sizes[i] && sizes[i] < math.Inf(1))
		}
		if !slices.Contains(s.failing, true) {
			copy(s.x, s.trial)
			return true
		}
		zeroed := false
		for _, at := range s.pattern {
			if value := s.trial[at.Column]; s.failing[at.Row] && value != 0 && math.Abs(value) < noise {
				s.trial[at.Column], zeroed = 0, true
			}
		}
		if !zeroed {
			return false
		}
	}
}

// tryMethods runs each method from s.x until one finds a root.
func (s *Solver) tryMethods() bool {
	copy(s.origin, s.x)
	for _, s.floor = range [...]float64{small, 0} {
		for method := range 4 {
			if copy(s.x, s.origin); math.IsInf(s.linearise(), 0) {
				return false
			}
			found := method == 0 && s.newton(100, false) ||
				method == 1 && s.newton(100, true) ||
				method == 2 && s.marquardt(300) ||
				method == 3 && s.homotopy()
			if found && s.finish() {
				return true
			}
		}
	}
	return false
}

// deduce goes back to the start, and gives each zero there the value that an
// equation with no other zero implies. It reports whether that changed anything.
func (s *Solver) deduce() (changed bool) {
	copy(s.x, s.start)
	for again := true; again; changed = changed || again {
		again = false
		copy(s.step, s.system.Residuals(s.x))
		slopes, _ := s.system.Jacobian(s.x)
		zeros := s.trial // their number in each equation
		clear(zeros)
		for _, at := range s.pattern {
			if s.x[at.Column] == 0 {
				zeros[at.Row]++
			}
		}
		for k, at := range s.pattern {
			if value := -s.step[at.Row] / slopes[k]; s.x[at.Column] == 0 && zeros[at.Row] == 1 && value != 0 && linalg.IsFinite(value) {
				s.x[at.Column], again = value, true
			}
		}
	}
	return changed
}

// restart picks another start. Zeros are usually variables for which no guess was
// given, so they are replaced first; later attempts also disturb the rest.
func (s *Solver) restart(attempt int, random *rand.Rand) {
	fills := [...]float64{1, 0.5, 0.1, 2, 10, -1}
	for j, value := range s.start {
		switch {
		case attempt < len(fills) && value == 0:
			value = fills[attempt] * (1 + 0.1*random.Float64())
		case attempt < len(fills):
			value *= math.Exp(0.1 * random.NormFloat64())
		case value == 0:
			value = math.Exp(random.NormFloat64() - 0.5)
		case value < 0: // it is free to change sign
			value += float64(attempt) / 10 * max(1, -value) * random.NormFloat64()
		default:
			value *= math.Exp(float64(attempt) / 20 * random.NormFloat64())
		}
		s.x[j] = value
	}
}
