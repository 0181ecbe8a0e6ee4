package dsge

import (
	"math"
	"slices"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/testenv"
)

// coefficients lists a rule's numbers, times a factor.
func coefficients(r Rule, factor float64) []float64 {
	all := slices.Concat([]float64{r.Steady}, r.Intercepts, r.Transition, r.Impact,
		slices.Concat(r.XX...), slices.Concat(r.XU...), slices.Concat(r.UU...))
	return heap.Scaled(factor, linalg.RowVector(all)).Data
}

func TestRecursionsAgreeWithAssetsPricedInsideTheModel(t *testing.T) {
	s := must(switchingEconomy(Define("INSIDE", "1")).Solve(nil))
	for series, terms := range map[string]map[string]float64{
		"yield(1)":        {"i": 1},
		"y6":              {"b6": -1.0 / 6},
		"real_yield(5)":   {"r5": -0.2},
		"eh_yield(4)":     {"eh4": -0.25},
		"term_premium(4)": {"b4": -0.25, "eh4": 0.25},
		"forward(5)":      {"b5": 1, "b6": -1},
		"real_rate":       {"ex_ante": 1},
		"equity_price":    {"share": 1},
		"equity_premium":  {"premium": 1},
	} {
		got := coefficients(must(s.Rules(series))[0], 1)
		want := make([]float64, len(got))
		for name, weight := range terms {
			linalg.AddScaled(want, weight, coefficients(must(s.Rules(name))[0], 1))
		}
		allNear(t, series, got, want, 1e-10)
	}
}

func TestNaturalRateAgreesWithATwinInsideTheModel(t *testing.T) {
	inside := must(switchingEconomy(Define("INSIDE", "1")).Solve(nil))
	twin := must(must(switchingEconomy().Solve(nil)).WithCounterpart(econ.Params{"cost": 0, "on": 0}))
	got, want := must(twin.Moments("natural_rate", "counterpart(c)", "pie")), must(inside.Moments("natural", "c_flex", "pie"))
	for _, moment := range want.Names() {
		allNear(t, moment, must(got.Column(moment)), must(want.Column(moment)), 1e-11)
	}
	allNear(t, "correlation with inflation",
		line(must(twin.Correlations(3, "natural_rate", "pie")), "pie"), line(must(inside.Correlations(3, "natural", "pie")), "pie"), 1e-10)

	if _, err := twin.WithCounterpart(econ.Params{"rho_a": 0.1}); err == nil {
		t.Error("a counterpart with other shock processes was accepted")
	}
}

// With lognormal growth and power utility, the short rate and the premium of a two-period bond are known.
func TestEndowmentEconomyHasItsClosedForm(t *testing.T) {
	const beta, gamma, rho = 0.99, 5.0, 0.4
	m := must(Parse("endowment", "var g; varexo e; model; g = 0.4*g(-1) + e; end;"))
	m = must(m.WithChain(Chain{Name: "e", Stay: []string{"0.9", "0.7"}, Stderr: map[string][]string{"e": {"0.01", "0.03"}}}))
	s := must(must(m.WithYieldCurve(YieldCurve{LogDiscountFactor: "log(0.99) - 5*g(+1)"})).Solve(nil))
	rules, prices := must(s.Rules("yield(1)", "excess_return(2)")), must(must(s.PricesOfRisk()).Column("e"))
	testenv.Near(t, "steady rate", rules[0].Steady, -math.Log(beta), 1e-15)
	testenv.Near(t, "slope", rules[0].Impact[0], gamma*rho, 1e-14)
	for regime, sd := range []float64{0.01, 0.03} {
		testenv.Near(t, "precaution", rules[0].Intercepts[regime], -gamma*gamma*sd*sd/2, 1e-15)
		testenv.Near(t, "premium", rules[1].Intercepts[regime], -gamma*gamma*rho*sd*sd, 1e-15)
		testenv.Near(t, "price of risk", prices[regime], gamma*sd, 1e-15)
	}
	testenv.Near(t, "mean short rate", line(must(s.TermStructure(2)), "yield")[0], -math.Log(beta)-gamma*gamma*(0.75e-4+0.25*9e-4)/2, 1e-15)
}

func TestSwitchingTargetAgreesWithDynaresAR1(t *testing.T) {
	var dynare map[string]struct {
		Ghs2      float64
		Ghu, Ghuu []float64
	}
	testenv.ReadJSON(t, "testdata/target_dynare.json", &dynare)
	model := testEconomy([]Chain{targetChain})
	symmetric := must(model.Solve(econ.Params{"p_lo": 0.9, "p_hi": 0.9}))
	skewed := must(model.Solve(econ.Params{"p_lo": 0.97, "p_hi": 0.83})) // the same persistence
	for name, want := range dynare {
		for _, s := range []*Solution{symmetric, skewed} {
			rule := must(s.Rules(name))[0]
			allNear(t, name+" ghu", rule.Impact, want.Ghu, 1e-10)
			allNear(t, name+" ghuu", slices.Concat(rule.UU...), want.Ghuu, 1e-9)
		}
		allNear(t, name+" ghs2/2", must(symmetric.Rules(name))[0].Intercepts, []float64{want.Ghs2 / 2, want.Ghs2 / 2}, 1e-12)
	}
	if intercepts := must(skewed.Rules("pie"))[0].Intercepts; math.Abs(intercepts[0]-intercepts[1]) < 1e-7 {
		t.Errorf("a skewed chain gave equal intercepts %v", intercepts)
	}
}
