package structural

import (
	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/econ/dsge/internal/symbolic"
)

// withTrend writes a variable that has a deflator as its stationary part times
// that deflator, or plus it for a log_deflator.
func (c *compiler) withTrend(s *modfile.Symbol, stationary *symbolic.Node, lag int) *symbolic.Node {
	if s.Definition == nil {
		return stationary
	}
	deflator := c.shift(c.factor(s), lag)
	if s.LogDeflator {
		return c.graph.Add(stationary, deflator)
	}
	return c.graph.Mul(stationary, deflator)
}

// factor compiles the deflator of a variable or the growth factor of a trend.
func (c *compiler) factor(s *modfile.Symbol) *symbolic.Node {
	node, started := c.factors[s]
	if started && node == nil {
		c.fail(s.Pos, "the trend of %s is defined in terms of itself", s.Name)
	}
	if !started {
		c.factors[s] = nil
		node = c.lower(s.Definition, c.dated)
		if s.Kind != modfile.Variable {
			node = c.detrend(node)
		}
		c.factors[s] = node
	}
	return node
}

// neutral is the value that a trend has at date t: one, or zero if it is a logarithm.
func (c *compiler) neutral(trend symbolic.Leaf) *symbolic.Node {
	if c.File.Symbols[trend.Index].Kind == modfile.LogTrend {
		return c.graph.Constant(0)
	}
	return c.graph.Constant(1)
}

// detrend writes each trend relative to its value at date t. With growth factor g,
//
//	A(t+k) = g(t+1) ... g(t+k)   and   A(t-k) = 1 / (g(t) ... g(t-k+1)).
func (c *compiler) detrend(n *symbolic.Node) *symbolic.Node {
	if !c.trending {
		return n
	}
	return c.graph.Substitution(func(leaf symbolic.Leaf) *symbolic.Node {
		if leaf.Class != trendClass {
			return c.graph.Input(leaf)
		}
		s, level := c.File.Symbols[leaf.Index], c.neutral(leaf)
		grow, shrink := symbolic.Mul, symbolic.Div
		if s.Kind == modfile.LogTrend {
			grow, shrink = symbolic.Add, symbolic.Sub
		}
		for k := 1; k <= leaf.Lag; k++ {
			level = c.graph.Apply(grow, level, c.shift(c.factor(s), k))
		}
		for k := 0; k > leaf.Lag; k-- {
			level = c.graph.Apply(shrink, level, c.shift(c.factor(s), k))
		}
		return level
	})(n)
}
