package switching

import (
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/linalg"
)

// collinear is the least share of a column's sum of squares that earlier columns must leave unexplained.
const collinear = 1e-12

func fill[T any](values []T, value T) {
	for i := range values {
		values[i] = value
	}
}

// normalEquations are A b = right, with A a precision matrix.
type normalEquations struct {
	a     [][]float64
	right []float64
}

func newNormalEquations(size int) normalEquations {
	return normalEquations{linalg.NewRows(size, size), make([]float64, size)}
}

// solve overwrites right with the solution or, given a source of randomness,
// with a draw from N(solution, scale² inverse(A)). The leading block of A, of size identity,
// is the identity matrix. It reports false if A is singular.
func (e normalEquations) solve(identity int, scale float64, random *rand.Rand) bool {
	if linalg.CholeskyFrom(identity, e.a, collinear) >= 0 {
		return false
	}
	linalg.SolveLowerFrom(identity, e.a, e.right)
	if random != nil {
		for i := range e.right {
			e.right[i] += scale * random.NormFloat64()
		}
	}
	linalg.SolveUpperFrom(identity, e.a, e.right)
	return true
}
