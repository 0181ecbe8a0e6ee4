// Package home locates the folders that econb keeps outside a user's work, and the files that a user names.
//
// What can be made again, such as tools and Jupyter, lies in the user's cache folder. Runs and downloads
// lie in the platform's folder for user data, which no cleaner empties. ECONB_HOME puts all of them in one place.
package home

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// defaultVariable holds the value of ECONB_HOME when the kernel has set that, and not the user.
const defaultVariable = "ECONB_DEFAULT_HOME"

// Dir returns the absolute path of the folder for tools and Jupyter:
// ECONB_HOME, or "econb" in the user's cache folder. It may not exist yet.
func Dir() (string, error) {
	if dir := os.Getenv("ECONB_HOME"); dir != "" {
		return filepath.Abs(Expand(dir))
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no cache folder (%w): set ECONB_HOME to a folder that econb may write to", err)
	}
	return filepath.Join(cache, "econb"), nil
}

func isChosen() bool {
	dir := os.Getenv("ECONB_HOME")
	return dir != "" && dir != os.Getenv(defaultVariable)
}

// Inherit adds to the environment of a child process what leads it to the same folders, given the result of [Dir].
func Inherit(env map[string]string, dir string) {
	env["ECONB_HOME"], env[defaultVariable] = dir, dir
	if isChosen() {
		env[defaultVariable] = ""
	}
}

// RunDirs returns the absolute paths of the run stores, which may not exist yet. New runs go into the first.
func RunDirs() ([]string, error) { return lasting("runs") }

// DataDirs returns the absolute paths of the folders for downloaded data, which may not exist yet.
// New files go into the first. ECONB_DATA, if set, is the only one.
func DataDirs() ([]string, error) {
	if dir := os.Getenv("ECONB_DATA"); dir != "" {
		dir, err := filepath.Abs(Expand(dir))
		return []string{dir}, err
	}
	return lasting("data")
}

// DataDir returns the first of [DataDirs].
func DataDir() (string, error) {
	dirs, err := DataDirs()
	if err != nil {
		return "", err
	}
	return dirs[0], nil
}

// lasting returns the folder of that name under ECONB_HOME if the user has set it. Otherwise it returns
// the one among the user's data, and then the one in the cache, where release 0.1.0 wrote.
func lasting(name string) ([]string, error) {
	dir, err := Dir()
	if err != nil {
		return nil, err
	}
	inHome := filepath.Join(dir, name)
	if data := userData(); data != "" && !isChosen() {
		if inData := filepath.Join(data, "econb", name); inData != inHome {
			return []string{inData, inHome}, nil
		}
	}
	return []string{inHome}, nil
}

// userData returns the platform's folder for user data, or "" if it is unknown.
func userData() string {
	user, err := os.UserHomeDir()
	switch xdg := os.Getenv("XDG_DATA_HOME"); {
	case runtime.GOOS == "windows":
		return os.Getenv("LocalAppData")
	case runtime.GOOS != "darwin" && filepath.IsAbs(xdg):
		return xdg
	case err != nil:
		return ""
	case runtime.GOOS == "darwin":
		return filepath.Join(user, "Library", "Application Support")
	}
	return filepath.Join(user, ".local", "share")
}
