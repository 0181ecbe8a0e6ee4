package statespace

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// normalise turns log weights into weights that sum to one, in place, and
// returns the log of their former sum. If that is zero, so is every weight.
func normalise(weights []float64) (logTotal float64) {
	top := math.Inf(-1)
	for _, w := range weights {
		top = max(top, w)
	}
	if math.IsInf(top, -1) {
		clear(weights)
		return top
	}
	total := 0.0
	for i, w := range weights {
		weights[i] = math.Exp(w - top)
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
	return top + math.Log(total)
}

// mixture stores the mean and covariance of a mixture in mean and covariance.
// Components without weight are not read, and covariances may be nil for points.
func mixture(mean []float64, covariance [][]float64, weights []float64, means [][]float64, covariances [][][]float64) {
	clear(mean)
	linalg.AddTransposedProduct(mean, means, weights)
	linalg.ClearRows(covariance)
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		for a, row := range covariance {
			spread := weight * (means[i][a] - mean[a])
			for b, value := range means[i][:a+1] {
				row[b] += spread * (value - mean[b])
			}
			if covariances != nil {
				linalg.AddScaled(row[:a+1], weight, covariances[i][a])
			}
		}
	}
	mirrorLower(covariance)
}

// mirrorLower copies the lower triangle of a square matrix into the upper.
func mirrorLower(matrix [][]float64) {
	for a, row := range matrix {
		for b := range a {
			matrix[b][a] = row[b]
		}
	}
}
