package longrun

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
)

// The linear states after the three factors: the error u in the level of consumption, and last
// month's u, xc and xpi.
const levelError, laggedError, laggedGrowth, laggedInflation, linearStates = 3, 4, 5, 6, 7

// The first two observables; the yields follow.
const consumptionRow, inflationRow, firstYieldRow = 0, 1, 2

// StateSpace returns the model as the filters of package statespace take it. The data give the
// default size of the yields' errors.
//
// Observed consumption growth is the true one plus u(t) - u(t-1), where u is the quarter's error
// plus the month's, less the mean of the quarter's three monthly errors.
func (m *Model) StateSpace(params econ.Params, data *frames.Frame) (*statespace.StochasticVolatility, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	theta, err := params.Vector(m.Parameters())
	if err != nil {
		return nil, err
	}
	e, err := m.newEconomy(data)
	if err != nil {
		return nil, err
	}
	if err := e.Solve(theta); err != nil {
		return nil, err
	}
	return e.stateSpace(), nil
}

// economy is the model at one draw, with what it takes from the data.
type economy struct {
	model          *Model
	errorVariances []float64 // of the yields
	solution       Solution
	yields         []Affine
}

func (m *Model) newEconomy(data *frames.Frame) (*economy, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	if data == nil {
		return nil, errNoData
	}
	if data.Frequency() != frames.Monthly {
		return nil, fmt.Errorf("the long-run-risk model needs monthly data with their dates, but these are %v", data.Frequency())
	}
	if err := checkUnits(data, m.Observables()); err != nil {
		return nil, err
	}
	e := &economy{model: m}
	for i, maturity := range m.observedMaturities() {
		if m.options.YieldErrors != nil {
			e.errorVariances = append(e.errorVariances, m.options.YieldErrors[i]*m.options.YieldErrors[i])
			continue
		}
		yields, err := data.Column(yieldName(maturity))
		if err != nil {
			return nil, err
		}
		variance := stat.Variance(slices.DeleteFunc(yields, math.IsNaN), nil)
		if !(variance > 0) {
			return nil, fmt.Errorf("%s does not vary in the data, so its error has no default size; give Options.YieldErrors", yieldName(maturity))
		}
		e.errorVariances = append(e.errorVariances, variance/100)
	}
	return e, nil
}

// Solve moves the economy to a draw. Without yields it needs no prices.
func (e *economy) Solve(theta []float64) (err error) {
	if e.solution.calibration, err = e.model.calibration(theta); err != nil || e.model.options.NoYields {
		return err
	}
	if err := e.solution.solve(); err != nil {
		return err
	}
	e.yields = e.solution.yields(e.yields, e.model.options.Maturities)
	return nil
}

// levelErrorLaw returns, for each month of the quarter, the law u = onLast u(-1) + onSecondLast u(-2) + noise.
// Within a quarter u has the variance V = 2σ²/3 + σq² and the covariance C = σq² - σ²/3.
func (c *calibration) levelErrorLaw() (months [3]struct{ onLast, onSecondLast, variance float64 }) {
	monthly, quarterly := c.monthlyError*c.monthlyError, c.quarterlyError*c.quarterlyError
	variance, covariance := 2*monthly/3+quarterly, quarterly-monthly/3
	if variance == 0 {
		return months
	}
	months[0].variance = variance
	months[1].onLast, months[1].variance = covariance/variance, max(0, variance-covariance*covariance/variance)
	weight := covariance / (variance + covariance)
	months[2].onLast, months[2].onSecondLast, months[2].variance = weight, weight, max(0, variance-2*weight*covariance)
	return months
}

func (e *economy) stateSpace() *statespace.StochasticVolatility {
	c := &e.solution.calibration
	form := &statespace.StochasticVolatility{Base: statespace.Linear{
		States:      append(factorNames[:], "u", "u(-1)", "xc(-1)", "xpi(-1)"),
		Observables: e.model.Observables(), CycleStart: frames.Month(2000, 1),
	}}
	rows := len(form.Base.Observables)
	intercept, loading, errors := make([]float64, rows), linalg.New(rows, linearStates), linalg.New(rows, rows)
	intercept[consumptionRow], intercept[inflationRow] = c.muC, c.muPi
	loading.Set(consumptionRow, laggedGrowth, 1)
	loading.Set(consumptionRow, levelError, 1)
	loading.Set(consumptionRow, laggedError, -1)
	loading.Set(inflationRow, laggedInflation, 1)
	for i, yield := range e.yields {
		intercept[firstYieldRow+i] = yield.Constant
		copy(loading.Row(firstYieldRow+i), yield.Factors[:])
		errors.Set(firstYieldRow+i, firstYieldRow+i, e.errorVariances[i])
	}
	for _, month := range c.levelErrorLaw() {
		transition, shocks := linalg.New(linearStates, linearStates), linalg.New(linearStates, linearStates)
		transition.SetBlock(0, 0, c.factorTransition())
		transition.Set(levelError, levelError, month.onLast)
		transition.Set(levelError, laggedError, month.onSecondLast)
		transition.Set(laggedError, levelError, 1)
		transition.Set(laggedGrowth, growth, 1)
		transition.Set(laggedInflation, inflation, 1)
		shocks.Set(preference, preference, c.preferenceVariance())
		shocks.Set(levelError, levelError, month.variance)
		form.Base.Systems = append(form.Base.Systems, statespace.System{
			Transition: transition.RowSlices(nil), ShockCovariance: shocks.RowSlices(nil),
			Intercept: intercept, Loading: loading.RowSlices(nil), ErrorCovariance: errors.RowSlices(nil),
		})
	}
	for k := range c.volatilities() {
		form.Factors = append(form.Factors, e.volatilityFactor(k, rows))
	}
	return form
}

func (c *calibration) factorTransition() linalg.Matrix {
	return linalg.FromRows([][]float64{{c.rhoCC, c.rhoCPi, 0}, {0, c.rhoPi, 0}, {0, 0, c.rhoLambda}})
}

// volatilityFactor returns the log of variance k, with the effects of all the variances that follow it.
func (e *economy) volatilityFactor(k, rows int) statespace.VolatilityFactor {
	c := &e.solution.calibration
	effect := statespace.Effect{Intercept: make([]float64, rows)}
	for i := k; i < len(varianceNames); i += c.volatilities() {
		size := c.base[i] / c.base[k]
		if i < longGrowth {
			effect.ErrorCovariance = linalg.New(rows, rows).RowSlices(nil)
			effect.ErrorCovariance[i][i] = size
		} else {
			effect.ShockCovariance = linalg.New(linearStates, linearStates).RowSlices(nil)
			effect.ShockCovariance[i-longGrowth][i-longGrowth] = size
		}
		for j, yield := range e.yields {
			effect.Intercept[firstYieldRow+j] += size * yield.Variances[i]
		}
	}
	return statespace.VolatilityFactor{Name: varianceNames[k], Law: c.logVarianceLaws()[k], Effects: []statespace.Effect{effect}}
}

func (c *calibration) logVarianceLaws() []statespace.Volatility {
	laws := make([]statespace.Volatility, c.volatilities())
	for k := range laws {
		laws[k] = statespace.Volatility{Mean: math.Log(c.base[k]), Persistence: c.rhoH[k], Deviation: 2 * c.sigH[k]}
	}
	return laws
}

// isConstant reports whether no volatility moves, so that the Kalman filter is exact.
func (c *calibration) isConstant() bool { return c.sigH == [4]float64{} }
