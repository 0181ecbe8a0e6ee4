package datasets_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/econb/econb/frames/datasets"
	"github.com/econb/econb/internal/home"
)

func TestFilesInTheCacheAreFoundUntilANewerOneIsSaved(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	for _, variable := range []string{"ECONB_HOME", "ECONB_DATA", "XDG_DATA_HOME", "XDG_CACHE_HOME"} {
		t.Setenv(variable, "")
	}
	cache, _ := home.Dir()
	folder, _ := datasets.Folder()
	for _, saved := range []struct {
		folder, text string
		want         float64
	}{{filepath.Join(cache, "data"), "1", 1}, {folder, "2", 2}} {
		if err := os.MkdirAll(saved.folder, 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(saved.folder, "mine.csv"), []byte("date,y\n1990Q1,0\n1990Q2,"+saved.text+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		frame, err := datasets.Open("mine.csv")
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := frame.Value("1990Q2", "y"); got != saved.want {
			t.Errorf("read %g after saving %g in %s", got, saved.want, saved.folder)
		}
	}
	if _, err := datasets.OpenIn(t.TempDir(), "mine.csv"); !datasets.IsMissing(err) {
		t.Errorf("another folder gave %v", err)
	}
}
