package perturb

import (
	"fmt"
	"math"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
)

// decide evaluates the unpruned rules of a randomEconomy, given the past and the shocks.
func decide(s *Solution, regime int, past, shocks []float64) (values []float64) {
	x := heap.MulVec(s.StateMap(), []float64{past[0], past[1], past[3], shocks[0], shocks[1]})
	for _, r := range variables(s, 4) {
		value := r.At(regime, x)
		if s.Order == 3 {
			value += linalg.Dot(r.RiskSlope, x) + linalg.Dot(r.Cubic, linalg.Outer(x, linalg.Outer(x, x)))/6
		}
		values = append(values, value)
	}
	return values
}

// expectedResidual puts the rules back into the equations, with the state and the shocks of the
// size of step. The expectation is by Gauss-Hermite quadrature, exact to degree five.
func expectedResidual(m randomEconomy, order, regimes int, step float64) (largest float64) {
	s := m.solve(order, twoShocks(regimes, step))
	nodes, weights := []float64{-math.Sqrt(3), 0, math.Sqrt(3)}, []float64{1. / 6, 2. / 3, 1. / 6}
	random := seeded(0)
	draw := func() float64 { return step * random.NormFloat64() }
	for trial := range 6 {
		regime, past, shocks := trial%regimes, []float64{draw(), draw(), 0, draw()}, []float64{draw(), draw()}
		now, mean := decide(s, regime, past, shocks), make([]float64, 3)
		for to, move := range s.Transition.Row(regime) {
			for k := range 9 {
				next := decide(s, to, now, heap.MulVec(s.ShockFactor(regime), []float64{nodes[k/3], nodes[k%3]}))
				linalg.AddScaled(mean, move*weights[k/3]*weights[k%3], m.residuals(past, now, next, shocks[1]))
			}
		}
		largest = max(largest, linalg.MaxAbs(mean))
	}
	return largest
}

// cases are the orders and numbers of regimes that have a solution.
var cases = []struct{ order, regimes int }{{1, 1}, {1, 2}, {2, 1}, {2, 2}, {3, 1}}

func TestTheResidualIsOfTheNextOrderInTheStep(t *testing.T) {
	const step = 1e-3
	for seed := range 12 {
		for _, c := range cases {
			m := newEconomy(seed)
			power := math.Log2(expectedResidual(m, c.order, c.regimes, 2*step) / expectedResidual(m, c.order, c.regimes, step))
			if !(math.Abs(power-float64(c.order+1)) < 0.05) {
				t.Errorf("seed %d, %+v: the residual falls as the step to the power %.3f", seed, c, power)
			}
		}
	}
}

func TestAnEquationsRightSideIsExpectedToEqualItsLeft(t *testing.T) {
	for _, c := range cases {
		s := newEconomy(1).solve(c.order, twoShocks(c.regimes, 0.5))
		checkClose(t, fmt.Sprintf("%+v: the function", c), coefficients(s.Functions[0].Mean), 1e-11, coefficients(s.Variable(0))...)
	}
}

func TestPathsDoNotDependOnUnits(t *testing.T) {
	units := [3]float64{3e7, 2e-9, 5e5}
	for _, c := range cases {
		m, regimes := newEconomy(2), twoShocks(c.regimes, 0.5)
		var paths [2][][]float64
		for i, s := range []*Solution{m.solve(c.order, regimes), must(trySolve(m.text(units, 1), c.order, regimes))} {
			origin := s.Shifted(s.Resting(s.Ergodic, make([]float64, s.States())), []float64{1, -0.5})
			paths[i] = s.MeanPaths(origin, variables(s, 3), 5)
		}
		for i, unit := range units {
			for h, value := range paths[1][i] {
				paths[1][i][h] = value/unit - 1
			}
			checkClose(t, fmt.Sprintf("%+v: the path", c), paths[1][i], 1e-10, paths[0][i]...)
		}
	}
}
