package markov

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/categorical"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/limit"
)

// sumTolerance is how far from one a row of probabilities may sum.
const sumTolerance = 1e-8

const (
	// mostRegimes bounds the chains that Staying and Product make. Such a transition matrix takes 134 MB.
	mostRegimes = 4096
	// rowOverhead is the memory that a row takes beside its numbers, counted in numbers.
	rowOverhead = 3
)

// Chain is a time-homogeneous Markov chain on finitely many regimes.
type Chain struct {
	transition [][]float64
	factors    []int // the sizes of the independent chains whose product this is
}

func (c *Chain) check() error {
	if c == nil || len(c.transition) == 0 {
		return errors.New("the chain has no regimes: make it with markov.NewChain or markov.Staying")
	}
	return nil
}

// NewChain returns the chain with Pr(s(t+1) = to | s(t) = from) = transition[from][to].
func NewChain(transition [][]float64) (*Chain, error) {
	n := len(transition)
	if n == 0 {
		return nil, errors.New("the transition matrix is empty: a chain needs at least one regime")
	}
	for from, row := range transition {
		if err := checkDistribution(row, n); err != nil {
			hint := ""
			if columnsSumToOne(transition) {
				hint = "; the columns sum to one, so transpose it to T[from][to]"
			}
			return nil, fmt.Errorf("row %d of the transition matrix %w%s", from+1, err, hint)
		}
	}
	return &Chain{transition: linalg.CloneRows(transition), factors: []int{n}}, nil
}

// Staying returns the chain that stays in regime i with probability stay[i]
// and otherwise moves to each other regime with equal probability.
func Staying(stay ...float64) (*Chain, error) {
	if err := limit.AtMost("the number of regimes", len(stay), mostRegimes); err != nil {
		return nil, err
	}
	transition := linalg.NewRows(len(stay), len(stay))
	for from, p := range stay {
		if !(p >= 0 && p <= 1) {
			return nil, fmt.Errorf("the probability of staying in regime %d is %g, outside [0, 1]", from+1, p)
		}
		for to := range stay {
			transition[from][to] = (1 - p) / float64(len(stay)-1)
		}
		transition[from][from] = p
	}
	return NewChain(transition)
}

// Regimes returns the number of regimes.
func (c *Chain) Regimes() int {
	if c.check() != nil {
		return 0
	}
	return len(c.transition)
}

// Transition returns a copy of the transition matrix, T[from][to].
func (c *Chain) Transition() [][]float64 {
	if c.check() != nil {
		return nil
	}
	return linalg.CloneRows(c.transition)
}

// Durations returns the expected length of a spell in each regime,
// 1/(1 - T[i][i]) periods. It is +Inf for a regime that is never left.
func (c *Chain) Durations() []float64 {
	if c.check() != nil {
		return nil
	}
	durations := make([]float64, c.Regimes())
	for i, row := range c.transition {
		durations[i] = 1 / math.Max(0, 1-row[i])
	}
	return durations
}

// Forecast returns the distribution of the regime 0, 1, ..., horizon periods
// after it has the distribution now.
func (c *Chain) Forecast(now []float64, horizon int) ([][]float64, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if horizon < 0 {
		return nil, fmt.Errorf("the horizon is %d; it cannot be negative", horizon)
	}
	if err := limit.Numbers(fmt.Sprintf("a forecast %d periods ahead", horizon), horizon, c.Regimes()+rowOverhead); err != nil {
		return nil, err
	}
	now, err := c.start(now)
	if err != nil {
		return nil, err
	}
	path := linalg.NewRows(horizon+1, c.Regimes())
	copy(path[0], now)
	for h := range horizon {
		predict(path[h+1], path[h], c.transition)
	}
	return path, nil
}

// Simulate draws the regimes of the given number of periods. The regime of the
// period before the first has the distribution initial.
func (c *Chain) Simulate(periods int, initial []float64, seed uint64) ([]int, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if periods < 0 {
		return nil, fmt.Errorf("cannot simulate %d periods", periods)
	}
	if err := limit.Numbers(fmt.Sprintf("a simulation of %d periods", periods), periods); err != nil {
		return nil, err
	}
	initial, err := c.start(initial)
	if err != nil {
		return nil, err
	}
	random := newRandom(seed)
	path := make([]int, periods)
	regime := categorical.Draw(initial, random)
	for t := range path {
		regime = categorical.Draw(c.transition[regime], random)
		path[t] = regime
	}
	return path, nil
}

// start checks an initial distribution, or finds the ergodic one for nil.
func (c *Chain) start(initial []float64) ([]float64, error) {
	if initial == nil {
		return c.Ergodic()
	}
	if err := checkDistribution(initial, c.Regimes()); err != nil {
		return nil, fmt.Errorf("the initial distribution %w", err)
	}
	return initial, nil
}

// predict sets next to the distribution one period after now.
func predict(next, now []float64, transition [][]float64) {
	clear(next)
	for from, p := range now {
		for to, move := range transition[from][:len(next)] {
			next[to] += p * move
		}
	}
}

// checkDistribution returns an error that completes a sentence about p.
func checkDistribution(p []float64, regimes int) error {
	if len(p) != regimes {
		return fmt.Errorf("has %d entries for %d regimes", len(p), regimes)
	}
	total := 0.0
	for i, value := range p {
		if !(value >= 0 && value <= 1+sumTolerance) {
			return fmt.Errorf("has %g in place %d, which is no probability", value, i+1)
		}
		total += value
	}
	if math.Abs(total-1) > sumTolerance {
		return fmt.Errorf("sums to %.10g, not to one", total)
	}
	return nil
}

func columnsSumToOne(matrix [][]float64) bool {
	column := make([]float64, len(matrix))
	for j := range matrix {
		for i, row := range matrix {
			if len(row) != len(matrix) {
				return false
			}
			column[i] = row[j]
		}
		if checkDistribution(column, len(matrix)) != nil {
			return false
		}
	}
	return true
}

func newRandom(seed uint64) *rand.Rand {
	const stream = 0x6d61726b6f76 // "markov"
	return rand.New(rand.NewPCG(seed, stream))
}
