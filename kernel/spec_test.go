package kernel

import (
	"path/filepath"
	"testing"
)

func TestKernelIsRegisteredWhereJupyterLooks(t *testing.T) {
	t.Setenv("HOME", "/ana")
	t.Setenv("JUPYTER_DATA_DIR", "")
	t.Setenv("XDG_DATA_HOME", "")
	for _, c := range []struct{ system, platformDirs, want string }{
		{"linux", "1", ".local/share/jupyter"},
		{"darwin", "", "Library/Jupyter"},
		{"darwin", "False", "Library/Jupyter"},
		{"darwin", "1", "Library/Application Support/Jupyter"},
	} {
		t.Setenv("JUPYTER_PLATFORM_DIRS", c.platformDirs)
		if got, err := userDataDir(c.system); err != nil || got != filepath.Join("/ana", c.want) {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}
