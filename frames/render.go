package frames

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"

	"github.com/econb/econb/internal/spelling"
)

// String returns the table as aligned plain text.
func (t *Table) String() string { return t.layout().text() }

// HTML returns the table as an HTML fragment, with all text escaped.
func (t *Table) HTML() string { return t.layout().html() }

// Markdown returns the table in GitHub's Markdown, with all text escaped.
func (t *Table) Markdown() string { return t.layout().markdown() }

// Table returns the whole frame as a table with a row for each period.
func (f *Frame) Table() *Table {
	if f == nil {
		return nil
	}
	table := &Table{rowHeader: f.indexName(), rows: make([]string, f.rows), notes: f.notes}
	for t := range table.rows {
		table.rows[t] = f.start.Add(t).String()
	}
	for _, s := range f.series {
		table.addNumbers(s.name, s.values)
	}
	return table
}

// String returns the frame's first and last rows as text, with its size, notes and remarks.
func (f *Frame) String() string { return f.preview().text() }

// HTML is [Frame.String] as an HTML fragment.
func (f *Frame) HTML() string { return f.preview().html() }

func (f *Frame) preview() layout {
	if f == nil {
		return layout{}
	}
	l := f.Table().preview()
	l.notes = slices.Concat([]string{f.Outline()}, f.notes, f.remarks)
	return l
}

// Outline returns one line with the frame's size, frequency and sample.
func (f *Frame) Outline() string {
	if f == nil {
		return ""
	}
	size := fmt.Sprintf("%s and %s", spelling.Count(f.rows, f.Frequency().String()+" row"), spelling.Count(len(f.series), "column"))
	if f.rows == 0 {
		return size
	}
	return fmt.Sprintf("%s, %s to %s", size, f.start, f.End())
}

// indexName is the heading of the frame's periods when it is written out.
func (f *Frame) indexName() string {
	if f.Frequency() == Undated {
		return "observation"
	}
	return "date"
}

func (l layout) text() string {
	var out strings.Builder
	if l.title != "" {
		out.WriteString(oneLine(l.title) + "\n")
	}
	lines, widths := l.padded(oneLine)
	for i, cells := range lines {
		out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
		if i == 0 {
			total := 2 * max(len(widths)-1, 0)
			for _, width := range widths {
				total += width
			}
			out.WriteString(strings.Repeat("-", total) + "\n")
		}
	}
	for _, note := range l.notes {
		out.WriteString(oneLine(note) + "\n")
	}
	return out.String()
}

func (l layout) markdown() string {
	var out strings.Builder
	if l.title != "" {
		out.WriteString("**" + escapeMarkdown(l.title) + "**\n\n")
	}
	lines, widths := l.padded(escapeMarkdown)
	for i, cells := range lines {
		out.WriteString("| " + strings.Join(cells, " | ") + " |\n")
		if i > 0 {
			continue
		}
		for j, width := range widths {
			if rule := strings.Repeat("-", width+1); l.numeric[j] {
				out.WriteString("|" + rule + ":")
			} else {
				out.WriteString("|:" + rule)
			}
		}
		out.WriteString("|\n")
	}
	for _, note := range l.notes {
		out.WriteString("\n" + escapeMarkdown(note) + "\n")
	}
	return out.String()
}

// html marks the table so that MathJax in a notebook leaves dollar signs alone.
func (l layout) html() string {
	var out strings.Builder
	out.WriteString(`<table class="econb-table tex2jax_ignore mathjax_ignore" style="font-variant-numeric:tabular-nums">` + "\n")
	if l.title != "" {
		fmt.Fprintf(&out, "<caption style=\"caption-side:top;text-align:left;font-weight:bold\">%s</caption>\n", html.EscapeString(l.title))
	}
	writeCell := func(tag, attributes string, column int, text string) {
		align := "left"
		if l.numeric[column] {
			align = "right"
		}
		fmt.Fprintf(&out, `<%s%s style="text-align:%s">%s</%[1]s>`, tag, attributes, align, html.EscapeString(text))
	}
	out.WriteString("<thead><tr>")
	for j, name := range l.header {
		writeCell("th", ` scope="col"`, j, name)
	}
	out.WriteString("</tr></thead>\n<tbody>\n")
	for _, row := range l.rows {
		out.WriteString("<tr>")
		writeCell("th", ` scope="row"`, 0, row.cells[0])
		for j := 1; j < len(row.cells); j++ {
			writeCell("td", "", j, row.cells[j])
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("</tbody>\n")
	if len(l.notes) > 0 {
		// A long note wraps. Jupyter strips styles with CSS functions from a notebook that has not been run yet.
		fmt.Fprintf(&out, `<tfoot><tr><td colspan="%d" style="text-align:left;font-size:90%%">`, len(l.header))
		for _, note := range l.notes {
			fmt.Fprintf(&out, `<div style="max-width:48em">%s</div>`, html.EscapeString(note))
		}
		out.WriteString("</td></tr></tfoot>\n")
	}
	out.WriteString("</table>\n")
	return out.String()
}

// padded returns the header and the rows, escaped and padded to each column's width.
func (l layout) padded(escape func(string) string) (lines [][]string, widths []int) {
	lines = append(lines, slices.Clone(l.header))
	for _, row := range l.rows {
		lines = append(lines, slices.Clone(row.cells))
	}
	widths = make([]int, len(l.header))
	for _, cells := range lines {
		for j := range cells {
			cells[j] = escape(cells[j])
			widths[j] = max(widths[j], displayWidth(cells[j]))
		}
	}
	for _, cells := range lines {
		for j, cell := range cells {
			if padding := strings.Repeat(" ", widths[j]-displayWidth(cell)); l.numeric[j] {
				cells[j] = padding + cell
			} else {
				cells[j] = cell + padding
			}
		}
	}
	return lines, widths
}

// displayWidth counts the characters that take up space, which accents do not.
func displayWidth(text string) int {
	width := 0
	for _, r := range text {
		if !unicode.Is(unicode.Mn, r) {
			width++
		}
	}
	return width
}

// oneLine replaces line ends, tabs and terminal controls by spaces.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, r := range oneLine(text) {
		if strings.ContainsRune("\\`*_[]<>|&$~#", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}
