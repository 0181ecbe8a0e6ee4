package symbolic

import (
	"flag"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
	_ = flag.Set("rapid.checks", "1000")
	os.Exit(m.Run())
}

const variables = 3

func valueAt(n *Node, x []float64) float64 {
	return NewTape([]*Node{n}).NewRunner().Run([][]float64{x})[0]
}

func byIndex(g *Graph) *Differentiator {
	return NewDifferentiator(g, math.MaxInt, func(leaf Leaf) int { return leaf.Index })
}

func partial(d *Differentiator, n *Node, argument int) *Node {
	for _, p := range d.Gradient(n) {
		if p.Argument == argument {
			return p.Node
		}
	}
	return d.graph.Constant(0)
}

// randomExpression keeps each operation well inside its domain and away from its kinks.
func randomExpression(t *rapid.T, g *Graph, depth int) *Node {
	if depth == 0 {
		if rapid.IntRange(0, 4).Draw(t, "leaf") == 4 {
			return g.Constant(float64(rapid.IntRange(-2, 2).Draw(t, "constant")))
		}
		return g.Input(Leaf{Index: rapid.IntRange(0, variables-1).Draw(t, "variable")})
	}
	inside := func(n *Node) *Node { return g.Add(g.Constant(0.5), g.Mul(g.Constant(0.25), g.Unary(Tanh, n))) }
	op := Neg + Op(rapid.Uint64().Draw(t, "op")*0x9e3779b97f4a7c15>>40%uint64(NotEqual-Neg+1))
	a := randomExpression(t, g, depth-1)
	switch {
	case op == Acosh:
		return g.Unary(op, g.Add(g.Constant(1), inside(a)))
	case op == Abs || op == Sign:
		return g.Unary(op, g.Unary(Neg, inside(a)))
	case !op.Binary():
		return g.Unary(op, inside(a))
	}
	b := randomExpression(t, g, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	switch op {
	case Add, Sub, Mul:
		return g.Apply(op, a, b)
	case Div, Pow:
		return g.Apply(op, inside(a), inside(b))
	}
	return g.Apply(op, inside(a), g.Add(inside(b), g.Constant(float64(2*rapid.IntRange(0, 1).Draw(t, "side")-1))))
}

func TestDerivativesAgreeWithFiniteDifferences(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := NewGraph()
		d, n := byIndex(g), g.Constant(0)
		for range 4 {
			n = g.Add(n, randomExpression(t, g, rapid.IntRange(1, 3).Draw(t, "depth")))
		}
		x := rapid.SliceOfN(rapid.Float64Range(-1, 1), variables, variables).Draw(t, "x")
		for order := 1; order <= 3; order++ {
			argument := rapid.IntRange(0, variables-1).Draw(t, "argument")
			next := partial(d, n, argument)
			if got, want := valueAt(next, x), difference(n, x, argument); !(math.Abs(got-want) <= 1e-7*(1+math.Abs(want))) {
				t.Fatalf("order %d: got %g, want %g", order, got, want)
			}
			n = next
		}
	})
}

// difference is the five-point estimate of a derivative.
func difference(n *Node, x []float64, argument int) float64 {
	const h = 1e-3
	at := func(steps float64) float64 {
		moved := append([]float64(nil), x...)
		moved[argument] += steps * h
		return valueAt(n, moved)
	}
	return (at(-2) - 8*at(-1) + 8*at(1) - at(2)) / (12 * h)
}

func TestWholePowerOfZeroHasFiniteDerivatives(t *testing.T) {
	g := NewGraph()
	d := NewDifferentiator(g, math.MaxInt, func(leaf Leaf) int { return -leaf.Index })
	n := g.Apply(Pow, g.Input(Leaf{Index: 0}), g.Input(Leaf{Index: 1}))
	for order, want := range []float64{0, 2, 0} {
		if n = partial(d, n, 0); valueAt(n, []float64{0, 2}) != want {
			t.Errorf("derivative %d of x^2 at 0 is %g, want %g", order+1, valueAt(n, []float64{0, 2}), want)
		}
	}
}

func TestTapeSharesWorkAndDoesNotAllocate(t *testing.T) {
	g := NewGraph()
	x, y := g.Input(Leaf{Index: 0}), g.Input(Leaf{Index: 1})
	tape := NewTape([]*Node{g.Unary(Exp, g.Mul(x, y)), partial(byIndex(g), g.Unary(Exp, g.Mul(y, x)), 0)})
	if len(tape.instructions) != 3 {
		t.Errorf("exp(xy) and its derivative take %d instructions, want 3", len(tape.instructions))
	}
	runner, inputs := tape.NewRunner(), [][]float64{{1, 2}}
	if allocations := testing.AllocsPerRun(10, func() { runner.Run(inputs) }); allocations != 0 {
		t.Errorf("a run allocates %g times", allocations)
	}
}
