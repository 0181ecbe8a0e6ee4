package particle

import (
	"strconv"

	"github.com/econb/econb/internal/simd"
)

// Block is the number of particles that a program moves at once. It is the same
// for every instruction set, so that all of them use the same random numbers.
const Block = 64

// cloud names what a particle carries from one period to the next.
type cloud struct {
	logWeight, logLookAhead formula
	logVariances, variances []formula // less their means, and relative to their levels
	states                  gaussian
}

// The first fields of a block. The variances, means and covariances follow.
const (
	logWeightField = iota
	logLookAheadField
	firstLogVarianceField
)

// engine holds the programs for particles with given fields. They read a block
// of particles from in and write it to out, a row for each field.
type engine struct {
	machine  *simd.Machine
	compiler *simd.Compiler

	order          []int // of the random volatilities, with the guided last
	guided, states int
	carried        []int // the states that a particle keeps
	fields         int

	in, out             simd.Address
	generators, noise   simd.Address
	observations, prior simd.Address
	shift, weights      simd.Address

	drawNoise, flipNoise *simd.Program
	weigh                *simd.Program // weights = exp(weights)
	steps                map[string]*step
}

// step is the program of the stages that have the same zeros and ones.
type step struct {
	program      *simd.Program
	coefficients simd.Address
	sources      []int // where each coefficient is among a stage's numbers
}

func newEngine(set simd.Set, order []int, guided, states, observables int, carried []int) *engine {
	m := simd.NewMachine(set)
	e := &engine{
		machine: m, compiler: m.NewCompiler(Block),
		order: order, guided: guided, states: states, carried: carried, steps: map[string]*step{},
	}
	e.fields = e.meanField(len(carried)) + len(carried)*(len(carried)+1)/2
	e.in, e.out = m.Allocate(e.fields*Block), m.Allocate(e.fields*Block)
	e.generators, e.noise = m.Allocate(simd.GeneratorWords*Block), m.Allocate((len(order)+1)*Block)
	e.observations, e.prior = m.Allocate(observables), m.Allocate(priorSize(len(order)))
	e.shift, e.weights = m.Allocate(1), m.Allocate(Block)

	var draws []simd.Assignment
	for k := 0; k < len(order); k += 2 {
		a, b := simd.Normals(e.generators)
		draws = append(draws, simd.Assignment{To: row(e.noise, k), Value: a}, simd.Assignment{To: row(e.noise, k+1), Value: b})
	}
	e.drawNoise, e.flipNoise, e.weigh = e.compiler.Compile(draws), m.NewProgram(), m.NewProgram()
	e.flipNoise.Sum(e.noise, len(order)*Block, simd.Term{B: simd.Row(e.noise), Length: len(order) * Block, Subtract: true})
	e.weigh.Exp(e.weights, e.weights, Block)
	return e
}

func row(start simd.Address, i int) simd.Address { return start + simd.Address(i*Block) }

// meanField is the field of the mean of the i'th carried state.
func (e *engine) meanField(i int) int { return firstLogVarianceField + 2*len(e.order) + i }

// eachField visits the fields in order, with the states that each belongs to, or -1.
func (e *engine) eachField(c *cloud, visit func(field int, f *formula, a, b int)) {
	field := 0
	next := func(f *formula, a, b int) {
		visit(field, f, a, b)
		field++
	}
	next(&c.logWeight, -1, -1)
	next(&c.logLookAhead, -1, -1)
	for _, group := range [][]formula{c.logVariances, c.variances} {
		for k := range group {
			next(&group[k], -1, -1)
		}
	}
	for _, a := range e.carried {
		next(&c.states.mean[a], a, a)
	}
	for i, a := range e.carried {
		for _, b := range e.carried[:i+1] {
			next(&c.states.covariance[a][b], a, b)
		}
	}
}

// oldCloud reads the particles of the last period. Before the first they are zero.
func (e *engine) oldCloud(initial bool) *cloud {
	c := &cloud{
		logVariances: make([]formula, len(e.order)), variances: make([]formula, len(e.order)),
		states: gaussian{make([]formula, e.states), table[formula](e.states, e.states)},
	}
	if !initial {
		e.eachField(c, func(field int, f *formula, a, b int) {
			*f = simd.RowAt(row(e.in, field))
			if a != b {
				c.states.covariance[b][a] = *f
			}
		})
		c.logWeight = c.logWeight.Minus(simd.ScalarAt(e.shift))
	}
	return c
}

func addresses(start simd.Address, count, stride int, read func(simd.Address) formula) []formula {
	formulas := make([]formula, count)
	for i := range formulas {
		formulas[i] = read(start + simd.Address(i*stride))
	}
	return formulas
}

// advance is one period of the filter, in formulas. The initial period only
// draws the volatilities and sets the states' distribution given them.
func (e *engine) advance(m *matrices[formula], initial bool) *cloud {
	old, size := e.oldCloud(initial), len(e.order)
	p := newPrior(addresses(e.prior, priorSize(size), 1, simd.ScalarAt), size)
	predicted := predict(m, old.states, old.variances)
	readings := read(m, predicted, addresses(e.observations, len(m.loading), 1, simd.ScalarAt), old.variances)

	draw := propose(p, e.guided, old, readings, addresses(e.noise, size, Block, simd.RowAt), simd.Random(e.generators))
	next := &cloud{logVariances: draw.logVariances, variances: exps(draw.logVariances)}
	next.logLookAhead = logLookAhead(p, next.logVariances)
	if initial {
		predicted = predict(m, old.states, next.variances)
	}

	deviance, factors := draw.deviance, []formula{draw.factor}
	surprises := make([]formula, len(readings))
	for r, reading := range readings {
		surprises[r] = reading.surprise(next.variances)
		deviance = deviance.Plus(surprises[r].Times(surprises[r])).Plus(reading.guard)
		factors = append(factors, reading.inverseDeviation)
	}
	next.states = update(predicted, readings, surprises)
	next.logWeight = old.logWeight.Minus(old.logLookAhead).Plus(logProduct(factors)).Minus(deviance.Times(simd.Constant(0.5)))
	return next
}

// The kinds of coefficient, which a step's key lists.
const (
	zero byte = iota
	unit
	other
)

func kindOf(coefficient float64) byte {
	switch coefficient {
	case 0:
		return zero
	case 1:
		return unit
	}
	return other
}

// stepFor returns the program for a stage after which only some states are needed.
func (e *engine) stepFor(s *stage, needed []bool, initial bool) *step {
	key := strconv.AppendBool(make([]byte, 0, 1024), initial)
	for _, need := range needed {
		key = strconv.AppendBool(key, need)
	}
	for _, coefficient := range s.all {
		key = append(key, kindOf(coefficient))
	}
	if e.steps[string(key)] == nil {
		e.steps[string(key)] = e.compile(s, needed, initial)
	}
	return e.steps[string(key)]
}

func (e *engine) compile(s *stage, needed []bool, initial bool) *step {
	compiled, m := new(step), newMatrices[formula](e.states, len(s.present), len(e.order))
	for i, coefficient := range s.all {
		switch kindOf(coefficient) {
		case unit:
			m.all[i] = simd.One
		case other:
			compiled.sources = append(compiled.sources, i)
		}
	}
	compiled.coefficients = e.machine.Allocate(len(compiled.sources))
	for place, i := range compiled.sources {
		m.all[i] = simd.ScalarAt(compiled.coefficients + simd.Address(place))
	}
	var assignments []simd.Assignment
	e.eachField(e.advance(&m, initial), func(field int, f *formula, a, b int) {
		if a < 0 || needed[a] && needed[b] {
			assignments = append(assignments, simd.Assignment{To: row(e.out, field), Value: *f})
		}
	})
	compiled.program = e.compiler.Compile(assignments)
	return compiled
}
