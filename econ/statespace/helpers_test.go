package statespace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// flatten lists the numbers in a number or in nested slices of numbers.
func flatten(value any) []float64 {
	var all []float64
	switch v := value.(type) {
	case float64:
		all = []float64{v}
	case []float64:
		all = v
	case [][]float64:
		for _, row := range v {
			all = append(all, row...)
		}
	case [][][]float64:
		for _, matrix := range v {
			all = append(all, flatten(matrix)...)
		}
	case Moments:
		all = append(flatten(v.Mean), flatten(v.Covariance)...)
	}
	return all
}

// distance is the largest absolute difference between two equal shapes.
func distance[T any](a, b T) float64 {
	x, y := flatten(a), flatten(b)
	if len(x) != len(y) || len(x) == 0 {
		return math.Inf(1)
	}
	top := 0.0
	for i := range x {
		top = max(top, math.Abs(x[i]-y[i]))
	}
	return top
}

func near[T any](t testing.TB, what string, got, want T, tolerance float64) {
	t.Helper()
	if gap := distance(got, want); !(gap <= tolerance) {
		t.Errorf("%s is off by %.3g, tolerance %.3g\n got %.300s\nwant %.300s",
			what, gap, tolerance, fmt.Sprint(flatten(got)), fmt.Sprint(flatten(want)))
	}
}

func quarterly(names []string, rows [][]float64) *frames.Frame {
	return must(frameOf(frames.Quarter(2000, 1), names, rows))
}

func numbered(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i)
	}
	return names
}

func randomMatrix(random *rand.Rand, rows, columns int, scale float64) [][]float64 {
	matrix := linalg.NewRows(rows, columns)
	for _, row := range matrix {
		for c := range row {
			row[c] = scale * random.NormFloat64()
		}
	}
	return matrix
}

func randomCovariance(random *rand.Rand, size, rank int, scale float64) [][]float64 {
	covariance := linalg.NewRows(size, size)
	for _, row := range randomMatrix(random, rank, size, scale) {
		linalg.AddSquare(covariance, 1, row)
	}
	return covariance
}

func randomProbabilities(random *rand.Rand, rows, size int) [][]float64 {
	matrix := randomMatrix(random, rows, size, 1)
	for _, row := range matrix {
		normalise(row)
	}
	return matrix
}

// switchingModel returns a random model without curvature.
func switchingModel(random *rand.Rand, states, observables, regimes int) *Model {
	m := &Model{
		States:      numbered("x", states),
		Observables: numbered("y", observables),
		Transition: Equation{
			Intercept: randomMatrix(random, regimes, states, 0.5),
			Slope:     randomMatrix(random, states, states, 0.4),
		},
		Measurement: Equation{
			Intercept: randomMatrix(random, regimes, observables, 0.5),
			Slope:     randomMatrix(random, observables, states, 1),
		},
		ErrorCovariance:    randomCovariance(random, observables, observables+2, 0.3),
		RegimeTransition:   randomProbabilities(random, regimes, regimes),
		InitialProbability: randomProbabilities(random, 1, regimes)[0],
		InitialMean:        randomMatrix(random, 1, states, 1)[0],
		InitialCovariance:  randomCovariance(random, states, states, 1),
	}
	for s := range regimes {
		m.ShockCovariance = append(m.ShockCovariance, randomCovariance(random, states, states, 0.4*float64(s+1)))
	}
	return m
}

// yieldCurveModel reads the Amisano-Tristani model of 2010 or 2017.
func yieldCurveModel(t testing.TB, year int) *Model {
	var m Model
	testenv.ReadJSON(t, fmt.Sprintf("testdata/at%d.json", year), &m)
	return &m
}

func referenceData(t testing.TB, file string) *frames.Frame {
	return must(frames.Read(testenv.Shared(t, "reference", "amisano-tristani", file)))
}

// statsmodelsCase is one of the cases in testdata/statsmodels.json.
type statsmodelsCase struct {
	Model                                     Linear
	Data                                      [][]*float64
	DiffusePeriods                            int
	PeriodLogLik                              []float64
	Filtered, Forecasts, Smoothed, NextShocks Moments
}

func readStatsmodels(t *testing.T, name string) (statsmodelsCase, *frames.Frame) {
	var cases map[string]statsmodelsCase
	testenv.ReadJSON(t, "testdata/statsmodels.json", &cases)
	return cases[name], cases[name].data()
}

func (c statsmodelsCase) data() *frames.Frame {
	rows := linalg.NewRows(len(c.Data), len(c.Model.Observables))
	for period, row := range c.Data {
		for r, value := range row {
			rows[period][r] = math.NaN()
			if value != nil {
				rows[period][r] = *value
			}
		}
	}
	return quarterly(c.Model.Observables, rows)
}
