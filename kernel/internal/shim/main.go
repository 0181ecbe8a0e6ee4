// Shim is the kernel's one program. What it does depends on the name under which it is called.
//
// As econb-kernel it is the kernel that Jupyter starts. As go, goimports and gopls it stands
// before those programs on the PATH of the GoNB behind that kernel. There it puts a translated
// cell in place of what GoNB has written, and spares GoNB the work that the kernel has done.
// Any other call goes on to the real program.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/proxy"
	"github.com/econb/econb/kernel/internal/translate"
)

func main() {
	if err := run(filepath.Base(os.Args[0]), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "econb:", err)
		os.Exit(1)
	}
}

func run(name string, args []string) error {
	if name == "econb-kernel" && len(args) >= 2 {
		return proxy.Serve(args[0], args[1])
	}
	dir, env := os.Getenv(proxy.FolderVariable), os.Environ()
	_, err := os.Stat(proxy.PendingIn(dir))
	isPending := dir != "" && err == nil
	switch first := append(slices.Clone(args), "")[0]; {
	case name == "gopls" && first == "-listen":
		return nil
	case isPending && (name == "goimports" || first == "get"):
		return nil
	case isPending && (first == "build" || first == "test") && slices.Contains(args, "-o"):
		isBuilt, err := takeProgram(proxy.PendingIn(dir), args[slices.Index(args, "-o")+1], first == "test")
		if isBuilt || err != nil {
			return err
		}
		env = append(env, cellimports.CompilerSettings()...)
	}
	program, err := nextOnPath(name)
	if err != nil {
		return err
	}
	return syscall.Exec(program, append([]string{program}, args...), env)
}

// takeProgram moves the waiting files into the working folder, where GoNB builds, and reports whether the built program was among them.
func takeProgram(pending, program string, isTest bool) (isBuilt bool, err error) {
	files, err := os.ReadDir(pending)
	for _, file := range files {
		target := file.Name()
		if target == proxy.BuiltFile {
			target, isBuilt = program, true
		} else if target == translate.MainFile && isTest {
			target = "main_test.go"
		}
		err = errors.Join(err, os.Rename(filepath.Join(pending, file.Name()), target)) // both lie in the temporary folder
	}
	return isBuilt, errors.Join(err, os.RemoveAll(pending)) // a file stays if its target was a link to it
}

// nextOnPath finds the program of that name which follows the shim on PATH.
func nextOnPath(name string) (string, error) {
	executable, err := os.Executable()
	if err != nil {
		return "", err
	}
	self, err := os.Stat(executable)
	if err != nil {
		return "", err
	}
	next := ""
	for _, dir := range slices.Backward(filepath.SplitList(os.Getenv("PATH"))) {
		candidate, err := exec.LookPath(filepath.Join(dir, name))
		if err != nil {
			continue
		}
		if info, err := os.Stat(candidate); err == nil && os.SameFile(info, self) {
			break
		}
		next = candidate
	}
	if next == "" {
		return "", fmt.Errorf("%s is not on the kernel's PATH: run econb doctor", name)
	}
	return next, nil
}
