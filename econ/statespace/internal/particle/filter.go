package particle

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/splitmix"
	"github.com/econb/econb/internal/simd"
)

// resampleBelow is the effective share of the particles at which they are resampled.
// It is high because opposite noise cancels best between copies of one particle.
const resampleBelow = 0.8

// Data are the observations.
type Data struct {
	Values  [][]float64 // [period][observable]
	Present [][]int     // [period]: the observables that are not missing
}

// Failure says that no particle gave a period's data a finite density.
type Failure struct{ Period int }

func (f *Failure) Error() string { return fmt.Sprintf("no particle survives period %d", f.Period) }

// Filter is the workspace of one goroutine. Its results never depend on its earlier runs.
type Filter struct {
	set  simd.Set
	data Data
	// allStates makes the particles keep the states that the next period does not need.
	allStates bool

	model    *Model
	engine   *engine
	calendar calendar
	flat     Site // no look-ahead
	prior    prior[float64]

	swarm
	source rand.PCG
	random *rand.Rand
}

// calendar gives each period its stage. Periods with the same system and the
// same observables present share one.
type calendar struct {
	systems, offset int
	initial         *stage
	byPeriod        []*stage
	firsts          []int // the first period of each stage
}

// New returns a filter that is ready for [Filter.Load].
func New(set simd.Set, data Data) *Filter {
	f := &Filter{set: set, data: data}
	f.random = rand.New(&f.source)
	return f
}

// Load prepares the filter for a model, which must not change before the last run on it.
func (f *Filter) Load(m *Model) {
	f.model = m
	if len(f.flat.Tilt) != len(m.Laws) {
		f.flat = newSite(len(m.Laws))
	}
	f.chooseEngine()
	if c := f.calendar; c.systems != len(m.Systems) || c.offset != m.Offset {
		f.makeCalendar()
	}
	needed := make([]bool, m.States)
	prepare := func(s *stage, system System, t int) {
		for state := range needed {
			needed[state] = f.allStates || m.Systems[m.systemIndex(t+1)].carries(state)
		}
		s.fill(m, system, f.engine.order)
		s.step = f.engine.stepFor(s, needed, t < 0)
	}
	prepare(f.calendar.initial, System{Terms: m.Initial}, -1)
	for _, t := range f.calendar.firsts {
		prepare(f.calendar.byPeriod[t], m.Systems[m.systemIndex(t)], t)
	}
}

// chooseEngine keeps the engine if the particles have the same fields as before.
func (f *Filter) chooseEngine() {
	m, periods := f.model, len(f.data.Values)
	var order, guided, carried []int
	for k, law := range m.Laws {
		if law.random() && m.guides(k, periods) {
			guided = append(guided, k)
		} else if law.random() {
			order = append(order, k)
		}
	}
	order = append(order, guided...)
	for state := range m.States {
		if f.allStates || slices.ContainsFunc(m.Systems, func(s System) bool { return s.carries(state) }) {
			carried = append(carried, state)
		}
	}
	e := f.engine
	if e == nil || len(e.steps) > 2*periods+16 || // models of ever new patterns must not fill the memory
		e.states != m.States || e.guided != len(guided) || !slices.Equal(e.order, order) || !slices.Equal(e.carried, carried) {
		f.engine = newEngine(f.set, order, len(guided), m.States, len(f.data.Values[0]), carried)
		f.calendar = calendar{}
	}
}

func (f *Filter) makeCalendar() {
	m, volatilities := f.model, len(f.engine.order)
	c := calendar{systems: len(m.Systems), offset: m.Offset, initial: newStage(m.States, volatilities, nil)}
	stages := map[string]*stage{}
	for t, present := range f.data.Present {
		key := fmt.Sprint(m.systemIndex(t), present)
		if stages[key] == nil {
			stages[key] = newStage(m.States, volatilities, present)
			c.firsts = append(c.firsts, t)
		}
		c.byPeriod = append(c.byPeriod, stages[key])
	}
	f.calendar = c
}

// Exact reports whether the loaded model has no random volatility, so that a run is the Kalman filter.
func (f *Filter) Exact() bool { return len(f.engine.order) == 0 }

// Run says how to filter.
type Run struct {
	Particles int       // rounded up to whole blocks
	LookAhead LookAhead // may be nil
	Seed      uint64

	// watch is called when each period has been weighed, from -1 on.
	watch func(t int)
}

// LogLik returns the log of an unbiased estimate of the loaded model's likelihood.
func (f *Filter) LogLik(run Run) (float64, error) {
	f.begin(run)
	total, last := 0.0, len(f.data.Values)-1
	for t := -1; t <= last; t++ {
		constant, top := f.advance(run.LookAhead, t)
		if math.IsInf(top, 0) {
			return math.Inf(-1), &Failure{max(t, 0)}
		}
		total = total + constant + top
		if run.watch != nil {
			run.watch(t)
		}
		if t == last || f.uneven() {
			total += math.Log(f.totalWeight / float64(f.count))
			f.resample(f.random.Float64())
		}
	}
	return total, nil
}

func (f *Filter) begin(run Run) {
	e := f.engine
	if f.Exact() {
		run.Particles = 1
	}
	f.reset(run.Particles, e.fields)
	f.source.Seed(splitmix.Mix(run.Seed), splitmix.Mix(^run.Seed))
	simd.Seed(e.machine.Slice(e.generators, simd.GeneratorWords*Block), &f.source)
	f.prior = newPrior(e.machine.Slice(e.prior, priorSize(len(e.order))), len(e.order))
}

// advance moves and weighs the particles of period t. It returns the constant
// part of their log weights, and the largest of the rest.
func (f *Filter) advance(lookAhead LookAhead, t int) (constant, top float64) {
	constant = setPrior(f.prior, f.model, f.engine.order, f.site(lookAhead, t), t) + f.move(t)
	return constant, f.weigh(f.engine)
}

func (f *Filter) uneven() bool { return f.effective < resampleBelow*float64(f.count) }

// move takes every particle through period t, and returns the constant part of their log weights.
func (f *Filter) move(t int) float64 {
	e, s := f.engine, f.calendar.initial
	memory := e.machine.Memory()
	if t >= 0 {
		s = f.calendar.byPeriod[t]
		s.observe(memory[e.observations:], f.data.Values[t])
	}
	for place, i := range s.step.sources {
		memory[int(s.step.coefficients)+place] = s.all[i]
	}
	memory[e.shift] = f.shift
	size := e.fields * Block
	for block := range f.count / Block {
		f.fetch(memory[e.in:][:size], block)
		if block%2 == 1 {
			e.flipNoise.Run()
		} else {
			e.drawNoise.Run()
		}
		s.step.program.Run()
		copy(f.next[block*size:], memory[e.out:][:size])
	}
	f.current, f.next = f.next, f.current
	f.moved, f.resampled = f.resampled, false
	const logTwoPi = 1.8378770664093454835606594728112353
	return s.logJacobian - float64(len(s.present))*logTwoPi/2
}
