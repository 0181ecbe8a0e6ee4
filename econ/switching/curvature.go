package switching

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ/internal/linalg"
)

const (
	// onBoundary is the transition probability below which an estimate counts as zero.
	onBoundary = 1e-5
	// curvatureStep is the step of the second differences, in standard errors.
	curvatureStep = 0.01
)

// standardErrors returns those of the observed information at a maximum: NaN for
// a transition probability on its boundary, and nil if the peak is flat.
//
// Intercepts and slopes on trending series are almost collinear, which defeats
// differences along the parameters. So each pass measures the curvature along
// directions that the pass before has made uncorrelated and of unit variance.
func (m *machine) standardErrors(ctx context.Context, theta []float64) []float64 {
	surface := &surface{machine: m, center: theta, point: make([]float64, len(theta))}
	surface.top = surface.at(nil, nil, 0)
	directions := m.transitions.freeDirections(theta)
	for _, direction := range directions {
		surface.calibrate(direction)
	}
	for range 5 {
		var eigen mat.EigenSym
		information := surface.information(ctx, directions)
		if information == nil || !eigen.Factorize(information, true) {
			return nil
		}
		values := eigen.Values(nil)
		directions = whiten(directions, &eigen)
		if values[0] > 0.5 && values[len(values)-1] < 2 {
			return lengths(directions)
		}
	}
	return nil
}

// freeDirections spans the changes of theta that keep the rows of the transition
// matrices summing to one, and their zeros at zero.
func (p *process) freeDirections(theta []float64) [][]float64 {
	var directions [][]float64
	for i := range p.chains[0].index {
		direction := make([]float64, len(theta))
		direction[i] = 1
		directions = append(directions, direction)
	}
	for _, chain := range p.chains {
		matrix := linalg.NewRows(chain.regimes, chain.regimes)
		chain.read(matrix, theta)
		for from, row := range matrix {
			largest := floats.MaxIdx(row)
			for to, probability := range row {
				if to != largest && probability > onBoundary {
					change, direction := linalg.NewRows(chain.regimes, chain.regimes), make([]float64, len(theta))
					change[from][to], change[from][largest] = 1, -1
					chain.write(direction, change)
					directions = append(directions, direction)
				}
			}
		}
	}
	return directions
}

// A surface is the log-likelihood around its maximum.
type surface struct {
	*machine
	center, point []float64
	top           float64
}

// at returns the log-likelihood at center + step (a + b); either may be nil.
func (s *surface) at(a, b []float64, step float64) float64 {
	copy(s.point, s.center)
	for _, direction := range [][]float64{a, b} {
		if direction != nil {
			floats.AddScaled(s.point, step, direction)
		}
	}
	logLik, _ := s.logLik(s.point) // -Inf outside the parameter space
	return logLik
}

// curvature returns minus the second derivative along a + b.
func (s *surface) curvature(a, b []float64, step float64) float64 {
	return (2*s.top - s.at(a, b, step) - s.at(a, b, -step)) / (step * step)
}

// calibrate scales a direction to about one standard error, the other parameters held fixed.
func (s *surface) calibrate(direction []float64) {
	for range 60 {
		switch curvature := s.curvature(direction, nil, curvatureStep); {
		case curvature > 100:
			floats.Scale(0.1, direction)
		case curvature < 0.01:
			floats.Scale(7, direction)
		default:
			floats.Scale(1/math.Sqrt(curvature), direction)
			return
		}
	}
}

// information returns minus the Hessian along the directions, or nil if even small steps leave the parameter space.
func (s *surface) information(ctx context.Context, directions [][]float64) *mat.SymDense {
	for _, step := range []float64{curvatureStep, curvatureStep / 10} {
		information := mat.NewSymDense(len(directions), nil)
		for i, a := range directions {
			if ctx.Err() != nil {
				return nil
			}
			information.SetSym(i, i, s.curvature(a, nil, step))
			for j, b := range directions[:i] {
				information.SetSym(i, j, (s.curvature(a, b, step)-information.At(i, i)-information.At(j, j))/2)
			}
		}
		if linalg.IsFinite(mat.Sum(information)) {
			return information
		}
	}
	return nil
}

// whiten returns the combinations of directions along which the information is the identity.
func whiten(directions [][]float64, information *mat.EigenSym) [][]float64 {
	var vectors mat.Dense
	information.VectorsTo(&vectors)
	combined := linalg.NewRows(len(directions), len(directions[0]))
	for k, value := range information.Values(nil) {
		for i, direction := range directions {
			floats.AddScaled(combined[k], vectors.At(i, k)/math.Sqrt(max(math.Abs(value), 1e-7)), direction)
		}
	}
	return combined
}

// lengths returns the standard deviation of each parameter, given independent directions of unit variance.
func lengths(directions [][]float64) []float64 {
	errors := make([]float64, len(directions[0]))
	for i := range errors {
		for _, direction := range directions {
			errors[i] = math.Hypot(errors[i], direction[i])
		}
		if errors[i] == 0 {
			errors[i] = math.NaN()
		}
	}
	return errors
}
