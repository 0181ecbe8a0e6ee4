package linalg

import "gonum.org/v1/gonum/mat"

// Spectral applies a function to the eigenvalues of a matrix. The result is zero if they cannot be found.
func Spectral(a *mat.SymDense, function func(float64) float64) *mat.SymDense {
	result := mat.NewSymDense(a.SymmetricDim(), nil)
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) {
		return result
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i, value := range eigen.Values(nil) {
		result.SymRankOne(result, function(value), vectors.ColView(i))
	}
	return result
}

// Congruent returns a' b a, for a square a.
func Congruent(a mat.Matrix, b *mat.SymDense) *mat.SymDense {
	var left, product mat.Dense
	left.Mul(a.T(), b)
	product.Mul(&left, a)
	return mat.NewSymDense(b.SymmetricDim(), product.RawMatrix().Data)
}
