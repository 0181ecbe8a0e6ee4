package kim

import "github.com/econb/econb/internal/simd"

// weighPairs finds the surprises and the log joint density of the observation
// and each pair of an old regime and a new regime in one vector.
func (p *plan) weighPairs(step *simd.Program, group int) {
	s := &p.scratch
	for _, b := range p.blocks {
		deviance := p.vectorSum(b.count).add(one, b.logDeterminant.acrossRegimes(0, 0))
		for r := p.observables - 1; r >= 0; r-- {
			surprise := p.vectorSum(b.count).add(one, b.gap.acrossRegimes(0, r)).subtract(one, p.intercept.cell(r, group))
			for later := p.observables - 1; later > r; later-- {
				surprise.subtract(b.factor.acrossRegimes(later, r), s.surprise.row(later, b.first))
			}
			surprise.times(b.inverseDiagonal.acrossRegimes(0, r)).store(step, s.surprise.at(r, b.first))
			deviance.add(s.surprise.row(r, b.first), s.surprise.row(r, b.first))
		}
		deviance.store(step, s.weights.at(0, b.first))
	}
	logDensity := p.vectorSum(p.regimes).add(one, p.logMove.row(group, 0)).add(one, simd.Spread(p.logWeights))
	logDensity.subtract(simd.Scalar(p.halves), s.weights.row(0, 0)).store(step, s.weights.start)
}

// normalise turns the log densities into the probability of each old regime
// given the new one and its square root. It records the log of their total as
// the new regime's weight.
func (p *plan) normalise(step *simd.Program, group int) {
	s, lanes := &p.scratch, p.machine.Lanes()
	top, total, inverse := s.folded.at(0, 0), s.folded.at(1, 0), s.folded.at(1, 1)
	from := s.weights.start
	for count := p.regimes; count > 1; count = (count + 1) / 2 {
		step.Max(top, from, from+simd.Address(count/2*lanes), (count+1)/2*lanes)
		from = top
	}
	all := func() *sum { return p.vectorSum(p.regimes) }
	all().add(one, s.weights.row(0, 0)).subtract(one, simd.Vector(top)).times(simd.Vector(p.halves)).store(step, s.roots.start)
	step.Exp(s.roots.start, s.roots.start, p.regimes*lanes)
	squares := p.vectorSum(1)
	for old := range p.regimes {
		squares.add(s.roots.row(0, old), s.roots.row(0, old))
	}
	squares.store(step, total)
	step.InverseRoot(inverse, total, lanes)
	all().add(simd.Vector(inverse), s.roots.row(0, 0)).store(step, s.roots.start)
	all().add(s.roots.row(0, 0), s.roots.row(0, 0)).store(step, s.weights.start)
	step.Log(total, total, lanes)
	p.vectorSum(1).add(one, simd.Row(top)).add(one, simd.Row(total)).store(step, p.newLogWeights+simd.Address(group*lanes))
}

// forNew reads, from a table with vectors of new regimes, the cell of a block's regimes.
func (p *plan) forNew(table matrix, r, old int, b *block) simd.Operand {
	if p.width == 1 {
		return simd.Scalar(table.at(r, old) + simd.Address(b.first%p.machine.Lanes()))
	}
	return table.cell(r, old)
}

// pairMean is the updated mean given one old regime and each of a block's new ones.
func (p *plan) pairMean(from *block, lane int, to *block) *sum {
	mean := p.sum(p.states-p.carried).add(one, from.predictedMean.rowIn(lane, 0, p.carried))
	for r := range p.observables {
		mean.add(p.forNew(p.scratch.surprise, r, from.first+lane, to), from.gain.rowIn(lane, r, p.carried))
	}
	return mean
}

// collapse sets a block's filtered mean and covariance to those of the mixture over old regimes.
func (p *plan) collapse(step *simd.Program, b *block) {
	s, first, count := &p.scratch, p.carried, p.states-p.carried
	weight := func(old int) simd.Operand { return p.forNew(s.weights, 0, old, b) }
	means, mean := s.stateRows, p.sum(count)
	for old := range p.regimes {
		p.pairMean(p.blocks[old/p.width], old%p.width, b).store(step, means.at(old, first))
		mean.add(weight(old), means.row(old, first))
	}
	mean.store(step, b.mean.at(0, first))
	deviations := means // from the mean, times the root of the weight
	for old := range p.regimes {
		root := p.forNew(s.roots, 0, old, b)
		p.sum(count).add(root, means.row(old, first)).subtract(root, b.mean.row(0, first)).store(step, deviations.at(old, first))
	}
	for a := first; a < p.states; a++ {
		row := p.sum(a + 1 - first)
		for old := range p.regimes {
			row.add(weight(old), p.blocks[old/p.width].newCovariance.rowIn(old%p.width, a, first))
		}
		for old := range p.regimes {
			row.add(deviations.cell(old, a), deviations.row(old, first))
		}
		row.store(step, b.covariance.at(a, first))
	}
	mirror(step, b.covariance, first, p.states)
}
