// Command pin records what a release promised, so that tests hold every later one to it.
//
//	go run ./tests/pin COMMIT
//
// Run it from the repository's root. It builds the commit and writes testdata/COMMIT: the
// exported Go names, the commands and flags, the short notebooks, and small stored runs.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// shortNotebooks run in a minute or so each. The papers' notebooks are too long to run once a release.
var shortNotebooks = []string{"first-steps", "getting-started", "your-own-model"}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: go run ./tests/pin COMMIT")
		os.Exit(2)
	}
	if err := pin(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "pin:", err)
		os.Exit(1)
	}
}

func pin(commit string) error {
	name, err := output(".", "git", "rev-parse", "--short=7", "--verify", commit+"^{commit}")
	if err != nil {
		return err
	}
	target := filepath.Join("testdata", strings.TrimSpace(name))
	if _, err := os.Stat(target); err == nil {
		return fmt.Errorf("%s exists, and what a release promised is never written again", target)
	}
	scratch, err := os.MkdirTemp("", "econb-pin")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	built, err := build(commit, scratch)
	if err != nil {
		return err
	}
	pinned := filepath.Join(scratch, "pinned")
	if err := built.record(pinned); err != nil {
		return err
	}
	return os.CopyFS(target, os.DirFS(pinned))
}

// A release is a commit's source and the command built from it.
type release struct{ source, program, home string }

func build(commit, scratch string) (release, error) {
	r := release{filepath.Join(scratch, "source"), filepath.Join(scratch, "econb"), filepath.Join(scratch, "home")}
	archive := filepath.Join(scratch, "source.tar")
	if _, err := output(".", "git", "archive", "--prefix=source/", "--output", archive, commit); err != nil {
		return r, err
	}
	if _, err := output(scratch, "tar", "-xf", archive); err != nil {
		return r, err
	}
	_, err := output(r.source, "go", "build", "-o", r.program, ".")
	return r, err
}

func (r release) record(dir string) error {
	names, err := exportedNames(r.source)
	if err != nil {
		return err
	}
	flags, err := commandsAndFlags(func(args ...string) (string, error) { return output(r.source, r.program, args...) })
	if err != nil {
		return err
	}
	return errors.Join(
		r.copyNotebooks(filepath.Join(dir, "notebooks")),
		writeLines(filepath.Join(dir, "api.txt"), names),
		writeLines(filepath.Join(dir, "commands.txt"), flags),
		r.storeRuns(filepath.Join(dir, "runs")),
	)
}

func (r release) copyNotebooks(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for _, name := range shortNotebooks {
		content, err := os.ReadFile(filepath.Join(r.source, "notebooks", name+".ipynb"))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name+".ipynb"), content, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func writeLines(path string, lines []string) error {
	return os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o644)
}

// output runs a program in dir and returns its standard output.
func output(dir, program string, args ...string) (string, error) {
	command := exec.Command(program, args...)
	command.Dir = dir
	return outputOf(command)
}

func outputOf(command *exec.Cmd) (string, error) {
	var complaints strings.Builder
	command.Stderr = &complaints
	printed, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", command, err, &complaints)
	}
	return string(printed), nil
}
