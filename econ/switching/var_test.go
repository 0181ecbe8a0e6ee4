package switching_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

var (
	variables = []string{"inflation", "rate"}
	realRate  = switching.Derived{Name: "real", Now: map[string]float64{"rate": 1}, Expected: map[string]float64{"inflation": -1}}
	regimes   = []switching.Regime{
		{Intercept: []float64{0.5, 1}, Covariance: [][]float64{{0.2, 0.1}, {0.1, 0.5}},
			Lags: [][][]float64{{{0.5, 0.1}, {0.3, 0.6}}, {{0.1, -0.1}, {0, 0.1}}}},
		{Intercept: []float64{2, -1}, Covariance: [][]float64{{2, -0.5}, {-0.5, 1}},
			Lags: [][][]float64{{{0.8, -0.2}, {0.1, 0.4}}, {{-0.2, 0}, {0.2, 0.1}}}},
	}
)

func trueSystem() *switching.System {
	return must(switching.NewSystem(variables, regimes, must(markov.Staying(0.95, 0.9)), realRate))
}

func fitVAR(t *testing.T, options switching.VAROptions, periods int) (*switching.VAR, *switching.Estimates, *frames.Frame) {
	options.Lags, options.Derived = 2, []switching.Derived{realRate}
	model, data := must(switching.NewVAR(variables, options)), must(trueSystem().Simulate(frames.Quarter(1900, 1), periods, 1))
	return model, must(model.Maximize(t.Context(), data, switching.Search{Starts: 30})), data
}

func TestHiddenRegimesOfAVARAreRecovered(t *testing.T) {
	model, estimates, data := fitVAR(t, switching.VAROptions{}, 600)
	draws := gibbs(t, model, data, estimates.Params(), 1500)
	for name, want := range map[string]float64{
		"c_rate_1": 1, "c_inflation_2": 2, "A1_rate_inflation_1": 0.3, "A2_inflation_inflation_2": -0.2,
		"Sigma_inflation_rate_2": -0.5, "Sigma_rate_rate_1": 0.5, "H11": 0.95, "H22": 0.9,
	} {
		estimate, standardError := estimates.Params()[name], estimates.StdErrors()[name]
		testenv.Near(t, name, estimate, want, 3.5*standardError)
		mean, sd := stat.MeanStdDev(draws[name], nil)
		testenv.Near(t, "the posterior mean of "+name, mean, estimate, standardError/2)
		testenv.Near(t, "the posterior spread of "+name, sd, standardError, 0.2*standardError)
	}
	path, right := must(must(switching.Path("s", must(estimates.Smoothed()))).Column("s")), 0
	for i, regime := range must(data.Column("regime")) {
		if path[i] == regime {
			right++
		}
	}
	if right < 570 {
		t.Errorf("only %d of 600 regimes are right", right)
	}
}

func TestAHiddenVARsSamplerDrawsFromThePosterior(t *testing.T) {
	prior := &switching.NormalWishart{Mean: [][]float64{{0.2}, {0.3}}, Precision: [][]float64{{1, 0}, {0, 4}}, Covariance: [][]float64{{0.5}}, Degrees: 8}
	model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Prior: prior, TransitionPrior: 1}))
	draw := func(random *rand.Rand) econ.Params {
		params := econ.Params{"H11": random.Float64(), "H22": random.Float64()}
		for _, regime := range []string{"1", "2"} {
			variance := 8 * 0.5 / (2 * (random.ExpFloat64() + random.ExpFloat64() + random.ExpFloat64() + random.ExpFloat64()))
			params["Sigma_y_y_"+regime] = variance
			params["c_y_"+regime] = 0.2 + math.Sqrt(variance)*random.NormFloat64()
			params["A1_y_y_"+regime] = 0.3 + math.Sqrt(variance/4)*random.NormFloat64()
		}
		return params
	}
	data := must(frames.New(frames.Year(2000), frames.Column{Name: "y", Values: []float64{1, 1.4, 0.9, 1.6, 1.1, 1.3, 0.8, -1.2, -0.3, -1.9, -0.7}}))
	compareWithPriorDraws(t, model, data, draw, spread("c_y_1", "c_y_2"), spread("H11", "H22"),
		paired("Sigma_y_y_1", "H11", "Sigma_y_y_2", "H22"), paired("c_y_1", "A1_y_y_1", "c_y_2", "A1_y_y_2"))
}

func TestAnImposedPathGivesTheNormalWishartPosterior(t *testing.T) {
	model, estimates, data := fitVAR(t, switching.VAROptions{Path: "regime"}, 120)
	inflation, rate := must(data.Column("inflation")), must(data.Column("rate"))
	var regressors, dependent []float64
	for i, regime := range must(data.Column("regime")) {
		if i >= 2 && regime == 2 {
			regressors = append(regressors, 1, inflation[i-1], rate[i-1], inflation[i-2], rate[i-2])
			dependent = append(dependent, inflation[i], rate[i])
		}
	}
	n := len(dependent) / 2
	x, y := mat.NewDense(n, 5, regressors), mat.NewDense(n, 2, dependent)
	var coefficients, residuals, squares, inverse mat.Dense
	inverse.Mul(x.T(), x)
	if err := errors.Join(coefficients.Solve(x, y), inverse.Inverse(&inverse)); err != nil {
		t.Fatal(err)
	}
	residuals.Mul(x, &coefficients)
	residuals.Sub(y, &residuals)
	squares.Mul(residuals.T(), &residuals)
	testenv.Near(t, "a coefficient", estimates.Params()["A2_rate_inflation_2"], coefficients.At(3, 1), 1e-10)
	testenv.Near(t, "a covariance", estimates.Params()["Sigma_inflation_rate_2"], squares.At(0, 1)/float64(n), 1e-10)

	draws := gibbs(t, model, data, estimates.Params(), 40_000)
	squares.Scale(1/float64(n-3), &squares) // the inverse Wishart's mean
	for name, want := range map[string]float64{
		"Sigma_inflation_inflation_2": squares.At(0, 0), "Sigma_inflation_rate_2": squares.At(0, 1),
		"Sigma_rate_rate_2": squares.At(1, 1), "A2_rate_inflation_2": coefficients.At(3, 1),
	} {
		got, standardError := meanWithError(draws[name])
		testenv.Near(t, "the mean of "+name, got, want, 4*standardError)
	}
	testenv.Near(t, "the covariance of two coefficients", stat.Covariance(draws["A1_inflation_inflation_2"], draws["A2_rate_inflation_2"], nil),
		squares.At(0, 1)*inverse.At(1, 3), 0.02*math.Sqrt(squares.At(0, 0)*squares.At(1, 1)*inverse.At(1, 1)*inverse.At(3, 3)))
	want := squares.At(1, 1) * inverse.At(3, 3)
	testenv.Near(t, "the variance of a coefficient", stat.Variance(draws["A2_rate_inflation_2"], nil), want, 0.03*want)
}

func TestProjectionsAgreeWithSimulation(t *testing.T) {
	for _, path := range []string{"", "regime"} {
		model, estimates, data := fitVAR(t, switching.VAROptions{Path: path}, 150)
		params, known := estimates.Params(), data.Head(9)
		for _, horizon := range []int{1, 12} {
			forecast := must(model.Forecast(params, known, horizon))
			compareWithPaths(t, model, params, known, forecast, "inflation", "rate", "real", "regime2")
			for _, column := range must(model.Projections(params, data, horizon)).Head(9).Columns() {
				nearTail(t, forecast, column.Name, column.Values[8:], 1e-10)
			}
		}
		expected := must(must(model.Forecast(params, known, 1)).Column("inflation"))[0]
		testenv.Near(t, "the real rate", must(must(model.Projections(params, known, 0)).Value("1902Q1", "real")),
			must(data.Value("1902Q1", "rate"))-expected, 1e-12)
	}
}

func TestSteadyStatesAgreeWithALastingRegime(t *testing.T) {
	table := trueSystem().SteadyStates()
	for j := range regimes {
		alone := must(switching.NewSystem(variables, regimes[j:j+1], must(markov.Staying(1)), realRate))
		path := must(alone.Simulate(frames.Observation(1), 150_000, 1))
		for _, name := range alone.Names() {
			mean, sd := stat.MeanStdDev(must(path.Column(name)), nil)
			testenv.Near(t, "the mean of "+name, must(table.Value(name, fmt.Sprint("mean", j+1))), mean, 0.03*sd)
			testenv.Near(t, "the spread of "+name, must(table.Value(name, fmt.Sprint("sd", j+1))), sd, 0.02*sd)
		}
		stability := alone.Stability()
		testenv.Near(t, "one regime's mean-square root", math.Sqrt(stability.MeanSquareRoot), stability.Roots[0], 1e-10)
	}
}

func TestMeanSquareStability(t *testing.T) {
	system := func(stay float64, a, b [][]float64) *switching.System {
		regime := func(lag [][]float64) switching.Regime {
			return switching.Regime{Intercept: []float64{0, 0}, Lags: [][][]float64{lag}, Covariance: [][]float64{{1, 0}, {0, 1}}}
		}
		return must(switching.NewSystem(variables, []switching.Regime{regime(a), regime(b)}, must(markov.Staying(stay, stay))))
	}
	// With independent regimes, the root is the mean of the squared coefficients.
	explosive := system(0.5, [][]float64{{1.2, 0}, {0, 0}}, [][]float64{{0.4, 0}, {0, 0}})
	testenv.Near(t, "the root", explosive.Stability().MeanSquareRoot, (1.44+0.16)/2, 1e-12)
	if mean := must(explosive.SteadyStates().Value("rate", "mean1")); !math.IsNaN(mean) {
		t.Errorf("an explosive regime has the steady state %g", mean)
	}
	// Each regime dies out in two periods, yet their alternation doubles the state.
	alternating := system(0.1, [][]float64{{0, 2}, {0, 0}}, [][]float64{{0, 0}, {2, 0}}).Stability()
	testenv.Near(t, "the root", alternating.MeanSquareRoot, 0.9*4, 1e-12)
	if alternating.MeanSquareStable || slices.Max(alternating.Roots) > 1e-6 {
		t.Errorf("%+v", alternating)
	}
}

func TestResponsesAreDifferencesOfForecasts(t *testing.T) {
	model, estimates, data := fitVAR(t, switching.VAROptions{Path: "regime"}, 150)
	params, regime := estimates.Params(), int(must(data.Value("1937Q2", "regime")))
	system := must(model.System(params))
	covariance := system.Regimes()[regime-1].Covariance
	shocked := data
	for i, name := range variables {
		values := must(data.Column(name))
		values[149] += covariance[i][0] / math.Sqrt(covariance[0][0])
		shocked = must(shocked.With(frames.Column{Name: name, Values: values}))
	}
	for hold, at := range map[bool]econ.Params{false: params, true: params.With("H11", 1).With("H22", 1)} {
		responses := must(system.Responses(switching.Impulse{Shock: "inflation", Regime: regime, Horizon: 8, Held: hold}))
		superseded := must(system.Responses(switching.Impulse{Shock: "inflation", Regime: regime, Horizon: 8, Hold: hold}))
		if superseded.String() != responses.String() {
			t.Error("Hold differs from Held")
		}
		// The last periods lie in one regime, as a chain that never switches requires.
		with, without := must(model.Forecast(at, shocked.Tail(3), 8)), must(model.Forecast(at, data.Tail(3), 8))
		for _, line := range responses.Lines() {
			for h, base := range must(without.Column(line.Name)) {
				testenv.Near(t, line.Name, line.Values[h+1], must(with.Column(line.Name))[h]-base, 1e-10)
			}
		}
	}
}

func TestStationaryDrawsHaveSteadyStates(t *testing.T) {
	walk := must(noise(60, 4, "y").Column("y"))
	for i := range walk[1:] {
		walk[i+1] += walk[i]
	}
	data := must(frames.New(frames.Year(1900), frames.Column{Name: "y", Values: walk}))
	for stationary, explodes := range map[bool]bool{true: false, false: true} {
		model := must(switching.NewVAR([]string{"y"}, switching.VAROptions{Regimes: 1, Stationary: stationary}))
		largest := slices.Max(gibbs(t, model, data, must(model.FindMode(t.Context(), data, 1)), 3000)["A1_y_y_1"])
		if (largest >= 1) != explodes {
			t.Errorf("with Stationary %v the largest root is %g", stationary, largest)
		}
	}
}

func TestBadVARsAreExplained(t *testing.T) {
	data := must(trueSystem().Simulate(frames.Quarter(1900, 1), 100, 1))
	for want, options := range map[string]switching.VAROptions{
		"whole number from 1 to 2":      {Path: "real"},
		"regime 3 has 0 observations":   {Path: "regime", Regimes: 3},
		"fewer lags":                    {Lags: 20},
		`"inflation"`:                   {Derived: []switching.Derived{{Name: "d", Now: map[string]float64{"inflaton": 1}}}},
		"Precision has 1 rows":          {Prior: &switching.NormalWishart{Precision: [][]float64{{1}}}},
		"Covariance is not positive de": {Prior: &switching.NormalWishart{Covariance: [][]float64{{1, 2}, {2, 1}}, Degrees: 3}},
	} {
		model, err := switching.NewVAR(variables, options)
		if err == nil {
			_, err = model.Maximize(t.Context(), data, switching.Search{})
		}
		testenv.WantError(t, err, want)
	}
}

func TestBadSystemsAreExplained(t *testing.T) {
	names, chain := []string{"x"}, must(markov.NewChain([][]float64{{1}}))
	regimes := []switching.Regime{{Intercept: []float64{0}, Lags: [][][]float64{{{0.5}}}, Covariance: [][]float64{{1}}}}
	_, err := switching.NewSystem(names, nil, new(markov.Chain))
	testenv.WantError(t, err, "at least one regime")
	_, err = switching.NewSystem(names, regimes, chain, switching.Derived{Name: "d", Now: map[string]float64{"x": math.NaN()}})
	testenv.WantError(t, err, "a weight of NaN")
	_, err = must(switching.NewSystem(names, regimes, chain)).Simulate(frames.Quarter(2000, 1), math.MaxInt, 1)
	testenv.WantError(t, err, "cannot simulate")
}
