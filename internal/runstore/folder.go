// Package runstore keeps estimations on disk. A run is a folder:
//
//	manifest.json   what was estimated and, once it has finished, the summary and the files' checksums
//	data.csv        the data
//	draws.csv       the kept draws, for other programs
//	draws.bin       the same draws, for reading at once; either is made again from the other if it is damaged
//	latent.bin      draws of latent variables, if the sampler has any
//	witnesses.json  what the model gave at some points, by which an edited one is told
//	chains.state    where the chains of a finished run stand, so that they can go on
//	checkpoints/    the state of unfinished work
//
// Files are replaced atomically, and a run counts as finished only when its manifest says so.
// Runs that are given no folder lie in the store, where package home says, under names made from their identity.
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
	witnessesFile  = "witnesses.json"
	endFile        = "chains.state"
	checkpointsDir = "checkpoints"
)

// contents lists what a run writes besides its manifest.
var contents = []string{dataFile, textDrawsFile, drawsFile, latentFile, witnessesFile, endFile, checkpointsDir}

// files returns the contents, and the latent variables that the folder has of shorter chains.
func (f Folder) files() []string {
	earlier, _ := fs.Glob(os.DirFS(string(f)), "latent-[0-9]*.bin") // the pattern is well formed
	return append(earlier, contents...)
}

func (f Folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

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
	estimated, all := m.Model.estimated(), len(m.Model.Parameters)
	if estimated == 0 || m.Options.Chains < 1 || m.Options.Draws < 1 {
		return errors.New("it names no parameters, chains or draws")
	}
	matches := func(r *Result) bool {
		return len(r.Posterior) == estimated && len(r.Columns) == estimated+2 && len(r.Mode.Values) == all &&
			(len(r.Mode.StdErrors) == 0 || len(r.Mode.StdErrors) == all)
	}
	if m.Result != nil && !matches(m.Result) {
		return errors.New("its result does not match its parameters")
	}
	for _, earlier := range m.Earlier {
		if m.Result == nil || earlier.Draws < 1 || earlier.Draws >= m.Options.Draws || earlier.Result == nil || !matches(earlier.Result) {
			return errors.New("an earlier result does not match the run")
		}
	}
	return nil
}

// NewManifest returns the manifest of a run that begins now.
func NewManifest(identity Identity) *Manifest {
	return &Manifest{Format: Format, Version: version.Number, Created: time.Now().UTC(), Identity: identity}
}

// Begin starts a new run in the folder. It refuses to overwrite files that belong to someone else.
func (f Folder) Begin(manifest *Manifest) error {
	for _, name := range contents {
		if f.has(name) {
			return fmt.Errorf("%s holds no run, but has a %s that a run would overwrite: choose another folder", f, name)
		}
	}
	return f.WriteManifest(manifest)
}

// WriteManifest writes manifest.json. The caller holds the exclusive lock.
func (f Folder) WriteManifest(manifest *Manifest) error {
	content, err := json.MarshalIndent(manifest, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(f.path(manifestFile), append(content, '\n'))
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

// IsWritable reports whether a file can be made in the folder.
func (f Folder) IsWritable() bool {
	file, err := os.CreateTemp(string(f), "."+manifestFile+".*.tmp")
	if err == nil {
		_, _ = file.Close(), os.Remove(file.Name()) // a leftover is swept later
	}
	return err == nil
}
