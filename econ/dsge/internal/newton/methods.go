package newton

import "math"

// newton takes damped Newton steps from s.x, where the system is linearised. With
// logarithms, positive variables move by factors, and so stay positive.
func (s *Solver) newton(steps int, logarithms bool) bool {
	for range steps {
		if s.err <= converged || s.stepsLeft <= 0 || !s.newtonStep() && !s.dampedStep(1e-13) {
			break
		}
		before := s.err
		if !s.lineSearch(logarithms) {
			break
		}
		if after := s.linearise(); after <= accepted && after > before/2 {
			break // rounding has taken over
		}
	}
	return s.err <= accepted
}

// lineSearch moves s.x along s.step as far as lowers the weighted residuals.
func (s *Solver) lineSearch(logarithms bool) bool {
	const mostHalvings = 40
	current, length := s.merit(s.x), 1.0
	for range mostHalvings {
		s.move(length, logarithms)
		if s.merit(s.trial) <= current*(1-1e-4*length) {
			copy(s.x, s.trial)
			return true
		}
		if length /= 2; s.err <= accepted {
			break
		}
	}
	return false
}

func (s *Solver) move(length float64, logarithms bool) {
	const largestLog = 3
	for j, value := range s.x {
		change := length * s.step[j] * s.units[j]
		if s.trial[j] = value + change; logarithms && value > 0 && s.origin[j] > 0 {
			s.trial[j] = value * math.Exp(min(change/value, largestLog))
		}
	}
}

// merit returns the weighted sum of squared residuals at x. It is NaN where there are none.
func (s *Solver) merit(x []float64) float64 {
	sum := 0.0
	for i, residual := range s.system.Residuals(x) {
		weighted := (residual - s.offset[i]) * s.weights[i]
		sum += weighted * weighted
	}
	return sum
}

// marquardt is the Levenberg-Marquardt method: between Newton's step and steepest descent.
func (s *Solver) marquardt(steps int) bool {
	damping, stalled := 1e-2, 0
	for ; steps > 0 && s.stepsLeft > 0 && s.err > converged && damping < 1e8 && stalled < 10; steps-- {
		current := s.merit(s.x)
		if !s.dampedStep(damping) {
			damping *= 10
			continue
		}
		s.move(1, false)
		next := s.merit(s.trial)
		if !(next < current) {
			damping *= 5
			continue
		}
		if stalled++; next < 0.999*current {
			stalled = 0
		}
		damping = max(damping/4, 1e-14)
		if copy(s.x, s.trial); math.IsInf(s.linearise(), 0) {
			return false
		}
	}
	return s.err <= accepted
}

// homotopy solves F(x) = (1-t) F(origin) for t from 0 to 1, in steps that halve on failure.
func (s *Solver) homotopy() bool {
	const smallestStep, mostSteps = 1e-4, 100
	copy(s.anchor, s.x)
	done, step := 0.0, 0.1
	for attempt := 0; done < 1 && step > smallestStep && attempt < mostSteps && s.stepsLeft > 0; attempt++ {
		t := min(1, done+step)
		for i, residual := range s.system.Residuals(s.origin) {
			s.offset[i] = (1 - t) * residual
		}
		s.shifted = t < 1
		copy(s.x, s.anchor)
		if s.linearise(); s.newton(8, false) {
			copy(s.anchor, s.x)
			done, step = t, 2*step
		} else {
			step /= 4
		}
	}
	clear(s.offset)
	s.shifted = false
	return done == 1
}
