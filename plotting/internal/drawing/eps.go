package drawing

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
)

// epsPrologue defines PDF's operators, so that both formats share their shapes.
const epsPrologue = `/m /moveto load def /l /lineto load def /c /curveto load def /h /closepath load def
/f /fill load def /S /stroke load def /w /setlinewidth load def /J /setlinecap load def /d /setdash load def
/rg /setrgbcolor load def /RG /setrgbcolor load def
1 setlinejoin
`

// maxFlattened bounds the work of flattening, which grows with the square of
// the number of translucent shapes. Later ones are mixed with white alone.
const maxFlattened = 300

var white = color.NRGBA{R: 255, G: 255, B: 255, A: 255}

// EPS returns the drawing as Encapsulated PostScript with embedded Type 1 fonts.
func (d *Drawing) EPS() ([]byte, error) {
	w := epsWriter{faces: d.faces()}
	fmt.Fprintf(&w, "%%!PS-Adobe-3.0 EPSF-3.0\n%%%%Creator: econb\n%%%%LanguageLevel: 2\n%%%%BoundingBox: 0 0 %s\n",
		numbers(math.Ceil(d.width), math.Ceil(d.height)))
	fmt.Fprintf(&w, "%%%%HiResBoundingBox: 0 0 %s\n%%%%EndComments\nsave 32 dict begin\n%s", numbers(d.width, d.height), epsPrologue)
	for _, face := range w.faces {
		face.writeType1(&w.Buffer)
	}
	for _, item := range d.items {
		switch item := item.(type) {
		case shape:
			w.shape(item)
		case dots:
			for _, batch := range item.strokes() {
				w.paint(batch, roundCap, Over(batch.pen.color, white))
			}
		case label:
			w.label(item)
		}
	}
	w.WriteString("end restore showpage\n%%EOF\n")
	return w.Bytes(), nil
}

type epsWriter struct {
	bytes.Buffer
	faces     usedFaces
	painted   []paintedShape
	flattened int
}

type paintedShape struct {
	shape
	bounds box
}

// shape paints s. PostScript has no translucency, so inside a translucent fill
// whatever lies beneath is painted again, tinted.
func (w *epsWriter) shape(s shape) {
	bounds := s.path.bounds()
	w.paint(s, buttCap, Over(s.pen.color, white))
	if s.pen.width == 0 && s.pen.color.A < 255 && w.flattened < maxFlattened {
		w.flattened++
		fmt.Fprintf(w, "gsave\n%sclip newpath\n", s.path.postfix())
		for _, beneath := range w.painted {
			if beneath.bounds.meets(bounds) {
				w.paint(beneath.shape, buttCap, Over(s.pen.color, Over(beneath.pen.color, white)))
			}
		}
		w.WriteString("grestore\n")
	}
	w.painted = append(w.painted, paintedShape{s, bounds})
}

func (w *epsWriter) paint(s shape, lineCap int, opaque color.NRGBA) {
	s.pen.color = opaque
	fmt.Fprintln(w, s.operators(lineCap, s.path.postfix()))
}

func (w *epsWriter) label(l label) {
	fmt.Fprintf(w, "gsave %s rg [%s] concat\n", rgb(Over(l.color, white)), l.origin)
	for _, run := range l.runs {
		face := w.faces[w.faces.index(run.Face)]
		fmt.Fprintf(w, "/%s %s selectfont %s m\n", face.subsetName(), numbers(run.Size), numbers(run.X, run.Y))
		for _, char := range run.Text {
			fmt.Fprintf(w, "/%s glyphshow\n", glyphName(char))
		}
	}
	w.WriteString("grestore\n")
}

// Over returns the opaque colour that a translucent one gives over an opaque one.
func Over(top, beneath color.NRGBA) color.NRGBA {
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(opacity(top)*float64(a) + (1-opacity(top))*float64(b)))
	}
	return color.NRGBA{R: mix(top.R, beneath.R), G: mix(top.G, beneath.G), B: mix(top.B, beneath.B), A: 255}
}
