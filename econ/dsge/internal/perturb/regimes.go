package perturb

import "github.com/econb/econb/econ/internal/linalg"

// Regimes describes independent Markov chains and the shocks in each of their joint
// regimes. In the numbering of the joint regimes the first chain varies slowest.
type Regimes struct {
	Chains     []linalg.Matrix // each chain's transition matrix, [from][to]
	Transition linalg.Matrix   // the joint chain's
	Ergodic    []float64
	// Covariance holds in row s the covariance matrix of next period's shocks when
	// today's regime is s.
	Covariance linalg.Matrix
	Levels     []Level
}

// A Level is a shock that is no Gaussian draw but takes one value in each regime of a
// two-state chain. It is then an AR(1), whose innovation has the variance in Covariance.
type Level struct {
	Shock, Chain int
	Values       [2]float64 // with an ergodic mean of zero
	Persistence  float64
}

// Count returns the number of joint regimes.
func (r *Regimes) Count() int { return r.Transition.Rows }

// Stride returns how far apart two joint regimes are that differ by one in a chain.
func (r *Regimes) Stride(chain int) int {
	stride := 1
	for _, later := range r.Chains[chain+1:] {
		stride *= later.Rows
	}
	return stride
}

// Component returns one chain's part of a joint regime.
func (r *Regimes) Component(regime, chain int) int {
	return regime / r.Stride(chain) % r.Chains[chain].Rows
}

// LevelIn returns a level's value in a joint regime.
func (r *Regimes) LevelIn(level Level, regime int) float64 {
	return level.Values[r.Component(regime, level.Chain)]
}

// LevelState returns a level's place in the state.
func (l *Law) LevelState(level Level) int {
	i := 0
	for l.Impact.At(i, level.Shock) == 0 {
		i++
	}
	return l.Lags + i
}

// overChain returns, for each joint regime, the mean and variance of values when one
// chain makes its next move and the others stand still.
func (r *Regimes) overChain(chain int, values []float64) (mean, variance []float64) {
	mean, variance = make([]float64, len(values)), make([]float64, len(values))
	stride := r.Stride(chain)
	for regime := range values {
		from := r.Component(regime, chain)
		moves, first := r.Chains[chain].Row(from), regime-from*stride
		for to, probability := range moves {
			mean[regime] += probability * values[first+to*stride]
		}
		for to, probability := range moves {
			gap := values[first+to*stride] - mean[regime]
			variance[regime] += probability * gap * gap
		}
	}
	return mean, variance
}

// Held returns the law along paths on which no regime happens to change, although
// agents go on expecting changes.
func (l *Law) Held() *Law {
	held := *l
	held.Transition = heap.Identity(l.Count())
	held.Slope, held.Innovation = heap.Clone(l.Slope), heap.Clone(l.Innovation)
	for _, level := range l.Levels {
		state := l.LevelState(level)
		held.Slope.Set(state, state, 1)
		held.silence(state)
	}
	return &held
}

// Quiet returns the law along paths on which every Gaussian shock happens to be zero.
func (l *Law) Quiet() *Law {
	quiet := *l
	quiet.Innovation = linalg.New(l.Innovation.Rows, l.Innovation.Cols)
	for _, level := range l.Levels {
		i := l.LevelState(level) - l.Lags
		for regime := range l.Count() {
			variance := l.Innovation.Square(regime, l.Exogenous()).At(i, i)
			quiet.Innovation.Square(regime, l.Exogenous()).Set(i, i, variance)
		}
	}
	return &quiet
}

// silence removes the innovation of a level's state, which no other innovation is correlated with.
func (l *Law) silence(state int) {
	for regime := range l.Count() {
		l.Innovation.Square(regime, l.Exogenous()).Set(state-l.Lags, state-l.Lags, 0)
	}
}
