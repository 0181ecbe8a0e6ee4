package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An Entry is one item of a legend.
type Entry struct {
	Label string
	Key   plot.Thumbnailer
}

// Widths in a legend, in multiples of the font's size.
const (
	keyWidth = 2.2
	keyGap   = 0.5
	entryGap = 1.5
)

// A legend is a table of entries, in as few rows as its width allows.
type legend struct {
	entries []Entry
	style   text.Style
	widths  []vg.Length // by column
	heights []vg.Length // by row
}

func newLegend(entries []Entry, style text.Style, width vg.Length) legend {
	l := legend{entries: slices.Clone(entries), style: style}
	key := (keyWidth + keyGap) * style.Font.Size
	sizes := make([]vg.Point, len(entries))
	for i, entry := range entries {
		label := Wrap(entry.Label, style, width-key)
		l.entries[i].Label = label
		sizes[i] = vg.Point{X: key + style.Width(label), Y: style.Height(label) + 1}
	}
	for rows := 1; rows <= len(entries); rows++ {
		columns := (len(entries) + rows - 1) / rows
		l.widths, l.heights = make([]vg.Length, columns), make([]vg.Length, rows)
		for i, size := range sizes {
			l.widths[i%columns] = max(l.widths[i%columns], size.X)
			l.heights[i/columns] = max(l.heights[i/columns], size.Y)
		}
		if l.width() <= width {
			break
		}
	}
	return l
}

func (l legend) width() vg.Length {
	return sum(l.widths) + entryGap*l.style.Font.Size*vg.Length(max(len(l.widths)-1, 0))
}

func (l legend) height() vg.Length { return sum(l.heights) }

// draw hangs the legend from the middle of its upper edge.
func (l legend) draw(c draw.Canvas, top vg.Point) {
	size := l.style.Font.Size
	for i, entry := range l.entries {
		row, column := i/len(l.widths), i%len(l.widths)
		x := top.X - l.width()/2 + sum(l.widths[:column]) + vg.Length(column)*entryGap*size
		y := top.Y - sum(l.heights[:row])
		c.Rectangle = vg.Rectangle{Min: vg.Point{X: x, Y: y - size}, Max: vg.Point{X: x + keyWidth*size, Y: y - 0.2*size}}
		entry.Key.Thumbnail(&c)
		write(c, entry.Label, l.style, vg.Point{X: x + (keyWidth+keyGap)*size, Y: y}, text.XLeft, text.YTop)
	}
}
