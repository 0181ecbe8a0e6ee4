package home

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/econb/econb/internal/spelling"
)

// Expand replaces a leading ~ by the user's home folder, as a shell does. If that folder
// is unknown it returns the path as it is.
func Expand(path string) string {
	if path != "~" && !strings.HasPrefix(path, "~/") {
		return path
	}
	folder, err := os.UserHomeDir()
	if err != nil {
		return path
	}
	return folder + path[1:]
}

// Open opens a file that a user named, by the rule of [Expand]. If it does not exist, the
// error gives the folder that was searched and the nearest name in it.
func Open(path string) (*os.File, error) {
	path = Expand(path)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) && path != "" {
		return nil, &missingError{describeMissing(path), err}
	}
	return file, err
}

type missingError struct {
	message string
	cause   error
}

func (e *missingError) Error() string { return e.message }
func (e *missingError) Unwrap() error { return e.cause }

// describeMissing finds the first element of a path that does not exist.
func describeMissing(path string) string {
	missing, err := filepath.Abs(path)
	if err != nil {
		missing = path
	}
	kind, lead := "file", ""
	for {
		folder, name := filepath.Dir(missing), filepath.Base(missing)
		entries, err := os.ReadDir(folder)
		if errors.Is(err, fs.ErrNotExist) && folder != missing {
			missing, kind, lead = folder, "folder", "cannot open "+path+": "
			continue
		}
		if target, err := os.Readlink(missing); err == nil {
			return fmt.Sprintf("%s is a link to %s, which does not exist", missing, target)
		}
		return fmt.Sprintf("%sthere is no %s %q in %s%s", lead, kind, name, folder, suggest(name, entries, kind == "folder"))
	}
}

// suggest offers a near name, or one that differs in its extension, or else the files of the same extension.
func suggest(name string, entries []fs.DirEntry, folder bool) string {
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	var stems, alike []string
	byStem := map[string]string{}
	for _, entry := range entries {
		other := entry.Name()
		if strings.HasPrefix(other, ".") || entry.IsDir() != folder && entry.Type() != fs.ModeSymlink {
			continue
		}
		sameKind := strings.EqualFold(filepath.Ext(other), filepath.Ext(name))
		if sameKind {
			alike = append(alike, other)
		}
		if sameKind || byStem[stem(other)] == "" {
			stems, byStem[stem(other)] = append(stems, stem(other)), other
		}
	}
	if nearest, found := spelling.Nearest(stem(name), stems); found {
		return fmt.Sprintf("; did you mean %q?", byStem[nearest])
	}
	if len(alike) == 0 {
		return ""
	}
	return "; " + spelling.Hint(name, alike)
}
