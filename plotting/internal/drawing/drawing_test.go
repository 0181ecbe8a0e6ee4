package drawing

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

const pageWidth, pageHeight = 120, 80

var (
	red  = color.NRGBA{R: 255, A: 255}
	blue = color.NRGBA{B: 255, A: 255}
)

var vectorFormats = map[string]struct {
	write func(*Drawing) ([]byte, error)
	read  func(*testing.T, []byte) []point
}{
	"SVG":        {(*Drawing).SVG, readSVG},
	"screen SVG": {func(d *Drawing) ([]byte, error) { return d.ScreenSVG(96), nil }, readSVG},
	"PDF":        {(*Drawing).PDF, readPDF},
	"EPS":        {(*Drawing).EPS, readEPS},
	"PGF":        {(*Drawing).PGF, readPGF},
}

func rectangle(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}

func drawLabel(d *Drawing, label string, align text.XAlignment) {
	handler := Handler{Fonts: font.NewCache(liberation.Collection())}
	style := text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: 12}, XAlign: align, Handler: handler}
	handler.Draw(d, label, style, vg.Point{X: 60, Y: 20})
}

func TestPathsLieWhereTheyWereAsked(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10 {
		d := New(pageWidth, pageHeight)
		angle, stretch := 2*math.Pi*random.Float64(), 0.5+random.Float64()
		d.Push()
		d.Translate(vg.Point{X: 60, Y: 40})
		d.Rotate(angle)
		d.Scale(stretch, 1)
		var line vg.Path
		var want []point
		var x, y float64
		for range 200 { // enough small steps for rounding to drift, if it could
			x, y = x+random.NormFloat64(), y+random.NormFloat64()
			line.Line(point{x, y}.vg())
			sin, cos := math.Sincos(angle)
			want = append(want, point{60 + stretch*x*cos - y*sin, 40 + stretch*x*sin + y*cos})
		}
		d.Stroke(line)
		d.Pop()
		d.Fill(rectangle(0, 0, 1, vg.Length(math.NaN())).Path()) // left out
		Dots(d, []vg.Point{{X: 7, Y: 9}}, 2, red)
		want = append(want, point{7, 9}, point{7, 9})
		for name, format := range vectorFormats {
			near := func(a, b point) bool { return max(math.Abs(a.x-b.x), math.Abs(a.y-b.y)) < 0.00501 }
			if got := format.read(t, must(format.write(d))); !slices.EqualFunc(got, want, near) {
				t.Fatalf("%s: got %.2f, want %.2f", name, got, want)
			}
		}
	}
}

// scene has one thing of each kind.
func scene() *Drawing {
	d := New(pageWidth, pageHeight)
	d.SetColor(red)
	d.Fill(rectangle(10, 50, 30, 70).Path())
	d.SetColor(color.NRGBA{B: 255, A: 102})
	d.Fill(rectangle(20, 50, 40, 70).Path())
	Dots(d, []vg.Point{{X: 60, Y: 60}}, 8, blue)
	d.SetLineWidth(4)
	d.SetLineDash([]vg.Length{10, 10}, 0)
	d.Stroke(vg.Path{{Type: vg.MoveComp, Pos: vg.Point{Y: 5}}, {Type: vg.LineComp, Pos: vg.Point{X: 100, Y: 5}}})
	bar := image.NewNRGBA(image.Rect(0, 0, 1, 2))
	bar.Set(0, 0, red)
	bar.Set(0, 1, blue)
	d.DrawImage(rectangle(100, 50, 110, 70), bar)
	drawLabel(d, `é<&> $\beta_t^2$`, text.XCenter)
	return d
}

func TestEachFormatIsWellFormedAndRepeats(t *testing.T) {
	for name, format := range vectorFormats {
		file := must(format.write(scene()))
		if corners := format.read(t, file); !slices.Contains(corners, point{30, 70}) {
			t.Errorf("%s lacks the corner of the red square: %v", name, corners)
		}
		for range 3 {
			if !bytes.Equal(file, must(format.write(scene()))) {
				t.Errorf("%s differs between runs", name)
			}
		}
	}
	if !bytes.Contains(must(scene().EPS()), []byte("0.6 0 0.4 rg")) {
		t.Error("the EPS lacks the colour of 40% blue over red")
	}
}

func TestPixelsHaveTheColoursAsked(t *testing.T) {
	for _, write := range []func(*Drawing, float64) ([]byte, error){(*Drawing).PNG, (*Drawing).ScreenPNG} {
		file := must(write(scene(), 144))
		img := must(png.Decode(bytes.NewReader(file)))
		_, resolution, _ := bytes.Cut(file, []byte("pHYs"))
		if perMetre := binary.BigEndian.Uint32(resolution); img.Bounds() != image.Rect(0, 0, 240, 160) || perMetre != 5669 {
			t.Errorf("the size is %v, at %d pixels a metre", img.Bounds(), perMetre)
		}
		for at, want := range map[image.Point]color.NRGBA{
			{9, 60}: white, {11, 60}: red, {15, 69}: red, {15, 71}: white, {25, 60}: {153, 0, 102, 255}, {35, 60}: {153, 153, 255, 255},
			{64, 64}: blue, {67, 67}: white, {5, 6}: blue, {5, 8}: white, {15, 5}: white, {25, 5}: blue, {105, 65}: red, {105, 55}: blue,
		} {
			got := color.NRGBAModel.Convert(img.At(2*at.X, 2*(pageHeight-at.Y))).(color.NRGBA)
			differs := func(a, b uint8) bool { return max(a, b)-min(a, b) > 1 }
			if differs(got.R, want.R) || differs(got.G, want.G) || differs(got.B, want.B) {
				t.Errorf("at %v: got %v, want %v", at, got, want)
			}
		}
		if !bytes.Equal(file, must(write(scene(), 144))) {
			t.Error("the file differs between runs")
		}
		if _, err := write(scene(), 1e6); err == nil {
			t.Error("a million pixels an inch were accepted")
		}
	}
}

// ink returns the area that is black, in square points, and the rectangle around it.
func ink(d *Drawing) (area float64, extent image.Rectangle) {
	const scale = 2
	img := must(png.Decode(bytes.NewReader(must(d.PNG(72 * scale)))))
	for y := range pageHeight * scale {
		for x := range pageWidth * scale {
			if level, _, _, _ := img.At(x, pageHeight*scale-1-y).RGBA(); level < 0xffff {
				area += (1 - float64(level)/0xffff) / (scale * scale)
				extent = extent.Union(image.Rect(x/scale, y/scale, x/scale+1, y/scale+1))
			}
		}
	}
	return area, extent
}

func TestCirclesHaveTheirArea(t *testing.T) {
	const radius = 30
	for _, sides := range []int{0, longPath / 2, 2 * longPath} { // 0 is an arc
		var circle vg.Path
		if sides == 0 {
			circle.Arc(vg.Point{X: 50, Y: 35}, radius, 1, -2*math.Pi)
		} else {
			for i := range sides + 1 {
				sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(sides))
				circle.Line(point{50 + radius*cos, 35 + radius*sin}.vg())
			}
		}
		d := New(pageWidth, pageHeight)
		d.Fill(circle)
		if area, extent := ink(d); math.Abs(area/(math.Pi*radius*radius)-1) > 0.005 || !extent.In(image.Rect(19, 4, 81, 66)) {
			t.Errorf("%d sides: the area is %.1f, in %v", sides, area, extent)
		}
	}
}

func TestLabelsAreAlignedOnTheirPoint(t *testing.T) {
	const width = 12 * (722 + 584 + 667 + 722) / 1000.0 // of H<&H, from Helvetica's metrics, which Liberation Sans shares
	for _, align := range []text.XAlignment{text.XLeft, text.XCenter, text.XRight} {
		d, left := New(pageWidth, pageHeight), 60+float64(align)*width
		drawLabel(d, "H<&H", align)
		texts := parseSVG(t, must(d.SVG())).Texts
		if len(texts) != 1 || texts[0].Text != "H<&H" || math.Abs(texts[0].X-left) > 0.05 || texts[0].Y != pageHeight-20-12*descent {
			t.Errorf("got %v, want it from %.2f", texts, left)
		}
		box := d.Texts()[0]
		_, extent := ink(d)
		if math.Abs(float64(extent.Min.X)-left) > 2 || math.Abs(float64(extent.Max.X)-box.Max.X.Points()) > 2 || math.Abs(float64(extent.Max.Y)-box.Max.Y.Points()) > 2 {
			t.Errorf("the ink is in %v, but the box is %v and should start at %.2f", extent, box, left)
		}
	}
}

func TestFaultyLabelsAreReported(t *testing.T) {
	d := scene()
	if _, missing := d.MissingCharacter(); missing || d.Err() != nil {
		t.Errorf("a sound label has a missing character (%v) or the error %v", missing, d.Err())
	}
	drawLabel(d, `$\nosuchcommand$`, text.XLeft)
	drawLabel(d, "日", text.XLeft)
	if char, _ := d.MissingCharacter(); char != '日' || d.Err() == nil {
		t.Errorf("got %q and %v", char, d.Err())
	}
}
