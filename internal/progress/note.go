package progress

import (
	"context"
	"fmt"
	"io"
	"os"
)

type notesKey struct{}

// WithNotes returns a context whose notes go to w in place of standard error.
func WithNotes(ctx context.Context, w io.Writer) context.Context {
	return context.WithValue(ctx, notesKey{}, w)
}

// Note tells the user of something that was done unasked, such as a repair. Unlike a task's updates it is
// shown without a reporter too, and stays.
func Note(ctx context.Context, format string, args ...any) {
	w, ok := ctx.Value(notesKey{}).(io.Writer)
	if !ok {
		w = os.Stderr
	}
	fmt.Fprintln(w, "note:", fmt.Sprintf(format, args...))
}
