package dsge

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// observedAR1 has the steady state 4 and the variance 4/3.
const observedAR1 = "var y; varexo e; model; y = 2 + 0.5*y(-1) + e; end; shocks; var e = 1; end; varobs y;"

func threePeriods() *frames.Frame {
	return must(frames.New(frames.Observation(1), frames.Column{Name: "y", Values: []float64{3, 5, 4.5}}))
}

func TestObservedSeriesAreLogsUnderLoglinear(t *testing.T) {
	m := must(Parse("m", observedAR1+"shocks; var y; stderr 0.5; end; estimation(loglinear);"))
	moments := must(must(m.Solve(nil)).Moments("observed(y)"))
	allNear(t, "mean and sd", tableRow(moments, "observed(y)")[:2], []float64{math.Log(4), math.Sqrt(4.0/3/16 + 0.25)}, 1e-12)
}

// A measurement error is the same as a shock that moves nothing else.
func TestFilteredMomentsIncludeMeasurementErrors(t *testing.T) {
	s := must(must(Parse("m", `var y noisy; varexo e u; model; y = 0.5*y(-1) + e; noisy = y + u; end;
		varobs y; shocks; var e = 1; var u = 4; var y = 4; end;`)).Solve(nil))
	report := must(s.Report(ReportOptions{Names: []string{"observed(y)", "noisy"}, HPFilter: 1600}))
	for _, table := range []*frames.Table{report.Moments, report.Autocorrelations} {
		allNear(t, table.Title(), tableRow(table, "observed(y)"), tableRow(table, "noisy"), 1e-12)
	}
}

func TestFilterBeforeSolveIsAnError(t *testing.T) {
	for _, command := range []string{"", "estimation(lik_init=2);"} {
		l := must(must(Parse("m", observedAR1+command)).Likelihood(threePeriods(), econ.FilterOptions{}))
		if _, err := l.Filter(0); err == nil {
			t.Errorf("%q: there was nothing to filter", command)
		}
	}
}

func TestParametersAndPriorsAddedInGo(t *testing.T) {
	m := must(must(Parse("m", observedAR1)).WithNewParameters(econ.Params{"lo": 1, "hi": 2}))
	m = must(m.WithChain(Chain{Name: "s", Stay: []string{"0.9", "0.9"}, Stderr: map[string][]string{"e": {"lo", "hi"}}}))
	testenv.Near(t, "mean variance", must(m.Solve(nil)).ShockCovariance()[0][0], 2.5, 1e-15)
	m = must(m.WithPriors(map[string]bayes.Prior{"lo": bayes.Gamma(1, 1), "hi": bayes.Gamma(2, 1)}))
	if high := m.Parameters()[0]; high.Name != "hi" || high.Above != "lo" {
		t.Errorf("the high deviation is %+v", high)
	}
	if high := must(m.WithPriors(map[string]bayes.Prior{"lo": nil})).Parameters()[0]; high.Above != "" {
		t.Errorf("beside a fixed low deviation, the high one is %+v", high)
	}
	testenv.WantError(t, failure(m.WithNewParameters(econ.Params{"lo": 1})), "declares lo already")
}

func TestSamplerOptionsFollowTheFile(t *testing.T) {
	options := must(Parse("m", observedAR1+"estimation(mh_replic=1000, mh_drop=0.2, mh_nblocks=3);")).Options()
	if options.Draws != 800 || options.Chains != 3 {
		t.Errorf("%d chains of %d draws", options.Chains, options.Draws)
	}
}

func TestFiltersAgreeOnALinearModel(t *testing.T) {
	m, data := must(Parse("m", observedAR1)), threePeriods()
	want, exact := must(econ.LogLik(m, data, nil)), must(m.WithFilter("exact"))
	testenv.Near(t, "the exact filter", must(econ.LogLik(exact, data, nil)), want, 1e-9)
	testenv.Near(t, "Invert", must(must(m.Solve(nil)).Invert(t.Context(), data)).LogLik(), want, 1e-9)
	if must(m.Approximation(data, econ.FilterOptions{})) != nil || must(exact.Approximation(data, econ.FilterOptions{})) == nil {
		t.Error("only a slower filter than Kim's has an approximation")
	}
	testenv.WantError(t, failure(m.WithFilter("exakt")), `did you mean "exact"`)
}

func TestASolutionDescribesItself(t *testing.T) {
	s := must(must(Parse("m", "var y; varexo e; model; y = 2 + 0.5*y(-1) + e + e(+1)^2; end; shocks; var e = 3; end; stoch_simul(order=2);")).Solve(nil))
	testenv.Near(t, "steady state", must(must(s.SteadyState()).Value("y", "value")), 4, 1e-12)
	testenv.Near(t, "intercept", must(must(s.Intercepts()).Value("all", "y")), 3, 1e-12)
	if !slices.Contains(s.States(), "y(-1)") {
		t.Errorf("the states are %q", s.States())
	}
	var result solveResult
	if err := json.Unmarshal(must(json.Marshal(s)), &result); err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "risk_correction", result.RiskCorrection["y"], 3, 1e-12)
	if report := must(s.Report(ReportOptions{})); len(report.Parts()) != 5 || !strings.Contains(report.String(), "Decision rules") {
		t.Errorf("the report is\n%s", report)
	}
}
