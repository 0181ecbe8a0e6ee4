package longrun

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
)

func TestStatisticalConditionalLikelihoodAndItsGradient(t *testing.T) {
	m, random := must(NewStatistical(surveyed)), rand.New(rand.NewPCG(1, 1))
	data := must(surveySample(m, nil, 40, 1).Window("2000-02", ""))
	theta, o, c := must(econ.Params{"corr": -0.7}.Vector(m.parameters)), must(m.observe(data)), must(m.Conditional(data))
	paths, slopes := linalg.NewRows(shockCount, data.Len()+1), linalg.NewRows(shockCount, data.Len()+1)
	for k, law := range must(c.Solve(theta)) {
		for i := range paths[k] {
			paths[k][i] = law.Mean + random.NormFloat64()
		}
	}
	plain := func() float64 {
		var scales [shockCount][]float64
		for k, path := range paths {
			for _, logVariance := range path[1:] {
				scales[k] = append(scales[k], math.Exp(logVariance/2)/theta[atSigma+k])
			}
		}
		return o.filterAt(theta).logLik(&scales, nil)
	}
	relativelyNear(t, "log-likelihood", 1e-12, []float64{must(c.Filter(paths, slopes))}, plain())
	for k, path := range paths {
		for i := range path {
			checkGain(t, shockNames[k], 1e-4*slopes[k][i], &path[i], 1e-4, plain)
		}
	}
	for i, parameter := range m.parameters {
		nudged, step := slices.Clone(theta), 1e-7*theta[i]
		nudged[i] += step
		gain, _, _ := c.Nudge(nudged)
		checkGain(t, parameter.Name, gain, &theta[i], step, plain)
	}
}
