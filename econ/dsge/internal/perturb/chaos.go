package perturb

import "github.com/econb/econb/econ/internal/linalg"

// The pruned solution is a polynomial of degree three in past Gaussian innovations.
// Written in Hermite polynomials, its parts of degree one, two and three are
// uncorrelated at all lags, so each has a small linear system of its own. With x the
// first-order state, q the second-order state less its mean, and colons for a product
// less its parts of lower degree, these systems have the bases
//
//	degree 1: x, and u, the part of degree one of x ⊗ q
//	degree 2: :x ⊗ x:
//	degree 3: :x ⊗ q: and :x ⊗ x ⊗ x:.

// MaxPrunedStates is the number of states up to which PrunedAutocovariances runs at
// order 3. Its work grows with their sixth power.
const MaxPrunedStates = 40

// chaos is the system of one degree. Its base b follows b' = T b + innovation and
// drives the lags' part of that degree: d' = P d + B b.
type chaos struct {
	// advance returns Cov(z, T b) from Cov(z, b).
	advance func(covariance []float64) []float64
	// covariance returns Cov(h·b, b).
	covariance func(h []float64) []float64
	// loading returns the h with which the base enters a rule.
	loading func(Rule) []float64
	// solve overwrites C with the solution of X = C + P X T'.
	solve func(c linalg.Matrix) bool

	drive, cross, variance linalg.Matrix // B, Cov(d, b) and Var(d)
}

// prunedSystem is the stable part of a law, with the moments that its systems share.
type prunedSystem struct {
	*Law
	lagSlope, v linalg.Matrix // P among the lags, and Var(x)
	mean        []float64     // of the second-order state
}

// PrunedAutocovariances returns, for lags 0 to maxLag, the exact covariance of the pruned
// rule i at t with rule j at t-lag. It is NaN for a rule that a unit root moves. The law has
// one regime and is of order 2 or 3.
func (l *Law) PrunedAutocovariances(rules []Rule, maxLag int) ([]linalg.Matrix, error) {
	stationary, err := l.Stationary(heap)
	if err != nil {
		return nil, err
	}
	stable := l.stablePart(stationary.StablePart)
	s := prunedSystem{stable, heap.Block(stable.Slope, 0, 0, stable.Lags, stable.Lags), stationary.Covariance, stationary.Mean}
	systems, ok := s.systems()
	if !ok {
		return nil, &Failure{Kind: NoConvergence}
	}
	covariances := make([]linalg.Matrix, maxLag+1)
	for lag := range covariances {
		covariances[lag] = linalg.New(len(rules), len(rules))
	}
	for _, c := range systems {
		s.addAutocovariances(covariances, c, rules)
	}
	for i, r := range rules {
		if !stationary.Holds(r) {
			markMissing(covariances, i)
		}
	}
	return covariances, nil
}

// stablePart returns the law of the state projected off its unit roots. The projection
// mixes the states, so all of them count as lags.
func (l *Law) stablePart(part StablePart) *Law {
	if part.UnitRoots == 0 {
		return l
	}
	stable, n := *l, l.States()
	onLags := heap.Block(part.Projector(), 0, 0, n, l.Lags)
	stable.Lags, stable.Slope, stable.Curvature = n, part.Slope, heap.Mul(onLags, l.Curvature)
	if l.Order > 2 {
		stable.Cubic, stable.RiskSlope = heap.Mul(onLags, l.Cubic), heap.Mul(onLags, l.RiskSlope)
	}
	return &stable
}

func (s prunedSystem) systems() ([]*chaos, bool) {
	first, ok := s.firstDegree()
	second := s.secondDegree()
	if !ok || !s.complete(first) || !s.complete(second) {
		return nil, false
	}
	if s.Order < 3 {
		return []*chaos{first, second}, true
	}
	third := s.thirdDegree(first, second)
	return []*chaos{first, second, third}, s.complete(third)
}

// complete finds the moments of a system's driven part:
//
//	X = Cov(d, b) = (P X + B Var(b)) T',   Var(d) = P Var(d) P' + P X B' + B X' P' + B Var(b) B'.
func (s prunedSystem) complete(c *chaos) bool {
	size := len(c.loading(s.Algebra(heap).Constant(0)))
	c.drive, c.cross = linalg.New(s.Lags, size), linalg.New(s.Lags, size)
	driven := linalg.New(s.Lags, size)
	for i := range s.Lags {
		copy(c.drive.Row(i), c.loading(s.lagRule(i)))
		copy(driven.Row(i), c.covariance(c.drive.Row(i)))
		copy(c.cross.Row(i), c.advance(driven.Row(i)))
	}
	if !c.solve(c.cross) {
		return false
	}
	linalg.MulAdd(driven, 2, s.lagSlope, c.cross)
	c.variance = heap.Mul(driven, heap.Transpose(c.drive))
	c.variance.Symmetrize()
	return linalg.TensorSylvester(s.lagSlope, c.variance, heap.Transpose(s.lagSlope))
}

func (s prunedSystem) addAutocovariances(to []linalg.Matrix, c *chaos, rules []Rule) {
	loadings := make([][]float64, len(rules))
	for i, r := range rules {
		loadings[i] = c.loading(r)
	}
	for j, earlier := range rules {
		withDriven, withBase := heap.MulVec(c.variance, earlier.Slope[:s.Lags]), c.covariance(loadings[j])
		linalg.MulVecAdd(withDriven, 1, c.cross, loadings[j])
		linalg.AddScaled(withBase, 1, heap.VecMul(earlier.Slope[:s.Lags], c.cross))
		for _, covariance := range to {
			for i, later := range rules {
				covariance.Add(i, j, linalg.Dot(withDriven, later.Slope)+linalg.Dot(withBase, loadings[i]))
			}
			withDriven = heap.MulVec(s.lagSlope, withDriven)
			linalg.MulVecAdd(withDriven, 1, c.drive, withBase)
			withBase = c.advance(withBase)
		}
	}
}

// onLags returns the columns of a rule's curvature that multiply the second-order state.
func (s prunedSystem) onLags(r Rule) []float64 {
	return heap.Block(r.Hessian(), 0, 0, s.States(), s.Lags).Data
}

// firstDegree has the base x and, at order 3, u, which follows u[a,b]' = (P u P')[a,b] + (P V G[b] x)[a].
func (s prunedSystem) firstDegree() (*chaos, bool) {
	n, size := s.States(), s.States()
	if s.Order > 2 {
		size += n * s.Lags
	}
	transition, variance := linalg.New(size, size), linalg.New(size, size)
	transition.SetBlock(0, 0, s.Slope)
	variance.SetBlock(0, 0, s.v)
	loading, ok := func(r Rule) []float64 { return r.Slope }, true
	if s.Order > 2 {
		transition.SetBlock(n, n, heap.Kronecker(s.Slope, s.lagSlope))
		for b := range s.Lags {
			onState := heap.Mul(heap.Mul(s.Slope, s.v), s.Curvature.Square(b, n))
			for a := range n {
				copy(transition.Row(n+a*s.Lags+b), onState.Row(a))
			}
		}
		innovation := heap.Clone(s.v)
		linalg.AddScaled(innovation.Data, -1, heap.Sandwich(s.Slope, s.v).Data)
		variance.SetBlock(0, 0, innovation)
		ok = linalg.TensorSylvester(transition, variance, heap.Transpose(transition))
		loading = func(r Rule) []float64 {
			slope := r.slopeAround(s.mean, s.v)
			linalg.AddScaled(slope, 1, r.Slope)
			return append(slope, s.onLags(r)...)
		}
	}
	return &chaos{
		advance:    func(covariance []float64) []float64 { return heap.MulVec(transition, covariance) },
		covariance: func(h []float64) []float64 { return heap.MulVec(variance, h) },
		loading:    loading,
		solve:      func(c linalg.Matrix) bool { return linalg.TensorSylvester(s.lagSlope, c, heap.Transpose(transition)) },
	}, ok
}

func scaled(factor float64, v []float64) []float64 {
	return heap.Scaled(factor, linalg.RowVector(v)).Data
}

func (s prunedSystem) secondDegree() *chaos {
	p := heap.Transpose(s.Slope)
	return &chaos{
		advance:    func(covariance []float64) []float64 { return linalg.Transformed(covariance, p, p) },
		covariance: func(h []float64) []float64 { return scaled(2, linalg.Transformed(h, s.v, s.v)) },
		loading:    func(r Rule) []float64 { return scaled(0.5, r.Curvature) },
		solve:      func(c linalg.Matrix) bool { return linalg.TensorSylvester(s.lagSlope, c, p, p) },
	}
}

// thirdDegree has the base w = :x ⊗ q: and then c = :x ⊗ x ⊗ x:, with w' = (P ⊗ P) w + (P ⊗ G/2) c + innovation.
func (s prunedSystem) thirdDegree(first, second *chaos) *chaos {
	n, split := s.States(), s.States()*s.Lags
	p, lagP, halfG := heap.Transpose(s.Slope), heap.Transpose(s.lagSlope), heap.Transpose(second.drive)
	return &chaos{
		advance: func(covariance []float64) []float64 {
			withW := linalg.Transformed(covariance[:split], p, lagP)
			linalg.AddScaled(withW, 1, linalg.Transformed(covariance[split:], p, halfG))
			return append(withW, linalg.Transformed(covariance[split:], p, p, p)...)
		},
		covariance: s.thirdDegreeCovariance(first, second),
		loading:    func(r Rule) []float64 { return append(s.onLags(r), scaled(1.0/6, r.Cubic)...) },
		solve: func(c linalg.Matrix) bool {
			withW, withC := heap.Block(c, 0, 0, s.Lags, split), heap.Block(c, 0, split, s.Lags, n*n*n)
			ok := linalg.TensorSylvester(s.lagSlope, withC, p, p, p)
			linalg.MulAdd(withW, 1, s.lagSlope, linalg.TransformedRows(withC, p, halfG))
			ok = ok && linalg.TensorSylvester(s.lagSlope, withW, p, lagP)
			c.SetBlock(0, 0, withW)
			c.SetBlock(0, split, withC)
			return ok
		},
	}
}

// thirdDegreeCovariance applies Wick's theorem. With K = Cov(q, :x ⊗ x:) and S = Var(q),
//
//	Cov(c, c) = 6 V ⊗ V ⊗ V and Cov(w, c) = 3 V ⊗ K, both made symmetric in c's indices,
//	Cov(w[a,b], w[c,d]) = V[a,c] S[b,d] + Cov(u[c,b], u[a,d]).
func (s prunedSystem) thirdDegreeCovariance(first, second *chaos) func(h []float64) []float64 {
	n, split := s.States(), s.States()*s.Lags
	ofW := heap.Kronecker(s.v, second.variance)
	for cb := range split {
		unit := make([]float64, n+split)
		unit[n+cb] = 1
		for ad, covariance := range first.covariance(unit)[n:] {
			a, b, c, d := ad/s.Lags, cb%s.Lags, cb/s.Lags, ad%s.Lags
			ofW.Add(a*s.Lags+b, c*s.Lags+d, covariance)
		}
	}
	return func(h []float64) []float64 {
		withW := heap.MulVec(ofW, h[:split])
		linalg.AddScaled(withW, 3, linalg.Transformed(h[split:], s.v, heap.Transpose(second.cross)))
		withC := scaled(3, linalg.Transformed(h[:split], s.v, second.cross))
		linalg.SymmetrizeCube(withC, n)
		linalg.AddScaled(withC, 6, linalg.Transformed(h[split:], s.v, s.v, s.v))
		return append(withW, withC...)
	}
}
