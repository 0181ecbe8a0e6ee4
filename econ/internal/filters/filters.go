// Package filters gives the filters of package statespace by the names that
// estimation options and the command line use.
package filters

import (
	"fmt"
	"slices"

	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/spelling"
)

// The names of the filters.
const (
	Kim      = "kim"      // the extended Kim filter, or the Kalman filter if that is what it comes to
	Exact    = "exact"    // the inversion filter with all real roots
	Nearest  = "nearest"  // its fast variant
	Particle = "particle" // the particle filter with an extended Kalman proposal
)

var names = []string{Kim, Exact, Nearest, Particle}

// Check reports a name that is not a filter's.
func Check(name string) error {
	if slices.Contains(names, name) {
		return nil
	}
	return fmt.Errorf("there is no filter %q; %s", name, spelling.Hint(name, names))
}

// A Filter gives the log-likelihood of one data set under one model after another,
// for one goroutine.
type Filter struct {
	LogLik func(m *statespace.Model, seed uint64) (float64, error)
	// Particles is zero for a filter whose result is not random.
	Particles int
}

// New returns the named filter. Only the particle filter uses particles, for which
// zero is its default.
func New(name string, data *frames.Frame, observables []string, particles int, options ...statespace.Option) (Filter, error) {
	switch name {
	case Kim:
		kim, err := statespace.NewKim(data, observables, options...)
		return seedless(kim.LogLik), err
	case Exact, Nearest:
		inversion, err := statespace.NewInversion(data, observables, statespace.InversionOptions{Fast: name == Nearest}, options...)
		return seedless(inversion.LogLik), err
	case Particle:
		swarm, err := statespace.NewParticle(data, observables, particles, options...)
		if err != nil {
			return Filter{}, err
		}
		return Filter{swarm.LogLik, swarm.Particles()}, nil
	}
	return Filter{}, Check(name)
}

func seedless(logLik func(*statespace.Model) (float64, error)) Filter {
	return Filter{LogLik: func(m *statespace.Model, _ uint64) (float64, error) { return logLik(m) }}
}
