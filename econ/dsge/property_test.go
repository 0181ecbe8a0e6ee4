package dsge

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/econb/econb/econ/internal/linalg"
)

// randomEquation is y = Σ weight (exp(scale a) - 1)/scale + product a b + cube a b c. Its
// arguments are numbered: the lags, the present values, the leads, then the shocks.
type randomEquation struct {
	weights, scales []float64
	product, cube   float64
	a, b, c         int
}

const randomShocks = 2

// drawEquation keeps the weights on variables below one in sum, so that the model is determinate.
func drawEquation(t *rapid.T, n int) randomEquation {
	arguments := 3*n + randomShocks
	size := func(label string) float64 { return float64(rapid.IntRange(-4, 4).Draw(t, label)) / 4 }
	place := rapid.IntRange(0, arguments-1)
	e := randomEquation{product: size("product"), cube: size("cube"), a: place.Draw(t, "a"), b: place.Draw(t, "b"), c: place.Draw(t, "c")}
	total := 0.1
	for range 3 * n {
		e.weights = append(e.weights, size("weight")*float64(rapid.IntRange(0, 1).Draw(t, "present")))
		total += math.Abs(e.weights[len(e.weights)-1])
	}
	for i := range e.weights {
		e.weights[i] *= 0.8 / total
	}
	for i := range arguments {
		if e.scales = append(e.scales, size("scale")); i >= 3*n {
			e.weights = append(e.weights, size("impact"))
		}
	}
	return e
}

func (e randomEquation) text(names []string) string {
	var text strings.Builder
	for i, weight := range e.weights {
		if e.scales[i] == 0 {
			fmt.Fprintf(&text, "%v*%s + ", weight, names[i])
		} else {
			fmt.Fprintf(&text, "%v*(exp(%v*%s) - 1) + ", weight/e.scales[i], e.scales[i], names[i])
		}
	}
	return fmt.Sprintf("%s%s*%s*(%v + %v*%s)", &text, names[e.a], names[e.b], e.product, e.cube, names[e.c])
}

func (e randomEquation) value(z []float64) float64 {
	sum := z[e.a] * z[e.b] * (e.product + e.cube*z[e.c])
	for i, weight := range e.weights {
		if e.scales[i] == 0 {
			sum += weight * z[i]
		} else {
			sum += weight * math.Expm1(e.scales[i]*z[i]) / e.scales[i]
		}
	}
	return sum
}

func randomModel(equations []randomEquation, deviation float64, order int) string {
	var names []string
	for _, date := range []string{"(-1)", "", "(+1)"} {
		for i := range equations {
			names = append(names, fmt.Sprintf("y%d%s", i, date))
		}
	}
	names, n := append(names, "e", "u"), len(equations)
	text := fmt.Sprintf("var %s; varexo e u;\nmodel;\n", strings.Join(names[n:2*n], " "))
	for i, e := range equations {
		text += fmt.Sprintf("y%d = %s;\n", i, e.text(names))
	}
	return text + fmt.Sprintf("end; shocks; var e; stderr %v; var u; stderr %[1]v; end; stoch_simul(order=%d);", deviation, order)
}

// decide applies the rules, as their documentation writes them, to the past values and the shocks.
func decide(m *Model, rules []Rule, past, u []float64) []float64 {
	var x, present []float64
	for _, lag := range m.Lags() {
		x = append(x, past[slices.Index(m.Variables(), strings.TrimSuffix(lag, "(-1)"))])
	}
	form := func(matrix [][]float64, a, b []float64) (sum float64) {
		for i, row := range matrix {
			sum += a[i] * linalg.Dot(row, b)
		}
		return sum
	}
	triple := func(cube [][][]float64, a, b, c []float64) (sum float64) {
		for i, layer := range cube {
			sum += a[i] * form(layer, b, c)
		}
		return sum
	}
	for _, r := range rules {
		present = append(present, r.Steady+r.Intercepts[0]+linalg.Dot(r.Transition, x)+linalg.Dot(r.Impact, u)+
			form(r.XX, x, x)/2+form(r.XU, x, u)+form(r.UU, u, u)/2+
			linalg.Dot(r.RiskTransition, x)+linalg.Dot(r.RiskImpact, u)+
			triple(r.XXX, x, x, x)/6+triple(r.XXU, x, x, u)/2+triple(r.XUU, x, u, u)/2+triple(r.UUU, u, u, u)/6)
	}
	return present
}

// With the state and the shocks of size ε, a solution of order k leaves residuals of size ε^(k+1).
func TestSolutionSatisfiesRandomStableModels(t *testing.T) {
	const epsilon = 1e-5
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		n, order := rapid.IntRange(1, 5).Draw(t, "variables"), 3-rapid.IntRange(0, 2).Draw(t, "order")
		equations := make([]randomEquation, n)
		for i := range equations {
			equations[i] = drawEquation(t, n)
		}
		m := must(Parse("random.mod", randomModel(equations, epsilon, order)))
		rules := must(must(m.Solve(nil)).Rules())
		point := rapid.SliceOfN(rapid.Float64Range(-epsilon, epsilon), n+randomShocks, n+randomShocks).Draw(t, "point")
		present := decide(m, rules, point[:n], point[n:])
		for i, e := range equations {
			residual := present[i]
			// These four points have the moments of two normal shocks up to the third.
			for _, signs := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
				future := decide(m, rules, present, []float64{signs[0] * epsilon, signs[1] * epsilon})
				residual -= e.value(slices.Concat(point[:n], present, future, point[n:])) / 4
			}
			if bound := 1000 * math.Pow(epsilon, float64(order+1)); !(math.Abs(residual) <= bound) {
				t.Fatalf("equation %d of\n%s\nhas the residual %g, above %g", i, m.file.Source(), residual, bound)
			}
		}
	})
}
