package drawing

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// The readers here check a file's structure and return the corners of its straight paths, in points from the lower left.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func numbersIn(text string) (values []float64) {
	for _, number := range regexp.MustCompile(`-?\d*\.?\d+`).FindAllString(text, -1) {
		values = append(values, must(strconv.ParseFloat(number, 64)))
	}
	return values
}

func pointsMatching(pattern string, text []byte) (points []point) {
	for _, match := range regexp.MustCompile(pattern).FindAll(text, -1) {
		xy := numbersIn(string(match))
		points = append(points, point{xy[0], xy[1]})
	}
	return points
}

const postfixCorner = `(?m)^\S+ \S+ [ml]$`

type svgFile struct {
	ViewBox string `xml:"viewBox,attr"`
	Paths   []struct {
		Data string `xml:"d,attr"`
	} `xml:"path"`
	Texts []struct {
		X    float64 `xml:"x,attr"`
		Y    float64 `xml:"y,attr"`
		Text string  `xml:",chardata"`
	} `xml:"text"`
}

func parseSVG(t *testing.T, file []byte) (svg svgFile) {
	if err := xml.Unmarshal(file, &svg); err != nil || svg.ViewBox != fmt.Sprint("0 0 ", pageWidth, pageHeight) {
		t.Fatalf("the view box is %q: %v", svg.ViewBox, err)
	}
	return svg
}

func readSVG(t *testing.T, file []byte) (points []point) {
	for _, p := range parseSVG(t, file).Paths {
		var at point
		for _, command := range regexp.MustCompile(`[MLl][^A-Za-z]*`).FindAllString(p.Data, -1) {
			for xy := numbersIn(command); len(xy) > 0; xy = xy[2:] {
				if command[0] != 'l' {
					at = point{}
				}
				at = point{at.x + xy[0], at.y + xy[1]}
				points = append(points, point{at.x, pageHeight - at.y})
			}
		}
	}
	return points
}

func expectParts(t *testing.T, file []byte, prefix, middle, suffix string) {
	t.Helper()
	if text := string(file); !strings.HasPrefix(text, prefix) || !strings.Contains(text, middle) || !strings.HasSuffix(text, suffix) {
		t.Fatalf("the file lacks one of %q, %q and %q", prefix, middle, suffix)
	}
}

func expectBalance(t *testing.T, file []byte, opening, closing string) {
	t.Helper()
	if a, b := bytes.Count(file, []byte(opening)), bytes.Count(file, []byte(closing)); a != b {
		t.Errorf("%d of %s, but %d of %s", a, opening, b, closing)
	}
}

func readPDF(t *testing.T, file []byte) []point {
	expectParts(t, file, "%PDF-1.", fmt.Sprintf("/MediaBox [0 0 %d.00 %d.00]", pageWidth, pageHeight), "%%EOF\n")
	table := file[int(numbersIn(string(file[bytes.LastIndex(file, []byte("startxref")):]))[0]):]
	entries := regexp.MustCompile(`\d{10} 00000 n`).FindAll(table, -1)
	if !bytes.HasPrefix(table, []byte("xref")) || len(entries) == 0 {
		t.Fatal("startxref does not point at the table of objects")
	}
	for i, entry := range entries {
		if !bytes.HasPrefix(file[must(strconv.Atoi(string(entry[:10]))):], fmt.Append(nil, i+1, " 0 obj")) {
			t.Errorf("object %d is not where the table says", i+1)
		}
	}
	_, page, _ := bytes.Cut(file, []byte("stream\n"))
	return pointsMatching(postfixCorner, must(io.ReadAll(must(zlib.NewReader(bytes.NewReader(page))))))
}

func readEPS(t *testing.T, file []byte) []point {
	expectParts(t, file, "%!PS-Adobe-3.0 EPSF-3.0\n", fmt.Sprintln("%%BoundingBox: 0 0", pageWidth, pageHeight), "showpage\n%%EOF\n")
	expectBalance(t, file, "gsave", "grestore")
	expectBalance(t, file, "%%BeginResource", "%%EndResource")
	for _, shown := range regexp.MustCompile(`(/\w+) glyphshow`).FindAllSubmatch(file, -1) {
		if !bytes.Contains(file, fmt.Appendf(nil, "%s <", shown[1])) {
			t.Errorf("the glyph %s is not embedded", shown[1])
		}
	}
	return pointsMatching(postfixCorner, file)
}

func readPGF(t *testing.T, file []byte) []point {
	expectParts(t, file, "%", fmt.Sprintf(`\pgfqpoint{%dbp}{%dbp}`, pageWidth, pageHeight), "\\end{pgfpicture}%\n")
	expectBalance(t, file, "{", "}")
	expectBalance(t, file, `\begin{`, `\end{`)
	return pointsMatching(`\\pgfpathq(move|line)to.*`, file)
}
