package switching

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/markov"
)

// Start is the distribution of the regime in the period before the sample.
type Start int

const (
	// Ergodic starts each chain from its long-run distribution.
	Ergodic Start = iota
	// Equal gives every regime the same probability.
	Equal
)

const (
	// maxStates bounds the hidden states that the filter follows.
	maxStates = 1024
	// leastProbability keeps estimated transitions off zero, so that the chain stays ergodic.
	leastProbability = 1e-12
	// jeffreysCount is the default prior count of each transition.
	jeffreysCount = 0.5
)

// A process is the hidden part of a model: independent chains, and where their
// parameters lie in theta.
//
// A joint regime combines one regime of each chain, the first chain varying
// slowest. A state is the joint regimes of the last memory+1 periods, written
// as digits in base joint with the current period last.
type process struct {
	chains        []chainLayout
	memory        int
	start         Start
	priorCount    float64
	joint, states int
}

type chainLayout struct {
	regimes int
	// index is where the transition parameters begin in theta: the two
	// probabilities of staying, or for more regimes the whole matrix by rows.
	index int
	// terms are the places in theta of each switching quantity, by regime.
	terms [][]int
	// The labels of the regimes follow the first term, downward unless ascending is set.
	ascending bool
	regimeOf  []int // the current regime in each state
}

func newProcess(sizes []int, memory int, start Start, priorCount float64) (*process, error) {
	if start != Ergodic && start != Equal {
		return nil, fmt.Errorf("unknown Start %d: use Ergodic or Equal", start)
	}
	if !(priorCount >= 0) || math.IsInf(priorCount, 0) {
		return nil, fmt.Errorf("the prior count of a transition is %g; it must be positive", priorCount)
	}
	if priorCount == 0 {
		priorCount = jeffreysCount
	}
	joint := 1.0
	for k, size := range sizes {
		if size < 1 {
			return nil, fmt.Errorf("chain %d has %d regimes; it needs at least one", k+1, size)
		}
		joint *= float64(size)
	}
	states := math.Pow(joint, float64(memory+1))
	if states > maxStates {
		return nil, fmt.Errorf("the filter would follow %.0f combinations of current and past regimes, above its limit of %d: "+
			"use fewer regimes, or fewer lags in the switching-mean form", states, maxStates)
	}
	p := &process{memory: memory, start: start, priorCount: priorCount, joint: int(joint), states: int(states)}
	stride := p.joint
	for _, size := range sizes {
		stride /= size
		chain := chainLayout{regimes: size, regimeOf: make([]int, p.states)}
		for state := range chain.regimeOf {
			chain.regimeOf[state] = state / stride % size
		}
		p.chains = append(p.chains, chain)
	}
	return p, nil
}

// earlier returns the joint regime of lag periods ago in a state.
func (p *process) earlier(state, lag int) int {
	for range lag {
		state /= p.joint
	}
	return state % p.joint
}

// next returns the state that follows when the joint regime becomes regime.
func (p *process) next(state, regime int) int { return state*p.joint%p.states + regime }

// addTransitions appends the chains' parameters to a model's, and notes their places.
func (p *process) addTransitions(parameters []bayes.Parameter) []bayes.Parameter {
	const usualStay = 0.9
	for k := range p.chains {
		chain := &p.chains[k]
		chain.index = len(parameters)
		for from := range chain.regimes {
			switch chain.regimes {
			case 1:
			case 2:
				prior := bayes.BetaShape(p.priorCount, p.priorCount)
				parameters = append(parameters, bayes.Parameter{Name: p.transitionName(k, from, from), Prior: prior, Value: usualStay})
			default:
				names := make([]string, chain.regimes)
				for to := range names {
					names[to] = p.transitionName(k, from, to)
				}
				parameters = append(parameters, bayes.DirichletShape(names, slices.Repeat([]float64{p.priorCount}, len(names)))...)
			}
		}
	}
	return parameters
}

func (p *process) transitionName(chain, from, to int) string {
	if p.chains[chain].regimes > 9 {
		return fmt.Sprintf("%sH%d_%d", chainPrefix(chain), from+1, to+1)
	}
	return fmt.Sprintf("%sH%d%d", chainPrefix(chain), from+1, to+1)
}

func regimeName(chain, regime int) string {
	return chainPrefix(chain) + "regime" + strconv.Itoa(regime+1)
}

func chainPrefix(chain int) string {
	if chain == 0 {
		return ""
	}
	return fmt.Sprintf("chain%d_", chain+1)
}

// read sets matrix to the chain's transition matrix at theta.
func (c *chainLayout) read(matrix [][]float64, theta []float64) {
	values := theta[c.index:]
	for from, row := range matrix {
		switch c.regimes {
		case 1:
			row[0] = 1
		case 2:
			row[from], row[1-from] = values[from], 1-values[from]
		default:
			copy(row, values[from*c.regimes:])
		}
	}
}

// write is the inverse of read.
func (c *chainLayout) write(theta []float64, matrix [][]float64) {
	values := theta[c.index:]
	for from, row := range matrix {
		switch c.regimes {
		case 1:
		case 2:
			values[from] = row[from]
		default:
			copy(values[from*c.regimes:], row)
		}
	}
}

func (c *chainLayout) at(theta []float64) (*markov.Chain, error) {
	matrix := linalg.NewRows(c.regimes, c.regimes)
	c.read(matrix, theta)
	return markov.NewChain(matrix)
}

// rank sets order to the regimes in the order of their proper labels.
func (c *chainLayout) rank(order []int, theta []float64) {
	for i := range order {
		order[i] = i
	}
	if len(c.terms) == 0 {
		return
	}
	key, sign := c.terms[0], -1.0
	if c.ascending {
		sign = 1
	}
	for i := 1; i < len(order); i++ {
		for j := i; j > 0 && sign*theta[key[order[j]]] < sign*theta[key[order[j-1]]]; j-- {
			order[j], order[j-1] = order[j-1], order[j]
		}
	}
}

// relabel gives the label i to the regime that had the label order[i].
func (c *chainLayout) relabel(theta []float64, order []int) {
	old := slices.Clone(theta)
	before, after := linalg.NewRows(c.regimes, c.regimes), linalg.NewRows(c.regimes, c.regimes)
	c.read(before, old)
	for i, was := range order {
		for _, term := range c.terms {
			theta[term[i]] = old[term[was]]
		}
		for j, to := range order {
			after[i][j] = before[was][to]
		}
	}
	c.write(theta, after)
}

// relabelState returns the state's number after [chainLayout.relabel] of one chain.
func (p *process) relabelState(state, chain int, order []int) int {
	stride := 1
	for _, later := range p.chains[chain+1:] {
		stride *= later.regimes
	}
	for range p.memory + 1 {
		was := state / stride % len(order)
		state += (slices.Index(order, was) - was) * stride
		stride *= p.joint
	}
	return state
}

// sortLabels puts the regimes of every chain in their fixed order.
func (p *process) sortLabels(theta []float64) {
	for _, chain := range p.chains {
		order := make([]int, chain.regimes)
		chain.rank(order, theta)
		chain.relabel(theta, order)
	}
}

// A spell is the periods from start up to end, in which a path has one state.
// The samplers work on spells, since persistent regimes have few.
type spell struct{ state, start, end int }

// splitSpells returns the spells of a path, in the storage of spells.
func splitSpells(spells []spell, path []int) []spell {
	spells, start := spells[:0], 0
	for t, state := range path {
		if state != path[start] {
			spells, start = append(spells, spell{path[start], start, t}), t
		}
	}
	return append(spells, spell{path[start], start, len(path)})
}
