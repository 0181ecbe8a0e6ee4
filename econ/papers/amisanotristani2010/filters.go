package amisanotristani2010

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/filters"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/plotting"
)

// particleErrors are the errors, in basis points a year, that the particle filter puts on the four
// series that the paper measures exactly.
var particleErrors = []float64{40, 4, 0.04}

// comparison holds each quarter's log-likelihood at the mode by several filters, the exact one first.
type comparison struct {
	logLiks []frames.Column
}

func (r *replication) comparison() (*comparison, error) {
	if r.madeComparison != nil {
		return r.madeComparison, nil
	}
	exact, err := r.inverted()
	if err != nil {
		return nil, err
	}
	form, err := r.mode.StateSpace()
	if err != nil {
		return nil, err
	}
	nearest, err := statespace.Invert(r.ctx, form, r.data, statespace.InversionOptions{Fast: true})
	if err != nil {
		return nil, err
	}
	kim, err := statespace.Filter(form, r.data)
	if err != nil {
		return nil, err
	}
	c := &comparison{logLiks: []frames.Column{
		{Name: "All roots", Values: exact.PeriodLogLik},
		{Name: "Nearest root", Values: nearest.PeriodLogLik},
		{Name: "Extended Kim", Values: kim.PeriodLogLik},
	}}
	for _, size := range particleErrors {
		column, err := r.particleLogLiks(size)
		if err != nil {
			return nil, err
		}
		c.logLiks = append(c.logLiks, column)
	}
	r.madeComparison = c
	return c, nil
}

func (r *replication) particleLogLiks(errorSize float64) (frames.Column, error) {
	params := r.params
	for _, series := range observables[:4] {
		params = params.With("me_"+series, errorSize/basisPoints)
	}
	solution, err := r.model.Solve(params)
	if err != nil {
		return frames.Column{}, err
	}
	form, err := solution.StateSpace()
	if err != nil {
		return frames.Column{}, err
	}
	estimates, err := statespace.ParticleFilter(r.ctx, form, r.data, r.particles, 1)
	if err != nil {
		return frames.Column{}, err
	}
	return frames.Column{Name: fmt.Sprintf("Particles, errors of %g bp", errorSize), Values: estimates.PeriodLogLik}, nil
}

// gap returns a filter's log-likelihoods less the exact ones.
func (c *comparison) gap(filter frames.Column) frames.Column {
	return frames.Column{Name: filter.Name, Values: floats.SubTo(make([]float64, len(filter.Values)), filter.Values, c.logLiks[0].Values)}
}

func (r *replication) filterTotals() (*frames.Table, error) {
	c, err := r.comparison()
	if err != nil {
		return nil, err
	}
	var rows []string
	columns := []frames.Column{{Name: "log-likelihood"}, {Name: "less exact"}, {Name: "largest gap in a quarter"}}
	for _, filter := range c.logLiks {
		gap := c.gap(filter).Values
		rows = append(rows, filter.Name)
		for i, value := range []float64{floats.Sum(filter.Values), floats.Sum(gap), floats.Norm(gap, math.Inf(1))} {
			columns[i].Values = append(columns[i].Values, value)
		}
	}
	table, err := frames.NewTable("The log-likelihood at the mode by each filter", rows, columns...)
	if err != nil {
		return nil, err
	}
	exact := r.madeInverted
	return table.WithDigits(4).WithNotes(
		fmt.Sprintf("The particle filter has %d particles, and the stated errors, in basis points a year, on the four exact series.", r.particles),
		fmt.Sprintf("Of each system's 16 roots at most %d are real. Summed over the quarters, roots other than the nearest have probability %.2g, "+
			"and pruning drops %.2g. The mixture has at most %d components.",
			slices.Max(exact.RealRoots), floats.Sum(exact.OtherRoots), floats.Sum(exact.Dropped), slices.Max(exact.Components)),
		fmt.Sprintf("The data are hardest to reach in %v, when histories and regimes with probability %.2g have no real root.",
			r.data.Start().Add(floats.MaxIdx(exact.Rootless)), slices.Max(exact.Rootless))), nil
}

func (r *replication) filterGaps() (*plotting.Figure, error) {
	c, err := r.comparison()
	if err != nil {
		return nil, err
	}
	exact, err := frames.New(r.data.Start(), c.logLiks[0])
	if err != nil {
		return nil, err
	}
	gaps, err := frames.New(r.data.Start(), c.gap(c.logLiks[2]), c.gap(c.logLiks[len(c.logLiks)-1]))
	if err != nil {
		return nil, err
	}
	return plotting.Panels([]*plotting.Figure{
		plotting.TimeSeries(exact, plotting.Title("Exact log-likelihood"), plotting.NoLegend()),
		plotting.TimeSeries(gaps, plotting.Title("Other filters less the exact one"), plotting.Together()),
	}, plotting.Columns(1), plotting.Recessions()), nil
}

// allRoots measures what the fast variant loses over the posterior, and not just at the mode.
func (r *replication) allRoots() (*frames.Table, error) {
	exact, err := r.fit.Reweight(r.ctx, econ.FilterOptions{Filter: filters.Exact}, r.checked)
	if err != nil {
		return nil, err
	}
	nearest, err := r.fit.Reweight(r.ctx, econ.FilterOptions{Filter: filters.Nearest}, r.checked)
	if err != nil {
		return nil, err
	}
	var loss, fromChains []float64
	for i, logRatio := range exact.LogRatios {
		if gap := logRatio - nearest.LogRatios[i]; !math.IsNaN(gap) && !math.IsInf(gap, 0) {
			loss, fromChains = append(loss, gap), append(fromChains, logRatio)
		}
	}
	var columns []frames.Column
	for _, gaps := range []frames.Column{{Name: "less the nearest root", Values: loss}, {Name: "less the chains' filter", Values: fromChains}} {
		mean, deviation := stat.MeanStdDev(gaps.Values, nil)
		columns = append(columns, frames.Column{Name: gaps.Name, Values: []float64{mean, deviation, floats.Norm(gaps.Values, math.Inf(1))}})
	}
	title := fmt.Sprintf("The log-likelihood with all roots against two others, over %d posterior draws", len(loss))
	table, err := frames.NewTable(title, []string{"Mean", "Standard deviation", "Largest, either way"}, columns...)
	if err != nil {
		return nil, err
	}
	if rootless := len(exact.LogRatios) - len(loss); rootless > 0 {
		table = table.WithNotes(fmt.Sprintf("At %d more draws some quarter has no real root, or none near the linear solution.", rootless))
	}
	return table.WithDigits(4), nil
}
