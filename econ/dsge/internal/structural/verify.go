package structural

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
)

const (
	// relativeTolerance is the share of an equation's terms that a residual may reach. It admits
	// values copied to a few digits, which must also pass checkTolerance.
	relativeTolerance = 1e-3
	// roundedZero is the size below which a steady state may be the rounding error of zero.
	roundedZero = 1e-12
)

// slope is the first derivative of an equation in a variable at one date, with its place among a point's.
type slope struct{ equation, variable, date, place int }

func (m *Model) slopes() (slopes []slope) {
	lags, n := len(m.Lagged), len(m.Variables)
	for place, entry := range m.Pattern(1) {
		switch argument := entry.Args[0]; {
		case entry.Row >= n:
		case argument < lags:
			slopes = append(slopes, slope{entry.Row, m.Lagged[argument], -1, place})
		case argument < lags+n:
			slopes = append(slopes, slope{entry.Row, argument - lags, 0, place})
		case argument < lags+n+len(m.Led):
			slopes = append(slopes, slope{entry.Row, m.Led[argument-lags-n], 1, place})
		}
	}
	return slopes
}

// verifySteadyState compares each residual with the size of its equation's terms, so that a model
// in small units is held to the same standard as any other. Under nocheck the residuals may be a drift.
func (e *Evaluator) verifySteadyState() error {
	if e.order == 0 || e.point.Residual == 0 || e.residualsAreSmall() {
		return nil
	}
	residuals, allowed := slices.Clone(e.residuals.Outputs), e.allowedResiduals()
	for i, residual := range residuals {
		if math.Abs(residual) <= allowed[i] {
			residuals[i] = 0
		}
	}
	switch {
	case largest(residuals) == 0:
		return nil
	case !e.model.File.NoSteadyCheck:
		return e.residualError(residuals, 0, "beside the size of their terms, the steady state does not solve these equations", "Check its values against them.")
	case e.isDrift(allowed):
		return nil
	}
	return e.residualError(residuals, 0,
		"nocheck and the diffuse filter excuse the drift of a variable with a unit root, but these residuals are more than that",
		"Give each stationary variable its mean in a steady_state_model block; one that drifts may have any value.")
}

// residualsAreSmall is the quick test, which takes the terms to be the derivatives times the steady state.
func (e *Evaluator) residualsAreSmall() bool {
	clear(e.sizes)
	for _, s := range e.slopes {
		e.sizes[s.equation] += math.Abs(e.point.Derivatives[0][s.place] * e.point.Steady[s.variable])
	}
	for i, residual := range e.residuals.Outputs {
		if !(math.Abs(residual) <= checkTolerance*e.sizes[i]) {
			return false
		}
	}
	return true
}

// allowedResiduals returns what each equation may leave. A variable near zero has no size of its own, so
// it may be wrong by as much as goes unnoticed in the equations that hold.
func (e *Evaluator) allowedResiduals() []float64 {
	m, derivatives := e.model, e.point.Derivatives[0]
	terms, allowed := e.searcher().termSizes(), make([]float64, m.Declared)
	slack := make([]float64, len(m.Variables))
	for _, s := range e.slopes {
		if s.equation >= m.Declared || derivatives[s.place] == 0 {
			continue
		}
		if size := terms[s.equation]; size > 0 && math.Abs(e.residuals.Outputs[s.equation]) <= checkTolerance*size {
			slack[s.variable] = max(slack[s.variable], checkTolerance*min(1, size/math.Abs(derivatives[s.place])))
		}
	}
	for _, s := range e.slopes {
		if s.equation < m.Declared {
			allowed[s.equation] += math.Abs(derivatives[s.place]) * slack[s.variable]
		}
	}
	for i, size := range terms {
		if linalg.IsFinite(size) {
			allowed[i] += relativeTolerance * size
		}
	}
	e.excuseRoundedZeros(allowed)
	return allowed
}

// excuseRoundedZeros allows each variable within rounding of zero an error of that size, in the equations
// that can be evaluated at zero itself. In any other, the value is a size.
func (e *Evaluator) excuseRoundedZeros(allowed []float64) {
	steady, residuals := slices.Clone(e.steady()), slices.Clone(e.residuals.Outputs)
	for i, value := range steady {
		if math.Abs(value) < roundedZero {
			e.point.Steady[i] = 0
		}
	}
	_, sizes := e.search.whole.Jacobian(e.steady())
	for _, s := range e.slopes {
		if s.equation < len(allowed) && math.Abs(e.point.Steady[s.variable]) < roundedZero && linalg.IsFinite(sizes[s.equation]) {
			allowed[s.equation] += roundedZero * math.Abs(e.point.Derivatives[0][s.place])
		}
	}
	copy(e.steady(), steady)
	copy(e.residuals.Outputs, residuals)
}

// isDrift reports whether some path y(t) = steady + d t solves the linearised equations. With A, B and C
// their derivatives in y(t-1), y(t) and y(t+1), that needs
//
//	(A + B + C) d = 0   and   (C - A) d = -residuals.
func (e *Evaluator) isDrift(allowed []float64) bool {
	const tolerance = 1e-7
	n, derivatives := len(e.model.Variables), e.point.Derivatives[0]
	sizes := slices.Repeat([]float64{1e-300}, n)
	for _, s := range e.slopes {
		sizes[s.equation] = max(sizes[s.equation], math.Abs(derivatives[s.place]))
	}
	effects := linalg.New(n, 2*n) // of each element of d on the two conditions
	for _, s := range e.slopes {
		effects.Add(s.variable, s.equation, derivatives[s.place]/sizes[s.equation])
		effects.Add(s.variable, n+s.equation, float64(s.date)*derivatives[s.place]/sizes[s.equation])
	}
	var reachable linalg.Basis
	for variable := range n {
		reachable.Extend(effects.Row(variable), 1e-12)
	}
	left, floor := make([]float64, 2*n), make([]float64, 2*n)
	for i, residual := range e.residuals.Outputs {
		if left[n+i] = residual / sizes[i]; math.Abs(residual) <= allowed[i] {
			floor[n+i] = left[n+i] // it need not be explained
		}
	}
	whole := floats.Norm(left, 2)
	reachable.Remove(left)
	return floats.Norm(left, 2) <= tolerance*whole+floats.Norm(floor, 2)
}
