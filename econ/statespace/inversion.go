package statespace

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
)

// InversionOptions control the inversion filter. The zero value works.
type InversionOptions struct {
	// Fast follows only the root that Newton's method reaches from the linear
	// solution, and merges the mixture to one component for each regime.
	Fast bool
	// Tolerance is the cost below which two components of the mixture are merged:
	// the variance that merging adds to the forecasts of their regime, as a share
	// of the variance of one period's shocks and errors. The default is 1e-5.
	Tolerance float64
}

const defaultMergeTolerance = 1e-5

// Inverted holds the inversion filter's view of each period, and an account of
// what it left out. Each slice has an element for each period.
type Inverted struct {
	Estimates
	// ByRegime is the distribution of the states given each regime. It is zero
	// in a period in which the regime is impossible.
	ByRegime []Moments
	// Forecasts is the distribution of each period's observables given the data
	// before that period.
	Forecasts Moments

	// RealRoots is the largest number of real roots of any system solved.
	RealRoots []int
	// OtherRoots is the probability of the roots that are not the nearest to the
	// linear solution. The fast variant does not look for them.
	OtherRoots []float64
	// Rootless is the probability, before the period's data, of the components and
	// regimes for which no real root was found.
	Rootless []float64
	// Components is the size of the mixture carried into the next period.
	Components []int
	// Dropped is the probability of the roots that were pruned, not merged.
	Dropped []float64
	// MergeCost is the mean over regimes of the summed cost of their merges. The
	// fast variant does not measure it.
	MergeCost []float64
}

// Invert computes the likelihood of a second-order model by solving its
// measurement equation for the shocks, as in Amisano and Tristani (2010). The
// model needs as many observables without measurement error as it has shocks.
// Others may have errors, and only those may be missing.
//
// Given last period's states and both regimes, the exact observables are k
// quadratic equations in k shocks. Each real root adds
//
//	P(regimes) φ(shocks) φ(errors) / |det Jacobian|
//
// to the density of the data, and becomes a component of the mixture that is
// carried forward. Components too close to tell apart are merged into a normal
// distribution with their mean and covariance.
//
// The first period starts from the normal prediction that Filter makes from the
// initial distribution. What the data leave unknown about lagged states, then and
// after a merge, is integrated out by Laplace's method around each root. That is
// exact for a linear model, and when every state has a shock and the transition is
// linear or the start is known.
//
// Where two real roots meet, the Jacobian is zero and the density unbounded, and just
// beyond there is none. A period near such a fold shows in OtherRoots and Rootless. If
// no root at all is real, the error is a *PeriodError.
func Invert(ctx context.Context, m *Model, data *frames.Frame, options InversionOptions, more ...Option) (*Inverted, error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	v, err := NewInversion(data, m.Observables, options, more...)
	if err != nil {
		return nil, err
	}
	if err := v.start(m); err != nil {
		return nil, err
	}
	periods := v.data.periods
	result := &Inverted{
		Estimates: newEstimates(m.States, m.Regimes(), periods),
		ByRegime:  newRegimeMoments(m, periods),
		Forecasts: newMoments(m.Observables, periods),
	}
	task := progress.Start(ctx, "Inversion filter", len(periods))
	defer task.Finish()
	v.keepStates = true
	for t := range periods {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		v.forecast(result.Forecasts.Mean[t], result.Forecasts.Covariance[t])
		if result.PeriodLogLik[t], err = v.advance(t); err != nil {
			return nil, err
		}
		v.record(result, t)
		task.Add(1)
	}
	result.LogLik = v.data.total(result.PeriodLogLik)
	return result, nil
}

// Inversion evaluates the log-likelihood of Invert for many models on the same
// data, reusing its storage. It is not safe for use by several goroutines at once.
type Inversion struct {
	data    *sample
	options InversionOptions

	model       *Model
	shocks      []*normalSampler // [regime]
	logMove     [][]float64
	measurement scaledMeasurement
	keepStates  bool // whether branches keep this period's states

	mixture  componentList // given the data so far
	branches componentList // the last period's roots, before merging
	merger   *merger
	roots    *rootFinder
	rootless float64
}

func (v *Inversion) check() error {
	if v == nil || v.data == nil {
		return errors.New("the filter is nil or empty: make it with statespace.NewInversion")
	}
	return nil
}

// NewInversion prepares the filter for the named columns of the data.
func NewInversion(data *frames.Frame, observables []string, options InversionOptions, more ...Option) (*Inversion, error) {
	switch {
	case !(options.Tolerance >= 0):
		return nil, fmt.Errorf("the tolerance for merging is %g: give a positive number, or 0 for the default", options.Tolerance)
	case options.Fast:
		options.Tolerance = math.Inf(1)
	case options.Tolerance == 0:
		options.Tolerance = defaultMergeTolerance
	}
	s, err := newSample(data, observables, more)
	if err != nil {
		return nil, err
	}
	return &Inversion{data: s, options: options}, nil
}

// LogLik returns the log-likelihood of a model whose Observables are those given
// to NewInversion. It does not depend on earlier calls. With an error, it is -Inf.
func (v *Inversion) LogLik(m *Model) (float64, error) {
	if err := v.check(); err != nil {
		return math.NaN(), err
	}
	if err := v.start(m); err != nil {
		return math.Inf(-1), err
	}
	total := 0.0
	for t := range v.data.periods {
		logLik, err := v.advance(t)
		if err != nil {
			return math.Inf(-1), err
		}
		if t >= v.data.presample {
			total += logLik
		}
	}
	return total, nil
}

// start checks that the model qualifies and predicts the first period.
func (v *Inversion) start(m *Model) (err error) {
	if m, err = v.data.admit(m); err != nil {
		return err
	}
	if err = noDiffuseStart("inversion", m.Diffuse); err != nil {
		return err
	}
	v.model, v.shocks, v.logMove = m, m.shockSamplers(), m.logMoveProbabilities()
	if err := v.qualify(); err != nil {
		return err
	}
	v.merger, v.roots = newMerger(m, v.options.Tolerance), newRootFinder(v)
	v.mixture.reset(len(m.States))
	step := newExtendedStep(len(m.States), 0)
	for regime := range m.Regimes() {
		if probability := m.startProbability(regime); probability > 0 {
			c := v.mixture.add(regime, probability)
			step.predict(m, regime, m.InitialMean, m.InitialCovariance)
			copy(c.mean, step.predictedMean)
			linalg.SandwichRows(c.covariance, step.covariance, step.transition, m.InitialCovariance)
		}
	}
	return nil
}

// qualify reports why the filter cannot handle the model or the data.
func (v *Inversion) qualify() error {
	m, exact := v.model, v.model.exactObservables()
	for regime, shocks := range v.shocks {
		if count := len(shocks.sources); count != len(exact) || count == 0 {
			where := ""
			if m.Regimes() > 1 {
				where = fmt.Sprintf(" in regime %d", regime+1)
			}
			return &UnsuitedError{"inversion", fmt.Sprintf(
				"it needs as many observables without measurement error as shocks, but the shocks number %d%s and those observables %d (%s)",
				count, where, len(exact), m.listObservables(exact))}
		}
	}
	if len(exact) > mostInvertedShocks && !v.options.Fast {
		return &UnsuitedError{"inversion", fmt.Sprintf(
			"%d shocks have up to 2^%[1]d roots, and it follows those of at most %d; its fast variant has no limit",
			len(exact), mostInvertedShocks)}
	}
	for t, present := range v.data.present {
		for _, r := range exact {
			if !slices.Contains(present, r) {
				return &UnsuitedError{"inversion", fmt.Sprintf(
					"%s has no measurement error, so it may not be missing, but it is in %v", m.Observables[r], v.data.periods[t])}
			}
		}
	}
	return nil
}

// mostInvertedShocks keeps a system to about a thousand paths.
const mostInvertedShocks = 10

// advance filters period t and returns its log-likelihood.
func (v *Inversion) advance(t int) (float64, error) {
	if err := v.measurement.observe(v.model, v.data, t); err != nil {
		return 0, err
	}
	v.branches.reset(len(v.model.States))
	v.roots.most, v.rootless = 0, 0
	for _, c := range v.mixture.items {
		v.roots.setOut(c, v.merger.negligible[c.regime])
		for to, logMove := range v.logMove[c.regime] {
			if math.IsInf(logMove, -1) {
				continue
			}
			before := len(v.branches.items)
			if err := v.roots.branch(c.regime, to, math.Log(c.weight)+logMove); err != nil {
				return 0, &PeriodError{v.data.periods[t], "the measurement cannot be inverted", err.Error()}
			}
			if len(v.branches.items) == before {
				v.rootless += c.weight * math.Exp(logMove)
			}
		}
	}
	if len(v.branches.items) == 0 {
		return 0, v.noRealRoot(t)
	}
	logLik := v.branches.normalise()
	if !linalg.IsFinite(logLik) {
		return 0, notFinite(v.data.periods[t])
	}
	v.merger.merge(&v.mixture, &v.branches)
	return logLik, nil
}

func (v *Inversion) noRealRoot(t int) error {
	advice := "no values of the shocks give that period's " + v.model.listObservables(v.model.exactObservables())
	if v.options.Fast {
		advice += " near the linear solution"
	}
	return &PeriodError{v.data.periods[t], "no real root", advice}
}

// forecast stores the exact mean and covariance of the next observables. For
// standard normal z, a + b·z + z'Dz/2 has mean a + tr(D)/2, and two such rows have
// covariance b·b' + tr(DD')/2.
func (v *Inversion) forecast(mean []float64, covariance [][]float64) {
	m, e := v.model, v.roots.search.expansion
	var weights []float64
	var means [][]float64
	var covariances [][][]float64
	for _, c := range v.mixture.items {
		e.orient(&m.Measurement, v.roots.directionsOf(c, v.merger.negligible[c.regime]))
		e.recentre(c.mean)
		size := len(e.directions)
		level, spread := slices.Clone(e.level), linalg.NewRows(len(mean), len(mean))
		for a, row := range spread {
			for d := range size {
				level[a] += e.curvature[a][d][d] / 2
			}
			for b := range row {
				row[b] = m.errorCovariance(a, b) + linalg.Dot(e.slope[a][:size], e.slope[b])
				for d := range size {
					row[b] += linalg.Dot(e.curvature[a][d][:size], e.curvature[b][d]) / 2
				}
			}
		}
		for to := range m.Regimes() {
			shifted := slices.Clone(level)
			for r := range shifted {
				shifted[r] += m.Measurement.intercept(to, r)
			}
			weights = append(weights, c.weight*m.moveProbability(c.regime, to))
			means, covariances = append(means, shifted), append(covariances, spread)
		}
	}
	mixture(mean, covariance, weights, means, covariances)
}

// record summarises the period just filtered.
func (v *Inversion) record(result *Inverted, t int) {
	var weights []float64
	var means [][]float64
	var covariances [][][]float64
	others := 0.0
	for _, b := range v.branches.items {
		result.Probability[t][b.regime] += b.weight
		weights, means, covariances = append(weights, b.weight), append(means, b.states), append(covariances, b.statesCovariance)
		if !b.nearest {
			others += b.weight
		}
	}
	mixture(result.States.Mean[t], result.States.Covariance[t], weights, means, covariances)
	for regime, moments := range result.ByRegime {
		for i, b := range v.branches.items {
			weights[i] = 0
			if b.regime == regime && b.weight > 0 {
				weights[i] = b.weight / result.Probability[t][regime]
			}
		}
		mixture(moments.Mean[t], moments.Covariance[t], weights, means, covariances)
	}
	result.RealRoots = append(result.RealRoots, v.roots.most)
	result.OtherRoots = append(result.OtherRoots, others)
	result.Rootless = append(result.Rootless, v.rootless)
	result.Components = append(result.Components, len(v.mixture.items))
	result.Dropped = append(result.Dropped, v.merger.dropped)
	result.MergeCost = append(result.MergeCost, v.merger.cost)
}
