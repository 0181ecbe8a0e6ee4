package switching

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/progress"
)

const (
	// A pilot run keeps ten sweeps a parameter, within these bounds.
	shortestPilot, longestPilot = 500, 3000
	// Two basins differ if some parameter's means lie distinctGap standard deviations
	// apart. At separateGap a reader would call them two modes.
	distinctGap, separateGap = 1, 3
	// A basin is heavy within heavyDrop log points of the heaviest, and is worth a jump within lightDrop.
	heavyDrop, lightDrop = 4, 9
	// leastShare is the share of the mass below which a mode goes unmentioned.
	leastShare = 0.02
)

// Survey implements [hidden.Sweeper]. A short run from each peak shows the posterior around it.
// Runs that end up alike are one basin, within which the plain sweep suffices.
func (s *sweeper) Survey(ctx context.Context, peaks [][]float64, seed uint64) (hidden.Survey, error) {
	task := progress.Start(ctx, "Comparing the peaks", len(peaks))
	defer task.Finish()
	var found []weighedBasin
	s.exchanges = s.Exchanges()
	random := newRandom(seed)
	for _, start := range peaks {
		b, logMass, err := s.pilot(ctx, start, random)
		if ctx.Err() != nil {
			return hidden.Survey{}, ctx.Err()
		}
		// A peak from which the sampler cannot start holds none of its posterior.
		if err == nil && !slices.ContainsFunc(found, func(known weighedBasin) bool { return s.gap(&b, &known.basin) < distinctGap }) {
			found = append(found, weighedBasin{b, logMass})
		}
		task.Add(1)
	}
	slices.SortStableFunc(found, func(a, b weighedBasin) int { return cmp.Compare(b.logMass, a.logMass) })
	for _, candidate := range found {
		if drop := found[0].logMass - candidate.logMass; drop < lightDrop || s.gap(&candidate.basin, s.around(peaks[0], &candidate.basin)) < separateGap {
			candidate.Heavy = drop < heavyDrop
			s.basins = append(s.basins, candidate.basin)
		}
	}
	// With one basin the chains start at the mode, unless that lies elsewhere.
	if len(s.basins) == 0 || len(s.basins) == 1 && s.gap(&s.basins[0], s.around(peaks[0], &s.basins[0])) < separateGap {
		return hidden.Survey{}, nil
	}
	survey, err := s.tryJumps(ctx, random)
	if err == nil {
		survey.Basins, err = json.Marshal(s.basins)
	}
	return survey, err
}

// around returns a basin with the shape of another, moved to theta.
func (s *sweeper) around(theta []float64, shape *basin) *basin {
	return &basin{Center: theta, Mean: s.model.coordinates(theta), SD: shape.SD, Weight: shape.Weight}
}

// gap returns the largest difference in a parameter between two basins, in its standard deviations, once their labels agree.
func (s *sweeper) gap(a, b *basin) float64 {
	center, spread := slices.Clone(b.Center), make([]float64, len(b.Center))
	// The spreads must follow the labels, so they are found by the center's values.
	s.exchanges.Fold(center, a.Center, a.Weight)
	mean := make([]float64, len(a.Mean))
	for i := range mean {
		from := slices.Index(b.Center, center[i])
		if from >= len(mean) || center[i] == b.Center[i] {
			from = i
		}
		mean[i], spread[i] = b.Mean[from], b.SD[from]
	}
	largest := 0.0
	for i := range mean {
		largest = max(largest, math.Abs(mean[i]-a.Mean[i])/math.Hypot(a.SD[i], spread[i])*math.Sqrt2)
	}
	return largest
}

// run returns the draws of a new chain, which jumps if the sweeper does.
func (s *sweeper) run(ctx context.Context, start []float64, sweeps int, random *rand.Rand) ([][]float64, error) {
	chain, err := s.newSweeper(start)
	if err != nil {
		return nil, err
	}
	chain.basins, chain.exchanges = s.basins, s.exchanges
	theta, draws := slices.Clone(start), make([][]float64, sweeps)
	for i := range draws {
		if err := cmp.Or(ctx.Err(), chain.Sweep(theta, random, true)); err != nil {
			return nil, err
		}
		draws[i] = slices.Clone(theta)
	}
	return draws, nil
}

// pilot returns the basin in which a chain from start settles, and the log of its mass up to a constant.
func (s *sweeper) pilot(ctx context.Context, start []float64, random *rand.Rand) (basin, float64, error) {
	const burnIn, attempts, weighed = 100, 3, 100
	kept := min(max(10*len(start), shortestPilot), longestPilot)
	var draws [][]float64
	for range attempts {
		all, err := s.run(ctx, start, burnIn+kept, random)
		if err != nil {
			return basin{}, 0, err
		}
		draws, start = all[burnIn:], all[len(all)-1]
		if early, late := s.describe(draws[:kept/4]), s.describe(draws[kept-kept/4:]); s.gap(&early, &late) < distinctGap {
			break
		}
	}
	b := s.describe(draws)
	if !linalg.IsFinite(b.logVolume()) {
		return basin{}, 0, errors.New("the chain never moved")
	}
	s.correlate(&b, draws)
	s.fitTransitions(&b, draws)
	weights := make([]float64, weighed)
	for i := range weights {
		weights[i] = s.logWeight(draws[i*kept/weighed], &b)
	}
	slices.Sort(weights)
	return b, weights[weighed/2], nil
}

// describe returns a basin with the draws' means and standard deviations.
func (s *sweeper) describe(draws [][]float64) basin {
	size := s.transitions.chains[0].index
	b := basin{
		Start: draws[len(draws)-1], Center: slices.Clone(draws[0]), Weight: make([]float64, len(draws[0])),
		Mean: make([]float64, size), SD: make([]float64, size),
	}
	column := make([]float64, len(draws))
	for i := range size {
		for t, theta := range draws {
			if column[t] = theta[i]; s.model.isPositive(i) {
				column[t] = math.Log(theta[i])
			}
		}
		b.Mean[i], b.SD[i] = stat.MeanStdDev(column, nil)
		if b.Center[i], b.Weight[i] = b.Mean[i], 1/b.SD[i]; s.model.isPositive(i) {
			b.Center[i] = math.Exp(b.Mean[i])
			b.Weight[i] /= b.Center[i]
		}
	}
	return b
}

// correlate sets the basin's Root, if there are enough draws for it.
func (s *sweeper) correlate(b *basin, draws [][]float64) {
	if len(draws) < 5*len(b.Mean) {
		return
	}
	correlations := linalg.NewRows(len(b.Mean), len(b.Mean))
	for _, theta := range draws {
		z := s.model.coordinates(theta)
		floats.Sub(z, b.Mean)
		floats.Div(z, b.SD)
		linalg.AddLowerSquare(correlations, 1/float64(len(draws)), z)
	}
	if linalg.CholeskyFrom(0, correlations, collinear) < 0 {
		b.Root = correlations
	}
}

// fitTransitions sets the basin's Counts, so that each row has about the draws' mean and spread.
func (s *sweeper) fitTransitions(b *basin, draws [][]float64) {
	const neverSeen = 0.2 // a count below which the prior alone describes a move
	for _, chain := range s.transitions.chains {
		n := chain.regimes
		matrix, means, squares := linalg.NewRows(n, n), linalg.NewRows(n, n), make([]float64, n)
		for _, theta := range draws {
			chain.read(matrix, theta)
			linalg.AddScaledRows(means, 1/float64(len(draws)), matrix)
			for from, row := range matrix {
				squares[from] += floats.Dot(row, row) / float64(len(draws))
			}
		}
		for from, row := range means {
			// A Dirichlet row of total count c has variances that sum to (1 - mean'mean)/(c + 1).
			length := floats.Dot(row, row)
			total := min((1-length)/max(squares[from]-length, leastProbability)-1, float64(s.sample.periods)+float64(n)*s.transitions.priorCount)
			for to, mean := range row {
				if row[to] = total*mean - s.transitions.priorCount; !(row[to] > neverSeen) {
					row[to] = 0
				}
			}
		}
		b.Counts = append(b.Counts, means)
	}
}

// tryJumps runs the sampler from each heavy basin, and reports where it spent its time, or that it could not pass between them.
func (s *sweeper) tryJumps(ctx context.Context, random *rand.Rand) (hidden.Survey, error) {
	const burnIn, sweeps = 100, 1000
	var visits [][]float64 // [start][basin]
	for _, b := range s.basins {
		if !b.Heavy || len(s.basins) == 1 {
			continue
		}
		draws, err := s.run(ctx, b.Start, burnIn+sweeps, random)
		if err != nil {
			return hidden.Survey{}, err
		}
		counts := make([]float64, len(s.basins))
		for _, theta := range draws[burnIn:] {
			counts[s.locate(theta).basin]++
		}
		visits = append(visits, counts)
	}
	shares := make([]float64, len(s.basins))
	for _, counts := range visits {
		if floats.Dot(counts, visits[0]) == 0 {
			return hidden.Survey{Warnings: []string{fmt.Sprintf("The posterior has at least %d modes, and the chains hardly move between them, "+
				"so the draws need not give each its due weight. Use fewer regimes, or tighter priors.", len(visits))}}, nil
		}
		for i, count := range counts {
			mode := slices.IndexFunc(s.basins, func(b basin) bool { return s.gap(&b, &s.basins[i]) < separateGap })
			shares[mode] += count / float64(sweeps*len(visits))
		}
	}
	shares = slices.DeleteFunc(shares, func(share float64) bool { return share < leastShare })
	if len(shares) < 2 {
		return hidden.Survey{}, nil
	}
	slices.SortFunc(shares, func(a, b float64) int { return cmp.Compare(b, a) })
	return hidden.Survey{Shares: shares}, nil
}

// Follow implements [hidden.Sweeper]. The chains start in the heavy basins by turns.
func (s *sweeper) Follow(basins []byte, chain int) ([]float64, error) {
	if err := json.Unmarshal(basins, &s.basins); err != nil {
		return nil, fmt.Errorf("the saved peaks of the posterior are damaged: %w", err)
	}
	var starts [][]float64
	for _, b := range s.basins {
		if b.Heavy && len(b.Start) == len(s.model.parameters) {
			starts = append(starts, b.Start)
		}
	}
	if len(starts) == 0 {
		return nil, errors.New("the saved peaks of the posterior belong to another model")
	}
	s.exchanges = s.Exchanges()
	return slices.Clone(starts[chain%len(starts)]), nil
}

// A weighedBasin is a basin with the log of its posterior mass.
type weighedBasin struct {
	basin
	logMass float64
}
