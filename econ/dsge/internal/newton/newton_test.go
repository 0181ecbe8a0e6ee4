package newton

import (
	"math"
	"reflect"
	"testing"
)

// dense is a system whose Jacobian comes from central differences.
type dense func(x []float64) []float64

func (f dense) Residuals(x []float64) []float64 { return f(x) }

func (f dense) Jacobian(x []float64) (slopes, sizes []float64) {
	n := len(x)
	slopes, sizes = make([]float64, n*n), make([]float64, n)
	for j, value := range x {
		h := 1e-6 * max(math.Abs(value), 1e-3)
		moved := append([]float64(nil), x...)
		moved[j] = value + h
		above := f(moved)
		moved[j] = value - h
		for i, below := range f(moved) {
			slopes[i*n+j] = (above[i] - below) / (2 * h)
			sizes[i] += math.Abs(slopes[i*n+j] * value)
		}
	}
	return slopes, sizes
}

func solve(f dense, x []float64) bool {
	var pattern []Entry
	for k := range len(x) * len(x) {
		pattern = append(pattern, Entry{k / len(x), k % len(x)})
	}
	return New(f, len(x), pattern).Solve(x, Exhaustive)
}

// The first three are test problems of Moré, Garbow and Hillstrom, from their usual starts.
func TestHardSystems(t *testing.T) {
	for name, c := range map[string]struct {
		f           dense
		start, want []float64
	}{
		"Rosenbrock": {func(x []float64) []float64 {
			return []float64{10 * (x[1] - x[0]*x[0]), 1 - x[0]}
		}, []float64{-1.2, 1}, []float64{1, 1}},
		"Powell, badly scaled": {func(x []float64) []float64 {
			return []float64{1e4*x[0]*x[1] - 1, math.Exp(-x[0]) + math.Exp(-x[1]) - 1.0001}
		}, []float64{0, 1}, []float64{1.098159e-5, 9.106147}},
		"Freudenstein and Roth": {func(x []float64) []float64 {
			return []float64{-13 + x[0] + ((5-x[1])*x[1]-2)*x[1], -29 + x[0] + ((x[1]+1)*x[1]-14)*x[1]}
		}, []float64{0.5, -2}, []float64{5, 4}},
		"undefined at the start": {func(x []float64) []float64 {
			return []float64{math.Log(x[0]) - 30}
		}, []float64{0}, []float64{math.Exp(30)}},
		"a line of roots": {func(x []float64) []float64 {
			return []float64{x[0] + x[1] - 4, 2*x[0] + 2*x[1] - 8}
		}, []float64{1, 1}, []float64{2, 2}},
	} {
		if !solve(c.f, c.start) {
			t.Errorf("%s: stopped at %v", name, c.start)
		}
		for i, want := range c.want {
			if !(math.Abs(c.start[i]/want-1) < 1e-3) {
				t.Errorf("%s: got %v, want %v", name, c.start, c.want)
			}
		}
	}
}

func TestAsymptoteIsNoRoot(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"exp(x)":  math.Exp,
		"1/x":     func(x float64) float64 { return 1 / x },
		"x^2 + 1": func(x float64) float64 { return x*x + 1 },
	} {
		if x := []float64{1}; solve(func(x []float64) []float64 { return []float64{f(x[0])} }, x) {
			t.Errorf("%s has a root at %g", name, x[0])
		}
	}
}

func TestDecompose(t *testing.T) {
	got := Decompose([][]int{{0, 1, 3}, {2}, {1, 2, 3}, {3, 1}})
	want := []Block{{[]int{1}, []int{2}}, {[]int{2, 3}, []int{1, 3}}, {[]int{0}, []int{0}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := Decompose([][]int{{0}, {0}}); got != nil {
		t.Errorf("a singular system splits into %v", got)
	}
}
