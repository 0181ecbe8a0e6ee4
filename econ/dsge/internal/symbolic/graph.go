package symbolic

import "math"

// Leaf names an input. Class and Index say where a tape reads it; Lag lets
// callers keep dated copies of an input apart.
type Leaf struct {
	Class, Index, Lag int
}

// Node is an expression.
type Node struct {
	Op    Op
	A, B  *Node   // the arguments; nil where Op takes fewer
	Value float64 // of a Constant
	Leaf  Leaf    // of an Input
}

// Is reports whether n is the constant value.
func (n *Node) Is(value float64) bool { return n.Op == Constant && n.Value == value }

type operation struct {
	op   Op
	a, b *Node
}

// Graph builds nodes. It folds constants, drops neutral terms and returns the
// same node for the same expression.
type Graph struct {
	constants  map[uint64]*Node
	inputs     map[Leaf]*Node
	operations map[operation]*Node
}

// NewGraph returns an empty graph.
func NewGraph() *Graph {
	return &Graph{constants: map[uint64]*Node{}, inputs: map[Leaf]*Node{}, operations: map[operation]*Node{}}
}

// Size returns the number of operations built so far.
func (g *Graph) Size() int { return len(g.operations) }

// Constant returns the node for a number.
func (g *Graph) Constant(value float64) *Node {
	if value == 0 {
		value = 0 // not -0
	}
	bits := math.Float64bits(value)
	if g.constants[bits] == nil {
		g.constants[bits] = &Node{Op: Constant, Value: value}
	}
	return g.constants[bits]
}

// Input returns the node for a leaf.
func (g *Graph) Input(leaf Leaf) *Node {
	if g.inputs[leaf] == nil {
		g.inputs[leaf] = &Node{Op: Input, Leaf: leaf}
	}
	return g.inputs[leaf]
}

// Unary returns op(a).
func (g *Graph) Unary(op Op, a *Node) *Node { return g.Apply(op, a, nil) }

// Add returns a+b.
func (g *Graph) Add(a, b *Node) *Node { return g.Apply(Add, a, b) }

// Sub returns a-b.
func (g *Graph) Sub(a, b *Node) *Node { return g.Apply(Sub, a, b) }

// Mul returns a*b.
func (g *Graph) Mul(a, b *Node) *Node { return g.Apply(Mul, a, b) }

// Div returns a/b.
func (g *Graph) Div(a, b *Node) *Node { return g.Apply(Div, a, b) }

// Apply returns op(a, b), with b nil for a function of one argument.
func (g *Graph) Apply(op Op, a, b *Node) *Node {
	if simpler := g.simplify(op, a, b); simpler != nil {
		return simpler
	}
	if op == Add || op == Mul {
		if swapped := g.operations[operation{op, b, a}]; swapped != nil {
			return swapped
		}
	}
	key := operation{op, a, b}
	node := g.operations[key]
	if node == nil {
		node = &Node{Op: op, A: a, B: b}
		g.operations[key] = node
	}
	return node
}

// simplify returns a simpler form of op(a, b), or nil if it knows none.
func (g *Graph) simplify(op Op, a, b *Node) *Node {
	switch {
	case a.Op == Constant && b == nil:
		return g.Constant(op.Apply(a.Value, 0))
	case a.Op == Constant && b.Op == Constant:
		return g.Constant(op.Apply(a.Value, b.Value))
	case op == Neg && a.Op == Neg:
		return a.A
	}
	switch op {
	case Add, Sub:
		return g.simplifySum(op, a, b)
	case Mul, Div:
		return g.simplifyProduct(op, a, b)
	case Pow, scaledPow:
		return g.simplifyPower(a, b)
	}
	return nil
}

func (g *Graph) simplifySum(op Op, a, b *Node) *Node {
	switch {
	case b.Is(0):
		return a
	case a.Is(0) && op == Add:
		return b
	case a.Is(0):
		return g.Unary(Neg, b)
	case a == b && op == Sub:
		return g.Constant(0)
	case b.Op == Neg && op == Add:
		return g.Sub(a, b.A)
	case b.Op == Neg:
		return g.Add(a, b.A)
	}
	return nil
}

func (g *Graph) simplifyProduct(op Op, a, b *Node) *Node {
	switch {
	case a.Is(0), b.Is(1):
		return a
	case b.Is(-1):
		return g.Unary(Neg, a)
	case op == Mul && (b.Is(0) || a.Is(1)):
		return b
	case op == Mul && a.Is(-1):
		return g.Unary(Neg, b)
	case op == Div && a == b:
		return g.Constant(1)
	case a.Op == Neg: // signs move outwards, so that products of either sign share a node
		return g.Unary(Neg, g.Apply(op, a.A, b))
	case b.Op == Neg:
		return g.Unary(Neg, g.Apply(op, a, b.A))
	}
	return nil
}

func (g *Graph) simplifyPower(base, exponent *Node) *Node {
	switch {
	case exponent.Is(0), base.Is(1):
		return g.Constant(1)
	case exponent.Is(1):
		return base
	}
	return nil
}

// Substitution returns a function that rebuilds a node with each input replaced.
// The function remembers its results, so shared subexpressions are rebuilt once.
func (g *Graph) Substitution(replace func(Leaf) *Node) func(*Node) *Node {
	done := map[*Node]*Node{}
	var rebuild func(*Node) *Node
	rebuild = func(n *Node) *Node {
		if n == nil || n.Op == Constant {
			return n
		}
		if done[n] == nil {
			if n.Op == Input {
				done[n] = replace(n.Leaf)
			} else {
				done[n] = g.Apply(n.Op, rebuild(n.A), rebuild(n.B))
			}
		}
		return done[n]
	}
	return rebuild
}

// Walk visits each distinct node below the roots once, arguments first.
func Walk(roots []*Node, visit func(*Node)) {
	seen := map[*Node]bool{}
	var walk func(*Node)
	walk = func(n *Node) {
		if n == nil || seen[n] {
			return
		}
		seen[n] = true
		walk(n.A)
		walk(n.B)
		visit(n)
	}
	for _, root := range roots {
		walk(root)
	}
}

// Leaves returns the inputs on which the roots depend, in order of appearance.
func Leaves(roots ...*Node) []Leaf {
	var leaves []Leaf
	Walk(roots, func(n *Node) {
		if n.Op == Input {
			leaves = append(leaves, n.Leaf)
		}
	})
	return leaves
}
