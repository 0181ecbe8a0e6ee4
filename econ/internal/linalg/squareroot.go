package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// SquareRoot returns an R with RR' = M for a computed covariance matrix M. Eigenvalues
// that rounding has made negative count as zero.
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
	return root
}
