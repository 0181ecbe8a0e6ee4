package particle

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/internal/simd"
)

// Package statespace tests the likelihood and the smoother against independent values.

func TestResamplingGivesEachParticleItsShare(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{Block, 2 * Block, 5 * Block} {
		var s swarm
		s.reset(count, 1)
		for i := range s.weights {
			s.weights[i] = math.Exp(2*random.NormFloat64()) * float64(random.IntN(2))
		}
		s.totalWeight = floats.Sum(s.weights)
		const offsets = 1000
		mean := make([]float64, count)
		for k := range offsets {
			s.resample((float64(k) + 0.5) / offsets)
			for _, ancestor := range s.ancestors {
				mean[ancestor] += 1.0 / offsets
			}
		}
		for i, weight := range s.weights {
			want := weight / s.totalWeight * float64(count)
			if math.Abs(mean[i]-want) > 2.0/offsets || weight == 0 && mean[i] > 0 {
				t.Errorf("particle %d of %d has %v copies on average, want %v", i, count, mean[i], want)
			}
		}
	}
}

// noiseFilter is loaded with noise whose log variance is persistent, and data with a volatile spell.
func noiseFilter() *Filter {
	random := rand.New(rand.NewPCG(3, 4))
	var data Data
	for t := range 60 {
		data.Values = append(data.Values, []float64{random.NormFloat64() * float64(1+4*(t/20%2))})
		data.Present = append(data.Present, []int{0})
	}
	f := New(simd.Available()[len(simd.Available())-1], data)
	f.Load(&Model{
		States: 1, Laws: []Law{{Persistence: 0.9, Deviation: 0.3, InitialDeviation: 0.7}}, Initial: make([]Terms, 2),
		Systems: []System{{Transition: [][]float64{{0}}, Loading: [][]float64{{0}}, Terms: []Terms{{}, {ErrorCovariance: [][]float64{{1}}}}}},
	})
	return f
}

func TestTheCheckCatchesALookAheadThatLeadsAstray(t *testing.T) {
	f := noiseFilter()
	tuning, err := f.Tune(t.Context(), 1)
	if c := tuning.Check; err != nil || !c.Used || c.TunedSD > c.PlainSD/2 {
		t.Fatalf("tuning gives %+v, %v", c, err)
	}
	for _, site := range tuning.LookAhead[25:35] {
		site.Tilt[0] += 20
	}
	checker := &tuner{Filter: f, ctx: t.Context(), seeds: rand.New(rand.NewPCG(5, 6))}
	plain, _ := checker.sample(nil)
	misled, _ := checker.sample(tuning.LookAhead)
	if c := compare(plain, misled); c.Used || len(misled) != checkRuns {
		t.Errorf("a runaway tilt passes the check: %+v", c)
	}
}
