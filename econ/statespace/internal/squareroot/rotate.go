package squareroot

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// sum returns a + b, or zero if they cancel to within the tolerance.
func sum(a, b, tolerance float64) float64 {
	total := a + b
	if math.Abs(total) < tolerance*math.Abs(a) {
		return 0
	}
	return total
}

// dot returns first + weights·x, or zero if its terms cancel to within the tolerance.
func dot(first float64, weights, x []float64, tolerance float64) float64 {
	total, size := first, math.Abs(first)
	for a, weight := range weights {
		term := weight * x[a]
		total, size = total+term, size+math.Abs(term)
	}
	if math.Abs(total) < tolerance*size {
		return 0
	}
	return total
}

// gather rotates the sources until the first alone moves some quantity, which source j
// moved by exposures[j]. It returns the first's exposure, which is zero if none had any.
// The most exposed source goes first, so small sources take little from large ones.
func gather(sources [][]float64, exposures []float64, tolerance float64) float64 {
	if len(sources) == 0 {
		return 0
	}
	largest := 0
	for j := range sources {
		if math.Abs(exposures[j]) > math.Abs(exposures[largest]) {
			largest = j
		}
	}
	sources[0], sources[largest] = sources[largest], sources[0]
	exposures[0], exposures[largest] = exposures[largest], exposures[0]
	first, total := sources[0], exposures[0]
	for j := 1; j < len(sources); j++ {
		if exposures[j] == 0 {
			continue
		}
		length := math.Hypot(total, exposures[j])
		cos, sin, other := total/length, exposures[j]/length, sources[j][:len(first)]
		for a, x := range first {
			first[a], other[a] = sum(cos*x, sin*other[a], tolerance), sum(cos*other[a], -sin*x, tolerance)
		}
		total = length
	}
	return total
}

// triangulate rotates the sources until as few as possible, which come first, move the leading
// size elements. Source j is then the last to move element pivots[j]. Each pivot is the element
// with the largest share of its variance left, whatever the units.
func triangulate(sources [][]float64, size int) (pivots []int) {
	work := make([]float64, 2*size+len(sources))
	whole, left, exposures := work[:size], work[size:2*size], work[2*size:]
	addSquares(whole, sources)
	pivots = make([]int, 0, size)
	for rest := sources; len(rest) > 0; rest = rest[1:] {
		clear(left)
		addSquares(left, rest)
		pivot, share := -1, 0.0
		for a, variance := range left {
			if variance != 0 && !(variance/whole[a] <= share) {
				pivot, share = a, variance/whole[a]
			}
		}
		if pivot < 0 {
			break
		}
		for j, source := range rest {
			exposures[j] = source[pivot]
		}
		gather(rest, exposures, cancelled)
		for _, source := range rest[1:] {
			source[pivot] = 0
		}
		pivots = append(pivots, pivot)
	}
	return pivots
}

func addSquares(variances []float64, sources [][]float64) {
	for _, source := range sources {
		for a, value := range source[:len(variances)] {
			variances[a] += value * value
		}
	}
}

// fewest returns as few sources as give the same covariance. It overwrites its argument.
func fewest(sources [][]float64) [][]float64 {
	if len(sources) == 0 {
		return nil
	}
	return sources[:len(triangulate(sources, len(sources[0])))]
}

// Factor returns sources for a covariance matrix of any rank, by a Cholesky factorisation
// that takes next the variable with the largest share of its variance left.
func Factor(covariance [][]float64) (sources [][]float64) {
	const negligible = 1e-14 // as a share of a variance, times the number of variables
	left := linalg.CloneRows(covariance)
	for range covariance {
		pivot, share := -1, negligible*float64(len(covariance))
		for a, row := range left {
			if whole := covariance[a][a]; whole > 0 && row[a] > share*whole {
				pivot, share = a, row[a]/whole
			}
		}
		if pivot < 0 {
			break
		}
		sources = appendScaled(sources, 1/math.Sqrt(left[pivot][pivot]), left[pivot])
		linalg.AddSquare(left, -1, sources[len(sources)-1])
		for a := range left {
			left[a][pivot], left[pivot][a] = 0, 0
		}
	}
	return sources
}
