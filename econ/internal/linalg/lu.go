package linalg

import "math"

// LU is the factorisation of a square matrix by elimination with partial
// pivoting, after scaling each row to a largest element of one. It is reusable.
type LU struct {
	factors    Matrix
	rowScale   []float64
	columnSize []float64
	pivots     []float64 // row numbers, kept as floats so that an Arena can hold them
}

// SingularPivot is the size, relative to its column or its variance, below which a pivot is rounding error.
const SingularPivot = 1e-14

// LU returns room to factor an n by n matrix.
func (a *Arena) LU(n int) LU {
	return LU{a.Matrix(n, n), a.Vector(n), a.Vector(n), a.Vector(n)}
}

// Factor factors m and reports whether it is regular to working precision.
func (lu LU) Factor(m Matrix) bool {
	if !lu.equilibrate(m) {
		return false
	}
	f := lu.factors
	for k := range f.Rows {
		pivot, largest := k, 0.0
		for i := k; i < f.Rows; i++ {
			if size := math.Abs(f.At(i, k)); size > largest {
				pivot, largest = i, size
			}
		}
		if !(largest > SingularPivot*lu.columnSize[k]) {
			return false
		}
		lu.pivots[k] = float64(pivot)
		f.swapRows(k, pivot)
		inverse, rest := 1/f.At(k, k), f.Row(k)[k+1:]
		for i := k + 1; i < f.Rows; i++ {
			if row := f.Row(i); row[k] != 0 {
				row[k] *= inverse
				AddScaled(row[k+1:], -row[k], rest)
			}
		}
	}
	return true
}

func (lu LU) equilibrate(m Matrix) bool {
	clear(lu.columnSize)
	for i := range m.Rows {
		largest := MaxAbs(m.Row(i))
		if largest == 0 || math.IsInf(largest, 0) {
			return false
		}
		lu.rowScale[i] = 1 / largest
		scaled := lu.factors.Row(i)
		for j, value := range m.Row(i) {
			scaled[j] = value * lu.rowScale[i]
			if size := math.Abs(scaled[j]); size > lu.columnSize[j] {
				lu.columnSize[j] = size
			}
		}
	}
	return true
}

// Solve overwrites B with the solution X of MX = B.
func (lu LU) Solve(b Matrix) {
	f, n := lu.factors, lu.factors.Rows
	for i := range n {
		Scale(b.Row(i), lu.rowScale[i])
	}
	for i := range n {
		b.swapRows(i, int(lu.pivots[i]))
	}
	for i := 1; i < n; i++ {
		MulAdd(b.RowRange(i, i+1), -1, RowVector(f.Row(i)[:i]), b.RowRange(0, i))
	}
	for i := n - 1; i >= 0; i-- {
		MulAdd(b.RowRange(i, i+1), -1, RowVector(f.Row(i)[i+1:]), b.RowRange(i+1, n))
		Scale(b.Row(i), 1/f.At(i, i))
	}
}

// SolveShifted overwrites v with the solution x of (I - factor*M) x = v and
// reports whether there is one.
func (a *Arena) SolveShifted(factor float64, m Matrix, v []float64) bool {
	shifted := a.Scaled(-factor, m)
	shifted.AddDiagonal(1)
	lu := a.LU(m.Rows)
	if !lu.Factor(shifted) {
		return false
	}
	lu.Solve(Matrix{len(v), 1, v})
	return true
}

func (m Matrix) swapRows(i, j int) {
	if i == j {
		return
	}
	swap(m.Row(i), m.Row(j))
}

func swap(a, b []float64) {
	for k := range a {
		a[k], b[k] = b[k], a[k]
	}
}

// FactorRows overwrites the leading square of a matrix with its LU factors under
// partial pivoting, and returns its determinant up to the sign. Unlike [LU] it neither scales the
// rows nor judges the pivots, which would cost more than the few rows of a filter's step.
func FactorRows(matrix [][]float64, swaps []int) (determinant float64) {
	size := len(matrix)
	determinant = 1
	for c, row := range matrix {
		swaps[c] = c
		for r := c + 1; r < size; r++ {
			if math.Abs(matrix[r][c]) > math.Abs(matrix[swaps[c]][c]) {
				swaps[c] = r
			}
		}
		if swaps[c] != c {
			swap(row[:size], matrix[swaps[c]])
		}
		determinant *= row[c]
		for _, below := range matrix[c+1:] {
			below[c] /= row[c]
			AddScaled(below[c+1:size], -below[c], row[c+1:])
		}
	}
	return determinant
}

// SolveFactored overwrites x with matrix⁻¹x, given the result of FactorRows.
func SolveFactored(factors [][]float64, swaps []int, x []float64) {
	for r, row := range factors {
		x[r], x[swaps[r]] = x[swaps[r]], x[r]
		x[r] -= Dot(x[:r], row)
	}
	for r := len(factors) - 1; r >= 0; r-- {
		x[r] = (x[r] - Dot(x[r+1:], factors[r][r+1:])) / factors[r][r]
	}
}

// InvertRows stores a matrix's inverse in dst and destroys the matrix. It reports
// whether there is an inverse.
func InvertRows(dst, matrix [][]float64) bool {
	swaps := make([]int, len(matrix))
	FactorRows(matrix, swaps)
	ClearRows(dst)
	for c, column := range dst {
		column[c] = 1
		SolveFactored(matrix, swaps, column)
	}
	TransposeRows(matrix, dst)
	CopyRows(dst, matrix)
	return IsFinite(MaxAbsRows(dst))
}
