package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/internal/version"
)

func goCommand(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
	printed, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, printed)
	}
	return string(printed)
}

func TestEmbeddedLibraryIsTheCheckout(t *testing.T) {
	embedded, err := version.LibraryFiles(source)
	if err != nil {
		t.Fatal(err)
	}
	onDisk, err := version.LibraryFiles(os.DirFS("."))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range onDisk {
		if !slices.Contains(embedded, name) {
			t.Errorf("%s is not embedded in main.go", name)
		}
	}
}

// Every package that the command or a cell can import must be whole in the copy.
func TestExtractedLibraryHasEveryPackage(t *testing.T) {
	names, err := version.LibraryFiles(source)
	if err != nil {
		t.Fatal(err)
	}
	extracted := t.TempDir()
	for _, name := range names {
		content, _ := source.ReadFile(name)
		path := filepath.Join(extracted, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, content, 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	const files = `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}} {{.GoFiles}} {{.SFiles}} {{.HFiles}} {{.EmbedFiles}}{{end}}`
	got := strings.Split(goCommand(t, extracted, "list", "-f", files, "./..."), "\n")
	for want := range strings.SplitSeq(goCommand(t, ".", "list", "-f", files, "./..."), "\n") {
		if !slices.Contains(got, want) && !strings.HasPrefix(want, version.Module+"/bench") && !strings.HasPrefix(want, version.Module+"/tests/") {
			t.Errorf("the copy lacks the package, or a file of it: %s", want)
		}
	}
	t.Run("and builds", func(t *testing.T) {
		testenv.Slow(t)
		goCommand(t, extracted, "build", "./...")
	})
}
