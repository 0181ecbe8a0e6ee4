package newton

import "slices"

// Block is a set of equations with as many variables, both ascending.
type Block struct {
	Equations, Variables []int
}

// Decompose splits a square system into the smallest blocks that can be solved
// one after another. For each equation, incidence lists its variables. The result
// is nil if the equations cannot each be given a variable of their own.
func Decompose(incidence [][]int) []Block {
	owner := match(incidence)
	if owner == nil {
		return nil
	}
	t := tarjan{incidence: incidence, owner: owner, number: make([]int, len(owner)), placed: make([]bool, len(owner))}
	for variable := range owner {
		if t.number[variable] == 0 {
			t.visit(variable)
		}
	}
	return t.blocks
}

// match finds for each variable an equation of its own, by augmenting paths.
func match(incidence [][]int) (owner []int) {
	owner = slices.Repeat([]int{-1}, len(incidence))
	triedBy := slices.Clone(owner)
	var claim func(equation, round int) bool
	claim = func(equation, round int) bool {
		for _, variable := range incidence[equation] {
			if triedBy[variable] == round {
				continue
			}
			triedBy[variable] = round
			if owner[variable] < 0 || claim(owner[variable], round) {
				owner[variable] = equation
				return true
			}
		}
		return false
	}
	for equation := range incidence {
		if !claim(equation, equation) {
			return nil
		}
	}
	return owner
}

// tarjan finds the strongly connected sets of variables, each after those it depends on.
type tarjan struct {
	incidence     [][]int
	owner, number []int
	placed        []bool
	stack         []int
	visited       int
	blocks        []Block
}

// visit returns the lowest number that a variable reaches among those not yet in a block.
func (t *tarjan) visit(variable int) int {
	t.visited++
	t.number[variable] = t.visited
	lowest, base := t.visited, len(t.stack)
	t.stack = append(t.stack, variable)
	for _, other := range t.incidence[t.owner[variable]] {
		if t.number[other] == 0 {
			lowest = min(lowest, t.visit(other))
		} else if !t.placed[other] {
			lowest = min(lowest, t.number[other])
		}
	}
	if lowest == t.number[variable] {
		block := Block{Variables: slices.Sorted(slices.Values(t.stack[base:]))}
		for _, member := range block.Variables {
			t.placed[member] = true
			block.Equations = append(block.Equations, t.owner[member])
		}
		slices.Sort(block.Equations)
		t.blocks, t.stack = append(t.blocks, block), t.stack[:base]
	}
	return lowest
}
