package econ

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/frames"
)

// Data in percent for a model in decimals, or the reverse, are found in two steps. The size of a series is the
// standard deviation of its changes, which a mean, a trend or a unit root does not affect. It is suspect if it is
// more than suspectRatio times that of each of a few simulated samples, or less than that part of it. The suspicion
// stands if the likelihood agrees: a wide start, say, inflates a simulation but not the errors of a filter.
const (
	suspectRatio  = 20 // well short of 100, which a short sample or a rough calibration blurs
	scaleSamples  = 3
	fewestChanges = 4
)

// An imitator is a [Likelihood] that simulates its own observations, where its model is no [Simulator] or cannot.
type imitator interface {
	Imitate(params Params, seed uint64) (*frames.Frame, error)
}

// scaleWarnings names the series whose size is far from the model's at params, which where describes.
func (o observedData) scaleWarnings(params Params, where string) (warnings []string) {
	var ratios map[string]float64
	// A model that cannot simulate here raises no doubt, and keeps the result that it has given.
	err := func() (err error) {
		defer parallel.Recover(&err)
		if ratios, err = o.suspectRatios(params); err == nil && len(ratios) > 0 && !o.fitsBetterRescaled(params, ratios) {
			ratios = nil
		}
		return err
	}()
	if err != nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(ratios)) {
		comparison := fmt.Sprintf("move about %s times as much as the model's", roughly(ratios[name]))
		if ratios[name] < 1 {
			comparison = fmt.Sprintf("move about 1/%s as much as the model's", roughly(1/ratios[name]))
		}
		warnings = append(warnings, fmt.Sprintf("The data of %s %s %s. Is one in percent and the other in decimals?", name, comparison, where))
	}
	return warnings
}

// roughly writes a large number to two digits.
func roughly(x float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return fmt.Sprintf("%.0f", math.Round(x/unit)*unit)
}

// suspectRatios returns the size of each suspect series over that of the nearest simulation.
func (o observedData) suspectRatios(params Params) (map[string]float64, error) {
	if o.used == nil {
		return nil, nil
	}
	ratios, suspects := map[string]float64{}, o.used.Columns()
	for seed := uint64(0); seed < scaleSamples && len(suspects) > 0; seed++ {
		simulated, err := o.simulate(params, seed)
		if simulated == nil || err != nil {
			return nil, err
		}
		suspects = slices.DeleteFunc(suspects, func(series frames.Column) bool {
			ratio, earlier := sizeRatio(series, simulated), ratios[series.Name]
			distance := math.Abs(math.Log(ratio))
			if !(distance > math.Log(suspectRatio)) || math.IsInf(distance, 0) || seed > 0 && (ratio > 1) != (earlier > 1) {
				delete(ratios, series.Name)
				return true
			}
			if seed == 0 || distance < math.Abs(math.Log(earlier)) {
				ratios[series.Name] = ratio
			}
			return false
		})
	}
	return ratios, nil
}

// simulate returns artificial data over the periods used, or nil if the model makes none.
func (o observedData) simulate(params Params, seed uint64) (simulated *frames.Frame, err error) {
	if own, ok := o.likelihood.(imitator); ok {
		return own.Imitate(params, seed)
	}
	model, ok := o.model.(Simulator)
	if !ok {
		return nil, nil
	}
	if simulated, err = model.Replicate(params, o.data, seed); err != nil {
		return nil, err
	}
	return simulated.Between(o.used.Start(), o.used.End())
}

// sizeRatio compares a series with its simulation in the periods that both have. It is NaN if they are too few.
func sizeRatio(series frames.Column, simulated *frames.Frame) float64 {
	artificial, err := simulated.Column(series.Name)
	if err != nil {
		return math.NaN()
	}
	var changes, artificialChanges []float64
	last := -1
	for t, value := range series.Values {
		if math.IsNaN(value + artificial[t]) {
			continue
		}
		if last >= 0 {
			changes, artificialChanges = append(changes, value-series.Values[last]), append(artificialChanges, artificial[t]-artificial[last])
		}
		last = t
	}
	if len(changes) < fewestChanges {
		return math.NaN()
	}
	return stat.StdDev(changes, nil) / stat.StdDev(artificialChanges, nil)
}

// fitsBetterRescaled reports whether dividing the suspect series by their ratios r, about zero or about their
// means, raises the density of the data by more than one log point for each of their n values:
//
//	log p(y/r) - n log r > log p(y) + n
func (o observedData) fitsBetterRescaled(params Params, ratios map[string]float64) bool {
	needed := o.logLikOf(params, o.data)
	for name, ratio := range ratios {
		values, _ := o.used.Column(name) // the ratios are of its columns
		needed += float64(len(present(values[o.presample:]))) * (1 + math.Log(ratio))
	}
	for _, aboutMean := range []bool{false, true} {
		columns := o.data.Columns()
		for _, column := range columns {
			ratio, suspect := ratios[column.Name]
			if !suspect {
				continue
			}
			mean := stat.Mean(present(column.Values), nil)
			if floats.Scale(1/ratio, column.Values); aboutMean {
				floats.AddConst(mean-mean/ratio, column.Values)
			}
		}
		if rescaled, err := frames.New(o.data.Start(), columns...); err == nil && o.logLikOf(params, rescaled) > needed {
			return true
		}
	}
	return false
}

// logLikOf is -Inf where the model has no likelihood.
func (o observedData) logLikOf(params Params, data *frames.Frame) float64 {
	theta, err := params.Vector(o.model.Parameters())
	if err != nil {
		return math.Inf(-1)
	}
	likelihood, err := o.model.Likelihood(data, FilterOptions{})
	if err != nil || likelihood.Solve(theta) != nil {
		return math.Inf(-1)
	}
	if value, err := likelihood.Filter(0); err == nil && !math.IsNaN(value) {
		return value
	}
	return math.Inf(-1)
}

// strainedPriors names the parameters that the data have dragged far into a tail of their prior, and returns the
// mode with their prior medians. An estimated standard deviation takes on the data's units, and only this shows it.
func strainedPriors(mode Params, priors map[string]bayes.Prior) (expected Params, strained []string) {
	const logDensityLost = 5
	expected = maps.Clone(mode)
	for _, name := range slices.Sorted(maps.Keys(priors)) {
		median := priors[name].Quantile(0.5)
		if priors[name].LogDensity(median)-priors[name].LogDensity(mode[name]) > logDensityLost {
			expected[name], strained = median, append(strained, name)
		}
	}
	return expected, strained
}
