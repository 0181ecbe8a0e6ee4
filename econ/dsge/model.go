package dsge

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/econ/dsge/internal/perturb"
	"github.com/econb/econb/econ/dsge/internal/structural"
	"github.com/econb/econb/internal/spelling"
)

// maxOrder is the highest order of approximation.
const maxOrder = 3

// A Model is a model file with whatever has been added to it in Go.
type Model struct {
	file      *modfile.File
	equations *structural.Model
	chains    []chain
	replaced  overridden
	pricing   pricing
	functions int // rows of equations after the equations themselves
	layout    *perturb.Layout
	jumps     []jumpEffect // those that order 1 does not do justice to

	order  int // 0 until WithOrder chooses one
	values []float64
	set    econ.Params // what With has changed
	priors map[string]bayes.Prior
	filter string

	trends       map[string]int // of observables, as places among a point's Constants
	steadyValues map[string]float64
	steadyFunc   steadyFunc
}

func (m *Model) check() error {
	if m == nil || m.file == nil {
		return errors.New("the model is nil or empty: make it with dsge.Load or dsge.Parse")
	}
	return nil
}

// compiled returns a model of the file with the settings of m.
func (m Model) compiled(file *modfile.File) (*Model, error) {
	blocks, err := readBlocks(file)
	if err != nil {
		return nil, err
	}
	m.file, m.chains, m.pricing, m.functions = file, blocks.chains, blocks.pricing, len(blocks.extras.Functions)
	if m.replaced, err = findOverridden(file, m.chains); err != nil {
		return nil, err
	}
	m.trends = map[string]int{}
	for _, trend := range file.Trends {
		m.trends[trend.Symbol.Name] = blocks.constants([]modfile.Expr{trend.Value})[0]
	}
	blocks.extras.SteadyValues = m.steadyValues
	if m.steadyFunc != nil {
		blocks.extras.SteadyFunc = m.steadyFunc
	}
	if m.equations, err = structural.Compile(file, blocks.extras); err != nil {
		return nil, err
	}
	for i := range m.chains {
		m.chains[i].locateShocks(m.equations.Shocks)
	}
	m.chooseLayout()
	if m.values, err = m.overlay(m.equations.Values, m.set); err != nil {
		return nil, err
	}
	return &m, nil
}

func (m *Model) chooseLayout() {
	var levels []int
	for _, c := range m.chains {
		for _, jump := range c.jumps {
			levels = append(levels, jump.shock)
		}
	}
	m.layout = perturb.NewLayout(m.equations, m.functions, min(m.Order(), maxOrder), levels)
	m.jumps = m.multiplyingJumps()
}

// Name returns the name of the model's file.
func (m *Model) Name() string {
	if m.check() != nil {
		return ""
	}
	return m.file.Name
}

// Order returns the order of approximation: that of [Model.WithOrder], or else of the file's
// first stoch_simul or estimation. A file with neither has order 1, or 2 with a yield curve.
// Otherwise a model declared linear has order 1.
func (m *Model) Order() int {
	if m.check() != nil {
		return 0
	}
	switch {
	case m.order != 0:
		return m.order
	case len(m.file.Commands) == 0 && m.pricing.discount != absent:
		return 2
	}
	return m.file.Order()
}

// Variables returns the names of the declared variables, and then of the yield curve's outputs.
func (m *Model) Variables() []string {
	if m.check() != nil {
		return nil
	}
	return slices.Concat(m.equations.Variables[:m.equations.Declared], m.file.Names(modfile.Output))
}

// Shocks returns the names of the shocks.
func (m *Model) Shocks() []string {
	if m.check() != nil {
		return nil
	}
	return slices.Clone(m.equations.Shocks)
}

// Observables returns the names listed by varobs.
func (m *Model) Observables() []string {
	if m.check() != nil {
		return nil
	}
	names := make([]string, len(m.file.Observed))
	for i, observed := range m.file.Observed {
		names[i] = observed.Name
	}
	return names
}

// Notes says what in the file was skipped, replaced by a chain, or lost at order 1.
func (m *Model) Notes() []string {
	if m.check() != nil {
		return nil
	}
	return slices.Concat(m.file.Notes, m.replaced.notes, m.jumpNotes())
}

// Values returns the parameters that have a value.
func (m *Model) Values() econ.Params {
	if m.check() != nil {
		return nil
	}
	return m.named(m.values)
}

func (m *Model) named(values []float64) econ.Params {
	params := econ.Params{}
	for i, name := range m.equations.Parameters {
		if !math.IsNaN(values[i]) {
			params[name] = values[i]
		}
	}
	return params
}

// With returns the model with other values for some parameters. As in Dynare, a parameter
// that the file computed from them outside the model keeps its value.
func (m *Model) With(params econ.Params) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	values, err := m.overlay(m.values, params)
	if err != nil {
		return nil, err
	}
	changed := *m
	changed.values, changed.set = values, econ.Params{}
	maps.Copy(changed.set, m.set)
	maps.Copy(changed.set, params)
	return &changed, nil
}

// Caveats says what changing the named parameters does not do: steady_state_model may overwrite
// one, and a parameter that the file computed from one keeps its value.
func (m *Model) Caveats(names ...string) []string {
	if m.check() != nil {
		return nil
	}
	var caveats []string
	for _, name := range names {
		if m.steadyFunc == nil && m.steadyValues == nil && slices.Contains(m.equations.Recalibrated(), name) {
			caveats = append(caveats, fmt.Sprintf("steady_state_model sets %s, and so overrides another value for it", name))
		}
		stale := slices.DeleteFunc(m.file.ComputedFrom(name), func(other string) bool {
			return slices.Contains(names, other) || slices.Contains(m.equations.Recalibrated(), other)
		})
		if len(stale) > 0 {
			caveats = append(caveats, fmt.Sprintf("the file computes %s from %s only once; to follow %[2]s, use a # local or steady_state_model",
				strings.Join(stale, ", "), name))
		}
	}
	return caveats
}

// overlay returns a copy of values with params in their places.
func (m *Model) overlay(values []float64, params econ.Params) ([]float64, error) {
	values = slices.Clone(values)
	for _, name := range slices.Sorted(maps.Keys(params)) {
		i, err := m.find("parameter", name, m.equations.Parameters)
		if err != nil {
			return nil, err
		}
		values[i] = params[name]
	}
	return values, nil
}

// find returns the place of a name in a list of one kind of names.
func (m *Model) find(kind, name string, known []string) (int, error) {
	i := slices.Index(known, name)
	if i < 0 {
		return 0, fmt.Errorf("%s has no %s %q; %s", m.Name(), kind, name, spelling.Hint(name, known))
	}
	return i, nil
}

// WithOrder returns the model with another order of approximation.
func (m *Model) WithOrder(order int) (*Model, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	if order < 1 || order > maxOrder {
		return nil, m.orderError(order)
	}
	changed := *m
	changed.order = order
	changed.chooseLayout()
	return &changed, nil
}

func (m *Model) orderError(order int) error {
	return fmt.Errorf("%s: cannot solve to order %d; choose from 1 to %d with --order or WithOrder", m.Name(), order, maxOrder)
}
