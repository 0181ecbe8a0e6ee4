package statespace

import (
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// kimRecursion is the extended Kim filter in its plain form, one period at a
// time. It holds a normal distribution of the states for each regime. A period
// takes an extended Kalman step for each pair of old and new regime, and then
// collapses the pairs that end in the same regime to their mean and covariance.
type kimRecursion struct {
	// The filtered distribution, by regime. Probabilities are kept in logs so
	// that a regime that is very unlikely now can still come back.
	logProbability []float64
	probability    []float64
	mean           [][]float64
	covariance     [][][]float64

	// The last period's work.
	steps          []*extendedStep // [old regime]
	stepCovariance [][][]float64   // [old regime]: the steps' updated covariances
	pairMean       [][][]float64   // [new regime][old regime][state]
	origin         [][]float64     // [new regime][old regime]: P(old | new, data so far)
}

func newKimRecursion(m *Model) *kimRecursion {
	states, regimes := len(m.States), m.Regimes()
	k := &kimRecursion{
		logProbability: make([]float64, regimes),
		probability:    make([]float64, regimes),
		mean:           linalg.NewRows(regimes, states),
		covariance:     linalg.NewStack(regimes, states, states),
		pairMean:       linalg.NewStack(regimes, regimes, states),
		origin:         linalg.NewRows(regimes, regimes),
	}
	for range regimes {
		step := newExtendedStep(states, len(m.Observables))
		k.steps = append(k.steps, step)
		k.stepCovariance = append(k.stepCovariance, step.covariance)
	}
	return k
}

// fits reports whether the recursion has the sizes of a model.
func (k *kimRecursion) fits(m *Model) bool {
	return k != nil && len(k.mean) == m.Regimes() && len(k.mean[0]) == len(m.States)
}

// start sets the distribution of the period before the first observation.
func (k *kimRecursion) start(m *Model) {
	for s := range k.mean {
		k.probability[s] = m.startProbability(s)
		k.logProbability[s] = math.Log(k.probability[s])
		copy(k.mean[s], m.InitialMean)
		linalg.CopyRows(k.covariance[s], m.InitialCovariance)
	}
}

// advance filters period t and returns its log-likelihood.
func (k *kimRecursion) advance(m *Model, data *sample, t int) (float64, error) {
	for from := range k.steps {
		if err := k.branch(m, data, t, from); err != nil {
			return math.Inf(-1), err
		}
	}
	for to, weights := range k.origin {
		k.logProbability[to] = normalise(weights)
		mixture(k.mean[to], k.covariance[to], weights, k.pairMean[to], k.stepCovariance)
	}
	copy(k.probability, k.logProbability)
	logLik := normalise(k.probability)
	if !linalg.IsFinite(logLik) {
		return math.Inf(-1), notFinite(data.periods[t])
	}
	for s := range k.logProbability {
		k.logProbability[s] -= logLik
	}
	return logLik, nil
}

// branch steps from one old regime into every new one. It leaves in k.origin the
// log of the joint density of each pair and the observation.
func (k *kimRecursion) branch(m *Model, data *sample, t, from int) error {
	if math.IsInf(k.logProbability[from], -1) {
		for to := range k.origin {
			k.origin[to][from] = math.Inf(-1)
		}
		return nil
	}
	step := k.steps[from]
	step.predict(m, from, k.mean[from], k.covariance[from])
	if err := step.observe(m, data, t); err != nil {
		return err
	}
	for to := range k.origin {
		logDensity := step.condition(k.pairMean[to][from], m, to)
		k.origin[to][from] = k.logProbability[from] + math.Log(m.moveProbability(from, to)) + logDensity
	}
	return nil
}

// logLik runs the whole sample and returns the log-likelihood after the presample.
func (k *kimRecursion) logLik(m *Model, data *sample) (float64, error) {
	k.start(m)
	total := 0.0
	for t := range data.values {
		logLik, err := k.advance(m, data, t)
		if err != nil {
			return math.Inf(-1), err
		}
		if t >= data.presample {
			total += logLik
		}
	}
	return total, nil
}
