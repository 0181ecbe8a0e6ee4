package regress

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// invariants returns what every method says of y on x that has no units.
func invariants(data *frames.Frame, x []string) map[string][]float64 {
	summary := func(e Estimates, more ...float64) []float64 {
		return append(more, must(e.Coefficient("a")).T, must(e.Coefficient("b")).T, must(e.Wald(x...)).Statistic, float64(e.Observations))
	}
	regression := func(r *Regression) []float64 { return summary(r.Estimates, r.R2, r.AdjustedR2) }
	unitRoot := func(u *UnitRootTest) []float64 {
		return []float64{u.Statistic, float64(u.Lags), u.Critical.FivePercent}
	}
	forecasts := func(window int) []float64 {
		f := must(OutOfSample(data, "y", x, ForecastOptions{Horizon: 2, Window: window}))
		return []float64{f.R2, f.ClarkWest.Statistic, float64(f.Scored)}
	}
	canonical := func(options CCROptions) []float64 {
		c := must(CCR(data, "y", x, options))
		return summary(c.Estimates, c.Bandwidth, must(c.Park(3)).Statistic)
	}
	ar := must(Autoregression(data, "y", 3, Options{Errors: NeweyWest(2)}))
	return map[string][]float64{
		"OLS":            regression(must(OLS(data, "y", x, Options{}))),
		"Newey-West":     regression(must(OLS(data, "y", x, Options{Deterministic: Trend, Errors: NeweyWest(4)}))),
		"DLS":            regression(&must(DLS(data, "y", x, 2, Options{})).Regression),
		"LongHorizon":    regression(must(LongHorizon(data, "y", x, []int{4}, Options{})).Regressions[0]),
		"Autoregression": slices.Concat(ar.Coefficients[1:], ar.StdErrors[1:]),
		"ADF":            unitRoot(must(ADF(data, "y", UnitRootOptions{Deterministic: Trend}))),
		"EngleGranger":   unitRoot(must(EngleGranger(data, "y", x, UnitRootOptions{}))),
		"CCR":            canonical(CCROptions{}),
		"plain CCR":      canonical(CCROptions{Deterministic: Trend, NoPrewhitening: true}),
		"recursive":      forecasts(0),
		"rolling":        forecasts(30),
		"FractionalD":    must(FractionalLogLik(must(data.Select("y")), 8, []float64{0, 0.7})).Lines()[0].Values,
	}
}

func cointegrated(random *rand.Rand, n int) []frames.Column {
	a, b, y := autoregressive(random, n, 1), autoregressive(random, n, 1), autoregressive(random, n, 0.5)
	floats.AddScaled(y, 0.4, a)
	floats.AddScaled(y, -0.2, b)
	return []frames.Column{{Name: "y", Values: y}, {Name: "a", Values: a}, {Name: "b", Values: b}}
}

func sameInvariants(t *testing.T, change string, got, want map[string][]float64, tolerance float64) {
	t.Helper()
	for method, values := range want {
		for i, value := range values {
			within(t, fmt.Sprintf("%s after %s: change in result %d", method, change, i), (got[method][i]-value)/(1+math.Abs(value)), -tolerance, tolerance)
		}
	}
}

func TestResultsDoNotDependOnUnitsLevelsOrOrder(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 21))
		columns := cointegrated(random, 100)
		want := invariants(must(frames.New(frames.Quarter(1990, 1), columns...)), []string{"a", "b"})
		for level, tolerance := range map[float64]float64{0: 1e-9, 1e8: 1e-5} { // data at 1e8 keep eight decimals
			changed := []frames.Column{{Name: "unrelated", Values: missing(100)}}
			for _, j := range random.Perm(3) {
				unit := math.Pow(10, float64((int(seed)+j)%3*8-8))
				changed = append(changed, frames.Column{Name: columns[j].Name, Values: tabulate(100, func(t int) float64 { return unit * (columns[j].Values[t] + level) })})
			}
			got := invariants(must(frames.New(frames.Month(2000, 5), changed...)), []string{"b", "a"})
			sameInvariants(t, fmt.Sprint("other units at the level ", level), got, want, tolerance)
		}
	}
}

func TestYieldRegressionsDoNotDependOnUnitsOrLevel(t *testing.T) {
	yields := must(frames.New(frames.Month(1990, 1), cointegrated(rand.New(rand.NewPCG(1, 22)), 120)...))
	results := func(yields *frames.Frame) []float64 {
		shiller, piazzesi := must(CampbellShiller(yields, []int{3, 6, 9}, Options{})), must(CochranePiazzesi(yields, []int{3, 6, 9}, Options{}))
		return slices.Concat(shiller.Slopes(), must(shiller.Table().Column("t")), piazzesi.Slopes(), piazzesi.R2())
	}
	for _, unit := range []float64{1e-8, 1e8} {
		agree(t, "results", results(yields.Map(func(y float64) float64 { return unit * (y + 1e6) })), results(yields), 1e-7)
	}
}

func TestRegressionsSpanHolidays(t *testing.T) {
	random, x := rand.New(rand.NewPCG(1, 23)), []string{"a", "b"}
	for _, frequency := range []frames.Frequency{frames.Daily, frames.CalendarDaily} {
		columns, start := cointegrated(random, 120), frames.PeriodOf(time.Date(2023, 1, 2, 0, 0, 0, 0, time.UTC), frequency)
		want := invariants(must(frames.New(frames.Observation(1), columns...)), x)
		for _, row := range []int{110, 71, 70, 33, 8} {
			for j := range columns {
				columns[j].Values = slices.Insert(columns[j].Values, row, missing(1+row%4)...)
			}
		}
		data := must(frames.New(start, columns...))
		data = must(data.Between(start.Add(-3), data.End()))
		sameInvariants(t, "holidays", invariants(must(data.Window(start.String(), "")), x), want, 1e-12)

		r, holiday := must(OLS(data, "y", x, Options{})), start.Add(8).String()
		wantText(t, r, fmt.Sprintf("%s to %s, 120 observations.", start, data.End()))
		if fitted := r.Fitted(); !floats.Same(must(fitted.Column("actual")), columns[0].Values) || fitted.Start() != start {
			t.Errorf("the fitted values are misdated:\n%s", fitted)
		}
		if first := must(OutOfSample(data, "y", x, ForecastOptions{FirstOrigin: holiday})).Frame.Start(); first != start.Add(9) {
			t.Errorf("asked for on the holiday %s, the first forecast is made on %s", holiday, first)
		}
		agree(t, "ADF of padded data", []float64{must(ADF(data, "y", UnitRootOptions{Deterministic: Trend})).Statistic}, want["ADF"][:1], 1e-12)

		copy(columns[0].Values[50:], missing(7))
		testenv.WantError(t, errorOf(ADF(must(frames.New(start, columns...)), "y", UnitRootOptions{})), "missing in "+start.Add(50).String())
	}
}

func TestUpdatingKeepsTheDigitsOfRefitting(t *testing.T) {
	const n = 20_000
	columns, x := cointegrated(rand.New(rand.NewPCG(1, 24)), n), []string{"a", "b"}
	columns[1].Values[500] = math.NaN()
	data := must(frames.New(frames.Observation(1), columns...))
	d := must(must(newDesign(data, "y", x, Constant)).ahead(1))
	want := d.predict(must(d.solve(d.allRows())).coefficients, n-1)
	for level, tolerance := range map[float64]float64{0: 1e-11, 1e8: 1e-7} {
		f := must(OutOfSample(data.Map(func(v float64) float64 { return v + level }), "y", x, ForecastOptions{}))
		within(t, "error of the last forecast", must(f.Frame.Tail(1).Column("forecast"))[0]-level-want, -tolerance, tolerance)
	}
}

func TestHugeSizesAreRefused(t *testing.T) {
	const huge = 1_000_000_000
	data, x := must(frames.New(frames.Observation(1), cointegrated(rand.New(rand.NewPCG(1, 25)), 120_000)...)), []string{"a"}
	for want, errs := range map[string][]error{
		"not 1000000000": {
			errorOf(Autoregression(data, "y", huge, Options{})), errorOf(DLS(data, "y", x, huge, Options{})),
			errorOf(ADF(data, "y", UnitRootOptions{Lags: ByBIC(huge)})), errorOf(OLS(data, "y", x, Options{Errors: NeweyWest(huge)})),
			errorOf(LongHorizon(data, "y", x, []int{huge}, Options{})), errorOf(OutOfSample(data, "y", x, ForecastOptions{Horizon: huge})),
			errorOf(CosineTransforms(data, huge)), errorOf(CCR(data, "y", x, CCROptions{Passes: huge})),
		},
		"fewer than half": {errorOf(Autoregression(data, "y", math.MaxInt, Options{}))},
		"can be at most": {
			errorOf(Autoregression(data, "y", 50_000, Options{})), errorOf(DLS(data, "y", x, 20_000, Options{})),
			errorOf(ADF(data, "y", UnitRootOptions{Lags: Lags(50_000)})), errorOf(CCR(data, "y", x, CCROptions{})),
			errorOf(LongHorizon(data, "y", x, []int{60_000}, Options{})),
		},
		"GB of memory": {
			errorOf(Autoregression(data, "y", 1500, Options{})), errorOf(FractionalD(data, "y", 50)),
			errorOf(LongHorizon(data, "y", x, slices.Repeat([]int{1}, 10_000), Options{})),
		},
	} {
		for _, err := range errs {
			testenv.WantError(t, err, want)
		}
	}
}

func BenchmarkOutOfSample(b *testing.B) {
	for _, n := range []int{2000, 20_000} {
		data := must(frames.New(frames.Observation(1), cointegrated(rand.New(rand.NewPCG(1, 26)), n)...))
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				must(OutOfSample(data, "y", []string{"a", "b"}, ForecastOptions{}))
			}
		})
	}
}
