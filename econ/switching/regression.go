package switching

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/spelling"
)

// A Chain is one hidden Markov chain and what switches with it.
type Chain struct {
	Regimes   int      // default 2
	Intercept bool     // the intercept, or the mean of the switching-mean form
	Slopes    []string // regressors whose slopes switch
	Lags      bool     // the autoregressive coefficients
	Variance  bool
}

// Options specify a switching regression. The zero value is two regimes for the intercept.
type Options struct {
	// Chains are independent, and nothing may switch with two of them.
	// A chain of one regime gives the regression with fixed coefficients.
	Chains      []Chain
	NoIntercept bool
	// LeadsAndLags adds the differences of each regressor at t-k, ..., t+k, with
	// fixed coefficients: dynamic least squares for a cointegrating relation.
	// The likelihood leaves out the first k+1 and the last k periods. Regime
	// probabilities cover them too, taking the unknown differences as zero.
	LeadsAndLags int
	Start        Start
	Prior        Prior
}

// Prior holds the conjugate priors of a regression, which are the same in every
// regime. The zero value is flat on the coefficients and on log sigma.
type Prior struct {
	// Coefficients are keyed by the name without its regime: "alpha", "beta_x", "phi1".
	Coefficients map[string]Normal
	// Sigma and Degrees make sigma² inverse gamma, as if Degrees earlier
	// residuals had shown the standard deviation Sigma.
	Sigma, Degrees float64
	// Transitions is the Dirichlet prior's count of each move between regimes;
	// default 0.5, Jeffreys' prior. Any positive count keeps the posterior proper
	// when a move is never seen.
	Transitions float64
}

// Normal is a normal prior on a coefficient.
type Normal struct{ Mean, SD float64 }

// A Regression is a Markov-switching regression or autoregression. It is an
// [econ.Model] with its own mode finder and Gibbs sampler.
//
// Its parameters are alpha (mu in the switching-mean form), beta_X for each
// regressor X, phi1, phi2, ... and sigma. One that switches carries its regime:
// alpha1, beta_X_1, phi1_1, sigma1. H11 and H22 are the probabilities of staying;
// with more regimes, Hij is that of a move from i to j. Those of a second chain
// begin with chain2_.
//
// Regime 1 has the highest intercept or, if that does not switch with the
// chain, the lowest variance or else the highest first coefficient.
type Regression struct {
	model
	dependent  string
	regressors []string
	lags       int
	meanForm   bool
	options    Options
	// terms are the coefficients: first the levels (intercept and regressors),
	// then the leads and lags of differences, then the autoregressive lags.
	terms  []term
	levels int
	sigma  term
}

func (r *Regression) checkMade() error {
	if r == nil {
		return errors.New("the regression is nil: make it with NewRegression, NewInterceptAR or NewMeanAR")
	}
	return nil
}

// A term is one coefficient, or the standard deviation.
type term struct {
	name    string
	chain   int   // fixedTerm if it does not switch
	places  []int // in theta, by regime
	inState []int // in theta, by state
	prior   *Normal
}

const fixedTerm = -1

// NewRegression returns y(t) = alpha(s) + beta(s)'x(t) + sigma(s) e(t), in which
// y and x name columns of the data and s is the regime at t.
func NewRegression(y string, x []string, options Options) (*Regression, error) {
	return newRegression(y, x, 0, false, options)
}

// NewInterceptAR returns the autoregression with a switching intercept,
//
//	y(t) = alpha(s) + beta(s)'x(t) + sum_j phi_j(s) y(t-j) + sigma(s) e(t).
//
// After a switch, y moves gradually to its new mean. x may be nil.
func NewInterceptAR(y string, x []string, lags int, options Options) (*Regression, error) {
	return newRegression(y, x, lags, false, options)
}

// NewMeanAR returns Hamilton's (1989) autoregression with a switching mean,
//
//	y(t) - m(t) = sum_j phi_j(s) (y(t-j) - m(t-j)) + sigma(s) e(t),
//
// where m(t) = mu(s) + beta(s)'x(t) has the regime of its own period. After a
// switch, y jumps to its new mean. x may be nil. The filter follows
// regimes^(lags+1) combinations, at most 1,024.
func NewMeanAR(y string, x []string, lags int, options Options) (*Regression, error) {
	return newRegression(y, x, lags, true, options)
}

func newRegression(y string, x []string, lags int, meanForm bool, options Options) (*Regression, error) {
	r := &Regression{dependent: y, regressors: slices.Clone(x), lags: lags, meanForm: meanForm, options: options}
	if len(options.Chains) == 0 {
		r.options.Chains = []Chain{{Intercept: true}}
	}
	if err := r.check(); err != nil {
		return nil, err
	}
	sizes, memory := make([]int, len(r.options.Chains)), 0
	for k, chain := range r.options.Chains {
		sizes[k] = cmp.Or(chain.Regimes, 2)
	}
	r.name = "switching regression of " + y
	switch {
	case meanForm:
		r.name, memory = fmt.Sprintf("switching-mean AR(%d) of %s", lags, y), lags
	case lags > 0:
		r.name = fmt.Sprintf("switching-intercept AR(%d) of %s", lags, y)
	}
	var err error
	if r.process, err = newProcess(sizes, memory, options.Start, options.Prior.Transitions); err != nil {
		return nil, err
	}
	r.explained, r.hasPrior = 1, len(options.Prior.Coefficients) > 0 || options.Prior.Degrees > 0 || options.Prior.Transitions > 1
	if err := r.checkSize(); err != nil {
		return nil, err
	}
	if err := r.layOut(); err != nil {
		return nil, err
	}
	r.definition = fmt.Sprintf("%s on %q with %#v", r.name, x, r.options)
	r.owner, r.placeholders = r, hidden.NewPlaceholders(r.parameters)
	return r, nil
}

func (r *Regression) check() error {
	if err := cmp.Or(limit.AtMost("the number of lags", r.lags, mostLags), limit.AtMost("LeadsAndLags", r.options.LeadsAndLags, mostLags)); err != nil {
		return err
	}
	prior := r.options.Prior
	switch {
	case r.dependent == "":
		return errors.New("the dependent variable has no name")
	case r.lags < 0 || r.options.LeadsAndLags < 0:
		return errors.New("the numbers of lags and leads cannot be negative")
	case r.options.LeadsAndLags > 0 && len(r.regressors) == 0:
		return errors.New("LeadsAndLags needs regressors to difference")
	case slices.Contains(r.regressors, r.dependent):
		return fmt.Errorf("%q is on both sides of the regression; for its lags use NewInterceptAR or NewMeanAR", r.dependent)
	case !(prior.Sigma >= 0 && prior.Degrees >= 0) || math.IsInf(prior.Sigma+prior.Degrees, 0) || (prior.Sigma > 0) != (prior.Degrees > 0):
		return errors.New("a prior on sigma needs both Sigma and Degrees to be positive")
	}
	for k, chain := range r.options.Chains {
		switch {
		case chain.Regimes == 1:
		case chain.Intercept && r.options.NoIntercept:
			return fmt.Errorf("chain %d switches the intercept, but NoIntercept is set: say in Chains what switches", k+1)
		case chain.Lags && r.lags == 0:
			return fmt.Errorf("chain %d switches the lags, but the model has none", k+1)
		case !chain.Intercept && !chain.Lags && !chain.Variance && len(chain.Slopes) == 0:
			return fmt.Errorf("nothing switches with chain %d: set Intercept, Slopes, Lags or Variance", k+1)
		}
		for _, name := range chain.Slopes {
			if !slices.Contains(r.regressors, name) {
				return fmt.Errorf("chain %d switches the slope of %q, which is no regressor: %s", k+1, name, spelling.Hint(name, r.regressors))
			}
		}
	}
	return nil
}

// layOut names the parameters and gives each its place in theta.
func (r *Regression) layOut() error {
	var problems []error
	add := func(name, separator string, switches func(Chain) bool) term {
		t, err := r.addTerm(name, separator, switches)
		problems = append(problems, err)
		return t
	}
	if !r.options.NoIntercept {
		name := "alpha"
		if r.meanForm {
			name = "mu"
		}
		r.terms = append(r.terms, add(name, "", func(c Chain) bool { return c.Intercept }))
	}
	for _, x := range r.regressors {
		r.terms = append(r.terms, add("beta_"+x, "_", func(c Chain) bool { return slices.Contains(c.Slopes, x) }))
	}
	r.levels = len(r.terms)
	for _, x := range r.regressors {
		for _, lag := range r.differenceLags() {
			r.terms = append(r.terms, add(differenceName(x, lag), "", func(Chain) bool { return false }))
		}
	}
	for lag := range r.lags {
		r.terms = append(r.terms, add("phi"+strconv.Itoa(lag+1), "_", func(c Chain) bool { return c.Lags }))
	}
	r.sigma = add("sigma", "", func(c Chain) bool { return c.Variance })
	r.setSigmaPrior()
	r.orderLabels()
	r.parameters = r.process.addTransitions(r.parameters)
	return cmp.Or(append(problems, r.checkPriorNames(), checkDistinct(r.parameters))...)
}

// differenceLags lists the lags of the differences, a lead being a negative lag.
func (r *Regression) differenceLags() []int {
	var lags []int
	for lag := r.options.LeadsAndLags; r.options.LeadsAndLags > 0 && lag >= -r.options.LeadsAndLags; lag-- {
		lags = append(lags, lag)
	}
	return lags
}

func differenceName(regressor string, lag int) string {
	if lag < 0 {
		return fmt.Sprintf("d%s_lead%d", regressor, -lag)
	}
	return fmt.Sprintf("d%s_lag%d", regressor, lag)
}

func (r *Regression) addTerm(name, separator string, switches func(Chain) bool) (term, error) {
	t := term{name: name, chain: fixedTerm, inState: make([]int, r.process.states)}
	var err error
	for k, chain := range r.options.Chains {
		if switches(chain) && chain.Regimes != 1 {
			if t.chain != fixedTerm {
				err = fmt.Errorf("%s switches with both chain %d and chain %d: choose one", name, t.chain+1, k+1)
			}
			t.chain = k
		}
	}
	prior := bayes.Flat(math.Inf(-1), math.Inf(1))
	if normal, ok := r.options.Prior.Coefficients[name]; ok {
		t.prior, prior = &normal, bayes.Normal(normal.Mean, normal.SD)
		err = cmp.Or(err, bayes.Check(prior))
	}
	names, regimeOf := []string{name}, make([]int, r.process.states)
	if t.chain != fixedTerm {
		names, regimeOf = nil, r.process.chains[t.chain].regimeOf
		for regime := range r.process.chains[t.chain].regimes {
			names = append(names, name+separator+strconv.Itoa(regime+1))
		}
	}
	for _, name := range names {
		t.places = append(t.places, len(r.parameters))
		r.parameters = append(r.parameters, bayes.Parameter{Name: name, Prior: prior})
	}
	for state, regime := range regimeOf {
		t.inState[state] = t.places[regime]
	}
	if t.chain != fixedTerm {
		r.process.chains[t.chain].terms = append(r.process.chains[t.chain].terms, t.places)
	}
	return t, err
}

func (r *Regression) setSigmaPrior() {
	prior := bayes.Jeffreys()
	if p := r.options.Prior; p.Degrees > 0 {
		prior = bayes.InverseGamma1Shape(p.Degrees*p.Sigma*p.Sigma, p.Degrees)
	}
	for _, place := range r.sigma.places {
		r.parameters[place].Prior, r.parameters[place].Value = prior, 1
	}
}

// orderLabels chooses the term that orders each chain's regimes. Where it is the
// chain's only one, the order holds in every draw and the parameters say so.
func (r *Regression) orderLabels() {
	for k, spec := range r.options.Chains {
		chain := &r.process.chains[k]
		if r.sigma.chain == k && !spec.Intercept {
			last := len(chain.terms) - 1
			chain.terms[0], chain.terms[last], chain.ascending = chain.terms[last], chain.terms[0], true
		}
		if len(chain.terms) != 1 {
			continue
		}
		rising := slices.Clone(chain.terms[0])
		if !chain.ascending {
			slices.Reverse(rising)
		}
		for i, place := range rising[1:] {
			r.parameters[place].Above = r.parameters[rising[i]].Name
			r.parameters[place].Value = r.parameters[rising[i]].Value + 1
		}
	}
}

func (r *Regression) checkPriorNames() error {
	var known, unknown []string
	for _, t := range r.terms {
		known = append(known, t.name)
	}
	for name := range r.options.Prior.Coefficients {
		if !slices.Contains(known, name) {
			unknown = append(unknown, name)
		}
	}
	if len(unknown) > 0 {
		name := slices.Min(unknown)
		return fmt.Errorf("the prior names %q, which is no coefficient: %s", name, spelling.Hint(name, known))
	}
	return nil
}

func checkDistinct(parameters []bayes.Parameter) error {
	seen := map[string]bool{}
	for _, parameter := range parameters {
		name := strings.ToLower(parameter.Name)
		if seen[name] {
			return fmt.Errorf("two parameters would be named %s: a series is listed twice, or needs another name", parameter.Name)
		}
		seen[name] = true
	}
	return nil
}
