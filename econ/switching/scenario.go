package switching

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
)

// A scenario is one path of regimes through the incomplete rows at the end of the data. Along it the
// model is linear and normal, so Kalman's filter gives the state and the density of the values that are there.
type scenario struct {
	logWeight  float64
	start      int // which of the outlook's starts it came from
	path       *ancestry
	mean       []float64
	covariance [][]float64
	recorded   []pastValue
}

// An ancestry is a path of regimes, from its end. Paths share their common beginnings.
type ancestry struct {
	regime  int
	earlier *ancestry
}

// latest returns the last count regimes, in the order of time.
func (a *ancestry) latest(count int) []int {
	regimes := make([]int, count)
	for t := count - 1; t >= 0; t-- {
		regimes[t], a = a.regime, a.earlier
	}
	return regimes
}

// A pastValue is a series in an earlier period, which later observations revise: a fixed-point smoother.
type pastValue struct {
	mean, variance float64
	withState      []float64 // its covariance with the present state
}

// next returns the scenario one period later. Given shocks, it adds a draw of them to the mean. The later
// observations then correct a simulation, which makes the means a draw given the data (Durbin and Koopman 2002).
func (s *scenario) next(regime int, l law, shocks *rand.Rand) *scenario {
	size := len(s.mean)
	later := &scenario{
		logWeight: s.logWeight, start: s.start, path: &ancestry{regime, s.path},
		mean: l.move(s.mean, shocks), covariance: l.spread(s.covariance), recorded: slices.Clone(s.recorded),
	}
	for i, withState := range linalg.NewRows(len(s.recorded), size) {
		linalg.AddProduct(withState, l.motion, s.recorded[i].withState)
		later.recorded[i].withState = withState
	}
	return later
}

// of returns the distribution of loading'x.
func (s *scenario) of(loading []float64) pastValue {
	withState := make([]float64, len(loading))
	linalg.AddTransposedProduct(withState, s.covariance, loading)
	return pastValue{linalg.Dot(loading, s.mean), linalg.Dot(loading, withState), withState}
}

func (s *scenario) record(loading []float64) { s.recorded = append(s.recorded, s.of(loading)) }

// observe conditions on loading'x = value.
func (s *scenario) observe(loading []float64, value float64) {
	expected := s.of(loading)
	surprise := value - expected.mean
	s.logWeight -= (math.Log(expected.variance) + surprise*surprise/expected.variance) / 2
	for i := range s.recorded {
		past := &s.recorded[i]
		covariance := linalg.Dot(past.withState, loading)
		slope := covariance / expected.variance
		past.mean += slope * surprise
		past.variance -= slope * covariance
		linalg.AddScaled(past.withState, -slope, expected.withState)
	}
	for i, row := range s.covariance {
		gain := expected.withState[i] / expected.variance
		s.mean[i] += gain * surprise
		linalg.AddScaled(row, -gain, expected.withState)
	}
}

func logTotalWeight(scenarios []*scenario) float64 {
	logs := make([]float64, len(scenarios))
	for i, s := range scenarios {
		logs[i] = s.logWeight
	}
	return floats.LogSumExp(logs)
}

// weightsOf returns the scenarios' probabilities.
func weightsOf(scenarios []*scenario) []float64 {
	weights, total := make([]float64, len(scenarios)), logTotalWeight(scenarios)
	for i, s := range scenarios {
		weights[i] = math.Exp(s.logWeight - total)
	}
	return weights
}

// thin keeps count of the scenarios without bias, as Fearnhead and Clifford (2003) do: all whose
// probability exceeds a threshold, and a systematic sample of the rest, each with that probability.
func thin(scenarios []*scenario, count int, random *rand.Rand) []*scenario {
	// Paths that end alike lie together, so that the sample has its share of each ending.
	scenarios = slices.Clone(scenarios)
	slices.SortStableFunc(scenarios, func(a, b *scenario) int { return cmp.Compare(a.path.regime, b.path.regime) })
	weights := weightsOf(scenarios)
	rising := slices.Sorted(slices.Values(weights))
	sums := floats.CumSum(make([]float64, len(rising)), rising)
	light := len(rising) - 1
	for count > 1 && rising[light]*float64(count) > sums[light] {
		light, count = light-1, count-1
	}
	threshold := sums[light] / float64(count)
	var kept []*scenario
	ahead := random.Float64() * threshold
	for i, s := range scenarios {
		if weights[i] <= threshold {
			if ahead -= weights[i]; ahead >= 0 {
				continue
			}
			ahead += threshold
		}
		chosen := *s
		chosen.logWeight = math.Log(max(weights[i], threshold))
		kept = append(kept, &chosen)
	}
	return kept
}
