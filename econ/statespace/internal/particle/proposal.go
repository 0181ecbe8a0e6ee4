package particle

import (
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/simd"
)

// priorShare is the probability that a particle ignores the guide.
const priorShare = 0.03

// prior is the law of the new log variances g, less their means, times the
// look-ahead exp(tilt'g - g'Λg/2). It is proportional to exp(-|L'g - w|²/2), where
//
//	L L' = diag(1/Deviation²) + Λ,   L w = pull old + tilt,   pull = Persistence/Deviation².
//
// The guided volatilities come last, so the last rows of L'g - w give their marginal law.
type prior[T any] struct {
	pull, tilt    []T
	oldPrecision  []T   // (Persistence/Deviation)²
	factor        [][]T // L
	inverse       []T   // of L's diagonal
	halfCurvature [][]T // Λ/2, folded into its lower triangle
}

// newPrior lays a prior over priorSize(size) elements.
func newPrior[T any](all []T, size int) prior[T] {
	if size == 0 {
		return prior[T]{}
	}
	rows := slices.Collect(slices.Chunk(all, size))
	return prior[T]{
		pull: rows[0], tilt: rows[1], oldPrecision: rows[2], inverse: rows[3],
		factor: rows[4 : 4+size], halfCurvature: rows[4+size:],
	}
}

func priorSize(volatilities int) int { return volatilities * (4 + 2*volatilities) }

// setPrior fills p for period t, which is -1 before the sample. It returns the
// constant part of the log of the integral of the law times the look-ahead.
func setPrior(p prior[float64], m *Model, order []int, site *Site, t int) float64 {
	constant := 1.0
	for k, volatility := range order {
		law := m.Laws[volatility]
		if t < 0 {
			law.Persistence, law.Deviation = 0, law.InitialDeviation
		}
		precision := 1 / (law.Deviation * law.Deviation)
		p.pull[k], p.oldPrecision[k] = law.Persistence*precision, law.Persistence*law.Persistence*precision
		p.tilt[k] = site.Tilt[volatility]
		for other, curvature := range site.Curvature[volatility] {
			p.tilt[k] -= curvature * m.Laws[other].Mean
		}
		row := p.factor[k]
		for j, other := range order[:k] {
			p.halfCurvature[k][j] = site.Curvature[volatility][other]
			row[j] = (p.halfCurvature[k][j] - linalg.Dot(row[:j], p.factor[j])) * p.inverse[j]
		}
		p.halfCurvature[k][k] = site.Curvature[volatility][volatility] / 2
		row[k] = math.Sqrt(precision + site.Curvature[volatility][volatility] - linalg.Dot(row[:k], row))
		p.inverse[k] = 1 / row[k]
		constant *= p.inverse[k] / law.Deviation
	}
	return math.Log(constant)
}

// triangle is a lower triangular matrix, with the reciprocals of its diagonal.
type triangle struct {
	rows    [][]formula
	inverse []formula
}

// factorise returns the Cholesky factor of a matrix given by its lower triangle.
func factorise(matrix [][]formula) triangle {
	l := triangle{table[formula](len(matrix), len(matrix)), make([]formula, len(matrix))}
	for k, row := range l.rows {
		for j := range k {
			row[j] = matrix[k][j].Minus(simd.Dot(row[:j], l.rows[j])).Times(l.inverse[j])
		}
		pivot := matrix[k][k].Minus(simd.Dot(row[:k], row))
		l.inverse[k] = pivot.InverseRoot()
		row[k] = pivot.Times(l.inverse[k])
	}
	return l
}

// solve returns L⁻¹ b.
func (l triangle) solve(b []formula) []formula {
	x := make([]formula, len(b))
	for k := range x {
		x[k] = b[k].Minus(simd.Dot(x[:k], l.rows[k])).Times(l.inverse[k])
	}
	return x
}

// solveTransposed returns the x that ends with known and solves the first rows of L'x = b.
func (l triangle) solveTransposed(b, known []formula) []formula {
	x := slices.Concat(b, known)
	for k := len(b) - 1; k >= 0; k-- {
		for j := k + 1; j < len(x); j++ {
			x[k] = x[k].Minus(l.rows[j][k].Times(x[j]))
		}
		x[k] = x[k].Times(l.inverse[k])
	}
	return x
}

// tail returns the triangle without its first rows and columns.
func (l triangle) tail(first int) triangle {
	t := triangle{inverse: l.inverse[first:]}
	for _, row := range l.rows[first:] {
		t.rows = append(t.rows, row[first:])
	}
	return t
}

// proposal is a draw of new log variances, less their means. Its weight is
// factor times exp(-deviance/2).
type proposal struct {
	logVariances     []formula
	factor, deviance formula
}

// propose turns standard normal noise and a uniform coin into new log variances:
// first the guided ones, and then the others from the prior given those. The weight
// is the law times the look-ahead over the draw's density, but for the constant of setPrior.
func propose(p prior[formula], guided int, old *cloud, readings []reading, noise []formula, coin formula) proposal {
	free, l := len(noise)-guided, triangle{p.factor, p.inverse}
	linear := make([]formula, len(noise))
	for k, g := range old.logVariances {
		linear[k] = p.tilt[k].Plus(p.pull[k].Times(g))
	}
	w := l.solve(linear)
	draw := proposal{factor: simd.One}
	if guided > 0 {
		marginal := normal{l.tail(free), w[free:]}
		guide := approximate(marginal, old, newFit(readings, old.variances[:free], guided))
		draw = mix(marginal, guide, noise[free:], coin)
	}
	draw.logVariances = l.solveTransposed(sums(w[:free], noise), draw.logVariances)
	for k, g := range old.logVariances {
		draw.deviance = draw.deviance.Plus(p.oldPrecision[k].Times(g).Times(g)).Minus(w[k].Times(w[k]))
	}
	return draw
}

// normal is the density proportional to exp(-|L'g - w|²/2).
type normal struct {
	triangle
	w []formula
}

// mix draws from the guide or, if the coin says so, from the prior. That bounds
// the weight, which is the prior's density over the mixture's.
func mix(prior, guide normal, noise []formula, coin formula) proposal {
	const step, largeLog = 0x1p200, 100
	fromPrior := simd.Constant(priorShare).Minus(coin).Times(simd.Constant(step)).Clamp(0, 1)
	g, fallback := guide.solveTransposed(sums(guide.w, noise), nil), prior.solveTransposed(sums(prior.w, noise), nil)
	determinants := simd.Constant(1 - priorShare)
	for k := range g {
		g[k] = g[k].Plus(fallback[k].Minus(g[k]).Times(fromPrior))
		determinants = determinants.Times(prior.inverse[k]).Times(guide.rows[k][k])
	}
	a, b := prior.distance(g), guide.distance(g)
	logRatio := simd.Dot(a, a).Minus(simd.Dot(b, b)).Times(simd.Constant(0.5))
	bounded := logRatio.AtMost(largeLog) // the rest goes into the deviance, where it cannot overflow
	return proposal{
		logVariances: g,
		factor:       determinants.Times(bounded.Exp()).Plus(simd.Constant(priorShare)).Reciprocal(),
		deviance:     logRatio.Minus(bounded).Times(simd.Constant(2)),
	}
}

// sums adds b to a. There may be more b than a.
func sums(a, b []formula) []formula {
	result := make([]formula, len(a))
	for i, f := range a {
		result[i] = f.Plus(b[i])
	}
	return result
}

// distance returns L'g - w.
func (n normal) distance(g []formula) []formula {
	d := n.transposedTimes(g)
	subtractScaled(d, simd.One, n.w)
	return d
}

// transposedTimes returns L'g.
func (l triangle) transposedTimes(g []formula) []formula {
	product := make([]formula, len(g))
	for k := range product {
		for j := k; j < len(g); j++ {
			product[k] = product[k].Plus(l.rows[j][k].Times(g[j]))
		}
	}
	return product
}

// fit is the log density of a period's observations in the guided variances v:
// linear'v - v'quadratic v/2, plus a constant.
type fit struct {
	linear    []formula
	quadratic [][]formula
}

// newFit holds the unguided variances at the given values.
func newFit(readings []reading, unguided []formula, guided int) fit {
	f := fit{make([]formula, guided), table[formula](guided, guided)}
	for _, r := range readings {
		target, loadings := r.surprise(unguided), r.residual[1+len(unguided):]
		for k, loading := range loadings {
			f.linear[k] = f.linear[k].Plus(loading.Times(target))
			for j := range k + 1 {
				f.quadratic[k][j] = f.quadratic[k][j].Plus(loading.Times(loadings[j]))
				f.quadratic[j][k] = f.quadratic[k][j]
			}
		}
	}
	return f
}

// approximate takes Gauss-Newton steps towards the mode of the fit times the prior,
// and returns the normal density that the last step gives. It starts from the old
// log variances: when the data are sharp, those are far nearer than the prior's mean.
func approximate(prior normal, old *cloud, f fit) normal {
	const steps, longestStep = 2, 1 // the latter in a log variance
	size := len(prior.w)
	first := len(old.variances) - size
	mode, v := slices.Clone(old.logVariances[first:]), old.variances[first:]
	priorPrecision := table[formula](size, size)
	for k := range size {
		for j := range k + 1 {
			priorPrecision[k][j] = simd.Dot(prior.rows[j][:j+1], prior.rows[k])
		}
	}
	var root triangle
	for range steps {
		distance, gradient, precision := prior.distance(mode), make([]formula, size), table[formula](size, size)
		for k := range size {
			gradient[k] = f.linear[k].Minus(simd.Dot(f.quadratic[k], v)).Times(v[k]).Minus(simd.Dot(distance[:k+1], prior.rows[k]))
			for j := range k + 1 {
				precision[k][j] = priorPrecision[k][j].Plus(f.quadratic[k][j].Times(v[k]).Times(v[j]))
			}
		}
		root = factorise(precision)
		for k, step := range root.solveTransposed(root.solve(gradient), nil) {
			mode[k] = mode[k].Plus(step.Clamp(-longestStep, longestStep))
		}
		v = exps(mode)
	}
	return normal{root, root.transposedTimes(mode)}
}

func exps(x []formula) []formula {
	result := make([]formula, len(x))
	for i, f := range x {
		result[i] = f.Exp()
	}
	return result
}

// logLookAhead returns tilt'g - g'Λg/2.
func logLookAhead(p prior[formula], g []formula) formula {
	var sum formula
	for k := range g {
		sum = sum.Plus(p.tilt[k].Minus(simd.Dot(g[:k+1], p.halfCurvature[k])).Times(g[k]))
	}
	return sum
}
