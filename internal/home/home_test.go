package home

import (
	"runtime"
	"slices"
	"testing"
)

func TestRunsAndDataLieOutsideTheCache(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the paths are those of Linux")
	}
	for name, c := range map[string]struct {
		env        map[string]string
		runs, data []string
	}{
		"by default": {nil,
			[]string{"/u/.local/share/econb/runs", "/u/.cache/econb/runs"}, []string{"/u/.local/share/econb/data", "/u/.cache/econb/data"}},
		"XDG folders": {map[string]string{"XDG_DATA_HOME": "/d", "XDG_CACHE_HOME": "/c"},
			[]string{"/d/econb/runs", "/c/econb/runs"}, []string{"/d/econb/data", "/c/econb/data"}},
		"one folder for both": {map[string]string{"XDG_DATA_HOME": "/c", "XDG_CACHE_HOME": "/c"}, []string{"/c/econb/runs"}, []string{"/c/econb/data"}},
		"ECONB_HOME":          {map[string]string{"ECONB_HOME": "/h"}, []string{"/h/runs"}, []string{"/h/data"}},
		"ECONB_HOME at its default": {map[string]string{"ECONB_HOME": "/u/.cache/econb"},
			[]string{"/u/.cache/econb/runs"}, []string{"/u/.cache/econb/data"}},
		"ECONB_DATA": {map[string]string{"ECONB_DATA": "/x"}, []string{"/u/.local/share/econb/runs", "/u/.cache/econb/runs"}, []string{"/x"}},
	} {
		t.Setenv("HOME", "/u")
		for _, variable := range []string{"ECONB_HOME", "ECONB_DATA", "XDG_DATA_HOME", "XDG_CACHE_HOME", defaultVariable} {
			t.Setenv(variable, c.env[variable])
		}
		for _, process := range []string{"the command", "a cell"} {
			runs, _ := RunDirs()
			data, _ := DataDirs()
			if !slices.Equal(runs, c.runs) || !slices.Equal(data, c.data) {
				t.Errorf("%s, %s has runs in %v and data in %v", name, process, runs, data)
			}
			dir, _ := Dir()
			inherited := map[string]string{}
			Inherit(inherited, dir)
			for variable, value := range inherited {
				t.Setenv(variable, value)
			}
		}
	}
}
