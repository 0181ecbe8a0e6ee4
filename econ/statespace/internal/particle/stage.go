package particle

import (
	"math"
	"slices"

	"github.com/econb/econb/econ/internal/linalg"
)

// matrices are a system's coefficients, as numbers or as formulas. The first
// index of the last four is 0 for the constant, and 1+k for the k'th random
// variance relative to its level.
type matrices[T any] struct {
	all []T // what the others are views of

	transition, loading       [][]T
	stateIntercept, intercept [][]T
	shocks, errors            [][][]T
}

func newMatrices[T any](states, observables, volatilities int) matrices[T] {
	parts := 1 + volatilities
	rest := make([]T, (states+observables)*(states+parts)+parts*(states*states+observables*observables))
	m := matrices[T]{all: rest}
	take := func(rows, columns int) [][]T {
		matrix := make([][]T, rows)
		for r := range matrix {
			matrix[r], rest = rest[:columns], rest[columns:]
		}
		return matrix
	}
	m.transition, m.loading = take(states, states), take(observables, states)
	m.stateIntercept, m.intercept = take(parts, states), take(parts, observables)
	for range parts {
		m.shocks, m.errors = append(m.shocks, take(states, states)), append(m.errors, take(observables, observables))
	}
	return m
}

func table[T any](rows, columns int) [][]T {
	matrix := make([][]T, rows)
	for r := range matrix {
		matrix[r] = make([]T, columns)
	}
	return matrix
}

// stage is a system reduced to the observables that some periods have. Its
// observations are combinations of theirs, chosen to make its matrices sparse.
type stage struct {
	matrices[float64]
	present     []int
	combination [][]float64 // [observation][observable present]
	logJacobian float64     // of the combination
	step        *step
}

func newStage(states, volatilities int, present []int) *stage {
	return &stage{
		matrices:    newMatrices[float64](states, len(present), volatilities),
		present:     present,
		combination: table[float64](len(present), len(present)),
	}
}

// fill takes a system's numbers. random lists the random volatilities; the others count as constants.
func (s *stage) fill(m *Model, system System, random []int) {
	clear(s.all)
	for a, row := range system.Transition {
		copy(s.transition[a], row)
	}
	for i, terms := range system.Terms {
		part, level := 1+slices.Index(random, i-1), m.level(i)
		linalg.AddScaled(s.stateIntercept[part], level, terms.StateIntercept)
		for a, row := range terms.ShockCovariance {
			linalg.AddScaled(s.shocks[part][a], level, row)
		}
		for r, observable := range s.present {
			if terms.Intercept != nil {
				s.intercept[part][r] += level * terms.Intercept[observable]
			}
			for c := 0; terms.ErrorCovariance != nil && c < len(s.present); c++ {
				s.errors[part][r][c] += level * terms.ErrorCovariance[observable][s.present[c]]
			}
		}
	}
	for r, observable := range s.present {
		copy(s.loading[r], system.Loading[observable])
		clear(s.combination[r])
		s.combination[r][r] = 1
	}
	s.triangulate()
}

// triangulate scales to unit variance the observations whose errors are constant
// and independent, and then rotates them among themselves, which leaves the
// errors as they are. Five yields that load on three states become three
// observations of the states and two that need no Kalman update.
func (s *stage) triangulate() {
	s.logJacobian = 0
	rows := make([]int, 0, 16)
	for r := range s.present {
		if s.hasPlainError(r) {
			scale := 1 / math.Sqrt(s.errors[0][r][r])
			s.mix(r, r, scale, 0)
			s.errors[0][r][r], s.logJacobian = 1, s.logJacobian+math.Log(scale)
			rows = append(rows, r)
		}
	}
	for state := range s.transition {
		rows = s.eliminate(rows, func(r int) *float64 { return &s.loading[r][state] })
	}
	for part := len(s.intercept) - 1; part > 0; part-- {
		rows = s.eliminate(rows, func(r int) *float64 { return &s.intercept[part][r] })
	}
}

func (s *stage) hasPlainError(r int) bool {
	for part, covariance := range s.errors {
		for c, value := range covariance[r] {
			if value != 0 && (part > 0 || c != r) {
				return false
			}
		}
	}
	return s.errors[0][r][r] > 0
}

// eliminate rotates a column's entries into the first of the rows that has one, and returns the other rows.
func (s *stage) eliminate(rows []int, entry func(row int) *float64) []int {
	first := slices.IndexFunc(rows, func(r int) bool { return *entry(r) != 0 })
	if first < 0 {
		return rows
	}
	pivot := rows[first]
	for _, r := range rows[first+1:] {
		if a, b := *entry(pivot), *entry(r); b != 0 {
			length := math.Hypot(a, b)
			s.mix(pivot, r, a/length, b/length)
			*entry(r) = 0
		}
	}
	return slices.Delete(rows, first, first+1)
}

// mix replaces observations i and j by cos i + sin j and cos j - sin i.
func (s *stage) mix(i, j int, cos, sin float64) {
	rotate := func(a, b *float64) { *a, *b = cos*(*a)+sin*(*b), cos*(*b)-sin*(*a) }
	for _, matrix := range [][][]float64{s.loading, s.combination} {
		for c := range matrix[i] {
			rotate(&matrix[i][c], &matrix[j][c])
		}
	}
	for _, intercept := range s.intercept {
		rotate(&intercept[i], &intercept[j])
	}
}

// observe stores a period's observations, less their constant intercepts.
func (s *stage) observe(observations, data []float64) {
	for r, weights := range s.combination {
		sum := -s.intercept[0][r]
		for c, observable := range s.present {
			sum += weights[c] * data[observable]
		}
		observations[r] = sum
	}
}
