package cellimports

import (
	"context"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// CompilerSettings make the compiler and the linker use memory in place of collecting garbage, unless the user has chosen.
func CompilerSettings() []string {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") != "" {
		return nil
	}
	return []string{"GOGC=off", "GOMEMLIMIT=1GiB"}
}

// Build makes a program of some files of package main. It calls the compiler and the linker itself, which saves
// the third of a cell's time that "go build" takes to find the packages again. It knows only the plain case,
// on Linux and with no settings of the user's, so the caller leaves any error to "go build".
func (p *Packages) Build(ctx context.Context, program string, files ...string) error {
	if runtime.GOOS != "linux" || len(p.Env) > 0 {
		return errors.ErrUnsupported
	}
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
	if err := p.writeConfiguration(configuration, files); err != nil {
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

// writeConfiguration tells both tools where the packages lie.
func (p *Packages) writeConfiguration(path string, files []string) error {
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if importPath := strings.Trim(spec.Path.Value, `"`); p.listed[importPath].ImportPath == "" {
				err = errors.Join(err, p.list(importPath))
			}
		}
		if err != nil {
			return err
		}
	}
	var text strings.Builder
	for _, l := range p.listed {
		if l.Export != "" {
			fmt.Fprintf(&text, "packagefile %s=%s\n", l.ImportPath, l.Export)
		}
	}
	return os.WriteFile(path, []byte(text.String()), 0o600)
}
