package cli

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

type fullDisk struct{}

var errFull = errors.New("no space left on device")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestCommandsFailIfTheirOutputIsLost(t *testing.T) {
	t.Setenv("ECONB_HOME", t.TempDir())
	subject, _ := autoregression(t)
	for _, args := range [][]string{
		{"--help"}, {"version"}, {"completion", "bash"}, {"runs", "--json"}, {"data", "list"}, {"data", "show", subject[len(subject)-1]},
		{"solve", subject[0]}, {"solve", subject[0], "--json"}, slices.Concat([]string{"loglik"}, subject),
		slices.Concat([]string{"estimate", "--draws=10", "--warmup=10", "--out", t.TempDir()}, subject),
	} {
		var stderr strings.Builder
		if code := Main(args, fullDisk{}, &stderr); code != exitFailure || !strings.Contains(stderr.String(), "could not be written: no space left") {
			t.Errorf("econb %v: exit code %d: %s", args, code, &stderr)
		}
	}
}

func TestNumbersThatFlagsCannotTakeAreExplained(t *testing.T) {
	for flag, want := range map[string]string{"--draws=1e10": "--draws 1e10: expected a whole number", "--seed=-1": "whole number", "--thin=99999999999999999999": "smaller"} {
		if code, _, stderr := call("estimate", []string{"a.mod"}, flag); code != exitWrongCall || !strings.Contains(stderr, want) || strings.Contains(stderr, "strconv") {
			t.Errorf("%s: exit code %d: %s", flag, code, stderr)
		}
	}
}
