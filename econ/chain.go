package econ

import (
	"context"
	"encoding"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/econb/econb/econ/internal/mcmc"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/version"
)

// chainState is the checkpoint of one chain.
type chainState struct {
	Done   int // out of [problem.chainLength]
	Mark   runstore.Mark
	Counts mcmc.Counts
	Spans  spans

	Walker     mcmc.Walker      // of a Metropolis chain; a Gibbs chain uses its Theta alone
	Population *mcmc.Population // of SMC
	Sweeper    []byte
	Build      string // the one that wrote Sweeper
	Latent     [][]float64
	LatentForm *runstore.Shape
	Spacing    int // the draws from one in Latent to the next
}

// isForeign reports whether the state has a sweeper's bytes that another build wrote, which this one might misread.
func (s chainState) isForeign() bool { return len(s.Sweeper) > 0 && s.Build != version.SourceHash() }

// smcLength is the length that an SMC population counts as, for showing progress.
const smcLength = 1000

// chainLength returns the iterations that a chain does by itself. Metropolis chains warm up together, beforehand.
func (p *problem) chainLength() int {
	switch p.sampler() {
	case SMC:
		return smcLength
	case Gibbs, Hamiltonian:
		return p.options.Warmup + p.options.Draws*p.options.Thin
	}
	return p.options.Draws * p.options.Thin
}

// loadChainState returns the last checkpoint of a chain that its log bears out and that usable accepts, or nil. usable may be nil.
func loadChainState(work runstore.Work, number int, usable func(*chainState) bool) (*chainState, error) {
	return runstore.ChainCheckpoint[chainState](work, number).Load(func(state *chainState) bool {
		return !state.isForeign() && (usable == nil || usable(state)) && work.LogReaches(number, state.Mark)
	})
}

// loadChain returns where a chain stands: at its checkpoint, at the end of its stored draws, or at the beginning.
func (j *Job) loadChain(number int) (*chainState, error) {
	state, err := loadChainState(j.work, number, func(state *chainState) bool { // it may have been on its way to more draws
		return state.Done <= j.chainLength() && state.Spacing <= j.latentSpacing(j.options.Draws)
	})
	if state == nil {
		if state = new(chainState); j.end != nil {
			*state = j.end.Chains[number]
		}
	}
	return state, err
}

// runChains takes the given chains to their ends, side by side.
func (j *Job) runChains(ctx context.Context, pl *plan, numbers []int) error {
	target, err := j.target(pl.Filter)
	if err != nil {
		return err
	}
	var chains []*chain
	done := 0
	for _, number := range numbers {
		state, err := j.loadChain(number)
		if err != nil {
			return err
		}
		if done += state.Done; state.Done < j.chainLength() {
			chains = append(chains, &chain{Job: j, plan: pl, target: target, number: number, state: state})
		}
	}
	task := progress.Resume(ctx, samplingStage, done, len(numbers)*j.chainLength())
	defer task.Finish()
	return parallel.For(ctx, len(chains), j.threads, func(ctx context.Context, i int) error {
		return chains[i].run(ctx, task, len(chains))
	})
}

// A chain is one chain at work.
type chain struct {
	*Job
	plan   *plan
	target mcmc.Target
	number int
	state  *chainState

	log       *runstore.Log
	estimated []int
	row       []float64
	sweeper   Sweeper
	saves     *schedule
	task      *progress.Task
	shown     int // of state.Done
	shownAt   time.Time
}

func (c *chain) run(ctx context.Context, task *progress.Task, chains int) (err error) {
	if c.log, err = c.work.OpenLog(c.number, c.state.Mark); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.log.Close()) }()
	c.estimated, c.saves, c.task, c.shown = estimatedIndices(c.parameters), newSchedule(), task, c.state.Done
	c.state.Spans.begin()
	c.spaceLatent()
	stream := c.stream(posterior.ForSampling).Sub(c.number)
	switch c.sampler() {
	case Gibbs, Hamiltonian:
		err = c.sweep(ctx, stream)
	case SMC:
		err = c.temper(ctx, stream, max(parallel.Threads(c.threads)/chains, 1))
	default:
		err = c.walk(ctx, stream, mcmc.SpareThreads(c.threads, chains))
	}
	task.Add(c.state.Done - c.shown)
	// An interruption comes between iterations. After any other failure the state may be half changed.
	if err == nil || ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return errors.Join(err, c.save())
	}
	return err
}

func (c *chain) keep(point posterior.Point) error {
	c.row = c.row[:0]
	for _, i := range c.estimated {
		c.row = append(c.row, point.Theta[i])
	}
	c.row = append(c.row, point.LogLik, point.LogPrior)
	return c.log.Append(c.row)
}

// reach records that the chain has done so many iterations, and now and then shows and saves that.
func (c *chain) reach(done int) error {
	const showEvery = 50 * time.Millisecond
	c.state.Done = done
	now := time.Now()
	if now.Sub(c.shownAt) > showEvery {
		c.task.Add(done - c.shown)
		c.shown, c.shownAt = done, now
	}
	if c.saves.isDue(now) {
		return c.save()
	}
	return nil
}

func (c *chain) save() (err error) {
	if c.state.Mark, err = c.log.Commit(); err != nil {
		return err
	}
	if marshaler, ok := c.sweeper.(encoding.BinaryMarshaler); ok {
		c.state.Build = version.SourceHash()
		if c.state.Sweeper, err = marshaler.MarshalBinary(); err != nil {
			return err
		}
	}
	c.state.Spans.extend()
	return runstore.ChainCheckpoint[chainState](c.work, c.number).Save(c.state)
}

// walk runs a Metropolis-Hastings chain on from the end of the warm-up.
func (c *chain) walk(ctx context.Context, stream posterior.Stream, threads int) error {
	if c.state.Done == 0 {
		c.state.Walker = c.plan.Warmup.Walkers[c.number]
	}
	if c.state.Done < c.kept()*c.options.Thin {
		if err := c.rejoin(stream.Seed()); err != nil {
			return err
		}
	}
	target := c.target
	if !c.plan.Warmup.Kernel.Screen {
		target.Approximation = nil
	}
	var trials []mcmc.Trial // of the iteration under way, which an interruption would undo
	_, err := mcmc.NewSampler(target, &c.plan.Warmup.Kernel, threads).Run(ctx, c.state.Walker, stream, c.state.Done, c.chainLength(), mcmc.Observer{
		Trial: func(trial mcmc.Trial) { trials = append(trials, trial) },
		Iteration: func(iteration int, walker mcmc.Walker) error {
			for _, trial := range trials {
				c.state.Counts.Count(trial)
			}
			c.state.Walker, trials = walker, trials[:0]
			if (iteration+1)%c.options.Thin == 0 {
				if err := c.keep(walker.Point); err != nil {
					return err
				}
			}
			return c.reach(iteration + 1)
		},
	})
	return err
}

// temper runs one population of sequential Monte Carlo.
func (c *chain) temper(ctx context.Context, stream posterior.Stream, threads int) error {
	for c.state.Population == nil || !c.state.Population.Finished() {
		var (
			next *mcmc.Population
			err  error
		)
		if c.state.Population == nil {
			next, err = mcmc.NewPopulation(ctx, c.target.Density, c.options.Draws, stream, threads)
		} else {
			next, err = c.state.Population.Advance(ctx, c.target, threads)
		}
		if err != nil {
			return err
		}
		c.state.Population, c.state.Counts = next, next.Counts
		if err := c.reach(max(int(next.Progress()*(smcLength-1)), c.state.Done)); err != nil {
			return err
		}
	}
	for _, particle := range c.state.Population.Particles {
		if err := c.keep(particle.Point); err != nil {
			return err
		}
	}
	c.state.Done, c.state.Population.Particles = smcLength, nil
	return nil
}

// sweep runs the model's own sampler, or the Hamiltonian one, from the plan's mode.
func (c *chain) sweep(ctx context.Context, stream posterior.Stream) error {
	if err := c.startSweeper(); err != nil {
		return err
	}
	source := new(rand.PCG)
	random, theta := rand.New(source), c.state.Walker.Theta
	for iteration := c.state.Done; iteration < c.chainLength(); iteration++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if iteration == c.options.Warmup { // a chain whose state was lost has warmed up again, and goes on after its stored draws
			iteration += c.kept() * c.options.Thin
		}
		stream.Sub(iteration).Reset(source)
		sampled := iteration + 1 - c.options.Warmup
		err := c.sweeper.Sweep(theta, random, sampled <= 0)
		if err == nil && sampled > 0 && sampled%c.options.Thin == 0 {
			err = c.keepSweep(theta, sampled/c.options.Thin)
		}
		if err != nil {
			return fmt.Errorf("sweep %d of chain %d: %w", iteration+1, c.number+1, err)
		}
		if err := c.reach(iteration + 1); err != nil {
			return err
		}
	}
	return nil
}

func (c *chain) startSweeper() (err error) {
	var last []float64 // of the stored draws, if the chain has lost the state that went with them
	if c.state.Done == 0 && c.kept() > 0 {
		if last, err = c.lastDraw(); err != nil {
			return err
		}
	}
	switch {
	case c.sampler() != Hamiltonian:
		c.sweeper, err = c.model.(GibbsModel).NewSweeper(c.data, thetaOf(c.plan.Mode))
	case last != nil:
		c.sweeper, err = c.newHamiltonian(slices.Clone(last), &c.state.Counts)
	default:
		c.sweeper, err = c.newHamiltonian(thetaOf(c.plan.Mode), &c.state.Counts)
	}
	if err != nil {
		return err
	}
	start, err := c.plan.startOf(c.sweeper, c.number)
	if err != nil {
		return err
	}
	if last != nil {
		start = last
	}
	if c.state.Done == 0 {
		c.state.Walker.Theta = start
	} else if unmarshaler, ok := c.sweeper.(encoding.BinaryUnmarshaler); ok {
		return unmarshaler.UnmarshalBinary(c.state.Sweeper)
	}
	return nil
}

// keepSweep keeps draw number draw, counted from 1, and now and then its latent variables.
func (c *chain) keepSweep(theta []float64, draw int) error {
	for _, i := range c.estimated {
		if math.IsNaN(theta[i]) || math.IsInf(theta[i], 0) {
			return fmt.Errorf("the sampler drew %v for %s", theta[i], c.parameters[i].Name)
		}
	}
	if source, ok := c.sweeper.(LatentSweeper); ok && draw%c.state.Spacing == 0 {
		latent, err := source.Latent()
		if err != nil {
			return err
		}
		form := runstore.ShapeOf(latent)
		if known := c.state.LatentForm; known != nil && (known.Span != form.Span || !slices.Equal(known.Columns, form.Columns)) {
			return errors.New("the latent variables changed their columns or periods")
		}
		c.state.Latent, c.state.LatentForm = append(c.state.Latent, runstore.Flatten(latent)), &form
	}
	return c.keep(posterior.Point{Theta: theta, LogLik: math.NaN(), LogPrior: math.NaN()})
}
