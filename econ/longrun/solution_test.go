package longrun

import (
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func relativelyNear(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d values, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*math.Abs(want[i])+1e-15) {
			t.Errorf("%s[%d] = %.12g, want %.12g", what, i, got[i], want[i])
		}
	}
}

func flat(a Affine) []float64 {
	return slices.Concat([]float64{a.Constant}, a.Factors[:], a.Variances[:])
}

func paperSolution() *Solution { return must(must(New(Options{})).Solve(nil)) }

// testdata/solution.json comes from a separate implementation.
func TestSolutionAgreesWithTheReference(t *testing.T) {
	type bonds struct {
		B0     []float64
		Bx, Bv [][]float64
	}
	var want struct {
		Theta, Pc, K0, K1, A0, M0 float64
		Ax, Av, Mx, Mv, Lx, Lv    []float64
		Months                    []int `json:"bond_months"`
		Nominal, Real             bonds
	}
	testenv.ReadJSON(t, "testdata/solution.json", &want)
	s := paperSolution()
	ratio, kappa0, kappa1 := s.Linearisation()
	relativelyNear(t, "linearisation", 1e-8, []float64{s.theta, ratio, kappa0, kappa1}, want.Theta, want.Pc, want.K0, want.K1)
	relativelyNear(t, "wealth", 1e-8, flat(s.PriceConsumption()), slices.Concat([]float64{want.A0}, want.Ax, want.Av)...)
	relativelyNear(t, "discount factor", 1e-8, flat(s.DiscountFactor()), slices.Concat([]float64{want.M0}, want.Mx, want.Mv)...)
	prices := s.PricesOfRisk()
	relativelyNear(t, "prices of risk", 1e-8, append(prices.Factors[:], prices.Variances[:]...), slices.Concat(want.Lx, want.Lv)...)
	for i, months := range want.Months {
		bond := must(s.Bond(months))
		for yield, b := range map[Affine]bonds{bond.Yield: want.Nominal, bond.RealYield: want.Real} {
			relativelyNear(t, fmt.Sprint("bond ", months), 1e-8, flat(yield.times(float64(months))), slices.Concat(b.B0[i:i+1], b.Bx[i], b.Bv[i])...)
		}
	}
}

// eulerError returns log E exp(m + return) from the primitives, for wealth (maturity 0) or a nominal
// bond. The exponent is additive in the nine shocks, so each is integrated by its own quadrature.
func eulerError(s *Solution, maturity int) float64 {
	x, v := [3]float64{1e-3, -1e-3, 5e-4}, s.BaseVariances()
	for i := range v {
		v[i] *= 2
	}
	logPrice := func(months int) Affine {
		if months < 1 {
			return Affine{}
		}
		return must(s.Bond(months)).Yield.times(-float64(months))
	}
	today, tomorrow := logPrice(maturity), logPrice(maturity-1)
	exponent := func(e [9]float64) float64 {
		dc, pi := s.muC+x[0]+math.Sqrt(v[0])*e[0], s.muPi+x[1]+math.Sqrt(v[1])*e[1]
		nextX := [3]float64{
			s.rhoCC*x[0] + s.rhoCPi*x[1] + math.Sqrt(v[2])*e[2], s.rhoPi*x[1] + math.Sqrt(v[3])*e[3],
			s.rhoLambda*x[2] + s.phiLambda*s.sigma*e[4],
		}
		nextV := s.BaseVariances()
		for i, base := range nextV {
			nextV[i] += s.rhoH[i]*(v[i]-base) + 2*base*s.sigH[i]*e[5+i%s.volatilities()]
		}
		wealth := s.kappa0 + s.kappa1*s.wealth.At(nextX, nextV) - s.wealth.At(x, v) + dc
		m := s.theta*(math.Log(s.delta)+nextX[2]-dc/s.psi) + (s.theta-1)*wealth
		if maturity == 0 {
			return m + wealth
		}
		return m - pi + tomorrow.At(nextX, nextV) - today.At(x, v)
	}
	centre := exponent([9]float64{})
	total := centre
	for i := range 9 {
		total += math.Log(quad.Fixed(func(z float64) float64 {
			var e [9]float64
			e[i] = math.Sqrt2 * z
			return math.Exp(exponent(e)-centre) / math.SqrtPi
		}, math.Inf(-1), math.Inf(1), 24, quad.Hermite{}, 0))
	}
	return total
}

func TestEulerEquationsHoldWithAnyIngredient(t *testing.T) {
	for _, options := range []Options{
		{}, {TiedVolatility: true}, {NoPreferenceShocks: true}, {NeutralInflation: true}, {ExpectedUtility: true}, {ConstantVolatility: true},
	} {
		s := must(must(New(options)).Solve(nil))
		for _, maturity := range []int{0, 1, 2, 12, 60, 120} {
			if gap := eulerError(s, maturity); !(math.Abs(gap) < 1e-12) {
				t.Errorf("%+v, maturity %d: the Euler error is %g", options, maturity, gap)
			}
		}
	}
}

func TestYieldIsTheSumOfItsComponents(t *testing.T) {
	s := paperSolution()
	for _, maturity := range []int{1, 7, 60} {
		b := must(s.Bond(maturity))
		sum := b.ExpectedRealRate.plus(1, b.ExpectedInflation).plus(1, b.TermPremium.Total())
		relativelyNear(t, "components", 1e-10, flat(sum), flat(b.Yield)...)
	}
	// The expected log return, from prices, is the excess return less half its variance.
	long, shorter := must(s.Bond(60)), must(s.Bond(59)).Yield.times(-59)
	logReturn := s.expected(shorter).plus(60, long.Yield).plus(-1, must(s.Bond(1)).Yield).plus(0.5, s.covariance(shorter, shorter).Total())
	x, v := [3]float64{1e-3, 2e-3, -1e-3}, [4]float64{1e-6, 2e-6, 3e-7, 4e-8}
	relativelyNear(t, "excess return", 1e-10, []float64{long.ExcessReturn.Total().At(x, v)}, logReturn.At(x, v))
}

func TestPopulationVarianceRatiosAreThePapers(t *testing.T) {
	s := paperSolution()
	for i, published := range []float64{0.17, 0.23, 0.28, 0.34, 0.39} {
		if ratio := must(s.Bond(12 * (i + 1))).News(s.BaseVariances()).InflationRatio(); math.Abs(ratio-published) > 0.006 {
			t.Errorf("the %d-year ratio is %.4f, against %.2f", i+1, ratio, published)
		}
	}
}

func TestSimulationHasTheModelsMoments(t *testing.T) {
	s := must(must(New(Options{})).Solve(econ.Params{"sig_h_xc": 0, "sig_h_xpi": 0}))
	sample := must(s.Simulate(300_000, 1))
	volatility := stat.Mean(must(sample.Map(math.Sqrt).Column("var_pi")), nil)
	relativelyNear(t, "mean volatility", 0.01, []float64{volatility}, s.MeanVolatilities()[shortInflation])

	bond := must(s.Bond(36))
	forecast := must(must(s.expected(bond.Yield).Over(sample, "forecast")).Column("forecast"))
	surprises := must(sample.Column("y36"))[1:]
	for t := range surprises {
		surprises[t] -= forecast[t]
	}
	mean, _, err := bond.MeanNews(sample)
	if err != nil {
		t.Fatal(err)
	}
	relativelyNear(t, "sd of yield news", 0.01, []float64{stat.StdDev(surprises, nil)}, mean.Yield)

	parts, total := must(bond.Yield.Contributions(sample.Head(1))), bond.Yield.Constant
	for _, column := range parts.Columns() {
		total += column.Values[0]
	}
	relativelyNear(t, "contributions", 1e-12, []float64{total}, must(sample.Column("y36"))[0])
}

func TestFailuresSayWhatToChange(t *testing.T) {
	m := must(New(Options{NoPreferenceShocks: true}))
	if _, err := m.Solve(econ.Params{"delta": 1.01}); !errors.As(err, new(*FixedPointError)) {
		t.Errorf("infinite wealth gave %v", err)
	}
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"not exactly 1":    failure(m.Solve(econ.Params{"psi": 1})),
		"between -1 and 1": failure(m.Solve(econ.Params{"rho_cc": 1})),
		"phi_lam":          failure(m.Solve(econ.Params{"phi_lam": 0.2})),
		"listed twice":     failure(New(Options{Maturities: []int{12, 12}})),
		"YieldErrors":      failure(New(Options{YieldErrors: []float64{1}})),
		"from 1 to":        failure(paperSolution().Bond(0)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func Example() {
	model, err := New(Options{})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(nil)
	if err != nil {
		log.Fatal(err)
	}
	bond, err := solution.Bond(60)
	if err != nil {
		log.Fatal(err)
	}
	news := bond.News(solution.BaseVariances())
	fmt.Printf("Inflation news is %.0f%% of the variance of five-year yield news.\n", 100*news.InflationRatio())
	// Output: Inflation news is 39% of the variance of five-year yield news.
}

func TestLoadingsAreThoseOfEachBond(t *testing.T) {
	s := paperSolution()
	var got []float64
	for _, line := range must(s.Loadings(24)).Lines() {
		got = append(got, line.Values[23])
	}
	relativelyNear(t, "loadings", 1e-12, got, flat(must(s.Bond(24)).Yield)...)
}

func TestSolvingAroundTheFixedPointChangesNothing(t *testing.T) {
	ratio, _, _ := paperSolution().Linearisation()
	around := must(must(New(Options{})).SolveAround(nil, ratio))
	relativelyNear(t, "discount factor", 1e-12, flat(around.DiscountFactor()), flat(paperSolution().DiscountFactor())...)
}
