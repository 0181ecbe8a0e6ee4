package dsge

import (
	"cmp"
	"fmt"

	"github.com/econb/econb/internal/limit"
)

const (
	// maxCubicTerms limits the coefficients of a third-order solution, and so its memory.
	maxCubicTerms = 50_000_000
	// workingCopies is the number of arrays as large as its curvature that a second-order solution needs at once.
	workingCopies = 4
	// maxFilterRegimes limits the regimes of a filter, which works on every pair of them.
	maxFilterRegimes = 1024
)

// checkOrder refuses an order that the model cannot be solved to.
func (m *Model) checkOrder() error {
	variables, states, shocks := len(m.equations.Variables), len(m.layout.States), len(m.equations.Shocks)
	switch {
	case m.Order() > maxOrder:
		return m.orderError(m.Order())
	case m.Order() == 3 && len(m.chains) > 0:
		return fmt.Errorf("%s: regimes need order 1 or 2, not 3; at order 3, let a variance follow an autoregression in the model", m.Name())
	case m.Order() == 3 && variables*states*states*states > maxCubicTerms:
		return fmt.Errorf("%s: with %d variables and %d states, order 3 has more than the limit of %d cubic terms; use order 2",
			m.Name(), variables, states, maxCubicTerms)
	case m.Order() == 2 && limit.Numbers("", workingCopies, variables, states, states) != nil:
		return m.checkSize(fmt.Sprintf("order 2 with %d variables and %d states, one for each period of a lag,", variables, states),
			workingCopies, variables, states, states)
	}
	return m.checkSize(fmt.Sprintf("the covariances of %d shocks in %d regimes", shocks, m.regimeCount()), 2, m.regimeCount(), shocks, shocks)
}

// checkSize refuses an array of these dimensions if it would take too much memory.
func (m *Model) checkSize(what string, dimensions ...int) error {
	if err := limit.Numbers(what, dimensions...); err != nil {
		return fmt.Errorf("%s: %w", m.Name(), err)
	}
	return nil
}

func (m *Model) regimeCount() int {
	count := 1
	for _, c := range m.chains {
		count *= c.size
	}
	return count
}

// filterRegimes returns the number of a filter's regimes, which each jump doubles.
func (m *Model) filterRegimes() int {
	count := m.regimeCount()
	for _, c := range m.chains {
		for range c.jumps {
			count = min(2*count, 1<<30)
		}
	}
	return count
}

// checkFilter refuses a model that cannot be filtered, for its order or its size.
func (m *Model) checkFilter() error {
	if m.Order() > maxFilterOrder {
		return fmt.Errorf("%s: filters need a solution of order 1 or 2, not %d; choose one with order= in estimation, or WithOrder", m.Name(), m.Order())
	}
	regimes, states := m.filterRegimes(), len(m.layout.States)
	return cmp.Or(m.checkOrder(),
		limit.AtMost(m.Name()+": the number of a filter's regimes, which each jump doubles,", regimes, maxFilterRegimes),
		m.checkSize(fmt.Sprintf("a filter of %d states in %d regimes", states, regimes), workingCopies, regimes, states, states))
}

// ruleSize returns the number of coefficients in a rule with so many arguments.
func (m *Model) ruleSize(arguments int) int {
	size, term := m.regimeCount(), 1
	for range m.Order() {
		term *= arguments
		size += term
	}
	return size
}

// checkPeriods refuses a horizon or a length that is not between 1 and most.
func checkPeriods(what string, periods, most int) error {
	if periods < 1 || periods > most {
		return fmt.Errorf("%s must be from 1 to %d, not %d", what, most, periods)
	}
	return nil
}
