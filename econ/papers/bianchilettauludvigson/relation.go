package bianchilettauludvigson

import (
	"fmt"
	"math"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/econ/regress"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
)

// lastDigit is the tolerance of a number that should agree in all four printed decimals.
const lastDigit = 0.00005

// gapName names α₁ − α₂ among the draws, apart from anything that a user has derived.
const gapName = "table1_gap"

const (
	notTheMaximum = "The printed mode is not the maximum. On the paper's data it has a log-likelihood of 785.17; " +
		"a peak with the paper's dates has 785.43, and the highest, whose high regime starts in 1976Q1, has 785.59."
	samplingError = "Monte Carlo error, in this run and in the paper's, whose sampler mixes slowly for the intercepts."
)

func (r *replication) table1() (*frames.Table, error) {
	gap := func(p econ.Params) float64 { return p["alpha1"] - p["alpha2"] }
	fit, err := r.fit.Derive(gapName, gap)
	if err != nil {
		return nil, err
	}
	mode, table := fit.Mode().With(gapName, gap(fit.Mode())), newGrid("mode", "mean", "5%", "95%")
	for _, row := range []struct {
		label, name string
		tolerance   float64
		paper       [4]float64
	}{
		{"α₁", "alpha1", 0.002, [4]float64{0.9186, 0.9153, 0.8853, 0.9460}},
		{"α₂", "alpha2", 0.002, [4]float64{0.8808, 0.8767, 0.8467, 0.9077}},
		{"α₁ − α₂", gapName, 0.001, [4]float64{0.0378, 0.0385, 0.0358, 0.0413}},
		{"β(a)", "beta_a", 0.001, [4]float64{0.2606, 0.2679, 0.2505, 0.2852}},
		{"β(y)", "beta_y", 0.001, [4]float64{0.6156, 0.6071, 0.5873, 0.6270}},
		{"σ", "sigma", 0.001, [4]float64{0.0080, 0.0087, 0.0080, 0.0094}},
		{"H₁₁", "H11", 0.001, [4]float64{0.9900, 0.9901, 0.9705, 0.9995}},
		{"H₂₂", "H22", 0.001, [4]float64{0.9925, 0.9923, 0.9771, 0.9996}},
	} {
		posterior, err := fit.Statistics(row.name)
		if err != nil {
			return nil, err
		}
		ours := []float64{mode[row.name], posterior.Mean, posterior.Q05, posterior.Q95}
		table.add(row.label, ours...)
		for j, column := range table.names {
			item, reason := fmt.Sprintf("Table 1: %s, %s", row.name, column), samplingError
			if row.name == gapName {
				item = "Table 1: alpha1 - alpha2, " + []string{"mode", "mean", "5% (printed as 95%)", "95% (printed as 5%)"}[j]
			}
			if column == "mode" {
				reason = notTheMaximum
			}
			r.score(item, row.paper[j], ours[j], row.tolerance, reason)
		}
	}
	spells, err := markov.Dates(r.smoothed, "regime1")
	if err != nil {
		return nil, err
	}
	first, last := math.NaN(), math.NaN()
	if len(spells) > 0 {
		first, last = quarterNumber(spells[0].First), quarterNumber(spells[len(spells)-1].Last)
	}
	r.score("Section 3: first quarter of the high regime (year.quarter)", quarterNumber(highStart), first, 0.01, notTheMaximum)
	r.score("Section 3: last quarter of the high regime (year.quarter)", quarterNumber(highEnd), last, 0.01, notTheMaximum)
	return table.table("The switching cointegrating relation: mode and posterior", 4,
		fmt.Sprintf("Flat priors. The log-likelihood at the mode is %.3f.", fit.Optimum().LogLik))
}

func quarterNumber(p frames.Period) float64 { return float64(p.Year()) + float64(p.Quarter())/10 }

func (r *replication) table2() (*frames.Table, error) {
	plain, err := regress.DLS(r.data, "c", regressors, leadsAndLags, regress.Options{Errors: regress.Classical()})
	if err != nil {
		return nil, err
	}
	robust, err := regress.DLS(r.data, "c", regressors, leadsAndLags, regress.Options{Errors: regress.NeweyWest(leadsAndLags)})
	if err != nil {
		return nil, err
	}
	const reason = "The data differ from the authors' file in their last digits."
	table := newGrid("estimate", "std. error", "Newey-West error")
	for i, row := range []struct {
		label, name      string
		estimate, spread float64
	}{{"α", "alpha", 0.8706, 0.0345}, {"β(a)", "beta_a", 0.1246, 0.0150}, {"β(y)", "beta_y", 0.7815, 0.0168}} {
		table.add(row.label, plain.Coefficients[i], plain.StdErrors[i], robust.StdErrors[i])
		r.score("Table 2: "+row.name, row.estimate, plain.Coefficients[i], lastDigit, reason)
		r.score("Table 2: "+row.name+", standard error", row.spread, plain.StdErrors[i], lastDigit, reason)
	}
	return table.table("The cointegrating relation with fixed coefficients", 4,
		"Dynamic least squares with six leads and lags. The paper prints the classical errors; Newey and West's, with six lags, allow for the residual's persistence.")
}

// persistence returns a series' first autocorrelation, its Dickey-Fuller statistics
// with one to four lags, and their 5% and 10% critical values.
func persistence(data *frames.Frame, column string) ([]float64, error) {
	autoregression, err := regress.Autoregression(data, column, 1, regress.Options{})
	if err != nil {
		return nil, err
	}
	row, critical := []float64{autoregression.Coefficients[1]}, regress.CriticalValues{}
	for lags := 1; lags <= 4; lags++ {
		test, err := regress.ResidualADF(data, column, len(regressors), regress.UnitRootOptions{Lags: regress.Lags(lags), Drift: true})
		if err != nil {
			return nil, err
		}
		row, critical = append(row, test.Statistic), test.Critical
	}
	return append(row, critical.FivePercent, critical.TenPercent), nil
}

func (r *replication) table3() (*frames.Table, error) {
	const criticalReason = "Ours are MacKinnon's for this sample size; the paper's are Phillips and Ouliaris's for a sample of 500."
	switchingRow := [7]float64{0.8131, -4.7609, -4.4168, -4.4586, -4.7618, -3.80, -3.52}
	table := newGrid("AR(1)", "ADF, 1 lag", "ADF, 2 lags", "ADF, 3 lags", "ADF, 4 lags", "5% critical", "10% critical")
	for _, row := range []struct {
		label, column    string
		data             *frames.Frame
		paper            [7]float64
		root, tStatistic float64 // tolerances
	}{
		{"MS", "smoothed", r.cay, switchingRow, 0.005, 0.5},
		{"MS, the authors' series", authorsColumn, r.data, switchingRow, lastDigit, lastDigit},
		{"FC", "fixed", r.cay, [7]float64{0.9377, -2.2911, -2.1556, -1.8894, -1.6583, -3.80, -3.52}, lastDigit, lastDigit},
	} {
		if !row.data.Has(row.column) {
			continue
		}
		ours, err := persistence(row.data, row.column)
		if err != nil {
			return nil, err
		}
		table.add(row.label, ours...)
		for j, column := range table.names {
			tolerance, reason := row.tStatistic, notTheMaximum
			if j == 0 {
				tolerance = row.root
			} else if j > 4 {
				tolerance, reason = 0.05, criticalReason
			}
			r.score(fmt.Sprintf("Table 3: %s, %s", row.label, column), row.paper[j], ours[j], tolerance, reason)
		}
	}
	return table.table("Persistence of cay and tests of no cointegration", 4,
		"MS is the smoothed switching cay and FC the fixed one. The critical values are for two regressors with drift, and take the regimes as known.")
}

func (r *replication) table4() (*frames.Table, error) {
	ccr, err := regress.CCR(r.data, "c", regressors, regress.CCROptions{})
	if err != nil {
		return nil, err
	}
	park, err := ccr.Park(1)
	if err != nil {
		return nil, err
	}
	const reason = "The paper does not give all the details of its prewhitening, bandwidth and number of passes, to which these estimates are sensitive."
	table := newGrid("estimate", "std. error", "p-value")
	for i, paper := range [][2]float64{{0.0774, 0.0665}, {0.8690, 0.0731}} {
		table.add("β("+regressors[i]+")", ccr.Coefficients[i+1], ccr.StdErrors[i+1], math.NaN())
		r.score("Table 4: beta_"+regressors[i], paper[0], ccr.Coefficients[i+1], 0.005, reason)
		r.score("Table 4: beta_"+regressors[i]+", standard error", paper[1], ccr.StdErrors[i+1], 0.005, reason)
	}
	table.add("H(0,1)", park.Statistic, math.NaN(), park.PValue)
	r.score("Table 4: H(0,1)", 0.5720, park.Statistic, 0.05, reason)
	r.score("Table 4: H(0,1), p-value", 0.4495, park.PValue, 0.02, reason)
	return table.table("Canonical cointegrating regression", 4,
		"VAR prewhitening and Andrews' bandwidth. The null hypothesis of Park's H(0,1) is cointegration.")
}

func (r *replication) tableA1() (*frames.Table, error) {
	const (
		otherPeak = "With a switching variance the likelihood has many peaks. Ours is higher than the paper's BIC implies, on its count of parameters or ours."
		counting  = "The paper's BIC counts 29 parameters for the fixed model and 35 for the switching one, which have 30 and 33. "
	)
	none, intercept, variance := math.NaN(), switching.Chain{Intercept: true}, switching.Chain{Variance: true}
	table := newGrid("α₁", "α₂", "β(a)", "β(y)", "σ₁", "σ₂", "BIC", "log-likelihood", "parameters")
	for _, row := range []struct {
		label  string
		chains []switching.Chain
		names  [6]string
		paper  [7]float64
		reason string
	}{
		{"MS α and MS σ", []switching.Chain{intercept, variance}, [6]string{"alpha1", "alpha2", "beta_a", "beta_y", "sigma1", "sigma2"},
			[7]float64{0.9186, 0.8810, 0.2599, 0.6162, 0.0016, 0.0105, -1472.0}, otherPeak},
		{"MS α only", []switching.Chain{intercept}, [6]string{"alpha1", "alpha2", "beta_a", "beta_y", "sigma", ""},
			[7]float64{0.9186, 0.8808, 0.2606, 0.6156, 0.0080, none, -1443.7}, notTheMaximum},
		{"MS σ only", []switching.Chain{variance}, [6]string{"alpha", "", "beta_a", "beta_y", "sigma1", "sigma2"},
			[7]float64{0.8056, none, 0.1275, 0.7845, 0.0029, 0.0204, -1281.0}, otherPeak},
		{"FC", []switching.Chain{{Regimes: 1}}, [6]string{"alpha", "", "beta_a", "beta_y", "sigma", ""},
			[7]float64{0.8706, none, 0.1246, 0.7815, 0.0158, none, -1173.5}, "With 29, ours is the paper's."},
	} {
		estimates, err := regression(row.chains...).Maximize(r.ctx, r.data, switching.Search{Seed: 1})
		if err != nil {
			return nil, fmt.Errorf("the model %s: %w", row.label, err)
		}
		var ours []float64
		for _, name := range row.names {
			if name == "" {
				ours = append(ours, none)
				continue
			}
			ours = append(ours, estimates.Params()[name])
			tolerance := 0.001
			if len(ours) <= 2 {
				tolerance = 0.002
			}
			r.score(fmt.Sprintf("Table A.1: %s, %s", row.label, name), row.paper[len(ours)-1], estimates.Params()[name], tolerance, row.reason)
		}
		count := float64(estimates.FreeParameters())
		bic := estimates.BIC() - count*math.Log(2*math.Pi)
		r.score(fmt.Sprintf("Table A.1: %s, BIC", row.label), row.paper[6], bic, 0.05, counting+row.reason)
		table.add(row.label, append(ours, bic, estimates.LogLik(), count)...)
	}
	exhibit, err := table.table("Other switching models", 4,
		"Maximum likelihood. In the first model the variance has a chain of its own. "+
			"BIC is the paper's, −2 loglik + k log(n/2π), with k the number of parameters shown.")
	if err != nil {
		return nil, err
	}
	if exhibit, err = exhibit.WithColumnDigits(1, "BIC", "log-likelihood"); err != nil {
		return nil, err
	}
	return exhibit.WithColumnDigits(0, "parameters")
}
