package markov_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestNewChainExplainsBadMatrices(t *testing.T) {
	for want, transition := range map[string][][]float64{
		"empty":                   nil,
		"row 2":                   {{1, 0}, {0.5, 0.4}},
		"transpose":               {{0.9, 0.2}, {0.1, 0.8}},
		"no probability":          {{math.NaN(), 1}, {0, 1}},
		"1 entries for 2 regimes": {{1}, {0, 1}},
	} {
		if _, err := markov.NewChain(transition); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestErgodic(t *testing.T) {
	for name, c := range map[string]struct {
		transition [][]float64
		want       []float64
	}{
		"two regimes": {[][]float64{{0.9, 0.1}, {0.3, 0.7}}, []float64{0.75, 0.25}},
		"persistent":  {[][]float64{{1, 1e-18}, {3e-18, 1}}, []float64{0.75, 0.25}},
		"periodic":    {[][]float64{{0, 1, 0}, {0.5, 0, 0.5}, {0, 1, 0}}, []float64{0.25, 0.5, 0.25}},
		"absorbing":   {[][]float64{{0.9, 0.1, 0}, {0, 0.9, 0.1}, {0, 0, 1}}, []float64{0, 0, 1}},
		"transient":   {[][]float64{{0.9, 0, 0.1}, {0.2, 0.6, 0.2}, {0.3, 0, 0.7}}, []float64{0.75, 0, 0.25}},
	} {
		near(t, name, must(must(markov.NewChain(c.transition)).Ergodic()), c.want, 1e-14)
	}
	_, err := must(markov.NewChain([][]float64{{1, 0, 0}, {0.5, 0, 0.5}, {0, 0, 1}})).Ergodic()
	var reducible *markov.ReducibleError
	if !errors.As(err, &reducible) || reducible.First != 0 || reducible.Second != 2 {
		t.Errorf("two absorbing regimes gave %v", err)
	}
}

func TestProductKeepsItsChains(t *testing.T) {
	chains := []*markov.Chain{must(markov.Staying(0.9, 0.7)), must(markov.Staying(0.5, 0.6, 0.8))}
	joint := must(markov.Product(chains...))
	if got := must(joint.Components(5)); !slices.Equal(got, []int{1, 2}) {
		t.Errorf("regime 5 is %v", got)
	}
	path := must(joint.Forecast([]float64{0, 0, 0, 1, 0, 0}, 6))
	for k, now := range [][]float64{{0, 1}, {1, 0, 0}} {
		near(t, "forecast", must(joint.Marginal(path, k))[6], must(chains[k].Forecast(now, 6))[6], 1e-14)
		ergodic := [][]float64{must(joint.Ergodic())}
		near(t, "ergodic", must(joint.Marginal(ergodic, k))[0], must(chains[k].Ergodic()), 1e-14)
	}
}

func TestSimulationHasTheChainsSharesAndDurations(t *testing.T) {
	chain := must(markov.Staying(0.9, 0.7, 0.5))
	path := must(chain.Simulate(200_000, nil, 1))
	shares, spells := make([]float64, 3), make([]float64, 3)
	for i, regime := range path {
		shares[regime] += 1 / float64(len(path))
		if i == 0 || path[i-1] != regime {
			spells[regime] += 1 / float64(len(path))
		}
	}
	near(t, "shares", shares, must(chain.Ergodic()), 0.01)
	near(t, "durations", floats.DivTo(spells, shares, spells), chain.Durations(), 0.03)
}

func TestAbsentChainsAndRegimesAreErrors(t *testing.T) {
	chain := must(markov.Staying(0.9, 0.7))
	_, err := markov.Product(chain, nil)
	testenv.WantError(t, err, "chain 2", "nil")
	for _, regime := range []int{-1, 2} {
		_, err = chain.Components(regime)
		testenv.WantError(t, err, "there is no regime")
	}
	_, err = new(markov.Chain).Simulate(1, nil, 1)
	testenv.WantError(t, err, "no regimes")
}

func TestChainsAreImmutable(t *testing.T) {
	matrix := [][]float64{{0.9, 0.1}, {0.3, 0.7}}
	chain := must(markov.NewChain(matrix))
	matrix[0][0], chain.Transition()[0][1] = 0, 0
	near(t, "first row", chain.Transition()[0], []float64{0.9, 0.1}, 0)
}
