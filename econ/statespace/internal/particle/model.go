// Package particle is a Rao-Blackwellised particle filter for models that are
// linear and Gaussian given their volatilities. Package statespace defines the
// model and checks it.
//
// A particle holds log variances and the Kalman filter's mean and covariance of
// the states given its history. One period of one block of particles is a
// [simd.Program], compiled from formulas in which the model's zeros have folded away.
//
// New log variances are drawn from their law times a Gaussian [LookAhead], which
// stands for later data. Those that move the observables' means are also guided
// by the current data. The weights undo both, so the likelihood is unbiased.
package particle

import "math"

// Terms are the parts of a period's system that are linear in the variances.
// Nil means zero.
type Terms struct {
	StateIntercept  []float64
	ShockCovariance [][]float64
	Intercept       []float64
	ErrorCovariance [][]float64
}

// System holds the matrices of a period.
type System struct {
	Transition, Loading [][]float64
	// Terms has the constant terms, and then those that each variance multiplies:
	// this period's variance in Intercept, and the last period's elsewhere.
	Terms []Terms
}

// Law is the autoregression of a log variance. With a Deviation of zero it stays at its Mean.
type Law struct {
	Mean, Persistence, Deviation, InitialDeviation float64
}

// Model is a state-space model with stochastic volatility, lined up with a sample.
type Model struct {
	States int
	Laws   []Law
	// Period t has Systems[(t+Offset) % len(Systems)].
	Systems []System
	Offset  int
	// Initial gives the mean and covariance of the states before the first
	// period, as StateIntercept and ShockCovariance, in the variances of that time.
	Initial []Terms
}

func (m *Model) systemIndex(t int) int { return (t + m.Offset) % len(m.Systems) }

// random reports whether a log variance moves by more than rounding error.
func (l Law) random() bool { return l.Deviation > 1e-14 }

// guides reports whether one period's observations can say enough about a log
// variance, when it is high, for a proposal that looks at them to pay.
func (m *Model) guides(volatility, periods int) bool {
	const worthwhile = 0.25 // information in the observations over that in the law
	law := m.Laws[volatility]
	memory := min(float64(periods), 1/max(0, 1-law.Persistence*law.Persistence))
	high := math.Exp(law.Mean + 2*max(law.InitialDeviation, law.Deviation*math.Sqrt(memory)))
	for _, s := range m.Systems {
		information := 0.0
		for r, loading := range s.Terms[1+volatility].Intercept {
			if shift := loading * high * law.Deviation; shift != 0 {
				information += shift * shift / m.typicalErrorVariance(s, r)
			}
		}
		if information > worthwhile {
			return true
		}
	}
	return false
}

func (m *Model) typicalErrorVariance(s System, observable int) float64 {
	variance := 0.0
	for i, terms := range s.Terms {
		if terms.ErrorCovariance != nil {
			variance += m.level(i) * terms.ErrorCovariance[observable][observable]
		}
	}
	return variance
}

// level is what the i'th Terms are multiplied by when the log variances are at their means.
func (m *Model) level(i int) float64 {
	if i == 0 {
		return 1
	}
	return math.Exp(m.Laws[i-1].Mean)
}

// carries reports whether a system's transition reads a state.
func (s System) carries(state int) bool {
	for _, row := range s.Transition {
		if row[state] != 0 {
			return true
		}
	}
	return false
}
