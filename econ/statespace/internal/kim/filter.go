// Package kim is the fast form of the extended Kim filter's likelihood, and so
// of the Kalman filter's. Package statespace defines the model, has the plain
// form, and tests this one against it.
//
// The arithmetic of a period is written once as a [simd.Program] that leaves out
// the model's zeros. With several regimes the vector lanes hold regimes: the old
// one while predicting and updating, and the new one while collapsing. With one
// regime, or few regimes and many states, they hold the columns of a row.
package kim

import (
	"math"
	"slices"

	"github.com/econb/econb/internal/simd"
)

// Equation is as in package statespace.
type Equation struct {
	Intercept [][]float64   // [regime][row], or nil
	Slope     [][]float64   // [row][state]
	Curvature [][][]float64 // [row][state][state]; nil, or nil for a linear row
}

// Model is as in package statespace. Its sizes must have been checked.
type Model struct {
	Transition, Measurement Equation
	ShockCovariance         [][][]float64
	ErrorCovariance         [][]float64
	RegimeTransition        [][]float64
	InitialProbability      []float64
	InitialMean             []float64
	InitialCovariance       [][]float64
}

func (m *Model) regimes() int { return len(m.ShockCovariance) }

// Settings say how to filter.
type Settings struct {
	Set simd.Set
	// Presample is the number of periods left out of the total.
	Presample int
	// SingularPivot is the least share of an observable's forecast variance that
	// must be left given the observables before it.
	SingularPivot float64
}

// Filter evaluates the likelihood of one data set. It is for one goroutine.
type Filter struct {
	Settings
	periods []period
	gaps    bool
	shape   shape            // of the last model
	plans   map[string]*plan // by shape
}

// period is one row of the data, in the reverse order that a plan keeps observables in.
type period struct {
	inputs  []float64 // the values with 0 where missing, then 1 or 0 for present or missing
	present int
}

// keptPlans bounds the memory of a filter that is given models of many shapes.
const keptPlans = 8

// New returns a filter for data indexed [period][observable], NaN where missing.
func New(data [][]float64, settings Settings) *Filter {
	f := &Filter{Settings: settings, periods: make([]period, len(data)), plans: map[string]*plan{}}
	for t, values := range data {
		p := period{inputs: make([]float64, 2*len(values))}
		for r, value := range slices.Backward(values) {
			if place := len(values) - 1 - r; !math.IsNaN(value) {
				p.inputs[place], p.inputs[len(values)+place] = value, 1
				p.present++
			}
		}
		f.periods[t] = p
		f.gaps = f.gaps || p.present < len(values)
	}
	return f
}

// LogLik returns the log-likelihood, which does not depend on earlier calls. It
// reports false if a forecast covariance is singular, a number is not finite or
// the model is too large; the plain filter then has the last word.
func (f *Filter) LogLik(m *Model) (float64, bool) {
	p := f.planFor(m)
	if p == nil {
		return math.NaN(), false
	}
	p.load(m)
	total := 0.0
	for t := range f.periods {
		total += p.advance(&f.periods[t])
		if math.IsNaN(total) {
			break
		}
		if t == f.Presample-1 {
			total = -p.logTotalWeight()
		}
	}
	total += p.logTotalWeight()
	return total, p.regular() && !math.IsNaN(total) && !math.IsInf(total, 0)
}

// planFor returns a plan whose program has every product that the model needs.
// Products with zero do not change a sum, so a plan that has more, for the sake
// of an earlier model of the same shape, gives the same result to the last bit.
func (f *Filter) planFor(m *Model) *plan {
	f.shape.read(m)
	p := f.plans[string(f.shape.key)]
	if p != nil && p.transition.covers(&m.Transition) && p.measurement.covers(&m.Measurement) {
		return p
	}
	if len(f.plans) == keptPlans {
		clear(f.plans)
	}
	p = newPlan(m, &f.shape, p, f.Settings, f.gaps)
	f.plans[string(f.shape.key)] = p
	return p
}

// advance filters a period. It scales the regimes' weights so that the largest
// is one, and returns the log of the factor that it took out.
func (p *plan) advance(data *period) float64 {
	memory := p.machine.Memory()
	copy(memory[p.data:], data.inputs)
	complete := 2*data.present == len(data.inputs)
	if complete && p.steady.reached {
		p.meanStep.Run()
	} else {
		p.step.Run()
		if p.meanStep != nil {
			p.watchSteadyState(complete)
		}
	}
	logWeights := memory[p.newLogWeights:][:p.regimes]
	top := logWeights[0]
	for _, logWeight := range logWeights[1:] {
		if logWeight > top { // unlike max, this does not make the next period wait
			top = logWeight
		}
	}
	for s, logWeight := range logWeights {
		memory[int(p.logWeights)+s] = logWeight - top
	}
	const logTwoPi = 1.8378770664093454835606594728112353
	return top - float64(data.present)*logTwoPi/2
}

func (p *plan) logTotalWeight() float64 {
	total := 0.0
	for _, logWeight := range p.machine.Slice(p.logWeights, p.regimes) {
		total += math.Exp(logWeight)
	}
	return math.Log(total)
}

// regular reports whether every pivot since load has been large enough.
func (p *plan) regular() bool {
	return slices.Min(p.machine.Slice(p.leastMargin, p.observables*p.machine.Lanes())) > 0
}
