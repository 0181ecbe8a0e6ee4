package statespace

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Forecasts hold the distribution of the periods after the data.
type Forecasts struct {
	// Observables include their measurement errors.
	Observables, States Moments
	// Probability is indexed [periods ahead - 1][regime].
	Probability [][]float64
}

// Probabilities returns Probability with dates, in columns regime1, regime2, ...
func (f *Forecasts) Probabilities() (*frames.Frame, error) {
	return regimeFrame(f.States.Start, f.Probability)
}

// Forecast filters the data and runs the filter on for horizon periods with
// nothing observed. The moments are exact for a linear model with one regime, and
// share the approximations of Filter otherwise. A time-varying Linear needs a
// System for each period of the horizon too.
func Forecast(form Form, data *frames.Frame, horizon int) (*Forecasts, error) {
	s, err := sampleFor(form, data, nil)
	if err != nil {
		return nil, err
	}
	if err := checkCount("forecast %d periods ahead", horizon, form.size().filtered()); err != nil {
		return nil, err
	}
	known := len(s.periods)
	for h := range horizon {
		s.periods = append(s.periods, s.periods[0].Add(known+h))
		s.values = append(s.values, slices.Repeat([]float64{math.NaN()}, len(s.observables)))
		s.present = append(s.present, nil)
	}
	f, err := form.filter(s)
	if err != nil {
		return nil, err
	}
	return &Forecasts{f.Forecasts.from(known), f.States.from(known), f.Probability[known:]}, nil
}

// DrawFuture draws one path of the horizon periods after the data, from the
// filtered distribution of their last period. As for Forecast, a time-varying
// Linear needs a System for each period of the horizon too.
func DrawFuture(form Form, data *frames.Frame, horizon int, seed uint64) (*Simulation, error) {
	s, err := sampleFor(form, data, nil)
	if err != nil {
		return nil, err
	}
	if err := checkCount("draw %d periods ahead", horizon, form.size().simulated()); err != nil {
		return nil, err
	}
	future, err := form.after(s, horizon, newRandom(seed, 1))
	if err != nil {
		return nil, err
	}
	return Simulate(future, data.End().Add(1), horizon, seed)
}

// after returns the model that starts where the data end, in a regime drawn from
// its filtered probabilities.
func (m *Model) after(data *sample, _ int, random *rand.Rand) (Form, error) {
	m, err := m.started()
	if err != nil {
		return nil, err
	}
	f, err := newRootFilter(m, data, false)
	if err == nil {
		_, _, err = f.run(nil)
	}
	if err != nil {
		return nil, err
	}
	probability, future := slices.Clone(f.now.logProbability), *m
	normalise(probability)
	regime := drawRegime(probability, random)
	future.Diffuse, future.InitialProbability = nil, make([]float64, m.Regimes())
	future.InitialProbability[regime] = 1
	future.InitialMean, future.InitialCovariance = f.moments(regime)
	return &future, nil
}

func (l *Linear) after(data *sample, horizon int, _ *rand.Rand) (Form, error) {
	known, past, future := len(data.periods), *l, *l
	if _, err := l.schedule(data.periods[0], known+horizon); err != nil {
		return nil, err
	}
	if !l.periodic() && len(l.Systems) > known {
		past.Systems, future.Systems = l.Systems[:known], l.Systems[known:]
	}
	f, err := past.newRootFilter(data, false)
	if err == nil {
		_, _, err = f.run(nil)
	}
	if err != nil {
		return nil, err
	}
	future.Diffuse = nil
	future.InitialMean, future.InitialCovariance = f.moments(0)
	return &future, nil
}

// moments returns those of the states in a regime, in the last period filtered.
func (f *rootFilter) moments(regime int) (mean []float64, covariance [][]float64) {
	states := len(f.model.States)
	mean, covariance = make([]float64, states), linalg.NewRows(states, states)
	f.now.states[regime].Moments(mean, covariance)
	return mean, covariance
}
