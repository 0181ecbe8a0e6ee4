package regress

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/internal/testenv"
)

func tabulate(n int, value func(t int) float64) []float64 {
	values := make([]float64, n)
	for t := range values {
		values[t] = value(t)
	}
	return values
}

func dummy(n, row int) []float64 {
	return tabulate(n, func(t int) float64 { return indicator(t == row) })
}

func wantText(t *testing.T, result fmt.Stringer, part string) {
	t.Helper()
	if !strings.Contains(result.String(), part) {
		t.Errorf("%q is not in:\n%s", part, result)
	}
}

func TestAnExactFitHasNoTests(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 0))
	for _, unit := range []float64{1e-8, 1, 1e8} {
		for _, errors := range []Errors{Classical(), White(), NeweyWest(3)} {
			x, z := autoregressive(random, 80, 0.5), autoregressive(random, 80, 0.5)
			data := frameOf("x", x, "z", z, "y", tabulate(80, func(t int) float64 { return unit * (0.3*x[t] + 100.1) }))
			r := must(OLS(data, "y", []string{"x", "z"}, Options{Errors: errors}))
			agree(t, "fit", []float64{r.Coefficients[1], r.R2, r.Sigma}, []float64{0.3 * unit, 1, 0}, 1e-10)
			if c := must(r.Coefficient("z")); !math.IsNaN(c.PValue) || !math.IsNaN(c.T) {
				t.Errorf("a coefficient of rounding error is tested: %+v", c)
			}
			wantText(t, r, "rounding error")
			wantText(t, must(Compare(r)), "rounding error")
			testenv.WantError(t, errorOf(r.Wald("z")), "exact")
			dynamic := must(DLS(data, "y", []string{"x"}, 1, Options{Errors: errors}))
			wantText(t, dynamic, "rounding error")
			testenv.WantError(t, errorOf(ResidualADF(dynamic.Deviations(), "deviation", 1, UnitRootOptions{})), "no random part")
			data = must(data.Lag(1).Rename("x", "past x", "y", "past y"))
			wantText(t, must(LongHorizon(must(data.With(frameOf("x", x).Columns()...)), "past y", []string{"x"}, []int{1}, Options{})), "rounding error")
		}
	}
}

func TestSeriesWithoutARandomPartAreRefused(t *testing.T) {
	noise := autoregressive(rand.New(rand.NewPCG(12, 0)), 80, 1)
	x := []string{"x"}
	for _, level := range []float64{0.1, 1e4, 1e8} {
		for _, step := range []float64{3, 0.1, 0.007} {
			line := tabulate(80, func(t int) float64 { return level + step*float64(t) })
			data := frameOf("line", line, "x", noise, "copy", tabulate(80, func(t int) float64 { return level + step*noise[t] }),
				"drifted", floats.AddTo(make([]float64, 80), noise, line),
				"flat", tabulate(80, func(t int) float64 { return (level * float64(t+3)) / float64(t+3) }),
				"alternating", tabulate(80, func(t int) float64 { return level + step*float64(t%2) }))
			for _, terms := range []Deterministic{Constant, Trend, NoConstant} {
				for _, lags := range []LagChoice{Lags(0), Lags(2), {}} {
					testenv.WantError(t, errorOf(ADF(data, "line", UnitRootOptions{Deterministic: terms, Lags: lags})), "no random part")
				}
			}
			testenv.WantError(t, errorOf(ADF(data, "alternating", UnitRootOptions{})), "no random part")
			testenv.WantError(t, errorOf(EngleGranger(data, "copy", x, UnitRootOptions{})), "exact linear combination")
			testenv.WantError(t, errorOf(CCR(data, "copy", x, CCROptions{})), "exact linear combination")
			testenv.WantError(t, errorOf(DLS(data, "x", []string{"line"}, 0, Options{})), "linear combination")
			testenv.WantError(t, errorOf(OLS(data, "flat", x, Options{})), "does not vary")
			testenv.WantError(t, errorOf(OLS(data.Diff(), "line", x, Options{})), "does not vary")
			testenv.WantError(t, errorOf(OutOfSample(data, "flat", x, ForecastOptions{})), "does not vary")
			testenv.WantError(t, errorOf(FractionalD(data, "flat", 12)), "is constant")
			if level < 1e5 {
				testenv.WantError(t, errorOf(CCR(data, "alternating", []string{"x", "drifted"}, CCROptions{})), "collinear")
			}
		}
	}
	fast := frameOf("x", tabulate(80, func(t int) float64 { return math.Cos(30 * math.Pi * (float64(t) + 0.5) / 80) }))
	testenv.WantError(t, errorOf(FractionalD(fast, "x", 12)), "rounding error")
	parallel := frameOf("y1", noise, "y2", tabulate(80, func(t int) float64 { return noise[t] + 1e-5 })).Map(func(y float64) float64 { return y + 50 })
	testenv.WantError(t, errorOf(CampbellShiller(parallel, []int{1, 2}, Options{})), "linear combination")
}

func TestCollinearityIsFoundInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 0))
	a, gap := autoregressive(random, 60, 0.5), autoregressive(random, 60, 0.5)
	floats.AddConst(1e7, a)
	data := frameOf("a", a, "gap", gap, "b", floats.AddTo(make([]float64, 60), a, gap), "y", autoregressive(random, 60, 0))
	for _, x := range [][]string{{"a", "b", "gap"}, {"gap", "a", "b"}, {"b", "gap", "a"}} {
		testenv.WantError(t, errorOf(OLS(data, "y", x, Options{})), "linear combination")
	}
}

func TestWaldRefusesASingularCovariance(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 0))
	for range 200 {
		n, unit, level := 12+random.IntN(200), math.Pow(10, float64(random.IntN(17)-8)), math.Pow(10, float64(random.IntN(9)))
		y := tabulate(n, func(int) float64 { return unit * (level + random.NormFloat64()) })
		data := frameOf("y", y, "d1", dummy(n, 4), "d2", dummy(n, 5))
		r := must(OLS(data, "y", []string{"d1", "d2"}, Options{Errors: NeweyWest(random.IntN(4))}))
		testenv.WantError(t, errorOf(r.Wald("d1", "d2")), "singular, of rank 1")
		testenv.WantError(t, errorOf(r.Wald("constant", "d2")), "singular, of rank 1")
		must(must(OLS(data, "y", []string{"d1", "d2"}, Options{})).Wald("d1", "d2"))
		wantText(t, must(OLS(data, "y", []string{"d1"}, Options{Deterministic: NoConstant, Errors: White()})), "No standard errors or tests for d1")
	}
}

func TestWaldUsesACovarianceThatTheCallerSet(t *testing.T) {
	r := must(OLS(usData(), "GS10", []string{"FEDFUNDS", "UNRATE"}, Options{Errors: White()}))
	before := must(r.Wald("FEDFUNDS", "UNRATE")).Statistic
	for _, row := range r.Covariance {
		floats.Scale(2, row)
	}
	agree(t, "statistic", []float64{must(r.Wald("FEDFUNDS", "UNRATE")).Statistic}, []float64{before / 2}, 1e-12)
}

func TestR2IsCentredWhenDummiesSpanAConstant(t *testing.T) {
	const groups, n = 200, 1000
	y := autoregressive(rand.New(rand.NewPCG(15, 0)), n, 0)
	floats.AddConst(100, y)
	columns, names, means := []any{"y", y}, make([]string, groups), make([]float64, groups)
	for g := range groups {
		names[g], means[g] = fmt.Sprint("d", g), floats.Sum(y[5*g:5*g+5])/5
		columns = append(columns, names[g], tabulate(n, func(t int) float64 { return indicator(t/5 == g) }))
	}
	data := frameOf(columns...)
	all, based := must(OLS(data, "y", names, Options{Deterministic: NoConstant})), must(OLS(data, "y", names[1:], Options{}))
	agree(t, "group means", all.Coefficients, means, 1e-12)
	agree(t, "their errors", all.StdErrors, slices.Repeat([]float64{all.Sigma / math.Sqrt(5)}, groups), 1e-12)
	agree(t, "R²", []float64{all.R2, all.AdjustedR2}, []float64{based.R2, based.AdjustedR2}, 1e-8)

	some := must(OLS(data, "y", names[:2], Options{Deterministic: NoConstant}))
	agree(t, "uncentred R²", []float64{some.R2}, []float64{1 - some.RSS/floats.Dot(y, y)}, 1e-12)
	wantText(t, some, "Uncentred R²")
	wantText(t, must(Compare(all, some)), "R² is uncentred")
	wantText(t, must(LongHorizon(data, "y", names[:2], []int{1}, Options{Deterministic: NoConstant})), "R² is uncentred")
}
