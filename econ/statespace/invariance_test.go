package statespace

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

var moreCases = flag.Int("more", 1, "multiplies the number of random cases")

func cases(usual int) int { return usual * *moreCases }

// alike compares moments in units of the wanted standard deviations. NaN equals NaN.
func alike(t testing.TB, what string, got, want Moments, tolerance float64) {
	t.Helper()
	const floor = 1e-3 // for elements that are known exactly
	same := func(x, y, scale float64) bool {
		return x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= tolerance*scale
	}
	for period, v := range want.Covariance {
		deviation := func(a int) float64 { return floor + math.Sqrt(math.Abs(v[a][a])) }
		for a, mean := range want.Mean[period] {
			ok := same(got.Mean[period][a], mean, deviation(a)+math.Abs(mean))
			for b := range v {
				ok = ok && same(got.Covariance[period][a][b], v[a][b], deviation(a)*deviation(b))
			}
			if !ok {
				t.Errorf("%s, period %d, element %d:\n got %v %v\nwant %v %v", what, period, a, got.Mean[period][a], got.Covariance[period][a], mean, v[a])
				return
			}
		}
	}
}

// withGaps takes out single values, and perhaps the first row, the last and one between.
func withGaps(random *rand.Rand, y [][]float64) [][]float64 {
	for t, row := range y {
		whole := (t == 0 || t == 2 || t == len(y)-1) && random.IntN(3) == 0
		for r := range row {
			if whole || random.IntN(8) == 0 {
				row[r] = math.NaN()
			}
		}
	}
	return y
}

// A relabelling puts variable i in place[i], in other units. One more place may hold an unrelated variable.
type relabelling struct {
	place []int
	unit  []float64
	size  int
}

func newRelabelling(random *rand.Rand, size, added int, decades float64) relabelling {
	r := relabelling{place: random.Perm(size + added), size: size}
	for range r.place {
		r.unit = append(r.unit, math.Pow(10, decades*(2*random.Float64()-1)))
	}
	return r
}

func (r relabelling) inverse() relabelling {
	r.unit = slices.Clone(r.unit)
	for i := range r.unit {
		r.unit[i] = 1 / r.unit[i]
	}
	return r
}

func (r relabelling) names(old []string, added string) []string {
	names := slices.Repeat([]string{added}, len(r.place))
	for i, name := range old {
		names[r.place[i]] = name
	}
	return names
}

func (r relabelling) vector(old []float64) []float64 {
	if old == nil {
		return nil
	}
	vector := make([]float64, len(r.place))
	for i, value := range old {
		vector[r.place[i]] = r.unit[i] * value
	}
	return vector
}

// matrix relabels rows by r and columns by c. The unrelated variables have the given element in common.
func (r relabelling) matrix(old [][]float64, c relabelling, added float64) [][]float64 {
	if old == nil {
		return nil
	}
	matrix := linalg.NewRows(len(r.place), len(c.place))
	for i, row := range old {
		linalg.AddScaled(matrix[r.place[i]], r.unit[i], c.vector(row))
	}
	if len(r.place) > r.size && len(c.place) > c.size {
		matrix[r.place[r.size]][c.place[c.size]] = added * r.unit[r.size] * c.unit[c.size]
	}
	return matrix
}

// undo returns moments in the first order and units.
func (r relabelling) undo(m Moments) Moments {
	old := Moments{Mean: linalg.NewRows(len(m.Mean), r.size), Covariance: linalg.NewStack(len(m.Mean), r.size, r.size)}
	for t := range m.Mean {
		for a, i := range r.place[:r.size] {
			old.Mean[t][a] = m.Mean[t][i] / r.unit[a]
			for b, j := range r.place[:r.size] {
				old.Covariance[t][a][b] = m.Covariance[t][i][j] / r.unit[a] / r.unit[b]
			}
		}
	}
	return old
}

// A disguise writes a model in another way. Its unrelated observable is white noise around an
// unrelated autoregression, and has one value, of zero.
type disguise struct{ x, y relabelling }

func newDisguise(random *rand.Rand, s size) disguise {
	added := random.IntN(2)
	return disguise{newRelabelling(random, s.states, added, 8), newRelabelling(random, s.observables, added, 8)}
}

func (d disguise) system(s System) System {
	return System{
		d.x.vector(s.StateIntercept), d.x.matrix(s.Transition, d.x.inverse(), 0.6), d.x.matrix(s.ShockCovariance, d.x, 0.64),
		d.y.vector(s.Intercept), d.y.matrix(s.Loading, d.x.inverse(), 1), d.y.matrix(s.ErrorCovariance, d.y, 0),
	}
}

func (d disguise) linear(l *Linear) *Linear {
	other := &Linear{
		States: d.x.names(l.States, "unrelated"), Observables: d.y.names(l.Observables, "other"), Diffuse: l.Diffuse,
		InitialMean: d.x.vector(l.InitialMean), InitialCovariance: d.x.matrix(l.InitialCovariance, d.x, 1),
	}
	for _, s := range l.Systems {
		other.Systems = append(other.Systems, d.system(s))
	}
	return other
}

func (d disguise) model(m *Model, regimes relabelling) *Model {
	other := &Model{
		States: d.x.names(m.States, "unrelated"), Observables: d.y.names(m.Observables, "other"), Diffuse: m.Diffuse,
		Transition:       Equation{Intercept: regimes.matrix(m.Transition.Intercept, d.x, 0), Slope: d.x.matrix(m.Transition.Slope, d.x.inverse(), 0.6)},
		Measurement:      Equation{Intercept: regimes.matrix(m.Measurement.Intercept, d.y, 0), Slope: d.y.matrix(m.Measurement.Slope, d.x.inverse(), 1)},
		ErrorCovariance:  d.y.matrix(m.ErrorCovariance, d.y, 0),
		ShockCovariance:  make([][][]float64, m.Regimes()),
		RegimeTransition: regimes.matrix(m.RegimeTransition, regimes, 0), InitialProbability: regimes.vector(m.InitialProbability),
		InitialMean: d.x.vector(m.InitialMean), InitialCovariance: d.x.matrix(m.InitialCovariance, d.x, 1),
	}
	for s, covariance := range m.ShockCovariance {
		other.ShockCovariance[regimes.place[s]] = d.x.matrix(covariance, d.x, 0.64)
	}
	other.Measurement.Curvature = d.curvature(m.Measurement.Curvature, d.y)
	other.Transition.Curvature = d.curvature(m.Transition.Curvature, d.x)
	return other
}

func (d disguise) curvature(old [][][]float64, rows relabelling) [][][]float64 {
	if old == nil {
		return nil
	}
	curvature := make([][][]float64, len(rows.place))
	for r, matrix := range old {
		curvature[rows.place[r]] = d.x.inverse().matrix(matrix, d.x.inverse(), 0)
		for _, row := range curvature[rows.place[r]] {
			linalg.Scale(row, rows.unit[r])
		}
	}
	return curvature
}

// data returns the disguised data, and what the disguise adds to the log-likelihood.
func (d disguise) data(names []string, y [][]float64, states, diffuse []string) (data *frames.Frame, jacobian float64) {
	var rows [][]float64
	for t, row := range y {
		rows = append(rows, d.y.vector(row))
		for r, value := range row {
			if !math.IsNaN(value) {
				jacobian -= math.Log(d.y.unit[r])
			}
		}
		if len(d.y.place) > len(row) && t != 1 {
			rows[t][d.y.place[len(row)]] = math.NaN()
		} else if len(d.y.place) > len(row) {
			jacobian -= linalg.LogTwoPi/2 + math.Log(d.y.unit[len(row)])
		}
	}
	for _, name := range diffuse {
		jacobian += math.Log(d.x.unit[slices.Index(states, name)])
	}
	return quarterly(d.y.names(names, "other"), rows), jacobian
}

func stable(slope [][]float64) [][]float64 {
	for _, row := range slope {
		size := 0.0
		for _, value := range row {
			size += math.Abs(value)
		}
		linalg.Scale(row, 0.9/max(size, 0.9))
	}
	return slope
}

// randomLinear is constant or time-varying, with singular covariances, and a stationary, given or diffuse start.
func randomLinear(random *rand.Rand, periods int) *Linear {
	states, observables := 1+random.IntN(4), 1+random.IntN(3)
	l := &Linear{States: numbered("x", states), Observables: numbered("y", observables)}
	for range []int{1, periods}[random.IntN(2)] {
		l.Systems = append(l.Systems, System{
			randomMatrix(random, 1, states, 1)[0], stable(randomMatrix(random, states, states, 0.6)), randomCovariance(random, states, 1+random.IntN(states), 1),
			randomMatrix(random, 1, observables, 1)[0], randomMatrix(random, observables, states, 1), randomCovariance(random, observables, observables-random.IntN(2), 1),
		})
	}
	if start := random.IntN(3); start > 0 {
		l.InitialMean, l.InitialCovariance = randomMatrix(random, 1, states, 1)[0], randomCovariance(random, states, random.IntN(states+1), 1)
		l.Diffuse = l.States[:(start-1)*(1+random.IntN(states))]
	}
	return l
}

func TestLinearResultsSurviveADisguise(t *testing.T) {
	for seed := range uint64(cases(100)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := seeded(seed)
			l := randomLinear(random, 14)
			y := withGaps(random, must(l.simulate(make([]frames.Period, 14), nil, random)).observables)
			d := newDisguise(random, l.size())
			data, jacobian := d.data(l.Observables, y, l.States, l.Diffuse)
			other := d.linear(l)
			want, got := must(Smooth(l, quarterly(l.Observables, y))), must(Smooth(other, data))
			near(t, "log-likelihood", got.LogLik, want.LogLik+jacobian, 1e-6)
			near(t, "Kalman.LogLik", must(must(NewKalman(data, other.Observables)).LogLik(other)), got.LogLik, 1e-6)
			alike(t, "filtered states", d.x.undo(got.Filtered.States), want.Filtered.States, 1e-6)
			alike(t, "forecasts", d.y.undo(got.Filtered.Forecasts), want.Filtered.Forecasts, 1e-6)
			alike(t, "states", d.x.undo(got.States), want.States, 1e-6)
			alike(t, "shocks", d.x.undo(got.Shocks), want.Shocks, 1e-6)
			alike(t, "errors", d.y.undo(got.Errors), want.Errors, 1e-6)
		})
	}
}

func randomSwitching(random *rand.Rand) *Model {
	m := switchingModel(random, 1+random.IntN(4), 1+random.IntN(3), 1+random.IntN(3))
	stable(m.Transition.Slope)
	switch random.IntN(4) {
	case 0:
		m.InitialProbability, m.InitialMean, m.InitialCovariance = nil, nil, nil
	case 1:
		m.Diffuse = m.States[:1+random.IntN(len(m.States))]
	case 2:
		for range m.Observables {
			m.Measurement.Curvature = append(m.Measurement.Curvature, randomCovariance(random, len(m.States), 1, 0.1))
		}
	}
	return m
}

func TestSwitchingResultsSurviveADisguise(t *testing.T) {
	for seed := range uint64(cases(60)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := seeded(seed)
			m := randomSwitching(random)
			y := withGaps(random, must(m.simulate(make([]frames.Period, 14), nil, random)).observables)
			d, regimes := newDisguise(random, m.size()), newRelabelling(random, m.Regimes(), 0, 0)
			data, jacobian := d.data(m.Observables, y, m.States, m.Diffuse)
			other := d.model(m, regimes)
			want, got := must(Smooth(m, quarterly(m.Observables, y))), must(Smooth(other, data))
			near(t, "log-likelihood", got.LogLik, want.LogLik+jacobian, 1e-6)
			near(t, "Kim.LogLik", must(must(NewKim(data, other.Observables)).LogLik(other)), got.LogLik, 1e-6)
			alike(t, "filtered states", d.x.undo(got.Filtered.States), want.Filtered.States, 1e-6)
			alike(t, "states", d.x.undo(got.States), want.States, 1e-6)
			for period := range y {
				near(t, "probabilities", got.Probability[period], regimes.vector(want.Probability[period]), 1e-7)
				near(t, "by pairs", got.PairProbability[period], regimes.vector(want.PairProbability[period]), 1e-7)
			}
		})
	}
}

func TestInversionAndParticlesSurviveADisguise(t *testing.T) {
	for seed := range uint64(cases(8)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := seeded(seed)
			m := switchingModel(random, 2+random.IntN(2), 2, 1+random.IntN(2))
			stable(m.Transition.Slope)
			d, regimes := disguise{newRelabelling(random, len(m.States), 0, 8), newRelabelling(random, 2, 0, 8)}, newRelabelling(random, m.Regimes(), 0, 0)
			y := withGaps(random, must(m.simulate(make([]frames.Period, 5), nil, random)).observables)
			data, jacobian := d.data(m.Observables, y, nil, nil)
			got := must(ParticleFilter(t.Context(), d.model(m, regimes), data, 2000, seed))
			near(t, "particle likelihood", got.LogLik, enumerate(m, y).LogLik+jacobian, 0.4)

			m.ErrorCovariance = nil
			for s := range m.ShockCovariance {
				m.ShockCovariance[s] = randomCovariance(random, len(m.States), 2, 1)
			}
			y = must(m.simulate(make([]frames.Period, 5), nil, random)).observables
			data, jacobian = d.data(m.Observables, y, nil, nil)
			want := must(Invert(t.Context(), m, quarterly(m.Observables, y), InversionOptions{}))
			inverted := must(Invert(t.Context(), d.model(m, regimes), data, InversionOptions{}))
			near(t, "inversion likelihood", inverted.LogLik, want.LogLik+jacobian, 1e-4)
		})
	}
}

// The noise of a seed goes to the factors in their order, so results agree to rounding while that stays.
func TestVolatilityResultsSurviveADisguise(t *testing.T) {
	for seed := range uint64(cases(10)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := seeded(seed)
			m := &StochasticVolatility{Base: *randomLinear(random, 1)}
			m.Base.Diffuse = nil
			s := m.Base.size()
			d := newDisguise(random, s)
			other := &StochasticVolatility{Base: *d.linear(&m.Base)}
			for k, e := range []Effect{
				{ShockCovariance: randomCovariance(random, s.states, 1, 1), StateIntercept: randomMatrix(random, 1, s.states, 0.3)[0]},
				{ErrorCovariance: randomCovariance(random, s.observables, s.observables+1, 0.5), Intercept: randomMatrix(random, 1, s.observables, 0.3)[0]},
			} {
				law := Volatility{Mean: -0.5, Persistence: 0.8, Deviation: 0.3}
				m.Factors = append(m.Factors, VolatilityFactor{fmt.Sprint("h", k), law, []Effect{e}})
				e = Effect{d.x.vector(e.StateIntercept), d.x.matrix(e.ShockCovariance, d.x, 0), d.y.vector(e.Intercept), d.y.matrix(e.ErrorCovariance, d.y, 0)}
				other.Factors = append(other.Factors, VolatilityFactor{fmt.Sprint("h", k), law, []Effect{e}})
			}
			simulated, _, err := m.Simulate(frames.Quarter(2000, 1), 10, seed)
			y := withGaps(random, must(newSample(must(simulated, err), m.Base.Observables, nil)).values)
			data, jacobian := d.data(m.Base.Observables, y, nil, nil)
			options := VolatilityOptions{Particles: 1024}
			plain := must(NewVolatilityFilter(quarterly(m.Base.Observables, y), m.Base.Observables, options))
			disguised := must(NewVolatilityFilter(data, other.Base.Observables, options))
			near(t, "log-likelihood", must(disguised.LogLik(other, 1)), must(plain.LogLik(m, 1))+jacobian, 1e-6)
			want, got := must(plain.Filter(m, 1)), must(disguised.Filter(other, 1))
			alike(t, "log variances", got.LogVariances, want.LogVariances, 1e-6)
			alike(t, "states", d.x.undo(got.States), want.States, 1e-6)
			if seed < 2 {
				const draws = 100
				smoothed := must(disguised.Smooth(t.Context(), other, draws, 1))
				alike(t, "last smoothed log variances", smoothed.LogVariances.from(9), want.LogVariances.from(9), 4/math.Sqrt(draws))
				alike(t, "last smoothed states", d.x.undo(smoothed.States).from(9), want.States.from(9), 6/math.Sqrt(draws))
			}
		})
	}
}

func TestFilterSmootherForecastAndDrawsAgree(t *testing.T) {
	const periods, horizon, draws = 12, 2, 300
	for seed := range uint64(cases(12)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := seeded(seed)
			l := randomLinear(random, 1)
			y := withGaps(random, must(l.simulate(make([]frames.Period, periods), nil, random)).observables)
			d := newDisguise(random, l.size())
			data, _ := d.data(l.Observables, y, nil, nil)
			unseen := slices.Repeat([][]float64{slices.Repeat([]float64{math.NaN()}, len(l.Observables))}, horizon)
			padded, _ := d.data(l.Observables, slices.Concat(y, unseen), nil, nil)
			other := d.linear(l)
			smoothed, forecast := must(Smooth(other, padded)), must(Forecast(other, data, horizon))
			states := d.x.undo(smoothed.States)
			alike(t, "last filtered states", d.x.undo(smoothed.Filtered.States).from(periods-1), states.from(periods-1), 1e-8)
			alike(t, "forecast", d.x.undo(forecast.States), states.from(periods), 1e-8)
			alike(t, "as a Model", d.x.undo(must(Smooth(must(other.Model()), padded)).States), states, 1e-5)

			var histories, futures [][][]float64
			for i, history := range must(DrawStates(other, data, draws, seed)) {
				future := must(DrawFuture(other, data, horizon, uint64(i))).States
				histories = append(histories, must(newSample(history, other.States, nil)).values)
				futures = append(futures, must(newSample(future, other.States, nil)).values)
			}
			sampling := 5 * math.Sqrt(2.0/draws)
			alike(t, "drawn states", d.x.undo(sampleMoments(histories)), states.before(periods), sampling)
			alike(t, "drawn futures", d.x.undo(sampleMoments(futures)), states.from(periods), sampling)
		})
	}
}
