// Package categorical draws one of finitely many outcomes.
package categorical

import "math/rand/v2"

// Draw returns index i with probability proportional to weights[i].
func Draw(weights []float64, random *rand.Rand) int {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	left, last := random.Float64()*total, 0
	for i, weight := range weights {
		if weight > 0 {
			if left < weight {
				return i
			}
			left, last = left-weight, i
		}
	}
	return last // reached by rounding only
}
