package linalg

import (
	"math"
	"slices"
)

// The public packages hold a matrix as a slice of rows. These functions serve that form.
// A filter's matrices have a few rows, and change size with the missing values of each period,
// so the arithmetic works in place: a call into gonum would cost more than the sums.

// NewRows returns a zero matrix whose rows are adjacent in memory.
func NewRows(rows, cols int) [][]float64 {
	return SplitRows(make([]float64, rows*cols), rows, cols)
}

// SplitRows views values, stored row by row, as a slice of rows.
func SplitRows(values []float64, rows, cols int) [][]float64 {
	return Matrix{rows, cols, values}.RowSlices(make([][]float64, 0, rows))
}

// CloneRows returns a copy of rows of any lengths, or nil if there are none.
func CloneRows(rows [][]float64) [][]float64 {
	if len(rows) == 0 {
		return nil
	}
	values, clone := slices.Concat(rows...), make([][]float64, len(rows))
	for i, row := range rows {
		clone[i], values = slices.Clip(values[:len(row)]), values[len(row):]
	}
	return clone
}

// ClearRows sets every element to zero.
func ClearRows(rows [][]float64) {
	for _, row := range rows {
		clear(row)
	}
}

// NewStack returns count matrices of zeros.
func NewStack(count, rows, columns int) [][][]float64 {
	stacked := NewRows(count*rows, columns)
	matrices := make([][][]float64, count)
	for i := range matrices {
		matrices[i] = stacked[i*rows : (i+1)*rows : (i+1)*rows]
	}
	return matrices
}

// CopyRows copies src into dst.
func CopyRows(dst, src [][]float64) {
	for r, row := range src {
		copy(dst[r], row)
	}
}

// MaxAbsRows returns the largest absolute value in a matrix.
func MaxAbsRows(matrix [][]float64) float64 {
	top := 0.0
	for _, row := range matrix {
		for _, value := range row {
			top = max(top, math.Abs(value))
		}
	}
	return top
}

// AddScaledRows adds scale*x to dst.
func AddScaledRows(dst [][]float64, scale float64, x [][]float64) {
	for r, row := range dst {
		AddScaled(row, scale, x[r])
	}
}

// AddSquare adds scale*x*x' to dst.
func AddSquare(dst [][]float64, scale float64, x []float64) {
	for r, row := range dst {
		AddScaled(row, scale*x[r], x)
	}
}

// AddProduct adds a*x to dst.
func AddProduct(dst []float64, a [][]float64, x []float64) {
	for r, row := range a {
		dst[r] += Dot(row, x)
	}
}

// AddTransposedProduct adds a'*x to dst.
func AddTransposedProduct(dst []float64, a [][]float64, x []float64) {
	for r, row := range a {
		AddScaled(dst, x[r], row)
	}
}

// MulRows stores a*b in dst, skipping the zeros of a.
func MulRows(dst, a, b [][]float64) {
	for r, row := range a {
		clear(dst[r])
		AddTransposedProduct(dst[r], b, row)
	}
}

// SandwichRows stores a*v*a' in dst and a*v in left, for a symmetric v, which may be dst.
func SandwichRows(dst, left, a, v [][]float64) {
	MulRows(left, a, v)
	SymmetricProduct(dst, left, a)
}

// SymmetricProduct stores a*b' in dst, for a product known to be symmetric.
func SymmetricProduct(dst, a, b [][]float64) {
	for r := range b {
		for c := range r + 1 {
			value := Dot(a[r], b[c])
			dst[r][c], dst[c][r] = value, value
		}
	}
}

// TransposeRows stores matrix' in dst.
func TransposeRows(dst, matrix [][]float64) {
	for r, row := range matrix {
		for c, value := range row {
			dst[c][r] = value
		}
	}
}

// AddIdentity adds one to the diagonal.
func AddIdentity(matrix [][]float64) {
	for r, row := range matrix {
		row[r]++
	}
}

// SetGram stores the sum of the vectors' outer products in dst.
func SetGram(dst, vectors [][]float64) {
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

// AddLowerSquare adds weight*z*z' to the lower triangle of a.
func AddLowerSquare(a [][]float64, weight float64, z []float64) {
	for i, value := range z {
		row, scaled := a[i][:i+1], weight*value
		for j := range row {
			row[j] += scaled * z[j]
		}
	}
}

// KroneckerRows returns the Kronecker product of two square matrices.
func KroneckerRows(a, b [][]float64) [][]float64 {
	m := len(b)
	product := NewRows(len(a)*m, len(a)*m)
	for r, row := range product {
		for c := range row {
			row[c] = a[r/m][c/m] * b[r%m][c%m]
		}
	}
	return product
}
