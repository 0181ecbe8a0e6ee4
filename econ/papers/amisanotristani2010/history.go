package amisanotristani2010

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/plotting"
)

// forecasts is Figure 1.
func (r *replication) forecasts() (*plotting.Figure, error) {
	inverted, err := r.inverted()
	if err != nil {
		return nil, err
	}
	bands, err := inverted.Forecasts.Bands(0.9)
	if err != nil {
		return nil, err
	}
	var panels []*plotting.Figure
	for _, series := range observables {
		all, err := r.forecastErrors(bands, series)
		if err != nil {
			return nil, err
		}
		levels := plotting.TimeSeries(all, plotting.Only("Data", "Forecast"), plotting.Together(), plotting.Title(labels[series]),
			plotting.Style("Data", plotting.Blue), plotting.Style("Forecast", plotting.Red, plotting.Dashed))
		if len(panels) > 0 {
			levels = levels.With(plotting.NoLegend())
		}
		panels = append(panels, levels,
			plotting.TimeSeries(all, plotting.Only("Error", "5%", "95%"), plotting.Together(), plotting.Title(labels[series]+", error"), plotting.NoLegend(),
				plotting.Style("Error", plotting.Black), plotting.Style("5%", plotting.Grey, plotting.Solid), plotting.Style("95%", plotting.Grey, plotting.Solid)))
	}
	return plotting.Panels(panels, plotting.Columns(2), plotting.YLabel(percentAYear), plotting.Recessions()), nil
}

// forecastErrors returns one series with its forecasts, their errors and the errors' interval, in
// percent a year. It leaves out the first quarter, whose forecast is the unconditional mean.
func (r *replication) forecastErrors(forecasts *frames.Bands, series string) (*frames.Frame, error) {
	var columns [3][]float64
	for i, source := range []*frames.Frame{r.data, forecasts.Center, forecasts.Upper} {
		values, err := source.Scale(annualPercent).Column(series)
		if err != nil {
			return nil, err
		}
		columns[i] = values[1:]
	}
	data, forecast, upper := columns[0], columns[1], columns[2]
	less := func(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
	return frames.New(r.data.Start().Add(1),
		frames.Column{Name: "Data", Values: data}, frames.Column{Name: "Forecast", Values: forecast},
		frames.Column{Name: "Error", Values: less(data, forecast)},
		frames.Column{Name: "5%", Values: less(forecast, upper)}, frames.Column{Name: "95%", Values: less(upper, forecast)})
}

// regimes is Figure 2.
func (r *replication) regimes() (*plotting.Figure, error) {
	history, err := r.history()
	if err != nil {
		return nil, err
	}
	high, err := history.Probabilities()
	if err != nil {
		return nil, err
	}
	share := func(chain, from, to string) float64 { return stat.Mean(between(high, chain+":high", from, to), nil) }
	r.claim("the variance of spending is always high, with mean probability above 0.9", share("g", "", "") > 0.9)
	r.claim("the variance of policy shocks is high from 1980 to 1982", share("eta", "1980Q1", "1982Q4") > 0.5)
	r.claim("the variance of policy shocks is mostly low after 1983", share("eta", "1984Q1", "") < 0.5)
	r.claim("the variance of technology is low in the 1980s and 1990s", share("xi", "1980Q1", "1999Q4") < 0.5)
	r.claim("the variance of technology is more often high after 2000 than in the 1990s", share("xi", "2000Q1", "") > share("xi", "1990Q1", "1999Q4"))

	low := high.Map(func(probability float64) float64 { return 1 - probability })
	return plotting.TimeSeries(low, labelled(low, plotting.Separate(), plotting.Columns(1), plotting.Recessions(),
		plotting.YRange(0, 1), plotting.YLabel("Probability"))...), nil
}

// excessReturns is Figure 3.
func (r *replication) excessReturns() (*plotting.Figure, error) {
	history, err := r.history()
	if err != nil {
		return nil, err
	}
	returns, err := history.Series("excess_return(4)", "xr12", "xr20")
	if err != nil {
		return nil, err
	}
	returns = returns.Scale(annualPercent)
	mean := func(series string) float64 { return stat.Mean(between(returns, series, "", ""), nil) }
	variation := func(from, to string) float64 { return stat.StdDev(between(returns, "xr20", from, to), nil) }
	r.scores.Compare("Text: 5-year excess return, sample mean, basis points", 50, 100*mean("xr20"), 25, ourPriors)
	r.claim("excess returns rise with maturity", mean("excess_return(4)") < mean("xr12") && mean("xr12") < mean("xr20"))
	r.claim("excess returns vary more from 1979 to 1984 than from 1988 to 1999", variation("1979Q1", "1984Q4") > variation("1988Q1", "1999Q4"))
	return plotting.TimeSeries(returns, labelled(returns, plotting.Together(), plotting.Recessions(), plotting.YLabel(percentAYear))...), nil
}

// between returns a column over some periods, or NaN if other data do not reach them.
func between(f *frames.Frame, name, from, to string) []float64 {
	window, err := f.Window(from, to)
	if err != nil {
		return []float64{math.NaN()}
	}
	values, err := window.Column(name)
	if err != nil {
		return []float64{math.NaN()}
	}
	return values
}

// labelled adds the words for a frame's series to a figure's options.
func labelled(f *frames.Frame, options ...plotting.Option) []plotting.Option {
	for _, name := range f.Names() {
		options = append(options, plotting.Label(name, labels[name]))
	}
	return options
}
