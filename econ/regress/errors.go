package regress

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Errors says how standard errors are computed. The zero value is each function's default:
//
//	OLS, Autoregression                 Classical()
//	DLS                                 AutoNeweyWest()
//	LongHorizon                         NeweyWest(h) at horizon h
//	CampbellShiller, CochranePiazzesi   NeweyWest with 1.5 times the holding period
type Errors struct {
	kind errorsKind
	lags int
}

type errorsKind int

const (
	defaultErrors errorsKind = iota
	classicalErrors
	neweyWestErrors
	automaticErrors
)

// Classical errors are s²(X'X)⁻¹ with s² = RSS/(n-k). They assume uncorrelated errors of one variance.
func Classical() Errors { return Errors{kind: classicalErrors} }

// White errors allow for heteroskedasticity. They are NeweyWest(0), or HC0.
func White() Errors { return NeweyWest(0) }

// NeweyWest errors allow for heteroskedasticity and serial correlation. They are
// (X'X)⁻¹ S (X'X)⁻¹, where S sums the autocovariances of x(t)e(t) with weights
// 1 - |j|/(lags+1), with no small-sample factor.
func NeweyWest(lags int) Errors { return Errors{kind: neweyWestErrors, lags: lags} }

// AutoNeweyWest is [NeweyWest] with floor(4 (n/100)^(2/9)) lags for n observations.
func AutoNeweyWest() Errors { return Errors{kind: automaticErrors} }

// String describes the errors, as in "Newey-West standard errors, 4 lags".
func (e Errors) String() string {
	switch {
	case e.kind == defaultErrors:
		return "default standard errors"
	case e.kind == classicalErrors:
		return "Classical standard errors"
	case e.kind == automaticErrors:
		return "Newey-West standard errors"
	case e.lags == 0:
		return "White standard errors"
	case e.lags == 1:
		return "Newey-West standard errors, 1 lag"
	}
	return fmt.Sprintf("Newey-West standard errors, %d lags", e.lags)
}

// resolved settles the lags for n observations.
func (e Errors) resolved(n int) (Errors, error) {
	if e.kind == automaticErrors {
		e = NeweyWest(int(4 * math.Pow(float64(n)/100, 2.0/9)))
	}
	if e.lags < 0 || e.lags >= n {
		return e, fmt.Errorf("%d observations allow Newey-West errors with 0 to %d lags, not %d", n, n-1, e.lags)
	}
	return e, nil
}

// neweyWest returns the middle of the coefficients' sandwich. Bartlett's weighted sum
// of autocovariances equals the sum of squares of the scores' moving sums over
// lags+1 periods, divided by lags+1, whose cost does not grow with the lags.
func (d design) neweyWest(s solution, rows []int, residuals []float64, lags int) *mat.SymDense {
	k, first := len(d.x), rows[0]
	periods := rows[len(rows)-1] - first + 1 + lags
	scores := blas64.General{Rows: k, Cols: periods, Stride: periods, Data: make([]float64, k*periods)}
	for j, column := range d.x {
		line := scores.Data[j*periods : (j+1)*periods]
		for _, t := range rows {
			line[t-first] = column.Values[t] * residuals[t]
		}
	}
	blas64.Trmm(blas.Left, blas.Trans, 1, s.root, scores) // orthonormal regressors lose no digits in the squares
	for j := range k {
		line := scores.Data[j*periods : (j+1)*periods]
		floats.CumSum(line, line)
		for t := periods - 1; t > lags; t-- {
			line[t] -= line[t-lags-1]
		}
	}
	middle := mat.NewSymDense(k, nil)
	for i := range k {
		for j := i; j < k; j++ {
			product := floats.Dot(scores.Data[i*periods:(i+1)*periods], scores.Data[j*periods:(j+1)*periods])
			middle.SetSym(i, j, product/float64(lags+1))
		}
	}
	return middle
}
