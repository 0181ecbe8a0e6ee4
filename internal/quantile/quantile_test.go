package quantile

import (
	"math"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

func TestOfInterpolatesAsNumpyDoes(t *testing.T) {
	for p, want := range map[float64]float64{0: 1, 0.1: 1.3, 0.5: 3, 0.9: 6.8, 1: 8} {
		testenv.Near(t, "quantile", Of([]float64{1, 2, 4, 8}, p), want, 1e-14)
	}
	testenv.Near(t, "median", Median([]float64{8, 1, 4, 2}), 3, 0)
}

func TestOfAtTheEdges(t *testing.T) {
	if got := Of([]float64{0, math.Inf(1), math.Inf(1)}, 0.75); !math.IsInf(got, 1) {
		t.Errorf("between two infinite values: %g", got)
	}
	if !math.IsNaN(Of(nil, 0.5)) || !math.IsNaN(Of([]float64{1}, 1.5)) {
		t.Error("no values, or a probability above one, must give NaN")
	}
}
