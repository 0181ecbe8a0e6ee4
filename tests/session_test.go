package tests

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/econb/econb/internal/testenv"
)

// A session is the kernel that "econb install" registers, with a client that knows nothing else, as a user's own Jupyter.
type session struct {
	dir      string // in which the cells run
	requests *json.Encoder
	answers  *json.Decoder
}

// A result is what became of a cell.
type result struct {
	Status       string // ok, error or aborted
	Text, Markup string
	Name         string `json:"ename"`
}

func startSession(t *testing.T) *session {
	t.Helper()
	e, s := built(t), &session{dir: t.TempDir()}
	e.run(t, "install", "--lab")
	pythons, _ := filepath.Glob(filepath.Join(e.home, "python", "jupyter-*"+platform, "bin", "python"))
	cmd, log := exec.Command(pythons[0], testenv.Root(t, "tests", "python", "session.py")), new(bytes.Buffer)
	// The user's own settings for Go must not matter.
	cmd.Env = append(os.Environ(), "JUPYTER_DATA_DIR="+filepath.Join(e.home, "own jupyter"), "GOWORK=off", "GOFLAGS=-mod=mod", "HOME="+s.dir)
	cmd.Dir, cmd.Stderr = s.dir, log
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() {
		must(t, input.Close())
		if err := cmd.Wait(); err != nil {
			t.Errorf("the client ended with %v:\n%s", err, log.Bytes()[max(0, log.Len()-3000):])
		}
	})
	s.requests, s.answers = json.NewEncoder(input), json.NewDecoder(output)
	return s
}

func (s *session) ask(t *testing.T, request map[string]any, answer any) {
	t.Helper()
	must(t, s.requests.Encode(request))
	must(t, s.answers.Decode(answer))
}

// runAll sends the cells at once, and interrupts the kernel when one prints "interrupt me".
func (s *session) runAll(t *testing.T, cells ...string) (results []result) {
	t.Helper()
	s.ask(t, map[string]any{"cells": cells, "interrupt_at": "interrupt me"}, &results)
	return results
}

// A reply is the answer to Tab or Shift-Tab.
type reply struct {
	Matches []string
	Start   int `json:"cursor_start"`
	Data    map[string]string
}

// press asks to "complete" or "inspect" code, with the cursor at its ‸.
func (s *session) press(t *testing.T, key, code string) (r reply) {
	t.Helper()
	before, after, _ := strings.Cut(code, "‸")
	s.ask(t, map[string]any{key: before + after, "cursor": utf8.RuneCountInString(before)}, &r)
	return r
}

// A row is a cell and what must become of it. It must print exactly prints, unless it has parts to look for.
type row struct {
	cell   string
	prints string
	has    []string // in its text or its markup
	once   string   // which its text must hold exactly once
	fails  bool
}

func prints(cell, text string) row           { return row{cell: cell, prints: text} }
func shows(cell string, parts ...string) row { return row{cell: cell, has: parts} }
func fails(cell string, parts ...string) row { return row{cell: cell, has: parts, fails: true} }
func quiet(cell string) row                  { return row{cell: cell} }

// leak matches what only the kernel should see: its files, its rewriting and the runtime's dumps.
var leak = regexp.MustCompile(`main\.go|gonb_|econb-kernel|cell-\d|\w__[0-9a-f]|goroutine \d|0x[0-9a-f]{5}`)

// check runs the rows in order, in a notebook that knows nothing yet.
func (s *session) check(t *testing.T, rows ...row) {
	t.Helper()
	s.runAll(t, "%reset")
	for _, r := range rows {
		got := s.runAll(t, r.cell)[0]
		problem := ""
		switch {
		case (got.Status == "error") != r.fails:
			problem = "its status is " + got.Status
		case leak.MatchString(got.Text):
			problem = "it shows " + leak.FindString(got.Text)
		case r.has == nil && strings.TrimSpace(got.Text) != r.prints:
			problem = "want " + r.prints
		case r.once != "" && strings.Count(got.Text, r.once) != 1:
			problem = "want once " + r.once
		}
		for _, part := range r.has {
			if !strings.Contains(got.Text+got.Markup, part) {
				problem = "it lacks " + part
			}
		}
		if problem != "" {
			t.Errorf("the cell\n%s\ngave\n%.2000s\nbut %s", r.cell, got.Text, problem)
		}
	}
}
