package perturb

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/econ/dsge/internal/structural"
	"github.com/econb/econb/econ/internal/linalg"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// compiled keeps models by their text, since differentiating costs more than solving.
var compiled = map[string]*structural.Model{}

// trySolve solves a model file, with the right side of its first equation as an extra function.
func trySolve(text string, order int, regimes Regimes) (*Solution, error) {
	if compiled[text] == nil {
		file := must(modfile.Parse("test.mod", []byte(text), modfile.Options{}))
		compiled[text] = must(structural.Compile(file, structural.Extras{Functions: []modfile.Expr{file.Equations[0].Right}}))
	}
	model := compiled[text]
	var levels []int
	for _, level := range regimes.Levels {
		levels = append(levels, level.Shock)
	}
	point := must(model.NewEvaluator(order).Evaluate(model.Values))
	return NewLayout(model, 1, order, levels).Solve(new(linalg.Arena), point, regimes)
}

// oneRegime has shocks with a covariance matrix given row by row.
func oneRegime(covariance ...float64) Regimes {
	return Regimes{Transition: heap.Identity(1), Ergodic: []float64{1}, Covariance: linalg.RowVector(covariance)}
}

// twoShocks returns one or two regimes for two correlated shocks of about the given size.
func twoShocks(regimes int, size float64) Regimes {
	covariance := heap.Scaled(size*size, linalg.Matrix{Rows: 2, Cols: 4, Data: []float64{1, 0.3, 0.3, 0.6, 3, -0.5, -0.5, 1}})
	if regimes == 1 {
		return oneRegime(covariance.Row(0)...)
	}
	chain := linalg.Matrix{Rows: 2, Cols: 2, Data: []float64{0.9, 0.1, 0.3, 0.7}}
	return Regimes{Chains: []linalg.Matrix{chain}, Transition: chain, Ergodic: []float64{0.75, 0.25}, Covariance: covariance}
}

func variables(s *Solution, count int) (rules []Rule) {
	for i := range count {
		rules = append(rules, s.Variable(i))
	}
	return rules
}

// checkClose compares numbers to a tolerance relative to the largest wanted.
func checkClose(t *testing.T, what string, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	gap := heap.Copy(got)
	linalg.AddScaled(gap, -1, want)
	if len(got) != len(want) || !(linalg.MaxAbs(gap) <= tolerance*linalg.MaxAbs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// coefficients lists all of a rule.
func coefficients(r Rule) []float64 {
	all := []float64{r.Steady}
	for _, group := range [][]float64{r.Slope, r.Curvature, r.Intercept, r.Cubic, r.RiskSlope} {
		all = append(all, group...)
	}
	return all
}

// A randomEconomy has variables a, b, c and z, and shocks e and u. The process z is an AR(1) in e.
// Each other variable is a sum of terms weight*(exp(loadings·arguments) - 1), so the steady state is zero.
type randomEconomy [3][3]term

type term struct {
	weight   float64
	loadings []float64
}

const zPersistence = 0.7

var economyArguments = []string{"a(-1)", "b(-1)", "a", "b", "c", "z", "b(+1)", "c(+1)", "z(+1)", "u"}

func newEconomy(seed int) (m randomEconomy) {
	random := seeded(seed)
	for i := range m {
		for k := range m[i] {
			m[i][k].weight = 0.2 + 0.1*random.NormFloat64()
			for range economyArguments {
				m[i][k].loadings = append(m[i][k].loadings, 2*random.Float64()-1)
			}
		}
	}
	return m
}

// text writes the model with a, b and c replaced by a/unit - shift and so on.
func (m randomEconomy) text(units [3]float64, shift float64) string {
	inUnits := func(name string) string {
		if i := strings.IndexByte("abc", name[0]); i >= 0 {
			return fmt.Sprintf("(%s/%v - %v)", name, units[i], shift)
		}
		return name
	}
	text := "var a b c z; varexo e u; model;\n"
	for i, terms := range m {
		text += inUnits("abc"[i:i+1]) + " = 0"
		for _, term := range terms {
			text += fmt.Sprintf(" + (%v)*(exp(0", term.weight)
			for j, name := range economyArguments {
				text += fmt.Sprintf(" + (%v)*%s", term.loadings[j], inUnits(name))
			}
			text += ") - 1)"
		}
		text += ";\n"
	}
	return text + fmt.Sprintf("z = %v*z(-1) + e; end; steady_state_model; a = %v; b = %v; c = %v; z = 0; end;",
		zPersistence, shift*units[0], shift*units[1], shift*units[2])
}

func (m randomEconomy) solve(order int, regimes Regimes) *Solution {
	return must(trySolve(m.text([3]float64{1, 1, 1}, 0), order, regimes))
}

// residuals evaluates the equations of a, b and c.
func (m randomEconomy) residuals(past, now, next []float64, u float64) []float64 {
	arguments := []float64{past[0], past[1], now[0], now[1], now[2], now[3], next[1], next[2], next[3], u}
	residuals := heap.Copy(now[:3])
	for i, terms := range m {
		for _, term := range terms {
			residuals[i] -= term.weight * math.Expm1(linalg.Dot(term.loadings, arguments))
		}
	}
	return residuals
}
