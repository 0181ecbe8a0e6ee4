package statespace

import "math"

// The recursions on covariances subtract variances. When these differ by some factor, a filter loses
// that factor of its accuracy and a smoother its square. Past these factors rootFilter takes over.
const (
	filterRange   = 1e8
	smootherRange = 1e4
)

// startsWide reports whether a started model is diffuse, or its initial variances give some observable
// more than the factor times the variance that it gets from new disturbances. It does not allocate.
func (m *Model) startsWide(factor float64) bool {
	if len(m.Diffuse) > 0 {
		return true
	}
	for r, loading := range m.Measurement.Slope {
		// Both are sums over the states, seen at once and through one transition.
		inherited, fresh := 0.0, m.errorCovariance(r, r)
		for b, direct := range loading {
			carried := 0.0
			for a, row := range m.Transition.Slope {
				carried += loading[a] * row[b]
			}
			shock := 0.0
			for _, covariance := range m.ShockCovariance {
				shock = max(shock, covariance[b][b])
			}
			weight := direct*direct + carried*carried
			inherited, fresh = inherited+weight*m.InitialCovariance[b][b], fresh+weight*shock
		}
		if fresh > 0 && inherited > factor*fresh {
			return true
		}
	}
	return false
}

// spans reports whether some variance falls to less than an earlier one over the factor.
func (m Moments) spans(factor float64) bool {
	for a := range m.Names {
		highest := 0.0
		for _, covariance := range m.Covariance {
			highest = math.Max(highest, covariance[a][a])
			if highest > factor*covariance[a][a] {
				return true
			}
		}
	}
	return false
}
