package switching

import (
	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Fitted returns the mean of y given the regime, weighted by the regimes'
// probabilities, in the columns predicted (the one-step forecast), filtered and smoothed.
func (r *Regression) Fitted(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return r.average(params, data, (*design).expected)
}

// expected returns the mean of y in row t of the data, given its lags and the state.
func (d *design) expected(theta []float64, t, state int) float64 {
	mean := d.mean(theta, d.exogenous(), t, state)
	for j, term := range d.terms[d.exogenous():] {
		mean += theta[term.inState[state]] * d.autoregressive(theta, t, j+1, state)
	}
	return mean
}

// Deviations returns y - alpha(s) - beta(s)'x, weighted as in [Regression.Fitted].
// It leaves out lags of y and differences of x, so with LeadsAndLags it is the
// cointegrating residual.
func (r *Regression) Deviations(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	return r.average(params, data, func(d *design, theta []float64, t, state int) float64 {
		return d.y[t] - d.mean(theta, d.levels, t, state)
	})
}

// average weights value, a function of the row and the state, by each kind of probability.
func (r *Regression) average(params econ.Params, data *frames.Frame,
	value func(d *design, theta []float64, t, state int) float64) (*frames.Frame, error) {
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
	probabilities := [][][]float64{work.filter.Predicted, work.filter.Filtered, work.filter.Smoothed}
	sums := linalg.NewRows(len(probabilities), work.sample.periods)
	for t := range work.sample.periods {
		for state := range r.process.states {
			inState := value(d, theta, work.sample.first+t, state)
			for kind, p := range probabilities {
				sums[kind][t] += p[t][state] * inState
			}
		}
	}
	return work.sample.frame(frames.Column{Name: "predicted", Values: sums[0]},
		frames.Column{Name: "filtered", Values: sums[1]}, frames.Column{Name: "smoothed", Values: sums[2]})
}
