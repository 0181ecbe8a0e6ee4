package bayes

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/internal/testenv"
)

var inf = math.Inf(1)

var peerPriors = []Prior{
	Normal(1, 2), Uniform(-1, 3), Beta(0.75, 0.1), BetaOn(0.5, 0.2, -1, 1), BetaShape(0.5, 3), Gamma(2, 0.5),
	ShiftedGamma(1.2, 0.4, 1), InverseGamma2(1, 0.5), InverseGamma2Shape(4, 2), InverseGamma1Shape(2, 6),
	Weibull(0.886226925453, 0.463251375176), TruncatedNormal(1, 2, 0, inf), Shift(InverseGamma2Shape(4, 2), 3),
}

func TestPriorsAgreeWithSciPy(t *testing.T) {
	var peer map[string]struct{ Mean, StdDev, Q30, LogDensity float64 }
	testenv.ReadJSON(t, "testdata/scipy.json", &peer)
	for _, prior := range peerPriors {
		name := prior.String()
		want, ok := peer[name]
		if !ok {
			t.Fatalf("no values for %s", name)
		}
		near(t, name+" mean", prior.Mean(), want.Mean, 1e-8)
		near(t, name+" sd", prior.StdDev(), want.StdDev, 1e-8)
		near(t, name+" quantile", prior.Quantile(0.3), want.Q30, 1e-8)
		near(t, name+" CDF", prior.CDF(want.Q30), 0.3, 1e-8)
		near(t, name+" log density", prior.LogDensity(want.Q30), want.LogDensity, 1e-8)
	}
}

func TestPriorsHaveTheMomentsAskedFor(t *testing.T) {
	for _, prior := range append(peerPriors, InverseGamma1(0.01, 0.003), InverseGamma1(5, 0.01), Beta(0.998567, 0.001429), Weibull(3, 4), Gamma(1.4e-6, 1.3e-6)) {
		moment := func(power float64) float64 {
			return quad.Fixed(func(z float64) float64 {
				return math.Pow((prior.Quantile(distuv.UnitNormal.CDF(z))-prior.Mean())/prior.StdDev(), power) * distuv.UnitNormal.Prob(z)
			}, -7.5, 7.5, 120, nil, 0)
		}
		near(t, prior.String()+" standardised mean", moment(1), 0, 1e-5)
		near(t, prior.String()+" standardised variance", moment(2), 1, 1e-5)
		mass := quad.Fixed(func(x float64) float64 { return math.Exp(prior.LogDensity(x)) }, prior.Quantile(0.4), prior.Quantile(0.9), 60, nil, 0)
		near(t, prior.String()+" mass", mass, 0.5, 1e-7)
		lower, upper := prior.Support()
		for _, x := range []float64{lower - 1, upper + 1, math.NaN()} {
			if density := prior.LogDensity(x); !math.IsInf(density, -1) {
				t.Errorf("%s has log density %g at %g", prior, density, x)
			}
		}
	}
}

// The numbers are those of Dynare 5.3 for inv_gamma_pdf.
func TestInverseGamma1FollowsDynare(t *testing.T) {
	near(t, "log density", InverseGamma1(0.1, 2).LogDensity(0.2), -0.3075416516, 1e-9)
	near(t, "by shape", InverseGamma1Shape(0.006380241932, 2.001591083).LogDensity(0.2), -0.3075416516, 1e-8)
	near(t, "infinite sd", InverseGamma1(0.1, inf).LogDensity(0.2), InverseGamma1Shape(0.02/math.Pi, 2).LogDensity(0.2), 1e-12)
}

func TestBoundKeepsTheDensityAndTruncateRescalesIt(t *testing.T) {
	parent := Normal(0, 1)
	near(t, "Bound", Bound(parent, 0, inf).LogDensity(1), parent.LogDensity(1), 1e-14)
	near(t, "Truncate", Truncate(parent, 0, inf).LogDensity(1), parent.LogDensity(1)+math.Ln2, 1e-14)
	near(t, "Truncate of Bound", Truncate(Bound(parent, 0, inf), -1, inf).LogDensity(1), parent.LogDensity(1)+math.Ln2, 1e-14)
	near(t, "LogMass", mustJoint(t, Parameter{Name: "a", Prior: Bound(parent, 0, inf)}).LogMass(), -math.Ln2, 1e-14)
	near(t, "Truncate of Flat", Truncate(Flat(0, inf), 1, 2).LogDensity(1.5), 0, 0)
}

func TestImpossiblePriorsSayWhy(t *testing.T) {
	for want, prior := range map[string]Prior{
		"between 0 and 0.3":      Beta(0.9, 0.5),
		"between the bounds":     Beta(1.5, 0.1),
		"deviation positive":     Normal(0, 0),
		"must exceed":            ShiftedGamma(0.5, 0.1, 1),
		"lower one first":        Uniform(1, 0),
		"positive and finite":    Truncate(Gamma(-1, 1), 0, 1),
		"leave nothing":          Truncate(Beta(0.5, 0.1), 2, 3),
		"next to no mass":        TruncatedNormal(0, 1, 50, 60),
		"needs a prior":          Shift(nil, 1),
		"InverseGamma1(NaN, 1):": InverseGamma1(math.NaN(), 1),
	} {
		if err := Check(prior); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want one with %q", prior, err, want)
		}
	}
}

func TestOnlyPriorsThatCanBeDrawnFromAreProper(t *testing.T) {
	if !IsProper(Bound(Normal(0, 1), 0, 1)) || IsProper(Jeffreys()) || IsProper(Flat(0, 1)) || IsProper(nil) {
		t.Error("only the bounded normal prior is proper")
	}
}
