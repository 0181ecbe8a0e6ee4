package longrun

import (
	"context"
	"fmt"
	"math"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/progress"
)

// smoothingDraws is the number of histories behind [Model.Smoothed].
const smoothingDraws = 200

// TunedAt returns the model with a look-ahead fitted at params. [Model.Histories] and [Model.Smoothed]
// then use it, for these data and any parameters nearby, and do not spend seconds on a new one in each call.
func (m *Model) TunedAt(ctx context.Context, params econ.Params, data *frames.Frame) (*Model, error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	form, err := m.StateSpace(params, data)
	if err != nil {
		return nil, err
	}
	tuned := *m
	if tuned.lookAhead, err = statespace.TuneLookAhead(ctx, form, data, 1); err != nil {
		return nil, err
	}
	return &tuned, nil
}

// Histories draws histories of the states given all the data, by the particle smoother. Each has the
// columns xc, xpi, xlam, the variances var_c, var_pi, var_xc, var_xpi, and their h_c, h_pi, h_xc, h_xpi.
func (m *Model) Histories(ctx context.Context, params econ.Params, data *frames.Frame, draws int, seed uint64) ([]*frames.Frame, error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	c, form, filter, err := m.prepare(params, data)
	if err != nil {
		return nil, err
	}
	columns := 2 * (len(form.Base.States) + len(factorNames) + 3*len(varianceNames)) // the smoother's and these, with a copy
	if err := limit.Numbers(fmt.Sprintf("%d histories of %d months", draws, data.Len()), draws, data.Len(), columns); err != nil {
		return nil, err
	}
	smoothed, err := filter.Smooth(ctx, form, draws, seed)
	if err != nil {
		return nil, err
	}
	histories := make([]*frames.Frame, len(smoothed.Draws))
	for i, draw := range smoothed.Draws {
		if histories[i], err = c.history(draw.States, draw.LogVariances, data); err != nil {
			return nil, err
		}
		for k, name := range varianceNames {
			variance := func(h []float64) float64 { return c.base[k] * math.Exp(2*h[0]) }
			if histories[i], err = histories[i].Derive(name, variance, volatilityNames[k]); err != nil {
				return nil, err
			}
		}
	}
	return histories, nil
}

var volatilityNames = [4]string{"h_c", "h_pi", "h_xc", "h_xpi"}

// Smoothed returns the means of xc, xpi, xlam and the four h given all the data. It implements [econ.Smoother].
func (m *Model) Smoothed(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	c, form, filter, err := m.prepare(params, data)
	if err != nil {
		return nil, err
	}
	smoothed, err := filter.Smooth(context.Background(), form, smoothingDraws, 1)
	if err != nil {
		return nil, err
	}
	return c.meanHistory(smoothed.VolatilityEstimates, data)
}

// Filtered is [Model.Smoothed] given only the data up to each month.
func (m *Model) Filtered(params econ.Params, data *frames.Frame) (*frames.Frame, error) {
	c, form, filter, err := m.prepare(params, data)
	if err != nil {
		return nil, err
	}
	filtered, err := filter.Filter(form, 1)
	if err != nil {
		return nil, err
	}
	return c.meanHistory(*filtered, data)
}

func (m *Model) prepare(params econ.Params, data *frames.Frame) (calibration, *statespace.StochasticVolatility, *statespace.VolatilityFilter, error) {
	c, err := m.calibrated(params)
	if err != nil {
		return c, nil, nil, err
	}
	form, err := m.StateSpace(params, data)
	if err != nil {
		return c, nil, nil, err
	}
	filter, err := statespace.NewVolatilityFilter(data, m.Observables(), statespace.VolatilityOptions{LookAhead: m.lookAhead})
	return c, form, filter, err
}

func (c *calibration) meanHistory(estimates statespace.VolatilityEstimates, data *frames.Frame) (*frames.Frame, error) {
	states, err := estimates.States.Means()
	if err != nil {
		return nil, err
	}
	logVariances, err := estimates.LogVariances.Means()
	if err != nil {
		return nil, err
	}
	return c.history(states, logVariances, data)
}

// history returns the factors and the log volatilities h over the months of the data.
func (c *calibration) history(states, logVariances, data *frames.Frame) (*frames.Frame, error) {
	history, err := states.Select(factorNames[:]...)
	if err != nil {
		return nil, err
	}
	if logVariances, err = logVariances.Between(data.Start(), data.End()); err != nil {
		return nil, err
	}
	for i, name := range volatilityNames {
		k := i % c.volatilities()
		h, err := logVariances.Column(varianceNames[k])
		if err != nil {
			return nil, err
		}
		for t := range h {
			h[t] = (h[t] - math.Log(c.base[k])) / 2
		}
		if history, err = history.With(frames.Column{Name: name, Values: h}); err != nil {
			return nil, err
		}
	}
	return history.WithNotes(data.Notes()...), nil
}
