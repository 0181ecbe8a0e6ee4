package switching_test

import (
	"math"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

type peerFit struct {
	LogLik, BIC                float64
	Params, Errors             econ.Params
	Filtered, Smoothed, Fitted []float64
}

type peerCase struct {
	peerFit
	model *switching.Regression
	data  *frames.Frame
}

func statsmodelsCases(t *testing.T) map[string]peerCase {
	var file struct {
		Series map[string][]*float64
		Cases  map[string]peerFit
	}
	testenv.ReadJSON(t, "testdata/statsmodels.json", &file)
	cases := map[string]peerCase{}
	add := func(name string, model *switching.Regression, series ...string) {
		columns := make([]frames.Column, len(series))
		for j, name := range series {
			columns[j].Name = name
			for _, value := range file.Series[name] {
				if value == nil {
					value = new(math.NaN())
				}
				columns[j].Values = append(columns[j].Values, *value)
			}
		}
		cases[name] = peerCase{file.Cases[name], model, must(frames.New(frames.Observation(1), columns...))}
	}
	on := func(chain switching.Chain) switching.Options {
		return switching.Options{Chains: []switching.Chain{chain}, NoIntercept: !chain.Intercept}
	}
	rule := []string{"gap", "inflation"}
	add("hamilton", must(switching.NewMeanAR("gnp", nil, 4, switching.Options{})), "gnp")
	add("switching lags", must(switching.NewMeanAR("gnp", nil, 2, on(switching.Chain{Intercept: true, Lags: true}))), "gnp")
	add("intercept", must(switching.NewRegression("funds", nil, switching.Options{})), "funds")
	add("intercept and lag", must(switching.NewInterceptAR("funds", nil, 1, on(switching.Chain{Intercept: true, Lags: true}))), "funds")
	add("taylor rule", must(switching.NewInterceptAR("funds", rule, 1,
		on(switching.Chain{Intercept: true, Lags: true, Slopes: rule}))), "funds", "gap", "inflation")
	add("three regimes", must(switching.NewInterceptAR("funds", rule, 1,
		on(switching.Chain{Regimes: 3, Intercept: true, Lags: true, Slopes: rule}))), "funds", "gap", "inflation")
	add("variance", must(switching.NewInterceptAR("returns", nil, 1, on(switching.Chain{Intercept: true, Lags: true, Variance: true}))), "returns")
	add("no intercept", must(switching.NewInterceptAR("mumps", nil, 1, on(switching.Chain{Lags: true, Variance: true}))), "mumps")
	return cases
}

func TestFilterAgreesWithStatsmodels(t *testing.T) {
	for name, c := range statsmodelsCases(t) {
		t.Run(name, func(t *testing.T) {
			testenv.Near(t, "log-likelihood", logLik(c.model, c.data, c.Params), c.LogLik, 1e-9)
			nearTail(t, must(c.model.Filtered(c.Params, c.data)), "regime1", c.Filtered, 1e-10)
			nearTail(t, must(c.model.Smoothed(c.Params, c.data)), "regime1", c.Smoothed, 1e-10)
			nearTail(t, must(c.model.Fitted(c.Params, c.data)), "predicted", c.Fitted, 1e-8)
		})
	}
}

func TestDefaultSearchFindsThePublishedEstimates(t *testing.T) {
	for name, c := range statsmodelsCases(t) {
		t.Run(name, func(t *testing.T) {
			estimates := must(c.model.Maximize(t.Context(), c.data, switching.Search{}))
			if name == "three regimes" {
				// The published peak is a local one, and statsmodels' own search stops at this.
				if searched := -182.27188; estimates.LogLik() < searched+1 {
					t.Errorf("the search stopped at %g", estimates.LogLik())
				}
				return
			}
			testenv.Near(t, "log-likelihood", estimates.LogLik(), c.LogLik, 1e-6)
			testenv.Near(t, "BIC", estimates.BIC(), c.BIC, 1e-5)
			for name, want := range c.Params {
				testenv.Near(t, name, estimates.Params()[name], want, 1e-4)
			}
			for name, want := range c.Errors {
				testenv.Near(t, "standard error of "+name, estimates.StdErrors()[name], want, 1e-3*want)
			}
		})
	}
}
