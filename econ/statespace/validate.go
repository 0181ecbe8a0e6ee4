package statespace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// roundingTolerance is the relative error allowed in a symmetry or in a sum of
// probabilities.
const roundingTolerance = 1e-8

// residueTolerance is the share of a matrix's largest element that rounding may leave in another.
// It is small because the others may be small through their units alone.
const residueTolerance = 1e-12

// Validate reports the first field whose size does not fit the names of the
// states and observables, that holds a number that is not finite, or that is
// not the covariance matrix or the probabilities that it should be.
func (m *Model) Validate() error {
	if err := m.checkSizes(); err != nil {
		return err
	}
	err := firstError(
		checkNames("States", m.States),
		checkNames("Observables", m.Observables),
		checkDiffuse(m.Diffuse, m.States),
		m.Transition.checkValues("Transition"),
		m.Measurement.checkValues("Measurement"),
		checkCovariance("ErrorCovariance", m.ErrorCovariance),
		checkFinite("InitialMean", m.InitialMean),
		checkCovariance("InitialCovariance", m.InitialCovariance),
		checkProbabilities("InitialProbability", m.InitialProbability),
	)
	for s, covariance := range m.ShockCovariance {
		err = firstError(err, checkCovariance(fmt.Sprintf("ShockCovariance[%d]", s), covariance))
	}
	for s, row := range m.RegimeTransition {
		err = firstError(err, checkProbabilities(fmt.Sprintf("RegimeTransition[%d]", s), row))
	}
	return modelError(err)
}

// checkSizes is the part of Validate that keeps a filter from indexing out of
// range. It allocates nothing unless it fails, so a likelihood can afford it.
func (m *Model) checkSizes() error {
	if m == nil {
		return modelError(errors.New("the model is nil"))
	}
	states := dimension{len(m.States), "state"}
	observables := dimension{len(m.Observables), "observable"}
	regimes := dimension{m.Regimes(), "regime"}
	if states.size == 0 || observables.size == 0 {
		return modelError(errors.New("name at least one state in States and one series in Observables"))
	}
	err := firstError(
		m.Transition.checkSizes(states, states, regimes).in("Transition."),
		m.Measurement.checkSizes(observables, states, regimes).in("Measurement."),
		regimes.check(len(m.ShockCovariance)).in("ShockCovariance"),
		checkStart(m.InitialMean, m.InitialCovariance, states),
	)
	for s, covariance := range m.ShockCovariance {
		err = firstError(err, checkMatrix(covariance, states, states).at(s).in("ShockCovariance"))
	}
	if m.ErrorCovariance != nil {
		err = firstError(err, checkMatrix(m.ErrorCovariance, observables, observables).in("ErrorCovariance"))
	}
	if len(m.RegimeTransition) > 0 {
		err = firstError(err, checkMatrix(m.RegimeTransition, regimes, regimes).in("RegimeTransition"))
	}
	if m.InitialProbability != nil {
		err = firstError(err, regimes.check(len(m.InitialProbability)).in("InitialProbability"))
	}
	if err != nil {
		return modelError(err)
	}
	return nil
}

func checkStart(mean []float64, covariance [][]float64, states dimension) (err *sizeError) {
	if mean != nil {
		err = states.check(len(mean)).in("InitialMean")
	}
	if covariance != nil {
		err = firstError(err, checkMatrix(covariance, states, states).in("InitialCovariance"))
	}
	return err
}

func (e *Equation) checkSizes(rows, states, regimes dimension) *sizeError {
	err := checkMatrix(e.Slope, rows, states).in("Slope")
	if e.Intercept != nil {
		err = firstError(err, checkMatrix(e.Intercept, regimes, rows).in("Intercept"))
	}
	if e.Curvature != nil {
		err = firstError(err, rows.check(len(e.Curvature)).in("Curvature"))
	}
	for r, curvature := range e.Curvature {
		if curvature != nil {
			err = firstError(err, checkMatrix(curvature, states, states).at(r).in("Curvature"))
		}
	}
	return err
}

func (e *Equation) checkValues(name string) error {
	err := firstError(checkFiniteMatrix(name+".Intercept", e.Intercept), checkFiniteMatrix(name+".Slope", e.Slope))
	for r, curvature := range e.Curvature {
		err = firstError(err, checkSymmetric(fmt.Sprintf("%s.Curvature[%d]", name, r), curvature))
	}
	return err
}

// dimension is a size and what it counts.
type dimension struct {
	size int
	unit string
}

// sizeError is a slice of the wrong length. Its methods pass nil through, so a
// check builds the field's name only when it fails.
type sizeError struct {
	field string
	got   int
	want  dimension
}

func (e *sizeError) Error() string {
	return fmt.Sprintf("%s has length %d, want %d: one for each %s", e.field, e.got, e.want.size, e.want.unit)
}

func (e *sizeError) in(field string) *sizeError {
	if e != nil {
		e.field = field + e.field
	}
	return e
}

func (e *sizeError) at(index int) *sizeError {
	if e == nil {
		return nil
	}
	return e.in(fmt.Sprintf("[%d]", index))
}

func (d dimension) check(length int) *sizeError {
	if length == d.size {
		return nil
	}
	return &sizeError{got: length, want: d}
}

func checkMatrix(matrix [][]float64, rows, columns dimension) *sizeError {
	err := rows.check(len(matrix))
	for r, row := range matrix {
		err = firstError(err, columns.check(len(row)).at(r))
	}
	return err
}

func firstError[E comparable](errs ...E) E {
	var none E
	for _, err := range errs {
		if err != none {
			return err
		}
	}
	return none
}

func modelError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("state-space model: %w", err)
}

func checkNames(field string, names []string) error {
	for i, name := range names {
		if name == "" {
			return fmt.Errorf("%s[%d] is empty", field, i)
		}
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("%s lists %q twice", field, name)
		}
	}
	return nil
}

func checkFinite(field string, values []float64) error {
	for i, value := range values {
		if !linalg.IsFinite(value) {
			return fmt.Errorf("%s[%d] is %v", field, i, value)
		}
	}
	return nil
}

func checkFiniteMatrix(field string, matrix [][]float64) error {
	for r, row := range matrix {
		if !linalg.IsFinite(linalg.Dot(row, row)) {
			if err := checkFinite(fmt.Sprintf("%s[%d]", field, r), row); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkSymmetric(field string, matrix [][]float64) error {
	if err := checkFiniteMatrix(field, matrix); err != nil {
		return err
	}
	residue := residueTolerance * linalg.MaxAbsRows(matrix)
	for a, row := range matrix {
		for b := range a {
			size := max(math.Abs(row[b]), math.Sqrt(math.Abs(row[a]*matrix[b][b])))
			if math.Abs(row[b]-matrix[b][a]) > roundingTolerance*size+residue {
				return fmt.Errorf("%s is not symmetric: [%d][%d] is %g but [%d][%d] is %g",
					field, a, b, row[b], b, a, matrix[b][a])
			}
		}
	}
	return nil
}

// checkCovariance accepts a singular matrix, and one that rounding has left a
// little short of positive semidefinite.
func checkCovariance(field string, matrix [][]float64) error {
	if err := checkSymmetric(field, matrix); err != nil {
		return err
	}
	residue := residueTolerance * linalg.MaxAbsRows(matrix)
	if residue == 0 {
		return nil
	}
	padded := linalg.CloneRows(matrix)
	for a := range padded {
		if padded[a][a] < -residue {
			return fmt.Errorf("%s[%d][%d] is a variance but is %g", field, a, a, padded[a][a])
		}
		padded[a][a] += float64(len(matrix))*roundingTolerance*padded[a][a] + residue
	}
	if linalg.Cholesky(padded) >= 0 {
		return fmt.Errorf("%s is not positive semidefinite: its covariances are too large for its variances", field)
	}
	return nil
}

func checkProbabilities(field string, probabilities []float64) error {
	total := 0.0
	for i, p := range probabilities {
		if !(p >= 0 && p <= 1+roundingTolerance) {
			return fmt.Errorf("%s[%d] is a probability but is %g", field, i, p)
		}
		total += p
	}
	if len(probabilities) > 0 && math.Abs(total-1) > roundingTolerance {
		return fmt.Errorf("%s sums to %.10g, not to one", field, total)
	}
	return nil
}
