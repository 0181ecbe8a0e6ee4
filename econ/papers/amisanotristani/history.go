package amisanotristani

import (
	"fmt"
	"maps"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/papers/internal/usdata"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
	"github.com/econb/econb/plotting"
)

// dated draws bands of the model's series, a panel each, with recessions.
func dated(bands *frames.Bands, options ...plotting.Option) *plotting.Figure {
	figure := plotting.Bands(bands, plotting.Recessions(), plotting.YLabel(percentAYear), plotting.Columns(1))
	return labelled(figure, bands.Center.Names()...).With(options...)
}

// overData draws observed series over the model's panels of the same names.
func (r *replication) overData(model *plotting.Figure, observed *frames.Frame, legend string) (*plotting.Figure, error) {
	observed, err := observed.Between(r.data.Start(), r.data.End())
	if err != nil {
		return nil, err
	}
	data := plotting.TimeSeries(observed, plotting.Separate(), plotting.Legend(legend), plotting.Style("", plotting.Red, plotting.Dashed))
	return model.With(plotting.Legend("Model")).Overlay(data), nil
}

// forwardRates is Figure 2.
func (r *replication) forwardRates() (*plotting.Figure, error) {
	years := []int{1, 3, 10}
	var names []string
	for _, ahead := range years {
		names = append(names, fmt.Sprintf("forward(%d)", 4*ahead))
	}
	bands, err := r.filteredBands(names...)
	if err != nil {
		return nil, err
	}
	var actual []*frames.Frame
	for i, ahead := range years {
		forward, err := usdata.Forward(names[i], ahead)
		if note := absent("Actual forward rates", err); note != "" {
			return dated(bands, plotting.Note(note)), nil
		}
		if err != nil {
			return nil, err
		}
		actual = append(actual, forward.Scale(annualPercent))
	}
	joined, err := frames.Join(actual...)
	if err != nil {
		return nil, err
	}
	return r.overData(dated(bands), joined, "Gürkaynak, Sack and Wright")
}

// regimes is Figure 3.
func (r *replication) regimes() (*plotting.Figure, error) {
	low := func(infer func(econ.Params, *frames.Frame) (*frames.Frame, error)) (*frames.Bands, error) {
		return r.fit.Bands(r.ctx, func(params econ.Params) (*frames.Frame, error) {
			high, err := infer(params, r.data)
			if err != nil {
				return nil, err
			}
			return high.Map(func(probability float64) float64 { return 1 - probability }), nil
		}, r.bands())
	}
	smoothed, err := low(r.model.Smoothed)
	if err != nil {
		return nil, err
	}
	filtered, err := low(r.model.Filtered)
	if err != nil {
		return nil, err
	}
	figure := dated(smoothed, plotting.YLabel("Probability"), plotting.YRange(0, 1), plotting.Legend("Smoothed"))
	return figure.Overlay(plotting.TimeSeries(filtered.Center, plotting.Separate(), plotting.Legend("Filtered"), plotting.Style("", plotting.Red, plotting.Dashed))), nil
}

// excessReturns is Figure 5. Besides the band for the parameters it shows, at their mean, the
// uncertainty about the regime.
func (r *replication) excessReturns() (*plotting.Figure, error) {
	names := []string{"xr40", "xr12"}
	bands, err := r.filteredBands(names...)
	if err != nil {
		return nil, err
	}
	history, err := r.filter(r.fit.Mean())
	if err != nil {
		return nil, err
	}
	uncertainty, err := history.StandardDeviations(names...)
	if err != nil {
		return nil, err
	}
	errors := plotting.TimeSeries(uncertainty.Scale(annualPercent), plotting.Separate(),
		plotting.Legend("Standard error from filtering"), plotting.Style("", plotting.Red, plotting.Dashed))
	return dated(bands, plotting.Legend("Expected excess return")).Overlay(errors), nil
}

// conundrum is Figure 6.
func (r *replication) conundrum() (*plotting.Figure, error) {
	const from, to = "2002Q1", "2007Q4"
	names := []string{"forward(40)", longExpectation, "forward premium", "xr40"}
	bands, err := r.fit.Bands(r.ctx, func(params econ.Params) (*frames.Frame, error) {
		series, err := r.filtered(params, names[0], names[1], names[3])
		if err == nil {
			series, err = series.Derive(names[2], func(x []float64) float64 { return x[0] - x[1] }, names[0], names[1])
		}
		if err != nil {
			return nil, err
		}
		return series.Select(names...)
	}, r.bands())
	if err != nil {
		return nil, err
	}
	if window, err := bands.Window(from, to); err == nil { // other data may not reach these years
		bands = window
	}
	return plotting.Bands(bands, plotting.YLabel(percentAYear), plotting.Columns(2),
		plotting.Label(names[0], "Forward rate 10 years ahead"), plotting.Label(names[1], "Policy rate expected 10 years ahead"),
		plotting.Label(names[2], "Forward premium"), plotting.Label(names[3], labels["xr40"])), nil
}

// inflationExpectations is Figure 8.
func (r *replication) inflationExpectations() (*plotting.Figure, error) {
	bands, err := r.filteredBands(longInflation)
	if err != nil {
		return nil, err
	}
	if window, err := bands.Window("1979Q4", ""); err == nil {
		bands = window
	}
	survey, err := datasets.Open("cpi10-extended")
	if datasets.IsMissing(err) {
		if later, laterErr := datasets.Open("spf-median-cpi10"); !datasets.IsMissing(laterErr) {
			survey, err = later, laterErr
		}
	}
	if note := absent("Survey expectations", err); note != "" {
		return dated(bands, plotting.Note(note)), nil
	}
	if err == nil {
		survey, err = survey.Select("CPI10")
	}
	if err == nil {
		survey, err = survey.Between(bands.Center.Start(), bands.Center.End())
	}
	if err != nil {
		return nil, err
	}
	points := plotting.TimeSeries(survey, plotting.Legend("Surveys (CPI)"), plotting.Style("", plotting.Red, plotting.AsPoints, plotting.Circles))
	return dated(bands, plotting.Legend("Model (consumption deflator)")).Overlay(points), nil
}

func (r *replication) realRates() (*plotting.Figure, error) {
	bands, err := r.filteredBands("real_rate", "natural_rate", "equity_premium")
	if err != nil {
		return nil, err
	}
	return dated(bands), nil
}

// preferences is Figure C.1. Each case is solved and filtered anew.
func (r *replication) preferences() (*plotting.Figure, error) {
	var figures []*plotting.Figure
	for _, c := range []struct {
		legend string
		change func(econ.Params)
	}{
		{"Baseline", func(econ.Params) {}},
		{"No habits", func(p econ.Params) { p["h"] = 0 }},
		{"Power utility", func(p econ.Params) { p["gamma"] = p["psi"] }},
	} {
		bands, err := r.fit.Bands(r.ctx, func(draw econ.Params) (*frames.Frame, error) {
			params := maps.Clone(draw)
			c.change(params)
			return r.filtered(params, "xr12", "xr40")
		}, r.bands())
		if err != nil {
			return nil, err
		}
		figures = append(figures, dated(bands, plotting.Legend(c.legend)))
	}
	return figures[0].Overlay(figures[1:]...), nil
}
