package linalg

import "math"

// SquareRoot returns an R with RR' = M for a computed covariance matrix M, which may be singular.
// It is Cholesky's factor with the largest variance taken first, so each row is accurate in its
// own units. Its columns beyond the rank of M are zero.
func SquareRoot(m Matrix) Matrix {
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
