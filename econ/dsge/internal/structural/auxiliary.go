package structural

import (
	"fmt"

	"github.com/econb/econb/econ/dsge/internal/symbolic"
)

// auxiliaries adds the variables that leave only y(t-1), y(t), y(t+1) and u(t) in the equations.
type auxiliaries struct {
	*compiler
	rows    []*symbolic.Node                  // the equations, which grow with each variable
	steady  []*symbolic.Node                  // of each auxiliary variable, in terms of the declared ones
	created map[*symbolic.Node]*symbolic.Node // what stands for an expression
	copies  map[int]copyOf                    // the variables that hold the past of another
	reaches map[*symbolic.Node]reach
}

// copyOf says that a variable at t is the named one at t+lag.
type copyOf struct {
	name string
	lag  int
}

// reach holds the longest leads in an expression, by class.
type reach [shockClass + 1]int

func newAuxiliaries(c *compiler) *auxiliaries {
	return &auxiliaries{
		compiler: c,
		created:  map[*symbolic.Node]*symbolic.Node{},
		copies:   map[int]copyOf{},
		reaches:  map[*symbolic.Node]reach{},
	}
}

// transform returns the rows of the model: all equations, then the functions.
func (a *auxiliaries) transform(equations []equation, functions []*symbolic.Node) []*symbolic.Node {
	a.pos = a.File.ModelPos
	for _, e := range equations {
		a.rows = append(a.rows, e.residual)
	}
	for _, definition := range a.meanings {
		a.add("EXPECT", definition, definition)
	}
	a.rewriteRows(a.leadRemover(variableClass, 1))
	a.rewriteRows(a.leadRemover(shockClass, 0))
	removeLags := a.graph.Substitution(a.pastValue)
	a.rewriteRows(removeLags)
	shortened := make([]*symbolic.Node, len(functions))
	for i, function := range functions {
		shortened[i] = removeLags(function)
	}
	return append(a.rows, shortened...)
}

func (a *auxiliaries) rewriteRows(rewrite func(*symbolic.Node) *symbolic.Node) {
	for i := range len(a.rows) {
		row := rewrite(a.rows[i]) // which may add rows
		a.rows[i] = row
	}
}

// add declares a variable with the equation variable = definition, and returns
// its index. Its steady state is that of the expression level.
func (a *auxiliaries) add(purpose string, definition, level *symbolic.Node) int {
	index := len(a.Variables)
	if index >= MaxVariables {
		a.fail(a.pos, "with the auxiliary variables for its leads and lags, the model has more than the limit of %d variables", MaxVariables)
	}
	a.Variables = append(a.Variables, fmt.Sprintf("AUX_%s_%d", purpose, index+1))
	a.rows = append(a.rows, a.graph.Sub(a.leaf(variableClass, index, 0), definition))
	a.steady = append(a.steady, a.toStatic(level))
	if index-a.Declared == len(a.meanings) { // not an expectation, whose meaning is known
		a.meanings = append(a.meanings, level)
	}
	return index
}

func (a *auxiliaries) reach(n *symbolic.Node) reach {
	if n == nil {
		return reach{}
	}
	r, known := a.reaches[n]
	if known {
		return r
	}
	if n.Op == symbolic.Input && n.Leaf.Lag > 0 {
		r[n.Leaf.Class] = n.Leaf.Lag
	}
	first, second := a.reach(n.A), a.reach(n.B)
	for class := range r {
		r[class] = max(r[class], first[class], second[class])
	}
	a.reaches[n] = r
	return r
}

// leadRemover returns a rewriting that leaves no lead beyond allowed in a class.
//
// By the law of iterated expectations, a term may be replaced by its expectation
// at t+1 only where the equation is linear in it, with a coefficient known at t.
// So a whole nonlinear term is replaced: exp(x(+2)) becomes a(+1), a = exp(x(+1)).
func (a *auxiliaries) leadRemover(class, allowed int) (rewrite func(*symbolic.Node) *symbolic.Node) {
	done := map[*symbolic.Node]*symbolic.Node{}
	known := func(n *symbolic.Node) bool { return a.reach(n) == reach{} }
	return func(n *symbolic.Node) *symbolic.Node {
		if a.reach(n)[class] <= allowed {
			return n
		}
		if done[n] != nil {
			return done[n]
		}
		switch {
		case n.Op == symbolic.Add, n.Op == symbolic.Sub, n.Op == symbolic.Neg,
			n.Op == symbolic.Mul && (known(n.A) || known(n.B)), n.Op == symbolic.Div && known(n.B):
			done[n] = a.graph.Apply(n.Op, rewrite(n.A), rewrite(n.B))
		default:
			done[n] = a.expected(n, a.reach(n)[class]-allowed)
		}
		return done[n]
	}
}

// expected returns a(+1) for a chain of variables that brings a term back by some periods.
func (a *auxiliaries) expected(term *symbolic.Node, periods int) *symbolic.Node {
	current := a.shift(term, -periods)
	for back := periods - 1; back >= 0; back-- {
		stands := a.shift(term, -back)
		if a.created[stands] == nil {
			a.created[stands] = a.leaf(variableClass, a.add("LEAD", current, term), 1)
		}
		current = a.created[stands]
	}
	return current
}

// pastValue returns a leaf itself, or a(-1) for a chain of variables that remembers it.
func (a *auxiliaries) pastValue(leaf symbolic.Leaf) *symbolic.Node {
	oldest := -1 // the lag that needs no help
	if leaf.Class == shockClass {
		oldest = 0
	}
	if leaf.Lag >= oldest {
		return a.graph.Input(leaf)
	}
	names := a.Variables
	if leaf.Class == shockClass {
		names = a.Shocks
	}
	original := a.leaf(leaf.Class, leaf.Index, oldest)
	current := original
	for lag := oldest - 1; lag >= leaf.Lag; lag-- {
		stands := a.leaf(leaf.Class, leaf.Index, lag)
		if a.created[stands] == nil {
			index := a.add("LAG", current, original)
			a.copies[index] = copyOf{names[leaf.Index], lag + 1}
			a.created[stands] = a.leaf(variableClass, index, -1)
		}
		current = a.created[stands]
	}
	return current
}

// stateName names the value of a variable at t-1.
func (a *auxiliaries) stateName(variable int) string {
	original, ok := a.copies[variable]
	if !ok {
		original = copyOf{name: a.Variables[variable]}
	}
	return fmt.Sprintf("%s(%d)", original.name, original.lag-1)
}
