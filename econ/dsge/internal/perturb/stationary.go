package perturb

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
)

// StablePart is the part of a vector autoregression x' = Px + e that its unit roots, if it
// has any, do not move: x projected off their invariant subspace. It follows a stable
// autoregression of its own.
type StablePart struct {
	Slope      linalg.Matrix // of that autoregression
	Covariance linalg.Matrix // unconditional
	UnitRoots  int

	units []float64
	trend linalg.Matrix // with x in those units, the orthogonal projector onto the directions of the unit roots
}

// NewStablePart solves V = P V P' + Var(e). In the given units the elements of x are of like size.
func NewStablePart(arena *linalg.Arena, slope, innovation linalg.Matrix, units []float64) (StablePart, error) {
	if covariance, ok := arena.Lyapunov(slope, innovation); ok {
		return StablePart{Slope: slope, Covariance: covariance}, nil
	}
	qz, ok := linalg.NewQZ(measuredIn(heap, slope, units), heap.Identity(slope.Rows))
	if !ok {
		return StablePart{}, &Failure{Kind: NoConvergence}
	}
	part := StablePart{Slope: slope, units: units, UnitRoots: qz.Sort(func(modulus float64) bool { return modulus > 2-defaultModulus })}
	part.trend = qz.Projector(part.UnitRoots)
	part.Slope = heap.Mul(part.Projector(), slope)
	part.Covariance = heap.Sandwich(part.Projector(), innovation)
	if !heap.Sylvester(part.Slope, part.Covariance, heap.Transpose(part.Slope)) {
		return part, &Failure{Kind: NoConvergence}
	}
	part.Covariance.Symmetrize()
	return part, nil
}

// Projector returns the matrix that takes x to its stable part.
func (p *StablePart) Projector() linalg.Matrix {
	projector := heap.Identity(p.Slope.Rows)
	linalg.AddScaled(projector.Data, -1, p.trend.Data)
	for i, unit := range p.units {
		convert(projector.Row(i), unit, p.units)
	}
	return projector
}

// Trends returns the directions of the unit roots as columns that are orthonormal in the units of
// NewStablePart, and the square matrix by which to multiply them to make them orthonormal in x itself.
func (p *StablePart) Trends() (directions, measure linalg.Matrix) {
	balanced := heap.Transpose(linalg.PivotedRoot(p.trend)).RowRange(0, p.UnitRoots)
	directions, measure = heap.Clone(balanced), linalg.New(p.UnitRoots, p.UnitRoots)
	var basis linalg.Basis
	for k := range p.UnitRoots {
		for i, unit := range p.units {
			if directions.Row(k)[i] *= unit; p.trend.At(i, i) < rounding*rounding {
				directions.Set(k, i, 0)
			}
		}
		orthonormal := heap.Copy(directions.Row(k))
		basis.Extend(orthonormal, 0)
		linalg.MulVecAdd(measure.Row(k), 1, balanced, floats.DivTo(heap.Vector(len(p.units)), orthonormal, p.units))
	}
	return heap.Transpose(directions), heap.Transpose(measure)
}

// Determines reports whether a term of a rule, with one index for each power of x, depends on the stable
// part alone, and so has unconditional moments. The unit is the rule's.
func (p *StablePart) Determines(term []float64, unit float64) bool {
	if p.UnitRoots == 0 {
		return true
	}
	n, weights := p.Slope.Rows, heap.Copy(term)
	for place := range weights {
		for size, rest := max(len(term), 2), place; size > 1; size, rest = size/max(n, 2), rest/n {
			weights[place] *= p.units[rest%n]
		}
	}
	rows := linalg.Matrix{Rows: len(weights) / n, Cols: n, Data: weights}
	return linalg.MaxAbs(heap.Mul(rows, p.trend).Data) <= 1e-9*linalg.MaxAbs(weights)+rounding*unit
}

// Stationary is the unconditional distribution of the pruned state's stable part: its mean
// to the law's order, and the covariance of its first-order terms.
type Stationary struct {
	StablePart
	Mean []float64

	law *Law
}

// Stationary returns the unconditional distribution:
//
//	V = P V P' + mean of Σ[s],   mean = (I - P)⁻¹ (mean of kx[s] + tr(G V)/2).
func (l *Law) Stationary(arena *linalg.Arena) (Stationary, error) {
	part, err := NewStablePart(arena, l.Slope, l.meanInnovation(arena, l.Ergodic), l.Units)
	if err != nil {
		return Stationary{}, err
	}
	mean := l.drift(arena, l.Ergodic, part.Covariance)
	if part.UnitRoots > 0 {
		mean = heap.MulVec(part.Projector(), mean)
	}
	if l.Order > 1 && !solveShifted(arena, 1, part.Slope, mean, l.Units) {
		return Stationary{}, &Failure{Kind: Singular}
	}
	return Stationary{part, mean, l}, nil
}

// Origin returns the distribution as the start of a path. What a unit root moves is at the steady state.
func (d *Stationary) Origin() Origin {
	origin := d.law.Resting(d.law.Ergodic, d.Mean)
	for i := range origin.Components {
		origin.Components[i].Covariance = d.Covariance
	}
	return origin
}

// Holds reports whether r has an unconditional mean: no unit root moves its linear or
// quadratic terms, or the quadratic terms of the states that it depends on.
func (d *Stationary) Holds(r Rule) bool {
	if d.UnitRoots == 0 {
		return true
	}
	for _, term := range [...][]float64{r.Slope, r.Curvature, r.Cubic, r.RiskSlope} {
		if !d.Determines(term, r.Unit) {
			return false
		}
	}
	// By the Cayley-Hamilton theorem, these horizons stand for all.
	weights := r.Slope
	for i := 0; i < d.law.States() && d.law.Order > 1; i++ {
		for _, term := range [...]linalg.Matrix{d.law.Curvature, d.law.RiskSlope, d.law.Cubic} {
			if term.Cols > 0 && !d.Determines(heap.VecMul(weights[:d.law.Lags], term), r.Unit) {
				return false
			}
		}
		weights = heap.VecMul(weights, d.law.Slope)
	}
	return true
}

// MeanOf returns the unconditional mean of r, or NaN if it has none.
func (d *Stationary) MeanOf(r Rule) float64 {
	if !d.Holds(r) {
		return math.NaN()
	}
	return r.mean(d.law.Ergodic, d.Mean, d.Covariance)
}

// mean returns the pruned mean of r, given the regime's probabilities, the mean of x and
// the mean of xx' for the first-order part of x.
func (r Rule) mean(probabilities, state []float64, secondMoment linalg.Matrix) float64 {
	return r.Steady + linalg.Dot(probabilities, r.Intercept) + linalg.Dot(r.Slope, state) + linalg.Dot(r.Curvature, secondMoment.Data)/2
}

// meanInnovation returns the covariance of the whole state's innovation when the regime has
// the given probabilities.
func (l *Law) meanInnovation(arena *linalg.Arena, probabilities []float64) linalg.Matrix {
	innovation := arena.Matrix(l.States(), l.States())
	innovation.SetBlock(l.Lags, l.Lags, arena.Mul(linalg.RowVector(probabilities), l.Innovation).Square(0, l.Exogenous()))
	return innovation
}

// drift returns the mean of kx[s] + x'Gx/2, given the regime's probabilities and the mean of xx'.
func (l *Law) drift(arena *linalg.Arena, probabilities []float64, secondMoment linalg.Matrix) []float64 {
	drift := arena.VecMul(probabilities, l.Intercept)
	linalg.MulVecAdd(drift, 0.5, l.Curvature, secondMoment.Data)
	return drift
}
