package modfile

import (
	"math"

	"github.com/econb/econb/econ/dsge/internal/symbolic"
)

// Form is the shape of an expression.
type Form int

// The forms of expressions.
const (
	Number      Form = iota // Value
	Reference               // Symbol at Lag
	Operation               // Op of one or two Args
	SteadyState             // steady_state(Args[0])
	Expectation             // expectation(Lag)(Args[0])
	Difference              // diff(Args[0])
	Unknown                 // what only MATLAB could compute; Reason says what
)

// Expr is an expression as it was written, without simplification.
type Expr = *Node

// Node is the root of an expression.
type Node struct {
	Form   Form
	Value  float64
	Symbol *Symbol
	Lag    int // negative for the past
	Op     symbolic.Op
	Args   []Expr
	Reason string
	Pos    Pos

	depth int
}

func number(value float64, pos Pos) Expr { return &Node{Form: Number, Value: value, Pos: pos} }

func reference(s *Symbol, pos Pos) Expr {
	n := &Node{Form: Reference, Symbol: s, Pos: pos}
	if s.Kind == Local && s.Definition != nil {
		n.depth = s.Definition.depth + 1
	}
	return n
}

func compound(form Form, pos Pos, args ...Expr) Expr {
	n := &Node{Form: form, Args: args, Pos: pos}
	for _, arg := range args {
		n.depth = max(n.depth, arg.depth+1)
	}
	return n
}

func operation(op symbolic.Op, pos Pos, args ...Expr) Expr {
	n := compound(Operation, pos, args...)
	n.Op = op
	return n
}

// Walk visits each distinct node of the expression once, with the definitions of its locals.
func (n *Node) Walk(visit func(Expr)) {
	seen := map[Expr]bool{}
	var walk func(Expr)
	walk = func(n Expr) {
		if n == nil || seen[n] {
			return
		}
		seen[n] = true
		visit(n)
		if n.Form == Reference && n.Symbol.Kind == Local {
			walk(n.Symbol.Definition)
		}
		for _, arg := range n.Args {
			walk(arg)
		}
	}
	walk(n)
}

// substitute returns a copy of the expression with each reference replaced.
func substitute(n Expr, replace func(Expr) Expr) Expr {
	if n.Form == Reference {
		return replace(n)
	}
	if len(n.Args) == 0 {
		return n
	}
	changed := *n
	changed.Args = make([]Expr, len(n.Args))
	for i, arg := range n.Args {
		changed.Args[i] = substitute(arg, replace)
	}
	return &changed
}

// gap is the reason that a value is not known.
type gap struct {
	pos    Pos
	reason string
}

// scalar is a number, or NaN with the gap that it comes from.
type scalar struct {
	value   float64
	missing *gap
}

func unknown(pos Pos, reason string) scalar { return scalar{math.NaN(), &gap{pos, reason}} }

// expr returns the expression that always has this value.
func (s scalar) expr(pos Pos) Expr {
	if s.missing != nil {
		return &Node{Form: Unknown, Reason: s.missing.reason, Pos: s.missing.pos}
	}
	return number(s.value, pos)
}

// evaluate computes an expression from outside the model block.
func evaluate(n Expr, valueOf func(Expr) scalar) scalar {
	switch n.Form {
	case Number:
		return scalar{value: n.Value}
	case Reference:
		return valueOf(n)
	case Operation:
		var args [2]float64
		for i, arg := range n.Args {
			known := evaluate(arg, valueOf)
			if known.missing != nil {
				return known
			}
			args[i] = known.value
		}
		result := n.Op.Apply(args[0], args[1])
		if math.IsNaN(result) {
			return unknown(n.Pos, "the operation here gives no real number")
		}
		return scalar{value: result}
	}
	return unknown(n.Pos, n.Reason)
}
