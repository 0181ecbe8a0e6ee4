package econ

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ/internal/mcmc"
	"github.com/econb/econb/econ/internal/modesearch"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
)

// A survey is the result of a mode search: the mode to report, and the peaks for a sampler.
//
// The two differ. A sampler moves on the unbounded scale, where the density includes the Jacobian and
// so peaks inside the bounds. The reported mode is that of the density in the parameters' own scale.
type survey struct {
	mode  runstore.Mode
	peaks []modesearch.Peak // those with a fair share of the mass, heaviest first
	own   [][]float64       // the peaks of the model's own search, highest first
}

// findMode runs the model's own search, the general one, or both if the sampler needs peaks.
func (p *problem) findMode(ctx context.Context, filter FilterOptions, needPeaks bool) (survey, error) {
	finder, ok := p.model.(ModeFinder)
	if !ok {
		return p.search(ctx, filter, p.prior.Start(), p.options.Starts)
	}
	found, err := p.ownPeaks(ctx, finder, filter)
	if err != nil {
		return survey{}, err
	}
	if len(found.Points) == 0 {
		found.Points, found.Incomplete = [][]float64{p.prior.Start()}, true
	}
	var result survey
	climbs := found.Unfinished || found.Incomplete || !p.ownPrior
	if needPeaks || climbs {
		starts := 0
		if found.Incomplete {
			starts = p.options.Starts
		}
		if result, err = p.search(ctx, filter, found.Points[0], starts, found.Points[1:]...); err != nil {
			return result, err
		}
	}
	if !climbs {
		own, err := p.modeAt(filter, found.Points[0])
		if err != nil {
			return result, err
		}
		if needPeaks {
			own.Laplace, own.Flat, own.Shares = result.mode.Laplace, result.mode.Flat, result.mode.Shares
		}
		result.mode = own
	}
	result.own, result.mode.Warnings = found.Points, found.Warnings
	return result, nil
}

// modeAt describes theta as the mode. A noisy log-likelihood is averaged over a few seeds.
func (p *problem) modeAt(filter FilterOptions, theta []float64) (runstore.Mode, error) {
	density, err := p.density(filter)
	if err != nil {
		return runstore.Mode{}, err
	}
	values := make([]float64, 1)
	if p.isNoisy() {
		values = make([]float64, 8)
	}
	for i := range values {
		values[i], _ = density.LogLik(theta, p.stream(posterior.ForSummary).Sub(i).Seed()) // -Inf says enough
	}
	return runstore.Mode{
		LogLik: runstore.Number(floats.LogSumExp(values) - math.Log(float64(len(values)))), LogPrior: runstore.Number(density.LogPrior(theta)),
		Values: runstore.Convert[runstore.Number](theta), Laplace: runstore.Number(math.NaN()), Approximate: p.isNoisy(),
	}, nil
}

// search is the general mode search. It runs on the model's approximation, if there is one,
// and otherwise holds the seed of a noisy likelihood fixed. It also climbs from any other points.
func (p *problem) search(ctx context.Context, filter FilterOptions, start []float64, starts int, others ...[]float64) (survey, error) {
	target, err := p.target(filter)
	if err != nil {
		return survey{}, err
	}
	density, seed := target.Density, p.stream(posterior.ForModeSearch).Seed()
	if target.Approximation != nil {
		density = target.Approximation
	}
	unbounded := modesearch.Problem{
		LogDensity: func(u []float64) float64 { return density.At(u, seed).LogDensity() },
		Rough:      target.Noisy && target.Approximation == nil,
		Threads:    p.threads,
	}
	if unbounded.Rough {
		starts = 1
	}
	first, err := p.unbounded(start)
	if err != nil {
		return survey{}, err
	}
	peaks, err := unbounded.Search(ctx, modesearch.Starts{First: first, Count: starts, Draw: p.drawUnbounded, Stream: p.stream(posterior.ForModeSearch), Memory: p.memoryFor(starts)})
	if err == nil && starts > 0 && !unbounded.Rough {
		peaks, err = unbounded.Mirrors(ctx, peaks, p.symmetries())
	}
	if errors.Is(err, modesearch.ErrNoStart) {
		if _, cause := density.LogLik(density.PriorAt(first).Theta, seed); cause != nil {
			err = cause
		}
		err = fmt.Errorf("%s has no likelihood at its starting values, nor at hundreds of other points: %w", p.model.Name(), err)
	}
	if err == nil {
		peaks, err = p.climbFromEach(ctx, unbounded, peaks, others)
	}
	if err != nil {
		return survey{}, err
	}

	result := survey{peaks: heaviest(peaks)}
	if target.Noisy {
		result.mode, err = p.modeAt(filter, density.PriorAt(peaks[0].U).Theta)
		return result, err
	}
	if result.mode, err = p.ownScaleMode(ctx, target.Density, density, peaks); err != nil {
		return result, err
	}
	if result.mode.Laplace, result.mode.Shares = p.weigh(result.peaks); target.Approximation != nil {
		result.mode.Laplace = runstore.Number(math.NaN())
	}
	return result, nil
}

// climbFromEach adds to the peaks, which are highest first, those that lie above the points.
func (p *problem) climbFromEach(ctx context.Context, unbounded modesearch.Problem, peaks []modesearch.Peak, points [][]float64) ([]modesearch.Peak, error) {
	for _, theta := range points {
		u, err := p.unbounded(theta)
		if err != nil || math.IsInf(unbounded.LogDensity(u), -1) {
			continue
		}
		top, err := unbounded.Climb(ctx, u, nil, modesearch.Coarse)
		if err != nil {
			return nil, err
		}
		if unbounded.IsKnown(top, peaks) {
			continue
		}
		peak, err := unbounded.Refine(ctx, top)
		if err != nil {
			return nil, err
		}
		if !unbounded.IsKnown(peak.Spot, peaks) {
			peaks = append(peaks, peak)
		}
	}
	modesearch.SortByHeight(peaks)
	return peaks, nil
}

func (p *problem) drawUnbounded(random *rand.Rand) []float64 {
	theta, u := make([]float64, len(p.parameters)), make([]float64, len(p.prior.Coordinates()))
	if p.prior.Draw(theta, random) != nil || p.prior.ToUnbounded(u, theta) != nil {
		return nil
	}
	return u
}

// heaviest keeps the few peaks that hold a share of the mass, heaviest first. The mass of
// an irregular peak means little, so such a one is kept only if it is the highest.
func heaviest(peaks []modesearch.Peak) []modesearch.Peak {
	if len(peaks[0].Flat) > 0 {
		return peaks[:1]
	}
	kept := append(peaks[:1:1], slices.DeleteFunc(slices.Clone(peaks[1:]), func(peak modesearch.Peak) bool { return !peak.IsRegular() })...)
	slices.SortStableFunc(kept, func(a, b modesearch.Peak) int { return cmp.Compare(b.LogMass(), a.LogMass()) })
	least := kept[0].LogMass() + math.Log(mcmc.LeastMass)
	kept = slices.DeleteFunc(kept, func(peak modesearch.Peak) bool { return peak.LogMass() < least })
	return kept[:min(len(kept), mcmc.MostRegions)]
}

// weigh returns Laplace's approximation to the log marginal likelihood, or NaN where it does
// not apply. If there are several peaks it also returns their shares of the mass, largest first.
func (p *problem) weigh(peaks []modesearch.Peak) (laplace runstore.Number, shares []float64) {
	total := modesearch.LogMass(peaks)
	if len(peaks) > 1 {
		for _, peak := range peaks {
			shares = append(shares, math.Exp(peak.LogMass()-total))
		}
		slices.SortFunc(shares, func(a, b float64) int { return cmp.Compare(b, a) })
	}
	if !peaks[0].IsRegular() || math.IsNaN(p.prior.LogMass()) {
		total = math.NaN()
	}
	return runstore.Number(total), shares
}

// On the unbounded scale a bound is infinitely far away. A mode that has gone atBound from the peak,
// and so is 50 times nearer the bound, counts as lying at it, and the search goes no further than furthest.
const atBound, furthest = 4, 16

// ownScaleMode climbs the density without the Jacobian from each peak, and describes the highest top.
// The peaks are those of searched, which is density itself or a cheaper approximation that then also gives the curvature.
func (p *problem) ownScaleMode(ctx context.Context, density, searched *posterior.Density, peaks []modesearch.Peak) (runstore.Mode, error) {
	task := progress.Start(ctx, "Refining the mode", 0)
	defer task.Finish()
	climb := func(u []float64, peak modesearch.Peak, accuracy modesearch.Accuracy) (posterior.Point, error) {
		own := modesearch.Problem{Threads: p.threads, LogDensity: func(u []float64) float64 {
			task.Add(1)
			return density.At(p.confine(u, peak.U, furthest), 0).LogPosterior()
		}}
		top, err := own.Climb(ctx, u, peak.Covariance, accuracy)
		return density.At(p.confine(top.U, peak.U, furthest), 0), err
	}
	var (
		best posterior.Point
		from modesearch.Peak
	)
	for _, peak := range peaks {
		top, err := climb(peak.U, peak, modesearch.Coarse)
		if err != nil {
			return runstore.Mode{}, err
		}
		if best.U == nil || top.LogPosterior() > best.LogPosterior() {
			best, from = top, peak
		}
	}
	if searched == density {
		var err error
		if best, err = climb(best.U, from, modesearch.Fine); err != nil {
			return runstore.Mode{}, err
		}
	}
	if best.Reason != "" {
		return runstore.Mode{}, fmt.Errorf("the likelihood fails at the mode of its approximation: %s", best.Reason)
	}

	var inside, bounded []int
	for i, confined := range p.confine(best.U, from.U, atBound) {
		if confined != best.U[i] {
			bounded = append(bounded, i)
		} else if !slices.Contains(from.Walled, i) {
			inside = append(inside, i)
		}
	}
	own := modesearch.Problem{Threads: p.threads, LogDensity: func(u []float64) float64 { return searched.At(u, 0).LogPosterior() }}
	covariance, flat, err := own.Spread(ctx, best.U, inside, from.Curvature)
	flat = slices.Compact(slices.Sorted(slices.Values(append(flat, from.Flat...))))
	mode := runstore.Mode{
		LogLik: runstore.Number(best.LogLik), LogPrior: runstore.Number(best.LogPrior), Values: runstore.Convert[runstore.Number](best.Theta),
		Flat: p.coordinateNames(flat), AtBound: p.coordinateNames(bounded), Walled: p.coordinateNames(from.Walled),
	}
	if covariance != nil {
		mode.StdErrors = p.standardErrors(density, best.U, covariance, slices.Concat(mode.Flat, mode.AtBound, mode.Walled))
	}
	return mode, err
}

// confine returns u with no coordinate more than distance from center in the direction of a bound.
func (p *problem) confine(u, center []float64, distance float64) []float64 {
	confined := slices.Clone(u)
	for coordinate, i := range p.prior.Coordinates() {
		lower, upper := p.parameters[i].Prior.Support()
		if !math.IsInf(lower, -1) || p.parameters[i].Above != "" {
			confined[coordinate] = max(confined[coordinate], center[coordinate]-distance)
		}
		if !math.IsInf(upper, 1) {
			confined[coordinate] = min(confined[coordinate], center[coordinate]+distance)
		}
	}
	return confined
}

func (p *problem) coordinateNames(coordinates []int) []string {
	var names []string
	for _, coordinate := range coordinates {
		names = append(names, p.parameters[p.prior.Coordinates()[coordinate]].Name)
	}
	return names
}

// standardErrors carries a covariance from the unbounded scale to the parameters, by the delta method.
func (p *problem) standardErrors(density *posterior.Density, u []float64, covariance *mat.SymDense, without []string) []runstore.Number {
	slopes, at := mat.NewDense(len(p.parameters), len(u), nil), density.PriorAt(u).Theta
	for coordinate := range u {
		step := 1e-5 * math.Sqrt(covariance.At(coordinate, coordinate))
		if step > 0 {
			shifted := slices.Clone(u)
			shifted[coordinate] += step
			slope := density.PriorAt(shifted).Theta
			floats.Sub(slope, at)
			floats.Scale(1/step, slope)
			slopes.SetCol(coordinate, slope)
		}
	}
	standardErrors := make([]runstore.Number, len(p.parameters))
	for i, parameter := range p.parameters {
		standardErrors[i] = runstore.Number(math.NaN())
		if parameter.Prior != nil && !slices.Contains(without, parameter.Name) {
			standardErrors[i] = runstore.Number(math.Sqrt(mat.Inner(slopes.RowView(i), covariance, slopes.RowView(i))))
		}
	}
	return standardErrors
}
