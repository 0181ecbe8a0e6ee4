package econ

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/spelling"
)

// Defaults, and limits beyond which a number is surely a slip.
const (
	defaultChains       = 4
	defaultDraws        = 5000
	defaultParticles    = 1000 // of an SMC population
	defaultTrajectories = 500  // draws of a Hamiltonian chain
	mostChains          = 10_000
	mostDraws           = 50_000_000 // of all chains together, since a summary holds those of one parameter in memory
	mostWarmup          = 100_000_000
	mostThinning        = 1_000_000
	mostIterations      = 1e10        // of one chain
	mostParticles       = 100_000_000 // a filter may have a lower limit
	mostThreads         = 100_000
	mostRepeats         = 1_000_000
)

// apply returns the model's parameters with the options' priors, fixed values and starting values.
func (o Options) apply(parameters []bayes.Parameter) ([]bayes.Parameter, error) {
	if err := checkNames(maps.Keys(o.Priors), parameters); err != nil {
		return nil, fmt.Errorf("Options.Priors: %w", err)
	}
	for _, values := range []Params{o.Start, o.Fixed} {
		if _, err := values.Vector(parameters); err != nil {
			return nil, err
		}
	}
	parameters = slices.Clone(parameters)
	for i := range parameters {
		p := &parameters[i]
		if prior, ok := o.Priors[p.Name]; ok {
			p.Prior = prior
		}
		if value, ok := o.Start[p.Name]; ok && p.Prior != nil {
			if lower, upper := p.Prior.Support(); value < lower || value > upper {
				return nil, fmt.Errorf("the start %g of %s lies outside its prior %s", value, p.Name, p.Prior)
			}
			p.Value = value
		}
		if value, ok := o.Fixed[p.Name]; ok {
			p.Prior, p.Value = nil, value
		}
	}
	return parameters, nil
}

// changesPrior reports whether the model's own sampler and mode finder would aim at another posterior.
func (o Options) changesPrior() bool { return len(o.Fixed) > 0 || len(o.Priors) > 0 }

// check refuses numbers that make no sense.
func (o Options) check() error {
	for _, option := range []struct {
		name        string
		value, most int
	}{
		{"draws", o.Draws, mostDraws}, {"chains", o.Chains, mostChains}, {"iterations a draw (thin)", o.Thin, mostThinning},
		{"starts", o.Starts, mostChains}, {"particles", o.Particles, mostParticles}, {"threads", o.Threads, mostThreads},
	} {
		if option.value < 0 {
			return fmt.Errorf("the number of %s is %d, but must be positive (or 0 for the default)", option.name, option.value)
		}
		if err := limit.AtMost("the number of "+option.name, option.value, option.most); err != nil {
			return err
		}
	}
	if o.Warmup < -1 {
		return fmt.Errorf("the warm-up is %d, but must be -1 or more", o.Warmup)
	}
	return limit.AtMost("the warm-up", o.Warmup, mostWarmup)
}

// checkSize refuses a run that is too large as a whole.
func checkSize(o runstore.Options, dimension int) error {
	if Sampler(o.Sampler) == SMC {
		const copies, besideCoordinates = 2, 10 // resampling copies a population
		what := fmt.Sprintf("sequential Monte Carlo with %d chains of %d draws", o.Chains, o.Draws)
		return limit.Numbers(what, o.Chains, o.Draws, copies, dimension+besideCoordinates)
	}
	if iterations := float64(o.Draws) * float64(o.Thin); iterations > mostIterations {
		return fmt.Errorf("%d draws thinned by %d take %g iterations, but a chain can have at most %.0f", o.Draws, o.Thin, iterations, mostIterations)
	}
	return limit.AtMost(fmt.Sprintf("the number of draws in %d chains", o.Chains), o.Chains*o.Draws, mostDraws)
}

// settle fills in the defaults.
func (o Options) settle(sampler Sampler, dimension int, noisy bool) (runstore.Options, error) {
	if sampler == Hamiltonian {
		o.Draws = cmp.Or(o.Draws, defaultTrajectories)
	}
	settled := runstore.Options{
		Sampler: string(sampler), Chains: cmp.Or(o.Chains, defaultChains), Draws: cmp.Or(o.Draws, defaultDraws), Thin: cmp.Or(o.Thin, 1),
		Seed: o.Seed, Blocks: o.Blocks, Filter: o.Filter, Particles: o.Particles,
	}
	iterations := settled.Draws * settled.Thin
	settled.Starts = cmp.Or(o.Starts, defaultStarts(dimension, float64(iterations)*float64(settled.Chains)))
	switch {
	case sampler == SMC:
		settled.Draws, settled.Thin = cmp.Or(o.Draws, max(defaultParticles, 10*dimension)), 1
		if least := 20 + 4*dimension; settled.Draws < least {
			return settled, fmt.Errorf("sequential Monte Carlo over %d parameters needs at least %d draws a chain", dimension, least)
		}
	case o.Warmup != 0:
		settled.Warmup = max(o.Warmup, 0)
	case sampler == Hamiltonian:
		settled.Warmup = max(min(200, 2*iterations), iterations/10, 40)
	case sampler == Gibbs:
		settled.Warmup = max(min(1000, 2*iterations), iterations/10)
	default:
		// The chains pool what they learn, so the evaluations that the tuning needs are shared among them.
		needed := 2000 + 400*dimension
		if noisy || sampler == Blocked {
			needed /= 4
		}
		settled.Warmup = max(min(needed/settled.Chains, 2*iterations), iterations/10, 200)
	}
	return settled, checkSize(settled, dimension)
}

// defaultStarts allows the mode search about a fifth of a long run's evaluations, since a mode that it misses
// may never be visited. One start takes about 5d² + 1000 evaluations in d dimensions.
func defaultStarts(dimension int, iterations float64) int {
	const fewest, most, leastBudget = 4, 12, 12_000
	cost := float64(5*dimension*dimension + 1000)
	return int(min(max(max(iterations/5, leastBudget)/cost, fewest), most))
}

func (o Options) chooseSampler(model Model, data *frames.Frame) (Sampler, error) {
	conditional, err := conditionalOf(model, data)
	if err != nil && (o.Sampler == "" || o.Sampler == Hamiltonian) {
		return "", err
	}
	_, hasOwn := model.(GibbsModel)
	known := spelling.Texts(Samplers())
	switch {
	case len(o.Blocks) > 0 && o.Sampler != "" && o.Sampler != Blocked:
		return "", fmt.Errorf("blocks are for the sampler %q, not %q", Blocked, o.Sampler)
	case len(o.Blocks) > 0:
		return Blocked, nil
	case o.Sampler == "" && hasOwn && !o.changesPrior():
		return Gibbs, nil
	case o.Sampler == "" && conditional != nil && o.Filter == "" && o.Particles == 0:
		return Hamiltonian, nil
	case o.Sampler == "":
		return Adaptive, nil
	case !slices.Contains(known, string(o.Sampler)):
		return "", fmt.Errorf("there is no sampler %q: %s", o.Sampler, spelling.Hint(string(o.Sampler), known))
	case o.Sampler == Hamiltonian && conditional == nil:
		return "", fmt.Errorf("model %s gives no likelihood conditional on its volatilities, which the sampler %q needs: leave the sampler to its default", model.Name(), Hamiltonian)
	case o.Sampler == Gibbs && !hasOwn:
		return "", fmt.Errorf("model %s has no Gibbs sampler: leave the sampler to its default", model.Name())
	case o.Sampler == Gibbs && o.changesPrior():
		return "", fmt.Errorf("the Gibbs sampler of %s cannot fix parameters or change priors: use the sampler %q", model.Name(), Adaptive)
	}
	return o.Sampler, nil
}

// blockCoordinates turns named blocks into coordinates, with a last block for those left out.
func blockCoordinates(named [][]string, parameters []bayes.Parameter, coordinates []int) ([][]int, error) {
	if len(named) == 0 {
		return nil, nil
	}
	if err := checkNames(slices.Values(slices.Concat(named...)), parameters); err != nil {
		return nil, fmt.Errorf("in the blocks: %w", err)
	}
	blocks := make([][]int, len(named)+1)
	for coordinate, i := range coordinates {
		holds := func(names []string) bool { return slices.Contains(names, parameters[i].Name) }
		block := slices.IndexFunc(named, holds)
		if block < 0 {
			block = len(named)
		} else if slices.ContainsFunc(named[block+1:], holds) {
			return nil, fmt.Errorf("parameter %s is in two blocks", parameters[i].Name)
		}
		blocks[block] = append(blocks[block], coordinate)
	}
	return slices.DeleteFunc(blocks, func(block []int) bool { return len(block) == 0 }), nil
}
