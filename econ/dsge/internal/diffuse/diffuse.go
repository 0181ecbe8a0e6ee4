// Package diffuse filters and smooths a linear state-space model whose first state
// has any distribution, including an infinite variance in some directions:
//
//	a(t) = T a(t-1) + R u(t),   y(t) = Z a(t),   a(1) ~ N(0, Start + κ Diffuse),  κ → ∞.
//
// It takes one observation at a time, with the exact initial steps of Koopman and
// Durbin (2000). Measurement errors are states like any other.
package diffuse

import (
	"fmt"
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

var heap *linalg.Arena

// Model is a state-space model. Diffuse may be left empty.
type Model struct {
	Transition, Impact, ShockCovariance linalg.Matrix // T, R and Var(u)
	Loading                             linalg.Matrix // Z
	Start, Diffuse                      linalg.Matrix
}

// SingularError says that an observation is already determined by those before it.
type SingularError struct{ Period, Observable int }

func (e *SingularError) Error() string {
	return fmt.Sprintf("observable %d has no variance left in period %d", e.Observable+1, e.Period+1)
}

// update is what the smoother needs to know of one observation.
type update struct {
	observable         int
	surprise, variance float64
	gain               []float64 // P Z'
	// Where the observation has an infinite variance, the same of the diffuse part.
	diffuseVariance float64
	diffuseGain     []float64
}

// Filtered is the result of the forward pass.
type Filtered struct {
	// LogLik has a term for each period, with its 2π constants. An observation with
	// infinite variance κF adds -log(2πF)/2.
	LogLik []float64
	States linalg.Matrix // [period][state], given the data up to that period

	model   *Model
	updates [][]update
}

// Filter runs the forward pass over data, [period][observable], in which NaN is missing.
func (m *Model) Filter(arena *linalg.Arena, data linalg.Matrix) (*Filtered, error) {
	n := m.Transition.Rows
	f := &Filtered{LogLik: arena.Vector(data.Rows), States: arena.Matrix(data.Rows, n), model: m, updates: make([][]update, data.Rows)}
	s := state{arena: arena, covariance: arena.Clone(m.Start), diffuse: arena.Clone(m.Diffuse)}
	innovation, spare := arena.Sandwich(m.Impact, m.ShockCovariance), arena.Matrix(n, n)
	all := make([]update, 0, len(data.Data))
	for t := range data.Rows {
		s.mean = f.States.Row(t)
		if t > 0 {
			linalg.MulVecAdd(s.mean, 1, m.Transition, f.States.Row(t-1))
			m.advance(s.covariance, spare)
			linalg.AddScaled(s.covariance.Data, 1, innovation.Data)
			if s.diffuse.Rows > 0 {
				m.advance(s.diffuse, spare)
			}
		}
		copy(spare.Data, s.covariance.Data) // the scale against which a variance counts as gone
		first := len(all)
		for i, value := range data.Row(t) {
			if math.IsNaN(value) {
				continue
			}
			u, density := s.observe(m.Loading.Row(i), value)
			u.observable = i
			if u.diffuseGain == nil && !(u.variance > 1e-12*linalg.Bilinear(m.Loading.Row(i), spare, m.Loading.Row(i))) {
				return nil, &SingularError{t, i}
			}
			f.LogLik[t] += density
			all = append(all, u)
		}
		f.updates[t] = all[first:]
	}
	return f, nil
}

// advance overwrites P with T P T'.
func (m *Model) advance(p, spare linalg.Matrix) {
	linalg.MulTo(spare, m.Transition, p)
	for i := range spare.Rows {
		for j := range i {
			above, below := spare.At(j, i), spare.At(i, j)
			spare.Set(i, j, above)
			spare.Set(j, i, below)
		}
	}
	linalg.MulTo(p, m.Transition, spare)
	p.Symmetrize()
}

// state is the distribution of the state within a period.
type state struct {
	arena               *linalg.Arena
	mean                []float64
	covariance, diffuse linalg.Matrix // the second is empty once it has vanished
}

// observe conditions the state on loading·a = value, and returns the log density of that.
func (s *state) observe(loading []float64, value float64) (update, float64) {
	const vanished = 1e-9 // the diffuse part starts with eigenvalues near one
	u := update{surprise: value - linalg.Dot(loading, s.mean), gain: s.arena.VecMul(loading, s.covariance)}
	u.variance = linalg.Dot(loading, u.gain)
	if s.diffuse.Rows == 0 || linalg.Bilinear(loading, s.diffuse, loading) < vanished {
		linalg.AddScaled(s.mean, u.surprise/u.variance, u.gain)
		linalg.AddOuter(s.covariance.Data, -1/u.variance, u.gain, u.gain)
		return u, -(math.Log(2*math.Pi*u.variance) + u.surprise*u.surprise/u.variance) / 2
	}
	u.diffuseGain = s.arena.VecMul(loading, s.diffuse)
	u.diffuseVariance = linalg.Dot(loading, u.diffuseGain)
	weight := 1 / u.diffuseVariance
	linalg.AddScaled(s.mean, weight*u.surprise, u.diffuseGain)
	linalg.AddOuter(s.covariance.Data, weight*weight*u.variance, u.diffuseGain, u.diffuseGain)
	linalg.AddOuter(s.covariance.Data, -weight, u.gain, u.diffuseGain)
	linalg.AddOuter(s.covariance.Data, -weight, u.diffuseGain, u.gain)
	linalg.AddOuter(s.diffuse.Data, -weight, u.diffuseGain, u.diffuseGain)
	if linalg.MaxAbs(s.diffuse.Data) < vanished {
		s.diffuse = linalg.Matrix{}
	}
	return u, -math.Log(2*math.Pi*u.diffuseVariance) / 2
}

// Smooth returns the means of the states and of the shocks given all the data, with a row for each period.
func (f *Filtered) Smooth() (states, shocks linalg.Matrix) {
	m, periods := f.model, f.States.Rows
	states, shocks = linalg.New(periods, f.States.Cols), linalg.New(periods, m.Impact.Cols)
	// The score of the data from period t on by a(t) is r + diffuse/κ.
	r, diffuse := make([]float64, states.Cols), make([]float64, states.Cols)
	for t := periods - 1; t >= 0; t-- {
		r, diffuse = heap.VecMul(r, m.Transition), heap.VecMul(diffuse, m.Transition)
		for k := len(f.updates[t]) - 1; k >= 0; k-- {
			u := f.updates[t][k]
			loading, left := m.Loading.Row(u.observable), u.surprise-linalg.Dot(u.gain, r)
			if u.diffuseGain == nil {
				linalg.AddScaled(r, left/u.variance, loading)
				continue
			}
			along := linalg.Dot(u.diffuseGain, r) / u.diffuseVariance
			linalg.AddScaled(diffuse, (left+along*u.variance-linalg.Dot(u.diffuseGain, diffuse))/u.diffuseVariance, loading)
			linalg.AddScaled(r, -along, loading)
		}
		linalg.MulVecAdd(shocks.Row(t), 1, m.ShockCovariance, heap.VecMul(r, m.Impact))
	}
	linalg.MulVecAdd(states.Row(0), 1, m.Start, r)
	linalg.MulVecAdd(states.Row(0), 1, m.Diffuse, diffuse)
	for t := 1; t < periods; t++ {
		linalg.MulVecAdd(states.Row(t), 1, m.Transition, states.Row(t-1))
		linalg.MulVecAdd(states.Row(t), 1, m.Impact, shocks.Row(t))
	}
	return states, shocks
}
