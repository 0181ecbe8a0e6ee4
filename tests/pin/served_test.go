package main

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/internal/cli"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/testenv"
)

// call runs the command, which must succeed, and returns the fit that it printed and its notes.
func call(t *testing.T, args ...string) (fit printedFit, notes string) {
	t.Helper()
	var printed, complaints bytes.Buffer
	if code := cli.Main(append(slices.Clone(args), "--json"), &printed, &complaints); code != 0 {
		t.Fatalf("exit code %d: %s", code, &complaints)
	}
	if err := json.Unmarshal(printed.Bytes(), &fit); err != nil {
		t.Fatal(err)
	}
	return fit, complaints.String()
}

// filesOf returns the content of a run's files by their paths.
func filesOf(dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name != ".lock" {
			files[name] = string(must(os.ReadFile(filepath.Join(dir, name))))
		}
		return err
	})
	return files
}

// replaced names the pinned runs that their calls make again, with the reason that the user must be given.
// Any other must come back as it is, unless its sampler's revision has been raised.
var replaced = map[string]string{
	"ec95911/unfinished": "it has not finished",
}

// reasonFor returns why the test's pinned run may be replaced, or "".
func reasonFor(t *testing.T, notes string) string {
	const corrected = "has been corrected: "
	if strings.Contains(notes, corrected) {
		return corrected
	}
	return replaced[strings.SplitN(t.Name(), "/", 2)[1]]
}

func isSlow(run storedRun) bool {
	return !run.Finished || run.Name == "hamiltonian" || run.Name == "gibbs"
}

func TestReleasedRunsServeTheCallsThatMadeThem(t *testing.T) {
	eachRun(t, func(t *testing.T, run storedRun) {
		if isSlow(run) {
			testenv.Slow(t)
		}
		before, kept := filesOf(run.Name), run.Name
		got, notes := call(t, run.Call...)
		if reason := reasonFor(t, notes); reason != "" {
			if kept += ".old-1"; !strings.Contains(notes, reason) || !strings.Contains(notes, kept) {
				t.Errorf("the notes are %q", notes)
			}
		} else {
			var want printedFit
			if testenv.ReadJSON(t, run.Name+".json", &want); !reflect.DeepEqual(got, want) || strings.Contains(notes, "new run") {
				t.Fatalf("the stored fit did not come back; the notes are %q", notes)
			}
		}
		after := filesOf(kept)
		for name, content := range before {
			if after[name] != content {
				t.Errorf("%s is not in %s as it was", name, kept)
			}
		}
		if again, notes := call(t, run.Call...); !reflect.DeepEqual(again, got) || strings.Contains(notes, "new run") {
			t.Errorf("the next call gave another fit; the notes are %q", notes)
		}
		if shown, _ := call(t, "runs", "show", run.Name); !reflect.DeepEqual(shown, got) {
			t.Errorf("runs show gives %+v", shown)
		}
	})
}

func TestReleasedRunsAreMadeLonger(t *testing.T) {
	eachRun(t, func(t *testing.T, run storedRun) {
		if reasonFor(t, "") != "" || run.Name == "smc" {
			return
		} else if isSlow(run) {
			testenv.Slow(t)
		}
		short := must(econ.Open(run.Name, nil))
		length := short.Info().Draws
		if _, notes := call(t, append(slices.Clone(run.Call), "--draws", strconv.Itoa(length+2))...); reasonFor(t, notes) != "" {
			t.Skip(notes)
		}
		long := must(econ.Open(run.Name, nil))
		for _, name := range short.Names() {
			for i, chain := range must(long.Chains(name)) {
				if len(chain) != length+2 || !slices.Equal(chain[:length], must(short.Chains(name))[i]) {
					t.Errorf("chain %d of %s does not go on from its stored draws", i+1, name)
				}
			}
		}
		var want printedFit
		testenv.ReadJSON(t, run.Name+".json", &want)
		if got, _ := call(t, run.Call...); !reflect.DeepEqual(got, want) {
			t.Error("the first call does not give its fit")
		}
	})
}

func TestAReleasedRunNeverServesAnEditedModelOrOtherData(t *testing.T) {
	eachRun(t, func(t *testing.T, run storedRun) {
		if !run.Finished || filepath.Ext(run.Call[1]) != ".mod" {
			return
		}
		for _, edit := range [][3]string{{"ar.csv", "y,p", "p,y"}, {run.Call[1], "rho*y(-1)", "0.9*rho*y(-1)"}} {
			content := must(os.ReadFile(edit[0]))
			must(0, os.WriteFile(edit[0], bytes.Replace(content, []byte(edit[1]), []byte(edit[2]), 1), 0o644))
			_, err := econb(run.Call...)
			if _, absent := os.Stat(run.Name + ".old-1"); absent != nil { // else its sampler has been corrected
				testenv.WantError(t, err, "holds another run")
			}
			must(0, os.WriteFile(edit[0], content, 0o644))
		}
	})
}

func TestAParticleRunOutlastsAChangeOfTheFiltersRandomNumbers(t *testing.T) {
	eachRun(t, func(t *testing.T, run storedRun) {
		if run.Name != "particle" {
			return
		}
		folder := runstore.Folder(run.Name)
		manifest := must(folder.Manifest())
		manifest.Model.Probes[1] += 0.5 // the log-likelihood at the start, from a fixed seed
		must(0, folder.WriteManifest(manifest))
		if _, notes := call(t, run.Call...); strings.Contains(notes, "new run") && reasonFor(t, notes) == "" {
			t.Errorf("the notes are %q", notes)
		}
	})
}

// The chains of this run of ec95911 stayed at a = 1, though a = -1 fits as well.
func TestAReleasedRunThatMissedAMirrorModeIsMadeAgain(t *testing.T) {
	t.Setenv("ECONB_HOME", t.TempDir())
	dir := t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS("testdata/mirror-ec95911")))
	t.Chdir(dir)
	fit, notes := call(t, strings.Fields("estimate mirror.mod --data y.csv --starts 1 --draws 40 --chains 2 --seed 1 --out run")...)
	if a := fit.Posterior["a"]; a.Q05 > -0.9 || a.Q95 < 0.9 || !strings.Contains(notes, "mirror image") || !strings.Contains(notes, "run.old-1") {
		t.Errorf("a is %+v, and the notes are %q", a, notes)
	}
}
