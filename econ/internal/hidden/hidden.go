// Package hidden is what a model with hidden regimes tells the estimator, beyond the public interfaces.
// Its likelihood has many peaks and ignores the regimes' labels, and flat priors give it no posterior.
//
// The interfaces belong to a model's workspaces and not to the model, so they add nothing to what users
// see, and they serve a model that wraps another.
package hidden

import (
	"context"
	"fmt"
	"math"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/posterior"
)

// A Likelihood is the workspace of such a model. In its methods, parameters
// are the model's with the priors and fixed values of the estimation.
type Likelihood interface {
	posterior.Likelihood
	// Exchanges lists the swaps of two labels, none of which changes the likelihood.
	Exchanges() Exchanges
	// JointPrior returns the part of the prior that ties parameters together, or nil.
	JointPrior(parameters []bayes.Parameter) (posterior.JointPrior, error)
	// KeepProper makes the likelihood zero where a regime is too small for its improper priors.
	// It is for samplers that do not draw the regimes.
	KeepProper(parameters []bayes.Parameter)
	// Peaks is the model's own search for the mode, by default from the model's own number of starts.
	Peaks(ctx context.Context, seed uint64, starts int) (Peaks, error)
	// LogEvidence returns the log marginal likelihood under the model's own prior, or NaN if it has no closed form.
	LogEvidence() float64
	// IsRounded reports whether a draw of the model's Gibbs sampler stands for probabilities too small to represent.
	IsRounded(theta []float64) bool
}

// Peaks are the result of a model's own search.
type Peaks struct {
	Points [][]float64 // highest first
	// Unfinished says that the first only lies near the mode, and Incomplete that higher peaks may lie elsewhere.
	Unfinished, Incomplete bool
	Warnings               []string
}

// A Sweeper is a Gibbs sampler that can jump between peaks.
type Sweeper interface {
	// Survey learns the posterior around each peak. It leaves the sweeper unfit for a chain.
	Survey(ctx context.Context, peaks [][]float64, seed uint64) (Survey, error)
	// Follow makes the sweeper jump by a survey's Basins, and returns the start of the chain with this number.
	Follow(basins []byte, chain int) (start []float64, err error)
}

// A Survey describes the separate modes of a posterior. It is empty if there is only one.
type Survey struct {
	Basins   []byte
	Shares   []float64 // approximate, largest first
	Warnings []string
}

// Placeholders, embedded in a model, says that the values of its parameters stand for nothing.
// A model that wraps it may give values of its own.
type Placeholders struct{ values map[string]float64 }

// NewPlaceholders notes the parameters' values.
func NewPlaceholders(parameters []bayes.Parameter) Placeholders {
	values := make(map[string]float64, len(parameters))
	for _, parameter := range parameters {
		values[parameter.Name] = parameter.Value
	}
	return Placeholders{values}
}

func (p Placeholders) isPlaceholder(parameter bayes.Parameter) bool {
	value, known := p.values[parameter.Name]
	return known && (value == parameter.Value || math.IsNaN(value) && math.IsNaN(parameter.Value))
}

// CheckGiven returns an error if given leaves out a parameter, and the model has only placeholders for values.
func CheckGiven(model any, parameters []bayes.Parameter, given map[string]float64) error {
	marked, ok := model.(interface{ isPlaceholder(bayes.Parameter) bool })
	if !ok {
		return nil
	}
	for _, parameter := range parameters {
		if _, ok := given[parameter.Name]; !ok && marked.isPlaceholder(parameter) {
			return fmt.Errorf("parameter %s has no value", parameter.Name)
		}
	}
	return nil
}

// A Factor multiplies the priors of a model's single parameters.
type Factor interface{ LogFactor(theta []float64) float64 }

// Tied, embedded in a model, gives the factor of its own prior where there are no data, and so no workspace.
type Tied struct{ factor Factor }

// NewTied notes the factor.
func NewTied(factor Factor) Tied { return Tied{factor} }

func (t Tied) tie() Factor { return t.factor }

// LogFactor returns the log of a model's factor at theta, or zero if it has none.
func LogFactor(model any, theta []float64) float64 {
	if tied, ok := model.(interface{ tie() Factor }); ok && tied.tie() != nil {
		return tied.tie().LogFactor(theta)
	}
	return 0
}
