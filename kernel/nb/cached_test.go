package nb

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
)

func TestCachedIsComputedOnceAndNeverStale(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("ECONB_HOME", dir)
	code := "first"
	calls := 0
	growth := func(data *frames.Frame) *frames.Frame { calls++; return data.LogDiff() }
	expect := func(event string, data *frames.Frame, wantCalls int) {
		t.Helper()
		got, err := cached("main.growth", code, growth, data)
		if err != nil || calls != wantCalls || got.Table().String() != data.LogDiff().Table().String() {
			t.Fatalf("%s: %d calls (%v), want %d and the same frame", event, calls, err, wantCalls)
		}
	}
	data := Must(Must(datasets.Quarterly()).Select("GDP", "GS10"))

	expect("first call", data, 1)
	expect("equal input", Must(data.Select("GDP", "GS10")), 1)
	expect("other input", data.Scale(1+1e-15), 2)
	code = "second"
	expect("code that it calls", data, 3)

	for _, path := range Must(filepath.Glob(filepath.Join(dir, "results", "growth-*"))) {
		content := Must(os.ReadFile(path))
		content[len(content)/2]++
		Check(os.WriteFile(path, content, 0o600))
	}
	expect("damaged file", data, 4)
}

func TestCachedRefusesAClosure(t *testing.T) {
	_, err := resultPath("main.main.func1", "", 1)
	if err == nil || !strings.Contains(err.Error(), "declare it with func") {
		t.Errorf("error = %v", err)
	}
}

// Check ends the program, so the test runs itself again.
func TestCachedRefusesANilFunction(t *testing.T) {
	if os.Getenv("NB_TEST_CHILD") != "" {
		Cached[int, int](nil, 1)
		return
	}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "NB_TEST_CHILD=1")
	if printed, _ := child.CombinedOutput(); child.ProcessState.ExitCode() != 1 || !strings.Contains(string(printed), "Error: nb.Cached: the function is nil") {
		t.Errorf("%v:\n%s", child.ProcessState, printed)
	}
}
