package bianchilettauludvigson

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/papers/internal/exhibits"
	"github.com/econb/econb/econ/regress"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
)

const (
	// The first recursive estimate uses 73 quarters, and the first forecast 116: in
	// the paper's sample, they are made in 1970Q1 and 1980Q4.
	firstRecursive, firstOrigin = 72, 115
	rollingWindow               = 60
	// leastForecastSample leaves the longest horizon a few forecasts.
	leastForecastSample = firstOrigin + 32

	proxyReturns = "Fama and French's market return stands in for the CRSP index, and the paper does not state its Newey-West lags (ours are h). "
)

// predictors are the rows of Tables 5 and 6.
var predictors = []struct {
	label, column string
	late          bool // on the later subsample
}{
	{"FC", "fixed", false}, {"MSfilt", "filtered", false}, {"MS", "smoothed", false},
	{"FC, subsample", "fixed", true}, {"FCrec, subsample", "fixed_recursive", true}, {"MSrec, subsample", "switching_recursive", true},
}

const pceReason = "The paper's series of total consumption is not to be had; ours is a later edition, with the paper's a and y. "

// table5 also scores the root of section 3.3, which rests on the same series.
func (r *replication) table5() (*frames.Table, error) {
	if r.noForecasts != "" {
		r.scores.NoData(pceRootItem, pceRoot, r.noForecasts)
		return nil, r.regressionsAbsent("Table 5", table5)
	}
	series, err := r.forecastSeries()
	if err != nil {
		return nil, err
	}
	autoregression, err := regress.Autoregression(series.pce, "fixed", 1, regress.Options{})
	if err != nil {
		return nil, err
	}
	r.score(pceRootItem, pceRoot, autoregression.Coefficients[1], 0.005, pceReason)
	return r.longHorizonTable("Table 5", r.measureName(), series.nds, table5, proxyReturns)
}

func (r *replication) table6() (*frames.Table, error) {
	if r.noForecasts != "" {
		return nil, r.regressionsAbsent("Table 6", table6)
	}
	series, err := r.forecastSeries()
	if err != nil {
		return nil, err
	}
	return r.longHorizonTable("Table 6", "total consumption", series.pce, table6, pceReason+proxyReturns)
}

// measureName says what c is. In the authors' later files it is total consumption.
func (r *replication) measureName() string {
	if r.sameData {
		return "nondurables and services"
	}
	return "the data's own c"
}

const pceRootItem, pceRoot = "Section 3.3: AR(1) of the fixed cay with total consumption", 0.91

// whyNoForecasts says what the data lack for Tables 5 to 7, or returns "".
func whyNoForecasts(data *frames.Frame) string {
	if !data.Has(returnColumn) {
		return returnsAdvice
	}
	for _, name := range []string{returnColumn, pceColumn} {
		values, err := data.Column(name)
		if err != nil || len(values) < leastForecastSample || floats.HasNaN(values[:leastForecastSample]) {
			return fmt.Sprintf("The forecasts need %s in each of the first %d quarters of the sample.", name, leastForecastSample)
		}
	}
	return ""
}

// forecastSeries holds the returns and every kind of cay, for each measure of consumption.
type forecastSeries struct{ nds, pce *frames.Frame }

func (r *replication) estimateForecastSeries() (forecastSeries, error) {
	total, err := r.data.Derive("c", func(x []float64) float64 { return x[0] }, pceColumn)
	if err != nil {
		return forecastSeries{}, err
	}
	measures := []*frames.Frame{r.data, total}
	err = parallel.For(r.shown, len(measures), 0, func(ctx context.Context, i int) (err error) {
		if i == 0 && parallel.Threads(0) > 1 {
			ctx = progress.WithReporter(ctx, nil) // the other's bar stands for both
		}
		measures[i], err = r.measures(ctx, measures[i])
		return err
	})
	return forecastSeries{nds: measures[0], pce: measures[1]}, err
}

// measures returns the excess return, the columns of [Cay], and the two recursive kinds.
func (r *replication) measures(ctx context.Context, data *frames.Frame) (*frames.Frame, error) {
	mode, err := Model().FindMode(ctx, data, 1)
	if err != nil {
		return nil, err
	}
	all, err := Cay(mode, data)
	if err != nil {
		return nil, err
	}
	for _, kind := range []struct {
		name  string
		chain switching.Chain
	}{{"fixed_recursive", switching.Chain{Regimes: 1}}, {"switching_recursive", switching.Chain{Intercept: true}}} {
		recursive, err := regression(kind.chain).Recursive(ctx, data, data.Start().Add(firstRecursive).String(), r.recursiveSearch())
		if err == nil {
			recursive, err = recursive.Rename("deviation", kind.name)
		}
		if err == nil {
			all, err = attach(all, recursive, kind.name)
		}
		if err != nil {
			return nil, err
		}
	}
	return attach(all, data, returnColumn)
}

var regressionStatistics = []string{"slope", "t", "adjusted R²"}

// regressionItem names a number of Table 5 or 6 in the scorecard.
func regressionItem(table, row string, horizon, statistic int) string {
	if name, _, _ := strings.Cut(row, ","); table == "Table 5" && name == "MS" {
		row += " (printed as MSfilt)"
	} else if table == "Table 5" && name == "MSfilt" {
		row += " (printed as MS)"
	}
	return fmt.Sprintf("%s: %s, h = %d, %s", table, row, horizons[horizon], regressionStatistics[statistic])
}

func horizonNames() []string {
	names := make([]string, len(horizons))
	for i, h := range horizons {
		names[i] = fmt.Sprint("h = ", h)
	}
	return names
}

func (r *replication) longHorizonTable(name, measure string, data *frames.Frame, published []publishedRegression, reason string) (*frames.Table, error) {
	origin := data.Start().Add(firstOrigin)
	late, err := data.Between(origin, data.End())
	if err != nil {
		return nil, err
	}
	table := newGrid(horizonNames()...)
	for i, row := range predictors {
		sample, why := data, reason
		if row.late {
			sample = late
		}
		if strings.HasPrefix(row.label, "MS") {
			why += "The switching rows also depend on which of the likelihood's many peaks a search finds."
		}
		if err := r.addRegressions(table, name, row.label, sample, row.column, published[i], strings.TrimSpace(why)); err != nil {
			return nil, err
		}
	}
	notes := []string{fmt.Sprintf("The sum of the next h quarters' log excess returns on cay, with Newey-West t-statistics of h lags. "+
		"FC has fixed coefficients; MSfilt and MS switch, with filtered and smoothed probabilities. FCrec and MSrec are estimated "+
		"anew each quarter on the data to then. The subsample's returns start in %s.", origin.Add(1))}
	if name == "Table 5" && r.sameData {
		notes = append(notes, "The last rows use the paper's printed mode in place of ours.")
		if err := r.addPublishedPoint(table, reason); err != nil {
			return nil, err
		}
	}
	return table.table("Forecasts of excess stock returns: cay with "+measure, 2, notes...)
}

func (r *replication) addPublishedPoint(table *grid, reason string) error {
	cay, err := Cay(Published(), r.data)
	if err == nil {
		cay, err = attach(cay, r.data, returnColumn)
	}
	for i := 1; i <= 2 && err == nil; i++ {
		err = r.addRegressions(table, "Table 5", predictors[i].label+", printed mode", cay, predictors[i].column, table5[i], strings.TrimSpace(reason))
	}
	return err
}

// addRegressions adds to the table a predictor's three rows, and scores them.
func (r *replication) addRegressions(table *grid, name, label string, data *frames.Frame, column string, paper publishedRegression, reason string) error {
	family, err := regress.LongHorizon(data, returnColumn, []string{column}, horizons, regress.Options{})
	if err != nil {
		return fmt.Errorf("%s: %w", label, err)
	}
	rows := make([][]float64, len(regressionStatistics))
	for h, fit := range family.Regressions {
		slope := fit.Coefficients[1]
		tolerances := []float64{0.06 * math.Abs(paper[h][0]), 0.5, 0.015}
		for k, ours := range []float64{slope, slope / fit.StdErrors[1], fit.AdjustedR2} {
			rows[k] = append(rows[k], ours)
			r.score(regressionItem(name, label, h, k), paper[h][k], ours, tolerances[k], reason)
		}
	}
	for k, statistic := range regressionStatistics {
		table.add(label+": "+statistic, rows[k]...)
	}
	return nil
}

// regressionsAbsent scores Table 5 or 6 as without data, and returns the reason.
func (r *replication) regressionsAbsent(name string, published []publishedRegression) error {
	for row, byHorizon := range published {
		for h, statistics := range byHorizon {
			for k, paper := range statistics {
				r.scores.NoData(regressionItem(name, predictors[row].label, h, k), paper, r.noForecasts)
			}
		}
	}
	return exhibits.Absent(r.noForecasts)
}
