package frames

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/internal/limit"
)

// HPFilter returns the Hodrick-Prescott trend τ of each column, which minimises
//
//	Σ (x(t) - τ(t))² + λ Σ (Δ²τ(t))²,
//
// and the cycle x - τ. A lambda of 0 means 1600·(k/4)⁴ for k periods in a year:
// 6.25, 1600 or 129600. Each column is filtered over its own sample. A gap
// inside it drops out of the first sum, so it has a trend but no cycle. A
// holiday has neither, and does not count as time.
func (f *Frame) HPFilter(lambda float64) (trend, cycle *Frame, err error) {
	if err := f.check(); err != nil {
		return nil, nil, err
	}
	if lambda == 0 && f.Frequency() != Undated {
		lambda = 1600 * math.Pow(float64(f.Frequency().PerYear())/4, 4)
	}
	if !(lambda > 0) || math.IsInf(lambda, 0) {
		return nil, nil, fmt.Errorf("the HP filter needs a positive lambda, such as 1600 for quarters, not %g", lambda)
	}
	return f.decompose("HP", func(x []float64) ([]float64, error) { return hpTrend(x, lambda) })
}

// hpTrend solves (W + λD'D)τ = Wx, where D takes second differences and the diagonal W marks the observed rows.
func hpTrend(x []float64, lambda float64) ([]float64, error) {
	const bandwidth = 2
	n := len(x)
	if len(observed(x)) < 3 {
		return nil, errors.New("it has fewer than 3 values")
	}
	// The filter passes a line unchanged. Taking one out keeps digits when λ is large.
	line := func(t int) float64 { return x[0] + (x[n-1]-x[0])*float64(t)/float64(n-1) }
	system, trend := mat.NewSymBandDense(n, bandwidth, nil), make([]float64, n)
	for t, value := range x {
		if !math.IsNaN(value) {
			system.SetSymBand(t, t, 1)
			trend[t] = value - line(t)
		}
	}
	difference := [3]float64{1, -2, 1}
	for t := range n - 2 {
		for i := range 3 {
			for j := i; j < 3; j++ {
				system.SetSymBand(t+i, t+j, system.At(t+i, t+j)+lambda*difference[i]*difference[j])
			}
		}
	}
	const largestLambda = 1e13 // beyond it, rounding loses the data beside the penalty
	factor, ok := lapack64.Pbtrf(system.RawSymBand())
	if !ok || lambda > largestLambda {
		return nil, fmt.Errorf("a lambda of %g is too large to compute with", lambda)
	}
	lapack64.Pbtrs(factor, mat.NewDense(n, 1, trend).RawMatrix())
	for t := range trend {
		trend[t] += line(t)
	}
	return trend, nil
}

// HamiltonFilter regresses x(t) on a constant and x(t-h), ..., x(t-h-p+1), for
// h = horizon and p = lags. The fitted value is the trend and the residual is
// the cycle (Hamilton 2018). Zeros mean two years and one year: 8 and 4 for quarters.
func (f *Frame) HamiltonFilter(horizon, lags int) (trend, cycle *Frame, err error) {
	if err := f.check(); err != nil {
		return nil, nil, err
	}
	if f.Frequency() != Undated {
		horizon, lags = cmp.Or(horizon, 2*f.Frequency().PerYear()), cmp.Or(lags, f.Frequency().PerYear())
	}
	if horizon < 1 || lags < 1 || horizon > f.rows || lags > f.rows {
		return nil, nil, fmt.Errorf("the Hamilton filter needs a horizon and lags between 1 and the %d rows, not %d and %d", f.rows, horizon, lags)
	}
	const mostLags = 1000
	err = cmp.Or(limit.AtMost("the Hamilton filter's number of lags", lags, mostLags),
		limit.Numbers(fmt.Sprintf("the Hamilton filter with %d lags of %d rows", lags, f.rows), f.rows, lags))
	if err != nil {
		return nil, nil, err
	}
	return f.decompose("Hamilton", func(x []float64) ([]float64, error) { return hamiltonTrend(x, horizon, lags) })
}

func hamiltonTrend(x []float64, horizon, lags int) ([]float64, error) {
	var rows []int
	for t := horizon + lags - 1; t < len(x); t++ {
		if !math.IsNaN(x[t]) && !slices.ContainsFunc(x[t-horizon-lags+1:t-horizon+1], math.IsNaN) {
			rows = append(rows, t)
		}
	}
	if len(rows) <= lags+1 {
		return nil, fmt.Errorf("it leaves %d rows for %d coefficients", len(rows), lags+1)
	}
	lagged := func(lag int) []float64 {
		column := make([]float64, len(rows))
		for i, t := range rows {
			column[i] = x[t-lag] - x[0] // a large level would only add rounding
		}
		return column
	}
	// The fit is a projection, so it exists even if the lags are collinear, as for a constant series.
	rootN := math.Sqrt(float64(len(rows)))
	basis, rounding := [][]float64{slices.Repeat([]float64{1 / rootN}, len(rows))}, 1e-14*rootN*magnitude(x)
	for lag := horizon; lag < horizon+lags; lag++ {
		column := orthogonalTo(basis, lagged(lag))
		if length := floats.Norm(column, 2); length > rounding {
			basis = append(basis, floats.ScaleTo(column, 1/length, column))
		}
	}
	trend := missingValues(len(x))
	for i, residual := range orthogonalTo(basis, lagged(0)) {
		trend[rows[i]] = x[rows[i]] - residual
	}
	return trend, nil
}

// orthogonalTo takes from x its projection on orthonormal vectors, by Gram-Schmidt. A second pass removes the first's rounding.
func orthogonalTo(basis [][]float64, x []float64) []float64 {
	for range 2 {
		for _, unit := range basis {
			floats.AddScaled(x, -floats.Dot(unit, x), unit)
		}
	}
	return x
}

// decompose finds each column's trend over its own sample.
func (f *Frame) decompose(filter string, trendOf func(x []float64) ([]float64, error)) (trend, cycle *Frame, err error) {
	var trends, cycles []variable
	for _, s := range f.series {
		if t := slices.IndexFunc(s.values, func(x float64) bool { return math.IsInf(x, 0) }); t >= 0 {
			return nil, nil, fmt.Errorf("%s filter of %q: it is infinite in %s", filter, s.name, f.start.Add(t))
		}
		closed := f.calendarOf(s)
		open := closed.open(s.values)
		first, end := observedRange(open)
		values, err := trendOf(open[first:end])
		if err != nil {
			return nil, nil, fmt.Errorf("%s filter of %q: %w", filter, s.name, err)
		}
		values = closed.spread(shift(values, first, len(open)))
		deviations := settle(floats.SubTo(make([]float64, f.rows), s.values, values), magnitude(open))
		trends = append(trends, variable{name: s.name, values: values, closed: closed})
		cycles = append(cycles, variable{name: s.name, values: deviations, closed: closed})
	}
	return f.withSeries(trends).WithRemarks("Trend, by the " + filter + " filter."), f.withSeries(cycles).WithRemarks("Cycle, by the " + filter + " filter."), nil
}
