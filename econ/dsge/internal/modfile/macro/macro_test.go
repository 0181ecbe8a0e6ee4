package macro

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func expand(text string, defines map[string]string) (string, error) {
	lines, _, err := Expand("m.mod", []byte(text), Options{Defines: defines})
	var texts []string
	for _, line := range lines {
		texts = append(texts, line.Text)
	}
	return strings.Join(texts, "\n"), err
}

// The expected text is what Dynare 5.3 gives:
//
//	dynare-preprocessor language.mod onlymacro savemacro=language.txt
func TestExpansionAgreesWithDynare(t *testing.T) {
	path := filepath.Join("testdata", "language.mod")
	input, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	expected, err := os.ReadFile(filepath.Join("testdata", "language.txt"))
	if err != nil {
		t.Fatal(err)
	}
	got, _, err := Expand(path, input, Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Split(strings.TrimSpace(string(expected)), "\n")
	if len(got) != len(want) {
		t.Fatalf("got %d lines, want %d", len(got), len(want))
	}
	for i, line := range got {
		if line.Text != want[i] {
			t.Errorf("%s:%d: got %q, want %q", line.File, line.Number, line.Text, want[i])
		}
	}
}

func TestDefinesFromTheCaller(t *testing.T) {
	got, err := expand("@#ifndef N\n@#define N = 1\n@#endif\n@{N+1} @{rule} @{list[2]}",
		map[string]string{"N": "4", "rule": "taylor", "list": `["a", "b"]`})
	if err != nil || got != "5 taylor b" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestCommentMayMentionASubstitution(t *testing.T) {
	if got, err := expand("x = @{1}; // see @{nothing}", nil); err != nil || got != "x = 1; // see @{nothing}" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestLinesKeepTheirOrigin(t *testing.T) {
	text := "a\n@#ifdef ECONB\n@#for i in 1:2\nb@{i}\n@#endfor\n@#endif\n@#ifndef ECONB\nc\n@#else\nd\n@#endif\ne"
	lines, _, err := Expand("m.mod", []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	numbers, extension := []int{1, 4, 4, 10, 12}, []bool{false, true, true, true, false}
	if len(lines) != len(numbers) {
		t.Fatalf("got %v", lines)
	}
	for i, line := range lines {
		if line.Number != numbers[i] || line.Extension != extension[i] {
			t.Errorf("line %d is %+v", i, line)
		}
	}
}

func TestErrors(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"undefined":      {"@#define count = 1\nx = @{cuont};", "m.mod:2:7: the macro variable cuont is not defined; did you mean count?"},
		"open if":        {"\n@#if 1\nx", "m.mod:2:1: @#if has no matching @#endif"},
		"stray endfor":   {"@#endfor", "no matching @#if or @#for"},
		"crossed":        {"@#for i in 1:2\n@#endif", "@#for has no matching @#endfor"},
		"directive":      {"@#defnie x = 1", `did you mean "define"`},
		"types":          {`@{"a" + 1}`, "cannot apply + to a string and a number"},
		"index":          {"@{[1, 2][3]}", "the index 3 is not one of 1 to 2"},
		"user error":     {`@#error "pick a " + "rule"`, "m.mod:1:1: pick a rule"},
		"missing file":   {`@#include "absent.mod"`, "no such file"},
		"long range":     {"@#for i in 1:1e18\n@#endfor", "limit of 5000000 steps"},
		"nested loops":   {"@#for i in 1:9999\n@#for j in 1:9999\n@#endfor\n@#endfor", "limit of 5000000 steps"},
		"doubling text":  {"@#define s = \"ab\"\n@#for i in 1:99\n@#define s = s + s\n@#endfor", "limit of 5000000 steps"},
		"doubling array": {"@#define a = [1]\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor\n@{a}", "limit of 5000000 steps"},
		"large output":   {"@#for i in 1:99999\n" + strings.Repeat("x", 1000) + "\n@#endfor", "limit of 16 MiB"},
		"recursion":      {"@#define f(x) = f(x)\n@{f(1)}", "limit of 200 levels"},
		"deep brackets":  {"@{" + strings.Repeat("(", 1000), "limit of 200 levels"},
		"deep ifs":       {strings.Repeat("@#if 1\n", 1000), "limit of 200 levels"},
		"long chain":     {"@{1" + strings.Repeat("+1", 20_000) + "}", "limit of 10000 operators"},
		"large file":     {strings.Repeat(" ", 5<<20), "limit of 4 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := expand(c.text, nil); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

func TestFileThatIncludesItself(t *testing.T) {
	path, text := filepath.Join(t.TempDir(), "loop.mod"), []byte(`@#include "loop.mod"`)
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, _, err := Expand(path, text, Options{}); err == nil || !strings.Contains(err.Error(), "include itself") {
		t.Errorf("got %v", err)
	}
}
