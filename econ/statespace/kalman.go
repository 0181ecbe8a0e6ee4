package statespace

import (
	"errors"
	"math"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Kalman evaluates the likelihood of linear models on the same data and draws
// their states, reusing its storage. It is not safe for use by several goroutines
// at once.
//
// It takes the observations of a period one at a time, after removing any
// correlation between their errors, so it factors no forecast covariance and a
// missing value costs nothing. It skips the zeros of Transition and Loading. A slower
// filter, in square-root form, takes the periods of a diffuse start, and the whole
// sample if its variances differ so much that this one would lose its digits.
type Kalman struct {
	data    *sample
	systems schedule

	initialMean       []float64
	initialCovariance [][]float64

	mean, next          []float64
	peak                []float64 // the highest variances so far, to judge rounding error by
	covariance          [][]float64
	left, right, errors [][]float64
	readings            [][]reading // [period][observable present]

	draws *stateSampler
	root  *rootFilter // traced, if the draws come from it
}

func (k *Kalman) check() error {
	if k == nil || k.data == nil {
		return errors.New("the filter is nil or empty: make it with statespace.NewKalman")
	}
	return nil
}

// reading is one observation, less its intercept and the part of its error that
// earlier errors of the period explain: value = loading·x + independent error.
type reading struct {
	value         float64
	loading       []float64
	errorVariance float64

	gain     []float64 // the covariance of x with the value, over variance
	variance float64   // of the forecast error
	surprise float64   // the forecast error
}

// NewKalman prepares the filter for the named columns of the data.
func NewKalman(data *frames.Frame, observables []string, options ...Option) (*Kalman, error) {
	s, err := newSample(data, observables, options)
	if err != nil {
		return nil, err
	}
	return &Kalman{data: s}, nil
}

// LogLik returns the log-likelihood of a model whose Observables are those given
// to NewKalman. It checks the model's sizes, but leaves the checks of its values
// to Validate. With an error, the log-likelihood is -Inf.
func (k *Kalman) LogLik(l *Linear) (float64, error) {
	if err := k.check(); err != nil {
		return math.NaN(), err
	}
	if err := k.start(l); err != nil {
		return math.Inf(-1), err
	}
	total, first := 0.0, 0
	if len(l.Diffuse) > 0 {
		f, err := l.newRootFilter(k.data, false)
		if err == nil {
			total, first, err = f.run(func() bool { return f.diffuseLeft() == 0 })
		}
		if err != nil {
			return math.Inf(-1), err
		}
		f.now.states[0].Moments(k.mean, k.covariance)
	}
	rest, err := k.logLikFrom(first)
	if !errors.Is(err, errLostDigits) {
		return total + rest, err
	}
	f, err := l.newRootFilter(k.data, false)
	if err != nil {
		return math.Inf(-1), err
	}
	total, _, err = f.run(nil)
	return total, err
}

func (k *Kalman) logLikFrom(first int) (float64, error) {
	total := 0.0
	for t := first; t < len(k.readings); t++ {
		k.predict(t)
		logLik, err := k.update(t)
		if err != nil {
			return math.Inf(-1), err
		}
		if t >= k.data.presample {
			total += logLik
		}
	}
	return total, nil
}

// start sets the distribution of the period before the first observation.
func (k *Kalman) start(l *Linear) (err error) {
	if err = l.checkSizes(); err != nil {
		return err
	}
	if err = k.data.checkObservables(l.Observables); err != nil {
		return err
	}
	if k.systems, err = l.schedule(k.data.periods[0], len(k.data.periods)); err != nil {
		return err
	}
	if k.initialMean, k.initialCovariance, err = l.start(k.systems); err != nil {
		return err
	}
	if len(k.mean) != len(l.States) {
		k.allocate(len(l.States))
	}
	clear(k.peak)
	copy(k.mean, k.initialMean)
	linalg.CopyRows(k.covariance, k.initialCovariance)
	return nil
}

func (k *Kalman) allocate(states int) {
	observables := len(k.data.observables)
	k.mean, k.next, k.peak = make([]float64, states), make([]float64, states), make([]float64, states)
	k.covariance, k.left, k.right = linalg.NewRows(states, states), linalg.NewRows(states, states), linalg.NewRows(states, states)
	k.errors = linalg.NewRows(observables, observables)
	k.readings = make([][]reading, len(k.data.present))
	for t, present := range k.data.present {
		for _, vectors := range linalg.NewStack(len(present), 2, states) {
			k.readings[t] = append(k.readings[t], reading{loading: vectors[0], gain: vectors[1]})
		}
	}
	k.draws = nil
}

// predict moves the mean and covariance into period t.
func (k *Kalman) predict(t int) {
	s := k.systems.at(t)
	s.move(k.next, k.mean)
	k.mean, k.next = k.next, k.mean
	linalg.MulRows(k.left, s.Transition, k.covariance)
	linalg.TransposeRows(k.right, k.left)
	for a, row := range k.covariance {
		lower := row[:a+1]
		copy(lower, s.ShockCovariance[a])
		linalg.AddTransposedProduct(lower, k.right, s.Transition[a])
	}
	mirrorLower(k.covariance)
}

// move stores the expected states that follow x in dst.
func (s *System) move(dst, x []float64) { setAffine(dst, s.StateIntercept, s.Transition, x) }

// measure stores the expected observables given x in dst.
func (s *System) measure(dst, x []float64) { setAffine(dst, s.Intercept, s.Loading, x) }

func setAffine(dst, intercept []float64, slope [][]float64, x []float64) {
	clear(dst)
	copy(dst, intercept)
	linalg.AddProduct(dst, slope, x)
}

// update takes in the data of period t and returns their log density.
func (k *Kalman) update(t int) (float64, error) {
	if err := k.weigh(t); err != nil {
		return 0, err
	}
	logLik := 0.0
	for i := range k.readings[t] {
		r := &k.readings[t][i]
		r.absorb(k.mean, 0)
		logLik -= (linalg.LogTwoPi + math.Log(r.variance) + r.surprise*r.surprise/r.variance) / 2
	}
	if !linalg.IsFinite(logLik) {
		return 0, notFinite(k.data.periods[t])
	}
	return logLik, nil
}

// absorb updates the mean with the reading, less a simulated error.
func (r *reading) absorb(mean []float64, simulatedError float64) {
	r.surprise = r.value - linalg.Dot(r.loading, mean) - simulatedError
	linalg.AddScaled(mean, r.surprise, r.gain)
}

// weigh finds the gains of period t and updates the covariance.
func (k *Kalman) weigh(t int) error {
	k.decorrelate(t)
	for a, row := range k.covariance {
		if row[a] > k.peak[a] {
			k.peak[a] = row[a]
		}
	}
	for i := range k.readings[t] {
		r := &k.readings[t][i]
		clear(r.gain)
		linalg.AddTransposedProduct(r.gain, k.covariance, r.loading)
		r.variance = linalg.Dot(r.loading, r.gain) + r.errorVariance
		scale := 0.0
		for a, loading := range r.loading {
			scale += loading * loading * k.peak[a]
		}
		switch {
		case !linalg.IsFinite(r.variance):
			return notFinite(k.data.periods[t])
		case r.variance*filterRange <= scale:
			return errLostDigits
		}
		linalg.AddSquare(k.covariance, -1/r.variance, r.gain)
		linalg.Scale(r.gain, 1/r.variance)
	}
	return nil
}

// decorrelate fills the readings of period t. With the errors' covariance
// written LDL', for a lower triangle L of unit diagonal, it applies L⁻¹ to the
// observations and their loadings and leaves L in k.errors.
func (k *Kalman) decorrelate(t int) {
	s, present, readings := k.systems.at(t), k.data.present[t], k.readings[t]
	for i, row := range present {
		r := &readings[i]
		r.value, r.errorVariance = k.data.values[t][row], 0
		copy(r.loading, s.Loading[row])
		if s.Intercept != nil {
			r.value -= s.Intercept[row]
		}
		if s.ErrorCovariance == nil {
			continue
		}
		own := s.ErrorCovariance[row][row]
		r.errorVariance = own
		for j, earlier := range readings[:i] {
			slope := 0.0
			if earlier.errorVariance > 0 {
				slope = s.ErrorCovariance[row][present[j]]
				for c := range j {
					slope -= k.errors[i][c] * k.errors[j][c] * readings[c].errorVariance
				}
				slope /= earlier.errorVariance
			}
			k.errors[i][j] = slope
			r.value -= slope * earlier.value
			r.errorVariance -= slope * slope * earlier.errorVariance
			linalg.AddScaled(r.loading, -slope, earlier.loading)
		}
		// Earlier errors that are nearly collinear magnify rounding, which may leave less than nothing.
		if r.errorVariance <= linalg.SingularPivot*own && r.errorVariance >= -math.Sqrt(roundingTolerance)*own {
			r.errorVariance = 0
		}
	}
}

// pullBack turns the score of the states after a period's readings into the score
// before them. A score r gives the smoothed mean as mean + covariance r.
func pullBack(score []float64, readings []reading) {
	for i := len(readings) - 1; i >= 0; i-- {
		r := &readings[i]
		linalg.AddScaled(score, r.surprise/r.variance-linalg.Dot(r.gain, score), r.loading)
	}
}
