package perturb

import (
	"math"

	"github.com/econb/econb/econ/dsge/internal/structural"
	"github.com/econb/econb/econ/internal/linalg"
)

// A model in levels can have capital near 1e7 and marginal utility near 1e-30, which no
// elimination survives. It is then solved with such variables measured in units of their
// steady states, and the solution is converted back.

// units returns a power of two for each variable, or nil if no variable needs one.
//
// A tiny steady state may also be a rounded zero. It is taken for a size only if, in some
// equation, the variable weighs about as much as others that are known to have a size.
func (l *Layout) units(arena *linalg.Arena, point *structural.Point) []float64 {
	const tiny, huge, alike = 1e-4, 1e4, 1e-3
	sizes, pattern := arena.Vector(len(point.Steady)), l.model.Pattern(1)
	doubtful, extreme := false, false
	for i, steady := range point.Steady {
		if size := math.Abs(steady); size >= tiny {
			sizes[i], extreme = size, extreme || size > huge
		} else if size > 0 {
			doubtful = true
		}
	}
	for again, weights := doubtful, arena.Vector(len(l.processOf)); again; extreme = extreme || again {
		again = false
		for k, entry := range pattern {
			if i := l.variableOf(entry.Args[0]); i != none {
				weights[entry.Row] = max(weights[entry.Row], math.Abs(point.Derivatives[0][k])*sizes[i])
			}
		}
		for k, entry := range pattern {
			i, weight := l.variableOf(entry.Args[0]), weights[entry.Row]
			if i != none && sizes[i] == 0 && weight > 0 && math.Abs(point.Derivatives[0][k]*point.Steady[i]) > alike*weight {
				sizes[i], again = math.Abs(point.Steady[i]), true
			}
		}
	}
	if !extreme {
		return nil
	}
	for i, size := range sizes {
		_, exponent := math.Frexp(size)
		sizes[i] = math.Ldexp(1, exponent)
	}
	return sizes
}

// variableOf returns the variable behind a dynamic argument, or none for a shock.
func (l *Layout) variableOf(argument int) int {
	switch kind, place := l.argument(argument); kind {
	case lagged:
		return l.model.Lagged[place]
	case current:
		return place
	case led:
		return l.model.Led[place]
	}
	return none
}

// inUnits returns the point with its derivatives taken by the rescaled variables.
func (l *Layout) inUnits(arena *linalg.Arena, point *structural.Point, units []float64) *structural.Point {
	scaled := *point
	for k := range l.order {
		scaled.Derivatives[k] = arena.Copy(point.Derivatives[k])
		for j, entry := range l.model.Pattern(k + 1) {
			for _, argument := range entry.Args[:k+1] {
				if i := l.variableOf(argument); i != none {
					scaled.Derivatives[k][j] *= units[i]
				}
			}
		}
	}
	return &scaled
}

// restoreUnits converts a solution for rescaled variables to one for the model's own.
func (s *solver) restoreUnits(units []float64) {
	state := s.arena.Vector(s.States())
	for i := range state {
		state[i] = 1
	}
	for i, variable := range s.Layout.lagVariables {
		state[i] = units[variable]
	}
	for i, p := range s.Layout.processes {
		state[s.Lags+i] = units[p.variable]
	}
	for i, unit := range units {
		s.Variable(i).restoreUnits(unit, state)
	}
	for i, unit := range state {
		next := Rule{Slope: s.Slope.Row(i)}
		if i < s.Lags {
			next.Curvature, next.RiskSlope, next.Cubic = s.Curvature.Row(i), s.RiskSlope.Row(i), s.Cubic.Row(i)
		} else {
			convert(s.Impact.Row(i-s.Lags), unit)
		}
		next.restoreUnits(unit, state)
		for regime := range s.Count() {
			s.Intercept.Row(regime)[i] *= unit
		}
	}
	s.setInnovations()
	for _, function := range s.Functions {
		function.Mean.restoreUnits(1, state)
		convert(function.Loading, 1, state[s.Lags:])
		convert(function.LoadingSlope, 1, state[s.Lags:], state)
	}
}

func (r Rule) restoreUnits(unit float64, state []float64) {
	convert(r.Intercept, unit)
	convert(r.Slope, unit, state)
	convert(r.RiskSlope, unit, state)
	convert(r.Curvature, unit, state, state)
	convert(r.Cubic, unit, state, state, state)
}

// convert multiplies a tensor by factor, and divides it by the unit of each of its indices.
func convert(tensor []float64, factor float64, indices ...[]float64) {
	for place := range tensor {
		tensor[place] *= factor
		for k, rest := len(indices)-1, place; k >= 0; k-- {
			tensor[place] /= indices[k][rest%len(indices[k])]
			rest /= len(indices[k])
		}
	}
}
