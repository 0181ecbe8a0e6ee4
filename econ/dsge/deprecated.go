package dsge

import (
	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
)

// Regimes returns the probabilities of each chain's regimes.
//
// Deprecated: use [History.Probabilities].
func (h *History) Regimes() (*frames.Frame, error) { return h.Probabilities() }

// StandardErrors returns the uncertainty of [History.Series].
//
// Deprecated: use [History.StandardDeviations].
func (h *History) StandardErrors(names ...string) (*frames.Frame, error) {
	return h.StandardDeviations(names...)
}

// WithParameters returns the model with more parameters.
//
// Deprecated: use [Model.WithNewParameters]. [Model.With] changes values.
func (m *Model) WithParameters(params econ.Params) (*Model, error) {
	return m.WithNewParameters(params)
}
