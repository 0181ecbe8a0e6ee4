package statespace

import "github.com/econb/econb/econ/internal/linalg"

// extendedStep is one step of the extended Kalman filter from one regime. The
// next regime only shifts the measurement's intercept, so all next regimes share
// the covariances, and condition handles each of them cheaply.
//
// With A the transition's derivative at the old mean, C the measurement's at the
// predicted mean, and LL' the covariance of the observed series' forecast errors,
//
//	predicted covariance  P = A V A' + ShockCovariance
//	gain                  W = L⁻¹ C P
//	updated covariance    P - W'W
//	updated mean          predicted mean + W' L⁻¹ (forecast error).
//
// Only L is ever inverted: V and P are singular when some states have no shock.
type extendedStep struct {
	transition          [][]float64 // A
	predictedMean       []float64
	predictedCovariance [][]float64 // P
	covariance          [][]float64 // updated

	// These have a row for each observable that is present.
	present  []int
	loading  [][]float64 // C
	gap      []float64   // observation minus forecast, before the intercept
	factor   [][]float64 // L
	gain     [][]float64 // W
	surprise []float64   // L⁻¹ (forecast error), from the last call of condition

	logConstant float64 // the log density of a forecast error of zero
}

func newExtendedStep(states, observables int) *extendedStep {
	return &extendedStep{
		transition:          linalg.NewRows(states, states),
		predictedMean:       make([]float64, states),
		predictedCovariance: linalg.NewRows(states, states),
		covariance:          linalg.NewRows(states, states),
		loading:             linalg.NewRows(observables, states),
		gap:                 make([]float64, observables),
		factor:              linalg.NewRows(observables, observables),
		gain:                linalg.NewRows(observables, states),
		surprise:            make([]float64, observables),
	}
}

// predict moves the states' mean and covariance one period on from a regime.
func (s *extendedStep) predict(m *Model, regime int, mean []float64, covariance [][]float64) {
	for r, gradient := range s.transition {
		s.predictedMean[r] = m.Transition.intercept(regime, r) + m.Transition.linearise(gradient, r, mean)
	}
	linalg.SandwichRows(s.predictedCovariance, s.covariance, s.transition, covariance)
	linalg.AddScaledRows(s.predictedCovariance, 1, m.ShockCovariance[regime])
}

// measure linearises the measurement of the observables that are present and
// leaves the covariance of their forecast errors in s.factor, not yet factored.
func (s *extendedStep) measure(m *Model, y []float64, present []int) {
	count := len(present)
	s.present = present
	s.loading, s.factor, s.gain = s.loading[:count], s.factor[:count], s.gain[:count]
	s.gap, s.surprise = s.gap[:count], s.surprise[:count]
	for a, r := range present {
		s.gap[a] = y[r] - m.Measurement.linearise(s.loading[a], r, s.predictedMean)
	}
	linalg.SandwichRows(s.factor, s.gain, s.loading, s.predictedCovariance)
	for a, r := range present {
		for b, c := range present {
			s.factor[a][b] += m.errorCovariance(r, c)
		}
	}
}

// observe updates the covariance with the data of period t.
func (s *extendedStep) observe(m *Model, data *sample, t int) error {
	s.measure(m, data.values[t], data.present[t])
	if failed := linalg.Cholesky(s.factor); failed >= 0 {
		if !linalg.IsFinite(s.factor[failed][failed]) {
			return notFinite(data.periods[t])
		}
		return singularForecast(data.periods[t], m.Observables[s.present[failed]])
	}
	s.logConstant = linalg.LogNormalConstant(s.factor)
	linalg.SolveLowerRows(s.factor, s.gain)
	linalg.CopyRows(s.covariance, s.predictedCovariance)
	for _, row := range s.gain {
		linalg.AddSquare(s.covariance, -1, row)
	}
	return nil
}

// condition stores the updated mean given the new regime in mean, and returns
// the log density of the observation.
func (s *extendedStep) condition(mean []float64, m *Model, regime int) float64 {
	for a, r := range s.present {
		s.surprise[a] = s.gap[a] - m.Measurement.intercept(regime, r)
	}
	linalg.SolveLower(s.factor, s.surprise)
	copy(mean, s.predictedMean)
	linalg.AddTransposedProduct(mean, s.gain, s.surprise)
	return s.logConstant - linalg.Dot(s.surprise, s.surprise)/2
}
