package drawing

import (
	"bytes"
	"fmt"
	"image/color"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
)

// PDF returns the drawing with searchable text in embedded subsets of its fonts.
func (d *Drawing) PDF() ([]byte, error) {
	w := pdfWriter{
		Fpdf:   fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: d.width, Ht: d.height}}),
		height: d.height,
		faces:  d.faces(),
		alpha:  255,
	}
	epoch := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	w.SetCreationDate(epoch)
	w.SetModificationDate(epoch)
	w.SetCatalogSort(true)
	w.SetProducer("econb", false)
	for _, face := range w.faces {
		file, err := face.trueType()
		if err != nil {
			return nil, err
		}
		w.AddUTF8FontFromBytes(w.family(face.Font), "", file)
	}
	w.AddPage()
	w.RawWriteStr("1 j")
	for _, item := range d.items {
		switch item := item.(type) {
		case shape:
			w.shape(item, buttCap)
		case dots:
			for _, batch := range item.strokes() {
				w.shape(batch, roundCap)
			}
		case label:
			w.label(item)
		}
	}
	var file bytes.Buffer
	if err := w.Output(&file); err != nil {
		return nil, fmt.Errorf("writing PDF: %w", err)
	}
	return w.withSubsetNames(file.Bytes()), nil
}

// Line caps as PDF and PostScript number them.
const (
	buttCap  = 0
	roundCap = 1
)

type pdfWriter struct {
	*fpdf.Fpdf
	height float64
	faces  usedFaces
	alpha  uint8
}

// family is fpdf's name for a face. With the "utf8" that fpdf puts before it, it is as long as the subset's name.
func (w *pdfWriter) family(face *sfnt.Font) string {
	return fmt.Sprintf("%03d%s", w.faces.index(face), strings.Repeat("x", len(postScriptName(face))))
}

// withSubsetNames gives the fonts their real names, with no change to any offset
// in the file. Without the tag of a subset, programs that merge PDF files take
// one figure's font for another's and lose characters.
func (w *pdfWriter) withSubsetNames(file []byte) []byte {
	for _, face := range w.faces {
		file = bytes.ReplaceAll(file, []byte("/utf8"+w.family(face.Font)), []byte("/"+face.subsetName()))
	}
	return file
}

func (w *pdfWriter) setOpacity(c color.NRGBA) {
	if c.A != w.alpha {
		w.SetAlpha(opacity(c), "Normal")
		w.alpha = c.A
	}
}

func (w *pdfWriter) shape(s shape, lineCap int) {
	w.setOpacity(s.pen.color)
	w.RawWriteStr(s.operators(lineCap, s.path.postfix()))
}

// operators paints the shape in PDF's language, given the operators of its path.
func (s shape) operators(lineCap int, path string) string {
	if s.pen.width == 0 {
		return fmt.Sprintf("%s rg\n%sf", rgb(s.pen.color), path)
	}
	return fmt.Sprintf("%s RG %s w %d J [%s] %s d\n%sS",
		rgb(s.pen.color), numbers(s.pen.width), lineCap, numbers(s.pen.dashes...), numbers(s.pen.dashOffset), path)
}

func (w *pdfWriter) label(l label) {
	w.setOpacity(l.color)
	for _, run := range l.runs {
		w.SetFont(w.family(run.Face), "", run.Size)
		w.RawWriteStr(fmt.Sprintf("q %s rg %s cm", rgb(l.color), l.origin.shifted(run.X, run.Y)))
		w.Text(0, w.height, run.Text) // fpdf measures from the top
		w.RawWriteStr("Q")
	}
}

func postScriptName(face *sfnt.Font) string {
	return strings.ReplaceAll(fontName(face, sfnt.NameIDPostScript), " ", "")
}

func rgb(c color.NRGBA) string {
	return decimals(3, float64(c.R)/255, float64(c.G)/255, float64(c.B)/255)
}
