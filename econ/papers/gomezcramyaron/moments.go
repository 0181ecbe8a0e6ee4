package gomezcramyaron

import (
	"fmt"
	"strings"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/longrun"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/quantile"
)

// moments is Table 3.
func (r *replication) moments() (*frames.Table, error) {
	return r.againstData("Table 3", "Annual moments in percent: the data and the posterior predictive distributions", table3)
}

// predictability is Table 6.
func (r *replication) predictability() (*frames.Table, error) {
	return r.againstData("Table 6", "Campbell-Shiller (CS) and Cochrane-Piazzesi (CP) regressions: the data and the posterior predictive distributions", table6)
}

func (r *replication) againstData(exhibit, title string, paper *sheet) (*frames.Table, error) {
	observed, ours := statistics{}, new(sheet)
	if err := observed.addObservable(r.data); err != nil {
		return nil, err
	}
	for _, row := range paper.rows {
		ours.set(row, "data", observed[row])
	}
	if _, err := r.predictiveSheet(paper.rows, ours); err != nil {
		return nil, err
	}
	r.score(exhibit, paper, ours, func(row, column string) verdict {
		isMacro := strings.Contains(row, "dc") || strings.HasPrefix(row, "pi")
		switch {
		case column == "data" && isMacro:
			return verdict{tolerance: 0.06, reason: "Our macro data are of a later vintage and, unless fred-md is fetched, have another deflator."}
		case column == "data":
			return verdict{tolerance: 0.04, reason: otherYields}
		case isMacro:
			return byPosterior(row, column)
		}
		return verdict{reason: otherPosterior}
	})
	return ours.table(title, 2, append(r.cautions(withBonds, macroOnly), r.simulationNote(),
		"With macro data alone, preferences are at their medians given bond prices.",
		"Where factors and volatilities are close to unit roots, samples that start from their stationary law range far beyond the data.")...)
}

func (r *replication) simulationNote() string {
	return fmt.Sprintf("The model's values are from %d samples of %d months, without measurement errors.", r.effort.simulations, simulatedMonths)
}

// atPublishedMedians tests the solution apart from the estimation, since it needs no data.
func (r *replication) atPublishedMedians() (*frames.Table, error) {
	solution, err := r.model.Solve(nil)
	if err != nil {
		return nil, err
	}
	p, err := r.simulate(func(int) (*longrun.Solution, error) { return solution, nil }, statistics.addAll)
	if err != nil {
		return nil, err
	}
	ours := new(sheet)
	compare := func(exhibit, statistic string, paper, scale, tolerance float64) {
		const reason = "The paper's value also reflects its uncertainty about the parameters, or a misprint in its solution."
		row, value := exhibit+": "+statistic, scale*quantile.Median(p.draws[statistic])
		ours.set(row, "ours", value)
		ours.set(row, "paper", scale*paper)
		r.scores.Compare("Published medians, "+row, scale*paper, value, tolerance, reason)
	}
	for _, row := range table2.rows {
		compare("Table 2 (× 1000)", row, table2.at(row, "bonds 50%"), 1000, 0.005)
	}
	for _, row := range table3.rows {
		tolerance := 0.15
		if strings.HasSuffix(row, "sd") {
			tolerance = 0.25
		} else if strings.HasSuffix(row, ")") { // a correlation
			tolerance = 0.05
		}
		compare("Table 3", row, table3.at(row, "bonds 50%"), 1, tolerance)
	}
	for _, row := range table5.rows {
		compare("Table 5", population+row, table5.at(row, "population"), 1, 0.006)
		compare("Table 5", row, table5.at(row, "model 50%"), 1, 0.02)
	}
	for _, row := range table6.rows {
		tolerance := 0.05
		if strings.Contains(row, "CS") {
			tolerance = 0.25
		}
		compare("Table 6", row, table6.at(row, "bonds 50%"), 1, tolerance)
	}
	return ours.table("Medians of the model at the paper's estimates, beside those that it reports", 3, r.simulationNote())
}

// A sweep is a column of Table B2: one parameter at another value.
type sweep struct {
	parameter string
	value     float64
}

var sweeps = []sweep{
	{"rho_lam", 0.5}, {"rho_lam", 0.9}, {"rho_lam", 0.99}, {"rho_lam", 0.999},
	{"phi_lam", 0.02}, {"phi_lam", 0.12}, {"phi_lam", 0.42}, {"phi_lam", 0.62},
}

func sweepColumns() []string {
	columns := []string{"medians"}
	for _, s := range sweeps {
		columns = append(columns, fmt.Sprint(s.parameter, " ", s.value))
	}
	return columns
}

// preferenceSweeps is Table B2. As in the paper's slopes, the return on wealth stays linearised where it is at the medians.
func (r *replication) preferenceSweeps() (*frames.Table, error) {
	observed, ours := statistics{}, new(sheet)
	if err := observed.addCurve(r.data); err != nil {
		return nil, err
	}
	baseline, err := r.model.Solve(nil)
	if err != nil {
		return nil, err
	}
	logRatio, _, _ := baseline.Linearisation()
	for i, column := range sweepColumns() {
		solution := baseline
		if i > 0 {
			if solution, err = r.model.SolveAround(econ.Params{sweeps[i-1].parameter: sweeps[i-1].value}, logRatio); err != nil {
				return nil, err
			}
		}
		if err := r.fillSweep(ours, column, solution); err != nil {
			return nil, err
		}
	}
	for _, row := range tableB2.rows[len(maturities):] {
		ours.set(row, "data", observed[row])
	}
	r.score("Table B2", tableB2, ours, func(row, column string) verdict {
		v := verdict{tolerance: 0.25, reason: "Simulation noise, and a gap of 0.1 to 0.2 in the Campbell-Shiller slopes whose cause is unknown."}
		if strings.HasSuffix(row, "ratio") {
			v = verdict{tolerance: 0.006, reason: "The paper's ratios are those with the fixed point solved again, though its slopes are those with it held, as here."}
		} else if row == "5y - 1y" {
			v.tolerance = 0.1
		}
		if strings.HasPrefix(column, "rho_lam") {
			v.reason = "The paper's columns for rho_lam cannot be right: their ratios repeat those for phi_lam digit for digit."
		}
		return v
	})
	return ours.table("Shocks to time preference and the yield curve, around the paper's estimates", 2, r.simulationNote(),
		"Ratios are population values, and the rest medians. Table 4 has the ratios in the data.")
}

func (r *replication) fillSweep(ours *sheet, column string, solution *longrun.Solution) error {
	for i, maturity := range maturities {
		bond, err := solution.Bond(maturity)
		if err != nil {
			return err
		}
		ours.set(yearNames[i]+" ratio", column, bond.News(solution.BaseVariances()).InflationRatio())
	}
	p, err := r.simulate(
		func(int) (*longrun.Solution, error) { return solution, nil },
		func(s statistics, _ *longrun.Solution, sample *frames.Frame) error { return s.addCurve(sample) })
	if err != nil {
		return err
	}
	for _, row := range tableB2.rows[len(maturities):] {
		ours.set(row, column, quantile.Median(p.draws[row]))
	}
	return nil
}
