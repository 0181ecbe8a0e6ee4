package snapshot

import (
	"bytes"
	"math"
	"reflect"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

type record struct {
	name       string
	when       time.Time
	root       complex128
	counts     map[string][]int8
	none, zero []uint
	pair       [2]float32
	symmetric  *mat.SymDense
	next       *record
	ok         bool
	err        error
}

func sample() record {
	return record{
		name: "β", when: time.Date(1966, 1, 2, 3, 4, 5, 6, time.UTC), root: 1 - 2i, pair: [2]float32{0.1, -2},
		none: nil, zero: []uint{}, err: nil,
		counts:    map[string][]int8{"a": {-1, 2}, "b": nil, "c": {}, "d": {3}},
		symmetric: mat.NewSymDense(2, []float64{1, 2, 2, math.Inf(1)}), next: &record{ok: true},
	}
}

func TestRoundTrip(t *testing.T) {
	want := sample()
	content, err := Encode(&want)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Decode[record](content); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v, want %+v", got, err, want)
	}
	for length := range content {
		if _, err := Decode[record](content[:length]); err == nil {
			t.Fatalf("the first %d of %d bytes gave no error", length, len(content))
		}
	}
}

func TestDescribeTellsValuesApart(t *testing.T) {
	first, _, _ := Describe(sample())
	for range 10 {
		if again, _, err := Describe(sample()); err != nil || !bytes.Equal(first, again) {
			t.Fatalf("equal values gave other bytes (%v)", err)
		}
	}
	seen := map[string]any{}
	for _, value := range []any{nil, 1, uint(1), 1.0, math.NaN(), []string{"ab", ""}, []string{"a", "b"}, []any{1}, []any{int64(1)}} {
		content, _, err := Describe(value)
		if other, found := seen[string(content)]; found || err != nil {
			t.Errorf("%#v is taken for %#v (%v)", value, other, err)
		}
		seen[string(content)] = value
	}
}

func TestWhatIsMoreThanDataIsRefused(t *testing.T) {
	cycle := &record{}
	cycle.next = cycle
	for _, value := range []any{math.Sqrt, make(chan int), cycle} {
		if _, _, err := Describe(value); err == nil {
			t.Errorf("a %T gave no error", value)
		}
	}
	if _, err := Encode(&[]any{1}); err == nil {
		t.Error("an interface, which cannot be read back, gave no error")
	}
}
