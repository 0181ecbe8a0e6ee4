package econ

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/frames"
)

// HPDIntervals returns, in the columns lower and upper, the shortest interval that holds the given
// share of each parameter's draws. Dynare prints these, at 0.9. For a skewed posterior
// they lie nearer the mode than the quantiles of [Fit.Summary] do.
func (f *Fit) HPDIntervals(level float64) (*frames.Table, error) {
	if f == nil || f.manifest == nil {
		return nil, errors.New("the fit is empty: get one from Estimate or Open")
	}
	if !(0 < level && level < 1) {
		return nil, fmt.Errorf("the level of an interval is %g, but must lie between 0 and 1, such as 0.9", level)
	}
	columns := namedColumns("lower", "upper")
	for _, name := range f.Names() {
		draws, err := f.Draws(name)
		if err != nil {
			return nil, err
		}
		lower, upper := shortestInterval(draws, level)
		appendRow(columns, lower, upper)
	}
	title := fmt.Sprintf("%.4g%% highest posterior density intervals of %s", 100*level, f.manifest.Model.Name)
	return parameterTable(title, f.Names(), columns...).WithNotes(f.warningNotes()...).WithNotes(f.dataNotes()...), nil
}

// shortestInterval sorts the draws.
func shortestInterval(draws []float64, level float64) (lower, upper float64) {
	slices.Sort(draws)
	inside := max(1, int(math.Round(level*float64(len(draws)))))
	best := 0
	for first := range len(draws) - inside + 1 {
		if draws[first+inside-1]-draws[first] < draws[best+inside-1]-draws[best] {
			best = first
		}
	}
	return draws[best], draws[best+inside-1]
}
