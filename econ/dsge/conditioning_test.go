package dsge

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

// openEconomy has a foreign debt that is zero in the steady state, and is multiplied by the interest rate.
const openEconomy = `var c y r balance debt; varexo e;
model;
  y = 0.1 + 0.9*y(-1) + e;
  1/c = (1 + r)/1.01/c(+1);
  r = 0.01 + 0.01*debt;
  balance = y - c;
  debt = (1 + r(-1))*debt(-1) - balance;
end;
shocks; var e; stderr 0.01; end;
`

func TestARoundedZeroInTheSteadyStateDoesNotMoveTheRule(t *testing.T) {
	solve := func(block string, order int) Rule {
		return must(must(must(must(Parse("debt.mod", openEconomy+block)).WithOrder(order)).Solve(nil)).Rules("c"))[0]
	}
	const steady = "steady_state_model; y = 1; r = 0.01; debt = %s; balance = r*debt; c = y - balance; end;"
	want := solve(fmt.Sprintf(steady, "0"), 2)
	testenv.Near(t, "Dynare's impact on c", want.Impact[0], 0.5237, 5e-5)
	blocks := []string{fmt.Sprintf(steady, "0.1 + 0.2 - 0.3")}
	for _, exponent := range []int{11, 12, 13, 14, 15, 16, 20, 30, 100} {
		blocks = append(blocks, fmt.Sprintf(steady, fmt.Sprint("1e-", exponent)), fmt.Sprintf(steady, fmt.Sprint("-3e-", exponent)))
	}
	random := seeded(1)
	for range 60 {
		blocks = append(blocks, fmt.Sprintf("initval; y = %v; c = %v; r = %v; debt = %v; balance = %v; end;",
			0.5+random.Float64(), 0.5+random.Float64(), 0.02*random.Float64(), random.NormFloat64()/5, random.NormFloat64()/10))
	}
	for _, block := range blocks {
		got := solve(block, 2)
		allNear(t, block, append(got.Transition, got.Impact[0], got.UU[0][0]), append(want.Transition, want.Impact[0], want.UU[0][0]), 1e-8)
	}
}

func TestUnrelatedStatesDoNotMoveTheRule(t *testing.T) {
	impact := func(sectors int) float64 {
		return must(must(must(Load("testdata/hard/many_states_unit_root.mod", Define("N", fmt.Sprint(sectors)))).Solve(nil)).Rules("p"))[0].Impact[0]
	}
	testenv.Near(t, "Dynare's impact on p", impact(4), 2.3385, 5e-5)
	for _, sectors := range []int{127, 140} {
		testenv.Near(t, fmt.Sprint(sectors, " sectors"), impact(sectors), impact(4), 1e-10)
	}
}

func reasonOf(err error) string {
	var failure interface{ Reason() string }
	if errors.As(err, &failure) {
		return failure.Reason()
	}
	return ""
}

func TestOnlyADriftIsExcusedFromTheSteadyStateCheck(t *testing.T) {
	const drifting = `var gap level step; varexo e u;
	model(linear); gap = 0.7*gap(-1) + e; step = 0.8*step(-1) + 0.2*1.5 + u; level = level(-1) + step; end;
	shocks; var e = 1; var u = 0.1; end; %s steady(nocheck); stoch_simul(order=1);`
	for _, block := range []string{"", "steady_state_model; step = 1; end;", "steady_state_model; step = 1.5; gap = 1; end;"} {
		_, err := must(Parse("drift.mod", fmt.Sprintf(drifting, block))).Solve(nil)
		if testenv.WantError(t, err, "drift", "steady_state_model"); reasonOf(err) != "no steady state" {
			t.Errorf("%q fails for the reason %q", block, reasonOf(err))
		}
	}
	for _, block := range []string{"steady_state_model; step = 1.5; end;", "initval; step = 1.5; level = 7; end;"} {
		s := must(must(Parse("drift.mod", fmt.Sprintf(drifting, block))).Solve(nil))
		testenv.Near(t, "the mean step", must(s.Rules("step"))[0].Steady, 1.5, 0)
	}
	const growing = `var y g; varexo e; model; y/y(-1) = g; g = 0.51 + 0.5*g(-1) + e; end;
	steady_state_model; y = 300; g = 1.02; end; steady(nocheck); stoch_simul(order=1);`
	testenv.Near(t, "the impact on a growing level", must(must(must(Parse("m", growing)).Solve(nil)).Rules("y"))[0].Impact[0], 300, 1e-9)
}

func TestAWrongSteadyStateIsRefusedInAnyUnits(t *testing.T) {
	const text = "var y; varexo e; model; y = UNIT*(y(-1)/UNIT)^0.5*exp(e); end; steady_state_model; y = %v*UNIT; end; stoch_simul(order=1);"
	for _, unit := range []string{"1e9", "1", "1e-6", "1e-10", "1e-20"} {
		solve := func(steady float64) (*Solution, error) {
			return must(Parse("m", strings.ReplaceAll(fmt.Sprintf(text, steady), "UNIT", unit))).Solve(nil)
		}
		testenv.Near(t, "the slope in units of "+unit, must(must(solve(1)).Rules("y"))[0].Transition[0], 0.5, 1e-12)
		if _, err := solve(2); reasonOf(err) != "no steady state" {
			t.Errorf("in units of %s, twice the steady state gives %v", unit, err)
		}
	}
}

func TestAVarianceSurvivesATinyCoefficient(t *testing.T) {
	const text = "var x y z; varexo e; model; x = e; y = 1e-15*x(-1); z = y(-1); end; shocks; var e = 1; end; stoch_simul(order=1);"
	report := must(must(must(Parse("m", text)).Solve(nil)).Report(ReportOptions{}))
	if sd := must(report.Moments.Value("z", "sd")); !(math.Abs(sd/1e-15-1) < 1e-12) {
		t.Errorf("the standard deviation of z is %v", sd)
	}
}

// Price dispersion has no first-order movement, and here a rounded zero for its coefficient.
func TestRoundingErrorIsReportedAsAConstant(t *testing.T) {
	const text = `var y dispersion; varexo e; parameters a; a = 0.1 + 0.2 - 0.3;
	model; y = 0.5*y(-1) - dispersion + e; dispersion = 0.7*dispersion(-1) + a*y; end; shocks; var e = 1e-4; end; stoch_simul(order=1);`
	report := must(must(must(Parse("m", text)).Solve(nil)).Report(ReportOptions{}))
	if sd, correlation := must(report.Moments.Value("dispersion", "sd")), must(report.Correlations.Value("dispersion", "y")); sd != 0 || !math.IsNaN(correlation) {
		t.Errorf("a standard deviation of %v, and a correlation of %v", sd, correlation)
	}
}

func TestAVariableWithAUnitRootKeepsItsInitialValue(t *testing.T) {
	for seed := range 40 {
		random := seeded(seed)
		d := newDesign(random, 5, 2)
		w := d.disguised(random, 0)
		w.numerical = true
		for i := range 5 {
			w.errors[i] = 0.01 * random.NormFloat64()
		}
		levels := must(must(must(Parse("m", d.text(w))).Solve(nil)).SteadyState("v5", "v6"))
		allNear(t, fmt.Sprint("seed ", seed), must(levels.Column("value")), []float64{0, 0}, 1e-9)
	}
}

func TestAUnitRootIsSeenThroughAChainOfScales(t *testing.T) {
	const text = `var a b c d z; varexo e; model; z = z(-1) + e; a = %[1]v*z; b = %[1]v*a; c = %[1]v*b; d = %[1]v*c; end;
	shocks; var e = 1; end; stoch_simul(order=1);`
	for _, scale := range []float64{1e-4, 1e4} {
		if sd := must(must(must(must(Parse("m", fmt.Sprintf(text, scale))).Solve(nil)).Moments("d")).Value("d", "sd")); !math.IsNaN(sd) {
			t.Errorf("at a scale of %v, a random walk has the standard deviation %v", scale, sd)
		}
	}
}
