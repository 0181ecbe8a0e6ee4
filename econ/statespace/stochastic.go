package statespace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/statespace/internal/particle"
	"github.com/econb/econb/frames"
)

// StochasticVolatility is a model that is linear and Gaussian given the paths of
// some log variances h. With v = exp(h), and each sum over the Factors' Effects,
//
//	x(t) = StateIntercept + Σ v(t-1) StateIntercept + Transition x(t-1) + shock
//	y(t) = Intercept      + Σ v(t)   Intercept      + Loading x(t)      + error
//
//	Var shock = ShockCovariance + Σ v(t-1) ShockCovariance
//	Var error = ErrorCovariance + Σ v(t-1) ErrorCovariance
//
// So a variance is known one period before the shocks that have it, and prices
// can reflect it at once. Where no Effect has an Intercept, that timing is only a
// label: read h(t-1) as the log variance of period t.
//
// A log standard deviation, as in σ exp(g), is half a log variance: give its Law
// a Mean of 2 log σ and twice the Deviation of g.
type StochasticVolatility struct {
	// Base holds the names, the slopes and the constant terms. If its InitialMean
	// or InitialCovariance is nil, the states start from the stationary value that
	// they would have if the variances stayed at their initial draw. No state may be Diffuse.
	Base    Linear
	Factors []VolatilityFactor
}

// VolatilityFactor is one log variance and what it moves. Factors are
// independent; shocks that share a volatility belong to one factor.
type VolatilityFactor struct {
	Name string
	// Law starts in the period before the first observation. With a Deviation of
	// zero, h is constant at its Mean.
	Law Volatility
	// Effects has one element for all periods, or one for each of the Base's Systems.
	Effects []Effect
}

// Effect is what a variance of one adds to a System. Nil means nothing.
type Effect struct {
	StateIntercept  []float64   // [state]
	ShockCovariance [][]float64 // [state][state]
	Intercept       []float64   // [observable]
	ErrorCovariance [][]float64 // [observable][observable]
}

func (f *VolatilityFactor) effect(system int) Effect { return f.Effects[system%len(f.Effects)] }

func (f *VolatilityFactor) law() (particle.Law, error) {
	law := particle.Law{Mean: f.Law.Mean}
	if f.Law.Deviation == 0 && f.Law.InitialVariance == 0 && linalg.IsFinite(f.Law.Mean) {
		return law, nil
	}
	variance, err := f.Law.initialVariance()
	if err != nil {
		return law, &lawError{f.Name, err}
	}
	law.Persistence, law.Deviation, law.InitialDeviation = f.Law.Persistence, f.Law.Deviation, math.Sqrt(variance)
	return law, nil
}

// lawError is a factor's Law that no log variance can have.
type lawError struct {
	factor string
	cause  error
}

func (e *lawError) Error() string { return fmt.Sprintf("factor %s: %v", e.factor, e.cause) }

// Reason returns the kind of failure, for a sampler to count.
func (e *lawError) Reason() string { return "invalid law of volatility " + e.factor }

func (m *StochasticVolatility) factorNames() []string {
	names := make([]string, len(m.Factors))
	for k, f := range m.Factors {
		names[k] = f.Name
	}
	return names
}

// Validate reports the first field whose size does not fit, that holds a number
// that is not finite, or that is not the covariance matrix or the law that it should be.
func (m *StochasticVolatility) Validate() error {
	if err := m.checkSizes(); err != nil {
		return err
	}
	if err := m.Base.Validate(); err != nil {
		return err
	}
	if err := checkNames("Factors", m.factorNames()); err != nil {
		return modelError(err)
	}
	for k, f := range m.Factors {
		if _, err := f.law(); err != nil {
			return modelError(err)
		}
		for i, e := range f.Effects {
			if err := new(e.system()).checkValues(); err != nil {
				return modelError(fmt.Errorf("Factors[%d].Effects[%d].%w", k, i, err))
			}
		}
	}
	return nil
}

func (e Effect) system() System {
	return System{StateIntercept: e.StateIntercept, ShockCovariance: e.ShockCovariance, Intercept: e.Intercept, ErrorCovariance: e.ErrorCovariance}
}

func (m *StochasticVolatility) checkSizes() error {
	if m == nil {
		return modelError(errors.New("the model is nil"))
	}
	if err := m.Base.checkSizes(); err != nil {
		return err
	}
	if err := noDiffuseStart("stochastic-volatility", m.Base.Diffuse); err != nil {
		return err
	}
	if len(m.Factors) == 0 {
		return modelError(errors.New("give at least one of Factors; a model without any is a Linear"))
	}
	states, observables := dimension{len(m.Base.States), "state"}, dimension{len(m.Base.Observables), "observable"}
	for k, f := range m.Factors {
		if count := len(f.Effects); count != 1 && count != len(m.Base.Systems) {
			return modelError(fmt.Errorf("there are %d Effects in Factors[%d]: give one, or one for each of the %d Systems", count, k, len(m.Base.Systems)))
		}
		for i, e := range f.Effects {
			s, base := e.system(), &m.Base.Systems[0]
			s.Transition, s.Loading, s.ShockCovariance = base.Transition, base.Loading, orElse(e.ShockCovariance, base.ShockCovariance)
			if err := s.checkSizes(states, observables).in(".").at(i).in(".Effects").at(k).in("Factors"); err != nil {
				return modelError(err)
			}
		}
	}
	return nil
}

// lineUp returns the model as the particle filter reads it, for a sample.
func (m *StochasticVolatility) lineUp(start frames.Period, periods int) (*particle.Model, error) {
	if err := m.checkSizes(); err != nil {
		return nil, err
	}
	systems, err := m.Base.schedule(start, periods)
	if err != nil {
		return nil, err
	}
	lined := &particle.Model{States: len(m.Base.States), Offset: systems.offset}
	for _, f := range m.Factors {
		law, err := f.law()
		if err != nil {
			return nil, err
		}
		lined.Laws = append(lined.Laws, law)
	}
	for i, s := range m.Base.Systems {
		terms := make([]particle.Terms, 1, 1+len(m.Factors))
		terms[0] = particle.Terms(Effect{s.StateIntercept, s.ShockCovariance, s.Intercept, s.ErrorCovariance})
		for _, f := range m.Factors {
			terms = append(terms, particle.Terms(f.effect(i)))
		}
		lined.Systems = append(lined.Systems, particle.System{Transition: s.Transition, Loading: s.Loading, Terms: terms})
	}
	lined.Initial, err = m.initialTerms(systems)
	return lined, err
}

// initialTerms returns the constant part of the states' initial distribution,
// and then each factor's: stationary moments are linear in the variances.
func (m *StochasticVolatility) initialTerms(systems schedule) ([]particle.Terms, error) {
	terms := make([]particle.Terms, 1+len(m.Factors))
	var err error
	terms[0].StateIntercept, terms[0].ShockCovariance, err = m.Base.start(systems)
	states := len(m.Base.States)
	zero := linalg.NewRows(states, states)
	alone := m.Base // with one factor's effects in place of the constant terms
	if alone.InitialMean != nil {
		alone.InitialMean = zero[0]
	}
	if alone.InitialCovariance != nil {
		alone.InitialCovariance = zero
	}
	alone.Systems = slices.Clone(alone.Systems)
	for k := 0; k < len(m.Factors) && err == nil; k++ {
		moves := false
		for i := range alone.Systems {
			e := m.Factors[k].effect(i)
			alone.Systems[i].StateIntercept, alone.Systems[i].ShockCovariance = e.StateIntercept, orElse(e.ShockCovariance, zero)
			moves = moves || e.StateIntercept != nil || e.ShockCovariance != nil
		}
		if moves {
			terms[1+k].StateIntercept, terms[1+k].ShockCovariance, err = alone.start(schedule{alone.Systems, systems.offset})
		}
	}
	return terms, err
}

// Given returns the linear model for one path of the log variances, with a
// System for each period. The frame has a column for each factor, and starts one
// period before the first observation.
func (m *StochasticVolatility) Given(logVariances *frames.Frame) (*Linear, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	path, err := newSample(logVariances, m.factorNames(), nil)
	if err != nil {
		return nil, fmt.Errorf("log variances: %w", err)
	}
	if len(path.periods) < 2 {
		return nil, errors.New("the log variances need two periods at least, since they start one before the first observation")
	}
	for t, present := range path.present {
		if len(present) < len(m.Factors) {
			return nil, fmt.Errorf("a log variance is missing in %v", path.periods[t])
		}
	}
	lined, err := m.lineUp(path.periods[1], len(path.periods)-1)
	if err != nil {
		return nil, err
	}
	return m.given(lined, path.values), nil
}

func (m *StochasticVolatility) given(lined *particle.Model, path [][]float64) *Linear {
	l := &Linear{States: m.Base.States, Observables: m.Base.Observables}
	initial := m.combine(lined.Initial, path[0], path[0])
	l.InitialMean, l.InitialCovariance = initial.StateIntercept, initial.ShockCovariance
	for t := range len(path) - 1 {
		source := lined.Systems[(t+lined.Offset)%len(lined.Systems)]
		s := m.combine(source.Terms, path[t], path[t+1])
		s.Transition, s.Loading = source.Transition, source.Loading
		l.Systems = append(l.Systems, s)
	}
	return l
}

// combine sums the terms at the log variances of the last period and of this one.
func (m *StochasticVolatility) combine(terms []particle.Terms, last, now []float64) System {
	states, observables := len(m.Base.States), len(m.Base.Observables)
	s := System{
		StateIntercept: make([]float64, states), ShockCovariance: linalg.NewRows(states, states),
		Intercept: make([]float64, observables), ErrorCovariance: linalg.NewRows(observables, observables),
	}
	for i, part := range terms {
		old, current := 1.0, 1.0
		if i > 0 {
			old, current = math.Exp(last[i-1]), math.Exp(now[i-1])
		}
		linalg.AddScaled(s.StateIntercept[:len(part.StateIntercept)], old, part.StateIntercept)
		linalg.AddScaledRows(s.ShockCovariance[:len(part.ShockCovariance)], old, part.ShockCovariance)
		linalg.AddScaled(s.Intercept[:len(part.Intercept)], current, part.Intercept)
		linalg.AddScaledRows(s.ErrorCovariance[:len(part.ErrorCovariance)], old, part.ErrorCovariance)
	}
	return s
}
