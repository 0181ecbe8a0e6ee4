package perturb

import (
	"math"
	"slices"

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

// isEven reports whether the derivatives within each equation are of like size, in the model's own units.
func (l *Layout) isEven(arena *linalg.Arena, point *structural.Point) bool {
	const alike = 1e-5
	sizes := l.rowSizes(arena, point)
	for _, slope := range l.slopes {
		if size := math.Abs(point.Derivatives[0][slope.place]); size != 0 && size < alike*sizes[slope.equation] {
			return false
		}
	}
	return true
}

// A link is the largest derivative of one equation in one variable, at any date.
type link struct {
	variable    int
	log, weight float64 // the logarithm, to base 2, of its size; and how much it counts
}

// balancedUnits returns a power of two for each variable, with a median of one. Their logarithms u minimise
//
//	sum of weight[i,j] (log|derivative[i,j]| + u[j] - r[i])²
//
// (Curtis and Reid, 1972). Derivatives that stay far below the rest of their equation, as rounded zeros
// do, lose their weight, and the units are found again.
func (l *Layout) balancedUnits(arena *linalg.Arena, point *structural.Point) []float64 {
	const rounds = 8
	rows := l.links(arena, point)
	logs := fitLogUnits(arena, rows)
	for round := 1; round < rounds && reweigh(rows, logs); round++ {
		logs = fitLogUnits(arena, rows)
	}
	median := slices.Sorted(slices.Values(logs))[len(logs)/2]
	for i, log := range logs {
		logs[i] = math.Exp2(math.Round(log - median))
	}
	return logs
}

// lightest is the least weight of a link.
const lightest = 1e-5

// links returns those of each equation. One that is tiny beside both its equation's and its variable's others starts with little weight.
func (l *Layout) links(arena *linalg.Arena, point *structural.Point) [][]link {
	const doubtful = 1e-9
	n := len(l.model.Variables)
	ofVariable := arena.Vector(n)
	sizes, rows, all := arena.Matrix(n, n), make([][]link, n), make([]link, 0, len(l.slopes))
	for _, slope := range l.slopes {
		size := &sizes.Row(slope.equation)[slope.variable]
		*size = max(*size, math.Abs(point.Derivatives[0][slope.place]))
		ofVariable[slope.variable] = max(ofVariable[slope.variable], *size)
	}
	for i := range rows {
		first, inEquation := len(all), linalg.MaxAbs(sizes.Row(i))
		for variable, size := range sizes.Row(i) {
			switch {
			case size == 0:
			case size < doubtful*min(inEquation, ofVariable[variable]):
				all = append(all, link{variable, math.Log2(size), lightest})
			default:
				all = append(all, link{variable, math.Log2(size), 1})
			}
		}
		rows[i] = all[first:]
	}
	return rows
}

// fitLogUnits solves the normal equations for u, with r eliminated. A small ridge fixes the common factor of the units.
func fitLogUnits(arena *linalg.Arena, rows [][]link) []float64 {
	const ridge = 1e-10
	normal, logs := arena.Matrix(len(rows), len(rows)), arena.Vector(len(rows))
	normal.AddDiagonal(ridge)
	for _, row := range rows {
		total := 0.0
		for _, a := range row {
			total += a.weight
		}
		for _, a := range row {
			for _, b := range row {
				if weight := a.weight * b.weight / total; a.variable != b.variable {
					normal.Add(a.variable, a.variable, weight)
					normal.Add(a.variable, b.variable, -weight)
					logs[a.variable] += weight * (b.log - a.log)
				}
			}
		}
	}
	if lu := arena.LU(len(rows)); lu.Factor(normal) {
		lu.Solve(linalg.Matrix{Rows: len(logs), Cols: 1, Data: logs})
		return logs
	}
	return arena.Vector(len(rows))
}

// reweigh lowers the weight of the links that lie far below the largest of their equation, and
// reports whether a weight has changed much.
func reweigh(rows [][]link, logs []float64) (changed bool) {
	const near = 8
	for _, row := range rows {
		largest := math.Inf(-1)
		for _, a := range row {
			largest = max(largest, a.log+logs[a.variable])
		}
		for k, a := range row {
			share := near / max(near, largest-a.log-logs[a.variable])
			row[k].weight = max(lightest, share*share*share)
			changed = changed || row[k].weight < a.weight/2 || row[k].weight > 2*a.weight
		}
	}
	return changed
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
