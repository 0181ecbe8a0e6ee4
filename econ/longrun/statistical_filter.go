package longrun

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
)

// The statistical model has a Kalman filter of its own, written out for its two states. The covariance
// of its shocks moves with the product of two volatilities, which package statespace cannot express.

// A belief is a normal distribution of x and y.
type belief struct{ x, y, xx, xy, yy float64 }

// surprises gathers the forecast errors of one period.
type surprises struct {
	count            int
	product, squares float64 // of their variances, and the sum of their standardised squares
}

func (s surprises) logDensity() float64 {
	const log2Pi = 1.8378770664093453
	return -(float64(s.count)*log2Pi + math.Log(s.product) + s.squares) / 2
}

// update conditions on value = onX x + onY y + an error of some variance, unless the value is missing.
func (b *belief) update(value, onX, onY, errorVariance float64, s *surprises) {
	if math.IsNaN(value) {
		return
	}
	withX, withY := onX*b.xx+onY*b.xy, onX*b.xy+onY*b.yy
	variance, surprise := onX*withX+onY*withY+errorVariance, value-onX*b.x-onY*b.y
	gainX, gainY := withX/variance, withY/variance
	*b = belief{b.x + gainX*surprise, b.y + gainY*surprise, b.xx - gainX*withX, b.xy - gainX*withY, b.yy - gainY*withY}
	*s = surprises{s.count + 1, s.product * variance, s.squares + surprise*surprise/variance}
}

// moved returns the belief a period later, after shocks with the given standard deviations.
func (b belief) moved(rho, corr float64, sizes *[shockCount]float64) belief {
	trend, yield := sizes[trendShock], sizes[yieldShock]
	return belief{rho * b.x, b.y, rho*rho*b.xx + trend*trend, rho*b.xy + corr*trend*yield, b.yy + yield*yield}
}

// newsFilter is the Kalman filter at one theta.
type newsFilter struct {
	*observations
	theta    []float64
	loadings [3][surveyHorizons]float64 // of the forecasts in period t are at t % 3
}

func (o *observations) filterAt(theta []float64) *newsFilter {
	f := &newsFilter{observations: o, theta: theta}
	for t := range f.loadings {
		f.loadings[t] = o.forecastLoadings(theta[atRho], t)
	}
	return f
}

func (f *newsFilter) initial() belief {
	return belief{y: f.firstYield, xx: trendVariance(f.theta), yy: f.spread}
}

// step takes a belief through period t and returns the log density of that period's data.
// It also returns the belief about the states of t-1 once pi(t) is known.
func (f *newsFilter) step(b *belief, t int, sizes *[shockCount]float64) (logDensity float64, before belief) {
	s, mu := surprises{product: 1}, f.theta[atMu]
	b.update(f.inflation[t]-mu, 1, 0, sizes[priceShock]*sizes[priceShock], &s)
	before, *b = *b, b.moved(f.theta[atRho], f.theta[atCorr], sizes)
	b.update(f.yields[t], 0, 1, f.yieldErr, &s)
	for _, forecast := range f.forecasts[t] {
		size := f.theta[atSurveys+forecast.survey]
		b.update(forecast.value-float64(f.perQuarter)*mu, f.loadings[t%3][forecast.ahead], 0, size*size, &s)
	}
	return s.logDensity(), before
}

// sizes returns the shocks' standard deviations in period t, given each one's path of exp(h).
func (f *newsFilter) sizes(scales *[shockCount][]float64, t int) (sizes [shockCount]float64) {
	for i := range sizes {
		sizes[i] = f.theta[atSigma+i] * scales[i][t]
	}
	return sizes
}

// logLik returns the log-likelihood given the paths of exp(h). If beliefs is not nil, it receives
// for the period before the sample and each later one the belief that knows the next period's pi.
func (f *newsFilter) logLik(scales *[shockCount][]float64, beliefs []belief) (logLik float64) {
	b := f.initial()
	for t := range f.inflation {
		sizes := f.sizes(scales, t)
		logDensity, before := f.step(&b, t, &sizes)
		if logLik += logDensity; beliefs != nil {
			beliefs[t], beliefs[t+1] = before, b
		}
	}
	return logLik
}

// logLikBetween returns the log density of the data of the periods from up to end and of the states
// after them, given the states before them. The states are numbered as by drawStates.
func (f *newsFilter) logLikBetween(scales *[shockCount][]float64, x, y []float64, from, end int) (logLik float64) {
	b, last := belief{x: x[from], y: y[from]}, surprises{product: 1}
	for t := from; t < end; t++ {
		sizes := f.sizes(scales, t)
		logDensity, _ := f.step(&b, t, &sizes)
		logLik += logDensity
	}
	b.update(x[end], 1, 0, 0, &last)
	b.update(y[end], 0, 1, 0, &last)
	return logLik + last.logDensity()
}

// drawStates draws x and y, from the period before the sample on, backwards (Carter and Kohn 1994).
func (f *newsFilter) drawStates(scales *[shockCount][]float64, random *rand.Rand) (x, y []float64) {
	last, rho, corr := len(f.inflation), f.theta[atRho], f.theta[atCorr]
	beliefs := make([]belief, last+1)
	f.logLik(scales, beliefs)
	x, y = make([]float64, last+1), make([]float64, last+1)
	for t := last; t >= 0; t-- {
		b := beliefs[t]
		if t < last {
			// The next states are two observations of these: x itself, and y less the part of its shock that x's explains.
			sizes, s := f.sizes(scales, t), surprises{}
			trend, yield := sizes[trendShock], sizes[yieldShock]
			slope := corr * yield / trend
			b.update(x[t+1], rho, 0, trend*trend, &s)
			b.update(y[t+1]-slope*x[t+1], -slope*rho, 1, (1-corr*corr)*yield*yield, &s)
		}
		x[t] = b.x + math.Sqrt(b.xx)*random.NormFloat64()
		y[t] = b.y + b.xy/b.xx*(x[t]-b.x) + math.Sqrt(max(b.yy-b.xy*b.xy/b.xx, 0))*random.NormFloat64()
	}
	return x, y
}

// Likelihood returns a workspace with a bootstrap particle filter over the volatilities, in which
// each particle has its Kalman filter. The default is 2,000 particles. It implements [econ.Model].
func (m *Statistical) Likelihood(data *frames.Frame, options econ.FilterOptions) (econ.Likelihood, error) {
	if err := m.checkMade(); err != nil {
		return nil, err
	}
	const defaultParticles, mostParticles = 2000, 1 << 22
	if options.Filter != "" && options.Filter != "particle" {
		return nil, fmt.Errorf("the model of inflation news has no filter %q; its only one is \"particle\"", options.Filter)
	}
	if options.Particles < 0 || options.Particles > mostParticles {
		return nil, fmt.Errorf("the number of particles must be from 1 to %d, not %d", mostParticles, options.Particles)
	}
	o, err := m.observe(data)
	if err != nil {
		return nil, err
	}
	l := &newsLikelihood{model: m, observations: o, flat: o.flatScales()}
	if !m.options.ConstantVolatility {
		l.particles = cmp.Or(options.Particles, defaultParticles)
	}
	return l, nil
}

// flatScales returns the paths of exp(h) when every h is zero.
func (o *observations) flatScales() (scales [shockCount][]float64) {
	for i := range scales {
		scales[i] = slices.Repeat([]float64{1}, len(o.inflation))
	}
	return scales
}

type newsLikelihood struct {
	*observations
	model     *Statistical
	particles int
	flat      [shockCount][]float64
	filter    *newsFilter
}

func (l *newsLikelihood) Particles() int { return l.particles }

func (l *newsLikelihood) Solve(theta []float64) error {
	l.filter = l.filterAt(slices.Clone(theta))
	return l.model.check(theta)
}

func (l *newsLikelihood) Filter(seed uint64) (logLik float64, err error) {
	if l.particles == 0 {
		logLik = l.filter.logLik(&l.flat, nil)
	} else {
		logLik = l.estimate(rand.New(rand.NewPCG(seed, 4)))
	}
	if math.IsNaN(logLik) || math.IsInf(logLik, 0) {
		return math.Inf(-1), errors.New("the data have no density at these parameters")
	}
	return logLik, nil
}

// A newsParticle is the three h, with the belief that their path gives.
type newsParticle struct {
	belief
	h [shockCount]float64
}

// estimate returns the log of an unbiased estimate of the likelihood.
func (l *newsLikelihood) estimate(random *rand.Rand) (logLik float64) {
	theta, count := l.filter.theta, float64(l.particles)
	particles, spare, weights := make([]newsParticle, l.particles), make([]newsParticle, l.particles), make([]float64, l.particles)
	var laws [shockCount]autoregression
	for i := range laws {
		laws[i] = l.model.law(theta, i)
	}
	for k := range particles {
		particles[k].belief = l.filter.initial()
		for i, law := range laws {
			particles[k].h[i] = law.stationaryDeviation() * random.NormFloat64()
		}
	}
	for t := range l.inflation {
		for k := range particles {
			var sizes [shockCount]float64
			p := &particles[k]
			for i, law := range laws {
				p.h[i] = law.persistence*p.h[i] + law.deviation*random.NormFloat64()
				sizes[i] = theta[atSigma+i] * math.Exp(p.h[i])
			}
			weights[k], _ = l.filter.step(&p.belief, t, &sizes)
		}
		highest := floats.Max(weights)
		for k, logWeight := range weights {
			weights[k] = math.Exp(logWeight - highest)
		}
		mean := floats.Sum(weights) / count
		logLik += highest + math.Log(mean)

		// Systematic resampling.
		from, reach, offset := 0, weights[0], random.Float64()
		for k := range spare {
			for reach < (float64(k)+offset)*mean && from < len(weights)-1 {
				from++
				reach += weights[from]
			}
			spare[k] = particles[from]
		}
		particles, spare = spare, particles
	}
	return logLik
}
