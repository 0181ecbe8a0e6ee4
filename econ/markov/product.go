package markov

import (
	"fmt"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/limit"
)

// Product returns the joint chain of independent chains. The first chain
// varies slowest: with two chains of two regimes, the joint regimes are (0,0),
// (0,1), (1,0), (1,1). The product of no chains has one regime, and a product may have 4,096.
func Product(chains ...*Chain) (*Chain, error) {
	regimes := 1
	for k, chain := range chains {
		if chain == nil || chain.Regimes() == 0 {
			return nil, fmt.Errorf("chain %d of the product is nil or empty: make it with NewChain or Staying", k+1)
		}
		regimes *= chain.Regimes()
		if err := limit.AtMost(fmt.Sprintf("the number of regimes in the product of the first %d chains", k+1), regimes, mostRegimes); err != nil {
			return nil, err
		}
	}
	joint := &Chain{transition: [][]float64{{1}}}
	for _, chain := range chains {
		joint.transition = linalg.KroneckerRows(joint.transition, chain.transition)
		joint.factors = append(joint.factors, chain.Regimes())
	}
	return joint, nil
}

// Components returns, for a regime of a [Product], the regime of each of the
// chains that were multiplied.
func (c *Chain) Components(regime int) ([]int, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if regime < 0 || regime >= c.Regimes() {
		return nil, fmt.Errorf("there is no regime at index %d: Components takes an index into the transition matrix, from 0 to %d", regime, c.Regimes()-1)
	}
	return c.components(regime), nil
}

func (c *Chain) components(regime int) []int {
	components := make([]int, len(c.factors))
	for k, size := range slices.Backward(c.factors) {
		components[k] = regime % size
		regime /= size
	}
	return components
}

// Marginal sums probabilities [period][joint regime] of a [Product] into those
// of one of the chains that were multiplied, counted from zero.
func (c *Chain) Marginal(joint [][]float64, chain int) ([][]float64, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if chain < 0 || chain >= len(c.factors) {
		return nil, fmt.Errorf("there is no chain %d in a product of %d, counted from zero", chain, len(c.factors))
	}
	if err := c.checkWidth(joint, "probabilities"); err != nil {
		return nil, err
	}
	marginal := linalg.NewRows(len(joint), c.factors[chain])
	for regime := range c.Regimes() {
		component := c.components(regime)[chain]
		for t, row := range joint {
			marginal[t][component] += row[regime]
		}
	}
	return marginal, nil
}

func (c *Chain) checkWidth(rows [][]float64, what string) error {
	for t, row := range rows {
		if len(row) != c.Regimes() {
			return fmt.Errorf("period %d has %d %s for %d regimes", t+1, len(row), what, c.Regimes())
		}
	}
	return nil
}
