package econ

import (
	"math/rand/v2"
	"testing"

	"github.com/econb/econb/internal/runstore"
)

// An unbiased filter with noise s errs by N(-s²/2, s²), and by N(s²/2, s²) at the draws of a particle-marginal chain.
func TestNoiseIsToldFromAChangedLikelihood(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := func(mean, noise float64) []runstore.Witness {
		points := make([]runstore.Witness, routineDraws+6)
		for i := range points {
			points[i].LogLik = runstore.Number(float64(-100-i) + mean + noise*random.NormFloat64())
		}
		return points
	}
	for range 500 {
		for _, s := range []float64{0.1, 1, 2} {
			for _, shift := range []float64{0, 3*s + s*s, -3*s - s*s} {
				if got := agreesWithinNoise(values(s*s/2, s), values(shift-s*s/2, s), values(shift-s*s/2, s), s); got != (shift == 0) {
					t.Fatalf("with noise %g and a shift of %g the values agree: %v", s, shift, got)
				}
			}
		}
	}
}
