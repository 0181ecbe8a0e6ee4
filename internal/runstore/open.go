package runstore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/econb/econb/internal/atomicfile"
	"github.com/econb/econb/internal/progress"
)

// Access says whether a reader of a run may repair its files.
type Access int

// The kinds of access.
const (
	Silent Access = iota // neither repairs nor tells
	Shared               // repairs, if it may write and no other process works on the run
	Locked               // repairs; the caller holds the exclusive lock
)

// ErrUnfinished marks a run that has no result yet.
var ErrUnfinished = errors.New("it has not finished")

// errReplaced means that the run's files changed after its manifest was read.
var errReplaced = fmt.Errorf("%w: its files changed while they were read", ErrDamaged)

// Open returns the finished run in the folder, as [Folder.Manifest] and [Folder.Draws] do.
func (f Folder) Open(ctx context.Context) (*Manifest, *Draws, error) {
	manifest, h, err := f.openLatest(ctx)
	if err != nil {
		return nil, nil, err
	}
	draws, err := f.newDraws(manifest, h)
	return manifest, draws, err
}

func (f Folder) openLatest(ctx context.Context) (manifest *Manifest, h handle, err error) {
	for range 2 {
		if manifest, err = f.Manifest(); err != nil {
			return nil, h, err
		}
		if manifest.Result == nil {
			return nil, h, ErrUnfinished
		}
		if h, err = f.check(ctx, manifest, Shared); !errors.Is(err, errReplaced) {
			break
		}
	}
	return manifest, h, err
}

// Draws checks the files of a finished run, and returns its chains at a length that [Manifest.At] knows.
// If one of draws.bin and draws.csv is damaged or missing, it is made again from the other.
// A manifest without checksums gets them.
func (f Folder) Draws(ctx context.Context, manifest *Manifest, length int, access Access) (*Draws, error) {
	h, err := f.check(ctx, manifest, access)
	if err != nil {
		return nil, err
	}
	return f.newDraws(manifest.At(length), h)
}

func (f Folder) newDraws(m *Manifest, h handle) (*Draws, error) {
	dir, err := filepath.Abs(string(f))
	d := &Draws{Folder(dir), m.Options.Chains, m.Options.Draws, len(m.Result.Columns), m.Result.Checksums}
	return d.attach(h), err
}

// openBlocks opens draws.bin, and returns its checksum, or "" if it is missing or has the wrong size.
func (f Folder) openBlocks(m *Manifest) (h handle, checksum string) {
	h.blocks = blocks{chains: m.Options.Chains, length: m.Options.Draws, columns: len(m.Result.Columns)}
	file, err := os.Open(f.path(drawsFile))
	if err != nil {
		return h, ""
	}
	h.content = file
	if h.checked, err = file.Stat(); err != nil || h.checked.Size() != int64(h.chains)*int64(h.length)*int64(h.columns)*floatSize {
		return h, ""
	}
	return h, checksumOf(copyOf(file))
}

func (f Folder) check(ctx context.Context, m *Manifest, access Access) (h handle, err error) {
	h, binary := f.openBlocks(m)
	text := f.fileChecksum(textDrawsFile)
	if m.Result.Checksums == nil {
		if m.Result.Checksums, err = f.inferChecksums(m, h.blocks, binary, text); err != nil {
			return h, err
		}
	}
	want := m.Result.Checksums
	if access != Silent && m.Result.Latent != nil && f.fileChecksum(latentFile) != want[latentFile] {
		progress.Note(ctx, "%s is damaged or missing, so the fit has no latent variables. Its other results are whole.", f.path(latentFile))
	}
	if binary == want[drawsFile] && text == want[textDrawsFile] {
		return h, nil
	}
	mayWrite := access == Locked
	if access == Shared {
		if unlock, _ := tryLock(f.path(lockFile), (*flock.Flock).TryLock); unlock != nil { // else the folder is in use or read-only
			defer unlock()
			mayWrite = f.Commit() == nil
		}
		if now, err := f.Manifest(); err != nil || !now.Created.Equal(m.Created) || now.Options.Draws != m.Options.Draws {
			return h, errReplaced
		}
	}
	name, twin := textDrawsFile, drawsFile
	fill := func(w io.Writer) error {
		return encodeText(w, h.rows(0, h.chains*h.length), h.length, m.Result.Columns)
	}
	if binary != want[drawsFile] {
		var content bytes.Buffer
		err := encodeBlocks(&content, f.textRows(h.chains*h.length, h.columns), h.columns)
		h.content, h.checked = bytes.NewReader(content.Bytes()), nil
		name, twin, fill = drawsFile, textDrawsFile, writing(content.Bytes())
		if err != nil || checksumOf(fill) != want[drawsFile] {
			return h, f.bothDamaged()
		}
	}
	switch {
	case mayWrite && f.replace(name, fill) == nil:
		progress.Note(ctx, "%s was damaged or missing, and has been made again from %s.", f.path(name), twin)
	case access != Silent:
		progress.Note(ctx, "%s is damaged or missing, and cannot be written now. The draws come from %s, which is whole.", f.path(name), twin)
	}
	return h, nil
}

func (f Folder) bothDamaged() error {
	return fmt.Errorf("%w: %s and %s in %s are both damaged or missing; restore one of them from a copy, or estimate into another folder",
		ErrDamaged, drawsFile, textDrawsFile, f)
}

// replace writes a file again. The old one is kept under another name, since it may be one that the user edited.
func (f Folder) replace(name string, fill func(io.Writer) error) error {
	_ = os.Rename(f.path(name), f.path(name+".damaged")) // it may be missing
	return atomicfile.Write(f.path(name), fill)
}
