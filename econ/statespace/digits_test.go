package statespace

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// Whichever filter a model is given to, it must agree with the square-root form.
func TestNoInitialVarianceLosesDigits(t *testing.T) {
	for seed := range uint64(cases(150)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := seeded(seed)
			l := randomLinear(random, 10)
			y := withGaps(random, must(l.simulate(make([]frames.Period, 10), nil, random)).observables)
			deviations := make([]float64, len(l.States))
			for a := range deviations {
				deviations[a] = math.Pow(10, float64(random.IntN(2))*7*random.Float64())
				for _, s := range l.Systems { // zeros keep a wide state from the observables for a while
					s.Transition[a][random.IntN(len(deviations))] = 0
					linalg.Scale(s.Loading[0][a:a+1], float64(random.IntN(2)))
					linalg.AddScaledRows(s.ErrorCovariance, 0.01, Independent(Sum(len(l.Observables))...))
				}
			}
			l.Diffuse, l.InitialMean, l.InitialCovariance = nil, make([]float64, len(deviations)), Independent(deviations...)
			data := quarterly(l.Observables, y)
			want := must(must(l.newRootFilter(must(newSample(data, l.Observables, nil)), true)).smooth())
			forms := []Form{l}
			if m, err := l.Model(); err == nil {
				forms = append(forms, m)
				near(t, "Kim.LogLik", must(must(NewKim(data, l.Observables)).LogLik(m)), want.LogLik, 1e-5)
			}
			near(t, "Kalman.LogLik", must(must(NewKalman(data, l.Observables)).LogLik(l)), want.LogLik, 1e-5)
			for _, form := range forms {
				alike(t, fmt.Sprintf("%T filtered", form), must(Filter(form, data)).States, want.Filtered.States, 1e-5)
				alike(t, fmt.Sprintf("%T smoothed", form), must(Smooth(form, data)).States, want.States, 1e-5)
			}
		})
	}
}

// A constant of unknown size passes down a chain of lags to the observable. With n values y of it, an error
// variance h and an initial variance v, the covariance of y is h I + v 11', whose density has a closed form.
func TestAWideStateFarFromTheObservablesKeepsItsDigits(t *testing.T) {
	const wide, noise, periods = 1e10, 1e-4, 30
	for _, lags := range []int{1, 3, 4, 7, 20} {
		for _, unit := range []float64{1, 1e-8} { // of the states
			n := lags + 1
			m := &Model{
				Observables: []string{"y"}, Transition: Equation{Slope: linalg.NewRows(n, n)}, Measurement: Equation{Slope: linalg.NewRows(1, n)},
				ShockCovariance: [][][]float64{linalg.NewRows(n, n)}, ErrorCovariance: [][]float64{{noise}},
				InitialMean: make([]float64, n), InitialCovariance: linalg.NewRows(n, n),
			}
			for a := range n {
				m.States = append(m.States, fmt.Sprint("x", a))
				m.Transition.Slope[a][max(a-1, 0)] = 1
			}
			m.Measurement.Slope[0][lags], m.InitialCovariance[0][0] = 1/unit, wide*unit*unit
			y := flatten(randomMatrix(seeded(1), periods, 1, math.Sqrt(noise)))
			// The initial state is that of the period before the data.
			blind, seen := y[:lags-1], y[lags-1:]
			floats.AddConst(5, seen)
			count, mean := float64(len(seen)), stat.Mean(seen, nil)
			squares := (floats.Dot(blind, blind)+count*stat.PopVariance(seen, nil))/noise + count*mean*mean/(noise+count*wide)
			want := -(periods*math.Log(2*math.Pi*noise) + math.Log1p(count*wide/noise) + squares) / 2
			near(t, fmt.Sprintf("%d lags in units of %g", lags, unit), must(must(NewKim(series(y...), m.Observables)).LogLik(m)), want, 1e-7)
		}
	}
}

// The variance of a cubic trend grows with the sixth power of the time for which it goes unobserved.
func TestAStartThatWidensOverAGapKeepsItsDigits(t *testing.T) {
	m := &Model{
		States: []string{"level", "slope", "bend", "twist"}, Observables: []string{"y"},
		Transition:  Equation{Slope: [][]float64{{1, 1, 0, 0}, {0, 1, 1, 0}, {0, 0, 1, 1}, {0, 0, 0, 1}}},
		Measurement: Equation{Slope: [][]float64{{1, 0, 0, 0}}}, ShockCovariance: [][][]float64{Independent(0.1, 0, 0, 0)}, ErrorCovariance: Independent(1),
		InitialMean: make([]float64, 4), InitialCovariance: Independent(1, 1, 1, 1000),
	}
	for i, delay := range []int{0, 5, 40, 100, 45, 45, 45} {
		before := max(i-3, 0) // values before the gap
		data := series(slices.Insert(flatten(randomMatrix(seeded(1), 20, 1, 1)), before, slices.Repeat([]float64{math.NaN()}, delay)...)...)
		want, _, err := must(newRootFilter(m, must(newSample(data, m.Observables, nil)), false)).run(nil)
		if err != nil {
			t.Fatal(err)
		}
		near(t, fmt.Sprint("Kim.LogLik after ", delay), must(must(NewKim(data, m.Observables)).LogLik(m)), want, 1e-6)
		near(t, fmt.Sprint("Filter after ", delay), must(Filter(m, data)).LogLik, want, 1e-6)
		linear := &Linear{
			States: m.States, Observables: m.Observables, InitialMean: m.InitialMean, InitialCovariance: m.InitialCovariance,
			Systems: []System{{Transition: m.Transition.Slope, ShockCovariance: m.ShockCovariance[0], Loading: m.Measurement.Slope, ErrorCovariance: m.ErrorCovariance}},
		}
		near(t, fmt.Sprint("Kalman.LogLik after ", delay), must(must(NewKalman(data, m.Observables)).LogLik(linear)), want, 1e-6)
	}
}

func TestDiffuseCoefficientsOnCalendarYearsAreLeastSquares(t *testing.T) {
	const periods = 60
	l := &Linear{States: []string{"constant", "year", "square", "last"}, Observables: []string{"y"}}
	l.Diffuse = l.States
	var regressors [][]float64
	for period := range periods {
		year := 1990 + float64(period)/4
		regressors = append(regressors, []float64{1, year, year * year, float64(period / (periods - 1))})
		l.Systems = append(l.Systems, System{
			Transition: Independent(1, 1, 1, 1), ShockCovariance: Independent(0, 0, 0, 0), Loading: regressors[period:], ErrorCovariance: Independent(1),
		})
	}
	y := flatten(randomMatrix(seeded(1), periods, 1, 1))
	var inverse mat.Dense // of the regressors, by QR
	if err := inverse.Solve(dense(regressors), dense(Independent(Sum(periods)...))); err != nil {
		t.Fatal(err)
	}
	want := Moments{
		Mean:       [][]float64{product(&inverse, mat.NewVecDense(periods, y)).RawMatrix().Data},
		Covariance: [][][]float64{slices.Collect(slices.Chunk(product(&inverse, inverse.T()).RawMatrix().Data, 4))},
	}
	got := must(Smooth(l, series(y...)))
	for period := range periods {
		alike(t, "coefficients", got.States.from(period), want, 1e-6)
	}
	near(t, "Kalman.LogLik", must(must(NewKalman(series(y...), l.Observables)).LogLik(l)), got.LogLik, 1e-6)
}

func TestVolatilityFilterRefusesAStartThatItWouldLose(t *testing.T) {
	data := series(8, 8.01, 8.03, 8.03, 8.05, 8.06)
	m := &StochasticVolatility{Base: *withVariance(straightLine(), 1e7), Factors: noisyVolatility(0, 0).Factors}
	m.Factors[0].Law.Mean = -60
	filter := must(NewVolatilityFilter(data, m.Base.Observables, VolatilityOptions{}))
	near(t, "at 1e7", must(filter.LogLik(m, 1)), must(Filter(&m.Base, data)).LogLik, 1e-4)
	m.Base = *withVariance(straightLine(), 1e12)
	testenv.WantError(t, errorOf(filter.LogLik(m, 1)), "InitialCovariance is over")
}

func TestStatesAreDrawnWhenErrorsAreSingularAndNearlyCollinear(t *testing.T) {
	for seed := range uint64(20) {
		l, y := singularModel(seed, 3)
		y[1] = []float64{0.1, 0.2, 0.3}
		sources := randomMatrix(seeded(seed), 2, 3, 1)
		sources[0][1], sources[1][1] = sources[0][0], 1.001*sources[1][0]
		linalg.SetGram(l.Systems[1].ErrorCovariance, sources)
		draw := must(DrawStates(l, quarterly(l.Observables, y), 1, 1))[0]
		// The combination of the errors that no source moves is zero.
		s, errors := l.Systems[1], make([]float64, 3)
		s.measure(errors, must(newSample(draw, l.States, nil)).values[1])
		linalg.AddScaled(errors, -1, y[1])
		near(t, "volume", mat.Det(dense(append(sources, errors))), 0, 1e-6)
	}
}
