package testenv

import (
	"fmt"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/internal/version"
)

// An Example is a variable, the Go expression that makes it, and one that uses it.
type Example struct{ Name, Maker, Use string }

// Examples returns valid values of the library's types, and the declarations that their expressions need.
func Examples(t testing.TB) (examples []Example, declarations string) {
	t.Helper()
	read := func(name string) string {
		content, err := os.ReadFile(Root(t, "kernel", "keep", "testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	for line := range strings.Lines(read("cases.txt")) {
		if name, rest, _ := strings.Cut(strings.TrimSpace(line), " = "); !strings.HasPrefix(line, "#") {
			maker, use, _ := strings.Cut(rest, " | ")
			examples = append(examples, Example{name, maker, use})
		}
	}
	return examples, read("notebook.go.txt")
}

// Program makes a main package of code. It imports what the code mentions, among the given packages and those that [Examples] need.
func Program(code string, paths []string) []byte {
	packages := map[string]string{"oldrand": "math/rand", "rand": "math/rand/v2", "keep": version.Module + "/kernel/keep"}
	packages["show"] = packages["keep"] + "/show"
	for _, p := range slices.Concat(paths, strings.Fields(`context fmt math math/big reflect strings time gonum.org/v1/gonum/mat
		gonum.org/v1/gonum/stat/distuv gonum.org/v1/plot gonum.org/v1/plot/plotter github.com/go-gota/gota/dataframe`)) {
		packages[path.Base(p)] = p
	}
	program := "package main\n"
	for _, name := range slices.Sorted(maps.Keys(packages)) {
		if regexp.MustCompile(`[^\w."]` + name + `\.[A-Z]`).MatchString(code) {
			program += fmt.Sprintf("import %s %q\n", name, packages[name])
		}
	}
	return []byte(program + code)
}
