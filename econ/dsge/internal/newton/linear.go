package newton

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/econb/econb/econ/internal/linalg"
)

// linearisation is the system at the solver's present point, rescaled: variables
// are measured in units, and equations are multiplied by weights that make their
// largest slope one.
type linearisation struct {
	residuals, slopes []float64 // both rescaled
	weights, units    []float64
	reach             []float64 // the magnitude of each equation, with small variables at the floor
	floor             float64   // the size below which variables are measured absolutely
	err               float64   // infinite where the system cannot be evaluated
	shifted           bool      // the homotopy has changed the equations

	dense  []float64
	pivots []int
}

// linearise evaluates the system at s.x and returns the error there. It keeps the best point so far.
func (s *Solver) linearise() float64 {
	copy(s.residuals, s.system.Residuals(s.x))
	slopes, sizes := s.system.Jacobian(s.x)
	for i, value := range s.x {
		s.units[i], s.weights[i], s.reach[i] = max(math.Abs(value), s.floor), 0, sizes[i]
		if value == 0 {
			s.units[i] = 1
		}
	}
	for k, at := range s.pattern {
		s.slopes[k] = slopes[k] * s.units[at.Column]
		s.weights[at.Row] = max(s.weights[at.Row], math.Abs(s.slopes[k]))
		s.reach[at.Row] += math.Abs(slopes[k]) * s.floor
	}
	s.err = 0
	strict := 0.0 // the error with a much lower floor
	for i, largest := range s.weights {
		residual := s.residuals[i] - s.offset[i]
		if residual != 0 {
			s.err = max(s.err, math.Abs(residual)/s.reach[i])
			strict = max(strict, math.Abs(residual)/(sizes[i]+noise*(s.reach[i]-sizes[i])))
		}
		if !linalg.IsFinite(residual + largest + sizes[i]) {
			s.err = math.Inf(1)
			return s.err
		}
		// Slopes that are only rounding error must not be blown up to one.
		s.weights[i] = 1 / max(largest, 1e-6*sizes[i], 1e-300)
		s.residuals[i] = residual * s.weights[i]
	}
	for k, at := range s.pattern {
		s.slopes[k] *= s.weights[at.Row]
	}
	if strict < s.bestError && !s.shifted {
		s.bestError = strict
		copy(s.best, s.x)
	}
	return s.err
}

// matrix returns the cleared dense workspace, and counts one factorisation.
func (s *Solver) matrix() []float64 {
	if s.dense == nil {
		s.dense, s.pivots = make([]float64, s.n*s.n), make([]int, s.n)
	}
	clear(s.dense)
	s.stepsLeft--
	return s.dense
}

// newtonStep solves J step = -F. It reports false if J is singular.
func (s *Solver) newtonStep() bool {
	const smallestPivot = 1e-12
	if math.IsInf(s.err, 0) {
		return false
	}
	lapack, n, a := gonum.Implementation{}, s.n, s.matrix()
	for k, at := range s.pattern {
		a[at.Row*n+at.Column] = s.slopes[k]
	}
	lapack.Dgetrf(n, n, a, n, s.pivots)
	for i, residual := range s.residuals {
		if s.step[i] = -residual; !(math.Abs(a[i*n+i]) > smallestPivot) {
			return false
		}
	}
	lapack.Dgetrs(blas.NoTrans, n, 1, a, n, s.pivots, s.step, 1)
	return true
}

// dampedStep solves (J'J + damping I) step = -J'F.
func (s *Solver) dampedStep(damping float64) bool {
	if math.IsInf(s.err, 0) {
		return false
	}
	lapack, n, a := gonum.Implementation{}, s.n, s.matrix()
	for j := range n {
		a[j*n+j], s.step[j] = damping, 0
	}
	for k, at := range s.pattern {
		s.step[at.Column] -= s.slopes[k] * s.residuals[at.Row]
		for l := k; l < len(s.pattern) && s.pattern[l].Row == at.Row; l++ {
			other := s.pattern[l].Column
			a[min(at.Column, other)*n+max(at.Column, other)] += s.slopes[k] * s.slopes[l]
		}
	}
	if !lapack.Dpotrf(blas.Upper, n, a, n) {
		return false
	}
	lapack.Dpotrs(blas.Upper, n, 1, a, n, s.step, 1)
	return true
}
