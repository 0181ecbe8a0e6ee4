package modesearch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ/internal/parallel"
)

// Curvature is the shape of a log density at a point.
type Curvature struct {
	// Covariance is the inverse of the negative Hessian, made positive definite if need be.
	Covariance Symmetric
	// Flat lists the coordinates of the directions in which the density does not curve down.
	Flat []int
	// Walled lists the coordinates in which a tiny step leads to a density of zero.
	Walled []int

	// Scales are the standard deviations of each coordinate with the others held.
	Scales []float64
}

// IsRegular reports whether a normal distribution describes the density around the point.
func (c Curvature) IsRegular() bool { return len(c.Flat)+len(c.Walled) == 0 }

// Symmetric is a symmetric matrix that a checkpoint can hold.
type Symmetric struct{ *mat.SymDense }

// GobEncode implements [encoding/gob.GobEncoder].
func (s Symmetric) GobEncode() ([]byte, error) { return mat.DenseCopyOf(s).MarshalBinary() }

// GobDecode implements [encoding/gob.GobDecoder].
func (s *Symmetric) GobDecode(content []byte) error {
	var dense mat.Dense
	if err := dense.UnmarshalBinary(content); err != nil {
		return err
	}
	s.SymDense = mat.NewSymDense(dense.RawMatrix().Rows, dense.RawMatrix().Data)
	return nil
}

// hessianStep is the finite-difference step, as a share of a coordinate's scale.
const hessianStep = 0.02

// scales returns each coordinate's standard deviation with the others held, judged by the step
// at which the density has fallen a little. open is +1 or -1 for a coordinate with zero density
// close by, and gives its other side.
func (p Problem) scales(ctx context.Context, at Spot) (scales, open []float64, err error) {
	scales, open = make([]float64, len(at.U)), make([]float64, len(at.U))
	err = parallel.For(ctx, len(at.U), p.Threads, func(_ context.Context, i int) error {
		scales[i], open[i] = p.scale(at, i)
		return nil
	})
	return scales, open, err
}

func (p Problem) scale(at Spot, i int) (scale, open float64) {
	const trials, widest = 16, 1e9
	wanted, leeway := 0.02, 8.0
	if p.Rough {
		wanted, leeway = 30, 2.5 // even the least is well above a particle filter's noise, and the luck of the best point
	}
	step := 0.02 * min(math.Abs(at.U[i])+0.01, 1)
	scale = step
	for range trials {
		up, down := p.LogDensity(moved(at.U, i, step)), p.LogDensity(moved(at.U, i, -step))
		fall := math.Abs(at.Value - (up+down)/2)
		open = 0
		switch {
		case math.IsInf(up, -1) && math.IsInf(down, -1):
			step /= 8
			continue
		case math.IsInf(up, -1):
			fall, open = math.Abs(at.Value-down), -1
		case math.IsInf(down, -1):
			fall, open = math.Abs(at.Value-up), 1
		}
		if fall > wanted/leeway && fall < wanted*leeway {
			return step / math.Sqrt(2*fall), open
		}
		if step *= min(max(math.Sqrt(wanted/fall), 0.05), 10); step > widest {
			break
		}
		scale = step
	}
	// No step gave a moderate fall: the density is flat, or ends in a cliff.
	return min(scale, 1+math.Abs(at.U[i])), open
}

func (p Problem) curvature(ctx context.Context, at Spot) (Curvature, error) {
	scales, open, err := p.scales(ctx, at)
	c := Curvature{Covariance: Symmetric{diagonalCovariance(scales)}, Scales: scales}
	if err != nil || p.Rough {
		return c, err
	}
	// Beside a wall, measure a little way inside it.
	center := slices.Clone(at.U)
	for i, side := range open {
		if side != 0 && math.IsInf(p.LogDensity(moved(at.U, i, -2*side*hessianStep*scales[i])), -1) {
			c.Walled = append(c.Walled, i)
			center[i] += 3 * side * hessianStep * scales[i]
		}
	}
	precision, err := p.precision(ctx, center, scales, count(len(scales)))
	if err != nil {
		return c, err
	}
	const singular, floor = 1e-8, 1e-3
	values, vectors, ok := eigen(precision)
	if !ok {
		c.Flat = count(len(scales))
		return c, nil
	}
	c.Covariance.Zero()
	for k, value := range values {
		direction := mat.Col(nil, k, vectors)
		if value < singular {
			c.Flat, value = withLeading(c.Flat, direction, count(len(scales))), max(-value, floor)
		}
		floats.Mul(direction, scales)
		c.Covariance.SymRankOne(c.Covariance.SymDense, 1/value, mat.NewVecDense(len(direction), direction))
	}
	return c, nil
}

// precision returns the negative Hessian in the chosen coordinates, each in units of its scale.
// An entry that meets a density of zero is taken from the identity matrix.
func (p Problem) precision(ctx context.Context, u, scales []float64, chosen []int) (*mat.SymDense, error) {
	// A pair (a, b) steps in both coordinates, and a pair (a, a) once in one.
	var pairs [][2]int
	for a := range chosen {
		for b := range a + 1 {
			pairs = append(pairs, [2]int{a, b})
		}
	}
	values, err := p.values(ctx, 2*len(pairs), func(k int) []float64 {
		i, j, step := chosen[pairs[k/2][0]], chosen[pairs[k/2][1]], float64(1-2*(k%2))*hessianStep
		v := moved(u, i, step*scales[i])
		v[j] = u[j] + step*scales[j]
		return v
	})
	if err != nil {
		return nil, err
	}
	center, along := p.LogDensity(u), mat.NewSymDense(len(chosen), nil)
	for k, pair := range pairs {
		along.SetSym(pair[0], pair[1], (2*center-values[2*k]-values[2*k+1])/(hessianStep*hessianStep))
	}
	precision := mat.NewSymDense(len(chosen), nil)
	for _, pair := range pairs {
		a, b := pair[0], pair[1]
		entry, fallback := along.At(a, a), 1.0
		if a != b {
			entry, fallback = (along.At(a, b)-along.At(a, a)-along.At(b, b))/2, 0
		}
		if math.IsNaN(entry) || math.IsInf(entry, 0) {
			entry = fallback
		}
		precision.SetSym(a, b, entry)
	}
	return precision, nil
}

// Spread returns the covariance of the chosen coordinates, with the others held, by the
// curvature at u. It compares that curvature with a reference's, whose density differs by
// the Jacobian, and lists as flat the coordinates of directions that have next to none of it.
// The covariance leaves those directions out, and is nil if nothing could be measured.
func (p Problem) Spread(ctx context.Context, u []float64, chosen []int, reference Curvature) (covariance *mat.SymDense, flat []int, err error) {
	const negligible = 0.01
	n := len(chosen)
	if n == 0 {
		return nil, nil, nil
	}
	precision, err := p.precision(ctx, u, reference.Scales, chosen)
	if err != nil {
		return nil, nil, err
	}
	root, ok := reference.conditionalRoot(chosen)
	if !ok {
		return nil, chosen, nil
	}
	var relative mat.Dense
	relative.Product(root.T(), precision, root)
	values, vectors, ok := eigen(mat.NewSymDense(n, relative.RawMatrix().Data))
	if !ok {
		return nil, chosen, nil
	}
	covariance = mat.NewSymDense(len(u), nil)
	for k, value := range values {
		var direction mat.VecDense
		direction.MulVec(root, vectors.ColView(k))
		full, standardised := make([]float64, len(u)), make([]float64, n)
		for a, i := range chosen {
			full[i] = direction.AtVec(a) * reference.Scales[i]
			standardised[a] = full[i] / math.Sqrt(reference.Covariance.At(i, i))
		}
		if value < negligible {
			flat = withLeading(flat, standardised, chosen)
			continue
		}
		covariance.SymRankOne(covariance, 1/value, mat.NewVecDense(len(u), full))
	}
	return covariance, flat, nil
}

// conditionalRoot returns R such that RR' is the covariance of the chosen coordinates
// given the others, in units of their scales.
func (c Curvature) conditionalRoot(chosen []int) (*mat.TriDense, bool) {
	scaled := mat.NewSymDense(len(c.Scales), nil)
	for i := range c.Scales {
		for j := range i + 1 {
			scaled.SetSym(i, j, c.Covariance.At(i, j)/(c.Scales[i]*c.Scales[j]))
		}
	}
	var (
		whole, part      mat.Cholesky
		precision, block mat.SymDense
		root             mat.TriDense
	)
	if !whole.Factorize(scaled) || whole.InverseTo(&precision) != nil {
		return nil, false
	}
	block.SubsetSym(&precision, chosen)
	if !part.Factorize(&block) {
		return nil, false
	}
	return &root, root.InverseTri(part.RawU()) == nil
}

func eigen(matrix *mat.SymDense) (values []float64, vectors *mat.Dense, ok bool) {
	var decomposition mat.EigenSym
	if !decomposition.Factorize(matrix, true) {
		return nil, nil, false
	}
	vectors = new(mat.Dense)
	decomposition.VectorsTo(vectors)
	return decomposition.Values(nil), vectors, true
}

// withLeading adds to list the coordinates that weigh most in a direction.
func withLeading(list []int, direction []float64, coordinates []int) []int {
	largest := floats.Norm(direction, math.Inf(1))
	for a, weight := range direction {
		if math.Abs(weight) > 0.4*largest {
			list = append(list, coordinates[a])
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}

// count returns 0, 1, ..., n-1.
func count(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
