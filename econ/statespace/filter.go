package statespace

import (
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Filtered holds the distribution of each period given the data up to it.
type Filtered struct {
	Estimates
	// ByRegime is the distribution of the states given each regime. It is zero
	// in a period in which the regime is impossible.
	ByRegime []Moments
	// Forecasts is the distribution of each period's observables, missing or
	// not, given the data before that period.
	Forecasts Moments

	origin [][][]float64 // [period][regime][regime before]: P(before | regime, data so far)
}

func (m *Model) filter(data *sample) (*Filtered, error) {
	m, err := m.started()
	if err != nil {
		return nil, err
	}
	if !m.startsWide(filterRange) {
		if filtered, err := m.filterCovariances(data); err != nil || !filtered.Forecasts.spans(filterRange) {
			return filtered, err
		}
	}
	f, err := newRootFilter(m, data, false)
	if err != nil {
		return nil, err
	}
	return f.filter()
}

func newFiltered(m *Model, data *sample) *Filtered {
	return &Filtered{
		Estimates: newEstimates(m.States, m.Regimes(), data.periods),
		ByRegime:  newRegimeMoments(m, data.periods),
		Forecasts: newMoments(m.Observables, data.periods),
	}
}

// filterCovariances runs kimRecursion on a started model.
func (m *Model) filterCovariances(data *sample) (*Filtered, error) {
	f := newFiltered(m, data)
	k, ahead := newKimRecursion(m), newForecaster(m)
	k.start(m)
	for t := range data.periods {
		ahead.forecast(f.Forecasts.Mean[t], f.Forecasts.Covariance[t], m, k)
		logLik, err := k.advance(m, data, t)
		if err != nil {
			return nil, err
		}
		f.PeriodLogLik[t] = logLik
		f.record(t, k)
	}
	f.LogLik = data.total(f.PeriodLogLik)
	return f, nil
}

func (f *Filtered) record(t int, k *kimRecursion) {
	copy(f.Probability[t], k.probability)
	mixture(f.States.Mean[t], f.States.Covariance[t], k.probability, k.mean, k.covariance)
	for s, moments := range f.ByRegime {
		copy(moments.Mean[t], k.mean[s])
		linalg.CopyRows(moments.Covariance[t], k.covariance[s])
	}
	f.origin = append(f.origin, linalg.CloneRows(k.origin))
}

func newRegimeMoments(m *Model, periods []frames.Period) []Moments {
	moments := make([]Moments, m.Regimes())
	for s := range moments {
		moments[s] = newMoments(m.States, periods)
	}
	return moments
}

// forecaster finds the one-step forecast of all observables as a mixture over
// pairs of regimes.
type forecaster struct {
	step        *extendedStep
	all         []int
	zero        []float64
	weights     []float64
	means       [][]float64
	covariances [][][]float64
}

func newForecaster(m *Model) *forecaster {
	observables, pairs := len(m.Observables), m.Regimes()*m.Regimes()
	return &forecaster{
		step:        newExtendedStep(len(m.States), observables),
		all:         indices(observables),
		zero:        make([]float64, observables),
		weights:     make([]float64, pairs),
		means:       linalg.NewRows(pairs, observables),
		covariances: linalg.NewStack(pairs, observables, observables),
	}
}

func (f *forecaster) forecast(mean []float64, covariance [][]float64, m *Model, k *kimRecursion) {
	for from, probability := range k.probability {
		f.step.predict(m, from, k.mean[from], k.covariance[from])
		f.step.measure(m, f.zero, f.all) // so the gap is minus the forecast
		for to := range k.probability {
			pair := from*m.Regimes() + to
			f.weights[pair] = probability * m.moveProbability(from, to)
			for r, gap := range f.step.gap {
				f.means[pair][r] = m.Measurement.intercept(to, r) - gap
			}
			linalg.CopyRows(f.covariances[pair], f.step.factor)
		}
	}
	mixture(mean, covariance, f.weights, f.means, f.covariances)
}
