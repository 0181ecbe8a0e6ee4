package diffuse

import (
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// Unknown returns an observable whose forecast has an infinite variance, since the data have not
// shown a trend that moves it; or -1 if there is none.
func (f *Filtered) Unknown() int {
	m, s := f.model, f.last
	s.wide, s.spare, s.shown = heap.Clone(s.wide), heap.Clone(s.spare), slices.Clone(s.shown)
	// By the Cayley-Hamilton theorem, these horizons stand for all.
	for horizon := 0; m.Infinite && horizon < m.Wide.Cols; horizon++ {
		s.advanceWide()
		for i := range m.Loading.Rows {
			if s.show(m.Loading.Row(i)) > 0 {
				return i
			}
		}
	}
	return -1
}

// DrawFuture draws the observables of the periods after the data, [observable][period]. None may be Unknown.
func (f *Filtered) DrawFuture(periods int, random *rand.Rand) linalg.Matrix {
	m, s := f.model, f.last
	normals := func(count int) []float64 {
		draws := make([]float64, count)
		for i := range draws {
			draws[i] = random.NormFloat64()
		}
		return draws
	}
	state := heap.Copy(s.mean)
	linalg.MulVecAdd(state, 1, linalg.SquareRoot(s.covariance), normals(len(state)))
	if s.isWide() && !m.Infinite {
		unseen := normals(s.wide.Cols)
		s.shown.Remove(unseen)
		linalg.MulVecAdd(state, 1, s.wide, unseen)
	}
	impact, future := heap.Mul(m.Impact, linalg.SquareRoot(m.ShockCovariance)), linalg.New(m.Loading.Rows, periods)
	for t := range periods {
		state = heap.MulVec(m.Transition, state)
		linalg.MulVecAdd(state, 1, impact, normals(impact.Cols))
		for i, value := range heap.MulVec(m.Loading, state) {
			future.Set(i, t, value)
		}
	}
	return future
}
