package switching

import (
	"cmp"
	"errors"
	"fmt"
	"math"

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
	if !(p.Degrees >= 0) || (p.Covariance != nil) != (p.Degrees > 0) {
		return nil, errors.New("a prior on the covariance needs both Covariance and positive Degrees")
	}
	if p.Mean != nil && p.Precision == nil {
		return nil, errors.New("the prior's Mean has no effect without a Precision")
	}
	products := linalg.NewRows(regressors+variables, regressors+variables)
	loading := linalg.NewRows(regressors, regressors+variables) // [I B]
	for i, row := range loading {
		row[i] = 1
		if p.Mean != nil {
			copy(row[regressors:], p.Mean[i])
		}
	}
	for i, row := range p.Precision {
		for j, precision := range row {
			for a, left := range loading[i] {
				for b, right := range loading[j] {
					products[a][b] += left * precision * right
				}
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
