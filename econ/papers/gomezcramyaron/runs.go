package gomezcramyaron

import (
	"fmt"
	"math"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/longrun"
)

// An effort gives the lengths of a replication's runs.
type effort struct {
	main, rival econ.Options // with bond prices: the paper's model, and the one without shocks to time preference
	marginal    econ.Options // the paper's model again, by particle-marginal Metropolis-Hastings; none if zero
	macro       econ.Options // without bond prices
	exact       econ.Options // any model with constant volatilities
	news        econ.Options // the statistical model with stochastic volatility

	simulations int // samples behind a predictive distribution
	histories   int // draws of the smoothed states
	particles   int // of the statistical model's marginal likelihood
}

var (
	quickEffort = effort{
		main:  econ.Options{Chains: 4, Warmup: 150, Draws: 150, Seed: 1},
		rival: econ.Options{Chains: 2, Warmup: 120, Draws: 60, Seed: 1},
		macro: econ.Options{Chains: 4, Warmup: 100, Draws: 200, Seed: 1},
		exact: econ.Options{Chains: 2, Warmup: 1500, Draws: 3000, Starts: 1, Sampler: econ.Adaptive, Seed: 1},
		news:  econ.Options{Chains: 2, Warmup: 100, Draws: 350, Sampler: econ.Hamiltonian, Particles: 10, Seed: 1},

		simulations: 1000, histories: 100, particles: 1000,
	}
	fullEffort = effort{
		// The paper's 50,000 draws, of which half are dropped.
		marginal: econ.Options{Chains: 4, Warmup: 6250, Draws: 6250, Particles: 256, Seed: 1},

		main:  econ.Options{Chains: 4, Warmup: 250, Draws: 750, Seed: 1},
		rival: econ.Options{Chains: 4, Warmup: 200, Draws: 200, Seed: 1},
		macro: econ.Options{Chains: 4, Warmup: 200, Draws: 750, Seed: 1},
		exact: econ.Options{Chains: 2, Warmup: 3000, Draws: 5000, Starts: 1, Sampler: econ.Adaptive, Seed: 1},
		news:  econ.Options{Chains: 2, Warmup: 200, Draws: 1000, Sampler: econ.Hamiltonian, Particles: 10, Seed: 1},

		simulations: 10_000, histories: 200, particles: 2000,
	}
)

// QuickOptions returns the options of the default replication's main run, which takes about two minutes on two cores.
func QuickOptions() econ.Options { return quickEffort.main }

// A variant is one of the versions of the model that the paper estimates.
type variant int

const (
	withBonds variant = iota
	byParticles
	withoutPreferenceShocks
	macroOnly
	macroConstant
	macroExact
)

func (v variant) String() string {
	return [...]string{
		"With bond prices", "With bond prices, by particle-marginal Metropolis-Hastings", "Without shocks to time preference", "Macro data alone",
		"Macro data alone, constant volatility", "Macro data alone, constant volatility, no measurement error",
	}[v]
}

// variant returns the posterior of a version of the model.
func (r *replication) variant(v variant) (*econ.Fit, error) {
	if fit := r.variants[v]; fit != nil {
		return fit, nil
	}
	options, run := longrun.Options{NoYields: true, ConstantVolatility: true, ExactConsumption: v == macroExact}, r.effort.exact
	switch v {
	case byParticles:
		options, run = longrun.Options{PsiAboveOne: true}, r.effort.marginal
		run.Start = r.fit.Mode() // a random walk would not get there from Table 1
	case withoutPreferenceShocks:
		options, run = longrun.Options{PsiAboveOne: true, NoPreferenceShocks: true}, r.effort.rival
	case macroOnly:
		options, run = longrun.Options{NoYields: true, TiedVolatility: true}, r.effort.macro
	}
	model, err := longrun.New(options)
	if err != nil {
		return nil, err
	}
	fit, err := econ.Estimate(r.shown, model, r.data, run)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", v, err)
	}
	r.variants[v], r.runs = fit, append(r.runs, describe(v.String(), fit))
	return fit, nil
}

// convergence holds the worst diagnostics among the parameters of some fits.
type convergence struct{ rHat, effective float64 }

func diagnose(fits ...*econ.Fit) convergence {
	worst := convergence{1, math.Inf(1)}
	for _, fit := range fits {
		for _, parameter := range fit.Names() {
			summary, _ := fit.Statistics(parameter) // the name is the fit's own
			worst = convergence{max(worst.rHat, summary.RHat), min(worst.effective, summary.BulkESS)}
		}
	}
	return worst
}

func (c convergence) isGood() bool { return c.rHat <= 1.05 && c.effective >= 100 }

func (c convergence) String() string {
	text := fmt.Sprintf("The largest R-hat is %.2f, and the fewest effective draws are %.0f", c.rHat, c.effective)
	if c.isGood() {
		return text + "."
	}
	return text + ": the chains have NOT converged, so medians are rough and intervals unreliable."
}

// describe says how a fit was made and whether to trust it.
func describe(label string, fit *econ.Fit) string {
	info, particles := fit.Info(), ""
	if info.Particles > 0 {
		particles = fmt.Sprintf(", with %d particles and a log-likelihood noise of %.1f", info.Particles, info.Noise)
	}
	return fmt.Sprintf("%s: %d %s chains of %d draws after %d of warm-up%s. %v", label, info.Chains, info.Sampler, info.Draws, info.Warmup, particles, diagnose(fit))
}

// cautions returns a note for each of the variants, already estimated, whose chains have not converged.
func (r *replication) cautions(variants ...variant) (notes []string) {
	for _, v := range variants {
		if c := diagnose(r.variants[v]); !c.isGood() {
			notes = append(notes, fmt.Sprintf("%v. %v", v, c))
		}
	}
	return notes
}
