package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestPermissionsFollowTheUmask(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data.csv")
	defer syscall.Umask(syscall.Umask(0))
	for mask, want := range map[int]os.FileMode{0o022: 0o644, 0o077: 0o600} {
		syscall.Umask(mask)
		if err := WriteBytes(path, nil); err != nil {
			t.Fatal(err)
		}
		info, err := os.Stat(path)
		if err != nil {
			t.Fatal(err)
		}
		if got := info.Mode().Perm(); got != want {
			t.Errorf("under the umask %03o the mode is %v, want %v", mask, got, want)
		}
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new folder", "result.csv")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	cause := errors.New("no space left")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return cause
	})
	if !errors.Is(err, cause) {
		t.Fatalf("error = %v, want %v", err, cause)
	}
	if content, _ := os.ReadFile(path); string(content) != "old" {
		t.Errorf("the file holds %d bytes, want the old content", len(content))
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("%d files in the folder, want no temporary left", len(entries))
	}
}

func TestAFailureNamesOnlyTheUsersFile(t *testing.T) {
	folder := t.TempDir()
	for _, path := range []string{folder, filepath.Join(folder, strings.Repeat("x", 300))} {
		if err := WriteBytes(path, nil); err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), temporarySuffix) {
			t.Errorf("got %v", err)
		}
	}
}
