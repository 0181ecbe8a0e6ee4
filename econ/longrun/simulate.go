package longrun

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
)

const (
	// burnIn is the number of months dropped from a simulation. The volatilities start from their
	// stationary law and the factors from zero.
	burnIn = 400
	// longestSimulation limits the months of a simulation.
	longestSimulation = 5_000_000
)

// Simulate draws a sample from January 2000 on, without measurement errors. Its columns are dc, pi,
// the model's yields, and the states xc, xpi, xlam, var_c, var_pi, var_xc and var_xpi.
func (s *Solution) Simulate(months int, seed uint64) (*frames.Frame, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if months < 1 || months > longestSimulation {
		return nil, fmt.Errorf("the number of months must be from 1 to %d, not %d", longestSimulation, months)
	}
	const copies = 3 // the columns, the frame and its note
	if err := limit.Numbers(fmt.Sprintf("a simulation of %d months", months), months, 2+len(s.maturities)+len(stateNames), copies); err != nil {
		return nil, err
	}
	names := []string{"dc", "pi"}
	for _, maturity := range s.maturities {
		names = append(names, yieldName(maturity))
	}
	columns := make([]frames.Column, 0, len(names)+len(stateNames))
	for _, name := range slices.Concat(names, stateNames) {
		columns = append(columns, frames.Column{Name: name, Values: make([]float64, months)})
	}
	yields := s.yields(nil, s.maturities)
	p := s.newPath(rand.New(rand.NewPCG(seed, 1)))
	row := make([]float64, 0, len(columns))
	for t := -burnIn; t < months; t++ {
		consumption, prices := p.step()
		if t < 0 {
			continue
		}
		variances := p.variances()
		row = append(row[:0], consumption, prices)
		for i := range yields {
			row = append(row, yields[i].At(p.factors, variances))
		}
		for i, value := range append(append(row, p.factors[:]...), variances[:]...) {
			columns[i].Values[t] = value
		}
	}
	sample, err := frames.New(frames.Month(2000, 1), columns...)
	if err != nil {
		return nil, err
	}
	return sample.WithNotes("simulated"), nil
}

// path is one simulation of the states.
type path struct {
	*calibration
	random        *rand.Rand
	factors       [3]float64
	h, deviations [4]float64
}

func (c *calibration) newPath(random *rand.Rand) *path {
	p := &path{calibration: c, random: random}
	for i := range c.volatilities() {
		p.h[i] = c.sigH[i] / math.Sqrt(1-c.rhoH[i]*c.rhoH[i]) * random.NormFloat64()
	}
	p.setDeviations()
	return p
}

func (p *path) setDeviations() {
	for i := range p.deviations {
		p.deviations[i] = p.phi[i] * p.sigma * math.Exp(p.h[i%p.volatilities()])
	}
}

func (p *path) variances() (variances [4]float64) {
	for i, deviation := range p.deviations {
		variances[i] = deviation * deviation
	}
	return variances
}

// step moves on by a month, and returns its consumption growth and inflation.
func (p *path) step() (consumption, prices float64) {
	x, shock := p.factors, func(i int) float64 { return p.deviations[i] * p.random.NormFloat64() }
	consumption, prices = p.muC+x[growth]+shock(shortGrowth), p.muPi+x[inflation]+shock(shortInflation)
	p.factors = [3]float64{
		p.rhoCC*x[growth] + p.rhoCPi*x[inflation] + shock(longGrowth),
		p.rhoPi*x[inflation] + shock(longInflation),
		p.rhoLambda*x[preference] + p.phiLambda*p.sigma*p.random.NormFloat64(),
	}
	for i := range p.volatilities() {
		p.h[i] = p.rhoH[i]*p.h[i] + p.sigH[i]*p.random.NormFloat64()
	}
	p.setDeviations()
	return consumption, prices
}

// Replicate draws the observables, with their measurement errors, over the months of data.
// It implements [econ.Simulator].
func (m *Model) Replicate(params econ.Params, data *frames.Frame, seed uint64) (*frames.Frame, error) {
	form, err := m.StateSpace(params, data)
	if err != nil {
		return nil, err
	}
	sample, _, err := form.Simulate(data.Start(), data.Len(), seed)
	return sample, err
}
