package statespace

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/statespace/internal/particle"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
)

// LookAhead tells a VolatilityFilter where later data will want the log variances.
// For each period it is a Gaussian function of them, by which the filter's target
// is multiplied and in the next period divided. Any fixed LookAhead leaves the
// likelihood unbiased, so one tuned near the posterior mode serves a whole chain.
//
// It is immutable. Its JSON form is meant to be stored and read back.
type LookAhead struct {
	stored storedLookAhead
}

func (l *LookAhead) check() error {
	if l == nil || l.stored.First == "" {
		return errors.New("the look-ahead is nil or empty: make it with statespace.TuneLookAhead")
	}
	return nil
}

type storedLookAhead struct {
	First   string // the first period of the data
	Factors []string
	Sites   particle.LookAhead // nil if the check found the plain filter as good
	Path    [][]float64        // [period][factor], from the period before the first
	Check   LookAheadCheck
}

// LookAheadCheck compares a look-ahead with the plain filter, on seeds that were
// not used to tune it. Both estimate the same likelihood without bias, so the
// one whose log has the higher mean is the more accurate.
type LookAheadCheck struct {
	Particles, Runs    int
	PlainMean, PlainSD float64 // of the log-likelihoods
	TunedMean, TunedSD float64
	// Used is false if the look-ahead did no better, so that the filter goes without it.
	Used bool
}

// TuneLookAhead fits a look-ahead to a model and its data. It costs about as much
// as a hundred likelihoods with the default options.
//
// Pilot runs move the look-ahead, in bounded steps, until each period's particles
// already have the mean and covariance that later data give them. A look-ahead
// that leads the particles astray gives estimates that are too low yet may vary
// little, so it is then checked against the pilot runs and the plain filter. If it
// fails it is tuned again more slowly, and in the end left out: see Check.
func TuneLookAhead(ctx context.Context, m *StochasticVolatility, data *frames.Frame, seed uint64) (*LookAhead, error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	f, err := NewVolatilityFilter(data, m.Base.Observables, VolatilityOptions{})
	if err != nil {
		return nil, err
	}
	return f.tune(ctx, m, seed)
}

func (f *VolatilityFilter) tune(ctx context.Context, m *StochasticVolatility, seed uint64) (*LookAhead, error) {
	lined, err := f.admit(m)
	if err != nil {
		return nil, err
	}
	f.filter.Load(lined)
	tuned, err := f.filter.Tune(ctx, seed)
	if err != nil {
		return nil, f.dated(err)
	}
	first := f.data.periods[0].String()
	return &LookAhead{storedLookAhead{first, m.factorNames(), tuned.LookAhead, tuned.Path, LookAheadCheck(tuned.Check)}}, nil
}

// Check returns the result of the comparison with the plain filter.
func (l *LookAhead) Check() LookAheadCheck {
	if l.check() != nil {
		return LookAheadCheck{PlainMean: math.NaN(), PlainSD: math.NaN(), TunedMean: math.NaN(), TunedSD: math.NaN()}
	}
	return l.stored.Check
}

// LogVariances returns the smoothed means of the log variances that the tuning
// found, from the period before the first observation. The Kalman likelihood of
// the model Given this path is a smooth stand-in for the particle filter's.
func (l *LookAhead) LogVariances() (*frames.Frame, error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	first, err := frames.ParsePeriod(l.stored.First)
	if err != nil {
		return nil, err
	}
	return frameOf(first.Add(-1), l.stored.Factors, l.stored.Path)
}

// MarshalJSON implements json.Marshaler.
func (l *LookAhead) MarshalJSON() ([]byte, error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	return json.Marshal(l.stored)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (l *LookAhead) UnmarshalJSON(text []byte) error {
	var s storedLookAhead
	if err := json.Unmarshal(text, &s); err != nil {
		return fmt.Errorf("look-ahead: %w", err)
	}
	factors := dimension{len(s.Factors), "factor"}
	damaged := len(s.Path) < 2 || s.Sites != nil && len(s.Sites) != len(s.Path)-1 ||
		slices.ContainsFunc(s.Path, func(row []float64) bool { return len(row) != factors.size }) ||
		slices.ContainsFunc(s.Sites, func(site particle.Site) bool {
			return len(site.Tilt) != factors.size || checkMatrix(site.Curvature, factors, factors) != nil
		})
	if damaged {
		return errors.New("the stored look-ahead is damaged: tune it again")
	}
	l.stored = s
	return nil
}

// The methods below accept nil for no look-ahead.

func (l *LookAhead) sites() particle.LookAhead {
	if l == nil {
		return nil
	}
	return l.stored.Sites
}

func (l *LookAhead) checkPeriods(periods []frames.Period) error {
	if l == nil || l.stored.First == periods[0].String() && len(l.stored.Path) == len(periods)+1 {
		return nil
	}
	return fmt.Errorf("the look-ahead was tuned on %d periods from %q, but the data have %d from %q: tune it on these data",
		max(0, len(l.stored.Path)-1), l.stored.First, len(periods), periods[0])
}

func (l *LookAhead) checkFactors(m *StochasticVolatility) error {
	if l == nil || slices.EqualFunc(l.stored.Factors, m.Factors, func(name string, f VolatilityFactor) bool { return name == f.Name }) {
		return nil
	}
	return fmt.Errorf("the look-ahead was tuned for the factors %v, but the model has %v: tune it for this model", l.stored.Factors, m.factorNames())
}
