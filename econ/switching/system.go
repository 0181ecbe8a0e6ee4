package switching

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/categorical"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/spelling"
)

// Regime holds the coefficients of a VAR in one regime.
type Regime struct {
	Intercept  []float64
	Lags       [][][]float64 // [lag][equation][variable]
	Covariance [][]float64   // of the shocks
}

// Derived is a linear combination of a VAR's variables now and of their
// expected values next period, given the current regime. The real rate is
//
//	Derived{Name: "real_rate", Now: {"rate": 1}, Expected: {"inflation": -1}}.
type Derived struct {
	Name          string
	Now, Expected map[string]float64
}

// A System is a switching VAR with known coefficients. It is immutable.
type System struct {
	variables  []string
	derived    []Derived
	regimes    []Regime
	transition [][]float64
	// The state is the variables, their lags, and one.
	size int
	laws []law
}

func (s *System) check() error {
	if s == nil || len(s.laws) == 0 {
		return errors.New("the system is nil or empty: make it with NewSystem or VAR.System")
	}
	return nil
}

// NewSystem returns the VAR that follows regimes[j] while chain is in regime j.
// [VAR.System] gives that of an estimated model.
func NewSystem(variables []string, regimes []Regime, chain *markov.Chain, derived ...Derived) (*System, error) {
	if len(regimes) == 0 {
		return nil, errors.New("a system needs the coefficients of at least one regime")
	}
	if chain == nil || len(regimes) != chain.Regimes() {
		return nil, fmt.Errorf("the system needs a chain of %d regimes, one for each set of coefficients", len(regimes))
	}
	if len(variables) == 0 || len(regimes[0].Lags) == 0 {
		return nil, errors.New("a VAR needs at least one variable and one lag")
	}
	derived, err := checkDerived(variables, derived)
	if err != nil {
		return nil, err
	}
	n, lags := len(variables), len(regimes[0].Lags)
	if err := limit.Numbers(fmt.Sprintf("a system of %d variables and %d lags", n, lags), n*lags+1, n*lags+1, len(regimes), companionCopies); err != nil {
		return nil, err
	}
	s := &System{variables: slices.Clone(variables), derived: derived, transition: chain.Transition(), size: n*lags + 1}
	for j, regime := range regimes {
		if err := regime.check(n, lags); err != nil {
			return nil, fmt.Errorf("regime %d: %w", j+1, err)
		}
		s.regimes, s.laws = append(s.regimes, regime.clone()), append(s.laws, regime.law())
	}
	return s, nil
}

// checkDerived returns a copy of derived.
func checkDerived(variables []string, derived []Derived) ([]Derived, error) {
	names, copies := slices.Clone(variables), slices.Clone(derived)
	for i, series := range derived {
		if len(series.Now)+len(series.Expected) == 0 {
			return nil, fmt.Errorf("the derived series %q has no weights", series.Name)
		}
		for _, weights := range []map[string]float64{series.Now, series.Expected} {
			for _, name := range slices.Sorted(maps.Keys(weights)) {
				if !slices.Contains(variables, name) {
					return nil, fmt.Errorf("the derived series %q uses %q, which is not in the VAR: %s", series.Name, name, spelling.Hint(name, variables))
				}
				if !linalg.IsFinite(weights[name]) {
					return nil, fmt.Errorf("the derived series %q gives %q a weight of %g", series.Name, name, weights[name])
				}
			}
		}
		names = append(names, series.Name)
		copies[i].Now, copies[i].Expected = maps.Clone(series.Now), maps.Clone(series.Expected)
	}
	for i, name := range names {
		if name == "" || slices.Contains(names[:i], name) {
			return nil, fmt.Errorf("each variable and derived series needs a name of its own, but one is named %q", name)
		}
	}
	return copies, nil
}

func (r Regime) check(variables, lags int) error {
	if len(r.Lags) != lags || r.Covariance == nil {
		return fmt.Errorf("it needs a covariance and %d matrices of lags", lags)
	}
	for lag, matrix := range r.Lags {
		if err := checkShape(fmt.Sprintf("lag %d", lag+1), append([][]float64{}, matrix...), variables, variables); err != nil {
			return err
		}
	}
	return cmp.Or(checkShape("the intercept", [][]float64{r.Intercept}, 1, variables), checkPositive("the covariance", r.Covariance, variables))
}

func (r Regime) clone() Regime {
	clone := Regime{Intercept: slices.Clone(r.Intercept), Covariance: linalg.CloneRows(r.Covariance)}
	for _, matrix := range r.Lags {
		clone.Lags = append(clone.Lags, linalg.CloneRows(matrix))
	}
	return clone
}

// law returns the companion form.
func (r Regime) law() law {
	n := len(r.Intercept)
	last := n * len(r.Lags)
	l := newLaw(last+1, r.Covariance)
	for i, intercept := range r.Intercept {
		for lag, matrix := range r.Lags {
			copy(l.motion[i][lag*n:], matrix[i])
		}
		l.motion[i][last] = intercept
	}
	for i := n; i < last; i++ {
		l.motion[i][i-n] = 1
	}
	return l
}

// Names returns the variables and then the derived series.
func (s *System) Names() []string {
	if s.check() != nil {
		return nil
	}
	names := slices.Clone(s.variables)
	for _, series := range s.derived {
		names = append(names, series.Name)
	}
	return names
}

// Regimes returns a copy of each regime's coefficients.
func (s *System) Regimes() []Regime {
	if s.check() != nil {
		return nil
	}
	regimes := make([]Regime, len(s.regimes))
	for j, regime := range s.regimes {
		regimes[j] = regime.clone()
	}
	return regimes
}

// loadings returns each series as a function of the state, [series][regime][element].
// Expectations follow the given transition matrix.
func (s *System) loadings(transition [][]float64) [][][]float64 {
	loadings := make([][][]float64, len(s.variables)+len(s.derived))
	for series := range loadings {
		loadings[series] = linalg.NewRows(len(s.laws), s.size)
		for regime, loading := range loadings[series] {
			if series < len(s.variables) {
				loading[series] = 1
				continue
			}
			weights := s.derived[series-len(s.variables)]
			for i, name := range s.variables {
				loading[i] += weights.Now[name]
				for next, l := range s.laws {
					floats.AddScaled(loading, weights.Expected[name]*transition[regime][next], l.motion[i])
				}
			}
		}
	}
	return loadings
}

// neverSwitching is the transition matrix under which every regime lasts.
func (s *System) neverSwitching() [][]float64 {
	identity := linalg.NewRows(len(s.laws), len(s.laws))
	for j, row := range identity {
		row[j] = 1
	}
	return identity
}

// simulate returns every series, [series][period], along a path of regimes that starts after the state x.
func (s *System) simulate(x []float64, path []int, random *rand.Rand) [][]float64 {
	loadings := s.loadings(s.transition)
	values := linalg.NewRows(len(loadings), len(path))
	for t, regime := range path {
		x = s.laws[regime].move(x, random)
		for series, loading := range loadings {
			values[series][t] = linalg.Dot(loading[regime], x)
		}
	}
	return values
}

// Simulate draws the given number of periods from start on, with the regime of
// each in a column named regime. A burn-in of 1,000 periods comes before them.
func (s *System) Simulate(start frames.Period, periods int, seed uint64) (*frames.Frame, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	const burnIn, mostPeriods = 1000, 10_000_000
	if periods < 1 || periods > mostPeriods {
		return nil, fmt.Errorf("cannot simulate %d periods: ask for 1 to %d", periods, mostPeriods)
	}
	if err := limit.Numbers(fmt.Sprintf("a simulation of %d periods", periods), periods, 2, len(s.Names())+1); err != nil {
		return nil, err
	}
	random, path := newRandom(seed), make([]int, burnIn+periods)
	for t := 1; t < len(path); t++ {
		path[t] = categorical.Draw(s.transition[path[t-1]], random)
	}
	x := make([]float64, s.size)
	x[s.size-1] = 1
	var columns []frames.Column
	for series, values := range s.simulate(x, path, random) {
		if !linalg.IsFinite(values[len(values)-1]) {
			return nil, errors.New("the simulation exploded: see Stability")
		}
		columns = append(columns, frames.Column{Name: s.Names()[series], Values: values[burnIn:]})
	}
	regimes := make([]float64, periods)
	for t, regime := range path[burnIn:] {
		regimes[t] = float64(regime + 1)
	}
	simulated, err := frames.New(start, append(columns, frames.Column{Name: "regime", Values: regimes})...)
	if err != nil {
		return nil, err
	}
	return simulated.WithNotes("simulated"), nil
}
