package typeset

import (
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
)

var sans = Lookup(font.NewCache(liberation.Collection()), font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10})

func TestParse(t *testing.T) {
	for _, c := range []struct{ label, plain, tex string }{
		{"sig_z_lo ^ 5% & #1", "sig_z_lo ^ 5% & #1", `sig\_z\_lo \^{} 5\% \& \#1`},
		{"$5 to $10", "$5 to $10", `\$5 to \$10`},
		{"US$/A$", "US$/A$", `US\$/A\$`},
		{`\$x\$`, "$x$", `\$x\$`},
		{`$\sigma_{c,t}^2$`, "σc,t2", `$\sigma _{{c,t}}^{2}$`},
		{"cay^{MS}", "cayMS", `cay${}^{\mathrm{MS}}$`},
		{"cay$^{MS}$", "cayMS", `cay${}^{{MS}}$`},
		{"σₜ² in été", "σt2 in été", `$\sigma $${}_{\mathrm{t}}^{\mathrm{2}}$ in \'{e}t\'{e}`},
		{`$\hat y - \log x$`, "y−log\u2009x", `$\hat{{y}}-{\mathrm{log\,}}x$`},
		{`$y^{\$}$`, "y$", `$y^{{\$}}$`},
		{`\input{secret}`, `\input{secret}`, `\textbackslash{}input\{secret\}`},
	} {
		line, err := Parse(c.label)
		if err != nil || line.String() != c.plain || line.TeX() != c.tex {
			t.Errorf("%s: got %q and %s, error %v; want %q and %s", c.label, line, line.TeX(), err, c.plain, c.tex)
		}
	}
}

func TestMistakesInMarkup(t *testing.T) {
	for label, want := range map[string]string{
		`$\alpah$`: `did you mean \alpha`, `$\input{x}$`: `unknown command \input`, `$x_{t$`: "not closed", "x^{2": "not closed",
		`$x^$`: "ends where", `$x}$`: "no opening one", "$" + strings.Repeat("{", 99) + "$": "nested",
	} {
		if line, err := Parse(label); err == nil || !strings.Contains(err.Error(), want) || line.String() != label {
			t.Errorf("%s: got %q and the error %v, want one with %q", label, line, err, want)
		}
	}
}

func TestScriptsStandOverEachOther(t *testing.T) {
	line, _ := Parse(`$x_{t}^2$ rate`)
	runs, width := line.Layout(sans)
	if len(runs) != 4 {
		t.Fatalf("got the runs %+v", runs)
	}
	base, sub, sup, rest := runs[0], runs[1], runs[2], runs[3]
	if base.Face != sans.Italic || sup.Face != sans.Upright || sub.Y >= 0 || sup.Y <= 0 || sub.Size >= base.Size ||
		sup.X >= sub.end || rest.X != max(sub.end, sup.end) || width != rest.end {
		t.Errorf("got the runs %+v", runs)
	}
}

func TestWrap(t *testing.T) {
	for label, want := range map[string]string{
		"short":                     "short",
		"one two three four\nfive":  "one two\nthree four\nfive",
		`the sum $a + b + c$ again`: "the sum\n$a + b + c$\nagain",
		"mmmmmmmm":                  "mmmmmm\nmm",
		"a return x^{a b} y":        "a return\nx^{a b} y",
	} {
		if got := Wrap(label, sans, 50); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzLabels(f *testing.F) {
	for _, seed := range []string{`$\hat{\pi}_t^2$`, "a_{b^{c}} $", `$\text{a $b$}\left($`, "x\u0302\xff\x00", `$\$`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, label string) {
		line, _ := Parse(label)
		line.Layout(sans)
		Wrap(label, sans, 30)
		unescaped := strings.NewReplacer(`\{`, "", `\}`, "").Replace(line.TeX())
		if strings.Count(unescaped, "{") != strings.Count(unescaped, "}") {
			t.Errorf("the braces of %s do not pair", line.TeX())
		}
	})
}
