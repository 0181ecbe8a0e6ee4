package runstore

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/econb/econb/internal/home"
)

// ErrInUse means that a process is working on a run.
var ErrInUse = errors.New("a process is working on it")

// Root returns the store's folder, which may not exist yet.
func Root() (string, error) {
	roots, err := home.RunDirs()
	if err != nil {
		return "", err
	}
	return roots[0], nil
}

var unsafeInName = regexp.MustCompile(`[^a-z0-9]+`)

// Find returns the folder that the store has for a run, whether or not it exists.
func Find(identity Identity) (Folder, error) {
	const longestName = 40
	root, err := Root()
	name := unsafeInName.ReplaceAllString(strings.ToLower(filepath.Base(identity.Model.Name)), "-")
	name = strings.TrimLeft(strings.Trim(name[:min(len(name), longestName)], "-")+"-"+identity.Hash(), "-")
	return Folder(filepath.Join(root, name)), err
}

// An Entry is one run in the store.
type Entry struct {
	Folder   Folder
	Manifest *Manifest // nil if it cannot be read
	Created  time.Time
	Bytes    int64
}

// List returns the runs in the store, oldest first.
func List() ([]Entry, error) {
	root, err := Root()
	if err != nil {
		return nil, err
	}
	children, err := os.ReadDir(root)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var entries []Entry
	for _, child := range children {
		folder := Folder(filepath.Join(root, child.Name()))
		info, err := os.Stat(folder.path(lockFile))
		entry := Entry{Folder: folder, Bytes: folder.size()}
		if entry.Manifest, _ = folder.Manifest(); entry.Manifest != nil {
			entry.Created = entry.Manifest.Created
		} else if err == nil {
			entry.Created = info.ModTime()
		} else {
			continue // something that a user put here
		}
		entries = append(entries, entry)
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.Created.Compare(b.Created) })
	return entries, nil
}

// size returns the bytes in the files that can be seen now; a running process may add and remove some.
func (f Folder) size() (bytes int64) {
	_ = filepath.WalkDir(string(f), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			if info, err := entry.Info(); err == nil {
				bytes += info.Size()
			}
		}
		return nil
	})
	return bytes
}

// InUse reports whether a process is working on the run.
func (f Folder) InUse() bool {
	unlock, err := tryLock(f.path(lockFile), (*flock.Flock).TryLock)
	if unlock != nil {
		unlock()
	}
	return unlock == nil && err == nil
}

// Remove deletes a run's folder, or returns [ErrInUse].
func (f Folder) Remove() error {
	unlock, err := tryLock(f.path(lockFile), (*flock.Flock).TryLock)
	if err != nil {
		return err
	}
	if unlock == nil {
		return ErrInUse
	}
	defer unlock()
	return os.RemoveAll(string(f))
}
