package dsge

import (
	"fmt"
	"math"
	"slices"
)

// A jump that multiplies a variable, as in i = (phi + jump)*pi, changes a slope. That is a
// second-order term, so at order 1 the slope is the same in both regimes.

// jumpEffect says where a jump enters the equations, directly or through variables that only carry it.
type jumpEffect struct {
	name     string
	slopes   []int // places among the first derivatives
	products []int // places among the second derivatives, of those by the jump and by something else
	equation int   // that of the first product
}

// multiplyingJumps returns the jumps of a first-order model that multiply something.
func (m *Model) multiplyingJumps() (effects []jumpEffect) {
	for _, c := range m.chains {
		for _, jump := range c.jumps {
			if m.Order() > 1 {
				return nil
			}
			if effect := m.effectOf(jump); len(effect.products) > 0 {
				effects = append(effects, effect)
			}
		}
	}
	return effects
}

func (m *Model) effectOf(jump chainShock) jumpEffect {
	carries, defining := m.carriers(jump.shock)
	effect, outside := jumpEffect{name: jump.name}, func(row int) bool { return row < len(defining) && !defining[row] }
	for k, entry := range m.equations.Pattern(1) {
		if outside(entry.Row) && carries[entry.Args[0]] {
			effect.slopes = append(effect.slopes, k)
		}
	}
	for k, entry := range slices.Backward(m.equations.Pattern(2)) {
		if outside(entry.Row) && carries[entry.Args[0]] != carries[entry.Args[1]] {
			effect.products, effect.equation = append(effect.products, k), entry.Row
		}
	}
	return effect
}

// carriers marks the dynamic arguments that a shock alone moves, and the equations that define them:
// those with one variable besides other carriers.
func (m *Model) carriers(shock int) (carries, defining []bool) {
	e := m.equations
	owners := slices.Clone(e.Lagged) // the variable or shock behind each argument
	for variable := range e.Variables {
		owners = append(owners, variable)
	}
	owners = append(owners, e.Led...)
	for k := range e.Shocks {
		owners = append(owners, len(e.Variables)+k)
	}
	members := make([][]int, len(e.Variables)+m.functions)
	for _, entry := range e.Pattern(1) {
		if owner := owners[entry.Args[0]]; !slices.Contains(members[entry.Row], owner) {
			members[entry.Row] = append(members[entry.Row], owner)
		}
	}
	found, defining := map[int]bool{len(e.Variables) + shock: true}, make([]bool, len(e.Variables))
	for again := true; again; {
		again = false
		for row := range defining {
			others := slices.DeleteFunc(slices.Clone(members[row]), func(owner int) bool { return found[owner] })
			if len(others) == 1 && len(members[row]) > 1 {
				found[others[0]], defining[row], again = true, true, true
			}
		}
	}
	for _, owner := range owners {
		carries = append(carries, found[owner])
	}
	return carries, defining
}

// jumpNotes says which slopes do not switch.
func (m *Model) jumpNotes() (notes []string) {
	for _, effect := range m.jumps {
		notes = append(notes, fmt.Sprintf("At order 1 the jump of %s moves levels only. It changes a slope in %s, which needs order 2.",
			effect.name, m.equations.Describe(effect.equation)))
	}
	return notes
}

// checkJumps refuses a first-order solution in which a jump would change slopes and nothing else, and so does nothing.
func (e *economy) checkJumps(values []float64) error {
	m := e.model
	for _, effect := range m.jumps {
		if anyOf(e.point.Derivatives[0], effect.slopes) {
			continue
		}
		if second, err := m.equations.NewEvaluator(2).Evaluate(values); err == nil && anyOf(second.Derivatives[1], effect.products) {
			return m.failed("jump without a first-order effect", "the jump of %s only multiplies a variable whose steady state is zero, in %s. "+
				"At order 1 both regimes would have the same rule; use order 2", effect.name, m.equations.Describe(effect.equation))
		}
	}
	return nil
}

// anyOf reports whether a derivative at one of the places is more than a rounded zero.
func anyOf(derivatives []float64, places []int) bool {
	return slices.ContainsFunc(places, func(k int) bool { return math.Abs(derivatives[k]) > 1e-14 })
}
