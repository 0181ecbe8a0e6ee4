package econ_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/testenv"
	"github.com/econb/econb/internal/version"
)

// bell is a model whose likelihood of rho is N(0.6, 0.07²). Its fields stand for edits to its code.
type bell struct {
	rho      func(float64) float64 // applied before the likelihood; NaN for a failure
	prior    bayes.Prior
	noise    float64 // of the log-likelihood
	rounding float64 // a relative error in it
}

func (m bell) Name() string { return "bell" }

func (m bell) Parameters() []bayes.Parameter {
	if m.prior == nil {
		m.prior = bayes.Normal(0.5, 0.5)
	}
	return []bayes.Parameter{{Name: "rho", Prior: m.prior, Value: 0.1}}
}

func (m bell) Likelihood(*frames.Frame, econ.FilterOptions) (econ.Likelihood, error) {
	return &bellLikelihood{bell: m}, nil
}

type bellLikelihood struct {
	bell
	at float64
}

func (l *bellLikelihood) Particles() int { return int(100 * l.noise) }

func (l *bellLikelihood) Solve(theta []float64) error {
	if l.at = theta[0]; l.rho != nil {
		l.at = l.rho(l.at)
	}
	return nil
}

func (l *bellLikelihood) Filter(seed uint64) (float64, error) {
	noise := l.noise*rand.New(rand.NewPCG(seed, 0)).NormFloat64() - l.noise*l.noise/2
	return (logNormal(l.at, 0.6, 0.07) + noise) * (1 + l.rounding), nil
}

// sweptBell has a sampler of its own, a random walk, on a likelihood that may be edited apart from the model's.
type sweptBell struct {
	bell
	inSweep  bell
	revision int
}

func (m sweptBell) NewSweeper(*frames.Frame, []float64) (econ.Sweeper, error) { return m, nil }
func (m sweptBell) SamplerRevision() (int, string)                            { return m.revision, "it leant to the left" }

func (m sweptBell) Sweep(theta []float64, random *rand.Rand, _ bool) error {
	height := func(rho float64) float64 {
		l := bellLikelihood{bell: m.inSweep}
		_ = l.Solve([]float64{rho})
		return must(l.Filter(0)) + logNormal(rho, 0.5, 0.5)
	}
	for range 5 {
		if next := theta[0] + 0.1*random.NormFloat64(); math.Log(random.Float64()) < height(next)-height(theta[0]) {
			theta[0] = next
		}
	}
	return nil
}

// clipped changes the last few per cent of the posterior.
func clipped(rho float64) float64 {
	if rho > 0.72 && rho < 1 {
		return 0.72
	}
	return rho
}

func walled(rho float64) float64 {
	if rho > 0.65 {
		return math.NaN()
	}
	return rho
}

// tilted is a prior that prints as the one that it holds, but has another upper tail.
type tilted struct{ bayes.Prior }

func (p tilted) LogDensity(x float64) float64 { return p.Prior.LogDensity(x) - (x - clipped(x)) }

var bellOptions = econ.Options{Draws: 300, Chains: 2, Warmup: 100, Starts: 1}

// noted runs an estimation, and returns what it told the user.
func noted(t *testing.T, model econ.Model, data *frames.Frame, options econ.Options) (*econ.Fit, string) {
	t.Helper()
	var notes strings.Builder
	fit, err := econ.Estimate(progress.WithNotes(t.Context(), &notes), model, data, options)
	if err != nil {
		t.Fatal(err)
	}
	return fit, notes.String()
}

// asOfAnotherBuild makes a run look as if another build had made it.
func asOfAnotherBuild(t *testing.T, dir string) {
	for _, name := range []string{"manifest.json", "witnesses.json"} {
		content := regexp.MustCompile(`("library_hash": ?")`).ReplaceAll(readFile(dir, name), []byte("${1}0"))
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAnEditInATailMakesANewRun(t *testing.T) {
	for name, c := range map[string]struct {
		before, after econ.Model
		sampler       econ.Sampler
	}{
		"a clipped parameter": {bell{}, bell{rho: clipped}, econ.Adaptive},
		"a wall removed":      {bell{rho: walled}, bell{}, econ.RandomWalk},
		"a prior's code":      {bell{}, bell{prior: tilted{bayes.Normal(0.5, 0.5)}}, econ.RandomWalk},
		"under SMC":           {bell{}, bell{rho: clipped}, econ.SMC},
		"a noisy likelihood":  {bell{noise: 1}, bell{noise: 1, rho: clipped}, econ.RandomWalk},
		"under Gibbs":         {sweptBell{}, sweptBell{bell: bell{rho: clipped}}, econ.Gibbs},
		"in a Gibbs sweep":    {sweptBell{}, sweptBell{inSweep: bell{rho: clipped}}, econ.Gibbs},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("ECONB_HOME", t.TempDir())
			options := bellOptions
			options.Sampler = c.sampler
			dirOf := func(model econ.Model) string { return must(econ.Estimate(t.Context(), model, nil, options)).Info().Dir }
			first, second := dirOf(c.before), dirOf(c.after)
			if first == second || dirOf(c.before) != first || dirOf(c.after) != second {
				t.Fatalf("the runs before and after the edit are %s and %s, and then %s and %s", first, second, dirOf(c.before), dirOf(c.after))
			}
			asOfAnotherBuild(t, first)
			if dirOf(c.after) != second || dirOf(c.before) != first {
				t.Error("after a new release the two runs are not told apart")
			}
			options.Dir = first
			_, err := econ.Estimate(t.Context(), c.after, nil, options)
			testenv.WantError(t, err, "holds another run: the model's log posterior has changed")
		})
	}
}

func TestOpenRefusesAModelWithAnotherTail(t *testing.T) {
	dir := estimate(t, bell{}, nil, bellOptions).Info().Dir
	_, err := econ.Open(dir, bell{rho: clipped})
	testenv.WantError(t, err, "not of this one", "at one of its draws")
}

func TestAnEditedModelDoesNotResumeTheOldOnesChains(t *testing.T) {
	options := bellOptions
	options.Dir = t.TempDir()
	job := must(econ.NewJob(bell{}, nil, options))
	if err := errors.Join(job.Prepare(t.Context()), job.RunChain(t.Context(), 1)); err != nil {
		t.Fatal(err)
	}
	narrow := func(rho float64) float64 { // too narrow for the draws from the prior
		if math.Abs(rho-0.6) < 0.015 {
			return 0.5
		}
		return rho
	}
	for _, edit := range []func(float64) float64{clipped, narrow} {
		_, err := econ.Estimate(t.Context(), bell{rho: edit}, nil, options)
		testenv.WantError(t, err, "log posterior has changed")
	}
}

func TestANotebooksCodeIsPartOfARunsIdentity(t *testing.T) {
	t.Setenv("ECONB_HOME", t.TempDir())
	defer func(hook func(any) string) { version.CellCode = hook }(version.CellCode)
	dirWith := func(code string) string {
		if version.CellCode = func(any) string { return code }; code == "" {
			version.CellCode = nil
		}
		return must(econ.Estimate(t.Context(), bell{}, nil, bellOptions)).Info().Dir
	}
	first := dirWith("a")
	if dirWith("") != first {
		t.Error("a program outside the notebook did not find its run")
	}
	if dirWith("b") == first || dirWith("a") != first {
		t.Error("the run does not follow the code")
	}
}

func TestANewReleaseKeepsARunUnlessItCorrectsIt(t *testing.T) {
	for name, c := range map[string]struct {
		before, after econ.Model
		reason        string
	}{
		"the same model":         {bell{}, bell{}, ""},
		"other rounding":         {bell{}, bell{rounding: 1e-7}, ""},
		"rounding in a sweep":    {sweptBell{}, sweptBell{bell{rounding: 1e-7}, bell{rounding: 1e-7}, 1}, ""},
		"a corrected likelihood": {bell{}, bell{rho: clipped}, "the model's log posterior has changed"},
		"a corrected prior":      {bell{}, bell{prior: bayes.Normal(0.5, 0.4)}, "the prior of rho was Normal(0.5, 0.5) and is now Normal(0.5, 0.4)"},
		"a corrected sampler":    {sweptBell{}, sweptBell{revision: 2}, `the sampler "gibbs" has been corrected: it leant to the left`},
	} {
		for _, dir := range []string{"", filepath.Join(t.TempDir(), "run")} {
			t.Setenv("ECONB_HOME", t.TempDir())
			options := bellOptions
			options.Dir = dir
			old, _ := noted(t, c.before, nil, options)
			draws, kept := readFile(old.Info().Dir, "draws.csv"), old.Info().Dir
			asOfAnotherBuild(t, kept)
			fit, notes := noted(t, c.after, nil, options)
			if dir != "" && c.reason != "" {
				kept += ".old-1"
			}
			if isOld := fit.Info().SamplingTime == old.Info().SamplingTime; isOld != (c.reason == "") || isOld != (notes == "") {
				t.Errorf("%s in %q: the old run came back: %v, with the notes %q", name, dir, isOld, notes)
			} else if !isOld && (!strings.Contains(notes, c.reason) || !strings.Contains(notes, kept)) {
				t.Errorf("%s in %q: the notes are %q", name, dir, notes)
			}
			if string(readFile(kept, "draws.csv")) != string(draws) || must(econ.Open(kept, nil)).Mean()["rho"] != old.Mean()["rho"] {
				t.Errorf("%s in %q: the old run is not whole in %s", name, dir, kept)
			}
			if again, notes := noted(t, c.after, nil, options); again.Info().SamplingTime != fit.Info().SamplingTime || notes != "" {
				t.Errorf("%s in %q: the next call made another run, with the notes %q", name, dir, notes)
			}
		}
	}
}

func TestAnUnfinishedRunOfAnotherBuildResumes(t *testing.T) {
	want, options := estimate(t, bell{}, nil, bellOptions), bellOptions
	options.Dir = t.TempDir()
	job := must(econ.NewJob(bell{}, nil, options))
	if err := errors.Join(job.Prepare(t.Context()), job.RunChain(t.Context(), 1)); err != nil {
		t.Fatal(err)
	}
	asOfAnotherBuild(t, options.Dir)
	fit, notes := noted(t, bell{}, nil, options)
	if sameDraws(t, "resumed", fit, want); notes != "" {
		t.Errorf("the notes are %q", notes)
	}
}

func TestSettingARunAsideLeavesTheUsersFiles(t *testing.T) {
	options := bellOptions
	options.Dir = filepath.Join(t.TempDir(), "run")
	noted(t, sweptBell{}, nil, options)
	if err := os.WriteFile(filepath.Join(options.Dir, "notes.txt"), []byte("mine"), 0o644); err != nil {
		t.Fatal(err)
	}
	noted(t, sweptBell{revision: 2}, nil, options)
	noted(t, sweptBell{revision: 3}, nil, options)
	for _, dir := range []string{options.Dir + ".old-1", options.Dir + ".old-2"} {
		must(econ.Open(dir, nil))
	}
	if string(readFile(options.Dir, "notes.txt")) != "mine" {
		t.Error("the user's file changed")
	}
	_, err := must(econ.Estimate(t.Context(), sweptBell{revision: 2}, nil, options)).Extend(t.Context(), 400)
	testenv.WantError(t, err, "corrections that this one lacks")
	options.Seed = 1
	_, err = econ.Estimate(t.Context(), sweptBell{revision: 4}, nil, options)
	testenv.WantError(t, err, "the seed was 0 and is now 1")
}
