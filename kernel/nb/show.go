package nb

import (
	"fmt"

	"github.com/econb/econb/kernel/keep/show"
)

// Markdown is text that [Show] typesets, with $inline$ and $$displayed$$ mathematics.
type Markdown string

// Markdownf formats like [fmt.Sprintf].
func Markdownf(format string, args ...any) Markdown { return Markdown(fmt.Sprintf(format, args...)) }

// Math is a LaTeX formula, without dollar signs, that [Show] typesets on a line of its own.
type Math string

// HTML is markup that [Show] passes on as it is.
type HTML string

// Show displays each value below the cell, in order:
//
//   - frames, tables, curves, parameters, gota frames and series, and gonum matrices as tables;
//   - a fit as its posterior summary, and a model as its parameters and priors;
//   - structs, maps, long lists and lists of lists as tables, with six digits;
//   - figures and gonum plots as pictures;
//   - [Markdown], [Math] and [HTML] typeset;
//   - a value with a method Parts() []any, such as a report, as those parts;
//   - a value with a method HTML() string as that markup;
//   - anything else as [fmt.Println] prints it.
//
// An error ends the cell, as in [Check], and a nil one is skipped. So a call that
// returns a value and an error can be the only argument: nb.Show(frames.Read(path)).
func Show(values ...any) { Check(show.Try(values...)) }
