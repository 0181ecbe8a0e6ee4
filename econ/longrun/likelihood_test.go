package longrun

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

var constantVolatility = econ.Params{"sig_h_c": 0, "sig_h_pi": 0, "sig_h_xc": 0, "sig_h_xpi": 0}

func referenceData(t *testing.T, file string) *frames.Frame {
	return must(frames.Read(testenv.Shared(t, "reference", "gomezcram-yaron", file)))
}

// The reference values are those of the paper's own form, with 22 states a quarter.
func TestConstantVolatilitiesGiveTheKalmanLikelihood(t *testing.T) {
	for file, want := range map[string]float64{"observables.csv": 26036.718387, "observables_package.csv": 27075.556230} {
		data, whole := referenceData(t, file), must(New(Options{}))
		for route, got := range map[string]float64{
			"zero sig_h": must(econ.LogLik(whole, data, constantVolatility)),
			"the option": must(econ.LogLik(must(New(Options{ConstantVolatility: true})), data, nil)),
		} {
			if math.Abs(got-want) > 1e-5 {
				t.Errorf("%s by %s: %.6f, want %.6f", file, route, got, want)
			}
		}
	}
}

// A sample that starts within a quarter is one whose first months are missing.
func TestSampleMayStartInAnyMonth(t *testing.T) {
	m := must(New(Options{ConstantVolatility: true, YieldErrors: []float64{1e-4, 1e-4}, Maturities: []int{24, 6}}))
	sample := must(m.Replicate(nil, must(paperSolution().Simulate(30, 1)), 2))
	late := must(sample.Window("2000-03", ""))
	padded := must(late.Between(sample.Start(), sample.End()))
	relativelyNear(t, "log-likelihood", 1e-12, []float64{must(econ.LogLik(m, late, nil))}, must(econ.LogLik(m, padded, nil)))
}

func TestDataOnAnotherScaleAreQuestioned(t *testing.T) {
	for _, constant := range []bool{true, false} {
		m := must(New(Options{ConstantVolatility: constant, YieldErrors: []float64{1e-4, 1e-4}, Maturities: []int{24, 6}}))
		sample := must(m.Replicate(nil, must(paperSolution().Simulate(18, 1)), 2))
		for scale, want := range map[float64]string{1: "", 0.01: "data of dc move about 1/"} {
			measured := must(econ.MeasureLogLik(t.Context(), m, sample.Scale(scale), nil, econ.MeasureOptions{}))
			if got := strings.Join(measured.Warnings, " "); !strings.Contains(got, want) || (got == "") != (want == "") {
				t.Errorf("constant volatility %v, scaled by %g: got %q", constant, scale, got)
			}
		}
	}
}

func TestParticleLikelihoodIsPreciseAndRight(t *testing.T) {
	testenv.Slow(t)
	for file, want := range map[string]float64{"observables.csv": 27644.9, "observables_package.csv": 28735.7} {
		got := must(econ.MeasureLogLik(context.Background(), must(New(Options{})), referenceData(t, file), nil, econ.MeasureOptions{Repeats: 60, Seed: 1}))
		// The log of an unbiased estimate is too low by half its variance.
		if centre := got.LogLik + got.StdDev*got.StdDev/2; got.StdDev > 1 || math.Abs(centre-want) > 0.5 {
			t.Errorf("%s: mean %.2f and sd %.2f, want %.1f and at most 1", file, got.LogLik, got.StdDev, want)
		}
	}
}

func TestSmootherCoversSimulatedStates(t *testing.T) {
	testenv.Slow(t)
	m := must(New(Options{YieldErrors: []float64{2e-4, 2e-4}, Maturities: []int{12, 60}}))
	months := must(paperSolution().Simulate(240, 1))
	data, truth, err := must(m.StateSpace(nil, months)).Simulate(months.Start(), months.Len(), 3)
	if err != nil {
		t.Fatal(err)
	}
	histories := must(m.Histories(context.Background(), nil, data, 100, 1))
	variances := must(truth.LogVariances.Between(data.Start(), data.End())).Map(math.Exp)
	for name, actual := range map[string]*frames.Frame{"xlam": truth.States, "xpi": truth.States, "var_pi": variances, "var_xpi": variances} {
		values, below := must(actual.Column(name)), make([]int, data.Len())
		for _, history := range histories {
			for t, value := range must(history.Column(name)) {
				if value < values[t] {
					below[t]++
				}
			}
		}
		inside := 0
		for _, rank := range below {
			if rank >= 5 && rank <= 95 {
				inside++
			}
		}
		if share := float64(inside) / float64(len(below)); share < 0.75 || share > 0.99 {
			t.Errorf("the 90%% band holds the true %s in %.0f%% of the months", name, 100*share)
		}
	}
}

func TestTunedModelSmoothsAsTheUntunedOne(t *testing.T) {
	m := must(New(Options{NoYields: true, TiedVolatility: true}))
	data := must(m.Replicate(nil, must(paperSolution().Simulate(12, 1)), 2))
	got, want := must(must(must(m.TunedAt(t.Context(), nil, data)).Smoothed(nil, data)).Column("h_pi")), must(must(m.Smoothed(nil, data)).Column("h_pi"))
	for month := range want {
		testenv.Near(t, "h_pi", got[month], want[month], 0.15)
	}
}
