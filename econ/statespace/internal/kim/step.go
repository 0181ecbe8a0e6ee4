package kim

import "github.com/econb/econb/internal/simd"

// write makes the programs of a period.
func (p *plan) write() {
	step := p.machine.NewProgram()
	p.step = step
	if p.gaps {
		present, missing := p.scratch.present, p.scratch.missing
		p.vectorSum(p.observables).add(one, simd.Spread(p.data+simd.Address(p.observables))).store(step, present.start)
		p.vectorSum(p.observables).add(one, one).subtract(one, present.row(0, 0)).store(step, missing.start)
	}
	for _, b := range p.blocks {
		p.predictMeans(step, b)
		p.predictCovariances(step, b)
		for r := p.observables - 1; r >= 0; r-- {
			p.eliminate(step, b, r)
		}
		p.sumPivots(step, b)
		p.updateCovariance(step, b)
	}
	if p.regimes == 1 {
		p.updateMean(step)
		if !p.transition.curved && !p.measurement.curved {
			p.meanStep = p.machine.NewProgram()
			p.predictMeans(p.meanStep, p.blocks[0])
			p.updateMean(p.meanStep)
		}
		return
	}
	lanes := p.machine.Lanes()
	for group := range p.groups() {
		p.weighPairs(step, group)
		p.normalise(step, group)
		for _, b := range p.blocks {
			if b.first/lanes == group {
				p.collapse(step, b)
			}
		}
	}
}

// predictMeans linearises the transition at the filtered mean and the
// measurement at the predicted mean.
func (p *plan) predictMeans(step *simd.Program, b *block) {
	p.transition.linearise(step, b.mean, simd.Scalar(p.halves)).add(one, b.intercept.row(0, 0)).store(step, b.predictedMean.start)
	p.measurement.linearise(step, b.predictedMean, simd.Scalar(p.halves)).store(step, b.gap.start)
	observed := simd.Row(p.data)
	if p.width > 1 {
		observed = simd.Spread(p.data)
	}
	p.sum(p.observables).add(one, observed).subtract(one, b.gap.row(0, 0)).store(step, b.gap.start)
}

// predictCovariances finds P = A V A' + Q, then C P and S = C P C' + R.
func (p *plan) predictCovariances(step *simd.Program, b *block) {
	p.transition.cross(step, p.scratch.stateRows, b.covariance, p.carried, p.states)
	p.transition.spread(step, b.newCovariance, p.scratch.stateRows, b.shockCovariance)
	for _, group := range [][2]int{{0, p.white}, {p.white, p.states}} {
		mirror(step, b.newCovariance, group[0], group[1])
		p.measurement.cross(step, b.gain, b.newCovariance, group[0], group[1])
	}
	p.measurement.spread(step, p.scratch.forecast, b.gain, p.errorCovariance)
}

// eliminate finds one observable's rows of the factor and the gain, from those
// of the later ones. If it is missing they are zero, and so change nothing.
func (p *plan) eliminate(step *simd.Program, b *block, r int) {
	s := &p.scratch
	factor := p.sum(r+1).add(one, s.forecast.row(r, 0))
	gain := p.sum(p.states-p.carried).add(one, b.gain.row(r, p.carried))
	for later := p.observables - 1; later > r; later-- {
		factor.subtract(b.factor.cell(later, r), b.factor.row(later, 0))
		gain.subtract(b.factor.cell(later, r), b.gain.row(later, p.carried))
	}
	factor.store(step, b.factor.at(r, 0))

	pivot, inverse := p.pivot(b, r), b.inverseDiagonal.at(0, r)
	if p.gaps {
		p.vectorSum(1).add(one, s.missing.row(0, r)).add(b.factor.cell(r, r), s.present.row(0, r)).store(step, pivot)
	} else if p.width == 1 {
		p.vectorSum(1).add(one, simd.Spread(b.factor.at(r, r))).store(step, pivot)
	}
	step.InverseRoot(inverse, pivot, 1)
	if p.gaps {
		p.vectorSum(1).add(one, simd.Row(inverse)).times(s.present.row(0, r)).store(step, inverse)
	}
	p.sum(r).add(one, b.factor.row(r, 0)).times(simd.Vector(inverse)).store(step, b.factor.at(r, 0))
	gain.times(simd.Vector(inverse)).store(step, b.gain.at(r, p.carried))

	margin := p.vectorSum(1).add(one, simd.Row(pivot)).subtract(s.forecast.cell(r, r), simd.Row(p.singularPivot))
	margin.store(step, s.perObservable.at(0, r))
}

// pivot is where a vector holds an observable's pivot. Where it can, it stays on the factor's diagonal.
func (p *plan) pivot(b *block, r int) simd.Address {
	if p.gaps || p.width == 1 {
		return b.pivots.at(0, r)
	}
	return b.factor.at(r, r)
}

// sumPivots records the pivots' margins and finds the log determinant. It takes
// the log of three pivots at a time; should their product overflow, that is NaN.
func (p *plan) sumPivots(step *simd.Program, b *block) {
	lanes, logs := p.machine.Lanes(), p.scratch.perObservable
	step.Min(p.leastMargin, p.leastMargin, logs.start, p.observables*lanes)
	pivot := func(r int) simd.Operand {
		if r >= p.observables {
			return one
		}
		return simd.Row(p.pivot(b, r))
	}
	products, total := (p.observables+2)/3, p.vectorSum(1)
	for i := range products {
		p.vectorSum(1).add(pivot(3*i+1), pivot(3*i)).times(pivot(3*i+2)).store(step, logs.at(0, i))
		total.add(one, logs.row(0, i))
	}
	step.Log(logs.start, logs.start, products*lanes)
	total.store(step, b.logDeterminant.start)
}

// updateCovariance subtracts gain' gain from P. The collapse needs only the lower
// triangle. With one regime all of it is needed, and is quicker to compute than to copy.
func (p *plan) updateCovariance(step *simd.Program, b *block) {
	p.multiply(step, product{
		to: b.newCovariance, base: &b.newCovariance, subtract: true, lower: p.regimes > 1,
		first: p.carried, firstRow: p.carried, rows: p.states, inner: p.observables, columns: p.states,
		left: b.gain, transposed: true, right: b.gain,
	})
}

// updateMean ends the period of a model with one regime.
func (p *plan) updateMean(step *simd.Program) {
	p.weighPairs(step, 0)
	step.MoveScalar(p.newLogWeights, p.scratch.weights.start)
	p.pairMean(p.blocks[0], 0, p.blocks[0]).store(step, p.blocks[0].mean.start)
}
