package memgraph

import (
	"fmt"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/econb/econb/econ/papers"
	"github.com/econb/econb/econ/papers/amisanotristani"
	"github.com/econb/econb/econ/papers/bianchilettauludvigson"
	"github.com/econb/econb/econ/papers/gomezcramyaron"
	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/internal/version"
)

type table map[string]int

func (table) Len() int    { return 0 }
func (*table) clear()     {}
func (t table) unsorted() { t.clear() }

func TestMethodsAreReadFromTheRuntime(t *testing.T) {
	_ = table.unsorted
	prefix := version.Module + "/kernel/internal/memgraph."
	want := Symbols{prefix + "(*table).Len", prefix + "(*table).clear", prefix + "(*table).unsorted", prefix + "table.Len", prefix + "table.unsorted"}
	if got := methodSymbols(reflect.TypeFor[table](), nil); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The papers bring nearly all of the library into this test, and with it gonum and gota.
var linkedPapers = []func() papers.Paper{amisanotristani.Paper, bianchilettauludvigson.Paper, gomezcramyaron.Paper}

// If a new Go names its symbols otherwise, this program fails to link. So it does for a type that
// has methods and is declared within a function, whose symbols are numbered: declare that one outside.
func TestEveryHiddenTypeCanBeLinked(t *testing.T) {
	testenv.Slow(t)
	t.Log(len(linkedPapers))
	r, own := newResolver(), reflect.TypeFor[table]().PkgPath()
	for named := range linkedTypes() {
		if token.IsIdentifier(named.Name()) && !slices.Contains([]string{own, "go.shape", version.Module + "/internal/testenv"}, named.PkgPath()) {
			_ = r.checkLinkable(named) // a refusal adds no symbols
		}
	}
	if len(r.symbols) < 300 {
		t.Fatalf("only %d hidden types were found", len(r.symbols))
	}
	source, _ := LinkFile(r.symbols, nil)
	path := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(path, fmt.Appendln(source, "func main() {}"), 0o600); err != nil {
		t.Fatal(err)
	}
	if printed, err := exec.Command("go", "run", "-ldflags=-s", path).CombinedOutput(); err != nil {
		t.Errorf("%v:\n%s", err, printed)
	}
}
