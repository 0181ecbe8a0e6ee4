package markov

import (
	"fmt"
	"math"

	"github.com/econb/econb/internal/limit"
)

// Inference is what the data say about the regimes. Probabilities are [period][regime].
type Inference struct {
	LogLik       float64
	PeriodLogLik []float64   // the terms of LogLik
	Predicted    [][]float64 // given data to the period before
	Filtered     [][]float64 // given data to the period itself
	Smoothed     [][]float64 // given all the data
}

// Filter runs Hamilton's filter and Kim's smoother. logDensity[t][j] is the log
// density of observation t in regime j, given the past; a row of zeros stands
// for a missing observation.
func (c *Chain) Filter(logDensity [][]float64, initial []float64) (*Inference, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	work, logLik, err := c.filter(logDensity, initial)
	if err != nil {
		return nil, err
	}
	work.Smooth()
	terms := make([]float64, len(logDensity))
	for t := range terms {
		terms[t] = work.PeriodLogLik(t)
	}
	return &Inference{
		LogLik: logLik, PeriodLogLik: terms,
		Predicted: work.Predicted, Filtered: work.Filtered, Smoothed: work.Smoothed,
	}, nil
}

// SamplePaths draws count independent paths of regimes, [draw][period], from
// their distribution given all the data. See [Chain.Filter] for the arguments.
func (c *Chain) SamplePaths(logDensity [][]float64, initial []float64, count int, seed uint64) ([][]int, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if count < 0 {
		return nil, fmt.Errorf("cannot draw %d paths", count)
	}
	if err := limit.Numbers(fmt.Sprintf("%d paths of %d periods", count, len(logDensity)), count, len(logDensity)+rowOverhead); err != nil {
		return nil, err
	}
	work, _, err := c.filter(logDensity, initial)
	if err != nil {
		return nil, err
	}
	random := newRandom(seed)
	paths := make([][]int, count)
	for i := range paths {
		paths[i] = make([]int, len(logDensity))
		work.SamplePath(paths[i], random)
	}
	return paths, nil
}

// Smooth is Kim's backward pass over the filtered probabilities [period][regime] of any filter:
//
//	smoothed[t][i] = filtered[t][i] sum_j T[i][j] smoothed[t+1][j] / predicted[t+1][j].
//
// It is exact when an observation depends on no regime but the current one,
// and Kim's approximation in a model with a hidden continuous state.
func (c *Chain) Smooth(filtered [][]float64) ([][]float64, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if err := checkWorkspace(len(filtered), c.Regimes()); err != nil {
		return nil, err
	}
	work := NewWorkspace(len(filtered), c.Regimes())
	work.setTransition(c.transition)
	for t, row := range filtered {
		if err := checkDistribution(row, c.Regimes()); err != nil {
			return nil, fmt.Errorf("the filtered distribution of period %d %w", t+1, err)
		}
		copy(work.Filtered[t], row)
		if t > 0 {
			predict(work.Predicted[t], filtered[t-1], c.transition)
		}
	}
	work.Smooth()
	return work.Smoothed, nil
}

func (c *Chain) filter(logDensity [][]float64, initial []float64) (*Workspace, float64, error) {
	initial, err := c.start(initial)
	if err != nil {
		return nil, 0, err
	}
	if err := c.checkWidth(logDensity, "log densities"); err != nil {
		return nil, 0, err
	}
	if err := checkWorkspace(len(logDensity), c.Regimes()); err != nil {
		return nil, 0, err
	}
	work := NewWorkspace(len(logDensity), c.Regimes())
	for t, row := range logDensity {
		for j, value := range row {
			if math.IsNaN(value) || math.IsInf(value, 1) {
				return nil, 0, fmt.Errorf("the log density of period %d in regime %d is %g; give zeros for a missing observation",
					t+1, j+1, value)
			}
		}
		copy(work.LogDensity[t], row)
	}
	logLik := work.Filter(c.transition, initial)
	for t, scale := range work.scale {
		if !(scale > 0) {
			return nil, 0, fmt.Errorf("no regime that can be reached in period %d can produce its observation", t+1)
		}
	}
	return work, logLik, nil
}
