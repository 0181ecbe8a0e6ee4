package longrun

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func errorOf[T any](_ T, err error) error { return err }

// punctured returns the data with gaps anywhere, and whole rows missing at both ends and between.
func punctured(data *frames.Frame, random *rand.Rand) *frames.Frame {
	columns := data.Columns()
	for _, column := range columns {
		for t := range column.Values {
			if t == 0 || t == 7 || t == data.Len()-1 || random.IntN(8) == 0 {
				column.Values[t] = math.NaN()
			}
		}
	}
	return must(data.With(columns...))
}

func TestEconomyIgnoresOrderAndUnrelatedData(t *testing.T) {
	for seed := range uint64(2) {
		m := must(New(Options{Maturities: []int{12, 60, 120}, YieldErrors: []float64{2e-4, 3e-4, 4e-4}}))
		months := must(paperSolution().Simulate(24, seed))
		data := punctured(must(m.Replicate(nil, months, seed)), rand.New(rand.NewPCG(seed, 0)))
		// The other model has its yields in another order, and one more that is never seen.
		other := must(New(Options{Maturities: []int{120, 36, 12, 60}, YieldErrors: []float64{4e-4, 1e-4, 2e-4, 3e-4}}))
		shuffled := must(must(data.Select("y60", "pi", "y120", "dc", "y12")).With(
			frames.Column{Name: "y36", Values: slices.Repeat([]float64{math.NaN()}, data.Len())},
			frames.Column{Name: "unrelated", Values: slices.Repeat([]float64{1e8}, data.Len())}))
		logLik := func(m *Model, data *frames.Frame, params econ.Params) float64 {
			l := must(m.Likelihood(data, econ.FilterOptions{Particles: 256}))
			if err := l.Solve(must(params.Vector(m.Parameters()))); err != nil {
				t.Fatal(err)
			}
			return must(l.Filter(seed))
		}
		for _, params := range []econ.Params{nil, constantVolatility} {
			want := logLik(m, data, params)
			relativelyNear(t, "in another order", 1e-9, []float64{logLik(other, shuffled, params)}, want)
		}
		shorter := must(data.Between(data.Start(), data.End().Add(-1)))
		relativelyNear(t, "without the empty last row", 1e-12, []float64{logLik(m, shorter, constantVolatility)}, logLik(m, data, constantVolatility))
	}
}

// At the end of the sample the filter and the smoother describe the same distribution.
func TestFilteredVolatilityMeetsTheSmootherAtAnOutlier(t *testing.T) {
	testenv.Slow(t)
	m := must(New(Options{NoYields: true, TiedVolatility: true}))
	data := must(m.Replicate(nil, must(paperSolution().Simulate(36, 1)), 1))
	dc := must(data.Column("dc"))
	dc[len(dc)-1] = -0.12
	data = must(data.With(frames.Column{Name: "dc", Values: dc}))
	filtered, smoothed := must(must(m.Filtered(nil, data)).Column("h_c")), must(must(m.Smoothed(nil, data)).Column("h_c"))
	if got, want := filtered[len(dc)-1], smoothed[len(dc)-1]; math.Abs(got-want) > 0.08 {
		t.Errorf("the last h_c is %.3f filtered and %.3f smoothed", got, want)
	}
}

func TestStatisticalLikelihoodIgnoresUnits(t *testing.T) {
	m := must(NewStatistical(StatisticalOptions{}))
	data := punctured(must(m.Replicate(nil, must(paperSolution().Simulate(24, 1)), 1)), rand.New(rand.NewPCG(1, 0)))
	logLik := func(ofInflation, ofYield float64) float64 {
		columns, jacobian := data.Columns(), 0.0
		for i, unit := range []float64{ofInflation, ofYield} {
			for t, value := range columns[i].Values {
				if columns[i].Values[t] *= unit; !math.IsNaN(value) {
					jacobian += math.Log(unit)
				}
			}
		}
		params := econ.Params{"mu": 0.004 * ofInflation, "sig_pi": 2e-3 * ofInflation, "sig_x": 2e-4 * ofInflation, "sig_y": 3e-4 * ofYield}
		l := must(m.Likelihood(must(data.With(columns...)), econ.FilterOptions{Particles: 200}))
		if err := l.Solve(must(params.Vector(m.Parameters()))); err != nil {
			t.Fatal(err)
		}
		return must(l.Filter(1)) + jacobian
	}
	relativelyNear(t, "log-likelihood", 1e-9, []float64{logLik(1e-8, 10), logLik(10, 1e-8)}, logLik(1, 1), logLik(1, 1))
}

func TestAnInfiniteObservationIsOneErrorEverywhere(t *testing.T) {
	data := must(paperSolution().Simulate(12, 1))
	pi := must(data.Column("pi"))
	pi[1] = math.Inf(1)
	data = must(data.With(frames.Column{Name: "pi", Values: pi}))
	m, news := must(New(Options{})), must(NewStatistical(StatisticalOptions{}))
	_, _, err := news.MeanNews(nil, data, 1)
	for _, err := range []error{
		err, errorOf(m.Likelihood(data, econ.FilterOptions{})), errorOf(m.Conditional(data)), errorOf(m.StateSpace(nil, data)),
		errorOf(m.Filtered(nil, data)), errorOf(m.Smoothed(nil, data)), errorOf(m.Histories(t.Context(), nil, data, 1, 1)),
		errorOf(m.TunedAt(t.Context(), nil, data)), errorOf(m.Replicate(nil, data, 1)),
		errorOf(news.Likelihood(data, econ.FilterOptions{})), errorOf(news.Conditional(data)), errorOf(news.NewSweeper(data, nil)),
		errorOf(news.Replicate(nil, data, 1)),
	} {
		testenv.WantError(t, err, "pi is +Inf in 2000-02; mark a missing value with NaN")
	}
}

func TestHugeSizesAreRefused(t *testing.T) {
	data, m := must(paperSolution().Simulate(12, 1)), must(New(Options{}))
	for _, count := range []int{5_000_000, 1e9, math.MaxInt} {
		testenv.WantError(t, errorOf(paperSolution().Simulate(count, 1)), "months")
		testenv.WantError(t, errorOf(paperSolution().Loadings(count)), "maturity")
		testenv.WantError(t, errorOf(m.Histories(t.Context(), nil, data, count, 1)), "GB of memory")
		testenv.WantError(t, errorOf(m.Likelihood(data, econ.FilterOptions{Particles: count})), "particles")
		testenv.WantError(t, errorOf(must(NewStatistical(StatisticalOptions{})).Likelihood(data, econ.FilterOptions{Particles: count})), "particles")
	}
}
