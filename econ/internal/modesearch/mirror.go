package modesearch

import (
	"context"
	"slices"
)

// A move changes a point in place, and undoes that when made again.
// It flips the sign of coordinate i or, if j differs from i, exchanges the two.
type move struct{ i, j int }

func (m move) apply(u []float64) {
	if m.i == m.j {
		u[m.i] = -u[m.i]
	} else {
		u[m.i], u[m.j] = u[m.j], u[m.i]
	}
}

// Symmetries are the changes of coordinates that may leave a density as it is.
type Symmetries struct {
	Signs []int    // coordinates whose sign may be free, such as a factor's loadings
	Pairs [][2]int // coordinates that may change places, such as the means of two components
}

// Mirrors returns the peaks with those added that are images of the highest. A model that does not fix
// a sign or an order has such peaks, of like height and far apart, and random starts rarely find them all.
//
// It makes one move and holds it, then makes every other move that raises the density. If the point that
// it reaches is high and on no known peak, it climbs from there. It spends under 2d² + 200 evaluations
// on trying moves in d dimensions, less than half of what one start of [Problem.Search] does.
func (p Problem) Mirrors(ctx context.Context, peaks []Peak, symmetries Symmetries) ([]Peak, error) {
	const mostPeaks = 8
	var moves []move
	for _, i := range symmetries.Signs {
		moves = append(moves, move{i, i})
	}
	for _, pair := range symmetries.Pairs {
		moves = append(moves, move{pair[0], pair[1]})
	}
	peaks, dimension := slices.Clone(peaks), len(peaks[0].U)
	budget := 2*dimension*dimension + 200
	// An image may have further images, as when two factors each have a free sign.
	for origins := []Peak{peaks[0]}; len(origins) > 0; origins = origins[1:] {
		for _, first := range moves {
			others := slices.DeleteFunc(slices.Clone(moves), func(m move) bool { return !first.canPrecede(m) })
			if budget -= 1 + len(others); budget < 0 || len(peaks) >= mostPeaks || ctx.Err() != nil {
				break
			}
			image := p.image(origins[0].U, first, others)
			if image.Value < peaks[0].Value-2*relevantDrop || p.IsKnown(image, peaks) {
				continue
			}
			peak, err := p.Refine(ctx, image)
			if err != nil {
				return nil, err
			}
			if peak.Value > peaks[0].Value-relevantDrop && !p.IsKnown(peak.Spot, peaks) {
				peaks, origins = append(peaks, peak), append(origins, peak)
			}
		}
	}
	SortByHeight(peaks)
	return peaks, ctx.Err()
}

// canPrecede reports whether next may complete the symmetry that m begins. A change of sign is
// completed by others; an exchange by others too, and by the flip of a weight w to 1 - w.
func (m move) canPrecede(next move) bool {
	overlaps := m.i == next.i || m.i == next.j || m.j == next.i || m.j == next.j
	return !overlaps && (m.i != m.j || next.i == next.j)
}

// image makes the first move from u, and then each of the others that raises the density.
func (p Problem) image(u []float64, first move, others []move) Spot {
	best := Spot{U: slices.Clone(u)}
	first.apply(best.U)
	best.Value = p.LogDensity(best.U)
	for _, m := range others {
		next := slices.Clone(best.U)
		m.apply(next)
		if value := p.LogDensity(next); value > best.Value {
			best = Spot{next, value}
		}
	}
	return best
}
