package perturb

import (
	"slices"

	"github.com/econb/econb/econ/dsge/internal/structural"
)

// A Layout says what a model's states are. It is immutable.
//
// A variable whose equation is a linear AR(1) with shocks of its own, and whose lag
// appears nowhere else, is an exogenous process: its current value is one state, in
// place of its lag and its shocks. That shortens the state vector, and filters cost
// its cube.
type Layout struct {
	// States names the elements of x: "k(-1)" for a lag, then the exogenous
	// processes, then the shocks that belong to none.
	States []string
	// Lags is the number of lagged variables at the head of x.
	Lags int

	model               *structural.Model
	order               int
	lagVariables        []int // the variable behind each lag in x
	lagState            []int // for each of model.Lagged, its place in x, or none
	shockState          []int // for each shock, its place in x, or none
	processes           []process
	processOf           []int // for each row, the process whose equation it is, or none
	slopes, shockSlopes []variableSlope
}

// variableSlope is the first derivative of an equation in a variable or a shock, with its place among a point's.
type variableSlope struct{ equation, variable, place int }

const none = -1

// process is an exogenous process with an equation of its own.
type process struct {
	variable, equation int
	lag                int // its place in model.Lagged, or none
}

// argumentKind tells the four groups of a model's dynamic arguments apart.
type argumentKind int

const (
	lagged argumentKind = iota
	current
	led
	shock
)

// argument returns the group of a dynamic argument and its place there.
func (l *Layout) argument(index int) (argumentKind, int) {
	for kind, size := range [...]int{len(l.model.Lagged), len(l.model.Variables), len(l.model.Led)} {
		if index < size {
			return argumentKind(kind), index
		}
		index -= size
	}
	return shock, index
}

func (l *Layout) arguments() int {
	return len(l.model.Lagged) + len(l.model.Variables) + len(l.model.Led) + len(l.model.Shocks)
}

// NewLayout chooses the states of a model for a solution of the given order.
// The model has functions rows after its equations. The shocks listed as persistent
// stay states themselves.
func NewLayout(model *structural.Model, functions, order int, persistent []int) *Layout {
	l := &Layout{model: model, order: order}
	l.processOf = slices.Repeat([]int{none}, len(model.Variables)+functions)
	l.lagState = make([]int, len(model.Lagged))
	l.shockState = make([]int, len(model.Shocks))
	l.findProcesses(persistent)
	for k, entry := range model.Pattern(1) {
		switch kind, place := l.argument(entry.Args[0]); {
		case entry.Row >= len(model.Variables):
		case kind == shock:
			l.shockSlopes = append(l.shockSlopes, variableSlope{entry.Row, place, k})
		default:
			l.slopes = append(l.slopes, variableSlope{entry.Row, l.variableOf(entry.Args[0]), k})
		}
	}

	for i, variable := range model.Lagged {
		if l.lagState[i] != none {
			l.lagState[i] = len(l.States)
			l.States = append(l.States, model.StateNames[i])
			l.lagVariables = append(l.lagVariables, variable)
		}
	}
	l.Lags = len(l.States)
	for i, p := range l.processes {
		l.processOf[p.equation] = i
		l.States = append(l.States, model.Variables[p.variable])
	}
	for i, name := range model.Shocks {
		if l.shockState[i] != none {
			l.shockState[i] = len(l.States)
			l.States = append(l.States, name)
		}
	}
	return l
}

// findProcesses fills l.processes, and marks the lags and shocks that they absorb.
func (l *Layout) findProcesses(persistent []int) {
	rowArguments := make([][]int, len(l.processOf))
	uses := make([]int, l.arguments())
	for _, entry := range l.model.Pattern(1) {
		rowArguments[entry.Row] = append(rowArguments[entry.Row], entry.Args[0])
		uses[entry.Args[0]]++
	}
	if l.order > 1 {
		for _, entry := range l.model.Pattern(2) {
			rowArguments[entry.Row] = nil
		}
	}
	for row, arguments := range rowArguments[:len(l.model.Variables)] {
		p, shocks, ok := l.asProcess(arguments, uses)
		taken := slices.ContainsFunc(l.processes, func(other process) bool { return other.variable == p.variable })
		if !ok || taken || slices.ContainsFunc(shocks, func(s int) bool { return slices.Contains(persistent, s) }) {
			continue
		}
		p.equation = row
		l.processes = append(l.processes, p)
		if p.lag != none {
			l.lagState[p.lag] = none
		}
		for _, s := range shocks {
			l.shockState[s] = none
		}
	}
	slices.SortFunc(l.processes, func(a, b process) int { return a.variable - b.variable })
}

// asProcess reports whether a linear equation in the given arguments is an AR(1)
// whose lag and shocks no other row uses.
func (l *Layout) asProcess(arguments, uses []int) (p process, shocks []int, ok bool) {
	p = process{variable: none, lag: none}
	for _, index := range arguments {
		switch kind, place := l.argument(index); {
		case kind == current && p.variable == none:
			p.variable = place
		case kind == lagged && p.lag == none && uses[index] == 1:
			p.lag = place
		case kind == shock && uses[index] == 1:
			shocks = append(shocks, place)
		default:
			return p, nil, false
		}
	}
	ownLag := slices.Index(l.model.Lagged, p.variable)
	return p, shocks, p.variable != none && len(shocks) > 0 && p.lag == ownLag
}
