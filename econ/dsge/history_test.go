package dsge

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// A level seen with noise is Hamilton's model, whose likelihood is a sum over regime paths.
func TestSwitchingLevelHasTheExactLikelihood(t *testing.T) {
	m := must(Parse("level", "var y; varexo level noise; model; y = 1 + level + noise; end; shocks; var noise; stderr 0.5; end; varobs y;"))
	m = must(m.WithChain(Chain{Name: "mean", Stay: []string{"0.9", "0.7"}, Jump: map[string]string{"level": "2"}}))
	y := []float64{0.3, 2.9, 2.2, 0.1, math.NaN(), 1.4}
	means, moves := []float64{0.5, 2.5}, [][]float64{{0.9, 0.1}, {0.3, 0.7}}
	likelihood, endsHigh := 0.0, 0.0
	for path := range 1 << len(y) {
		weight := []float64{0.75, 0.25}[path&1]
		for t, value := range y {
			regime := path >> t & 1
			if t > 0 {
				weight *= moves[path>>(t-1)&1][regime]
			}
			if gap := (value - means[regime]) / 0.5; !math.IsNaN(value) {
				weight *= math.Exp(-gap*gap/2) / (0.5 * math.Sqrt(2*math.Pi))
			}
		}
		likelihood += weight
		endsHigh += weight * float64(path>>(len(y)-1))
	}
	data := must(frames.New(frames.Quarter(2000, 1), frames.Column{Name: "y", Values: y}))
	testenv.Near(t, "log-likelihood", must(econ.LogLik(m, data, nil)), math.Log(likelihood), 1e-12)
	testenv.Near(t, "last probability", must(must(m.Filtered(nil, data)).Value("2001Q2", "mean:high")), endsHigh/likelihood, 1e-12)
}

func TestFilterRecoversSimulatedSeriesWithinItsErrors(t *testing.T) {
	s := must(testEconomy([]Chain{volatilityChain, targetChain}).Solve(nil))
	sample := must(s.Simulate(1500, 5, "observed(c)", "observed(pie)", "observed(y6)", "a"))
	data := must(sample.Rename("observed(c)", "c", "observed(pie)", "pie", "observed(y6)", "y6"))
	filtered, smoothed := must(s.Filter(data)), must(s.Smooth(data))
	testenv.Near(t, "the fast likelihood", must(econ.LogLik(s.Model(), data, nil)), filtered.LogLik(), 1e-7)
	for _, history := range []*History{filtered, smoothed} {
		gaps := must(must(history.Series("a")).Column("a"))
		floats.Sub(gaps, must(sample.Column("a")))
		floats.Div(gaps, must(must(history.StandardDeviations("a")).Column("a")))
		testenv.Near(t, "sd of the standardised error", stat.StdDev(gaps, nil), 1, 0.15)
		regimes := must(history.Probabilities())
		// A calibrated probability predicts its event with a slope of one.
		_, slope := stat.LinearRegression(must(regimes.Column("target:high")), must(sample.Column("target:high")), nil, false)
		testenv.Near(t, "slope of the target's regime on its probability", slope, 1, 0.15)
	}
	future := must(s.Model().DrawFuture(nil, data, 4, 1))
	if future.Start() != data.End().Add(1) || future.Len() != 4 || !future.Has("a:high") {
		t.Errorf("a future of %d periods from %v with %v", future.Len(), future.Start(), future.Names())
	}
}

func TestLikelihoodDoesNotDependOnEarlierDraws(t *testing.T) {
	m := switchingEconomy()
	data := must(m.Replicate(nil, must(must(m.Solve(nil)).Simulate(40, 1, "c")), 1))
	l := must(m.Likelihood(data, econ.FilterOptions{}))
	evaluate := func(params econ.Params) float64 {
		if l.Solve(must(m.overlay(m.values, params))) != nil {
			return math.Inf(-1)
		}
		return must(l.Filter(0))
	}
	first := evaluate(nil)
	if other, none := evaluate(econ.Params{"h": 0.2}), evaluate(econ.Params{"phi": 0.5}); other == first || !math.IsInf(none, -1) {
		t.Errorf("other draws gave %v and %v", other, none)
	}
	if again := evaluate(nil); again != first {
		t.Errorf("the same draw gave %v and then %v", first, again)
	}
}

func TestAnOriginIsExactlyOnePeriodOfTheData(t *testing.T) {
	s := must(must(Parse("ar", "var y; varexo e; model; y = 0.5*y(-1) + e; end; shocks; var e = 1; end; varobs y;")).Solve(nil))
	y := frames.Column{Name: "y", Values: floats.Span(make([]float64, 12), 1, 12)}
	dated, undated := must(s.Filter(must(frames.New(frames.Quarter(2000, 1), y)))), must(s.Filter(must(frames.New(frames.Observation(1), y))))
	for period, history := range map[string]*History{"2001Q2": dated, "2001:2": dated, "2001-05": dated, "2001-06-30": dated, "6": undated} {
		mean, _, err := s.ConditionalMoments(must(history.At(period)), 1, "y")
		allNear(t, period, line(must(mean, err), "y"), []float64{6, 3}, 1e-9)
	}
	for _, period := range []string{"2001", "", "1999Q4", "spring"} {
		if _, err := dated.At(period); err == nil {
			t.Errorf("%q passed for a quarter of the data", period)
		}
	}
}

func TestNilDataAreAnError(t *testing.T) {
	if failure(SampleCorrelations(nil, 1, "y")) == nil || failure(switchingEconomy().Replicate(nil, nil, 1)) == nil {
		t.Error("nil passed for data")
	}
}

func TestMomentsSayWhatTheyLeaveOut(t *testing.T) {
	m := must(Parse("square", "var y; varexo e; model; y = e + e^2; end; shocks; var e = 4; end;"))
	for order, noted := range map[int]bool{1: false, 2: true, 3: false} {
		if table := must(must(must(m.WithOrder(order)).Solve(nil)).Moments()); strings.Contains(table.String(), "quadratic") != noted {
			t.Errorf("order %d:\n%s", order, table)
		}
	}
}
