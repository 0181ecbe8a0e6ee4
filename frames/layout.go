package frames

import (
	"math"
	"slices"
	"strconv"
)

// layout is a table as it is shown: every number is already text. Plain text,
// HTML, Markdown and LaTeX all draw from it, so they agree on each digit.
type layout struct {
	title   string
	header  []string
	numeric []bool // by column; the first column holds the row labels
	rows    []layoutRow
	notes   []string
}

type layoutRow struct {
	cells    []string
	isErrors bool // standard errors of the row above
}

const ellipsis = "…"

func (t *Table) layout() layout {
	if t == nil {
		return layout{}
	}
	l := layout{title: t.title, header: append([]string{t.rowHeader}, t.Names()...), numeric: []bool{false}, notes: t.notes}
	formats := make([]func(float64) string, len(t.columns))
	for j, c := range t.columns {
		l.numeric = append(l.numeric, !c.isText)
		formats[j] = c.format()
	}
	for i, label := range t.rows {
		cells, errors := make([]string, len(l.header)), make([]string, len(l.header))
		cells[0] = label
		hasErrors := false
		for j, c := range t.columns {
			if c.isText {
				cells[j+1] = c.text[i]
				continue
			}
			cells[j+1] = formats[j](c.values[i])
			if c.errors != nil && !math.IsNaN(c.errors[i]) {
				errors[j+1], hasErrors = "("+formats[j](c.errors[i])+")", true
			}
		}
		l.rows = append(l.rows, layoutRow{cells: cells})
		if hasErrors {
			l.rows = append(l.rows, layoutRow{errors, true})
		}
	}
	return l
}

// A preview shows a table whole up to these sizes, and else its edges.
const (
	previewRows     = 20
	previewEdgeRows = 5
	previewColumns  = 12
)

// preview lays out the edges of a long or wide table without standard errors.
func (t *Table) preview() layout {
	part := t
	long, wide := len(t.rows) > previewRows, len(t.columns) > previewColumns
	if long {
		var edges []int
		for i := range previewEdgeRows {
			edges = append(edges, i, len(t.rows)-1-i)
		}
		slices.Sort(edges)
		part = t.pickRows(edges)
	}
	l := part.layout()
	if long {
		l.rows = slices.Insert(l.rows, previewEdgeRows, layoutRow{cells: slices.Repeat([]string{ellipsis}, len(l.header))})
	}
	if wide {
		from, to := previewColumns-1, len(l.header)-1
		l.header, l.numeric = slices.Replace(l.header, from, to, ellipsis), slices.Replace(l.numeric, from, to, true)
		for i, row := range l.rows {
			l.rows[i].cells = slices.Replace(row.cells, from, to, ellipsis)
		}
	}
	return l
}

// format returns the function that prints a column's numbers. Left to choose,
// it gives all of them the decimals that suit the median, and more only to a
// number that would otherwise show fewer than two significant digits.
func (c tableColumn) format() func(float64) string {
	if c.digits != automaticDigits {
		return func(x float64) string { return formatFixed(x, c.digits) }
	}
	decimals := suitableDecimals(slices.Concat(c.values, c.errors))
	return func(x float64) string {
		size := math.Abs(x)
		switch {
		case size == 0 || math.IsNaN(x) || math.IsInf(x, 0):
			return formatFixed(x, decimals)
		case size < 1e-5 || size >= 1e12:
			return strconv.FormatFloat(x, 'e', 2, 64)
		case size < 1:
			return formatFixed(x, max(decimals, 1-int(math.Floor(math.Log10(size)))))
		}
		return formatFixed(x, decimals)
	}
}

func suitableDecimals(values []float64) int {
	var sizes []float64
	whole := true
	for _, x := range values {
		if x != 0 && !math.IsNaN(x) && !math.IsInf(x, 0) {
			sizes = append(sizes, math.Abs(x))
			whole = whole && x == math.Trunc(x)
		}
	}
	if whole {
		return 0
	}
	slices.Sort(sizes)
	return min(max(3-int(math.Floor(math.Log10(sizes[len(sizes)/2]))), 2), 5)
}

func formatFixed(x float64, decimals int) string {
	if math.IsNaN(x) {
		return ""
	}
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if rounded, _ := strconv.ParseFloat(text, 64); rounded == 0 && text[0] == '-' {
		return text[1:]
	}
	return text
}

// formatExact returns the shortest text that reads back as x, and "" for a missing value.
func formatExact(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	if size := math.Abs(x); size != 0 && (size < 1e-5 || size >= 1e15) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
