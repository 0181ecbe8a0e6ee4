package bianchilettauludvigson

import (
	"fmt"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/regress"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
)

const (
	name         = "bianchi-lettau-ludvigson"
	title        = "Bianchi, Lettau and Ludvigson (2016): Monetary Policy and Asset Valuation"
	leadsAndLags = 6
	// transitionPrior stands in for the paper's Dirichlet(0, 0), which gives no
	// posterior when a move is never seen. It changes a count of one by 0.1%.
	transitionPrior = 0.001
)

var regressors = []string{"a", "y"}

// A Relation is the paper's switching regression, with the published estimates as its parameters' values.
type Relation struct{ *switching.Regression }

// Model returns the paper's equation (1): c on a, y and six leads and lags of
// their differences, with an intercept alpha1 or alpha2. The two regimes are
// equally likely before the sample, and the priors are flat.
func Model() Relation { return Relation{regression(switching.Chain{Intercept: true})} }

// Name returns the paper's name.
func (Relation) Name() string { return name }

// Parameters lists the parameters, at the values of [Published].
func (r Relation) Parameters() []bayes.Parameter {
	parameters, published := r.Regression.Parameters(), Published()
	for i := range parameters {
		parameters[i].Value = published[parameters[i].Name]
	}
	return parameters
}

// regression returns equation (1) with other things switching.
func regression(chains ...switching.Chain) *switching.Regression {
	return fixedSpecification(switching.NewRegression("c", regressors, switching.Options{
		Chains: chains, LeadsAndLags: leadsAndLags, Start: switching.Equal, Prior: switching.Prior{Transitions: transitionPrior},
	}))
}

// fixedSpecification returns what this package builds from constants alone, so that no input can make it fail.
func fixedSpecification[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Published returns the mode of the paper's Table 1. The intercepts and slopes
// have two more digits, recovered from the authors' cay series. The paper does not
// print the coefficients of the leads and lags; these maximise the likelihood of
// its data, given the rest.
func Published() econ.Params {
	params := econ.Params{
		"alpha1": 0.918591, "alpha2": 0.880752, "beta_a": 0.260561, "beta_y": 0.615565, "sigma": 0.0080, "H11": 0.9900, "H22": 0.9925,
	}
	for regressor, coefficients := range map[string][2*leadsAndLags + 1]float64{
		"a": {-0.054324, -0.069747, -0.057310, -0.081830, -0.092884, -0.113882, -0.158057, 0.103222, 0.071970, 0.044695, 0.066263, 0.103171, 0.107712},
		"y": {-0.074670, -0.119043, -0.099980, 0.034972, -0.051598, -0.130035, -0.196776, 0.195430, 0.126226, 0.076156, 0.024701, 0.003822, 0.017316},
	} {
		for i, coefficient := range coefficients {
			params[differenceName(regressor, i-leadsAndLags)] = coefficient
		}
	}
	return params
}

// differenceName names the coefficient of a regressor's difference at t + shift.
func differenceName(regressor string, shift int) string {
	if shift > 0 {
		return fmt.Sprintf("d%s_lead%d", regressor, shift)
	}
	return fmt.Sprintf("d%s_lag%d", regressor, -shift)
}

// Cay returns the paper's measures in every quarter of the data: fixed, by dynamic
// least squares with one intercept, and filtered and smoothed, which at params
// weight the two intercepts by those probabilities of the regimes.
func Cay(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	dls, err := regress.DLS(data, "c", regressors, leadsAndLags, regress.Options{})
	if err != nil {
		return nil, err
	}
	fixed, err := dls.Deviations().Rename("deviation", "fixed")
	if err != nil {
		return nil, err
	}
	deviations, err := Model().Deviations(params, data)
	if err != nil {
		return nil, err
	}
	if deviations, err = deviations.Select("filtered", "smoothed"); err != nil {
		return nil, err
	}
	return frames.Join(fixed, deviations)
}

// The paper's sample, and the dates that it finds for the regime of the high intercept.
var (
	sampleStart, sampleEnd = frames.Quarter(1952, 1), frames.Quarter(2013, 3)
	highStart, highEnd     = frames.Quarter(1976, 2), frames.Quarter(2001, 2)
)

// PublishedRegimes returns the column regime over the paper's sample: 1, the high
// intercept, from 1976Q2 to 2001Q2, and 2 before and after.
func PublishedRegimes() *frames.Frame {
	regimes := make([]float64, sampleEnd.Sub(sampleStart)+1)
	for t := range regimes {
		regimes[t] = 2
		if t >= highStart.Sub(sampleStart) && t <= highEnd.Sub(sampleStart) {
			regimes[t] = 1
		}
	}
	return fixedSpecification(frames.New(sampleStart, frames.Column{Name: "regime", Values: regimes}))
}
