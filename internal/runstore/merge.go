package runstore

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
)

// Draft returns the folder in which the files of a finished run are made. [Folder.Commit] moves them into place,
// so a run that is being made longer stays whole until then.
func (f Folder) Draft() Folder { return Folder(f.path(checkpointsDir, "merged")) }

// Merge begins the draft with draws.bin, draws.csv and latent.bin, and records their checksums in the manifest's result.
// Each chain has its earlier draws, which may be nil, and then those of its log.
func (f Folder) Merge(m *Manifest, earlier *Draws, logs Work, latent [][]float64) (_ *Draws, err error) {
	draft, columns := f.Draft(), len(m.Result.Columns)
	if err := os.RemoveAll(string(draft)); err != nil {
		return nil, err
	}
	var kept blocks
	if earlier != nil {
		if kept, err = earlier.source(); err != nil {
			return nil, err
		}
		if content, err := earlier.latentContent(); err == nil {
			if err := (Checksums{}).write(draft, earlier.latentName(), writing(content)); err != nil {
				return nil, err
			}
		}
	}
	source := func(each func([]float64) error) error {
		for chain := range m.Options.Chains {
			if err := kept.rows(chain*kept.length, kept.length)(each); err != nil {
				return err
			}
			if err := logs.readLog(chain, m.Options.Draws-kept.length, columns, each); err != nil {
				return err
			}
		}
		return nil
	}
	sums := Checksums{}
	err = sums.write(draft, drawsFile, func(w io.Writer) error { return encodeBlocks(w, source, columns) })
	if err == nil {
		err = sums.write(draft, textDrawsFile, func(w io.Writer) error { return encodeText(w, source, m.Options.Draws, m.Result.Columns) })
	}
	if err == nil && m.Result.Latent != nil {
		err = sums.write(draft, latentFile, writing(appendFloats(nil, slices.Concat(latent...))))
	}
	if err != nil {
		return nil, err
	}
	m.Result.Checksums = sums
	h, checksum := draft.openBlocks(m)
	if checksum != sums[drawsFile] {
		return nil, fmt.Errorf("%s does not read back as it was written", draft.path(drawsFile))
	}
	return f.newDraws(m, h)
}

// Finish completes the draft with its manifest, and commits it.
func (f Folder) Finish(manifest *Manifest) error {
	if err := f.Draft().WriteManifest(manifest); err != nil {
		return err
	}
	return f.Commit()
}

// Commit moves a complete draft into place, its manifest last, and drops the checkpoints.
// It does nothing if there is none, and goes on after a crash. The caller holds the exclusive lock.
func (f Folder) Commit() error {
	draft := f.Draft()
	if _, err := os.Stat(draft.path(manifestFile)); err != nil {
		return nil
	}
	if err := draft.moveTo(f, append(draft.files(), manifestFile)); err != nil {
		return err
	}
	return os.RemoveAll(f.path(checkpointsDir))
}

// moveTo moves those of the named files that exist.
func (f Folder) moveTo(target Folder, names []string) error {
	for _, name := range names {
		if err := os.Rename(f.path(name), target.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
