package runstore

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/econb/econb/internal/atomicfile"
)

// SetAside moves the run to a folder beside this one, named as in "run.old-1", and returns that. Where no such folder
// can be made it lies within this one. Files that are not the run's stay. The caller holds the exclusive lock.
func (f Folder) SetAside() (Folder, error) {
	manifest, err := os.ReadFile(f.path(manifestFile))
	if err != nil {
		return "", err
	}
	target, err := f.claim(string(f)+".old", manifest)
	if err != nil {
		target, err = f.claim(f.path("old"), manifest)
	}
	if err == nil {
		err = f.moveTo(target, append(f.files(), manifestFile))
	}
	if err != nil {
		return "", fmt.Errorf("setting the run in %s aside: %w", f, err)
	}
	return target, nil
}

// claim makes the first free folder with the given stem, and puts the manifest in it.
// One that has this manifest but lacks the run's other files was left by a move that was cut short, and serves again.
func (f Folder) claim(stem string, manifest []byte) (Folder, error) {
	for number := 1; ; number++ {
		target := Folder(fmt.Sprintf("%s-%d", stem, number))
		err := os.Mkdir(string(target), 0o755)
		if errors.Is(err, fs.ErrExist) {
			if has, _ := os.ReadFile(target.path(manifestFile)); bytes.Equal(has, manifest) && !f.overlaps(target) {
				return target, nil
			}
			continue
		} else if err != nil {
			return "", err
		}
		// The copy is moved, as the other files will be, which fails if the two lie on different file systems.
		copied := f.path("." + manifestFile + ".aside.tmp")
		if err = atomicfile.WriteBytes(copied, manifest); err == nil {
			err = os.Rename(copied, filepath.Join(string(target), manifestFile))
		}
		if err != nil {
			return "", errors.Join(err, os.Remove(string(target)))
		}
		return target, nil
	}
}

// overlaps reports whether both folders have one of a run's files, besides the manifest.
func (f Folder) overlaps(other Folder) bool {
	for _, name := range f.files() {
		if f.has(name) && other.has(name) {
			return true
		}
	}
	return false
}
