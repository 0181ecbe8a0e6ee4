package dsge

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// A design is a random determinate model in variables x0, x1, ..., all zero in the steady state, and
// shocks e0, e1 and e2. Its equations have leads, long lags and products; the last trends variables
// add up others, and so have unit roots.
type design struct {
	equations [][]designTerm // the right sides
	trends    int
	observed  []int
}

// designTerm is weight (exp(bend a) - 1)/bend, or else weight a b.
type designTerm struct {
	weight, bend float64
	a            designArgument
	b            *designArgument
}

type designArgument struct {
	index, date int
	shock       bool
}

const designShocks = 3

func newDesign(random *rand.Rand, n, trends int) design {
	d := design{trends: trends, observed: []int{0, 1}}
	variable := func(dates ...int) designArgument {
		return designArgument{index: random.IntN(n), date: dates[random.IntN(len(dates))]}
	}
	signed := func(least, most float64) float64 {
		return (least + (most-least)*random.Float64()) * float64(1-2*random.IntN(2))
	}
	for i := range n {
		var terms []designTerm
		count := 1 + random.IntN(3)
		for range count { // the weights add up to less than one
			terms = append(terms, designTerm{weight: signed(0.3, 0.9) / float64(count), bend: signed(0, 1) * float64(random.IntN(2)), a: variable(-3, -2, -1, -1, -1, 0, 0, 1, 1, 2)})
		}
		switch kind := random.IntN(6); {
		case kind == 0:
			terms = []designTerm{{weight: signed(0.3, 0.95), a: designArgument{index: i, date: -1}}}
		case kind < 3:
			terms = append(terms, designTerm{weight: signed(0.1, 0.5), a: variable(-1, 0, 1), b: new(variable(-1, 0))})
		}
		if i < designShocks {
			terms = append(terms, designTerm{weight: 1, a: designArgument{index: i, shock: true}})
		} else if random.IntN(3) == 0 {
			terms = append(terms, designTerm{weight: signed(0.2, 1), a: designArgument{random.IntN(designShocks), -random.IntN(2), true}})
		}
		d.equations = append(d.equations, terms)
	}
	for k := range trends {
		d.equations = append(d.equations, []designTerm{{weight: 1, a: designArgument{index: n + k, date: -1}}, {weight: 1, a: designArgument{index: k}}})
	}
	if trends > 0 && random.IntN(3) > 0 {
		d.observed[0] = n
	}
	if trends > 1 && random.IntN(2) > 0 {
		d.observed[1] = n + 1
	}
	return d
}

// A dress is one way to write a design. Its variable v(i) is unit × (x(i) + shift).
type dress struct {
	units, shifts, factors, shockUnits []float64 // the factors multiply the equations
	errors                             []float64 // of the given steady state, in x
	variables, equations               []int     // their order
	numerical                          bool      // the steady state is a guess
	unrelated                          int       // added variables
}

func (d design) plain() dress {
	n := len(d.equations)
	ones, order := slices.Repeat([]float64{1}, n), make([]int, n)
	for i := range order {
		order[i] = i
	}
	return dress{units: ones, shifts: make([]float64, n), factors: ones, shockUnits: []float64{1, 1, 1}, errors: make([]float64, n), variables: order, equations: order}
}

// disguised draws a dress whose units span so many powers of ten each way.
func (d design) disguised(random *rand.Rand, decades float64) dress {
	n := len(d.equations)
	powers := func(count int, decades float64) (values []float64) {
		for range count {
			values = append(values, math.Pow(10, decades*(2*random.Float64()-1)))
		}
		return values
	}
	w := dress{
		units: powers(n, decades), factors: powers(n, decades), shockUnits: powers(designShocks, decades), shifts: make([]float64, n), errors: make([]float64, n),
		variables: random.Perm(n), equations: random.Perm(n), numerical: random.IntN(3) == 0, unrelated: random.IntN(4),
	}
	for i := range n - d.trends {
		w.shifts[i] = float64(random.IntN(2)) * (0.5 + random.Float64())
		if w.numerical {
			w.errors[i] = 0.01 * random.NormFloat64()
		} else if w.shifts[i] == 0 && random.IntN(2) == 0 {
			w.errors[i] = 1e-16 * random.NormFloat64() * min(1, 1/w.units[i])
		}
	}
	return w
}

func (w dress) argument(a designArgument) string {
	if a.shock {
		return fmt.Sprintf("(e%d(%d)/%v)", a.index, a.date, w.shockUnits[a.index])
	}
	return fmt.Sprintf("(v%d(%d)/%v - %v)", a.index, a.date, w.units[a.index], w.shifts[a.index])
}

func (w dress) term(t designTerm) string {
	switch {
	case t.b != nil:
		return fmt.Sprintf(" + (%v)*%s*%s", t.weight, w.argument(t.a), w.argument(*t.b))
	case t.bend != 0:
		return fmt.Sprintf(" + (%v)*(exp(%v*%s) - 1)", t.weight/t.bend, t.bend, w.argument(t.a))
	}
	return fmt.Sprintf(" + (%v)*%s", t.weight, w.argument(t.a))
}

// text writes the model file, without a command.
func (d design) text(w dress) string {
	var names, equations, steady, shocks strings.Builder
	for _, i := range w.variables {
		fmt.Fprintf(&names, " v%d", i)
		fmt.Fprintf(&steady, "v%d = %v;\n", i, w.units[i]*(w.shifts[i]+w.errors[i]))
	}
	for _, i := range w.equations {
		right := ""
		for _, t := range d.equations[i] {
			right += w.term(t)
		}
		fmt.Fprintf(&equations, "%v*%s = %[1]v*(0%[3]s);\n", w.factors[i], w.argument(designArgument{index: i}), right)
	}
	for k := range w.unrelated {
		fmt.Fprintf(&names, " other%d", k)
		fmt.Fprintf(&steady, "other%d = 0;\n", k)
		fmt.Fprintf(&equations, "other%d = %s + %s;\n", k,
			fmt.Sprintf([]string{"0.5*other%d(-1)", "0.7*other%d(+1)", "0.6*other%d(-1)", "0*other%d"}[k%4], k), w.argument(designArgument{index: k % designShocks}))
	}
	for k, unit := range w.shockUnits {
		fmt.Fprintf(&shocks, "var e%d; stderr %v;\n", k, 0.1*unit)
	}
	block := "steady_state_model"
	if w.numerical {
		block = "initval"
	}
	return fmt.Sprintf("var%s;\nvarexo e0 e1 e2;\nmodel;\n%send;\n%s;\n%send;\nshocks;\n%send;\nvarobs v%d v%d;\n",
		&names, &equations, block, &steady, &shocks, d.observed[0], d.observed[1])
}

func (d design) names() (names []string) {
	for i := range d.equations {
		names = append(names, fmt.Sprint("v", i))
	}
	return names
}
