package statespace

import (
	"cmp"
	"errors"
	"math"

	"github.com/econb/econb/econ/statespace/internal/particle"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/simd"
)

// VolatilityOptions control a VolatilityFilter. The zero value works.
type VolatilityOptions struct {
	// Particles is rounded up to a multiple of 64. The default is 512 with a
	// LookAhead, and 4,096 without.
	Particles int
	// LookAhead comes from TuneLookAhead on the same data. It can divide the
	// variance of a log-likelihood by a hundred, and does not bias the likelihood.
	LookAhead *LookAhead
}

const (
	tunedVolatilityParticles = 512
	plainVolatilityParticles = 4096
)

// VolatilityFilter is a Rao-Blackwellised particle filter for StochasticVolatility
// models: a particle is a path of log variances, with the Kalman filter's
// distribution of the states given that path. New log variances are drawn with the
// help of the current data and of the look-ahead, and the particles are resampled
// systematically when their effective number falls below 80%.
//
// A likelihood runs on the vector units of one core. It depends on the model and
// the seed alone, whatever the number of threads, and up to rounding error
// whatever the CPU. A VolatilityFilter is not safe for use by several goroutines at once.
type VolatilityFilter struct {
	data    *sample
	options VolatilityOptions
	set     simd.Set
	filter  *particle.Filter
}

func (f *VolatilityFilter) check() error {
	if f == nil || f.data == nil {
		return errors.New("the filter is nil or empty: make it with statespace.NewVolatilityFilter")
	}
	return nil
}

// NewVolatilityFilter prepares the filter for the named columns of the data.
func NewVolatilityFilter(data *frames.Frame, observables []string, options VolatilityOptions) (*VolatilityFilter, error) {
	if err := checkParticles(options.Particles); err != nil {
		return nil, err
	}
	s, err := newSample(data, observables, nil)
	if err != nil {
		return nil, err
	}
	if err := options.LookAhead.checkPeriods(s.periods); err != nil {
		return nil, err
	}
	f := &VolatilityFilter{data: s, options: options}
	if f.set, err = simd.Choose(); err != nil {
		return nil, err
	}
	f.filter = f.newWorkspace()
	return f, nil
}

func (f *VolatilityFilter) newWorkspace() *particle.Filter {
	return particle.New(f.set, particle.Data{Values: f.data.values, Present: f.data.present})
}

// Particles returns the number of particles that LogLik uses.
func (f *VolatilityFilter) Particles() int {
	if f.check() != nil {
		return 0
	}
	return f.run(f.options.LookAhead.sites(), 0).Particles
}

func (f *VolatilityFilter) run(lookAhead particle.LookAhead, seed uint64) particle.Run {
	usual := plainVolatilityParticles
	if lookAhead != nil {
		usual = tunedVolatilityParticles
	}
	return particle.Run{Particles: particle.Count(cmp.Or(f.options.Particles, usual)), LookAhead: lookAhead, Seed: seed}
}

// LogLik returns the log of an unbiased estimate of the likelihood; so its mean
// lies about half its variance below the log-likelihood. If every factor is
// constant, it is the Kalman filter's exact value. LogLik checks the model's sizes
// and laws, but leaves its other values to Validate. With an error, it is -Inf.
func (f *VolatilityFilter) LogLik(m *StochasticVolatility, seed uint64) (float64, error) {
	lined, err := f.admit(m)
	if err != nil {
		return math.Inf(-1), err
	}
	f.filter.Load(lined)
	logLik, err := f.filter.LogLik(f.run(f.options.LookAhead.sites(), seed))
	return logLik, f.dated(err)
}

func (f *VolatilityFilter) admit(m *StochasticVolatility) (*particle.Model, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	lined, err := m.lineUp(f.data.periods[0], len(f.data.periods))
	if err != nil {
		return nil, err
	}
	// A swarm is held twice, and a particle has half of a covariance matrix.
	swarm := tooManyParticles(f.options.Particles, momentsSize(len(m.Base.States))+4*len(m.Factors))
	return lined, firstError(f.data.checkObservables(m.Base.Observables), f.options.LookAhead.checkFactors(m), swarm, m.checkStart(lined))
}

// admitValid is admit with all of the checks.
func (f *VolatilityFilter) admitValid(m *StochasticVolatility) (*particle.Model, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return f.admit(m)
}

// dated names the period of a particle filter's failure.
func (f *VolatilityFilter) dated(err error) error {
	if failure, ok := errors.AsType[*particle.Failure](err); ok {
		return &PeriodError{f.data.periods[failure.Period], "no particle gives the data a density",
			"the past and the other observables determine a series exactly, or the variances overflow; " +
				"add a shock or a measurement error, or check the units and the factors' laws"}
	}
	return err
}

// VolatilityEstimates are the moments of each period's log variances and states.
type VolatilityEstimates struct {
	LogVariances, States Moments
}

// Filter conditions each period on the data up to it. The LookAhead of the options, which
// knows later data, cannot serve for that. Where a period leaves few particles with weight, as an
// outlier does, Filter goes through the periods before it again, with a look-ahead fitted to the data
// up to that period. If few remain even so, the moments carry a note that names the period.
func (f *VolatilityFilter) Filter(m *StochasticVolatility, seed uint64) (*VolatilityEstimates, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	lined, err := f.admitValid(m)
	if err != nil {
		return nil, err
	}
	if err := tooManyParticles(f.options.Particles, particle.TrackedNumbers(lined)); err != nil {
		return nil, err
	}
	periods, effective := f.data.periods, make([]float64, len(f.data.periods))
	e := &VolatilityEstimates{newMoments(m.factorNames(), periods), newMoments(m.Base.States, periods)}
	err = f.newWorkspace().Track(lined, f.run(nil, seed), func(t int, p *particle.Particles) {
		mixture(e.LogVariances.Mean[t], e.LogVariances.Covariance[t], p.Weights, p.LogVariances, nil)
		mixture(e.States.Mean[t], e.States.Covariance[t], p.Weights, p.Means, p.Covariances)
		effective[t] = p.Effective
	})
	if err != nil {
		return nil, f.dated(err)
	}
	e.States.Notes = thinPeriods(effective, periods)
	e.LogVariances.Notes = e.States.Notes
	return e, nil
}
