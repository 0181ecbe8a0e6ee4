package perturb

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/econb/econb/econ/internal/linalg"
)

// shortMemory forgets its one shock after three periods, so quadrature gives its exact moments.
// Its states are a(-1), b(-1), c(-1) and e.
const shortMemory = `var y a b c; varexo e; model;
	y = exp(0.7*c(-1) - 0.4*b(-1) + 0.3*a(-1) + 0.5*e) - 1;
	a = exp(e) - 1;
	b = exp(0.8*a(-1) - 0.6*e) - 1 + a(+1)^2*(1 + a(-1));
	c = exp(0.9*b(-1) + 0.5*a(-1) + 0.4*e) - 1; end;`

// prunedState holds the parts of each order in Andreasen, Fernández-Villaverde and Rubio-Ramírez (2018).
type prunedState [3][]float64

// terms returns a rule's terms of each order.
func (x prunedState) terms(r Rule) [3]float64 {
	square := linalg.Outer(x[0], x[0])
	terms := [3]float64{linalg.Dot(r.Slope, x[0]), linalg.Dot(r.Slope, x[1]) + linalg.Dot(r.Curvature, square)/2 + r.Intercept[0]}
	if len(r.Cubic) > 0 {
		terms[2] = linalg.Dot(r.Slope, x[2]) + linalg.Dot(r.Curvature, linalg.Outer(x[0], x[1])) +
			linalg.Dot(r.RiskSlope, x[0]) + linalg.Dot(r.Cubic, linalg.Outer(x[0], square))/6
	}
	return terms
}

func (x prunedState) value(r Rule) float64 {
	terms := x.terms(r)
	return r.Steady + terms[0] + terms[1] + terms[2]
}

func (x prunedState) next(s *Solution, shock float64) prunedState {
	next := prunedState{{0, 0, 0, shock}, make([]float64, 4), make([]float64, 4)}
	for lag := range 3 {
		for order, term := range x.terms(s.Variable(1 + lag)) {
			next[order][lag] = term
		}
	}
	return next
}

// eachHistory visits the paths of a Gauss-Hermite rule that is exact to degree seven in each
// period's shock. Those of shortMemory have a variance of 1/2, which is the rule's own.
func eachHistory(s *Solution, start prunedState, periods int, visit func(probability float64, path []prunedState)) {
	nodes, weights := make([]float64, 4), make([]float64, 4)
	quad.Hermite{}.FixedLocations(nodes, weights, math.Inf(-1), math.Inf(1))
	var extend func(probability float64, path []prunedState)
	extend = func(probability float64, path []prunedState) {
		if len(path) > periods {
			visit(probability, path)
			return
		}
		for i, node := range nodes {
			extend(probability*weights[i]/math.SqrtPi, append(path, path[len(path)-1].next(s, node)))
		}
	}
	extend(1, []prunedState{start})
}

func TestPrunedMomentsMatchQuadrature(t *testing.T) {
	const periods = 5
	start := prunedState{{0.3, -0.5, 0.2, 0.8}, {0.1, 0.4, -0.3, 0}, make([]float64, 4)}
	for order := 2; order <= 3; order++ {
		s := must(trySolve(shortMemory, order, oneRegime(0.5)))
		rules := variables(s, 4)
		means, products := linalg.New(periods+1, 4), linalg.New(2, 16)
		eachHistory(s, start, periods, func(probability float64, path []prunedState) {
			values := linalg.New(periods+1, 4)
			for h, x := range path {
				for i, r := range rules {
					values.Set(h, i, x.value(r))
				}
			}
			linalg.AddScaled(means.Data, probability, values.Data)
			for lag := range 2 {
				linalg.AddOuter(products.Row(lag), probability, values.Row(periods), values.Row(periods-lag))
			}
		})
		origin := Origin{Components: []Component{{0, 1, start[0], linalg.New(4, 4)}}, Second: start[1]}
		for i, got := range s.MeanPaths(origin, rules, periods) {
			checkClose(t, fmt.Sprint("the mean path at order ", order), got, 1e-11, heap.Transpose(means).Row(i)...)
		}
		for lag, got := range must(s.PrunedAutocovariances(rules, 1)) {
			linalg.AddOuter(products.Row(lag), -1, means.Row(periods), means.Row(periods))
			checkClose(t, fmt.Sprint("the autocovariance at order ", order), got.Data, 1e-11, products.Row(lag)...)
		}
		path, x := s.NewPath(origin, seeded(0)), start
		for range 10 {
			path.Step()
			x = x.next(s, path.First[3])
			checkClose(t, "the simulated value", []float64{path.Value(rules[0])}, 1e-11, x.value(rules[0]))
		}
	}
}
