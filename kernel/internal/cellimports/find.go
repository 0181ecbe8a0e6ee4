package cellimports

import (
	"context"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var majorVersion = regexp.MustCompile(`/v\d+$`)

// Name returns the name of a package, as far as its path tells: "rand" for "math/rand/v2".
func Name(importPath string) string { return path.Base(majorVersion.ReplaceAllString(importPath, "")) }

// Names lists the packages that a cell knows without an import.
func (p *Packages) Names() []string {
	return slices.Concat(slices.Sorted(maps.Keys(p.table)), slices.Sorted(maps.Keys(p.standardPaths())))
}

// Candidates returns the paths of the packages that a cell knows by a name, the likeliest first.
func (p *Packages) Candidates(name string) []string {
	if importPath, known := p.table[name]; known {
		return []string{importPath}
	}
	return p.standardPaths()[name]
}

func (p *Packages) standardPaths() map[string][]string {
	if p.standard != nil {
		return p.standard
	}
	listed, err := p.goCommand("list", "-find", "std")
	if err != nil {
		return nil // the build reports what ails the go command
	}
	p.standard = map[string][]string{}
	for importPath := range strings.FieldsSeq(string(listed)) {
		if !IsInternal(importPath) {
			p.standard[Name(importPath)] = append(p.standard[Name(importPath)], importPath)
		}
	}
	p.standard["rand"] = []string{"math/rand/v2", "crypto/rand", "math/rand"} // the order of goimports
	return p.standard
}

// Has reports whether a package exports all the members.
func (p *Packages) Has(importPath string, members ...string) bool {
	pkg, err := p.Import(importPath)
	return err == nil && !slices.ContainsFunc(members, func(member string) bool {
		return !token.IsExported(member) || pkg.Scope().Lookup(member) == nil
	})
}

// Search asks goimports for any other package of that name with that member. It is slow, and returns "" if there is none.
func (p *Packages) Search(name, member string) string {
	if !token.IsExported(member) {
		return ""
	}
	cmd := p.command(context.Background(), "goimports", "-srcdir", filepath.Join(p.Dir, "search", "search.go"))
	cmd.Stdin = strings.NewReader("package main\nvar _ = " + name + "." + member)
	completed, _ := cmd.Output() // without it there is no import below
	file, err := parser.ParseFile(token.NewFileSet(), "", completed, parser.ImportsOnly)
	if err != nil || len(file.Imports) == 0 {
		return ""
	}
	if importPath := strings.Trim(file.Imports[0].Path.Value, `"`); p.Has(importPath, member) {
		return importPath
	}
	return ""
}
