package statespace

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/spelling"
)

// Sum returns the weights of a flow that is summed over several periods. Like Average
// and GrowthOfAverage it gives none, which Aggregate refuses, unless those number 1 to ten million.
func Sum(periods int) []float64 {
	if periods < 1 || periods > mostRequested {
		return nil
	}
	return slices.Repeat([]float64{1}, periods)
}

// Average returns the weights of a level that is averaged over several periods.
func Average(periods int) []float64 {
	weights := Sum(periods)
	linalg.Scale(weights, 1/float64(periods))
	return weights
}

// GrowthOfAverage returns the weights that turn short-period growth rates into
// the growth rate of their level's geometric average over several periods. For
// the months of a quarter they are 1/3, 2/3, 1, 2/3, 1/3.
func GrowthOfAverage(periods int) []float64 {
	var weights []float64
	for lag := range 2*len(Sum(periods)) - 1 {
		weights = append(weights, float64(min(lag+1, 2*periods-1-lag))/float64(periods))
	}
	return weights
}

// Aggregate returns a model in which one observable is seen at a lower frequency.
// If it was Intercept + Loading x(t) + error, it becomes
//
//	Σ weights[j] (Intercept + Loading x(t-j)) + error,
//
// with the intercept and loading of period t. In the data, put its value in the
// last period that it covers and NaN in the others.
//
// The new model has more states, named like "x(-1)", for the lags of the states
// that the observable loads on. If l gives an initial distribution, or the state
// is diffuse, each lag starts equal to its state; a stationary start is exact.
func (l *Linear) Aggregate(observable string, weights []float64) (*Linear, error) {
	if err := l.Validate(); err != nil {
		return nil, err
	}
	row := slices.Index(l.Observables, observable)
	if row < 0 {
		return nil, fmt.Errorf("cannot aggregate %q: it is not an observable; %s", observable, spelling.Hint(observable, l.Observables))
	}
	if len(weights) == 0 {
		return nil, fmt.Errorf("cannot aggregate with no weights: Sum, Average and GrowthOfAverage take 1 to %d periods", mostRequested)
	}
	if err := checkFinite("weights", weights); err != nil {
		return nil, err
	}
	loaded := l.statesLoadedBy(row)
	states := len(l.States) + len(loaded)*(len(weights)-1)
	what := fmt.Sprintf("aggregating %s over %d periods, which makes %d states,", observable, len(weights), states)
	if err := limit.Numbers(what, 2*len(l.Systems)+1, states, states); err != nil {
		return nil, err
	}
	lags := l.lagsFor(loaded, len(weights)-1)
	wider := &Linear{States: lags.names, Observables: l.Observables, CycleStart: l.CycleStart, Diffuse: l.Diffuse}
	for _, s := range l.Systems {
		wider.Systems = append(wider.Systems, lags.aggregate(s, row, weights))
	}
	if l.InitialMean != nil {
		wider.InitialMean = pick(l.InitialMean, lags.root)
	}
	if l.InitialCovariance != nil {
		for _, state := range lags.root {
			wider.InitialCovariance = append(wider.InitialCovariance, pick(l.InitialCovariance[state], lags.root))
		}
	}
	return wider, nil
}

// lagLayout lists a model's states and then the lags added to them.
type lagLayout struct {
	names []string
	root  []int // the original state
	lag   []int
}

func (l *Linear) statesLoadedBy(row int) []int {
	return slices.DeleteFunc(indices(len(l.States)), func(state int) bool {
		return !slices.ContainsFunc(l.Systems, func(s System) bool { return s.Loading[row][state] != 0 })
	})
}

func (l *Linear) lagsFor(states []int, depth int) lagLayout {
	layout := lagLayout{slices.Clone(l.States), indices(len(l.States)), make([]int, len(l.States))}
	for _, state := range states {
		for lag := 1; lag <= depth; lag++ {
			label := fmt.Sprintf("%s(-%d)", l.States[state], lag)
			for slices.Contains(layout.names, label) {
				label += "'"
			}
			layout.names, layout.root, layout.lag = append(layout.names, label), append(layout.root, state), append(layout.lag, lag)
		}
	}
	return layout
}

func (layout lagLayout) aggregate(s System, row int, weights []float64) System {
	states := len(layout.names)
	wider := System{
		StateIntercept:  make([]float64, states),
		Transition:      linalg.NewRows(states, states),
		ShockCovariance: linalg.NewRows(states, states),
		Intercept:       slices.Clone(s.Intercept),
		Loading:         linalg.NewRows(len(s.Loading), states),
		ErrorCovariance: s.ErrorCovariance,
	}
	copy(wider.StateIntercept, s.StateIntercept)
	linalg.CopyRows(wider.Transition, s.Transition)
	linalg.CopyRows(wider.ShockCovariance, s.ShockCovariance)
	linalg.CopyRows(wider.Loading, s.Loading)
	if s.Intercept != nil {
		wider.Intercept[row] *= floats.Sum(weights)
	}
	for state, lag := range layout.lag {
		wider.Loading[row][state] = weights[lag] * s.Loading[row][layout.root[state]]
		if lag == 1 {
			wider.Transition[state][layout.root[state]] = 1
		} else if lag > 1 {
			wider.Transition[state][state-1] = 1
		}
	}
	return wider
}
