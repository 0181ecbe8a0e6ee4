package gomezcramyaron

import (
	"maps"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/longrun"
	"github.com/econb/econb/frames"
)

const evidenceName = "ln p(Y)"

// Why our numbers may differ from the published ones.
const (
	otherPosterior = "Our posterior with bond prices is not the paper's: on our data the medians of its Table 1 lie far below the mode. " +
		"The exhibit \"Published medians\" has the same quantities at the paper's estimates."
	otherMacroData = "Our consumption is of a later vintage, and our priors are fitted to the paper's percentiles."
	otherYields    = "The paper has Fama-Bliss yields from 1960 to 2014; give your own copy with --data."
)

// A posterior is a variant under the name of its columns.
type posterior struct {
	variant
	group string
}

// posteriors are the two that most tables set side by side.
var posteriors = []posterior{{withBonds, "bonds"}, {macroOnly, "macro"}}

// byPosterior judges the percentiles of those two.
func byPosterior(_, column string) verdict {
	if slices.Contains(percentiles("macro"), column) {
		return verdict{reason: otherMacroData}
	}
	return verdict{reason: otherPosterior}
}

// estimates is Table 1.
func (r *replication) estimates() (*frames.Table, error) {
	ours := new(sheet)
	for _, p := range posteriors {
		fit, err := r.variant(p.variant)
		if err != nil {
			return nil, err
		}
		for _, parameter := range fit.Names() {
			draws, err := fit.Draws(parameter)
			if err != nil {
				return nil, err
			}
			ours.setPercentiles(parameter, p.group, draws)
			ours.set(parameter, p.group+" paper", table1.at(parameter, p.group+" 50%"))
		}
	}
	r.score("Table 1", table1, ours, byPosterior)
	return ours.table("Posterior percentiles with and without bond prices, beside the paper's medians", 5,
		append(r.cautions(withBonds, macroOnly), "delta is fixed at 0.999. With macro data alone, h_xc is h_c and h_xpi is h_pi.")...)
}

// samplers sets the paper's sampler beside the one that Table 1 uses.
func (r *replication) samplers() (*frames.Table, error) {
	ours := new(sheet)
	for _, p := range []posterior{{withBonds, "Hamiltonian"}, {byParticles, "particles"}} {
		fit, err := r.variant(p.variant)
		if err != nil {
			return nil, err
		}
		for _, parameter := range fit.Names() {
			s, _ := fit.Statistics(parameter) // the name is the fit's own
			for i, column := range append(percentiles(p.group), p.group+" R-hat") {
				ours.set(parameter, column, []float64{s.Q05, s.Median, s.Q95, s.RHat}[i])
			}
		}
	}
	return ours.table("The posterior with bond prices by Hamiltonian Monte Carlo and by the paper's particle-marginal draws", 5, r.cautions(withBonds, byParticles)...)
}

// meanVolatilities is Table 2.
func (r *replication) meanVolatilities() (*frames.Table, error) {
	ours, err := r.predictiveSheet(table2.rows, new(sheet))
	if err != nil {
		return nil, err
	}
	r.score("Table 2", table2, ours, byPosterior)
	return ours.table("Unconditional mean volatilities, in decimals a month", 5, r.cautions(withBonds, macroOnly)...)
}

// specifications is Table B1.
func (r *replication) specifications() (*frames.Table, error) {
	ours, variants := new(sheet), []variant{macroExact, macroConstant, macroOnly}
	for i, v := range variants {
		fit, err := r.variant(v)
		if err != nil {
			return nil, err
		}
		for _, parameter := range []string{"rho_cc", "rho_cpi", "rho_pipi"} {
			draws, err := fit.Draws(parameter)
			if err != nil {
				return nil, err
			}
			row, ends := tableB1.rows[i], percentiles(parameter)
			ours.setPercentiles(row, parameter, draws)
			ours.set(row, parameter+" width", ours.at(row, ends[2])-ours.at(row, ends[0]))
		}
		evidence, err := fit.MarginalLikelihood(r.ctx)
		if err != nil {
			return nil, err
		}
		ours.set(tableB1.rows[i], evidenceName, evidence.Best())
	}
	r.score("Table B1", tableB1, ours, func(_, column string) verdict {
		if column == evidenceName {
			return verdict{tolerance: 5, reason: "Marginal likelihoods of other data are not comparable in level; compare the differences between rows."}
		}
		return verdict{reason: otherMacroData}
	})
	table, err := ours.table("Persistence and marginal likelihood on macro data alone", 3, append(r.cautions(variants...),
		"Errors are those in measuring consumption; volatility is stochastic in (c) alone. ln p(Y) is by bridge sampling, and in (c) by importance sampling with the particle filter.")...)
	if err != nil {
		return nil, err
	}
	return table.WithColumnDigits(1, evidenceName)
}

// solutionAt solves a variant at one of its draws. Macro data say nothing of preferences, which take
// their medians given bond prices.
func solutionAt(fit *econ.Fit, v variant, draw, bondMedians econ.Params) (*longrun.Solution, error) {
	if v == macroOnly {
		draw = maps.Clone(draw)
		for _, preference := range []string{"delta", "psi", "gamma", "rho_lam", "phi_lam"} {
			draw[preference] = bondMedians[preference]
		}
	}
	return fit.Model().(*longrun.Model).Solve(draw)
}
