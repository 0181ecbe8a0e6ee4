package switching

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
)

// negligibleWeight is the posterior probability of a state below which the M-step skips it.
const negligibleWeight = 1e-10

// meanForm implements coefficients for Hamilton's switching-mean form. The model
// is linear in the mean's coefficients given the autoregressive ones, and the
// other way round, so a step takes the two blocks in turn.
type meanForm struct {
	*design
	sample    *sample
	observed  []float64
	history   [][]int     // the joint regimes in each state, [state][lag]
	deviation [][]float64 // y less its mean, [joint regime][row of the data]
	residual  [][]float64
	means     block
	dynamics  block
}

// A block is consecutive terms and the normal equations of their coefficients.
type block struct {
	terms  []term
	offset int // in theta
	normal normalEquations
	row    []float64
}

func newBlock(terms []term) block {
	if len(terms) == 0 {
		return block{}
	}
	last := terms[len(terms)-1].places
	offset := terms[0].places[0]
	size := last[len(last)-1] + 1 - offset
	return block{terms, offset, newNormalEquations(size), make([]float64, size)}
}

func newMeanForm(d *design, s *sample) *meanForm {
	f := &meanForm{
		design: d, sample: s, observed: s.observed(), deviation: linalg.NewRows(d.process.joint, len(d.y)),
		residual: linalg.NewRows(d.process.states, s.periods),
		means:    newBlock(d.terms[:d.exogenous()]), dynamics: newBlock(d.terms[d.exogenous():]),
	}
	for state := range d.process.states {
		regimes := make([]int, d.lags+1)
		for lag := range regimes {
			regimes[lag] = d.process.earlier(state, lag)
		}
		f.history = append(f.history, regimes)
	}
	return f
}

func (f *meanForm) setDeviations(theta []float64) {
	for regime, deviation := range f.deviation {
		copy(deviation, f.y)
		for j, term := range f.means.terms {
			floats.AddScaled(deviation, -theta[term.inState[regime]], f.x[j])
		}
	}
}

func (f *meanForm) residuals(theta []float64) [][]float64 {
	f.setDeviations(theta)
	for state, residual := range f.residual {
		regimes := f.history[state]
		copy(residual, f.deviation[regimes[0]][f.sample.first:])
		for j, term := range f.dynamics.terms {
			earlier := f.deviation[regimes[j+1]][f.sample.first-j-1:]
			floats.AddScaled(residual, -theta[term.inState[state]], earlier[:len(residual)])
		}
		for _, t := range f.sample.gaps {
			residual[t] = 0
		}
	}
	return f.residual
}

// A stateWeights calls visit for each period and state that has weight.
type stateWeights func(visit func(t, state int, weight float64))

func (f *meanForm) maximize(theta []float64, weights [][]float64, withPrior bool) bool {
	return f.step(theta, withPrior, nil, func(visit func(t, state int, weight float64)) {
		for t, row := range weights {
			for state, weight := range row {
				if weight > negligibleWeight {
					visit(t, state, weight)
				}
			}
		}
	})
}

func (f *meanForm) draw(theta []float64, path []spell, random *rand.Rand) bool {
	return f.step(theta, true, random, func(visit func(t, state int, weight float64)) {
		for _, spell := range path {
			for t := spell.start; t < spell.end; t++ {
				visit(t, spell.state, 1)
			}
		}
	})
}

func (f *meanForm) step(theta []float64, withPrior bool, random *rand.Rand, weights stateWeights) bool {
	if !f.update(&f.means, f.meanRow, theta, withPrior, random, weights) {
		return false
	}
	f.setDeviations(theta)
	return f.update(&f.dynamics, f.dynamicsRow, theta, withPrior, random, weights)
}

// meanRow sets the regressors of the mean's coefficients at row t of the data and
// returns their dependent variable: each is quasi-differenced by 1 - phi(L).
func (f *meanForm) meanRow(theta []float64, t, state int) float64 {
	y := 0.0
	for lag, regime := range f.history[state] {
		factor := 1.0
		if lag > 0 {
			factor = -theta[f.dynamics.terms[lag-1].inState[state]]
		}
		y += factor * f.y[t-lag]
		for j := range f.means.terms {
			f.means.row[f.means.terms[j].inState[regime]] += factor * f.x[j][t-lag]
		}
	}
	return y
}

// dynamicsRow is meanRow for the autoregressive coefficients.
func (f *meanForm) dynamicsRow(_ []float64, t, state int) float64 {
	regimes, b := f.history[state], &f.dynamics
	for j := range b.terms {
		b.row[b.terms[j].inState[state]-b.offset] = f.deviation[regimes[j+1]][t-j-1]
	}
	return f.deviation[regimes[0]][t]
}

func (f *meanForm) update(b *block, setRow func(theta []float64, t, state int) float64,
	theta []float64, withPrior bool, random *rand.Rand, weights stateWeights) bool {
	linalg.ClearRows(b.normal.a)
	clear(b.normal.right)
	weights(func(t, state int, weight float64) {
		if f.observed[t] == 0 {
			return
		}
		clear(b.row)
		y, sigma := setRow(theta, f.sample.first+t, state), theta[f.sigma.inState[state]]
		weight /= sigma * sigma
		linalg.AddLowerSquare(b.normal.a, weight, b.row)
		for i, x := range b.row {
			b.normal.right[i] += weight * x * y
		}
	})
	if withPrior {
		b.addPrior()
	}
	if !b.normal.solve(0, 1, random) {
		return false
	}
	copy(theta[b.offset:], b.normal.right)
	return true
}

func (b *block) addPrior() {
	for _, term := range b.terms {
		if term.prior == nil {
			continue
		}
		precision := 1 / (term.prior.SD * term.prior.SD)
		for _, place := range term.places {
			i := place - b.offset
			b.normal.a[i][i] += precision
			b.normal.right[i] += precision * term.prior.Mean
		}
	}
}
