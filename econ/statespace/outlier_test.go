package statespace

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ/internal/linalg"
)

// noisyVolatility is white noise with stochastic volatility.
func noisyVolatility(persistence, deviation float64) *StochasticVolatility {
	zero, one := Independent(0), Independent(1)
	return &StochasticVolatility{
		Base: Linear{States: []string{"x"}, Observables: []string{"y"}, Systems: []System{{Transition: zero, ShockCovariance: zero, Loading: one}}},
		Factors: []VolatilityFactor{{
			Name: "h", Law: Volatility{Mean: -1, Persistence: persistence, Deviation: deviation}, Effects: []Effect{{ErrorCovariance: one}},
		}},
	}
}

// filterOnGrid returns the filtered means and standard deviations of noisyVolatility's log variance.
func filterOnGrid(law Volatility, y []float64) (means, deviations []float64) {
	const points, lowest, width = 400, -6.0, 0.035
	h, mass, move := make([]float64, points), make([]float64, points), linalg.NewRows(points, points)
	for i := range h {
		h[i] = lowest + width*float64(i)
		mass[i] = distuv.Normal{Mu: law.Mean, Sigma: law.Deviation / math.Sqrt(1-law.Persistence*law.Persistence)}.Prob(h[i])
	}
	for i, row := range move {
		for j := range row {
			row[j] = distuv.Normal{Mu: law.Mean + law.Persistence*(h[i]-law.Mean), Sigma: law.Deviation}.Prob(h[j])
		}
	}
	for _, value := range y {
		next := make([]float64, points)
		for i := range mass {
			linalg.AddScaled(next, mass[i]*math.Exp(-(h[i]+value*value*math.Exp(-h[i]))/2), move[i])
		}
		linalg.Scale(next, 1/linalg.Dot(next, Sum(points)))
		mean, variance := linalg.Dot(next, h), 0.0
		for i, share := range next {
			variance += share * (h[i] - mean) * (h[i] - mean)
		}
		mass, means, deviations = next, append(means, mean), append(deviations, math.Sqrt(variance))
	}
	return means, deviations
}

func calm(periods int) []float64 { return slices.Repeat([]float64{0.5, -0.5}, periods/2) }

func TestFilteredVolatilityFollowsOutliers(t *testing.T) {
	for name, c := range map[string]struct {
		model *StochasticVolatility
		y     []float64
	}{
		"last":       {noisyVolatility(0.95, 0.2), append(calm(16), -9)},
		"first":      {noisyVolatility(0.95, 0.2), append([]float64{12}, calm(6)...)},
		"several":    {noisyVolatility(0.95, 0.2), slices.Concat(calm(60), []float64{-9, 25}, calm(40), []float64{15}, calm(4))},
		"huge":       {noisyVolatility(0.9, 0.3), slices.Concat(calm(20), []float64{80}, calm(6))},
		"persistent": {noisyVolatility(0.99, 0.1), slices.Concat(calm(80), []float64{9}, calm(6))},
	} {
		means, deviations := filterOnGrid(c.model.Factors[0].Law, c.y)
		filter := must(NewVolatilityFilter(series(c.y...), []string{"y"}, VolatilityOptions{}))
		for seed := range uint64(cases(3)) {
			h := must(filter.Filter(c.model, seed)).LogVariances
			what := fmt.Sprintf("%s, seed %d: ", name, seed)
			near(t, what+"means", flatten(h.Mean), means, 0.08)
			near(t, what+"deviations", flatten(h.shifted(0, 1)), deviations, 0.06)
			if h.Notes != nil {
				t.Error(what, h.Notes)
			}
		}
	}
}

func TestPeriodsThatRestOnFewParticlesAreNoted(t *testing.T) {
	l := autoregression(0.95)
	l.Systems[0].StateIntercept, l.Systems[0].ShockCovariance, l.Systems[0].ErrorCovariance = nil, Independent(0.1), Independent(1)
	for last, want := range map[float64]bool{0.5: false, 40: true} {
		got := must(ParticleFilter(t.Context(), must(l.Model()), series(append(calm(8), last)...), 0, 1))
		notes := strings.Join(must(got.States.Means()).Notes(), " ")
		if strings.Contains(notes, "2002Q1") != want {
			t.Errorf("with a last value of %g the notes are %q", last, notes)
		}
	}
}
