package show

import (
	"fmt"
	"html"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A grid is a table of texts that looks like those of package frames, which is too heavy to link for it.
type grid struct {
	title, note string
	header      []string
	rows        [][]string // each begins with its label
	whole       bool       // addRows leaves none out
}

// mostShown is the number of rows, or of a matrix's columns, above which only the ends are shown.
const mostShown, endsShown = 40, 5

// gap stands for the indices that are left out.
const gap = -1

func shownIndices(n int, whole bool) []int {
	var indices []int
	for i := range n {
		if whole || n <= mostShown || i < endsShown || i >= n-endsShown {
			indices = append(indices, i)
		} else if i == endsShown {
			indices = append(indices, gap)
		}
	}
	return indices
}

// addRows fills the columns of the header. j counts those after the labels.
func (g *grid) addRows(n int, label func(i int) string, cell func(i, j int) string) {
	for _, i := range shownIndices(n, g.whole) {
		row := slices.Repeat([]string{"…"}, len(g.header))
		if i != gap {
			row[0] = label(i)
			for j := range row[1:] {
				row[j+1] = cell(i, j)
			}
		}
		g.rows = append(g.rows, row)
	}
}

func matrixGrid(height, width int, cell func(i, j int) string) grid {
	g := grid{header: []string{""}, note: fmt.Sprintf("%d × %d matrix", height, width)}
	columns := shownIndices(width, false)
	orGap := func(j int, text func(int) string) string {
		if j == gap {
			return "…"
		}
		return text(j)
	}
	for _, j := range columns {
		g.header = append(g.header, orGap(j, strconv.Itoa))
	}
	g.addRows(height, strconv.Itoa, func(i, n int) string {
		return orGap(columns[n], func(j int) string { return cell(i, j) })
	})
	return g
}

func (g grid) String() string {
	rows, widths := slices.Concat([][]string{g.header}, g.rows), make([]int, len(g.header))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(cell))
		}
	}
	lines := []string{g.title}
	for i, row := range rows {
		line := fmt.Sprintf("%-*s", widths[0], row[0])
		for j, cell := range row[1:] {
			line += fmt.Sprintf("  %*s", widths[j+1], cell)
		}
		if lines = append(lines, line); i == 0 {
			lines = append(lines, strings.Repeat("-", utf8.RuneCountInString(line)))
		}
	}
	return strings.Trim(strings.Join(append(lines, g.note), "\n"), "\n")
}

func (g grid) HTML() string {
	var out strings.Builder
	element := func(format, text string) { fmt.Fprintf(&out, format, html.EscapeString(text)) }
	row := func(cells []string, label, other string) {
		element("<tr>"+label, cells[0])
		for _, cell := range cells[1:] {
			element(other, cell)
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString(`<table class="econb-table tex2jax_ignore mathjax_ignore" style="font-variant-numeric:tabular-nums">`)
	if g.title != "" {
		element(`<caption style="caption-side:top;text-align:left;font-weight:bold;white-space:nowrap">%s</caption>`, g.title)
	}
	out.WriteString("<thead>")
	row(g.header, `<th scope="col" style="text-align:left">%s</th>`, `<th scope="col" style="text-align:right">%s</th>`)
	out.WriteString("</thead><tbody>")
	for _, cells := range g.rows {
		row(cells, `<th scope="row" style="text-align:left">%s</th>`, `<td style="text-align:right">%s</td>`)
	}
	out.WriteString("</tbody>")
	if g.note != "" {
		element(`<tfoot><tr><td colspan="`+strconv.Itoa(len(g.header))+`" style="text-align:left;font-size:90%%">%s</td></tr></tfoot>`, g.note)
	}
	return out.String() + "</table>\n"
}
