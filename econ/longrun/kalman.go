package longrun

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// kalman is the Kalman filter of the economy given its log variances, with the likelihood's gradient.
// It is written for this model because a Hamiltonian sampler calls it a hundred times a draw.
//
// Step t has the variances and the factors of month t-1, and the errors u(t) and u(t-1). Those explain
// the yields of month t-1 and the consumption and inflation of month t, so there is one step more than months.
type kalman struct {
	macro, yields  [][]float64 // the observations, by series
	errorVariances []float64   // of the yields
	firstMonth     int         // within its quarter, from 0

	steps  []step
	slopes *reducedForm
}

const stateCount = 5

type (
	stateVector [stateCount]float64
	stateMatrix [stateCount]stateVector
)

// A step holds what the backward pass needs of the forward one.
type step struct {
	variances  [4]float64
	mean       stateVector // given the step's observations
	covariance stateMatrix
	updates    []update // one for each series; its precision is zero if the series is missing
}

// An update is the effect of one observation: the mean moves by gain times the forecast error.
type update struct {
	gain                   stateVector
	precision, scaledError float64 // 1/F and v/F, for an error v of variance F
}

func newKalman(observed *frames.Frame, errorVariances []float64) *kalman {
	k := &kalman{
		errorVariances: errorVariances, firstMonth: (observed.Start().Month() - 1) % 3,
		steps: make([]step, observed.Len()+1), slopes: newReducedForm(len(errorVariances)),
	}
	for row, column := range observed.Columns() {
		if row < firstYieldRow {
			k.macro = append(k.macro, append(column.Values, math.NaN()))
		} else {
			k.yields = append(k.yields, append([]float64{math.NaN()}, column.Values...))
		}
	}
	for t := range k.steps {
		k.steps[t].updates = make([]update, len(k.macro)+len(k.yields))
	}
	return k
}

// forward returns the log-likelihood.
func (k *kalman) forward(f *reducedForm, logVariances [][]float64) float64 {
	var sum errorSum
	for t := range k.steps {
		s := &k.steps[t]
		for i, path := range logVariances {
			s.variances[i] = math.Exp(path[t])
		}
		for i := len(logVariances); i < len(s.variances); i++ {
			s.variances[i] = f.sizes[i] * s.variances[i-len(logVariances)]
		}
		if t == 0 {
			s.mean, s.covariance = stateVector{}, k.initialCovariance(f, s.variances)
		} else {
			k.predict(f, t)
		}
		if dc := k.macro[consumptionRow][t]; !math.IsNaN(dc) {
			s.observeConsumption(dc-f.means[consumptionRow], &sum)
		}
		if pi := k.macro[inflationRow][t]; !math.IsNaN(pi) {
			s.observeInflation(pi-f.means[inflationRow], &sum)
		}
		for i, yields := range k.yields {
			if !math.IsNaN(yields[t]) {
				s.observeYield(&s.updates[firstYieldRow+i], f.yields[i], yields[t], k.errorVariances[i], &sum)
			}
		}
	}
	return (sum.precisions.Log() - sum.squares - float64(sum.count)*math.Log(2*math.Pi)) / 2
}

// An errorSum adds up the forecast errors' log densities.
type errorSum struct {
	precisions linalg.LogProduct
	squares    float64
	count      int
}

func (k *kalman) initialCovariance(f *reducedForm, variances [4]float64) (p stateMatrix) {
	p[growth][growth] = f.initial[growthFromGrowth]*variances[longGrowth] + f.initial[growthFromInflation]*variances[longInflation]
	p[growth][inflation] = f.initial[crossFromInflation] * variances[longInflation]
	p[inflation][growth] = p[growth][inflation]
	p[inflation][inflation] = f.initial[inflationFromInflation] * variances[longInflation]
	p[preference][preference] = f.initial[preferenceSpread]
	p[levelError][levelError], p[laggedError][laggedError] = f.initial[errorSpread], f.initial[errorSpread]
	if k.firstMonth > 0 {
		p[levelError][laggedError], p[laggedError][levelError] = f.initial[errorCovariance], f.initial[errorCovariance]
	}
	return p
}

// A transition has the coefficients of the move into a step.
type transition struct{ rhoCC, rhoCPi, rhoPi, rhoLambda, onLast, onSecondLast float64 }

func (k *kalman) month(t int) int { return (k.firstMonth + t) % 3 }

func (k *kalman) transition(f *reducedForm, t int) *transition {
	rho, law := f.persistence, f.levelError[k.month(t)]
	return &transition{rho[growth], rho[atNonNeutrality], rho[inflation], rho[preference], law[onLast], law[onSecondLast]}
}

// apply sets y to F x. The two may be the same.
func (m *transition) apply(y, x *stateVector) {
	y[growth], y[inflation], y[preference] = m.rhoCC*x[growth]+m.rhoCPi*x[inflation], m.rhoPi*x[inflation], m.rhoLambda*x[preference]
	y[levelError], y[laggedError] = m.onLast*x[levelError]+m.onSecondLast*x[laggedError], x[levelError]
}

// applyTransposed sets x to F'x.
func (m *transition) applyTransposed(x *stateVector) {
	x[growth], x[inflation], x[preference] = m.rhoCC*x[growth], m.rhoCPi*x[growth]+m.rhoPi*x[inflation], m.rhoLambda*x[preference]
	x[levelError], x[laggedError] = m.onLast*x[levelError]+x[laggedError], m.onSecondLast*x[levelError]
}

func (p *stateMatrix) transpose() {
	for a := 1; a < stateCount; a++ {
		for b := range a {
			p[a][b], p[b][a] = p[b][a], p[a][b]
		}
	}
}

func (x *stateVector) dot(y *stateVector) float64 {
	return x[0]*y[0] + x[1]*y[1] + x[2]*y[2] + x[3]*y[3] + x[4]*y[4]
}

// subtract takes away weight times (a, b, c, d, e).
func (x *stateVector) subtract(weight, a, b, c, d, e float64) {
	x[0] -= weight * a
	x[1] -= weight * b
	x[2] -= weight * c
	x[3] -= weight * d
	x[4] -= weight * e
}

func (k *kalman) predict(f *reducedForm, t int) {
	s, last, move := &k.steps[t], &k.steps[t-1], k.transition(f, t)
	p := &s.covariance
	move.apply(&s.mean, &last.mean)
	for a := range p {
		move.apply(&p[a], &last.covariance[a])
	}
	p.transpose()
	for a := range p {
		move.apply(&p[a], &p[a])
	}
	p[growth][growth] += last.variances[longGrowth]
	p[inflation][inflation] += last.variances[longInflation]
	p[preference][preference] += f.sizes[atPreferenceVariance]
	p[levelError][levelError] += f.levelError[k.month(t)][errorVariance]
}

// observeConsumption takes in dc - mu_c = xc + u - u(-1) + noise.
func (s *step) observeConsumption(value float64, sum *errorSum) {
	read := func(x *stateVector) float64 { return x[growth] + x[levelError] - x[laggedError] }
	p, u := &s.covariance, &s.updates[consumptionRow]
	u.gain[0], u.gain[1], u.gain[2], u.gain[3], u.gain[4] = read(&p[0]), read(&p[1]), read(&p[2]), read(&p[3]), read(&p[4])
	s.update(u, value-read(&s.mean), read(&u.gain)+s.variances[shortGrowth], sum)
}

// observeInflation takes in pi - mu_pi = xpi + noise.
func (s *step) observeInflation(value float64, sum *errorSum) {
	p, u := &s.covariance[inflation], &s.updates[inflationRow]
	u.gain[0], u.gain[1], u.gain[2], u.gain[3], u.gain[4] = p[0], p[1], p[2], p[3], p[4]
	s.update(u, value-s.mean[inflation], p[inflation]+s.variances[shortInflation], sum)
}

func (s *step) observeYield(u *update, yield *yieldForm, value, noise float64, sum *errorSum) {
	p, v := &s.covariance, &s.variances
	value -= yield[0] + yield[firstVariance]*v[0] + yield[firstVariance+1]*v[1] + yield[firstVariance+2]*v[2] + yield[firstVariance+3]*v[3]
	u.gain[0], u.gain[1], u.gain[2], u.gain[3], u.gain[4] = yield.read(&p[0]), yield.read(&p[1]), yield.read(&p[2]), yield.read(&p[3]), yield.read(&p[4])
	s.update(u, value-yield.read(&s.mean), yield.read(&u.gain)+noise, sum)
}

// update conditions the states on a forecast error of the given variance. It finds their covariance with that error in u.gain.
func (s *step) update(u *update, surprise, variance float64, sum *errorSum) {
	precision := 1 / variance
	u.precision, u.scaledError = precision, surprise*precision
	a, b, c, d, e := u.gain[0], u.gain[1], u.gain[2], u.gain[3], u.gain[4]
	s.mean.subtract(-u.scaledError, a, b, c, d, e)
	for i := range u.gain {
		u.gain[i] *= precision
		s.covariance[i].subtract(u.gain[i], a, b, c, d, e)
	}
	sum.precisions.Multiply(precision)
	sum.squares += surprise * u.scaledError
	sum.count++
}
