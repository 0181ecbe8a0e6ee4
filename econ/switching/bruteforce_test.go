package switching_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
)

// A trial is a random model with its parameters, written out a second time as plain equations.
type trial struct {
	model  trialModel
	params econ.Params
	data   *frames.Frame

	names       []string
	lags        int
	memory      int         // the earlier regimes that an equation reads
	transition  [][]float64 // between joint regimes
	firstRegime []int       // that of the first chain, by joint regime
	// equation returns the intercepts, the matrices of lags and the shocks' root in row t along a path.
	equation func(t int, path []int) (intercept []float64, lags [][][]float64, root [][]float64)
}

type trialModel interface {
	gibbsModel
	Forecast(params econ.Params, data *frames.Frame, horizon int) (*frames.Frame, error)
}

// randomChain names the parameters of a random transition matrix.
func randomChain(random *rand.Rand, params econ.Params, prefix string, regimes int) [][]float64 {
	matrix := make([][]float64, regimes)
	for i := range matrix {
		for range regimes {
			matrix[i] = append(matrix[i], 0.1+random.Float64())
		}
		matrix[i][i] += 2 * random.Float64()
		floats.Scale(1/floats.Sum(matrix[i]), matrix[i])
		for j, p := range matrix[i] {
			if regimes > 2 || regimes == 2 && i == j {
				params[fmt.Sprintf("%sH%d%d", prefix, i+1, j+1)] = p
			}
		}
	}
	return matrix
}

// randomRegression has either form, and perhaps a regressor and a second chain for the variance.
func randomRegression(random *rand.Rand, rows int) *trial {
	c := &trial{params: econ.Params{}, names: []string{"y"}, lags: random.IntN(3), data: noise(rows, random.Uint64(), "y", "x")}
	regimes, meanForm, regressors := 1+random.IntN(3), random.IntN(2) == 0, []string{"x"}[:random.IntN(2)]
	chains := []switching.Chain{{Regimes: regimes, Intercept: true, Slopes: regressors, Lags: c.lags > 0, Variance: true}}
	first, second := randomChain(random, c.params, "", regimes), [][]float64{{1}}
	if regimes < 3 && random.IntN(4) == 0 {
		chains = append(chains, switching.Chain{Variance: true})
		chains[0].Variance, second = false, randomChain(random, c.params, "chain2_", 2)
	}
	joint := regimes * len(second)
	for from := range joint {
		c.transition, c.firstRegime = append(c.transition, make([]float64, joint)), append(c.firstRegime, from/len(second))
		for to := range joint {
			c.transition[from][to] = first[from/len(second)][to/len(second)] * second[from%len(second)][to%len(second)]
		}
	}
	draw := func(name, separator string, count int, low, high float64) []float64 {
		values := make([]float64, count)
		for i := range values {
			values[i] = low + (high-low)*random.Float64()
			if count == 1 {
				c.params[name] = values[i]
			} else {
				c.params[fmt.Sprint(name, separator, i+1)] = values[i]
			}
		}
		return values
	}
	level, build := "alpha", switching.NewInterceptAR
	if meanForm {
		level, build, c.memory = "mu", switching.NewMeanAR, c.lags
	}
	c.model = must(build("y", regressors, c.lags, switching.Options{Chains: chains}))
	alpha, beta, x := draw(level, "", regimes, -1, 1), make([]float64, regimes), must(c.data.Column("x"))
	if len(regressors) > 0 {
		beta = draw("beta_x", "_", regimes, -1, 1)
	}
	var phi [][]float64
	for lag := range c.lags {
		phi = append(phi, draw(fmt.Sprint("phi", lag+1), "_", regimes, -0.8, 0.8))
	}
	variances := regimes
	if len(chains) > 1 {
		variances = 2
	}
	sigma := draw("sigma", "", variances, 0.5, 2)
	c.equation = func(t int, path []int) ([]float64, [][][]float64, [][]float64) {
		mean := func(t int) float64 { return alpha[c.firstRegime[path[t]]] + beta[c.firstRegime[path[t]]]*x[t] }
		intercept, lags := mean(t), [][][]float64{}
		for lag := range c.lags {
			slope := phi[lag][c.firstRegime[path[t]]]
			if lags = append(lags, [][]float64{{slope}}); meanForm {
				intercept -= slope * mean(t-lag-1)
			}
		}
		return []float64{intercept}, lags, [][]float64{{sigma[path[t]%variances]}}
	}
	return c
}

func randomVAR(random *rand.Rand, rows int) *trial {
	c := &trial{params: econ.Params{}, names: []string{"a", "b", "c"}[:1+random.IntN(3)], lags: 1 + random.IntN(2)}
	regimes, n := 1+random.IntN(3), len(c.names)
	c.data, c.transition = noise(rows, random.Uint64(), c.names...), randomChain(random, c.params, "", regimes)
	c.model = must(switching.NewVAR(c.names, switching.VAROptions{Lags: c.lags, Regimes: regimes}))
	intercepts, roots, lags := make([][]float64, regimes), make([][][]float64, regimes), make([][][][]float64, regimes)
	for s := range regimes {
		c.firstRegime, lags[s] = append(c.firstRegime, s), make([][][]float64, c.lags)
		for i, equation := range c.names {
			intercepts[s], roots[s] = append(intercepts[s], random.NormFloat64()), append(roots[s], make([]float64, n))
			c.params[fmt.Sprintf("c_%s_%d", equation, s+1)] = intercepts[s][i]
			for lag := range c.lags {
				lags[s][lag] = append(lags[s][lag], make([]float64, n))
				for j, variable := range c.names {
					lags[s][lag][i][j] = random.Float64() - 0.5
					c.params[fmt.Sprintf("A%d_%s_%s_%d", lag+1, equation, variable, s+1)] = lags[s][lag][i][j]
				}
			}
			for j := range i + 1 {
				roots[s][i][j] = 0.5 + random.Float64()
			}
			for j, variable := range c.names[:i+1] {
				c.params[fmt.Sprintf("Sigma_%s_%s_%d", variable, equation, s+1)] = floats.Dot(roots[s][i], roots[s][j])
			}
		}
	}
	c.equation = func(t int, path []int) ([]float64, [][][]float64, [][]float64) {
		return intercepts[path[t]], lags[path[t]], roots[path[t]]
	}
	return c
}

func (c *trial) values() [][]float64 {
	var values [][]float64
	for _, name := range c.names {
		values = append(values, must(c.data.Column(name)))
	}
	return values
}

// blank makes values missing at random, but for the first complete period, and all from the row end on.
func (c *trial) blank(random *rand.Rand, end int) {
	for i, values := range c.values() {
		for t := c.lags + 1; t < len(values); t++ {
			if t >= end || random.Float64() < 0.4/float64(len(c.names)) {
				values[t] = math.NaN()
			}
		}
		c.data = must(c.data.With(frames.Column{Name: c.names[i], Values: values}))
	}
}

// eachPath visits every path of joint regimes over the rows that matter, with its probability under an ergodic start.
func (c *trial) eachPath(rows int, visit func(path []int, probability float64)) {
	var limit mat.Dense
	limit.Pow(mat.NewDense(len(c.transition), len(c.transition), slices.Concat(c.transition...)), 512)
	path := make([]int, rows)
	var extend func(t int, probability float64, next []float64)
	extend = func(t int, probability float64, next []float64) {
		if t == rows {
			visit(path, probability)
			return
		}
		for regime, p := range next {
			path[t] = regime
			extend(t+1, probability*p, c.transition[regime])
		}
	}
	extend(c.lags-c.memory, 1, limit.RawRowView(0))
}

func isComplete(values [][]float64, from, to int) bool {
	return !slices.ContainsFunc(values, func(series []float64) bool { return floats.HasNaN(series[from : to+1]) })
}

// along writes the rows first to last along a path as normal variables, given the data before them.
// Each is a vector: its mean, and then its loadings on independent shocks.
func (c *trial) along(values [][]float64, path []int, first, last int) map[[2]int][]float64 {
	n, cells := len(values), map[[2]int][]float64{}
	for t := first; t <= last; t++ {
		intercept, lags, root := c.equation(t, path)
		for i := range n {
			cell := make([]float64, 1+n*(last+1-first))
			cell[0] = intercept[i]
			copy(cell[1+n*(t-first):], root[i])
			for lag, matrix := range lags {
				for j, slope := range matrix[i] {
					if earlier, ok := cells[[2]int{j, t - lag - 1}]; ok {
						floats.AddScaled(cell, slope, earlier)
					} else {
						cell[0] += slope * values[j][t-lag-1]
					}
				}
			}
			cells[[2]int{i, t}] = cell
		}
	}
	return cells
}

// project conditions the cells on the data, by Gram-Schmidt, and returns the data's density.
func project(cells map[[2]int][]float64, values [][]float64, first, last int) float64 {
	density := 1.0
	for t := first; t <= last; t++ {
		for i, series := range values {
			if math.IsNaN(series[t]) {
				continue
			}
			gap := slices.Clone(cells[[2]int{i, t}])
			gap[0] -= series[t]
			variance := floats.Dot(gap[1:], gap[1:])
			density *= math.Exp(-gap[0]*gap[0]/variance/2) / math.Sqrt(2*math.Pi*variance)
			for _, cell := range cells {
				floats.AddScaled(cell, -floats.Dot(cell[1:], gap[1:])/variance, gap)
			}
		}
	}
	return density
}

// bruteForce holds sums over all paths. Its slices run over the rows of the data.
type bruteForce struct {
	likelihood         float64
	origin             int // the last complete period
	filtered, smoothed []float64
	// These are given the rows after the origin as well. The probabilities are those of regime 1.
	regime   []float64
	mean, sd [][]float64
}

func (c *trial) bruteForce() bruteForce {
	values, rows := c.values(), c.data.Len()
	series := func() []float64 { return make([]float64, rows) }
	b := bruteForce{filtered: series(), smoothed: series(), regime: series()}
	for t := c.lags; t < rows; t++ {
		if isComplete(values, t-c.lags, t) {
			b.origin = t
		}
	}
	for range values {
		b.mean, b.sd = append(b.mean, series()), append(b.sd, series())
	}
	known, total := series(), 0.0
	c.eachPath(b.origin+1, func(path []int, weight float64) {
		for t := c.lags; t <= b.origin; t++ {
			if isComplete(values, t-c.lags, t) {
				weight *= project(c.along(values, path, t, t), values, t, t)
			}
			if known[t] += weight; c.firstRegime[path[t]] == 0 {
				b.filtered[t] += weight
			}
		}
		b.likelihood += weight
		for t := range path {
			if c.firstRegime[path[t]] == 0 {
				b.smoothed[t] += weight
			}
		}
	})
	c.eachPath(rows, func(path []int, weight float64) {
		for t := c.lags; t <= b.origin; t++ {
			if isComplete(values, t-c.lags, t) {
				weight *= project(c.along(values, path, t, t), values, t, t)
			}
		}
		cells := c.along(values, path, b.origin+1, rows-1)
		weight *= project(cells, values, b.origin+1, rows-1)
		total += weight
		for at, cell := range cells {
			b.mean[at[0]][at[1]] += weight * cell[0]
			b.sd[at[0]][at[1]] += weight * floats.Dot(cell, cell)
			if at[0] == 0 && c.firstRegime[path[at[1]]] == 0 {
				b.regime[at[1]] += weight
			}
		}
	})
	floats.Div(b.filtered, known)
	floats.Scale(1/b.likelihood, b.smoothed)
	floats.Scale(1/total, b.regime)
	for i, means := range b.mean {
		floats.Scale(1/total, means)
		for t, mean := range means {
			b.sd[i][t] = math.Sqrt(max(b.sd[i][t]/total-mean*mean, 0))
		}
	}
	return b
}
