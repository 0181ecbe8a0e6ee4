package switching

import (
	"cmp"
	"context"
	"fmt"
	"regexp"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/spelling"
)

// recursiveStarts is the default number of new starts on each longer sample.
const recursiveStarts = 100

// Recursive estimates the regression as it could have been estimated in each
// period from the given one on, such as "1980Q4", on the data to that period
// alone. Each row holds the estimates, loglik, the regimes' probabilities in
// that period, and deviation, its entry of [Regression.Deviations]. A row is
// missing if y or a regressor is.
//
// The first sample gets the default search. Each later one starts from the best
// peaks of the one before, and from options.Starts new points; default 100.
// The searches are checked as that of Maximize is, and its warnings are the frame's notes.
func (r *Regression) Recursive(ctx context.Context, data *frames.Frame, from string, options Search) (*frames.Frame, error) {
	if err := r.checkMade(); err != nil {
		return nil, err
	}
	if err := checkSearch(ctx, options); err != nil {
		return nil, err
	}
	if _, err := r.bindForMaximum(data); err != nil {
		return nil, err
	}
	span, err := data.Window(from, "")
	if err != nil {
		return nil, err
	}
	task := progress.Start(ctx, "Recursive estimates", span.Len())
	defer task.Finish()
	ctx = progress.WithReporter(ctx, nil)
	columns, last := r.recursiveColumns(span.Len()), outcome{}
	var doubts []recurringWarning
	for t, end := range span.Periods() {
		known := data.Head(end.Sub(data.Start()) + 1)
		work, err := r.bindForMaximum(known)
		if err == nil {
			search := Search{Starts: cmp.Or(options.Starts, recursiveStarts), Seed: options.Seed + uint64(t)}
			if t == 0 {
				search.Starts, search.From = 0, options.From
			}
			var earlier []peak
			if t > 0 {
				earlier = append([]peak{last.peak}, last.others...)
			}
			last, err = work.confirmedSearch(ctx, search, false, earlier...)
		}
		if err == nil {
			err = r.recordRow(columns, t, last.peak, known)
		}
		if err != nil {
			return nil, fmt.Errorf("on the data to %s: %w", end, err)
		}
		for _, warning := range work.maximumWarnings(last) {
			doubts = withWarning(doubts, warning, end)
		}
		task.Add(1)
	}
	estimates, err := labelled(data, span.Start(), columns)
	if err != nil {
		return nil, err
	}
	for _, doubt := range doubts {
		estimates = estimates.WithNotes(doubt.note())
	}
	return estimates, nil
}

// A recurringWarning is one kind of warning as it first read, with the ends of the samples that raised it.
type recurringWarning struct {
	text string
	ends []string
}

var numbers = regexp.MustCompile(`[\d.]+`)

// withWarning adds the end of a sample to the warning that differs only in its numbers, or else adds the warning.
func withWarning(known []recurringWarning, text string, end frames.Period) []recurringWarning {
	for i, warning := range known {
		if numbers.ReplaceAllString(warning.text, "") == numbers.ReplaceAllString(text, "") {
			known[i].ends = append(warning.ends, end.String())
			return known
		}
	}
	return append(known, recurringWarning{text, []string{end.String()}})
}

func (w recurringWarning) note() string {
	const mostListed = 8
	note := fmt.Sprintf("Warning: on the data to %s: %s", w.ends[0], w.text)
	if len(w.ends) > 1 {
		note += fmt.Sprintf(" Likewise on the data to %s.", spelling.List(w.ends[1:], mostListed))
	}
	return note
}

func (r *Regression) recursiveColumns(periods int) []frames.Column {
	var columns []frames.Column
	for _, parameter := range r.parameters {
		columns = append(columns, frames.Column{Name: parameter.Name})
	}
	columns = append(columns, frames.Column{Name: "loglik"}, frames.Column{Name: "deviation"})
	columns = append(columns, r.process.probabilityColumns(nil)...)
	for j := range columns {
		columns[j].Values = missing(periods)
	}
	return columns
}

// recordRow fills row t of the columns from the estimates on the data known by then.
func (r *Regression) recordRow(columns []frames.Column, t int, found peak, known *frames.Frame) error {
	work, theta, err := r.infer(econ.NewParams(r.parameters, found.theta), known)
	if err != nil || work.sample.first+work.sample.periods < known.Len() {
		return err
	}
	d, err := r.newDesign(known, true)
	if err != nil {
		return err
	}
	now, latest := known.Len()-1, work.filter.Filtered[work.sample.periods-1:]
	deviation := d.y[now]
	for state, p := range latest[0] {
		deviation -= p * d.mean(theta, d.levels, now, state)
	}
	row := append(theta, found.logLik, deviation)
	for _, column := range r.process.probabilityColumns(latest) {
		row = append(row, column.Values[0])
	}
	for j, value := range row {
		columns[j].Values[t] = value
	}
	return nil
}
