package regress

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/frames"
)

// ForecastOptions are those of [OutOfSample].
type ForecastOptions struct {
	Horizon int // default 1
	// FirstOrigin is the period in which the first forecast is made, such as
	// "1980Q4", or a row's number in undated data. The default is the middle of the sample.
	FirstOrigin string
	// Window is the number of periods in a rolling sample. The default, 0, is
	// recursive: each sample reaches back to the start of the data. So does a
	// rolling one that the data cannot fill yet, and the summary then says so.
	Window int
}

// Forecasts are the result of [OutOfSample]. The benchmark is the mean of the
// dependent variable in each estimation sample.
type Forecasts struct {
	// Frame has the columns "forecast", "benchmark" and "actual", dated by the
	// forecast's origin. The last origins have no actual value yet.
	Frame *frames.Frame

	Scored            int     // the number of forecasts with an actual value
	MSE, BenchmarkMSE float64 // mean squared errors
	R2                float64 // 1 - MSE/BenchmarkMSE
	// ClarkWest tests, one-sided, that the predictors add nothing to the
	// benchmark, with Newey-West errors of Horizon-1 lags. It is NaN if there are
	// no predictors, or too few forecasts.
	ClarkWest Test

	predictors, method string
}

// OutOfSample forecasts y(t+1) + ... + y(t+h) from a constant and the predictors
// at each origin t, with only the data up to t: the regression's last
// observation is that of t-h, whose sum ends at t. With no predictors the
// forecast is the historical mean.
//
// The predictors are taken as they are. One that was itself estimated on the
// whole sample brings the future with it.
func OutOfSample(data *frames.Frame, y string, predictors []string, options ForecastOptions) (_ *Forecasts, err error) {
	defer named("OutOfSample", &err)
	d, err := newDesign(data, y, predictors, Constant)
	if err != nil {
		return nil, err
	}
	h := cmp.Or(options.Horizon, 1)
	if d, err = d.ahead(h); err != nil {
		return nil, err
	}
	if options.Window != 0 && options.Window <= len(d.x) {
		return nil, fmt.Errorf("a window must have more periods than the %d coefficients, not %d", len(d.x), options.Window)
	}
	first, err := d.firstOrigin(options.FirstOrigin, h)
	if err != nil {
		return nil, err
	}
	forecast, benchmark, err := d.forecasts(first, h, options.Window)
	if err != nil {
		return nil, err
	}
	actual := d.y.Values[first:]
	f := &Forecasts{
		Frame: d.frame(first, frames.Column{Name: "forecast", Values: forecast},
			frames.Column{Name: "benchmark", Values: benchmark}, frames.Column{Name: "actual", Values: actual}),
		predictors: cmp.Or(strings.Join(predictors, ", "), constantName),
		method:     "Recursive forecasts of " + d.y.Name,
	}
	if options.Window > 0 {
		f.method = fmt.Sprintf("Forecasts of %s, from rolling samples of %d", d.y.Name, options.Window)
		if end := first - h + 1; len(d.rows(end-options.Window, end)) < options.Window {
			f.method += fmt.Sprintf("; the data give the first only %d", len(d.rows(end-options.Window, end)))
		}
	}
	if f.score(forecast, benchmark, actual, h); f.Scored == 0 {
		return nil, fmt.Errorf("no forecast from %s on has an outcome in the data: choose an earlier FirstOrigin", d.start.Add(first))
	}
	return f, nil
}

// firstOrigin returns the row in which the first forecast is made.
func (d design) firstOrigin(text string, h int) (int, error) {
	if text == "" {
		rows := d.allRows()
		if len(rows) == 0 {
			return 0, errors.New("no period has values of all the variables")
		}
		return min(rows[len(rows)/2]+h/2, len(d.y.Values)-1), nil
	}
	period, err := parseOrigin(text, d.start.Frequency())
	if err != nil {
		return 0, fmt.Errorf("FirstOrigin: %w", err)
	}
	first := -d.start.Sub(period)
	if first < 0 || first >= len(d.y.Values) {
		return 0, fmt.Errorf("FirstOrigin %s is outside the data, %s to %s", text, d.start, d.start.Add(len(d.y.Values)-1))
	}
	return first, nil
}

func parseOrigin(text string, frequency frames.Frequency) (frames.Period, error) {
	if frequency != frames.Undated {
		return frames.ParsePeriod(text)
	}
	row, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil {
		return frames.Period{}, fmt.Errorf("the data have no dates, so %q must be a row number", text)
	}
	return frames.Observation(row), nil
}

// forecasts returns a value for each origin from first on; NaN where a predictor is missing.
func (d design) forecasts(first, h, window int) (forecast, benchmark []float64, err error) {
	forecast, benchmark = missing(len(d.y.Values)-first), missing(len(d.y.Values)-first)
	for origin := first; origin < len(d.y.Values); origin++ {
		if !d.complete(origin) {
			continue
		}
		begin, end := 0, origin-h+1
		if window > 0 {
			begin = end - window
		}
		rows := d.rows(begin, end)
		s, err := d.solve(rows)
		if err != nil {
			return nil, nil, fmt.Errorf("at the origin %s: %w; a later FirstOrigin has more data", d.start.Add(origin), err)
		}
		known := make([]float64, len(rows))
		for i, t := range rows {
			known[i] = d.y.Values[t]
		}
		forecast[origin-first], benchmark[origin-first] = d.predict(s.coefficients, origin), stat.Mean(known, nil)
		if len(d.x) == 1 {
			forecast[origin-first] = benchmark[origin-first] // the same, to the last digit
		}
	}
	return forecast, benchmark, nil
}

func (f *Forecasts) score(forecast, benchmark, actual []float64, h int) {
	gains := missing(len(actual)) // Clark and West's adjusted difference of squared errors
	for t := range actual {
		miss, benchmarkMiss, gap := actual[t]-forecast[t], actual[t]-benchmark[t], forecast[t]-benchmark[t]
		if !math.IsNaN(miss) {
			f.Scored++
			f.MSE += miss * miss
			f.BenchmarkMSE += benchmarkMiss * benchmarkMiss
			gains[t] = benchmarkMiss*benchmarkMiss - miss*miss + gap*gap
		}
	}
	f.MSE /= float64(f.Scored)
	f.BenchmarkMSE /= float64(f.Scored)
	f.R2 = 1 - f.MSE/f.BenchmarkMSE

	f.ClarkWest = Test{Name: "Clark-West t", Statistic: math.NaN(), PValue: math.NaN()}
	mean := design{y: frames.Column{Values: gains}, x: []frames.Column{powerOfTime(constantName, 0, len(gains))}, constant: true}
	if r, err := mean.fit(mean.allRows(), NeweyWest(h-1)); err == nil {
		f.ClarkWest.Statistic = r.at(0).T
		f.ClarkWest.PValue = distuv.UnitNormal.Survival(f.ClarkWest.Statistic)
	}
}

// Table returns the accuracy of the forecasts as one row.
func (f *Forecasts) Table() *frames.Table {
	one := func(value float64) []float64 { return []float64{value} }
	return newTable(f.method, []string{f.predictors}).
		withErrors("MSE", one(f.MSE), nil).withErrors("benchmark MSE", one(f.BenchmarkMSE), nil).with("R²", one(f.R2), 3).
		with("Clark-West t", one(f.ClarkWest.Statistic), 2).with("p-value", one(f.ClarkWest.PValue), 3).
		WithNotes(fmt.Sprintf("%d forecasts, the first made in %s. The benchmark is the historical mean.", f.Scored, f.Frame.Start())).
		WithNotes(f.Frame.Notes()...)
}

// String returns [Forecasts.Table] as text.
func (f *Forecasts) String() string { return f.Table().String() }
