package runstore

import (
	"errors"
	"fmt"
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

var unsafeInName = regexp.MustCompile(`[^a-z0-9]+`)

// A run in the store is named MODEL-KEY-VARIANT, with 8 hexadecimal digits in each of the last two. The key stands for the
// data and the seed, which no release or edit of the model changes. Release 0.1.0 named it MODEL-HASH, with 16 digits.
var variant, hashOfRelease1 = regexp.MustCompile(`^[0-9a-f]{8}$`), regexp.MustCompile(`^[0-9a-f]{16}$`)

// stems returns the beginning of a run's name, and that of its name in release 0.1.0.
func (id Identity) stems() (withKey, model string) {
	const longestName = 40
	model = unsafeInName.ReplaceAllString(strings.ToLower(filepath.Base(id.Model.Name)), "-")
	model = strings.TrimLeft(strings.Trim(model[:min(len(model), longestName)], "-")+"-", "-")
	key := fmt.Append(nil, id.Options.Seed)
	if id.Data != nil {
		key = fmt.Append(key, id.Data.Checksum)
	}
	return model + Checksum(key)[:8] + "-", model
}

// Candidates returns the folders in the stores that may hold a run, those of release 0.1.0 last.
func Candidates(identity Identity) ([]Folder, error) {
	folders, err := storedFolders()
	withKey, model := identity.stems()
	var found, older []Folder
	for _, folder := range folders {
		name := filepath.Base(string(folder))
		if rest, ok := strings.CutPrefix(name, withKey); ok && variant.MatchString(rest) {
			found = append(found, folder)
		} else if rest, ok := strings.CutPrefix(name, model); ok && hashOfRelease1.MatchString(rest) {
			older = append(older, folder)
		}
	}
	return append(found, older...), err
}

// Vacancy returns the store's folder for a new run. It passes over those that are known to hold
// other runs, as that of a model with the same identity does if only its tails were edited.
func Vacancy(identity Identity, others []Folder) (Folder, error) {
	roots, err := home.RunDirs()
	if err != nil {
		return "", err
	}
	withKey, _ := identity.stems()
	for hash := identity.Hash(); ; hash = Checksum([]byte(hash)) {
		if folder := Folder(filepath.Join(roots[0], withKey+hash[:8])); !slices.Contains(others, folder) {
			return folder, nil
		}
	}
}

func storedFolders() ([]Folder, error) {
	roots, err := home.RunDirs()
	if err != nil {
		return nil, err
	}
	var folders []Folder
	for i, root := range roots {
		children, err := os.ReadDir(root)
		if err != nil && !errors.Is(err, fs.ErrNotExist) && i == 0 { // a store that is only searched may be out of reach
			return nil, err
		}
		for _, child := range children {
			folders = append(folders, Folder(filepath.Join(root, child.Name())))
		}
	}
	return folders, nil
}

// An Entry is one run in the store.
type Entry struct {
	Folder   Folder
	Manifest *Manifest // nil if it cannot be read
	Created  time.Time
	Bytes    int64
}

// List returns the runs in the stores, oldest first.
func List() ([]Entry, error) {
	folders, err := storedFolders()
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for _, folder := range folders {
		info, err := os.Stat(folder.path(manifestFile))
		if err != nil {
			info, err = os.Stat(folder.path(lockFile))
		}
		entry := Entry{Folder: folder, Bytes: folder.Size()}
		if entry.Manifest, _ = folder.Manifest(); entry.Manifest != nil {
			entry.Created = entry.Manifest.Created
		} else if err == nil && (folder.has(lockFile) || folder.has(drawsFile) || folder.has(checkpointsDir)) {
			entry.Created = info.ModTime()
		} else {
			continue // something that a user put here
		}
		entries = append(entries, entry)
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.Created.Compare(b.Created) })
	return entries, nil
}

// Size returns the bytes in the files that can be seen now; a running process may add and remove some.
func (f Folder) Size() (bytes int64) {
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
