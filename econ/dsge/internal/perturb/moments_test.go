package perturb

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/linalg"
)

// responses returns each variable's response to each orthogonal shock, [horizon][variable][shock].
func responses(s *Solution, periods int) []linalg.Matrix {
	byHorizon := make([]linalg.Matrix, periods)
	for h := range byHorizon {
		byHorizon[h] = linalg.New(4, 2)
	}
	for k := range 2 {
		past, shocks := make([]float64, 4), heap.Transpose(s.ShockFactor(0)).Row(k)
		for _, response := range byHorizon {
			past, shocks = decide(s, 0, past, shocks), []float64{0, 0}
			for i, value := range past {
				response.Set(i, k, value)
			}
		}
	}
	return byHorizon
}

func TestLinearMomentsAreSumsOfResponses(t *testing.T) {
	const periods, maxLag, horizon = 200, 2, 4
	for seed := range 6 {
		s := newEconomy(seed).solve(1, twoShocks(1, 1))
		rules, psi := variables(s, 4), responses(s, periods)
		spectral, _, err := s.FilteredMoments(rules, linalg.New(4, 4), Filter{0, math.Pi, func(float64) float64 { return 1 }}, maxLag)
		if err != nil {
			t.Fatal(err)
		}
		for lag, got := range must(s.Variances().Autocovariances(rules, maxLag)) {
			want := linalg.New(4, 4)
			for h := range periods - lag {
				linalg.MulAdd(want, 1, psi[h+lag], heap.Transpose(psi[h]))
			}
			checkClose(t, "the autocovariance", got.Data, 1e-10, want.Data...)
			checkClose(t, "the integral of the spectrum", spectral[lag].Data, 1e-9, want.Data...)
		}
		rest, squares := s.Resting(s.Ergodic, make([]float64, s.States())), linalg.New(4, 2)
		paths := s.MeanPaths(s.Shifted(rest, heap.Transpose(heap.Mul(s.Impact, s.ShockFactor(0))).Row(0)), rules, horizon)
		for h, response := range psi {
			if h == horizon {
				checkClose(t, "the response", []float64{paths[0][h], paths[1][h], paths[2][h], paths[3][h]}, 1e-11, heap.Transpose(response).Row(0)...)
				checkClose(t, "the forecast variance", s.ForecastVarianceByShock(rules, h)[h].Data, 1e-11, squares.Data...)
				checkClose(t, "its sources", s.Variances().ForecastErrors(rest, rules[0], h)[h].Shocks, 1e-11, squares.Row(0)...)
			}
			for i, value := range response.Data {
				squares.Data[i] += value * value
			}
		}
		checkClose(t, "the variance by shock", must(s.VarianceByShock(rules)).Data, 1e-10, squares.Data...)
	}
}

func TestOnlyWhatAUnitRootMovesLacksMoments(t *testing.T) {
	s := must(trySolve("var p g; varexo e; model; p = p(-1) + g; g = 0.5*g(-1) + e; end;", 2, oneRegime(3)))
	rules, stationary := variables(s, 2), must(s.Stationary(heap))
	for _, got := range [][]linalg.Matrix{must(s.Variances().Autocovariances(rules, 0)), must(s.PrunedAutocovariances(rules, 0))} {
		if !math.IsNaN(got[0].At(0, 0)) || !math.IsNaN(stationary.MeanOf(rules[0])) {
			t.Error("a random walk has moments")
		}
		checkClose(t, "the variance of its growth", got[0].Row(1)[1:], 1e-10, 4)
	}
}

func TestForecastsTendToTheUnconditionalMoments(t *testing.T) {
	const far = 200
	for _, c := range cases[2:] {
		s := newEconomy(3).solve(c.order, twoShocks(c.regimes, 1))
		origin := s.Shifted(s.Resting(heap.Identity(c.regimes).Row(0), make([]float64, s.States())), []float64{1, 1})
		stationary := must(s.Stationary(heap))
		for _, r := range variables(s, 3) {
			mean := stationary.MeanOf(r)
			checkClose(t, "the distant mean", s.MeanPaths(origin, []Rule{r}, far)[0][far:], 1e-9, mean)
			checkClose(t, "the mean from the stationary origin", s.MeanPaths(stationary.Origin(), []Rule{r}, 1)[0], 1e-9, mean, mean)
			variance := must(s.Variances().Autocovariances([]Rule{r}, 0))[0]
			checkClose(t, "the distant variance", []float64{s.Variances().ForecastErrors(origin, r, far)[far].Total()}, 1e-9, variance.Data...)
		}
	}
}

// checkSample fails if independent draws average more than 4.5 standard errors from a value.
func checkSample(t *testing.T, what string, draws []float64, want float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(draws, nil)
	if standardError := deviation / math.Sqrt(float64(len(draws))); !(math.Abs(mean-want) < 4.5*standardError) {
		t.Errorf("%s is %v, but %v ± %v in simulations", what, want, mean, standardError)
	}
}

// curvedGrowth has large terms of every order, so that a simulation can tell them apart.
const curvedGrowth = `var k q z; varexo e u; model;
	k = 0.5*k(-1) + z + 0.4*k(-1)^2 + 0.5*k(-1)*z + 0.2*z^3 + 0.5*q + u;
	q = 0.5*z(+1)^2*(1 + k(-1)); z = 0.6*z(-1) + e; end;`

func TestMeanPathsMatchSimulations(t *testing.T) {
	const paths, periods = 20000, 4
	for _, c := range cases {
		s, random := must(trySolve(curvedGrowth, c.order, twoShocks(c.regimes, 0.4))), seeded(1)
		origin := s.Shifted(s.Resting(heap.Identity(c.regimes).Row(c.regimes-1), []float64{0.2, 0, 0}), []float64{0.8, -0.3})
		draws := linalg.New(periods, paths)
		for i := range paths {
			path := s.NewPath(origin, random)
			for h := range periods {
				path.Step()
				draws.Set(h, i, path.Value(s.Variable(0)))
			}
		}
		for h, want := range s.MeanPaths(origin, variables(s, 1), periods)[0][1:] {
			checkSample(t, fmt.Sprintf("%+v: the mean at horizon %d", c, h+1), draws.Row(h), want)
		}
	}
}

func TestPrunedAutocovariancesMatchALongSimulation(t *testing.T) {
	const batches, length = 100, 4000
	for order := 2; order <= 3; order++ {
		s := must(trySolve(curvedGrowth, order, twoShocks(1, 0.25)))
		rules, stationary := variables(s, 2), must(s.Stationary(heap))
		means := []float64{stationary.MeanOf(rules[0]), stationary.MeanOf(rules[1])}
		path, past := s.NewPath(stationary.Origin(), seeded(2)), []float64{0, 0}
		products := linalg.New(batches, 8) // the covariance matrices at lags 0 and 1
		for period := range batches * length {
			path.Step()
			now := []float64{path.Value(rules[0]) - means[0], path.Value(rules[1]) - means[1]}
			linalg.AddOuter(products.Row(period / length)[:4], 1.0/length, now, now)
			linalg.AddOuter(products.Row(period / length)[4:], 1.0/length, now, past)
			past = now
		}
		for lag, covariance := range must(s.PrunedAutocovariances(rules, 1)) {
			for i, want := range covariance.Data {
				checkSample(t, fmt.Sprintf("order %d, lag %d, element %d", order, lag, i), heap.Transpose(products).Row(4*lag+i), want)
			}
		}
	}
}

func TestStackedEconomiesKeepTheirOwnPaths(t *testing.T) {
	regimes := twoShocks(2, 0.5)
	economies := []*Solution{newEconomy(0).solve(2, regimes), newEconomy(1).solve(2, regimes)}
	stack, ok := NewStack(&economies[0].Law, &economies[1].Law)
	if !ok {
		t.Fatal("economies with the same shocks do not stack")
	}
	path := func(l *Law, r Rule) []float64 {
		origin := l.Shifted(l.Resting(l.Ergodic, make([]float64, l.States())), []float64{1, -1})
		return l.MeanPaths(l.Switched(origin, 0, 1), []Rule{r}, 6)[0]
	}
	for i, s := range economies {
		checkClose(t, "the stacked path", path(&stack.Law, stack.Embed(i, s.Variable(0))), 1e-12, path(&s.Law, s.Variable(0))...)
	}
	if _, ok := NewStack(&economies[0].Law, &newEconomy(1).solve(2, twoShocks(2, 1)).Law); ok {
		t.Error("economies with different shocks stack")
	}
}
