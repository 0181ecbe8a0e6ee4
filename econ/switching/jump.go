package switching

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
)

// jumpShare is the share of sweeps that try a jump, if the posterior has separate modes.
const jumpShare = 0.25

// A basin describes the posterior around one mode. The equations' parameters, with variances in logs, are
// Mean + SD (Root z) for standard normal z. Each row of a transition matrix is Dirichlet.
type basin struct {
	Start          []float64 // a draw from it
	Center, Weight []float64 // choose the labels: see [hidden.Exchanges.Fold]
	Mean, SD       []float64
	Root           [][]float64   // the Cholesky factor of the correlations; nil is the identity
	Counts         [][][]float64 // the moves that add to the prior's, [chain][from][to]
	Heavy          bool          // it holds enough of the mass for a chain to start there
}

func (b *basin) logVolume() float64 {
	sum := 0.0
	for _, sd := range b.SD {
		sum += math.Log(sd)
	}
	for i, row := range b.Root {
		sum += math.Log(row[i])
	}
	return sum
}

// isPositive reports whether a parameter of the equations is a variance or a standard deviation.
func (m *model) isPositive(place int) bool {
	lower, _ := m.parameters[place].Prior.Support()
	return lower == 0
}

// coordinates returns the equations' parameters, with the positive ones in logs.
func (m *model) coordinates(theta []float64) []float64 {
	u := slices.Clone(theta[:m.process.chains[0].index])
	for i := range u {
		if m.isPositive(i) {
			u[i] = math.Log(u[i])
		}
	}
	return u
}

// A place is a point of the posterior as seen from the basin that explains it best.
type place struct {
	basin    int
	theta, z []float64 // with that basin's labels
}

func (s *sweeper) locate(theta []float64) place {
	var best place
	highest := math.Inf(-1)
	for i := range s.basins {
		b, labelled := &s.basins[i], slices.Clone(theta)
		s.exchanges.Fold(labelled, b.Center, b.Weight)
		z := s.model.coordinates(labelled)
		floats.Sub(z, b.Mean)
		floats.Div(z, b.SD)
		linalg.SolveLower(b.Root, z)
		if density := -floats.Dot(z, z)/2 - b.logVolume(); i == 0 || density > highest {
			best, highest = place{i, labelled, z}, density
		}
	}
	return best
}

// carry returns the point with the scores z in a basin, and with new transition matrices drawn from it.
func (s *sweeper) carry(z []float64, to *basin, random *rand.Rand) []float64 {
	theta := make([]float64, len(s.model.parameters))
	for i, score := range z {
		if to.Root != nil {
			score = linalg.Dot(to.Root[i][:i+1], z)
		}
		if theta[i] = to.Mean[i] + to.SD[i]*score; s.model.isPositive(i) {
			theta[i] = math.Exp(theta[i])
		}
	}
	for k, counts := range to.Counts {
		matrix := linalg.CloneRows(counts)
		for _, row := range matrix {
			drawDirichlet(row, s.transitions.priorCount, random)
		}
		s.transitions.chains[k].write(theta, matrix)
	}
	return theta
}

// logWeight returns the log of the posterior density of a basin's scores and transition
// matrices, over the basin's density of those matrices. It leaves the filter at theta.
func (s *sweeper) logWeight(theta []float64, b *basin) float64 {
	weight, err := s.logLik(theta)
	if err != nil {
		return math.Inf(-1)
	}
	weight += s.equations.logPrior(theta) + b.logVolume()
	for i := range b.Mean {
		if s.model.isPositive(i) {
			weight += math.Log(theta[i])
		}
	}
	for k, counts := range b.Counts {
		for from, row := range counts {
			weight += logDirichletRatio(row, s.transitions.priorCount)
			for to, count := range row {
				if count > 0 {
					weight -= count * math.Log(s.transitions.each[k].matrix[from][to])
				}
			}
		}
	}
	return weight
}

// jump takes the place of the draw of the path. It is a Metropolis-Hastings step that carries the parameters
// to the same scores in another basin, with the path summed out by the filter, and then draws a path there.
func (s *sweeper) jump(theta []float64, random *rand.Rand) error {
	copy(s.saved, theta)
	from := s.locate(theta)
	to := (from.basin + 1 + random.IntN(len(s.basins)-1)) % len(s.basins)
	proposal := s.carry(from.z, &s.basins[to], random)
	// The way back must lead here again.
	if back := s.locate(proposal); back.basin == to && slices.Equal(back.theta, proposal) {
		threshold := s.logWeight(from.theta, &s.basins[from.basin]) - random.ExpFloat64()
		if s.logWeight(proposal, &s.basins[to]) > threshold && !s.equations.confine(proposal) {
			copy(theta, proposal)
			if err := s.drawWithNewPath(theta, random); !errors.Is(err, errThinPath) {
				return err
			}
			copy(theta, s.saved)
		}
	}
	if err := s.transitions.set(theta); err != nil {
		return err
	}
	return s.drawWithLastPath(theta, random)
}

// logDirichletRatio returns the log of the mean of the product of p^counts, for Dirichlet p with the prior count of each.
func logDirichletRatio(counts []float64, prior float64) float64 {
	logGamma := func(x float64) float64 {
		value, _ := math.Lgamma(x)
		return value
	}
	total := prior * float64(len(counts))
	sum := logGamma(total) - logGamma(total+floats.Sum(counts))
	for _, count := range counts {
		sum += logGamma(prior+count) - logGamma(prior)
	}
	return sum
}
