package keep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/econb/econb/internal/testenv"
)

type vars = map[string]any

// A notebook runs cells in this program, each with a store and variables of its own.
type notebook struct {
	*testing.T
	dir string
}

func newNotebook(t *testing.T) notebook { return notebook{t, t.TempDir()} }

func (n notebook) check(err error) {
	n.Helper()
	if err != nil {
		n.Fatal(err)
	}
}

func (n notebook) open() *Store {
	store, err := Open(n.dir)
	n.check(err)
	return store
}

// cell loads some variables, runs body and commits them with those that it made.
func (n notebook) cell(loaded vars, body func(), made vars) map[string]error {
	n.Helper()
	store := n.open()
	n.check(store.Load(loaded))
	if body != nil {
		body()
	}
	all := vars{}
	for _, some := range []vars{loaded, made} {
		for name, pointer := range some {
			all[name] = pointer
		}
	}
	unkept, err := store.Commit(all)
	n.check(err)
	return unkept
}

func (n notebook) keep(made vars) {
	n.Helper()
	if unkept := n.cell(nil, nil, made); len(unkept) > 0 {
		n.Fatal(unkept)
	}
}

func load[T any](n notebook, name string) (value T) {
	n.Helper()
	n.check(n.open().Load(vars{name: &value}))
	return value
}

func (n notebook) files(pattern string) []string {
	paths, err := filepath.Glob(filepath.Join(n.dir, pattern))
	n.check(err)
	return paths
}

type record struct {
	name       string
	when       []time.Time
	root       complex128
	counts     map[string][]int8
	none, zero []uint
	pair       [2]*float32
	next       *record
	anything   []any
	large      *big.Int
	empty      *struct{}
}

func sample() *record {
	tenth := float32(0.1)
	moment := time.Date(1966, 1, 2, 3, 4, 5, 6, time.UTC)
	r := &record{
		name: "β", root: 1 - 2i, pair: [2]*float32{&tenth, &tenth}, none: nil, zero: []uint{}, empty: &struct{}{},
		when:   []time.Time{moment, moment.Local(), moment.In(time.FixedZone("EST", -5*3600))},
		counts: map[string][]int8{"a": {-1, 2}, "b": nil, "c": {}, "": {3}}, large: new(big.Int).Lsh(big.NewInt(3), 200),
		anything: []any{nil, 1, "x", math.Inf(-1), []float64{1}, map[string]any{"k": [2]bool{true}}, struct{ a, B int }{1, 2},
			struct{}{}, (*int)(nil), map[int]int{}, fmt.Errorf("reading: %w", io.EOF)},
	}
	r.next = r
	return r
}

func TestAValueComesBackAsItWas(t *testing.T) {
	n, r := newNotebook(t), sample()
	n.keep(vars{"r": &r})
	got := load[*record](n, "r")
	if !reflect.DeepEqual(got, r) || got.next != got || got.pair[0] != got.pair[1] || got.when[1].Location() != time.Local {
		t.Errorf("got %+v, want %+v", got, r)
	}
}

func TestATimeLosesItsMonotonicReading(t *testing.T) {
	n, start := newNotebook(t), time.Now()
	n.keep(vars{"start": &start})
	if got := load[time.Time](n, "start"); got != start.Round(0) {
		t.Errorf("got %v, want %v", got, start.Round(0))
	}
}

func TestAChangeReachesVariablesThatWereNotLoaded(t *testing.T) {
	type hidden struct{ rho float64 }
	type holder struct {
		model  any
		scale  float64
		values []float64
		table  map[string]int
	}
	Register(hidden{})
	n := newNotebook(t)
	h := holder{hidden{0.9}, 1, []float64{1, 2, 3, 4}, map[string]int{"a": 1}}
	scale, middle, table := &h.scale, h.values[1:3], h.table
	n.keep(vars{"h": &h, "scale": &scale, "middle": &middle, "table": &table})
	scale, middle, table = nil, nil, nil
	n.cell(vars{"scale": &scale, "middle": &middle, "table": &table}, func() {
		*scale, middle[0], table["b"] = 2, 20, 2
		middle = append(middle, 40)
		scale, table = nil, nil
	}, nil)
	want := holder{hidden{0.9}, 2, []float64{1, 20, 3, 40}, map[string]int{"a": 1, "b": 2}}
	if got := load[holder](n, "h"); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// A random program of slices, pointers and maps must not notice where it is cut into cells.
func TestARandomProgramIsTheSameInCells(t *testing.T) {
	type state struct {
		number  int
		slice   []int
		pointer *int
		table   map[int][]int
		link    *state
	}
	step := func(a, b *state, kind, k int) {
		switch kind {
		case 0:
			a.slice = append(b.slice, make([]int, 1+k/90*40)...) // sometimes enough for a file of arrays
			a.slice[len(a.slice)-1] = k
		case 1:
			a.slice = b.slice[k%(len(b.slice)+1):]
		case 2:
			a.slice = b.slice[:k%(len(b.slice)+1)]
		case 3:
			if a.pointer = &b.number; len(b.slice) > 0 && k%2 == 0 {
				a.pointer = &b.slice[k%len(b.slice)]
			}
		case 4:
			if a.pointer != nil {
				*a.pointer += k
			}
		case 5:
			if a.table = b.table; a.table == nil {
				a.table = map[int][]int{}
			}
			a.table[k%3] = b.slice
		case 6:
			a.link = b
		case 7:
			if a.link != nil {
				a.link.slice, a.link = b.table[k%3], a.link.link
			}
		}
	}
	for seed := range uint64(12) {
		random, n, whole := rand.New(rand.NewPCG(seed, 1)), newNotebook(t), make([]state, 5)
		for i := range whole {
			n.keep(vars{fmt.Sprint(i): new(state)})
		}
		for range 40 {
			i, j, cut := random.IntN(5), random.IntN(5), make([]*state, 5)
			cut[i], cut[j] = new(state), new(state)
			n.cell(vars{fmt.Sprint(i): cut[i], fmt.Sprint(j): cut[j]}, func() {
				for range 3 {
					kind, k := random.IntN(8), random.IntN(100)
					step(&whole[i], &whole[j], kind, k)
					step(cut[i], cut[j], kind, k)
				}
			}, nil)
			k := random.IntN(5)
			if got := load[state](n, fmt.Sprint(k)); !reflect.DeepEqual(got, whole[k]) {
				t.Fatalf("seed %d: got %+v, want %+v", seed, got, whole[k])
			}
		}
	}
}

func TestALargeArrayIsReadAndWrittenOnlyWhenNeeded(t *testing.T) {
	type pair struct{ small, large []float64 }
	n, both := newNotebook(t), pair{[]float64{1}, make([]float64, 1e4)}
	small, r := both.small, sample()
	n.keep(vars{"both": &both, "small": &small, "r": &r})
	before, array := n.files("*"), n.files("*.array")[0]
	n.cell(vars{"both": &both, "r": &r}, nil, nil)
	if after := n.files("*"); !slices.Equal(before, after) {
		t.Errorf("a cell that changed nothing turned %q into %q", before, after)
	}
	n.check(os.Rename(array, array+".away"))
	n.cell(vars{"small": &small}, func() { small[0] = 2 }, nil)
	testenv.WantError(t, n.open().Load(vars{"both": &both}), "both has no value", "damaged")
	n.check(os.Rename(array+".away", array))
	n.cell(vars{"both": &both}, func() { both.large[9] = both.small[0] }, nil)
	if got := load[pair](n, "both"); got.large[9] != 2 || len(n.files("*")) != len(before) {
		t.Errorf("got %v in %q", got.large[9], n.files("*"))
	}
	n.check(n.open().Remove("both", "small", "r"))
	if left := n.files("*"); len(left) != 1 {
		t.Errorf("%q are left", left)
	}
}

func TestWhatCannotBeKeptIsNamedAndNeverStale(t *testing.T) {
	type job struct{ done chan bool }
	type unregistered int
	count := 0
	for want, value := range map[string]any{
		"a channel (in keep.job.done)": &job{make(chan bool)},
		"an open file":                 &os.Stdout,
		"a context":                    new(t.Context()),
		"(a closure)":                  new(func() { count++ }),
		"bound to its value":           new(t.Name),
		"cannot name":                  new(any(atomic.Pointer[unregistered]{})),
	} {
		n, good := newNotebook(t), 1
		n.keep(vars{"x": &good})
		unkept := n.cell(nil, nil, vars{"x": value, "y": &good})
		testenv.WantError(t, unkept["x"], want)
		testenv.WantError(t, n.open().Load(vars{"x": &good}), "x has no value", want)
		if load[int](n, "y") != 1 || !slices.Equal(n.open().Names(), []string{"y"}) {
			t.Errorf("with %s, the other variable is lost", want)
		}
	}
	_, err := Digest(context.WithoutCancel(t.Context()), make(chan int))
	testenv.WantError(t, err, "it holds")
}

func TestAVariableIsLostIfAnotherPutsAChannelInIt(t *testing.T) {
	n, a := newNotebook(t), map[int]chan int{}
	b := a
	n.keep(vars{"a": &a, "b": &b})
	if unkept := n.cell(vars{"a": &a}, func() { a[1] = make(chan int) }, nil); len(unkept) != 2 {
		t.Errorf("unkept = %v, want a and b", unkept)
	}
}

func TestLoadRefusesWhatWouldBeWrong(t *testing.T) {
	n := newNotebook(t)
	{
		type point struct{ x, y float64 }
		n.keep(vars{"p": &point{1, 2}})
	}
	type point struct{ y, x float64 }
	testenv.WantError(t, n.open().Load(vars{"p": &point{0, 0}}), "p has no value", "redefined")
	testenv.WantError(t, n.open().Load(vars{"p": new(int)}), "not as a int")
	store := n.open()
	testenv.WantError(t, store.Load(vars{"q": new(int)}), "q has no value")
	_, err := store.Commit(vars{"q": new(int)})
	testenv.WantError(t, err, "q has no value")

	n.keep(vars{"text": new("some text")})
	for _, path := range n.files("*.values") {
		n.check(os.Truncate(path, 9))
	}
	testenv.WantError(t, n.open().Load(vars{"text": new(string)}), "damaged")
}

func TestCachesAndLocksAreDropped(t *testing.T) {
	type model struct {
		lock   sync.Mutex
		shared atomic.Pointer[string]
		cache  func() `keep:"-"`
	}
	n := newNotebook(t)
	m := &model{cache: func() { _ = n }}
	m.lock.Lock()
	m.shared.Store(new("text"))
	n.keep(vars{"m": &m})
	if got := load[*model](n, "m"); got.cache != nil || !got.lock.TryLock() || *got.shared.Load() != "text" {
		t.Errorf("got %+v", got)
	}
}

func TestDigestTellsValuesApart(t *testing.T) {
	digest := func(value any) string {
		sum, err := Digest(value)
		if err != nil {
			t.Fatal(err)
		}
		return sum
	}
	for range 10 {
		if first, second := digest(sample()), digest(sample()); first != second {
			t.Fatal("equal values have different digests")
		}
	}
	seen := map[string]any{}
	for _, value := range []any{
		nil, 1, uint(1), 1.0, math.NaN(), []string{"ab", ""}, []string{"a", "b"}, []any{1}, []any{int64(1)}, []int{}, []int(nil),
		map[int]int{1: 2}, map[int]int{2: 1}, errors.New("a"), errors.New("b"), strings.ToUpper, strings.ToLower,
	} {
		if other, found := seen[digest(value)]; found {
			t.Errorf("%#v is taken for %#v", value, other)
		}
		seen[digest(value)] = value
	}
}
