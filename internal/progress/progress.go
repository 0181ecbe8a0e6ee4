// Package progress carries reports of long work from the library to whatever
// shows them: a terminal or a notebook cell. The reporter travels in the context.
package progress

import (
	"context"
	"errors"
	"sync"
	"time"
)

// Update is the state of a task at one moment.
type Update struct {
	Label       string
	Stage       string        // the running task of a [Whole]
	Done, Total int           // Total is 0 if the amount of work is unknown
	Elapsed     time.Duration // since the task began
	Left        time.Duration // estimated; 0 if unknown
	AtLeast     bool          // Left is only a lower bound
	Finished    bool          // the task's last update, whether or not Done reached Total
}

// A Reporter shows updates. Tasks may call it from several goroutines at once.
type Reporter func(Update)

type reporterKey struct{}

// Check refuses a nil context. All long work begins with it.
func Check(ctx context.Context) error {
	if ctx == nil {
		return errors.New("the context is nil: pass nb.Context(), or context.Background()")
	}
	return nil
}

// WithReporter returns a context whose tasks report to r. A nil r silences them.
func WithReporter(ctx context.Context, r Reporter) context.Context {
	return context.WithValue(ctx, reporterKey{}, r)
}

// interval is the least time between two updates of a task.
const interval = 250 * time.Millisecond

// A Task counts the steps of one piece of work. It is safe for concurrent use.
// Work that ends within a quarter of a second is never shown.
type Task struct {
	report Reporter
	whole  *Whole // shows the task in place of report
	label  string
	total  int

	mutex          sync.Mutex
	done, resumed  int
	ticks          int
	began, shownAt time.Time
	shown          bool
}

// Start begins a task of total steps, or of unknown length if total is 0.
func Start(ctx context.Context, label string, total int) *Task {
	return Resume(ctx, label, 0, total)
}

// Resume begins a task of which done steps were completed earlier.
func Resume(ctx context.Context, label string, done, total int) *Task {
	report, _ := ctx.Value(reporterKey{}).(Reporter)
	now := time.Now()
	t := &Task{report: report, label: label, total: total, done: done, resumed: done, began: now, shownAt: now}
	if t.whole, _ = ctx.Value(reporterKey{}).(*Whole); t.whole != nil {
		t.whole.enter(t)
	}
	return t
}

// Add records that steps more are done.
func (t *Task) Add(steps int) { t.advance(steps, 0) }

// Tick records a unit of work within a step, such as one evaluation of a likelihood.
func (t *Task) Tick() { t.advance(0, 1) }

func (t *Task) advance(steps, ticks int) {
	if t.report == nil && t.whole == nil {
		return
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.done, t.ticks = t.done+steps, t.ticks+ticks
	if t.report != nil && time.Since(t.shownAt) >= interval {
		t.show(false)
	}
}

// Finish ends the task.
func (t *Task) Finish() {
	if t.whole != nil {
		t.whole.leave(t)
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.shown {
		t.show(true)
		t.shown = false
	}
}

func (t *Task) show(finished bool) {
	t.shown, t.shownAt = true, time.Now()
	update := Update{Label: t.label, Done: t.done, Total: t.total, Elapsed: time.Since(t.began), Finished: finished}
	if fresh := t.done - t.resumed; !finished && fresh > 0 && t.total > t.done {
		update.Left = time.Duration(float64(update.Elapsed) * float64(t.total-t.done) / float64(fresh))
	}
	t.report(update)
}
