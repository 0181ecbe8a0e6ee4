package switching

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
)

// interceptForm implements coefficients for a regression that is linear in them.
//
// The regressors F with fixed coefficients are the same whatever the regimes,
// so they are factored once, F = Q L', and the normal equations are written in
// the coordinates of Q and around the least-squares fit on F. With one variance
// their block for F is then the identity, and only its border of switching
// columns has to be factored in each step. If only a prior identifies the coefficients,
// those that have one count as switching, with one value for all regimes.
type interceptForm struct {
	*design
	fixed, switching []term
	fixedX, switchX  [][]float64 // [term][period]
	dependent        []float64
	program          *residualProgram
	*basis
}

// basis is what estimation needs beyond the likelihood. It is built on first use.
type basis struct {
	// z holds Q, the switching regressors, and y less its projection on Q.
	z          [][]float64
	l          [][]float64
	projection []float64 // Q'y
	// running[t] sums over the periods before t the product of each switching
	// regressor with each column of z, so that a spell costs one subtraction.
	running [][]float64
	moments [][]float64 // such sums by state
	column  [][]int     // the equation of each switching term, [term][state]
	normal  normalEquations
	prior   *normalEquations // nil if flat
	// Vectors over the periods.
	precision, weighted []float64
}

func newInterceptForm(d *design, s *sample) *interceptForm {
	f := &interceptForm{design: d, dependent: s.cut(d.y)}
	x := make([][]float64, len(d.terms))
	leansOnPrior := d.hasPrior && len(dependentColumns(d.cutTerms(s, func(t term) bool { return t.chain == fixedTerm }))) > 0
	for j, term := range d.terms {
		x[j] = s.cut(d.x[j])
		if term.chain == fixedTerm && (term.prior == nil || !leansOnPrior) {
			f.fixed, f.fixedX = append(f.fixed, term), append(f.fixedX, x[j])
		} else {
			f.switching, f.switchX = append(f.switching, term), append(f.switchX, x[j])
		}
	}
	f.program = newResidualProgram(f.dependent, x, d.terms, d.process.states, d.sigma.places[0])
	return f
}

func (f *interceptForm) residuals(theta []float64) [][]float64 { return f.program.run(theta) }

func (f *interceptForm) prepare() {
	if f.basis != nil {
		return
	}
	q, y, periods := linalg.CloneRows(f.fixedX), slices.Clone(f.dependent), len(f.dependent)
	f.basis = &basis{projection: make([]float64, len(q)), precision: make([]float64, periods), weighted: make([]float64, periods)}
	f.l = orthonormalize(q) // of full rank, by checkIdentified
	removeProjection(y, q, f.projection)
	f.z = slices.Concat(q, f.switchX, [][]float64{y})
	f.moments = linalg.NewRows(f.process.states, len(f.switching)*len(f.z))
	size := len(q)
	for _, term := range f.switching {
		column := make([]int, f.process.states)
		for state, place := range term.inState {
			column[state] = size + place - term.places[0]
		}
		f.column, size = append(f.column, column), size+len(term.places)
	}
	f.normal = newNormalEquations(size)
	if slices.ContainsFunc(f.terms, func(t term) bool { return t.prior != nil }) {
		f.preparePrior(size)
	}
}

// preparePrior writes each normal prior as one more observation, in the coordinates of the equations.
func (f *interceptForm) preparePrior(size int) {
	prior := newNormalEquations(size)
	observe := func(row []float64, value, sd float64) {
		linalg.AddLowerSquare(prior.a, 1/(sd*sd), row)
		floats.AddScaled(prior.right, value/(sd*sd), row)
	}
	for j, term := range f.fixed {
		if term.prior != nil {
			row := make([]float64, size)
			row[j] = 1
			linalg.SolveLower(f.l, row[:len(f.fixed)])
			observe(row, term.prior.Mean-linalg.Dot(f.projection, row), term.prior.SD)
		}
	}
	for j, term := range f.switching {
		for regime := range term.places {
			if term.prior != nil {
				row := make([]float64, size)
				row[f.column[j][0]+regime] = 1
				observe(row, term.prior.Mean, term.prior.SD)
			}
		}
	}
	f.prior = &prior
}

func (f *interceptForm) maximize(theta []float64, weights [][]float64, withPrior bool) bool {
	f.prepare()
	for state, sums := range f.moments {
		for j, x := range f.switchX {
			for t, row := range weights {
				f.weighted[t] = row[state] * x[t]
			}
			for i, z := range f.z {
				sums[j*len(f.z)+i] = floats.Dot(f.weighted, z)
			}
		}
	}
	if f.sigma.chain != fixedTerm {
		for t, row := range weights {
			f.precision[t] = 0
			for state, weight := range row {
				f.precision[t] += weight * f.precisionIn(theta, state)
			}
		}
	}
	if withPrior {
		return f.solve(theta, f.prior, nil)
	}
	return f.solve(theta, nil, nil)
}

func (f *interceptForm) draw(theta []float64, path []spell, random *rand.Rand) bool {
	f.prepare()
	if f.running == nil {
		f.accumulate()
	}
	linalg.ClearRows(f.moments)
	for _, spell := range path {
		sums, from, to := f.moments[spell.state], f.running[spell.start], f.running[spell.end]
		for i := range sums {
			sums[i] += to[i] - from[i]
		}
	}
	if f.sigma.chain != fixedTerm {
		for _, spell := range path {
			fill(f.precision[spell.start:spell.end], f.precisionIn(theta, spell.state))
		}
	}
	return f.solve(theta, f.prior, random)
}

func (f *interceptForm) accumulate() {
	f.running = linalg.NewRows(len(f.dependent)+1, len(f.switching)*len(f.z))
	for t := range f.dependent {
		for j, x := range f.switchX {
			for i, z := range f.z {
				f.running[t+1][j*len(f.z)+i] = f.running[t][j*len(f.z)+i] + x[t]*z[t]
			}
		}
	}
}

// precisionIn returns a state's precision relative to that of the first regime.
func (f *interceptForm) precisionIn(theta []float64, state int) float64 {
	ratio := theta[f.sigma.places[0]] / theta[f.sigma.inState[state]]
	return ratio * ratio
}

// solve sets the coefficients to the solution of the weighted normal equations, or to a draw around it.
func (f *interceptForm) solve(theta []float64, prior *normalEquations, random *rand.Rand) bool {
	fixed, sigma := len(f.fixed), theta[f.sigma.places[0]]
	identity := fixed
	clear(f.normal.right)
	if f.sigma.chain != fixedTerm || prior != nil {
		identity = 0
		f.fillFixedBlock()
	}
	f.fillBorder(theta)
	if prior != nil {
		for i, row := range prior.a {
			floats.AddScaled(f.normal.a[i], sigma*sigma, row)
		}
		floats.AddScaled(f.normal.right, sigma*sigma, prior.right)
	}
	if !f.normal.solve(identity, sigma, random) {
		return false
	}
	solution := f.normal.right
	floats.Add(solution[:fixed], f.projection)
	linalg.SolveUpper(f.l, solution[:fixed])
	for j, term := range f.fixed {
		theta[term.places[0]] = solution[j]
	}
	for j, term := range f.switching {
		for regime, place := range term.places {
			theta[place] = solution[f.column[j][0]+regime]
		}
	}
	return true
}

func (f *interceptForm) fillFixedBlock() {
	for i, row := range f.normal.a[:len(f.fixed)] {
		clear(row)
		if f.sigma.chain == fixedTerm {
			row[i] = 1
			continue
		}
		floats.MulTo(f.weighted, f.precision, f.z[i])
		for j := range i + 1 {
			row[j] = floats.Dot(f.weighted, f.z[j])
		}
		f.normal.right[i] = floats.Dot(f.weighted, f.z[len(f.z)-1])
	}
}

func (f *interceptForm) fillBorder(theta []float64) {
	fixed, width := len(f.fixed), len(f.z)
	linalg.ClearRows(f.normal.a[fixed:])
	for state, moments := range f.moments {
		precision := f.precisionIn(theta, state)
		for j := range f.switching {
			sums, equation := moments[j*width:(j+1)*width], f.column[j][state]
			row := f.normal.a[equation]
			floats.AddScaled(row[:fixed], precision, sums[:fixed])
			for i := range j + 1 {
				row[f.column[i][state]] += precision * sums[fixed+i]
			}
			f.normal.right[equation] += precision * sums[width-1]
		}
	}
}
