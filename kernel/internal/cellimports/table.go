// Package cellimports finds the packages that a notebook cell uses by name, reads their types, and links them.
//
// Left to itself, goimports searches the whole module cache for every cell,
// which is slow and may find a stranger's package of the same name. The names
// of the library, gonum and gota are therefore looked up in a fixed table.
package cellimports

import (
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/econb/econb/internal/version"
)

// companions are the packages of other modules that cells know by name.
var companions = []string{
	"github.com/go-gota/gota/dataframe",
	"github.com/go-gota/gota/series",
	"github.com/janpfeifer/gonb/gonbui",
	"gonum.org/v1/gonum/diff/fd",
	"gonum.org/v1/gonum/floats",
	"gonum.org/v1/gonum/integrate/quad",
	"gonum.org/v1/gonum/mat",
	"gonum.org/v1/gonum/mathext",
	"gonum.org/v1/gonum/optimize",
	"gonum.org/v1/gonum/stat",
	"gonum.org/v1/gonum/stat/distmat",
	"gonum.org/v1/gonum/stat/distmv",
	"gonum.org/v1/gonum/stat/distuv",
	"gonum.org/v1/plot",
	"gonum.org/v1/plot/plotter",
	"gonum.org/v1/plot/plotutil",
	"gonum.org/v1/plot/vg",
	"gonum.org/v1/plot/vg/draw",
}

// A Table maps the names of packages to their import paths.
type Table map[string]string

// NewTable lists the public packages in the library's source and their companions.
func NewTable(source fs.FS) (Table, error) {
	names, err := version.LibraryFiles(source)
	if err != nil {
		return nil, err
	}
	table := Table{}
	for _, importPath := range companions {
		table[path.Base(importPath)] = importPath
	}
	for _, name := range names {
		dir := path.Dir(name)
		if path.Ext(name) == ".go" && isForUsers(dir) {
			table[path.Base(dir)] = path.Join(version.Module, dir)
		}
	}
	return table, nil
}

// The packages that generated code calls.
const (
	Cell = version.Module + "/kernel/keep/cell"
	Show = version.Module + "/kernel/keep/show"
)

// Paths returns the table's import paths in order, and then those that generated code calls.
func (t Table) Paths() []string { return append(slices.Sorted(maps.Values(t)), Cell, Show) }

// isForUsers reports whether cells know a folder of the library by name. Of those
// under kernel, all but nb start notebooks or serve the generated code.
func isForUsers(dir string) bool {
	return dir == "kernel/nb" || !strings.HasPrefix(dir+"/", "kernel/") && !IsInternal(dir)
}

// IsInternal reports whether an import path is closed to a cell.
func IsInternal(importPath string) bool {
	return slices.Contains(strings.Split(importPath, "/"), "internal") || strings.HasPrefix(importPath, "vendor/")
}
