package modesearch

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
)

// The target is a normal autoregression with unit variances and means of 3, seen through noise.
func TestRoughPeakHasTheMeanAndCovariance(t *testing.T) {
	const dimension, rho = 8, 0.9
	problem := Problem{Rough: true, LogDensity: func(u []float64) float64 {
		squares := (u[0] - 3) * (u[0] - 3)
		for i := 1; i < dimension; i++ {
			shock := u[i] - 3 - rho*(u[i-1]-3)
			squares += shock * shock / (1 - rho*rho)
		}
		return -squares/2 + rand.New(rand.NewPCG(math.Float64bits(squares), 1)).NormFloat64()
	}}
	start := make([]float64, dimension)
	peak, err := problem.Refine(context.Background(), Spot{start, problem.LogDensity(start)})
	if err != nil {
		t.Fatal(err)
	}
	for i, mean := range peak.U {
		sd := math.Sqrt(peak.Covariance.At(i, i))
		if math.Abs(mean-3) > 0.4 || sd < 0.7 || sd > 1.4 {
			t.Errorf("coordinate %d has mean %.2f and sd %.2f, want 3 and 1", i, mean, sd)
		}
	}
	if got := peak.Covariance.At(3, 4) / math.Sqrt(peak.Covariance.At(3, 3)*peak.Covariance.At(4, 4)); math.Abs(got-rho) > 0.07 {
		t.Errorf("neighbours have a correlation of %.2f, want %v", got, rho)
	}
}
