package linalg

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// QZ is the complex generalised Schur decomposition of a real pencil (A, B):
//
//	A Z = Q S,   B Z = Q T,
//
// with Q and Z unitary and S and T upper triangular. The roots λ of det(A - λB) = 0
// are S[i,i]/T[i,i]. Q is not formed.
//
// The method is the single-shift iteration of Moler and Stewart (1973).
type QZ struct {
	n            int
	s, t         [][]complex128
	z            [][]complex128 // z[j] is column j of Z
	sizeS, sizeT float64        // Frobenius norms
}

const epsilon = 0x1p-52

// NewQZ decomposes the pencil of two square matrices with finite elements.
// It reports false if the iteration does not converge.
func NewQZ(a, b Matrix) (*QZ, bool) {
	if a.Rows == 0 {
		return &QZ{}, true
	}
	qz := hessenbergTriangular(a, b)
	return qz, qz.iterate()
}

// hessenbergTriangular does the first, finite, stage in real arithmetic.
func hessenbergTriangular(a, b Matrix) *QZ {
	n := a.Rows
	q, t := QR(b)
	s, z := New(n, n), New(n, n)
	s.Dense().Mul(q.Dense().T(), a.Dense())
	gonum.Implementation{}.Dgghrd(lapack.OrthoNone, lapack.OrthoExplicit, n, 0, n-1, s.Data, n, t.Data, n, nil, 1, z.Data, n)
	return &QZ{
		n: n, s: complexRows(s), t: complexRows(t), z: complexRows((*Arena)(nil).Transpose(z)),
		sizeS: mat.Norm(a.Dense(), 2), sizeT: mat.Norm(b.Dense(), 2),
	}
}

func complexRows(m Matrix) [][]complex128 {
	rows := make([][]complex128, m.Rows)
	for i := range rows {
		rows[i] = make([]complex128, m.Cols)
		for j, value := range m.Row(i) {
			rows[i][j] = complex(value, 0)
		}
	}
	return rows
}

// iterate drives the subdiagonal of S to zero, from the bottom up.
func (qz *QZ) iterate() bool {
	sweeps := 0
	for last := qz.n - 1; last > 0; {
		first := qz.blockStart(last)
		switch {
		case first == last:
			last, sweeps = last-1, 0
		case qz.deflateInfiniteRoot(first, last):
		case sweeps > 300:
			return false
		default:
			sweeps++
			qz.sweep(first, last, qz.shift(last, sweeps))
		}
	}
	return true
}

// blockStart returns the first row of the unreduced block that ends at row last.
func (qz *QZ) blockStart(last int) int {
	for i := last; i > 0; i-- {
		if magnitude(qz.s[i][i-1]) <= epsilon*qz.sizeS {
			qz.s[i][i-1] = 0
			return i
		}
	}
	return 0
}

// deflateInfiniteRoot looks for a zero on the block's diagonal of T. If there is
// one, it moves it to the last row and splits that row off.
func (qz *QZ) deflateInfiniteRoot(first, last int) bool {
	zero := last
	for zero >= first && magnitude(qz.t[zero][zero]) > epsilon*qz.sizeT {
		zero--
	}
	if zero < first {
		return false
	}
	qz.t[zero][zero] = 0
	for k := zero; k < last; k++ {
		qz.rotateRows(k, max(k-1, first), givens(qz.t[k][k+1], qz.t[k+1][k+1]))
		qz.t[k+1][k+1] = 0
		if k > first {
			qz.rotateColumns(k-1, k+1, givens(qz.s[k+1][k], qz.s[k+1][k-1]))
			qz.s[k+1][k-1] = 0
		}
	}
	qz.rotateColumns(last-1, last, givens(qz.s[last][last], qz.s[last][last-1]))
	qz.s[last][last-1] = 0
	return true
}

// shift returns the root of the trailing 2 by 2 pencil that is nearer to its last
// diagonal ratio. Every tenth sweep it is moved off, which breaks cycles.
func (qz *QZ) shift(last, sweeps int) complex128 {
	s, t, k := qz.s, qz.t, last-1
	a, c := s[k][k]/t[k][k], s[last][k]/t[k][k]
	b, d := (s[k][last]-a*t[k][last])/t[last][last], (s[last][last]-c*t[k][last])/t[last][last]
	if sweeps%10 == 0 {
		return d + cmplx.Rect(cmplx.Abs(c), float64(sweeps))
	}
	half := (a - d) / 2
	root := cmplx.Sqrt(half*half + b*c)
	if magnitude(half-root) > magnitude(half+root) {
		root = -root
	}
	if half+root == 0 {
		return d
	}
	return d - b*c/(half+root)
}

// sweep chases the bulge of one implicit shift through rows first to last.
func (qz *QZ) sweep(first, last int, shift complex128) {
	s, t := qz.s, qz.t
	for k := first; k < last; k++ {
		if k == first {
			qz.rotateRows(k, k, givens(s[k][k]-shift*t[k][k], s[k+1][k]))
		} else {
			qz.rotateRows(k, k-1, givens(s[k][k-1], s[k+1][k-1]))
			s[k+1][k-1] = 0
		}
		qz.rotateColumns(k, min(k+2, last), givens(t[k+1][k+1], t[k+1][k]))
		t[k+1][k] = 0
	}
}

// Sort moves the roots whose modulus satisfies leading to the front and counts them.
func (qz *QZ) Sort(leading func(modulus float64) bool) int {
	count := 0
	for i, root := range qz.Roots() {
		if leading(cmplx.Abs(root)) {
			for k := i - 1; k >= count; k-- {
				qz.swap(k)
			}
			count++
		}
	}
	return count
}

// swap exchanges roots k and k+1.
func (qz *QZ) swap(k int) {
	s, t, next := qz.s, qz.t, k+1
	f := s[next][next]*t[k][k] - t[next][next]*s[k][k]
	g := s[next][next]*t[k][next] - t[next][next]*s[k][next]
	larger := t
	if cmplx.Abs(s[next][next]*t[k][k]) >= cmplx.Abs(s[k][k]*t[next][next]) {
		larger = s
	}
	qz.rotateColumns(k, next, givens(g, f))
	qz.rotateRows(k, k, givens(larger[k][k], larger[next][k]))
	s[next][k], t[next][k] = 0, 0
}

// Roots returns the generalised eigenvalues in their current order. One is infinite
// where T's diagonal vanishes, and NaN where S's does too: then the pencil is singular.
func (qz *QZ) Roots() []complex128 {
	const vanishing = 1e-13
	roots := make([]complex128, qz.n)
	for i := range roots {
		s, t := qz.s[i][i], qz.t[i][i]
		switch {
		case magnitude(t) > vanishing*qz.sizeT:
			roots[i] = s / t
		case magnitude(s) > vanishing*qz.sizeS:
			roots[i] = cmplx.Inf()
		default:
			roots[i] = cmplx.NaN()
		}
	}
	return roots
}

// Projector returns the orthogonal projector onto the first count columns of Z. They
// span a real subspace if their roots come in conjugate pairs, as after Sort.
func (qz *QZ) Projector(count int) Matrix {
	projector := New(qz.n, qz.n)
	for _, column := range qz.z[:count] {
		for i, a := range column {
			row := projector.Row(i)
			for j, b := range column {
				row[j] += real(a)*real(b) + imag(a)*imag(b)
			}
		}
	}
	return projector
}

// Graph returns the real X such that the first count columns of Z span the columns
// of [I; X], that is X = Z21 Z11⁻¹. It reports false if Z11 is singular.
func (qz *QZ) Graph(count int) (Matrix, bool) {
	const singular = 1e-11
	// Gauss-Jordan elimination on the columns turns Z11 into the identity.
	basis := make([][]complex128, count)
	for j := range basis {
		basis[j] = append([]complex128(nil), qz.z[j]...)
	}
	for k := range basis {
		for j := k + 1; j < count; j++ {
			if magnitude(basis[j][k]) > magnitude(basis[k][k]) {
				basis[j], basis[k] = basis[k], basis[j]
			}
		}
		if magnitude(basis[k][k]) < singular {
			return Matrix{}, false
		}
		eliminate(basis, k)
	}
	graph := New(qz.n-count, count)
	for j, column := range basis {
		for i, value := range column[count:] {
			graph.Set(i, j, real(value))
		}
	}
	return graph, true
}

// eliminate scales vector k to a one in place k and clears that place in the others.
func eliminate(vectors [][]complex128, k int) {
	pivot, inverse := vectors[k], 1/vectors[k][k]
	for i := range pivot {
		pivot[i] *= inverse
	}
	for j, vector := range vectors {
		if factor := vector[k]; j != k {
			for i := k; i < len(vector); i++ {
				vector[i] -= factor * pivot[i]
			}
		}
	}
}

// rotation is the unitary map (x, y) -> (cos x + sin y, cos y - conj(sin) x).
type rotation struct {
	cos float64
	sin complex128
}

// givens returns the rotation that takes (keep, remove) to (r, 0).
func givens(keep, remove complex128) rotation {
	if remove == 0 {
		return rotation{cos: 1}
	}
	kept := cmplx.Abs(keep)
	length := math.Hypot(kept, cmplx.Abs(remove))
	if kept == 0 {
		return rotation{sin: cmplx.Conj(remove) / complex(length, 0)}
	}
	return rotation{kept / length, keep / complex(kept, 0) * cmplx.Conj(remove) / complex(length, 0)}
}

func (r rotation) apply(x, y complex128) (complex128, complex128) {
	scaledX := complex(r.cos*real(x), r.cos*imag(x))
	scaledY := complex(r.cos*real(y), r.cos*imag(y))
	return scaledX + r.sin*y, scaledY - cmplx.Conj(r.sin)*x
}

func (r rotation) applyAll(xs, ys []complex128) {
	for i := range xs {
		xs[i], ys[i] = r.apply(xs[i], ys[i])
	}
}

// rotateRows rotates rows (k, k+1) of S and T, from column from on.
func (qz *QZ) rotateRows(k, from int, r rotation) {
	r.applyAll(qz.s[k][from:], qz.s[k+1][from:])
	r.applyAll(qz.t[k][from:], qz.t[k+1][from:])
}

// rotateColumns rotates columns (k+1, k) of Z, and of S and T down to row through.
func (qz *QZ) rotateColumns(k, through int, r rotation) {
	for i := 0; i <= through; i++ {
		s, t := qz.s[i], qz.t[i]
		s[k+1], s[k] = r.apply(s[k+1], s[k])
		t[k+1], t[k] = r.apply(t[k+1], t[k])
	}
	r.applyAll(qz.z[k+1], qz.z[k])
}

func magnitude(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
