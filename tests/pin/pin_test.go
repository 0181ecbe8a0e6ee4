package main

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/econ/papers/bianchilettauludvigson"
	"github.com/econb/econb/econ/papers/gomezcramyaron"
	"github.com/econb/econb/internal/cli"
	"github.com/econb/econb/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func requireKept(t *testing.T, listing string, now []string) {
	t.Helper()
	for _, release := range testenv.Releases(t) {
		for promised := range strings.Lines(string(must(os.ReadFile(filepath.Join(release, listing))))) {
			if !slices.Contains(now, strings.TrimSpace(promised)) {
				t.Errorf("release %s offered this, which has gone or changed: %s", filepath.Base(release), promised)
			}
		}
	}
}

func TestReleasedNamesAreKept(t *testing.T) {
	testenv.DependOnSource(t)
	requireKept(t, "api.txt", must(exportedNames(testenv.Root(t))))
}

func econb(args ...string) (string, error) {
	var printed, complaints strings.Builder
	if cli.Main(args, &printed, &complaints) != 0 {
		return "", errors.New(complaints.String())
	}
	return printed.String(), nil
}

func TestReleasedFlagsAreKept(t *testing.T) {
	requireKept(t, "commands.txt", must(commandsAndFlags(econb)))
}

func TestListingTellsBreaksFromAdditions(t *testing.T) {
	listing := func(source string) []string {
		dir := t.TempDir()
		err := errors.Join(os.Mkdir(filepath.Join(dir, "p"), 0o755),
			os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module github.com/econb/econb\ngo 1.26\n"), 0o644),
			os.WriteFile(filepath.Join(dir, "p", "p.go"), []byte("package p\n"+source), 0o644))
		if err != nil {
			t.Fatal(err)
		}
		return must(exportedNames(dir))
	}
	const old = `type S struct{ A int; base }; type base struct{ B int }; func (S) M(x int) {}; type I interface{ M(int) }; const C = 1`
	before := listing(old)
	for _, c := range []struct {
		from, to string
		breaks   bool
	}{
		{"A int;", "A, New int;", false},
		{"M(x int)", "M(renamed int)", false},
		{"A int;", "A int64;", true},
		{"B int", "b int", true},
		{"A int;", "A int; list []int;", true},
		{"(S) M", "(*S) M", true},
		{"M(int) }", "M(int); N() }", true},
		{"M(x int)", "M(x int, more ...int)", true},
		{"C = 1", "C = 2", true},
	} {
		after := listing(strings.Replace(old, c.from, c.to, 1))
		if lost := slices.ContainsFunc(before, func(fact string) bool { return !slices.Contains(after, fact) }); lost != c.breaks {
			t.Errorf("%q in place of %q: counted as a break: %v, want %v", c.to, c.from, lost, c.breaks)
		}
	}
}

// eachRun gives a test a copy of every pinned run, in its working directory.
func eachRun(t *testing.T, test func(*testing.T, storedRun)) {
	t.Setenv("ECONB_HOME", t.TempDir())
	t.Setenv("ECONB_DATA", "")
	for _, release := range testenv.Releases(t) {
		var runs []storedRun
		testenv.ReadJSON(t, filepath.Join(release, "runs", "calls.json"), &runs)
		for _, run := range runs {
			t.Run(filepath.Base(release)+"/"+run.Name, func(t *testing.T) {
				t.Chdir(t.TempDir())
				if err := os.CopyFS(".", os.DirFS(filepath.Join(release, "runs"))); err != nil {
					t.Fatal(err)
				}
				test(t, run)
			})
		}
	}
}

func modelOf(run storedRun) econ.Model {
	switch name := run.Call[1]; name {
	case "bianchi-lettau-ludvigson":
		return must(bianchilettauludvigson.Paper().Model())
	case "gomezcram-yaron":
		return must(gomezcramyaron.Paper().Model())
	default:
		return must(dsge.Load(name))
	}
}

// printedFit is what the release printed when the run finished.
type printedFit struct {
	Sampler   econ.Sampler
	Sweeps    int
	Mode      struct{ Parameters econ.Params }
	Posterior map[string]struct{ Mean, SD, Q05, Q50, Q95 float64 }
}

func TestReleasedRunsOpenWhole(t *testing.T) {
	eachRun(t, func(t *testing.T, run storedRun) {
		fit, err := econ.Open(run.Name, modelOf(run))
		if !run.Finished {
			testenv.WantError(t, err, "has not finished")
			return
		} else if err != nil {
			t.Fatal(err)
		}
		var printed printedFit
		testenv.ReadJSON(t, run.Name+".json", &printed)
		checkSummary(t, fit, printed)
		checkColumns(t, filepath.Join(run.Name, "draws.csv"), 2, fit.Draws)
		checkColumns(t, filepath.Join(run.Name, "data.csv"), 1, fit.Data().Column)
		if _, err := os.Stat(filepath.Join(run.Name, "latent.bin")); err == nil {
			if _, err := fit.Latent(econ.BandOptions{}); err != nil {
				t.Errorf("the latent draws: %v", err)
			}
		}
		t.Run("smoothing", func(t *testing.T) {
			if printed.Sampler == econ.Hamiltonian { // its model smooths by simulation, for some seconds
				testenv.Slow(t)
			}
			if states := must(fit.Smoothed()); states.Len() == 0 {
				t.Error("the smoothed states have no rows")
			}
		})
	})
}

func checkSummary(t *testing.T, fit *econ.Fit, printed printedFit) {
	if info := fit.Info(); info.Sampler != printed.Sampler || info.Sweeps != printed.Sweeps || len(fit.Names()) != len(printed.Posterior) {
		t.Errorf("the run is %+v with %d parameters, but was %+v", info, len(fit.Names()), printed)
	}
	for name, want := range printed.Posterior {
		got := must(fit.Statistics(name))
		if got.Mean != want.Mean || got.StdDev != want.SD || got.Q05 != want.Q05 || got.Median != want.Q50 || got.Q95 != want.Q95 {
			t.Errorf("%s is %+v, but was %+v", name, got, want)
		}
	}
	for name, want := range printed.Mode.Parameters {
		testenv.Near(t, "the mode of "+name, fit.Mode()[name], want, 0)
	}
}

// checkColumns compares a CSV file, from its first column of numbers on, with what the fit gives.
func checkColumns(t *testing.T, path string, first int, column func(name string) ([]float64, error)) {
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())
	for j := first; j < len(rows[0]); j++ {
		got := must(column(rows[0][j]))
		same := slices.EqualFunc(got, rows[1:], func(value float64, row []string) bool {
			written, err := strconv.ParseFloat(row[j], 64)
			return err == nil && value == written || row[j] == "" && math.IsNaN(value)
		})
		if !same {
			t.Errorf("%s differs from its column in %s", rows[0][j], path)
		}
	}
}
