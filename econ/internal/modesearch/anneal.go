package modesearch

import (
	"context"
	"math"
	"math/rand/v2"
)

// anneal runs simulated annealing on one coordinate at a time and returns the best spot seen.
// Each coordinate's step grows when it is accepted and shrinks when it is not, so it
// follows the temperature whatever the scale.
func (p Problem) anneal(ctx context.Context, start Spot, random *rand.Rand) (Spot, error) {
	const (
		evaluations       = 1000
		hottest, coldest  = 30.0, 0.1
		growth, shrinkage = 1.5, 0.7
	)
	steps, _, err := p.scales(ctx, start)
	if err != nil {
		return start, err
	}
	for i := range steps {
		steps[i] = min(steps[i]*math.Sqrt(hottest), 1+math.Abs(start.U[i]))
	}
	sweeps := min(max(evaluations/len(steps), 20), 150)
	current, best := start, start
	for sweep := range sweeps {
		temperature := hottest * math.Pow(coldest/hottest, float64(sweep)/float64(sweeps-1))
		for i := range steps {
			if err := ctx.Err(); err != nil {
				return best, err
			}
			u := moved(current.U, i, steps[i]*random.NormFloat64())
			value := p.LogDensity(u)
			if value-current.Value <= -temperature*random.ExpFloat64() {
				steps[i] *= shrinkage
				continue
			}
			// The limit keeps a flat coordinate from wandering off to where its parameter is stuck at a bound.
			current, steps[i] = Spot{u, value}, min(steps[i]*growth, 2+math.Abs(start.U[i]))
			if value > best.Value {
				best = current
			}
		}
	}
	return best, nil
}
