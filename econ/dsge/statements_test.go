package dsge

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/internal/testenv"
)

var recordFiles = flag.Int("dynare", 0, "run Dynare on the written files and on this many random ones, and store its densities")

const twoSeries = `var y z; varexo e u; parameters rho level; rho = 0.5; level = 1;
	model; y = level + rho*y(-1) + e; z = 0.8 + 0.6*z(-1) + u; end;
	initval; y = 2; z = 2; end;
	shocks; var e; stderr 0.3; var u; stderr 0.2; end;
	varobs y z;
	`

const (
	estimateRho = "estimated_params; rho, 0.6, beta_pdf, 0.5, 0.2; end;\n"
	estimate    = "\nestimation(datafile=recorded, plot_priors=0);"
)

// writtenFiles follow twoSeries. In each, something outside the estimation command changes its densities.
var writtenFiles = map[string]string{
	"plain":              estimateRho + estimate,
	"pair_in_init":       "estimated_params; corr e, u, normal_pdf, 0, 0.2; end; estimated_params_init; corr u, e, 0.5; end;" + estimate,
	"filter_fields":      estimateRho + "options_.lik_init = 2;\noptions_.presample = 4;\nn = 3;\noptions_.first_obs = n + 1;" + estimate,
	"wide_variance":      estimateRho + "options_.Harvey_scale_factor = 3;\nestimation(datafile=recorded, lik_init=2, plot_priors=0);",
	"field_overridden":   estimateRho + "options_.presample = 9;\nestimation(datafile=recorded, presample=2, plot_priors=0);",
	"field_not_reached":  estimateRho + "if 0\noptions_.presample = 9;\nend" + estimate,
	"data_command":       estimateRho + "set_time(2000Q1); data(file='recorded.m', first_obs=2001Q1, nobs=12); estimation(plot_priors=0);",
	"data_to_last":       estimateRho + "set_time(2000M1); data(file='recorded.m', first_obs=2000M3+2, last_obs=2001M6); estimation(plot_priors=0, nobs=5);",
	"data_with_trend":    estimateRho + "observation_trends; y (0.01); end; set_time(1990Y); data(file='recorded.m', first_obs=1995Y); estimation(plot_priors=0);",
	"logs_carry_over":    estimateRho + "stoch_simul(order=1, irf=0, loglinear, noprint);" + estimate,
	"logs_turned_off":    estimateRho + "stoch_simul(order=1, irf=0, loglinear, noprint);\noptions_.loglinear = 0;" + estimate,
	"order_does_not":     estimateRho + "stoch_simul(order=2, irf=0, noprint);\noptions_.order = 2;" + estimate,
	"homotopy":           estimateRho + "homotopy_setup; level, 1, 1.2; end; steady(homotopy_mode=1, homotopy_steps=2);" + estimate,
	"homotopy_of_shock":  estimateRho + "homotopy_setup; u, 0.1; end;\noptions_.homotopy_mode = 1;\nsteady(homotopy_steps=2);" + estimate,
	"homotopy_not_asked": estimateRho + "homotopy_setup; level, 1, 1.2; end; steady;" + estimate,
	"shock_setter":       estimateRho + "set_shock_stderr_value('e', 0.5);" + estimate,
	"setter_sets_name":   estimateRho + "set_param_value('level', 0.7);\nq = level;\nlevel = 2*q;" + estimate,
	"one_line_else":      estimateRho + "q = 1;\nif q > 2, q = 0.5; else q = 1.3; end\nlevel = q;" + estimate,
	"block_comment":      estimateRho + "verbatim;\nq = 1.1;\n%{\nq = 3;\n%}\nend;\nlevel = q;" + estimate,
	"normal_support":     "estimated_params; rho, 0.6, normal_pdf, 0.4, 0.2, 0, 0.5; end;" + estimate,
	"half_a_uniform":     "estimated_params; rho, 0.45, uniform_pdf, 0.5, 0.1, 0; end;" + estimate,
	"shifted_gamma":      "estimated_params; level, 1.1, gamma_pdf, 1, 0.2, 0.4; end;" + estimate,
	"unit_root_vars":     unitRoot + "unit_root_vars y;" + estimate,
	"diffuse_algorithm":  unitRoot + "steady(nocheck); estimation(datafile=recorded, kalman_algo=3, plot_priors=0);",
}

const unitRoot = "rho = 1; level = 0; estimated_params; stderr e, 0.4, inv_gamma_pdf, 0.3, 1; end;\n"

// A randomFile writes an estimation. One stream chooses what it says, and the other how: the order of
// names, lines and pairs, and where an option is given.
type randomFile struct{ what, how *rand.Rand }

func newRandomFile(seed, arrangement uint64) string {
	f := randomFile{rand.New(rand.NewPCG(seed, 1)), rand.New(rand.NewPCG(seed, 2+arrangement))}
	return f.model() + f.shocks() + f.estimated() + f.command()
}

func (f randomFile) number(from, to float64) string {
	return strconv.FormatFloat(from+(to-from)*f.what.Float64(), 'f', 3, 64)
}

func (f randomFile) sometimes() bool { return f.what.IntN(3) == 0 }

func (f randomFile) shuffled(items ...string) string {
	f.how.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return strings.Join(items, " ")
}

func (f randomFile) pair(first, second string) string {
	return strings.Replace(f.shuffled(first, second), " ", ", ", 1)
}

func (f randomFile) model() string {
	return f.shuffled("var "+f.shuffled("y", "z", "w")+";", "varexo "+f.shuffled("e", "u", "v")+";", "parameters "+f.shuffled("a", "b", "c")+";") + "\n" +
		f.shuffled("a = "+f.number(0.2, 0.8)+";", "b = "+f.number(0.1, 0.4)+";", "c = "+f.number(0.2, 0.7)+";") + "\nmodel; " +
		f.shuffled("y - 2 = a*(y(-1) - 2) + b*(w(+1) - 1) + e;", "z - 2 = c*(z(-2) - 2) + b*(y - 2) + u;", "w - 1 = 0.5*(w(-1) - 1) + v;") +
		" end;\ninitval; " + f.shuffled("y = 2;", "z = 2;", "w = 1;") + " end;\nvarobs " + f.shuffled("y", "z") + ";\n"
}

func (f randomFile) shocks() string {
	entries := []string{"var e; stderr " + f.number(0.2, 0.4) + ";", "var u = " + f.number(0.04, 0.1) + ";", "var v; stderr " + f.number(0.2, 0.4) + ";"}
	if f.sometimes() {
		entries = append(entries, "corr "+f.pair("e", "v")+" = "+f.number(-0.4, 0.4)+";")
	}
	if f.sometimes() {
		entries = append(entries, "var "+f.pair("u", "v")+" = "+f.number(-0.01, 0.01)+";")
	}
	if f.sometimes() {
		entries = append(entries, "corr "+f.pair("e", "u")+" = "+f.number(-0.3, 0.3)+";")
	}
	if f.sometimes() {
		entries = append(entries, "var y; stderr 0.1;", "var z = 0.02;", "corr "+f.pair("y", "z")+" = "+f.number(-0.4, 0.4)+";")
	}
	text := "shocks; " + f.shuffled(entries...) + " end;\n"
	if f.sometimes() {
		text += "shocks; var v; stderr " + f.number(0.3, 0.5) + "; end;\n"
	}
	return text
}

func (f randomFile) estimated() string {
	var lines, starts, bounds []string
	for _, candidate := range []struct {
		name   func() string
		priors []string
	}{
		{func() string { return "a" }, []string{"beta_pdf, 0.5, 0.2", "uniform_pdf, , , 0, 0.9", "beta_pdf, 0.4, 0.2, -0.5, 1"}},
		{func() string { return "b" }, []string{"gamma_pdf, 0.3, 0.1", "normal_pdf, 0.2, 0.3", "weibull_pdf, 0.3, 0.1"}},
		{func() string { return "stderr e" }, []string{"inv_gamma_pdf, 0.3, inf", "inv_gamma2_pdf, 0.3, 0.2"}},
		{func() string { return "stderr u" }, []string{"inv_gamma1_pdf, 0.3, 0.5", "uniform_pdf, 0.4, 0.2"}},
		{func() string { return "corr " + f.pair("e", "u") }, []string{"normal_pdf, 0.1, 0.3", "beta_pdf, 0.1, 0.3, -1, 1"}},
	} {
		if lines != nil && f.what.IntN(2) == 0 {
			continue
		}
		lines = append(lines, candidate.name()+", "+candidate.priors[f.what.IntN(len(candidate.priors))]+";")
		if f.sometimes() {
			starts = append(starts, candidate.name()+", "+f.number(0.15, 0.45)+";")
		}
		if f.sometimes() {
			bounds = append(bounds, candidate.name()+", -0.8, 0.85;")
		}
	}
	text := "estimated_params; " + f.shuffled(lines...) + " end;\n"
	if starts != nil {
		text += "estimated_params_init" + []string{"", "(use_calibration)"}[f.what.IntN(2)] + "; " + f.shuffled(starts...) + " end;\n"
	}
	if bounds != nil {
		text += "estimated_params_bounds; " + f.shuffled(bounds...) + " end;\n"
	}
	return text
}

func (f randomFile) command() (text string) {
	options := []string{"datafile=recorded", "plot_priors=0"}
	for _, option := range []string{"presample=3", "first_obs=4", "nobs=20", "lik_init=2"} {
		if !f.sometimes() {
			continue
		}
		if f.how.IntN(2) == 0 {
			options = append(options, option)
		} else {
			text += "options_." + option + ";\n"
		}
	}
	if f.sometimes() {
		text += []string{"stoch_simul(order=1, irf=0, noprint, nomoments, loglinear);\n", "options_.loglinear = true;\n"}[f.how.IntN(2)]
	}
	if f.sometimes() {
		text += "observation_trends; " + f.shuffled("y (0.01*a);", "z (-0.002);") + " end;\n"
	}
	return text + "estimation(" + strings.ReplaceAll(f.shuffled(options...), " ", ", ") + ");\n"
}

// folderWithSeries returns a folder that holds the data of the files above.
func folderWithSeries(t *testing.T) string {
	random, script := rand.New(rand.NewPCG(1, 1)), ""
	for _, name := range []string{"y", "z"} {
		script += name + " = ["
		for range 30 {
			script += fmt.Sprintf("%.3f;", 2+0.3*random.NormFloat64())
		}
		script += "];\n"
	}
	folder := t.TempDir()
	writeFile(t, folder, "recorded.m", script)
	return folder
}

func writeFile(t *testing.T, folder, name, content string) {
	if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

// densities returns the log-likelihood and the log prior where a file's estimation starts.
func densities(folder, text string) ([]float64, error) {
	m, err := Parse(filepath.Join(folder, "m.mod"), text, AtEstimation())
	if err != nil {
		return nil, err
	}
	data, err := m.Data("")
	if err != nil {
		return nil, err
	}
	logLik, err := econ.LogLik(m, data, nil)
	return []float64{logLik, must(econ.LogPrior(m, nil))}, err
}

func fileNamed(name string) string {
	if seed, err := strconv.ParseUint(strings.TrimPrefix(name, "random"), 10, 64); err == nil {
		return newRandomFile(seed, 0)
	}
	return twoSeries + writtenFiles[name]
}

// To record Dynare's values again: go test -run TestStatementsGiveDynaresDensities -dynare 150
func TestStatementsGiveDynaresDensities(t *testing.T) {
	folder, stored := folderWithSeries(t), filepath.Join("testdata", "statements", "dynare.json")
	if *recordFiles > 0 {
		writeFile(t, ".", stored, recordDensities(t, folder))
	}
	var want map[string][]float64
	if err := json.Unmarshal(must(os.ReadFile(stored)), &want); err != nil {
		t.Fatal(err)
	}
	for name := range writtenFiles {
		if want[name] == nil {
			t.Errorf("Dynare gave nothing for %s", name)
		}
	}
	for name := range want {
		if got, err := densities(folder, fileNamed(name)); err != nil || math.Abs(got[0]-want[name][0])+math.Abs(got[1]-want[name][1]) > 1e-6 {
			t.Errorf("%s: got %v, %v; Dynare has %v\n%s", name, got, err, want[name], fileNamed(name))
		}
	}
}

func recordDensities(t *testing.T, folder string) string {
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", "statements"))); err != nil {
		t.Fatal(err)
	}
	names, script := slices.Sorted(maps.Keys(writtenFiles)), ""
	for seed := range *recordFiles {
		names = append(names, fmt.Sprint("random", seed))
	}
	for _, name := range names {
		writeFile(t, folder, name+".mod", fileNamed(name)+"\n")
		script += fmt.Sprintf("clear -global; try, dynare %s nolog noclearall; catch failure, printf('\\nENDED %[1]s %%s\\n', failure.message); end\n", name)
	}
	writeFile(t, folder, "record.m", script)
	octave := exec.CommandContext(t.Context(), "octave", "--no-gui", "--quiet", "record.m")
	octave.Dir = folder
	output := string(must(octave.CombinedOutput()))
	for _, ending := range regexp.MustCompile(`ENDED .*`).FindAllString(output, -1) {
		if !strings.HasSuffix(ending, "recorded") {
			t.Log(ending)
		}
	}
	var lines []string
	for _, match := range regexp.MustCompile(`RECORD (\w+) (\S+) (\S+)`).FindAllStringSubmatch(output, -1) {
		lines = append(lines, fmt.Sprintf("%q: [%s, %s]", match[1], match[2], match[3]))
	}
	return "{\n" + strings.Join(lines, ",\n") + "\n}\n"
}

func TestDensitiesDoNotDependOnHowAFileIsArranged(t *testing.T) {
	folder := folderWithSeries(t)
	for seed := range uint64(100) {
		want := must(densities(folder, newRandomFile(seed, 0)))
		for arrangement := range uint64(2) {
			text := newRandomFile(seed, 1+arrangement)
			agree(t, text, must(densities(folder, text)), want, 1e-9)
		}
	}
}

func TestEstimationThatWouldDifferIsRefusedButStillSolves(t *testing.T) {
	folder := folderWithSeries(t)
	for statements, want := range map[string]string{
		"estimation(datafile=recorded, first_obs=[1:3]);":                                 "asks for 3 estimations",
		"estimation(datafile=recorded, nobs=[20 25]);":                                    "asks for 2 estimations",
		"options_.nobs = 20:22;" + estimate:                                               "asks for 3 estimations",
		"options_.presample = size(x, 1);" + estimate:                                     "the option presample is unknown: size(x, 1) is MATLAB code",
		"if exist('short')\noptions_.nobs = 9;\nend" + estimate:                           "the option nobs is unknown",
		"options_.endogenous_prior = 1;" + estimate:                                       "endogenous_prior is not supported",
		"options_.varobs = {'y'};" + estimate:                                             "varobs is not supported",
		"M_.H(1, 1) = 0.1;" + estimate:                                                    "changes M_.H",
		"estim_params_.param_vals(1, 2) = 0.3;" + estimate:                                "changes what is estimated",
		"irf_calibration; y(1), e, +; end;" + estimate:                                    "rejects the draws that fail this irf_calibration",
		"parameters dsge_prior_weight;" + estimate:                                        "DSGE-VAR",
		"estimated_params_bounds; rho, 0, top(2); end;" + estimate:                        "a number in estimated_params is unknown",
		"if exist('f')\nestimated_params_init; rho, 0.1; end;\nend" + estimate:            "may or may not count",
		"data(file='recorded.m');" + estimate:                                             "both name the data",
		"data(file='recorded.m', first_obs=2001Q1); estimation;":                          "is the quarterly date 2001Q1, but the data are undated",
		"set_time(2000Q1); data(file='recorded.m', last_obs=2001Q4, nobs=3); estimation;": "nobs is 3, but",
		"estimation(datafile=recorded, lik_init=2, diffuse_filter);":                      "contradicts",
	} {
		text := twoSeries + estimateRho + statements
		if _, err := densities(folder, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v\nwant %s", statements, err, want)
		}
		must(must(Parse("m.mod", text)).Solve(nil))
	}
}

func TestPriorTruncCutsBothTails(t *testing.T) {
	m := must(Parse("m.mod", twoSeries+"estimated_params; rho, normal_pdf, 0.5, 0.1; end; estimation(prior_trunc=0.025, mh_conf_sig=0.8);"))
	lower, upper := m.Parameters()[0].Prior.Support()
	agree(t, "the support and the level", []float64{lower, upper, m.IntervalLevel()}, []float64{0.5 - 0.1959964, 0.5 + 0.1959964, 0.8}, 1e-6)
}

// Dynare 5.3 adds the shift to an inverse gamma that has the written mean already, and forgets it in a Weibull's density.
func TestShiftedPriorsHaveTheWrittenMeanAndSaySo(t *testing.T) {
	for _, shape := range []string{"inv_gamma_pdf", "inv_gamma2_pdf", "weibull_pdf"} {
		m := must(Parse("m.mod", twoSeries+"estimated_params; rho, "+shape+", 0.5, 0.1, 0.2; end;"))
		testenv.Near(t, shape, m.Parameters()[0].Prior.Mean(), 0.5, 1e-9)
		if notes := strings.Join(m.Notes(), "\n"); !strings.Contains(notes, "Dynare 5.3 shifts it") {
			t.Errorf("%s has the notes %q", shape, notes)
		}
	}
}

func TestReportOptionsComeFromWhereverDynareKeepsThem(t *testing.T) {
	for statements, want := range map[string]ReportOptions{
		"options_.hp_filter = 1600;\noptions_.irf = 12;\nstoch_simul(irf=8);":                            {HPFilter: 1600, Responses: 8},
		"options_.irf_shocks = {'u'};\noptions_.conditional_variance_decomposition = 1:2;\nstoch_simul;": {Responses: 40, Shocks: []string{"u"}, Horizons: []int{1, 2}},
		"options_.bandpass.indicator = 1;\noptions_.bandpass.passband = [4; 8];\nstoch_simul;":           {Responses: 40, BandPass: [2]float64{4, 8}},
		"periods 500; stoch_simul(drop=100);":                                                            {Responses: 40, Periods: 400},
		"estimation(ar=2, irf=5, loglinear); stoch_simul;":                                               {Responses: 5, Lags: 2, Logs: true},
		"stoch_simul(periods=90, one_sided_hp_filter=100);\noptions_.irf = 3;":                           {Responses: 40, Periods: 90, OneSidedHPFilter: 100},
	} {
		if got := must(Parse("m.mod", twoSeries+statements)).ReportOptions(); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s\ngives %+v\nwant  %+v", statements, got, want)
		}
	}
}

func TestOneSidedTrendEndsEachTwoSidedOne(t *testing.T) {
	s := must(must(Parse("m.mod", twoSeries)).Solve(nil))
	sample := must(s.Simulate(40, 0, "y"))
	cycle := must(sample.Column("y"))
	removeOneSidedTrend(cycle, 1600)
	for periods := 5; periods <= 40; periods += 5 {
		_, want, err := sample.Head(periods).HPFilter(1600)
		if err != nil {
			t.Fatal(err)
		}
		testenv.Near(t, "the cycle", cycle[periods-1], must(want.Column("y"))[periods-1], 1e-9)
	}
	report := must(s.Report(ReportOptions{Names: []string{"y"}, Periods: 40, OneSidedHPFilter: 1600}))
	squares, mean := 0.0, meanOfPresent(cycle)
	for _, value := range cycle {
		squares += (value - mean) * (value - mean)
	}
	testenv.Near(t, "the variance", must(report.Moments.Value("y", "variance")), squares/40, 1e-12)
	if _, err := s.Report(ReportOptions{OneSidedHPFilter: 1600}); err == nil {
		t.Error("theoretical moments took the one-sided filter")
	}
}
