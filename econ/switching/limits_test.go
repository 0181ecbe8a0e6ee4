package switching_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func failure[T any](_ T, err error) error { return err }

func TestHugeSizesAreRefusedAtOnce(t *testing.T) {
	x, data := []string{"x"}, noise(30, 1, "y", "x")
	model, params := levels(switching.Prior{}, oneRegime...), econ.Params{"alpha": 0, "sigma": 1}
	ar, arParams := must(switching.NewVAR(x, switching.VAROptions{Regimes: 1})), econ.Params{"c_x_1": 0, "A1_x_x_1": 0.5, "Sigma_x_x_1": 1}
	for _, huge := range []int{1e9, math.MaxInt} {
		for name, err := range map[string]error{
			"a VAR's lags":       failure(switching.NewVAR(x, switching.VAROptions{Lags: huge})),
			"a VAR's regimes":    failure(switching.NewVAR(x, switching.VAROptions{Regimes: huge})),
			"lags":               failure(switching.NewInterceptAR("y", nil, huge, switching.Options{})),
			"lags of one regime": failure(switching.NewMeanAR("y", nil, huge, switching.Options{Chains: oneRegime})),
			"leads and lags":     failure(switching.NewRegression("y", x, switching.Options{LeadsAndLags: huge})),
			"starts":             failure(model.Maximize(t.Context(), data, switching.Search{Starts: huge})),
			"recursive starts":   failure(model.Recursive(t.Context(), data, "1955Q1", switching.Search{Starts: huge})),
			"forecast":           failure(model.Forecast(params, data, huge)),
			"future":             failure(ar.DrawFuture(arParams, data, huge, 1)),
			"projections":        failure(ar.Projections(arParams, data, huge)),
			"responses":          failure(trueSystem().Responses(switching.Impulse{Shock: "rate", Horizon: huge})),
			"simulation":         failure(trueSystem().Simulate(frames.Observation(1), huge, 1)),
		} {
			if err == nil {
				t.Errorf("%s: %d is accepted", name, huge)
			}
		}
	}
}

func TestSizesThatMultiplyAreRefused(t *testing.T) {
	names := make([]string, 100)
	for i := range names {
		names[i] = fmt.Sprint("v", i)
	}
	testenv.WantError(t, failure(switching.NewVAR(names, switching.VAROptions{Lags: 900})), "the number of parameters", "25,000")
	testenv.WantError(t, failure(switching.NewRegression("y", names, switching.Options{LeadsAndLags: 900})), "the number of parameters")
	testenv.WantError(t, failure(switching.NewRegression("y", nil, switching.Options{Chains: []switching.Chain{{Regimes: 1000, Intercept: true}}})), "the number of parameters")
	long := must(switching.NewMeanAR("y", nil, 9, switching.Options{}))
	testenv.WantError(t, failure(long.Maximize(t.Context(), noise(50_000, 1, "y"), switching.Search{})), "GB of memory")
	ragged := withValues(noise(1200, 1, "a", "b"), "a", 20, gap(1180)...)
	model := must(switching.NewVAR([]string{"a", "b"}, switching.VAROptions{Regimes: 1}))
	testenv.WantError(t, failure(model.Forecast(must(model.FindMode(t.Context(), ragged, 1)), ragged, 1)), "at most 1000")
}

// Two regimes that are alike have the root of one: the square of the autoregression's.
func TestTheMeanSquareRootOfALargeSystem(t *testing.T) {
	regime := switching.Regime{Intercept: []float64{0}, Covariance: [][]float64{{1}}}
	for range 26 {
		regime.Lags = append(regime.Lags, [][]float64{{0}})
	}
	regime.Lags[0][0][0], regime.Lags[1][0][0] = 1.2, -0.81
	stability := must(switching.NewSystem([]string{"y"}, []switching.Regime{regime, regime}, must(markov.Staying(0.9, 0.6)))).Stability()
	testenv.Near(t, "the root", stability.MeanSquareRoot, 0.81, 1e-8)
}

func TestANilContextIsAnError(t *testing.T) {
	var none context.Context
	model, data := levels(switching.Prior{}), oneBreak()
	testenv.WantError(t, failure(model.Maximize(none, data, switching.Search{})), "context is nil")
	testenv.WantError(t, failure(model.FindMode(none, data, 1)), "context is nil")
	testenv.WantError(t, failure(model.Recursive(none, data, "1975Q1", switching.Search{})), "context is nil")
}
