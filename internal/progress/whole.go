package progress

import (
	"context"
	"slices"
	"sync"
	"time"
)

// A Plan describes work of several stages, whose time goes mostly into steps of one kind,
// such as a sampler's iterations. It names tasks by their labels.
type Plan struct {
	Label string
	// Main is the task that takes the last Steps of them.
	Main  string
	Steps int
	// Rehearsal is an earlier task, if any, whose steps cost about as much as Main's.
	Rehearsal string
}

// A Whole shows all tasks under its context as one, with the running task as its stage.
//
// The time left is that of all steps to come, at the speed of the rehearsal and then of the main
// task. Before either has begun, [Task.Tick] gives a lower bound. Without a measured speed, and
// after the main task, no time left is shown.
type Whole struct {
	plan   Plan
	report Reporter
	began  time.Time
	stop   func()

	mutex   sync.Mutex
	running []*Task // the last one gives the stage
	stage   string
	end     time.Time // expected; zero if unknown
	atLeast bool
	done    int // of wholeTotal; it never falls
	shown   bool
}

// wholeTotal is the length of a whole's bar.
const wholeTotal = 1000

// settling is how long a task runs before its speed counts.
const settling = time.Second

// Begin returns the context for the tasks of a whole. Call [Whole.Finish] when they have ended.
func Begin(ctx context.Context, plan Plan) (context.Context, *Whole) {
	report, _ := ctx.Value(reporterKey{}).(Reporter)
	w := &Whole{plan: plan, report: report, began: time.Now(), stop: func() {}}
	if report == nil {
		return ctx, w
	}
	quit, ended := make(chan struct{}), make(chan struct{})
	w.stop = func() { close(quit); <-ended }
	go func() {
		defer close(ended)
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-quit:
				return
			case <-ticker.C:
				w.report(w.update())
			}
		}
	}()
	return context.WithValue(ctx, reporterKey{}, w), w
}

// Finish ends the whole, which is complete unless there is an error.
func (w *Whole) Finish(err error) {
	if w.stop(); !w.shown {
		return
	}
	if err == nil {
		w.done = wholeTotal
	}
	w.report(Update{Label: w.plan.Label, Done: w.done, Total: wholeTotal, Elapsed: time.Since(w.began), Finished: true})
}

func (w *Whole) enter(t *Task) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.running = append(w.running, t)
}

func (w *Whole) leave(t *Task) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.running = slices.DeleteFunc(w.running, func(other *Task) bool { return other == t })
	if t.label == w.plan.Main {
		w.end, w.stage = time.Time{}, "Finishing"
	}
}

func (w *Whole) update() Update {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.shown = true
	for _, t := range w.running {
		w.stage = t.label
		w.forecast(t)
	}
	u := Update{Label: w.plan.Label, Stage: w.stage, Elapsed: time.Since(w.began), AtLeast: w.atLeast}
	if left := time.Until(w.end); !w.end.IsZero() && left > 0 {
		if u.Left = left; !w.atLeast {
			w.done = max(w.done, int(wholeTotal*u.Elapsed.Seconds()/(u.Elapsed+left).Seconds()))
		}
	}
	if w.done > 0 {
		u.Done, u.Total = w.done, wholeTotal
	}
	return u
}

// forecast revises the expected end, if the task's speed says anything about it.
func (w *Whole) forecast(t *Task) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	// A step that is rejected at once may need no tick.
	const leastTicksPerStep = 0.5
	taken, toCome, isBound := float64(t.done-t.resumed), float64(t.total-t.done), false
	switch t.label {
	case w.plan.Main:
	case w.plan.Rehearsal:
		toCome += float64(w.plan.Steps)
	default:
		taken, toCome, isBound = float64(t.ticks), leastTicksPerStep*float64(w.plan.Steps), true
	}
	if elapsed := time.Since(t.began); taken > 0 && elapsed >= settling && (!isBound || w.done == 0) {
		w.end, w.atLeast = time.Now().Add(time.Duration(float64(elapsed)*toCome/taken)), isBound
	}
}
