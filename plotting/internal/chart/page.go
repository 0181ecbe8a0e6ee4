// Package chart lays out gonum plots as the panels of one figure.
//
// It draws their axes itself, from the fields of each plot, so that panels line
// up, a second axis is possible, and no text runs into other text: labels wrap,
// ticks thin out, and legends and notes stand outside the data.
package chart

import (
	"errors"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/econb/econb/plotting/internal/drawing"
	"github.com/econb/econb/plotting/internal/typeset"
)

// A Page is a grid of panels with a title above, and a legend and notes below.
type Page struct {
	Width   vg.Length
	Height  vg.Length // 0 makes the page as tall as its parts need
	Columns int
	Panels  []Panel
	Title   string
	Legend  []Entry
	Notes   []string

	TitleStyle, LegendStyle, NoteStyle text.Style
}

// A Panel is one pair of axes.
type Panel struct {
	Plot   *plot.Plot
	Right  *plot.Plot // drawn against a right-hand axis; may be nil
	Legend []Entry    // the panel's own, above its data
	Stock  bool       // gonum draws the plot whole, axes and all
}

const (
	pageMargin = 4  // points around everything
	smallest   = 18 // the least width or height of a panel's data, in points
)

var errCramped = errors.New("the figure is too small for its panels and labels: " +
	"give it a larger Size, a smaller FontSize or fewer Columns")

// Draw lays the page out and draws it.
func (p Page) Draw() (*drawing.Drawing, error) {
	inner := p.Width - 2*pageMargin
	title := Wrap(p.Title, p.TitleStyle, inner)
	legend := newLegend(p.Legend, p.LegendStyle, inner)
	notes := ""
	for _, note := range p.Notes {
		notes += Wrap(note, p.NoteStyle, inner) + "\n"
	}
	gap := 0.6 * p.LegendStyle.Font.Size
	above := pageMargin + padded(height(title, p.TitleStyle), gap)
	notesTop := pageMargin + height(notes, p.NoteStyle)
	legendBottom := pageMargin + padded(height(notes, p.NoteStyle), gap)
	below := legendBottom + padded(legend.height(), gap)

	g := newGrid(p)
	if err := g.fit(inner, p.Height, above+below); err != nil {
		return nil, err
	}
	total := above + g.height() + below
	d := drawing.New(p.Width, total)
	c := draw.New(d)
	g.draw(c, vg.Point{X: pageMargin, Y: total - above})

	// center is the middle of the data, or as near to it as leaves something of that width on the page.
	center := func(width vg.Length) vg.Length {
		return clamp(pageMargin+g.center(), pageMargin+width/2, p.Width-pageMargin-width/2)
	}
	write(c, title, p.TitleStyle, vg.Point{X: center(p.TitleStyle.Width(title)), Y: total - pageMargin}, text.XCenter, text.YTop)
	legend.draw(c, vg.Point{X: center(legend.width()), Y: legendBottom + legend.height()})
	write(c, notes, p.NoteStyle, vg.Point{X: pageMargin, Y: notesTop}, text.XLeft, text.YTop)
	return d, d.Err()
}

// padded adds a gap to the length of something that is there.
func padded(length, gap vg.Length) vg.Length {
	if length == 0 {
		return 0
	}
	return length + gap
}

func clamp(value, low, high vg.Length) vg.Length { return max(low, min(value, high)) }

// Wrap breaks a label into lines no wider than width.
func Wrap(label string, style text.Style, width vg.Length) string {
	return typeset.Wrap(label, typeset.Lookup(style.Handler.Cache(), style.Font), width.Points())
}

// height is the height of a label, and 0 for none.
func height(label string, style text.Style) vg.Length {
	if label == "" {
		return 0
	}
	return style.Height(label)
}

func write(c draw.Canvas, label string, style text.Style, at vg.Point, x text.XAlignment, y text.YAlignment) {
	if label != "" {
		style.XAlign, style.YAlign = x, y
		c.FillText(style, at, label)
	}
}
