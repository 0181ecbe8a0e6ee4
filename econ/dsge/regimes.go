package dsge

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/perturb"
	"github.com/econb/econb/econ/dsge/internal/structural"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/markov"
)

// Regimes names the joint regimes, such as "g:low z:high". The first chain varies slowest.
// The regimes of a two-state chain are low and high, and those of any other are numbered from 1.
// A model without chains has one regime, "all".
func (m *Model) Regimes() []string {
	if m.check() != nil {
		return nil
	}
	names := []string{""}
	for _, c := range m.chains {
		var longer []string
		for _, name := range names {
			for _, label := range c.labels() {
				longer = append(longer, strings.TrimSpace(name+" "+c.name+":"+label))
			}
		}
		names = longer
	}
	if len(m.chains) == 0 {
		names[0] = "all"
	}
	return names
}

func (c *chain) labels() []string {
	if c.size == 2 {
		return []string{"low", "high"}
	}
	labels := make([]string, c.size)
	for i := range labels {
		labels[i] = strconv.Itoa(i + 1)
	}
	return labels
}

// chainRegime finds the chain and its regime for a name such as "z:high".
func (m *Model) chainRegime(name string) (chain, regime int, err error) {
	var known []string
	for i, c := range m.chains {
		for j, label := range c.labels() {
			if c.name+":"+label == name {
				return i, j, nil
			}
			known = append(known, c.name+":"+label)
		}
	}
	_, err = m.find("regime", name, known)
	return 0, 0, err
}

// regimes evaluates the chains at a point, reusing the lists of previous.
func (m *Model) regimes(arena *linalg.Arena, point *structural.Point, previous perturb.Regimes) (perturb.Regimes, error) {
	r := perturb.Regimes{
		Chains: previous.Chains[:0], Levels: previous.Levels[:0],
		Transition: arena.Identity(1), Ergodic: arena.Identity(1).Data,
	}
	for i := range m.chains {
		c := &m.chains[i]
		transition, ergodic, err := m.probabilities(arena, c, point.Constants)
		if err != nil {
			return r, err
		}
		r.Chains = append(r.Chains, transition)
		r.Transition = arena.Kronecker(r.Transition, transition)
		r.Ergodic = arena.Kronecker(linalg.RowVector(r.Ergodic), linalg.RowVector(ergodic)).Data
		for _, jump := range c.jumps {
			size := point.Constants[jump.values[0]]
			r.Levels = append(r.Levels, perturb.Level{
				Shock: jump.shock, Chain: i, Values: [2]float64{-ergodic[1] * size, ergodic[0] * size},
				Persistence: transition.At(0, 0) + transition.At(1, 1) - 1,
			})
		}
	}

	shocks := len(m.equations.Shocks)
	if _, ok := arena.SemidefiniteCholesky(linalg.Matrix{Rows: shocks, Cols: shocks, Data: point.ShockCovariance}); !ok {
		return r, m.invalid("the covariance matrix of the shocks is not positive semidefinite; check their variances and correlations")
	}
	r.Covariance = arena.Matrix(r.Count(), shocks*shocks)
	for regime := range r.Count() {
		copy(r.Covariance.Row(regime), point.ShockCovariance)
		if err := m.applyChains(r.Covariance.Square(regime, shocks), &r, regime, point.Constants); err != nil {
			return r, err
		}
	}
	return r, nil
}

// probabilities returns a chain's transition matrix and ergodic distribution.
func (m *Model) probabilities(arena *linalg.Arena, c *chain, constants []float64) (linalg.Matrix, []float64, error) {
	transition := arena.Matrix(c.size, c.size)
	for i, place := range c.transition {
		transition.Data[i] = constants[place]
	}
	for i, place := range c.stay {
		transition.Set(i, i, constants[place])
		transition.Set(i, 1-i, 1-constants[place])
	}
	if c.stay != nil && slices.Min(transition.Data) >= 0 && transition.At(0, 1)+transition.At(1, 0) > 0 {
		ergodic := arena.Vector(2)
		ergodic[1] = transition.At(0, 1) / (transition.At(0, 1) + transition.At(1, 0))
		ergodic[0] = 1 - ergodic[1]
		return transition, ergodic, nil
	}
	checked, err := markov.NewChain(transition.RowSlices(nil))
	if err != nil {
		return transition, nil, m.invalid("chain %s: %v", c.name, err)
	}
	ergodic, err := checked.Ergodic()
	if err != nil {
		return transition, nil, m.invalid("chain %s: %v", c.name, err)
	}
	return transition, ergodic, nil
}

// applyChains turns the covariance of the shocks block into that of one joint regime.
func (m *Model) applyChains(covariance linalg.Matrix, r *perturb.Regimes, regime int, constants []float64) error {
	for i := range m.chains {
		c, own := &m.chains[i], r.Component(regime, i)
		for _, driven := range c.deviations {
			deviation := constants[driven.values[own]]
			if !(deviation >= 0) || math.IsInf(deviation, 0) {
				return m.invalid("the standard deviation of %s in regime %s:%s is %v", driven.name, c.name, c.labels()[own], deviation)
			}
			rescale(covariance, driven.shock, deviation)
		}
		for _, jump := range c.jumps {
			// The level's next value is a Bernoulli draw, independent of the other shocks.
			size, stay := constants[jump.values[0]], r.Chains[i].At(own, own)
			if math.IsNaN(size) || math.IsInf(size, 0) {
				return m.invalid("the jump of %s is %v", jump.name, size)
			}
			rescale(covariance, jump.shock, 0)
			covariance.Set(jump.shock, jump.shock, stay*(1-stay)*size*size)
		}
	}
	return nil
}

// rescale gives one shock another standard deviation and keeps its correlations.
func rescale(covariance linalg.Matrix, shock int, deviation float64) {
	if old := covariance.At(shock, shock); old > 0 {
		factor := deviation / math.Sqrt(old)
		for other := range covariance.Rows {
			covariance.Set(shock, other, factor*covariance.At(shock, other))
			covariance.Set(other, shock, covariance.At(shock, other))
		}
	}
	covariance.Set(shock, shock, deviation*deviation)
}
