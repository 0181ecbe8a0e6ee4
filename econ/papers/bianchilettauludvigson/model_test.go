package bianchilettauludvigson

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/switching"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func TestEverySeedFindsTheHighestPeak(t *testing.T) {
	data := observables(t)
	for seed := range uint64(5) {
		estimates := must(Model().Maximize(t.Context(), data, switching.Search{Seed: seed}))
		testenv.Near(t, "the log-likelihood", estimates.LogLik(), 785.5941946, 1e-6)
		for name, want := range map[string]float64{
			"alpha1": 0.910155, "alpha2": 0.871292, "beta_a": 0.271537, "beta_y": 0.603302, "sigma": 0.00801974, "H11": 0.990102, "H22": 0.992422,
		} {
			testenv.Near(t, name, estimates.Params()[name], want, 2e-6)
		}
	}
}

// The values are those of an independent search in Python, from 61 or 151 starts.
func TestOtherSamplesReachTheReferencePeaks(t *testing.T) {
	data := observables(t)
	as := func(c, a, y string) *frames.Frame {
		return must(must(must(data.Select(c, a, y)).Rename(c, "c", a, "a", y, "y")).Balanced())
	}
	for want, sample := range map[float64]*frames.Frame{
		405.438: must(data.Window("", "1980Q4")), 533.157: must(data.Window("", "1990Q4")), 676.882: must(data.Window("", "2000Q4")),
		765.691: as("c_pce_2019", "a_2019", "y_2019"), 681.531: as("c_nipa_2022", "a", "y_nipa_2022"),
	} {
		if got := must(Model().Maximize(t.Context(), sample, switching.Search{})).LogLik(); got < want-0.001 {
			t.Errorf("on the data to %s the search stopped at %.3f, below %.3f", sample.End(), got, want)
		}
	}
}

func TestThePublishedPointGivesTheAuthorsSeries(t *testing.T) {
	data := observables(t)
	cay := must(Cay(Published(), data))
	testenv.Near(t, "the largest gap in fixed cay", floats.Norm(difference(cay, "fixed", data, "cay_fc_authors"), math.Inf(1)), 0, 1e-7)
	testenv.Near(t, "the largest gap in smoothed cay", floats.Norm(difference(cay, "smoothed", data, "cay_ms_authors"), math.Inf(1)), 0, 0.0009)
	if complete := must(cay.Balanced()); complete.Len() != 247 {
		t.Errorf("cay covers %d quarters", complete.Len())
	}
}

// This needs no data of the authors': the series are shipped, and the dates printed.
func TestTheVARAgreesWithTheReference(t *testing.T) {
	data := must(must(attach(PublishedRegimes(), must(macro()), macroSeries...)).Window("1955Q1", ""))
	model := macroVAR()
	params := must(model.FindMode(t.Context(), data, 0))
	steady := must(model.System(params)).SteadyStates()
	for regime, want := range [][4]float64{{3.50374, 3.49258, 2.07245, 1.93646}, {0.59643, 2.93017, 1.56832, 2.56029}} {
		for i, value := range want {
			series, column := []string{"real_rate", "gdp_growth"}[i%2], fmt.Sprint([]string{"mean", "sd"}[i/2], regime+1)
			testenv.Near(t, series+" "+column, must(steady.Value(series, column)), value, 1e-5)
		}
	}
	projections := must(model.Projections(params, data, 40))
	for date, want := range map[string][2][4]float64{
		"1965Q1": {{3.01926, 3.4256, 4.64492, 1.21397}, {2.45085, 2.11523, 3.17405, 2.078}},
		"1990Q1": {{3.32721, 3.15498, 5.83018, 2.66646}, {2.15853, 2.03028, 3.17873, 2.31233}},
	} {
		for i, series := range macroLabels {
			testenv.Near(t, date+" "+series[0], must(projections.Value(date, series[0])), want[0][i], 1e-5)
			testenv.Near(t, date+" "+series[0]+"_sd", must(projections.Value(date, series[0]+"_sd")), want[1][i], 1e-5)
		}
	}
}

func TestTheSimulatedSampleGivesTable1Back(t *testing.T) {
	estimates := must(Model().Maximize(t.Context(), must(Simulated(1)), switching.Search{}))
	for _, name := range []string{"alpha1", "alpha2", "beta_a", "beta_y", "sigma"} {
		testenv.Near(t, name, estimates.Params()[name], Published()[name], 3*estimates.StdErrors()[name])
	}
}

func TestPaperGivesThePublishedModelAndItsData(t *testing.T) {
	offline(t)
	paper, published := Paper(), Published()
	parameters := must(paper.Model()).Parameters()
	if len(parameters) != len(published) {
		t.Errorf("the model has %d parameters, and %d are published", len(parameters), len(published))
	}
	for _, parameter := range parameters {
		if value, found := published[parameter.Name]; !found || parameter.Value != value {
			t.Errorf("%s is %g, not the published %g", parameter.Name, parameter.Value, value)
		}
	}
	if _, err := Cay(published, must(paper.Data(""))); err != nil {
		t.Error(err)
	}
}

func TestAbsentInputsAreErrors(t *testing.T) {
	_, noAccounts := Build(nil)
	_, noData := Cay(Published(), nil)
	_, noParameters := Cay(nil, must(Simulated(1)))
	if noAccounts == nil || noData == nil || noParameters == nil {
		t.Errorf("the errors are %v; %v; %v", noAccounts, noData, noParameters)
	}
}
