package kim

import "math"

// steadyTolerance is the relative change in a forecast variance that counts as
// none. It is near rounding error, so that freezing the gain moves a
// log-likelihood by far less than 1e-9.
const steadyTolerance = 1e-13

// calmPeriods is how long variances must keep their values, so that a slow drift shows.
const calmPeriods = 8

// steadyState tells when the covariances of a linear model with one regime have
// stopped changing, after which only the mean needs updating.
//
// The forecast variances must have been calm, and the states' variances too. Those
// never are when a state is known almost exactly, since rounding error then rules
// its variance. But a change in the covariance of n states shows in the forecast
// variances within n periods or never, so a calm of that length is enough alone.
type steadyState struct {
	forecasts, states calm
	reached           bool
}

// calm counts the periods for which some variances have kept their values.
type calm struct {
	values  []float64 // when the count began
	periods int
}

func newSteadyState(states, observables int) steadyState {
	return steadyState{forecasts: calm{values: make([]float64, observables)}, states: calm{values: make([]float64, states)}}
}

func (s *steadyState) reset() {
	s.reached, s.forecasts.periods, s.states.periods = false, 0, 0
	clear(s.forecasts.values)
	clear(s.states.values)
}

// watchSteadyState takes note of a period's variances. A missing observation starts the count again.
func (p *plan) watchSteadyState(complete bool) {
	s, b, memory := &p.steady, p.blocks[0], p.machine.Memory()
	if !complete {
		s.reset()
		return
	}
	s.forecasts.watch(memory[b.pivots.start:], b.pivots.width)
	s.states.watch(memory[b.covariance.start:], b.covariance.stride+1)
	s.reached = s.forecasts.periods >= calmPeriods && (s.states.periods >= calmPeriods || s.forecasts.periods > p.states)
}

// watch reads variances that lie stride apart.
func (c *calm) watch(variances []float64, stride int) {
	c.periods++
	for i, old := range c.values {
		if !(math.Abs(variances[i*stride]-old) <= steadyTolerance*old) {
			c.periods = 0
			break
		}
	}
	for i := 0; c.periods == 0 && i < len(c.values); i++ {
		c.values[i] = variances[i*stride]
	}
}
