package structural

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/econ/dsge/internal/modfile"
)

func TestTiming(t *testing.T) {
	m := compile(t, `var k y z; varexo e; predetermined_variables k;
		model; k(+1) = 0.5*k + e(-2); y = exp(z(+2)) + k(-1) + 0*y(-1); z = e; end;`, Extras{})
	if want := []string{"k(-1)", "e(-1)", "e(-2)", "k(-2)"}; !slices.Equal(m.StateNames, want) {
		t.Errorf("the states are %v, want %v", m.StateNames, want)
	}
	// The whole term exp(z(+1)) becomes a variable, so its steady state is one.
	lead := slices.IndexFunc(m.Variables, func(name string) bool { return strings.HasPrefix(name, "AUX_LEAD") })
	if steady := evaluate(t, m, nil).Steady; steady[lead] != 1 || !slices.Equal(m.Led, []int{2, lead}) {
		t.Errorf("the steady state is %v, with leads of %v", steady, m.Led)
	}
}

func TestDerivativesFollowThePattern(t *testing.T) {
	file, err := modfile.Parse("m.mod", []byte(`var x; varexo e; parameters a; a = 3;
		model; x = x(-1)^2*x(+1)/8 + a*e + 1; end; initval; x = 2; end;
		yield_curve; f = a*x(+1)^2; g = 2*a; end;`), modfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	statements := file.Extensions[0].Statements
	m, err := Compile(file, Extras{Functions: statements[0].Values, Constants: statements[1].Values})
	if err != nil {
		t.Fatal(err)
	}
	point, err := m.NewEvaluator(3).Evaluate(m.Values)
	if err != nil {
		t.Fatal(err)
	}
	// The arguments are x(-1), x, x(+1) and e.
	for k, want := range []struct {
		pattern []Entry
		values  []float64
	}{
		{[]Entry{{0, [3]int{0}}, {0, [3]int{1}}, {0, [3]int{2}}, {0, [3]int{3}}, {1, [3]int{2}}}, []float64{-1, 1, -0.5, -3, 12}},
		{[]Entry{{0, [3]int{0, 0}}, {0, [3]int{0, 2}}, {1, [3]int{2, 2}}}, []float64{-0.5, -0.5, 6}},
		{[]Entry{{0, [3]int{0, 0, 2}}}, []float64{-0.25}},
	} {
		if !slices.Equal(m.Pattern(k+1), want.pattern) || !slices.Equal(point.Derivatives[k], want.values) {
			t.Errorf("order %d: got %v with %v", k+1, m.Pattern(k+1), point.Derivatives[k])
		}
	}
	if point.Functions[0] != 12 || point.Constants[0] != 6 {
		t.Errorf("got %v and %v", point.Functions, point.Constants)
	}
}

func TestShockCovariance(t *testing.T) {
	const head = "var y; varexo e u; parameters s t; s = 0.1; model; y = e + u; end;\n"
	const correlated = "shocks; corr e, u = 0.5; var e; stderr s; var u = 0.04; end;"
	for name, c := range map[string]struct {
		text string
		set  map[string]float64
		want []float64
	}{
		"correlation":           {correlated, nil, []float64{0.01, 0.01, 0.01, 0.04}},
		"follows a parameter":   {correlated, map[string]float64{"s": 0.2}, []float64{0.04, 0.02, 0.02, 0.04}},
		"changed afterwards":    {correlated + "s = 5;", nil, []float64{0.01, 0.01, 0.01, 0.04}},
		"covariance stays":      {correlated + "shocks; var u = 1; end;", nil, []float64{0.01, 0.01, 0.01, 1}},
		"overwrite":             {correlated + "shocks(overwrite); var u = 1; end;", nil, []float64{0, 0, 0, 1}},
		"too late":              {correlated + "stoch_simul; shocks; var u = 1; end;", nil, []float64{0.01, 0.01, 0.01, 0.04}},
		"path":                  {"shocks; var e; periods 1:3 5; values (2*s) 1; var u = 1; end;", nil, []float64{0, 0, 0, 1}},
		"matrix":                {"Sigma_e = [1 (2*s); 3];", nil, []float64{1, 0.2, 0.2, 3}},
		"before recalibration":  {"steady_state_model; s = 2; end; shocks; var e = s; end; steady;", nil, []float64{0.1, 0, 0, 0}},
		"after recalibration":   {"steady_state_model; s = 2; end; steady; shocks; var e = s; end;", nil, []float64{2, 0, 0, 0}},
		"estimated":             {correlated + "estimated_params; stderr u, 1; end;", map[string]float64{"stderr_u": 2}, []float64{0.01, 0.1, 0.1, 4}},
		"estimated correlation": {correlated + "estimated_params; corr u, e, 0; end;", map[string]float64{"corr_u_e": -1}, []float64{0.01, -0.02, -0.02, 0.04}},
	} {
		got := evaluate(t, compile(t, head+c.text, Extras{}), c.set).ShockCovariance
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestCompileErrors(t *testing.T) {
	for text, want := range map[string]string{
		"var x y; model(linear); x = 1;\ny = x*x(-1); end;":                          "m.mod:2:1: the model is declared linear, but this equation is not",
		"var x; var(deflator=x) x; model; x = 1; end;":                               "defined in terms of itself",
		"var x; model; x = 0\n@#for i in 1:9\n+ exp(@{i}*x(+400))\n@#endfor\n; end;": "limit of 3000 variables",
	} {
		file, err := modfile.Parse("m.mod", []byte(text), modfile.Options{})
		if err == nil {
			_, err = Compile(file, Extras{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}
