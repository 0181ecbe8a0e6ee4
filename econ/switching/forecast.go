package switching

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Forecast returns, for the horizon periods after the last complete observation,
// the exact mean of y, its standard deviation (column y_sd) and the regimes'
// probabilities. They allow for switches, and take params as known. Future
// values of the regressors go in rows of data in which y is missing.
func (r *Regression) Forecast(params econ.Params, data *frames.Frame, horizon int) (*frames.Frame, error) {
	if err := checkHorizon(horizon, 1); err != nil {
		return nil, err
	}
	work, theta, err := r.infer(params, data)
	if err != nil {
		return nil, err
	}
	origin := work.sample.first + work.sample.periods - 1
	d, err := r.futureDesign(data, origin, horizon)
	if err != nil {
		return nil, err
	}
	moments := newRegimeMoments(r.process.joint, max(r.lags, 1)+1)
	for state, p := range work.filter.Filtered[work.sample.periods-1] {
		moments.add(state%r.process.joint, p, d.lagVector(theta, origin, state))
	}
	transition := linalg.NewRows(r.process.joint, r.process.joint)
	for from, row := range transition {
		for to := range row {
			row[to] = work.transitions.jointProbability(from, to)
		}
	}
	mean, sd, probabilities := make([]float64, horizon), make([]float64, horizon), make([][]float64, horizon)
	for h := range horizon {
		laws, loading := d.laws(theta, origin+h+1)
		moments = moments.advance(transition, laws)
		mean[h], sd[h] = moments.describe(loading)
		probabilities[h] = moments.probabilities()
	}
	columns := momentColumns([]string{r.dependent}, [][]float64{mean}, [][]float64{sd})
	return labelled(data, data.Start().Add(origin+1), append(columns, r.process.probabilityColumns(probabilities)...))
}

// futureDesign returns a design that reaches horizon periods beyond the row origin.
func (r *Regression) futureDesign(data *frames.Frame, origin, horizon int) (*design, error) {
	data, err := data.Between(data.Start(), data.Start().Add(max(origin+horizon, data.Len()-1)))
	if err != nil {
		return nil, err
	}
	d, err := r.newDesign(data, true)
	if err != nil {
		return nil, err
	}
	for j, name := range r.regressors {
		future := d.x[r.levels-len(r.regressors)+j][origin+1:][:horizon]
		if h := slices.IndexFunc(future, math.IsNaN); h >= 0 {
			return nil, fmt.Errorf("the forecast needs %q in %s: give the future of the regressors in rows where %q is missing",
				name, data.Start().Add(origin+1+h), r.dependent)
		}
	}
	return d, nil
}

// autoregressive returns what the autoregression acts on, lag periods before row
// t: y itself, or in the switching-mean form its deviation from the mean.
func (d *design) autoregressive(theta []float64, t, lag, state int) float64 {
	if d.meanForm {
		return d.y[t-lag] - d.mean(theta, d.exogenous(), t-lag, d.process.earlier(state, lag))
	}
	return d.y[t-lag]
}

// lagVector returns the state of the companion form at row t.
func (d *design) lagVector(theta []float64, t, state int) []float64 {
	x := ones(max(d.lags, 1) + 1)
	for lag := range len(x) - 1 {
		x[lag] = d.autoregressive(theta, t, lag, state)
	}
	return x
}

// laws returns the companion form in each joint regime at row t, and how y loads on its state.
func (d *design) laws(theta []float64, t int) ([]law, [][]float64) {
	size := max(d.lags, 1) + 1
	laws, loading := make([]law, d.process.joint), linalg.NewRows(d.process.joint, size)
	for regime := range laws {
		l, sigma := newLaw(size), theta[d.sigma.inState[regime]]
		l.covariance.Set(0, 0, sigma*sigma)
		for j, term := range d.terms[d.exogenous():] {
			l.motion.Set(0, j, theta[term.inState[regime]])
			if j > 0 {
				l.motion.Set(j, j-1, 1)
			}
		}
		loading[regime][0] = 1
		if mean := d.mean(theta, d.exogenous(), t, regime); d.meanForm {
			loading[regime][size-1] = mean
		} else {
			l.motion.Set(0, size-1, mean)
		}
		laws[regime] = l
	}
	return laws, loading
}

// simulate overwrites y from row first on, along a path of states. Where a
// regressor or a lag is missing it keeps the data's y, as the likelihood does.
func (d *design) simulate(theta []float64, first int, path []int, random *rand.Rand) {
	for i, state := range path {
		mean, shock := d.expected(theta, first+i, state), theta[d.sigma.inState[state]]*random.NormFloat64()
		if !math.IsNaN(mean) {
			d.y[first+i] = mean + shock
		}
	}
}

// DrawFuture draws one path of y and of the regimes' indicators for the horizon
// periods after the data. It serves models without regressors; for the others,
// see [Regression.Forecast].
func (r *Regression) DrawFuture(params econ.Params, data *frames.Frame, horizon int, seed uint64) (*frames.Frame, error) {
	if err := checkHorizon(horizon, 1); err != nil {
		return nil, err
	}
	if len(r.regressors) > 0 {
		return nil, fmt.Errorf("the future of the regressors %q is unknown: give it to the model's own Forecast", r.regressors)
	}
	work, theta, err := r.infer(params, data)
	if err != nil {
		return nil, err
	}
	origin := work.sample.first + work.sample.periods - 1
	steps := data.Len() - 1 - origin + horizon
	d, err := r.futureDesign(data, origin, steps)
	if err != nil {
		return nil, err
	}
	random := newRandom(seed)
	path := work.transitions.drawStates(work.filter.Filtered[work.sample.periods-1], steps, random)
	d.simulate(theta, origin+1, path, random)
	columns := []frames.Column{{Name: r.dependent, Values: d.y[data.Len():]}}
	return labelled(data, data.End().Add(1), append(columns, r.process.indicatorColumns(path[steps-horizon:])...))
}

// Replicate draws a new y over the sample, with new regimes. It keeps the
// regressors and the first lags of the data, and y where a regressor or a lag is missing.
func (r *Regression) Replicate(params econ.Params, data *frames.Frame, seed uint64) (*frames.Frame, error) {
	work, theta, err := r.infer(params, data)
	if err != nil {
		return nil, err
	}
	d, err := r.newDesign(data, true)
	if err != nil {
		return nil, err
	}
	random := newRandom(seed)
	d.simulate(theta, work.sample.first, work.transitions.drawStates(work.transitions.initial, work.sample.periods, random), random)
	return labelled(data, data.Start(), []frames.Column{{Name: r.dependent, Values: d.y}})
}
