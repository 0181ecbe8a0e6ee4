package drawing

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

type point struct{ x, y float64 }

func pointOf(p vg.Point) point { return point{p.X.Points(), p.Y.Points()} }

func (p point) vg() vg.Point { return vg.Point{X: vg.Length(p.x), Y: vg.Length(p.y)} }

// toward returns the point a share of the way from p to q.
func (p point) toward(q point, share float64) point {
	return point{p.x + share*(q.x-p.x), p.y + share*(q.y-p.y)}
}

// A matrix (a b c d e f) maps (x, y) to (ax + cy + e, bx + dy + f), as in PostScript.
type matrix [6]float64

var identity = matrix{1, 0, 0, 1, 0, 0}

func (m matrix) apply(p point) point {
	return point{m[0]*p.x + m[2]*p.y + m[4], m[1]*p.x + m[3]*p.y + m[5]}
}

// after returns the map that applies n and then m.
func (m matrix) after(n matrix) matrix {
	origin := m.apply(point{n[4], n[5]})
	return matrix{
		m[0]*n[0] + m[2]*n[1], m[1]*n[0] + m[3]*n[1],
		m[0]*n[2] + m[2]*n[3], m[1]*n[2] + m[3]*n[3],
		origin.x, origin.y,
	}
}

func (m matrix) shifted(x, y float64) matrix { return m.after(matrix{1, 0, 0, 1, x, y}) }

func (m matrix) scale() float64 { return math.Sqrt(math.Abs(m[0]*m[3] - m[1]*m[2])) }

func (m matrix) String() string { return decimals(4, m[:4]...) + " " + numbers(m[4:]...) }

type operation uint8

const (
	moveTo operation = iota
	lineTo
	curveTo
	closePath
)

type segment struct {
	op       operation
	controls [2]point // of a cubic Bézier curve
	to       point
}

type path []segment

// convert turns a gonum path into straight and cubic segments on the page.
func convert(source vg.Path, transform matrix) path {
	p := make(path, 0, len(source))
	for _, part := range source {
		to := pointOf(part.Pos)
		switch {
		case part.Type == vg.ArcComp:
			p = p.withArc(to, part.Radius.Points(), part.Start, part.Angle)
		case part.Type == vg.MoveComp || len(p) == 0:
			p = append(p, segment{op: moveTo, to: to})
		case part.Type == vg.CloseComp:
			p = append(p, segment{op: closePath, to: p[len(p)-1].to})
		case part.Type == vg.LineComp:
			p = append(p, segment{op: lineTo, to: to})
		case len(part.Control) == 1:
			p = p.withQuadratic(pointOf(part.Control[0]), to)
		default:
			p = append(p, segment{curveTo, [2]point{pointOf(part.Control[0]), pointOf(part.Control[1])}, to})
		}
	}
	return p.transformed(transform)
}

// transformed maps the path in place.
func (p path) transformed(m matrix) path {
	for i, s := range p {
		p[i].to = m.apply(s.to)
		p[i].controls = [2]point{m.apply(s.controls[0]), m.apply(s.controls[1])}
	}
	return p
}

func (p path) withQuadratic(control, to point) path {
	from := p[len(p)-1].to
	return append(p, segment{curveTo, [2]point{from.toward(control, 2.0/3), to.toward(control, 2.0/3)}, to})
}

// withArc adds an arc as one cubic curve for each quarter turn or less.
func (p path) withArc(center point, radius, start, sweep float64) path {
	// at is the point of the circle at an angle, moved along its tangent.
	at := func(angle, along float64) point {
		sin, cos := math.Sincos(angle)
		return point{center.x + radius*(cos-along*sin), center.y + radius*(sin+along*cos)}
	}
	first := segment{op: lineTo, to: at(start, 0)}
	if len(p) == 0 {
		first.op = moveTo
	}
	p = append(p, first)
	sweep = max(-2*math.Pi, min(sweep, 2*math.Pi))
	pieces := math.Ceil(math.Abs(sweep) / (math.Pi / 2))
	for i := 0.0; i < pieces; i++ {
		from, to := start+sweep*i/pieces, start+sweep*(i+1)/pieces
		handle := 4.0 / 3 * math.Tan((to-from)/4)
		p = append(p, segment{curveTo, [2]point{at(from, handle), at(to, -handle)}, at(to, 0)})
	}
	return p
}

func (p path) finite() bool {
	for _, s := range p {
		if sum := s.to.x + s.to.y; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return false
		}
	}
	return true
}

// A box is a rectangle by its lower left and upper right corners.
type box struct{ low, high point }

func (p path) bounds() box {
	b := box{p[0].to, p[0].to}
	for _, s := range p {
		b.low = point{min(b.low.x, s.to.x), min(b.low.y, s.to.y)}
		b.high = point{max(b.high.x, s.to.x), max(b.high.y, s.to.y)}
	}
	return b
}

func (b box) meets(other box) bool {
	return b.low.x <= other.high.x && other.low.x <= b.high.x && b.low.y <= other.high.y && other.low.y <= b.high.y
}

// postfix writes the path with PDF's operators, which the EPS prologue also defines.
func (p path) postfix() string {
	var text strings.Builder
	for _, s := range p {
		switch s.op {
		case moveTo:
			text.WriteString(numbers(s.to.x, s.to.y) + " m\n")
		case lineTo:
			text.WriteString(numbers(s.to.x, s.to.y) + " l\n")
		case curveTo:
			a, b := s.controls[0], s.controls[1]
			text.WriteString(numbers(a.x, a.y, b.x, b.y, s.to.x, s.to.y) + " c\n")
		case closePath:
			text.WriteString("h\n")
		}
	}
	return text.String()
}

// numbers writes lengths to a hundredth of a point.
func numbers(values ...float64) string { return decimals(2, values...) }

// decimals writes rounded values with spaces between them and no trailing zeros.
func decimals(digits int, values ...float64) string {
	scale := math.Pow10(digits)
	text := make([]byte, 0, 8*len(values))
	for i, value := range values {
		if i > 0 {
			text = append(text, ' ')
		}
		rounded := math.Round(value*scale) / scale
		if rounded == 0 {
			rounded = 0 // not -0
		}
		text = strconv.AppendFloat(text, rounded, 'f', -1, 64)
	}
	return string(text)
}
