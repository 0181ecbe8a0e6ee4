package structural

import (
	"slices"

	"github.com/econb/econb/econ/dsge/internal/symbolic"
)

// Entry is a derivative that is not identically zero: that of a row by the first
// one, two or three of Args, which ascend. Unused Args are zero.
type Entry struct {
	Row  int
	Args [3]int
}

// derivatives are those of one order.
type derivatives struct {
	pattern    []Entry
	nodes      []*symbolic.Node
	tape       *symbolic.Tape // of this order and all lower ones; built on demand
	incomplete bool           // MaxDerivatives was reached
}

// Pattern returns the derivatives of an order from 1 to 3, sorted by row and then
// by arguments. The caller must not modify it.
func (m *Model) Pattern(order int) []Entry {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.differentiate(order)
	return m.orders[order-1].pattern
}

// argument numbers the dynamic arguments. It is negative for other leaves.
func (m *Model) argument(leaf symbolic.Leaf) int {
	switch {
	case leaf.Class == shockClass:
		return m.Arguments() - len(m.Shocks) + leaf.Index
	case leaf.Class != variableClass:
		return -1
	case leaf.Lag < 0:
		position, _ := slices.BinarySearch(m.Lagged, leaf.Index)
		return position
	case leaf.Lag > 0:
		position, _ := slices.BinarySearch(m.Led, leaf.Index)
		return len(m.Lagged) + len(m.Variables) + position
	}
	return len(m.Lagged) + leaf.Index
}

// differentiate extends m.orders to the given order. The caller holds the mutex.
func (m *Model) differentiate(order int) {
	if m.differentiator == nil {
		m.differentiator = symbolic.NewDifferentiator(m.graph, MaxDerivatives, m.argument)
	}
	for k := len(m.orders); k < order; k++ {
		lower := derivatives{nodes: m.rows}
		if k > 0 {
			lower = m.orders[k-1]
		}
		var next derivatives
		for i, node := range lower.nodes {
			entry := Entry{Row: i}
			if k > 0 {
				entry = lower.pattern[i]
			}
			for _, partial := range m.differentiator.Gradient(node) {
				if entry.Args[k] = partial.Argument; k == 0 || entry.Args[k] >= entry.Args[k-1] {
					next.pattern = append(next.pattern, entry)
					next.nodes = append(next.nodes, partial.Node)
				}
			}
		}
		next.incomplete = lower.incomplete || m.differentiator.Exhausted()
		m.orders = append(m.orders, next)
	}
}

// derivativeTape returns the tape of all derivatives up to an order, or nil if they are too many.
func (m *Model) derivativeTape(order int) *symbolic.Tape {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.differentiate(order)
	highest := &m.orders[order-1]
	if highest.tape == nil && !highest.incomplete {
		// At the steady state all dates agree, which lets many more terms be shared.
		undate := m.graph.Substitution(func(leaf symbolic.Leaf) *symbolic.Node {
			if leaf.Lag = 0; leaf.Class == steadyClass {
				leaf.Class = variableClass
			}
			return m.graph.Input(leaf)
		})
		var outputs []*symbolic.Node
		for _, d := range m.orders[:order] {
			for _, node := range d.nodes {
				outputs = append(outputs, undate(node))
			}
		}
		highest.tape = symbolic.NewTape(outputs)
	}
	return highest.tape
}
