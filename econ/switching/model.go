package switching

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
)

// equations are the observed part of a model, on one sample. They read and
// write their own parameters in theta, and serve one goroutine.
type equations interface {
	// logDensity fills out[period][state].
	logDensity(theta []float64, out [][]float64) error
	// reset sets theta to neutral values, from which maximize can start. A regression's standard deviations are sigma.
	reset(theta []float64, sigma float64)
	// maximize is the M-step for weights[period][state], of the likelihood or of the posterior. It returns
	// errThinPath if they leave a regime too few observations, and an exactFit at a pole.
	maximize(theta []float64, weights [][]float64, withPrior bool) error
	// draw is the Gibbs step given a path of states. It returns errThinPath,
	// with theta in any condition, if the posterior would be improper.
	draw(theta []float64, path []spell, random *rand.Rand) error
	// signal returns, after maximize, a residual of each period that hints at its regime.
	signal(theta []float64) []float64
	// logPrior returns the log density under which draw draws, less its constant.
	logPrior(theta []float64) float64
	// confine moves theta to where the prior allows it, and reports whether it had to.
	confine(theta []float64) bool
	// needs returns those under the priors of the parameters, which are nil for maximum likelihood.
	needs(parameters []bayes.Parameter) needs
	// varianceRatio returns one regime's variance over another's, in the direction in which that is least.
	varianceRatio(theta []float64, regime, other int) float64
	// checkIdentified refuses a sample that cannot determine the parameters, alone or with the prior's help.
	checkIdentified(s *sample, imposed []int, withPrior bool) error
}

var errThinPath = errors.New("a regime has too few observations for its parameters")

// parameterError reports parameter values at which a model has no likelihood.
type parameterError struct{ reason, detail string }

func (e *parameterError) Error() string  { return e.detail }
func (e *parameterError) Reason() string { return e.reason }

// These names keep the embedded fields out of users' sight.
type (
	placeholders = hidden.Placeholders
	tied         = hidden.Tied
)

// model is what regressions and VARs share.
type model struct {
	placeholders
	explained  int  // explained in each period
	hasPrior   bool // on the equations, beyond the flat one
	name       string
	definition string
	parameters []bayes.Parameter
	process    *process
	owner      interface { // the regression or VAR that embeds the model
		newMachine(data *frames.Frame, edges bool) (*machine, error)
	}
}

// bind puts the model on data. With edges, a regression on leads and lags
// also covers the periods that lack some of them.
func (m *model) bind(data *frames.Frame, edges bool) (*machine, error) {
	if m.owner == nil {
		return nil, errNoModel
	}
	const leastRow = 3 // a short row's header counts as numbers too
	if err := limit.Numbers(fmt.Sprintf("a filter of %d states over %d periods", m.process.states, data.Len()), data.Len(), max(m.process.states, leastRow)); err != nil {
		return nil, err
	}
	work, err := m.owner.newMachine(data, edges)
	if err == nil && !edges { // probabilities at given parameters need no identification
		err = work.equations.checkIdentified(work.sample, work.imposed, true)
	}
	return work, err
}

// bindForMaximum is bind for an estimate that ignores the priors.
func (m *model) bindForMaximum(data *frames.Frame) (*machine, error) {
	work, err := m.bind(data, false)
	if err == nil && m.hasPrior {
		err = work.equations.checkIdentified(work.sample, work.imposed, false)
	}
	return work, err
}

var errNoModel = errors.New("the switching model is empty: make it with NewRegression, NewInterceptAR, NewMeanAR or NewVAR")

// freeParameters counts the parameters, less one for each row of probabilities that must sum to one.
func (m *model) freeParameters() int {
	count := m.process.chains[0].index
	for _, chain := range m.process.chains {
		count += chain.regimes * (chain.regimes - 1)
	}
	return count
}

// Name describes the model in a few words.
func (m *model) Name() string { return m.name }

// Parameters lists the parameters with their priors.
func (m *model) Parameters() []bayes.Parameter { return slices.Clone(m.parameters) }

// Fingerprint returns the model's whole definition, by which a stored run is found again.
func (m *model) Fingerprint() []byte { return []byte(m.definition) }

// Likelihood returns a workspace for Hamilton's filter.
func (m *model) Likelihood(data *frames.Frame, options econ.FilterOptions) (econ.Likelihood, error) {
	if options.Filter != "" && options.Filter != "hamilton" {
		return nil, fmt.Errorf("a switching model has no filter %q: its one filter, \"hamilton\", is exact", options.Filter)
	}
	if options.Particles != 0 {
		return nil, errors.New("a switching model takes no particles: Hamilton's filter is exact")
	}
	work, err := m.bind(data, false)
	if err != nil {
		return nil, err
	}
	return work, nil
}

// Filtered returns the probability of each regime given the data up to each
// period, in the columns regime1, regime2, ..., then chain2_regime1 and so on.
func (m *model) Filtered(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	work, _, err := m.infer(params, data)
	if err != nil {
		return nil, err
	}
	return work.sample.frame(m.process.probabilityColumns(work.filter.Filtered)...)
}

// Smoothed is like Filtered, but given all the data.
func (m *model) Smoothed(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	work, _, err := m.infer(params, data)
	if err != nil {
		return nil, err
	}
	return work.sample.frame(m.process.probabilityColumns(work.filter.Smoothed)...)
}

// Chains returns the model's independent chains at params.
func (m *model) Chains(params econ.Params) ([]*markov.Chain, error) {
	theta, err := m.vector(params)
	if err != nil {
		return nil, err
	}
	chains := make([]*markov.Chain, len(m.process.chains))
	for k, layout := range m.process.chains {
		if chains[k], err = layout.at(theta); err != nil {
			return nil, err
		}
	}
	return chains, nil
}

// vector orders params. It refuses to fill in a parameter that is left out.
func (m *model) vector(params econ.Params) ([]float64, error) {
	if m.owner == nil {
		return nil, errNoModel
	}
	theta, err := params.Vector(m.parameters)
	if err != nil {
		return nil, err
	}
	for _, parameter := range m.parameters {
		if _, given := params[parameter.Name]; !given {
			return nil, fmt.Errorf("parameter %s has no value", parameter.Name)
		}
	}
	return theta, nil
}

// infer filters and smooths over every period that the data allow.
func (m *model) infer(params econ.Params, data *frames.Frame) (*machine, []float64, error) {
	theta, err := m.vector(params)
	if err != nil {
		return nil, nil, err
	}
	work, err := m.bind(data, true)
	if err != nil {
		return nil, nil, err
	}
	if _, err := work.logLik(theta); err != nil {
		return nil, nil, err
	}
	if work.imposed == nil {
		work.filter.Smooth()
	}
	return work, theta, nil
}

// marginal sums probabilities [period][state] into one chain's, [regime][period].
func (c *chainLayout) marginal(probabilities [][]float64) [][]float64 {
	sums := linalg.NewRows(c.regimes, len(probabilities))
	for t, row := range probabilities {
		for state, p := range row {
			sum := &sums[c.regimeOf[state]][t]
			*sum = min(*sum+p, 1)
		}
	}
	return sums
}

func (p *process) probabilityColumns(probabilities [][]float64) []frames.Column {
	var columns []frames.Column
	for k, chain := range p.chains {
		for regime, values := range chain.marginal(probabilities) {
			columns = append(columns, frames.Column{Name: regimeName(k, regime), Values: values})
		}
	}
	return columns
}

// indicatorColumns returns one for the regimes along a path of states, and zero for the others.
func (p *process) indicatorColumns(path []int) []frames.Column {
	indicators := linalg.NewRows(len(path), p.states)
	indicate(indicators, path)
	return p.probabilityColumns(indicators)
}

// A machine evaluates a model on one sample, for one goroutine.
type machine struct {
	model       *model
	sample      *sample
	observed    []float64
	equations   equations
	transitions *transitions
	filter      *markov.Workspace
	imposed     []int // the path of regimes, if it is observed

	restriction *needs    // set by KeepProper
	solvedAt    []float64 // theta, if there is a restriction
}

var _ hidden.Likelihood = (*machine)(nil)

func newMachine(m *model, s *sample, e equations) *machine {
	return &machine{
		model: m, sample: s, observed: s.observed(), equations: e,
		transitions: newTransitions(m.process), filter: markov.NewWorkspace(s.periods, m.process.states),
	}
}

func (m *machine) impose(path []int) {
	m.imposed = path
	indicate(m.filter.Filtered, path)
	indicate(m.filter.Smoothed, path)
}

// indicate sets weights[period][state] to one along a path and to zero elsewhere.
func indicate(weights [][]float64, path []int) {
	for t, row := range weights {
		clear(row)
		row[path[t]] = 1
	}
}

// Solve implements [econ.Likelihood].
func (m *machine) Solve(theta []float64) error {
	if err := m.transitions.set(theta); err != nil {
		return err
	}
	if err := m.equations.logDensity(theta, m.filter.LogDensity); err != nil {
		return err
	}
	for _, t := range m.sample.gaps {
		clear(m.filter.LogDensity[t])
	}
	if m.restriction != nil {
		m.solvedAt = append(m.solvedAt[:0], theta...)
	}
	return nil
}

// Filter implements [econ.Likelihood].
func (m *machine) Filter(uint64) (float64, error) {
	logLik := 0.0
	if m.imposed == nil {
		logLik = m.filter.Filter(m.transitions.matrix, m.transitions.initial)
	}
	for t, state := range m.imposed {
		logLik += m.filter.LogDensity[t][state]
		if t > 0 {
			logLik += math.Log(m.transitions.matrix[m.imposed[t-1]][state])
		}
	}
	if !linalg.IsFinite(logLik) {
		return math.Inf(-1), &parameterError{"impossible data", "the data have no finite likelihood at these parameters"}
	}
	if n := m.restriction; n != nil && m.imposed == nil && (n.varianceChain != fixedTerm || linalg.MaxAbsRows(n.least) > 0) {
		m.filter.Smooth()
		if err := m.checkRegimes(m.solvedAt, *n); err != nil {
			return math.Inf(-1), &parameterError{"a regime too small for its flat priors", err.Error() + ", so that flat priors give no posterior there"}
		}
	}
	return logLik, nil
}

func (m *machine) logLik(theta []float64) (float64, error) {
	if err := m.Solve(theta); err != nil {
		return math.Inf(-1), err
	}
	return m.Filter(0)
}
