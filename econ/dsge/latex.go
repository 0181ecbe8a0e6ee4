package dsge

import (
	"fmt"
	"strings"
)

// Equations returns the model's # locals and equations as LaTeX for math mode, which nb.Math
// typesets. They hold in expectation at t.
func (m *Model) Equations() string {
	escape := strings.NewReplacer(`\`, " ", "{", "(", "}", ")", "$", "", "%", " percent", "&", "and", "#", "", "_", " ", "^", " ", "~", " ")
	var lines []string
	for _, f := range m.file.Formulas() {
		line := fmt.Sprintf("%s &%s %s", f.Left, f.Relation, f.Right)
		if f.Label != "" {
			line += ` && \text{` + escape.Replace(f.Label) + "}"
		}
		lines = append(lines, line)
	}
	return "\\begin{aligned}\n" + strings.Join(lines, " \\\\\n") + "\n\\end{aligned}"
}
