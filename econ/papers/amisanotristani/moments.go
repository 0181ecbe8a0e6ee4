package amisanotristani

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/plotting"
)

// symbols are the paper's for the observables.
var symbols = map[string]string{"pie": "π", "dc": "Δc", "dy": "Δy", "i": "i", "y12": "i₁₂", "y40": "i₄₀"}

// observed names a series with its measurement error, if it is an observable.
func observed(name string) string {
	if slices.Contains(observables, name) {
		return "observed(" + name + ")"
	}
	return name
}

func mapped(names []string, change func(string) string) []string {
	changed := make([]string, len(names))
	for i, name := range names {
		changed[i] = change(name)
	}
	return changed
}

func label(name string) string { return cmp.Or(labels[name], name) }

// correlations is Figure 1.
func (r *replication) correlations() (*plotting.Figure, error) {
	const maxLag = 20
	model, err := r.fit.CurveBands(r.ctx, func(params econ.Params) (*frames.Curves, error) {
		solution, err := r.model.Solve(params)
		if err != nil {
			return nil, err
		}
		return allPairs(func(of string, with []string) (*frames.Curves, error) {
			return solution.Correlations(maxLag, observed(of), mapped(with, observed)...)
		})
	}, r.bands())
	if err != nil {
		return nil, err
	}
	figure := plotting.Responses(model, plotting.Columns(4), plotting.YRange(-1, 1), plotting.Legend("Model"))
	data, err := allPairs(func(of string, with []string) (*frames.Curves, error) {
		return dsge.SampleCorrelations(r.data, maxLag, of, with...)
	})
	if err != nil {
		return figure.With(plotting.Note("The data's correlations are not shown: " + err.Error() + ".")), nil
	}
	return figure.Overlay(plotting.Responses(data, plotting.Legend("Data"), plotting.Style("", plotting.Red, plotting.Dashed))), nil
}

// allPairs gathers the correlations of each observable with itself and those after it.
func allPairs(correlate func(of string, with []string) (*frames.Curves, error)) (*frames.Curves, error) {
	var (
		lags  []float64
		lines []frames.Line
	)
	for i, of := range observables {
		curves, err := correlate(of, observables[i:])
		if err != nil {
			return nil, err
		}
		for j, line := range curves.Lines() {
			line.Name = symbols[of] + ", " + symbols[observables[i+j]]
			lines = append(lines, line)
		}
		lags = curves.X()
	}
	return frames.NewCurves("k, quarters", lags, lines...)
}

// tableBands returns the posterior of a table made from each draw's solution.
func (r *replication) tableBands(names []string, tabulate func(*dsge.Solution) (*frames.Table, error)) (*frames.Table, error) {
	return r.fit.TableBands(r.ctx, func(params econ.Params) (*frames.Table, error) {
		solution, err := solve(r.model, params, names)
		if err != nil {
			return nil, err
		}
		return tabulate(solution)
	}, r.bands())
}

// restated returns some columns of a table, times a factor, under another title and row labels.
func restated(table *frames.Table, title string, rows []string, factor float64, names ...string) (*frames.Table, error) {
	var columns []frames.Column
	for _, name := range names {
		values, err := table.Column(name)
		if err != nil {
			return nil, err
		}
		floats.Scale(factor, values)
		columns = append(columns, frames.Column{Name: name, Values: values})
	}
	return frames.NewTable(title, rows, columns...)
}

func (r *replication) moments() (*frames.Table, error) {
	names := slices.Concat(observables, []string{"real_rate", "natural_rate", "term_premium(40)", "xr40", "equity_premium"})
	table, err := r.tableBands(names, func(s *dsge.Solution) (*frames.Table, error) {
		moments, err := s.Moments(mapped(names, observed)...)
		if err != nil {
			return nil, err
		}
		return restated(moments, "Unconditional moments, percent a year, with 90% posterior bands", mapped(names, label), annualPercent, "mean", "sd")
	})
	if err != nil {
		return nil, err
	}
	means, deviations := slices.Repeat([]float64{math.NaN()}, len(names)), slices.Repeat([]float64{math.NaN()}, len(names))
	for i, name := range observables {
		values, err := r.data.Scale(annualPercent).Column(name)
		if err != nil {
			return nil, err
		}
		means[i], deviations[i] = stat.MeanStdDev(slices.DeleteFunc(values, math.IsNaN), nil)
	}
	table, err = table.With(frames.Column{Name: "data mean", Values: means}, frames.Column{Name: "data sd", Values: deviations})
	if err != nil {
		return nil, err
	}
	return table.WithDigits(2), nil
}

func (r *replication) pricesOfRisk() (*frames.Table, error) {
	table, err := r.tableBands(nil, func(s *dsge.Solution) (*frames.Table, error) {
		prices, err := s.PricesOfRisk()
		if err != nil {
			return nil, err
		}
		var low, high []float64
		for _, shock := range prices.Names() {
			byRegime, err := prices.Column(shock)
			if err != nil {
				return nil, err
			}
			low, high = append(low, byRegime[0]), append(high, byRegime[len(byRegime)-1])
		}
		return frames.NewTable("Prices of risk: quarterly excess return for a standard deviation of each shock, with 90% posterior bands",
			mapped(prices.Names(), sourceLabel), frames.Column{Name: "low variance", Values: low}, frames.Column{Name: "high variance", Values: high})
	})
	if err != nil {
		return nil, err
	}
	return table.WithDigits(3), nil
}

// sources are the columns of a variance decomposition, with the paper's symbols.
var sources = map[string]string{
	"initial": "initial", "e_xi": "ξ", "e_z": "z", "e_eta": "η", "e_mu": "μ", "e_g": "G",
	"g switches": "G switches", "eta switches": "η switches", "z switches": "z switches", "measurement": "error",
}

func sourceLabel(source string) string { return cmp.Or(sources[source], source) }

// decomposed are the rows of Tables B.2 to B.4.
var decomposed = []string{"pie", "dc", "dy", "i", "real_rate", "natural_rate", "yeh40", "y40", "equity_premium", "equity_price"}

// decomposition is one of Tables B.2 to B.4: forecasts start from the last quarter of the data.
func (r *replication) decomposition(exhibit string, horizon int) (*frames.Table, error) {
	bands, err := r.tableBands(decomposed, func(s *dsge.Solution) (*frames.Table, error) {
		history, err := s.Filter(r.data)
		if err != nil {
			return nil, err
		}
		return s.VarianceDecomposition(history.Last(), horizon, mapped(decomposed, observed)...)
	})
	if err != nil {
		return nil, err
	}
	// Each series gets three rows: the posterior mean and the ends of its band.
	var rows []string
	for _, name := range decomposed {
		rows = append(rows, labels[name], labels[name]+", 5%", labels[name]+", 95%")
	}
	var columns []frames.Column
	for _, source := range bands.Names() {
		if strings.HasSuffix(source, " lower") || strings.HasSuffix(source, " upper") {
			continue
		}
		column := frames.Column{Name: sourceLabel(source), Values: make([]float64, len(rows))}
		for j, suffix := range []string{"", " lower", " upper"} {
			values, err := bands.Column(source + suffix)
			if err != nil {
				return nil, err
			}
			for i, value := range values {
				column.Values[3*i+j] = value
			}
		}
		columns = append(columns, column)
	}
	table, err := frames.NewTable(fmt.Sprintf("Variance decomposition at horizon %d from %v, percent", horizon, r.data.End()), rows, columns...)
	if err != nil {
		return nil, err
	}
	return table.WithDigits(1).WithNotes(bands.Notes()...).WithNotes(laterEstimate), r.scoreDecomposition(exhibit, table, publishedDecompositions[horizon])
}

// scoreDecomposition sets our shares beside the supplement's. Its demand shock has one column, and
// its switching target has no counterpart in the model of 2017.
func (r *replication) scoreDecomposition(exhibit string, ours *frames.Table, published [][9]float64) error {
	const tolerance = 5 // percentage points
	counterparts := [9][]string{{"ξ"}, {"z"}, {"η"}, {"μ"}, {"G", "G switches"}, nil, {"η switches"}, {"z switches"}, {"error"}}
	for i, name := range decomposed {
		for j, parts := range counterparts {
			if parts == nil {
				r.scores.NoData(fmt.Sprintf("%s: %s, target switches", exhibit, labels[name]), published[i][j], noTarget)
				continue
			}
			share := 0.0
			for _, part := range parts {
				value, err := ours.Value(labels[name], part)
				if err != nil {
					return err
				}
				share += value
			}
			r.scores.Compare(fmt.Sprintf("%s: %s, %s", exhibit, labels[name], parts[0]), published[i][j], share, tolerance, laterEstimate)
		}
	}
	return nil
}
