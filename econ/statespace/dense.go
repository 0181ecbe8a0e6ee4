package statespace

import (
	"math"

	"github.com/econb/econb/internal/linalg"
)

// The matrices of a filter have a few rows and change size with the missing
// values of each period. These functions work on them in place and allocate
// nothing, where a call into gonum would cost more than the arithmetic.

// newMatrices returns count matrices of zeros.
func newMatrices(count, rows, columns int) [][][]float64 {
	stacked := linalg.NewRows(count*rows, columns)
	matrices := make([][][]float64, count)
	for i := range matrices {
		matrices[i] = stacked[i*rows : (i+1)*rows : (i+1)*rows]
	}
	return matrices
}

func copyMatrix(dst, src [][]float64) {
	for r, row := range src {
		copy(dst[r], row)
	}
}

// largest returns the largest absolute value in a matrix.
func largest(matrix [][]float64) float64 {
	top := 0.0
	for _, row := range matrix {
		for _, value := range row {
			top = max(top, math.Abs(value))
		}
	}
	return top
}

// addScaled adds scale*x to dst.
func addScaled(dst []float64, scale float64, x []float64) {
	if scale == 0 {
		return
	}
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += scale * x[i]
	}
}

func scaleBy(x []float64, factor float64) {
	for i := range x {
		x[i] *= factor
	}
}

// addScaledMatrix adds scale*x to dst.
func addScaledMatrix(dst [][]float64, scale float64, x [][]float64) {
	for r, row := range dst {
		addScaled(row, scale, x[r])
	}
}

// addOuter adds scale*x*x' to dst.
func addOuter(dst [][]float64, scale float64, x []float64) {
	for r, row := range dst {
		addScaled(row, scale*x[r], x)
	}
}

// addProduct adds a*x to dst.
func addProduct(dst []float64, a [][]float64, x []float64) {
	for r, row := range a {
		dst[r] += linalg.Dot(row, x)
	}
}

// addTransposedProduct adds a'*x to dst.
func addTransposedProduct(dst []float64, a [][]float64, x []float64) {
	for r, row := range a {
		addScaled(dst, x[r], row)
	}
}

// multiply stores a*b in dst, skipping the zeros of a.
func multiply(dst, a, b [][]float64) {
	for r, row := range a {
		clear(dst[r])
		addTransposedProduct(dst[r], b, row)
	}
}

// sandwich stores a*v*a' in dst and a*v in left, for a symmetric v, which may be dst.
func sandwich(dst, left, a, v [][]float64) {
	multiply(left, a, v)
	symmetricProduct(dst, left, a)
}

// symmetricProduct stores a*b' in dst, for a product known to be symmetric.
func symmetricProduct(dst, a, b [][]float64) {
	for r := range b {
		for c := range r + 1 {
			value := linalg.Dot(a[r], b[c])
			dst[r][c], dst[c][r] = value, value
		}
	}
}

func transpose(dst, matrix [][]float64) {
	for r, row := range matrix {
		for c, value := range row {
			dst[c][r] = value
		}
	}
}

func addIdentity(matrix [][]float64) {
	for r, row := range matrix {
		row[r]++
	}
}

// setGram stores the sum of the vectors' outer products in dst.
func setGram(dst, vectors [][]float64) {
	for a, row := range dst {
		for b := range row[:a+1] {
			sum := 0.0
			for _, vector := range vectors {
				sum += vector[a] * vector[b]
			}
			row[b], dst[b][a] = sum, sum
		}
	}
}

func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

// indices returns 0, 1, ..., count-1.
func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
