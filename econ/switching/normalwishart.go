package switching

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/linalg"
)

// NormalWishart is the conjugate prior of a VAR written y' = x'B + e', where x
// is the constant, then every variable at lag 1, then at lag 2, and so on:
//
//	inverse(Sigma) ~ Wishart(inverse(Covariance)/Degrees, Degrees),
//	vec(B) | Sigma ~ N(vec(Mean), Sigma ⊗ inverse(Precision)).
type NormalWishart struct {
	Mean       [][]float64 // [regressor][equation]; nil is zero
	Precision  [][]float64 // [regressor][regressor]; nil is flat
	Covariance [][]float64 // [equation][equation]; nil with zero Degrees is flat
	Degrees    float64
}

// crossProducts writes the prior as those of earlier data: [N, NB; B'N, B'NB + degrees S].
func (p NormalWishart) crossProducts(regressors, variables int) ([][]float64, error) {
	if err := cmp.Or(
		checkShape("the prior's Mean", p.Mean, regressors, variables),
		checkPositive("the prior's Precision", p.Precision, regressors),
		checkPositive("the prior's Covariance", p.Covariance, variables),
	); err != nil {
		return nil, err
	}
	if !(p.Degrees >= 0) || math.IsInf(p.Degrees, 0) || (p.Covariance != nil) != (p.Degrees > 0) {
		return nil, errors.New("a prior on the covariance needs both Covariance and positive Degrees")
	}
	if p.Mean != nil && p.Precision == nil {
		return nil, errors.New("the prior's Mean has no effect without a Precision")
	}
	products := linalg.NewRows(regressors+variables, regressors+variables)
	loading, weighted := linalg.NewRows(regressors, regressors+variables), make([]float64, regressors+variables) // [I B], and a row of N times it
	for i, row := range loading {
		row[i] = 1
		if p.Mean != nil {
			copy(row[regressors:], p.Mean[i])
		}
	}
	for i, row := range p.Precision {
		clear(weighted)
		linalg.AddTransposedProduct(weighted, loading, row)
		for a, left := range loading[i] {
			if left != 0 {
				linalg.AddScaled(products[a], left, weighted)
			}
		}
	}
	for i, row := range p.Covariance {
		for j, covariance := range row {
			products[regressors+i][regressors+j] += p.Degrees * covariance
		}
	}
	return products, nil
}

// checkShape accepts nil.
func checkShape(name string, matrix [][]float64, rows, columns int) error {
	if matrix != nil && len(matrix) != rows {
		return fmt.Errorf("%s has %d rows; it needs %d", name, len(matrix), rows)
	}
	for i, row := range matrix {
		if len(row) != columns {
			return fmt.Errorf("row %d of %s has %d entries; it needs %d", i+1, name, len(row), columns)
		}
		if !linalg.IsFinite(linalg.Dot(row, row)) {
			return fmt.Errorf("row %d of %s is not finite", i+1, name)
		}
	}
	return nil
}

// checkPositive accepts nil, and a symmetric positive definite matrix.
func checkPositive(name string, matrix [][]float64, size int) error {
	if err := checkShape(name, matrix, size, size); err != nil {
		return err
	}
	for i, row := range matrix {
		for j := range i {
			if math.Abs(row[j]-matrix[j][i]) > 1e-10*math.Sqrt(row[i]*matrix[j][j]) {
				return fmt.Errorf("%s is not symmetric in row %d, column %d", name, i+1, j+1)
			}
		}
	}
	if linalg.CholeskyFrom(0, linalg.CloneRows(matrix), collinear) >= 0 {
		return fmt.Errorf("%s is not positive definite", name)
	}
	return nil
}

// A wishart is one regime's Normal-Wishart distribution.
//
// One Cholesky factor [Lx 0; Lyx Le] of the cross-products of (regressors,
// variables), with the prior's added, holds a regime's whole posterior: the
// coefficients are B = inverse(Lx') Lyx', and Le Le' is the residuals' cross-product.
type wishart struct {
	*VAR
	products       [][]float64 // that factor
	root, bartlett [][]float64 // a covariance is root root'
	noise          []float64
}

func newWishart(v *VAR, factor [][]float64) wishart {
	n := len(v.variables)
	return wishart{v, factor, linalg.NewRows(n, n), linalg.NewRows(n, n), make([]float64, n)}
}

// store writes a regime's covariance, root root', and its coefficients: their
// posterior mean or, given a source of randomness, a draw.
func (w *wishart) store(theta []float64, regime int, random *rand.Rand) {
	k := w.regressors()
	coefficients, covariance := w.split(theta, regime)
	for i, row := range w.root {
		copy(coefficients[i*k:], w.products[k+i][:k])
		for j := range i + 1 {
			covariance[i*(i+1)/2+j] = linalg.Dot(row, w.root[j])
		}
	}
	for j := 0; j < k && random != nil; j++ {
		for i := range w.noise {
			w.noise[i] = random.NormFloat64()
		}
		for i, row := range w.root {
			coefficients[i*k+j] += linalg.Dot(row, w.noise)
		}
	}
	for i := range w.root {
		linalg.SolveUpper(w.products, coefficients[i*k:][:k])
	}
}

// drawRoot draws the root of an inverse Wishart matrix as Le inverse(A'), where
// the lower triangular A is Bartlett's factor of a standard Wishart matrix.
func (w *wishart) drawRoot(degrees float64, random *rand.Rand) {
	for i, row := range w.bartlett {
		for j := range i {
			row[j] = random.NormFloat64()
		}
		row[i] = math.Sqrt(drawChiSquared(degrees-float64(i), random))
	}
	k := w.regressors()
	for i, row := range w.root {
		clear(row)
		copy(row, w.products[k+i][k:k+i+1])
		linalg.SolveLower(w.bartlett, row)
	}
}
