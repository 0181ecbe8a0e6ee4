package perturb

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/dsge/internal/structural"
	"github.com/econb/econb/econ/internal/linalg"
)

// A model in levels can have capital near 1e7 and marginal utility near 1e-30, which no
// elimination survives. It is then solved in units that bring its derivatives near one, and the
// solution is converted back. The steady state is no guide to them, since 1e-14 may be a rounded zero.

// rowSizes returns each equation's largest derivative in a variable.
func (l *Layout) rowSizes(arena *linalg.Arena, point *structural.Point) []float64 {
	sizes := arena.Vector(len(l.model.Variables))
	for _, slope := range l.slopes {
		if size := math.Abs(point.Derivatives[0][slope.place]); size > sizes[slope.equation] {
			sizes[slope.equation] = size
		}
	}
	return sizes
}

// powerOfTwo returns one near size, or one for zero. To multiply by it rounds nothing.
func powerOfTwo(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, exponent)
}

// measureStates finds each state's largest effect on a variable. That gives a shock its unit.
func (s *solver) measureStates() {
	s.effects, s.Units = s.arena.Vector(s.States()), s.arena.Vector(s.States())
	for i := range s.n {
		for state, effect := range s.slope.Row(i) {
			if size := math.Abs(effect); size > s.effects[state] {
				s.effects[state] = size
			}
		}
	}
	for state, effect := range s.effects {
		s.Units[state] = 1
		if state >= s.Lags+len(s.Layout.processes) {
			s.Units[state] /= powerOfTwo(effect)
		}
	}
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
	s.units = units
	for i, unit := range state {
		s.Units[i] *= unit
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

// Unit returns the solver's unit for a variable: one, unless the model's derivatives are of very different sizes.
func (s *Solution) Unit(variable int) float64 {
	if s.units == nil {
		return 1
	}
	return s.units[variable]
}

// ArgumentUnits returns the unit of each of Dynare's arguments of a decision rule, as in [Solution.StateMap].
func (s *Solution) ArgumentUnits() []float64 {
	toState := s.StateMap()
	units := make([]float64, toState.Cols)
	for state, unit := range s.Units {
		for k, effect := range toState.Row(state) {
			units[k] = max(units[k], math.Abs(effect)/unit)
		}
	}
	for k, effect := range units {
		units[k] = 1 / powerOfTwo(effect)
	}
	return units
}

// ShockSize returns the largest standard deviation of an innovation, in its state's unit.
func (l *Law) ShockSize() (size float64) {
	innovation := l.meanInnovation(heap, l.Ergodic)
	for state, unit := range l.Units {
		size = max(size, math.Sqrt(innovation.At(state, state))/unit)
	}
	return size
}

// measuredIn returns the matrix of a map of vectors to vectors, both measured in the given units.
func measuredIn(arena *linalg.Arena, m linalg.Matrix, units []float64) linalg.Matrix {
	measured := arena.Clone(m)
	for i, unit := range units {
		floats.Mul(measured.Row(i), units)
		linalg.Scale(measured.Row(i), 1/unit)
	}
	return measured
}

// solveShifted overwrites v with the solution x of (I - factor M) x = v, which it finds in the units given for x.
func solveShifted(arena *linalg.Arena, factor float64, m linalg.Matrix, v, units []float64) bool {
	floats.Div(v, units)
	ok := arena.SolveShifted(factor, measuredIn(arena, m, units), v)
	floats.Mul(v, units)
	return ok
}
