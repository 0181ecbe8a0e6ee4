package regress

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func errorOf[T any](_ T, err error) error { return err }

func TestBadInputIsExplained(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	x, y := autoregressive(random, 40, 1), autoregressive(random, 40, 1)
	gap, infinite := slices.Clone(y), slices.Clone(y)
	gap[5], infinite[6] = math.NaN(), math.Inf(1)
	data := frameOf("x", x, "y", y, "twice", floats.ScaleTo(make([]float64, 40), 2, x), "gap", gap, "infinite", infinite,
		"flat", slices.Repeat([]float64{0.1}, 40), "time", powerOfTime("", 1, 40).Values, "empty", missing(40))
	yields := must(data.Select("x", "y"))
	on := func(names ...string) []string { return names }

	for want, err := range map[string]error{
		"regress.OLS: the frame is nil":                 errorOf(OLS(nil, "y", nil, Options{})),
		`did you mean "twice"`:                          errorOf(OLS(data, "y", on("twise"), Options{})),
		"twice is a linear combination":                 errorOf(OLS(data, "y", on("x", "twice"), Options{})),
		"flat is a linear combination":                  errorOf(OLS(data, "y", on("flat"), Options{})),
		"flat does not vary":                            errorOf(OLS(data, "flat", on("x"), Options{})),
		"infinite is infinite in 2001Q3":                errorOf(OLS(data, "y", on("infinite"), Options{})),
		"0 periods have values":                         errorOf(OLS(data, "y", on("empty"), Options{})),
		"both the dependent variable":                   errorOf(OLS(data, "y", on("y"), Options{})),
		"no regressor and no constant":                  errorOf(OLS(data, "y", nil, Options{Deterministic: NoConstant})),
		"0 to 39 lags, not -1":                          errorOf(OLS(data, "y", nil, Options{Errors: NeweyWest(-1)})),
		"unknown Deterministic":                         errorOf(ADF(data, "y", UnitRootOptions{Deterministic: 7})),
		"lags must be at least 1":                       errorOf(Autoregression(data, "y", 0, Options{})),
		"0 to 10 leads and lags, not 11":                errorOf(DLS(data, "y", on("x"), 11, Options{})),
		"2001Q2":                                        errorOf(ADF(data, "gap", UnitRootOptions{})),
		"allow 0 to 17 lags, not 30":                    errorOf(ADF(data, "y", UnitRootOptions{Lags: Lags(30)})),
		"has only 3 observations":                       errorOf(ADF(data.Head(3), "y", UnitRootOptions{})),
		"Δtime does not vary":                           errorOf(ADF(data, "time", UnitRootOptions{Lags: Lags(0)})),
		"for 1 to 5 regressors, not 6":                  errorOf(ResidualADF(data, "y", 6, UnitRootOptions{})),
		"twice is an exact linear combination":          errorOf(EngleGranger(data, "twice", on("x"), UnitRootOptions{})),
		"time is a deterministic trend":                 errorOf(CCR(data, "y", on("time"), CCROptions{})),
		"at least 12 observations, not 6":               errorOf(CCR(data.Head(6), "y", on("x"), CCROptions{})),
		"q must be from 1 to 6":                         errorOf(must(CCR(data, "y", on("x"), CCROptions{})).Park(0)),
		"allow 2 to 39 transforms, not -3":              errorOf(CosineTransforms(yields, -3)),
		"flat is constant":                              errorOf(FractionalD(data, "flat", 12)),
		"not at 1.5":                                    errorOf(FractionalLogLik(yields, 12, []float64{1.5})),
		"horizons from 1 to 39, not 0":                  errorOf(LongHorizon(data, "y", on("x"), []int{0}, Options{})),
		"horizon 38: 2 periods":                         errorOf(LongHorizon(data, "y", on("x"), []int{38}, Options{})),
		"FirstOrigin 1990Q1 is outside":                 errorOf(OutOfSample(data, "y", on("x"), ForecastOptions{FirstOrigin: "1990Q1"})),
		"at the origin 2000Q2":                          errorOf(OutOfSample(data, "y", on("x"), ForecastOptions{FirstOrigin: "2000Q2"})),
		"has an outcome in the data":                    errorOf(OutOfSample(data, "y", on("x"), ForecastOptions{FirstOrigin: "2009Q4"})),
		"3 maturities for the 2 columns":                errorOf(CampbellShiller(yields, []int{4, 8, 12}, Options{})),
		"must be ascending":                             errorOf(CampbellShiller(yields, []int{8, 4}, Options{})),
		"after 4 quarters, the shortest maturity":       errorOf(CochranePiazzesi(yields, []int{4, 40}, Options{})),
		`no coefficient "z"`:                            errorOf(must(OLS(data, "y", on("x"), Options{})).Wald("z")),
		"regress.Compare: give at least one regression": errorOf(Compare()),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestTablesCarryTheNotesOfTheData(t *testing.T) {
	data, x := usData().WithNotes("Simulated data."), []string{"DPIC96"}
	yields := must(data.Select("FEDFUNDS", "GS10"))
	ols := must(OLS(data, "PCECC96", x, Options{}))
	for _, result := range []interface{ String() string }{
		ols, ols.Fitted(), must(Compare(ols)), must(DLS(data, "PCECC96", x, 2, Options{})), must(CCR(data, "PCECC96", x, CCROptions{})),
		must(ADF(data, "GS10", UnitRootOptions{})), must(EngleGranger(data, "PCECC96", x, UnitRootOptions{})),
		must(CosineTransforms(yields, 12)), must(FractionalD(data, "GS10", 12)),
		must(LongHorizon(data, "growth", []string{"spread", "growth"}, []int{1, 4}, Options{})),
		must(OutOfSample(data, "growth", []string{"spread"}, ForecastOptions{})), must(CochranePiazzesi(yields, []int{4, 8}, Options{})),
	} {
		t.Log("\n", result)
		if !strings.Contains(result.String(), "Simulated data.") {
			t.Errorf("the note is lost:\n%s", result)
		}
	}
}

func TestARegressorCannotHideBehindADeterministicTerm(t *testing.T) {
	data := must(usData().Rename("GDPC1", "trend"))
	testenv.WantError(t, errorOf(OLS(data, "GS10", []string{"trend"}, Options{Deterministic: Trend})), "regressor trend", "rename")
	must(OLS(data, "GS10", []string{"trend"}, Options{}))
}

func TestForecastsOfUndatedData(t *testing.T) {
	data := must(frames.New(frames.Observation(1), frames.Column{Name: "y", Values: []float64{9, 1, 3, 5, 11}}))
	for _, window := range []int{0, math.MaxInt} {
		f := must(OutOfSample(data, "y", nil, ForecastOptions{FirstOrigin: "3", Window: window}))
		agree(t, "forecasts", must(f.Frame.Column("forecast")), []float64{2, 3, 5}, 1e-12)
	}
	testenv.WantError(t, errorOf(OutOfSample(data, "y", nil, ForecastOptions{FirstOrigin: "2000Q1"})), "row number")
}
