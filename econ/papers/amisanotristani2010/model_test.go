package amisanotristani2010

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type referenceSolution struct {
	Steady map[string]float64 `json:"steady_state"`
	Dynare map[string]struct {
		Ghs2                       float64
		Ghx, Ghu, Ghxx, Ghxu, Ghuu map[string]float64
	} `json:"dynare_low_variance"`
	Regimes    []string
	Intercepts map[string][]float64
}

func readSolution(t *testing.T) (want referenceSolution) {
	testenv.ReadJSON(t, "testdata/solution.json", &want)
	return want
}

func TestSolutionInAllEightRegimes(t *testing.T) {
	want, model := readSolution(t), must(Model())
	if !slices.Equal(model.Regimes(), want.Regimes) {
		t.Fatalf("the regimes are %q, want %q", model.Regimes(), want.Regimes)
	}
	solution := must(model.Solve(nil))
	for name, steady := range want.Steady {
		testenv.Near(t, "steady state of "+name, must(solution.Rules(name))[0].Steady, steady, 1e-9)
	}
	for name, intercepts := range want.Intercepts {
		for regime, got := range must(solution.Rules(name))[0].Intercepts {
			testenv.Near(t, "intercept of "+name, got, intercepts[regime], 1e-9)
		}
	}
}

func TestLowVarianceSolutionIsDynares(t *testing.T) {
	model := must(Model())
	low := model.Values()
	for _, chain := range []string{"xi", "g", "eta"} {
		low["sig_"+chain+"_hi"] = low["sig_"+chain+"_lo"]
	}
	solution, lags, shocks := must(model.Solve(low)), model.Lags(), model.Shocks()
	for name, want := range readSolution(t).Dynare {
		rule := must(solution.Rules(name))[0]
		testenv.Near(t, "ghs2 of "+name, 2*rule.Intercepts[0], want.Ghs2, 1e-9)
		for _, block := range []struct {
			got           [][]float64
			want          map[string]float64
			rows, columns []string
		}{
			{[][]float64{rule.Transition}, want.Ghx, nil, lags}, {[][]float64{rule.Impact}, want.Ghu, nil, shocks},
			{rule.XX, want.Ghxx, lags, lags}, {rule.XU, want.Ghxu, lags, shocks}, {rule.UU, want.Ghuu, shocks, shocks},
		} {
			for key, value := range block.want {
				row, column := 0, key
				if first, second, ok := strings.Cut(key, ","); ok {
					row, column = slices.Index(block.rows, first), second
				}
				testenv.Near(t, name+" in "+key, block.got[row][slices.Index(block.columns, column)], value, 1e-9)
			}
		}
	}
}

func logLikBy(t *testing.T, filter string, data *frames.Frame, params econ.Params) float64 {
	return must(econ.MeasureLogLik(t.Context(), must(Model()), data, params, econ.MeasureOptions{Filter: filter})).LogLik
}

func referenceData(t *testing.T) *frames.Frame {
	return must(study.Data(testenv.Shared(t, "reference", "amisano-tristani", "observables2010.csv")))
}

func TestKimLikelihoodOnZeroCouponYields(t *testing.T) {
	testenv.Near(t, "log-likelihood", logLikBy(t, "kim", referenceData(t), nil), 3848.939649, 1e-6)
}

func TestDataFromTheDownloadedCurve(t *testing.T) {
	want := referenceData(t)
	t.Setenv("ECONB_DATA", testenv.Shared(t, "data", "public"))
	data := must(Data())
	for _, column := range want.Columns() {
		for period, got := range must(data.Column(column.Name)) {
			// The reference's yields were rounded to four decimals in percent.
			testenv.Near(t, column.Name, got, column.Values[period], 0.5e-4/annualPercent+1e-10)
		}
	}
}

func shippedData(t *testing.T) *frames.Frame {
	t.Setenv("ECONB_DATA", t.TempDir())
	return must(Data())
}

func TestDefaultFilterIsTheExactOne(t *testing.T) {
	data := shippedData(t).Head(30)
	got := must(econ.LogLik(must(Model()), data, nil))
	testenv.Near(t, "the default against the exact filter", got, logLikBy(t, "exact", data, nil), 0)
	testenv.Near(t, "the exact filter against its fast variant", got, logLikBy(t, "nearest", data, nil), 1e-3)
	if kim := logLikBy(t, "kim", data, nil); math.Abs(kim-got) < 1e-2 {
		t.Errorf("the extended Kim filter gives %v, too close to %v to be another filter", kim, got)
	}
	_, err := econ.MeasureLogLik(t.Context(), must(Model()), data, nil, econ.MeasureOptions{Filter: "particle"})
	if err == nil || !strings.Contains(err.Error(), "none on pie, dc, i, y12") {
		t.Errorf("the particle filter without measurement errors gave %v", err)
	}
}
