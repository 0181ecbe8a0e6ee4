package statespace

import (
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// The particle and inversion filters both know last period's states, or nearly,
// and ask which shocks explain this period's data. This file writes the
// measurement as a quadratic in those shocks; mode.go finds them.

// scaledMeasurement is the measurement of the observables present in a period.
// Those without error come first. The others are combined and scaled so that
// their errors are independent standard normals.
type scaledMeasurement struct {
	Equation                // without intercepts
	exact       int         // how many rows have no error
	rows        []int       // the observable of each row
	target      [][]float64 // [regime][row]: the data less the intercept
	logConstant float64     // of a normal density of all rows, with the scaling's Jacobian

	present []int
	factor  [][]float64 // of the covariance of the errors
}

// exactObservables lists the observables that have no measurement error.
func (m *Model) exactObservables() []int {
	return slices.DeleteFunc(indices(len(m.Observables)), func(r int) bool { return m.errorCovariance(r, r) != 0 })
}

// observe moves to period t.
func (s *scaledMeasurement) observe(m *Model, data *sample, t int) error {
	if t == 0 || !slices.Equal(s.present, data.present[t]) {
		if failed := s.setRows(m, data.present[t]); failed >= 0 {
			return &PeriodError{data.periods[t], "singular measurement errors",
				"the error of " + m.Observables[failed] + " is a combination of the others, which this filter cannot handle"}
		}
	}
	for regime, target := range s.target {
		for a, r := range s.rows {
			target[a] = data.values[t][r] - m.Measurement.intercept(regime, r)
		}
		linalg.SolveLower(s.factor, target[s.exact:])
	}
	return nil
}

// setRows returns -1, or an observable whose error the others determine.
func (s *scaledMeasurement) setRows(m *Model, present []int) (failed int) {
	var exact, noisy []int
	for _, r := range present {
		if m.errorCovariance(r, r) == 0 {
			exact = append(exact, r)
		} else {
			noisy = append(noisy, r)
		}
	}
	s.present, s.exact, s.rows = present, len(exact), append(exact, noisy...)
	s.factor = linalg.NewRows(len(noisy), len(noisy))
	for a, r := range noisy {
		copy(s.factor[a], pick(m.ErrorCovariance[r], noisy))
	}
	if failed = linalg.Cholesky(s.factor); failed >= 0 {
		return noisy[failed]
	}
	s.logConstant = linalg.LogNormalConstant(s.factor) - float64(s.exact)*linalg.LogTwoPi/2
	s.target = linalg.NewRows(m.Regimes(), len(present))

	states := len(m.States)
	s.Slope, s.Curvature = linalg.NewRows(len(present), states), make([][][]float64, len(present))
	flat := linalg.NewRows(len(present), states*states)
	for a, r := range s.rows {
		copy(s.Slope[a], m.Measurement.Slope[r])
		s.Curvature[a] = slices.Collect(slices.Chunk(flat[a], states))
		linalg.CopyRows(s.Curvature[a], m.Measurement.curvature(r))
	}
	linalg.SolveLowerRows(s.factor, s.Slope[s.exact:])
	linalg.SolveLowerRows(s.factor, flat[s.exact:])
	return -1
}

// expansion is an equation in the coordinates z of the states
//
//	x = centre + Σ z[d] directions[d],
//
// in which row r is level[r] + slope[r]·z + z'curvature[r]z/2.
type expansion struct {
	equation   *Equation
	centre     []float64
	directions [][]float64

	level     []float64
	slope     [][]float64
	curvature [][][]float64
	gradient  []float64
}

func newExpansion(states, rows, directions int) *expansion {
	return &expansion{
		level:     make([]float64, rows),
		slope:     linalg.NewRows(rows, directions),
		curvature: linalg.NewStack(rows, directions, directions),
		gradient:  make([]float64, states),
	}
}

// orient sets the equation and the directions, and with them the curvature.
func (e *expansion) orient(equation *Equation, directions [][]float64) {
	e.equation, e.directions = equation, directions
	e.level = e.level[:len(equation.Slope)]
	for r := range e.level {
		for d, direction := range directions {
			clear(e.gradient)
			if second := equation.curvature(r); second != nil {
				linalg.AddTransposedProduct(e.gradient, second, direction)
			}
			for c, other := range directions[:d+1] {
				value := linalg.Dot(e.gradient, other)
				e.curvature[r][d][c], e.curvature[r][c][d] = value, value
			}
		}
	}
}

// recentre sets the centre, and with it the level and the slope.
func (e *expansion) recentre(centre []float64) {
	e.centre = centre
	for r := range e.level {
		e.level[r] = e.equation.linearise(e.gradient, r, centre)
		for d, direction := range e.directions {
			e.slope[r][d] = linalg.Dot(e.gradient, direction)
		}
	}
}

// linearise returns a row's value at z and stores its derivatives in gradient.
func (e *expansion) linearise(gradient []float64, row int, z []float64) float64 {
	slope, curvature := e.slope[row][:len(z)], e.curvature[row][:len(z)]
	gradient = gradient[:len(z)]
	change := 0.0
	for d, step := range z {
		gradient[d] = slope[d] + linalg.Dot(z, curvature[d])
		change += (slope[d] + gradient[d]) * step
	}
	return e.level[row] + change/2
}

// states stores the states at z in x.
func (e *expansion) states(x, z []float64) {
	copy(x, e.centre)
	linalg.AddTransposedProduct(x, e.directions, z)
}
