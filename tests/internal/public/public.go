// Package public finds the packages whose exported names a release promises.
package public

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/econb/econb/internal/version"
)

// Packages compiles the module in dir, and returns the types of its public packages.
func Packages(dir string) ([]*types.Package, error) {
	var complaints strings.Builder
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}}\t{{.Name}}\t{{.Export}}", "./...")
	list.Dir, list.Stderr = dir, &complaints
	listed, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", list, err, &complaints)
	}
	exportFiles := map[string]string{}
	var paths []string
	for line := range strings.Lines(string(listed)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		path, name := fields[0], fields[1]
		exportFiles[path] = fields[2]
		if isPublic(path) && name != "main" {
			paths = append(paths, path)
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exportFiles[path]) })
	packages := make([]*types.Package, len(paths))
	for i, path := range paths {
		if packages[i], err = compiled.Import(path); err != nil {
			return nil, err
		}
	}
	return packages, nil
}

func isPublic(path string) bool {
	inside, ok := strings.CutPrefix(path, version.Module+"/")
	folders := strings.Split(inside, "/")
	generatedCodeOnly := strings.HasPrefix(inside+"/", "kernel/keep/")
	return ok && !slices.Contains(folders, "internal") && folders[0] != "tests" && !generatedCodeOnly
}
