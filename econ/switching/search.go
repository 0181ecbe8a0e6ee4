package switching

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/progress"
)

// Search controls the search for the maximum of a likelihood. The zero value works.
type Search struct {
	// Starts is the number of EM runs. The default is 100 to 1,000: fewer for a
	// longer sample or more regimes. The first two thirds start from random regime
	// paths, and the rest from variations of the best so far. Unless five random
	// starts lead to the highest peak among at most three regimes, a second search of the same size checks it.
	Starts int
	Seed   uint64
	// From is one more starting point, such as the estimate on a shorter sample.
	From econ.Params
}

const (
	// By default, starts times periods times states is searchBudget, within these bounds.
	searchBudget, leastStarts, mostStarts = 400_000, 100, 1000
	// Every start gets a short run of EM, and the best few run to the end.
	screenSteps, screenTolerance = 40, 1e-4
	finalSteps, finalTolerance   = 5000, 1e-11
	finalists, keptPeaks         = 6, 24
	// samePeak is the gap in log-likelihood below which two runs count as one.
	samePeak = 1e-3
)

// A peak is where a run of EM ended.
type peak struct {
	theta          []float64
	logLik, height float64 // the height adds the log prior, if the search is for the posterior mode
	converged      bool
	final          bool    // it had the long run
	paths          [][]int // the most probable regime, [chain][period]
}

func higherFirst(a, b peak) int { return cmp.Compare(b.height, a.height) }

// An outcome is the highest peak of a search, and what else that saw.
type outcome struct {
	peak
	others       []peak  // highest first
	finds        int     // the random starts that led to the highest
	exact        float64 // the observations that a regime can fit exactly, if they are many
	quiet        float64 // the observations of a regime of tiny variance, if they are not many
	disagreement float64 // the gap to the result of a second search
}

var errNoPeak = errors.New("in every run of EM a regime emptied or fitted its observations exactly")

// search returns the highest peak that it finds of the likelihood or the posterior, with its labels in order. It also starts from earlier peaks.
func (m *machine) search(ctx context.Context, options Search, posterior bool, earlier ...peak) (outcome, error) {
	if err := checkSearch(ctx, options); err != nil {
		return outcome{}, err
	}
	c := m.newClimber(posterior)
	if m.imposed != nil {
		found, err := c.fitImposed()
		return outcome{peak: found}, err
	}
	if options.From != nil {
		theta, err := m.model.vector(options.From)
		if err != nil {
			return outcome{}, err
		}
		c.try(theta)
	}
	for _, known := range earlier {
		c.try(slices.Clone(known.theta))
	}
	if err := c.explore(ctx, options); err != nil {
		return outcome{}, err
	}
	var peaks []peak
	for i, candidate := range c.best {
		if i >= finalists && len(peaks) > 0 {
			peaks = append(peaks, candidate)
		} else if found, ok := c.climb(ctx, candidate.theta, finalSteps, finalTolerance); ok {
			found.final = true
			peaks = append(peaks, c.dated(found))
		}
	}
	if err := ctx.Err(); err != nil {
		return outcome{}, err
	}
	if len(peaks) == 0 {
		return outcome{}, fmt.Errorf("%w (%s): use fewer regimes, let fewer parameters switch, give a longer sample, "+
			"or draw from the posterior under proper priors", errNoPeak, m.sample)
	}
	slices.SortStableFunc(peaks, higherFirst)
	highest := slices.IndexFunc(peaks, func(p peak) bool { return p.final })
	found := outcome{peak: peaks[highest], exact: c.exact}
	found.others = slices.Delete(peaks, highest, highest+1)
	for _, height := range c.randomEnds {
		if math.Abs(height-found.height) < 10*samePeak {
			found.finds++
		}
	}
	if _, err := c.logLik(found.theta); err == nil {
		c.filter.Smooth()
		for _, quiet := range c.quietRegimes(found.theta, c.needs) {
			if quiet.count < c.needs.many() {
				found.quiet = quiet.count
			}
		}
	}
	c.polish(ctx, &found.peak)
	m.model.process.sortLabels(found.theta)
	return found, nil
}

func checkSearch(ctx context.Context, options Search) error {
	if err := progress.Check(ctx); err != nil {
		return err
	}
	if options.Starts < 0 {
		return fmt.Errorf("the search cannot have %d starts", options.Starts)
	}
	return limit.AtMost("Search.Starts", options.Starts, mostAskedStarts)
}

// A climber runs EM from many starts and keeps the distinct peaks, highest first.
type climber struct {
	*machine
	posterior, withPrior bool    // the search is for the posterior mode; the equations have a prior
	extraMoves           float64 // what the prior adds to each count of moves
	needs                needs

	states     []int
	best       []peak
	randomEnds []float64 // the heights reached from the random starts
	exact      float64
}

func (m *machine) newClimber(posterior bool) *climber {
	c := &climber{machine: m, posterior: posterior, withPrior: posterior && m.model.hasPrior, states: make([]int, m.sample.periods)}
	if c.needs = m.equations.needs(nil); posterior {
		c.extraMoves, c.needs = max(m.transitions.priorCount-1, 0), m.equations.needs(m.model.parameters)
	}
	return c
}

func (m *machine) defaultStarts() int {
	return min(max(searchBudget/(m.sample.periods*m.transitions.states), leastStarts), mostStarts)
}

func (c *climber) explore(ctx context.Context, options Search) error {
	starts := cmp.Or(options.Starts, c.defaultStarts())
	if c.transitions.states == 1 {
		starts = 2
	}
	task := progress.Start(ctx, "EM starts", starts)
	defer task.Finish()
	guess := &guesser{random: newRandom(options.Seed), process: c.transitions.process, signal: c.pooledSignal()}
	for i := range starts {
		if err := ctx.Err(); err != nil {
			return err
		}
		var paths [][]int
		isRandom := 3*i < 2*starts || len(c.best) == 0
		if isRandom {
			paths = guess.fresh()
		} else {
			paths = guess.vary(c.best[guess.favourite(len(c.best))].paths)
		}
		if theta, err := c.fitPaths(paths, c.firstSigma(i, guess.signal)); err == nil {
			if height, ok := c.try(theta); ok && isRandom {
				c.randomEnds = append(c.randomEnds, height)
			}
		}
		task.Add(1)
	}
	return nil
}

// firstSigma returns the standard deviation by which the first M-step weighs the data against the prior. Where the two
// conflict the posterior has a mode near each, so most starts trust the data, and some the prior.
func (c *climber) firstSigma(start int, residuals []float64) float64 {
	spread := floats.Norm(residuals, 2) / math.Sqrt(float64(len(residuals)))
	switch {
	case !c.withPrior || !(spread > 0):
		return 1
	case start%8 == 1:
		return 1000 * spread
	}
	return spread / 10
}

// pooledSignal returns the residuals of the model with all its regimes alike.
func (c *climber) pooledSignal() []float64 {
	for _, row := range c.filter.Smoothed {
		for state := range row {
			row[state] = 1 / float64(len(row))
		}
	}
	theta := make([]float64, len(c.model.parameters))
	c.equations.reset(theta, 1)
	_ = c.equations.maximize(theta, c.filter.Smoothed, false) // if it fails, the signal is the data itself
	return c.equations.signal(theta)
}

// fitPaths returns the estimates that take the chains' paths as known.
func (c *climber) fitPaths(paths [][]int, sigma float64) ([]float64, error) {
	p, state := c.transitions.process, 0
	for t := -p.memory; t < len(c.states); t++ {
		joint := 0
		for k, chain := range p.chains {
			joint = joint*chain.regimes + paths[k][max(t, 0)]
		}
		state = p.next(state, joint)
		c.states[max(t, 0)] = state
	}
	indicate(c.filter.Smoothed, c.states)
	const doubt = 2 // moves of each kind, so that EM can leave the guess
	return c.fitWeights(c.states, doubt, sigma)
}

func (c *climber) fitWeights(path []int, extraMoves, sigma float64) ([]float64, error) {
	theta := make([]float64, len(c.model.parameters))
	c.equations.reset(theta, sigma)
	c.transitions.countPath(unknownState, splitSpells(nil, path))
	c.transitions.estimate(theta, extraMoves)
	return theta, c.equations.maximize(theta, c.filter.Smoothed, c.withPrior)
}

func (c *climber) fitImposed() (peak, error) {
	if c.posterior && c.transitions.priorCount >= jeffreysCount {
		c.extraMoves = c.transitions.priorCount - 1
	}
	theta, err := c.fitWeights(c.imposed, c.extraMoves, 1)
	if err != nil {
		return peak{}, fmt.Errorf("within a regime of the imposed path the series are collinear or constant (%s)", c.sample)
	}
	logLik, err := c.logLik(theta)
	return peak{theta: theta, logLik: logLik, height: logLik, converged: true, final: true}, err
}

// try gives theta a short run, files the result and returns its height.
func (c *climber) try(theta []float64) (height float64, ok bool) {
	found, ok := c.climb(context.Background(), theta, screenSteps, screenTolerance)
	if !ok || len(c.best) == keptPeaks && found.height < c.best[keptPeaks-1].height {
		return found.height, ok
	}
	found = c.dated(found)
	if slices.ContainsFunc(c.best, func(p peak) bool {
		return math.Abs(p.height-found.height) < samePeak && sameRegimes(p.paths, found.paths)
	}) {
		return found.height, true
	}
	place, _ := slices.BinarySearchFunc(c.best, found, higherFirst)
	c.best = slices.Insert(c.best, place, found)
	c.best = c.best[:min(len(c.best), keptPeaks)]
	return found.height, true
}

// dated returns the peak that has just been climbed, with its paths.
func (c *climber) dated(found peak) peak {
	for _, chain := range c.transitions.chains {
		found.paths = append(found.paths, mostProbable(chain.marginal(c.filter.Smoothed)))
	}
	return found
}

// climb runs EM in place. It reports false if a regime degenerates.
func (c *climber) climb(ctx context.Context, theta []float64, steps int, tolerance float64) (peak, bool) {
	previous := math.Inf(-1)
	for step := 0; ctx.Err() == nil; step++ {
		logLik, err := c.logLik(theta)
		if err != nil {
			break
		}
		height := logLik + c.logPrior(theta)
		converged := math.Abs(height-previous) < max(tolerance, 1e-14*math.Abs(height))
		if converged || step == steps {
			check := c.checkVariances
			if c.posterior {
				check = c.checkRegimes
			}
			return peak{theta: theta, logLik: logLik, height: height, converged: converged}, c.passes(check(theta, c.needs))
		}
		previous = height
		c.filter.Smooth()
		if !c.passes(c.equations.maximize(theta, c.filter.Smoothed, c.withPrior)) {
			break
		}
		c.transitions.countExpected(c.filter)
		c.transitions.maximize(theta, c.extraMoves)
	}
	return peak{}, false
}

// passes reports whether there is no error. It notes a pole that holds a tenth of the sample, as one of tied values does.
func (c *climber) passes(err error) bool {
	if err == nil {
		return true
	}
	var pole exactFit
	if errors.As(err, &pole) && pole.observations >= max(float64(c.sample.observations())/10, c.needs.few()) {
		c.exact = max(c.exact, pole.observations)
	}
	return false
}

func (c *climber) logPrior(theta []float64) float64 {
	sum := 0.0
	if c.withPrior {
		sum = c.equations.logPrior(theta)
	}
	if c.extraMoves != 0 {
		sum += c.extraMoves * c.transitions.logProduct()
	}
	return sum
}

// polish allows for a prior count of moves below one, which the search takes as one. Such a prior is infinite where a move has
// probability zero, so that is no mode to report: the peak stays as it is unless the posterior has a maximum beside it.
func (c *climber) polish(ctx context.Context, found *peak) {
	if !c.posterior || c.transitions.priorCount >= 1 {
		return
	}
	c.extraMoves = c.transitions.priorCount - 1
	polished, ok := c.climb(ctx, slices.Clone(found.theta), finalSteps, finalTolerance)
	for i := c.transitions.chains[0].index; ok && i < len(found.theta); i++ {
		before, after := min(found.theta[i], 1-found.theta[i]), min(polished.theta[i], 1-polished.theta[i])
		ok = before < onBoundary || after > before/10
	}
	if ok {
		found.theta, found.logLik = polished.theta, polished.logLik
	}
}

// mostProbable takes probabilities [regime][period].
func mostProbable(probabilities [][]float64) []int {
	path := make([]int, len(probabilities[0]))
	for regime, values := range probabilities {
		for t, p := range values {
			if p > probabilities[path[t]][t] {
				path[t] = regime
			}
		}
	}
	return path
}
