// Package atomicfile replaces files so that a crash or a full disk leaves either
// the old content or the new, never a part.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/econb/econb/internal/home"
)

const temporarySuffix = ".tmp"

// Write replaces the file at path with what fill writes, making its folder if needed.
// If fill or any write fails, an existing file is left as it was.
func Write(path string, fill func(io.Writer) error) error {
	if err := replace(path, fill); err != nil {
		if failure, ok := errors.AsType[*fs.PathError](err); ok && strings.HasSuffix(failure.Path, temporarySuffix) {
			err = failure.Err // the temporary file's name means nothing to a user
		} else if failure, ok := errors.AsType[*os.LinkError](err); ok {
			err = failure.Err
		}
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// WriteBytes is [Write] for content that is already in memory.
func WriteBytes(path string, content []byte) error { return Write(path, writing(content)) }

// OnSave, if set at the program's start, is told of each file that [Save] has written.
var OnSave func(path string)

// Save is [Write] for a path that a user gave, in which a leading ~ is the home folder.
func Save(path string, fill func(io.Writer) error) error {
	path = home.Expand(path)
	err := Write(path, fill)
	if err == nil && OnSave != nil {
		OnSave(path)
	}
	return err
}

// SaveBytes is [Save] for content that is already in memory.
func SaveBytes(path string, content []byte) error { return Save(path, writing(content)) }

func writing(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

func replace(path string, fill func(io.Writer) error) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	// Unlike os.CreateTemp, this leaves it to the user's umask who may read the file.
	name := "." + filepath.Base(path) + "." + rand.Text()[:10] + temporarySuffix
	temporary, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	err = errors.Join(fillAndSync(temporary, fill), temporary.Close())
	if err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temporary.Name()) // the first error is the one to report
	}
	return err
}

func fillAndSync(file *os.File, fill func(io.Writer) error) error {
	buffered := bufio.NewWriter(file)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return file.Sync()
}
