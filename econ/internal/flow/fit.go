package flow

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/parallel"
)

// A Sample is a point with the target's log density there, up to a constant.
type Sample struct {
	U          []float64
	LogDensity float64
}

// SamplesWanted returns the number of samples beyond which a fit gains little.
func SamplesWanted(dimension int) int { return min(1000+16*rowStart(dimension), 32_000) }

// Fit returns the flow on the same normal base whose log density best matches the samples',
// and the constant between the two, which is about the log of the target's mass.
//
// Matching densities, where the usual fit matches the spread of draws, learns from every
// evaluation, rejected or not, and needs far fewer of them. It runs Adam on small batches,
// which gets as far in ten passes as L-BFGS does in two hundred.
func (f *Flow) Fit(ctx context.Context, samples []Sample, random *rand.Rand, threads int) (fitted *Flow, logMass float64, err error) {
	const (
		passes, fewestSteps, batchSize = 10, 300, 64
		// Errors in a regression flatten its slopes, which would make the flow too wide. Pulling
		// the constant down rewards density at the samples, as maximum likelihood does.
		pull = 0.2
	)
	samples = slices.Clone(samples)
	random.Shuffle(len(samples), func(i, j int) { samples[i], samples[j] = samples[j], samples[i] })
	problem, constant := newRegression(f, samples), len(f.Weights)
	weights := make([]float64, constant+1)
	weights[constant] = problem.centre()
	shrinkage, optimiser := newShrinkage(len(f.Mean), len(samples)), newAdam(len(weights))

	batches := max(len(samples)/batchSize, 1)
	steps := max(passes*batches, fewestSteps)
	for step := range steps {
		batch := step % batches
		gradient, err := problem.gradient(ctx, weights, batch*len(samples)/batches, (batch+1)*len(samples)/batches, threads)
		if err != nil {
			return nil, 0, err
		}
		gradient[constant] += pull
		shrinkage.addTo(gradient, weights)
		rate := 0.03 / math.Sqrt(float64(len(f.Mean))) * min(float64(step+1)/20, 1) * (1 - float64(step)/float64(steps))
		if direction, ok := optimiser.direction(gradient); ok {
			direction[constant] *= 10 // it is in log points, where the weights are in standard deviations
			floats.AddScaled(weights, -rate, direction)
		}
	}
	result := *f
	result.Weights = weights[:constant]
	return &result, problem.offset + weights[constant] - f.LogVolume + float64(len(f.Mean))*math.Log(2*math.Pi)/2, nil
}

// shrinkage pulls the weights toward the normal base. The curved terms also get
// a lasso penalty, since most pairs of parameters need none.
type shrinkage struct {
	ridge, lasso []float64
}

func newShrinkage(dimension, samples int) shrinkage {
	s := shrinkage{make([]float64, rowStart(dimension)), make([]float64, rowStart(dimension))}
	unit, lasso := float64(dimension)/float64(samples), math.Sqrt(float64(dimension)/32/float64(samples))
	for j := range dimension {
		own, shifts, scales := row(s.ridge, j)
		_, lassoShifts, lassoScales := row(s.lasso, j)
		floats.AddConst(0.3*unit, own)
		for i := range j {
			shifts[2*i], shifts[2*i+1], scales[i] = 8*unit, 3*unit, 3*unit
			lassoShifts[2*i+1], lassoScales[i] = lasso, lasso
		}
	}
	return s
}

func (s shrinkage) addTo(gradient, weights []float64) {
	const rounding = 0.01 // of the lasso's corner
	for i, ridge := range s.ridge {
		gradient[i] += weights[i] * (ridge + s.lasso[i]/(math.Abs(weights[i])+rounding))
	}
}

// adam keeps the running means of Kingma and Ba's method.
type adam struct {
	mean, square []float64
	weight       float64 // of the gradients seen so far in square
}

func newAdam(n int) *adam { return &adam{mean: make([]float64, n), square: make([]float64, n)} }

// direction turns a gradient, in place, into a step of about unit size in each weight.
// It skips a gradient that has overflowed.
func (a *adam) direction(gradient []float64) ([]float64, bool) {
	const meanRate, squareRate = 0.1, 0.01
	if size := floats.Dot(gradient, gradient); math.IsNaN(size) || math.IsInf(size, 0) {
		return nil, false
	}
	a.weight += squareRate * (1 - a.weight)
	for i, slope := range gradient {
		a.mean[i] += meanRate * (slope - a.mean[i])
		a.square[i] += squareRate * (slope*slope - a.square[i])
		gradient[i] = a.mean[i] / (math.Sqrt(a.square[i]/a.weight) + 1e-8)
	}
	return gradient, true
}

// regression is the problem of Fit. Its last weight is the constant between the two log densities.
type regression struct {
	dimension int
	features  []features
	targets   []float64
	parts     [][]float64 // of a gradient
	offset    float64     // taken from the targets
}

func newRegression(f *Flow, samples []Sample) *regression {
	r := &regression{dimension: len(f.Mean)}
	for _, sample := range samples {
		r.features, r.targets = append(r.features, f.featuresAt(sample.U)), append(r.targets, sample.LogDensity)
	}
	// With few coordinates a batch is over before a second core could join in.
	for range 1 << min(r.dimension/12, 2) {
		r.parts = append(r.parts, make([]float64, len(f.Weights)+1))
	}
	r.offset = floats.Max(r.targets)
	floats.AddConst(-r.offset, r.targets)
	return r
}

// centre returns the median gap between the targets and the normal base.
func (r *regression) centre() float64 {
	gaps := slices.Clone(r.targets)
	for n, t := range r.features {
		for j := range r.dimension {
			gaps[n] += t.shifts[2*j] * t.shifts[2*j] / 2
		}
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

// gradient returns that of the mean penalty of the samples from first up to end; it is valid until the next call.
// It is summed in parts whose number does not depend on the threads, so neither does the result.
func (r *regression) gradient(ctx context.Context, weights []float64, first, end, threads int) ([]float64, error) {
	parts, size := len(r.parts), end-first
	err := parallel.For(ctx, parts, threads, func(_ context.Context, part int) error {
		r.sumGradients(r.parts[part], weights, first+part*size/parts, first+(part+1)*size/parts)
		return nil
	})
	for _, part := range r.parts[1:] {
		floats.Add(r.parts[0], part)
	}
	floats.Scale(1/float64(size), r.parts[0])
	return r.parts[0], err
}

func (r *regression) sumGradients(gradient, weights []float64, first, end int) {
	clear(gradient)
	shapes, slopes := make([]shape, r.dimension), make([][ownWeights]float64, r.dimension)
	for j := range shapes {
		shapes[j] = shapeOf(weights[rowStart(j):])
	}
	for n := first; n < end; n++ {
		t := r.features[n]
		slope := penaltySlope(r.targets[n] - weights[len(weights)-1] - t.logDensity(weights, shapes, slopes))
		gradient[len(weights)-1] -= slope
		for j := range slopes {
			own, shifts, scales := row(gradient, j)
			for k := range own {
				own[k] -= slope * slopes[j][k]
			}
			floats.AddScaled(shifts, -slope*slopes[j][atShift], t.shifts[:2*j])
			floats.AddScaled(scales, -slope*slopes[j][atLogScale], t.scales[:j])
		}
	}
}

// logDensity returns the flow's log density up to a constant, and its slopes in each coordinate's own weights.
func (t features) logDensity(weights []float64, shapes []shape, slopes [][ownWeights]float64) float64 {
	total, stretch := 0.0, 1.0
	for j, s := range shapes {
		own, shift, logScale := t.conditional(weights, j)
		scale := math.Exp(logScale)
		w := s.warp((t.shifts[2*j] - shift) * scale)
		total += logScale + own[atTail] - w.z*w.z/2
		stretch *= w.stretch()

		bySkew := w.z/w.zRoot - w.z*w.zRoot
		byA := bySkew*s.power*w.leanSlope + s.lean/(w.leanSlope*w.aRoot*w.aRoot*w.aRoot)
		byR := (byA - w.r/w.rRoot) / w.rRoot
		slopes[j] = [ownWeights]float64{
			atShift:    -scale * byR,
			atLogScale: 1 + w.r*byR,
			atSkew:     bySkew,
			atTail:     1 + bySkew*s.power*w.leant,
			atLean:     (1 - s.lean*s.lean) * (bySkew*s.power*(w.aRoot-1) + w.a/(w.aRoot*w.leanSlope)),
		}
	}
	return total + math.Log(stretch)
}

// penaltySlope returns the slope of the cost of a gap by which the target's log density exceeds the flow's.
// A positive gap is a place where a chain would stick, so it costs its square for a good way.
// A negative one only wastes a proposal, so its cost soon levels off.
func penaltySlope(gap float64) float64 {
	const below, above = 1.5, 4.0
	if gap < 0 {
		return gap / (1 + gap*gap/(below*below))
	}
	return gap / math.Sqrt(1+gap*gap/(above*above))
}
