package cellimports

import (
	"os"
	"path"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/internal/version"
)

func TestAdd(t *testing.T) {
	table, err := NewTable(fstest.MapFS{"econ/bayes/a.go": {}, "econ/internal/hidden/a.go": {}, "kernel/a.go": {}})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ name, body, imports string }{
		{"ours and gonum's", "func f() { stat.Mean(bayes.X) }", `; import "github.com/econb/econb/econ/bayes"; import "gonum.org/v1/gonum/stat"`},
		{"standard library", "func f() { fmt.Println() }", ""},
		{"not public", "func f() { hidden.F(kernel.Run) }", ""},
		{"a local variable", "func f(series S) { series.Len() }", ""},
		{"a later declaration", "func f() { plot.Save() }\nvar plot P", ""},
		{"the user's own import", "import \"example.org/mat/v2\"\nvar m mat.Dense", ""},
		{"the user's own alias", "import mat \"math\"\nvar pi = mat.Pi", ""},
	} {
		got, err := table.Add([]byte("package main\n" + c.body))
		if want := "package main" + c.imports + "\n" + c.body; err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v, want %q", c.name, got, err, want)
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
		if dir := path.Dir(name); path.Ext(name) == ".go" && dir != "kernel" && !strings.Contains(dir, "internal") {
			packages = append(packages, path.Join(version.Module, dir))
		}
	}
	for _, importPath := range packages {
		if found := table[path.Base(importPath)]; found != importPath {
			t.Errorf("%s is hidden by %s", importPath, found)
		}
	}
}
