package switching

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// A law moves a state x, whose last element is always one, through one period
// of one regime: x(t) = motion x(t-1) + a shock to the first few elements.
type law struct {
	motion           [][]float64
	covariance, root [][]float64 // of the shock, with its Cholesky factor
}

func newLaw(size int, covariance [][]float64) law {
	l := law{linalg.NewRows(size, size), linalg.CloneRows(covariance), linalg.NewRows(len(covariance), len(covariance))}
	l.motion[size-1][size-1] = 1
	for i, row := range l.root {
		copy(row, covariance[i][:i+1])
	}
	linalg.CholeskyFrom(0, l.root, collinear)
	return l
}

// move returns the mean of the state after x or, given a source of shocks, a draw of it.
func (l law) move(x []float64, shocks *rand.Rand) []float64 {
	next := make([]float64, len(x))
	linalg.AddProduct(next, l.motion, x)
	for j := 0; j < len(l.root) && shocks != nil; j++ {
		shock := shocks.NormFloat64()
		for i, row := range l.root {
			next[i] += row[j] * shock
		}
	}
	return next
}

// spread returns the state's covariance one period later, F P F' + Q.
func (l law) spread(covariance [][]float64) [][]float64 {
	next := linalg.NewRows(len(covariance), len(covariance))
	linalg.SandwichRows(next, linalg.NewRows(len(next), len(next)), l.motion, covariance)
	for i, row := range l.covariance {
		floats.Add(next[i][:len(row)], row)
	}
	return next
}

// A mixture gathers the mean and variance of a number over exclusive events. It works
// with deviations from the mean, since E[y²] - E[y]² loses the spread of a series far from zero.
type mixture struct{ probability, mean, variance float64 }

func (m *mixture) absorb(probability, mean, variance float64) {
	if probability == 0 {
		return
	}
	m.probability += probability
	share, gap := probability/m.probability, mean-m.mean
	m.mean += share * gap
	m.variance = (1-share)*(m.variance+share*gap*gap) + share*variance
}

func (m *mixture) sd() float64 { return math.Sqrt(max(m.variance, 0)) }

// A stateMixture is a mixture for the whole state.
type stateMixture struct {
	probability float64
	mean        []float64
	covariance  [][]float64
}

func (m *stateMixture) absorb(probability float64, mean []float64, covariance [][]float64) {
	if probability == 0 {
		return
	}
	m.probability += probability
	share, gap := probability/m.probability, floats.SubTo(make([]float64, len(mean)), mean, m.mean)
	floats.AddScaled(m.mean, share, gap)
	linalg.AddSquare(m.covariance, share, gap)
	for i, row := range m.covariance {
		floats.Scale(1-share, row)
		floats.AddScaled(row, share, covariance[i])
	}
}

// regimeMoments holds each regime's probability, and the mean and covariance of the state given that regime.
// They follow an exact recursion: Propositions 1 and 2 of Bianchi, Lettau and Ludvigson (2016).
type regimeMoments []stateMixture

func newRegimeMoments(regimes, size int) regimeMoments {
	moments := make(regimeMoments, regimes)
	for j := range moments {
		moments[j] = stateMixture{mean: make([]float64, size), covariance: linalg.NewRows(size, size)}
	}
	return moments
}

// advance returns the moments one period later: each regime's law moves the mixture of those that lead to it.
func (m regimeMoments) advance(transition [][]float64, laws []law) regimeMoments {
	next := newRegimeMoments(len(m), len(m[0].mean))
	for j, l := range laws {
		for i, from := range m {
			next[j].absorb(from.probability*transition[i][j], from.mean, from.covariance)
		}
		next[j].mean, next[j].covariance = l.move(next[j].mean, nil), l.spread(next[j].covariance)
	}
	return next
}

// describe returns the mean and standard deviation of loading[regime]'x.
func (m regimeMoments) describe(loading [][]float64) (mean, sd float64) {
	var all mixture
	for j, given := range m {
		all.absorb(given.probability, linalg.Dot(loading[j], given.mean), quadraticForm(given.covariance, loading[j]))
	}
	return all.mean, all.sd()
}

func quadraticForm(matrix [][]float64, x []float64) float64 {
	sum := 0.0
	for i, value := range x {
		sum += value * linalg.Dot(matrix[i], x)
	}
	return sum
}

// sdSuffix names the column of a series' standard deviation.
const sdSuffix = "_sd"

// momentColumns names means and standard deviations, each [series][period].
func momentColumns(names []string, means, sds [][]float64) []frames.Column {
	var columns []frames.Column
	for i, name := range names {
		columns = append(columns, frames.Column{Name: name, Values: means[i]}, frames.Column{Name: name + sdSuffix, Values: sds[i]})
	}
	return columns
}
