package markov

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/categorical"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/limit"
)

// Workspace runs the filter, the smoother and the path sampler without
// allocating after its first use. Fill LogDensity, call Filter, then Smooth or
// SamplePath. It does not check its input, and belongs to one goroutine.
type Workspace struct {
	// LogDensity[t][j] is the log density of observation t in regime j, given
	// the past. A row of zeros stands for a missing observation.
	LogDensity [][]float64
	// Predicted and Filtered, set by Filter, condition on data to t-1 and to t.
	Predicted, Filtered [][]float64
	// Smoothed, set by Smooth, conditions on all the data.
	Smoothed [][]float64
	// Before, set by Smooth, is the smoothed distribution of the period before the first.
	Before []float64
	// Moves[from][to], set by Smooth, is the expected number of such
	// transitions, the one into the first period included.
	Moves [][]float64

	into    [][]move // the possible moves into each regime
	initial []float64
	scratch []float64
	// predicted and filtered are the rows of Predicted and Filtered, end to end.
	predicted, filtered []float64
	// relative holds the densities over the highest of their period, exp(shift[t]).
	// The likelihood of period t is scale[t] exp(shift[t]).
	relative     *exponentials
	scale, shift []float64
}

// A move is a transition that has positive probability. Listing these alone
// makes the recursions fast for chains that remember past regimes.
type move struct {
	from        int
	probability float64
}

// NewWorkspace returns a workspace for the given numbers of periods and regimes.
// It is nil if these are negative or so large that one of its matrices would take 1 GB, and its likelihood is then NaN.
func NewWorkspace(periods, regimes int) *Workspace {
	if checkWorkspace(periods, regimes) != nil {
		return nil
	}
	w := &Workspace{
		LogDensity: linalg.NewRows(periods, regimes),
		Smoothed:   linalg.NewRows(periods, regimes),
		Before:     make([]float64, regimes),
		Moves:      linalg.NewRows(regimes, regimes),
		into:       make([][]move, regimes),
		initial:    make([]float64, regimes),
		scratch:    make([]float64, regimes),
		predicted:  make([]float64, periods*regimes),
		filtered:   make([]float64, periods*regimes),
		relative:   newExponentials(periods * regimes),
		scale:      make([]float64, periods),
		shift:      make([]float64, periods),
	}
	w.Predicted, w.Filtered = linalg.SplitRows(w.predicted, periods, regimes), linalg.SplitRows(w.filtered, periods, regimes)
	return w
}

func checkWorkspace(periods, regimes int) error {
	if periods < 0 || regimes < 0 {
		return errors.New("the numbers of periods and regimes cannot be negative")
	}
	return limit.Numbers(fmt.Sprintf("a filter of %d regimes over %d periods", regimes, periods), max(periods, regimes), max(regimes, rowOverhead))
}

// fits reports whether a transition matrix and a distribution have the workspace's number of regimes.
func (w *Workspace) fits(transition [][]float64, initial []float64) bool {
	if w == nil || len(w.into) == 0 || len(transition) != len(w.into) || len(initial) != len(w.into) {
		return false
	}
	return !slices.ContainsFunc(transition, func(row []float64) bool { return len(row) != len(w.into) })
}

// hasFiltered reports whether Filter has run on one period or more.
func (w *Workspace) hasFiltered() bool { return w != nil && len(w.scale) > 0 && w.scale[0] > 0 }

func (w *Workspace) setTransition(transition [][]float64) {
	for to := range w.into {
		w.into[to] = w.into[to][:0]
	}
	for from, row := range transition {
		for to, probability := range row {
			if probability != 0 {
				w.into[to] = append(w.into[to], move{from, probability})
			}
		}
	}
}

// smallest is the least likelihood factor that is kept outside logarithms.
// The product of two is still a normal number.
const smallest = 1e-140

// Filter runs Hamilton's filter and returns the log-likelihood. It is -Inf if
// no regime can produce some observation, or a log density is NaN. It is NaN if the sizes are not the workspace's.
func (w *Workspace) Filter(transition [][]float64, initial []float64) float64 {
	if !w.fits(transition, initial) {
		return math.NaN()
	}
	w.setTransition(transition)
	copy(w.initial, initial)
	w.exponentiate()
	logLik, product := 0.0, 1.0
	for t := 0; t < len(w.scale); t++ {
		// Most often one call runs to the end of the sample.
		if t = w.advance(t); t < len(w.scale) {
			w.scale[t], w.shift[t] = updateInLogs(w.Filtered[t], w.Predicted[t], w.LogDensity[t])
			if !(w.scale[t] > 0) {
				return math.Inf(-1)
			}
		}
	}
	for t, scale := range w.scale {
		logLik += w.shift[t]
		if product *= scale; product < smallest || product > 1/smallest {
			logLik += math.Log(product)
			product = 1
		}
	}
	return logLik + math.Log(product)
}

// exponentiate sets relative and shift from LogDensity.
func (w *Workspace) exponentiate() {
	values, i := w.relative.values, 0
	for t, row := range w.LogDensity {
		highest := row[0]
		for _, value := range row[1:] {
			highest = max(highest, value)
		}
		for _, value := range row {
			values[i] = value - highest
			i++
		}
		w.shift[t] = highest
	}
	w.relative.run()
}

// advance predicts and updates from period first on. It returns the first period
// whose likelihood is too small to handle outside logarithms, or else the number of periods.
//
// A period's division by its likelihood waits until the next has been predicted,
// so that the CPU does both at once.
func (w *Workspace) advance(first int) int {
	previous, inverse := w.initial, 1.0
	if first > 0 {
		previous = w.Filtered[first-1]
	}
	into, t := w.into, first
	predicted, filtered, density := w.predicted, w.filtered[:len(w.predicted)], w.relative.values[:len(w.predicted)]
	for at := t * len(into); at < len(predicted); t++ {
		scale := 0.0
		for _, moves := range into {
			p := 0.0
			for _, m := range moves {
				p += previous[m.from] * m.probability
			}
			p *= inverse
			predicted[at] = p
			p *= density[at]
			filtered[at] = p
			scale += p
			at++
		}
		for j := range previous {
			previous[j] *= inverse
		}
		if !(scale > smallest) {
			return t
		}
		w.scale[t], previous, inverse = scale, filtered[at-len(into):at], 1/scale
	}
	for j := range previous {
		previous[j] *= inverse
	}
	return t
}

// PeriodLogLik returns the log density of observation t given the past, at the last Filter.
func (w *Workspace) PeriodLogLik(t int) float64 {
	if w == nil || t < 0 || t >= len(w.scale) {
		return math.NaN()
	}
	return w.shift[t] + math.Log(w.scale[t])
}

// updateInLogs is Bayes' rule for the rare period in which the regimes that fit the
// observation are all but impossible.
func updateInLogs(filtered, predicted, logDensity []float64) (scale, shift float64) {
	for j, p := range predicted {
		filtered[j] = math.Log(p) + logDensity[j]
	}
	shift = slices.Max(filtered)
	for j, value := range filtered {
		filtered[j] = math.Exp(value - shift)
		scale += filtered[j]
	}
	for j := range filtered {
		filtered[j] /= scale
	}
	return scale, shift
}

// Smooth sets Smoothed, Before and Moves by Kim's backward pass, after a Filter with a finite result.
func (w *Workspace) Smooth() {
	if w == nil {
		return
	}
	for _, row := range w.Moves {
		clear(row)
	}
	last := len(w.Filtered) - 1
	if last < 0 {
		copy(w.Before, w.initial)
		return
	}
	copy(w.Smoothed[last], w.Filtered[last])
	for t := last; t > 0; t-- {
		w.smoothBack(w.Smoothed[t-1], w.Filtered[t-1], t)
	}
	w.smoothBack(w.Before, w.initial, 0)
}

// smoothBack finds the smoothed probabilities of period t-1 from its filtered ones, by summing
// Pr(s(t-1) = i, s(t) = j | all) = filtered[i] T[i][j] Smoothed[t][j] / Predicted[t][j].
func (w *Workspace) smoothBack(smoothed, filtered []float64, t int) {
	const leastNormal = 0x1p-1022
	predicted, later := w.Predicted[t], w.Smoothed[t]
	clear(smoothed)
	for to, moves := range w.into {
		ratio := later[to] / (predicted[to] + leastNormal)
		for _, m := range moves {
			joint := filtered[m.from] * m.probability * ratio
			w.Moves[m.from][to] += joint
			smoothed[m.from] += joint
		}
	}
}

// SamplePath draws a whole path of regimes from its distribution given all the
// data, backward from the last period, after a Filter with a finite result. It
// fills path and returns the regime of the period before the first.
// It draws nothing and returns -1 before the first Filter, if path is too short, or if random is nil.
func (w *Workspace) SamplePath(path []int, random *rand.Rand) (before int) {
	if !w.hasFiltered() || len(path) < len(w.scale) || random == nil {
		return -1
	}
	t := len(w.Filtered) - 1
	if t < 0 {
		return categorical.Draw(w.initial, random)
	}
	regime := categorical.Draw(w.Filtered[t], random)
	for {
		t = w.drawSpell(path, t, regime, random)
		if t == 0 {
			return w.drawBack(w.initial, regime, false, random)
		}
		t--
		regime = w.drawBack(w.Filtered[t], regime, true, random)
	}
}

// drawSpell fills the path with a regime from period t back to the start of its
// spell, which it returns. One uniform number decides that date, against the
// probability that the spell reaches back so far.
func (w *Workspace) drawSpell(path []int, t, regime int, random *rand.Rand) (start int) {
	stay := 0.0
	for _, m := range w.into[regime] {
		if m.from == regime {
			stay = m.probability
		}
	}
	regimes, threshold, survival := len(w.into), random.Float64(), 1.0
	for path[t] = regime; t > 0; t-- {
		at := t*regimes + regime
		if survival *= w.filtered[at-regimes] * stay / w.predicted[at]; survival <= threshold {
			break
		}
		path[t-1] = regime
	}
	return t
}

// drawBack draws a regime given its filtered probabilities and the next regime, from which it may have to differ.
func (w *Workspace) drawBack(filtered []float64, next int, differs bool, random *rand.Rand) int {
	moves := w.into[next]
	for i, m := range moves {
		if w.scratch[i] = filtered[m.from] * m.probability; differs && m.from == next {
			w.scratch[i] = 0
		}
	}
	return moves[categorical.Draw(w.scratch[:len(moves)], random)].from
}
