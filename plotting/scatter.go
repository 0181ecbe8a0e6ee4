package plotting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/plotting/internal/typeset"
)

// Scatter draws the column y of data against the column x.
func Scatter(data *frames.Frame, x, y string, options ...Option) *Figure {
	if data == nil {
		return failed("Scatter: the frame is nil")
	}
	xs, xErr := data.Column(x)
	ys, yErr := data.Column(y)
	if err := cmp.Or(xErr, yErr); err != nil {
		return failed("Scatter: %w", err)
	}
	p := panel{x: axis{label: typeset.Escape(x)}, y: axis{label: typeset.Escape(y)}, series: []series{cloud(xs, ys)}}
	p.series[0].name = y
	return newFigure(p, data.Notes(), options...)
}

// Points is [Scatter] for numbers that are in no frame, such as posterior draws.
func Points(x, y []float64, options ...Option) *Figure {
	if len(x) != len(y) || len(x) == 0 {
		return failed("Points: x has %d values and y has %d; give as many of each, and at least one", len(x), len(y))
	}
	return newFigure(panel{series: []series{cloud(x, y)}}, nil, options...)
}

// cloud returns the complete pairs as points.
func cloud(x, y []float64) series {
	s := series{look: look{form: AsPoints}}
	for i := range x {
		if present(x[i]) && present(y[i]) {
			s.x, s.y = append(s.x, x[i]), append(s.y, y[i])
		}
	}
	if len(s.x) > 500 {
		s.look.marker = Dots
	}
	return s
}

// Ellipse draws, around each set of points, the ellipse that holds a share of
// the normal distribution with their mean m and covariance S: the points z at
// which (z-m)' S⁻¹ (z-m) = -2 ln(1 - coverage).
func Ellipse(coverage float64, looks ...Look) Option {
	return eachCloud("Ellipse", looks, func(x, y []float64) (series, error) {
		if !(coverage > 0 && coverage < 1) {
			return series{}, fmt.Errorf("the coverage must lie between 0 and 1, such as 0.9, not %g", coverage)
		}
		meanX, deviationX := stat.MeanStdDev(x, nil)
		meanY, deviationY := stat.MeanStdDev(y, nil)
		phase := 0.0
		if deviationX > 0 && deviationY > 0 {
			phase = math.Acos(max(-1, min(stat.Correlation(x, y, nil), 1)))
		}
		radius := math.Sqrt(-2 * math.Log1p(-coverage))
		var s series
		for _, angle := range floats.Span(make([]float64, 121), 0, 2*math.Pi) {
			s.x = append(s.x, meanX+radius*deviationX*math.Cos(angle))
			s.y = append(s.y, meanY+radius*deviationY*math.Cos(angle+phase))
		}
		return s, nil
	})
}

// FitLine draws the least-squares line through each set of points.
func FitLine(looks ...Look) Option {
	return eachCloud("FitLine", looks, func(x, y []float64) (series, error) {
		low, high := slices.Min(x), slices.Max(x)
		if low == high {
			return series{}, errors.New("x is constant")
		}
		intercept, slope := stat.LinearRegression(x, y, nil, false)
		s := series{x: floats.Span(make([]float64, 50), low, high)} // enough points to bend on a logarithmic axis
		for _, at := range s.x {
			s.y = append(s.y, intercept+slope*at)
		}
		return s, nil
	})
}

// eachCloud adds a line after each set of points, in its colour.
func eachCloud(option string, looks []Look, derive func(x, y []float64) (series, error)) Option {
	return eachPanel(option, func(p *panel) error {
		var all []series
		for _, s := range p.series {
			all = append(all, s)
			if s.look.form != AsPoints {
				continue
			}
			points := cloud(s.x, s.y)
			if len(points.x) < 2 {
				return errors.New("it takes at least two points")
			}
			line, err := derive(points.x, points.y)
			if err != nil {
				return err
			}
			line.follows, line.right, line.look = true, s.right, line.look.with(looks...)
			all = append(all, line)
		}
		if len(all) == len(p.series) {
			return errors.New("the figure has no points: use it with Scatter or Points")
		}
		p.series = all
		return nil
	})
}
