package gomezcramyaron

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/longrun"
	"github.com/econb/econb/econ/papers/internal/usdata"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
	"github.com/econb/econb/internal/quantile"
)

// The prefixes of the five-year bond's series in a history.
const yieldPart, returnPart, premiumPart = "yield ", "return ", "premium "

// histories returns posterior bands of the smoothed states and of what follows from them.
func (r *replication) histories() (*frames.Bands, error) {
	if r.paths != nil {
		return r.paths, nil
	}
	tuned, err := r.model.TunedAt(r.ctx, r.fit.Mode(), r.data)
	if err != nil {
		return nil, err
	}
	draw := func(params econ.Params) (*frames.Frame, error) { return r.history(tuned, params) }
	r.paths, err = r.fit.Bands(r.ctx, draw, econ.BandOptions{Draws: r.effort.histories})
	return r.paths, err
}

// history draws the states at one draw of the parameters. Rates are in percent a year, except xlam.
func (r *replication) history(model *longrun.Model, params econ.Params) (*frames.Frame, error) {
	solution, err := model.Solve(params)
	if err != nil {
		return nil, err
	}
	drawn, err := model.Histories(r.ctx, params, r.data, 1, math.Float64bits(params["sigma"]+params["rho_cc"]))
	if err != nil {
		return nil, err
	}
	states, rates := drawn[0], new(rateSeries)
	rates.add("")(longrun.Affine{Constant: params["mu_c"], Factors: [3]float64{1, 0, 0}}.Over(states, "expected dc"))
	rates.add("")(longrun.Affine{Constant: params["mu_pi"], Factors: [3]float64{0, 1, 0}}.Over(states, "expected pi"))
	var bond longrun.Bond
	for i, maturity := range maturities {
		if bond, err = solution.Bond(maturity); err != nil {
			return nil, err
		}
		rates.add("fitted ")(bond.Yield.Over(states, yearNames[i]))
		rates.add(premiumPart)(bond.TermPremium.Total().Over(states, yearNames[i]))
	}
	rates.add(yieldPart)(bond.Yield.Contributions(states))
	rates.add(yieldPart)(longrun.Affine{Constant: bond.Yield.Constant}.Over(states, "constant"))
	rates.add(yieldPart)(bond.ExpectedRealRate.Over(states, "real rate"))
	rates.add(yieldPart)(bond.ExpectedInflation.Over(states, "inflation"))
	rates.add(returnPart)(bond.ExcessReturn.Over(states))
	rates.add(premiumPart)(bond.TermPremium.Over(states))
	if rates.err != nil {
		return nil, rates.err
	}
	if states, err = states.With(rates.columns...); err != nil {
		return nil, err
	}
	return states.Derive("expected short rate", func(x []float64) float64 { return x[0] + x[1] }, yieldPart+"real rate", yieldPart+"inflation")
}

// rateSeries gathers series in percent a year, and any errors in making them.
type rateSeries struct {
	columns []frames.Column
	err     error
}

// add returns a function that takes in monthly rates, with a prefix before their names.
func (s *rateSeries) add(prefix string) func(*frames.Frame, error) {
	return func(rates *frames.Frame, err error) {
		if s.err = errors.Join(s.err, err); err != nil {
			return
		}
		for _, column := range rates.Scale(annualPercent).Columns() {
			s.columns = append(s.columns, frames.Column{Name: prefix + column.Name, Values: column.Values})
		}
	}
}

// An outsideSeries is one that the estimation does not use.
type outsideSeries struct{ dataset, column, label string }

var (
	conditions = outsideSeries{"nfci", "ANFCI", "Adjusted financial conditions index"}
	acmPremium = outsideSeries{"acm", "ACMTP05", "Adrian, Crump and Moench"}
	kwPremium  = outsideSeries{"kim-wright", "THREEFYTP5", "Kim and Wright"}
)

// over returns the series' monthly means over the months of data, under its label. If it has not been
// downloaded, there is no frame, and a sentence says so.
func (s outsideSeries) over(data *frames.Frame) (series *frames.Frame, absence string, err error) {
	series, err = datasets.Open(s.dataset)
	if datasets.IsMissing(err) {
		return nil, fmt.Sprintf("%s: left out for want of data; get it with `econb data fetch %s`.", s.label, s.dataset), nil
	}
	if err == nil {
		series, err = usdata.Renamed(series, []string{s.column}, []string{s.label})
	}
	if err == nil && series.Frequency() != frames.Monthly {
		series, err = series.Resample(frames.Monthly, frames.Mean)
	}
	if err == nil {
		series, err = series.Between(data.Start(), data.End())
	}
	return series, "", err
}

// A claim is a number in the paper's text.
type claim struct {
	name             string
	paper, tolerance float64
}

// claims gathers our values for those.
type claims struct {
	*replication
	ours    sheet
	absence []string // of outside series
}

func (c *claims) compare(published claim, ours float64) {
	c.ours.set(published.name, "ours", ours)
	c.ours.set(published.name, "paper", published.paper)
	c.scores.Compare("In the text: "+published.name, published.paper, ours, published.tolerance, otherPosterior)
}

func (c *claims) lack(published claim, absence string) {
	c.ours.set(published.name, "paper", published.paper)
	c.scores.NoData("In the text: "+published.name, published.paper, absence)
	c.absence = append(c.absence, absence)
}

// inTheText scores what the paper says of the smoothed states and of the model without preference shocks.
func (r *replication) inTheText() (*frames.Table, error) {
	paths, err := r.histories()
	if err != nil {
		return nil, err
	}
	without, err := r.predict(withoutPreferenceShocks)
	if err != nil {
		return nil, err
	}
	joined, err := frames.Join(paths.Center, r.data.Scale(annualPercent))
	if err != nil {
		return nil, err
	}
	c, series := &claims{replication: r}, map[string][]float64{}
	for _, column := range joined.Columns() {
		series[column.Name] = column.Values
	}
	mean := func(name string) float64 { return stat.Mean(present(series[name]), nil) }

	c.compare(claim{"1y population ratio without preference shocks", 0.69, 0.1}, quantile.Median(without.draws[population+"1y ratio"]))
	c.compare(claim{"5y population ratio without preference shocks", 0.86, 0.1}, quantile.Median(without.draws[population+"5y ratio"]))
	for i, paper := range []float64{5.66, 5.97, 5.71, 4.26, 6.26} {
		for t, fitted := range series["fitted "+yearNames[i]] {
			series["error"+yearNames[i]] = append(series["error"+yearNames[i]], 100*math.Abs(series[yieldNames[i]][t]-fitted))
		}
		c.compare(claim{yearNames[i] + " mean absolute pricing error, basis points", paper, 2}, mean("error"+yearNames[i]))
	}
	c.compare(claim{"5y yield's constant, percent", 5.93, 0.3}, mean(yieldPart+"constant"))
	c.compare(claim{"5y excess return for preference risk, percent a month", 0.065, 0.015}, mean(returnPart+"preference")/12)
	c.compare(claim{"1y term premium's share of the yield", 0.06, 0.03}, mean(premiumPart+"1y")/mean("y12"))
	c.compare(claim{"5y term premium's share of the yield", 0.18, 0.05}, mean(premiumPart+"5y")/mean("y60"))
	for _, pair := range []struct {
		claim
		outside outsideSeries
		own     string
		sign    float64
	}{
		{claim{"correlation of xlam with loose financial conditions", 0.5, 0.1}, conditions, "xlam", -1},
		{claim{"correlation of the 5y term premium with Adrian, Crump and Moench's", 0.8, 0.1}, acmPremium, premiumPart + "5y", 1},
		{claim{"correlation of the 5y term premium with Kim and Wright's", 0.98, 0.1}, kwPremium, premiumPart + "5y", 1},
	} {
		outside, absence, err := pair.outside.over(r.data)
		switch {
		case err != nil:
			return nil, err
		case outside == nil:
			c.lack(pair.claim, absence)
		default:
			c.compare(pair.claim, pair.sign*correlation(series[pair.own], outside.Columns()[0].Values))
		}
	}
	return c.ours.table("Numbers in the paper's text", 3, append(r.cautions(withBonds, withoutPreferenceShocks), c.absence...)...)
}
