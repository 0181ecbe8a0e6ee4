package hmc

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/statespace"
)

// A law is that of a log variance, an autoregression around its mean, or else the slopes of something in each field.
type law struct {
	mean, persistence           float64
	precision, initialPrecision float64 // of a shock, and of the first value
}

func newLaw(v statespace.Volatility) law {
	const leastDeviation = 1e-12 // stands for a volatility that is fixed
	precision := 1 / math.Pow(max(v.Deviation, leastDeviation), 2)
	l := law{v.Mean, v.Persistence, precision, precision * (1 - v.Persistence*v.Persistence)}
	if v.InitialVariance > 0 {
		l.initialPrecision = 1 / v.InitialVariance
	}
	return l
}

// change returns the first-order effect of going from one law to another, given these slopes.
func (slopes law) change(from, to law) float64 {
	return slopes.mean*(to.mean-from.mean) + slopes.persistence*(to.persistence-from.persistence) +
		slopes.precision*(to.precision-from.precision) + slopes.initialPrecision*(to.initialPrecision-from.initialPrecision)
}

// A path maps scores z to log variances. They would be standard normal if the guide were the likelihood.
//
// The law times the guide has a tridiagonal precision L D L', with L unit lower bidiagonal, and the mean
// (L D L')⁻¹ b. The path's distance from the law's mean is x = L'⁻¹ (D⁻¹ w + D^(-1/2) z), where L w = b.
type path struct {
	*Guide
	law
	below           []float64 // L[t][t-1]
	variance, scale []float64 // 1/D and its root
	w, x            []float64
	logJacobian     float64

	inBelow, inPivot, inW []float64 // slopes, in L, D and w
}

func newPath(guide *Guide) *path {
	p := &path{Guide: guide}
	for _, vector := range []*[]float64{&p.below, &p.variance, &p.scale, &p.w, &p.x, &p.inBelow, &p.inPivot, &p.inW} {
		*vector = make([]float64, len(guide.Tilt))
	}
	return p
}

// offDiagonal is the precision's element between periods t-1 and t.
func (p *path) offDiagonal(t int) float64 { return -p.precision*p.persistence - p.Roughness[t] }

// factorise prepares the map for a law.
func (p *path) factorise(l law) {
	p.law = l
	var determinant linalg.LogProduct
	for t := range p.x {
		pivot, w := l.initialPrecision+p.Curvature[t], p.Tilt[t]-l.mean*p.Curvature[t]
		if t > 0 {
			p.below[t] = p.offDiagonal(t) * p.variance[t-1]
			pivot = l.precision + p.Curvature[t] + p.Roughness[t] - p.below[t]*p.offDiagonal(t)
			w -= p.below[t] * p.w[t-1]
		}
		if t+1 < len(p.x) {
			pivot += l.precision*l.persistence*l.persistence + p.Roughness[t+1]
		}
		p.w[t], p.variance[t] = w, 1/pivot
		p.scale[t] = math.Sqrt(p.variance[t])
		determinant.Multiply(p.scale[t])
	}
	p.logJacobian = determinant.Log()
}

// place sets the log variances that have the given scores, and returns the scores' log prior density, up to a constant.
func (p *path) place(logVariances, scores []float64) float64 {
	carried, squares := 0.0, 0.0
	for t := len(p.x) - 1; t >= 0; t-- {
		p.x[t] = p.variance[t]*p.w[t] + p.scale[t]*scores[t] - carried
		logVariances[t], carried = p.mean+p.x[t], p.below[t]*p.x[t]
	}
	for t := 1; t < len(p.x); t++ {
		shock := p.x[t] - p.persistence*p.x[t-1]
		squares += shock * shock
	}
	first := math.Log(p.initialPrecision) - p.initialPrecision*p.x[0]*p.x[0]
	return p.logJacobian + (first+float64(len(p.x)-1)*math.Log(p.precision)-p.precision*squares)/2
}

// score inverts place.
func (p *path) score(scores, logVariances []float64) {
	carried := 0.0
	for t := len(p.x) - 1; t >= 0; t-- {
		x := logVariances[t] - p.mean
		scores[t], carried = (x+carried-p.variance[t]*p.w[t])/p.scale[t], p.below[t]*x
	}
}

// pullBack takes the likelihood's slopes in the log variances of the last place. It finds the slopes of that
// likelihood times the prior in the scores and, with those held, in the law.
func (p *path) pullBack(inScores, scores, slopes []float64) (inLaw law) {
	last, x := len(p.x)-1, p.x
	inLaw.initialPrecision = (1/p.initialPrecision - x[0]*x[0]) / 2
	inLaw.precision = float64(last) / p.precision / 2
	inX, pull := 0.0, p.initialPrecision*x[0]
	for t := range x {
		shock := 0.0 // of the next period
		if t < last {
			shock = x[t+1] - p.persistence*x[t]
		}
		inLaw.mean += slopes[t]
		inLaw.precision -= shock * shock / 2
		inLaw.persistence += p.precision * shock * x[t]

		p.inBelow[t] = -inX * x[t]
		inX = slopes[t] - pull + p.persistence*p.precision*shock - p.below[t]*inX
		inScores[t], p.inW[t], pull = inX*p.scale[t], inX*p.variance[t], p.precision*shock
		p.inPivot[t] = -p.variance[t] * (p.inW[t]*p.w[t] + (inScores[t]*scores[t]+1)/2)
	}
	p.unfactorise(&inLaw)
	return inLaw
}

// unfactorise adds the slopes in the law that come through factorise.
func (p *path) unfactorise(inLaw *law) {
	var inDiagonal, inOffDiagonal float64 // summed over the periods that have a successor, or a predecessor
	for t := len(p.x) - 1; t > 0; t-- {
		inBelow := p.inBelow[t] - p.w[t-1]*p.inW[t] - p.offDiagonal(t)*p.inPivot[t]
		p.inW[t-1] -= p.below[t] * p.inW[t]
		p.inPivot[t-1] -= inBelow * p.below[t] * p.variance[t-1]
		inOffDiagonal += inBelow*p.variance[t-1] - p.below[t]*p.inPivot[t]
		inDiagonal += p.inPivot[t-1]
		inLaw.precision += p.inPivot[t]
	}
	inLaw.mean -= linalg.Dot(p.Curvature, p.inW)
	inLaw.initialPrecision += p.inPivot[0]
	inLaw.precision += p.persistence * (p.persistence*inDiagonal - inOffDiagonal)
	inLaw.persistence += p.precision * (2*p.persistence*inDiagonal - inOffDiagonal)
}
