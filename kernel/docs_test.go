package kernel

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/internal/translate"
)

// Each ```go block of the manual is a notebook cell, and each page a notebook. A cell must compile without a warning.
func TestCodeInTheDocsCompiles(t *testing.T) {
	root, workspace := testenv.Root(t), t.TempDir()
	writeFile(t, filepath.Join(workspace, "go.mod"), "module manual\n\ngo 1.26.0\n")
	writeFile(t, filepath.Join(workspace, "go.work"), fmt.Sprintf("go 1.26.0\n\nuse .\nuse %q\n", root))
	t.Setenv("GOWORK", "")
	table, err := cellimports.NewTable(os.DirFS(root))
	if err != nil {
		t.Fatal(err)
	}
	packages, files := cellimports.NewPackages(workspace, table), 0
	for _, path := range manualPages(t, root) {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		notebook := translate.New(packages, t.TempDir())
		for _, block := range goBlocks(string(content)) {
			files++
			source := &celltext.Source{ID: files, Prompt: files, Text: block.code}
			program, err := translateBlock(notebook, source)
			if err != nil {
				t.Errorf("%s:%d: %v", path, block.line, err)
			}
			if program != nil {
				notebook, _ = program.Adopt(nil)
				// It is not of package main, to save the linking.
				code := strings.Replace(string(program.Files[translate.MainFile]), "package main", "package block", 1)
				writeFile(t, filepath.Join(workspace, fmt.Sprint("block", files), "block.go"), code)
			}
		}
	}
	if files == 0 {
		t.Fatal("found no Go code in the manual")
	}
	build := exec.Command("go", "build", "./...")
	build.Dir = workspace
	if printed, err := build.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, printed)
	}
}

func manualPages(t *testing.T, root string) []string {
	var pages []string
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		matches, err := fs.Glob(os.DirFS(root), pattern)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range matches {
			pages = append(pages, filepath.Join(root, name))
		}
	}
	return pages
}

// translateBlock returns no program for a cell without Go.
func translateBlock(notebook *translate.Notebook, source *celltext.Source) (*translate.Program, error) {
	cell, err := celltext.Parse(source)
	if err != nil || !cell.HasGo() {
		return nil, err
	}
	program, err := notebook.Translate(cell)
	if err == nil && len(program.Warnings) > 0 {
		err = celltext.Problems(program.Warnings)
	}
	return program, err
}

type block struct {
	code string
	line int
}

var fencedGo = regexp.MustCompile("(?ms)^( *)```go\n(.*?)^ *```")

func goBlocks(markdown string) []block {
	var blocks []block
	for _, match := range fencedGo.FindAllStringSubmatchIndex(markdown, -1) {
		indent, code := markdown[match[2]:match[3]], markdown[match[4]:match[5]]
		code = strings.ReplaceAll("\n"+code, "\n"+indent, "\n")[1:]
		blocks = append(blocks, block{code, 1 + strings.Count(markdown[:match[4]], "\n")})
	}
	return blocks
}
