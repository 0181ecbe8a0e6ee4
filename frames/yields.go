package frames

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/internal/quantile"
)

// Yields is a frame of continuously compounded zero-coupon yields whose
// maturities are known. Forward rates and returns come out in the yields' own
// units, such as percent a year.
type Yields struct {
	frame *Frame
	years []float64
}

func (y *Yields) check() error {
	if y == nil || y.frame == nil {
		return errors.New("the yields are nil or empty: make them with Frame.Yields")
	}
	return nil
}

// Yields declares the columns to be zero-coupon yields with these maturities in
// years, one for each column and in rising order.
func (f *Frame) Yields(years ...float64) (*Yields, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if len(years) != len(f.series) {
		return nil, fmt.Errorf("%d maturities for the %d columns %s: select the yields first", len(years), len(f.series), abbreviate(f.Names()))
	}
	if err := checkMaturities(years); err != nil {
		return nil, err
	}
	return &Yields{f, slices.Clone(years)}, nil
}

func checkMaturities(years []float64) error {
	if len(years) == 0 {
		return errors.New("give at least one maturity, in years")
	}
	for j, n := range years {
		if !(n > 0) || math.IsInf(n, 0) || j > 0 && n <= years[j-1] {
			return fmt.Errorf("maturities must be positive and rising, unlike %v", years)
		}
	}
	return nil
}

// Frame returns the yields themselves.
func (y *Yields) Frame() *Frame {
	if y.check() != nil {
		return nil
	}
	return y.frame
}

// Prices returns exp(-n·y), the price of a bond that pays 1 in n years. The
// yields must be decimals a year: scale percent by 0.01 first. It refuses a
// column whose median is above 0.5, which is all but certainly percent.
func (y *Yields) Prices() (*Frame, error) {
	if err := y.check(); err != nil {
		return nil, err
	}
	const mostLikelyDecimal = 0.5
	for _, s := range y.frame.series {
		if x := slices.Sorted(slices.Values(observed(s.values))); len(x) > 0 && quantile.Of(x, 0.5) > mostLikelyDecimal {
			return nil, fmt.Errorf("the median of %q is %.3g, so it looks like percent: prices need decimals, so use Scale(0.01) first", s.name, quantile.Of(x, 0.5))
		}
	}
	return y.build(0, func(j, t int) float64 { return math.Exp(-y.years[j] * y.at(j, t)) }), nil
}

// Forwards returns in each column the forward rate from the maturity m of the
// column before to its own maturity n: (n·y(n) - m·y(m)) / (n - m). The first column is its own yield.
func (y *Yields) Forwards() *Frame {
	if y.check() != nil {
		return nil
	}
	return y.build(0, func(j, t int) float64 {
		if j == 0 {
			return y.at(0, t)
		}
		m, n := y.years[j-1], y.years[j]
		return (n*y.at(j, t) - m*y.at(j-1, t)) / (n - m)
	})
}

// ExcessReturns returns the log return a year from holding each bond for h
// years, over the h-year yield:
//
//	(n·y(n, t-h) - (n-h)·y(n-h, t)) / h - y(h, t-h).
//
// It is dated t, when the bond is sold; [Frame.Lead] dates it at the purchase.
// h must be one of the maturities and a whole number of rows, and the result has
// the bonds longer than h. Where n-h is not among the maturities, its yield is
// interpolated linearly, and a note says so.
func (y *Yields) ExcessReturns(h float64) (*Frame, error) {
	if err := y.check(); err != nil {
		return nil, err
	}
	const slack = 1e-9
	frequency := y.frame.Frequency()
	if frequency < Annual || frequency > Monthly {
		return nil, fmt.Errorf("excess returns need monthly, quarterly or annual rows, not %s: use Resample(frames.Monthly, frames.Last)", frequency)
	}
	exactRows := h * float64(frequency.PerYear())
	rows := int(math.Round(exactRows))
	if rows < 1 || math.Abs(exactRows-float64(rows)) > slack {
		return nil, fmt.Errorf("a holding period of %g years is not a whole number of %s rows", h, frequency)
	}
	short := slices.IndexFunc(y.years, func(n float64) bool { return math.Abs(n-h) < slack })
	if short < 0 || short == len(y.years)-1 {
		return nil, fmt.Errorf("excess returns over %g years need that maturity and a longer one, but the maturities are %v", h, y.years)
	}
	if sold := y.years[short+1] - h; sold < y.years[0]-slack {
		return nil, fmt.Errorf("%q is sold with %g years left, below the shortest maturity, %g", y.frame.series[short+1].name, sold, y.years[0])
	}
	var note string
	returns := y.build(short+1, func(j, t int) float64 {
		if t < rows {
			return math.NaN()
		}
		n := y.years[j]
		above, _ := slices.BinarySearch(y.years, n-h-slack)
		sold := y.at(above, t)
		if excess := y.years[above] - (n - h); excess > slack {
			sold += (y.at(above-1, t) - sold) * excess / (y.years[above] - y.years[above-1])
			note = "Yields at sale are interpolated linearly between maturities."
		}
		return (n*y.at(j, t-rows)-(n-h)*sold)/h - y.at(short, t-rows)
	})
	for k, s := range returns.series {
		j := short + 1 + k
		settle(s.values, y.years[j]/h*magnitude(y.frame.series[j].values))
	}
	return returns.WithNotes(note), nil
}

// Curves returns the yield curve in each of the periods, as a line over the maturities.
func (y *Yields) Curves(periods ...string) (*Curves, error) {
	if err := y.check(); err != nil {
		return nil, err
	}
	lines := make([]Line, len(periods))
	for k, period := range periods {
		lines[k].Name = period
		for _, s := range y.frame.series {
			value, err := y.frame.Value(period, s.name)
			if err != nil {
				return nil, err
			}
			lines[k].Values = append(lines[k].Values, value)
		}
	}
	curves, err := NewCurves("maturity in years", y.years, lines...)
	if err != nil {
		return nil, err
	}
	return curves.WithNotes(y.frame.notes...), nil
}

func (y *Yields) at(column, t int) float64 { return y.frame.series[column].values[t] }

// build returns a frame with the names of the columns from first on.
func (y *Yields) build(first int, value func(column, t int) float64) *Frame {
	var series []variable
	for j := first; j < len(y.years); j++ {
		values := make([]float64, y.frame.rows)
		for t := range values {
			values[t] = value(j, t)
		}
		series = append(series, variable{name: y.frame.series[j].name, values: values})
	}
	return y.frame.withSeries(series)
}

// Svensson is the yield curve whose instantaneous forward rate at n years is
//
//	β0 + β1·exp(-n/τ1) + β2·(n/τ1)·exp(-n/τ1) + β3·(n/τ2)·exp(-n/τ2).
//
// With Beta3 zero it is the Nelson-Siegel curve, and Tau2 is not used.
type Svensson struct {
	Beta0, Beta1, Beta2, Beta3, Tau1, Tau2 float64
}

// Forward returns the instantaneous forward rate at a maturity in years.
func (s Svensson) Forward(years float64) float64 {
	return s.combine(years, func(x float64) (slope, hump float64) { return math.Exp(-x), x * math.Exp(-x) })
}

// Yield returns the continuously compounded zero-coupon yield: the mean forward rate up to that maturity.
func (s Svensson) Yield(years float64) float64 {
	return s.combine(years, func(x float64) (slope, hump float64) {
		if x == 0 {
			return 1, 0
		}
		slope = -math.Expm1(-x) / x
		return slope, slope - math.Exp(-x)
	})
}

func (s Svensson) combine(years float64, loadings func(x float64) (slope, hump float64)) float64 {
	if years < 0 || s.Tau1 <= 0 || s.Beta3 != 0 && s.Tau2 <= 0 {
		return math.NaN()
	}
	slope, hump := loadings(years / s.Tau1)
	rate := s.Beta0 + s.Beta1*slope + s.Beta2*hump
	if s.Beta3 != 0 {
		_, secondHump := loadings(years / s.Tau2)
		rate += s.Beta3 * secondHump
	}
	return rate
}

// SvenssonYields evaluates the curve in the columns BETA0 to BETA3, TAU1 and
// TAU2, as Gürkaynak, Sack and Wright publish it, at maturities in years. The
// columns of the result are named like "3m" and "10y". Outside the maturities
// that the curve was fitted to, the yields are extrapolations.
func (f *Frame) SvenssonYields(years ...float64) (*Frame, error) {
	if err := checkMaturities(years); err != nil {
		return nil, err
	}
	p, err := f.Select("BETA0", "BETA1", "BETA2", "BETA3", "TAU1", "TAU2")
	if err != nil {
		return nil, fmt.Errorf("a Svensson curve needs BETA0 to BETA3, TAU1 and TAU2: %w", err)
	}
	series := make([]variable, len(years))
	for j, n := range years {
		series[j] = variable{name: fmt.Sprintf("%gy", n), values: make([]float64, f.rows)}
		if months := 12 * n; n != math.Trunc(n) && math.Abs(months-math.Round(months)) < 1e-9 {
			series[j].name = fmt.Sprintf("%.0fm", months)
		}
	}
	for t := range f.rows {
		at := func(k int) float64 { return p.series[k].values[t] }
		curve := Svensson{at(0), at(1), at(2), at(3), at(4), at(5)}
		if math.IsNaN(curve.Beta3) && !(curve.Tau2 > 0) { // a Nelson-Siegel day with its unused terms left empty
			curve.Beta3 = 0
		}
		for j, n := range years {
			series[j].values[t] = curve.Yield(n)
		}
	}
	return f.withCheckedSeries(series)
}
