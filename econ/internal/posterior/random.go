package posterior

import (
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/splitmix"
)

// A Stream is a family of random sequences, one for each step of some work. Since a step's
// numbers depend only on the seed and on where the step stands, work gives the same result
// in any order, on any number of threads, and after an interruption.
type Stream uint64

// The purposes for which a run's seed is split.
const (
	ForModeSearch = iota
	ForTuning
	ForWarmup
	ForSampling
	ForSummary
	ForProbes
)

// Sub returns the independent stream with the given number.
func (s Stream) Sub(number int) Stream {
	return Stream(splitmix.Hash(splitmix.Hash(uint64(s)) + uint64(number)))
}

// Seed returns a seed for code that makes its own random numbers.
func (s Stream) Seed() uint64 { return splitmix.Hash(uint64(s)) }

// Rand returns a new generator at the start of the stream.
func (s Stream) Rand() *rand.Rand {
	source := new(rand.PCG)
	s.Reset(source)
	return rand.New(source)
}

// Reset moves source to the start of the stream.
func (s Stream) Reset(source *rand.PCG) {
	source.Seed(splitmix.Hash(^uint64(s)), splitmix.Hash(uint64(s)+1))
}
