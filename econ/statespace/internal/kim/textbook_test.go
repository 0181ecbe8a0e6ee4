package kim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/econb/econb/econ/internal/linalg"
)

// normal is a distribution of the states, with the probability of its regime.
type normal struct {
	weight     float64
	mean       *mat.VecDense
	covariance *mat.Dense
}

func dense(rows [][]float64) *mat.Dense {
	m := mat.NewDense(len(rows), len(rows[0]), nil)
	for r, row := range rows {
		m.SetRow(r, row)
	}
	return m
}

// tangent returns the value and the Jacobian of some rows of an equation.
func tangent(e Equation, rows []int, regime int, x *mat.VecDense) (*mat.VecDense, *mat.Dense) {
	value, jacobian := mat.NewVecDense(len(rows), nil), mat.NewDense(len(rows), x.Len(), nil)
	for i, r := range rows {
		sum := 0.0
		if e.Intercept != nil {
			sum = e.Intercept[regime][r]
		}
		for a, slope := range e.Slope[r] {
			bend := 0.0
			if e.Curvature != nil && e.Curvature[r] != nil {
				bend = mat.Dot(mat.NewVecDense(x.Len(), e.Curvature[r][a]), x)
			}
			sum += (slope + bend/2) * x.AtVec(a)
			jacobian.Set(i, a, slope+bend)
		}
		value.SetVec(i, sum)
	}
	return value, jacobian
}

func predict(m *Model, regime int, old normal) normal {
	rows := make([]int, old.mean.Len())
	for i := range rows {
		rows[i] = i
	}
	mean, a := tangent(m.Transition, rows, regime, old.mean)
	var covariance mat.Dense
	covariance.Product(a, old.covariance, a.T())
	covariance.Add(&covariance, dense(m.ShockCovariance[regime]))
	return normal{old.weight, mean, &covariance}
}

// update is the Kalman update on the values present. It multiplies the weight by their density.
func update(m *Model, regime int, prior normal, values []float64) normal {
	var rows []int
	var seen []float64
	for r, value := range values {
		if !math.IsNaN(value) {
			rows, seen = append(rows, r), append(seen, value)
		}
	}
	if len(rows) == 0 {
		return prior
	}
	forecast, c := tangent(m.Measurement, rows, regime, prior.mean)
	var cp, cpc, gain, covariance mat.Dense
	cp.Mul(c, prior.covariance)
	cpc.Mul(&cp, c.T())
	s := mat.NewSymDense(len(rows), nil)
	for i, r := range rows {
		for j, q := range rows {
			s.SetSym(i, j, cpc.At(i, j))
			if m.ErrorCovariance != nil {
				s.SetSym(i, j, cpc.At(i, j)+m.ErrorCovariance[r][q])
			}
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(s) || factor.SolveTo(&gain, &cp) != nil {
		panic("the test's model has a singular forecast covariance")
	}
	density := math.Exp(distmv.NormalLogProb(seen, forecast.RawVector().Data, &factor))
	var surprise, mean mat.VecDense
	surprise.SubVec(mat.NewVecDense(len(seen), seen), forecast)
	mean.MulVec(gain.T(), &surprise)
	mean.AddVec(&mean, prior.mean)
	covariance.Mul(gain.T(), &cp)
	covariance.Sub(prior.covariance, &covariance)
	covariance.Add(&covariance, mat.DenseCopyOf(covariance.T())) // rounding must not break symmetry
	covariance.Scale(0.5, &covariance)
	return normal{prior.weight * density, &mean, &covariance}
}

// matchMoments returns the normal distribution with a mixture's mean and covariance.
func matchMoments(parts []normal) normal {
	n := parts[0].mean.Len()
	whole := normal{0, mat.NewVecDense(n, nil), mat.NewDense(n, n, nil)}
	for _, part := range parts {
		whole.weight += part.weight
	}
	for _, part := range parts {
		whole.mean.AddScaledVec(whole.mean, part.weight/whole.weight, part.mean)
	}
	for _, part := range parts {
		var gap mat.VecDense
		var square mat.Dense
		gap.SubVec(part.mean, whole.mean)
		square.RankOne(part.covariance, 1, &gap, &gap)
		square.Scale(part.weight/whole.weight, &square)
		whole.covariance.Add(whole.covariance, &square)
	}
	return whole
}

// textbookLogLik is the filter of Kim (1994), linearised as the extended Kalman filter is.
func textbookLogLik(m *Model, data [][]float64, presample int) float64 {
	var filtered []normal
	for _, probability := range m.InitialProbability {
		filtered = append(filtered, normal{probability, mat.NewVecDense(len(m.InitialMean), m.InitialMean), dense(m.InitialCovariance)})
	}
	total := 0.0
	for t, values := range data {
		pairs := make([][]normal, len(filtered)) // [new][old]
		for from, old := range filtered {
			prior := predict(m, from, old)
			for to, move := range m.RegimeTransition[from] {
				prior.weight = old.weight * move
				pairs[to] = append(pairs[to], update(m, to, prior, values))
			}
		}
		density := 0.0
		for to := range filtered {
			filtered[to] = matchMoments(pairs[to])
			density += filtered[to].weight
		}
		for to := range filtered {
			filtered[to].weight /= density
		}
		if t >= presample {
			total += math.Log(density)
		}
	}
	return total
}

// A generator draws models in which a share of the coefficients is not zero.
type generator struct {
	*rand.Rand
	filled float64
}

func newGenerator(seed int) generator {
	return generator{rand.New(rand.NewPCG(uint64(seed), 1)), []float64{1, 0.5, 0.2}[seed%3]}
}

func (g generator) matrix(rows, columns int, size float64) [][]float64 {
	m := linalg.NewRows(rows, columns)
	for _, row := range m {
		for c := range row {
			if g.Float64() < g.filled {
				row[c] = size * (2*g.Float64() - 1)
			}
		}
	}
	return m
}

func (g generator) covariance(n int) [][]float64 {
	covariance := linalg.NewRows(n, n)
	linalg.SetGram(covariance, g.matrix(n, n, 1/math.Sqrt(float64(n))))
	for i, row := range covariance {
		row[i] += 0.2
	}
	return covariance
}

func (g generator) probabilities(n int) []float64 {
	p, total := make([]float64, n), 0.0
	for i := range p {
		p[i] = 0.05 + g.Float64()
		total += p[i]
	}
	linalg.Scale(p, 1/total)
	return p
}

func (g generator) equation(regimes, rows, states int, size float64, curved bool) Equation {
	e := Equation{Slope: g.matrix(rows, states, size)}
	if g.IntN(5) > 0 {
		e.Intercept = g.matrix(regimes, rows, 0.5)
	}
	for r := 0; curved && r < rows; r++ {
		var curvature [][]float64
		if g.IntN(3) > 0 {
			curvature = g.matrix(states, states, 0.1/float64(states))
			for a := range states {
				for b := range a {
					curvature[b][a] = curvature[a][b]
				}
			}
		}
		e.Curvature = append(e.Curvature, curvature)
	}
	return e
}

// forget makes an equation independent of a state.
func forget(e Equation, state int) {
	for _, slope := range e.Slope {
		slope[state] = 0
	}
	for _, curvature := range e.Curvature {
		for other := range curvature {
			curvature[state][other], curvature[other][state] = 0, 0
		}
	}
}

// model draws a model with states of every role that a plan tells apart.
func (g generator) model(regimes, states, observables int, curved bool) *Model {
	m := &Model{
		Transition:         g.equation(regimes, states, states, 0.9/math.Sqrt(float64(states)), curved && g.IntN(4) > 0),
		Measurement:        g.equation(regimes, observables, states, 1, curved && g.IntN(4) > 0),
		ErrorCovariance:    g.covariance(observables),
		InitialProbability: g.probabilities(regimes),
		InitialMean:        g.matrix(1, states, 1)[0],
		InitialCovariance:  g.covariance(states),
	}
	for range regimes {
		m.ShockCovariance = append(m.ShockCovariance, g.covariance(states))
		m.RegimeTransition = append(m.RegimeTransition, g.probabilities(regimes))
	}
	for state := 1; state < states; state++ {
		switch g.IntN(8) {
		case 0: // unused
			forget(m.Measurement, state)
			forget(m.Transition, state)
		case 1: // measured only
			forget(m.Transition, state)
		case 2, 3: // a pure shock, most often correlated with nothing
			clear(m.Transition.Slope[state])
			if m.Transition.Curvature != nil {
				m.Transition.Curvature[state] = nil
			}
			if g.IntN(4) > 0 {
				isolate(m.ShockCovariance, state)
			}
		}
	}
	m.Measurement.Slope[0][0] = 1 // some state is used
	return m
}

func isolate(covariances [][][]float64, state int) {
	for _, covariance := range covariances {
		for other := range covariance {
			if other != state {
				covariance[state][other], covariance[other][state] = 0, 0
			}
		}
	}
}

// data draws observations of which a share is missing.
func (g generator) data(periods, observables int, missing float64) [][]float64 {
	data := linalg.NewRows(periods, observables)
	for _, row := range data {
		for r := range row {
			if row[r] = g.NormFloat64(); g.Float64() < missing {
				row[r] = math.NaN()
			}
		}
	}
	return data
}
