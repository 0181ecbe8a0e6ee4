package statespace

import (
	"errors"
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

func (f *Forecasts) check() error {
	if f == nil {
		return errors.New("the forecasts are nil: make them with statespace.Forecast")
	}
	return nil
}

// Probabilities returns Probability with dates, in columns regime1, regime2, ...
func (f *Forecasts) Probabilities() (*frames.Frame, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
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
	f, err := m.filter(data)
	if err != nil {
		return nil, err
	}
	last, future := len(data.periods)-1, *m
	regime := drawRegime(f.Probability[last], random)
	future.Diffuse, future.InitialProbability = nil, make([]float64, m.Regimes())
	future.InitialProbability[regime] = 1
	future.InitialMean, future.InitialCovariance = f.ByRegime[regime].start(last, m.Transition.Slope, m.ShockCovariance[regime])
	return &future, nil
}

func (l *Linear) after(data *sample, horizon int, _ *rand.Rand) (Form, error) {
	known, past, future := len(data.periods), *l, *l
	systems, err := l.schedule(data.periods[0], known+horizon)
	if err != nil {
		return nil, err
	}
	if !l.periodic() && len(l.Systems) > known {
		past.Systems, future.Systems = l.Systems[:known], l.Systems[known:]
	}
	f, err := past.filter(data)
	if err != nil {
		return nil, err
	}
	next := systems.at(known)
	future.Diffuse = nil
	future.InitialMean, future.InitialCovariance = f.States.start(known-1, next.Transition, next.ShockCovariance)
	return &future, nil
}

// start returns the moments of period t as an initial distribution. It clears the rounding error
// that is all the variance of states known exactly, judging each in its own units: by the variance
// of the shocks that reach it first.
func (m Moments) start(t int, slope, shocks [][]float64) (mean []float64, covariance [][]float64) {
	noise := make([]float64, len(shocks))
	for a, row := range shocks {
		noise[a] = rankTolerance * row[a]
	}
	for range noise {
		for a, row := range slope {
			for b := 0; b < len(row) && noise[a] == 0; b++ {
				noise[a] = row[b] * row[b] * noise[b]
			}
		}
	}
	for a := range noise {
		if noise[a] == 0 {
			// With a higher floor it comes after the states that it may be the residue of.
			noise[a] = 2 * rankTolerance * m.Covariance[t][a][a]
		}
	}
	sampler := newNormalSampler(len(shocks))
	sampler.factorAbove(m.Covariance[t], noise)
	covariance = linalg.NewRows(len(shocks), len(shocks))
	linalg.SetGram(covariance, sampler.sources)
	return m.Mean[t], covariance
}
