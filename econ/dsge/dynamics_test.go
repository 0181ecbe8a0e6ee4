package dsge

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/dsge/internal/perturb"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/testenv"
)

// withoutCurvature returns the system that variances describe: the linear terms and the intercepts.
func withoutCurvature(s *Solution, names ...string) (*Solution, selection) {
	law := *s.law
	law.Curvature = linalg.New(law.Curvature.Rows, law.Curvature.Cols)
	chosen := must(s.selected(names))
	for i := range chosen.rules {
		chosen.rules[i].Curvature = make([]float64, law.Curvature.Cols)
	}
	return &Solution{economy: s.economy, law: &law}, chosen
}

// batchMean returns the mean of a persistent series and its standard error.
func batchMean(values []float64) (mean, standardError float64) {
	const batches = 100
	means := make([]float64, batches)
	for i := range means {
		means[i] = stat.Mean(values[i*len(values)/batches:(i+1)*len(values)/batches], nil)
	}
	mean, sd := stat.MeanStdDev(means, nil)
	return mean, sd / math.Sqrt(batches)
}

func TestUnconditionalMomentsAgreeWithALongSimulation(t *testing.T) {
	const periods = 400_000
	s := must(switchingEconomy().Solve(nil))
	names := []string{"c", "observed(pie)", "y6", "excess_return(6)", "target"}
	moments, sample := must(s.Moments(names...)), must(s.Simulate(periods, 1, names...))
	for _, name := range names {
		mean, se := batchMean(must(sample.Column(name)))
		testenv.Near(t, "mean of "+name, must(moments.Value(name, "mean")), mean, 4*se)
	}
	share, se := batchMean(must(sample.Column("a:high")))
	testenv.Near(t, "share of a:high", share, 0.1/0.35, 4*se)

	linear, chosen := withoutCurvature(s, names...)
	sample = must(linear.simulateStationary(sample.Start(), periods, 2, chosen))
	for _, name := range names {
		testenv.Near(t, "sd of "+name+", relative", must(moments.Value(name, "sd"))/stat.StdDev(must(sample.Column(name)), nil), 1, 0.015)
		model, data := must(s.Correlations(4, name, names...)), must(SampleCorrelations(sample, 4, name, names...))
		for _, other := range names {
			allNear(t, "correlation of "+name+" with "+other, line(model, other), line(data, other), 0.015)
		}
	}
}

// simulatePaths returns draws of the rules, as [horizon][rule][draw].
func simulatePaths(law *perturb.Law, origin perturb.Origin, rules []perturb.Rule, horizon, draws int) [][][]float64 {
	values := make([][][]float64, horizon+1)
	for h := range values {
		values[h] = linalg.New(len(rules), draws).RowSlices(nil)
	}
	for draw := range draws {
		path := law.NewPath(origin, rand.New(rand.NewPCG(7, uint64(draw))))
		for h := range values {
			for i, r := range rules {
				values[h][i][draw] = path.Value(r)
			}
			path.Step()
		}
	}
	return values
}

func TestConditionalMomentsAgreeWithSimulation(t *testing.T) {
	const horizon, draws = 6, 20_000
	s := must(switchingEconomy().Solve(nil))
	data := must(s.Model().Replicate(nil, must(s.Simulate(30, 1, "c")), 3))
	from := must(s.Filter(data)).Last()
	names := []string{"c", "pie", "y6", "excess_return(6)"}
	mean, sd, err := s.ConditionalMoments(from, horizon, names...)
	if err != nil {
		t.Fatal(err)
	}
	pruned := simulatePaths(s.law, from.state, must(s.selected(names)).rules, horizon, draws)
	linear, chosen := withoutCurvature(s, names...)
	straight := simulatePaths(linear.law, from.state, chosen.rules, horizon, draws)
	for i, name := range names {
		for _, h := range []int{0, 1, horizon} {
			simulated, spread := stat.MeanStdDev(pruned[h][i], nil)
			testenv.Near(t, fmt.Sprint("mean of ", name, " at ", h), line(mean, name)[h], simulated, 4*spread/math.Sqrt(draws))
			testenv.Near(t, fmt.Sprint("relative sd of ", name, " at ", h), line(sd, name)[h]/stat.StdDev(straight[h][i], nil), 1, 0.04)
		}
	}
	// From a known state, the forecast of expected(x, n) is the conditional mean itself.
	known := must(s.InRegime("a:high", "target:low", "m:2"))
	known.state.Second = make([]float64, s.law.States())
	path, _, _ := s.ConditionalMoments(known, 3, "pie", "expected(pie, 3)", "average(pie, 3)")
	testenv.Near(t, "expected(pie, 3)", line(path, "expected(pie, 3)")[0], line(path, "pie")[3], 1e-14)
	testenv.Near(t, "average(pie, 3)", line(path, "average(pie, 3)")[0], stat.Mean(line(path, "pie")[1:], nil), 1e-14)
}

func TestResponsesAgreeWithPairedSimulations(t *testing.T) {
	const horizon, draws = 5, 10_000
	s := must(switchingEconomy().Solve(nil))
	names := []string{"c", "pie", "y6"}
	rules, origin := must(s.selected(names)).rules, must(s.origin(Origin{}))
	surprise := heap.MulVec(s.law.Impact, []float64{2 * 0.02, 2 * 0.3 * 0.05, 0, 0})
	compare := func(what string, law *perturb.Law, with, without perturb.Origin, analytic func(string) []float64) {
		hit, baseline := simulatePaths(law, with, rules, horizon, draws), simulatePaths(law, without, rules, horizon, draws)
		for i, name := range names {
			for h := range hit {
				floats.Sub(hit[h][i], baseline[h][i])
				mean, spread := stat.MeanStdDev(hit[h][i], nil)
				testenv.Near(t, fmt.Sprint(what, ": ", name, " at ", h), analytic(name)[h], mean, 4*spread/math.Sqrt(draws)+1e-14)
			}
		}
	}
	shock := must(s.Response(Impulse{Shock: "e_a", Size: 2, Horizon: horizon}, names...))
	compare("shock", s.law, s.law.Shifted(origin, surprise), origin, func(name string) []float64 { return line(shock, name) })

	frozen := *s.law
	frozen.Transition = heap.Identity(s.law.Count())
	for chain, to := range []string{"a:high", "target:high"} {
		for held, law := range map[bool]*perturb.Law{false: s.law, true: &frozen} {
			response := must(s.SwitchResponse(Switch{To: to, Held: held, Horizon: horizon}, names...))
			compare(fmt.Sprint(to, " held=", held), law, law.Switched(origin, chain, 1), law.Switched(origin, chain, 0),
				func(name string) []float64 { return line(response, name) })
		}
	}
}

// Each share is the variance that is gained when its source is switched on in a simulation.
func TestVarianceDecompositionAgreesWithSimulation(t *testing.T) {
	const horizon, draws = 4, 40_000
	s := must(testEconomy([]Chain{volatilityChain, targetChain}).Solve(nil))
	from := must(s.InRegime("a:low", "target:low"))
	table := must(s.VarianceDecomposition(from, horizon, "observed(y6)"))
	share := func(source string) float64 { return must(table.Value("observed(y6)", source)) }
	total := 0.0
	for _, source := range table.Names() {
		total += share(source)
	}
	testenv.Near(t, "the sum", total, 100, 1e-10)
	testenv.Near(t, "initial", share("initial"), 0, 1e-10)

	linear, chosen := withoutCurvature(s, "y6")
	variance := func(moving ...int) float64 {
		law := *linear.law
		law.Transition = heap.Identity(1)
		for chain, moves := range law.Chains {
			if chain >= len(moving) {
				moves = heap.Identity(2)
			}
			law.Transition = heap.Kronecker(law.Transition, moves)
		}
		return stat.Variance(simulatePaths(&law, from.state, chosen.rules, horizon, draws)[horizon][0], nil)
	}
	gaussian, withA, withBoth := variance(), variance(0), variance(0, 1)
	percent := 100 / (withBoth + 0.001*0.001)
	testenv.Near(t, "shocks", share("e_a")+share("e_u")+share("e_m"), gaussian*percent, 1)
	testenv.Near(t, "a switches", share("a switches"), (withA-gaussian)*percent, 1)
	testenv.Near(t, "target switches", share("target switches"), (withBoth-withA)*percent, 1)
	testenv.Near(t, "measurement", share("measurement"), 0.001*0.001*percent, 0.3)
}
