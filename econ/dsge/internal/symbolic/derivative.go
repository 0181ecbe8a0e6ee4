package symbolic

import "math"

// Partial is the derivative of an expression by one argument.
type Partial struct {
	Argument int
	Node     *Node
}

// Differentiator takes derivatives by a fixed set of arguments.
type Differentiator struct {
	graph      *Graph
	argument   func(Leaf) int
	gradients  map[*Node][]Partial
	magnitudes map[*Node]*Node
	budget     int
}

// NewDifferentiator returns a differentiator that builds in g. The function
// argument numbers the leaves, and is negative for those held constant. The
// budget bounds the number of partial derivatives of subexpressions.
func NewDifferentiator(g *Graph, budget int, argument func(Leaf) int) *Differentiator {
	return &Differentiator{graph: g, argument: argument, gradients: map[*Node][]Partial{}, magnitudes: map[*Node]*Node{}, budget: budget}
}

// Exhausted reports whether the budget ran out, which leaves gradients incomplete.
func (d *Differentiator) Exhausted() bool { return d.budget < 0 }

// Gradient returns the derivatives of n that are not identically zero, by
// ascending argument. The caller must not modify the result.
//
// At a kink, abs, sign and comparisons have derivative zero, and max and min
// follow their second argument, as in the code that Dynare generates.
func (d *Differentiator) Gradient(n *Node) []Partial {
	if n == nil || n.Op == Constant || d.Exhausted() {
		return nil
	}
	gradient, known := d.gradients[n]
	if known {
		return gradient
	}
	if n.Op != Input {
		gradient = d.chain(n, d.Gradient(n.A), d.Gradient(n.B))
	} else if argument := d.argument(n.Leaf); argument >= 0 {
		gradient = []Partial{{argument, d.graph.Constant(1)}}
	}
	d.gradients[n] = gradient
	d.budget -= len(gradient)
	return gradient
}

// chain merges the gradients of the two arguments of n by the chain rule.
func (d *Differentiator) chain(n *Node, ofA, ofB []Partial) []Partial {
	zero := d.graph.Constant(0)
	gradient := make([]Partial, 0, max(len(ofA), len(ofB)))
	for len(ofA) > 0 || len(ofB) > 0 {
		argument, da, db := min(firstArgument(ofA), firstArgument(ofB)), zero, zero
		if firstArgument(ofA) == argument {
			da, ofA = ofA[0].Node, ofA[1:]
		}
		if firstArgument(ofB) == argument {
			db, ofB = ofB[0].Node, ofB[1:]
		}
		if derivative := d.graph.differential(n, da, db); !derivative.Is(0) {
			gradient = append(gradient, Partial{argument, derivative})
		}
	}
	return gradient
}

func firstArgument(gradient []Partial) int {
	if len(gradient) == 0 {
		return math.MaxInt
	}
	return gradient[0].Argument
}

// Magnitude returns a node for the size of what goes into n, which sets its
// rounding error: the sum of its terms in absolute value, with the magnitude of
// each function's argument carried through its slope.
func (d *Differentiator) Magnitude(n *Node) *Node {
	if known := d.magnitudes[n]; known != nil {
		return known
	}
	g := d.graph
	size := g.Unary(Abs, n)
	switch n.Op {
	case Add, Sub:
		size = g.Add(d.Magnitude(n.A), d.Magnitude(n.B))
	case Neg:
		size = d.Magnitude(n.A)
	case Mul:
		size = g.Add(g.Mul(d.Magnitude(n.A), g.Unary(Abs, n.B)), g.Mul(g.Unary(Abs, n.A), d.Magnitude(n.B)))
	default:
		zero := g.Constant(0)
		if len(d.Gradient(n.A)) > 0 {
			size = g.Add(size, g.Unary(Abs, g.differential(n, d.Magnitude(n.A), zero)))
		}
		if len(d.Gradient(n.B)) > 0 {
			size = g.Add(size, g.Unary(Abs, g.differential(n, zero, d.Magnitude(n.B))))
		}
	}
	d.magnitudes[n] = size
	return size
}

// differential returns the change in n when its arguments change by da and db.
func (g *Graph) differential(n, da, db *Node) *Node {
	a, b := n.A, n.B
	switch n.Op {
	case Add, Sub:
		return g.Apply(n.Op, da, db)
	case Mul:
		return g.Add(g.Mul(da, b), g.Mul(a, db))
	case Div:
		return g.Div(g.Sub(da, g.Mul(n, db)), b)
	case Pow, scaledPow:
		return g.Add(g.Mul(g.powerDerivative(n, db), da), g.Mul(g.Mul(n, g.Unary(Log, a)), db))
	case Max:
		return g.choose(g.Apply(Greater, a, b), da, db)
	case Min:
		return g.choose(g.Apply(Less, a, b), da, db)
	case Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual:
		return g.Constant(0)
	}
	return g.Mul(g.slope(n), da)
}

// powerDerivative returns b a^(b-1) for n = a^b.
//
// If the parameter b is 2, the third derivative b (b-1) (b-2) a^(b-3) is 0·∞ at
// a = 0, yet should be 0. So a derivative's power is a scaledPow, which is zero
// at a = 0 for negative whole exponents: either its coefficient is zero there,
// or the original power is infinite already.
func (g *Graph) powerDerivative(n, db *Node) *Node {
	op := scaledPow
	if n.B.Op == Constant || !db.Is(0) {
		op = Pow
	}
	return g.Mul(n.B, g.Apply(op, n.A, g.Sub(n.B, g.Constant(1))))
}

func (g *Graph) choose(condition, ifTrue, ifFalse *Node) *Node {
	return g.Add(g.Mul(condition, ifTrue), g.Mul(g.Sub(g.Constant(1), condition), ifFalse))
}

// slope returns f'(x) for n = f(x).
func (g *Graph) slope(n *Node) *Node {
	x, one := n.A, g.Constant(1)
	square := func(a *Node) *Node { return g.Mul(a, a) }
	inverseRoot := func(a *Node) *Node { return g.Div(one, g.Unary(Sqrt, a)) }
	bell := func(height float64) *Node {
		return g.Mul(g.Constant(height), g.Unary(Exp, g.Unary(Neg, square(x))))
	}
	switch n.Op {
	case Neg:
		return g.Constant(-1)
	case Exp:
		return n
	case Log:
		return g.Div(one, x)
	case Log10:
		return g.Div(g.Constant(math.Log10E), x)
	case Sqrt:
		return g.Div(g.Constant(0.5), n)
	case Cbrt:
		return g.Div(g.Constant(1.0/3), square(n))
	case Abs:
		return g.Unary(Sign, x)
	case Sin:
		return g.Unary(Cos, x)
	case Cos:
		return g.Unary(Neg, g.Unary(Sin, x))
	case Tan:
		return g.Add(one, square(n))
	case Asin:
		return inverseRoot(g.Sub(one, square(x)))
	case Acos:
		return g.Unary(Neg, inverseRoot(g.Sub(one, square(x))))
	case Atan:
		return g.Div(one, g.Add(one, square(x)))
	case Sinh:
		return g.Unary(Cosh, x)
	case Cosh:
		return g.Unary(Sinh, x)
	case Tanh:
		return g.Sub(one, square(n))
	case Asinh:
		return inverseRoot(g.Add(square(x), one))
	case Acosh:
		return inverseRoot(g.Sub(square(x), one))
	case Atanh:
		return g.Div(one, g.Sub(one, square(x)))
	case Erf:
		return bell(2 / math.SqrtPi)
	case Erfc:
		return bell(-2 / math.SqrtPi)
	case NormCDF:
		return g.Unary(NormPDF, x)
	case NormPDF:
		return g.Unary(Neg, g.Mul(x, n))
	case NormInv:
		return g.Div(one, g.Unary(NormPDF, n))
	}
	return g.Constant(0) // Sign
}
