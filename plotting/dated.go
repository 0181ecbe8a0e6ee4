package plotting

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/frames"
)

// TimeSeries draws each column of data as a line on a date axis. A missing
// value leaves a gap.
func TimeSeries(data *frames.Frame, options ...Option) *Figure {
	p, err := datedPanel(data)
	if err != nil {
		return failed("TimeSeries: %w", err)
	}
	return newFigure(p, data.Notes(), options...)
}

func datedPanel(data *frames.Frame) (panel, error) {
	if data == nil || data.Len() == 0 || len(data.Names()) == 0 {
		return panel{}, errors.New("the frame is nil or empty")
	}
	years := make([]float64, data.Len())
	for t, period := range data.Periods() {
		years[t] = period.Decimal()
	}
	p := panel{frequency: data.Frequency()}
	for _, column := range data.Columns() {
		p.series = append(p.series, named(column.Name, years, column.Values))
	}
	return p, nil
}

// Bands draws each series with its uncertainty band, in a panel of its own.
// Inner bands make it a fan chart.
func Bands(bands *frames.Bands, options ...Option) *Figure {
	if bands == nil {
		return failed("Bands: the bands are nil")
	}
	if err := bands.Check(); err != nil {
		return failed("Bands: %w", err)
	}
	p, err := datedPanel(bands.Center)
	if err != nil {
		return failed("Bands: %w", err)
	}
	for _, b := range bands.All() {
		lower, upper := b.Lower.Columns(), b.Upper.Columns()
		for i := range p.series {
			p.series[i].bands = append(p.series[i].bands, band{lower[i].Values, upper[i].Values, b.Level})
		}
	}
	return newFigure(p, bands.Center.Notes(), Separate()).With(options...)
}

// Regimes draws each column of probabilities as a shaded area between 0 and 1,
// in a panel of its own.
func Regimes(probabilities *frames.Frame, options ...Option) *Figure {
	p, err := datedPanel(probabilities)
	if err != nil {
		return failed("Regimes: %w", err)
	}
	for i, s := range p.series {
		if t := slices.IndexFunc(s.y, func(y float64) bool { return math.Abs(y-0.5) > 0.5+1e-6 }); t >= 0 {
			return failed("Regimes: %s is %g in %s, which is no probability: Select the columns of probabilities",
				s.name, s.y[t], probabilities.Start().Add(t))
		}
		p.series[i].look.form = AsArea
	}
	return newFigure(p, probabilities.Notes(), YRange(0, 1.02), YLabel("Probability"), Separate()).With(options...)
}

// Stacked draws the columns of parts as a decomposition: positive parts pile up
// from zero and negative ones down. If any is negative, a black line named
// "Total" is their sum. A short sample gets bars, and a long one areas.
func Stacked(parts *frames.Frame, options ...Option) *Figure {
	p, err := datedPanel(parts)
	if err != nil {
		return failed("Stacked: %w", err)
	}
	form := AsArea
	if parts.Len() <= 60 {
		form = AsBars
	}
	p.stack(form)
	return newFigure(p, parts.Notes(), options...)
}

// stack makes a decomposition of the panel's series. It adds their total as a
// line, unless the top of the stack shows it.
func (p *panel) stack(form Form) {
	total := series{name: "Total", label: "Total", x: p.series[0].x, y: make([]float64, len(p.series[0].x))}
	total.look = total.look.with(Black, Solid)
	if p.categories != nil {
		total.look = total.look.with(AsPoints, Diamonds)
	}
	for _, s := range p.series {
		for i, y := range s.y {
			total.y[i] += y
		}
	}
	negative := false
	for i := range p.series {
		s := &p.series[i]
		s.stacked, s.look.form, s.bands = true, form, nil
		s.y = slices.Clone(s.y)
		for t, y := range s.y {
			negative = negative || y < 0
			if !present(total.y[t]) {
				s.y[t] = math.NaN() // the other parts alone would pass for the whole
			}
		}
	}
	if negative {
		p.series = append(p.series, total)
		p.rules = append(p.rules, rule{})
	}
}

// YieldCurves draws yields against maturity, with a line for each of the dates.
// maturities gives the maturity of each column of yields, in their order.
func YieldCurves(yields *frames.Frame, maturities []float64, dates []string, options ...Option) *Figure {
	p, err := yieldPanel(yields, maturities, dates)
	if err != nil {
		return failed("YieldCurves: %w", err)
	}
	return newFigure(p, yields.Notes(), options...)
}

func yieldPanel(yields *frames.Frame, maturities []float64, dates []string) (panel, error) {
	if yields == nil || len(dates) == 0 {
		return panel{}, errors.New("give a frame of yields and at least one date")
	}
	names := yields.Names()
	if len(maturities) != len(names) || !slices.IsSorted(maturities) {
		return panel{}, fmt.Errorf("give a maturity for each of the %d columns, in ascending order, not %v", len(names), maturities)
	}
	p := panel{x: axis{label: "Maturity"}, y: axis{label: "Yield"}}
	for i, date := range dates {
		curve := series{name: date, label: date, legend: date}
		if len(maturities) <= 20 {
			curve.look.marker = markers[i%len(markers)]
		}
		for j, name := range names {
			yield, err := yields.Value(date, name)
			if err != nil {
				return panel{}, err
			}
			if present(yield) {
				curve.x, curve.y = append(curve.x, maturities[j]), append(curve.y, yield)
			}
		}
		if len(curve.x) == 0 {
			return panel{}, fmt.Errorf("every yield is missing in %s", date)
		}
		p.series = append(p.series, curve)
	}
	return p, nil
}
