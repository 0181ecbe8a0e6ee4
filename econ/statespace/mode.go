package statespace

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// modeSearch finds, by Gauss-Newton steps, the most likely standard normal
// coordinates z of an expansion given one period's data.
//
// The rows without error must hold exactly, which ties as many leading coordinates
// to the rest, the free ones. Integrating the free ones out of the linearised
// problem gives the density of the data,
//
//	φ(z) φ(errors) / (|det J| √det(precision)),
//
// with J the Jacobian of the exact rows in the tied coordinates. With no free
// coordinate that is the exact change of variables from shocks to data.
type modeSearch struct {
	expansion   *expansion
	measurement *scaledMeasurement
	tied, free  int

	point    []float64   // where the problem is linearised
	value    []float64   // of the rows there
	gradient [][]float64 // [row][coordinate]; the LU factors of J overwrite it
	swaps    []int

	// tangent is indexed [free coordinate]. Each holds what a unit of it does to
	// all coordinates, and then to the errors.
	tangent    [][]float64
	factor     [][]float64 // Cholesky, of the free coordinates' precision
	logDensity float64     // at a perfect fit with z = 0

	gap, move, fit []float64
}

func newModeSearch(e *expansion, measurement *scaledMeasurement) *modeSearch {
	rows, size := len(e.slope), len(e.slope[0])
	return &modeSearch{
		expansion: e, measurement: measurement,
		point: make([]float64, size), value: make([]float64, rows), gradient: linalg.NewRows(rows, size), swaps: make([]int, rows),
		tangent: linalg.NewRows(size, size+rows), factor: linalg.NewRows(size, size),
		gap: make([]float64, rows), move: make([]float64, size), fit: make([]float64, size+rows),
	}
}

// linearise sets up the problem at z, and reports whether it is regular there.
func (s *modeSearch) linearise(z []float64) bool {
	rows := len(s.expansion.level)
	s.tied, s.free = s.measurement.exact, len(z)-s.measurement.exact
	s.point, s.value = append(s.point[:0], z...), s.value[:rows]
	s.tangent, s.factor = s.tangent[:s.free], s.factor[:s.free]
	for r := range rows {
		s.value[r] = s.expansion.linearise(s.gradient[r], r, z)
	}
	volume := math.Abs(linalg.FactorRows(s.gradient[:s.tied], s.swaps))
	for f := range s.tangent {
		tangent := s.tangent[f][:len(z)+rows-s.tied]
		s.tangent[f] = tangent
		for r, gradient := range s.gradient[:rows] {
			s.gap[r] = -gradient[s.tied+f]
		}
		s.absorb(tangent, s.gap[:rows])
		tangent[s.tied+f] = 1
		for g, other := range s.tangent[:f+1] {
			s.factor[f][g] = linalg.Dot(tangent, other)
		}
	}
	if linalg.Cholesky(s.factor) >= 0 {
		return false
	}
	for f, row := range s.factor {
		volume *= row[f]
	}
	s.logDensity = s.measurement.logConstant - math.Log(volume)
	return linalg.IsFinite(s.logDensity)
}

// absorb splits a gap between data and fit into the move of the tied coordinates
// that closes it in the exact rows, and the errors left in the other rows. It
// stores all coordinates and then those errors in dst, and destroys gap.
func (s *modeSearch) absorb(dst, gap []float64) {
	move, size := gap[:s.tied], len(s.point)
	linalg.SolveFactored(s.gradient[:s.tied], s.swaps, move)
	copy(dst, move)
	clear(dst[s.tied:size])
	for r := s.tied; r < len(gap); r++ {
		dst[size+r-s.tied] = gap[r] - linalg.Dot(move, s.gradient[r])
	}
}

// step stores the mode of the linearised problem in z and returns the log density
// of the data, given the new regime.
func (s *modeSearch) step(z []float64, regime int) float64 {
	gap := s.gap[:len(s.value)]
	for r, target := range s.measurement.target[regime] {
		gap[r] = target - s.value[r]
	}
	size := len(s.point)
	fit := s.fit[:size+len(gap)-s.tied]
	s.absorb(fit, gap)
	linalg.AddScaled(fit[:size], 1, s.point)

	move := s.move[:s.free]
	for f, tangent := range s.tangent {
		move[f] = -linalg.Dot(tangent, fit)
	}
	linalg.SolveLower(s.factor, move)
	linalg.SolveUpper(s.factor, move)
	linalg.AddTransposedProduct(fit, s.tangent, move)
	copy(z, fit)
	return s.logDensity - linalg.Dot(fit, fit)/2
}

// refine repeats linearise and step from z until no coordinate moves by more than
// the tolerance. It returns the log density, and whether it got there.
func (s *modeSearch) refine(z []float64, regime int, tolerance float64) (logDensity float64, converged bool) {
	const mostSteps = 40
	for range mostSteps {
		if !s.linearise(z) {
			break
		}
		logDensity = s.step(z, regime)
		if within(tolerance, z, s.point) {
			return logDensity, true
		}
	}
	return math.Inf(-1), false
}

// within reports whether no two elements differ by more than the tolerance.
func within(tolerance float64, a, b []float64) bool {
	for i, value := range a {
		if !(math.Abs(value-b[i]) <= tolerance) {
			return false
		}
	}
	return true
}
