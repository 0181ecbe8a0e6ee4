package amisanotristani

import (
	"errors"
	"strings"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
	"github.com/econb/econb/plotting"
)

const (
	// annualPercent turns decimals per quarter into percent a year.
	annualPercent = 400
	percentAYear  = "Percent a year"

	longExpectation = "expected(i, 40)"
	longInflation   = "average(pie, 40)"
)

// labels are the words for the model's series.
var labels = map[string]string{
	"c": "Consumption", "y": "Output", "pie": "Inflation", "i": "Policy rate",
	"dc": "Consumption growth", "dy": "Output growth", "y12": "3-year yield", "y40": "10-year yield",
	"yeh40": "10-year yield, no premium", "xr12": "3-year excess return", "xr40": "10-year excess return",
	"real_rate": "Real rate", "natural_rate": "Natural rate", "real_yield(40)": "10-year real yield",
	"equity_price": "Equity price", "equity_premium": "Equity premium", "term_premium(40)": "10-year term premium",
	"forward(4)": "1 year ahead", "forward(12)": "3 years ahead", "forward(40)": "10 years ahead",
	longInflation: "10-year expected inflation",
	"g:high":      "Demand shocks", "eta:high": "Policy shocks", "z:high": "Technology shocks",
}

// levels are the series that are shown in percent rather than in percent a year.
var levels = map[string]bool{"c": true, "y": true, "equity_price": true}

// labelled puts the words for the series on a figure.
func labelled(figure *plotting.Figure, names ...string) *plotting.Figure {
	for _, name := range names {
		figure = figure.With(plotting.Label(name, label(name)))
	}
	return figure
}

// solve solves the model, with its flexible-price twin if a series needs it.
func solve(model *dsge.Model, params econ.Params, names []string) (*dsge.Solution, error) {
	solution, err := model.Solve(params)
	if err != nil || !strings.Contains(strings.Join(names, " "), "natural_rate") {
		return solution, err
	}
	return solution.WithCounterpart(FlexiblePrices())
}

// filter returns what the data say of each quarter, at one draw.
func (r *replication) filter(params econ.Params, names ...string) (*dsge.History, error) {
	solution, err := solve(r.model, params, names)
	if err != nil {
		return nil, err
	}
	return solution.Filter(r.data)
}

// filtered returns rates in percent a year, at one draw.
func (r *replication) filtered(params econ.Params, names ...string) (*frames.Frame, error) {
	history, err := r.filter(params, names...)
	if err != nil {
		return nil, err
	}
	series, err := history.Series(names...)
	if err != nil {
		return nil, err
	}
	return series.Scale(annualPercent), nil
}

// filteredBands returns the posterior of [replication.filtered].
func (r *replication) filteredBands(names ...string) (*frames.Bands, error) {
	return r.fit.Bands(r.ctx, func(params econ.Params) (*frames.Frame, error) { return r.filtered(params, names...) }, r.bands())
}

// bands centres on posterior means, as the paper does.
func (r *replication) bands() econ.BandOptions {
	if r.full {
		return econ.BandOptions{Mean: true, Draws: 1000}
	}
	return econ.BandOptions{Mean: true, Draws: 100}
}

// absent returns a note on how to get data that err reports as not downloaded, and else "".
func absent(what string, err error) string {
	var missing *datasets.MissingError
	if !errors.As(err, &missing) {
		return ""
	}
	return what + " are not shown, for want of data: " + missing.Advice() + "."
}
