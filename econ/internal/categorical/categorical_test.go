package categorical

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDrawsFollowTheWeights(t *testing.T) {
	const draws = 20_000
	weights, shares := []float64{0, 1, 0, 3, 0}, make([]float64, 5)
	random := rand.New(rand.NewPCG(1, 2))
	for range draws {
		shares[Draw(weights, random)] += 1.0 / draws
	}
	for i, weight := range weights {
		if math.Abs(shares[i]-weight/4) > 0.02*weight {
			t.Errorf("outcome %d has the share %g, want %g", i, shares[i], weight/4)
		}
	}
}
