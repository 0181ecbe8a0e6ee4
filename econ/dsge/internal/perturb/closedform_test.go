package perturb

import (
	"fmt"
	"math"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
)

// With log utility and full depreciation, k = αβ exp(z) k(-1)^α whatever the risk.
func TestBrockMirmanCapitalIsItsTaylorSeries(t *testing.T) {
	const alpha, beta = 0.36, 0.96
	k := math.Pow(alpha*beta, 1/(1-alpha))
	s := must(trySolve(fmt.Sprintf(`var k c z; varexo e; model;
		k = exp(z)*k(-1)^%[1]v - c; 1/c = %[1]v*%[2]v*exp(z(+1))*k^(%[1]v-1)/c(+1); z = 0.9*z(-1) + e; end;
		steady_state_model; k = %[3]v; c = k^%[1]v - k; z = 0; end;`, alpha, beta, k), 3, oneRegime(0.04)))
	d1, d2, d3 := alpha, alpha*(alpha-1)/k, alpha*(alpha-1)*(alpha-2)/(k*k) // by k(-1); those by z change nothing
	want := Rule{
		Steady: k, Slope: []float64{d1, k}, Curvature: []float64{d2, d1, d1, k}, Intercept: []float64{0},
		Cubic: []float64{d3, d2, d2, d1, d2, d1, d1, k}, RiskSlope: []float64{0, 0},
	}
	checkClose(t, "capital", coefficients(s.Variable(0)), 1e-11, coefficients(want)...)
}

// futureSum returns b and v such that x(t+1) + ... + x(t+n) of an AR(1) has mean b x(t) and variance v.
func futureSum(rho, variance float64, n int) (b, v float64) {
	for range n {
		v += variance * (1 + b) * (1 + b)
		b = rho * (1 + b)
	}
	return b, v
}

// In Burnside (1998) the ratio of price to dividend is the sum over n of βⁿ E exp(θ (x(t+1) + ... + x(t+n))).
func TestBurnsidePriceIsItsTaylorSeries(t *testing.T) {
	const beta, theta, variance = 0.9, -1.5, 0.01
	for _, rho := range []float64{-0.14, 0.5, 0.9} {
		want := make([]float64, 6)
		for n := 1; n < 500; n++ {
			b, v := futureSum(rho, variance, n)
			b, risk := theta*b, theta*theta*v/2
			linalg.AddScaled(want, math.Pow(beta, float64(n)), []float64{1, b, b * b, risk, b * b * b, risk * b})
		}
		s := must(trySolve(fmt.Sprintf(`var y x; varexo e; model; y = %[1]v*exp(%[2]v*x(+1))*(1 + y(+1)); x = %[3]v*x(-1) + e; end;
			steady_state_model; x = 0; y = %[1]v/(1 - %[1]v); end;`, beta, theta, rho), 3, oneRegime(variance)))
		checkClose(t, "the solved price", coefficients(s.Variable(0)), 1e-11, want...)

		a, growth := s.Algebra(heap), s.Variable(1)
		discount := a.Constant(math.Log(beta))
		discount.Add(theta-1, growth)
		logPrice, _, ok := a.Equity(a.Next(discount), a.Constant(0), growth)
		if !ok {
			t.Fatal("the share has no price")
		}
		level := math.Exp(logPrice.Steady)
		checkClose(t, "the share's price", coefficients(a.Compose(logPrice, [4]float64{level, level, level, level})), 1e-11, want...)
		if _, _, ok := a.Equity(a.Next(discount), a.Constant(0), a.Constant(0.2)); ok {
			t.Error("dividends that outgrow the discount rate have a price")
		}
	}
}

func autoregression(rho, variance float64, order int) *Solution {
	text := fmt.Sprintf("var y x; varexo e; model; y = exp(x); x = %v*x(-1) + e; end; steady_state_model; x = 0; y = 1; end;", rho)
	return must(trySolve(text, order, oneRegime(variance)))
}

// Under the log discount factor -δ - γ x(t+1), log bond prices are linear in x (Vasicek, 1977).
func TestLognormalBondPricesAreExact(t *testing.T) {
	const delta, gamma, rho, variance, x = 0.01, 4, 0.8, 0.0004, 0.03
	price := func(n int, x float64) float64 {
		b, v := futureSum(rho, variance, n)
		return -delta*float64(n) - gamma*b*x + gamma*gamma*v/2
	}
	for order := 2; order <= 3; order++ {
		s := autoregression(rho, variance, order)
		a := s.Algebra(heap)
		discount := a.Constant(-delta)
		discount.Add(-gamma, s.Variable(1))
		var curve Curve
		curve.Restart(a, a.Next(discount))
		at := func(r Rule) []float64 { return []float64{r.At(0, []float64{x})} }
		checkClose(t, "the log mean", at(a.LogMean(discount)), 1e-12, price(1, x))
		for _, n := range []int{40, 2, 7} {
			b, _ := futureSum(rho, variance, n)
			checkClose(t, "the yield", at(curve.Yield(n)), 1e-12, -price(n, x)/float64(n))
			checkClose(t, "the forward rate", at(curve.Forward(n)), 1e-12, price(n, x)-price(n+1, x))
			checkClose(t, "the expected x", at(a.Expected(s.Variable(1), n)), 1e-12, math.Pow(rho, float64(n))*x)
			checkClose(t, "the average x", at(a.Average(s.Variable(1), n)), 1e-12, b*x/float64(n))
			loading := price(n-1, 1) - price(n-1, 0)
			checkClose(t, "the excess return", at(curve.ExcessReturn(n)), 1e-11, price(n-1, rho*x)+loading*loading*variance/2-price(n, x)+price(1, x))
		}
	}
}

// The pruned exp(x) is its Taylor polynomial, whose moments follow from Hermite's polynomials.
func TestPrunedMomentsOfAnExponential(t *testing.T) {
	const rho, variance = 0.8, 0.3
	v := variance / (1 - rho*rho)
	for order := 2; order <= 3; order++ {
		s := autoregression(rho, variance, order)
		stationary := must(s.Stationary(heap))
		checkClose(t, "the mean", []float64{stationary.MeanOf(s.Variable(0))}, 1e-12, 1+v/2)
		for lag, got := range must(s.PrunedAutocovariances(variables(s, 1), 3)) {
			c := v * math.Pow(rho, float64(lag))
			want := c + c*c/2
			if order == 3 {
				want = (1+v/2)*(1+v/2)*c + c*c/2 + c*c*c/6
			}
			checkClose(t, fmt.Sprint("the autocovariance at order ", order), got.Data, 1e-11, want)
		}
	}
}

// The spectrum of an AR(1) integrates to 2 v atan((1+ρ)/(1-ρ) tan(ω/2)) / π, with v its variance.
func TestBandPassVarianceOfAnAutoregression(t *testing.T) {
	for _, rho := range []float64{-0.6, 0.3, 0.99} {
		s := autoregression(rho, 1-rho*rho, 1)
		upTo := func(period float64) float64 { return 2 * math.Atan((1+rho)/(1-rho)*math.Tan(math.Pi/period)) / math.Pi }
		covariances, byShock, err := s.FilteredMoments(variables(s, 1), linalg.New(1, 1), BandPass(6, 32), 0)
		if err != nil {
			t.Fatal(err)
		}
		checkClose(t, "the variance", covariances[0].Data, 1e-9, upTo(6)-upTo(32))
		checkClose(t, "the shock's part", byShock.Data, 1e-9, upTo(6)-upTo(32))
	}
}

func TestHodrickPrescottHalvesTheCycleOfTenYears(t *testing.T) {
	cutoff := 2 * math.Asin(math.Pow(1600, -0.25)/2)
	checkClose(t, "the squared gain", []float64{HodrickPrescott(1600).SquaredGain(cutoff)}, 1e-12, 0.25)
}
