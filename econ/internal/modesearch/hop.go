package modesearch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Hop climbs from a spot far out on a known peak's slopes, with that peak's curvature as its guide.
// It reports false as soon as it nears one of the known peaks, which is what usually happens,
// so it costs a small part of a search from scratch.
func (p Problem) Hop(ctx context.Context, from Spot, known []Peak) (top Spot, isNew bool, err error) {
	const near, accuracy, mostSteps = 3.0, 0.02, 50
	distances := make([]func([]float64) float64, len(known))
	for i, peak := range known {
		distances[i] = peak.distance()
	}
	guide, steps := known[0], 0
	c := climber{Problem: p, Spot: from, scales: guide.Scales, accuracy: accuracy, inverse: mat.NewSymDense(len(from.U), nil)}
	c.inverse.CopySym(guide.Covariance)
	isHome := func(spot Spot) bool {
		return slices.ContainsFunc(distances, func(distance func([]float64) float64) bool { return distance(spot.U) < near })
	}
	c.arrived = func(spot Spot) bool {
		steps++
		return steps > mostSteps || isHome(spot)
	}
	if err := c.ascend(ctx); err != nil || isHome(c.Spot) {
		return c.Spot, false, err
	}
	return c.Spot, !p.IsKnown(c.Spot, known), nil
}

// distance returns the Mahalanobis distance from the peak.
func (p Peak) distance() func(u []float64) float64 {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(p.Covariance) {
		return func([]float64) float64 { return math.Inf(1) }
	}
	return func(u []float64) float64 {
		offset := mat.NewVecDense(len(u), floats.SubTo(make([]float64, len(u)), u, p.U))
		var solved mat.VecDense
		_ = cholesky.SolveVecTo(&solved, offset) // it only warns of bad scaling
		return math.Sqrt(mat.Dot(offset, &solved))
	}
}
