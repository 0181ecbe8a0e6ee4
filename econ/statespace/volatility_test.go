package statespace

import (
	"math"
	"slices"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/testenv"
)

func TestMixtureIsCloseToLogChiSquare(t *testing.T) {
	var shares [len(logChiSquare)]float64
	for z := -20.0; z < 4; z += 0.05 {
		near(t, "density", math.Exp(logChiSquareDensity(&shares, z)), math.Exp((z-math.Exp(z)-linalg.LogTwoPi)/2), 5e-4)
	}
}

// With two residuals around a missing one, the posterior is a double integral.
// The outlier lies where the mixture alone is poor, and the other residual is zero.
func TestVolatilityDrawsHaveTheExactPosterior(t *testing.T) {
	v := Volatility{Mean: -1, Persistence: 0.8, Deviation: 0.3}
	residuals := []float64{6, math.NaN(), 0}
	variance, correlation := 0.09/0.36, 0.64
	var weights []float64
	var points [][]float64
	for a := -4.0; a < 5; a += 0.02 {
		for b := -4.0; b < 5; b += 0.02 {
			prior := (a*a - 2*correlation*a*b + b*b) / (variance * (1 - correlation*correlation))
			weights = append(weights, -(prior+a+36*math.Exp(1-a)+b)/2)
			points = append(points, []float64{a - 1, b - 1})
		}
	}
	normalise(weights)
	want := Moments{Mean: linalg.NewRows(1, 2), Covariance: linalg.NewStack(1, 2, 2)}
	mixture(want.Mean[0], want.Covariance[0], weights, points, nil)

	var sampler VolatilitySampler
	var draws [][][]float64
	h, random := []float64{-1, -1, -1}, seeded(1)
	for range 100000 {
		must(sampler.Draw(h, residuals, v, random))
		draws = append(draws, [][]float64{{h[0], h[2]}})
	}
	near(t, "moments", sampleMoments(draws), want, 0.01)
}

func TestVolatilityDrawsMoveOnALongSample(t *testing.T) {
	v, random := Volatility{Mean: -12, Persistence: 0.97, Deviation: 0.25}, seeded(2)
	truth, residuals := make([]float64, 600), make([]float64, 600)
	level := v.Mean
	for i := range truth {
		level = v.Mean + v.Persistence*(level-v.Mean) + v.Deviation*random.NormFloat64()
		truth[i], residuals[i] = level, math.Exp(level/2)*random.NormFloat64()
	}
	var sampler VolatilitySampler
	h, moves := slices.Repeat([]float64{v.Mean}, len(truth)), 0
	for range 200 {
		if must(sampler.Draw(h, residuals, v, random)) {
			moves++
		}
	}
	linalg.AddScaled(h, -1, truth)
	if gap := math.Sqrt(linalg.Dot(h, h) / 600); moves < 170 || gap > 0.75 {
		t.Errorf("moved %d times of 200 and ended %.2f from the truth, whose deviation is 1.03", moves, gap)
	}
	_, err := sampler.Draw(h, residuals, Volatility{Persistence: 1, Deviation: 1}, random)
	testenv.WantError(t, err, "set InitialVariance")
}

func BenchmarkVolatilityDraw(b *testing.B) {
	random := seeded(1)
	residuals, h := randomMatrix(random, 1, 636, 1)[0], make([]float64, 636)
	var sampler VolatilitySampler
	for b.Loop() {
		must(sampler.Draw(h, residuals, Volatility{Persistence: 0.97, Deviation: 0.2}, random))
	}
}

func BenchmarkKalmanDraw(b *testing.B) {
	l, random := monthlyGrowth(), seeded(1)
	k := must(NewKalman(quarterly(l.Observables, randomMatrix(random, 636, 2, 1)), l.Observables))
	for b.Loop() {
		must(k.Draw(l, random))
	}
}
