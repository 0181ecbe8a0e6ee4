package perturb

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// price returns the log price of a claim to exp(payoff) under the log discount factor m:
// log E exp(m + payoff) = E(m + payoff) + Var(m + payoff)/2.
func (a Algebra) price(m Payoff, payoff Rule) Rule {
	discounted := a.Next(payoff)
	discounted.Add(1, m)
	a.addCovariance(discounted.Mean, 0.5, discounted, discounted)
	return discounted.Mean
}

// LogMean returns the log of the expected value of exp(r) next period.
func (a Algebra) LogMean(r Rule) Rule { return a.price(a.Certain(a.Constant(0)), r) }

// Premium returns the log expected gross return, less the short rate, of an asset whose
// log value next period is value: -Cov(m, value). Below order 3 it depends on the regime alone.
func (a Algebra) Premium(m Payoff, value Rule) Rule {
	premium := a.Constant(0)
	a.addCovariance(premium, -1, m, a.surprise(value))
	return premium
}

// A Curve prices zero-coupon bonds under one log discount factor m, by the recursion
// price(n) = log E exp(m + price(n-1) next period). It remembers the prices it has found.
type Curve struct {
	algebra  Algebra
	discount Payoff
	prices   []Rule
}

// Restart empties the curve for another discount factor, keeping its storage.
func (c *Curve) Restart(a Algebra, discount Payoff) {
	c.algebra, c.discount, c.prices = a, discount, append(c.prices[:0], a.Constant(0))
}

// Price returns the log price of a bond. The rule stays the curve's own.
func (c *Curve) Price(maturity int) Rule {
	for len(c.prices) <= maturity {
		c.prices = append(c.prices, c.algebra.price(c.discount, c.prices[len(c.prices)-1]))
	}
	return c.prices[maturity]
}

// Yield returns the continuously compounded yield per period, -price(n)/n.
func (c *Curve) Yield(maturity int) Rule {
	return c.algebra.Scaled(-1/float64(maturity), c.Price(maturity))
}

// Forward returns the one-period rate that starts horizon periods ahead: price(n) - price(n+1).
func (c *Curve) Forward(horizon int) Rule {
	forward := c.algebra.Scaled(-1, c.Price(horizon+1))
	forward.Add(1, c.Price(horizon))
	return forward
}

// ExcessReturn returns the expected excess return on holding a bond for one period.
func (c *Curve) ExcessReturn(maturity int) Rule {
	return c.algebra.Premium(c.discount, c.Price(maturity-1))
}

// Equity prices a share. With p its log price, d its log dividend, both divided by a
// trend that grows at the log rate g, and m the log discount factor in the same units,
//
//	exp(p) = E exp(m + g' + v'),   v = log(exp(p) + exp(d)).
//
// Here v = d + log(1 + exp(p-d)), whose slope in p-d is κ, the steady
// state of exp(m + g). Equity returns p and g + v, the log of what a share is worth
// in last period's trend. It reports false if κ is not below one: the price is infinite.
func (a Algebra) Equity(m Payoff, dividend, growth Rule) (price, worth Rule, ok bool) {
	law, arena := a.law, a.arena
	kappa := math.Exp(m.Mean.Steady + growth.Steady)
	if !(kappa < 1) {
		return price, worth, false
	}
	price = a.Constant(dividend.Steady + math.Log(kappa/(1-kappa)))
	price.Unit = 1
	worthNow := func() Rule {
		ratio := a.Scaled(1, price)
		ratio.Add(-1, dividend)
		w := a.Compose(ratio, [4]float64{-math.Log(1 - kappa), kappa, kappa * (1 - kappa), kappa * (1 - kappa) * (1 - 2*kappa)})
		w.Add(1, dividend)
		w.Add(1, growth)
		return w
	}
	// Each group of coefficients is linear in itself, given those before it. Pricing with
	// the group still zero gives the constant term of its equation.
	copy(price.Slope, a.price(m, worthNow()).Slope)
	perState := arena.Vector(law.States())
	for i, unit := range law.Units {
		perState[i] = 1 / unit
	}
	ok = solveShifted(arena, kappa, arena.Transpose(law.Slope), price.Slope, perState)
	if law.Order > 1 {
		copy(price.Curvature, a.price(m, worthNow()).Curvature)
		ok = ok && arena.KroneckerSylvester(linalg.RowVector([]float64{kappa}), linalg.RowVector(price.Curvature), law.Slope)
	}
	copy(price.Intercept, a.price(m, worthNow()).Intercept)
	ok = ok && arena.SolveShifted(kappa, law.Transition, price.Intercept)
	if law.Order > 2 {
		discount := linalg.RowVector([]float64{kappa})
		copy(price.Cubic, a.price(m, worthNow()).Cubic)
		ok = ok && linalg.TensorSylvester(discount, linalg.RowVector(price.Cubic), law.Slope, law.Slope, law.Slope)
		copy(price.RiskSlope, a.price(m, worthNow()).RiskSlope)
		ok = ok && linalg.TensorSylvester(discount, linalg.RowVector(price.RiskSlope), law.Slope)
	}
	return price, worthNow(), ok
}
