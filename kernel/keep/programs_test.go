package keep

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

// run links a program of its own, outside the module, and returns what it prints.
func (n notebook) run(code string, loaded ...string) string {
	n.Helper()
	links, _, err := Link(n.dir, loaded...)
	n.check(err)
	dir := n.TempDir()
	n.check(os.WriteFile(filepath.Join(dir, "main.go"), testenv.Program(code, publicPackages(n.T)), 0o600))
	n.check(os.WriteFile(filepath.Join(dir, "links.go"), links, 0o600))
	command := exec.Command("go", "run", "-ldflags=-s", filepath.Join(dir, "main.go"), filepath.Join(dir, "links.go"))
	command.Env = append(os.Environ(), "ECONB_HOME="+filepath.Join(n.dir, "home"))
	printed, err := command.CombinedOutput()
	if err != nil {
		n.Fatalf("%v:\n%s", err, printed)
	}
	return string(printed)
}

func TestEveryPublicTypeCrossesToAnotherProgram(t *testing.T) {
	testenv.Slow(t)
	testenv.DependOnSource(t)
	n := newNotebook(t)
	examples, shared := testenv.Examples(t)
	var shown string
	for _, e := range examples {
		if e.Name != "failure" && e.Name != "broken" {
			shown += fmt.Sprintf("must(0, show.Try(%q, %s))\n", "# "+e.Name, e.Name)
		}
	}
	for i, name := range exportedTypes(t) {
		if named := name.Pkg().Name() + "." + name.Name(); oneCell[named] == "" {
			variable := fmt.Sprint(name.Pkg().Name(), name.Name(), i)
			examples = append(examples, testenv.Example{Name: variable, Maker: "filled[" + named + "]()", Use: variable})
		}
	}
	var names []string
	var makers, variables, uses string
	for _, e := range examples {
		names = append(names, e.Name)
		makers += fmt.Sprintf("%s := %s\n", e.Name, e.Maker)
		variables += fmt.Sprintf("%q: &%s,\n", e.Name, e.Name)
		uses += fmt.Sprintf("print(%q, %s)\n", e.Name, e.Use)
	}
	open := fmt.Sprintf("%s\nfunc main() {\nregister()\nstore := must(keep.Open(%q))\n", shared, n.dir)
	commit := "for name, why := range must(store.Commit(variables)) { panic(name + `: ` + why.Error()) }\n"
	variables = "variables := map[string]any{\n" + variables + "}\n"
	want := n.run(open + makers + variables + commit + uses + "}")

	var declarations string
	for name, v := range n.open().index.Variables {
		spelt := strings.ReplaceAll(v.Type, "main.", "")
		declarations += fmt.Sprintf("var %s %s\n", name, cmp.Or(map[string]string{"seeded": "*oldrand.Rand"}[name], spelt))
	}
	got := n.run(open+declarations+variables+"must(0, store.Load(variables))\n"+uses+shown+commit+"}", names...)
	if strings.Count(want, "\n") != len(examples) {
		t.Fatalf("the first program printed\n%s", want)
	}
	for line := range strings.Lines(want) {
		if !strings.Contains("\n"+got, "\n"+line) {
			t.Errorf("%s gives other results in the second program", strings.Fields(line)[0])
		}
	}

	if address := regexp.MustCompile(`.*0x[0-9a-f]{5}.*`).FindString(got); address != "" {
		t.Errorf("a value is shown as %s", address)
	}

	// This program mentions no model, prior or method of one: all comes from the link file.
	got = n.run(fmt.Sprintf(`func main() {
		var fit *econ.Fit
		var cay econ.Model
		store, _ := keep.Open(%q)
		if err := store.Load(map[string]any{"fit": &fit, "cay": &cay}); err != nil { panic(err) }
		twice, _ := fit.Draws("twice")
		rho, _ := fit.Draws("rho")
		smoothed, _ := fit.Smoothed()
		sum, _ := keep.Digest([]any{fit.Mean(), twice, rho, smoothed})
		fmt.Println("fit", sum)
		_ = fmt.Sprint(cay.Name(), cay.Parameters(), fit.Model())
	}`, n.dir), "fit", "cay")
	if !strings.Contains(want, "\n"+got) {
		t.Errorf("alone in a program, the fit gives other results: %s", got)
	}

	_, own, err := Link(n.dir, "goFit", "anything")
	if !slices.Equal(own, []string{"logLik", "pair", "point"}) {
		t.Errorf("the values need the notebook's %q (%v)", own, err)
	}
}
