package regress

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/linalg"
)

// largestRoot bounds the roots of the prewhitening VAR, so that recolouring stays finite.
const largestRoot = 0.99

// A longRun holds the covariances of a stationary vector w, with Γ(j) = E w(t) w(t-j)'.
type longRun struct {
	short     *mat.Dense // Γ(0)
	oneSided  *mat.Dense // Γ(0) + Γ(1) + Γ(2) + ...
	twoSided  *mat.Dense // ... + Γ(1)' + Γ(0) + Γ(1) + ...
	bandwidth float64
}

// newLongRun estimates them from the rows of w, of mean zero, with the quadratic
// spectral kernel. A bandwidth of 0 is chosen by Andrews' rule.
func newLongRun(w *mat.Dense, bandwidth float64, prewhiten bool) (longRun, error) {
	n, k := w.Dims()
	l := longRun{short: moments(w, w, n)}
	if !prewhiten {
		lagged, used := laggedSum(w, n, bandwidth)
		l.oneSided, l.twoSided, l.bandwidth = plus(l.short, lagged), plus(l.short, lagged, lagged.T()), used
		return l, nil
	}

	// With w(t) = A w(t-1) + e(t) and D = (I - A)⁻¹ (Andrews and Monahan 1992, Park and Ogaki 1991),
	//   two-sided(w) = D two-sided(e) D'
	//   Γ(1) + Γ(2) + ... = D [A Γ(0) + (Σ E e(t) e(t-j)' - E e(t) w(t-1)' A') D'],   j >= 1.
	past, present := w.Slice(0, n-1, 0, k), w.Slice(1, n, 0, k)
	a, err := stableVAR(past, present)
	if err != nil {
		return l, err
	}
	var e, d, inner mat.Dense
	e.Sub(present, times(past, a.T()))
	d.Scale(-1, a)
	for i := range k {
		d.Set(i, i, d.At(i, i)+1)
	}
	if err := d.Inverse(&d); singular(err) {
		return l, errCollinearChanges
	}
	lagged, used := laggedSum(&e, n, bandwidth)
	inner.Sub(lagged, times(moments(&e, past, n), a.T()))
	l.oneSided = plus(l.short, times(&d, plus(times(a, l.short), times(&inner, d.T()))))
	l.twoSided = times(&d, plus(moments(&e, &e, n), lagged, lagged.T()), d.T())
	l.bandwidth = used
	return l, nil
}

var errCollinearChanges = errors.New("the residual and the regressors' differences are collinear: is a regressor a deterministic trend?")

// singular tells a failed solve from gonum's warning about a matrix whose rows merely differ in scale.
func singular(err error) bool {
	var condition mat.Condition
	return err != nil && (!errors.As(err, &condition) || math.IsInf(float64(condition), 0))
}

// stableVAR returns the least-squares A of present = past A', shrunk if need be to roots within largestRoot.
func stableVAR(past, present mat.Matrix) (*mat.Dense, error) {
	transposed, ok := linalg.LeastSquares(linalg.FromDense(past), linalg.FromDense(present))
	var eigen mat.Eigen
	if !ok || !eigen.Factorize(transposed.Dense(), mat.EigenNone) {
		return nil, errCollinearChanges
	}
	radius := largestRoot
	for _, root := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(root))
	}
	var a mat.Dense
	a.Scale(largestRoot/radius, transposed.Dense().T())
	return &a, nil
}

// laggedSum returns the kernel-weighted sum over j >= 1 of Σ e(t) e(t-j)' / n, and the bandwidth used.
func laggedSum(e *mat.Dense, n int, bandwidth float64) (*mat.Dense, float64) {
	rows, k := e.Dims()
	columns := make([][]float64, k)
	for i := range columns {
		columns[i] = mat.Col(nil, i, e)
	}
	if bandwidth == 0 {
		bandwidth = andrewsBandwidth(columns)
	}
	sum := mat.NewDense(k, k, nil)
	for lag := 1; lag < rows && bandwidth > 0; lag++ {
		weight := quadraticSpectral(float64(lag)/bandwidth) / float64(n)
		for i, late := range columns {
			for j, early := range columns {
				sum.Set(i, j, sum.At(i, j)+weight*floats.Dot(late[lag:], early[:rows-lag]))
			}
		}
	}
	return sum, bandwidth
}

func quadraticSpectral(x float64) float64 {
	z := 6 * math.Pi * x / 5
	if z < 0.01 { // the formula cancels
		return 1 - z*z/10 + z*z*z*z/280
	}
	return 3 / (z * z) * (math.Sin(z)/z - math.Cos(z))
}

// andrewsBandwidth is 1.3221 (α n)^(1/5), with α from an AR(1) for each column
// and equal weights (Andrews 1991, equation 6.4).
func andrewsBandwidth(columns [][]float64) float64 {
	var numerator, denominator float64
	n := len(columns[0])
	for _, x := range columns {
		past, present := x[:n-1], x[1:]
		variance, rho := stat.Variance(past, nil), 0.0
		if variance > 0 {
			rho = stat.Covariance(past, present, nil) / variance
		}
		innovation := stat.Variance(present, nil) - rho*rho*variance
		numerator += 4 * rho * rho * innovation * innovation / math.Pow(1-rho, 8)
		denominator += innovation * innovation / math.Pow(1-rho, 4)
	}
	return 1.3221 * math.Pow(numerator/denominator*float64(n), 0.2)
}

// moments returns a'b / n.
func moments(a, b mat.Matrix, n int) *mat.Dense {
	product := times(a.T(), b)
	product.Scale(1/float64(n), product)
	return product
}

func times(factors ...mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Product(factors...)
	return &product
}

func plus(first mat.Matrix, others ...mat.Matrix) *mat.Dense {
	sum := mat.DenseCopyOf(first)
	for _, other := range others {
		sum.Add(sum, other)
	}
	return sum
}
