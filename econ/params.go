package econ

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/internal/spelling"
)

// Params holds values of parameters by name.
type Params map[string]float64

// NewParams names the values of theta, which must have one for each of parameters, in their order.
// If theta is too short, those that it lacks are NaN.
func NewParams(parameters []bayes.Parameter, theta []float64) Params {
	params := make(Params, len(parameters))
	for i, parameter := range parameters {
		if i < len(theta) {
			params[parameter.Name] = theta[i]
		} else {
			params[parameter.Name] = math.NaN()
		}
	}
	return params
}

// With returns a copy of p in which name has the given value.
func (p Params) With(name string, value float64) Params {
	changed := make(Params, len(p)+1)
	maps.Copy(changed, p)
	changed[name] = value
	return changed
}

// Vector returns a value for each of parameters, in their order: that of p if it has one, and else
// the parameter's Value or, where that is NaN, its prior mean. An unknown name in p is an error.
func (p Params) Vector(parameters []bayes.Parameter) ([]float64, error) {
	theta, used := make([]float64, len(parameters)), 0
	for i, parameter := range parameters {
		value, given := p[parameter.Name]
		switch {
		case given && (math.IsNaN(value) || math.IsInf(value, 0)):
			return nil, fmt.Errorf("parameter %s is %v: it needs a finite value", parameter.Name, value)
		case given:
			used++
		case math.IsNaN(parameter.Value) && parameter.Prior != nil:
			value = parameter.Prior.Mean()
		default:
			value = parameter.Value
		}
		theta[i] = value
	}
	if used < len(p) {
		if err := checkNames(maps.Keys(p), parameters); err != nil {
			return nil, err
		}
	}
	return theta, nil
}

// checkNames returns an error about the first of names, alphabetically, that no parameter has.
func checkNames(names iter.Seq[string], parameters []bayes.Parameter) error {
	known := parameterNames(parameters)
	for _, name := range slices.Sorted(names) {
		if !slices.Contains(known, name) {
			return fmt.Errorf("the model has no parameter %q: %s", name, spelling.Hint(name, known))
		}
	}
	return nil
}

func parameterNames(parameters []bayes.Parameter) []string {
	names := make([]string, len(parameters))
	for i, parameter := range parameters {
		names[i] = parameter.Name
	}
	return names
}
