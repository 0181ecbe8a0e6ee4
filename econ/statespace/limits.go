package statespace

import (
	"fmt"

	"github.com/econb/econb/internal/limit"
)

const (
	// mostRequested bounds a number of periods or draws, however small the model.
	mostRequested = 10_000_000
	// mostParticles bounds a swarm, however small the model.
	mostParticles = 1 << 22
	// rowOverhead is the memory that a row takes beside its numbers, counted in numbers.
	rowOverhead = 3
)

// size gives the dimensions of a model, and from them the numbers that a period of a result holds.
type size struct{ states, observables, regimes int }

func (m *Model) size() size  { return size{len(m.States), len(m.Observables), m.Regimes()} }
func (l *Linear) size() size { return size{len(l.States), len(l.Observables), 1} }

func momentsSize(elements int) int { return (elements + 2) * (elements + rowOverhead) }

func (s size) filtered() int {
	return (s.regimes+1)*momentsSize(s.states) + 2*momentsSize(s.observables) + momentsSize(s.regimes)
}

// simulated counts the rows, the frame's columns and their copy.
func (s size) simulated() int { return 3 * (s.states + s.observables + rowOverhead) }

// checkCount checks the number in a request such as "simulate %d periods", each of
// which takes the product of the dimensions in numbers.
func checkCount(request string, count int, dimensions ...int) error {
	switch {
	case count < 1:
		return fmt.Errorf("cannot "+request+": ask for at least one", count)
	case count > mostRequested:
		return fmt.Errorf("cannot "+request+": ask for at most %d", count, mostRequested)
	}
	if err := limit.Numbers("that", append(dimensions, count)...); err != nil {
		return fmt.Errorf("cannot "+request+": %w", count, err)
	}
	return nil
}

func checkParticles(particles int) error {
	if particles < 0 || particles > mostParticles {
		return fmt.Errorf("cannot use %d particles: give 1 to %d, or 0 for the default", particles, mostParticles)
	}
	return nil
}

// tooManyParticles refuses a swarm that would not fit in memory, at so many numbers a particle.
func tooManyParticles(particles, numbers int) error {
	if err := limit.Numbers("that", particles, numbers); err != nil {
		return fmt.Errorf("cannot use %d particles for this model: %w", particles, err)
	}
	return nil
}
