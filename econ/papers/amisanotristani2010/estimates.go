package amisanotristani2010

import (
	"fmt"
	"math"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/filters"
	"github.com/econb/econb/frames"
)

// basisPoints turns decimals per quarter into hundredths of a percent a year.
const basisPoints = 100 * annualPercent

// estimates is Table 1, with the posterior that the paper did not sample.
func (r *replication) estimates() (*frames.Table, error) {
	reweighted, err := r.fit.Reweight(r.ctx, econ.FilterOptions{Filter: filters.Nearest}, r.reweighted)
	if err != nil {
		return nil, err
	}
	posterior := reweighted.Summary()
	columns := []frames.Column{{Name: "mode"}, {Name: "ess"}, {Name: "rhat"}}
	var priors []string
	for _, name := range posterior.Rows() {
		chains, err := r.fit.Statistics(name)
		if err != nil {
			return nil, err
		}
		for i, value := range []float64{r.params[name], chains.BulkESS, chains.RHat} {
			columns[i].Values = append(columns[i].Values, value)
		}
		priors = append(priors, fmt.Sprint(r.fit.Prior(name)))
	}
	table, err := posterior.With(columns...)
	if err == nil {
		table, err = table.WithText("prior", priors)
	}
	if err == nil {
		table, err = table.Select("mode", "mean", "sd", "q05", "q95", "shift", "ess", "rhat", "prior")
	}
	if err == nil {
		table, err = table.WithColumnDigits(0, "ess")
	}
	if err == nil {
		table, err = table.WithColumnDigits(3, "rhat")
	}
	if err != nil {
		return nil, err
	}
	r.scoreEstimates()
	return table.WithTitle("Mode, posterior and prior of the parameters").WithNotes(r.fit.Warnings()...).WithNotes(
		"The weights are those of the inversion filter; ess and rhat describe the chains before weighting. The priors are ours."), nil
}

func (r *replication) scoreEstimates() {
	p := r.params
	r.scores.Compare("Text: beta", 0.9978, p["beta"], 0.001, ourPriors)
	r.scores.Compare("Text: phi", 2.5, p["phi"], 0.5, ourPriors)
	r.scores.Compare("Text: error on the 5-year yield, basis points", 28, basisPoints*p["me_y20"], 5, ourPriors)
	r.claim("gamma is above sigma, but well below 50", p["gamma"] > p["sigma"] && p["gamma"] < 40)
	r.claim("the policy rule is super-inertial, rho_i > 1", p["rho_i"] > 1)
	r.claim("indexation is very low, iota < 0.2", p["iota"] < 0.2)
	r.claim("the low variance of technology is the more persistent", p["p_xi_lo"] > p["p_xi_hi"])
	r.claim("the low variance of policy shocks is the more persistent", p["p_eta_lo"] > p["p_eta_hi"])
	r.claim("the high variance of spending is the more persistent", p["p_g_hi"] > p["p_g_lo"])
	closest := math.Inf(1)
	for _, chain := range []string{"xi", "g", "eta"} {
		closest = min(closest, p[fmt.Sprintf("sig_%s_hi", chain)]/p[fmt.Sprintf("sig_%s_lo", chain)])
	}
	r.claim("the regimes differ noticeably for all shocks, by a quarter or more", closest >= 1.25)
}

// pricesOfRisk is equation (21) in each joint regime, with the excess returns of equation (20).
func (r *replication) pricesOfRisk() (*frames.Table, error) {
	table, err := r.mode.PricesOfRisk()
	if err != nil {
		return nil, err
	}
	rules, err := r.mode.Rules("xr12", "xr20")
	if err != nil {
		return nil, err
	}
	for _, rule := range rules {
		column := frames.Column{Name: labels[rule.Name]}
		for _, premium := range rule.Intercepts {
			column.Values = append(column.Values, annualPercent*premium)
		}
		if table, err = table.With(column); err != nil {
			return nil, err
		}
	}
	return table.WithTitle("Prices of risk and expected excess returns by regime, at the mode").WithDigits(3).WithNotes(
		"A price is the quarterly excess return for one standard deviation of the shock. The bonds' excess returns are in percent a year."), nil
}
