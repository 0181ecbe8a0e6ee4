package switching

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
)

// stationaryAttempts is how many draws a sweep makes in search of a stationary regime.
const stationaryAttempts = 200

// varEquations implements equations for a [VAR].
//
// One Cholesky factor [Lx 0; Lyx Le] of the cross-products of (regressors,
// variables), with the prior's added, holds a regime's whole posterior: the
// coefficients are B = inverse(Lx') Lyx', and Le Le' is the residuals' cross-product.
type varEquations struct {
	*VAR
	series   [][]float64 // regressors and then variables, [series][period]
	observed []float64
	least    float64 // the observations that a hidden regime must keep

	products         [][]float64
	root, bartlett   [][]float64 // a covariance is root root'
	residual         [][]float64 // [variable][period]
	weight, weighted []float64
	noise, saved     []float64
}

func newVAREquations(v *VAR, s *sample, series [][]float64) *varEquations {
	n, k := len(v.variables), v.regressors()
	e := &varEquations{
		VAR: v, observed: s.observed(), least: float64(k + n + 2),
		products: linalg.NewRows(k+n, k+n), root: linalg.NewRows(n, n), bartlett: linalg.NewRows(n, n), residual: linalg.NewRows(n, s.periods),
		weight: make([]float64, s.periods), weighted: make([]float64, s.periods),
		noise: make([]float64, n), saved: make([]float64, v.blockSize()),
	}
	if v.options.Path == "" && v.options.Regimes > 1 {
		e.least = max(e.least, float64(2*k)) // with fewer, spurious peaks of tiny variance abound
	}
	for _, column := range series {
		e.series = append(e.series, s.cut(column))
	}
	return e
}

func (e *varEquations) checkIdentified(s *sample, imposed []int) error {
	for regime := range e.options.Regimes {
		count := float64(s.observations()) / float64(e.options.Regimes)
		if imposed != nil {
			count = e.choose(splitSpells(nil, imposed), regime)
		}
		if count < e.least {
			return fmt.Errorf("regime %d has %.0f observations, but this VAR needs %.0f in each regime (%s): use fewer lags or variables",
				regime+1, math.Floor(count), e.least, s)
		}
	}
	if _, dependent := orthonormalize(linalg.CloneRows(e.series)); dependent > 0 {
		return fmt.Errorf("%q is constant or an exact combination of the other variables and lags (%s)",
			e.variables[(dependent-1)%len(e.variables)], s)
	}
	return nil
}

// whiten sets e.residual to a regime's residuals, made uncorrelated with unit
// variance, and returns the log determinant of the covariance's root.
func (e *varEquations) whiten(theta []float64, regime int) (float64, error) {
	coefficients, covariance := e.split(theta, regime)
	for i, row := range e.root {
		copy(row, covariance[i*(i+1)/2:][:i+1])
	}
	if linalg.CholeskyFrom(0, e.root, collinear) >= 0 {
		return 0, &parameterError{"covariance not positive definite", fmt.Sprintf("Sigma of regime %d is not positive definite", regime+1)}
	}
	k, logDeterminant := e.regressors(), 0.0
	for i, residual := range e.residual {
		copy(residual, e.series[k+i])
		for j, x := range e.series[:k] {
			floats.AddScaled(residual, -coefficients[i*k+j], x)
		}
		for j, earlier := range e.residual[:i] {
			floats.AddScaled(residual, -e.root[i][j], earlier)
		}
		floats.Scale(1/e.root[i][i], residual)
		logDeterminant += math.Log(e.root[i][i])
	}
	return logDeterminant, nil
}

func (e *varEquations) logDensity(theta []float64, out [][]float64) error {
	for regime := range e.options.Regimes {
		logDeterminant, err := e.whiten(theta, regime)
		if err != nil {
			return err
		}
		constant := -logDeterminant - float64(len(e.variables))/2*math.Log(2*math.Pi)
		for t, row := range out {
			row[regime] = constant
			for _, residual := range e.residual {
				row[regime] -= residual[t] * residual[t] / 2
			}
		}
	}
	return nil
}

func (e *varEquations) reset(theta []float64) {
	for i, parameter := range e.parameters {
		theta[i] = parameter.Value
	}
}

// signal is the standardised shock that has the fattest tails.
func (e *varEquations) signal(theta []float64) []float64 {
	if _, err := e.whiten(theta, 0); err != nil {
		return slices.Clone(e.series[e.regressors()])
	}
	return slices.Clone(slices.MaxFunc(e.residual, func(a, b []float64) int {
		return int(math.Copysign(1, floats.Norm(a, 4)-floats.Norm(b, 4)))
	}))
}

// choose gives weight one to the periods of a regime, and returns their number.
func (e *varEquations) choose(path []spell, regime int) float64 {
	clear(e.weight)
	for _, spell := range path {
		if spell.state == regime {
			copy(e.weight[spell.start:spell.end], e.observed[spell.start:])
		}
	}
	return floats.Sum(e.weight)
}

// factor sets e.products to the Cholesky factor of the weighted cross-products plus the prior's, if any.
func (e *varEquations) factor(prior [][]float64) bool {
	for i, row := range e.products {
		floats.MulTo(e.weighted, e.weight, e.series[i])
		for j := range i + 1 {
			row[j] = floats.Dot(e.weighted, e.series[j])
			if prior != nil {
				row[j] += prior[i][j]
			}
		}
	}
	return linalg.CholeskyFrom(0, e.products, collinear) < 0
}

func (e *varEquations) maximize(theta []float64, weights [][]float64) bool {
	k := e.regressors()
	for regime := range e.options.Regimes {
		for t, row := range weights {
			e.weight[t] = row[regime] * e.observed[t]
		}
		count := floats.Sum(e.weight)
		if count < e.least || !e.factor(nil) {
			return false
		}
		for i, row := range e.root {
			clear(row)
			floats.AddScaled(row[:i+1], 1/math.Sqrt(count), e.products[k+i][k:k+i+1])
		}
		e.store(theta, regime, nil)
	}
	return true
}

// store writes a regime's covariance, root root', and its coefficients: their
// posterior mean or, given a source of randomness, a draw.
func (e *varEquations) store(theta []float64, regime int, random *rand.Rand) {
	k := e.regressors()
	coefficients, covariance := e.split(theta, regime)
	for i, row := range e.root {
		copy(coefficients[i*k:], e.products[k+i][:k])
		for j := range i + 1 {
			covariance[i*(i+1)/2+j] = linalg.Dot(row, e.root[j])
		}
	}
	for j := 0; j < k && random != nil; j++ {
		for i := range e.noise {
			e.noise[i] = random.NormFloat64()
		}
		for i, row := range e.root {
			coefficients[i*k+j] += linalg.Dot(row, e.noise)
		}
	}
	for i := range e.root {
		linalg.SolveUpper(e.products, coefficients[i*k:][:k])
	}
}

func (e *varEquations) draw(theta []float64, path []spell, random *rand.Rand) error {
	least := e.least
	if degrees := e.options.Prior.Degrees; e.prior[0][0] > 0 && degrees > 0 {
		least = float64(len(e.variables)+2) - degrees // a proper prior stands in for observations
	}
	for regime := range e.options.Regimes {
		count := e.choose(path, regime)
		if count < least || !e.factor(e.prior) {
			return errThinPath
		}
		if err := e.drawRegime(theta, regime, count+e.options.Prior.Degrees, random); err != nil {
			return err
		}
	}
	return nil
}

// drawRegime draws from the Normal-Wishart posterior. If it finds no stationary
// draw where one is required it keeps the last, which leaves the posterior exact.
func (e *varEquations) drawRegime(theta []float64, regime int, degrees float64, random *rand.Rand) error {
	block := theta[regime*e.blockSize():][:e.blockSize()]
	copy(e.saved, block)
	for range stationaryAttempts {
		e.drawRoot(degrees, random)
		e.store(theta, regime, random)
		if !e.options.Stationary || e.regime(theta, regime).largestRoot() < 1 {
			return nil
		}
	}
	copy(block, e.saved)
	if root := e.regime(theta, regime).largestRoot(); root >= 1 {
		return fmt.Errorf("regime %d has a root of %.4f, and none of %d draws was stationary: difference the data, or unset Stationary",
			regime+1, root, stationaryAttempts)
	}
	return nil
}

// drawRoot draws the root of an inverse Wishart matrix as Le inverse(A'), where
// the lower triangular A is Bartlett's factor of a standard Wishart matrix.
func (e *varEquations) drawRoot(degrees float64, random *rand.Rand) {
	for i, row := range e.bartlett {
		for j := range i {
			row[j] = random.NormFloat64()
		}
		row[i] = math.Sqrt(drawChiSquared(degrees-float64(i), random))
	}
	k := e.regressors()
	for i, row := range e.root {
		clear(row)
		copy(row, e.products[k+i][k:k+i+1])
		linalg.SolveLower(e.bartlett, row)
	}
}
