package perturb

import (
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// At order 3 there is one regime, the shocks are Gaussian, and a rule gains two terms:
//
//	y = ... + R x + C(x, x, x)/6.
//
// R is of the order of the shocks' variance. It is what makes risk premia move with the state.

// thirdOrder finds C and R for every variable. With M the feedback, they solve
//
//	C = -response⁻¹ direct + M (C[forward] (P ⊗ P ⊗ P) + 3 E[forward](P, G))
//	R = -response⁻¹ direct + M (R[forward] P + E[forward](kx, P) + C[forward](Σ, P)/2).
//
// It returns the direct terms of every row, of which the functions still need theirs.
func (s *solver) thirdOrder() ([]Payoff, error) {
	if math.IsInf(linalg.MaxAbs(s.point.Derivatives[2]), 0) {
		return nil, &Failure{Kind: NotFinite}
	}
	n := s.States()
	s.cubic, s.riskSlope = linalg.New(s.n, n*n*n), linalg.New(s.n, n)
	s.Cubic, s.RiskSlope = linalg.New(s.Lags, n*n*n), linalg.New(s.Lags, n)
	direct := s.thirdOrderTerms()

	cubic, ok := s.solveTerm(direct, func(r Rule) []float64 { return r.Cubic }, s.Slope, s.Slope, s.Slope)
	if !ok {
		return nil, &Failure{Kind: NoConvergence}
	}
	s.cubic, s.Cubic = cubic, heap.PickRows(cubic, s.Layout.lagVariables)
	riskSlope, ok := s.solveTerm(direct, func(r Rule) []float64 { return r.RiskSlope }, s.Slope)
	if !ok {
		return nil, &Failure{Kind: NoConvergence}
	}
	s.riskSlope, s.RiskSlope = riskSlope, heap.PickRows(riskSlope, s.Layout.lagVariables)
	return direct, nil
}

// solveTerm finds one term X of all rules, which must still be zero. The term of
// next period's rule is then X (factors) plus what the expectation gives already.
func (s *solver) solveTerm(direct []Payoff, term func(Rule) []float64, factors ...linalg.Matrix) (linalg.Matrix, bool) {
	size := len(term(direct[0].Mean))
	x, known := linalg.New(s.n, size), linalg.New(len(s.led), size)
	for i := range s.n {
		linalg.AddScaled(x.Row(i), -1, term(direct[i].Mean))
	}
	s.response.Solve(x)
	algebra := s.Algebra(heap)
	for i, variable := range s.led {
		copy(known.Row(i), term(algebra.Next(s.Variable(variable)).Mean))
	}
	linalg.MulAdd(x, 1, s.feedback, known)
	forward := heap.PickRows(x, s.led)
	if !linalg.TensorSylvester(heap.PickRows(s.feedback, s.led), forward, factors...) {
		return x, false
	}
	linalg.MulAdd(x, 1, s.feedback, linalg.TransformedRows(forward, factors...))
	return x, true
}

// argumentPayoffs returns each dynamic argument as seen from period t. Only its terms
// up to order 2 are meaningful.
func (s *solver) argumentPayoffs() []Payoff {
	algebra := s.Algebra(heap)
	state := func(place int) Payoff {
		p := algebra.Certain(algebra.Constant(0))
		if place != none {
			p.Mean.Slope[place] = 1
		}
		return p
	}
	arguments := make([]Payoff, s.Layout.arguments())
	for index := range arguments {
		switch kind, place := s.Layout.argument(index); kind {
		case lagged:
			arguments[index] = state(s.Layout.lagState[place])
		case current:
			arguments[index] = algebra.Certain(s.Variable(place))
		case led:
			arguments[index] = algebra.Next(s.Variable(s.led[place]))
		case shock:
			arguments[index] = state(s.Layout.shockState[place])
		}
		arguments[index].Mean.Cubic = nil // to free the memory
	}
	return arguments
}

// thirdOrderTerms returns the third-order terms of each row that come from its own
// second and third derivatives, with the arguments following their lower-order rules.
func (s *solver) thirdOrderTerms() []Payoff {
	algebra, arguments := s.Algebra(heap), s.argumentPayoffs()
	direct := make([]Payoff, len(s.Layout.processOf))
	for row := range direct {
		direct[row] = algebra.Certain(algebra.Constant(0))
	}
	for k, entry := range s.Layout.model.Pattern(2) {
		a, b := entry.Args[0], entry.Args[1]
		s.addProduct(direct[entry.Row], s.point.Derivatives[1][k], arguments[a], arguments[b])
		if a != b {
			s.addProduct(direct[entry.Row], s.point.Derivatives[1][k], arguments[b], arguments[a])
		}
	}
	for k, entry := range s.Layout.model.Pattern(3) {
		args := entry.Args
		orderings := [...]float64{1: 1, 2: 3, 3: 6}[len(slices.Compact(slices.Clone(args[:])))]
		s.addTriple(direct[entry.Row].Mean, orderings*s.point.Derivatives[2][k], arguments[args[0]], arguments[args[1]], arguments[args[2]])
	}
	for _, terms := range direct {
		linalg.SymmetrizeCube(terms.Mean.Cubic, s.States())
	}
	return direct
}

// addProduct adds weight times the first-order part of a times the second-order part
// of b. It also adds the state-dependent surprise in the product of their first-order parts.
func (l *Law) addProduct(to Payoff, weight float64, a, b Payoff) {
	linalg.AddOuter(to.Mean.Cubic, 3*weight, a.Mean.Slope, b.Mean.Curvature)
	linalg.AddScaled(to.Mean.RiskSlope, weight*b.Mean.Intercept[0], a.Mean.Slope)
	l.addMovingCovariance(to.Mean, weight, a, b)
	linalg.AddOuter(to.LoadingSlope, weight, a.Loading, b.Mean.Slope)
}

// addTriple adds weight/6 times the expected product of three first-order parts.
func (l *Law) addTriple(to Rule, weight float64, a, b, c Payoff) {
	linalg.AddOuter(to.Cubic, weight, a.Mean.Slope, linalg.Outer(b.Mean.Slope, c.Mean.Slope))
	for _, turn := range [...][3]Payoff{{a, b, c}, {b, c, a}, {c, a, b}} {
		covariance := linalg.Bilinear(turn[1].Loading, l.Innovation.Square(0, l.Exogenous()), turn[2].Loading)
		linalg.AddScaled(to.RiskSlope, weight*covariance/6, turn[0].Mean.Slope)
	}
}

// addMovingCovariance adds weight times the covariance of the first-order surprise
// in p with the state-dependent surprise in q.
func (l *Law) addMovingCovariance(to Rule, weight float64, p, q Payoff) {
	prices := heap.VecMul(p.Loading, l.Innovation.Square(0, l.Exogenous()))
	exposure := linalg.Matrix{Rows: l.Exogenous(), Cols: l.States(), Data: q.LoadingSlope}
	linalg.MulAdd(linalg.RowVector(to.RiskSlope), weight, linalg.RowVector(prices), exposure)
}

// addThirdOrder adds the third-order terms to mean, the expectation of r next period:
//
//	cubic  C(P, P, P) + 3 E(P, G) + f Cx,   risk slope  R P + f Rx + E(kx, P) + C(Σ, P)/2.
func (l *Law) addThirdOrder(mean, r Rule) {
	n, lagSlope := l.States(), r.Slope[:l.Lags]
	curvatureAhead := heap.Mul(r.Hessian(), l.Slope).RowRange(0, l.Lags)
	linalg.MulAdd(linalg.Matrix{Rows: n, Cols: n * n, Data: mean.Cubic}, 3, heap.Transpose(curvatureAhead), l.Curvature)
	linalg.SymmetrizeCube(mean.Cubic, n)
	linalg.AddScaled(mean.Cubic, 1, linalg.Transformed(r.Cubic, l.Slope, l.Slope, l.Slope))
	linalg.MulAdd(linalg.RowVector(mean.Cubic), 1, linalg.RowVector(lagSlope), l.Cubic)

	slope := r.slopeAround(l.Intercept.Row(0), l.meanInnovation(heap, l.Ergodic))
	linalg.MulAdd(linalg.RowVector(mean.RiskSlope), 1, linalg.RowVector(slope), l.Slope)
	linalg.MulAdd(linalg.RowVector(mean.RiskSlope), 1, linalg.RowVector(lagSlope), l.RiskSlope)
}

// slopeAround returns R + E(mean, ·) + C(covariance, ·)/2: what a third-order rule adds
// to its slope when the rest of the state has that mean and covariance.
func (r Rule) slopeAround(mean []float64, covariance linalg.Matrix) []float64 {
	slope := heap.Copy(r.RiskSlope)
	linalg.MulVecAdd(slope, 1, r.Hessian(), mean)
	linalg.MulVecAdd(slope, 0.5, r.cubicMatrix(), covariance.Data)
	return slope
}

// cubicMatrix views the cubic term with its first index as the row.
func (r Rule) cubicMatrix() linalg.Matrix {
	return linalg.Matrix{Rows: len(r.Slope), Cols: len(r.Curvature), Data: r.Cubic}
}
