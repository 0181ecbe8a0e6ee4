package particle

import (
	"slices"

	"github.com/econb/econb/internal/simd"
)

// formula is a number that differs from particle to particle.
type formula = *simd.Formula

// singularPivot is the share of a forecast variance below which what is left of
// it, given the observations before it, is rounding error.
const singularPivot = 1e-14

// gaussian is the distribution of the states given a particle's history.
type gaussian struct {
	mean       []formula
	covariance [][]formula
}

// affine returns constant + Σ variance[k] coefficient(1+k).
func affine(variances []formula, coefficient func(part int) formula) formula {
	sum := coefficient(0)
	for k, variance := range variances {
		sum = sum.Plus(coefficient(1 + k).Times(variance))
	}
	return sum
}

// predict moves the states one period on, given the variances of the period that they leave.
func predict(m *matrices[formula], old gaussian, variances []formula) gaussian {
	states := len(m.transition)
	next := gaussian{make([]formula, states), table[formula](states, states)}
	for a, slopes := range m.transition {
		next.mean[a] = affine(variances, func(part int) formula { return m.stateIntercept[part][a] }).Plus(simd.Dot(slopes, old.mean))
		cross := make([]formula, states)
		for b := range cross {
			cross[b] = simd.Dot(slopes, old.covariance[b])
		}
		for b := a; b < states; b++ {
			shock := affine(variances, func(part int) formula { return m.shocks[part][a][b] })
			next.covariance[a][b] = shock.Plus(simd.Dot(m.transition[b], cross))
			next.covariance[b][a] = next.covariance[a][b]
		}
	}
	return next
}

// reading is an observation's forecast error given the observations before it,
// divided by its standard deviation. That error is linear in the period's new
// variances, and nothing else here depends on them.
type reading struct {
	inverseDeviation formula
	// gain is the covariance of the error with the states, and then with the measurement errors.
	gain []formula
	// The error is residual[0] - Σ residual[1+k] variance[k].
	residual []formula
	// guard is zero, or NaN if the observation has no variance left.
	guard formula
}

func (r reading) surprise(variances []formula) formula {
	return r.residual[0].Minus(simd.Dot(variances, r.residual[1:]))
}

// read takes the observations one at a time, as a Cholesky factorisation does.
func read(m *matrices[formula], predicted gaussian, observations, oldVariances []formula) []reading {
	states := len(predicted.mean)
	var readings []reading
	for r, loading := range m.loading {
		var gain []formula
		for _, covariances := range predicted.covariance {
			gain = append(gain, simd.Dot(loading, covariances))
		}
		for c := range m.loading {
			gain = append(gain, affine(oldVariances, func(part int) formula { return m.errors[part][r][c] }))
		}
		residual := []formula{observations[r].Minus(simd.Dot(loading, predicted.mean))}
		for _, intercept := range m.intercept[1:] {
			residual = append(residual, intercept[r])
		}
		covarianceWith := func(gain []formula) formula { return simd.Dot(loading, gain).Plus(gain[states+r]) }
		whole, exact := covarianceWith(gain), gain[states+r] == nil
		variance := whole
		for _, earlier := range readings {
			overlap := covarianceWith(earlier.gain)
			variance = variance.Minus(overlap.Times(overlap))
			subtractScaled(gain, overlap, earlier.gain)
			subtractScaled(residual, overlap, earlier.residual)
		}
		next := reading{inverseDeviation: inverseRoot(variance)}
		next.gain, next.residual = scaled(gain, next.inverseDeviation), scaled(residual, next.inverseDeviation)
		if exact || !independent(m, r) {
			next.guard = variance.Minus(whole.Times(simd.Constant(singularPivot))).InverseRoot().Times(simd.Constant(0))
		}
		readings = append(readings, next)
	}
	return readings
}

// independent reports whether an observation's error is uncorrelated with those before it.
func independent(m *matrices[formula], r int) bool {
	return !slices.ContainsFunc(m.errors, func(covariance [][]formula) bool {
		return slices.ContainsFunc(covariance[r][:r], func(f formula) bool { return f != nil })
	})
}

// update conditions the states on the readings, whose errors are the surprises.
func update(predicted gaussian, readings []reading, surprises []formula) gaussian {
	states := len(predicted.mean)
	next := gaussian{slices.Clone(predicted.mean), table[formula](states, states)}
	for a, row := range next.covariance {
		copy(row, predicted.covariance[a])
		for r, reading := range readings {
			next.mean[a] = next.mean[a].Plus(reading.gain[a].Times(surprises[r]))
			subtractScaled(row, reading.gain[a], reading.gain)
		}
	}
	return next
}

func inverseRoot(f formula) formula {
	if f == simd.One {
		return f
	}
	return f.InverseRoot()
}

func subtractScaled(from []formula, scale formula, x []formula) {
	for i := range from {
		from[i] = from[i].Minus(scale.Times(x[i]))
	}
}

func scaled(x []formula, scale formula) []formula {
	result := make([]formula, len(x))
	for i, f := range x {
		result[i] = f.Times(scale)
	}
	return result
}

// logProduct takes one log for several factors: few enough not to overflow in any sensible units.
func logProduct(factors []formula) formula {
	const atOnce = 8
	var sum formula
	factors = slices.DeleteFunc(slices.Clone(factors), func(f formula) bool { return f == simd.One })
	for group := range slices.Chunk(factors, atOnce) {
		product := simd.One
		for _, f := range group {
			product = product.Times(f)
		}
		sum = sum.Plus(product.Log())
	}
	return sum
}
