// Package diffuse filters and smooths a linear state-space model whose first state
// has any distribution, including a huge or infinite variance in some directions:
//
//	a(t) = T a(t-1) + R u(t),   y(t) = Z a(t),   a(1) ~ N(0, Start + κ A A'),  κ = 1 or κ → ∞.
//
// It takes one observation at a time, with the exact initial steps of Koopman and
// Durbin (2000). With κ = 1 their analogue keeps the two parts of the covariance apart, so that
// the small one is not lost in the rounding errors of the large. Measurement errors are states like any other.
package diffuse

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

var heap *linalg.Arena

// Model is a state-space model.
type Model struct {
	Transition, Impact, ShockCovariance linalg.Matrix // T, R and Var(u)
	Loading                             linalg.Matrix // Z
	Start                               linalg.Matrix
	// Wide is A, and may be left empty.
	Wide linalg.Matrix
	// Infinite says that κ → ∞. Then T must map the span of A to itself, and the likelihood is
	// that for the directions A Measure, which differs by a constant from that for A.
	Infinite bool
	Measure  linalg.Matrix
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
	// Where the observation loads on the wide part of the covariance, the same of that part.
	wideVariance float64
	wideGain     []float64
}

// Filtered is the result of the forward pass.
type Filtered struct {
	// LogLik has a term for each period, with its 2π constants. An observation with
	// infinite variance κF adds -log(2πF)/2.
	LogLik []float64
	States linalg.Matrix // [period][state], given the data up to that period

	model   *Model
	updates [][]update
	last    state
}

// Filter runs the forward pass over data, [period][observable], in which NaN is missing.
func (m *Model) Filter(arena *linalg.Arena, data linalg.Matrix) (*Filtered, error) {
	n := m.Transition.Rows
	f := &Filtered{LogLik: arena.Vector(data.Rows), States: arena.Matrix(data.Rows, n), model: m, updates: make([][]update, data.Rows)}
	s := state{model: m, arena: arena, covariance: arena.Clone(m.Start), wide: arena.Clone(m.Wide), spare: arena.Clone(m.Wide)}
	innovation, spare := arena.Sandwich(m.Impact, m.ShockCovariance), arena.Matrix(n, n)
	all := make([]update, 0, len(data.Data))
	for t := range data.Rows {
		s.mean = f.States.Row(t)
		if t > 0 {
			linalg.MulVecAdd(s.mean, 1, m.Transition, f.States.Row(t-1))
			m.advance(s.covariance, spare)
			linalg.AddScaled(s.covariance.Data, 1, innovation.Data)
			s.advanceWide()
		}
		copy(spare.Data, s.covariance.Data) // the scale against which a variance counts as gone
		first := len(all)
		for i, value := range data.Row(t) {
			if math.IsNaN(value) {
				continue
			}
			u, density := s.observe(m.Loading.Row(i), value)
			u.observable = i
			if u.wideGain == nil && !(u.variance > 1e-12*linalg.Bilinear(m.Loading.Row(i), spare, m.Loading.Row(i))) {
				return nil, &SingularError{t, i}
			}
			f.LogLik[t] += density
			all = append(all, u)
		}
		f.updates[t] = all[first:]
	}
	f.last = s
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

// state is the distribution of the state within a period. The wide part of its covariance is W Q W',
// where W = T^(t-1) A, and Q projects off the combinations of A's columns that the data have shown.
type state struct {
	model           *Model
	arena           *linalg.Arena
	mean            []float64
	covariance      linalg.Matrix
	wide, spare     linalg.Matrix
	shown, measured linalg.Basis // the second holds the same combinations, in the likelihood's measure
}

func (s *state) isWide() bool { return len(s.shown) < s.wide.Cols }

func (s *state) advanceWide() {
	if !s.isWide() {
		return
	}
	linalg.MulTo(s.spare, s.model.Transition, s.wide)
	s.wide, s.spare = s.spare, s.wide
	linalg.FlushTiny(s.wide.Data)
	for i := 0; s.model.Infinite && i < s.wide.Rows; i++ {
		if linalg.MaxAbs(s.model.Wide.Row(i)) == 0 {
			clear(s.wide.Row(i)) // it can hold only rounding error
		}
	}
}

// show adds the combination that an observation reveals, if it is new, and returns its length.
func (s *state) show(loading []float64) float64 {
	if !s.isWide() {
		return 0
	}
	tolerance := 1e-12
	if s.model.Infinite {
		tolerance = 1e-7 // the directions of unit roots are themselves computed
	}
	return s.shown.Extend(s.arena.VecMul(loading, s.wide), tolerance)
}

// inverseTotal returns 1/F for an observation's whole variance F, which is zero if that is infinite.
func (m *Model) inverseTotal(u update) float64 {
	if m.Infinite {
		return 0
	}
	return 1 / (u.variance + u.wideVariance)
}

// observe conditions the state on loading·a = value, and returns the log density of that.
// With g and f the gain and the variance, w those of the wide part, and F = f + fw, the covariance gains
//
//	gw gw' f/(fw F) - (g gw' + gw g' + g g')/F,
//
// in which, as κ → ∞, F acts as fw and the last term vanishes.
func (s *state) observe(loading []float64, value float64) (update, float64) {
	u := update{surprise: value - linalg.Dot(loading, s.mean), gain: s.arena.VecMul(loading, s.covariance)}
	u.variance = linalg.Dot(loading, u.gain)
	length := s.show(loading)
	if length == 0 {
		linalg.AddScaled(s.mean, u.surprise/u.variance, u.gain)
		linalg.AddOuter(s.covariance.Data, -1/u.variance, u.gain, u.gain)
		return u, logDensity(u.surprise, u.variance)
	}
	u.wideGain, u.wideVariance = s.arena.MulVec(s.wide, s.shown[len(s.shown)-1]), length*length
	linalg.Scale(u.wideGain, length)
	finite := s.model.inverseTotal(u)
	weight, density := finite, logDensity(u.surprise, u.variance+u.wideVariance)
	if s.model.Infinite {
		measure := s.measured.Extend(s.arena.VecMul(s.arena.VecMul(loading, s.wide), s.model.Measure), 0)
		weight, density = 1/u.wideVariance, logDensity(0, measure*measure)
	}
	linalg.AddScaled(s.mean, weight*u.surprise, u.wideGain)
	linalg.AddScaled(s.mean, finite*u.surprise, u.gain)
	linalg.AddOuter(s.covariance.Data, weight*u.variance/u.wideVariance, u.wideGain, u.wideGain)
	linalg.AddOuter(s.covariance.Data, -weight, u.gain, u.wideGain)
	linalg.AddOuter(s.covariance.Data, -weight, u.wideGain, u.gain)
	linalg.AddOuter(s.covariance.Data, -finite, u.gain, u.gain)
	return u, density
}

func logDensity(surprise, variance float64) float64 {
	return -(math.Log(2*math.Pi*variance) + surprise*surprise/variance) / 2
}

// Smooth returns the means of the states and of the shocks given all the data, with a row for each period.
func (f *Filtered) Smooth() (states, shocks linalg.Matrix) {
	m, periods := f.model, f.States.Rows
	states, shocks = linalg.New(periods, f.States.Cols), linalg.New(periods, m.Impact.Cols)
	// The score of the data from period t on by a(t) is r + wide/κ, and the wide part of the covariance takes r to zero.
	r, wide := make([]float64, states.Cols), make([]float64, states.Cols)
	score := func() []float64 {
		sum := slices.Clone(r)
		if !m.Infinite {
			linalg.AddScaled(sum, 1, wide)
		}
		return sum
	}
	for t := periods - 1; t >= 0; t-- {
		r, wide = heap.VecMul(r, m.Transition), heap.VecMul(wide, m.Transition)
		for _, u := range slices.Backward(f.updates[t]) {
			loading, left := m.Loading.Row(u.observable), u.surprise-linalg.Dot(u.gain, score())
			if u.wideGain == nil {
				linalg.AddScaled(r, left/u.variance, loading)
				continue
			}
			along, weight := linalg.Dot(u.wideGain, r)/u.wideVariance, cmp.Or(m.inverseTotal(u), 1/u.wideVariance)
			linalg.AddScaled(wide, weight*(left+along*u.variance-linalg.Dot(u.wideGain, wide)), loading)
			linalg.AddScaled(r, -along, loading)
		}
		linalg.MulVecAdd(shocks.Row(t), 1, m.ShockCovariance, heap.VecMul(score(), m.Impact))
	}
	linalg.MulVecAdd(states.Row(0), 1, m.Start, score())
	if m.Wide.Cols > 0 {
		linalg.MulVecAdd(states.Row(0), 1, m.Wide, heap.VecMul(wide, m.Wide))
	}
	for t := 1; t < periods; t++ {
		linalg.MulVecAdd(states.Row(t), 1, m.Transition, states.Row(t-1))
		linalg.MulVecAdd(states.Row(t), 1, m.Impact, shocks.Row(t))
	}
	return states, shocks
}
