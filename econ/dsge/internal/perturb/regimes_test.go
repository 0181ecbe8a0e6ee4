package perturb

import (
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
)

// The first chain moves the level u between -1 and 3. The second sets the variance of e to 1 or 5.
const levelPersistence, levelVariance = 0.6, 3.0

func switchingEconomy() *Solution {
	level := linalg.Matrix{Rows: 2, Cols: 2, Data: []float64{0.9, 0.1, 0.3, 0.7}}
	volatility := linalg.Matrix{Rows: 2, Cols: 2, Data: []float64{0.8, 0.2, 0.8, 0.2}}
	const low, high = 0.9 * 0.1 * 16, 0.7 * 0.3 * 16 // the variance of the next level
	return must(trySolve(`var k y q w; varexo e u; model;
		k = 0.5*k(-1) + u + e; y = 0.9*y(+1) + u; q = y(+1)^2; w = e^2; end;`, 2, Regimes{
		Chains: []linalg.Matrix{level, volatility}, Transition: heap.Kronecker(level, volatility),
		Ergodic:    linalg.Outer([]float64{0.75, 0.25}, []float64{0.8, 0.2}),
		Covariance: linalg.Matrix{Rows: 4, Cols: 4, Data: []float64{1, 0, 0, low, 5, 0, 0, low, 1, 0, 0, high, 5, 0, 0, high}},
		Levels:     []Level{{Shock: 1, Chain: 0, Values: [2]float64{-1, 3}, Persistence: levelPersistence}},
	}))
}

func TestExpectationsOfASwitchingLevelAreExact(t *testing.T) {
	const multiplier = 1 / (1 - 0.9*levelPersistence) // y = multiplier * u
	s := switchingEconomy()
	y, q, w := s.Variable(1), s.Variable(2), s.Variable(3)
	origin := s.Switched(s.Resting([]float64{0, 1, 0, 0}, make([]float64, s.States())), 0, 1) // both chains high
	path := func(l *Law, r Rule) []float64 { return l.MeanPaths(origin, []Rule{r}, 2)[0] }
	const now, next = 3 * multiplier, 3 * multiplier * levelPersistence
	checkClose(t, "y", path(&s.Law, y), 1e-12, now, next, next*levelPersistence)
	checkClose(t, "y while the regime holds", path(s.Held(), y), 1e-12, now, now, now)
	checkClose(t, "the expected square", path(&s.Law, q)[:1], 1e-12, multiplier*multiplier*(0.3*1+0.7*9))
	checkClose(t, "the squared shock", path(&s.Law, w), 1e-12, 0, 5, 1.8)
	checkClose(t, "the squared shock while the regime holds", path(s.Held(), w), 1e-12, 0, 5, 5)
	checkClose(t, "the squared shock on a quiet path", path(s.Quiet(), w), 0, 0, 0, 0)
	checkClose(t, "the expected square on a quiet path", path(s.Quiet(), q), 1e-12, path(&s.Law, q)...)

	simulated := s.NewPath(origin, seeded(0))
	for range 50 {
		simulated.Step()
		checkClose(t, "the simulated y", []float64{simulated.Value(y)}, 1e-12, multiplier*[]float64{-1, -1, 3, 3}[simulated.Regime])
	}
}

func TestVarianceSplitsBetweenShocksAndChains(t *testing.T) {
	const (
		far       = 100
		perUnit   = 1 / (1 - 0.5*0.5)
		fromLevel = levelVariance * perUnit * (1 + 0.5*levelPersistence) / (1 - 0.5*levelPersistence) // of an AR(2)
	)
	s := switchingEconomy()
	k := s.Variable(0)
	checkClose(t, "the variance", must(s.Variances().Autocovariances([]Rule{k}, 0))[0].Data, 1e-11, fromLevel+1.8*perUnit)
	sources := s.Variances().ForecastErrors(s.Resting(s.Ergodic, make([]float64, s.States())), k, far)[far]
	checkClose(t, "the shocks' parts", sources.Shocks, 1e-11, perUnit, 0)
	checkClose(t, "the chains' parts", sources.Chains, 1e-11, fromLevel, 0.8*perUnit)
}
