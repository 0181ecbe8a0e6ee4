// Package flow approximates a posterior by a smooth one-to-one map to independent
// standard normal scores. A sampler that moves in those scores takes long steps even
// where the posterior is skewed or curved.
//
// The map is triangular. With x the standardised coordinates and y their Cholesky whitening,
//
//	r[j] = (y[j] - m[j] - Σ a[j][i] y[i] - Σ b[j][i] bend(x[i])) · exp(s[j] + Σ c[j][i] squash(x[i]))
//	z[j] = sinh(exp(tail[j]) · (a + tanh(lean[j]) · (√(1+a²) - 1)) + skew[j]),  a = asinh(r[j])
//
// with the sums over i < j. The second line lets one tail be exponential and the other thinner
// than normal, as is usual for the log of a standard deviation. When all the weights are zero it is a normal distribution.
package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Flow is immutable and safe for concurrent use. Its fields are exported for encoding.
type Flow struct {
	Mean, Scale []float64
	Root        [][]float64 // the rows of the lower Cholesky factor of the correlation matrix
	LogVolume   float64     // log |dy/du|
	Weights     []float64   // see [row]
}

// Normal returns the flow of a normal distribution, or false if the covariance is not positive definite.
func Normal(mean []float64, covariance mat.Symmetric) (*Flow, bool) {
	n := len(mean)
	f := &Flow{Mean: mean, Scale: make([]float64, n), Weights: make([]float64, rowStart(n))}
	correlation := mat.NewSymDense(n, nil)
	for j := range n {
		f.Scale[j] = math.Sqrt(covariance.At(j, j))
		for i := range j + 1 {
			correlation.SetSym(i, j, covariance.At(i, j)/(f.Scale[i]*f.Scale[j]))
		}
	}
	var cholesky mat.Cholesky
	if floats.HasNaN(correlation.RawSymmetric().Data) || !cholesky.Factorize(correlation) {
		return nil, false
	}
	for j := range n {
		f.Root = append(f.Root, mat.Col(nil, j, cholesky.RawU())[:j+1])
		f.LogVolume -= math.Log(f.Scale[j] * f.Root[j][j])
	}
	return f, true
}

// Moments returns the mean and the covariance of two or more points.
func Moments(points [][]float64) (mean []float64, covariance *mat.SymDense) {
	dimension := len(points[0])
	mean, covariance = make([]float64, dimension), mat.NewSymDense(dimension, nil)
	for _, point := range points {
		floats.AddScaled(mean, 1/float64(len(points)), point)
	}
	deviation := mat.NewVecDense(dimension, nil)
	for _, point := range points {
		floats.SubTo(deviation.RawVector().Data, point, mean)
		covariance.SymRankOne(covariance, 1/float64(len(points)-1), deviation)
	}
	return mean, covariance
}

// Covariance returns the covariance of the normal distribution that the flow was built on.
func (f *Flow) Covariance() *mat.SymDense {
	covariance := mat.NewSymDense(len(f.Mean), nil)
	for j := range f.Mean {
		for i := range j + 1 {
			covariance.SetSym(i, j, f.Scale[i]*f.Scale[j]*floats.Dot(f.Root[i], f.Root[j][:i+1]))
		}
	}
	return covariance
}

// Shake returns u plus a step with that covariance, given standard normal noise.
func (f *Flow) Shake(u, noise []float64) []float64 {
	shaken := make([]float64, len(u))
	for j := range shaken {
		shaken[j] = u[j] + f.Scale[j]*floats.Dot(f.Root[j], noise[:j+1])
	}
	return shaken
}

// The weights of coordinate j are five of its own, then a pair (a, b) and at last one c for each earlier coordinate.
const (
	atShift = iota
	atLogScale
	atSkew
	atTail
	atLean
	ownWeights
)

func rowStart(j int) int { return ownWeights*j + 3*j*(j-1)/2 }

// row splits the weights of coordinate j, or their gradient.
func row(weights []float64, j int) (own, shifts, scales []float64) {
	all := weights[rowStart(j):rowStart(j+1)]
	return all[:ownWeights], all[ownWeights : ownWeights+2*j], all[ownWeights+2*j:]
}

// features are what the weights multiply at one point.
type features struct {
	shifts []float64 // y[i] and bend(x[i]), by turns
	scales []float64 // squash(x[i])
}

func newFeatures(n int) features {
	storage := make([]float64, 3*n)
	return features{storage[:2*n], storage[2*n:]}
}

// set records coordinate j. Both functions grow at most linearly, so the map's tails stay tame.
func (t features) set(j int, x, y float64) {
	const knee = 1.6 // where the two turn from their shapes near zero, x² and x, to |x| and a constant
	hyperbola := math.Sqrt(knee*knee + x*x)
	t.shifts[2*j], t.shifts[2*j+1], t.scales[j] = y, 2*knee*hyperbola-2*knee*math.Sqrt(knee*knee+1), knee*x/hyperbola
}

func (f *Flow) featuresAt(u []float64) features {
	t, y := newFeatures(len(u)), make([]float64, len(u))
	for j := range u {
		x := (u[j] - f.Mean[j]) / f.Scale[j]
		y[j] = (x - floats.Dot(f.Root[j][:j], y[:j])) / f.Root[j][j]
		t.set(j, x, y[j])
	}
	return t
}

// conditional returns the centre and the log precision scale of coordinate j, given the earlier ones.
func (t features) conditional(weights []float64, j int) (own []float64, shift, logScale float64) {
	own, shifts, scales := row(weights, j)
	return own, own[atShift] + floats.Dot(shifts, t.shifts[:2*j]), own[atLogScale] + floats.Dot(scales, t.scales[:j])
}

// A shape is the map from one coordinate's r to its score z.
type shape struct{ power, lean, skew float64 }

func shapeOf(own []float64) shape {
	return shape{math.Exp(own[atTail]), math.Tanh(own[atLean]), own[atSkew]}
}

// warp holds the steps of that map.
type warp struct {
	r, rRoot         float64 // rRoot = √(1+r²)
	a, aRoot         float64 // a = asinh(r), aRoot = √(1+a²)
	leant, leanSlope float64 // a + lean·(aRoot - 1), and its slope in a
	z, zRoot         float64
}

func (s shape) warp(r float64) warp {
	w := warp{r: r, rRoot: math.Sqrt(1 + r*r)}
	w.a = math.Copysign(math.Log(math.Abs(r)+w.rRoot), r)
	w.aRoot = math.Sqrt(1 + w.a*w.a)
	w.leant, w.leanSlope = w.a+s.lean*(w.aRoot-1), 1+s.lean*w.a/w.aRoot
	up := math.Exp(s.power*w.leant + s.skew)
	w.z, w.zRoot = (up-1/up)/2, (up+1/up)/2
	return w
}

// stretch returns dz/dr without the factor power.
func (w warp) stretch() float64 { return w.zRoot * w.leanSlope / w.rRoot }

func (s shape) unwarp(z float64) float64 {
	v, room := (math.Asinh(z)-s.skew)/s.power+s.lean, 1-s.lean*s.lean
	return math.Sinh((v - s.lean*math.Sqrt(v*v+room)) / room)
}

// Scores returns the normal scores of u, and log |dz/du|.
func (f *Flow) Scores(u []float64) (z []float64, logJacobian float64) {
	t, z := f.featuresAt(u), make([]float64, len(u))
	logJacobian = f.LogVolume
	for j := range z {
		own, shift, logScale := t.conditional(f.Weights, j)
		w := shapeOf(own).warp((t.shifts[2*j] - shift) * math.Exp(logScale))
		z[j] = w.z
		logJacobian += logScale + own[atTail] + math.Log(w.stretch())
	}
	return z, logJacobian
}

// Point inverts [Flow.Scores].
func (f *Flow) Point(z []float64) []float64 {
	t, y, u := newFeatures(len(z)), make([]float64, len(z)), make([]float64, len(z))
	for j := range z {
		own, shift, logScale := t.conditional(f.Weights, j)
		y[j] = shift + shapeOf(own).unwarp(z[j])*math.Exp(-logScale)
		x := floats.Dot(f.Root[j], y[:j+1])
		t.set(j, x, y[j])
		u[j] = f.Mean[j] + f.Scale[j]*x
	}
	return u
}
