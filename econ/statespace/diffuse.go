package statespace

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/internal/spelling"
)

// UnidentifiedError says that the data leave some diffuse states with an infinite variance.
type UnidentifiedError struct {
	// States are those whose values in the first period the data do not determine.
	States []string
}

func (e *UnidentifiedError) Error() string {
	if e == nil {
		return ""
	}
	return fmt.Sprintf("the data never identify the diffuse start of %s: there are too few observations, no observable depends on it, "+
		"or the observables cannot tell these states apart; take a state out of Diffuse, or add data", strings.Join(e.States, ", "))
}

// Reason returns the kind of failure, for a sampler to count.
func (e *UnidentifiedError) Reason() string { return "a diffuse state is not identified" }

// noDiffuseStart is the refusal of a filter that needs a proper initial distribution.
func noDiffuseStart(filter string, diffuse []string) error {
	if len(diffuse) == 0 {
		return nil
	}
	return &UnsuitedError{filter, fmt.Sprintf("it has no diffuse start: take %s out of Diffuse, "+
		"and give an InitialMean and an InitialCovariance of about the size of the data", strings.Join(diffuse, ", "))}
}

func checkDiffuse(diffuse, states []string) error {
	for _, name := range diffuse {
		if !slices.Contains(states, name) {
			return fmt.Errorf("%q in Diffuse is not a state; %s", name, spelling.Hint(name, states))
		}
	}
	return checkNames("Diffuse", diffuse)
}

// diffuseStart says which states start with an infinite variance. The zero value has none.
type diffuseStart struct {
	names  []string // of all states
	listed []int
	// root gives for a listed state, and for a lag of one, its place in listed. It is -1 for the others.
	root  []int
	slope [][]float64 // the first period's transition
}

// newDiffuseStart reads the first period's transition and covariances of shocks.
func newDiffuseStart(diffuse, states []string, slope [][]float64, shocks ...[][]float64) (d diffuseStart, err error) {
	if len(diffuse) == 0 {
		return d, nil
	}
	if err := checkDiffuse(diffuse, states); err != nil {
		return d, modelError(err)
	}
	d = diffuseStart{names: states, root: slices.Repeat([]int{-1}, len(states)), slope: slope}
	for j, name := range diffuse {
		d.listed = append(d.listed, slices.Index(states, name))
		d.root[d.listed[j]] = j
	}
	for reached := slices.Clone(d.listed); len(reached) > 0; reached = reached[1:] {
		for a, row := range slope {
			shocked := slices.ContainsFunc(shocks, func(covariance [][]float64) bool { return covariance[a][a] != 0 })
			if d.root[a] < 0 && !shocked && readsOnly(row, reached[0]) {
				d.root[a], reached = d.root[reached[0]], append(reached, a)
			}
		}
	}
	for _, a := range d.listed {
		for b, root := range d.root {
			if root >= 0 && d.listed[root] != b && slope[a][b] != 0 {
				return d, modelError(fmt.Errorf("the diffuse state %s depends on %s, which is a lag of a diffuse state: list that in Diffuse too", states[a], states[b]))
			}
		}
	}
	return d, nil
}

func readsOnly(row []float64, state int) bool {
	for b, value := range row {
		if (value != 0) != (b == state) {
			return false
		}
	}
	return true
}

// hold returns a transition in which the diffuse states and their lags forget the past,
// so that the stationary distribution is right for the others.
func (d diffuseStart) hold(slope [][]float64) ([][]float64, error) {
	if d.listed == nil {
		return slope, nil
	}
	held := linalg.CloneRows(slope)
	for a, row := range held {
		if d.root[a] >= 0 {
			clear(row)
		}
		for b, value := range row {
			if value != 0 && d.root[b] >= 0 {
				return nil, modelError(fmt.Errorf("%s has no stationary distribution, since it depends on the diffuse %s: "+
					"list it in Diffuse too, or set InitialMean and InitialCovariance", d.names[a], d.names[b]))
			}
		}
	}
	return held, nil
}

// proper returns the finite part of the initial distribution. In it the diffuse states and
// their lags have no variance, and their mean is the given one or zero.
func (d diffuseStart) proper(givenMean, mean []float64, covariance [][]float64) ([]float64, [][]float64) {
	if d.listed == nil {
		return mean, covariance
	}
	mean, covariance = slices.Clone(mean), linalg.CloneRows(covariance)
	for a, root := range d.root {
		if root < 0 {
			continue
		}
		if mean[a] = 0; givenMean != nil {
			mean[a] = givenMean[a]
		}
		for b := range mean {
			covariance[a][b], covariance[b][a] = 0, 0
		}
	}
	// Lags follow their state, as if it had stood still.
	for range mean {
		for a, root := range d.root {
			if root >= 0 && d.listed[root] != a {
				mean[a] = linalg.Dot(d.slope[a], mean)
			}
		}
	}
	return mean, covariance
}

// directions returns how a unit more of each listed state in the first period moves the states
// of that period and of the one before. If the listed states do not determine their own past,
// those of the period before are NaN.
func (d diffuseStart) directions() (first, before [][]float64, err error) {
	count, states := len(d.listed), len(d.names)
	own, inverse := linalg.NewRows(count, count), linalg.NewRows(count, count)
	for j, a := range d.listed {
		own[j] = pick(d.slope[a], d.listed)
	}
	invertible := linalg.InvertRows(inverse, own)
	first, before = linalg.NewRows(count, states), linalg.NewRows(count, states)
	for j, past := range before {
		for k, a := range d.listed {
			if past[a] = inverse[k][j]; !invertible {
				past[a] = math.NaN()
			}
		}
		for range states {
			for a, root := range d.root {
				if root >= 0 && d.listed[root] != a {
					past[a] = sparseDot(d.slope[a], past)
				}
			}
		}
		for a, row := range d.slope {
			first[j][a] = sparseDot(row, past)
		}
		for _, a := range d.listed {
			first[j][a] = 0
		}
		first[j][d.listed[j]] = 1
		if a := slices.IndexFunc(first[j], math.IsNaN); a >= 0 {
			return nil, nil, modelError(fmt.Errorf("%s depends on past values of diffuse states that their present ones do not determine: list it in Diffuse too", d.names[a]))
		}
	}
	return first, before, nil
}

// sparseDot is a dot product in which a zero weight ignores a NaN.
func sparseDot(weights, x []float64) (total float64) {
	for a, weight := range weights {
		if weight != 0 {
			total += weight * x[a]
		}
	}
	return total
}

// anchor moves simulated states of the first period so that the diffuse ones have the given values, if any.
func (d diffuseStart) anchor(x, values []float64) error {
	if values == nil {
		return nil
	}
	first, _, err := d.directions()
	for j, direction := range first {
		linalg.AddScaled(x, values[d.listed[j]]-x[d.listed[j]], direction)
	}
	return err
}

func (l *Linear) diffuseStart(systems schedule) (diffuseStart, error) {
	return newDiffuseStart(l.Diffuse, l.States, systems.at(0).Transition, systems.at(0).ShockCovariance)
}

func (m *Model) diffuseStart() (diffuseStart, error) {
	curved := func(curvature [][]float64) bool { return linalg.MaxAbsRows(curvature) != 0 }
	if len(m.Diffuse) > 0 && (slices.ContainsFunc(m.Transition.Curvature, curved) || slices.ContainsFunc(m.Measurement.Curvature, curved)) {
		return diffuseStart{}, fmt.Errorf("with curvature, %w", noDiffuseStart("extended Kim", m.Diffuse))
	}
	return newDiffuseStart(m.Diffuse, m.States, m.Transition.Slope, m.ShockCovariance...)
}
