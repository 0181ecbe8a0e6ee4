package dsge

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/testenv"
)

// polynomial is its own pruned solution of order 3, and has a unit root on the side.
const polynomial = `var x cube z w v trend; varexo e;
	model; x = 0.6*x(-1) + e; cube = x^3; z = 0.5*z(-1) + x^2; w = x*z + x; v = 0.7*v(-1) + x*z + z; trend = trend(-1) + w; end;
	shocks; var e = 0.64; end;
	stoch_simul(order=3) cube w v;`

// For a standard normal x with autocorrelation ρ, Cov(x³, x(-1)³) = 9ρ + 6ρ³.
func TestCubeOfAnAutoregression(t *testing.T) {
	moments := must(must(must(Parse("m.mod", polynomial)).Solve(nil)).Moments("cube", "trend"))
	agree(t, "cube", tableRow(moments, "cube"), []float64{0, math.Sqrt(15), (9*0.6 + 6*0.216) / 15}, 1e-12)
	if sd := must(moments.Value("trend", "sd")); !math.IsNaN(sd) {
		t.Errorf("a random walk has the standard deviation %g", sd)
	}
}

func TestThirdOrderMomentsAgreeWithSimulation(t *testing.T) {
	s := must(must(Parse("m.mod", polynomial)).Solve(nil))
	moments := must(s.Moments())
	for _, column := range must(s.Simulate(400_000, 1)).Columns() {
		exact, values := tableRow(moments, column.Name), column.Values
		squares, products := make([]float64, len(values)), make([]float64, len(values))
		for i, value := range values {
			squares[i] = (value - exact[0]) * (value - exact[0])
			products[i] = (value-exact[0])*(values[max(0, i-1)]-exact[0]) - exact[2]*squares[i]
		}
		for what, c := range map[string]struct {
			draws []float64
			want  float64
		}{"mean": {values, exact[0]}, "variance": {squares, exact[1] * exact[1]}, "autocovariance": {products, 0}} {
			mean, standardError := batchMean(c.draws)
			testenv.Near(t, column.Name+" "+what, mean, c.want, 4*standardError)
		}
	}
}

func TestThirdOrderResponsesAgreeWithSimulation(t *testing.T) {
	const horizon, draws = 4, 20_000
	s := must(must(Parse("m.mod", polynomial)).Solve(nil))
	chosen, stationary := must(s.selected(nil)), must(s.law.Stationary(heap))
	shifted := s.law.Shifted(stationary.Origin(), []float64{0.8})
	with, without := simulatePaths(s.law, shifted, chosen.rules, horizon, draws), simulatePaths(s.law, stationary.Origin(), chosen.rules, horizon, draws)
	responses := must(s.Report(ReportOptions{Responses: horizon + 1})).Responses[0]
	for i, name := range chosen.names {
		for h, exact := range line(responses, name) {
			linalg.AddScaled(with[h][i], -1, without[h][i])
			mean, sd := stat.MeanStdDev(with[h][i], nil)
			testenv.Near(t, name, mean, exact, 4*sd/math.Sqrt(draws))
		}
	}
}

func TestRiskPremiumMovesOnlyAtThirdOrder(t *testing.T) {
	for order, moves := range map[string]bool{"2": false, "3": true} {
		s := must(languageModel("third", Define("ORDER", order)).Solve(nil))
		sd := must(must(s.Moments("excess_return(4)")).Value("excess_return(4)", "sd"))
		impact := line(must(s.Response(Impulse{Shock: "e_vol"}, "excess_return(4)")), "excess_return(4)")[0]
		if sd > 1e-6 != moves || math.Abs(impact) > 1e-6 != moves {
			t.Errorf("at order %s the premium has the standard deviation %g and the response %g", order, sd, impact)
		}
	}
}
