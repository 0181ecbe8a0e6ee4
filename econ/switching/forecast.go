package switching

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Forecast returns, for the horizon periods after the last value of y, its exact mean, its
// standard deviation (column y_sd) and the regimes' probabilities. They allow for switches,
// condition on the values after a gap, and take params as known. Future values of the
// regressors go in rows of data in which y is missing.
func (r *Regression) Forecast(params econ.Params, data *frames.Frame, horizon int) (*frames.Frame, error) {
	o, err := r.outlook(params, data, horizon)
	if err != nil {
		return nil, err
	}
	return o.forecast(horizon)
}

// DrawFuture draws one path of y and of the regimes' indicators, over the periods of [Regression.Forecast].
func (r *Regression) DrawFuture(params econ.Params, data *frames.Frame, horizon int, seed uint64) (*frames.Frame, error) {
	o, err := r.outlook(params, data, horizon)
	if err != nil {
		return nil, err
	}
	return o.draw(horizon, seed)
}

func (r *Regression) outlook(params econ.Params, data *frames.Frame, horizon int) (*outlook, error) {
	if err := r.checkMade(); err != nil {
		return nil, err
	}
	if err := checkHorizon(horizon, 1); err != nil {
		return nil, err
	}
	work, theta, err := r.infer(params, data)
	if err != nil {
		return nil, err
	}
	y, err := readColumn(data, r.dependent)
	if err != nil {
		return nil, err
	}
	last, complete := lastValue(y), work.sample.first+work.sample.periods-1
	extended, err := data.Between(data.Start(), data.Start().Add(max(last+horizon, data.Len()-1)))
	if err != nil {
		return nil, err
	}
	d, err := r.newDesign(extended, true)
	if err != nil {
		return nil, err
	}
	o := &outlook{
		data: data, process: r.process, transition: work.transitions.jointMatrix(), names: []string{r.dependent}, variables: [][]float64{y},
		periodAt: func(row int) period { return d.period(theta, row) },
	}
	if o.origin, err = d.origin(theta, data.Start(), complete, last, horizon); err != nil {
		return nil, err
	}
	probabilities := work.filter.Filtered[work.sample.periods-1]
	for range o.origin - complete {
		later := make([]float64, len(probabilities))
		linalg.AddTransposedProduct(later, work.transitions.matrix, probabilities)
		probabilities = later
	}
	for state, p := range probabilities {
		o.addStart(p, state%r.process.joint, d.lagVector(theta, o.origin, state))
	}
	return o, nil
}

// origin returns the first row, from the last complete one to that of the last y, in which the
// lags are known and after which no regressor is missing up to the horizon.
func (d *design) origin(theta []float64, start frames.Period, complete, last, horizon int) (int, error) {
	origin, lacking := complete, ""
	for row := complete + 1; row <= last+horizon; row++ {
		for j, name := range d.regressors {
			if !math.IsNaN(d.x[d.levels-len(d.regressors)+j][row]) {
				continue
			}
			origin, lacking = row, fmt.Sprintf("the forecast needs %q in %s", name, start.Add(row))
			if row > last {
				return 0, fmt.Errorf("%s: give the future of the regressors in rows where %q is missing", lacking, d.dependent)
			}
		}
	}
	for ; origin <= last; origin++ {
		if !floats.HasNaN(d.lagVector(theta, origin, 0)) {
			return origin, nil
		}
	}
	return 0, fmt.Errorf("%s, on which the last lags of %q depend", lacking, d.dependent)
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
	for lag := range d.lags {
		x[lag] = d.autoregressive(theta, t, lag, state)
	}
	return x
}

// period returns the companion form in each joint regime at row t, and how y loads on its state.
func (d *design) period(theta []float64, t int) period {
	size := max(d.lags, 1) + 1
	laws, loading := make([]law, d.process.joint), linalg.NewRows(d.process.joint, size)
	for regime := range laws {
		sigma := theta[d.sigma.inState[regime]]
		l := newLaw(size, [][]float64{{sigma * sigma}})
		for j, term := range d.terms[d.exogenous():] {
			l.motion[0][j] = theta[term.inState[regime]]
			if j > 0 {
				l.motion[j][j-1] = 1
			}
		}
		loading[regime][0] = 1
		if mean := d.mean(theta, d.exogenous(), t, regime); d.meanForm {
			loading[regime][size-1] = mean
		} else {
			l.motion[0][size-1] = mean
		}
		laws[regime] = l
	}
	return period{laws, [][][]float64{loading}}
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

// Replicate draws a new y over the sample, with new regimes. It keeps the
// regressors and the first lags of the data, and y where a regressor or a lag is missing.
// After the sample y is missing.
func (r *Regression) Replicate(params econ.Params, data *frames.Frame, seed uint64) (*frames.Frame, error) {
	if err := r.checkMade(); err != nil {
		return nil, err
	}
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
	fill(d.y[work.sample.first+work.sample.periods:], math.NaN())
	return labelled(data, data.Start(), []frames.Column{{Name: r.dependent, Values: d.y}})
}
