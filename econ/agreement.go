package econ

import (
	"math"
	"slices"

	"github.com/econb/econb/internal/runstore"
)

// One build on one kind of machine repeats its values but for the order of a sum. Another may solve the model
// by other steps. A log posterior that is everywhere within 0.001 changes no probability by more than 0.2% of itself.
const (
	repeatedTolerance = 1e-10 // relative
	logTolerance      = 1e-3  // of a log density, between builds
	valueTolerance    = 1e-6  // relative, of other values between builds
)

// An agreement says which of a model's values are as they were.
type agreement struct {
	prior, likelihood, sweep bool
	swept                    bool // there was a sweep to compare
}

// compareWitnesses compares what a model gave with what it gives at the same points. Unless the comparison is strict,
// it passes over points that have no posterior mass either way, since rounding may there decide whether a model solves.
func compareWitnesses(was, is []runstore.Witness, dimension int, strict bool) agreement {
	sameLog := func(a, b runstore.Number) bool { return isWithin(a, b, logTolerance, 10*repeatedTolerance) }
	sameValue := func(a, b runstore.Number) bool { return isWithin(a, b, repeatedTolerance, valueTolerance) }
	if strict {
		sameLog = func(a, b runstore.Number) bool { return isWithin(a, b, repeatedTolerance, repeatedTolerance) }
		sameValue = sameLog
	}
	a, floor := agreement{prior: true, likelihood: true, sweep: true}, massFloor(was, dimension)
	for i, old := range was {
		now := is[i]
		a.sweep, a.swept = a.sweep && slices.EqualFunc(old.Sweep, now.Sweep, sameValue), a.swept || len(old.Sweep) > 0
		if strict || max(heightOf(old), heightOf(now)) >= floor {
			a.prior = a.prior && sameLog(old.LogPrior, now.LogPrior)
			a.likelihood = a.likelihood && sameLog(old.LogLik, now.LogLik) && slices.EqualFunc(old.Laws, now.Laws, sameValue)
		}
	}
	return a
}

func isWithin(a, b runstore.Number, absolute, relative float64) bool {
	if !isFinite(a) || !isFinite(b) {
		return isFinite(a) == isFinite(b)
	}
	return math.Abs(float64(a-b)) <= absolute+relative*math.Abs(float64(a))
}

func heightOf(w runstore.Witness) float64 {
	if height := w.LogPrior + w.LogLik; isFinite(height) {
		return float64(height)
	}
	return math.Inf(-1)
}

// massFloor returns the log posterior below which a point has no mass to speak of: far below the highest
// witness, and below every draw. The draws of a normal posterior lie about dimension/2 below its mode.
func massFloor(points []runstore.Witness, dimension int) float64 {
	const margin = 30
	highest, lowestDraw := math.Inf(-1), math.Inf(1)
	for _, point := range points {
		height := heightOf(point)
		if highest = max(highest, height); point.IsDraw && !math.IsInf(height, -1) {
			lowestDraw = min(lowestDraw, height)
		}
	}
	return min(highest-float64(2*dimension), lowestDraw) - margin
}

// probeWitnesses turns the probes of a manifest into witnesses without points.
func probeWitnesses(probes []runstore.Number, sampler Sampler) []runstore.Witness {
	points := make([]runstore.Witness, len(probeDistances))
	if len(probes) < 2*len(points) {
		return points
	}
	for i := range points {
		points[i].LogPrior, points[i].LogLik = probes[2*i], probes[2*i+1]
	}
	if points[0].Sweep = probes[2*len(points):]; sampler == Hamiltonian && len(points[0].Sweep) > 0 {
		points[0].Sweep = points[0].Sweep[:1] // the joint density; a gradient's error biases nothing
	}
	return points
}

// agreesWithinNoise reports whether a noisy filter's two fresh values at each draw fit those that the chains had there.
// If a log-likelihood has noise s, a particle-marginal chain's own values lie on average up to s² above fresh ones.
func agreesWithinNoise(stored, first, second []runstore.Witness, noise float64) bool {
	var gaps []float64
	variance := 0.0
	for i, draw := range stored {
		a, b := first[i].LogLik, second[i].LogLik
		if !isFinite(a) && !isFinite(b) || !isWithin(draw.LogPrior, first[i].LogPrior, logTolerance, 0) {
			return false
		}
		if isFinite(a) && isFinite(b) {
			gap, s := float64(draw.LogLik-(a+b)/2), max(noise, math.Abs(float64(a-b)))
			if math.Abs(gap) > 8*s+s*s+logTolerance {
				return false
			}
			gaps, variance = append(gaps, gap), variance+float64((a-b)*(a-b))/2
		}
	}
	n, mean := float64(len(gaps)), 0.0
	for _, gap := range gaps {
		mean += gap / n
	}
	variance = max(variance/n, noise*noise)
	margin := 5*math.Sqrt(1.5*variance/n) + logTolerance
	return mean >= -margin && mean <= variance+margin
}
