package switching

import (
	"fmt"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/linalg"
)

// needs are what the regimes must have where their priors are flat.
type needs struct {
	least [][]float64 // observations, [chain][regime]
	// varianceChain is the chain of a variance that no prior keeps from zero, or else fixedTerm.
	varianceChain int
	coefficients  int // of one equation in one regime
}

// isFlat reports whether a parameter is estimated under an improper prior. With nil parameters, as in maximum likelihood, all are.
func isFlat(parameters []bayes.Parameter, place int) bool {
	return parameters == nil || parameters[place].Prior != nil && !bayes.IsProper(parameters[place].Prior)
}

func (p *process) noNeeds(coefficients int) needs {
	n := needs{varianceChain: fixedTerm, coefficients: coefficients}
	for _, chain := range p.chains {
		n.least = append(n.least, make([]float64, chain.regimes))
	}
	return n
}

// fills reports whether the observations in each state give every regime what it needs, or fall short by no more than slack.
func (p *process) fills(visits []float64, least [][]float64, slack float64) bool {
	for k := range p.chains {
		for regime, needed := range least[k] {
			total := 0.0
			for state, count := range visits {
				if p.chains[k].regimeOf[state] == regime {
					total += count
				}
			}
			if total < needed-slack {
				return false
			}
		}
	}
	return true
}

// An exactFit is a pole of the likelihood: a regime fits so many observations with no error.
type exactFit struct{ observations float64 }

func (e exactFit) Error() string {
	return fmt.Sprintf("a regime can fit %.0f observations exactly", e.observations)
}

// A regime's variance has collapsed if, as a share of a well-filled regime's, it is below noVariance.
// Below tinyVariance it may be that of a few observations that happen to lie close together.
const noVariance, tinyVariance = 1e-10, 1e-2

// checkRegimes returns an error if, by the smoothed probabilities, a regime lacks the observations that it needs.
func (m *machine) checkRegimes(theta []float64, n needs) error {
	visits := make([]float64, m.transitions.states)
	linalg.AddTransposedProduct(visits, m.filter.Smoothed, m.observed)
	if !m.transitions.fills(visits, n.least, 0.5) {
		return errThinPath
	}
	return m.checkVariances(theta, n)
}

// checkVariances returns an error if a regime's variance has collapsed. Near each of its poles the likelihood has
// spurious peaks, where a regime of tiny variance takes a few observations, or somewhat more that are scattered.
func (m *machine) checkVariances(theta []float64, n needs) error {
	for _, quiet := range m.quietRegimes(theta, n) {
		switch {
		case quiet.ratio < noVariance:
			return exactFit{quiet.count}
		case quiet.count < n.few()+min(n.few(), 10), quiet.count < n.many() && quiet.stays < quiet.count/2:
			return errThinPath
		}
	}
	return nil
}

// few is the number of observations that the coefficients can all but fit, and many is beyond doubt.
func (n needs) few() float64  { return float64(n.coefficients + 3) }
func (n needs) many() float64 { return 5 * n.few() }

// A quietRegime has a tiny variance.
type quietRegime struct {
	ratio        float64 // to that of another
	count, stays float64 // its observations, and those that follow one of them
}

func (m *machine) quietRegimes(theta []float64, n needs) []quietRegime {
	if n.varianceChain == fixedTerm {
		return nil
	}
	var quiet []quietRegime
	probabilities := m.transitions.chains[n.varianceChain].marginal(m.filter.Smoothed)
	for regime, p := range probabilities {
		ratio := 1.0
		for other, q := range probabilities {
			if other != regime && linalg.Dot(q, m.observed) >= n.few() {
				ratio = min(ratio, m.equations.varianceRatio(theta, regime, other))
			}
		}
		if ratio < tinyVariance {
			quiet = append(quiet, quietRegime{ratio, linalg.Dot(p, m.observed), linalg.Dot(p[1:], p)})
		}
	}
	return quiet
}
