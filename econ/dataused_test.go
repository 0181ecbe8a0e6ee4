package econ_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// inDecimals is a model file of y and p with shocks of half a percent, followed by more statements.
func inDecimals(statements string) *dsge.Model {
	return sure(dsge.Parse("m.mod", `var y p; varexo e u; parameters rho; rho = 0.5;
		model; y = rho*y(-1) + e; p = 0.2*y + u; end;
		shocks; var e; stderr 0.005; var u; stderr 0.002; end; varobs y p;`+"\n"+statements, dsge.AtEstimation()))
}

func decimalData(periods int, seed uint64) *frames.Frame {
	return sure(frames.New(frames.Quarter(2001, 1), sure(sure(inDecimals("").Solve(nil)).Simulate(periods, seed, "y", "p")).Columns()...))
}

// autoregressiveForm observes a state with the given root, and shocks of half a percent.
func autoregressiveForm(root float64) *statespace.Model {
	return &statespace.Model{
		States: []string{"x"}, Observables: []string{"y"},
		Transition: statespace.Equation{Slope: [][]float64{{root}}}, Measurement: statespace.Equation{Slope: [][]float64{{1}}},
		ShockCovariance: [][][]float64{statespace.Independent(0.005)}, ErrorCovariance: statespace.Independent(0.001),
	}
}

func warningsOf(t *testing.T, model econ.Model, data *frames.Frame, params econ.Params) string {
	return strings.Join(sure(econ.MeasureLogLik(t.Context(), model, data, params, econ.MeasureOptions{})).Warnings, "\n")
}

func TestOtherUnitsAreQuestionedInEveryFamily(t *testing.T) {
	regression := sure(switching.NewRegression("y", nil, switching.Options{}))
	system := sure(switching.NewVAR([]string{"y", "p"}, switching.VAROptions{Lags: 1, Regimes: 1}))
	long := decimalData(200, 99)
	for name, c := range map[string]struct {
		model  econ.Model
		params econ.Params
	}{
		"model file":  {model: inDecimals("")},
		"unit root":   {model: inDecimals("estimation(diffuse_filter);")},
		"wide start":  {model: inDecimals("estimation(lik_init=2, presample=1);")},
		"demeaned":    {model: inDecimals("estimation(prefilter=1, first_obs=2);")},
		"state space": {model: econ.NewStateSpace("x", nil, func(econ.Params) (statespace.Form, error) { return autoregressiveForm(0.5), nil })},
		"regression":  {regression, sure(regression.FindMode(t.Context(), long, 1))},
		"VAR":         {system, sure(system.FindMode(t.Context(), long, 1))},
	} {
		for seed := range uint64(5) {
			data := decimalData(20+20*int(seed), seed)
			for scale, want := range map[float64]string{100: "times as much", 0.01: "move about 1/", 1: "", 4: "", 0.25: ""} {
				if got := warningsOf(t, c.model, data.Scale(scale), c.params); !strings.Contains(got, want) || (got == "") != (want == "") {
					t.Errorf("%s, seed %d, scaled by %g: got %q", name, seed, scale, got)
				}
			}
		}
	}
}

func TestOtherUnitsAreQuestionedUnderStochasticVolatility(t *testing.T) {
	model := fatTails()
	data := sure(sure(model.(econ.Simulator).Replicate(econ.Params{"level": 1}, decimalData(40, 1), 7)).Select("y"))
	for scale, want := range map[float64]string{100: "times as much", 0.01: "move about 1/", 1: "", 4: "", 0.25: ""} {
		if got := warningsOf(t, model, data.Scale(scale), nil); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("scaled by %g: got %q", scale, got)
		}
	}
}

func TestAFitQuestionsItsDataOnce(t *testing.T) {
	var forms atomic.Int64
	parameters := []bayes.Parameter{{Name: "root", Prior: bayes.Beta(0.5, 0.2)}}
	model := econ.NewStateSpace("x", parameters, func(p econ.Params) (statespace.Form, error) {
		forms.Add(1)
		return autoregressiveForm(p["root"]), nil
	})
	fit := sure(econ.Estimate(t.Context(), model, decimalData(40, 1).Scale(100), econ.Options{Dir: t.TempDir(), Draws: 20, Chains: 1, Warmup: 20, Starts: 1}))
	fit.Warnings()[0] = "changed by the caller"
	before := forms.Load()
	if got := fit.Warnings()[0]; !strings.Contains(got, "percent") || forms.Load() != before {
		t.Errorf("the second call gives %q, and evaluates the model %d times", got, forms.Load()-before)
	}
}

func TestOnlyTheSeriesInOtherUnitsIsNamed(t *testing.T) {
	for _, scale := range []float64{100, 0.01} {
		data := sure(decimalData(60, 1).Apply(func(f *frames.Frame) *frames.Frame { return f.Scale(scale) }, "p"))
		if got := warningsOf(t, inDecimals(""), data, nil); !strings.Contains(got, "data of p") || strings.Contains(got, "data of y") {
			t.Errorf("scaled by %g: got %q", scale, got)
		}
	}
}

// A seasonal pattern with a wide start makes huge simulations, and fits small data all the same.
func TestAWideStartRaisesNoAlarm(t *testing.T) {
	model := econ.NewStateSpace("seasonal", nil, func(econ.Params) (statespace.Form, error) {
		form := autoregressiveForm(-1)
		form.InitialMean, form.InitialCovariance = []float64{0}, [][]float64{{1e4}}
		return form, nil
	})
	if got := warningsOf(t, model, decimalData(60, 1), nil); got != "" {
		t.Error(got)
	}
}

func withoutValues(data *frames.Frame, from, to int, names ...string) *frames.Frame {
	columns := data.Columns()
	for _, column := range columns {
		for t := from; t < to && slices.Contains(names, column.Name); t++ {
			column.Values[t] = math.NaN()
		}
	}
	return sure(frames.New(data.Start(), columns...))
}

func TestMissingValuesAreQuestioned(t *testing.T) {
	const prior = "estimated_params; rho, beta_pdf, 0.5, 0.2; end;"
	data, model := decimalData(40, 1), inDecimals(prior)
	for want, data := range map[string]*frames.Frame{
		"no values of p,":                     withoutValues(data, 0, 40, "p"),
		"no values between 2002Q4 and 2010Q4": withoutValues(data, 8, 39, "y", "p"),
		"":                                    withoutValues(withoutValues(data, 0, 39, "p"), 5, 15, "y"),
	} {
		mode := sure(econ.FindMode(t.Context(), model, data, econ.Options{Starts: 1}))
		for _, got := range []string{warningsOf(t, model, data, nil), strings.Join(mode.Warnings, "\n")} {
			if !strings.Contains(got, want) || (got == "") != (want == "") {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
	empty := withoutValues(data, 0, 40, "y", "p")
	_, byLogLik := econ.LogLik(model, empty, nil)
	_, byMode := econ.FindMode(t.Context(), model, empty, econ.Options{})
	_, byEstimate := econ.Estimate(t.Context(), model, empty, econ.Options{Dir: t.TempDir()})
	_, afterPresample := econ.LogLik(inDecimals("estimation(presample=4);"), withoutValues(data, 4, 40, "y", "p"), nil)
	_, inWindow := econ.LogLik(inDecimals("estimation(nobs=4);"), withoutValues(data, 0, 4, "y", "p"), nil)
	for i, err := range []error{byLogLik, byMode, byEstimate, afterPresample, inWindow} {
		if err == nil || !strings.Contains(err.Error(), "no observations") {
			t.Errorf("call %d gives %v", i+1, err)
		}
	}
}

func TestTheSampleIsTheOneThatTheModelUses(t *testing.T) {
	data := withoutValues(decimalData(40, 1), 20, 21, "y")
	regression := sure(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1, Lags: 2}))
	function := econ.NewModel("f", nil, func(econ.Params, *frames.Frame) (float64, error) { return 0, nil })
	for want, measured := range map[string]*econ.Measurement{
		"2002Q1 to 2006Q4, 20 quarterly rows (2 of them a presample), 35 observations of y, p": sure(econ.MeasureLogLik(t.Context(),
			inDecimals("estimation(first_obs=5, nobs=20, presample=2);"), data, nil, econ.MeasureOptions{})),
		"2001Q3 to 2010Q4, 38 quarterly rows, 35 observations of y": sure(econ.MeasureLogLik(t.Context(),
			regression, data, sure(regression.FindMode(t.Context(), data, 1)), econ.MeasureOptions{})),
		"2001Q1 to 2010Q4, 40 quarterly rows, 79 observations of y, p": sure(econ.MeasureLogLik(t.Context(), function, data, nil, econ.MeasureOptions{})),
		"no data": sure(econ.MeasureLogLik(t.Context(), function, nil, nil, econ.MeasureOptions{})),
	} {
		if got := measured.Data.String(); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// An estimated standard deviation takes on the data's units, which is a fault only if its prior had others in mind.
func TestAFitQuestionsDataThatStrainThePrior(t *testing.T) {
	for _, c := range []struct {
		prior string
		scale float64
		want  string
	}{
		{"inv_gamma_pdf, 0.005, inf", 100, "at the prior median of stderr_e, stderr_u"},
		{"inv_gamma_pdf, 0.5, inf", 1, "move about 1/"},
		{"inv_gamma_pdf, 0.005, inf", 1, ""},
		{"uniform_pdf, , , 0, 5", 1, ""},
		{"0.005", 100, ""},
	} {
		model := inDecimals(fmt.Sprintf("estimated_params; stderr e, %s; stderr u, %[1]s; end; estimation;", c.prior))
		fit := sure(econ.Estimate(t.Context(), model, decimalData(60, 1).Scale(c.scale), econ.Options{Dir: t.TempDir(), Draws: 20, Chains: 1, Warmup: 20, Starts: 1}))
		got := strings.Join(slices.DeleteFunc(fit.Warnings(), func(warning string) bool { return !strings.Contains(warning, "percent") }), "\n")
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") || !strings.Contains(strings.Join(fit.Summary().Notes(), "\n"), "Sample: 2001Q1 to 2015Q4") {
			t.Errorf("%+v: got %q in\n%v", c, got, fit)
		}
	}
}

// The shortest interval of an exponential distribution starts at zero, and ends at its quantile.
func TestHPDIntervalOfASkewedPosterior(t *testing.T) {
	model := econ.NewModel("prior", []bayes.Parameter{{Name: "x", Prior: bayes.Gamma(1, 1)}}, func(econ.Params, *frames.Frame) (float64, error) { return 0, nil })
	fit := sure(econ.Estimate(t.Context(), model, nil, econ.Options{Dir: t.TempDir(), Draws: 10_000, Chains: 2}))
	intervals := sure(fit.HPDIntervals(0.8))
	testenv.Near(t, "lower", sure(intervals.Value("x", "lower")), 0, 0.01)
	testenv.Near(t, "upper", sure(intervals.Value("x", "upper")), -math.Log(0.2), 0.1)
	if _, err := fit.HPDIntervals(90); err == nil {
		t.Error("a level of 90 was accepted")
	}
}
