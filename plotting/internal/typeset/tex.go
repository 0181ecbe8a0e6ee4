package typeset

import (
	"strings"
	"sync"

	"github.com/econb/econb/internal/latex"
)

// TeX returns the line as LaTeX source that needs no package.
func (l Line) TeX() string { return textTeX(l.atoms) }

// textTeX writes atoms in text mode, entering math mode for each stretch of mathematics.
func textTeX(atoms []atom) string {
	var source strings.Builder
	for i := 0; i < len(atoms); {
		end := i
		for end < len(atoms) && atoms[end].math {
			end++
		}
		if end > i {
			source.WriteString("$" + mathTeX(atoms[i:end]) + "$")
			i = end
			continue
		}
		a := atoms[i]
		if a.accent != "" {
			source.WriteString("$" + mathTeX([]atom{a}) + "$")
		} else {
			source.WriteString(textChar(a.char))
			if scripts := scriptsTeX(a); scripts != "" {
				source.WriteString("${}" + scripts + "$")
			}
		}
		i++
	}
	return source.String()
}

func mathTeX(atoms []atom) string {
	var source strings.Builder
	for _, a := range atoms {
		nucleus := "{" + scriptTeX(a.group) + "}"
		if a.char != 0 {
			nucleus = mathCharTeX(a.char)
		}
		if a.accent != "" {
			nucleus = `\` + a.accent + "{" + nucleus + "}"
		}
		source.WriteString(nucleus + scriptsTeX(a))
	}
	return source.String()
}

func scriptsTeX(a atom) (source string) {
	if len(a.sub) > 0 {
		source += "_{" + scriptTeX(a.sub) + "}"
	}
	if len(a.sup) > 0 {
		source += "^{" + scriptTeX(a.sup) + "}"
	}
	return source
}

// scriptTeX writes atoms of either mode inside mathematics, at the size that holds there.
func scriptTeX(atoms []atom) string {
	if len(atoms) > 0 && !atoms[0].math {
		return `\mathrm{` + mathTeX(atoms) + "}"
	}
	return mathTeX(atoms)
}

var textEscapes = map[rune]string{
	0: "", '\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\^{}`, '~': `\~{}`, '<': `$<$`, '>': `$>$`, '|': `$|$`, '*': "*", '−': `$-$`, thinSpace: `\,`,
	'…': `\ldots{}`,
}

var mathEscapes = map[rune]string{
	'\\': `\backslash `, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\hat{}`, '~': `\sim `, '−': "-", '′': `{}^\prime{}`, '|': "|", '*': "*", ' ': `\ `, thinSpace: `\,`,
	'ε': `\varepsilon `, 'ϵ': `\epsilon `, 'ο': "o", '\'': `{}^\prime{}`,
}

// commandOf is the inverse of symbols; of two names it keeps the first in the alphabet.
var commandOf = sync.OnceValue(func() map[rune]string {
	commands := map[rune]string{'ϵ': "epsilon"}
	for name, char := range symbols {
		if known, found := commands[char]; !found || name < known {
			commands[char] = name
		}
	}
	return commands
})

func textChar(char rune) string {
	if escape, found := textEscapes[char]; found {
		return escape
	}
	if commandOf()[char] != "" {
		return "$" + mathCharTeX(char) + "$"
	}
	if char > '~' {
		return foreignChar(char)
	}
	return string(char)
}

// foreignChar writes a character beyond ASCII as tables do. One that pdflatex can only
// show by its code stays itself under XeLaTeX and LuaLaTeX, whose fonts may have it.
func foreignChar(char rune) string {
	escaped := latex.Escape(string(char))
	if strings.Contains(escaped, "U+") {
		return `\ifdefined\Umathchar ` + string(char) + `\else` + escaped + `\fi{}`
	}
	return escaped
}

func mathCharTeX(char rune) string {
	if escape, found := mathEscapes[char]; found {
		return escape
	}
	if name := commandOf()[char]; name != "" {
		return `\` + name + " "
	}
	if char > '~' {
		return `\mbox{` + foreignChar(char) + "}"
	}
	return string(char)
}
