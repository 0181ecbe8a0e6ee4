package perturb

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ/internal/linalg"
)

// heap allocates normally, for work that is not repeated on every draw.
var heap *linalg.Arena

// ruleByQZ returns the X of forward(t) = X lags(t-1) by Klein's (2000) method, or the
// reason why there is none.
func (s *solver) ruleByQZ() (linalg.Matrix, error) {
	qz, units, err := s.decompose()
	if err != nil {
		return linalg.Matrix{}, err
	}
	stable := qz.Sort(func(modulus float64) bool { return modulus <= s.Layout.stableModulus() })
	unstable := s.Lags + len(s.led) - stable + s.explosiveProcesses()
	switch {
	case unstable > len(s.led):
		return linalg.Matrix{}, &Failure{Kind: Explosive, Unstable: unstable}
	case unstable < len(s.led):
		return linalg.Matrix{}, &Failure{Kind: Indeterminate, Unstable: unstable}
	case stable != s.Lags:
		return linalg.Matrix{}, &Failure{Kind: RankFailure, Unstable: unstable}
	}
	rule, ok := qz.Graph(stable)
	if !ok {
		return rule, &Failure{Kind: RankFailure, Unstable: unstable}
	}
	for i, forward := range s.led {
		for j, lag := range s.Layout.lagVariables {
			rule.Set(i, j, rule.At(i, j)*units[forward]/units[lag])
		}
	}
	return rule, nil
}

// Roots returns the roots of the linearised model by rising modulus, as Dynare's check
// lists them: one for each lagged and each forward-looking variable.
func (s *Solution) Roots() ([]complex128, error) {
	qz, _, err := s.decompose()
	if err != nil {
		return nil, err
	}
	roots := qz.Roots()
	for i, p := range s.Layout.processes {
		if state := s.Lags + i; p.lag != none {
			roots = append(roots, complex(s.Slope.At(state, state), 0))
		}
	}
	slices.SortStableFunc(roots, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	return roots, nil
}

// decompose writes the model without its static variables as
//
//	next (lags(t), forward(t+1)) = now (lags(t-1), forward(t)),
//
// with each variable measured in the units returned, and decomposes that pencil.
func (s *Solution) decompose() (*linalg.QZ, []float64, error) {
	lags, leads := s.Layout.lagVariables, s.Layout.model.Led
	j, units := s.balancedJacobian()
	j, ok := withoutStatics(j, lags, leads)
	if !ok {
		return nil, nil, &Failure{Kind: Singular}
	}
	size := len(lags) + len(leads)
	next, now := linalg.New(size, size), linalg.New(size, size)
	next.SetBlock(0, len(lags), j.lead)
	now.SetBlock(0, 0, heap.Scaled(-1, j.state))
	for k, variable := range lags {
		for i := range j.current.Rows {
			next.Set(i, k, j.current.At(i, variable))
		}
	}
	identity := j.current.Rows // the next free row, for a variable that is both lagged and led
	for k, variable := range leads {
		if lag := slices.Index(lags, variable); lag >= 0 {
			next.Set(identity, lag, 1)
			now.Set(identity, len(lags)+k, 1)
			identity++
			continue
		}
		for i := range j.current.Rows {
			now.Set(i, len(lags)+k, -j.current.At(i, variable))
		}
	}
	qz, ok := linalg.NewQZ(now, next)
	if !ok {
		return nil, nil, &Failure{Kind: NoConvergence}
	}
	if slices.ContainsFunc(qz.Roots(), cmplx.IsNaN) {
		return nil, nil, &Failure{Kind: Singular}
	}
	return qz, units, nil
}

// balancedJacobian returns the equations' derivatives in the lags, current values and
// leads, rescaled by powers of two until every equation and variable has a largest
// derivative near one (Ruiz, 2001). Unlike elimination, QZ is sensitive to units.
func (s *Solution) balancedJacobian() (j jacobian, units []float64) {
	n := len(s.steady)
	j = jacobian{
		heap.Block(s.jacobian.state, 0, 0, n, s.Lags),
		heap.Clone(s.jacobian.current.RowRange(0, n)),
		heap.Clone(s.jacobian.lead.RowRange(0, n)),
	}
	visit := func(do func(equation, variable int, value *float64)) {
		for i := range n {
			for k, variable := range s.Layout.lagVariables {
				do(i, variable, &j.state.Row(i)[k])
			}
			for k := range n {
				do(i, k, &j.current.Row(i)[k])
			}
			for k, variable := range s.Layout.model.Led {
				do(i, variable, &j.lead.Row(i)[k])
			}
		}
	}
	largest := make([]float64, n) // first, so that an equation's units do not pass to its variables
	visit(func(i, _ int, value *float64) { largest[i] = max(largest[i], math.Abs(*value)) })
	visit(func(i, _ int, value *float64) { *value /= powerOfTwo(largest[i]) })
	units = slices.Repeat([]float64{1}, n)
	for range 8 {
		rows, columns := make([]float64, n), make([]float64, n)
		visit(func(i, k int, value *float64) {
			rows[i], columns[k] = max(rows[i], math.Abs(*value)), max(columns[k], math.Abs(*value))
		})
		for k := range n {
			rows[k], columns[k] = inverseRoot(rows[k]), inverseRoot(columns[k])
			units[k] *= columns[k]
		}
		visit(func(i, k int, value *float64) { *value *= rows[i] * columns[k] })
	}
	return j, units
}

// inverseRoot returns a power of two near 1/sqrt(size), or one for zero.
func inverseRoot(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, -exponent/2)
}

// withoutStatics returns the combinations of the equations in which the variables with
// neither lag nor lead do not appear. It reports false if those are not determined.
func withoutStatics(j jacobian, lags, leads []int) (jacobian, bool) {
	n := j.current.Rows
	var statics []int
	for variable := range n {
		if !slices.Contains(lags, variable) && !slices.Contains(leads, variable) {
			statics = append(statics, variable)
		}
	}
	if len(statics) == 0 {
		return j, true
	}
	q, r := linalg.QR(heap.Transpose(heap.PickRows(heap.Transpose(j.current), statics)))
	if !(mat.Cond(mat.NewTriDense(r.Cols, mat.Upper, r.RowRange(0, r.Cols).Data), math.Inf(1)) < 1e14) {
		return j, false
	}
	combinations := heap.Transpose(q).RowRange(len(statics), n)
	return jacobian{heap.Mul(combinations, j.state), heap.Mul(combinations, j.current), heap.Mul(combinations, j.lead)}, true
}
