package macro

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var recordPrograms = flag.Int("dynare", 0, "expand this many random programs with Dynare's preprocessor, and store the results")

// A randomProgram writes macros whose few names serve as variables, arguments and counters alike, so that scopes collide.
type randomProgram struct {
	*rand.Rand
	functions int // defined so far
}

// fill returns one of the patterns, with N, B, S and A replaced by a number, a condition, a string and an array, and V by a name.
func (p *randomProgram) fill(depth int, leaves []string, patterns ...string) string {
	if depth <= 0 {
		patterns = leaves
	}
	var text strings.Builder
	name := []string{"n", "k", "i"}[p.IntN(3)]
	for _, c := range patterns[p.IntN(len(patterns))] {
		switch c {
		case 'N':
			text.WriteString(p.number(depth - 1 - p.IntN(2)))
		case 'B':
			text.WriteString(p.condition(depth - 1))
		case 'S':
			text.WriteString(p.fill(depth-1, []string{`"a"`, `"bc"`, "s"}, `S + S`, `(string) (N)`, `s[1]`, `s[1:2]`, `(string) (B)`))
		case 'A':
			text.WriteString(p.array(depth - 1))
		case 'V':
			text.WriteString(name)
		case 'F':
			fmt.Fprintf(&text, "f%d", p.IntN(p.functions))
		default:
			text.WriteRune(c)
		}
	}
	return text.String()
}

func (p *randomProgram) number(depth int) string {
	return p.fill(depth, []string{"V", "V", "1", "2", "3", "0.5", "7", "1e-5", "2.5"},
		"N + N", "N - N", "N*N", "N/4", "N/3", "-V^2", "2^-V", "(N)", "-N", "F(N)", "F(N)", "F(N)", "mod(N, 3)", "max(N, N)", "min(N, N)",
		"floor(N)", "ceil(N)", "round(N)", "trunc(N)", "abs(N)", "sign(N)", "length(A)", "sum(A)", "length(S)", "v[2]", "(real) (B)", "1e6*N", "exp(V/9)")
}

func (p *randomProgram) condition(depth int) string {
	return p.fill(depth, []string{"true", "false", "V > 1"},
		"N < N", "N >= N", "N == N", "N != N", "B && B", "B || B", "!(B)", "N in A", "S == S", "S < S", "A == A", "isempty(A)",
		"defined(V)", "defined(nothing)", "(bool) (N)", "isreal(S)", "isarray(A)")
}

func (p *randomProgram) array(depth int) string {
	return p.fill(depth, []string{"v", "[1, 2]", "[3, 1, 3]", "(1:3)", "(2:1)", "(3:-1:1)", "(0:0.25:0.6)", "[]"},
		"[N, N]", "A + A", "(A - A)", "(A | A)", "(A & A)", "[N for V in A]", "[V in A when B]", "[N for V in A when B]", "v[1:2]", "v[[3, 1]]", "v[2:2]")
}

func (p *randomProgram) lines(depth int) (text string) {
	for range 1 + p.IntN(3) {
		line := p.fill(3, nil, "@{N}", "@{N}", "@{B}", "@{S}", "@{A}", "@{V} x@{V}_@{s}", "@#define V = N", "@#define v = [N, N, N]", "@{A*A}", "@{(N, S)}",
			"@#if B\n#\n@#else\n#\n@#endif", "@#if N\n#\n@#elseif B\n#\n@#endif", "@#for V in A\n#\n@#endfor", "@#for V in A when B\n#\n@#endfor",
			"@#for (n, k) in (A)*(A)\n@{n} @{k}\n@#endfor", "@#ifndef V\n#\n@#else\n#\n@#endif")
		for strings.Contains(line, "\n#\n") {
			body := "plain\n"
			if depth > 0 {
				body = p.lines(depth - 1)
			}
			line = strings.Replace(line, "\n#\n", "\n"+body, 1)
		}
		text += line + "\n"
	}
	return text
}

func newRandomProgram(seed int) string {
	p := &randomProgram{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), functions: 1}
	text := "@#define n = 7\n@#define k = 2\n@#define i = 1\n@#define s = \"xyz\"\n@#define v = [4, 5, 6]\n@#define f0(k) = n + 10*k + 100*i\n"
	for ; p.functions < 3; p.functions++ {
		text += fmt.Sprintf("@#define f%d", p.functions) + p.fill(3, nil, "(V) = N\n", "(V) = F(N) + V\n")
	}
	return text + p.lines(1) + "@{n} @{k} @{i}\n"
}

// To record Dynare's expansions again: go test -run TestRandomProgramsExpandAsInDynare -dynare 400
func TestRandomProgramsExpandAsInDynare(t *testing.T) {
	stored := filepath.Join("testdata", "random.json")
	if *recordPrograms > 0 {
		recordExpansions(t, stored)
	}
	content, err := os.ReadFile(stored)
	var expansions []string
	if err != nil || json.Unmarshal(content, &expansions) != nil || len(expansions) == 0 {
		t.Fatalf("cannot read %s: %v", stored, err)
	}
	compared := 0
	for seed, want := range expansions {
		lines, notes, err := Expand("m.mod", []byte(newRandomProgram(seed)), Options{})
		var got []string
		for _, line := range lines {
			got = append(got, line.Text)
		}
		if want == "" || notes != nil { // Dynare refuses it, or confuses a function's arguments
			continue
		}
		if compared++; strings.Join(got, "\n") != want {
			t.Errorf("seed %d:\n%s\ngives %q, %v\nwant  %q", seed, newRandomProgram(seed), strings.Join(got, "\n"), err, want)
		}
	}
	if t.Logf("compared %d of %d", compared, len(expansions)); 2*compared < len(expansions) {
		t.Error("too few programs were compared")
	}
}

func TestFunctionsSeeTheirOwnArgumentsAndTheFilesVariables(t *testing.T) {
	const head = "@#define n = 7\n@#define inner(d) = n/d\n@#define outer(n) = inner(10) + n/10\n@#define pass(n) = inner(n)\n@#define second(n, k) = k\n"
	for call, want := range map[string]struct {
		text  string
		noted bool
	}{"outer(2)": {"0.9", false}, "pass(2)": {"3.5", true}, "second(1, n)": {"7", true}, "second(n, n)": {"7", false}} {
		lines, notes, err := Expand("m.mod", []byte(head+"@{"+call+"}"), Options{})
		if err != nil || lines[0].Text != want.text || (notes != nil) != want.noted {
			t.Errorf("%s gives %v, %q, %v; want %v", call, lines, notes, err, want)
		}
	}
}

// recordExpansions stores "" for a program that Dynare refuses.
func recordExpansions(t *testing.T, stored string) {
	folder, expansions := t.TempDir(), make([]string, *recordPrograms)
	for seed := range expansions {
		if err := os.WriteFile(filepath.Join(folder, "m.mod"), []byte(newRandomProgram(seed)), 0o600); err != nil {
			t.Fatal(err)
		}
		dynare := exec.CommandContext(t.Context(), "dynare-preprocessor", "m.mod", "onlymacro", "savemacro=expanded.mod")
		if dynare.Dir = folder; dynare.Run() == nil {
			content, _ := os.ReadFile(filepath.Join(folder, "expanded.mod"))
			expansions[seed] = strings.Join(strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' }), "\n")
		}
	}
	content, _ := json.MarshalIndent(expansions, "", "")
	if err := os.WriteFile(stored, content, 0o600); err != nil {
		t.Fatal(err)
	}
}
