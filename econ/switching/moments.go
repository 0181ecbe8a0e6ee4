package switching

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// A law moves a state x, whose last element is always one, through one period
// of one regime: x(t) = motion x(t-1) + a shock with the given covariance.
type law struct{ motion, covariance *mat.Dense }

func newLaw(size int) law {
	l := law{mat.NewDense(size, size, nil), mat.NewDense(size, size, nil)}
	l.motion.Set(size-1, size-1, 1)
	return l
}

// regimeMoments holds E[x x' 1{regime j}] for each regime j. As x ends in one,
// the last column is E[x 1{regime j}] and the corner is the regime's probability.
// Unlike x, these follow a linear recursion: Propositions 1 and 2 of Bianchi,
// Lettau and Ludvigson (2016) in one formula.
type regimeMoments []*mat.Dense

func newRegimeMoments(regimes, size int) regimeMoments {
	moments := make(regimeMoments, regimes)
	for j := range moments {
		moments[j] = mat.NewDense(size, size, nil)
	}
	return moments
}

// add records that with this probability the state is x and the regime is j.
func (m regimeMoments) add(j int, probability float64, x []float64) {
	vector := mat.NewVecDense(len(x), x)
	m[j].RankOne(m[j], probability, vector, vector)
}

func (m regimeMoments) probabilities() []float64 {
	p := make([]float64, len(m))
	for j, moment := range m {
		size, _ := moment.Dims()
		p[j] = moment.At(size-1, size-1)
	}
	return p
}

// advance returns the moments one period later: F_j (sum_i H_ij M_i) F_j' + p_j Q_j.
func (m regimeMoments) advance(transition [][]float64, laws []law) regimeMoments {
	size, _ := m[0].Dims()
	next := newRegimeMoments(len(m), size)
	var product mat.Dense
	for j, l := range laws {
		for i, moment := range m {
			addScaled(next[j], transition[i][j], moment)
		}
		probability := next[j].At(size-1, size-1)
		product.Mul(l.motion, next[j])
		next[j].Mul(&product, l.motion.T())
		addScaled(next[j], probability, l.covariance)
	}
	return next
}

// describe returns the mean and standard deviation of loading[regime]'x.
func (m regimeMoments) describe(loading [][]float64) (mean, sd float64) {
	square := 0.0
	for j, moment := range m {
		g := mat.NewVecDense(len(loading[j]), loading[j])
		mean += linalg.Dot(loading[j], moment.RawRowView(len(loading[j])-1))
		square += mat.Inner(g, moment, g)
	}
	return mean, deviation(mean, square)
}

func deviation(mean, meanSquare float64) float64 { return math.Sqrt(max(meanSquare-mean*mean, 0)) }

func addScaled(sum *mat.Dense, factor float64, term *mat.Dense) {
	linalg.AddScaled(sum.RawMatrix().Data, factor, term.RawMatrix().Data)
}

// sdSuffix names the column of a series' standard deviation.
const sdSuffix = "_sd"

// maxHorizon keeps a mistyped horizon from exhausting memory.
const maxHorizon = 1_000_000

func checkHorizon(horizon, least int) error {
	if horizon < least || horizon > maxHorizon {
		return fmt.Errorf("the horizon is %d; it must lie between %d and %d", horizon, least, maxHorizon)
	}
	return nil
}

// momentColumns names means and standard deviations, each [series][period].
func momentColumns(names []string, means, sds [][]float64) []frames.Column {
	var columns []frames.Column
	for i, name := range names {
		columns = append(columns, frames.Column{Name: name, Values: means[i]}, frames.Column{Name: name + sdSuffix, Values: sds[i]})
	}
	return columns
}
