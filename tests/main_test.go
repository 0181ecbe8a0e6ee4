// Package tests drives the built command as a user does, through the real kernel,
// Jupyter and a browser. The tests run only if ECONB_SLOW_TESTS is set.
//
// They work in a home of their own. If ECONB_HOME is set they borrow its tools and
// its Jupyter, or leave them there, so that those are made only once.
package tests

import (
	"bytes"
	"cmp"
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/internal/version"
)

// scratch lasts for all the tests. Its name has a space, as users' folders do.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "econb tests "); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// econb is a command and the environment that it runs in.
type econb struct {
	program, home string
	env           []string
}

var buildOnce sync.Once

// built returns the command of this checkout, in the home that the tests share.
func built(t *testing.T) econb {
	t.Helper()
	testenv.Slow(t)
	e := econb{program: filepath.Join(scratch, "econb"), home: filepath.Join(scratch, "home")}
	buildOnce.Do(func() {
		testenv.DependOnSource(t)
		execute(t, testenv.Root(t), nil, "go", "build", "-o", e.program, ".")
		borrow(t, e.home, "tools", "python")
	})
	return e
}

func sourceHash(t *testing.T, dir string) string {
	t.Helper()
	files, err := version.LibraryFiles(os.DirFS(dir))
	must(t, err)
	hash, err := version.HashFiles(os.DirFS(dir), files...)
	must(t, err)
	return hash
}

// borrow links folders of home to those that outlast it.
func borrow(t *testing.T, home string, folders ...string) {
	t.Helper()
	lender, err := filepath.Abs(cmp.Or(os.Getenv("ECONB_HOME"), filepath.Join(scratch, "shared")))
	must(t, errors.Join(err, os.MkdirAll(home, 0o755)))
	for _, folder := range folders {
		target := filepath.Join(lender, folder)
		must(t, errors.Join(os.MkdirAll(target, 0o755), os.Symlink(target, filepath.Join(home, folder))))
	}
}

func (e econb) with(env ...string) econb {
	e.env = slices.Concat(e.env, env)
	return e
}

// offline keeps go and pip from any server.
func (e econb) offline() econb { return e.with("GOPROXY=off", "PIP_NO_INDEX=1") }

func (e econb) command(args ...string) *exec.Cmd {
	cmd := exec.Command(e.program, args...)
	cmd.Dir = scratch
	cmd.Env = slices.Concat(os.Environ(), []string{
		"ECONB_HOME=" + e.home, "ECONB_DATA=", "JUPYTER_TOKEN=", "JUPYTER_DATA_DIR=" + filepath.Join(e.home, "own jupyter"),
	}, e.env)
	return cmd
}

// try runs the command, and returns all that it printed and its exit code.
func (e econb) try(t *testing.T, args ...string) (string, int) {
	t.Helper()
	cmd := e.command(args...)
	printed, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return string(printed), cmd.ProcessState.ExitCode()
}

// run is try for a call that must succeed.
func (e econb) run(t *testing.T, args ...string) string {
	t.Helper()
	printed, code := e.try(t, args...)
	if code != 0 {
		t.Fatalf("econb %s: exit code %d\n%s", strings.Join(args, " "), code, printed)
	}
	return printed
}

// execute runs any other program, which must succeed, and returns its standard output.
func execute(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	printed, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", program, strings.Join(args, " "), err, printed, &stderr)
	}
	return strings.TrimSpace(string(printed))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%.3000s", part, text)
		}
	}
}

// only returns the one path that matches pattern.
func only(t *testing.T, pattern ...string) string {
	t.Helper()
	matches, err := filepath.Glob(filepath.Join(pattern...))
	if err != nil || len(matches) != 1 {
		t.Fatalf("%s matches %v (%v), want one path", filepath.Join(pattern...), matches, err)
	}
	return matches[0]
}
