package version

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
)

// Module is the library's module path.
const Module = "github.com/econb/econb"

// LibraryVariable names the environment variable through which the kernel tells
// a cell the folder of the source that it was compiled from.
const LibraryVariable = "ECONB_LIBRARY"

// libraryRoots are the top-level entries of the repository that make up the library.
var libraryRoots = []string{"econ", "frames", "go.mod", "go.sum", "internal", "kernel", "plotting"}

var embedded fs.FS

// SetSource records the source that the program carries within itself.
// The econb command calls it before anything else.
func SetSource(source fs.FS) { embedded = source }

// Source returns the repository's tree: the embedded one, or else the folder
// that this program was compiled from.
func Source() (fs.FS, error) {
	if embedded != nil {
		return embedded, nil
	}
	if dir := sourceDir(); dir != "" {
		return os.DirFS(dir), nil
	}
	return nil, errors.New("this program does not know where the source of econb is: use the econb command, or build without -trimpath")
}

// sourceDir returns the folder that the library was compiled from, or "" if the
// program does not record it or it is gone.
func sourceDir() string {
	dir := ""
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) {
		dir = filepath.Join(file, "..", "..", "..")
	} else if isCell() {
		dir = os.Getenv(LibraryVariable)
	} else if module := dependency(); module != nil && module.Replace != nil {
		dir = module.Replace.Path
	}
	if _, err := os.Stat(filepath.Join(dir, "go.mod")); err != nil || !filepath.IsAbs(dir) {
		return ""
	}
	return dir
}

// isCell reports whether this program is a notebook cell, which GoNB runs from its own folder.
func isCell() bool {
	dir := os.Getenv("GONB_TMP_DIR")
	return dir != "" && filepath.Dir(os.Args[0]) == dir
}

// dependency returns the library's entry among this program's modules, or nil.
func dependency() *debug.Module {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == Module {
				return module
			}
		}
	}
	return nil
}

// LibraryFiles lists, in order, the files of source that the library is built
// from: all that go:embed would take from its folders, less tests and their data.
func LibraryFiles(source fs.FS) ([]string, error) {
	var names []string
	err := fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case !inLibrary(source, name, entry) && entry.IsDir():
			return fs.SkipDir
		case inLibrary(source, name, entry) && entry.Type().IsRegular():
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

func inLibrary(source fs.FS, name string, entry fs.DirEntry) bool {
	root, _, _ := strings.Cut(name, "/")
	base := entry.Name()
	if !slices.Contains(libraryRoots, root) || base[0] == '.' || base[0] == '_' {
		return false
	}
	if !entry.IsDir() {
		return !strings.HasSuffix(base, "_test.go")
	}
	_, err := fs.Stat(source, path.Join(name, "go.mod"))
	return base != "testdata" && err != nil
}

// HashFiles returns a SHA-256 hash of the names and contents of files in source.
func HashFiles(source fs.FS, names ...string) (string, error) {
	hash := sha256.New()
	for _, name := range names {
		content, err := fs.ReadFile(source, name)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(hash, "%q %d\n", name, len(content))
		hash.Write(content)
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
