package statespace

import (
	"math"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func errorOf[T any](_ T, err error) error { return err }

func TestHugeSizesAreRefused(t *testing.T) {
	small, volatile, data, start := autoregression(0.5), noisyVolatility(0.9, 0.2), series(calm(200)...), frames.Quarter(2000, 1)
	filter := must(NewVolatilityFilter(data, small.Observables, VolatilityOptions{}))
	for _, count := range []int{20_000_000, 1e9, math.MaxInt} {
		_, _, err := volatile.Simulate(start, count, 1)
		for _, err := range []error{
			err, errorOf(Forecast(small, data, count)), errorOf(DrawFuture(small, data, count, 1)), errorOf(Simulate(small, start, count, 1)),
			errorOf(DrawStates(small, data, count, 1)), errorOf(filter.Smooth(t.Context(), volatile, count, 1)),
		} {
			testenv.WantError(t, err, "at most")
		}
		testenv.WantError(t, errorOf(NewParticle(data, small.Observables, count)), "particles: give 1 to")
		testenv.WantError(t, errorOf(NewVolatilityFilter(data, small.Observables, VolatilityOptions{Particles: count})), "particles: give 1 to")
		for _, weights := range [][]float64{Sum(count), Average(count), GrowthOfAverage(count)} {
			testenv.WantError(t, errorOf(small.Aggregate("y", weights)), "take 1 to")
		}
	}

	// These counts are allowed, but not with so many states or periods.
	const many = 4_000_000
	large := must(small.Aggregate("y", Average(40)))
	large.Systems[0].ErrorCovariance = Independent(1)
	wide := &StochasticVolatility{Base: *large, Factors: volatile.Factors}
	crowded := must(NewVolatilityFilter(data, small.Observables, VolatilityOptions{Particles: many}))
	_, _, err := wide.Simulate(start, many, 1)
	for _, err := range []error{
		err, errorOf(Forecast(large, data, many)), errorOf(DrawFuture(large, data, many, 1)), errorOf(Simulate(large, start, many, 1)),
		errorOf(DrawStates(small, data, many, 1)), errorOf(filter.Smooth(t.Context(), volatile, many, 1)),
		errorOf(ParticleFilter(t.Context(), must(large.Model()), data, many, 1)), errorOf(small.Aggregate("y", Average(100_000))),
		errorOf(crowded.LogLik(wide, 1)), errorOf(crowded.Filter(volatile, 1)), errorOf(crowded.Smooth(t.Context(), volatile, 1, 1)),
	} {
		testenv.WantError(t, err, "GB of memory")
	}
}

func TestAnInfiniteObservationIsOneErrorEverywhere(t *testing.T) {
	l, volatile, data := autoregression(0.5), noisyVolatility(0.9, 0.2), series(1, math.Inf(-1), 2)
	m, names := must(l.Model()), l.Observables
	for _, err := range []error{
		errorOf(Filter(l, data)), errorOf(Smooth(l, data)), errorOf(Filter(m, data)), errorOf(Smooth(m, data)),
		errorOf(Forecast(l, data, 1)), errorOf(DrawFuture(m, data, 1, 1)), errorOf(DrawStates(l, data, 1, 1)),
		errorOf(Replicate(withVariance(l, math.Inf(1)), data, 1)),
		errorOf(NewKalman(data, names)), errorOf(NewKim(data, names)), errorOf(NewParticle(data, names, 0)),
		errorOf(NewInversion(data, names, InversionOptions{})), errorOf(Invert(t.Context(), m, data, InversionOptions{})),
		errorOf(ParticleFilter(t.Context(), m, data, 0, 1)), errorOf(NewVolatilityFilter(data, names, VolatilityOptions{})),
		errorOf(TuneLookAhead(t.Context(), volatile, data, 1)),
	} {
		testenv.WantError(t, err, "y is -Inf in 2000Q2; mark a missing value with NaN")
	}
}

func TestRegimeZeroIsExplained(t *testing.T) {
	probabilities := must(must(Filter(twinned(autoregression(0.5)), series(1, 2))).Probabilities())
	near(t, "the first regime", must(probabilities.Column("regime1")), []float64{0.75, 0.75}, 1e-12)
	testenv.WantError(t, errorOf(probabilities.Column("regime0")), `regimes count from 1: the first is "regime1"`)
}

func TestABadCovarianceIsNotHiddenByALargeOne(t *testing.T) {
	l, _ := singularModel(1, 3)
	for want, block := range map[string][2][2]float64{
		"is a variance but is": {{-1e-4, 0}, {0, 1e-4}}, "not positive semidefinite": {{1e-4, 2e-4}, {2e-4, 1e-4}}, "not symmetric": {{1e-4, 5e-5}, {0, 1e-4}},
	} {
		l.InitialCovariance = Independent(0, 0, 1, 1000)
		copy(l.InitialCovariance[0], block[0][:])
		copy(l.InitialCovariance[1], block[1][:])
		testenv.WantError(t, l.Validate(), want)
	}
}
