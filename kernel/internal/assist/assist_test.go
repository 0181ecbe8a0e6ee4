package assist

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/internal/translate"
)

func sampleNotebook(t *testing.T) *translate.Notebook {
	table, err := cellimports.NewTable(os.DirFS(testenv.Root(t)))
	if err != nil {
		t.Fatal(err)
	}
	cell, err := celltext.Parse(&celltext.Source{ID: 1, Text: "data := datasets.Quarterly()\nβeta := 1\nfunc twice(x int) int { return 2 * x }"})
	if err != nil {
		t.Fatal(err)
	}
	program, err := translate.New(cellimports.NewPackages(testenv.Root(t, "tests"), table), t.TempDir()).Translate(cell)
	if err != nil {
		t.Fatal(err)
	}
	notebook, _ := program.Adopt(nil)
	return notebook
}

// at splits code from its cursor, ‸.
func at(code string) (string, int) {
	return strings.Replace(code, "‸", "", 1), strings.Index(code, "‸")
}

func TestHalfTypedCode(t *testing.T) {
	notebook := sampleNotebook(t)
	t.Run("Tab", func(t *testing.T) {
		for typed, want := range map[string]string{
			"da‸": "data", "β‸": "βeta", "tw‸(1)": "twice", "plott‸": "plotting", "fo‸": "for", "%wh‸": "%who", "%rm da‸": "data",
			"data.‸\nx := 1": "Select",
			"data.sel‸":      "Select",
			"data.Select(\"a\").\n\tWindow(\"a\", \"b\").‸": "Tail",
			"x := data.Select(\"a\")\nf(g(x.Ta‸":            "Tail",
			"for _, name := range data.Na‸":                 "Names",
			"for i := 0; i < data.Le‸":                      "Len",
			"func f(long int) {\n\tif lo‸":                  "long",
			"func f(d *frames.Fr‸":                          "Frame",
			"broken ) (\ndata.Ta‸":                          "Tail",
			"_ = econ.Options{Draws: 1, Se‸":                "Seed",
			"rand.NewP‸":                                    "NewPCG",
			"%% data.Ta‸":                                   "Tail",
			`data.Select("da‸`:                              "",
			"// da‸":                                        "",
			"%%mod nk\nda‸":                                 "",
			"undefined.‸":                                   "",
		} {
			code, cursor := at(typed)
			matches := Complete(notebook, code, cursor).Matches
			if found := slices.ContainsFunc(matches, func(m Match) bool { return m.Name == want }); !found && (want != "" || len(matches) > 0) {
				t.Errorf("%q offers %v, want %q", typed, matches, want)
			}
		}
	})
	t.Run("Shift-Tab", func(t *testing.T) {
		for typed, want := range map[string]string{
			"data‸":                              "var data *frames.Frame",
			"twice(‸":                            "return 2 * x",
			"regress.OLS(data.Tail(3), \"π\", ‸": "OLS regresses",
			"regress.OLS(data, \"y‸\", nil)":     "OLS regresses",
			"data.Select(\"a\").Tail(3)‸":        "Tail(",
			"econ.Options{Seed: 1, ‸":            "Draws",
			"econ.Options{Dra‸ws: 1}":            "kept draws",
			"regr‸ess.OLS":                       "Package regress",
			"math.Pow(‸":                         "exponential of y",
			"%wh‸o":                              "%%mod",
		} {
			if code, cursor := at(typed); !strings.Contains(Explain(notebook, code, cursor), want) {
				t.Errorf("%q explains\n%s\nwant %q", typed, Explain(notebook, code, cursor), want)
			}
		}
	})
	t.Run("anywhere", func(t *testing.T) {
		const code = "x := data.Select(\"π\")\n%%\nfor i := range []int{1} { /* ` */ twice(i) }"
		for cursor := range code {
			if start := Complete(notebook, code[:cursor], cursor).Start; start > cursor {
				t.Errorf("at %d a match starts at %d", cursor, start)
			}
			Explain(notebook, code, cursor)
		}
	})
}
