package switching

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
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
	if !edges { // probabilities at given parameters need no identification
		if err := d.checkIdentified(s); err != nil {
			return nil, err
		}
	}
	return newMachine(r.process, s, newRegressionEquations(d, s)), nil
}

func (d *design) checkIdentified(s *sample) error {
	if count := d.sigma.places[0] + len(d.sigma.places); s.observations() <= count {
		return fmt.Errorf("the sample (%s) is too short for %d coefficients and variances", s, count)
	}
	var columns [][]float64
	for _, x := range d.x {
		columns = append(columns, s.cut(x))
	}
	switch _, dependent := orthonormalize(append(columns, s.cut(d.y))); {
	case dependent == len(d.terms):
		return fmt.Errorf("%q is constant or an exact combination of its regressors (%s)", d.dependent, s)
	case dependent >= 0:
		return fmt.Errorf("the regressor of %s is constant or a combination of those before it (%s): leave it out", d.terms[dependent].name, s)
	}
	return nil
}

// orthonormalize overwrites the columns X with Q, where X = Q L' and L is lower
// triangular (Gram-Schmidt, twice). It also returns the first column that
// depends on those before it, or -1.
func orthonormalize(columns [][]float64) (l [][]float64, dependent int) {
	l = linalg.NewRows(len(columns), len(columns))
	for i, column := range columns {
		length := math.Sqrt(floats.Dot(column, column))
		removeProjection(column, columns[:i], l[i])
		l[i][i] = math.Sqrt(floats.Dot(column, column))
		if !(l[i][i] > 1e-10*length) {
			return nil, i
		}
		floats.Scale(1/l[i][i], column)
	}
	return l, -1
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
