package frames_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
	"github.com/econb/econb/internal/testenv"
)

func TestAgainstPandasAndStatsmodels(t *testing.T) {
	var peers map[string][]float64
	testenv.ReadJSON(t, "testdata/peers.json", &peers)
	data := must(datasets.Quarterly())
	gdp, rate := must(data.Select("GDPC1")), must(data.Select("FEDFUNDS"))
	_, hpCycle, err := gdp.Log().HPFilter(0)
	must(0, err)
	hpTrend, _, err := rate.HPFilter(400_000)
	must(0, err)
	_, hamiltonCycle, err := gdp.Log().HamiltonFilter(0, 0)
	must(0, err)
	var described []float64
	for _, name := range []string{"n", "mean", "sd", "min", "q25", "median", "q75", "max"} {
		described = append(described, must(rate.Describe().Value("FEDFUNDS", name)))
	}
	last := func(f *frames.Frame) []float64 { return only(f.Tail(12)) }
	for name, got := range map[string][]float64{
		"hp cycle": last(hpCycle), "hp trend, late start": last(hpTrend), "hamilton cycle": last(hamiltonCycle),
		"rolling mean": last(must(rate.RollingMean(8))), "rolling sd": last(must(rate.RollingSD(8))), "growth": last(gdp.Growth(4)),
		"rolling correlation": last(must(data.RollingCorrelation("FEDFUNDS", "GS10", 20))), "describe": described,
		"correlations":       must(must(data.Select("FEDFUNDS", "GS2", "UNRATE")).Correlate().Column("FEDFUNDS")),
		"autocorrelations":   must(must(rate.Autocorrelations(6)).Line("FEDFUNDS")).Values,
		"cross-correlations": must(must(data.CrossCorrelations("UNRATE", 2)).Line("FEDFUNDS")).Values,
	} {
		checkValues(t, name, got, peers[name], 1e-8)
	}
}

func TestTransformsByHand(t *testing.T) {
	f := series(q1966, 1, 2, 8, 16)
	ln2 := math.Ln2
	for name, c := range map[string]struct {
		got  *frames.Frame
		want []float64
	}{
		"lag":           {f.Lag(1), []float64{nan, 1, 2, 8}},
		"lead":          {f.Lead(3), []float64{16, nan, nan, nan}},
		"lag too long":  {f.Lag(9), []float64{nan, nan, nan, nan}},
		"lead too long": {f.Lead(9), []float64{nan, nan, nan, nan}},
		"annualised":    {f.LogDiff().Annualise(), []float64{nan, 4 * ln2, 8 * ln2, 4 * ln2}},
		"compounded":    {f.Growth(1).AnnualiseCompound(), []float64{nan, 15, 255, 15}},
		"rebased":       {must(f.Rebase("1966Q2")), []float64{50, 100, 400, 800}},
		"cumulated":     {f.Diff().CumulativeSum(), []float64{nan, 1, 7, 15}},
		"demeaned":      {f.Lead(2).Demean(), []float64{-4, 4, nan, nan}},
		"rolling sum":   {must(f.Lag(1).RollingSum(2)), []float64{nan, nan, 3, 10}},
		"filled":        {series(q1966, nan, 1, nan, 3, nan).FillForward(), []float64{nan, 1, 1, 3, nan}},
		"spliced":       {must(series(q1966.Add(1), 20, nan, 40, 50).FillFrom(f)), []float64{1, 20, 8, 40, 50}},
		"code 3":        {must(f.Transform(3)), []float64{nan, nan, 5, 2}},
		"code 4":        {must(f.Transform(4)), []float64{0, ln2, 3 * ln2, 4 * ln2}},
		"code 6":        {must(f.Transform(6)), []float64{nan, nan, ln2, -ln2}},
		"code 7":        {must(f.Transform(7)), []float64{nan, nan, 2, -2}},
	} {
		checkValues(t, name, only(c.got), c.want, 1e-12)
	}
	checkContains(t, series(q1966, 1, 0).Log().Describe().String(), "not positive")
}

func TestRealPerCapita(t *testing.T) {
	f := must(readText("date,c,p,n\n1966,300,150,4\n1967,400,200,\n"))
	checkContains(t, tidy(must(must(f.Deflate("p", "C")).PerCapita("n", "c"))), "date,c,p,n\n1966-01-01,50,150,4\n1967-01-01,,200,\n")
	checkContains(t, tidy(must(f.Derive("share", func(x []float64) float64 { return x[0] / x[1] }, "c", "n"))), "4,75\n", "200,,\n")
	testenv.WantError(t, errorOf(f.Scale(-1).Deflate("p")), "must be a level")
}

func TestTransformCodesOfAFile(t *testing.T) {
	f := must(readText("sasdate,A,B,C\nTransform:,5,2,1\n1959-01-01,1,5,7\n1959-02-01,1,8,9\n"))
	transformed := must(must(must(f.Select("B", "A", "C")).Window("1959", "")).TransformByCodes())
	checkContains(t, tidy(transformed), "date,B,A,C\n1959-01-01,,,7\n1959-02-01,3,0,9\n")
	testenv.WantError(t, errorOf(transformed.TransformByCodes()), "transformed already")
}

func TestHPFilterOverAGap(t *testing.T) {
	trend, cycle, err := series(q1966, nan, 1, 3, nan, 7, 9).HPFilter(0)
	must(0, err)
	checkValues(t, "the trend of a line", only(trend), []float64{nan, 1, 3, 5, 7, 9}, 1e-9)
	checkValues(t, "its cycle", only(cycle), []float64{nan, 0, 0, nan, 0, 0}, 1e-9)

	// A gap filled with its own trend must leave the trend as it is.
	values := []float64{1, 4, 2, nan, 8, 3, 5}
	trend, _, _ = series(q1966, values...).HPFilter(2)
	values[3] = only(trend)[3]
	filled, _, _ := series(q1966, values...).HPFilter(2)
	checkValues(t, "trend", only(filled), only(trend), 1e-12)

	_, _, err = series(q1966, 1, 2).HPFilter(0)
	testenv.WantError(t, err, `"x"`, "fewer than 3")
	_, _, err = series(q1966, make([]float64, 14)...).HamiltonFilter(0, 0)
	testenv.WantError(t, err, "3 rows for 5 coefficients")
}

func TestResampleWholePeriodsOnly(t *testing.T) {
	months := series(frames.Month(1966, 2), 2, 3, 4, 5, 9, 7, nan, 9, 10)
	for how, want := range map[frames.Aggregation][]float64{
		frames.Mean: {nan, 6, nan, nan}, frames.Sum: {nan, 18, nan, nan}, frames.Last: {3, 9, 9, nan}, frames.First: {nan, 4, 7, 10},
	} {
		checkValues(t, fmt.Sprint("aggregation ", how), only(must(months.Resample(frames.Quarterly, how))), want, 0)
	}
	testenv.WantError(t, errorOf(months.Resample(frames.Daily, frames.Mean)), "only a lower frequency")

	shipped := must(must(must(datasets.Monthly()).Select("GS10")).Resample(frames.Quarterly, frames.Mean))
	checkValues(t, "GS10", only(shipped), must(must(datasets.Quarterly()).Column("GS10")), 1e-4)
}

func TestResampleDays(t *testing.T) {
	days := must(readText("date,x\n2020-01-30,9\n2020-02-03,1\n2020-02-04,2\n2020-02-27,6\n2020-02-28,.\n2020-03-02,7\n2020-03-03,8\n"))
	checkValues(t, "mean over a gap", only(must(days.Resample(frames.Monthly, frames.Mean))), []float64{nan, nan, nan}, 0)
	days = must(days.WithLongestHoliday(20))
	checkValues(t, "mean", only(must(days.Resample(frames.Monthly, frames.Mean))), []float64{nan, 3, nan}, 0)
	checkValues(t, "last", only(must(days.Resample(frames.Monthly, frames.Last))), []float64{9, 6, nan}, 0)
	checkContains(t, tidy(must(days.Resample(frames.Weekly, frames.Last))), "2020-01-31,9\n2020-02-07,2\n2020-02-14,\n")
}

// If yields are the means of a known path of short rates, forward rates are that path and no bond earns an excess return.
func TestYieldsUnderPerfectForesight(t *testing.T) {
	short := []float64{0.01, 0.03, 0.02, 0.06, 0.05, 0.04}
	columns := make([]frames.Column, 3)
	for j := range columns {
		columns[j] = frames.Column{Name: fmt.Sprintf("y%d", j+1), Values: make([]float64, 4)}
		for date := range 4 {
			for _, rate := range short[date : date+j+1] {
				columns[j].Values[date] += rate / float64(j+1)
			}
		}
	}
	f := must(frames.New(q1966, columns...))
	yields := must(f.Yields(0.25, 0.5, 0.75))
	checkValues(t, "forwards", must(yields.Forwards().Column("y3")), short[2:], 1e-15)
	checkValues(t, "price", []float64{must(must(yields.Prices()).Value("1966Q1", "y3"))}, []float64{math.Exp(-0.06 / 4)}, 1e-15)
	checkValues(t, "excess returns", must(must(yields.ExcessReturns(0.25)).Column("y3")), []float64{nan, 0, 0, 0}, 1e-15)
	checkValues(t, "held two quarters", must(must(yields.ExcessReturns(0.5)).Column("y3")), []float64{nan, nan, 0, 0}, 1e-15)
	checkValues(t, "curve", must(must(yields.Curves("1966Q1")).Line("1966Q1")).Values, []float64{0.01, 0.02, 0.02}, 1e-15)
	testenv.WantError(t, errorOf(must(f.Scale(100).Yields(1, 2, 3)).Prices()), "looks like percent")
	testenv.WantError(t, errorOf(yields.ExcessReturns(0.1)), "whole number")
	testenv.WantError(t, errorOf(f.Yields(1, 2)), "2 maturities")
}

func TestExcessReturnsInterpolate(t *testing.T) {
	returns := must(must(must(readText("date,y1,y5\n1966,2,4\n1967,3,7\n")).Yields(1, 5)).ExcessReturns(1))
	checkValues(t, "return", only(returns), []float64{nan, 5*4 - 4*6 - 2}, 1e-12)
	checkContains(t, returns.String(), "interpolated")
}

func TestSvenssonYieldIsTheMeanForwardRate(t *testing.T) {
	curve := frames.Svensson{Beta0: 4, Beta1: -2, Beta2: 1.5, Beta3: -3, Tau1: 1.2, Tau2: 9}
	const steps = 10_000
	mean := 0.0
	for i := range steps {
		mean += curve.Forward(7*(float64(i)+0.5)/steps) / steps
	}
	checkValues(t, "yields", []float64{curve.Yield(7), curve.Yield(0)}, []float64{mean, 2}, 1e-7)
	checkValues(t, "forward", []float64{curve.Forward(1.2)}, []float64{4 - 0.5/math.E - 0.4*math.Exp(-1.2/9)}, 1e-14)
}

func TestRebaseNeedsTheWholePeriod(t *testing.T) {
	f := series(frames.Quarter(1966, 3), 9, 9, 1, 2, 2, 3, 4)
	checkValues(t, "rebased", only(must(f.Rebase("1967"))), []float64{450, 450, 50, 100, 100, 150, 200}, 1e-12)
	for _, partial := range []string{"1966", "1968"} {
		testenv.WantError(t, errorOf(f.Rebase(partial)), "missing in some")
	}
	days := must(readText("date,x\n2020-02-03,1\n2020-02-04,2\n2020-02-28,3\n2020-03-02,4\n"))
	testenv.WantError(t, errorOf(days.Rebase("2020-02")), "missing in some")
	checkValues(t, "with holidays", only(must(must(days.WithLongestHoliday(20)).Rebase("2020-02")).Tail(1)), []float64{200}, 1e-12)
}
