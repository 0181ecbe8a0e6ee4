package bayes

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/internal/spelling"
)

// Joint is the prior of a list of parameters together. In its methods, theta has a
// value for each parameter in the list's order, fixed ones included.
type Joint struct {
	parameters  []Parameter
	below       []int        // the parameter that each must exceed, or -1
	bounds      [][2]float64 // of each estimated parameter
	singles     []int        // the estimated parameters outside Dirichlet groups, each after the one it exceeds
	groups      [][]int      // the members of each Dirichlet group
	coordinates []int        // the parameter behind each unbounded coordinate
	position    []int        // the inverse of coordinates
	logConstant float64
}

func (j *Joint) check() error {
	if j == nil || j.position == nil {
		return errors.New("the joint prior is nil or empty: make it with bayes.NewJoint")
	}
	return nil
}

// NewJoint checks the parameters and returns their joint prior.
func NewJoint(parameters []Parameter) (*Joint, error) {
	n := len(parameters)
	j := &Joint{parameters: slices.Clone(parameters), below: make([]int, n), bounds: make([][2]float64, n), position: make([]int, n)}
	for _, step := range []func() error{j.checkEach, j.findGroups, j.sortByOrder, j.scaleOrdered} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	j.coordinates = slices.Clone(j.singles)
	for _, group := range j.groups {
		j.coordinates = append(j.coordinates, group[:len(group)-1]...)
	}
	slices.Sort(j.coordinates)
	for coordinate, i := range j.coordinates {
		j.position[i] = coordinate
	}
	return j, nil
}

func (j *Joint) checkEach() error {
	names := make([]string, len(j.parameters))
	for i, p := range j.parameters {
		if p.Name == "" {
			return fmt.Errorf("parameter number %d has no name", i+1)
		}
		if slices.Contains(names[:i], p.Name) {
			return fmt.Errorf("parameter %s is listed twice", p.Name)
		}
		names[i] = p.Name
	}
	for i, p := range j.parameters {
		j.below[i] = slices.Index(names, p.Above)
		if p.Above != "" && j.below[i] < 0 {
			return fmt.Errorf("parameter %s must exceed %q, which is no parameter: %s", p.Name, p.Above, spelling.Hint(p.Above, names))
		}
		if p.Prior == nil {
			continue
		}
		if err := Check(p.Prior); err != nil {
			return fmt.Errorf("the prior of %s: %w", p.Name, err)
		}
		j.bounds[i][0], j.bounds[i][1] = p.Prior.Support()
	}
	return nil
}

func (j *Joint) findGroups() error {
	found := map[string]int{}
	for i, p := range j.parameters {
		member, ok := p.Prior.(share)
		if !ok {
			continue
		}
		if p.Above != "" || slices.Contains(j.below, i) {
			return fmt.Errorf("parameter %s has a Dirichlet prior, so it cannot be ordered", p.Name)
		}
		if _, seen := found[member.group]; !seen {
			found[member.group] = len(j.groups)
			j.groups = append(j.groups, nil)
		}
		j.groups[found[member.group]] = append(j.groups[found[member.group]], i)
	}
	for _, group := range j.groups {
		if first := j.share(group[0]); len(group) != first.size {
			return fmt.Errorf("the parameters %s share a Dirichlet prior: estimate all of them with it, or none", first.group)
		}
		total := 0.0
		for _, i := range group {
			total += j.share(i).concentration
			j.logConstant -= logGamma(j.share(i).concentration)
		}
		j.logConstant += logGamma(total)
	}
	return nil
}

func (j *Joint) share(i int) share { return j.parameters[i].Prior.(share) }

// checkLength refuses a theta that lacks a value for some parameter.
func (j *Joint) checkLength(theta []float64) error {
	if err := j.check(); err != nil || len(theta) >= len(j.parameters) {
		return err
	}
	return fmt.Errorf("theta has %d values, but there are %d parameters", len(theta), len(j.parameters))
}

// LogDensity returns the log prior density at theta, or -Inf outside the support. It is NaN if theta is too short.
func (j *Joint) LogDensity(theta []float64) float64 {
	if j.checkLength(theta) != nil {
		return math.NaN()
	}
	if !j.isOrdered(theta) {
		return math.Inf(-1)
	}
	total := j.logConstant
	for _, i := range j.singles {
		total += j.parameters[i].Prior.LogDensity(theta[i])
	}
	for _, group := range j.groups {
		sum := 0.0
		for _, i := range group {
			total += (j.share(i).concentration - 1) * math.Log(theta[i])
			sum += theta[i]
		}
		if math.Abs(sum-1) > 1e-8 {
			return math.Inf(-1)
		}
	}
	if !isFinite(total) {
		return math.Inf(-1)
	}
	return total
}

// LogMass returns the log of the integral of the density. It is zero unless a prior
// comes from [Bound], and NaN if one is improper.
func (j *Joint) LogMass() float64 {
	if j.check() != nil {
		return math.NaN()
	}
	total := 0.0
	for _, i := range j.singles {
		if !IsProper(j.parameters[i].Prior) {
			return math.NaN()
		}
		total += logTotal(j.parameters[i].Prior)
	}
	return total
}

// Draw fills theta with a draw from the prior. It fails if a prior is improper.
func (j *Joint) Draw(theta []float64, random *rand.Rand) error {
	if err := j.checkLength(theta); err != nil {
		return err
	}
	if random == nil {
		return errors.New("a draw from the prior needs a source of random numbers, such as rand.New(rand.NewPCG(1, 2)), but was given nil")
	}
	const attempts = 1_000_000
	j.fillFixed(theta)
	for _, group := range j.groups {
		j.drawShares(theta, group, random)
	}
	pending := j.singles
	for range attempts {
		for _, i := range pending {
			theta[i] = j.parameters[i].Prior.Quantile(openUniform(random))
			if math.IsNaN(theta[i]) {
				return fmt.Errorf("the prior of %s, %s, is improper, so nothing can be drawn from it", j.parameters[i].Name, j.parameters[i].Prior)
			}
		}
		if pending = j.outOfOrder(theta); len(pending) == 0 {
			return nil
		}
	}
	return errors.New("the priors almost never give the ordered parameters in their order")
}

// drawShares draws a Dirichlet group by breaking a stick: each share is a beta part of what is left.
func (j *Joint) drawShares(theta []float64, group []int, random *rand.Rand) {
	left := 1.0
	for k, i := range group[:len(group)-1] {
		rest := 0.0
		for _, later := range group[k+1:] {
			rest += j.share(later).concentration
		}
		theta[i] = left * newBetaLaw(j.share(i).concentration, rest).Quantile(openUniform(random))
		left -= theta[i]
	}
	theta[group[len(group)-1]] = left
}

func openUniform(random *rand.Rand) float64 {
	return (float64(random.Uint64()>>12) + 0.5) / (1 << 52)
}

func (j *Joint) fillFixed(theta []float64) {
	for i := range j.parameters {
		if p := &j.parameters[i]; p.Prior == nil {
			theta[i] = p.Value
		}
	}
}
