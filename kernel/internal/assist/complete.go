package assist

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/internal/translate"
)

// A Completion lists what may replace the text from Start to the cursor.
type Completion struct {
	Start   int
	Matches []Match
}

// A Match is one name, with its kind in Jupyter's words and its type.
type Match struct{ Name, Kind, Type string }

// Complete returns the names that may stand at an offset of a cell and begin with what is typed there, in any case.
func Complete(notebook *translate.Notebook, code string, at int) Completion {
	start, end := wordAround(code, at)
	line := code[strings.LastIndexByte(code[:at], '\n')+1 : at]
	var all []Match
	switch {
	case strings.HasPrefix(line, "%") && !strings.Contains(line, " "):
		start = at - len(line)
		for _, name := range slices.Concat(celltext.CommandNames, celltext.CellCommandNames) {
			all = append(all, Match{Name: name, Kind: "magic"})
		}
	case strings.HasPrefix(line, "%rm "):
		all = notebookNames(notebook)
	case !isCommand(code, at):
		const placeholder = "Zz" // it makes a name of nothing, and of a keyword
		if site, found := look(notebook, code[:end]+placeholder+code[end:], start, end+len(placeholder)); found {
			all = candidates(notebook, site)
		}
	}
	completion, typed := Completion{Start: start}, strings.ToLower(code[start:at])
	for _, match := range all {
		isListed := slices.ContainsFunc(completion.Matches, func(other Match) bool { return other.Name == match.Name })
		if strings.HasPrefix(strings.ToLower(match.Name), typed) && !isListed {
			completion.Matches = append(completion.Matches, match)
		}
	}
	return completion
}

// candidates lists what may stand at a site, the nearest first.
func candidates(notebook *translate.Notebook, site translate.Site) []Match {
	var all []Match
	for _, member := range site.Members {
		all = append(all, matchOf(member))
	}
	if !site.IsBare {
		return all
	}
	for _, local := range site.Locals {
		all = append(all, matchOf(local))
	}
	all = append(all, notebookNames(notebook)...)
	for _, name := range notebook.Packages().Names() {
		all = append(all, Match{Name: name, Kind: "module"})
	}
	for _, name := range types.Universe.Names() {
		all = append(all, Match{Name: name, Kind: "keyword"})
	}
	for word := token.BREAK; word.IsKeyword(); word++ {
		all = append(all, Match{Name: word.String(), Kind: "keyword"})
	}
	return all
}

func notebookNames(notebook *translate.Notebook) []Match {
	kinds := map[string]string{"variable": "instance", "const": "instance", "func": "function", "type": "class", "import": "module"}
	var all []Match
	for _, entry := range notebook.Entries() {
		if token.IsIdentifier(entry.Name) && entry.Lost == "" {
			all = append(all, Match{entry.Name, kinds[entry.Kind], entry.Detail})
		}
	}
	return all
}

func matchOf(object types.Object) Match {
	match := Match{object.Name(), "instance", types.TypeString(object.Type(), translate.ShortName)}
	switch object.(type) {
	case *types.Func:
		match.Kind, match.Type = "function", strings.TrimPrefix(match.Type, "func")
	case *types.TypeName:
		match.Kind, match.Type = "class", ""
	}
	return match
}
