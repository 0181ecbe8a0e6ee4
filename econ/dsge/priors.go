package dsge

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/dsge/internal/modfile"
)

// WithPriors returns the model with priors for some parameters, in place of any from
// estimated_params. A nil prior fixes a parameter at its value.
func (m *Model) WithPriors(priors map[string]bayes.Prior) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(priors)) {
		if _, err := m.find("parameter", name, m.equations.Parameters); err != nil {
			return nil, err
		}
		if priors[name] == nil {
			continue
		}
		if err := bayes.Check(priors[name]); err != nil {
			return nil, fmt.Errorf("the prior of %s: %w", name, err)
		}
	}
	changed := *m
	changed.priors = map[string]bayes.Prior{}
	maps.Copy(changed.priors, m.priors)
	maps.Copy(changed.priors, priors)
	return &changed, nil
}

// Parameters lists the parameters with their values and priors. It implements [econ.Model].
//
// If both standard deviations of a two-state chain's first shock are estimated parameters,
// the high one is kept above the low one, so that the regimes cannot swap their names.
func (m *Model) Parameters() []bayes.Parameter {
	if m.check() != nil {
		return nil
	}
	parameters := make([]bayes.Parameter, len(m.values))
	byName := map[string]*bayes.Parameter{}
	for i, name := range m.equations.Parameters {
		parameters[i] = bayes.Parameter{Name: name, Value: m.values[i]}
		byName[name] = &parameters[i]
	}
	for _, estimated := range m.file.Estimated {
		if !slices.Contains(m.replaced.idle, estimated.Name) {
			byName[estimated.Name].Prior = m.priorOf(estimated)
		}
	}
	for name, prior := range m.priors {
		byName[name].Prior = prior
	}
	for _, c := range m.chains {
		if c.ordered == nil {
			continue
		}
		if low, high := byName[c.ordered[0]], byName[c.ordered[1]]; low != nil && high != nil && low.Prior != nil && high.Prior != nil {
			high.Above = low.Name
		}
	}
	return parameters
}

// checkPriors points at a line of estimated_params that describes no distribution.
func (m *Model) checkPriors() error {
	for _, estimated := range m.file.Estimated {
		if _, replaced := m.priors[estimated.Name]; replaced {
			continue
		}
		if err := bayes.Check(m.priorOf(estimated)); err != nil {
			return m.file.Errorf(estimated.Pos, "the prior of %s: %v", estimated.Name, err)
		}
	}
	return nil
}

// negligibleTail is Dynare's default of prior_trunc, the probability that it cuts from each end of a prior.
const negligibleTail = 1e-10

// priorOf returns the prior of a line of estimated_params.
func (m *Model) priorOf(e modfile.Estimated) bayes.Prior {
	lower, upper := orElse(e.Lower, math.Inf(-1)), orElse(e.Upper, math.Inf(1))
	switch len(e.Of) {
	case 1: // a standard deviation
		lower = max(lower, 0)
	case 2: // a correlation
		lower, upper = max(lower, -1), min(upper, 1)
	}
	shift := orElse(e.Third, 0)
	var prior bayes.Prior
	switch e.Shape {
	case "beta":
		prior = bayes.BetaOn(e.Mean, e.SD, shift, orElse(e.Fourth, 1))
	case "normal":
		prior = bayes.Normal(e.Mean, e.SD)
	case "uniform":
		if prior = bayes.Uniform(e.Third, e.Fourth); math.IsNaN(e.Third + e.Fourth) {
			prior = bayes.Uniform(e.Mean-math.Sqrt(3)*e.SD, e.Mean+math.Sqrt(3)*e.SD)
		}
	case "":
		return bayes.Flat(lower, upper)
	default:
		if prior = positiveFamilies[e.Shape](e.Mean-shift, e.SD); shift != 0 {
			prior = bayes.Shift(prior, shift)
		}
	}
	if tail := number(m.estimation(), "prior_trunc", 0); tail > negligibleTail && bayes.Check(prior) == nil {
		lower, upper = max(lower, prior.Quantile(tail)), min(upper, prior.Quantile(1-tail))
	}
	if from, to := prior.Support(); lower <= from && to <= upper {
		return prior
	}
	return bayes.Bound(prior, lower, upper)
}

var positiveFamilies = map[string]func(mean, sd float64) bayes.Prior{
	"gamma": bayes.Gamma, "inv_gamma1": bayes.InverseGamma1, "inv_gamma2": bayes.InverseGamma2, "weibull": bayes.Weibull,
}

func orElse(value, fallback float64) float64 {
	if math.IsNaN(value) {
		return fallback
	}
	return value
}
