package frames_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func day(year int, month time.Month, d int, frequency frames.Frequency) frames.Period {
	return frames.PeriodOf(time.Date(year, month, d, 0, 0, 0, 0, time.UTC), frequency)
}

// transforms are those that look at other rows than their own.
var transforms = map[string]func(*frames.Frame) *frames.Frame{
	"lag":            func(f *frames.Frame) *frames.Frame { return f.Lag(3) },
	"lag of a lag":   func(f *frames.Frame) *frames.Frame { return f.Lag(1).Lag(2) },
	"lead":           func(f *frames.Frame) *frames.Frame { return f.Lead(2) },
	"difference":     (*frames.Frame).Diff,
	"log difference": (*frames.Frame).LogDiff,
	"growth":         func(f *frames.Frame) *frames.Frame { return f.Growth(5) },
	"code 7":         func(f *frames.Frame) *frames.Frame { return must(f.Transform(7)) },
	"cumulative sum": (*frames.Frame).CumulativeSum,
	"rolling mean":   func(f *frames.Frame) *frames.Frame { return must(f.RollingMean(7)) },
	"rolling sd":     func(f *frames.Frame) *frames.Frame { return must(f.Diff().RollingSD(6)) },
	"HP cycle":       func(f *frames.Frame) *frames.Frame { return cycleOf(f.HPFilter(100)) },
	"Hamilton cycle": func(f *frames.Frame) *frames.Frame { return cycleOf(f.HamiltonFilter(3, 2)) },
}

func cycleOf(_, cycle *frames.Frame, err error) *frames.Frame { return must(cycle, err) }

// withHolidays draws prices with short closures and one long gap, and returns them also without the closed rows.
func withHolidays(random *rand.Rand, start frames.Period) (dated, open *frames.Frame, rows []int) {
	var all, kept []float64
	for t := range 150 {
		price := 100 * math.Exp(0.1*random.NormFloat64())
		if t >= 90 && t < 100 {
			price = nan
		} else if t > 0 && (t < 89 || t > 100) && random.IntN(8) == 0 {
			all = append(all, slices.Repeat([]float64{nan}, 1+random.IntN(4))...)
		}
		all, kept, rows = append(all, price), append(kept, price), append(rows, len(all))
	}
	return series(start, all...), series(frames.Observation(1), kept...), rows
}

func TestTransformsSpanHolidaysAndNotGaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, frequency := range slices.Repeat([]frames.Frequency{frames.Daily, frames.CalendarDaily}, 5) {
		start := day(2023, 1, 2, frequency)
		dated, open, rows := withHolidays(random, start)
		other, _, _ := withHolidays(random, start.Add(-9))
		joined := must(frames.Join(must(other.Rename("x", "other")), dated))
		for route, f := range map[string]*frames.Frame{
			"as made": dated, "saved and read": must(readText(tidy(dated))),
			"joined":  must(must(joined.Select("x", "other")).Between(start, dated.End())),
			"derived": must(dated.Scale(2).Derive("x", func(x []float64) float64 { return x[0] / 2 }, "x")),
		} {
			for name, transform := range transforms {
				want := slices.Repeat([]float64{nan}, dated.Len())
				for i, x := range only(transform(open)) {
					want[rows[i]] = x
				}
				checkValues(t, fmt.Sprint(frequency, ", ", route, ": ", name), only(transform(f)), want, 1e-9)
			}
		}
		for _, statistic := range []func(*frames.Frame) *frames.Curves{
			func(f *frames.Frame) *frames.Curves { return must(f.Autocorrelations(4)) },
			func(f *frames.Frame) *frames.Curves { return must(f.CrossCorrelations("x", 4)) },
		} {
			checkValues(t, "correlations", must(statistic(joined).Line("x")).Values, must(statistic(open).Line("x")).Values, 1e-12)
		}
		checkValues(t, "ac1", must(dated.Describe().Column("ac1")), must(open.Describe().Column("ac1")), 1e-12)
	}
}

func TestAMonthKeepsTheReturnAfterAHoliday(t *testing.T) {
	prices := slices.Concat(slices.Repeat([]float64{100}, 35), []float64{nan}, slices.Repeat([]float64{90}, 30))
	f := series(day(2023, 5, 1, frames.Daily), prices...)
	checkContains(t, fmt.Sprint(f.Holidays()), "[2023-06-19]")
	checkValues(t, "returns", only(must(f.LogDiff().Resample(frames.Monthly, frames.Sum)))[1:], []float64{math.Log(0.9), 0}, 1e-15)
	checkValues(t, "a window that ends on it", only(must(f.Window("2023-06-15", "2023-06-19")).Lag(1)), []float64{nan, 100, nan}, 0)
	checkValues(t, "strictly", only(must(must(f.WithLongestHoliday(0)).Diff().Window("2023-06-19", "2023-06-21"))), []float64{nan, nan, 0}, 0)
	testenv.WantError(t, errorOf(f.Balanced()), "2023-06-19", "FillForward")
}

func TestAValueThatCannotBeComputedIsNoHoliday(t *testing.T) {
	oil := series(day(2020, 4, 17, frames.Daily), 18, -37, 9, 18)
	checkValues(t, "returns", only(oil.LogDiff()), []float64{nan, nan, nan, math.Ln2}, 1e-15)
	checkValues(t, "filled", only(oil.Log().FillForward().Diff()), []float64{nan, 0, -math.Ln2, math.Ln2}, 1e-15)
}

func TestRollingCorrelationUsesTheDaysOnWhichBothAreOpen(t *testing.T) {
	f := must(frames.New(day(2023, 1, 2, frames.Daily),
		frames.Column{Name: "a", Values: []float64{1, nan, 2, 9, 3}}, frames.Column{Name: "b", Values: []float64{6, 0, 4, nan, 2}}))
	checkValues(t, "correlation", only(must(f.RollingCorrelation("a", "b", 3))), []float64{nan, nan, nan, nan, -1}, 1e-15)
}

func TestMissingWeeksAndLongGapsAreNotSummedAsZero(t *testing.T) {
	weeks := series(day(2023, 1, 6, frames.Weekly), 10, 10, 10, 10, 10, nan, nan, 10, 10, 10, 10, 10, nan, 10)
	for how, want := range map[frames.Aggregation][]float64{
		frames.Sum: {40, nan, nan, nan}, frames.Mean: {10, nan, nan, nan}, frames.Last: {10, 10, nan, nan}, frames.First: {10, 10, 10, 10},
	} {
		checkValues(t, fmt.Sprint("aggregation ", how), only(must(weeks.Resample(frames.Monthly, how))), want, 0)
	}
	for frequency, week := range map[frames.Frequency]int{frames.Daily: 5, frames.CalendarDaily: 7} {
		flows := slices.Repeat([]float64{1}, 4*week)
		february := func() *frames.Frame { return series(day(2021, 2, 1, frequency), flows...) }
		copy(flows[week:], slices.Repeat([]float64{nan}, week-1))
		checkValues(t, "a holiday", only(must(february().Resample(frames.Monthly, frames.Sum))), []float64{float64(3*week + 1)}, 0)
		flows[2*week-1] = nan
		sum := must(february().Resample(frames.Monthly, frames.Sum))
		checkValues(t, "a gap", only(sum), []float64{nan}, 0)
		checkContains(t, sum.String(), "2021-02-08", "WithLongestHoliday")
		closed := must(february().WithLongestHoliday(week))
		checkValues(t, "a long holiday", only(must(closed.Scale(2).Resample(frames.Monthly, frames.Sum))), []float64{float64(6 * week)}, 0)
	}
	testenv.WantError(t, errorOf(series(q1966, 1).WithLongestHoliday(1)), "quarterly")
	testenv.WantError(t, errorOf(weeks.WithLongestHoliday(-1)), "not -1")
}
