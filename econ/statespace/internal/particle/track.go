package particle

// Particles are a period's particles, indexed by particle first.
type Particles struct {
	Weights      []float64 // sum to one
	LogVariances [][]float64
	Means        [][]float64 // of the states
	Covariances  [][][]float64
}

// Track loads a model, runs the filter without a look-ahead, and shows visit the
// particles of each period. They are overwritten by the next period's.
func (f *Filter) Track(m *Model, run Run, visit func(t int, p *Particles)) error {
	f.allStates = true
	defer func() { f.allStates = false }()
	f.Load(m)
	var p *Particles
	run.LookAhead = nil
	run.watch = func(t int) {
		if t < 0 {
			p = newParticles(m, f.count)
			return
		}
		for i := range f.count {
			f.unpack(p, i)
		}
		visit(t, p)
	}
	_, err := f.LogLik(run)
	return err
}

func newParticles(m *Model, count int) *Particles {
	p := &Particles{
		Weights:      make([]float64, count),
		LogVariances: table[float64](count, len(m.Laws)),
		Means:        table[float64](count, m.States),
	}
	for i := range count {
		p.Covariances = append(p.Covariances, table[float64](m.States, m.States))
		for k, law := range m.Laws {
			p.LogVariances[i][k] = law.Mean
		}
	}
	return p
}

func (f *Filter) unpack(p *Particles, i int) {
	e := f.engine
	p.Weights[i] = f.weights[i] / f.totalWeight
	for k, volatility := range e.order {
		p.LogVariances[i][volatility] = f.model.Laws[volatility].Mean + f.value(i, firstLogVarianceField+k)
	}
	field := e.meanField(e.states)
	for a, row := range p.Covariances[i] {
		p.Means[i][a] = f.value(i, e.meanField(a))
		for b := range a + 1 {
			row[b] = f.value(i, field)
			p.Covariances[i][b][a] = row[b]
			field++
		}
	}
}
