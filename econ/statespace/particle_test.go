package statespace

import (
	"context"
	"errors"
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/testenv"
)

// unbiased checks that the mean of many estimates of the likelihood is the truth.
func unbiased(t *testing.T, m *Model, y [][]float64, logLik float64, particles, runs int) {
	t.Helper()
	p := must(NewParticle(quarterly(m.Observables, y), m.Observables, particles))
	ratios := make([]float64, runs)
	for seed := range ratios {
		ratios[seed] = math.Exp(must(p.LogLik(m, uint64(seed))) - logLik)
	}
	mean, deviation := stat.MeanStdDev(ratios, nil)
	t.Logf("mean %.3f, standard deviation %.3f", mean, deviation)
	near(t, "mean ratio to the likelihood", mean, 1, min(0.05, 4*deviation/math.Sqrt(float64(runs))))
}

func TestParticleLikelihoodIsUnbiased(t *testing.T) {
	random := seeded(8)
	m, y := switchingModel(random, 2, 1, 2), randomMatrix(random, 4, 1, 1)
	unbiased(t, m, y, enumerate(m, y).LogLik, 3, 10000)
}

func TestParticleLikelihoodIsUnbiasedWhenTwoShocksFit(t *testing.T) {
	testenv.Slow(t)
	m := scalarModel(0.3)
	logLiks, _ := integrate(m, scalarData, 0.02)
	unbiased(t, m, scalarData, floats.Sum(logLiks), 500, 800)
}

func TestParticleFilterMatchesTheSumOverAllPaths(t *testing.T) {
	random := seeded(7)
	m, y := switchingModel(random, 2, 2, 2), randomMatrix(random, 5, 2, 1)
	y[1][0], y[2][0], y[2][1] = math.NaN(), math.NaN(), math.NaN()
	got := must(ParticleFilter(t.Context(), m, quarterly(m.Observables, y), 50000, 1))
	want := enumerate(m, y)
	near(t, "log-likelihood", got.LogLik, want.LogLik, 0.02)
	near(t, "last probabilities", got.Probability[4], want.Probability[4], 0.01)
	near(t, "last states", got.States.from(4), want.States.from(4), 0.02)
	near(t, "EKF + SMC, which has nothing to linearise here", got.LinearisedLogLik, want.LogLik, 0.02)
}

func TestParticleFilterApproachesInversionAsErrorsShrink(t *testing.T) {
	m, data := shortYieldCurveSample(t)
	// From a known start, neither filter approximates the first period.
	linalg.ClearRows(m.InitialCovariance)
	data = must(Simulate(m, data.Start(), data.Len(), 1)).Observables
	want, gap := must(Invert(t.Context(), m, data, InversionOptions{})), math.Inf(1)
	for _, deviation := range []float64{1e-3, 1e-4, 1e-6} {
		for r := range 4 {
			m.ErrorCovariance[r][r] = deviation * deviation
		}
		got, before := must(ParticleFilter(t.Context(), m, data, 4000, 1)), gap
		gap = distance(got.PeriodLogLik, want.PeriodLogLik)
		t.Logf("errors of %g: largest gap in a period %.4f, in total %.4f", deviation, gap, got.LogLik-want.LogLik)
		if gap > before {
			t.Errorf("the gap grew from %g to %g", before, gap)
		}
	}
	near(t, "largest gap", gap, 0, 0.1)
}

func TestParticleFilterIsTheSameOnAnyNumberOfCores(t *testing.T) {
	m := scalarModel(0.3)
	p := must(NewParticle(quarterly(m.Observables, scalarData), m.Observables, 0))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := must(p.LogLik(m, 1))
	runtime.GOMAXPROCS(3)
	if three, other := must(p.LogLik(m, 1)), must(p.LogLik(m, 2)); three != one || other == one {
		t.Errorf("one core gives %v, three %v, and another seed %v", one, three, other)
	}
}

func TestParticleFilterRefusals(t *testing.T) {
	data := quarterly([]string{"y"}, scalarData)
	_, err := ParticleFilter(t.Context(), scalarModel(0), data, 0, 1)
	testenv.WantError(t, err, "there is none on y")
	_, err = ParticleFilter(t.Context(), scalarModel(1), data, -1, 1)
	testenv.WantError(t, err, "cannot use -1 particles")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err = ParticleFilter(ctx, scalarModel(1), data, 0, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}
