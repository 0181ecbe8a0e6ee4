package dsge

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/econb/econb/econ"
)

// A Chain is a Markov chain of regimes, independent of the others, that drives some shocks.
// Its strings are expressions of parameters, such as "0.95", "sig_hi" or "3*sig".
type Chain struct {
	Name string
	// Stay gives the probabilities of staying in the low and in the high regime.
	// For more than two regimes give Transition, as [from][to], instead.
	Stay       []string
	Transition [][]string
	// Stderr gives shocks a standard deviation in each regime. Their correlations
	// remain those of the shocks block. With two regimes, the shock that comes first in
	// alphabetical order has its smaller standard deviation in the low one.
	Stderr map[string][]string
	// Jump turns shocks into regime levels. Such a shock is no longer drawn: it takes one
	// value in each of two regimes, higher by the given amount in the second, with an
	// ergodic mean of zero.
	Jump map[string]string
}

// A YieldCurve prices bonds, and optionally a share. Its strings are expressions of the model's
// variables, parameters and # locals.
type YieldCurve struct {
	// LogDiscountFactor is the log of the nominal discount factor from t to t+1, such as
	// "log(beta) + c - c(+1) - pie(+1)".
	LogDiscountFactor string
	// Inflation is log inflation from t-1 to t. Real yields need it.
	Inflation string
	// LogDividend is the log of a share's dividend in period t, real if Inflation is given. If it is
	// measured against a trend, TrendGrowth is the log growth of that trend from t-1 to t.
	LogDividend, TrendGrowth string
	// Yields names maturities, so that they can be observables: {"y40": 40}.
	Yields map[string]int
}

// WithNewParameters returns the model with more parameters.
func (m *Model) WithNewParameters(params econ.Params) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(params)) {
		if m.file.Lookup(name) != nil {
			return nil, fmt.Errorf("%s declares %s already; With changes the value of a parameter", m.Name(), name)
		}
		if value := params[name]; math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, fmt.Errorf("the parameter %s needs a finite value, not %v", name, value)
		}
		fmt.Fprintf(&text, "parameters %s;\n%s = %v;\n", name, name, params[name])
	}
	return m.extended("WithNewParameters", text.String())
}

// WithChain returns the model with one more chain of regimes.
func (m *Model) WithChain(c Chain) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	for i, row := range c.Transition {
		if len(row) != len(c.Transition) {
			return nil, fmt.Errorf("the transition matrix of the chain %s must be square, but row %d of %d has length %d", c.Name, i+1, len(c.Transition), len(row))
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, "regime_chain %s;\n", c.Name)
	writeStatement(&text, "stay", c.Stay...)
	writeStatement(&text, "transition", slices.Concat(c.Transition...)...)
	for _, shock := range slices.Sorted(maps.Keys(c.Stderr)) {
		writeStatement(&text, "stderr "+shock, c.Stderr[shock]...)
	}
	for _, shock := range slices.Sorted(maps.Keys(c.Jump)) {
		writeStatement(&text, "jump "+shock, c.Jump[shock])
	}
	return m.extended("WithChain", text.String()+"end;\n")
}

// WithYieldCurve returns the model with a yield curve. Risk premia need order 2 or more.
func (m *Model) WithYieldCurve(c YieldCurve) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	var text strings.Builder
	text.WriteString("yield_curve;\n")
	writeStatement(&text, "log_discount_factor", c.LogDiscountFactor)
	writeStatement(&text, "inflation", c.Inflation)
	writeStatement(&text, "log_dividend", c.LogDividend)
	writeStatement(&text, "trend_growth", c.TrendGrowth)
	for _, name := range slices.Sorted(maps.Keys(c.Yields)) {
		writeStatement(&text, "yield "+name, fmt.Sprint(c.Yields[name]))
	}
	return m.extended("WithYieldCurve", text.String()+"end;\n")
}

// WithObservables returns the model with more observables, as varobs lists them. The data's
// columns must have these names.
func (m *Model) WithObservables(names ...string) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	return m.extended("WithObservables", "varobs "+strings.Join(names, " ")+";\n")
}

// WithMeasurementErrors returns the model with independent normal errors on some observables.
// Each standard deviation is an expression of parameters.
func (m *Model) WithMeasurementErrors(stderr map[string]string) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(stderr)) {
		if _, err := m.find("observable", name, m.Observables()); err != nil {
			return nil, err
		}
		fmt.Fprintf(&text, "var %s; stderr %s;\n", name, stderr[name])
	}
	return m.extended("WithMeasurementErrors", "shocks;\n"+text.String()+"end;\n")
}

// writeStatement writes `key = values;` unless there are none.
func writeStatement(text *strings.Builder, key string, values ...string) {
	if joined := strings.Join(values, ", "); joined != "" {
		fmt.Fprintf(text, "  %s = %s;\n", key, joined)
	}
}

// extended returns the model with more statements, which errors attribute to method.
func (m *Model) extended(method, statements string) (*Model, error) {
	file, err := m.file.Extend(method, statements)
	if err != nil {
		return nil, err
	}
	return m.compiled(file)
}
