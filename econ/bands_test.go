package econ_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func TestBandsAreQuantilesOverTheDraws(t *testing.T) {
	fit := estimate(t, withGibbs{}, series(1).WithNotes("simulated"), econ.Options{Draws: 3000})
	s, options := must(fit.Statistics("rate")), econ.BandOptions{Draws: 12_000, Inner: []float64{0.5}}
	values := func(p econ.Params) []float64 { return []float64{p["rate"], -2 * p["rate"]} }

	bands := must(fit.Bands(t.Context(), func(p econ.Params) (*frames.Frame, error) { return series(values(p)...), nil }, options))
	testenv.Near(t, "center", must(bands.Center.Value("1990Q1", "y")), s.Median, 1e-12)
	testenv.Near(t, "lower", must(bands.Lower.Value("1990Q2", "y")), -2*s.Q95, 1e-12)
	testenv.Near(t, "inner", conjugatePosterior["rate"].CDF(must(bands.Inner[0].Upper.Value("1990Q1", "y"))), 0.75, 0.02)
	if err := bands.Check(); err != nil || !slices.Contains(bands.Center.Notes(), "simulated") {
		t.Errorf("%v, notes %v", err, bands.Center.Notes())
	}

	curves := must(fit.CurveBands(t.Context(), func(p econ.Params) (*frames.Curves, error) {
		return frames.NewCurves("h", []float64{0, 1}, frames.Line{Name: "zero", Values: make([]float64, 2)}, frames.Line{Name: "y", Values: values(p)})
	}, options))
	testenv.Near(t, "upper", must(curves.Line("y")).Upper[0], s.Q95, 1e-12)

	options.Mean = true
	table := must(fit.TableBands(t.Context(), func(p econ.Params) (*frames.Table, error) {
		return frames.NewTable("", []string{"one", "two"}, frames.Column{Name: "y", Values: values(p)})
	}, options))
	testenv.Near(t, "mean", must(table.Value("one", "y")), s.Mean, 1e-12)
	testenv.Near(t, "lower", must(table.Value("one", "y lower")), s.Q05, 1e-12)

	derived := must(fit.Derive("twice", func(p econ.Params) float64 { return 2 * p["rate"] }))
	testenv.Near(t, "derived", must(derived.Summary().Value("twice", "q95")), 2*s.Q95, 1e-12)
	testenv.Near(t, "derived draw", must(derived.Draws("twice"))[9000], 2*must(fit.Chains("rate"))[3][0], 0)
	testenv.Near(t, "RNE of independent draws", must(must(derived.Diagnostics(t.Context())).Value("twice", "rne")), 1, 0.15)

	latent := must(fit.Latent(econ.BandOptions{}))
	testenv.Near(t, "a latent count from 0 to 255", must(latent.Center.Value("2000Q1", "count")), 128, 15)
	testenv.Near(t, "a latent constant", must(latent.Lower.Value("2000Q2", "count")), 7, 0)
}

func TestBandsReportFailures(t *testing.T) {
	fit := estimate(t, withGibbs{}, nil, econ.Options{Draws: 100})
	failAbove := func(limit float64) (*frames.Bands, error) {
		return fit.Bands(t.Context(), func(p econ.Params) (*frames.Frame, error) {
			if p["rate"] > limit {
				return nil, errors.New("explosive")
			}
			return series(p["rate"]), nil
		}, econ.BandOptions{})
	}
	if notes := must(failAbove(1.2)).Center.Notes(); len(notes) != 2 || !strings.Contains(notes[0], "not depend on q:") || !strings.Contains(notes[1], "of 200 draws are left out: explosive") {
		t.Errorf("notes %q", notes)
	}
	_, err := failAbove(0.3)
	testenv.WantError(t, err, "of 200 draws: explosive")
	_, err = fit.Bands(t.Context(), func(econ.Params) (*frames.Frame, error) { panic("oops") }, econ.BandOptions{})
	testenv.WantError(t, err, "panic: oops")
	_, err = fit.Bands(t.Context(), nil, econ.BandOptions{Level: 90})
	testenv.WantError(t, err, "between 0 and 1")
	_, err = fit.Forecast(t.Context(), 4, econ.BandOptions{})
	testenv.WantError(t, err, "cannot forecast")
	_, err = fit.TableBands(t.Context(), nil, econ.BandOptions{})
	testenv.WantError(t, err, "it is nil")
	_, err = fit.Derive("twice", nil)
	testenv.WantError(t, err, "gives twice is nil")
	_, err = fit.Sample(-1)
	testenv.WantError(t, err, "cannot be negative")
	_, err = fit.Reweight(t.Context(), econ.FilterOptions{}, 0)
	testenv.WantError(t, err, "must be positive")
}

// predictable is meanModel with sd 1, able to simulate. Its "regime" is whether y is positive.
type predictable struct{ econ.Model }

func (m predictable) Replicate(p econ.Params, data *frames.Frame, seed uint64) (*frames.Frame, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	return data.Map(func(float64) float64 { return p["mean"] + random.NormFloat64() }), nil
}

func (m predictable) DrawFuture(p econ.Params, data *frames.Frame, horizon int, seed uint64) (*frames.Frame, error) {
	path, err := m.Replicate(p, must(frames.New(data.End().Add(1), frames.Column{Name: "y", Values: make([]float64, horizon)})), seed)
	if err != nil {
		return nil, err
	}
	return path.Derive("positive", func(y []float64) float64 { return 0.5 + math.Copysign(0.5, y[0]) }, "y")
}

// After the one observation 2, the mean is N(1, 1/2) and the next observation N(1, 3/2).
func TestPredictionsAllowForParametersAndShocks(t *testing.T) {
	fit := estimate(t, predictable{meanModel(1, nil)}, series(2), econ.Options{Draws: 2000})
	fan := must(fit.Forecast(t.Context(), 2, econ.BandOptions{Draws: 8000}))
	testenv.Near(t, "95% quantile", must(fan.Upper.Value("1990Q3", "y")), 1+1.6449*math.Sqrt(1.5), 0.1)
	testenv.Near(t, "regime probability", must(fan.Center.Value("1990Q2", "positive")), 0.7929, 0.02)
	if len(fan.Inner) != 2 {
		t.Errorf("the fan has %d inner bands", len(fan.Inner))
	}
	var replicated []float64
	for _, sample := range must(fit.Predictive(t.Context(), 4000)) {
		replicated = append(replicated, must(sample.Value("1990Q1", "y")))
	}
	testenv.Near(t, "predictive variance", stat.Variance(replicated, nil), 1.5, 0.12)
}
