package statespace

import (
	"math"
	"strings"

	"github.com/econb/econb/econ/internal/linalg"
)

// Equation is a quadratic function of the states x with an intercept that
// depends on the regime s. Row r is
//
//	Intercept[s][r] + Slope[r]·x + x'Curvature[r]x/2.
type Equation struct {
	// Intercept is indexed [regime][row]. Nil means zero.
	Intercept [][]float64
	// Slope is indexed [row][state].
	Slope [][]float64
	// Curvature is indexed [row][state][state], each row's matrix symmetric.
	// It is nil for a linear equation, and a linear row may be nil.
	Curvature [][][]float64
}

// Model is a state-space model of up to second order whose intercepts and shock
// variances follow a Markov chain s(t):
//
//	x(t+1) = Transition(x(t), s(t)) + shock,   shock ~ N(0, ShockCovariance[s(t)])
//	y(t)   = Measurement(x(t), s(t)) + error,  error ~ N(0, ErrorCovariance)
//
// The regime of period t sets the variance of the shocks of t+1, so agents know
// that variance one period ahead.
//
// The fields are plain so that a likelihood can refill one Model in place. No
// function of this package changes them.
type Model struct {
	// States names the elements of x. Observables names those of y, which are
	// the columns read from the data.
	States, Observables []string

	Transition, Measurement Equation

	// ShockCovariance is indexed [regime][state][state]. It may be singular.
	ShockCovariance [][][]float64
	// ErrorCovariance is indexed [observable][observable]. Nil means zero.
	ErrorCovariance [][]float64
	// RegimeTransition is indexed [from][to]. Nil means one regime.
	RegimeTransition [][]float64

	// The distribution of the period before the first observation: the regime
	// is independent of the states, which are normal. A field that is nil takes
	// its stationary value, in which curvature counts for the mean alone.
	InitialProbability []float64
	InitialMean        []float64
	InitialCovariance  [][]float64
	// Diffuse is as in Linear. It needs a model without curvature, and the Kim filter.
	Diffuse []string
}

// Regimes returns the number of regimes, which is at least one.
func (m *Model) Regimes() int {
	if m == nil {
		return 0
	}
	return max(1, len(m.RegimeTransition))
}

// moveProbability is the probability of going from one regime to another.
func (m *Model) moveProbability(from, to int) float64 {
	if len(m.RegimeTransition) == 0 {
		return 1
	}
	return m.RegimeTransition[from][to]
}

// startProbability is a regime's probability before the first observation.
func (m *Model) startProbability(regime int) float64 {
	if len(m.InitialProbability) == 0 {
		return 1
	}
	return m.InitialProbability[regime]
}

// errorCovariance is the covariance of two measurement errors.
func (m *Model) errorCovariance(a, b int) float64 {
	if m.ErrorCovariance == nil {
		return 0
	}
	return m.ErrorCovariance[a][b]
}

// intercept is one row's intercept in a regime.
func (e *Equation) intercept(regime, row int) float64 {
	if e.Intercept == nil {
		return 0
	}
	return e.Intercept[regime][row]
}

// curvature is one row's matrix of second derivatives, or nil.
func (e *Equation) curvature(row int) [][]float64 {
	if e.Curvature == nil {
		return nil
	}
	return e.Curvature[row]
}

// linearise returns one row's value at x without its intercept, and stores its
// derivatives there in gradient.
func (e *Equation) linearise(gradient []float64, row int, x []float64) float64 {
	copy(gradient, e.Slope[row])
	value := linalg.Dot(e.Slope[row], x)
	for a, second := range e.curvature(row) {
		bend := linalg.Dot(second, x)
		gradient[a] += bend
		value += bend * x[a] / 2
	}
	return value
}

// tangent stores every row's value at x without its intercept, and returns the derivatives there.
func (e *Equation) tangent(values, x []float64) [][]float64 {
	if e.Curvature == nil {
		setAffine(values, nil, e.Slope, x)
		return e.Slope
	}
	slope := linalg.NewRows(len(values), len(x))
	for r, gradient := range slope {
		values[r] = e.linearise(gradient, r, x)
	}
	return slope
}

// value is one row's value at x without its intercept.
func (e *Equation) value(row int, x []float64) float64 {
	value := linalg.Dot(e.Slope[row], x)
	for a, second := range e.curvature(row) {
		value += linalg.Dot(second, x) * x[a] / 2
	}
	return value
}

// evaluate stores every row's value at x in a regime in dst.
func (e *Equation) evaluate(dst []float64, regime int, x []float64) {
	for row := range dst {
		dst[row] = e.intercept(regime, row) + e.value(row, x)
	}
}

func (m *Model) logMoveProbabilities() [][]float64 {
	logs := linalg.NewRows(m.Regimes(), m.Regimes())
	for from, row := range logs {
		for to := range row {
			row[to] = math.Log(m.moveProbability(from, to))
		}
	}
	return logs
}

func (m *Model) listObservables(rows []int) string {
	if len(rows) == 0 {
		return "none"
	}
	return strings.Join(pick(m.Observables, rows), ", ")
}
