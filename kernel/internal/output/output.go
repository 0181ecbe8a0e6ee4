// Package output sends what a cell displays to the notebook, or prints it in a plain program.
package output

import (
	"fmt"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/econb/econb/kernel/keep/cell"
)

// A Bundle holds one output in several formats, of which the reader's program picks the best.
type Bundle = map[protocol.MIMEType]any

// The formats of a bundle. Each has plain text.
const (
	Text     = protocol.MIMETextPlain
	HTML     = protocol.MIMETextHTML
	Markdown = protocol.MIMETextMarkdown
	SVG      = protocol.MIMEImageSVG
	PNG      = protocol.MIMEImagePNG
)

// Send adds an output to the cell, or replaces the one that was sent with the same id.
func Send(id string, output Bundle) {
	if !gonbui.IsNotebook {
		fmt.Println(output[Text])
		return
	}
	data := &protocol.DisplayData{Data: output, DisplayID: id}
	if id == "" && cell.PrintMark() {
		data.Metadata = map[string]any{cell.Marked: true}
	}
	gonbui.SendData(data)
	gonbui.Sync() // what is still in the pipe when a cell ends is lost
}
