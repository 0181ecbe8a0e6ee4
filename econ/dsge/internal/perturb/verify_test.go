package perturb

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/econ/dsge/internal/structural"
	"github.com/econb/econb/econ/internal/linalg"
)

// solved returns a solver that has found all the terms of a random economy in the given units.
func solved(order int, units [3]float64) (s *solver, direct directTerms, third []Payoff) {
	file := must(modfile.Parse("test.mod", []byte(newEconomy(3).text(units, 1)), modfile.Options{}))
	model := must(structural.Compile(file, structural.Extras{}))
	l, point := NewLayout(model, 0, order, nil), must(model.NewEvaluator(order).Evaluate(model.Values))
	point = l.inUnits(heap, point, l.balancedUnits(heap, point, []float64{1, 1}))
	solution := must(l.solveIn(false, heap, point, twoShocks(1, 0.5)))
	s = &solver{Solution: solution, point: point, n: len(model.Variables), led: model.Led, sizes: l.rowSizes(heap, point)}
	s.measureStates()
	if order > 2 {
		third = s.thirdOrderTerms()
	}
	return s, s.directTerms(), third
}

func TestTheCheckNoticesAnErrorInAnyCoefficient(t *testing.T) {
	for _, units := range [][3]float64{{1, 1, 1}, {3e7, 2e-9, 5e5}} {
		s, direct, third := solved(3, units)
		if s.verifyFirstOrder() != nil || s.verifyHigherOrders(direct, third) != nil {
			t.Fatalf("in units %v the solution itself fails", units)
		}
		for name, term := range map[string]linalg.Matrix{
			"slope": s.slope, "curvature": s.curvature, "intercept": s.intercept, "cubic": s.cubic, "risk slope": s.riskSlope,
		} {
			for place, right := range term.RowRange(0, 3).Data {
				term.Data[place] += 1e-5 * linalg.MaxAbs(term.Row(place/term.Cols))
				if s.verifyFirstOrder() == nil && s.verifyHigherOrders(direct, third) == nil {
					t.Errorf("in units %v a wrong element %d of the %s passes", units, place, name)
				}
				term.Data[place] = right
			}
		}
	}
}

func TestTheMatchingHasTheLargestProduct(t *testing.T) {
	const n = 5
	for seed := range 100 {
		random, rows, logs := seeded(seed), make([][]link, n), linalg.New(n, n)
		for place := range logs.Data {
			if logs.Data[place] = math.Inf(-1); random.IntN(2) == 0 {
				logs.Data[place] = float64(random.IntN(9) - 4)
				rows[place/n] = append(rows[place/n], link{place % n, logs.Data[place]})
			}
		}
		total := func(equationOf []int) (sum float64) {
			for variable, equation := range equationOf {
				sum += logs.At(equation, variable)
			}
			return sum
		}
		best := math.Inf(-1)
		for _, equationOf := range combin.Permutations(n, n) {
			best = max(best, total(equationOf))
		}
		if got := match(rows); (got == nil) != math.IsInf(best, -1) || got != nil && total(got) != best {
			t.Errorf("seed %d: the matching %v, but the best has %v", seed, got, best)
		}
	}
}
