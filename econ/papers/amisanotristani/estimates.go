package amisanotristani

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/papers/internal/dsgepaper"
	"github.com/econb/econb/frames"
)

// estimates is Table 1. A mean matches within two of the paper's posterior standard deviations,
// and a standard deviation within half of the paper's.
func (r *replication) estimates() (*frames.Table, error) {
	prior, err := priorMoments(r.fit)
	if err != nil {
		return nil, err
	}
	headings := []string{"mean", "sd", "paper mean", "paper sd", "prior mean", "prior sd", "ess", "rhat"}
	columns := make([]frames.Column, len(headings))
	var rows []string
	addRow := func(name string, ours bayes.Summary, paper, before meanAndSD) {
		rows = append(rows, name)
		for i, value := range []float64{ours.Mean, ours.StdDev, paper.mean, paper.sd, before.mean, before.sd, ours.BulkESS, ours.RHat} {
			columns[i].Name, columns[i].Values = headings[i], append(columns[i].Values, value)
		}
	}
	for _, published := range publishedEstimates {
		if !slices.Contains(r.fit.Names(), published.name) {
			r.scores.NoData("Table 1: "+published.name+", mean", published.mean, "This fit holds the parameter fixed.")
			continue
		}
		ours, err := r.fit.Statistics(published.name)
		if err != nil {
			return nil, err
		}
		item, before := "Table 1: "+published.name, prior[published.name]
		addRow(published.name, ours, meanAndSD{published.mean, published.sd}, before)
		r.scores.Compare(item+", mean", published.mean, ours.Mean, 2*published.sd, notAMode)
		r.scores.Compare(item+", sd", published.sd, ours.StdDev, published.sd/2, notAMode)
		const simulated = "The paper's prior moments are those of a simulated sample; our priors are fitted to them."
		r.scores.Compare(item+", prior mean", published.priorMean, before.mean, published.priorSD/10, simulated)
		r.scores.Compare(item+", prior sd", published.priorSD, before.sd, published.priorSD/10, simulated)
	}
	unknown := meanAndSD{math.NaN(), math.NaN()}
	for _, name := range r.fit.Names() { // a variant of the model may have more than the paper's
		if ours, err := r.fit.Statistics(name); err == nil && !slices.Contains(rows, name) {
			addRow(name, ours, unknown, cmp.Or(prior[name], unknown))
		}
	}
	table, err := frames.NewTable("Posterior and prior of the parameters", rows, columns...)
	if err == nil {
		table, err = table.WithDigits(7).WithColumnDigits(0, "ess")
	}
	if err == nil {
		table, err = table.WithColumnDigits(3, "rhat")
	}
	if err != nil {
		return nil, err
	}
	if study.IsChanged(r.fit) {
		return table.WithNotes(r.fit.Warnings()...).WithNotes(dsgepaper.Changed), nil
	}
	return table.WithNotes(r.fit.Warnings()...).WithNotes(notAMode), nil
}

type meanAndSD struct{ mean, sd float64 }

// priorMoments simulates the prior, since the order of the regimes' variances changes their marginals.
func priorMoments(fit *econ.Fit) (map[string]meanAndSD, error) {
	const draws = 50_000
	parameters, held := fit.Model().Parameters(), fit.Mode()
	for i, parameter := range parameters { // the options of the estimation may have changed the model's priors
		parameters[i].Prior = fit.Prior(parameter.Name)
		if value, ok := held[parameter.Name]; ok && parameters[i].Prior == nil {
			parameters[i].Value = value
		}
	}
	joint, err := bayes.NewJoint(parameters)
	if err != nil {
		return nil, err
	}
	sample, theta := linalg.New(len(parameters), draws), make([]float64, len(parameters))
	random := rand.New(rand.NewPCG(1, 1))
	for draw := range draws {
		if err := joint.Draw(theta, random); err != nil {
			return nil, err
		}
		for i, value := range theta {
			sample.Set(i, draw, value)
		}
	}
	moments := map[string]meanAndSD{}
	for i, parameter := range parameters {
		mean, sd := stat.MeanStdDev(sample.Row(i), nil)
		moments[parameter.Name] = meanAndSD{mean, sd}
	}
	return moments, nil
}

// impliedQuantities are what the paper's text derives from Table 1. The tolerances allow for
// the printed digits, and for the excess returns, which are read off a figure, a point.
var impliedQuantities = []struct {
	name                 string
	published, tolerance float64 // NaN if the paper gives only the formula
	value                func(p econ.Params, premia [2]float64) float64
}{
	{"Share of time with low policy variance", 0.69, 0.01, lowShare("eta")},
	{"Share of time with low technology variance", 0.71, 0.01, lowShare("z")},
	{"Share of time with low demand variance", 0.32, 0.01, lowShare("g")},
	{"Long-run response to inflation", 3.09, 0.01, func(p econ.Params, _ [2]float64) float64 { return p["psi_pi"] / (1 - p["rho_i"]) }},
	{"Long-run response to output", 0.57, 0.01, func(p econ.Params, _ [2]float64) float64 { return p["psi_y"] / (1 - p["rho_i"]) }},
	{"Long-run elasticity of substitution", 0.76, 0.01, func(p econ.Params, _ [2]float64) float64 { _, long := Elasticities(p); return long }},
	{"Short-run elasticity of substitution", math.NaN(), 0, func(p econ.Params, _ [2]float64) float64 { short, _ := Elasticities(p); return short }},
	{"Half-life of technology shocks, years", 15, 1, func(p econ.Params, _ [2]float64) float64 { return math.Log(0.5) / math.Log(p["rho_z"]) / 4 }},
	{"Error on the 3-year yield, basis points", 29, 1, func(p econ.Params, _ [2]float64) float64 { return 100 * annualPercent * p["me_y12"] }},
	{"Error on the 10-year yield, basis points", 18, 1, func(p econ.Params, _ [2]float64) float64 { return 100 * annualPercent * p["me_y40"] }},
	{"10-year excess return, low variances, percent", 2, 1, func(_ econ.Params, premia [2]float64) float64 { return premia[0] }},
	{"10-year excess return, high technology variance, percent", 13, 1, func(_ econ.Params, premia [2]float64) float64 { return premia[1] }},
}

// lowShare returns the ergodic probability of a chain's low regime.
func lowShare(chain string) func(econ.Params, [2]float64) float64 {
	return func(p econ.Params, _ [2]float64) float64 {
		leaveLow, leaveHigh := 1-p["p_"+chain+"_lo"], 1-p["p_"+chain+"_hi"]
		return leaveHigh / (leaveLow + leaveHigh)
	}
}

// longPremia returns the 10-year excess return in percent a year with all variances low, and with
// that of technology alone high.
func longPremia(solution *dsge.Solution) ([2]float64, error) {
	rules, err := solution.Rules("xr40")
	if err != nil {
		return [2]float64{}, err
	}
	high := slices.IndexFunc(solution.Model().Regimes(), func(regime string) bool { return strings.Contains(regime, "z:high") })
	if high < 0 {
		return [2]float64{}, fmt.Errorf("%s has no regime z:high, in which the paper gives its premium", solution.Model().Name())
	}
	return [2]float64{annualPercent * rules[0].Intercepts[0], annualPercent * rules[0].Intercepts[high]}, nil
}

func impliedTable(solution *dsge.Solution) (*frames.Table, error) {
	premia, err := longPremia(solution)
	if err != nil {
		return nil, err
	}
	var (
		rows   []string
		values []float64
	)
	for _, quantity := range impliedQuantities {
		rows, values = append(rows, quantity.name), append(values, quantity.value(solution.Parameters(), premia))
	}
	return frames.NewTable("Quantities implied by the parameters, with 90% posterior bands", rows, frames.Column{Name: "ours", Values: values})
}

// implied scores each quantity twice: at the means of Table 1, which checks the model, and at our posterior.
func (r *replication) implied() (*frames.Table, error) {
	table, err := r.tableBands(nil, impliedTable)
	if err != nil {
		return nil, err
	}
	solution, err := r.model.Solve(publishedMeans())
	if err != nil {
		return nil, err
	}
	atPublished, err := impliedTable(solution)
	if err != nil {
		return nil, err
	}
	ours, _ := table.Column("ours") // both tables have this column
	recomputed, _ := atPublished.Column("ours")
	var published []float64
	for i, quantity := range impliedQuantities {
		published = append(published, quantity.published)
		if math.IsNaN(quantity.published) {
			continue
		}
		r.scores.Compare("Text: "+quantity.name+", at the means of Table 1", quantity.published, recomputed[i], quantity.tolerance,
			"Premia depend on the labour share and the share of spending in output, which the paper does not give.")
		r.scores.Compare("Text: "+quantity.name+", our posterior", quantity.published, ours[i], quantity.tolerance, notAMode)
	}
	table, err = table.With(frames.Column{Name: "at Table 1", Values: recomputed}, frames.Column{Name: "paper", Values: published})
	if err != nil {
		return nil, err
	}
	return table.WithDigits(2), nil
}

func publishedMeans() econ.Params {
	means := econ.Params{}
	for _, published := range publishedEstimates {
		means[published.name] = published.mean
	}
	return means
}

// overlaid returns params with some values replaced.
func overlaid(params, changes econ.Params) econ.Params {
	params = maps.Clone(params)
	maps.Copy(params, changes)
	return params
}
