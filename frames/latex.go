package frames

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/econb/econb/internal/latex"
)

// LaTeX returns the table for \input in a document that loads booktabs: a
// floating table with a caption if it has a title, and else a bare tabular.
// All text is escaped, and Greek letters, accents, subscripts and common signs
// become commands that pdflatex knows.
func (t *Table) LaTeX() string {
	if t == nil {
		return ""
	}
	l := t.layout()
	squeeze := l.squeeze()
	for _, row := range l.rows {
		for j, cell := range row.cells {
			if l.numeric[j] {
				row.cells[j] = latexNumber(cell)
			} else {
				row.cells[j] = escapeLaTeX(cell)
			}
		}
	}
	for j, name := range l.header {
		l.header[j] = escapeLaTeX(name)
	}

	var out strings.Builder
	if l.title != "" {
		fmt.Fprintf(&out, "\\begin{table}[htbp]\n\\centering\n\\caption{%s}\n\\smallskip\n", escapeLaTeX(l.title))
	}
	if squeeze != "" {
		fmt.Fprintf(&out, "\\begingroup%s\n", squeeze)
	}
	l.writeTabular(&out)
	if squeeze != "" {
		out.WriteString("\\endgroup\n")
	}
	if len(l.notes) > 0 {
		fmt.Fprintf(&out, "\\par\\smallskip\n\\noindent\\parbox{0.9\\linewidth}{\\footnotesize %s}\n", escapeLaTeX(strings.Join(sentences(l.notes), " ")))
	}
	if l.title != "" {
		out.WriteString("\\end{table}\n")
	}
	return out.String()
}

// squeeze returns the commands that bring a wide table nearer to an article's
// line, judging its width by its characters. Sizes are in points.
func (l layout) squeeze() string {
	const line, wrappedColumn = 345, 24
	characters := 0.0
	_, widths := l.padded(oneLine)
	for j, width := range widths {
		if l.columnType(j) != "l" && !l.numeric[j] {
			width = wrappedColumn
		}
		characters += float64(width)
	}
	fits := func(character, gap float64) bool { return characters*character+float64(len(widths))*gap <= line }
	switch {
	case fits(5, 12):
		return ""
	case fits(4.25, 6):
		return `\footnotesize\setlength{\tabcolsep}{3pt}`
	}
	return `\scriptsize\setlength{\tabcolsep}{2pt}`
}

// writeTabular writes a layout whose cells are LaTeX already.
func (l layout) writeTabular(out *strings.Builder) {
	alignment := ""
	for j := range l.header {
		alignment += l.columnType(j)
	}
	fmt.Fprintf(out, "\\begin{tabular}{%s}\n\\toprule\n", alignment)
	lines, _ := l.padded(func(cell string) string { return cell })
	for i, cells := range lines {
		out.WriteString(strings.Join(cells, " & ") + " \\\\\n")
		if i == 0 {
			out.WriteString("\\midrule\n")
		} else if l.rows[i-1].isErrors && i < len(l.rows) {
			out.WriteString("\\addlinespace[2pt]\n")
		}
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
}

// columnType wraps a column that holds whole sentences, which would run off the page.
func (l layout) columnType(column int) string {
	const longestUnwrapped = 60
	if l.numeric[column] {
		return "r"
	}
	for _, row := range l.rows {
		if cell := row.cells[column]; len(cell) > longestUnwrapped && strings.Count(cell, " ") > 5 {
			return `p{0.35\linewidth}`
		}
	}
	return "l"
}

// sentences ends each note with a full stop, so that they can share a paragraph.
func sentences(notes []string) []string {
	ended := make([]string, len(notes))
	for i, note := range notes {
		ended[i] = strings.TrimSuffix(note, ".") + "."
	}
	return ended
}

// latexNumber sets a formatted number, perhaps in parentheses, with a true minus sign and exponent.
func latexNumber(cell string) string {
	number := strings.Trim(cell, "()")
	set := number
	if mantissa, exponent, found := strings.Cut(number, "e"); found {
		power, _ := strconv.Atoi(exponent)
		set = fmt.Sprintf(`$%s\times10^{%d}$`, mantissa, power)
	} else if sign, found := strings.CutSuffix(number, "Inf"); found {
		set = "$" + strings.TrimPrefix(sign, "+") + `\infty$`
	} else if size, found := strings.CutPrefix(number, "-"); found {
		set = "$-$" + size
	}
	return strings.Replace(cell, number, set, 1)
}

func escapeLaTeX(text string) string { return latex.Escape(oneLine(text)) }
