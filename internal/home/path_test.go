package home

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAMissingFileIsExplained(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("HOME", dir)
	t.Chdir(dir)
	for _, name := range []string{"data/yields.csv", "data/yields.xlsx", "data/prices.csv", "nk.mod"} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string]string{
		"data/yeilds.csv":    `there is no file "yeilds.csv" in DIR/data; did you mean "yields.csv"?`,
		"~/data/Yield.xlsx":  `there is no file "Yield.xlsx" in DIR/data; did you mean "yields.xlsx"?`,
		"nk":                 `there is no file "nk" in DIR; did you mean "nk.mod"?`,
		"data/money.csv":     `there is no file "money.csv" in DIR/data; choose from prices.csv, yields.csv`,
		"money.csv":          `there is no file "money.csv" in DIR`,
		"dta/old/yields.csv": `cannot open dta/old/yields.csv: there is no folder "dta" in DIR; did you mean "data"?`,
	} {
		if _, err := Open(path); !errors.Is(err, fs.ErrNotExist) || err.Error() != strings.ReplaceAll(want, "DIR", dir) {
			t.Errorf("%s: got %v, want %s", path, err, want)
		}
	}
	for path, want := range map[string]string{"~": dir, "~/a": dir + "/a", "~a": "~a", "./~/a": "./~/a", "": ""} {
		if got := Expand(path); got != want {
			t.Errorf("Expand(%q) = %q, want %q", path, got, want)
		}
	}
}
