package structural

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/econ/dsge/internal/modfile"
)

func compile(t testing.TB, text string, extras Extras) *Model {
	t.Helper()
	file, err := modfile.Parse("m.mod", []byte(text), modfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m, err := Compile(file, extras)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func evaluate(t testing.TB, m *Model, set map[string]float64) *Point {
	t.Helper()
	parameters := slices.Clone(m.Values)
	for name, value := range set {
		parameters[slices.Index(m.Parameters, name)] = value
	}
	point, err := m.NewEvaluator(1).Evaluate(parameters)
	if err != nil {
		t.Fatal(err)
	}
	return point
}

func checkSteady(t *testing.T, m *Model, point *Point, want map[string]float64) {
	t.Helper()
	for name, value := range want {
		if got := point.Steady[slices.Index(m.Variables, name)]; !(math.Abs(got-value) <= 1e-10*math.Abs(value)+1e-300) {
			t.Errorf("%s is %.14g, want %.14g", name, got, value)
		}
	}
}

// growth is a real business cycle model in levels, whose units depend on A.
const growth = `var c k n y lam; varexo e; parameters A alpha beta delta sigma chi;
	A = 1; alpha = 0.36; beta = 0.99; delta = 0.025; sigma = 5; chi = 2;
	model;
		[name='marginal utility'] lam = c^(-sigma);
		[name='Euler'] lam = beta*lam(+1)*(alpha*y(+1)/k + 1 - delta);
		[name='labour'] chi*c/(1 - n) = (1 - alpha)*y/n;
		[name='production'] y = exp(e)*k(-1)^alpha*(A*n)^(1 - alpha);
		[name='resources'] c + k = y + (1 - delta)*k(-1);
	end;
`

func growthSteady(p map[string]float64) (map[string]float64, error) {
	ky := p["alpha"] / (1/p["beta"] - 1 + p["delta"])
	cy := 1 - p["delta"]*ky
	n := 1 / (1 + p["chi"]*cy/(1-p["alpha"]))
	y := math.Pow(ky, p["alpha"]/(1-p["alpha"])) * p["A"] * n
	return map[string]float64{"c": cy * y, "k": ky * y, "n": n, "y": y, "lam": math.Pow(cy*y, -p["sigma"])}, nil
}

func checkGrowth(t *testing.T, m *Model, point *Point) {
	t.Helper()
	parameters := map[string]float64{}
	for i, name := range m.Parameters {
		parameters[name] = point.Parameters[i]
	}
	want, _ := growthSteady(parameters)
	checkSteady(t, m, point, want)
}

func TestSearchFromPoorGuessesAtAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-5, 1e-2, 1, 1e3, 1e6} {
		for name, guess := range map[string]string{
			"none":   "",
			"ones":   "initval; c = 1; k = 1; n = 0.5; y = 1; lam = 1; end;",
			"scaled": "initval; c = A; k = 30*A; n = 0.9; y = 3*A; end;",
			"far":    "initval; c = 100*A; k = A/10; n = 0.01; y = A; lam = c^(-sigma); end;",
		} {
			t.Run(fmt.Sprint(scale, " ", name), func(t *testing.T) {
				m := compile(t, fmt.Sprintf("%s A = %g; %s", growth, scale, guess), Extras{})
				checkGrowth(t, m, evaluate(t, m, nil))
			})
		}
	}
}

func TestSearchFollowsTheParametersWithoutMemory(t *testing.T) {
	m := compile(t, growth+"initval; c = 1; k = 10; n = 0.3; y = 1; lam = 1; end;", Extras{})
	far := evaluate(t, m, map[string]float64{"alpha": 0.7, "beta": 0.999, "A": 50})
	checkGrowth(t, m, far)
	evaluator, parameters := m.NewEvaluator(2), slices.Clone(far.Parameters)
	if _, err := evaluator.Evaluate(m.Values); err != nil {
		t.Fatal(err)
	}
	again, err := evaluator.Evaluate(parameters)
	if err != nil || !slices.Equal(again.Steady, far.Steady) {
		t.Errorf("after another point: %v, %v", again, err)
	}
	if allocations := testing.AllocsPerRun(5, func() { _, _ = evaluator.Evaluate(parameters) }); allocations != 0 {
		t.Errorf("an evaluation allocates %g times", allocations)
	}
}

func TestUnitRoots(t *testing.T) {
	m := compile(t, `var p pie c b a; varexo e; parameters r; r = 0.04;
		model; p = p(-1) + pie; pie = 0.5*pie(-1) + e; log(a) = log(a(-1)) + e; 1/c = 1/c(+1); c + b = (1 + r)*b(-1) + a; end;
		initval; p = 3; pie = 0.1; a = 2; c = 1; b = 1; end;`, Extras{})
	steady := evaluate(t, m, nil).Steady
	p, pie, c, b, a := steady[0], steady[1], steady[2], steady[3], steady[4]
	if p != 3 || math.Abs(pie) > 1e-13 || math.Abs(c-0.04*b-a) > 1e-12 || c < 1 || c > 2.1 {
		t.Errorf("got %v", steady)
	}
}

func TestManyCountries(t *testing.T) {
	m := compile(t, `@#define N = 100
		var lam; varexo e; parameters alpha beta delta; alpha = 0.36; beta = 0.99; delta = 0.025;
		@#for i in 1:N
		var c@{i} k@{i} n@{i} y@{i};
		@#endfor
		model;
		@#for i in 1:N
			c@{i}^(-2) = lam/@{i}; n@{i} = lam*(1 - alpha)*y@{i}/n@{i};
			y@{i} = exp(e)*k@{i}(-1)^alpha*(@{i}*n@{i})^(1 - alpha);
			lam = beta*lam(+1)*(alpha*y@{i}(+1)/k@{i} + 1 - delta);
		@#endfor
		0 = 0
		@#for i in 1:N
			+ y@{i} + (1 - delta)*k@{i}(-1) - c@{i} - k@{i}
		@#endfor
		; end;
		initval; lam = 1;
		@#for i in 1:N
			c@{i} = 1; k@{i} = 10; n@{i} = 1; y@{i} = 1;
		@#endfor
		end;`, Extras{})
	// With w the wage per efficiency unit, n = lam i w and c = sqrt(i/lam); resources then give lam.
	ky := 0.36 / (1/0.99 - 1 + 0.025)
	perHour := math.Pow(ky, 0.36/0.64)
	supply, demand := 0.0, 0.0
	for i := 1.0; i <= 100; i++ {
		supply += (1 - 0.025*ky) * perHour * i * i * 0.64 * perHour
		demand += math.Sqrt(i)
	}
	checkSteady(t, m, evaluate(t, m, nil), map[string]float64{"lam": math.Pow(demand/supply, 2.0/3)})
}

func TestClosedFormSetsParameters(t *testing.T) {
	m := compile(t, `var x z w; varexo e; parameters a b; a = 2;
		model; x = b*z + e; z = 0.5*z(-1) + 0.5*steady_state(z); [dynamic] w = w(-1); [static] w = x; end;
		initval; z = 3; e = 1; end;
		steady_state_model; half = a/2; b = half; x = b*z + e; w = x; end;`, Extras{})
	point := evaluate(t, m, map[string]float64{"a": 4})
	checkSteady(t, m, point, map[string]float64{"x": 7, "z": 3, "w": 7})
	if point.Parameters[1] != 2 {
		t.Errorf("b is %g", point.Parameters[1])
	}
}

func TestSuppliedSteadyState(t *testing.T) {
	const needsMatlab = growth + "steady_state_model; [c, k, n, y, lam] = helper(A); end;"
	change := map[string]float64{"A": 3}
	m := compile(t, needsMatlab, Extras{SteadyFunc: steadyFunc(growthSteady)})
	checkGrowth(t, m, evaluate(t, m, change))

	m = compile(t, needsMatlab, Extras{SteadyValues: map[string]float64{"c": 0.83, "k": 11.4, "n": 0.3, "y": 1.1, "lam": 2.5}})
	checkGrowth(t, m, evaluate(t, m, nil))
	checkGrowth(t, m, evaluate(t, m, change))
}

func TestFailuresNameTheirCause(t *testing.T) {
	const small = "var x; varexo e u; parameters a; a = 1; model; x = a + e + u; end;\n"
	for name, c := range map[string]struct {
		text   string
		extras Extras
		want   string
	}{
		"wrong closed form":  {text: growth + "steady_state_model; c = 1; k = 1; n = 0.5; y = 1; lam = 1; end;", want: "equation 3 [labour], line 6: residual 2.72"},
		"negative base":      {text: growth + "steady_state_model; c = 1;\nk = (-c)^alpha; end;", want: "m.mod:11:1: steady_state_model makes k NaN"},
		"needs MATLAB":       {text: growth + "steady_state_model; n = helper(chi); end;", want: "helper(chi) is MATLAB code"},
		"no root":            {text: "var x y; model; y = 1; [name='impossible'] exp(x) = 0; end;", want: "equation 2 [impossible]"},
		"drift":              {text: "var x; model(linear); x = x(-1) + 1; end;", want: "has a drift"},
		"no value":           {text: "var x; parameters a; model; x = a; end;", want: "the parameter a has no value"},
		"kink":               {text: "var x y; model; x = 0; y = sqrt(x(-1)); end;", want: "the derivative of order 1 by x(-1) is -Inf"},
		"correlation":        {text: small + "shocks; var e = 1; var u = 1; corr e, u = 1.1; end;", want: "not positive semidefinite"},
		"variance":           {text: small + "shocks; var e = -a; end;", want: "the variance of e is negative"},
		"MATLAB variance":    {text: small + "shocks; var e = V(1, 1); end;", want: "V(1, 1) is MATLAB code"},
		"panicking function": {small, Extras{SteadyFunc: steadyFunc(func(map[string]float64) (map[string]float64, error) { panic("oops") })}, "oops"},
		"wrong function": {small, Extras{SteadyFunc: steadyFunc(func(map[string]float64) (map[string]float64, error) {
			return map[string]float64{"x": 2}, nil
		})}, "equation 1, line 1: residual 1"},
	} {
		t.Run(name, func(t *testing.T) {
			m := compile(t, c.text, c.extras)
			if _, err := m.NewEvaluator(1).Evaluate(m.Values); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v\nwant %s", err, c.want)
			}
		})
	}
}

func TestClosedFormIsBlamedForItsOwnNaN(t *testing.T) {
	const head = "var x; parameters unused a b; a = -1;\n"
	for text, want := range map[string]string{
		"model; x = log(a); end; steady_state_model; x = log(a); end;":        "steady_state_model makes x NaN",
		"model; x = b; end; steady_state_model; x = 1; b = log(a); end;":      "steady_state_model makes b NaN",
		"model; x = b*(x - x(-1)); end; steady_state_model; b = log(a); end;": "steady_state_model makes b NaN",
		"model; x = sqrt(a); end; steady_state_model; x = 1; end;":            "cannot be evaluated",
	} {
		m := compile(t, head+text, Extras{})
		_, err := m.NewEvaluator(1).Evaluate(m.Values)
		var counted interface{ Reason() string }
		if !errors.As(err, &counted) || counted.Reason() != noSteadyState || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v\nwant %s", text, err, want)
		}
	}
}

func TestFailureHasAReason(t *testing.T) {
	m := compile(t, "var x; parameters a; a = 1; model; exp(x) = a; end;", Extras{})
	_, err := m.NewEvaluator(1).Evaluate([]float64{-1})
	var counted interface{ Reason() string }
	if !errors.As(err, &counted) || counted.Reason() != noSteadyState {
		t.Errorf("got %v", err)
	}
}

type steadyFunc func(map[string]float64) (map[string]float64, error)

func (f steadyFunc) At(parameters map[string]float64) (map[string]float64, error) {
	return f(parameters)
}
