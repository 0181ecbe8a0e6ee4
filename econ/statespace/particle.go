package statespace

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/spelling"
)

const defaultParticles = 2000

// fewParticles is the effective number of particles below which a period's moments are not to be trusted.
const fewParticles = 25

// thinPeriods returns a note that names the periods that rest on few particles, if there are any.
func thinPeriods(effective []float64, periods []frames.Period) []string {
	var thin []string
	for t, count := range effective {
		if count < fewParticles {
			thin = append(thin, periods[t].String())
		}
	}
	if thin == nil {
		return nil
	}
	return []string{fmt.Sprintf("Not reliable in %s and just after: fewer than %d particles carry the weight there. Look for an outlier, or use more particles.",
		spelling.List(thin, 5), fewParticles)}
}

// ParticleEstimates hold the particle filter's view of each period. Their
// likelihood, the "SMC" of Amisano and Tristani, is an unbiased estimate of that
// of the quadratic model itself.
type ParticleEstimates struct {
	Estimates
	// LinearisedLogLik and LinearisedPeriodLogLik are their "EKF + SMC": the mean
	// over particles of the density that the extended Kalman step gives the data.
	// It linearises the measurement as Filter does, but collapses no regimes.
	LinearisedLogLik       float64
	LinearisedPeriodLogLik []float64
	// EffectiveParticles is the smaller of the effective sample sizes of a period's
	// two weightings. Where it is only a few, that period's estimates are poor,
	// and the frames of the states and the probabilities carry a note that says so.
	EffectiveParticles []float64
}

// ParticleFilter estimates the likelihood and the filtered states of a model in
// which every observable has a measurement error. It uses all cores, and a seed
// gives the same result on any number of them. Zero particles means 2,000.
//
// Each particle is a regime and a vector of states. In each period the particles
// are weighted by the extended Kalman filter's density of the new data, and
// resampled. Each then draws its next regime, and its shocks from that filter's
// update, linearised again at the mode so that small errors do no harm. A second
// weight corrects for the linearisation. A tenth of the particles ignore that
// guidance, which keeps the weights bounded.
func ParticleFilter(ctx context.Context, m *Model, data *frames.Frame, particles int, seed uint64, options ...Option) (*ParticleEstimates, error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	p, err := NewParticle(data, m.Observables, particles, options...)
	if err != nil {
		return nil, err
	}
	periods := p.data.periods
	result := &ParticleEstimates{
		Estimates:              newEstimates(m.States, m.Regimes(), periods),
		LinearisedPeriodLogLik: make([]float64, len(periods)),
		EffectiveParticles:     make([]float64, len(periods)),
	}
	task := progress.Start(ctx, "Particle filter", len(periods))
	defer task.Finish()
	result.LogLik, err = p.run(ctx, m, seed, func(t int, step swarmStep) {
		result.PeriodLogLik[t], result.LinearisedPeriodLogLik[t] = step.logLik, step.linearised
		result.EffectiveParticles[t] = step.effective
		p.swarm.summarise(&result.Estimates, t)
		task.Add(1)
	})
	if err != nil {
		return nil, err
	}
	result.LinearisedLogLik = p.data.total(result.LinearisedPeriodLogLik)
	result.States.Notes = thinPeriods(result.EffectiveParticles, periods)
	return result, nil
}

// Particle evaluates the log-likelihood of ParticleFilter for many models on the
// same data, reusing its storage. It is not safe for use by several goroutines at
// once.
type Particle struct {
	data  *sample
	count int
	swarm *swarm
}

func (p *Particle) check() error {
	if p == nil || p.data == nil {
		return errors.New("the filter is nil or empty: make it with statespace.NewParticle")
	}
	return nil
}

// NewParticle prepares the filter for the named columns of the data.
func NewParticle(data *frames.Frame, observables []string, particles int, options ...Option) (*Particle, error) {
	if err := checkParticles(particles); err != nil {
		return nil, err
	}
	if particles == 0 {
		particles = defaultParticles
	}
	s, err := newSample(data, observables, options)
	if err != nil {
		return nil, err
	}
	return &Particle{data: s, count: particles}, nil
}

// Particles returns the size of the swarm.
func (p *Particle) Particles() int {
	if p.check() != nil {
		return 0
	}
	return p.count
}

// LogLik returns the log of an unbiased estimate of the likelihood of a model
// whose Observables are those given to NewParticle. With an error, it is -Inf.
func (p *Particle) LogLik(m *Model, seed uint64) (float64, error) {
	if err := p.check(); err != nil {
		return math.NaN(), err
	}
	return p.run(context.Background(), m, seed, func(int, swarmStep) {})
}

func (p *Particle) run(ctx context.Context, m *Model, seed uint64, record func(t int, step swarmStep)) (float64, error) {
	m, err := p.data.admit(m)
	if err != nil {
		return math.Inf(-1), err
	}
	if err := noDiffuseStart("particle", m.Diffuse); err != nil {
		return math.Inf(-1), err
	}
	if exact := m.exactObservables(); len(exact) > 0 {
		return math.Inf(-1), &UnsuitedError{"particle", fmt.Sprintf(
			"it needs a measurement error on every observable, and there is none on %s", m.listObservables(exact))}
	}
	if !p.swarm.fits(m) {
		const bookkeeping = 6 + 3*rowOverhead
		if err := tooManyParticles(p.count, 2*len(m.States)+m.Regimes()+bookkeeping); err != nil {
			return math.Inf(-1), err
		}
		p.swarm = newSwarm(m, p.count)
	}
	p.swarm.start(m, seed)
	total := 0.0
	for t := range p.data.periods {
		step, err := p.swarm.advance(ctx, p.data, t)
		if err != nil {
			return math.Inf(-1), err
		}
		record(t, step)
		if t >= p.data.presample {
			total += step.logLik
		}
	}
	return total, nil
}
