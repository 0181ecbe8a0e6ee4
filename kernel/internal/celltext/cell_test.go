package celltext

import (
	"errors"
	"flag"
	"fmt"
	"go/token"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/econb/econb/internal/testenv"
)

// outline writes the parts of a cell on one line.
func outline(c *Cell) string {
	var parts []string
	for _, command := range c.Commands {
		parts = append(parts, fmt.Sprintf("command(%s|%s)", command.Name, command.Arguments))
	}
	for _, piece := range c.Declarations {
		parts = append(parts, fmt.Sprintf("declare(%s%s)", piece.Keyword(), piece.Code()))
	}
	for _, piece := range c.Statements {
		parts = append(parts, fmt.Sprintf("run(%s%s)", piece.Keyword(), piece.Code()))
	}
	if c.Body != nil {
		parts = append(parts, fmt.Sprintf("body(%s|%s)", c.Arguments, strings.TrimSpace(c.Body.Code())))
	}
	return strings.Join(parts, " ")
}

func TestACellIsTakenApart(t *testing.T) {
	for text, want := range map[string]string{
		"1+1":                             "run(1+1)",
		"a, b = 1, 2\na, f(a, b) // both": "run(a, b = 1, 2) run(a) run(f(a, b))",
		"a, b = b, a":                     "run(a, b = b, a)",
		"x := 1\nfunc f() {}\nx; type T int // note": "declare(func f() {}) declare(type T int) run(x := 1) run(x)",
		"func() {}()\nfunc (t T) m() {}":             "declare(func (t T) m() {}) run(func() {}())",
		"for i := 0; i < 3; i++ {}":                  "run(for i := 0; i < 3; i++ {})",
		"var (\n a = 1\n b int\n)":                   "declare(var a = 1) declare(var b int)",
		"var a = 1\na":                               "run(var a = 1) run(a)",
		"const (a = iota; b)":                        "declare(const (a = iota; b))",
		"var a = 1\r\n%% --n=1\r\nf(a)":              "declare(var a = 1) body(--n=1|f(a))",
		"%% f(a)":                                    "body(|f(a))",
		"%% input.csv\nf()":                          "body(input.csv|f())",
		"//gonb:%%\nf()":                             "body(|f())",
		"%exec f -v\nfunc f() {}":                    "declare(func f() {}) body(-v|f())",
		"package main\npackages := 2":                "run(packages := 2)",
		"%\n% \n% a comment\n! ":                     "",
		"!echo a \\\nb\n%rm x y":                     "command(!|echo a  b) command(%rm|x y)",
		"s := `\n%%\n!ls` /*\n%rm\n*/":               "run(s := `\n%%\n!ls`)",
		"s := \"`\" // `\n!ls":                       "command(!|ls) run(s := \"`\")",
		"%%writefile a.mod\n%%\nvar y;":              "command(%%writefile|a.mod)",
		"\n%%mod nk\nvar y;":                         `run(nk := dsge.Parse("nk", "\n\nvar y;")) run(nk)`,
	} {
		if c, err := Parse(new(Sources).Add(text, 1)); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if outline(c) != want {
			t.Errorf("%q is\n%s, want\n%s", text, outline(c), want)
		}
	}
}

func TestASyntaxErrorSaysHowToMendIt(t *testing.T) {
	for text, want := range map[string][]string{
		"f(g(1)\nh()":                  {"a ) is missing", "line 1"},
		"func f() {\n%%\nf()":          {"a } is missing", "line 1"},
		"var := 0.5":                   {"var is a word of Go's own"},
		"mean, var := 1, 2":            {"var is a word"},
		"func f(mean, var float64) {}": {"var is a word"},
		"a, b\nf()":                    {"nb.Show(a, b)", "line 1"},
		"d.Window(1990Q1, 1999Q4)":     {`"1990Q1"`},
		"f(1))":                        {"closes nothing"},
		"f('GS10')":                    {"double quotes"},
		"f(“GS10”)":                    {"straight double quotes"},
		`f("C:\data")`:                 {"backslash"},
		"# note":                       {"start with //"},
		"x := 1 +":                     {"ends in the middle", "line 1"},
		"f(1,\n2\n)":                   {"comma is missing", "line 2"},
		"d.Tail(3)\n  .Head(1)":        {"dot at the end of the line above", "line 2"},
		"x := [1, 2, 3]":               {"[]float64{1, 2, 3}"},
		"import numpy as np":           {"runs Go"},
		"f(seed=1)":                    {"Seed: 1"},
		"var y;\nvarexo e;":            {"%%mod NAME"},
		"var y $y$;\nmodel(linear);":   {"%%mod NAME"},
		"%%\nf()\n%%\ng()":             {"only one %% line", "line 3"},
		"x := 1\n%%mod nk":             {"first line"},
		"%%mdo nk":                     {`did you mean "%%mod"`},
		"%%mod my model\nvar y;":       {"one name"},
		"%exec":                        {"name of a function"},
		"%%\nfunc f() {}\nf()":         {"above any %% line"},
		"β := 1\nf(\"π\", 'ab', \"\")": {"line 2:  f(\"π\", 'ab', \"\")\n" + strings.Repeat(" ", len(`  cell [0], line 2:  f("p", `)) + "^"},
	} {
		_, err := Parse(&Source{Text: text})
		testenv.WantError(t, err, want...)
	}
}

func TestNoKeywordCanNameAVariable(t *testing.T) {
	for word := token.BREAK; word.IsKeyword(); word++ {
		_, err := Parse(&Source{Text: "x := 1\n" + word.String() + " := 0.5\nx"})
		testenv.WantError(t, err, word.String()+" is a word of Go's own", "line 2")
	}
}

func TestTheNamesThatACellWouldSet(t *testing.T) {
	for text, want := range map[string]string{
		"a, β := 1, 2; c := f('x y'\n":                                   "a β c",
		"var a, b int\nfunc f() { c := 1 }\ntype T int\nfunc (T) m() {}": "a b f T",
		"a = 1\nb, c\nfor i := range 3 { d := i }":                       "",
		"!ls\na := 1\n%%\nb := 2":                                        "a",
		"%%mod nk\nvar y;":                                               "nk",
	} {
		if got := strings.Join((&Source{Text: text}).NamesSet(), " "); got != want {
			t.Errorf("%q sets %q, want %q", text, got, want)
		}
	}
}

func TestAnyTextParsesOrIsRefusedAtOneOfItsLines(t *testing.T) {
	words := []string{
		"%", "%%", "!", " ", "\n", "\n", "\r", "\\", "`", `"`, "'", "/*", "*/", "//", "//gonb:", "//line a:9\n", "(", ")", "{", "}", "[", "]",
		"func ", "var ", "const ", "type ", "import ", "package ", "x", "π", ":=", ":", ";", ",", "1", "mod ", "exec ", "\x00", "\ufeff",
	}
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		for range 50 {
			source := &Source{Text: strings.Join(rapid.SliceOfN(rapid.SampledFrom(words), 0, 10).Draw(t, "words"), "")}
			source.NamesSet()
			if c, err := Parse(source); err == nil {
				outline(c) // every span lies within the code
			} else if !strings.Contains(err.Error(), "], line ") {
				t.Fatalf("%q: %v", source.Text, err)
			}
		}
	})
}
