package statespace

import (
	"errors"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

func (l *Linear) filter(data *sample) (*Filtered, error) {
	if filtered, err := (&Kalman{data: data}).filter(l); !errors.Is(err, errLostDigits) {
		return filtered, err
	}
	f, err := l.newRootFilter(data, false)
	if err != nil {
		return nil, err
	}
	return f.filter()
}

func (l *Linear) smooth(data *sample) (*Smoothed, error) {
	if smoothed, err := (&Kalman{data: data}).smooth(l); !errors.Is(err, errLostDigits) {
		return smoothed, err
	}
	f, err := l.newRootFilter(data, true)
	if err != nil {
		return nil, err
	}
	return f.smooth()
}

func (k *Kalman) filter(l *Linear) (*Filtered, error) {
	if len(l.Diffuse) > 0 {
		return nil, errLostDigits
	}
	if err := k.start(l); err != nil {
		return nil, err
	}
	f := &Filtered{
		Estimates: newEstimates(l.States, 1, k.data.periods),
		Forecasts: newMoments(l.Observables, k.data.periods),
	}
	work := linalg.NewRows(len(l.Observables), len(l.States))
	for t := range k.readings {
		k.predict(t)
		s := k.systems.at(t)
		s.measure(f.Forecasts.Mean[t], k.mean)
		linalg.SandwichRows(f.Forecasts.Covariance[t], work, s.Loading, k.covariance)
		if s.ErrorCovariance != nil {
			linalg.AddScaledRows(f.Forecasts.Covariance[t], 1, s.ErrorCovariance)
		}
		logLik, err := k.update(t)
		if err != nil {
			return nil, err
		}
		f.PeriodLogLik[t], f.Probability[t][0] = logLik, 1
		copy(f.States.Mean[t], k.mean)
		linalg.CopyRows(f.States.Covariance[t], k.covariance)
	}
	f.LogLik, f.ByRegime = k.data.total(f.PeriodLogLik), []Moments{f.States}
	return f, nil
}

// smooth is the state and disturbance smoother of Durbin and Koopman, in the
// form that takes one observation at a time.
func (k *Kalman) smooth(l *Linear) (*Smoothed, error) {
	data := k.data
	filtered, err := k.filter(l)
	if err != nil {
		return nil, err
	}
	if filtered.Forecasts.spans(smootherRange) {
		return nil, errLostDigits
	}
	s := &Smoothed{
		Estimates: filtered.Estimates, PairProbability: filtered.Probability, Filtered: filtered,
		Shocks: newMoments(l.States, data.periods), Errors: newMoments(l.Observables, data.periods),
	}
	s.States = newMoments(l.States, data.periods)
	s.ByRegime = []Moments{s.States}
	h := newHindsights(1, len(l.States))[0]
	for t, readings := range slices.Backward(k.readings) {
		system := k.systems.at(t)
		copy(s.States.Mean[t], filtered.States.Mean[t])
		h.revise(s.States.Mean[t], s.States.Covariance[t], filtered.States.Covariance[t])
		if shrinks(filtered.States.Covariance[t], s.States.Covariance[t]) {
			return nil, errLostDigits
		}
		k.smoothErrors(s, t)

		pullBack(h.score, readings)
		pullBackInformation(h.information, readings, k.next)
		h.revise(s.Shocks.Mean[t], s.Shocks.Covariance[t], system.ShockCovariance)
		if shrinks(system.ShockCovariance, s.Shocks.Covariance[t]) {
			return nil, errLostDigits
		}

		linalg.TransposeRows(k.right, system.Transition)
		setAffine(k.next, nil, k.right, h.score)
		copy(h.score, k.next)
		linalg.SandwichRows(h.information, k.left, k.right, h.information)
	}
	return s, nil
}

// pullBackInformation does for the information N what pullBack does for the
// score: N becomes zz'/variance + (I - z gain') N (I - gain z').
func pullBackInformation(information [][]float64, readings []reading, work []float64) {
	for _, r := range slices.Backward(readings) {
		setAffine(work, nil, information, r.gain)
		linalg.AddSquare(information, 1/r.variance+linalg.Dot(r.gain, work), r.loading)
		for a, row := range information {
			linalg.AddScaled(row, -r.loading[a], work)
			linalg.AddScaled(row, -work[a], r.loading)
		}
	}
}

// smoothErrors finds the measurement errors of period t from its smoothed states.
// A reading's own error is value - loading·x. Each measurement error, missing or
// not, is its regression on those, which are independent, plus a remainder.
func (k *Kalman) smoothErrors(s *Smoothed, t int) {
	prior := k.systems.at(t).ErrorCovariance
	if prior == nil {
		return
	}
	k.decorrelate(t)
	readings, present := k.readings[t], k.data.present[t]
	shared := linalg.NewRows(len(readings), len(prior)) // covariances of own errors with all errors
	loading := linalg.NewRows(len(prior), len(k.mean))
	remainder := linalg.CloneRows(prior)
	for i, r := range readings {
		if r.errorVariance == 0 {
			continue
		}
		copy(shared[i], prior[present[i]])
		for j := range i {
			linalg.AddScaled(shared[i], -k.errors[i][j], shared[j])
		}
		linalg.AddScaled(s.Errors.Mean[t], (r.value-linalg.Dot(r.loading, s.States.Mean[t]))/r.errorVariance, shared[i])
		linalg.AddSquare(remainder, -1/r.errorVariance, shared[i])
		for a, row := range loading {
			linalg.AddScaled(row, shared[i][a]/r.errorVariance, r.loading)
		}
	}
	linalg.SandwichRows(s.Errors.Covariance[t], linalg.CloneRows(loading), loading, s.States.Covariance[t])
	linalg.AddScaledRows(s.Errors.Covariance[t], 1, remainder)
}
