package switching

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// coefficients is the part of a regression that differs between its two forms.
type coefficients interface {
	// residuals returns those of every state, [state][period], with zeros in the gaps. It reuses their storage.
	residuals(theta []float64) [][]float64
	// maximize and draw take the variances in theta as given. They report
	// false if the coefficients are not identified.
	maximize(theta []float64, weights [][]float64) bool
	draw(theta []float64, path []spell, random *rand.Rand) bool
}

// regressionEquations implements equations for a [Regression].
type regressionEquations struct {
	*design
	form     coefficients
	observed []float64
	// residual[state][period] belongs to the coefficients residualAt. A sweep
	// ends with the residuals that the next begins with.
	residual   [][]float64
	residualAt []float64
	visits     []float64 // observations in each state
	// The sums of squared residuals, and their numbers, in each regime of the variance.
	squares, counts []float64
	leastVisits     []float64 // by chain: what a regime needs under flat priors
	leastVariance   float64
}

func newRegressionEquations(d *design, s *sample) *regressionEquations {
	y := s.cut(d.y)
	e := &regressionEquations{
		design: d, observed: s.observed(),
		residualAt: missing(d.sigma.places[0]),
		visits:     make([]float64, d.process.states),
		squares:    make([]float64, len(d.sigma.places)), counts: make([]float64, len(d.sigma.places)),
		leastVisits:   make([]float64, len(d.process.chains)),
		leastVariance: 1e-24 * floats.Dot(y, y) / float64(len(y)),
	}
	if d.process.memory > 0 {
		e.form = newMeanForm(d, s)
	} else {
		e.form = newInterceptForm(d, s)
	}
	for _, term := range d.terms {
		if term.chain != fixedTerm && term.prior == nil {
			e.leastVisits[term.chain]++
		}
	}
	if d.sigma.chain != fixedTerm && d.options.Prior.Degrees == 0 {
		e.leastVisits[d.sigma.chain] += 2 // so that sigma has a posterior mean
	}
	return e
}

// residuals computes those at theta, and keeps them for the next logDensity.
func (e *regressionEquations) residuals(theta []float64) [][]float64 {
	e.residual = e.form.residuals(theta)
	copy(e.residualAt, theta)
	return e.residual
}

func (e *regressionEquations) logDensity(theta []float64, out [][]float64) error {
	residuals := e.residual
	e.residual = nil
	if residuals == nil || !slices.Equal(theta[:len(e.residualAt)], e.residualAt) {
		residuals = e.form.residuals(theta)
	}
	for state, residual := range residuals {
		place := e.sigma.inState[state]
		sigma := theta[place]
		if !(sigma > 0) {
			return &parameterError{"sigma not positive", fmt.Sprintf("%s is %g; it must be positive", e.parameters[place].Name, sigma)}
		}
		constant, curvature := -math.Log(math.Sqrt(2*math.Pi)*sigma), 0.5/(sigma*sigma)
		for t, row := range out[:len(residual)] {
			row[state] = constant - curvature*residual[t]*residual[t]
		}
	}
	return nil
}

func (e *regressionEquations) reset(theta []float64) {
	clear(theta)
	for _, place := range e.sigma.places {
		theta[place] = 1
	}
}

func (e *regressionEquations) signal(theta []float64) []float64 {
	return slices.Clone(e.residuals(theta)[0])
}

func (e *regressionEquations) maximize(theta []float64, weights [][]float64) bool {
	if !e.form.maximize(theta, weights) {
		return false
	}
	clear(e.squares)
	clear(e.counts)
	for state, residual := range e.residuals(theta) {
		squares, count := 0.0, 0.0
		for t, row := range weights {
			squares += row[state] * residual[t] * residual[t]
			count += row[state] * e.observed[t]
		}
		regime := e.sigma.inState[state] - e.sigma.places[0]
		e.squares[regime] += squares
		e.counts[regime] += count
	}
	for regime, place := range e.sigma.places {
		theta[place] = math.Sqrt(e.squares[regime] / e.counts[regime])
	}
	return !e.collapsed()
}

// collapsed tells whether EM is on its way to one of the likelihood's poles, at
// which the coefficients fit a few observations exactly and their regime's
// variance is zero. A rare regime of high variance is no such case.
func (e *regressionEquations) collapsed() bool {
	usual := floats.MaxIdx(e.counts)
	for regime, count := range e.counts {
		variance := e.squares[regime] / count
		quiet := variance < e.squares[usual]/e.counts[usual]
		if !(variance > e.leastVariance) || quiet && count < float64(len(e.terms)+3) {
			return true
		}
	}
	return false
}

func (e *regressionEquations) draw(theta []float64, path []spell, random *rand.Rand) error {
	if !e.fillsEveryRegime(path) || !e.form.draw(theta, path, random) {
		return errThinPath
	}
	prior := e.options.Prior
	for regime := range e.squares {
		e.squares[regime], e.counts[regime] = prior.Degrees*prior.Sigma*prior.Sigma, prior.Degrees
	}
	residuals, first := e.residuals(theta), e.sigma.places[0]
	for _, spell := range path {
		within := residuals[spell.state][spell.start:spell.end]
		e.squares[e.sigma.inState[spell.state]-first] += floats.Dot(within, within)
	}
	for state, visits := range e.visits {
		e.counts[e.sigma.inState[state]-first] += visits
	}
	for regime, place := range e.sigma.places {
		variance := e.squares[regime] / drawChiSquared(e.counts[regime], random)
		if !(variance > e.leastVariance) {
			return fmt.Errorf("%s fell to zero, because its regime fits its observations exactly: give Prior.Sigma and Prior.Degrees",
				e.parameters[place].Name)
		}
		theta[place] = math.Sqrt(variance)
	}
	return nil
}

// fillsEveryRegime counts the visits to each state, and tells whether they give a proper posterior.
func (e *regressionEquations) fillsEveryRegime(path []spell) bool {
	clear(e.visits)
	for _, spell := range path {
		e.visits[spell.state] += floats.Sum(e.observed[spell.start:spell.end])
	}
	for k, least := range e.leastVisits {
		chain := &e.process.chains[k]
		for regime := range chain.regimes {
			total := 0.0
			for state, visits := range e.visits {
				if chain.regimeOf[state] == regime {
					total += visits
				}
			}
			if total < least {
				return false
			}
		}
	}
	return true
}
