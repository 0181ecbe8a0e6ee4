package perturb

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

const (
	// accuracy is the share of the sizes of its terms that a residual may reach.
	accuracy = 1e-8
	// rounding excuses a residual whose terms should all be zero, and are rounding errors. It is a share of
	// the equation's derivatives times the state's largest effect on any variable, in the solver's units.
	rounding = 1e-12
)

// verifyFirstOrder puts the rule back into the linearised equations. For each equation and state, the residual
//
//	state + current F + lead F[forward] P
//
// must be small beside the same sum of absolute values, a ratio that no change of units alters.
func (s *solver) verifyFirstOrder() error {
	j, forward := s.jacobian.equations(s.n), s.arena.PickRows(s.slope, s.led)
	residuals := j.applied(s.arena, s.slope, forward, s.Slope)
	var terms linalg.Matrix // found only if a residual is more than rounding
	for i, weight := range s.sizes {
		for state, residual := range residuals.Row(i) {
			excess := math.Abs(residual) - rounding*weight*s.effects[state]
			if excess <= 0 {
				continue
			}
			if terms.Rows == 0 {
				sizes := jacobian{s.absolute(j.state), s.absolute(j.current), s.absolute(j.lead)}
				terms = sizes.applied(s.arena, s.absolute(s.slope), s.absolute(forward), s.absolute(s.Slope))
			}
			if !(excess <= accuracy*terms.At(i, state)) {
				return &Failure{Kind: Inaccurate, Equation: i}
			}
		}
	}
	return nil
}

func (j jacobian) equations(n int) jacobian {
	return jacobian{j.state.RowRange(0, n), j.current.RowRange(0, n), j.lead.RowRange(0, n)}
}

// applied returns the derivative of the equations in x(t) when the variables follow a rule.
func (j jacobian) applied(arena *linalg.Arena, rule, forward, law linalg.Matrix) linalg.Matrix {
	sum := arena.Clone(j.state)
	linalg.MulAdd(sum, 1, j.current, rule)
	linalg.MulAdd(sum, 1, j.lead, arena.Mul(forward, law))
	return sum
}

func (s *solver) absolute(m linalg.Matrix) linalg.Matrix {
	sizes := s.arena.Clone(m)
	for i, value := range sizes.Data {
		sizes.Data[i] = math.Abs(value)
	}
	return sizes
}

// verifyHigherOrders puts the whole rule back into the equations' expansion. Each group of
// coefficients must leave a residual that is small beside that group's terms in the equation.
func (s *solver) verifyHigherOrders(direct directTerms, third []Payoff) error {
	algebra := s.Algebra(heap)
	ahead := make([]Rule, len(s.led))
	for j, variable := range s.led {
		ahead[j] = algebra.Next(s.Variable(variable)).Mean
	}
	for _, group := range []func(Rule) []float64{
		func(r Rule) []float64 { return r.Curvature }, func(r Rule) []float64 { return r.Intercept },
		func(r Rule) []float64 { return r.Cubic }, func(r Rule) []float64 { return r.RiskSlope },
	} {
		largest := 0.0
		for i := range s.n {
			largest = max(largest, linalg.MaxAbs(group(s.Variable(i))))
		}
		for i, weight := range s.sizes {
			own := Rule{Curvature: direct.curvature.Row(i), Intercept: direct.risk.Row(i)}
			if third != nil {
				own.Cubic, own.RiskSlope = third[i].Mean.Cubic, third[i].Mean.RiskSlope
			}
			residual, size := heap.Copy(group(own)), 0.0
			add := func(derivative float64, r Rule) {
				if derivative != 0 {
					linalg.AddScaled(residual, derivative, group(r))
					size += math.Abs(derivative) * linalg.MaxAbs(group(r))
				}
			}
			for k, derivative := range s.jacobian.current.Row(i) {
				add(derivative, s.Variable(k))
			}
			for j, derivative := range s.jacobian.lead.Row(i) {
				add(derivative, ahead[j])
			}
			if allowed := accuracy*size + rounding*weight*largest; !(linalg.MaxAbs(residual) <= allowed && linalg.IsFinite(allowed)) {
				return &Failure{Kind: Inaccurate, Equation: i}
			}
		}
	}
	return nil
}
