package statespace

import (
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/statespace/internal/squareroot"
)

// smooth filters and then goes back through the periods. With several regimes it makes the
// approximation of backwardPass; for a Linear it also finds the disturbances.
func (f *rootFilter) smooth() (*Smoothed, error) {
	filtered, err := f.filter()
	if err != nil {
		return nil, err
	}
	s, err := newSmoothed(f.model, f.data, filtered)
	if err != nil {
		return nil, err
	}
	if f.systems.systems != nil {
		s.Shocks, s.Errors = newMoments(f.model.States, f.data.periods), newMoments(f.model.Observables, f.data.periods)
	}
	hindsights := make([]*squareroot.Hindsight, f.model.Regimes())
	for regime, states := range f.now.states {
		if states != nil {
			hindsights[regime] = squareroot.NoHindsight(states)
		}
	}
	for t, period := range slices.Backward(f.periods) {
		states := make([]*squareroot.Normal, len(hindsights))
		for regime, h := range hindsights {
			if h != nil {
				states[regime] = h.Smoothed(period.states[regime])
			}
		}
		storeByRegime(s.States, s.ByRegime, t, s.PairProbability[t], states)
		if hindsights, err = f.back(s, t, hindsights); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// back turns the hindsights of period t, by regime, into those of the period before.
func (f *rootFilter) back(s *Smoothed, t int, later []*squareroot.Hindsight) ([]*squareroot.Hindsight, error) {
	period, earlier := f.periods[t], make([]*squareroot.Hindsight, len(later))
	for from := range earlier {
		weights, pairs, total := make([]float64, len(later)), make([]*squareroot.Hindsight, len(later)), 0.0
		for to, h := range later {
			if weights[to] = s.PairProbability[t][to] * period.origin[to][from]; weights[to] == 0 {
				continue
			}
			pair := period.pairs[to][from]
			if h = h.Transfer(period.states[to], &pair.Normal); h == nil {
				return nil, notFinite(f.data.periods[t])
			}
			var shocks, errors *squareroot.Normal
			if pairs[to], shocks, errors = pair.Back(h); s.Shocks.Mean != nil {
				shocks.Moments(s.Shocks.Mean[t], s.Shocks.Covariance[t])
				errors.Moments(s.Errors.Mean[t], s.Errors.Covariance[t])
			}
			total += weights[to]
		}
		if total == 0 {
			continue
		}
		for to := range weights {
			weights[to] /= total
		}
		earlier[from] = squareroot.Average(weights, pairs)
	}
	return earlier, nil
}

// draw samples backwards through the traced periods of a Linear.
func (f *rootFilter) draw(d *StateDraw, random *rand.Rand) error {
	coordinates := make([]float64, len(f.now.states[0].Sources))
	for j := range coordinates {
		coordinates[j] = random.NormFloat64()
	}
	for t, period := range slices.Backward(f.periods) {
		update := period.pairs[0][0]
		d.States[t] = update.At(coordinates)
		d.Shocks[t], coordinates = update.Draw(coordinates, random.NormFloat64)
		if !linalg.IsFinite(linalg.Dot(d.States[t], d.States[t])) {
			return notFinite(f.data.periods[t])
		}
	}
	before := *f.initial
	var err error
	if _, before.Diffuse, err = f.diffuse.directions(); err != nil {
		return err
	}
	d.Initial = before.At(coordinates)
	return nil
}
