package bianchilettauludvigson

import (
	"errors"
	"fmt"
	"math"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/papers/internal/exhibits"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/plotting"
)

// bandLevel is the probability within the VAR's bands. The paper does not state its own.
const bandLevel = 0.68

// macroVAR returns the paper's equation (6): a VAR(2) of gdp_growth, inflation and
// fed_funds whose regime is the column regime of the data. Its real_rate is the
// funds rate less the inflation expected next quarter. Explosive draws are left out.
func macroVAR() *switching.VAR {
	return fixedSpecification(switching.NewVAR(macroSeries, switching.VAROptions{
		Lags: 2, Path: "regime", Stationary: true, TransitionPrior: transitionPrior,
		Derived: []switching.Derived{{Name: "real_rate", Now: map[string]float64{"fed_funds": 1}, Expected: map[string]float64{"inflation": -1}}},
	}))
}

// publishedTable8 holds the paper's estimate and band for each cell of [switching.System.SteadyStates].
var publishedTable8 = []struct {
	series, column, label string
	paper                 [3]float64
	tolerance             float64
}{
	{"real_rate", "mean1", "real rate, mean, regime 1", [3]float64{3.5364, 3.5093, 3.5631}, 0.04},
	{"real_rate", "mean2", "real rate, mean, regime 2", [3]float64{0.5932, 0.5745, 0.6112}, 0.04},
	{"real_rate", "sd1", "real rate, s.d., regime 1", [3]float64{2.0921, 1.9629, 2.2404}, 0.1},
	{"real_rate", "sd2", "real rate, s.d., regime 2", [3]float64{1.5920, 1.5056, 1.6863}, 0.1},
	{"gdp_growth", "mean1", "GDP growth, mean, regime 1", [3]float64{3.5085, 3.4838, 3.5313}, 0.04},
	{"gdp_growth", "mean2", "GDP growth, mean, regime 2", [3]float64{2.9154, 2.8950, 2.9363}, 0.04},
	{"gdp_growth", "sd1", "GDP growth, s.d., regime 1", [3]float64{1.9693, 1.8642, 2.0719}, 0.1},
	{"gdp_growth", "sd2", "GDP growth, s.d., regime 2", [3]float64{2.6450, 2.5025, 2.8112}, 0.1},
}

var table8Columns = []string{"estimate", "lower", "upper"}

// A macroFit is the VAR's posterior, with a note on its regimes.
type macroFit struct {
	*econ.Fit
	model *switching.VAR
	// published says that the regimes have the paper's dates, so that the VAR rests on no estimate of cay.
	published bool
	note      string
}

// macroOrAbsent estimates the VAR. On a user's data, whose regimes may be too short for it, a failure only leaves its exhibits absent.
func (r *replication) macroOrAbsent() (*macroFit, error) {
	fit, err := r.fitMacro()
	if err != nil && r.ctx.Err() == nil && !r.sameData && !isSimulated(r.data) {
		return nil, exhibits.Absent(fmt.Sprintf("The VAR cannot be estimated with the regimes of these data: %v.", err))
	}
	return fit, err
}

func (r *replication) fitMacro() (*macroFit, error) {
	fit := &macroFit{model: macroVAR(), published: r.sameData || isSimulated(r.data)}
	regimes, err := PublishedRegimes(), error(nil)
	fit.note = fmt.Sprintf("The VAR uses actual macroeconomic series and the paper's dates: regime 1 is %s to %s.", highStart, highEnd)
	if !fit.published {
		fit.note = "The VAR's regimes are the most probable ones of cay on these data."
		if regimes, err = switching.Path("regime", r.smoothed); err != nil {
			return nil, err
		}
	}
	data, err := r.data.Select(macroSeries...)
	if err != nil {
		return nil, err
	}
	if data, err = attach(data, regimes, "regime"); err != nil {
		return nil, err
	}
	// The paper's first dependent quarter is 1955Q3, half a year later than the funds rate allows.
	if data, err = data.Window("1955Q1", ""); err != nil {
		return nil, err
	}
	fit.Fit, err = econ.Estimate(r.ctx, fit.model, data, econ.Options{Draws: 1000, Chains: 4, Warmup: -1, Seed: 1})
	return fit, err
}

func (r *replication) table8() (*frames.Table, error) {
	fit, err := r.macro()
	if reason, ok := errors.AsType[exhibits.Absent](err); ok {
		for _, row := range publishedTable8 {
			for j, column := range table8Columns {
				r.scores.NoData(fmt.Sprintf("Table 8: %s, %s", row.label, column), row.paper[j], string(reason))
			}
		}
	}
	if err != nil {
		return nil, err
	}
	steadyStates := func(params econ.Params) (*frames.Table, error) {
		system, err := fit.model.System(params)
		if err != nil {
			return nil, err
		}
		return system.SteadyStates(), nil
	}
	estimates, err := steadyStates(fit.Mode())
	if err != nil {
		return nil, err
	}
	bands, err := fit.TableBands(r.ctx, steadyStates, econ.BandOptions{Draws: 4000, Level: bandLevel})
	if err != nil {
		return nil, err
	}
	score := r.score
	if fit.published {
		score = r.scores.Compare
	}
	const narrow = "The paper's bands are far narrower than its stated posterior gives. " +
		"Those of the standard deviations are close to 68% bands with only the covariance drawn."
	reasons, table := []string{"Our macroeconomic series are a later edition.", narrow, narrow}, newGrid(table8Columns...)
	for _, row := range publishedTable8 {
		ours := make([]float64, len(table8Columns))
		for j, suffix := range []string{"", " lower", " upper"} {
			source := bands
			if suffix == "" {
				source = estimates
			}
			if ours[j], err = source.Value(row.series, row.column+suffix); err != nil {
				return nil, err
			}
			score(fmt.Sprintf("Table 8: %s, %s", row.label, table8Columns[j]), row.paper[j], ours[j], row.tolerance, reasons[j])
		}
		table.add(row.label, ours...)
	}
	return table.table("The real rate and GDP growth if a regime lasted", 2,
		"Percent. Least-squares estimates, with 68% posterior bands from the draws that are not explosive. Regime 1 has high cay, and so low valuations.", fit.note)
}

var macroLabels = [][2]string{
	{"gdp_growth", "GDP growth"}, {"inflation", "Inflation"}, {"fed_funds", "Federal funds rate"}, {"real_rate", "Real rate"},
}

// projectionYears are the horizons of Figures 7 and 8.
var projectionYears = []int{1, 5, 10}

// projections are the VAR's means and standard deviations at each of projectionYears.
type projections struct {
	fit   *macroFit
	bands []*frames.Bands
}

func (r *replication) project() (*projections, error) {
	fit, err := r.macro()
	if err != nil {
		return nil, err
	}
	result := &projections{fit: fit}
	for _, years := range projectionYears {
		bands, err := fit.Bands(r.ctx, func(params econ.Params) (*frames.Frame, error) {
			return fit.model.Projections(params, fit.Data(), 4*years)
		}, econ.BandOptions{Draws: 500, Level: bandLevel})
		if err != nil {
			return nil, err
		}
		result.bands = append(result.bands, bands)
	}
	return result, nil
}

func (r *replication) figure7() (*plotting.Figure, error) { return r.projectionPanels("") }
func (r *replication) figure8() (*plotting.Figure, error) { return r.projectionPanels("_sd") }

// projectionPanels draws, for each series and horizon, the column whose name ends in suffix.
func (r *replication) projectionPanels(suffix string) (*plotting.Figure, error) {
	projected, err := r.projections()
	if err != nil {
		return nil, err
	}
	fit := projected.fit
	high, err := fit.model.Smoothed(fit.Mode(), fit.Data())
	if err != nil {
		return nil, err
	}
	var panels []*plotting.Figure
	for _, series := range macroLabels {
		for i, bands := range projected.bands {
			bands, err := bands.Select(series[0] + suffix)
			if err != nil {
				return nil, err
			}
			heading := fmt.Sprintf("%s, %d-year", series[1], projectionYears[i])
			panels = append(panels, plotting.Bands(bands, plotting.Title(heading), plotting.NoLegend(), plotting.ShadeWhere(high, "regime1")))
		}
	}
	return plotting.Panels(panels, plotting.Columns(len(projectionYears)), plotting.Size(6.5, 7),
		plotting.Note("Percent; posterior medians and 68% bands. Regime 1 is shaded. "+fit.note)), nil
}

func (r *replication) figure9() (*plotting.Figure, error) {
	projected, err := r.projections()
	if err != nil {
		return nil, err
	}
	tenYears, note := projected.bands[len(projected.bands)-1].Center, projected.fit.note
	levels, err := r.cayWithIntercept()
	if err != nil {
		return nil, err
	}
	realRate, err := tenYears.Select("real_rate")
	if err != nil {
		return nil, err
	}
	realRate = realRate.Trim()
	// The log of wealth over consumption is minus cay.
	ratio, err := levels.Map(func(cay float64) float64 { return math.Exp(-cay) }).Between(realRate.Start(), realRate.End())
	if err != nil {
		return nil, err
	}
	figure := plotting.TimeSeries(ratio, plotting.YLabel("Wealth ratio"), plotting.Legend("Wealth ratio", "Its mean in the regime"),
		plotting.Style("cay", plotting.Blue), plotting.Style("intercept", plotting.Red, plotting.Dashed), plotting.Note(note))
	return figure.RightAxis(plotting.TimeSeries(realRate, plotting.YLabel("Percent"), plotting.Legend("Real rate expected in ten years"),
		plotting.Style("real_rate", plotting.Black, plotting.DashDot))), nil
}
