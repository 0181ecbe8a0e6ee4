package perturb

import "github.com/econb/econb/econ/internal/linalg"

// lagRule returns the terms beyond the first order of one lag's next value.
func (l *Law) lagRule(i int) Rule {
	return Rule{Slope: make([]float64, l.States()), Curvature: l.Curvature.Row(i), RiskSlope: l.RiskSlope.Row(i), Cubic: l.Cubic.Row(i)}
}

// thirdOrderMoments are the moments of a pruned state that its third-order terms
// need, along a path from an origin with a single normal distribution.
type thirdOrderMoments struct {
	law               *Law
	first, rest       []float64     // the means of the first- and of the third-order part
	second            []float64     // the mean of the second-order part
	covariance, cross linalg.Matrix // Var(first), and the mean of first second'
}

// thirdOrderMeans returns what the third order adds to the rules' conditional means, [rule][horizon].
func (l *Law) thirdOrderMeans(o Origin, rules []Rule, periods int) linalg.Matrix {
	c, n := o.Components[0], l.States()
	m := thirdOrderMoments{
		law: l, first: c.Mean, second: o.Second, rest: make([]float64, n), covariance: c.Covariance,
		cross: linalg.Matrix{Rows: n, Cols: n, Data: linalg.Outer(c.Mean, o.Second)},
	}
	means := linalg.New(len(rules), periods+1)
	for horizon := range periods + 1 {
		for i, r := range rules {
			means.Set(i, horizon, m.mean(r))
		}
		m.step()
	}
	return means
}

// mean returns what the third order adds to the mean of r. For a normal x with mean μ and
// covariance V, the mean of C(x, x, x) is C(μ, μ, μ) + 3 C(μ, V).
func (m *thirdOrderMoments) mean(r Rule) float64 {
	spread := linalg.Outer(m.first, m.first)
	linalg.AddScaled(spread, 3, m.covariance.Data)
	return linalg.Dot(r.Slope, m.rest) + linalg.Dot(r.RiskSlope, m.first) + linalg.Dot(r.Curvature, m.cross.Data) +
		linalg.Bilinear(m.first, r.cubicMatrix(), spread)/6
}

func (m *thirdOrderMoments) step() {
	l := m.law
	square := heap.Clone(m.covariance)
	linalg.AddOuter(square.Data, 1, m.first, m.first)
	drift, rest := l.drift(heap, l.Ergodic, square), heap.MulVec(l.Slope, m.rest)

	// The mean of first(t) second(t+1)', in which Cov(x, x'Gx/2) is V G μ.
	cross := heap.Mul(m.cross, heap.Transpose(l.Slope))
	linalg.AddOuter(cross.Data, 1, m.first, drift)
	for i := range l.Lags {
		r := l.lagRule(i)
		rest[i] += m.mean(r)
		for j, value := range heap.MulVec(m.covariance, heap.MulVec(r.Hessian(), m.first)) {
			cross.Add(j, i, value)
		}
	}
	linalg.MulVecAdd(drift, 1, l.Slope, m.second)
	m.first, m.second, m.rest, m.cross = heap.MulVec(l.Slope, m.first), drift, rest, heap.Mul(l.Slope, cross)
	m.covariance = heap.Sandwich(l.Slope, m.covariance)
	linalg.AddScaled(m.covariance.Data, 1, l.meanInnovation(heap, l.Ergodic).Data)
}

// thirdOrderPath is the third-order part of a simulated state (Andreasen,
// Fernández-Villaverde and Rubio-Ramírez, 2018):
//
//	third' = P third + G(first, second) + Rx first + Cx(first, first, first)/6.
type thirdOrderPath struct {
	third, spare        []float64
	cross, square, cube []float64 // first ⊗ second, first ⊗ first, and first ⊗ first ⊗ first
}

func newThirdOrderPath(p *Path) *thirdOrderPath {
	n := len(p.First)
	t := &thirdOrderPath{make([]float64, n), make([]float64, n), make([]float64, n*n), make([]float64, n*n), make([]float64, n*n*n)}
	t.multiply(p)
	return t
}

// multiply refreshes the products after the lower-order parts have moved.
func (t *thirdOrderPath) multiply(p *Path) {
	clear(t.cross)
	clear(t.square)
	clear(t.cube)
	linalg.AddOuter(t.cross, 1, p.First, p.Second)
	linalg.AddOuter(t.square, 1, p.First, p.First)
	linalg.AddOuter(t.cube, 1, p.First, t.square)
}

// step moves the third-order part, before the others move.
func (t *thirdOrderPath) step(p *Path) {
	l := p.law
	clear(t.spare)
	linalg.MulVecAdd(t.spare, 1, l.Slope, t.third)
	linalg.MulVecAdd(t.spare[:l.Lags], 1, l.Curvature, t.cross)
	linalg.MulVecAdd(t.spare[:l.Lags], 1, l.RiskSlope, p.First)
	linalg.MulVecAdd(t.spare[:l.Lags], 1.0/6, l.Cubic, t.cube)
	t.third, t.spare = t.spare, t.third
}

func (t *thirdOrderPath) value(p *Path, r Rule) float64 {
	return linalg.Dot(r.Slope, t.third) + linalg.Dot(r.Curvature, t.cross) + linalg.Dot(r.RiskSlope, p.First) + linalg.Dot(r.Cubic, t.cube)/6
}
