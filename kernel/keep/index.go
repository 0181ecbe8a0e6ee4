package keep

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/econb/econb/kernel/internal/memgraph"
)

const indexFile = "index.json"

type index struct {
	Variables map[string]variable
	Symbols   map[string]memgraph.Symbols `json:",omitempty"` // of unexported types
}

// A variable has a file, or else a refusal.
type variable struct {
	Type, Fingerprint string
	File              string `json:",omitempty"`
	Root              int    // its place among the file's roots
	memgraph.Contents
}

func readIndex(dir string) (index, error) {
	x := index{Variables: map[string]variable{}, Symbols: map[string]memgraph.Symbols{}}
	content, err := os.ReadFile(filepath.Join(dir, indexFile))
	if errors.Is(err, fs.ErrNotExist) {
		return x, nil
	}
	if err == nil {
		err = json.Unmarshal(content, &x)
	}
	if err != nil {
		return x, fmt.Errorf("the notebook's variables cannot be read (%w): restart the kernel", err)
	}
	return x, nil
}

// write replaces the index, and then deletes the files that it does not name.
func (x index) write(dir string) error {
	files, types := map[string]bool{}, map[string]bool{}
	for _, v := range x.Variables {
		files[v.File] = true
		for _, blob := range v.Blobs {
			files[blob] = true
		}
		for _, key := range v.Types {
			types[key] = true
		}
	}
	maps.DeleteFunc(x.Symbols, func(key string, _ memgraph.Symbols) bool { return !types[key] })
	content, err := json.Marshal(x)
	if err != nil {
		return err
	}
	if err := replaceFile(filepath.Join(dir, indexFile), content); err != nil {
		return err
	}
	entries, _ := os.ReadDir(dir) // what stays is deleted after a later cell
	for _, entry := range entries {
		if slices.Contains([]string{".values", ".array", ".partial"}, filepath.Ext(entry.Name())) && !files[entry.Name()] {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
	return nil
}

// replaceFile is atomic, but unlike package atomicfile does not wait for the disk.
func replaceFile(path string, content []byte) error {
	if err := os.WriteFile(path+".partial", content, 0o600); err != nil {
		return err
	}
	return os.Rename(path+".partial", path)
}
