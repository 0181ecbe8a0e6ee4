package perturb

import (
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/categorical"
	"github.com/econb/econb/econ/internal/linalg"
)

// An Origin is the distribution of the regime and the state in the period from which a
// path starts: a mixture of normal distributions, each within one regime.
//
// Pruning (Kim, Kim, Schaumburg and Sims, 2008) splits the state into a first-order part,
// which alone enters the quadratic terms, and the rest:
//
//	first'  = P first + innovation
//	second' = kx[s] + P second + first'G first/2.
type Origin struct {
	Components []Component // of the first-order part
	Second     []float64   // the rest, taken as known
}

// A Component is one normal distribution of an [Origin].
type Component struct {
	Regime     int
	Weight     float64
	Mean       []float64
	Covariance linalg.Matrix
}

// Resting returns the origin at which the first-order part is known to be at rest, apart
// from the levels, the rest is second, and the regime has the given probabilities.
func (l *Law) Resting(probabilities, second []float64) Origin {
	origin := Origin{Second: second}
	for regime, weight := range probabilities {
		mean := make([]float64, l.States())
		for _, level := range l.Levels {
			mean[l.LevelState(level)] = l.LevelIn(level, regime)
		}
		origin.Components = append(origin.Components, Component{regime, weight, mean, linalg.New(l.States(), l.States())})
	}
	return origin
}

// Shifted returns the origin after the exogenous states have moved by impact.
func (l *Law) Shifted(o Origin, impact []float64) Origin {
	shifted := Origin{Second: o.Second}
	for _, c := range o.Components {
		c.Mean = heap.Copy(c.Mean)
		linalg.AddScaled(c.Mean[l.Lags:], 1, impact)
		shifted.Components = append(shifted.Components, c)
	}
	return shifted
}

// Switched returns the origin with one chain put in the given regime.
func (l *Law) Switched(o Origin, chain, to int) Origin {
	switched := Origin{Second: o.Second}
	for _, c := range o.Components {
		c.Regime += (to - l.Component(c.Regime, chain)) * l.Stride(chain)
		c.Mean = heap.Copy(c.Mean)
		for _, level := range l.Levels {
			c.Mean[l.LevelState(level)] = l.LevelIn(level, c.Regime)
		}
		switched.Components = append(switched.Components, c)
	}
	return switched
}

// Probabilities returns the distribution of the regime at an origin.
func (l *Law) Probabilities(o Origin) []float64 {
	probabilities := make([]float64, l.Count())
	for _, c := range o.Components {
		probabilities[c.Regime] += c.Weight
	}
	return probabilities
}

// MeanPaths returns the exact conditional means of the pruned rules, [rule][horizon], at
// horizons 0 to periods.
func (l *Law) MeanPaths(o Origin, rules []Rule, periods int) [][]float64 {
	probabilities, state := l.Probabilities(o), heap.Copy(o.Second)
	secondMoment := linalg.New(l.States(), l.States())
	for _, c := range o.Components {
		linalg.AddScaled(state, c.Weight, c.Mean)
		linalg.AddScaled(secondMoment.Data, c.Weight, c.Covariance.Data)
		linalg.MulAdd(secondMoment, c.Weight, heap.Transpose(linalg.RowVector(c.Mean)), linalg.RowVector(c.Mean))
	}
	paths := linalg.New(len(rules), periods+1)
	if l.Order > 2 {
		paths = l.thirdOrderMeans(o, rules, periods)
	}
	for horizon := range periods + 1 {
		for i, r := range rules {
			paths.Add(i, horizon, r.mean(probabilities, state, secondMoment))
		}
		next := l.drift(heap, probabilities, secondMoment)
		linalg.MulVecAdd(next, 1, l.Slope, state)
		state = next
		if l.Order > 1 {
			secondMoment = heap.Sandwich(l.Slope, secondMoment)
			linalg.AddScaled(secondMoment.Data, 1, l.meanInnovation(heap, probabilities).Data)
		}
		probabilities = heap.VecMul(probabilities, l.Transition)
	}
	return paths.RowSlices(nil)
}

// A Path is one simulation of the pruned law.
type Path struct {
	Regime        int
	First, Second []float64

	law          *Law
	random       *rand.Rand
	impacts      []linalg.Matrix // by regime, of independent standard normal draws
	draws, spare []float64
	third        *thirdOrderPath // nil below order 3
}

// NewPath draws the first period of a path from an origin.
func (l *Law) NewPath(o Origin, random *rand.Rand) *Path {
	weights := make([]float64, len(o.Components))
	for i, c := range o.Components {
		weights[i] = c.Weight
	}
	c := o.Components[categorical.Draw(weights, random)]
	p := &Path{
		Regime: c.Regime, First: heap.Copy(c.Mean), Second: heap.Copy(o.Second),
		law: l, random: random, draws: make([]float64, l.Impact.Cols), spare: make([]float64, l.States()),
	}
	linalg.MulVecAdd(p.First, 1, linalg.SquareRoot(c.Covariance), p.normals(p.spare))
	for regime := range l.Count() {
		p.impacts = append(p.impacts, heap.Mul(l.Impact, l.ShockFactor(regime)))
	}
	if l.Order > 2 {
		p.third = newThirdOrderPath(p)
	}
	return p
}

// ShockFactor returns the lower Cholesky factor of the shocks' covariance in a regime.
func (l *Law) ShockFactor(regime int) linalg.Matrix {
	factor, _ := heap.SemidefiniteCholesky(l.Covariance.Square(regime, l.Impact.Cols)) // checked when the regimes were built
	return factor
}

func (p *Path) normals(dst []float64) []float64 {
	for i := range dst {
		dst[i] = p.random.NormFloat64()
	}
	return dst
}

// Step moves the path on by one period.
func (p *Path) Step() {
	l := p.law
	if p.third != nil {
		p.third.step(p)
		defer p.third.multiply(p)
	}
	copy(p.spare, l.Intercept.Row(p.Regime))
	linalg.MulVecAdd(p.spare, 1, l.Slope, p.Second)
	for i := 0; i < l.Lags && l.Order > 1; i++ {
		p.spare[i] += linalg.Bilinear(p.First, l.Curvature.Square(i, l.States()), p.First) / 2
	}
	p.Second, p.spare = p.spare, p.Second

	clear(p.spare)
	linalg.MulVecAdd(p.spare, 1, l.Slope, p.First)
	linalg.MulVecAdd(p.spare[l.Lags:], 1, p.impacts[p.Regime], p.normals(p.draws))
	p.First, p.spare = p.spare, p.First

	p.Regime = categorical.Draw(l.Transition.Row(p.Regime), p.random)
	for _, level := range l.Levels {
		p.First[l.LevelState(level)] = l.LevelIn(level, p.Regime)
	}
}

// Value returns a rule's value in the path's current period.
func (p *Path) Value(r Rule) float64 {
	value := r.At(p.Regime, p.First) + linalg.Dot(r.Slope, p.Second)
	if p.third != nil {
		value += p.third.value(p, r)
	}
	return value
}

// At returns a rule's value in a regime and a state, without pruning, up to order 2.
func (r Rule) At(regime int, state []float64) float64 {
	return r.Steady + r.Intercept[regime] + linalg.Dot(r.Slope, state) + linalg.Bilinear(state, r.Hessian(), state)/2
}

// Estimate returns the mean and variance of a rule over the origin's components, with the rule
// linearised at each one's mean, as the extended Kalman filter does.
func (o Origin) Estimate(r Rule) (mean, variance float64) {
	for _, c := range o.Components {
		mean += c.Weight * r.At(c.Regime, c.Mean)
	}
	for _, c := range o.Components {
		slope := heap.Copy(r.Slope)
		linalg.MulVecAdd(slope, 1, r.Hessian(), c.Mean)
		gap := r.At(c.Regime, c.Mean) - mean
		variance += c.Weight * (gap*gap + max(0, linalg.Bilinear(slope, c.Covariance, slope)))
	}
	return mean, variance
}
