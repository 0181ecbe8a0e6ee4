package tests

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html"

	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/econ/papers"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/plotting"
)

func value[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// shown returns the text of a page or an SVG picture without its spaces, and fails if the page has a script.
func shown(t *testing.T, page string) string {
	t.Helper()
	var text strings.Builder
	for node := range value(html.Parse(strings.NewReader(page))).Descendants() {
		if node.Type == html.ElementNode && node.Data == "script" {
			t.Errorf("a text has become a script in %.300s", page)
		} else if node.Type == html.TextNode {
			text.WriteString(node.Data)
		}
	}
	return squeezed(text.String())
}

func squeezed(text string) string { return strings.Join(strings.Fields(text), "") }

func wantShown(t *testing.T, what, shown, text string, times int) {
	t.Helper()
	if got := strings.Count(squeezed(shown), squeezed(text)); got < times {
		t.Errorf("%s shows %q %d times, want %d", what, text, got, times)
	}
}

// awkwardTable has the text as its title, row, column and note.
func awkwardTable(text string) *frames.Table {
	return value(frames.NewTable(text, []string{text}, frames.Column{Name: text, Values: []float64{1}})).WithNotes(text)
}

// awkwardFigures each show the text at least twice, as a name from the data.
func awkwardFigures(text string) map[string]*plotting.Figure {
	data := value(frames.New(frames.Quarter(2000, 1), frames.Column{Name: text, Values: []float64{1, 3, 2}}, frames.Column{Name: "b", Values: []float64{2, 1, 4}}))
	return map[string]*plotting.Figure{
		"time series":  plotting.TimeSeries(data.WithNotes(text)),
		"scatter":      plotting.Scatter(data, text, text),
		"bars":         plotting.Bars(awkwardTable(text), plotting.Size(9, 4)),
		"correlations": plotting.Curves(value(data.CrossCorrelations(text, 1))),
	}
}

func TestTextStaysTextInTables(t *testing.T) {
	for _, text := range testenv.AwkwardTexts {
		table := awkwardTable(text)
		wantShown(t, "plain text", table.String(), text, 4)
		wantShown(t, "HTML", shown(t, table.HTML()), text, 4)
		var unescaped strings.Builder
		for markdown, i := table.Markdown(), 0; i < len(markdown); i++ {
			if markdown[i] == '\\' {
				i++
			} else if strings.Contains("<`[$", markdown[i:i+1]) {
				t.Errorf("%c is markup in %s", markdown[i], markdown)
			}
			unescaped.WriteByte(markdown[i])
		}
		wantShown(t, "Markdown", unescaped.String(), text, 4)

		var file bytes.Buffer
		must(t, table.WriteCSV(&file))
		wantShown(t, "CSV", strings.Join(slices.Concat(value(csv.NewReader(&file).ReadAll())...), ""), text, 2)
		must(t, table.WriteXLSX(&file))
		book := value(excelize.OpenReader(&file))
		wantShown(t, "the workbook", strings.Join(slices.Concat(value(book.GetRows(book.GetSheetName(0)))...), ""), text, 2)
	}
}

func TestTextStaysTextInFiguresAndReports(t *testing.T) {
	for _, text := range testenv.AwkwardTexts {
		figures := awkwardFigures(text)
		for name, figure := range figures {
			wantShown(t, name, shown(t, string(value(figure.Encode("svg")))), text, 2)
		}
		report, dir := &papers.Report{Title: text, Notes: []string{text}}, t.TempDir()
		report.AddTable("Table 1", awkwardTable(text))
		report.AddFigure("Figure 1", text, figures["scatter"].With(plotting.Size(3, 3), plotting.DPI(20)))
		report.Scorecard.Compare(text, 1, 2, 0, text)
		must(t, report.Write(dir))
		wantShown(t, "the report", shown(t, read(t, filepath.Join(dir, "report.html"))), text, 9)
	}
	written := plotting.Line([]float64{0, 1}, []float64{0, 1}, plotting.Title(`$\pi$`), plotting.Legend(`$\sigma$`), plotting.Note(`$\rho$`))
	wantText(t, shown(t, string(value(written.Encode("svg")))), "π", "σ", "ρ")
}

func awkwardModel() string {
	var names, equations strings.Builder
	for i, text := range testenv.AwkwardTexts {
		fmt.Fprintf(&names, " y%d $%s$", i, strings.ReplaceAll(text, "$", "\n\n"))
		fmt.Fprintf(&equations, "[name='%s'] y%d = e;\n", text, i)
	}
	return "var" + strings.NewReplacer("Инфляция", "i", "Zürich, Ørsted, σ and Łódź", "z").Replace(names.String()) + "; varexo e; model;\n" + equations.String() + "end;"
}

func TestTextStaysTextOnPaper(t *testing.T) {
	testenv.Slow(t)
	dir, body := t.TempDir(), ""
	for i, text := range testenv.AwkwardTexts {
		name, figure := filepath.Join(dir, fmt.Sprint("f", i)), awkwardFigures(text)["time series"]
		for _, format := range []string{".pgf", ".pdf", ".eps", ".png"} {
			must(t, figure.Save(name+format))
		}
		wantShown(t, "PDF", execute(t, dir, nil, "pdftotext", "-raw", name+".pdf", "-"), text, 2)
		execute(t, dir, nil, "gs", "-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-sDEVICE=nullpage", name+".eps")
		body += awkwardTable(text).LaTeX() + fmt.Sprintf("\\input{f%d.pgf}\\clearpage\n", i)
	}
	// Equations serve a browser too, so they keep other scripts, which need XeLaTeX.
	equations := value(dsge.Parse("awkward", strings.ReplaceAll(awkwardModel(), "Инфляция", "i"))).Equations()
	document := `\documentclass{article}\usepackage{amsmath,booktabs,pgf}\begin{document}` + body + `\[` + equations + `\] The end.\end{document}`
	must(t, os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document), 0o644))
	execute(t, dir, nil, "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex")
	printed := execute(t, dir, nil, "pdftotext", "-raw", "paper.pdf", "-")
	for text, times := range map[string]int{"Oil ($/barrel) and gas ($/MMBtu)": 7, "<script>": 7, "[U+0418]": 5, "The end.": 1} {
		wantShown(t, "the paper", printed, text, times)
	}
}

func TestTextStaysTextInTheExportedPage(t *testing.T) {
	e, out := built(t), t.TempDir()
	path := writeNotebook(t, "%%\nnb.Show(nb.Math(nb.Must(dsge.Load(\"awkward.mod\")).Equations()))",
		"%%\nnb.Show(nb.Math(`\\text{<script>1</script>} \\href{javascript:alert(1)}{x}`))")
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), "awkward.mod"), []byte(awkwardModel()), 0o644))
	e.run(t, "run", path, "--out", out)
	page := read(t, filepath.Join(out, "my notebook.html"))
	if strings.Contains(page, `href="javascript`) || strings.Contains(page, `class="unconverted"`) {
		t.Error("the page has a link to a script, or a formula that was not typeset")
	}
	for _, text := range testenv.AwkwardTexts[:3] { // the others have signs that mathematics draws by a relative, as ∧ for ^
		wantShown(t, "the page", shown(t, page), text, 1)
	}
}
