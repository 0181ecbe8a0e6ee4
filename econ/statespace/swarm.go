package statespace

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/internal/parallel"
)

// swarmBlock is how many particles share a random stream and a goroutine. It is
// fixed so that results do not depend on the number of cores.
const swarmBlock = 512

// caution is the share of particles that ignore the new data when they pick their
// ancestor, and again when they move. It bounds the weights where the extended
// Kalman step misleads, as when two distant shocks fit equally well.
const caution = 0.1

// swarm is the state of the particle filter.
type swarm struct {
	model       *Model
	seed        uint64
	shocks      []*normalSampler // [regime]
	logMove     [][]float64
	measurement scaledMeasurement

	states  [][]float64 // [particle][state]
	regimes []int
	weights []float64 // sum to one

	// What the extended Kalman step finds for the particles before resampling.
	origins   []int       // their regimes
	predicted [][]float64 // [particle][state]
	shares    [][]float64 // [particle][new regime]
	chances   []float64   // of being picked as an ancestor
	logOdds   []float64   // the log of weight over chance
	ancestors []int
}

// swarmStep is what one period adds to the likelihood.
type swarmStep struct{ logLik, linearised, effective float64 }

func newSwarm(m *Model, count int) *swarm {
	return &swarm{
		states: linalg.NewRows(count, len(m.States)), regimes: make([]int, count), weights: make([]float64, count),
		origins: make([]int, count), predicted: linalg.NewRows(count, len(m.States)), shares: linalg.NewRows(count, m.Regimes()),
		chances: make([]float64, count), logOdds: make([]float64, count), ancestors: make([]int, count),
	}
}

func (s *swarm) fits(m *Model) bool {
	return s != nil && len(s.states[0]) == len(m.States) && len(s.shares[0]) == m.Regimes()
}

// start draws the particles of the period before the first observation.
func (s *swarm) start(m *Model, seed uint64) {
	s.model, s.seed, s.shocks, s.logMove = m, seed, m.shockSamplers(), m.logMoveProbabilities()
	initial, random := samplerOf(m.InitialCovariance), newRandom(seed, 0)
	for i, x := range s.states {
		copy(x, m.InitialMean)
		initial.add(x, random)
		s.regimes[i], s.weights[i] = drawRegime(m.InitialProbability, random), 1/float64(len(s.states))
	}
}

// advance filters period t.
func (s *swarm) advance(ctx context.Context, data *sample, t int) (step swarmStep, err error) {
	if err := s.measurement.observe(s.model, data, t); err != nil {
		return step, err
	}
	if err := s.inBlocks(ctx, t, (*proposer).lookAhead); err != nil {
		return step, err
	}
	if step.linearised = normalise(s.chances); !linalg.IsFinite(step.linearised) {
		return step, notFinite(data.periods[t])
	}
	step.effective = 1 / linalg.Dot(s.chances, s.chances)
	s.hedge()
	s.resample(s.stream(t, 0).Float64())

	if err := s.inBlocks(ctx, t, (*proposer).propose); err != nil {
		return step, err
	}
	if step.logLik = normalise(s.weights) - math.Log(float64(len(s.weights))); !linalg.IsFinite(step.logLik) {
		return step, notFinite(data.periods[t])
	}
	step.effective = min(step.effective, 1/linalg.Dot(s.weights, s.weights))
	return step, nil
}

func (s *swarm) stream(t, index int) *rand.Rand {
	return newRandom(s.seed, uint64(t+1)<<32+uint64(index))
}

// inBlocks calls work for every particle, a block to a goroutine.
func (s *swarm) inBlocks(ctx context.Context, t int, work func(p *proposer, particle int)) error {
	count := len(s.states)
	return parallel.For(ctx, (count+swarmBlock-1)/swarmBlock, 0, func(_ context.Context, block int) error {
		p := newProposer(s, s.stream(t, block+1))
		for i := block * swarmBlock; i < min(count, (block+1)*swarmBlock); i++ {
			work(p, i)
		}
		return nil
	})
}

// hedge mixes the particles' weights into their chances.
func (s *swarm) hedge() {
	total := 0.0
	for i, weight := range s.weights {
		s.chances[i] = (1-caution)*s.chances[i] + caution*weight
		total += s.chances[i]
	}
	linalg.Scale(s.chances, 1/total)
	for i, weight := range s.weights {
		s.logOdds[i] = math.Log(weight / s.chances[i])
	}
}

// resample picks ancestors in proportion to the chances, at evenly spaced points
// that begin at offset.
func (s *swarm) resample(offset float64) {
	last := len(s.chances) - 1
	for s.chances[last] == 0 {
		last--
	}
	ancestor, covered := 0, s.chances[0]
	for i := range s.ancestors {
		for point := (float64(i) + offset) / float64(len(s.ancestors)); covered <= point && ancestor < last; {
			ancestor++
			covered += s.chances[ancestor]
		}
		s.ancestors[i] = ancestor
	}
}

func (s *swarm) summarise(e *Estimates, t int) {
	mixture(e.States.Mean[t], e.States.Covariance[t], s.weights, s.states, nil)
	for i, weight := range s.weights {
		e.Probability[t][s.regimes[i]] += weight
	}
}

// proposer does the work on single particles for one goroutine.
type proposer struct {
	*swarm
	random   *rand.Rand
	searches []*modeSearch // [regime], made when first needed

	// The ancestor and new regime whose mode is in hand.
	ancestor, regime       int
	zero, mode, z, scratch []float64
}

func newProposer(s *swarm, random *rand.Rand) *proposer {
	vectors := linalg.NewRows(4, len(s.model.States))
	return &proposer{
		swarm: s, random: random, searches: make([]*modeSearch, len(s.shocks)), ancestor: -1,
		zero: vectors[0], mode: vectors[1], z: vectors[2], scratch: vectors[3],
	}
}

func (p *proposer) searchFrom(regime int) *modeSearch {
	if p.searches[regime] == nil {
		sources := p.shocks[regime].sources
		e := newExpansion(len(p.model.States), len(p.model.Observables), len(sources))
		e.orient(&p.measurement.Equation, sources)
		p.searches[regime] = newModeSearch(e, &p.measurement)
	}
	return p.searches[regime]
}

// lookAhead takes an extended Kalman step from particle i into every regime, and
// leaves in p.chances the log of its weight times that step's density. A particle
// that has exploded loses its weight.
func (p *proposer) lookAhead(i int) {
	from, weight := p.regimes[i], p.weights[i]
	search, shocks := p.searchFrom(from), len(p.shocks[from].sources)
	p.origins[i], p.weights[i], p.chances[i] = from, 0, math.Inf(-1)
	p.model.Transition.evaluate(p.predicted[i], from, p.states[i])
	search.expansion.recentre(p.predicted[i])
	if weight == 0 || !search.linearise(p.zero[:shocks]) {
		return
	}
	for to, logMove := range p.logMove[from] {
		p.shares[i][to] = logMove + search.step(p.z[:shocks], to)
	}
	if logDensity := normalise(p.shares[i]); linalg.IsFinite(logDensity) {
		p.weights[i], p.chances[i] = weight, math.Log(weight)+logDensity
	}
}

// propose draws particle i from its ancestor, and leaves the log of its weight in
// p.weights.
func (p *proposer) propose(i int) {
	ancestor, guided := p.ancestors[i], p.random.Float64() >= caution
	from, to := p.origins[ancestor], 0
	if guided {
		to = drawRegime(p.shares[ancestor], p.random)
	} else if len(p.model.RegimeTransition) > 0 {
		to = drawRegime(p.model.RegimeTransition[from], p.random)
	}
	search := p.searchFrom(from)
	if ancestor != p.ancestor || to != p.regime {
		p.findMode(search, ancestor, to)
	}
	z := p.z[:search.free]
	for d := range z {
		z[d] = p.random.NormFloat64()
	}
	if guided {
		linalg.SolveUpper(search.factor, z)
		linalg.AddScaled(z, 1, p.mode)
	}
	search.expansion.states(p.states[i], z)

	// The guided proposal's density over the model's own density of the regime and shocks.
	logRatio := math.Log((1-caution)*p.shares[ancestor][to]) + p.logGuide(search, z) + linalg.Dot(z, z)/2 - p.logMove[from][to]
	logWeight := p.logOdds[ancestor] + p.measurement.logConstant - normalise([]float64{logRatio, math.Log(caution)})
	for r, target := range p.measurement.target[to] {
		miss := target - search.expansion.linearise(p.scratch, r, z)
		logWeight -= miss * miss / 2
	}
	p.regimes[i], p.weights[i] = to, logWeight
}

// logGuide is the log density at z, without its 2π, of the normal distribution
// around the mode in hand.
func (p *proposer) logGuide(search *modeSearch, z []float64) float64 {
	standard := p.scratch[:len(z)]
	clear(standard)
	for d, row := range search.factor {
		linalg.AddScaled(standard[:d+1], z[d]-p.mode[d], row)
	}
	logDeterminant := p.measurement.logConstant - search.logDensity
	return logDeterminant - linalg.Dot(standard, standard)/2
}

// findMode centres the proposal at the most likely shocks, or at the plain
// extended Kalman update if the search does not settle.
func (p *proposer) findMode(search *modeSearch, ancestor, to int) {
	const tolerance = 0.01 // standard deviations of a shock
	if ancestor != p.ancestor {
		search.expansion.recentre(p.predicted[ancestor])
	}
	p.ancestor, p.regime = ancestor, to
	mode := p.mode[:len(search.expansion.directions)]
	clear(mode)
	if _, converged := search.refine(mode, to, tolerance); !converged {
		search.linearise(p.zero[:len(mode)])
		search.step(mode, to)
	}
}
