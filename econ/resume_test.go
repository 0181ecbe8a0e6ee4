package econ_test

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func readFile(dir, name string) []byte { return must(os.ReadFile(filepath.Join(dir, name))) }

func sameDraws(t *testing.T, what string, got, want *econ.Fit) {
	t.Helper()
	a, b := got.Info(), want.Info()
	if !bytes.Equal(readFile(a.Dir, "draws.csv"), readFile(b.Dir, "draws.csv")) {
		t.Errorf("%s: the draws differ", what)
	}
	if got.String() != want.String() || a.Sweeps != b.Sweeps || !maps.Equal(got.Mode(), want.Mode()) {
		t.Errorf("%s: the summaries differ:\n%s\n%s", what, got, want)
	}
}

// checkEvaluations bounds what it takes to recognise a small model's run twice: before it has finished, and after.
const checkEvaluations = 150

// smallRuns covers every kind of state that a checkpoint holds.
var smallRuns = map[string]struct {
	model   func(onCall func()) econ.Model
	options econ.Options
}{
	"adaptive": {func(f func()) econ.Model { return conjugate{onCall: f} }, econ.Options{Draws: 600, Warmup: 150, Thin: 2}},
	"blocked":  {func(f func()) econ.Model { return conjugate{onCall: f} }, econ.Options{Draws: 500, Warmup: 100, Sampler: econ.Blocked}},
	"SMC":      {func(f func()) econ.Model { return conjugate{onCall: f} }, econ.Options{Draws: 60, Sampler: econ.SMC}},
	"Gibbs":    {func(f func()) econ.Model { return withGibbs{conjugate{onCall: f}} }, econ.Options{Draws: 2000}},
	"noisy": {func(f func()) econ.Model { return approximated{conjugate{noise: 100, onCall: f}, 0.1} },
		econ.Options{Draws: 1000, Warmup: 300, Sampler: econ.RandomWalk}},
}

// stopAfter runs an estimation that is interrupted after some evaluations.
func stopAfter(t *testing.T, calls int64, model func(func()) econ.Model, options econ.Options) (*econ.Fit, error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var count atomic.Int64
	return econ.Estimate(ctx, model(func() {
		if count.Add(1) == calls {
			cancel()
		}
	}), nil, options)
}

func TestDrawsDependOnTheSeedAlone(t *testing.T) {
	for name, run := range smallRuns {
		t.Run(name, func(t *testing.T) {
			options := run.options
			options.Chains, options.Starts, options.Threads = 3, 1, 1
			want := estimate(t, run.model(nil), nil, options)

			options.Threads = 7
			sameDraws(t, "7 threads", estimate(t, run.model(nil), nil, options), want)

			options.Dir = t.TempDir()
			job := must(econ.NewJob(run.model(nil), nil, options))
			testenv.WantError(t, job.RunChain(t.Context(), 1), "has not been prepared")
			err := errors.Join(job.Prepare(t.Context()), job.RunChain(t.Context(), 3), job.RunChain(t.Context(), 1))
			_, early := job.Merge(t.Context())
			testenv.WantError(t, early, "have not finished: 2")
			if err = errors.Join(err, job.RunChain(t.Context(), 2)); err != nil {
				t.Fatal(err)
			}
			sameDraws(t, "in steps", must(job.Merge(t.Context())), want)

			options.Dir, options.Threads = t.TempDir(), 2
			var (
				fit   *econ.Fit
				stops int
			)
			for calls := int64(100); fit == nil; calls += 111 {
				if fit, err = stopAfter(t, calls, run.model, options); err != nil && !errors.Is(err, context.Canceled) {
					t.Fatal(err)
				}
				stops++
			}
			if sameDraws(t, "interrupted", fit, want); stops < 4 {
				t.Errorf("the run was stopped only %d times", stops)
			}

			options.Dir, options.Seed = "", 1
			if other := estimate(t, run.model(nil), nil, options); other.Mean()["a"] == want.Mean()["a"] {
				t.Error("another seed gave the same draws")
			}
		})
	}
}

func TestSpareCoresLeaveTheDrawsUnchanged(t *testing.T) {
	options := econ.Options{Chains: 1, Draws: 100, Warmup: 30, Starts: 1, Threads: 1}
	want := estimate(t, conjugate{}, nil, options)
	options.Threads = 4
	var busy, together atomic.Int64
	options.Dir = t.TempDir()
	if err := must(econ.NewJob(conjugate{}, nil, options)).Prepare(t.Context()); err != nil {
		t.Fatal(err)
	}
	sameDraws(t, "working ahead", estimate(t, conjugate{onCall: func() {
		together.Add(busy.Add(1) - 1)
		time.Sleep(200 * time.Microsecond)
		busy.Add(-1)
	}}, nil, options), want)
	if together.Load() == 0 {
		t.Error("one chain never used a second core")
	}
}

func TestDamagedCheckpointsCostTimeButNotDraws(t *testing.T) {
	run := smallRuns["adaptive"]
	options := run.options
	options.Chains, options.Starts, options.Threads = 2, 1, 1
	want := estimate(t, run.model(nil), nil, options)
	for _, pattern := range []string{"chain-1.state", "chain-1.state*", "chain-1.draws", "plan.state", "*"} {
		options.Dir = t.TempDir()
		if err := must(econ.NewJob(run.model(nil), nil, options)).Prepare(t.Context()); err != nil {
			t.Fatal(err)
		}
		for range 2 {
			_, err := stopAfter(t, 300, run.model, options)
			testenv.WantError(t, err, "resumes from its checkpoint")
		}
		paths := must(filepath.Glob(filepath.Join(options.Dir, "checkpoints", pattern)))
		if len(paths) == 0 {
			t.Fatalf("no file is called %s", pattern)
		}
		for _, path := range paths {
			if err := os.Truncate(path, must(os.Stat(path)).Size()*2/3); err != nil {
				t.Fatal(err)
			}
		}
		sameDraws(t, "truncated "+pattern, estimate(t, run.model(nil), nil, options), want)
	}
}

func TestSecondCallerWaitsAndRepeatsNoWork(t *testing.T) {
	var calls atomic.Int64
	model, options := conjugate{onCall: func() { calls.Add(1) }}, econ.Options{Draws: 300}
	want := estimate(t, model, nil, options)
	alone := calls.Swap(0)
	options.Dir = t.TempDir()
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			if fit, err := econ.Estimate(t.Context(), model, nil, options); err != nil {
				t.Error(err)
			} else {
				sameDraws(t, "shared", fit, want)
			}
		})
	}
	if group.Wait(); calls.Load() > alone+2*checkEvaluations {
		t.Errorf("three callers made %d evaluations, and one alone %d", calls.Load(), alone)
	}
}

// meanModel is y ~ N(mean, sd), with sd hidden in the code.
func meanModel(sd float64, calls *atomic.Int64) econ.Model {
	return econ.NewModel("mean", []bayes.Parameter{{Name: "mean", Prior: bayes.Normal(0, 1)}}, func(p econ.Params, data *frames.Frame) (total float64, _ error) {
		if calls != nil {
			calls.Add(1)
		}
		y, err := data.Column("y")
		for _, value := range y {
			total += logNormal(value, p["mean"], sd)
		}
		return total, err
	})
}

func series(values ...float64) *frames.Frame {
	return must(frames.New(frames.Quarter(1990, 1), frames.Column{Name: "y", Values: values}))
}

func TestChangesAreRefusedInAFolderAndStartANewRunInTheStore(t *testing.T) {
	t.Setenv("ECONB_HOME", t.TempDir())
	var calls atomic.Int64
	model, data, options := meanModel(1, &calls), series(1, 2, 3), econ.Options{Draws: 50, Warmup: 20, Starts: 1}
	stored := must(econ.Estimate(t.Context(), model, data, options))
	calls.Store(0)
	if again := must(econ.Estimate(t.Context(), model, data, options)); again.Info().Dir != stored.Info().Dir || calls.Load() > checkEvaluations/2 {
		t.Errorf("the second call made %d evaluations", calls.Load())
	}

	type call struct {
		model   econ.Model
		data    *frames.Frame
		options econ.Options
	}
	for want, change := range map[string]func(*call){
		"the number of draws was 50 and is now 40":                    func(c *call) { c.options.Draws = 40 },
		"the seed was 0 and is now 7":                                 func(c *call) { c.options.Seed = 7 },
		"the prior of mean was Normal(0, 1) and is now Normal(0, 2)":  func(c *call) { c.options.Priors = map[string]bayes.Prior{"mean": bayes.Normal(0, 2)} },
		"the values of y in the data have changed":                    func(c *call) { c.data = series(1, 2, 3+1e-15) },
		"the sample was 1990Q1 to 1990Q3 and is now 1990Q1 to 1990Q2": func(c *call) { c.data = series(1, 2) },
		"the model's log posterior has changed":                       func(c *call) { c.model = meanModel(1.000001, nil) },
	} {
		c := call{model, data, options}
		change(&c)
		if must(econ.Estimate(t.Context(), c.model, c.data, c.options)).Info().Dir == stored.Info().Dir {
			t.Errorf("a stale run came back though %s", want)
		}
		c.options.Dir = stored.Info().Dir
		_, err := econ.Estimate(t.Context(), c.model, c.data, c.options)
		testenv.WantError(t, err, "holds another run: "+want+".")
	}
	sameDraws(t, "after the refusals", must(econ.Open(stored.Info().Dir, model)), stored)
}

func TestAUsersFilesAreNeverOverwritten(t *testing.T) {
	for name, want := range map[string]string{"data.csv": "would overwrite", "manifest.json": "not the manifest"} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, name), []byte("{}"), 0o644); err != nil {
			t.Fatal(err)
		}
		_, err := econ.Estimate(t.Context(), conjugate{}, nil, econ.Options{Dir: dir})
		if testenv.WantError(t, err, want); string(readFile(dir, name)) != "{}" {
			t.Errorf("%s was overwritten", name)
		}
	}
}

// The folder was written by release 0.1.0. Every later release must open it: never write it again.
func TestFormat1StillOpens(t *testing.T) {
	const kept = "testdata/run-format-1"
	fit := must(econ.Open(kept, meanModel(1, nil)))
	testenv.Near(t, "mode", fit.Mode()["mean"], 1.5, 1e-6)
	testenv.Near(t, "a datum", must(fit.Data().Value("1990Q2", "y")), 2, 0)
	chains := must(fit.Chains("mean"))
	if got, want := bayes.Summarize(chains), must(fit.Statistics("mean")); len(chains) != 2 || len(chains[0]) != 20 {
		t.Errorf("%d chains of %d draws", len(chains), len(chains[0]))
	} else {
		testenv.Near(t, "mean of the draws", got.Mean, want.Mean, 1e-12)
		testenv.Near(t, "R-hat of the draws", got.RHat, want.RHat, 1e-12)
	}
	_, err := econ.Open(kept, meanModel(2, nil))
	testenv.WantError(t, err, "not of this one", "log-likelihood was")
	_, err = must(econ.Open(kept, nil)).Smoothed()
	testenv.WantError(t, err, "without its model")

	for name, c := range map[string]struct{ old, new, want string }{
		"manifest.json": {`"format": 1`, `"format": 2`, "use the newer release"},
		"data.csv":      {"1990Q2,2", "1990Q2,2.5", "not the data"},
	} {
		dir := t.TempDir()
		err := errors.Join(os.CopyFS(dir, os.DirFS(kept)),
			os.WriteFile(filepath.Join(dir, name), bytes.Replace(readFile(kept, name), []byte(c.old), []byte(c.new), 1), 0o644))
		if err != nil {
			t.Fatal(err)
		}
		_, err = econ.Open(dir, nil)
		testenv.WantError(t, err, c.want)
	}
}
