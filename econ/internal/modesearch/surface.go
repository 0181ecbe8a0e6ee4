package modesearch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/internal/progress"
)

// A surface is a normal approximation to a rough log density, learnt without derivatives. Each round
// draws points from the approximation, regresses the log density on a quadratic in them, and moves the
// mean and covariance part of the way to what that quadratic implies. Noise averages out, and the
// result describes the bulk of the density and not one lucky point.
type surface struct {
	mean *mat.VecDense
	root *mat.Dense // of the covariance: a point is mean + root z, with z standard
	seen []Spot     // of the latest rounds
}

// largestSurface is the dimension beyond which the regressions would cost more than they save.
const largestSurface = 50

// fitSurface improves a rough peak whose covariance is diagonal.
func (p Problem) fitSurface(ctx context.Context, peak Peak) (Peak, error) {
	const rounds, remembered, wider = 8, 6, 1.2
	dimension := len(peak.U)
	if dimension > largestSurface {
		return peak, nil
	}
	s := surface{mean: mat.NewVecDense(dimension, slices.Clone(peak.U)), root: mat.DenseCopyOf(mat.NewDiagDense(dimension, peak.Scales))}
	count, random := max(4*quadraticTerms(dimension)/3, 200), rand.New(rand.NewPCG(1, 1))
	task := progress.Start(ctx, "Measuring the posterior's shape", rounds)
	defer task.Finish()
	for range rounds {
		points := make([][]float64, count)
		for k := range points {
			points[k] = s.draw(wider, random)
		}
		values, err := p.values(ctx, count, func(k int) []float64 { return points[k] })
		if err != nil {
			return peak, err
		}
		for k := range points {
			s.seen = append(s.seen, Spot{points[k], values[k]})
		}
		s.seen = s.seen[max(len(s.seen)-remembered*count, 0):]
		if task.Add(1); !s.improve(slices.Sorted(slices.Values(values))) {
			break
		}
	}
	// Beside a wall or between two modes a quadratic can mislead.
	center := Spot{s.mean.RawVector().Data, p.LogDensity(s.mean.RawVector().Data)}
	if center.Value > peak.Value-10-float64(dimension) {
		peak.Spot = center
		peak.Covariance.SymOuterK(1, s.root)
	}
	return peak, nil
}

func quadraticTerms(dimension int) int { return (dimension + 1) * (dimension + 2) / 2 }

func (s *surface) draw(spread float64, random *rand.Rand) []float64 {
	z := mat.NewVecDense(s.mean.Len(), nil)
	for i := range z.Len() {
		z.SetVec(i, spread*random.NormFloat64())
	}
	var u mat.VecDense
	u.MulVec(s.root, z)
	u.AddVec(&u, s.mean)
	return u.RawVector().Data
}

// improve takes one step, given the latest round's sorted values. It reports whether another is worth while.
func (s *surface) improve(latest []float64) bool {
	const damping, flattest, longest = 0.3, 0.4, 4.0 // a share, a precision, and standard deviations
	slope, curvature, ok := s.regress(latest)
	if !ok {
		return false
	}
	precisions, vectors, ok := eigen(curvature)
	if !ok {
		return false
	}
	for i, precision := range precisions {
		column := vectors.ColView(i).(*mat.VecDense)
		column.ScaleVec(1/math.Sqrt(max(damping+(1-damping)*precision, flattest)), column)
	}
	var newton, move mat.VecDense // Newton's step, in the new standard coordinates and in u
	newton.MulVec(vectors.T(), slope)
	s.root.Mul(mat.DenseCopyOf(s.root), vectors)
	move.MulVec(s.root, &newton)
	s.mean.AddScaledVec(s.mean, min(1, longest/newton.Norm(2)), &move)
	return newton.Norm(2) > 1 || precisions[0] < 0.4 || precisions[len(precisions)-1] > 2
}

// regress fits constant + slope'z - z'curvature z/2 to the nearby points, in the standard coordinates z.
// It shrinks towards the present approximation, and gives little weight to outliers.
func (s *surface) regress(latest []float64) (slope *mat.VecDense, curvature *mat.SymDense, ok bool) {
	const passes, hopeless = 3, 300
	dimension, count := s.mean.Len(), len(latest)
	var inverse mat.Dense
	if inverse.Inverse(s.root) != nil {
		return nil, nil, false
	}
	var terms, gaps []float64 // gaps are what the present approximation leaves unexplained
	for _, spot := range s.seen {
		var offset, z mat.VecDense
		offset.SubVec(mat.NewVecDense(dimension, spot.U), s.mean)
		z.MulVec(&inverse, &offset)
		if squares := mat.Dot(&z, &z); squares < float64(3*dimension+10) && spot.Value > latest[count/2]-hopeless {
			terms, gaps = appendQuadratic(terms, z.RawVector().Data), append(gaps, spot.Value+squares/2)
		}
	}
	if len(gaps) < count/2 {
		return nil, nil, false
	}
	floats.AddConst(-middle(gaps), gaps)
	design, residuals := mat.NewDense(len(gaps), quadraticTerms(dimension), terms), slices.Clone(gaps)
	var coefficients *mat.VecDense
	for range passes {
		if coefficients, ok = robustStep(design, gaps, residuals, dimension); !ok {
			return nil, nil, false
		}
	}
	curvature = diagonalCovariance(slices.Repeat([]float64{1}, dimension))
	for i, k := 0, 1+dimension; i < dimension; i++ {
		for j := 0; j <= i; j, k = j+1, k+1 {
			curvature.SetSym(i, j, curvature.At(i, j)+coefficients.AtVec(k))
		}
	}
	return coefficients.SliceVec(1, 1+dimension).(*mat.VecDense), curvature, true
}

// appendQuadratic appends 1, z, and the terms whose coefficients are the curvature's lower triangle.
func appendQuadratic(terms, z []float64) []float64 {
	terms = append(append(terms, 1), z...)
	for i := range z {
		for j := range i {
			terms = append(terms, -z[i]*z[j])
		}
		terms = append(terms, -z[i]*z[i]/2)
	}
	return terms
}

// robustStep is a ridge regression with Cauchy weights from the residuals, which it then updates.
func robustStep(design *mat.Dense, gaps, residuals []float64, dimension int) (*mat.VecDense, bool) {
	const slopeDoubt, curvatureDoubt = 2, 0.3 // prior standard deviations
	rows, terms := design.Dims()
	sizes := make([]float64, rows)
	for n, residual := range residuals {
		sizes[n] = math.Abs(residual)
	}
	noise := max(middle(sizes)/0.67*math.Sqrt(1+float64(terms)/float64(rows)), 0.5)
	weighted, targets := mat.DenseCopyOf(design), mat.NewVecDense(rows, nil)
	for n, size := range sizes {
		weight := 1 / math.Hypot(noise, size/3)
		floats.Scale(weight, weighted.RawRowView(n))
		targets.SetVec(n, weight*gaps[n])
	}
	var (
		normal                       mat.SymDense
		factor                       mat.Cholesky
		moment, coefficients, fitted mat.VecDense
	)
	normal.SymOuterK(1, weighted.T())
	for k := 1; k < terms; k++ {
		doubt := curvatureDoubt
		if k <= dimension {
			doubt = slopeDoubt
		}
		normal.SetSym(k, k, normal.At(k, k)+1/(doubt*doubt))
	}
	moment.MulVec(weighted.T(), targets)
	if !factor.Factorize(&normal) || factor.SolveVecTo(&coefficients, &moment) != nil {
		return nil, false
	}
	fitted.MulVec(design, &coefficients)
	floats.SubTo(residuals, gaps, fitted.RawVector().Data)
	return &coefficients, true
}

func middle(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
