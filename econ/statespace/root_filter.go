package statespace

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/statespace/internal/squareroot"
)

// rootFilter is the extended Kim filter, and so the Kalman filter, in square-root form. It is
// several times slower than the recursions on covariances, and serves where those would lose
// their digits: after a diffuse start or a large initial variance.
type rootFilter struct {
	data    *sample
	model   *Model   // started; of a Linear, the period in hand
	systems schedule // of a Linear
	diffuse diffuseStart
	traced  bool // whether the periods are kept, for a backward pass

	initial *squareroot.Normal
	now     rootPeriod
	periods []rootPeriod
	sources map[*[]float64][][]float64 // of the covariance matrices met so far
}

// rootPeriod is the filter at the end of a period.
type rootPeriod struct {
	logProbability []float64
	states         []*squareroot.Normal   // [regime]; nil if it is impossible
	pairs          [][]*squareroot.Update // [regime][regime before]
	origin         [][]float64            // [regime][regime before]: P(before | regime, data so far)
}

// newRootFilter takes a started model.
func newRootFilter(m *Model, data *sample, traced bool) (*rootFilter, error) {
	diffuse, err := m.diffuseStart()
	if err != nil {
		return nil, err
	}
	f := &rootFilter{data: data, model: m, diffuse: diffuse, traced: traced, sources: map[*[]float64][][]float64{}}
	f.initial = &squareroot.Normal{Mean: m.InitialMean, Sources: squareroot.Factor(m.InitialCovariance)}
	if f.initial.Diffuse, _, err = diffuse.directions(); err != nil {
		return nil, err
	}
	f.restart()
	return f, nil
}

func (l *Linear) newRootFilter(data *sample, traced bool) (*rootFilter, error) {
	systems, err := l.schedule(data.periods[0], len(data.periods))
	if err != nil {
		return nil, err
	}
	first := l.modelOf(systems.at(0))
	if first.InitialMean, first.InitialCovariance, err = l.start(systems); err != nil {
		return nil, err
	}
	f, err := newRootFilter(first, data, traced)
	if err != nil {
		return nil, err
	}
	f.systems = systems
	return f, nil
}

func (f *rootFilter) restart() {
	f.now, f.periods = rootPeriod{}, nil
	for s := range f.model.Regimes() {
		f.now.logProbability = append(f.now.logProbability, math.Log(f.model.startProbability(s)))
		f.now.states = append(f.now.states, f.initial)
	}
}

func (f *rootFilter) sourcesOf(covariance [][]float64) [][]float64 {
	if covariance == nil {
		return nil
	}
	sources, known := f.sources[&covariance[0]]
	if !known {
		sources = squareroot.Factor(covariance)
		f.sources[&covariance[0]] = sources
	}
	return sources
}

// advance filters period t and returns its log-likelihood. It stores the forecast of
// the period's observables in forecasts, unless that is nil.
func (f *rootFilter) advance(t int, forecasts *Moments) (float64, error) {
	if len(f.systems.systems) > 1 {
		f.model.setSystem(f.systems.at(t))
	}
	regimes := f.model.Regimes()
	next := rootPeriod{origin: linalg.NewRows(regimes, regimes)}
	for range regimes {
		next.pairs = append(next.pairs, make([]*squareroot.Update, regimes))
	}
	var ahead *normalMixture
	if forecasts != nil {
		ahead = new(normalMixture)
	}
	for from := range regimes {
		if err := f.branch(&next, t, from, ahead); err != nil {
			return math.Inf(-1), err
		}
	}
	if forecasts != nil {
		ahead.store(*forecasts, t)
	}
	for to, weights := range next.origin {
		next.logProbability = append(next.logProbability, normalise(weights))
		parts := make([]*squareroot.Normal, regimes)
		for from, pair := range next.pairs[to] {
			if pair != nil {
				parts[from] = &pair.Normal
			}
		}
		if math.IsNaN(next.logProbability[to]) {
			return math.Inf(-1), notFinite(f.data.periods[t])
		}
		next.states = append(next.states, squareroot.Collapse(weights, parts))
	}
	logLik := normalise(append([]float64(nil), next.logProbability...))
	if !linalg.IsFinite(logLik) {
		return math.Inf(-1), notFinite(f.data.periods[t])
	}
	for s := range next.logProbability {
		next.logProbability[s] -= logLik
	}
	if f.now = next; f.traced {
		f.periods = append(f.periods, next)
	}
	return logLik, nil
}

// branch steps from one old regime into every new one. It leaves in next.origin the
// log of the joint density of each pair and the observation.
func (f *rootFilter) branch(next *rootPeriod, t, from int, ahead *normalMixture) error {
	m, old, logProbability := f.model, f.now.states[from], f.now.logProbability[from]
	if math.IsInf(logProbability, -1) {
		for to := range next.origin {
			next.origin[to][from] = logProbability
		}
		return nil
	}
	law := squareroot.Law{Shocks: f.sourcesOf(m.ShockCovariance[from]), Errors: f.sourcesOf(m.ErrorCovariance), First: t == 0}
	predicted, level := make([]float64, len(m.States)), make([]float64, len(m.Observables))
	law.Transition = m.Transition.tangent(predicted, old.Mean)
	for r := range predicted {
		predicted[r] += m.Transition.intercept(from, r)
	}
	law.Loading = m.Measurement.tangent(level, predicted)
	step := squareroot.Predict(old, law, f.traced)
	expected := linalg.NewRows(m.Regimes(), len(level))
	for to, mean := range expected {
		for r := range mean {
			mean[r] = level[r] + m.Measurement.intercept(to, r)
		}
		if ahead != nil {
			ahead.add(math.Exp(logProbability)*m.moveProbability(from, to), step.Forecast(mean))
		}
	}
	if singular := step.Observe(f.data.present[t]); singular >= 0 {
		return singularForecast(f.data.periods[t], m.Observables[singular])
	}
	for to, mean := range expected {
		for r, value := range f.data.values[t] {
			level[r] = value - mean[r]
		}
		pair := step.Update(predicted, level)
		next.pairs[to][from] = pair
		next.origin[to][from] = logProbability + math.Log(m.moveProbability(from, to)) + pair.LogDensity
	}
	return nil
}

// diffuseLeft counts the directions in which the states still have an infinite variance.
func (f *rootFilter) diffuseLeft() int {
	for _, states := range f.now.states {
		if states != nil {
			return len(states.Diffuse)
		}
	}
	return 0
}

// run filters until the data end or stop says so. It returns the log-likelihood
// after the presample, and the first period that it has not filtered.
func (f *rootFilter) run(stop func() bool) (total float64, next int, err error) {
	for t := range f.data.periods {
		if stop != nil && stop() {
			return total, t, nil
		}
		logLik, err := f.advance(t, nil)
		if err != nil {
			return math.Inf(-1), t, err
		}
		if t >= f.data.presample {
			total += logLik
		}
	}
	if err := f.checkIdentified(); err != nil {
		return math.Inf(-1), 0, err
	}
	return total, len(f.data.periods), nil
}

// checkIdentified reports, at the end of the data, the diffuse states that are still unknown.
// It traces their directions back to the first period to name them.
func (f *rootFilter) checkIdentified() error {
	left := f.diffuseLeft()
	if left == 0 {
		return nil
	}
	if !f.traced {
		f.traced = true
		f.restart()
		_, _, err := f.run(nil)
		return err
	}
	directions := linalg.NewRows(left, left)
	linalg.AddIdentity(directions)
	for t := len(f.periods) - 1; t >= 0; t-- {
		for _, pair := range f.periods[t].pairs[0] {
			if pair != nil {
				directions = pair.Unidentified(directions)
				break
			}
		}
	}
	unknown := new(UnidentifiedError)
	for j, state := range f.diffuse.listed {
		for _, direction := range directions {
			if direction[j] != 0 {
				unknown.States = append(unknown.States, f.model.States[state])
				break
			}
		}
	}
	return unknown
}

// filter runs through the data and keeps the moments of each period.
func (f *rootFilter) filter() (*Filtered, error) {
	result := newFiltered(f.model, f.data)
	for t := range f.data.periods {
		logLik, err := f.advance(t, &result.Forecasts)
		if err != nil {
			return nil, err
		}
		for s, logProbability := range f.now.logProbability {
			result.Probability[t][s] = math.Exp(logProbability)
		}
		result.PeriodLogLik[t], result.origin = logLik, append(result.origin, f.now.origin)
		storeByRegime(result.States, result.ByRegime, t, result.Probability[t], f.now.states)
	}
	if err := f.checkIdentified(); err != nil {
		return nil, err
	}
	result.LogLik = f.data.total(result.PeriodLogLik)
	return result, nil
}

// storeByRegime stores the moments of period t in each possible regime, and over all of them.
func storeByRegime(overall Moments, byRegime []Moments, t int, probability []float64, states []*squareroot.Normal) {
	for s, normal := range states {
		if normal != nil {
			normal.Moments(byRegime[s].Mean[t], byRegime[s].Covariance[t])
		}
	}
	(&normalMixture{probability, states}).store(overall, t)
}

type normalMixture struct {
	weights []float64
	parts   []*squareroot.Normal
}

func (m *normalMixture) add(weight float64, part *squareroot.Normal) {
	m.weights, m.parts = append(m.weights, weight), append(m.parts, part)
}

func (m *normalMixture) store(moments Moments, t int) {
	squareroot.Collapse(m.weights, m.parts).Moments(moments.Mean[t], moments.Covariance[t])
}
