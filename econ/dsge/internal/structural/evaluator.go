package structural

import (
	"fmt"
	"math"

	"github.com/econb/econb/econ/dsge/internal/symbolic"
)

// Point is a model evaluated at its steady state.
type Point struct {
	Parameters  []float64    // after steady_state_model has run
	Steady      []float64    // follows Model.Variables
	Residual    float64      // the largest that the steady state leaves in an equation
	Derivatives [3][]float64 // of each order up to the evaluator's, following Model.Pattern
	Functions   []float64    // the values of Extras.Functions
	Constants   []float64    // the values of Extras.Constants

	ShockCovariance []float64 // row-major, over Model.Shocks
	ErrorCovariance []float64 // row-major, over Model.Measured
}

// Evaluator evaluates a model at one vector of parameters after another. Its
// results do not depend on earlier calls.
type Evaluator struct {
	model  *Model
	order  int
	point  Point
	inputs [][]float64 // by class of leaf

	initial, closedForm, residuals, auxiliary, values, derivatives *symbolic.Runner

	slopes  []slope   // the first derivatives of the equations in variables
	sizes   []float64 // of each equation's terms
	search  *search   // for a numerical steady state; built on demand
	scratch []float64 // for factoring a covariance matrix
}

// NewEvaluator returns an evaluator of the derivatives up to an order from 1 to 3.
// At order 0 it gives the steady state and the values alone.
func (m *Model) NewEvaluator(order int) *Evaluator {
	e := &Evaluator{
		model:     m,
		order:     order,
		inputs:    make([][]float64, classes),
		initial:   m.initial.NewRunner(),
		residuals: m.residuals.NewRunner(),
		auxiliary: m.auxiliary.NewRunner(),
		values:    m.values.NewRunner(),
	}
	if m.closedForm != nil {
		e.closedForm = m.closedForm.NewRunner()
	}
	functions, constants := len(m.extras.Functions), len(m.extras.Constants)
	e.point = Point{
		Parameters:      make([]float64, len(m.Parameters)),
		Steady:          make([]float64, len(m.Variables)),
		Functions:       e.values.Outputs[:functions],
		Constants:       e.values.Outputs[functions : functions+constants],
		ShockCovariance: make([]float64, len(m.Shocks)*len(m.Shocks)),
		ErrorCovariance: make([]float64, len(m.Measured)*len(m.Measured)),
	}
	e.inputs[parameterClass] = e.point.Parameters
	e.inputs[variableClass], e.inputs[steadyClass] = e.point.Steady, e.point.Steady
	e.inputs[fixedClass] = e.initial.Outputs[m.Declared:]
	e.inputs[shockClass] = e.initial.Outputs[m.Declared+m.fixed:]
	for range m.unknown {
		e.inputs[unknownClass] = append(e.inputs[unknownClass], math.NaN())
	}
	if order > 0 {
		e.prepareDerivatives()
	}
	return e
}

func (e *Evaluator) prepareDerivatives() {
	tape := e.model.derivativeTape(e.order)
	if tape == nil {
		return
	}
	e.derivatives = tape.NewRunner()
	e.slopes, e.sizes = e.model.slopes(), make([]float64, len(e.model.Variables))
	rest := e.derivatives.Outputs
	for k := range e.order {
		size := len(e.model.Pattern(k + 1))
		e.point.Derivatives[k], rest = rest[:size:size], rest[size:]
	}
}

// Evaluate finds the steady state at the parameters, which follow Model.Parameters,
// and evaluates the model there. The point is valid until the next call.
//
// An error that depends on the parameters has a method Reason() string.
func (e *Evaluator) Evaluate(parameters []float64) (*Point, error) {
	m := e.model
	if len(parameters) != len(m.Parameters) {
		return nil, fmt.Errorf("%s has %d parameters, not %d", m.File.Name, len(m.Parameters), len(parameters))
	}
	if e.order > 0 && e.derivatives == nil {
		return nil, m.File.Errorf(m.File.ModelPos, "differentiating the model to order %d takes more than the limit of %d derivatives", e.order, MaxDerivatives)
	}
	copy(e.point.Parameters, parameters)
	if err := e.steadyState(); err != nil {
		return nil, err
	}
	e.point.Residual = largest(e.residuals.Outputs)
	copy(e.point.Steady[m.Declared:], e.auxiliary.Run(e.inputs))
	if e.order > 0 && !finite(e.derivatives.Run(e.inputs)) {
		return nil, e.derivativeError()
	}
	if err := e.verifySteadyState(); err != nil {
		return nil, err
	}
	if err := e.evaluateValues(); err != nil {
		return nil, err
	}
	return &e.point, nil
}

func finite(values []float64) bool {
	sum := 0.0
	for _, value := range values {
		sum += value * 0
	}
	return sum == 0
}

func (e *Evaluator) evaluateValues() error {
	m, p := e.model, &e.point
	values := e.values.Run(e.inputs)
	if !finite(values) {
		return e.valueError()
	}
	correlated := false
	for i, value := range values[len(values)-len(m.cells):] {
		c, matrix, n := m.cells[i], p.ShockCovariance, len(m.Shocks)
		if c.measurement {
			matrix, n = p.ErrorCovariance, len(m.Measured)
		}
		matrix[c.row*n+c.column], matrix[c.column*n+c.row] = value, value
		if c.row == c.column && value < 0 {
			return m.failure(badCovariance, c.written.Pos, "the variance of %s is negative (%g)", c.written.First, value)
		}
		correlated = correlated || c.row != c.column && value != 0
	}
	if correlated && (!e.semidefinite(p.ShockCovariance, len(m.Shocks)) || !e.semidefinite(p.ErrorCovariance, len(m.Measured))) {
		return m.failure(badCovariance, m.cells[len(m.cells)-1].written.Pos,
			"the covariance matrix is not positive semidefinite; check that the correlations lie between -1 and 1 and agree with each other")
	}
	return nil
}

// semidefinite eliminates the rows of a symmetric matrix, slightly inflated, and looks for a negative pivot.
func (e *Evaluator) semidefinite(matrix []float64, n int) bool {
	const inflation = 1 + 1e-9
	a := append(e.scratch[:0], matrix...)
	e.scratch = a
	for k := range n {
		a[k*n+k] *= inflation
	}
	for k := range n {
		for i := k + 1; i < n; i++ {
			if a[i*n+k] == 0 {
				continue
			}
			factor := a[i*n+k] / a[k*n+k]
			for j := k + 1; j <= i; j++ {
				a[i*n+j] -= factor * a[j*n+k]
			}
			if !(a[i*n+i] >= 0) {
				return false
			}
		}
	}
	return true
}
