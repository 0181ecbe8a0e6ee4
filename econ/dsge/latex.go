package dsge

import (
	"fmt"
	"strings"

	"github.com/econb/econb/internal/latex"
)

// Equations returns the model's # locals and equations as LaTeX for math mode, which nb.Math
// typesets. They hold in expectation at t.
func (m *Model) Equations() string {
	if m.check() != nil {
		return ""
	}
	var lines []string
	for _, f := range m.file.Formulas() {
		line := fmt.Sprintf("%s &%s %s", f.Left, f.Relation, f.Right)
		if f.Label != "" {
			line += " && " + mathText(f.Label)
		}
		lines = append(lines, line)
	}
	return "\\begin{aligned}\n" + strings.Join(lines, " \\\\\n") + "\n\\end{aligned}"
}

// mathSigns are the characters that mean something to TeX, Markdown or HTML. They are set
// outside \text, within which MathJax reads no commands.
var mathSigns = map[rune]string{
	'\\': `\backslash `, '{': `\{`, '}': `\}`, '$': `\$`, '%': `\%`, '&': `\&`, '#': `\#`, '_': `\_`,
	'^': `{\wedge}`, '~': `{\sim}`, '<': "{<}", '>': "{>}", '|': "{|}", '`': "{}'",
}

// mathText returns mathematics that shows text as it is.
func mathText(text string) string {
	var source strings.Builder
	for _, char := range strings.Join(strings.Fields(text), " ") {
		sign, special := mathSigns[char]
		switch escaped := latex.Escape(string(char)); {
		case special:
			source.WriteString("}" + sign + `\text{`)
		case strings.HasPrefix(escaped, "$"): // a Greek letter or a sign
			source.WriteString("}{" + strings.Trim(escaped, "$") + `}\text{`)
		default:
			source.WriteRune(char)
		}
	}
	return strings.ReplaceAll(`\text{`+source.String()+"}", `\text{}`, "")
}
