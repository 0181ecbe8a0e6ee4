package statespace

import (
	"errors"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/homotopy"
)

const (
	// modeTolerance is the last step, in standard deviations, of a search for a
	// root. The root itself is far more accurate, since steps shrink quickly.
	modeTolerance = 1e-5
	// hopeless is how far a root's log density may lie below that of another root
	// of its system before it is not worth refining.
	hopeless = 50
)

// rootFinder turns one component of the inversion filter's mixture into a branch
// for each new regime and real root. Its coordinates are the shocks, followed by
// what is uncertain about the component itself.
type rootFinder struct {
	filter *Inversion
	shocks int

	uncertain  *normalSampler
	directions [][]float64
	search     *modeSearch
	linear     [][]float64 // [new regime]: the solution of the linearised measurement
	regular    bool        // whether there is one

	system     *homotopy.System
	solvers    [][]homotopy.Solver // [old regime][new regime], each warm from its last system
	candidates []candidate
	most       int // real roots of any system in this period

	z, x, gradient []float64
	spread, moved  [][]float64 // [free coordinate][state]
}

// candidate is a real root, with its log density before refinement.
type candidate struct {
	z          []float64
	logDensity float64
	distance   float64 // from the linear solution
}

func newRootFinder(v *Inversion) *rootFinder {
	m, shocks := v.model, len(v.shocks[0].sources)
	states := len(m.States)
	f := &rootFinder{
		filter: v, shocks: shocks,
		uncertain: newNormalSampler(states),
		search:    newModeSearch(newExpansion(states, len(m.Observables), shocks+states), &v.measurement),
		linear:    linalg.NewRows(m.Regimes(), shocks+states),
		z:         make([]float64, shocks+states), x: make([]float64, states), gradient: make([]float64, states),
		spread: linalg.NewRows(states, states), moved: linalg.NewRows(states, states),
	}
	if !v.options.Fast {
		f.system = homotopy.NewSystem(shocks, 2)
		for range m.Regimes() {
			f.solvers = append(f.solvers, make([]homotopy.Solver, m.Regimes()))
		}
	}
	return f
}

// directionsOf returns the directions in which a component's next states vary.
func (f *rootFinder) directionsOf(c *component, negligible []float64) [][]float64 {
	f.uncertain.factorAbove(c.covariance, negligible)
	f.directions = append(append(f.directions[:0], f.filter.shocks[c.regime].sources...), f.uncertain.sources...)
	return f.directions
}

// setOut expands the measurement around a component and solves its linear part.
func (f *rootFinder) setOut(c *component, negligible []float64) {
	e := f.search.expansion
	e.orient(&f.filter.measurement.Equation, f.directionsOf(c, negligible))
	e.recentre(c.mean)
	f.z = f.z[:len(f.directions)]
	clear(f.z)
	f.regular = f.search.linearise(f.z)
	for to, z := range f.linear {
		clear(z)
		if f.regular {
			f.search.step(z[:len(f.z)], to)
		}
	}
}

// branch adds the branches for one new regime, whose prior has the given log.
func (f *rootFinder) branch(from, to int, logPrior float64) error {
	if f.system != nil {
		if err := f.findCandidates(from, to); err != nil {
			return err
		}
		f.addCandidates(to, logPrior)
		// With no root at the component's mean, there may be one within its spread.
		if len(f.candidates) > 0 || len(f.z) == f.shocks {
			return nil
		}
	}
	copy(f.z, f.linear[to])
	if logDensity, converged := f.search.refine(f.z, to, modeTolerance); f.regular && converged {
		f.most = max(f.most, 1)
		f.add(f.z, to, logPrior+logDensity).nearest = true
	}
	return nil
}

// findCandidates solves for the shocks at the component's mean.
func (f *rootFinder) findCandidates(from, to int) error {
	e := f.search.expansion
	for r := range f.shocks {
		f.system.SetQuadratic(r, e.level[r]-f.filter.measurement.target[to][r], e.slope[r], e.curvature[r])
	}
	solution, err := f.solvers[from][to].Solve(f.system)
	if errors.Is(err, homotopy.ErrDependent) {
		return errors.New("the shocks do not move the observables without measurement error independently")
	} else if err != nil {
		return err
	}
	f.candidates = f.candidates[:0]
	for _, root := range solution.Roots {
		if !root.Real {
			continue
		}
		if root.Singular {
			return errors.New("the data lie on a multiple root, where their density is infinite")
		}
		f.addCandidate(root.X, to)
	}
	f.most = max(f.most, len(f.candidates))
	return nil
}

func (f *rootFinder) addCandidate(root []complex128, to int) {
	f.candidates = slices.Grow(f.candidates, 1)[:len(f.candidates)+1]
	c := &f.candidates[len(f.candidates)-1]
	c.z = append(c.z[:0], f.z...)
	clear(c.z)
	c.distance, c.logDensity = 0, math.Inf(-1)
	for d, shock := range root {
		c.z[d] = real(shock)
		c.distance += (c.z[d] - f.linear[to][d]) * (c.z[d] - f.linear[to][d])
	}
	if f.search.linearise(c.z) {
		c.logDensity = f.search.step(f.z, to)
	}
}

// addCandidates refines the roots that matter and makes a branch of each. The
// others count as dropped.
func (f *rootFinder) addCandidates(to int, logPrior float64) {
	best, nearest := math.Inf(-1), math.Inf(1)
	for _, c := range f.candidates {
		best, nearest = max(best, c.logDensity), min(nearest, c.distance)
	}
	for i, c := range f.candidates {
		if !(c.logDensity > best-hopeless) {
			f.filter.branches.drop(logPrior + c.logDensity)
			continue
		}
		copy(f.z, c.z)
		logDensity, converged := f.search.refine(f.z, to, modeTolerance)
		if !converged {
			f.search.linearise(c.z)
			logDensity = f.search.step(f.z, to)
		}
		copy(c.z, f.z)
		// Free coordinates can lead two roots to one mode.
		repeated := f.search.free > 0 && slices.ContainsFunc(f.candidates[:i], func(other candidate) bool {
			return within(10*modeTolerance, c.z, other.z)
		})
		if !repeated {
			f.add(c.z, to, logPrior+logDensity).nearest = c.distance == nearest
		}
	}
}

// add makes a branch of the mode z, at which the search is linearised, and takes
// it through the transition.
func (f *rootFinder) add(z []float64, regime int, logWeight float64) *component {
	m, search := f.filter.model, f.search
	search.expansion.states(f.x, z)
	spread, moved := f.spread[:search.free], f.moved[:search.free]
	for free, tangent := range search.tangent {
		clear(spread[free])
		linalg.AddTransposedProduct(spread[free], f.directions, tangent)
	}
	linalg.SolveLowerRows(search.factor, spread)

	b := f.filter.branches.add(regime, logWeight)
	for r := range b.mean {
		b.mean[r] = m.Transition.intercept(regime, r) + m.Transition.linearise(f.gradient, r, f.x)
		for free, direction := range spread {
			moved[free][r] = linalg.Dot(f.gradient, direction)
		}
	}
	linalg.SetGram(b.covariance, moved)
	if f.filter.keepStates {
		b.states, b.statesCovariance = slices.Clone(f.x), linalg.NewRows(len(f.x), len(f.x))
		linalg.SetGram(b.statesCovariance, spread)
	}
	return b
}
