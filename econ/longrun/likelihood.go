package longrun

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
)

// Likelihood returns a workspace with the Rao-Blackwellised particle filter, which is the Kalman
// filter if the volatilities are constant. It implements [econ.Model].
func (m *Model) Likelihood(data *frames.Frame, options econ.FilterOptions) (econ.Likelihood, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	if options.Filter != "" && options.Filter != "particle" {
		return nil, fmt.Errorf("the long-run-risk model has no filter %q; its only one is \"particle\"", options.Filter)
	}
	settings := statespace.VolatilityOptions{Particles: options.Particles}
	if options.Tuning != nil {
		settings.LookAhead = new(statespace.LookAhead)
		if err := json.Unmarshal(options.Tuning, settings.LookAhead); err != nil {
			return nil, fmt.Errorf("reading the filter's look-ahead: %w", err)
		}
	}
	e, err := m.newEconomy(data)
	if err != nil {
		return nil, err
	}
	filter, err := statespace.NewVolatilityFilter(data, m.Observables(), settings)
	if err != nil {
		return nil, err
	}
	return &likelihood{e, filter}, nil
}

type likelihood struct {
	*economy
	filter *statespace.VolatilityFilter
}

func (l *likelihood) Filter(seed uint64) (float64, error) {
	return l.filter.LogLik(l.stateSpace(), seed)
}

func (l *likelihood) Particles() int {
	solved := l.solution.sigma != 0
	if l.model.options.ConstantVolatility || solved && l.solution.isConstant() {
		return 0
	}
	return l.filter.Particles()
}

// Tune fits the particle filter's look-ahead. It implements [econ.Tuner].
func (m *Model) Tune(ctx context.Context, data *frames.Frame, theta []float64, _ econ.FilterOptions, seed uint64) ([]byte, error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	e, err := m.newEconomy(data)
	if err != nil {
		return nil, err
	}
	if err := e.Solve(theta); err != nil || e.solution.isConstant() {
		return nil, err
	}
	lookAhead, err := statespace.TuneLookAhead(ctx, e.stateSpace(), data, seed)
	if err != nil {
		return nil, err
	}
	return json.Marshal(lookAhead)
}
