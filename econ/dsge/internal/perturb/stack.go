package perturb

import (
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// A Stack is the joint law of two economies that are hit by the same exogenous states, such as
// one with sticky prices and its flexible-price counterpart. Its state holds the lags of
// the first, those of the second, and the exogenous states.
type Stack struct {
	Law
	places [2][]int // where each economy's states lie in the joint state
}

// NewStack joins two laws of one layout. It reports false if their exogenous states or
// regimes move differently.
func NewStack(first, second *Law) (*Stack, bool) {
	lags, states := first.Lags, first.States()
	if !slices.Equal(first.Slope.RowRange(lags, states).Data, second.Slope.RowRange(lags, states).Data) ||
		!slices.Equal(first.Impact.Data, second.Impact.Data) ||
		!slices.Equal(first.Covariance.Data, second.Covariance.Data) ||
		!slices.Equal(first.Transition.Data, second.Transition.Data) {
		return nil, false
	}
	s := &Stack{Law: *first}
	for i := range states {
		place := i
		if i >= lags {
			place += lags
		}
		s.places[0], s.places[1] = append(s.places[0], place), append(s.places[1], i+lags)
	}
	size := states + lags
	s.Lags, s.Slope, s.Intercept = 2*lags, linalg.New(size, size), linalg.New(first.Count(), size)
	s.Curvature = linalg.New(2*lags, (first.Order-1)*size*size)
	s.Units = slices.Concat(first.Units[:lags], second.Units)
	for economy, law := range []*Law{first, second} {
		intercepts := heap.Transpose(law.Intercept)
		for i, place := range s.places[economy] {
			next := Rule{Slope: law.Slope.Row(i), Intercept: intercepts.Row(i)}
			if i < lags {
				next.Curvature = law.Curvature.Row(i)
			}
			next = s.Embed(economy, next)
			copy(s.Slope.Row(place), next.Slope)
			for regime, intercept := range next.Intercept {
				s.Intercept.Set(regime, place, intercept)
			}
			if i < lags {
				copy(s.Curvature.Row(place), next.Curvature)
			}
		}
	}
	return s, true
}

// Embed writes a rule of economy 0 or 1 in the joint state.
func (s *Stack) Embed(economy int, r Rule) Rule {
	joint := Rule{Steady: r.Steady, Slope: make([]float64, s.States()), Curvature: make([]float64, s.Curvature.Cols), Intercept: r.Intercept, Unit: r.Unit}
	hessian := r.Hessian()
	for i, row := range s.places[economy] {
		joint.Slope[row] = r.Slope[i]
		for j := range hessian.Cols {
			joint.Hessian().Set(row, s.places[economy][j], hessian.At(i, j))
		}
	}
	return joint
}
