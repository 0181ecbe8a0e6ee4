package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/econb/econb/internal/testenv"
)

func TestFailingCellFailsTheRun(t *testing.T) {
	e := built(t)
	for name, c := range map[string]struct{ cell, want string }{
		"panic":         {"%%\nvar x []int\nfmt.Println(x[2])", "index out of range [2] with length 0"},
		"exit":          {"%%\ndebug.PrintStack()\nos.Exit(3)", "cell [1], line 2"},
		"error":         {"%%\nnb.Show(frames.Read(\"absent.csv\"))", "line 2:  nb.Show(frames.Read("},
		"compile error": {"func f() { fmt.Println(typo) }\n%%\nf()", "line 1:  func f() { fmt.Println(typo) }"},
		"shell":         {"!false", "exit status 1"},
		"two markers":   {"%%\nfmt.Println(1)\n%%\nfmt.Println(2)", "only one %% line"},
		"too slow":      {"%%\ntime.Sleep(time.Hour)", "more than 5 seconds"},
	} {
		t.Run(name, func(t *testing.T) {
			// An empty cell has no prompt.
			path, out := writeNotebook(t, "", c.cell, "!touch reached"), t.TempDir()
			args := []string{"run", path, "--out", out}
			if name == "too slow" {
				args = append(args, "--timeout", "5s")
			}
			printed, code := e.try(t, args...)
			if code != 1 {
				t.Errorf("exit code %d, want 1", code)
			}
			wantText(t, printed, "cell [1] failed", c.want, filepath.Join(out, "my notebook.html"))
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), "reached")); err == nil {
				t.Error("the next cell ran")
			}
		})
	}
}

func TestCellsShowGotaAndGonumAndKeepResults(t *testing.T) {
	path := writeNotebook(t, `func squares(n int) []float64 {
	fmt.Println("computing")
	var values []float64
	for range 2 {
		for i := range nb.Range("Squaring", n) {
			time.Sleep(200 * time.Millisecond)
			values = append(values, float64(i*i))
		}
	}
	return values
}
%%
nb.Show(dataframe.New(series.New(nb.Cached(squares, 3), series.Float, "square")))`,
		`%%
p := plot.New()
p.Add(plotter.NewFunction(math.Sqrt))
nb.Show(p, nb.Math("\\frac{a}{b}"), fmt.Sprintf("mean %.3f", stat.Mean(nb.Cached(squares, 3), nil)))
fmt.Fprintln(os.Stderr, "exit status 1")`)
	built(t).run(t, "run", path, "--out", filepath.Dir(path))

	n := readNotebook(t, path)
	if tables, figures, bars := n.count(); tables != 1 || figures != 1 || bars != 1 {
		t.Errorf("%d tables, %d figures and %d progress bars, want one of each", tables, figures, bars)
	}
	wantText(t, n.text(), "Squaring: done", "mean 1.667")
	if times := strings.Count(n.text(), "computing"); times != 1 {
		t.Errorf("computed %d times, want once", times)
	}
	wantText(t, read(t, strings.TrimSuffix(path, "ipynb")+"html"), "<mfrac>", "<table", "data:image/")
}

// A stored run is found by this hash, so a cell must compute the one that the command does.
func TestCellHashesTheLibrarySource(t *testing.T) {
	e := built(t)
	path := writeNotebook(t, `%%
nb.Must(econ.Estimate(nb.Context(), econ.NewModel("hashed", []bayes.Parameter{{Name: "x", Prior: bayes.Normal(0, 1)}},
	func(econ.Params, *frames.Frame) (float64, error) { return 0, nil }), nil, econ.Options{Draws: 100, Dir: "run"}))`)
	e.run(t, "run", path, "--out", t.TempDir())
	wantText(t, read(t, filepath.Join(filepath.Dir(path), "run", "manifest.json")), sourceHash(t, testenv.Root(t)))
}

func TestInterruptedRunStopsItsCell(t *testing.T) {
	path := writeNotebook(t, `%%
for {
	nb.Check(os.WriteFile("alive", nil, 0o644))
	time.Sleep(50 * time.Millisecond)
}`)
	alive := filepath.Join(filepath.Dir(path), "alive")
	cmd := built(t).command("run", path, "--out", t.TempDir())
	must(t, cmd.Start())
	waitFor(t, alive)
	must(t, cmd.Process.Signal(os.Interrupt))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("exit code %d, want 1", cmd.ProcessState.ExitCode())
	}
	must(t, os.Remove(alive))
	time.Sleep(time.Second)
	if _, err := os.Stat(alive); err == nil {
		t.Error("the cell is still running")
	}
}

// waitFor returns once some file matches pattern.
func waitFor(t *testing.T, pattern string) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if matches, _ := filepath.Glob(pattern); len(matches) > 0 {
			return
		}
	}
	t.Fatalf("%s never appeared", pattern)
}
