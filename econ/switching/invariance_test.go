package switching_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// A fittedModel can be asked for everything that must not depend on how it was written down.
type fittedModel interface {
	trialModel
	Maximize(ctx context.Context, data *frames.Frame, search switching.Search) (*switching.Estimates, error)
}

// clearRegimes returns the series a and b in two regimes of level and spread, with a few values missing, and the noise x and z.
func clearRegimes(random *rand.Rand) *frames.Frame {
	const periods = 70
	data := noise(periods+4, random.Uint64(), "a", "b", "x", "z")
	first := 10 + random.IntN(20)
	for _, name := range []string{"a", "b"} {
		values := must(data.Column(name))
		for t := first; t < first+30; t++ {
			values[t] = 8 + 2*values[t]
		}
		values[3+random.IntN(periods-3)] = math.NaN()
		data = withValues(withValues(data, name, 0, values...), name, periods+random.IntN(2), gap(4)...)
	}
	return data
}

// writtenAs returns a model of a, with its variables or regressors in the given or the opposite order.
func writtenAs(kind uint64, reversed bool) (model fittedModel, explained []string) {
	regressors, explained := []string{"x", "z"}, []string{"a", "b"}
	if reversed {
		slices.Reverse(regressors)
		slices.Reverse(explained)
	}
	chains := []switching.Chain{{Intercept: true, Slopes: []string{"x"}, Variance: true}}
	switch kind % 3 {
	case 0:
		return must(switching.NewInterceptAR("a", regressors, 1, switching.Options{Chains: chains})), []string{"a"}
	case 1:
		return must(switching.NewMeanAR("a", regressors, 1, switching.Options{Chains: chains})), []string{"a"}
	}
	return must(switching.NewVAR(explained, switching.VAROptions{})), explained
}

func TestEstimatesAndForecastsDependOnNeitherUnitsNorOrderNorStart(t *testing.T) {
	for seed := range 6 * *repeats {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 21))
			data, units, origins := clearRegimes(random), map[string]float64{}, map[string]float64{}
			other := must(data.With(noise(data.Len(), seed, "unrelated").Columns()...))
			for _, column := range data.Columns() {
				unit := math.Pow(10, 16*random.Float64()-8)
				units[column.Name], origins[column.Name] = unit, unit*100*random.NormFloat64()
				for i, value := range column.Values {
					column.Values[i] = origins[column.Name] + unit*value
				}
				other = must(other.With(column))
			}
			model, explained := writtenAs(seed, false)
			reversed, _ := writtenAs(seed, true)
			plain := must(model.Maximize(t.Context(), data, switching.Search{Starts: 30}))
			changed := must(reversed.Maximize(t.Context(), other, switching.Search{Starts: 30, Seed: 1 + seed}))
			want := plain.LogLik()
			for _, name := range explained {
				want -= float64(plain.Observations()) * math.Log(units[name])
			}
			if math.Abs(changed.LogLik()-want) > 0.01 && len(plain.Warnings())+len(changed.Warnings()) > 0 {
				return // the searches differ, and say that they may
			}
			testenv.Near(t, "the log-likelihood", changed.LogLik(), want, 1e-6)
			forecast, moved := must(model.Forecast(plain.Params(), data, 3)), must(reversed.Forecast(changed.Params(), other, 3))
			for _, name := range explained {
				for h, date := range forecast.Periods() {
					testenv.Near(t, "a forecast", (must(moved.Value(date.String(), name))-origins[name])/units[name], must(forecast.Column(name))[h], 1e-3)
					testenv.Near(t, "its spread", must(moved.Value(date.String(), name+"_sd"))/units[name], must(forecast.Column(name + "_sd"))[h], 1e-3)
				}
			}
			stays := func(e *switching.Estimates) float64 { return e.StdErrors()["H11"] + e.StdErrors()["H22"] }
			testenv.Near(t, "the standard errors of staying", stays(changed), stays(plain), 0.01*stays(plain))
		})
	}
}

// swapLabels exchanges regimes 1 and 2 of the first chain.
func swapLabels(params econ.Params) econ.Params {
	swapped, swap := econ.Params{}, strings.NewReplacer("1", "2", "2", "1")
	_, secondChain := params["chain2_H11"]
	for name, value := range params {
		switch {
		case name[0] == 'H':
			name = swap.Replace(name)
		case secondChain && (strings.HasPrefix(name, "sigma") || strings.HasPrefix(name, "chain2")):
		default:
			name = name[:len(name)-1] + swap.Replace(name[len(name)-1:])
		}
		swapped[name] = value
	}
	return swapped
}

func TestProbabilitiesAndForecastsDoNotDependOnLabels(t *testing.T) {
	for seed := range 30 * *repeats {
		c := gappyTrial(seed)
		if _, switches := c.params["H11"]; !switches {
			continue
		}
		swapped := swapLabels(c.params)
		smoothed := must(must(c.model.Smoothed(c.params, c.data)).Balanced())
		nearTail(t, must(must(c.model.Smoothed(swapped, c.data)).Balanced()), "regime2", must(smoothed.Column("regime1")), 1e-12)
		forecast, relabelled := must(c.model.Forecast(c.params, c.data, 1)), must(c.model.Forecast(swapped, c.data, 1))
		nearTail(t, relabelled, "regime2", must(forecast.Column("regime1")), 1e-12)
		for _, name := range c.names {
			nearTail(t, relabelled, name, must(forecast.Column(name)), 1e-10)
		}
	}
}

func TestAPosteriorDoesNotDependOnUnits(t *testing.T) {
	var evidence, means []float64
	for _, unit := range []float64{1, 1e-7, 1e7} {
		data := steps([]float64{-3, 0.02, 3}, 10, 10, 10).Scale(unit)
		fit := estimate(t, levels(properPrior(0, 3*unit, 0.5*unit), meanAndVariance), data, econ.Options{Draws: 2000, Chains: 1})
		evidence = append(evidence, must(fit.MarginalLikelihood(t.Context())).Best()+30*math.Log(unit))
		means = append(means, (fit.Mean()["alpha1"]+fit.Mean()["alpha2"])/unit)
	}
	for i := range 2 {
		testenv.Near(t, "the marginal likelihood", evidence[i+1], evidence[0], 0.15)
		testenv.Near(t, "the sum of the levels", means[i+1], means[0], 0.25)
	}
}
