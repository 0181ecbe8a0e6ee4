package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/home"
	"github.com/econb/econb/internal/progress"
)

// bell is the Go model in testdata/store-ec95911, if the ceiling is infinite.
func bell(ceiling float64) econ.Model {
	return econ.NewModel("A bell", []bayes.Parameter{{Name: "rho", Prior: bayes.Normal(0.5, 0.5), Value: 0.1}}, func(p econ.Params, _ *frames.Frame) (float64, error) {
		rho := p["rho"]
		if rho > ceiling && rho < 1 {
			rho = ceiling
		}
		return -100 * (rho - 0.6) * (rho - 0.6), nil
	})
}

// testdata/store-ec95911 is the run store as that release left it after the two calls of Estimate below. Never write it again.
func TestTheStoreOfTheFirstReleaseIsFoundInTheCache(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	for _, variable := range []string{"ECONB_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"} {
		t.Setenv(variable, "")
	}
	stores := must(home.RunDirs())
	must(0, os.CopyFS(stores[1], os.DirFS("testdata/store-ec95911")))
	var notes strings.Builder
	dirOf := func(model econ.Model, data *frames.Frame) string {
		options := econ.Options{Draws: 40, Chains: 2, Seed: 1, Sampler: econ.RandomWalk}
		return must(econ.Estimate(progress.WithNotes(t.Context(), &notes), model, data, options)).Info().Dir
	}
	if dir := dirOf(bell(0.65), nil); filepath.Dir(dir) != stores[0] || !strings.Contains(notes.String(), "log posterior has changed") {
		t.Errorf("a model with another tail has its run in %s, with the notes %q", dir, &notes)
	}
	const inputs = "../../testdata/ec95911/runs/"
	for range 2 {
		for name, dir := range map[string]string{
			"a-bell-645dea0a774c0f39": dirOf(bell(math.Inf(1)), nil),
			"ar-mod-93f11527a249a2e4": dirOf(must(dsge.Load(inputs+"ar.mod")), must(frames.Read(inputs+"ar.csv"))),
		} {
			if dir != filepath.Join(stores[1], name) {
				t.Errorf("%s was not found: the run is in %s", name, dir)
			}
		}
	}
	listed := func() int {
		var runs []struct{ Name string }
		must(0, json.Unmarshal([]byte(must(econb("runs", "list", "--json"))), &runs))
		return len(runs)
	}
	if shown, _ := call(t, "runs", "show", "ar-mod-93f11527a249a2e4"); listed() != 3 || len(shown.Posterior) != 3 {
		t.Errorf("%d runs are listed, and one shows as %+v", listed(), shown)
	}
	if must(econb("runs", "clear", "A bell")); listed() != 1 {
		t.Errorf("%d runs are left", listed())
	}
}
