package tests

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// declarations stand before each random program.
const declarations = `type point struct {
	x    int
	next *point
}

func (p *point) String() string { return fmt.Sprint("point ", p.x, p.next == nil) }

func parse(text string) (int, error) { return strconv.Atoi(text) }
`

// forms are the statements of a random program. $k is a variable of kind k and +k a new one; # is a small number.
// The kinds are int, text, slice, map, record, pointer, function and any. No pointer or function holds a text,
// so one may be declared again. A cell leaves out "must(" and its "/)".
var forms = []string{
	"+i := $i*# - #", "var +i int", "$i += #", "$i, $i = $i, #", "+i, +t := len($s), fmt.Sprint($i)",
	"+i := must(parse(strconv.Itoa($i % 100))/) + #", "+i, err := parse($t)\nfmt.Println(err == nil)",
	"$t := fmt.Sprint(len($t), $i)", "$t += \"β\"", "$t := len($t)\n$=t := strings.Repeat(\"7\", $=t%4)",
	"+s := []int{#, $i, #}", "+s := $s[len($=s)/2:]", "$s = append($s, $i)", "$s[len($=s)-1] += #", "copy($s, $s)",
	"for i := range $s {\n\t$i += i\n}", "if $i%2 == 0 {\n\t$i++\n} else {\n\tlocal := $i\n\t$s[0] = local\n}",
	"+m := map[string][]int{}", "+m := $m", "$m[$t] = $s", "delete($m, $t)",
	"+r := point{x: $i}", "$r.next = &$r", "$r = $r", "if $r.next != nil {\n\t$=r.next.x++\n}",
	"+p := &$i", "$p = &$s[0]", "$p = &$r.x", "*$p += #",
	"+f := func(n int) int { $i++; return n + $i }", "$i = # + $f(#)%7", "$f = $f",
	"var +a any = $s", "$a = &$r", "$a = $m",
	"fmt.Println($i, $t, $s, $m)", "fmt.Println(&$r, *$p, $a)",
}

const firstStatement = `i0, t0, s0, m0, r0 := 1, "2", []int{3}, map[string][]int{}, point{}
p0, f0, a0 := &i0, func(n int) int { return n }, any(nil)`

// A generator writes one program twice: as cells, and as the body of a func main.
type generator struct {
	*rand.Rand
	counts map[byte]int // of the variables of each kind
	cells  []string
	main   strings.Builder
	blocks int // that main has opened, to declare a name again
}

var slot = regexp.MustCompile(`(\$=?|\+)[itsmrpfa]\b|#`)

// statement fills a form's slots. $=k repeats the first variable of kind k in it.
func (g *generator) statement(form string) string {
	known, first := maps.Clone(g.counts), map[byte]string{}
	return slot.ReplaceAllStringFunc(form, func(slot string) string {
		kind := slot[len(slot)-1]
		switch slot[:len(slot)-1] {
		case "":
			return fmt.Sprint(1 + g.IntN(9))
		case "+":
			g.counts[kind]++
			return fmt.Sprintf("%c%d", kind, g.counts[kind])
		case "$=":
			return first[kind]
		}
		name := fmt.Sprintf("%c%d", kind, g.IntN(known[kind]+1))
		if first[kind] == "" {
			first[kind] = name
		}
		return name
	})
}

var definition = regexp.MustCompile(`^(?:var (\w+)|(\w+(?:, \w+)*) :=)`)

// addCell makes a cell of statements. It stands below a %% line, or else it ends by showing a variable.
func (g *generator) addCell(statements []string) {
	defines := false
	for line := range strings.Lines(strings.Join(statements, "\n") + "\n") {
		if names := definition.FindStringSubmatch(line); names != nil {
			fmt.Fprintf(&g.main, "{\n%suse(%s)\n", line, names[1]+names[2])
			g.blocks, defines = g.blocks+1, true
		} else {
			g.main.WriteString(line)
		}
	}
	cell := strings.NewReplacer("must(", "", "/)", "").Replace(strings.Join(statements, "\n"))
	if shown := g.statement("$i"); !defines && g.IntN(2) == 0 {
		cell = "%%\n" + cell
	} else {
		cell += "\n" + shown
		fmt.Fprintf(&g.main, "fmt.Println(%s)\n", shown)
	}
	g.cells = append(g.cells, cell)
}

// randomProgram returns cells, and a Go file that does the same.
func randomProgram(seed uint64) (cells []string, file string) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 17)), counts: map[byte]int{}, cells: []string{declarations}}
	g.addCell([]string{firstStatement})
	for range 14 {
		var statements []string
		for range 1 + g.IntN(12) {
			statements = append(statements, g.statement(forms[g.IntN(len(forms))]))
		}
		g.addCell(statements)
	}
	var prints []string
	for _, kind := range []byte("itsmrpa") {
		for n := range g.counts[kind] + 1 {
			prints = append(prints, fmt.Sprintf("fmt.Println(%s%c%d)", map[byte]string{'r': "&", 'p': "*"}[kind], kind, n))
		}
	}
	g.addCell(prints)
	return g.cells, fmt.Sprintf(programFile, declarations, strings.ReplaceAll(g.main.String(), "/)", ")"), strings.Repeat("}", g.blocks))
}

const programFile = `package main

import ("fmt"; "strconv"; "strings")

var _ = strings.Repeat

func use(...any) {}

func must(n int, err error) int {
	if err != nil {
		panic(err)
	}
	return n
}

%s

func main() {
%s%s
}
`

func testRandomPrograms(t *testing.T, s *session) {
	for seed := range uint64(6) {
		cells, file := randomProgram(seed)
		path := filepath.Join(t.TempDir(), "main.go")
		must(t, os.WriteFile(path, []byte(file), 0o644))
		want := execute(t, filepath.Dir(path), nil, "go", "run", path)

		var got strings.Builder
		for _, r := range s.runAll(t, slices.Insert(cells, 0, "%reset")...)[1:] {
			got.WriteString(r.Text)
		}
		if strings.TrimSpace(got.String()) != want {
			t.Errorf("seed %d: the cells\n%s\nprint\n%s\nand go run prints\n%s", seed, strings.Join(cells, "\n----\n"), &got, want)
		}
	}
}
