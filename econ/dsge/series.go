package dsge

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/perturb"
	"github.com/econb/econb/internal/spelling"
)

// A formula computes the rule of a series in an economy.
type formula func(*market) (perturb.Rule, error)

// needs is what a series asks of a model besides a discount factor.
type needs struct{ inflation, dividend, risk bool }

// bondSeries are the series that take a maturity.
var bondSeries = map[string]struct {
	needs
	rule func(m *market, maturity int) perturb.Rule
}{
	"yield":         {needs{}, func(m *market, n int) perturb.Rule { return m.curve(nominalCurve).Yield(n) }},
	"real_yield":    {needs{inflation: true}, func(m *market, n int) perturb.Rule { return m.curve(realCurve).Yield(n) }},
	"eh_yield":      {needs{}, func(m *market, n int) perturb.Rule { return m.curve(expectationsCurve).Yield(n) }},
	"forward":       {needs{}, func(m *market, n int) perturb.Rule { return m.curve(nominalCurve).Forward(n) }},
	"excess_return": {needs{risk: true}, func(m *market, n int) perturb.Rule { return m.curve(nominalCurve).ExcessReturn(n) }},
	"term_premium":  {needs{risk: true}, (*market).termPremium},
}

// assetSeries are the priced series that take no argument.
var assetSeries = map[string]struct {
	needs
	rule formula
}{
	"real_rate": {needs{inflation: true}, func(m *market) (perturb.Rule, error) { return m.realRate(), nil }},
	"equity_price": {needs{dividend: true}, func(m *market) (perturb.Rule, error) {
		price, _, err := m.equity()
		return price, err
	}},
	"equity_premium": {needs{dividend: true, risk: true}, func(m *market) (perturb.Rule, error) {
		_, premium, err := m.equity()
		return premium, err
	}},
}

// expectations are the series that take another series and a horizon.
var expectations = map[string]func(perturb.Algebra, perturb.Rule, int) perturb.Rule{
	"expected": perturb.Algebra.Expected,
	"average":  perturb.Algebra.Average,
}

// formula reads the name of a series of one economy.
func (m *Model) formula(name string) (formula, error) {
	if i := slices.Index(m.equations.Variables, name); i >= 0 {
		return func(market *market) (perturb.Rule, error) { return market.rules.Variable(i), nil }, nil
	}
	if declared, ok := m.pricing.outputs[name]; ok {
		return m.bondFormula(name, declared.kind, declared.maturity)
	}
	if asset, ok := assetSeries[name]; ok {
		return asset.rule, m.canPrice(name, asset.needs)
	}
	function, argument, isCall := splitCall(name)
	if _, ok := bondSeries[function]; ok && isCall {
		maturity, err := periodsIn(name, argument)
		if err != nil {
			return nil, err
		}
		return m.bondFormula(name, function, maturity)
	}
	if _, ok := expectations[function]; ok && isCall {
		return m.expectationFormula(name, function, argument)
	}
	if function == "log" && isCall {
		return m.logFormula(argument)
	}
	known := slices.Concat(m.Variables(), slices.Sorted(maps.Keys(assetSeries)))
	if isCall {
		known = slices.Concat(slices.Sorted(maps.Keys(bondSeries)), slices.Sorted(maps.Keys(expectations)))
	}
	return nil, fmt.Errorf("%s has no series %q; %s", m.Name(), name, spelling.Hint(function, known))
}

func (m *Model) bondFormula(name, kind string, maturity int) (formula, error) {
	series := bondSeries[kind]
	// A term premium keeps two curves.
	if err := m.checkSize(fmt.Sprintf("pricing bonds of up to %d periods", maturity), 2, maturity, m.ruleSize(len(m.layout.States))); err != nil {
		return nil, err
	}
	return func(market *market) (perturb.Rule, error) { return series.rule(market, maturity), nil }, m.canPrice(name, series.needs)
}

func (m *Model) expectationFormula(name, function, arguments string) (formula, error) {
	comma := strings.LastIndex(arguments, ",")
	if comma < 0 {
		return nil, fmt.Errorf("%s: expected a series and a horizon, as in %s(pie, 40)", name, function)
	}
	horizon, err := periodsIn(name, arguments[comma+1:])
	if err != nil {
		return nil, err
	}
	inner, err := m.formula(strings.TrimSpace(arguments[:comma]))
	return func(market *market) (perturb.Rule, error) {
		rule, err := inner(market)
		if err != nil {
			return rule, err
		}
		return expectations[function](market.algebra, rule, horizon), nil
	}, err
}

func (m *Model) logFormula(name string) (formula, error) {
	inner, err := m.formula(name)
	return func(market *market) (perturb.Rule, error) {
		rule, err := inner(market)
		if x := rule.Steady; err == nil && x > 0 {
			return market.algebra.Compose(rule, [4]float64{math.Log(x), 1 / x, -1 / (x * x), 2 / (x * x * x)}), nil
		}
		return rule, cmp.Or(err, m.noLogarithm(name, rule.Steady))
	}, err
}

func (m *Model) canPrice(name string, n needs) error {
	switch {
	case m.pricing.discount == absent:
		return fmt.Errorf("%s needs a discount factor: add a yield_curve block to %s, or call WithYieldCurve", name, m.Name())
	case n.inflation && m.pricing.inflation == absent:
		return fmt.Errorf("%s needs inflation: add `inflation = ...;` to the yield curve of %s", name, m.Name())
	case n.dividend && m.pricing.dividend == absent:
		return fmt.Errorf("%s needs a dividend: add `log_dividend = ...;` to the yield curve of %s", name, m.Name())
	case n.risk && m.Order() == 1:
		return fmt.Errorf("%s is a risk premium, which a first-order solution of %s leaves out: use order 2", name, m.Name())
	}
	return nil
}

// splitCall splits "function(argument)". Any other name comes back as the function.
func splitCall(name string) (function, argument string, ok bool) {
	function, rest, found := strings.Cut(name, "(")
	argument, closed := strings.CutSuffix(rest, ")")
	return strings.TrimSpace(function), strings.TrimSpace(argument), found && closed
}

func periodsIn(name, text string) (int, error) {
	periods, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || periods < 1 || periods > maxMaturity {
		return 0, fmt.Errorf("%s: expected a whole number of periods from 1 to %d, not %q", name, maxMaturity, text)
	}
	return periods, nil
}
