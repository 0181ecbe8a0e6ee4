package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// QR returns the orthogonal Q and the upper triangular R of M = QR, for an M with columns
// and at least as many rows. Q is square.
//
// Use it in place of gonum's mat.QR and mat.LQ, and of Dense.Solve on a matrix that is not square.
// Their blocked form (Dlarft, in gonum 0.17) drops terms when the columns end in different numbers
// of zeros, and Q is then not orthogonal. The same holds for the vectors of a large mat.SVD.
func QR(m Matrix) (q, r Matrix) {
	r, scales := reflected(m)
	q = New(m.Rows, m.Rows)
	q.SetBlock(0, 0, r)
	gonum.Implementation{}.Dorg2r(m.Rows, m.Rows, m.Cols, q.Data, m.Rows, scales, make([]float64, m.Rows))
	for i := range r.Rows {
		clear(r.Row(i)[:min(i, r.Cols)])
	}
	return q, r
}

// reflected returns R with Householder's reflections beneath its diagonal, and their scales.
func reflected(m Matrix) (factors Matrix, scales []float64) {
	factors, scales = (*Arena)(nil).Clone(m), make([]float64, m.Cols)
	gonum.Implementation{}.Dgeqr2(m.Rows, m.Cols, factors.Data, m.Cols, scales, make([]float64, m.Cols))
	return factors, scales
}

// LeastSquares returns the X that brings MX nearest to B. It reports false if M has
// fewer rows than columns, or R has a zero on its diagonal.
func LeastSquares(m, b Matrix) (Matrix, bool) {
	if m.Rows < m.Cols {
		return Matrix{}, false
	}
	lapack, x := gonum.Implementation{}, (*Arena)(nil).Clone(b)
	factors, scales := reflected(m)
	lapack.Dorm2r(blas.Left, blas.Trans, x.Rows, x.Cols, m.Cols, factors.Data, m.Cols, scales, x.Data, x.Cols, make([]float64, x.Cols))
	ok := lapack.Dtrtrs(blas.Upper, blas.NoTrans, blas.NonUnit, m.Cols, x.Cols, factors.Data, m.Cols, x.Data, x.Cols)
	return x.RowRange(0, m.Cols), ok
}

// A Basis is a growing set of orthonormal vectors.
type Basis [][]float64

// Remove takes from v its projection on the basis. The second pass removes the rounding errors of the first.
func (b Basis) Remove(v []float64) {
	for range 2 {
		for _, vector := range b {
			AddScaled(v, -Dot(vector, v), vector)
		}
	}
}

// Extend overwrites v with the unit vector of its part outside the basis, adds that, and returns the part's
// length. If the length is no more than the share tolerance of v's, it adds nothing and returns zero.
func (b *Basis) Extend(v []float64, tolerance float64) float64 {
	whole := floats.Norm(v, 2)
	b.Remove(v)
	length := floats.Norm(v, 2)
	if !(length > tolerance*whole) {
		return 0
	}
	Scale(v, 1/length)
	*b = append(*b, v)
	return length
}
