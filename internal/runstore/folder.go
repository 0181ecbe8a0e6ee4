// Package runstore keeps estimations on disk. A run is a folder:
//
//	manifest.json  what was estimated and, once it has finished, the summary
//	data.csv       the data
//	draws.csv      the kept draws, for other programs
//	draws.bin      the same draws, for reading at once; remade from draws.csv if it is damaged
//	latent.bin     draws of latent variables, if the sampler has any
//	checkpoints/   the state of an unfinished run
//
// Files are replaced atomically, and a run counts as finished only when its manifest says so.
// The store is the folder "runs" under ECONB_HOME, where runs are named by a hash of their identity.
package runstore

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/econb/econb/internal/atomicfile"
	"github.com/econb/econb/internal/version"
)

const (
	manifestFile   = "manifest.json"
	dataFile       = "data.csv"
	textDrawsFile  = "draws.csv"
	drawsFile      = "draws.bin"
	latentFile     = "latent.bin"
	checkpointsDir = "checkpoints"
)

// contents lists what a run writes besides its manifest.
var contents = []string{dataFile, textDrawsFile, drawsFile, latentFile, checkpointsDir}

// ErrDamaged marks a run whose files can no longer be used.
var ErrDamaged = errors.New("the run is damaged")

// A Folder is the path of a run's folder.
type Folder string

func (f Folder) path(elements ...string) string {
	return filepath.Join(string(f), filepath.Join(elements...))
}

// Manifest reads the manifest. The error wraps [fs.ErrNotExist] if there is none.
func (f Folder) Manifest() (*Manifest, error) {
	path := f.path(manifestFile)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// A newer format may change anything else, so read its number first.
	var header struct {
		Format  int
		Version any
	}
	if err := json.Unmarshal(content, &header); err != nil {
		return nil, fmt.Errorf("%w: %s: %w", ErrDamaged, path, err)
	}
	if header.Format > Format {
		return nil, fmt.Errorf("%s has format %d, from econb %v, but this is econb %s, which reads up to format %d: use the newer release",
			path, header.Format, header.Version, version.Number, Format)
	}
	if header.Format < 1 {
		return nil, fmt.Errorf("%s is not the manifest of an econb run", path)
	}
	manifest := &Manifest{Identity: Identity{Revisions: Revisions{Sampler: 1, Model: 1}}} // if it records none
	if err = json.Unmarshal(content, manifest); err == nil {
		err = manifest.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %s: %w", ErrDamaged, path, err)
	}
	return manifest, nil
}

// check makes sure that the lists which are read side by side have matching lengths.
func (m *Manifest) check() error {
	estimated := 0
	for _, parameter := range m.Model.Parameters {
		if parameter.Prior != "" {
			estimated++
		}
	}
	if estimated == 0 || m.Options.Chains < 1 || m.Options.Draws < 1 {
		return errors.New("it names no parameters, chains or draws")
	}
	r, all := m.Result, len(m.Model.Parameters)
	if r != nil && (len(r.Posterior) != estimated || len(r.Columns) != estimated+2 || len(r.Mode.Values) != all ||
		len(r.Mode.StdErrors) != 0 && len(r.Mode.StdErrors) != all) {
		return errors.New("its result does not match its parameters")
	}
	return nil
}

// Begin starts a new run in the folder. It refuses to overwrite files that belong to someone else.
func (f Folder) Begin(identity Identity) (*Manifest, error) {
	for _, name := range contents {
		if _, err := os.Lstat(f.path(name)); err == nil {
			return nil, fmt.Errorf("%s holds no run, but has a %s that a run would overwrite: choose another folder", f, name)
		}
	}
	manifest := &Manifest{Format: Format, Version: version.Number, Created: time.Now().UTC().Truncate(time.Second), Identity: identity}
	return manifest, f.writeManifest(manifest)
}

// Finish records a run's result, and then drops its checkpoints.
func (f Folder) Finish(manifest *Manifest) error {
	if err := f.writeManifest(manifest); err != nil {
		return err
	}
	return os.RemoveAll(f.path(checkpointsDir))
}

func (f Folder) writeManifest(manifest *Manifest) error {
	content, err := json.MarshalIndent(manifest, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(f.path(manifestFile), append(content, '\n'))
}

// Empty removes a run's files but keeps its folder and lock.
func (f Folder) Empty() error {
	var err error
	for _, name := range append(contents, manifestFile) {
		err = errors.Join(err, os.RemoveAll(f.path(name)))
	}
	return err
}

// Sweep removes the temporary files that a killed process left. The caller holds the exclusive lock.
func (f Folder) Sweep() {
	for _, name := range append(contents, manifestFile) {
		leftovers, _ := fs.Glob(os.DirFS(string(f)), "."+name+".*.tmp") // the pattern is well formed
		for _, leftover := range leftovers {
			_ = os.Remove(f.path(leftover)) // a leftover only wastes space
		}
	}
}
