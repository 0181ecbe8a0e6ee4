package kim

import (
	"encoding/binary"
	"slices"
	"strconv"
)

// The roles of the states, in the order in which a plan keeps them.
const (
	measuredOnly byte = iota // the measurement depends on it, and the transition does not
	coupled                  // its own law has curvature or several states
	simple                   // its own law is linear in one state at most
	white                    // it is a pure shock, and only others of this role are correlated with it
	unused                   // nothing depends on it, so it is left out
)

// shape is all that decides the order of a plan's arithmetic.
type shape struct {
	roles                               []byte // by state
	curvedTransition, curvedMeasurement bool
	key                                 []byte // the fields above and the number of regimes
}

func (s *shape) read(m *Model) {
	s.roles = s.roles[:0]
	s.curvedTransition, s.curvedMeasurement = false, false
	for state := range m.InitialMean {
		s.roles = append(s.roles, roleOf(m, state))
		s.curvedTransition = s.curvedTransition || m.Transition.curved(state)
	}
	if !s.whiteStatesStandApart(m) {
		for state, role := range s.roles {
			if role == white {
				s.roles[state] = simple
			}
		}
	}
	for r := range m.Measurement.Slope {
		s.curvedMeasurement = s.curvedMeasurement || m.Measurement.curved(r)
	}
	s.key = binary.AppendUvarint(s.key[:0], uint64(m.regimes()))
	s.key = strconv.AppendBool(strconv.AppendBool(s.key, s.curvedTransition), s.curvedMeasurement)
	s.key = append(s.key, s.roles...)
}

func (s *shape) whiteStatesStandApart(m *Model) bool {
	for state, role := range s.roles {
		for regime := 0; role == white && regime < m.regimes(); regime++ {
			for other, covariance := range m.ShockCovariance[regime][state] {
				if covariance != 0 && s.roles[other] != white {
					return false
				}
			}
		}
	}
	return true
}

func roleOf(m *Model, state int) byte {
	switch transition := &m.Transition; {
	case transition.dependsOn(state):
		switch slopes := nonzeros(transition.Slope[state]); {
		case slopes > 1 || transition.curved(state):
			return coupled
		case slopes == 1:
			return simple
		}
		return white
	case m.Measurement.dependsOn(state):
		return measuredOnly
	}
	return unused
}

// order lists the states that are used, by role.
func (s *shape) order() []int {
	var states []int
	for role := measuredOnly; role < unused; role++ {
		for state, its := range s.roles {
			if its == role {
				states = append(states, state)
			}
		}
	}
	return states
}

func nonzeros(row []float64) int {
	count := 0
	for _, value := range row {
		if value != 0 {
			count++
		}
	}
	return count
}

func hasNonzero(row []float64) bool {
	return slices.ContainsFunc(row, func(value float64) bool { return value != 0 })
}

func (e *Equation) curvature(row int) [][]float64 {
	if e.Curvature == nil {
		return nil
	}
	return e.Curvature[row]
}

func (e *Equation) curved(row int) bool {
	return slices.ContainsFunc(e.curvature(row), hasNonzero)
}

func (e *Equation) dependsOn(state int) bool {
	for r, slope := range e.Slope {
		if slope[state] != 0 || e.curvature(r) != nil && hasNonzero(e.Curvature[r][state]) {
			return true
		}
	}
	return false
}

func (e *Equation) intercept(regime, row int) float64 {
	if e.Intercept == nil {
		return 0
	}
	return e.Intercept[regime][row]
}
