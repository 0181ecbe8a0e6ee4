package cellimports

import (
	"os"
	"path"
	"testing"
	"testing/fstest"

	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/internal/version"
)

func TestTheTableHoldsWhatUsersCall(t *testing.T) {
	table, err := NewTable(fstest.MapFS{
		"econ/bayes/a.go": {}, "econ/internal/hidden/a.go": {}, "kernel/a.go": {}, "kernel/nb/a.go": {}, "kernel/keep/show/a.go": {},
	})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"bayes": version.Module + "/econ/bayes", "nb": version.Module + "/kernel/nb", "stat": "gonum.org/v1/gonum/stat",
		"hidden": "", "kernel": "", "show": "",
	} {
		if table[name] != want {
			t.Errorf("%s is %q, want %q", name, table[name], want)
		}
	}
}

// A second package of one name would silently hide the first from every cell.
func TestPublicPackagesHaveDistinctNames(t *testing.T) {
	source := os.DirFS(testenv.Root(t))
	table, err := NewTable(source)
	if err != nil {
		t.Fatal(err)
	}
	files, _ := version.LibraryFiles(source)
	packages := companions
	for _, name := range files {
		if dir := path.Dir(name); path.Ext(name) == ".go" && isForUsers(dir) {
			packages = append(packages, path.Join(version.Module, dir))
		}
	}
	for _, importPath := range packages {
		if found := table[path.Base(importPath)]; found != importPath {
			t.Errorf("%s is hidden by %s", importPath, found)
		}
	}
}
