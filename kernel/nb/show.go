package nb

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/econb/econb/plotting"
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
//   - a fit as its posterior summary;
//   - figures and gonum plots as pictures;
//   - [Markdown], [Math] and [HTML] typeset;
//   - a value with a method Parts() []any, such as a report, as those parts;
//   - a value with a method HTML() string as that markup;
//   - anything else as [fmt.Println] prints it.
//
// An error ends the cell, as in [Check], and a nil one is skipped. So a call that
// returns a value and an error can be the only argument: nb.Show(frames.Read(path)).
//
// Text that the cell prints may arrive before or after what it shows. Where the
// order matters, show the text too.
func Show(values ...any) {
	for _, value := range values {
		if err, failed := value.(error); failed {
			Check(err)
		}
	}
	for _, value := range values {
		for _, output := range Must(render(value)) {
			send("", output)
		}
	}
}

// A bundle holds one output in several formats, of which the reader's program picks the best.
type bundle = map[protocol.MIMEType]any

const (
	mimeText     = protocol.MIMETextPlain
	mimeHTML     = protocol.MIMETextHTML
	mimeMarkdown = protocol.MIMETextMarkdown
	mimeSVG      = protocol.MIMEImageSVG
	mimePNG      = protocol.MIMEImagePNG
)

// send adds an output to the cell, or replaces the one that was sent with the same id.
func send(id string, output bundle) {
	if !gonbui.IsNotebook {
		fmt.Println(output[mimeText])
		return
	}
	gonbui.SendData(&protocol.DisplayData{Data: output, DisplayID: id})
	gonbui.Sync() // what is still in the pipe when a cell ends is lost
}

func render(value any) ([]bundle, error) {
	if value == nil {
		return nil, nil
	}
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, fmt.Errorf("nb.Show was given a nil %T", value)
	}
	switch value := asFigure(value, plotting.FromPlot).(type) {
	case interface{ Parts() []any }:
		return renderAll(value.Parts())
	case *plotting.Figure:
		svg, png, err := value.Inline()
		return []bundle{{mimeText: text(value), mimeSVG: string(svg), mimePNG: png}}, err
	case interface{ HTML() string }:
		return []bundle{{mimeText: text(value), mimeHTML: value.HTML()}}, nil
	case HTML:
		return []bundle{{mimeText: text(value), mimeHTML: string(value)}}, nil
	case Markdown:
		return []bundle{{mimeText: text(value), mimeMarkdown: string(value)}}, nil
	case Math:
		return []bundle{{mimeText: text(value), mimeMarkdown: "$$" + string(value) + "$$"}}, nil
	}
	table, err := tabulate(value)
	if err != nil {
		return nil, err
	}
	if table != nil {
		return render(table)
	}
	return []bundle{{mimeText: text(value)}}, nil
}

// asFigure makes a figure of a value that convert accepts, and returns any other as it is.
// The type comes from convert, so that only package plotting has to know gonum/plot.
func asFigure[Plot any](value any, convert func(Plot, ...plotting.Option) *plotting.Figure) any {
	if p, accepted := value.(Plot); accepted {
		return convert(p)
	}
	return value
}

func renderAll(values []any) ([]bundle, error) {
	var outputs []bundle
	for _, value := range values {
		more, err := render(value)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, more...)
	}
	return outputs, nil
}

func text(value any) string { return strings.TrimRight(fmt.Sprint(value), "\n") }
