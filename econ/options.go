package econ

import "github.com/econb/econb/econ/bayes"

// A Sampler is a way to draw from a posterior.
type Sampler string

// The samplers. The empty Sampler chooses [Gibbs] for a [GibbsModel] unless the options change its prior, [Hamiltonian]
// for a [Conditioner] unless they name a filter or its particles, and [Adaptive] otherwise. On a particle filter's
// likelihood the first three are particle-marginal Metropolis-Hastings.
const (
	// Adaptive is Metropolis-Hastings that learns the posterior's shape during the warm-up,
	// and then mixes local moves with independent proposals from that shape.
	Adaptive Sampler = "adaptive"
	// RandomWalk is random-walk Metropolis-Hastings, with a covariance and a step learnt in the warm-up.
	RandomWalk Sampler = "random-walk"
	// Blocked is random-walk Metropolis-Hastings on one block of parameters at a time.
	Blocked Sampler = "blocked"
	// SMC is tempered sequential Monte Carlo from the prior, for posteriors with several modes.
	// Each chain is an independent population of Draws particles.
	SMC Sampler = "smc"
	// Gibbs is the model's own sampler.
	Gibbs Sampler = "gibbs"
	// Hamiltonian is Hamiltonian Monte Carlo on the parameters and the log variances of a [Conditioner] together.
	// A draw costs up to a few hundred Kalman filters, and is worth hundreds of particle-marginal ones on a curved posterior.
	// It does no mode search: every chain climbs from the starting values to the nearest mode.
	Hamiltonian Sampler = "hamiltonian"
)

// Samplers returns every sampler.
func Samplers() []Sampler { return []Sampler{Adaptive, RandomWalk, Blocked, SMC, Gibbs, Hamiltonian} }

// sweeps reports whether each chain warms up by itself, and moves without the model's marginal likelihood.
func (s Sampler) sweeps() bool { return s == Gibbs || s == Hamiltonian }

// Options control an estimation. The zero value works.
type Options struct {
	Draws  int    // kept draws a chain; default 5,000, but 500 for [Hamiltonian] and at least 1,000 for [SMC]
	Chains int    // default 4, whatever the number of cores
	Warmup int    // discarded iterations a chain; 0 chooses from the model's size, and -1 means none
	Thin   int    // iterations a kept draw; default 1
	Seed   uint64 // the same seed gives the same draws

	Sampler Sampler
	// Blocks names the parameters that [Blocked] moves together; those left out form one more block.
	// Without it the parameters are split at random in every iteration.
	Blocks [][]string

	Start  Params // where the mode search or a Hamiltonian chain starts, if not at the parameters' values
	Starts int    // starting points of the mode search; by default 4 to 12, more for a small model or a long run

	Fixed  Params                 // parameters to hold at these values
	Priors map[string]bayes.Prior // priors in place of the model's; they free a fixed parameter

	Filter    string // see [FilterOptions]
	Particles int    // of a particle filter; 0 chooses from the measured noise

	// Dir is the run's folder. More Draws into the same one continue its chains.
	// By default it lies in the run store, which "econb runs" lists.
	Dir string
	// Threads limits the cores in use; default all. It has no effect on the draws.
	Threads int
}
