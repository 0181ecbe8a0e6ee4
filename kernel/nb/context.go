package nb

import (
	"context"
	"fmt"
	"html"
	"iter"
	"os"
	"os/signal"
	"sync"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/kernel/internal/output"
)

// Context returns the context for long work. It ends when the user interrupts
// the kernel, which leaves the cell five seconds to save its state. Work done
// under it shows in the cell's one progress bar.
func Context() context.Context { return cellContext() }

var cellContext = sync.OnceValue(func() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program at once
	if !gonbui.IsNotebook {
		return progress.WithReporter(ctx, progress.Terminal(os.Stderr))
	}
	id := gonbui.UniqueId()
	return progress.WithReporter(ctx, func(update progress.Update) { output.Send(id, progressBar(update)) })
})

// Range counts from 0 to n-1 in the cell's progress bar, and ends the cell if
// the user interrupts it.
//
//	for i := range nb.Range("Simulating", 1000) { ... }
func Range(label string, n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		task := progress.Start(Context(), label, n)
		defer task.Finish()
		for i := range n {
			if err := Context().Err(); err != nil {
				task.Finish()
				Check(err)
			}
			if !yield(i) {
				return
			}
			task.Add(1)
		}
	}
}

func progressBar(update progress.Update) output.Bundle {
	amount := "" // a bar with no value moves to and fro
	if update.Total > 0 {
		amount = fmt.Sprintf(` value="%d" max="%d"`, update.Done, update.Total)
	} else if update.Finished {
		amount = ` value="1" max="1"`
	}
	return output.Bundle{
		output.Text: update.String(),
		output.HTML: fmt.Sprintf(`<div><progress%s style="width:16em;vertical-align:middle"></progress> %s</div>`,
			amount, html.EscapeString(update.String())),
	}
}
