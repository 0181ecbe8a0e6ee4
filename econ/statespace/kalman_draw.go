package statespace

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// StateDraw is one draw of a linear model's whole history given the data.
type StateDraw struct {
	// Initial holds the states of the period before the first observation. It is NaN for
	// diffuse states whose transition is singular, since nothing then determines their past.
	Initial []float64
	// States and Shocks are indexed [period][state].
	States, Shocks [][]float64
}

// stateSampler is the storage of Kalman.Draw.
type stateSampler struct {
	StateDraw
	noise  *normalSampler
	scores [][]float64 // [period]: of the predicted states
}

// Draw draws the states given the data by the simulation smoother of Durbin and
// Koopman (2002): simulated noise plus the smoothed mean of what that noise leaves
// unexplained. Covariances may be singular, and exact observations hold exactly.
//
// The draw is overwritten by the next call. Draw allocates nothing after its first
// call if the model gives its initial distribution. After a diffuse start or a very
// large initial variance it samples backwards in square-root form, which does allocate.
func (k *Kalman) Draw(l *Linear, random *rand.Rand) (*StateDraw, error) {
	if err := k.check(); err != nil {
		return nil, err
	}
	if random == nil {
		return nil, errNoRandom
	}
	if err := k.prepareDraws(l); err != nil {
		return nil, err
	}
	return k.redraw(random)
}

// prepareDraws finds the gains or, if they will not do, runs the square-root filter.
func (k *Kalman) prepareDraws(l *Linear) (err error) {
	k.root = nil
	if err = k.start(l); err != nil {
		return err
	}
	if len(l.Diffuse) == 0 {
		for t := 0; t < len(k.readings) && err == nil; t++ {
			k.predict(t)
			err = k.weigh(t)
		}
		if !errors.Is(err, errLostDigits) {
			return err
		}
	}
	if k.root, err = l.newRootFilter(k.data, true); err == nil {
		_, _, err = k.root.run(nil)
	}
	return err
}

// redraw draws again with the gains that are in place.
func (k *Kalman) redraw(random *rand.Rand) (*StateDraw, error) {
	if k.draws == nil {
		states, periods := len(k.mean), len(k.readings)
		k.draws = &stateSampler{
			StateDraw: StateDraw{make([]float64, states), linalg.NewRows(periods, states), linalg.NewRows(periods, states)},
			noise:     newNormalSampler(states),
			scores:    linalg.NewRows(periods, states),
		}
	}
	d := k.draws
	if k.root != nil {
		if err := k.root.draw(&d.StateDraw, random); err != nil {
			return nil, err
		}
		return &d.StateDraw, nil
	}
	k.filterAroundNoise(random)

	score := k.mean
	clear(score)
	for t, readings := range slices.Backward(k.readings) {
		pullBack(score, readings)
		copy(d.scores[t], score)
		clear(score)
		linalg.AddTransposedProduct(score, k.systems.at(t).Transition, d.scores[t])
	}
	linalg.AddProduct(d.Initial, k.initialCovariance, score)

	previous := d.Initial
	for t, states := range d.States {
		s := k.systems.at(t)
		linalg.AddProduct(d.Shocks[t], s.ShockCovariance, d.scores[t])
		s.move(states, previous)
		linalg.AddScaled(states, 1, d.Shocks[t])
		if !linalg.IsFinite(linalg.Dot(states, states)) {
			return nil, notFinite(k.data.periods[t])
		}
		previous = states
	}
	return &d.StateDraw, nil
}

// filterAroundNoise simulates the initial states, shocks and errors, and filters
// the data as if they were known parts of the intercepts.
func (k *Kalman) filterAroundNoise(random *rand.Rand) {
	d := k.draws
	d.noise.factor(k.initialCovariance)
	copy(d.Initial, k.initialMean)
	d.noise.add(d.Initial, random)
	copy(k.mean, d.Initial)
	for t, readings := range k.readings {
		s := k.systems.at(t)
		if t == 0 || !sameMatrix(s.ShockCovariance, k.systems.at(t-1).ShockCovariance) {
			d.noise.factor(s.ShockCovariance)
		}
		clear(d.Shocks[t])
		d.noise.add(d.Shocks[t], random)
		s.move(k.next, k.mean)
		k.mean, k.next = k.next, k.mean
		linalg.AddScaled(k.mean, 1, d.Shocks[t])
		for i := range readings {
			readings[i].absorb(k.mean, math.Sqrt(readings[i].errorVariance)*random.NormFloat64())
		}
	}
}

// sameMatrix reports whether two matrices are one and the same in memory.
func sameMatrix(a, b [][]float64) bool { return &a[0] == &b[0] }

// DrawStates returns independent draws of a linear model's states given the data,
// each with a column for each state. A Gibbs sampler calls Kalman.Draw instead.
func DrawStates(l *Linear, data *frames.Frame, count int, seed uint64) ([]*frames.Frame, error) {
	s, err := sampleFor(l, data, nil)
	if err != nil {
		return nil, err
	}
	if err := checkCount("make %d draws of the states", count, len(l.States)+1, len(s.periods)+2*rowOverhead); err != nil {
		return nil, err
	}
	k := &Kalman{data: s}
	if err := k.prepareDraws(l); err != nil {
		return nil, err
	}
	random, draws := newRandom(seed, 0), make([]*frames.Frame, count)
	for i := range draws {
		draw, err := k.redraw(random)
		if err != nil {
			return nil, err
		}
		if draws[i], err = frameOf(s.periods[0], l.States, draw.States); err != nil {
			return nil, err
		}
	}
	return draws, nil
}
