package econ_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/testenv"
)

// requireBeginning checks that each chain of the longer fit begins with that of the shorter.
func requireBeginning(t *testing.T, shorter, longer *econ.Fit) {
	t.Helper()
	for _, name := range shorter.Names() {
		long := must(longer.Chains(name))
		for i, chain := range must(shorter.Chains(name)) {
			if len(long[i]) <= len(chain) || !slices.Equal(chain, long[i][:len(chain)]) {
				t.Errorf("chain %d of %s does not go on from its earlier draws", i+1, name)
			}
		}
	}
}

func TestMoreDrawsContinueTheChains(t *testing.T) {
	for name, run := range smallRuns {
		if run.options.Sampler == econ.SMC {
			continue
		}
		t.Run(name, func(t *testing.T) {
			var calls atomic.Int64
			model, options := run.model(func() { calls.Add(1) }), run.options
			options.Chains, options.Starts, options.Warmup, options.Draws = 2, 1, 100, 450
			want := estimate(t, model, nil, options)
			whole := calls.Swap(0)

			options.Draws, options.Dir = 100, t.TempDir()
			short := must(econ.Estimate(t.Context(), model, nil, options))
			summary := short.String()
			var err error
			for fit, limit := (*econ.Fit)(nil), int64(100); fit == nil; limit += 111 {
				longer := options
				longer.Draws = 400
				if fit, err = stopAfter(t, limit, run.model, longer); err != nil && !errors.Is(err, context.Canceled) {
					t.Fatal(err)
				}
				must(econ.Open(options.Dir, model)) // the run is whole throughout
			}
			calls.Store(0)
			long := must(short.Extend(t.Context(), 450))
			if sameDraws(t, "extended", long, want); calls.Load() > whole/2 {
				t.Errorf("50 more draws took %d evaluations, and all 450 took %d", calls.Load(), whole)
			}
			requireBeginning(t, short, long)

			again := must(econ.Estimate(t.Context(), model, nil, options))
			if requireBeginning(t, again, long); again.String() != summary {
				t.Errorf("the first call gives\n%s\nand gave\n%s", again, summary)
			}
			sameDraws(t, "extended again", must(again.Extend(t.Context(), 450)), want)
		})
	}
}

func TestALongerRunKeepsItsDefaultsAndOptions(t *testing.T) {
	t.Setenv("ECONB_HOME", t.TempDir())
	options := econ.Options{Draws: 150, Chains: 2, Fixed: econ.Params{"b": 0.5}, Start: econ.Params{"a": 0.3}, Priors: map[string]bayes.Prior{"a": bayes.Normal(0, 3)}}
	short := must(econ.Estimate(t.Context(), conjugate{}, nil, options))
	long := must(short.Extend(t.Context(), 400))
	requireBeginning(t, must(econ.Estimate(t.Context(), conjugate{}, nil, options)), long)

	options.Draws, options.Dir = 500, long.Info().Dir
	longest := must(econ.Estimate(t.Context(), conjugate{}, nil, options))
	if requireBeginning(t, long, longest); longest.Info().Warmup != short.Info().Warmup {
		t.Errorf("the warm-up was %d and is %d", short.Info().Warmup, longest.Info().Warmup)
	}
	_, err := longest.Extend(t.Context(), 100)
	testenv.WantError(t, err, "has 500 draws", "the new total")
	_, err = must(econ.Open(options.Dir, nil)).Extend(t.Context(), 600)
	testenv.WantError(t, err, "without its model")
}

func TestMoreDrawsInStepsAndForAnUnfinishedRun(t *testing.T) {
	options := bellOptions
	want := estimate(t, bell{}, nil, options)
	options.Dir = t.TempDir()
	for _, draws := range []int{50, 120, bellOptions.Draws} {
		options.Draws = draws
		job := must(econ.NewJob(bell{}, nil, options))
		if must(job.Begin(t.Context())) {
			t.Fatalf("the run has finished with %d draws", draws)
		}
		if err := errors.Join(job.Prepare(t.Context()), job.RunChain(t.Context(), 2), job.RunChain(t.Context(), 1)); err != nil {
			t.Fatal(err)
		}
		if draws > 50 {
			must(job.Merge(t.Context()))
		}
	}
	sameDraws(t, "in steps", must(econ.Open(options.Dir, bell{})), want)
}

func TestChainsWhoseStateIsLostGoOnFromTheirLastDraws(t *testing.T) {
	for _, model := range []econ.Model{bell{}, bell{noise: 1}, sweptBell{}} {
		short := estimate(t, model, nil, bellOptions)
		if err := os.Remove(filepath.Join(short.Info().Dir, "chains.state")); err != nil {
			t.Fatal(err)
		}
		var notes strings.Builder
		long := must(short.Extend(progress.WithNotes(t.Context(), &notes), 3000))
		if requireBeginning(t, short, long); !strings.Contains(notes.String(), "tuned again") || long.Info().Sweeps != 2*(3000+2*100) {
			t.Errorf("%d sweeps, with the notes %q", long.Info().Sweeps, notes.String())
		}
		const precision = 1/(0.07*0.07) + 1/(0.5*0.5)
		s := must(long.Statistics("rho"))
		testenv.Near(t, "the mean", s.Mean, (0.6/(0.07*0.07)+0.5/(0.5*0.5))/precision, 4*s.MCSE)
	}
}

func TestSMCHasNoChainsToContinue(t *testing.T) {
	options := econ.Options{Sampler: econ.SMC, Draws: 50, Chains: 2}
	fit := estimate(t, bell{}, nil, options)
	_, err := fit.Extend(t.Context(), 100)
	testenv.WantError(t, err, "none can be added")
	options.Draws, options.Dir = 100, fit.Info().Dir
	_, err = econ.Estimate(t.Context(), bell{}, nil, options)
	testenv.WantError(t, err, "was 50 and is now 100", "none can be added")
}

func TestAFitOutlivesItsFolderButExtendsNoOtherRun(t *testing.T) {
	options := bellOptions
	options.Dir = filepath.Join(t.TempDir(), "run")
	fit, _ := noted(t, sweptBell{}, nil, options)
	draws := must(fit.Draws("rho"))
	noted(t, sweptBell{inSweep: bell{rho: clipped}, revision: 2}, nil, options)
	_, err := fit.Extend(progress.WithNotes(t.Context(), io.Discard), 400)
	testenv.WantError(t, err, "holds another run than the one that this fit was made from")
	if err := errors.Join(os.RemoveAll(options.Dir), os.RemoveAll(options.Dir+".old-1")); err != nil || !slices.Equal(must(fit.Draws("rho")), draws) {
		t.Errorf("the fit's draws changed: %v", err)
	}
}

func TestAnInterruptedSearchKeepsItsFinishedStarts(t *testing.T) {
	var calls atomic.Int64
	counted, options := conjugate{onCall: func() { calls.Add(1) }}, econ.Options{Draws: 20, Chains: 1, Warmup: 20, Starts: 8, Threads: 1}
	want := estimate(t, counted, nil, options)
	whole := calls.Swap(0)
	options.Dir = t.TempDir()
	_, err := stopAfter(t, whole/2, smallRuns["adaptive"].model, options)
	if _, statErr := os.Stat(filepath.Join(options.Dir, "checkpoints", "plan.state")); err == nil || statErr == nil {
		t.Fatal("the run was not stopped in its search")
	}
	if sameDraws(t, "resumed", estimate(t, counted, nil, options), want); calls.Load() > 2*whole/3 {
		t.Errorf("the second half took %d evaluations, and the whole %d", calls.Load(), whole)
	}
}
