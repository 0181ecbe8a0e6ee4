package plotting

import (
	"cmp"
	"slices"
	"strings"

	"github.com/econb/econb/plotting/internal/typeset"
)

// named returns a series that is shown under a name from the data, which is never read as markup.
func named(name string, x, y []float64) series {
	return series{name: name, label: typeset.Escape(name), x: x, y: y}
}

// escaped returns texts from the data as labels that show them as they are.
func escaped(texts []string) []string {
	labels := make([]string, len(texts))
	for i, text := range texts {
		labels[i] = typeset.Escape(text)
	}
	return labels
}

// A result is curves or a table.
type result interface {
	Title() string
	Names() []string
	Notes() []string
}

// titleOf returns a result's title as a label. The user may have written it, so its markup
// counts, except within the names of the data that it quotes.
func titleOf(r result) string {
	longestFirst := slices.SortedFunc(slices.Values(r.Names()), func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	var replacements []string
	for _, name := range longestFirst {
		replacements = append(replacements, name, typeset.Escape(name))
	}
	return strings.NewReplacer(replacements...).Replace(r.Title())
}

// figureOf returns a figure of one panel under a result's title, which its series remember for an overlay.
func figureOf(r result, p panel) *Figure {
	title := titleOf(r)
	for i := range p.series {
		p.series[i].source = title
	}
	return newFigure(p, r.Notes(), Title(title))
}
