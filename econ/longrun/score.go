package longrun

import "math"

// A score says how the log-likelihood of all later observations depends on the states' distribution: its slope is
// r in their mean and (r r' - N)/2 in their covariance (Durbin and Koopman 2012, sections 6.4 and 7.3).
type score struct {
	r stateVector
	n stateMatrix
}

func (c *score) inCovariance(a, b int) float64 { return (c.r[a]*c.r[b] - c.n[a][b]) / 2 }

// backward finds the slopes of the last forward pass's log-likelihood in the reduced form and in the log variances.
func (k *kalman) backward(f *reducedForm, slopes [][]float64) {
	clear(k.slopes.all)
	var later score
	for t := len(k.steps) - 1; t >= 0; t-- {
		s := &k.steps[t]
		var inVariances [4]float64
		if t+1 < len(k.steps) {
			k.undoMove(&later, f, t+1, &inVariances)
		}
		k.undoObservations(&later, f, t, &inVariances)
		if t == 0 {
			k.undoStart(&later, f, &inVariances)
		}
		for i, path := range slopes {
			path[t] = inVariances[i] * s.variances[i]
		}
		for i := len(slopes); i < len(s.variances); i++ { // tied to another
			slopes[i-len(slopes)][t] += inVariances[i] * s.variances[i]
			k.slopes.sizes[i] += inVariances[i] * s.variances[i-len(slopes)]
		}
	}
}

// undoMove takes the score from before the observations of step t to after those of step t-1.
// Its slope in the transition F is r x' - N F P, for the smoothed mean x and the filtered covariance P of step t-1.
func (k *kalman) undoMove(c *score, f *reducedForm, t int, inVariances *[4]float64) {
	last, move, inLaw := &k.steps[t-1], k.transition(f, t), k.slopes.levelError[k.month(t)]
	inVariances[longGrowth] += c.inCovariance(growth, growth)
	inVariances[longInflation] += c.inCovariance(inflation, inflation)
	k.slopes.sizes[atPreferenceVariance] += c.inCovariance(preference, preference)
	inLaw[errorVariance] += c.inCovariance(levelError, levelError)

	r := c.r
	move.applyTransposed(&c.r)
	for a := range c.n {
		move.applyTransposed(&c.n[a])
	}
	inTransition := func(a, b int) float64 {
		return r[a]*last.smoothed(c, b) - c.n[a].dot(&last.covariance[b])
	}
	for _, factor := range &factorStates {
		k.slopes.persistence[factor] += inTransition(factor, factor)
	}
	k.slopes.persistence[atNonNeutrality] += inTransition(growth, inflation)
	inLaw[onLast] += inTransition(levelError, levelError)
	inLaw[onSecondLast] += inTransition(levelError, laggedError)

	c.n.transpose()
	for a := range c.n {
		move.applyTransposed(&c.n[a])
	}
}

// smoothed returns a state's mean given all the data, from the score after the step's observations.
func (s *step) smoothed(c *score, state int) float64 {
	return s.mean[state] + s.covariance[state].dot(&c.r)
}

// smoothedFactors are the moments of the three factors given all the data.
type smoothedFactors struct {
	mean       [3]float64
	covariance [3]stateVector // P - P N P
}

func (f *smoothedFactors) find(s *step, c *score) {
	for a := range f.mean {
		n, p := &c.n, &s.covariance[a]
		f.mean[a] = s.smoothed(c, a)
		product := stateVector{n[0].dot(p), n[1].dot(p), n[2].dot(p), n[3].dot(p), n[4].dot(p)}
		for b := range a + 1 {
			f.covariance[a][b] = p[b] - product.dot(&s.covariance[b])
			f.covariance[b][a] = f.covariance[a][b]
		}
	}
}

// undoObservations takes the score from after the observations of step t to before them.
func (k *kalman) undoObservations(c *score, f *reducedForm, t int, inVariances *[4]float64) {
	s := &k.steps[t]
	var factors smoothedFactors
	if len(k.yields) > 0 {
		factors.find(s, c)
	}
	for i := len(k.yields) - 1; i >= 0; i-- {
		if math.IsNaN(k.yields[i][t]) {
			continue
		}
		yield, slopes := f.yields[i], k.slopes.yields[i]
		inIntercept, _ := c.undo(&s.updates[firstYieldRow+i], &factorStates, (*[3]float64)(yield[firstFactor:]))
		slopes[0] += inIntercept
		for a := range factors.covariance {
			slopes[firstFactor+a] += inIntercept*factors.mean[a] - yield.read(&factors.covariance[a])/k.errorVariances[i]
		}
		for j, variance := range &s.variances {
			slopes[firstVariance+j] += inIntercept * variance
			inVariances[j] += inIntercept * yield[firstVariance+j]
		}
	}
	for row := len(k.macro) - 1; row >= 0; row-- {
		if !math.IsNaN(k.macro[row][t]) {
			inIntercept, inNoise := c.undo(&s.updates[row], &macroStates[row], &macroLoadings[row])
			k.slopes.means[row] += inIntercept
			inVariances[row] += inNoise
		}
	}
}

// An observation loads on three states at most.
var (
	factorStates  = [3]int{growth, inflation, preference}
	macroStates   = [2][3]int{consumptionRow: {growth, levelError, laggedError}, inflationRow: factorStates}
	macroLoadings = [2][3]float64{consumptionRow: {1, 1, -1}, inflationRow: {inflation: 1}}
)

// undo takes the score back over one observation with the loadings z. It returns the slopes in that one's intercept and error variance.
func (c *score) undo(u *update, states *[3]int, z *[3]float64) (inIntercept, inNoise float64) {
	n, gain := &c.n, &u.gain
	w := stateVector{n[0].dot(gain), n[1].dot(gain), n[2].dot(gain), n[3].dot(gain), n[4].dot(gain)}
	inIntercept = u.scaledError - gain.dot(&c.r)
	spread := u.precision + gain.dot(&w)
	// N loses z w' + w z', for w = N gain - spread z/2.
	for i, state := range states {
		c.r[state] += z[i] * inIntercept
		w[state] -= z[i] * spread / 2
	}
	w0, w1, w2, w3, w4 := w[0], w[1], w[2], w[3], w[4]
	for i, state := range states {
		row := &n[state]
		row.subtract(z[i], w0, w1, w2, w3, w4)
		n[0][state] -= z[i] * w0
		n[1][state] -= z[i] * w1
		n[2][state] -= z[i] * w2
		n[3][state] -= z[i] * w3
		n[4][state] -= z[i] * w4
	}
	return inIntercept, (inIntercept*inIntercept - spread) / 2
}

// undoStart takes the score to the states' initial covariance.
func (k *kalman) undoStart(c *score, f *reducedForm, inVariances *[4]float64) {
	slopes, variances := k.slopes.initial, k.steps[0].variances
	for _, term := range []struct {
		place, variance int
		slope           float64
	}{
		{growthFromGrowth, longGrowth, c.inCovariance(growth, growth)},
		{growthFromInflation, longInflation, c.inCovariance(growth, growth)},
		{crossFromInflation, longInflation, 2 * c.inCovariance(growth, inflation)},
		{inflationFromInflation, longInflation, c.inCovariance(inflation, inflation)},
	} {
		slopes[term.place] = term.slope * variances[term.variance]
		inVariances[term.variance] += term.slope * f.initial[term.place]
	}
	slopes[preferenceSpread] = c.inCovariance(preference, preference)
	slopes[errorSpread] = c.inCovariance(levelError, levelError) + c.inCovariance(laggedError, laggedError)
	if k.firstMonth > 0 {
		slopes[errorCovariance] = 2 * c.inCovariance(levelError, laggedError)
	}
}
