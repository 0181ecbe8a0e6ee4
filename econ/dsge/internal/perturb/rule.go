package perturb

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// A Rule gives a quantity of period t: Steady + Intercept[s] + Slope x + x'Curvature x/2.
// Curvature is stored row by row, and is empty at order 1. Order 3 adds
// RiskSlope x + Cubic(x, x, x)/6.
type Rule struct {
	Steady                      float64
	Slope, Curvature, Intercept []float64
	RiskSlope, Cubic            []float64
	// Unit is the size that goes with the law's Units. A coefficient far below it may be rounding error.
	Unit float64
}

// Add adds weight times another rule of the same law.
func (r *Rule) Add(weight float64, other Rule) {
	if weight == 0 {
		return
	}
	r.Steady += weight * other.Steady
	r.Unit = max(r.Unit, math.Abs(weight)*other.Unit)
	linalg.AddScaled(r.Slope, weight, other.Slope)
	linalg.AddScaled(r.Curvature, weight, other.Curvature)
	linalg.AddScaled(r.Intercept, weight, other.Intercept)
	if len(other.Cubic) > 0 {
		linalg.AddScaled(r.RiskSlope, weight, other.RiskSlope)
		linalg.AddScaled(r.Cubic, weight, other.Cubic)
	}
}

// Hessian views the curvature as a matrix, which has no rows at order 1.
func (r Rule) Hessian() linalg.Matrix {
	if len(r.Curvature) == 0 {
		return linalg.Matrix{}
	}
	return linalg.Matrix{Rows: len(r.Slope), Cols: len(r.Slope), Data: r.Curvature}
}

// A Payoff is a quantity of period t+1 as seen from t: its conditional mean, and the
// first-order loading of its surprise on the innovations of the exogenous states.
type Payoff struct {
	Mean    Rule
	Loading []float64
	// LoadingSlope, at order 3, is how the loading moves with the state: [exogenous state][state].
	LoadingSlope []float64
}

// Add adds weight times another payoff.
func (p *Payoff) Add(weight float64, other Payoff) {
	p.Mean.Add(weight, other.Mean)
	linalg.AddScaled(p.Loading, weight, other.Loading)
	linalg.AddScaled(p.LoadingSlope, weight, other.LoadingSlope)
}

// An Algebra takes expectations of rules under one law, to the law's order. Its results
// are new and belong to its arena. It is for one goroutine.
type Algebra struct {
	law        *Law
	arena      *linalg.Arena
	congruence linalg.Congruence
}

// Algebra returns an algebra of the law.
func (l *Law) Algebra(arena *linalg.Arena) Algebra {
	return Algebra{l, arena, arena.Congruence(l.Slope)}
}

// Constant returns the rule of a constant.
func (a Algebra) Constant(value float64) Rule {
	law := a.law
	r := Rule{Steady: value, Slope: a.arena.Vector(law.States()), Curvature: a.arena.Vector(law.Curvature.Cols), Intercept: a.arena.Vector(law.Count())}
	if law.Order > 2 {
		r.RiskSlope, r.Cubic = a.arena.Vector(law.States()), a.arena.Vector(law.Cubic.Cols)
	}
	return r
}

// Scaled returns weight times a rule.
func (a Algebra) Scaled(weight float64, r Rule) Rule {
	scaled := a.Constant(0)
	scaled.Add(weight, r)
	return scaled
}

// Certain returns the payoff that is known at t to be r.
func (a Algebra) Certain(r Rule) Payoff {
	return Payoff{a.Scaled(1, r), a.arena.Vector(a.law.Exogenous()), a.arena.Vector(a.law.Exogenous() * a.law.RiskSlope.Cols)}
}

// surprise returns the payoff of r next period, without its mean.
func (a Algebra) surprise(r Rule) Payoff {
	law := a.law
	p := Payoff{Loading: a.arena.Copy(r.Slope[law.Lags:])}
	if law.Order > 2 {
		p.LoadingSlope = a.arena.Mul(r.Hessian().RowRange(law.Lags, law.States()), law.Slope).Data
	}
	return p
}

// Compose returns the rule of g(r), given the value of g and its three derivatives at r's steady state.
func (a Algebra) Compose(r Rule, g [4]float64) Rule {
	composed := a.Scaled(g[1], r)
	composed.Steady = g[0]
	if a.law.Order > 1 {
		linalg.AddOuter(composed.Curvature, g[2], r.Slope, r.Slope)
	}
	if a.law.Order > 2 {
		linalg.AddScaled(composed.RiskSlope, g[2]*r.Intercept[0], r.Slope)
		linalg.AddOuter(composed.Cubic, 3*g[2], r.Slope, r.Curvature)
		linalg.AddOuter(composed.Cubic, g[3], r.Slope, linalg.Outer(r.Slope, r.Slope))
		linalg.SymmetrizeCube(composed.Cubic, len(r.Slope))
	}
	return composed
}

// Next returns the value of r next period. With (f, e, k) the coefficients of r, its mean has
//
//	slope f P,   curvature P'eP + sum over j of f[j] G[j],
//	intercept sum over s' of T[s,s'] k[s'] + f kx[s] + tr(e Σ[s])/2.
func (a Algebra) Next(r Rule) Payoff {
	law, mean := a.law, a.Constant(r.Steady)
	mean.Unit = r.Unit
	linalg.MulAdd(linalg.RowVector(mean.Slope), 1, linalg.RowVector(r.Slope), law.Slope)
	linalg.MulVecAdd(mean.Intercept, 1, law.Transition, r.Intercept)
	if law.Order > 1 {
		a.congruence.AddTo(mean.Curvature, r.Curvature)
		linalg.MulAdd(linalg.RowVector(mean.Curvature), 1, linalg.RowVector(r.Slope[:law.Lags]), law.Curvature)
		linalg.MulVecAdd(mean.Intercept, 1, law.Intercept, r.Slope)
		law.addConvexity(a.arena, mean.Intercept, r.Curvature)
	}
	if law.Order > 2 {
		law.addThirdOrder(mean, r)
	}
	next := a.surprise(r)
	next.Mean = mean
	return next
}

// Expected returns the expectation of r, periods ahead.
func (a Algebra) Expected(r Rule, periods int) Rule {
	for range periods {
		r = a.Next(r).Mean
	}
	return r
}

// Average returns the expected mean of r over the next periods, this one excluded.
func (a Algebra) Average(r Rule, periods int) Rule {
	average := a.Constant(0)
	for range periods {
		r = a.Next(r).Mean
		average.Add(1/float64(periods), r)
	}
	return average
}

// addCovariance adds weight times the conditional covariance of two payoffs to r. It is
// of second order, so at order 1 it adds nothing.
func (a Algebra) addCovariance(r Rule, weight float64, p, q Payoff) {
	if a.law.Order == 1 {
		return
	}
	size := a.law.Exogenous()
	products := a.arena.Mul(linalg.Matrix{Rows: size, Cols: 1, Data: p.Loading}, linalg.RowVector(q.Loading))
	linalg.MulVecAdd(r.Intercept, weight, a.law.Innovation, products.Data)
	if a.law.Order > 2 {
		a.law.addMovingCovariance(r, weight, p, q)
		a.law.addMovingCovariance(r, weight, q, p)
	}
}
