package particle

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/splitmix"
	"github.com/econb/econb/internal/progress"
)

// Tuning is a look-ahead with what was learnt on the way to it.
type Tuning struct {
	LookAhead LookAhead   // nil if the plain filter is as good
	Path      [][]float64 // the smoothed log variances, from the period before the sample
	Check     Check
}

// Check is as LookAheadCheck in package statespace.
type Check struct {
	Particles, Runs    int
	PlainMean, PlainSD float64
	TunedMean, TunedSD float64
	Used               bool
}

// shares are how far each pilot run moves the look-ahead. The last ones average out the noise.
var shares = []float64{0.7, 0.7, 0.7, 0.7, 0.7, 0.5, 0.4, 0.3, 0.25, 0.2}

const (
	pilotParticles = 2048
	checkParticles = 1024
	checkRuns      = 4
	attempts       = 3
	// astray is how far a look-ahead's estimate may lie below that of all other runs.
	// Unbiased estimates exceed the likelihood by e^3 with a probability under 5%.
	astray = 3
)

// tuner is the state of one call of Tune.
type tuner struct {
	*Filter
	ctx   context.Context
	seeds *rand.Rand
	seen  []float64 // the log-likelihoods of the pilot runs and the plain filter
}

// Tune fits a look-ahead for the loaded model and checks it.
func (f *Filter) Tune(ctx context.Context, seed uint64) (best Tuning, err error) {
	best.Path = f.meanPath()
	if f.Exact() {
		return best, nil
	}
	t := &tuner{Filter: f, ctx: ctx, seeds: rand.New(rand.NewPCG(splitmix.Mix(seed), 1))}
	plain, err := t.sample(nil)
	if err != nil {
		return best, err
	}
	t.seen = plain
	for attempt := range attempts {
		tuning, err := t.fit(1 << attempt)
		if err != nil {
			return best, err
		}
		tuned, err := t.sample(tuning.LookAhead)
		if err != nil {
			return best, err
		}
		tuning.Check = compare(plain, tuned)
		if attempt == 0 || tuning.Check.TunedMean > best.Check.TunedMean {
			best = tuning
		}
		if tuning.Check.Used && logMeanExp(tuned) > logMeanExp(t.seen)-astray {
			break
		}
	}
	if !best.Check.Used {
		best.LookAhead = nil
	}
	return best, nil
}

// fit starts from no look-ahead, and cuts each step into so many smaller ones.
func (t *tuner) fit(pieces int) (Tuning, error) {
	task := progress.Start(t.ctx, "Tuning the particle filter", pieces*len(shares))
	defer task.Finish()
	tuning := Tuning{Path: t.meanPath()}
	for round := range pieces * len(shares) {
		if err := t.ctx.Err(); err != nil {
			return tuning, err
		}
		run := Run{Particles: pilotParticles, LookAhead: tuning.LookAhead, Seed: t.seeds.Uint64()}
		logLik, err := t.improve(&tuning, run, shares[round/pieces]/float64(pieces))
		if err != nil {
			return tuning, err
		}
		t.seen = append(t.seen, logLik)
		task.Add(1)
	}
	return tuning, nil
}

func (t *tuner) sample(lookAhead LookAhead) ([]float64, error) {
	logLiks := make([]float64, checkRuns)
	for i := range logLiks {
		err := t.ctx.Err()
		if err == nil {
			logLiks[i], err = t.LogLik(Run{Particles: checkParticles, LookAhead: lookAhead, Seed: t.seeds.Uint64()})
		}
		if err != nil {
			return nil, err
		}
	}
	return logLiks, nil
}

// compare uses the look-ahead unless its mean is below the plain filter's by more
// than twice the standard error of a difference between two plain samples.
func compare(plain, tuned []float64) Check {
	c := Check{Particles: checkParticles, Runs: checkRuns}
	c.PlainMean, c.PlainSD = stat.MeanStdDev(plain, nil)
	c.TunedMean, c.TunedSD = stat.MeanStdDev(tuned, nil)
	c.Used = c.TunedMean >= c.PlainMean-2*c.PlainSD*math.Sqrt(2.0/checkRuns)
	return c
}

func logMeanExp(x []float64) float64 { return floats.LogSumExp(x) - math.Log(float64(len(x))) }

// meanPath has every log variance at its mean, from the period before the sample.
func (f *Filter) meanPath() [][]float64 {
	var means []float64
	for _, law := range f.model.Laws {
		means = append(means, law.Mean)
	}
	path := make([][]float64, len(f.data.Values)+1)
	for t := range path {
		path[t] = slices.Clone(means)
	}
	return path
}
