package kernel

import (
	"bytes"
	"context"
	"time"

	"github.com/econb/econb/internal/progress"
)

// A step is a task whose progress is shown even while nothing is counted.
type step struct {
	*progress.Task
	stop, stopped chan struct{}
}

func keepShowing(ctx context.Context, label string, total int) *step {
	s := &step{progress.Start(ctx, label, total), make(chan struct{}), make(chan struct{})}
	go func() {
		defer close(s.stopped)
		for {
			select {
			case <-time.After(time.Second):
				s.Add(0)
			case <-s.stop:
				return
			}
		}
	}()
	return s
}

func (s *step) finish() {
	close(s.stop)
	<-s.stopped
	s.Finish()
}

// lineCounter counts each line written to it as one unit of a step.
type lineCounter struct {
	step  *step
	lines int
}

func (c *lineCounter) Write(text []byte) (int, error) {
	lines := bytes.Count(text, []byte("\n"))
	c.lines += lines
	c.step.Add(lines)
	return len(text), nil
}
