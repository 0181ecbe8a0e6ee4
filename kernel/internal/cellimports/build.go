package cellimports

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// CompilerSettings make the compiler and the linker use memory in place of collecting garbage, unless the user has chosen.
func CompilerSettings() []string {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") != "" {
		return nil
	}
	return []string{"GOGC=off", "GOMEMLIMIT=1GiB"}
}

// PlainSettings are those under which the library is compiled for [Packages.Build]. It needs
// no cgo, and linking takes a fifth less time without. A module of the user's may need it.
func PlainSettings() []string {
	if runtime.GOOS != "linux" {
		return nil
	}
	return []string{"CGO_ENABLED=0"}
}

// programsKept is how many built programs are kept, so that a cell which is run again need not be linked again.
const programsKept = 8

// Build makes a program of some files of package main, in the folder dir, and returns its path. It calls the compiler
// and the linker itself, which saves the third of a cell's time that "go build" takes to find the packages again. It
// knows only the plain case, on Linux and with no settings of the user's, so the caller leaves any error to "go build".
func (p *Packages) Build(ctx context.Context, dir string, files ...string) (string, error) {
	if runtime.GOOS != "linux" || len(p.Env) > 0 {
		return "", errors.ErrUnsupported
	}
	hash := sha256.New()
	for _, path := range files {
		content, err := os.ReadFile(path)
		if err = errors.Join(err, p.listImports(content)); err != nil {
			return "", err
		}
		hash.Write(content)
	}
	places := p.places()
	hash.Write(places)
	program := filepath.Join(dir, fmt.Sprintf("program-%x", hash.Sum(nil)))
	if slices.Contains(p.programs, program) {
		return program, nil
	}
	if err := p.compileAndLink(ctx, program, places, files); err != nil {
		return "", err
	}
	if p.programs = append(p.programs, program); len(p.programs) > programsKept {
		_ = os.Remove(p.programs[0]) // a leftover only wastes space
		p.programs = p.programs[1:]
	}
	return program, nil
}

// listImports lists those packages of a file that no draft has imported.
func (p *Packages) listImports(source []byte) error {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.ImportsOnly)
	if err != nil {
		return err
	}
	for _, spec := range file.Imports {
		if path := strings.Trim(spec.Path.Value, `"`); p.listed[path].ImportPath == "" {
			err = errors.Join(err, p.list(path))
		}
	}
	return err
}

// places returns the file that tells the compiler and the linker where the packages lie.
func (p *Packages) places() (content []byte) {
	for _, path := range slices.Sorted(maps.Keys(p.listed)) {
		if export := p.listed[path].Export; export != "" {
			content = fmt.Appendf(content, "packagefile %s=%s\n", path, export)
		}
	}
	return content
}

func (p *Packages) compileAndLink(ctx context.Context, program string, places []byte, files []string) error {
	if p.tools == "" {
		printed, err := p.goCommand("env", "GOTOOLDIR")
		if err != nil {
			return err
		}
		p.tools = strings.TrimSpace(string(printed))
	}
	archive, configuration := program+".a", program+".importcfg"
	defer os.Remove(archive)
	defer os.Remove(configuration)
	if err := os.WriteFile(configuration, places, 0o600); err != nil {
		return err
	}
	compile := append([]string{"compile", "-p", "main", "-complete", "-dwarf=false", "-importcfg", configuration, "-pack", "-o", archive}, files...)
	link := []string{"link", "-s", "-buildmode=exe", "-importcfg", configuration, "-o", program, archive}
	for _, call := range [][]string{compile, link} {
		cmd := p.command(ctx, filepath.Join(p.tools, call[0]), call[1:]...)
		cmd.Env = append(cmd.Env, CompilerSettings()...)
		if printed, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w\n%s", call[0], err, printed)
		}
	}
	return nil
}
