package regress

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/spelling"
)

// Estimates are a regression's coefficients with their uncertainty, and its sample.
type Estimates struct {
	Dependent    string
	Names        []string // of the coefficients
	Coefficients []float64
	StdErrors    []float64 // NaN where the residuals that would give one are rounding error
	Covariance   [][]float64

	Observations int
	First, Last  frames.Period

	freedom  int // of Student's t; 0 for the normal distribution
	skipped  int // periods inside the sample that are no holidays, but lack a value
	sandwich sandwich
}

func (e *Estimates) check() error {
	if e == nil || len(e.Names) == 0 {
		return errors.New("the estimates are nil or empty: they come from a regression, such as regress.OLS")
	}
	return nil
}

// A Coefficient is one estimate, with the two-sided test that it is zero.
type Coefficient struct {
	Value, StdError, T, PValue float64
}

// A Test is a statistic and the probability of one at least as extreme under the null hypothesis.
type Test struct {
	Name      string
	Statistic float64
	PValue    float64
}

// String returns the test in a line, such as "H(0,1) = 0.58, p = 0.446".
func (t Test) String() string {
	if t.PValue < 0.001 {
		return fmt.Sprintf("%s = %.4g, p < 0.001", t.Name, t.Statistic)
	}
	return fmt.Sprintf("%s = %.4g, p = %.3f", t.Name, t.Statistic, t.PValue)
}

func (d design) estimates(rows []int, coefficients []float64, s sandwich) Estimates {
	covariance, first, last := s.covariance(), rows[0], rows[len(rows)-1]
	e := Estimates{
		Dependent: d.y.Name, Coefficients: coefficients, Covariance: covariance, sandwich: s,
		Names: make([]string, len(d.x)), StdErrors: make([]float64, len(d.x)),
		Observations: len(rows), First: d.period(first), Last: d.period(last), skipped: last - first + 1 - len(rows),
	}
	for j, column := range d.x {
		e.Names[j], e.StdErrors[j] = column.Name, math.Sqrt(covariance[j][j])
	}
	return e
}

// Coefficient returns the estimate for a regressor, or for "constant" or "trend".
func (e *Estimates) Coefficient(name string) (Coefficient, error) {
	if err := e.check(); err != nil {
		return Coefficient{}, err
	}
	j, err := e.index(name)
	if err != nil {
		return Coefficient{}, err
	}
	return e.at(j), nil
}

func (e *Estimates) index(name string) (int, error) {
	j := slices.Index(e.Names, name)
	if j < 0 {
		j = slices.IndexFunc(e.Names, func(known string) bool { return strings.EqualFold(known, name) })
	}
	if j < 0 {
		return 0, fmt.Errorf("the regression has no coefficient %q; %s", name, spelling.Hint(name, e.Names))
	}
	return j, nil
}

func (e *Estimates) at(j int) Coefficient {
	c := Coefficient{Value: e.Coefficients[j], StdError: e.StdErrors[j], T: e.Coefficients[j] / e.StdErrors[j]}
	c.PValue = e.tail(c.T*c.T, 1)
	return c
}

// tail is the p-value of a Wald statistic for some number of restrictions.
func (e *Estimates) tail(wald float64, restrictions int) float64 {
	q, freedom := float64(restrictions), float64(e.freedom)
	switch {
	case math.IsNaN(wald):
		return math.NaN()
	case math.IsInf(wald, 1):
		return 0
	case e.freedom > 0: // the upper tail of F(q, freedom) at wald/q, accurate when it is tiny
		return distuv.Beta{Alpha: freedom / 2, Beta: q / 2}.CDF(freedom / (freedom + wald))
	}
	return distuv.ChiSquared{K: q}.Survival(wald)
}

// Wald tests that the named coefficients are all zero: by F under classical
// errors, and otherwise by χ². Their covariance must have full rank.
func (e *Estimates) Wald(names ...string) (Test, error) {
	if err := e.check(); err != nil {
		return Test{}, err
	}
	if len(names) == 0 {
		return Test{}, errors.New("name the coefficients to test")
	}
	positions := make([]int, len(names))
	for i, name := range names {
		var err error
		if positions[i], err = e.index(name); err != nil {
			return Test{}, err
		}
		if slices.Contains(positions[:i], positions[i]) {
			return Test{}, fmt.Errorf("the coefficient %s is named twice", name)
		}
	}
	return e.wald(positions)
}

func (e *Estimates) wald(positions []int) (Test, error) {
	q := len(positions)
	for _, j := range positions {
		if !(e.Covariance[j][j] > 0) {
			return Test{}, fmt.Errorf("%s has no standard error, since the fit is exact in the periods that decide it", e.Names[j])
		}
	}
	s := e.sandwich
	same := func(a, b []float64) bool { return slices.Compare(a, b) == 0 }
	if s.root == nil || !slices.EqualFunc(s.covariance(), e.Covariance, same) { // the caller has set the covariance
		s = sandwichOf(e.Covariance)
	}
	wald, err := s.wald(e.Coefficients, positions)
	if err != nil {
		return Test{}, err
	}
	if e.freedom > 0 {
		return Test{fmt.Sprintf("F(%d, %d)", q, e.freedom), wald / float64(q), e.tail(wald, q)}, nil
	}
	return Test{fmt.Sprintf("χ²(%d)", q), wald, e.tail(wald, q)}, nil
}

// sample describes the periods used, as in "1960Q1 to 2019Q4, 240 observations".
func (e *Estimates) sample() string {
	text := fmt.Sprintf("%s to %s, %d observations", e.First, e.Last, e.Observations)
	if e.skipped > 0 {
		text += fmt.Sprintf(" (%d more left out for missing values)", e.skipped)
	}
	return text
}

// table has a row for each of the first n coefficients.
func (e *Estimates) table(title string, n int) *frames.Table {
	t, p := make([]float64, n), make([]float64, n)
	for j := range n {
		c := e.at(j)
		t[j], p[j] = c.T, c.PValue
	}
	return newTable(title, e.Names[:n]).
		withErrors("estimate", e.Coefficients[:n], e.StdErrors[:n]).
		with("t", t, 2).with("p-value", p, 3).WithNotes(e.roundingNote(n))
}

// roundingNote explains the standard errors that are missing among the first n, or is "".
func (e *Estimates) roundingNote(n int) string {
	var names []string
	for j, name := range e.Names[:n] {
		if math.IsNaN(e.StdErrors[j]) {
			names = append(names, name)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("No standard errors or tests for %s: the fit of %s is exact in the periods that decide them, and its residuals are rounding error.",
		spelling.List(names, 5), e.Dependent)
}
