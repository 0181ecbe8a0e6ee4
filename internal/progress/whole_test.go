package progress

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// estimate pretends to search for 10 s, warm up for 10 s, sample for 40 s and check for 2 s.
func estimate(ctx context.Context, failure error) {
	const step = 10 * time.Millisecond
	ctx, whole := Begin(ctx, Plan{Label: "Estimating", Rehearsal: "Warming up", Main: "Sampling", Steps: 4000})
	run := func(label string, steps int) {
		task := Start(ctx, label, steps)
		defer task.Finish()
		for range steps {
			time.Sleep(step)
			task.Tick()
			task.Add(1)
		}
	}
	run("EM starts", 1000)
	run("Warming up", 1000)
	Start(WithReporter(ctx, nil), "Silenced", 1)
	if failure == nil {
		run("Sampling", 4000)
		run("Checking", 200)
	}
	whole.Finish(failure)
}

func updatesOf(t *testing.T, work func(context.Context)) (updates []Update) {
	synctest.Test(t, func(t *testing.T) { work(WithReporter(t.Context(), func(u Update) { updates = append(updates, u) })) })
	return updates
}

func TestOneBarCoversAllStages(t *testing.T) {
	var text strings.Builder
	done := 0
	for _, u := range updatesOf(t, func(ctx context.Context) { estimate(ctx, nil) }) {
		text.WriteString(u.String() + "\n")
		untilSampled := time.Minute - u.Elapsed
		if u.Done < done || u.AtLeast && u.Left > 0 && u.Left > untilSampled || !u.AtLeast && u.Left > 0 && (u.Left-untilSampled).Abs() > time.Second {
			t.Errorf("with %v to go and %d done: %+v", untilSampled, done, u)
		}
		done = u.Done
	}
	for _, want := range []string{
		"Estimating (EM starts): 5s so far, more than 20s left", "Estimating (warming up): 25%, 45s left",
		"Estimating (sampling): 50%, 30s left", "Estimating (checking): 1m1s so far",
	} {
		if !strings.Contains(text.String(), want+"\n") {
			t.Errorf("no update reads %q", want)
		}
	}
	if all := text.String(); strings.Count(all, "done") != 1 || !strings.HasSuffix(all, "Estimating: done in 1m2s\n") || strings.Contains(all, "ilenced") {
		t.Errorf("the updates are\n%s", all)
	}
}

func TestAFailedWholeIsNotDone(t *testing.T) {
	updates := updatesOf(t, func(ctx context.Context) { estimate(ctx, errors.New("interrupted")) })
	if got := updates[len(updates)-1].String(); !strings.HasPrefix(got, "Estimating: stopped at 3") {
		t.Errorf("the last update is %q", got)
	}
}

func TestAQuickWholeIsNeverShown(t *testing.T) {
	updates := updatesOf(t, func(ctx context.Context) {
		_, whole := Begin(ctx, Plan{Label: "Estimating"})
		whole.Finish(nil)
	})
	if len(updates) > 0 {
		t.Errorf("got %v", updates)
	}
}
