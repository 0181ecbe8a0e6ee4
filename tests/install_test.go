package tests

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/internal/version"
)

// clone returns a new clone of the last commit.
func clone(t *testing.T) string {
	t.Helper()
	testenv.Slow(t)
	if _, err := os.Stat(testenv.Root(t, ".git")); err != nil {
		t.Skip("needs a git checkout")
	}
	dir := filepath.Join(t.TempDir(), "my clone")
	execute(t, "", nil, "git", "clone", "--quiet", "--depth=1", "file://"+testenv.Root(t), dir)
	return dir
}

// useInstalled tries the commands of a program whose checkout is gone.
func useInstalled(t *testing.T, program string) {
	e := econb{program: program, home: filepath.Join(t.TempDir(), "new home")}
	borrow(t, e.home, "tools", "python")
	dir := t.TempDir()
	lab := e.startLab(t, dir)
	if got := lab.status(lab.address.RawQuery); got != 200 {
		t.Errorf("the server answers %d", got)
	}
	lab.stop(t)

	path := writeNotebook(t, "%%\nnb.Show(plotting.TimeSeries(nb.Must(nb.Must(datasets.Monthly()).Select(\"GS10\"))))", "%%\ndebug.PrintStack()\nos.Exit(1)")
	printed, _ := e.offline().try(t, "run", path, "--out", filepath.Dir(path))
	wantText(t, printed, "cell [2], line 2")
	if _, figures, _ := readNotebook(t, path).count(); figures != 1 {
		t.Errorf("%d figures, want 1", figures)
	}

	// This paper is the quickest, and needs neither Go nor Python.
	e.with("PATH=").run(t, "replicate", "bianchi-lettau-ludvigson", "--out", dir)
	wantText(t, read(t, filepath.Join(dir, "scorecard.json")), `"status"`)
}

func TestGoInstallFromAClone(t *testing.T) {
	source, bin := clone(t), t.TempDir()
	execute(t, source, []string{"GOBIN=" + bin, "GOFLAGS="}, "go", "install", ".")
	must(t, os.RemoveAll(source))
	useInstalled(t, filepath.Join(bin, "econb"))
}

func TestReleaseArchive(t *testing.T) {
	source, dist := clone(t), t.TempDir()
	archive := execute(t, "", []string{"DIST=" + dist}, filepath.Join(source, "scripts", "release.sh"), runtime.GOOS+"/"+runtime.GOARCH)
	must(t, os.RemoveAll(source))
	wantText(t, read(t, filepath.Join(dist, "SHA256SUMS")), fmt.Sprintf("%x", sha256.Sum256([]byte(read(t, archive)))))
	execute(t, dist, nil, "tar", "-xzf", archive)
	folder := strings.TrimSuffix(archive, ".tar.gz")
	wantText(t, read(t, filepath.Join(folder, "THIRD-PARTY-NOTICES")), "gonum.org/v1/gonum", "github.com/spf13/cobra")
	useInstalled(t, filepath.Join(folder, "econb"))
}

const importingProgram = `package main

import (
	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/kernel/nb"
)

func main() {
	model := econ.NewModel("mine", []bayes.Parameter{{Name: "rho", Prior: bayes.Beta(0.5, 0.2)}},
		func(econ.Params, *frames.Frame) (float64, error) { return 0, nil })
	nb.Show(econ.Estimate(nb.Context(), model, nil, econ.Options{Draws: 500, Dir: "run"}))
}
`

// The steps are those of docs/install.md.
func TestAnotherModuleImportsTheLibrary(t *testing.T) {
	library, module := clone(t), t.TempDir()
	must(t, os.WriteFile(filepath.Join(module, "main.go"), []byte(importingProgram), 0o644))
	env := []string{"ECONB_HOME=" + t.TempDir()}
	execute(t, module, env, "go", "mod", "init", "example.org/paper")
	execute(t, module, env, "go", "mod", "edit", "-require="+version.Module+"@v0.0.0", "-replace="+version.Module+"="+library)
	execute(t, module, env, "go", "mod", "tidy")
	wantText(t, execute(t, module, env, "go", "run", "."), "rho")
	wantText(t, read(t, filepath.Join(module, "run", "manifest.json")), sourceHash(t, library))
}
