package statespace

import "github.com/econb/econb/frames"

// Go panics when a nil pointer calls a method of a struct that it embeds, so these methods are written out.

func (f *Filtered) estimates() *Estimates {
	if f == nil {
		return nil
	}
	return &f.Estimates
}

// Probabilities is [Estimates.Probabilities].
func (f *Filtered) Probabilities() (*frames.Frame, error) { return f.estimates().Probabilities() }

func (s *Smoothed) estimates() *Estimates {
	if s == nil {
		return nil
	}
	return &s.Estimates
}

// Probabilities is [Estimates.Probabilities].
func (s *Smoothed) Probabilities() (*frames.Frame, error) { return s.estimates().Probabilities() }

func (i *Inverted) estimates() *Estimates {
	if i == nil {
		return nil
	}
	return &i.Estimates
}

// Probabilities is [Estimates.Probabilities].
func (i *Inverted) Probabilities() (*frames.Frame, error) { return i.estimates().Probabilities() }

func (p *ParticleEstimates) estimates() *Estimates {
	if p == nil {
		return nil
	}
	return &p.Estimates
}

// Probabilities is [Estimates.Probabilities].
func (p *ParticleEstimates) Probabilities() (*frames.Frame, error) {
	return p.estimates().Probabilities()
}
