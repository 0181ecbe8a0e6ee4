package switching

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
)

// A design is a regression's series over all periods of the data.
type design struct {
	*Regression
	y []float64
	x [][]float64 // by term; the lags of y come last
}

func (r *Regression) newDesign(data *frames.Frame, edges bool) (*design, error) {
	y, err := readColumn(data, r.dependent)
	if err != nil {
		return nil, err
	}
	if err := r.checkMemory(len(y), len(r.terms)); err != nil {
		return nil, err
	}
	d := &design{Regression: r, y: y}
	if !r.options.NoIntercept {
		d.x = append(d.x, ones(len(y)))
	}
	var differences [][]float64
	for _, name := range r.regressors {
		x, err := readColumn(data, name)
		if err != nil {
			return nil, err
		}
		d.x = append(d.x, x)
		change := floats.SubTo(make([]float64, len(x)), x, lagged(x, 1))
		for _, lag := range r.differenceLags() {
			shifted := lagged(change, lag)
			for t, value := range shifted {
				if edges && math.IsNaN(value) {
					shifted[t] = 0
				}
			}
			differences = append(differences, shifted)
		}
	}
	d.x = append(d.x, differences...)
	for lag := range r.lags {
		d.x = append(d.x, lagged(y, lag+1))
	}
	return d, nil
}

// exogenous is the number of terms that are not lags of y.
func (r *Regression) exogenous() int { return len(r.terms) - r.lags }

// needed lists the series that a period must have to enter the likelihood.
func (d *design) needed() [][]float64 {
	needed := append([][]float64{d.y}, d.x...)
	for lag := range d.process.memory {
		for _, x := range d.x[:d.exogenous()] {
			needed = append(needed, lagged(x, lag+1))
		}
	}
	return needed
}

// mean returns the sum of the first count terms in row t of the data, in a state or joint regime.
func (d *design) mean(theta []float64, count, t, state int) float64 {
	sum := 0.0
	for j, term := range d.terms[:count] {
		sum += theta[term.inState[state]] * d.x[j][t]
	}
	return sum
}

func (r *Regression) newMachine(data *frames.Frame, edges bool) (*machine, error) {
	d, err := r.newDesign(data, edges)
	if err != nil {
		return nil, err
	}
	s, err := newSample(data, d.needed())
	if err != nil {
		return nil, err
	}
	s.explained = []string{r.dependent}
	if switching := len(slices.DeleteFunc(slices.Clone(r.terms), func(t term) bool { return t.chain == fixedTerm })); r.process.memory == 0 {
		if err := limit.Numbers(fmt.Sprintf("%d switching coefficients over %d periods", switching, s.periods), s.periods+r.process.states, switching, len(r.terms)); err != nil {
			return nil, err
		}
	}
	return newMachine(&r.model, s, newRegressionEquations(d, s)), nil
}

// cutTerms returns the regressors of the chosen terms over the sample.
func (d *design) cutTerms(s *sample, chosen func(term) bool) [][]float64 {
	var columns [][]float64
	for j, term := range d.terms {
		if chosen(term) {
			columns = append(columns, s.cut(d.x[j]))
		}
	}
	return columns
}

func (d *design) checkIdentified(s *sample, _ []int, withPrior bool) error {
	flat := func(t term) bool { return t.prior == nil || !withPrior }
	flatSigma := d.options.Prior.Degrees == 0 || !withPrior
	flatTerms, count := slices.DeleteFunc(slices.Clone(d.terms), func(t term) bool { return !flat(t) }), 0
	for _, term := range flatTerms {
		count += len(term.places)
	}
	if flatSigma {
		count += len(d.sigma.places)
	}
	if s.observations() <= count {
		return fmt.Errorf("the sample (%s) is too short for %d coefficients and variances", s, count)
	}
	columns := d.cutTerms(s, flat)
	if flatSigma {
		columns = slices.Concat(columns, d.cutTerms(s, func(t term) bool { return !flat(t) }), [][]float64{s.cut(d.y)})
	}
	for _, dependent := range dependentColumns(columns) {
		if dependent < len(flatTerms) {
			return fmt.Errorf("the regressor of %s is constant or a combination of those before it (%s): leave it out", flatTerms[dependent].name, s)
		} else if dependent == len(d.terms) {
			return fmt.Errorf("%q is constant or an exact combination of its regressors (%s)", d.dependent, s)
		}
	}
	return nil
}

// dependentColumns overwrites the columns, and lists those that are combinations of earlier ones.
func dependentColumns(columns [][]float64) []int {
	var basis [][]float64
	var dependent []int
	coordinates := make([]float64, len(columns))
	for i, column := range columns {
		if extend(basis, column, coordinates) {
			basis = append(basis, column)
		} else {
			dependent = append(dependent, i)
		}
	}
	return dependent
}

// orthonormalize overwrites independent columns X with Q, and returns the lower triangular L for which X = Q L'.
func orthonormalize(columns [][]float64) [][]float64 {
	l := linalg.NewRows(len(columns), len(columns))
	for i, column := range columns {
		extend(columns[:i], column, l[i])
	}
	return l
}

// extend makes column the next vector of an orthonormal basis (Gram-Schmidt, twice), and
// adds its coordinates to those given. It reports false if the basis spans it already.
func extend(basis [][]float64, column, coordinates []float64) bool {
	length := math.Sqrt(floats.Dot(column, column))
	removeProjection(column, basis, coordinates)
	left := math.Sqrt(floats.Dot(column, column))
	coordinates[len(basis)] = left
	floats.Scale(1/left, column)
	return left > 1e-10*length
}

// removeProjection takes from column its projection on an orthonormal basis, and adds that to coordinates.
func removeProjection(column []float64, basis [][]float64, coordinates []float64) {
	for range 2 {
		for j, q := range basis {
			along := floats.Dot(q, column)
			floats.AddScaled(column, -along, q)
			coordinates[j] += along
		}
	}
}
