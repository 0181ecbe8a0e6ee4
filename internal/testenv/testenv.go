// Package testenv gives tests the repository's root, the reference material
// that may lie beside it, and the assertions that they share.
package testenv

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/econb/econb/internal/version"
)

// Root returns the path of elements below the repository's root.
func Root(t testing.TB, elements ...string) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, filepath.Join(elements...))
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("no go.mod above the working directory")
		}
		dir = parent
	}
}

// Shared returns the path of elements below ../shared, which holds data that the
// repository may not contain. It skips the test if the file is absent.
func Shared(t testing.TB, elements ...string) string {
	t.Helper()
	relative := filepath.Join("..", "shared", filepath.Join(elements...))
	path := Root(t, relative)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("needs %s, which is not part of the repository", relative)
	}
	return path
}

// Releases returns the folders under testdata, each of which holds what one release promised.
func Releases(t testing.TB) []string {
	t.Helper()
	listings, _ := filepath.Glob(Root(t, "testdata", "*", "api.txt"))
	if len(listings) == 0 {
		t.Fatal("testdata holds no release")
	}
	for i, listing := range listings {
		listings[i] = filepath.Dir(listing)
	}
	return listings
}

// DependOnSource tells go test that a remembered result depends on all the library's source,
// for a test that has another program read it.
func DependOnSource(t testing.TB) {
	t.Helper()
	if _, err := version.LibraryFiles(os.DirFS(Root(t))); err != nil { // go test notes the size and time of each file listed
		t.Fatal(err)
	}
}

// Slow skips a test that needs Jupyter, a browser, a cluster or more than a few
// seconds, unless ECONB_SLOW_TESTS is set, as it is in CI.
func Slow(t testing.TB) {
	t.Helper()
	if os.Getenv("ECONB_SLOW_TESTS") == "" {
		t.Skip("set ECONB_SLOW_TESTS=1 to run this test")
	}
}

// ReadJSON decodes the file at path into value.
func ReadJSON(t testing.TB, path string, value any) {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(content, value); err != nil {
		t.Fatalf("%s: %v", path, err)
	}
}

// Capped returns a command that has the address space of a machine with 4 GB. It needs Linux.
func Capped(program string, args ...string) *exec.Cmd {
	return exec.Command("sh", append([]string{"-c", `ulimit -v 3800000 && exec "$@"`, "sh", program}, args...)...)
}
