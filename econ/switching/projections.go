package switching

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// A history is a VAR at given parameters, filtered through its data.
type history struct {
	*System
	*machine
	series [][]float64
}

func (v *VAR) history(params econ.Params, data *frames.Frame) (*history, error) {
	system, err := v.System(params)
	if err != nil {
		return nil, err
	}
	work, _, err := v.infer(params, data)
	if err != nil {
		return nil, err
	}
	series, err := v.series(data)
	return &history{system, work, series}, err
}

// state returns the companion form's state in period t of the sample, or before it if t is -1.
func (h *history) state(t int) []float64 {
	x, regressors := ones(h.size), h.series[1:h.size]
	source, row := slices.Concat(h.series[h.size:], regressors), h.sample.first+t
	if t < 0 {
		source, row = regressors, h.sample.first
	}
	for i := range h.size - 1 {
		x[i] = source[i][row]
	}
	return x
}

// Forecast returns, for the horizon periods after the sample, the exact mean and
// standard deviation (column NAME_sd) of every variable and derived series, and
// the regimes' probabilities. They allow for switches, and take params as known.
func (v *VAR) Forecast(params econ.Params, data *frames.Frame, horizon int) (*frames.Frame, error) {
	if err := checkHorizon(horizon, 1); err != nil {
		return nil, err
	}
	h, err := v.history(params, data)
	if err != nil {
		return nil, err
	}
	last := h.sample.periods - 1
	moments := newRegimeMoments(len(h.laws), h.size)
	for regime, p := range h.filter.Filtered[last] {
		moments.add(regime, p, h.state(last))
	}
	loadings := h.loadings(h.transition)
	means, sds, probabilities := linalg.NewRows(len(loadings), horizon), linalg.NewRows(len(loadings), horizon), make([][]float64, horizon)
	for step := range horizon {
		moments = moments.advance(h.transition, h.laws)
		for series, loading := range loadings {
			means[series][step], sds[series][step] = moments.describe(loading)
		}
		probabilities[step] = moments.probabilities()
	}
	columns := append(momentColumns(h.Names(), means, sds), v.process.probabilityColumns(probabilities)...)
	return labelled(data, h.sample.period(last+1), columns)
}

// Projections returns, for each period t of the sample, the mean and standard
// deviation (column NAME_sd) of every series at t + horizon, given the data to t
// and allowing for switches. The regime at t is the imposed one, or has its
// filtered probabilities. Horizon zero gives the derived series themselves.
func (v *VAR) Projections(params econ.Params, data *frames.Frame, horizon int) (*frames.Frame, error) {
	if err := checkHorizon(horizon, 0); err != nil {
		return nil, err
	}
	h, err := v.history(params, data)
	if err != nil {
		return nil, err
	}
	states := make([][]float64, h.sample.periods)
	for t := range states {
		states[t] = h.state(t)
	}
	loadings := h.loadings(h.transition)
	means, sds := linalg.NewRows(len(loadings), len(states)), linalg.NewRows(len(loadings), len(states))
	for series, loading := range loadings {
		rule := h.project(loading, horizon)
		for t, x := range states {
			means[series][t], sds[series][t] = rule.at(x, h.filter.Filtered[t])
		}
		for _, t := range h.sample.gaps {
			means[series][t], sds[series][t] = math.NaN(), math.NaN()
		}
	}
	return h.sample.frame(momentColumns(h.Names(), means, sds)...)
}

// A projection gives the first two moments of a future value from today's state
// x and regime i, as linear[i]'x and x' quadratic[i] x.
type projection struct {
	linear    [][]float64
	quadratic regimeMoments
}

// project runs the recursion of [regimeMoments.advance] backward from the horizon,
// so that one pass serves every date.
func (s *System) project(loading [][]float64, horizon int) projection {
	p := projection{linalg.CloneRows(loading), newRegimeMoments(len(s.laws), s.size)}
	for regime, g := range loading {
		p.quadratic.add(regime, 1, g)
	}
	// The same, given today's state and tomorrow's regime.
	given := projection{linalg.CloneRows(loading), newRegimeMoments(len(s.laws), s.size)}
	var product mat.Dense
	for range horizon {
		for j, l := range s.laws {
			clear(given.linear[j])
			for i, weight := range p.linear[j] {
				floats.AddScaled(given.linear[j], weight, l.motion.RawRowView(i))
			}
			product.Mul(p.quadratic[j], l.motion)
			given.quadratic[j].Mul(l.motion.T(), &product)
			fromShocks := floats.Dot(p.quadratic[j].RawMatrix().Data, l.covariance.RawMatrix().Data)
			given.quadratic[j].RawRowView(s.size - 1)[s.size-1] += fromShocks
		}
		for i, row := range s.transition {
			clear(p.linear[i])
			p.quadratic[i].Zero()
			for j, probability := range row {
				floats.AddScaled(p.linear[i], probability, given.linear[j])
				addScaled(p.quadratic[i], probability, given.quadratic[j])
			}
		}
	}
	return p
}

func (p projection) at(x, probabilities []float64) (mean, sd float64) {
	square := 0.0
	for regime, probability := range probabilities {
		if probability == 0 {
			continue
		}
		mean += probability * linalg.Dot(p.linear[regime], x)
		for i, value := range x {
			square += probability * value * linalg.Dot(p.quadratic[regime].RawRowView(i), x)
		}
	}
	return mean, deviation(mean, square)
}

// DrawFuture draws one path of every series and of the regimes' indicators for the horizon periods after the data.
func (v *VAR) DrawFuture(params econ.Params, data *frames.Frame, horizon int, seed uint64) (*frames.Frame, error) {
	if err := checkHorizon(horizon, 1); err != nil {
		return nil, err
	}
	h, err := v.history(params, data)
	if err != nil {
		return nil, err
	}
	random, last := newRandom(seed), h.sample.periods-1
	skipped := data.End().Sub(h.sample.period(last))
	path := h.transitions.drawStates(h.filter.Filtered[last], skipped+horizon, random)
	var columns []frames.Column
	for series, values := range h.simulate(h.state(last), path, random) {
		columns = append(columns, frames.Column{Name: h.Names()[series], Values: values[skipped:]})
	}
	return labelled(data, data.End().Add(1), append(columns, v.process.indicatorColumns(path[skipped:])...))
}

// Replicate draws the variables anew over the sample, from the data's first
// lags. It keeps an imposed path of regimes, and draws a hidden one.
func (v *VAR) Replicate(params econ.Params, data *frames.Frame, seed uint64) (*frames.Frame, error) {
	h, err := v.history(params, data)
	if err != nil {
		return nil, err
	}
	random, path := newRandom(seed), h.imposed
	if path == nil {
		path = h.transitions.drawStates(h.transitions.initial, h.sample.periods, random)
	}
	simulated := h.simulate(h.state(-1), path, random)
	columns := make([]frames.Column, len(v.variables))
	for i, name := range v.variables {
		columns[i] = frames.Column{Name: name, Values: h.series[h.size+i]}
		copy(columns[i].Values[h.sample.first:], simulated[i])
	}
	return labelled(data, data.Start(), columns)
}
