package modfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/symbolic"
)

// Formula is a line of the model block in TeX's math mode.
type Formula struct {
	Left, Relation, Right string
	Label                 string // the equation's name tag, or ""
}

// Formulas returns the model's locals and then its equations, as they were written.
func (f *File) Formulas() []Formula {
	var formulas []Formula
	for _, s := range f.Symbols {
		if s.Kind == Local && s.Definition != nil {
			formulas = append(formulas, Formula{Left: s.tex(""), Relation: `\equiv`, Right: tex(s.Definition, loosest)})
		}
	}
	for _, e := range f.Equations {
		formula := Formula{Left: tex(e.Left, loosest), Relation: "=", Right: "0", Label: e.Tags["name"]}
		if e.Right != nil {
			formula.Right = tex(e.Right, loosest)
		}
		formulas = append(formulas, formula)
	}
	return formulas
}

// How tightly a piece of mathematics binds.
const (
	loosest = iota // a comparison
	sum            // also anything that starts with a sign
	product
	fraction // also a power or a function: fine as a factor, but not as a base
	atom
)

// tex renders n, in parentheses if it binds less tightly than the least given.
func tex(n Expr, least int) string {
	text, binding := render(n)
	if binding < least {
		return `\left(` + text + `\right)`
	}
	return text
}

func render(n Expr) (text string, binding int) {
	switch n.Form {
	case Number:
		return texNumber(n.Value)
	case Reference:
		if kind := n.Symbol.Kind; kind == Parameter || kind == Local {
			return n.Symbol.tex(""), atom
		}
		return n.Symbol.tex(date(n.Lag)), atom
	case SteadyState:
		undated := substitute(n.Args[0], func(ref Expr) Expr {
			return reference(&Symbol{Name: ref.Symbol.Name, TeX: ref.Symbol.TeX, Kind: Parameter}, ref.Pos)
		})
		return `\overline{` + tex(undated, loosest) + `}`, atom
	case Expectation:
		return `\mathrm{E}_{` + date(n.Lag) + `}\left[` + tex(n.Args[0], loosest) + `\right]`, fraction
	case Difference:
		return `\Delta ` + tex(n.Args[0], atom), fraction
	}
	return renderOperation(n)
}

var texRelations = map[symbolic.Op]string{
	symbolic.Less: "<", symbolic.LessEqual: `\le`, symbolic.Greater: ">", symbolic.GreaterEqual: `\ge`,
	symbolic.Equal: "=", symbolic.NotEqual: `\ne`,
}

var texFunctions = map[symbolic.Op]string{
	symbolic.Log: `\log`, symbolic.Log10: `\log_{10}`, symbolic.NormCDF: `\Phi`, symbolic.NormPDF: `\varphi`, symbolic.NormInv: `\Phi^{-1}`,
}

func renderOperation(n Expr) (text string, binding int) {
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	switch n.Op {
	case symbolic.Add:
		return tex(a, sum) + " + " + tex(b, product), sum
	case symbolic.Sub:
		return tex(a, sum) + " - " + tex(b, product), sum
	case symbolic.Neg:
		return "-" + tex(a, product), sum
	case symbolic.Mul:
		return renderProduct(a, b)
	case symbolic.Div:
		return `\frac{` + tex(a, loosest) + "}{" + tex(b, loosest) + "}", fraction
	case symbolic.Pow:
		base := tex(a, atom)
		if strings.Contains(base, "^") && a.Form == Reference {
			base = "{" + base + "}"
		}
		return base + "^{" + tex(b, loosest) + "}", fraction
	case symbolic.Sqrt:
		return `\sqrt{` + tex(a, loosest) + "}", fraction
	case symbolic.Cbrt:
		return `\sqrt[3]{` + tex(a, loosest) + "}", fraction
	case symbolic.Abs:
		return `\left|` + tex(a, loosest) + `\right|`, atom
	}
	if relation, ok := texRelations[n.Op]; ok {
		return `\mathbf{1}\left\{` + tex(a, sum) + " " + relation + " " + tex(b, sum) + `\right\}`, fraction
	}
	arguments := tex(a, loosest)
	if len(n.Args) == 2 {
		arguments += ", " + tex(b, loosest)
	}
	return functionName(n.Op) + `\left(` + arguments + `\right)`, fraction
}

func renderProduct(a, b Expr) (text string, binding int) {
	left, binding := render(a)
	if a.Form == Operation && (a.Op == symbolic.Add || a.Op == symbolic.Sub) {
		left, binding = `\left(`+left+`\right)`, product
	}
	right := tex(b, product)
	if '0' <= right[0] && right[0] <= '9' {
		return left + ` \cdot ` + right, min(binding, product)
	}
	return left + `\, ` + right, min(binding, product)
}

func functionName(op symbolic.Op) string {
	if name, ok := texFunctions[op]; ok {
		return name
	}
	for name, other := range functions {
		if other == op {
			return `\operatorname{` + name + "}"
		}
	}
	return ""
}

func texNumber(value float64) (text string, binding int) {
	if math.IsInf(value, 1) {
		return `\infty`, atom
	}
	mantissa, exponent, scientific := strings.Cut(strconv.FormatFloat(value, 'g', -1, 64), "e")
	if !scientific {
		return mantissa, atom
	}
	power, _ := strconv.Atoi(exponent)
	return fmt.Sprintf(`%s \times 10^{%d}`, mantissa, power), product
}

func date(lag int) string {
	if lag == 0 {
		return "t"
	}
	return fmt.Sprintf("t%+d", lag)
}

var greek = strings.Fields(`alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho
	sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega`)

// tex returns the declared TeX name, or else makes one: Greek names become
// letters, and what follows an underscore becomes a subscript. The date, if not
// empty, is a subscript too.
func (s *Symbol) tex(date string) string {
	if declared := containedTeX(s.TeX); declared != "" {
		if date == "" {
			return "{" + declared + "}"
		}
		if strings.ContainsAny(declared, "_+-") {
			declared = "{" + declared + "}"
		}
		return declared + "_{" + date + "}"
	}
	parts := strings.FieldsFunc(s.Name, func(r rune) bool { return r == '_' })
	if len(parts) == 0 {
		parts = []string{strings.Repeat(`\_`, len(s.Name))}
	}
	for i, part := range parts {
		if slices.Contains(greek, part) {
			parts[i] = `\` + part
		} else if len(part) > 1 {
			parts[i] = `\mathit{` + part + "}"
		}
	}
	if date != "" {
		parts = append(parts, date)
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return parts[0] + "_{" + strings.Join(parts[1:], ",") + "}"
}

// containedTeX returns a declared TeX name in a form that cannot end the formula around it, or
// open an element of a web page. It returns "" for a name that is no formula by itself.
func containedTeX(name string) string {
	name = strings.Join(strings.Fields(name), " ")
	depth := 0
	for i := 0; i < len(name) && depth >= 0; i++ {
		switch name[i] {
		case '\\':
			if i++; i == len(name) {
				return ""
			}
		case '{':
			depth++
		case '}':
			depth--
		case '%', '&', '#':
			return ""
		}
	}
	if depth != 0 {
		return ""
	}
	return strings.ReplaceAll(name, "<", "{<}")
}
