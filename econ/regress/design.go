package regress

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/frames"
)

// Deterministic chooses the terms that a regression has besides its regressors.
type Deterministic int

// The deterministic terms. They come first among the coefficients, as "constant" and "trend".
const (
	Constant   Deterministic = iota
	Trend                    // a constant, and a trend that counts periods
	NoConstant               // neither
)

const (
	constantName = "constant"
	trendName    = "trend"
)

// columns returns the terms over n periods.
func (d Deterministic) columns(n int) ([]frames.Column, error) {
	constant := frames.Column{Name: constantName, Values: slices.Repeat([]float64{1}, n)}
	switch d {
	case Constant:
		return []frames.Column{constant}, nil
	case Trend:
		return []frames.Column{constant, powerOfTime(trendName, 1, n)}, nil
	case NoConstant:
		return nil, nil
	}
	return nil, fmt.Errorf("unknown Deterministic %d: use Constant, Trend or NoConstant", d)
}

func powerOfTime(name string, power, n int) frames.Column {
	values := make([]float64, n)
	for t := range values {
		values[t] = math.Pow(float64(t+1), float64(power))
	}
	return frames.Column{Name: name, Values: values}
}

// A design is the data of a regression over consecutive periods. NaN is missing.
type design struct {
	start    frames.Period
	y        frames.Column
	x        []frames.Column // the deterministic terms first
	terms    int             // the number of deterministic terms
	notes    []string        // of the data
	constant bool
}

// newDesign takes the variables from data.
func newDesign(data *frames.Frame, y string, x []string, terms Deterministic) (design, error) {
	columns, err := take(data, append([]string{y}, x...))
	if err != nil {
		return design{}, err
	}
	d := design{start: data.Start(), y: columns[0], notes: data.Notes(), constant: terms != NoConstant}
	if d.x, err = terms.columns(data.Len()); err != nil {
		return design{}, err
	}
	d.terms = len(d.x)
	for _, term := range d.x {
		if slices.Contains(x, term.Name) {
			return design{}, fmt.Errorf("the regressor %s has the name of a deterministic term: rename it", term.Name)
		}
	}
	return d.with(columns[1:]...), nil
}

// take returns the named columns, which may repeat. It refuses an infinite value.
func take(data *frames.Frame, names []string) ([]frames.Column, error) {
	if data == nil || data.Len() == 0 {
		return nil, errors.New("the frame is nil or empty")
	}
	columns := make([]frames.Column, len(names))
	for j, name := range names {
		values, err := data.Column(name)
		if err != nil {
			return nil, err
		}
		if t := slices.IndexFunc(values, func(v float64) bool { return math.IsInf(v, 0) }); t >= 0 {
			return nil, fmt.Errorf("%s is infinite in %s", name, data.Start().Add(t))
		}
		columns[j] = frames.Column{Name: name, Values: values}
	}
	return columns, nil
}

// unbroken returns the named columns over the periods that they all cover, with no gap.
func unbroken(data *frames.Frame, names ...string) (*frames.Frame, error) {
	if _, err := take(data, names); err != nil {
		return nil, err
	}
	selected, err := data.Select(names...)
	if err != nil {
		return nil, err
	}
	return selected.Balanced()
}

// with returns the design with more regressors.
func (d design) with(columns ...frames.Column) design {
	d.x = slices.Concat(d.x, columns)
	return d
}

// complete reports whether every regressor has a value in row t.
func (d design) complete(t int) bool {
	for j := d.terms; j < len(d.x); j++ {
		if math.IsNaN(d.x[j].Values[t]) {
			return false
		}
	}
	return true
}

// rows returns those from first up to, and without, end in which nothing is missing.
func (d design) rows(first, end int) []int {
	first = max(first, 0)
	rows := make([]int, 0, max(0, end-first))
	for t := first; t < end; t++ {
		if !math.IsNaN(d.y.Values[t]) && d.complete(t) {
			rows = append(rows, t)
		}
	}
	return rows
}

func (d design) allRows() []int { return d.rows(0, len(d.y.Values)) }

// predict returns x(t)'b, for as many regressors as b has coefficients.
func (d design) predict(b []float64, t int) (sum float64) {
	for j, coefficient := range b {
		sum += coefficient * d.x[j].Values[t]
	}
	return sum
}

// missing returns n missing values.
func missing(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// shifted returns x(t+by), named as in a model file: x(-1) is the first lag.
func shifted(x frames.Column, by int) frames.Column {
	if by == 0 {
		return x
	}
	values := missing(len(x.Values))
	for t := max(0, -by); t < min(len(values), len(values)-by); t++ {
		values[t] = x.Values[t+by]
	}
	return frames.Column{Name: fmt.Sprintf("%s(%+d)", x.Name, by), Values: values}
}

// difference returns x(t) - x(t-1).
func difference(x frames.Column) frames.Column {
	values := missing(len(x.Values))
	for t := 1; t < len(values); t++ {
		values[t] = x.Values[t] - x.Values[t-1]
	}
	return frames.Column{Name: "Δ" + x.Name, Values: values}
}

// named puts a function's name before its error. Defer it.
func named(function string, err *error) {
	if *err != nil {
		*err = fmt.Errorf("regress.%s: %w", function, *err)
	}
}
