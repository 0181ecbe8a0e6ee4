package regress

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/econb/econb/frames"
)

// A table builds a frames.Table from columns that this package made to fit it.
// Its only possible error, a repeated name, is avoided by numbering the repeat.
type table struct{ *frames.Table }

func newTable(title string, rows []string) table {
	t, _ := frames.NewTable(title, rows)
	return table{t}
}

func (t table) freeName(name string) string {
	free := name
	for n := 2; slices.Contains(t.Names(), free); n++ {
		free = fmt.Sprintf("%s (%d)", name, n)
	}
	return free
}

// with adds a column with a fixed number of decimals.
func (t table) with(name string, values []float64, decimals int) table {
	name = t.freeName(name)
	t.Table, _ = t.With(frames.Column{Name: name, Values: values})
	t.Table, _ = t.WithColumnDigits(decimals, name)
	return t
}

// withErrors adds a column of estimates, with standard errors unless they are nil.
func (t table) withErrors(name string, values, standardErrors []float64) table {
	name = t.freeName(name)
	t.Table, _ = t.With(frames.Column{Name: name, Values: values})
	if standardErrors != nil {
		t.Table, _ = t.WithErrors(name, standardErrors)
	}
	return t
}

// Compare sets regressions side by side, in columns (1), (2), ..., with
// standard errors beneath the coefficients and a last row for the adjusted R².
// The notes give each one's dependent variable, sample and kind of errors.
func Compare(regressions ...*Regression) (*frames.Table, error) {
	if len(regressions) == 0 || slices.Contains(regressions, nil) {
		return nil, errors.New("regress.Compare: give at least one regression, and no nil")
	}
	var rows, notes, dataNotes []string
	for _, r := range regressions {
		for _, name := range r.Names[:r.shown] {
			if !slices.Contains(rows, name) {
				rows = append(rows, name)
			}
		}
	}
	t := newTable("Regressions", append(rows, "adjusted R²"))
	for i, r := range regressions {
		values, standardErrors := missing(len(rows)+1), missing(len(rows)+1)
		for j, name := range r.Names[:r.shown] {
			row := slices.Index(rows, name)
			values[row], standardErrors[row] = r.Coefficients[j], r.StdErrors[j]
		}
		values[len(rows)] = r.AdjustedR2
		t = t.withErrors(fmt.Sprintf("(%d)", i+1), values, standardErrors)
		note := fmt.Sprintf("(%d) %s; %s. %s. %s %s", i+1, r.Dependent, r.sample(), r.Errors, r.uncentredNote(), r.roundingNote(r.shown))
		notes = append(notes, strings.Join(strings.Fields(note), " "))
		dataNotes = append(dataNotes, r.design.notes...)
	}
	return t.WithNotes(notes...).WithNotes(dataNotes...), nil
}
