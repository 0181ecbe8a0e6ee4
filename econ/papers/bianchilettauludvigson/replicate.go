package bianchilettauludvigson

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/papers"
	"github.com/econb/econb/econ/regress"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
)

// A replication is the report in the making, with what its parts share.
type replication struct {
	ctx     context.Context
	options papers.Options
	report  *papers.Report
	data    *frames.Frame
	// sameData says that c, a and y are those of the paper.
	sameData bool

	fit      *econ.Fit
	smoothed *frames.Frame // the regimes' probabilities at the mode
	cay      *frames.Frame
}

// Replicate makes the paper's Tables 1 to 8 and A.1 to A.3, its Figures 1 to 9, and
// the scorecard. Both kinds of run keep 20,000 draws, as the paper does: one in
// 100 of its 2,000,000 sweeps if options.Full is set, and else one in 5.
func Replicate(ctx context.Context, options papers.Options) (*papers.Report, error) {
	data, err := ReadData(options.Data)
	if err != nil {
		return nil, err
	}
	r := &replication{ctx: ctx, options: options, data: data, report: &papers.Report{Title: title}}
	for _, step := range []func() error{
		r.estimate, r.table1, r.table2, r.table3, r.table4, r.forecastTables, r.macroExhibits,
		r.tableA1, r.convergenceTables, r.regimeFigures, r.persistenceFigures, r.figure6,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	sortExhibits(r.report.Exhibits)
	return r.report, nil
}

func (r *replication) estimate() (err error) {
	options := econ.Options{Draws: 5000, Chains: 4, Thin: 5, Seed: 1}
	if r.options.Full {
		options.Thin = 100
	}
	if r.fit, err = econ.Estimate(r.ctx, Model(), r.data, options); err != nil {
		return err
	}
	if r.smoothed, err = Model().Smoothed(r.fit.Mode(), r.data); err != nil {
		return err
	}
	if r.cay, err = Cay(r.fit.Mode(), r.data); err != nil {
		return err
	}
	r.sameData = isPapersData(r.data)
	r.report.Labels = r.data.Notes()
	if !r.sameData && len(r.report.Labels) == 0 {
		r.report.Labels = []string{"Not the paper's data: another edition or sample of c, a and y."}
	}
	r.report.Notes = append([]string{
		fmt.Sprintf("Quarterly data, %s to %s.", r.data.Start(), r.data.End()),
		fmt.Sprintf("The posterior rests on %d Gibbs sweeps after the warm-up, in %d chains, of which one in %d is kept.",
			options.Chains*options.Draws*options.Thin, options.Chains, options.Thin),
	}, r.data.Remarks()...)
	return nil
}

// isPapersData recognises the 2013Q3 edition by its dates and its fixed-coefficient
// log-likelihood. That chooses labels, reasons and the VAR's dates, never a status.
func isPapersData(data *frames.Frame) bool {
	const logLik = 639.184
	dls, err := regress.DLS(data, "c", regressors, leadsAndLags, regress.Options{})
	return err == nil && data.Start() == sampleStart && data.End() == sampleEnd && math.Abs(dls.LogLik-logLik) < 0.05
}

// recursiveSearch returns the settings of the search in each quarter.
func (r *replication) recursiveSearch() switching.Search {
	if r.options.Full {
		return switching.Search{Starts: 600, Seed: 1}
	}
	return switching.Search{Seed: 1}
}

// score sets one of our numbers, which rests on c, a and y, beside the paper's.
func (r *replication) score(item string, paper, ours, tolerance float64, reason string) {
	switch {
	case isSimulated(r.data):
		r.report.Scorecard.NoData(item, paper, "The data are simulated. "+fetchAdvice)
	case r.sameData:
		r.report.Scorecard.Compare(item, paper, ours, tolerance, reason)
	default:
		r.report.Scorecard.Compare(item, paper, ours, tolerance, "These are not the paper's data. "+fetchAdvice)
	}
}

// addTable puts the grid in the report, and returns any error.
func (r *replication) addTable(name, caption string, g *grid, digits int, notes ...string) error {
	table, err := g.table(caption, digits)
	if err == nil {
		r.report.AddTable(name, table.WithNotes(notes...))
	}
	return err
}

// sortExhibits puts the exhibits in the paper's order: tables, figures, then the appendix.
func sortExhibits(exhibits []papers.Exhibit) {
	section := func(e papers.Exhibit) int {
		return slices.IndexFunc([]string{"Table A", "Figure", "Table"}, func(prefix string) bool { return strings.HasPrefix(e.Name, prefix) })
	}
	slices.SortStableFunc(exhibits, func(a, b papers.Exhibit) int {
		return cmp.Or(cmp.Compare(section(b), section(a)), cmp.Compare(a.Name, b.Name))
	})
}
