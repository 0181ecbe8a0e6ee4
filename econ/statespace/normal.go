package statespace

import (
	"math"
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/internal/splitmix"
)

// newRandom returns one of the independent streams of a seed.
func newRandom(seed, stream uint64) *rand.Rand {
	return rand.New(rand.NewPCG(splitmix.Hash(seed), splitmix.Hash(splitmix.Hash(seed)+stream)))
}

// normalSampler writes a covariance matrix of any rank as a sum of outer
// products, one for each independent source of variation, and draws from it.
type normalSampler struct {
	sources   [][]float64 // [source][variable]
	remainder []float64   // the variances that the sources so far leave
	floor     []float64   // the remainders that count as zero
}

func newNormalSampler(size int) *normalSampler {
	return &normalSampler{linalg.NewRows(size, size), make([]float64, size), make([]float64, size)}
}

// rankTolerance is the share of a variance that may be left to rounding error.
const rankTolerance = 1e-12

// factor finds the sources by a Cholesky factorisation that takes next the
// variable with the largest share of its variance left, whatever the units.
func (n *normalSampler) factor(covariance [][]float64) { n.factorAbove(covariance, nil) }

// factorAbove is factor, but also ignores what is left of each variance once it is
// below the negligible one, if that is given.
func (n *normalSampler) factorAbove(covariance [][]float64, negligible []float64) {
	for a, row := range covariance {
		n.remainder[a], n.floor[a] = row[a], rankTolerance*row[a]
		if negligible != nil {
			n.floor[a] = max(n.floor[a], negligible[a])
		}
	}
	n.sources = n.sources[:0]
	for {
		pivot, share := -1, 1.0
		for a, left := range n.remainder {
			if floor := n.floor[a]; floor > 0 && left > share*floor {
				pivot, share = a, left/floor
			}
		}
		if pivot < 0 {
			return
		}
		n.addSource(covariance[pivot], pivot)
	}
}

func (n *normalSampler) addSource(covariances []float64, pivot int) {
	earlier := n.sources
	n.sources = n.sources[:len(earlier)+1]
	source := n.sources[len(earlier)]
	copy(source, covariances)
	for _, other := range earlier {
		linalg.AddScaled(source, -other[pivot], other)
	}
	linalg.Scale(source, 1/math.Sqrt(n.remainder[pivot]))
	for a, loading := range source {
		n.remainder[a] -= loading * loading
	}
	n.remainder[pivot] = 0
}

// add adds a draw with mean zero to dst.
func (n *normalSampler) add(dst []float64, random *rand.Rand) {
	for _, source := range n.sources {
		linalg.AddScaled(dst, random.NormFloat64(), source)
	}
}

// samplerOf returns a sampler for a covariance matrix, which may be nil for zero.
func samplerOf(covariance [][]float64) *normalSampler {
	n := newNormalSampler(len(covariance))
	n.factor(covariance)
	return n
}
