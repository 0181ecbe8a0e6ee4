package perturb

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// directTerms are the second-order terms of each row that come from its own second
// derivatives H, with every argument following its first-order rule.
type directTerms struct {
	curvature linalg.Matrix // D'HD, where D is the derivative of the arguments in x(t)
	risk      linalg.Matrix // by regime, tr(L'HL Σ[s])/2, where L is that in the innovations
}

func (s *solver) directTerms() directTerms {
	l, arena := s.Layout, s.arena
	lags := len(l.lagState)
	firstLead := lags + s.n
	forward := arena.PickRows(s.slope, s.led)

	inState := arena.Matrix(l.arguments(), s.States())
	for i, state := range l.lagState {
		if state != none {
			inState.Set(i, state, 1)
		}
	}
	inState.SetBlock(lags, 0, s.slope)
	inState.SetBlock(firstLead, 0, arena.Mul(forward, s.Slope))
	for i, state := range l.shockState {
		if state != none {
			inState.Set(firstLead+len(s.led)+i, state, 1)
		}
	}
	inInnovation := arena.Matrix(l.arguments(), s.Exogenous())
	inInnovation.SetBlock(firstLead, 0, arena.Block(forward, 0, s.Lags, len(s.led), s.Exogenous()))

	risk := arena.Matrix(len(l.processOf), s.Count())
	linalg.MulAdd(risk, 0.5, s.quadraticForms(inInnovation), arena.Transpose(s.Innovation))
	return directTerms{s.quadraticForms(inState), risk}
}

// quadraticForms returns D'HD for the Hessian H of each row. With U the upper triangle
// of H, its diagonal halved, that is D'UD plus its transpose.
func (s *solver) quadraticForms(d linalg.Matrix) linalg.Matrix {
	pattern, values, size := s.Layout.model.Pattern(2), s.point.Derivatives[1], d.Cols
	forms := s.arena.Matrix(len(s.Layout.processOf), size*size)
	partner := linalg.RowVector(s.arena.Vector(size)) // one row of UD
	for k, entry := range pattern {
		first, second, weight := entry.Args[0], entry.Args[1], 2*values[k]
		if first == second {
			weight = values[k]
		}
		linalg.AddScaled(partner.Data, weight, d.Row(second))
		if k+1 == len(pattern) || pattern[k+1].Row != entry.Row || pattern[k+1].Args[0] != first {
			linalg.MulAdd(forms.Square(entry.Row, size), 1, linalg.Matrix{Rows: size, Cols: 1, Data: d.Row(first)}, partner)
			clear(partner.Data)
		}
	}
	for row := range forms.Rows {
		forms.Square(row, size).Symmetrize()
	}
	return forms
}

// secondOrder finds the curvatures and the intercepts. With M the feedback, they solve
//
//	E    = -response⁻¹ D'HD   + M P'E[forward]P
//	k[s] = -response⁻¹ risk[s] + M (tr(E[forward] Σ[s])/2 + sum over s' of T[s,s'] k[s'][forward]).
//
// The second is one system for all regimes, since agents expect regimes to change. Each
// is solved for the forward-looking variables first.
func (s *solver) secondOrder(direct directTerms) error {
	if math.IsInf(linalg.MaxAbs(s.point.Derivatives[1]), 0) {
		return &Failure{Kind: NotFinite}
	}
	arena := s.arena
	forwardFeedback := arena.PickRows(s.feedback, s.led)

	s.curvature = arena.Scaled(-1, direct.curvature.RowRange(0, s.n))
	s.response.Solve(s.curvature)
	forward := arena.PickRows(s.curvature, s.led)
	if !arena.KroneckerSylvester(forwardFeedback, forward, s.Slope) {
		return &Failure{Kind: NoConvergence}
	}
	ahead := arena.Matrix(forward.Rows, forward.Cols)
	arena.Congruence(s.Slope).RowsTo(ahead, forward)
	linalg.MulAdd(s.curvature, 1, s.feedback, ahead)
	s.Curvature = arena.PickRows(s.curvature, s.Layout.lagVariables)

	s.intercept = arena.Scaled(-1, direct.risk.RowRange(0, s.n))
	s.response.Solve(s.intercept)
	convexity := arena.Matrix(len(s.led), s.Count())
	for i := range s.led {
		s.addConvexity(arena, convexity.Row(i), forward.Row(i))
	}
	linalg.MulAdd(s.intercept, 1, s.feedback, convexity)
	expected, toNext := arena.PickRows(s.intercept, s.led), arena.Transpose(s.Transition)
	if !arena.Sylvester(forwardFeedback, expected, toNext) {
		return &Failure{Kind: NoConvergence}
	}
	linalg.MulAdd(s.intercept, 1, s.feedback, arena.Mul(expected, toNext))
	s.Intercept.SetBlock(0, 0, arena.Transpose(arena.PickRows(s.intercept, s.Layout.lagVariables)))
	return nil
}

// addConvexity adds, for each regime, the mean tr(E Σ[s])/2 of the innovation's quadratic form.
func (l *Law) addConvexity(arena *linalg.Arena, byRegime, curvature []float64) {
	e := linalg.Matrix{Rows: l.States(), Cols: l.States(), Data: curvature}
	linalg.MulVecAdd(byRegime, 0.5, l.Innovation, arena.Block(e, l.Lags, l.Lags, l.Exogenous(), l.Exogenous()).Data)
}
