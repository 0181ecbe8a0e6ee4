package frames_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func TestTransformsDoNotDependOnUnitsLevelsOrOtherColumns(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for range 5 {
		f, _, _ := withHolidays(random, day(2023, 1, 2, frames.Daily))
		other, _, _ := withHolidays(random, f.Start())
		other = must(must(other.Rename("x", "other")).Between(f.Start(), f.End()))
		for _, unit := range []float64{1e-8, 1e8} {
			scaled := must(frames.Join(other, f.Scale(unit)))
			raised := must(scaled.Apply(func(x *frames.Frame) *frames.Frame {
				return x.Map(func(x float64) float64 { return x + 1e8*unit })
			}, "x"))
			for name, transform := range transforms {
				back := 1 / unit
				if slices.Contains([]string{"log difference", "growth", "code 7"}, name) {
					back = 1
				}
				want := only(transform(f))
				checkValues(t, fmt.Sprint(name, " in units of ", unit), must(transform(scaled).Scale(back).Column("x")), want, 1e-9)
				if slices.Contains([]string{"difference", "rolling sd", "HP cycle", "Hamilton cycle"}, name) {
					checkValues(t, name+" at a large level", must(transform(raised).Scale(back).Column("x")), want, 1e-6)
				}
			}
			correlations := func(f *frames.Frame) []float64 {
				return slices.Concat(must(must(f.Autocorrelations(3)).Line("x")).Values, must(must(f.CrossCorrelations("other", 2)).Line("x")).Values,
					only(must(f.RollingCorrelation("x", "other", 10))), []float64{must(f.Correlate().Value("x", "other"))})
			}
			checkValues(t, "correlations", correlations(raised), correlations(must(frames.Join(f, other))), 1e-7)
		}
	}
}

func TestRoundingErrorHasNoStatistics(t *testing.T) {
	of := func(value func(t float64) float64) *frames.Frame {
		values := make([]float64, 80)
		for t := range values {
			values[t] = value(float64(t))
		}
		return series(q1966, values...)
	}
	for _, level := range []float64{1e-8, 0.1, 1, 1e4, 1e8} {
		line := of(func(t float64) float64 { return level * (1 + 1e-6*t) })
		steady := of(func(t float64) float64 { return level * math.Pow(1.0001, t) })
		flat := of(func(t float64) float64 { return (level*(t+0.3) + level) / (t + 1.3) })
		for name, f := range map[string]*frames.Frame{
			"a constant": flat, "its change": flat.Diff(), "demeaned": flat.Demean(), "a line's change": line.Diff(), "the second": line.Diff().Diff(),
			"steady growth": steady.Growth(1), "in logs": steady.LogDiff(), "HP": cycleOf(line.HPFilter(0)), "Hamilton": cycleOf(steady.HamiltonFilter(0, 0)),
		} {
			pair := must(frames.Join(f, must(of(math.Sin).Rename("x", "z"))))
			got := []float64{
				must(f.Describe().Value("x", "sd")), only(must(f.RollingSD(9)))[79], must(f.Describe().Value("x", "ac1")),
				must(pair.Correlate().Value("x", "z")), must(must(pair.CrossCorrelations("z", 1)).Line("x")).Values[0],
				only(must(pair.RollingCorrelation("x", "z", 9)))[79],
			}
			checkValues(t, fmt.Sprint(name, " at ", level), got, []float64{0, 0, nan, nan, nan, nan}, 0)
			checkContains(t, pair.Correlate().String(), "rounding error: x.")
		}
	}
}

func TestAFixedYieldCurveEarnsAConstantExcessReturn(t *testing.T) {
	flat := func(name string, yield float64) frames.Column {
		values := make([]float64, 20)
		for t := range values {
			values[t] = yield * (float64(t) + 0.7) / (float64(t) + 0.7)
		}
		return frames.Column{Name: name, Values: values}
	}
	returns := must(must(must(frames.New(q1966, flat("y1", 3.1), flat("y2", 3.1))).Yields(1, 2)).ExcessReturns(1))
	checkValues(t, "sd", must(returns.Describe().Column("sd")), []float64{0}, 0)
}

func TestInfiniteValuesInEveryFormat(t *testing.T) {
	values := []float64{1, math.Inf(1), math.Inf(-1)}
	table := must(must(frames.NewTable("", []string{"a", "b", "c"}, frames.Column{Name: "x", Values: values})).WithErrors("x", values))
	var csv, xlsx bytes.Buffer
	must(0, table.WriteCSV(&csv))
	for _, text := range []string{table.String(), table.WithDigits(2).HTML(), table.Markdown(), csv.String()} {
		checkContains(t, text, "+Inf", "-Inf")
	}
	checkContains(t, table.LaTeX(), `($\infty$)`, `$-\infty$`)
	checkValues(t, "gota", table.Gota().Col("x").Float(), values, 0)
	must(0, table.WriteXLSX(&xlsx))
	book := must(excelize.OpenReader(&xlsx))
	for cell, want := range map[string]string{"B3": "+Inf", "C4": "-Inf"} {
		if kind := must(book.GetCellType("Sheet1", cell)); kind != excelize.CellTypeSharedString || must(book.GetCellValue("Sheet1", cell)) != want {
			t.Errorf("%s is not the text %s", cell, want)
		}
	}
}

func TestHugeSizesAreRefused(t *testing.T) {
	const huge = 1_000_000_000
	f := series(frames.Observation(1), make([]float64, 5000)...)
	far := must(series(f.Start().Add(huge), 1).Rename("x", "far"))
	for _, err := range []error{errorOf(f.Between(f.Start(), far.Start())), errorOf(frames.Join(f, far)), errorOf(f.FillFrom(must(far.Rename("far", "x"))))} {
		testenv.WantError(t, err, "GB of memory")
	}
	for _, err := range []error{errorOf(f.RollingMean(huge)), errorOf(f.Autocorrelations(huge)), errorOf(f.CrossCorrelations("x", huge))} {
		testenv.WantError(t, err, "not 1000000000")
	}
	_, _, err := f.HamiltonFilter(1, 2000)
	testenv.WantError(t, err, "at most 1,000")
	testenv.WantError(t, errorOf(f.Table().WithColumnDigits(huge, "x")), "at most 100")
	checkContains(t, f.Head(1).Table().WithDigits(huge).String(), "at most 100")
	for _, n := range []int{huge, math.MaxInt, math.MinInt} {
		checkValues(t, "a lag beyond the data", only(f.Head(2).Lag(n)), []float64{nan, nan}, 0)
	}
}
