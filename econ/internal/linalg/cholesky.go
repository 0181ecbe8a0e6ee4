package linalg

import "math"

// LogTwoPi is log(2π).
var LogTwoPi = math.Log(2 * math.Pi)

// Cholesky overwrites the lower triangle of a symmetric matrix with the factor L for which LL' is the
// matrix. It returns -1, or the first row that is not positive definite beyond rounding error.
func Cholesky(matrix [][]float64) (failedRow int) { return CholeskyFrom(0, matrix, SingularPivot) }

// CholeskyFrom is [Cholesky] for a matrix whose leading block, of size first, is the identity.
// A row fails if the rows before it leave no more than the share tolerance of its diagonal unexplained.
func CholeskyFrom(first int, matrix [][]float64, tolerance float64) (failedRow int) {
	for r := first; r < len(matrix); r++ {
		row := matrix[r]
		for c := first; c < r; c++ {
			row[c] = (row[c] - Dot(row[:c], matrix[c])) / matrix[c][c]
		}
		pivot := row[r] - Dot(row[:r], row)
		if !(pivot > tolerance*row[r]) {
			return r
		}
		row[r] = math.Sqrt(pivot)
	}
	return -1
}

// SolveLower overwrites x with L⁻¹x. If their sizes differ, the leading part of the larger is used.
func SolveLower(factor [][]float64, x []float64) { SolveLowerFrom(0, factor, x) }

// SolveLowerFrom is [SolveLower] for a factor made by [CholeskyFrom].
func SolveLowerFrom(first int, factor [][]float64, x []float64) {
	for r := first; r < min(len(x), len(factor)); r++ {
		x[r] = (x[r] - Dot(x[:r], factor[r])) / factor[r][r]
	}
}

// SolveUpper overwrites x with L'⁻¹x. If their sizes differ, the leading part of the larger is used.
func SolveUpper(factor [][]float64, x []float64) { SolveUpperFrom(0, factor, x) }

// SolveUpperFrom is [SolveUpper] for a factor made by [CholeskyFrom].
func SolveUpperFrom(first int, factor [][]float64, x []float64) {
	for r := min(len(x), len(factor)) - 1; r >= first; r-- {
		x[r] /= factor[r][r]
		AddScaled(x[:r], -x[r], factor[r])
	}
}

// SolveLowerRows overwrites x with L⁻¹x.
func SolveLowerRows(factor, x [][]float64) {
	for r, row := range factor {
		for c := range r {
			AddScaled(x[r], -row[c], x[c])
		}
		for c := range x[r] {
			x[r][c] /= row[r]
		}
	}
}

// LogNormalConstant is the log density at its mean of a normal distribution
// whose covariance has the given Cholesky factor.
func LogNormalConstant(factor [][]float64) float64 {
	sum := -float64(len(factor)) * LogTwoPi / 2
	for r, row := range factor {
		sum -= math.Log(row[r])
	}
	return sum
}

// SemidefiniteCholesky returns the lower triangular L with LL' = M, for a symmetric M that may
// be singular: where a pivot vanishes, that column of L is zero. It reports false
// if M is not positive semidefinite.
func (a *Arena) SemidefiniteCholesky(m Matrix) (Matrix, bool) {
	const tolerance = 1e-12
	l := a.Matrix(m.Rows, m.Rows)
	for j := range m.Rows {
		pivot := m.At(j, j) - Dot(l.Row(j)[:j], l.Row(j))
		vanishes := math.Abs(pivot) <= tolerance*m.At(j, j)
		if !vanishes && !(pivot > 0) {
			return l, false
		}
		if !vanishes {
			l.Set(j, j, math.Sqrt(pivot))
		}
		for i := j + 1; i < m.Rows; i++ {
			rest := m.At(i, j) - Dot(l.Row(i)[:j], l.Row(j))
			if !vanishes {
				l.Set(i, j, rest/l.At(j, j))
			} else if rest*rest > tolerance*m.At(i, i)*m.At(j, j) {
				return l, false
			}
		}
	}
	return l, true
}
