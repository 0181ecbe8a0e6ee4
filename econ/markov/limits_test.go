package markov

import (
	"math"
	"slices"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

func TestHugeSizesAreRefused(t *testing.T) {
	chain, err := Staying(0.9, 0.8)
	if err != nil {
		t.Fatal(err)
	}
	for _, count := range []int{1e9, math.MaxInt} {
		_, err = chain.Forecast(nil, count)
		testenv.WantError(t, err, "GB of memory")
		_, err = chain.Simulate(count, nil, 1)
		testenv.WantError(t, err, "GB of memory")
		_, err = chain.SamplePaths([][]float64{{0, 0}, {0, 0}}, nil, count, 1)
		testenv.WantError(t, err, "GB of memory")
	}
	_, err = Product(slices.Repeat([]*Chain{chain}, 70)...) // 2^70 overflows
	testenv.WantError(t, err, "first 13 chains is 8,192, but can be at most 4,096")
	_, err = Staying(make([]float64, 100_000)...)
	testenv.WantError(t, err, "at most 4,096")
}
