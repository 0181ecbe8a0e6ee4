package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// SquareRoot returns an R with RR' = M for a computed covariance matrix M, which may be singular.
// Each row is accurate in its own units.
func SquareRoot(m Matrix) Matrix {
	root := New(m.Rows, m.Rows)
	var eigen mat.EigenSym
	if MaxAbs(m.Data) == 0 || !eigen.Factorize(mat.NewSymDense(m.Rows, m.Data), true) {
		return root
	}
	eigen.VectorsTo(root.Dense())
	for j, value := range eigen.Values(nil) {
		for i := range root.Rows {
			root.Row(i)[j] *= math.Sqrt(max(value, 0))
		}
	}
	// The eigenvalues are accurate only beside the largest.
	for i := range m.Rows {
		for j := range i + 1 {
			if scale := math.Sqrt(m.At(i, i) * m.At(j, j)); !(math.Abs(Dot(root.Row(i), root.Row(j))-m.At(i, j)) <= 1e-9*scale) {
				return PivotedRoot(m)
			}
		}
	}
	return root
}

// PivotedRoot is a [SquareRoot] by Cholesky's method, with the largest variance taken first.
// Its columns beyond the rank of M are zero.
func PivotedRoot(m Matrix) Matrix {
	root, left := New(m.Rows, m.Rows), make([]float64, m.Rows) // left: the variances not yet explained
	for i := range left {
		left[i] = m.At(i, i)
	}
	for k := range m.Rows {
		pivot := -1
		for i, variance := range left {
			if variance > SingularPivot*math.Abs(m.At(i, i)) && (pivot < 0 || variance > left[pivot]) {
				pivot = i
			}
		}
		if pivot < 0 {
			break
		}
		deviation := math.Sqrt(left[pivot])
		for i, variance := range left {
			// No correlation exceeds one, whatever rounding has left in M.
			bound := math.Sqrt(max(0, variance))
			loading := max(-bound, min(bound, (m.At(i, pivot)-Dot(root.Row(i)[:k], root.Row(pivot)))/deviation))
			root.Set(i, k, loading)
			left[i] -= loading * loading
		}
		left[pivot] = 0
	}
	return root
}
