package plotting

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/econb/econb/plotting/internal/chart"
)

// spanPainter draws a span, and its key in a legend.
type spanPainter struct {
	span
	fill color.Color
}

// spanPainter shades in grey or, to differ from recessions in the same panel, in orange.
func (p *panel) spanPainter(t theme, s span) spanPainter {
	switch {
	case s.recession:
		return spanPainter{s, recessionColor.nrgba()}
	case s.look.color != nil:
		return spanPainter{s, translucent(t.tone(*s.look.color), bandOpacity)}
	case !slices.ContainsFunc(p.spans, func(other span) bool { return other.recession }):
		return spanPainter{s, translucent(Black.nrgba(), bandOpacity/2)}
	case t.greyscale:
		return spanPainter{s, translucent(Black.nrgba(), bandOpacity)}
	default:
		return spanPainter{s, translucent(Orange.nrgba(), bandOpacity)}
	}
}

func (s spanPainter) Plot(c draw.Canvas, p *plot.Plot) {
	from, to := max(s.from, p.X.Min), min(s.to, p.X.Max)
	if from < to {
		c.Min.X, c.Max.X = c.X(p.X.Norm(from)), c.X(p.X.Norm(to))
		s.Thumbnail(&c)
	}
}

func (s spanPainter) Thumbnail(c *draw.Canvas) {
	c.SetColor(s.fill)
	c.Fill(c.Path())
}

// rulePainter draws a reference line, and its key in a legend.
type rulePainter struct {
	rule
	style draw.LineStyle
}

func (t theme) rulePainter(r rule) rulePainter {
	l, width := r.look, 0.8*t.lineWidth
	if l.color == nil {
		l.color = new(ruleColor.nrgba())
		if l.name == "" {
			width = axisWidth
		}
	}
	l.dash, l.width = cmp.Or(l.dash, Solid), cmp.Or(l.width, width)
	return rulePainter{r, t.complete(l, 0, false).line()}
}

func (r rulePainter) Plot(c draw.Canvas, p *plot.Plot) {
	switch {
	case r.vertical && r.at >= p.X.Min && r.at <= p.X.Max:
		x := c.X(p.X.Norm(r.at))
		c.StrokeLine2(r.style, x, c.Min.Y, x, c.Max.Y)
	case !r.vertical && r.at >= p.Y.Min && r.at <= p.Y.Max:
		y := c.Y(p.Y.Norm(r.at))
		c.StrokeLine2(r.style, c.Min.X, y, c.Max.X, y)
	}
}

func (r rulePainter) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(r.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

// gridPainter draws a faint line at each labelled tick of the vertical axis.
type gridPainter struct {
	axis *plot.Axis // the plot that Plot is given has its ticks hidden
}

func (g gridPainter) Plot(c draw.Canvas, p *plot.Plot) {
	style := draw.LineStyle{Color: Color(0xE9E9E9).nrgba(), Width: 0.5}
	for _, tick := range g.axis.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if y := c.Y(p.Y.Norm(tick.Value)); !tick.IsMinor() && c.ContainsY(y) {
			c.StrokeLine2(style, c.Min.X, y, c.Max.X, y)
		}
	}
}

// textPainter writes annotations, moving them to stay inside the panel and clear of each other.
type textPainter struct {
	texts []annotation
	style text.Style
}

func (t textPainter) Plot(c draw.Canvas, p *plot.Plot) {
	t.style.XAlign, t.style.YAlign = text.XLeft, text.YBottom
	var taken []vg.Rectangle
	for _, a := range t.texts {
		at := project(c, p, a.x, a.y)
		if !c.Contains(at) {
			continue
		}
		label := chart.Wrap(a.text, t.style, c.Size().X-4)
		size := vg.Point{X: t.style.Width(label), Y: t.style.Height(label)}
		corner := vg.Point{
			X: max(c.Min.X+2, min(at.X-size.X/2, c.Max.X-2-size.X)),
			Y: min(at.Y+2, c.Max.Y-size.Y),
		}
		box := freePlace(vg.Rectangle{Min: corner, Max: corner.Add(size)}, c.Rectangle, taken)
		taken = append(taken, box)
		c.FillText(t.style, box.Min, label)
	}
}

// freePlace returns the nearest place above or below box that is inside area and not taken, or else box.
func freePlace(box, area vg.Rectangle, taken []vg.Rectangle) vg.Rectangle {
	for distance := vg.Length(0); distance < area.Size().Y; distance++ {
		for _, shift := range []vg.Length{distance, -distance} {
			moved := box.Add(vg.Point{Y: shift})
			meets := func(other vg.Rectangle) bool {
				return moved.Min.X < other.Max.X && other.Min.X < moved.Max.X && moved.Min.Y < other.Max.Y && other.Min.Y < moved.Max.Y
			}
			if moved.Min.Y >= area.Min.Y && moved.Max.Y <= area.Max.Y && !slices.ContainsFunc(taken, meets) {
				return moved
			}
		}
	}
	return box
}
