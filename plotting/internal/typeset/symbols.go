package typeset

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

const thinSpace = '\u2009'

// symbols are the TeX commands that stand for one character.
var symbols = map[string]rune{
	"alpha": 'α', "beta": 'β', "gamma": 'γ', "delta": 'δ', "epsilon": 'ε', "varepsilon": 'ε',
	"zeta": 'ζ', "eta": 'η', "theta": 'θ', "vartheta": 'ϑ', "iota": 'ι', "kappa": 'κ',
	"lambda": 'λ', "mu": 'μ', "nu": 'ν', "xi": 'ξ', "pi": 'π', "rho": 'ρ', "sigma": 'σ',
	"varsigma": 'ς', "tau": 'τ', "upsilon": 'υ', "phi": 'ϕ', "varphi": 'φ', "chi": 'χ',
	"psi": 'ψ', "omega": 'ω',
	"Gamma": 'Γ', "Delta": 'Δ', "Theta": 'Θ', "Lambda": 'Λ', "Xi": 'Ξ', "Pi": 'Π',
	"Sigma": 'Σ', "Upsilon": 'Υ', "Phi": 'Φ', "Psi": 'Ψ', "Omega": 'Ω',
	"times": '×', "div": '÷', "cdot": '·', "pm": '±', "le": '≤', "leq": '≤', "ge": '≥', "geq": '≥',
	"ne": '≠', "neq": '≠', "approx": '≈', "equiv": '≡', "infty": '∞', "partial": '∂',
	"sum": '∑', "prod": '∏', "int": '∫', "surd": '√', "to": '→', "rightarrow": '→', "leftarrow": '←',
	"uparrow": '↑', "downarrow": '↓', "ell": 'ℓ', "prime": '′', "ldots": '…', "dots": '…',
	"mid": '|', "ast": '*', "dagger": '†',
}

// accents gives the character that each accent command sets over its argument.
var accents = map[string]rune{"hat": 'ˆ', "tilde": '˜', "bar": 'ˉ', "dot": '˙'}

var combiningAccents = map[rune]string{'\u0302': "hat", '\u0303': "tilde", '\u0304': "bar", '\u0305': "bar", '\u0307': "dot"}

// functions are set upright.
var functions = []string{"log", "ln", "exp", "max", "min", "Pr"}

// uprightCommands take ordinary text as their argument.
var uprightCommands = []string{"text", "mathrm", "textrm", "operatorname"}

// operators get space on both sides in mathematics.
const operators = "=<>≤≥≠≈≡→←+−×÷±"

func composed(text string) string { return norm.NFC.String(text) }

// scriptOf returns '_' or '^' and the plain character for one of Unicode's
// subscripts or superscripts, and otherwise zeros.
func scriptOf(char rune) (mark, plain rune) {
	switch {
	case strings.ContainsRune("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ", char):
		mark = '_'
	case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵉᵀ", char):
		mark = '^'
	default:
		return 0, 0
	}
	return mark, []rune(norm.NFKC.String(string(char)))[0]
}
