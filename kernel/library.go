package kernel

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/econb/econb/internal/version"
	"github.com/econb/econb/kernel/internal/cellimports"
)

// toolFiles pin the programs that make up the kernel.
var toolFiles = []string{"tools/tools.mod", "tools/tools.sum"}

// A library is the source that cells are compiled against, and the folder for its copy.
type library struct {
	source fs.FS
	files  []string
	dir    string
}

func newLibrary(source fs.FS, parent string) (library, error) {
	files, err := version.LibraryFiles(source)
	if err != nil {
		return library{}, err
	}
	files = append(files, toolFiles...)
	hash, err := version.HashFiles(source, files...)
	if err != nil {
		return library{}, err
	}
	return library{source: source, files: files, dir: filepath.Join(parent, hash[:keyLength])}, nil
}

// damaged lists the files whose copy is missing or differs from the source.
func (l library) damaged() []string {
	var names []string
	for _, name := range l.files {
		want, _ := fs.ReadFile(l.source, name) // newLibrary has read it
		if got, err := os.ReadFile(filepath.Join(l.dir, name)); err != nil || !bytes.Equal(got, want) {
			names = append(names, name)
		}
	}
	return names
}

// extract makes the copy equal to the source.
func (l library) extract(ctx context.Context) error {
	if len(l.damaged()) == 0 {
		return nil
	}
	unlock, err := lock(ctx, l.dir, "the library")
	if err != nil {
		return err
	}
	defer unlock()
	for _, name := range l.damaged() {
		content, err := fs.ReadFile(l.source, name)
		if err != nil {
			return err
		}
		path := filepath.Join(l.dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, content, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// compileLibrary fills Go's caches with all that a cell may import, so that
// cells build quickly and offline. It runs at every start, since Go and its
// users empty those caches, and takes a moment if they are full.
func (e *environment) compileLibrary(ctx context.Context) error {
	table, err := cellimports.NewTable(e.library.source)
	if err != nil {
		return err
	}
	fetching := keepShowing(ctx, "Fetching gonum and gota", 0)
	_, err = output(e.golang.command(ctx, e.library.dir, "mod", "download"))
	fetching.finish()
	if err == nil {
		golang := e.golang
		golang.settings = cellimports.PlainSettings()
		err = golang.build(ctx, "the library", e.library.dir, "", table.Paths()...)
	}
	if ctx.Err() != nil {
		return errInterrupted
	}
	if err != nil {
		return fmt.Errorf("setting up the library: %w", err)
	}
	return nil
}
