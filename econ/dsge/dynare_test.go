package dsge

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// recorded is one run of Dynare, as testdata/language/record.m stored it.
type recorded struct {
	Variables, States []string
	Terms             map[string][][]float64
}

func dynare(t *testing.T, run string) recorded {
	var runs map[string]recorded
	testenv.ReadJSON(t, filepath.Join("testdata", "language", "dynare.json"), &runs)
	return runs[run]
}

func languageModel(name string, options ...LoadOption) *Model {
	return must(Load(filepath.Join("testdata", "language", name+".mod"), options...))
}

// agree checks each number to a tolerance, relative where the number is above one.
func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%s: got %d numbers, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*max(1, math.Abs(want[i]))) {
			t.Errorf("%s[%d] is %.12g, want %.12g", what, i, got[i], want[i])
			return
		}
	}
}

// inDynaresLayout returns a rule's terms with the lags in the order x, and each tensor as one row.
func inDynaresLayout(r Rule, x []int) map[string][]float64 {
	u := make([]int, len(r.Impact))
	for i := range u {
		u[i] = i
	}
	vector := func(v []float64, scale float64, a []int) (row []float64) {
		for _, i := range a {
			row = append(row, scale*v[i])
		}
		return row
	}
	matrix := func(m [][]float64, a, b []int) (row []float64) {
		for _, i := range a {
			row = append(row, vector(m[i], 1, b)...)
		}
		return row
	}
	cube := func(m [][][]float64, a, b, c []int) (row []float64) {
		for _, i := range a {
			row = append(row, matrix(m[i], b, c)...)
		}
		return row
	}
	terms := map[string][]float64{
		"steady": {r.Steady}, "ghx": vector(r.Transition, 1, x), "ghu": r.Impact, "ghs2": {2 * r.Intercepts[0]},
		"ghxx": matrix(r.XX, x, x), "ghxu": matrix(r.XU, x, u), "ghuu": matrix(r.UU, u, u),
	}
	if r.XXX != nil {
		terms["ghxss"], terms["ghuss"] = vector(r.RiskTransition, 2, x), vector(r.RiskImpact, 2, u)
		terms["ghxxx"], terms["ghxxu"] = cube(r.XXX, x, x, x), cube(r.XXU, x, x, u)
		terms["ghxuu"], terms["ghuuu"] = cube(r.XUU, x, u, u), cube(r.UUU, u, u, u)
	}
	return terms
}

func (r recorded) check(t *testing.T, s *Solution, variable, series string, scale float64) {
	t.Helper()
	var order []int
	for _, state := range r.States {
		order = append(order, slices.IndexFunc(s.model.Lags(), func(ours string) bool {
			return ours == state || strings.HasPrefix(ours, "AUX_EXPECT") && strings.HasPrefix(state, "AUX_EXPECT")
		}))
	}
	if slices.Contains(order, -1) || len(order) != len(s.model.Lags()) {
		t.Fatalf("the states are %v, want %v", s.model.Lags(), r.States)
	}
	ours := inDynaresLayout(must(s.Rules(series))[0], order)
	for term, rows := range r.Terms {
		agree(t, series+" "+term, ours[term], heap.Scaled(scale, linalg.RowVector(rows[slices.Index(r.Variables, variable)])).Data, 1e-9)
	}
}

func TestDecisionRulesAgreeWithDynare(t *testing.T) {
	for _, name := range []string{"third", "timing", "trends"} {
		t.Run(name, func(t *testing.T) {
			want, s := dynare(t, name), must(languageModel(name).Solve(nil))
			for _, variable := range want.Variables {
				want.check(t, s, variable, variable, 1)
			}
		})
	}
}

func TestThirdOrderPricesAgreeWithDynaresInsideTheModel(t *testing.T) {
	want, s := dynare(t, "third"), must(languageModel("third").Solve(nil))
	want.check(t, s, "p4", "y4", -0.25)
	want.check(t, s, "xr4", "excess_return(4)", 1)
	want.check(t, s, "share", "equity_price", 1)
}

func (r recorded) checkMoments(t *testing.T, report *Report, tolerance float64) {
	t.Helper()
	deviations := must(report.Moments.Column("sd"))
	for i, name := range report.Moments.Rows() {
		var correlations []float64
		for j, covariance := range r.Terms["covariance"][i] {
			correlations = append(correlations, covariance/deviations[i]/deviations[j])
		}
		agree(t, name+" correlations", must(report.Correlations.Column(name)), correlations, tolerance)
		agree(t, name+" mean", []float64{must(report.Moments.Value(name, "mean"))}, r.Terms["mean"][i], tolerance)
		if want, ok := r.Terms["autocorrelation"]; ok {
			agree(t, name+" autocorrelations", tableRow(report.Autocorrelations, name), want[i], tolerance)
		}
	}
}

func tableRow(table *frames.Table, label string) (row []float64) {
	for _, name := range table.Names() {
		row = append(row, must(table.Value(label, name)))
	}
	return row
}

func TestPrunedMomentsAgreeWithDynare(t *testing.T) {
	for _, order := range []string{"2", "3"} {
		m := languageModel("third", Define("ORDER", order))
		options := m.ReportOptions()
		options.Names = m.Variables()[:11] // at order 2 the next one is constant
		want := dynare(t, "third"+order)
		for i, row := range want.Terms["covariance"] {
			want.Terms["covariance"][i] = row[:11]
		}
		if order == "3" {
			// Dynare 5.3 has these wrong: it gives 0.2459 in TestCubeOfAnAutoregression, for 0.4464.
			delete(want.Terms, "autocorrelation")
		}
		want.checkMoments(t, must(must(m.Solve(nil)).Report(options)), 1e-7)
	}
}

func TestPrunedPathAgreesWithDynare(t *testing.T) {
	s := must(languageModel("third").Solve(nil))
	want := dynare(t, "third3").Terms["path"]
	quiet := s.law.Quiet()
	origin := quiet.Shifted(quiet.Resting(quiet.Ergodic, make([]float64, quiet.States())), heap.MulVec(quiet.Impact, []float64{0.1, 0.3, -0.02}))
	for i, path := range quiet.MeanPaths(origin, must(s.selected(nil)).rules[:len(want)], 5) {
		agree(t, s.model.Variables()[i], path, want[i], 1e-9)
	}
}

func TestReportAgreesWithDynare(t *testing.T) {
	// For the band-pass filter Dynare sums over a grid, which even at 192,000 points is coarse.
	for choice, tolerance := range []float64{1e-8, 1e-7, 2e-4} {
		t.Run(fmt.Sprint(choice), func(t *testing.T) {
			m, want := languageModel("tables", Define("OPTIONS", strconv.Itoa(choice))), dynare(t, fmt.Sprint("tables", choice))
			report := must(must(m.Solve(nil)).Report(m.ReportOptions()))
			want.checkMoments(t, report, tolerance)
			for i, name := range report.Moments.Rows() {
				agree(t, name+" shares", tableRow(report.VarianceDecomposition, name), want.Terms["shares"][i], tolerance)
				for k, responses := range report.Responses {
					agree(t, responses.Title()+" of "+name, line(responses, name), want.Terms["responses"][3*k+i], 1e-9)
				}
				if choice == 0 {
					agree(t, name+" shares at 4", tableRow(report.ConditionalDecompositions[1], name), want.Terms["conditional"][i], tolerance)
				}
			}
		})
	}
}

func TestEstimationAgreesWithDynare(t *testing.T) {
	for _, choice := range []string{"plain", "wide", "diffuse", "trend", "prefilter", "logs", "logswide"} {
		t.Run(choice, func(t *testing.T) {
			file := "estimated"
			if strings.HasPrefix(choice, "logs") {
				file = "logs"
			}
			m, want := languageModel(file, Define("CASE", choice), AtEstimation()), dynare(t, choice).Terms
			data, s := must(m.Data("")), must(m.Solve(nil))
			testenv.Near(t, "log-likelihood", must(econ.LogLik(m, data, nil)), want["density"][0][0], 1e-7)
			testenv.Near(t, "log prior", must(econ.LogPrior(m, nil)), want["density"][0][1], 1e-7)
			for k, shock := range must(s.SmoothedShocks(data)).Columns() {
				agree(t, shock.Name, shock.Values, want["shocks"][k], 1e-7)
			}
			for k, part := range must(s.ShockDecomposition(data, "x")).Columns() {
				agree(t, "part "+part.Name, part.Values, want["decomposition"][k], 1e-7)
			}
		})
	}
}
