// Package squareroot takes the steps of a Kalman filter and smoother without ever
// subtracting one variance from another, so variances of very different sizes, and
// infinite ones, keep their digits.
//
// A normal vector is held as its mean plus independent sources of variation. A step
// rotates the sources until one alone moves each observation, which then fixes it.
// The smoother undoes the rotations. A diffuse source has infinite variance, and the
// limit of a rotation with it is an elimination: that is the exact initial filter of
// Durbin and Koopman (2012, chapter 5), taking one observation at a time.
package squareroot

import (
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// A sum that is a smaller share than this of its terms is rounding error, and is set to
// zero. A diffuse source magnifies any residue without bound, so it is judged more widely.
const (
	cancelled        = 1e-13
	diffuseCancelled = 1e-10
)

// Normal is the distribution of Mean + Σ d[j] Diffuse[j] + Σ z[j] Sources[j], where the
// z are standard normal and the d have a flat density. Its coordinates are d and then z.
type Normal struct {
	Mean             []float64
	Diffuse, Sources [][]float64

	pivots []int // source j is the last that moves element pivots[j]
}

func (n *Normal) coordinates() int { return len(n.Diffuse) + len(n.Sources) }

// Moments stores the mean and covariance. An element that a diffuse source moves has an
// infinite variance, and its mean and covariances are NaN.
func (n *Normal) Moments(mean []float64, covariance [][]float64) {
	copy(mean, n.Mean)
	linalg.SetGram(covariance, n.Sources)
	for a := range mean {
		if !slices.ContainsFunc(n.Diffuse, func(source []float64) bool { return source[a] != 0 }) {
			continue
		}
		for b := range mean {
			covariance[a][b], covariance[b][a] = math.NaN(), math.NaN()
		}
		mean[a], covariance[a][a] = math.NaN(), math.Inf(1)
	}
}

// At returns the vector at the given coordinates.
func (n *Normal) At(coordinates []float64) []float64 {
	x := n.moved(coordinates)
	linalg.AddScaled(x, 1, n.Mean)
	return x
}

// moved returns the distance from the mean at the given coordinates.
func (n *Normal) moved(coordinates []float64) []float64 {
	x := make([]float64, len(n.Mean))
	for j, source := range n.Diffuse {
		linalg.AddScaled(x, coordinates[j], source)
	}
	for j, source := range n.Sources {
		linalg.AddScaled(x, coordinates[len(n.Diffuse)+j], source)
	}
	return x
}

// Collapse returns the normal distribution with the mean and covariance of a mixture, whose
// parts have the same diffuse sources. Parts without weight are not read. If none has weight, it is nil.
func Collapse(weights []float64, parts []*Normal) *Normal {
	heaviest := slices.Index(weights, slices.Max(weights))
	if weights[heaviest] == 0 {
		return nil
	}
	base := parts[heaviest]
	if len(parts) == 1 {
		return base
	}
	// Gaps from one part, unlike a weighted sum, leave no rounding error in what all parts share.
	mixed := &Normal{Mean: slices.Clone(base.Mean), Diffuse: base.Diffuse}
	for i, weight := range weights {
		if weight > 0 {
			linalg.AddScaled(mixed.Mean, weight, difference(parts[i].Mean, base.Mean))
		}
	}
	var sources [][]float64
	for i, weight := range weights {
		if weight > 0 {
			sources = appendScaled(sources, math.Sqrt(weight), parts[i].Sources...)
			sources = appendScaled(sources, math.Sqrt(weight), difference(parts[i].Mean, mixed.Mean))
		}
	}
	mixed.pivots = triangulate(sources, len(mixed.Mean))
	mixed.Sources = sources[:len(mixed.pivots)]
	return mixed
}

// standardise returns the z for which Σ z[j] Sources[j] is x.
func (n *Normal) standardise(x []float64) []float64 {
	rest, z := slices.Clone(x), make([]float64, len(n.Sources))
	for j, source := range n.Sources {
		z[j] = rest[n.pivots[j]] / source[n.pivots[j]]
		for a, value := range source {
			rest[a] = sum(rest[a], -z[j]*value, cancelled)
		}
	}
	return z
}

func difference(x, y []float64) []float64 {
	gap := slices.Clone(x)
	linalg.AddScaled(gap, -1, y)
	return gap
}

func appendScaled(list [][]float64, scale float64, vectors ...[]float64) [][]float64 {
	for _, vector := range vectors {
		scaled := slices.Clone(vector)
		linalg.Scale(scaled, scale)
		list = append(list, scaled)
	}
	return list
}
