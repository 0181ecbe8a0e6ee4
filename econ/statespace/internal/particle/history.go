package particle

// history remembers the log variances and ancestors of the last few periods.
type history struct {
	filter  *Filter
	entries []entry // period t is at (t+1) % len
}

type entry struct {
	logVariances [][]float64 // [random volatility][particle], less their means
	weights      []float64
	ancestors    []int32 // among the particles of the period before; empty if each is its own
}

func newHistory(f *Filter, periods int) *history {
	return &history{f, make([]entry, periods)}
}

func (h *history) at(t int) *entry { return &h.entries[(t+1)%len(h.entries)] }

// record copies the particles of period t, which has just been weighed.
func (h *history) record(t int) {
	f, e := h.filter, h.at(t)
	if e.logVariances == nil {
		e.logVariances = table[float64](len(f.engine.order), f.count)
	}
	for k, values := range e.logVariances {
		for first := 0; first < f.count; first += Block {
			copy(values[first:first+Block], f.current[f.place(first)+(firstLogVarianceField+k)*Block:])
		}
	}
	e.weights, e.ancestors = append(e.weights[:0], f.weights...), e.ancestors[:0]
	if f.moved {
		e.ancestors = append(e.ancestors, f.ancestors...)
	}
}

// passBack gives the weights of an entry's particles to their ancestors.
func (e *entry) passBack(weights []float64) []float64 {
	if len(e.ancestors) == 0 {
		return weights
	}
	earlier := make([]float64, len(weights))
	for i, ancestor := range e.ancestors {
		earlier[ancestor] += weights[i]
	}
	return earlier
}

// Path runs the filter and draws one particle's history of log variances,
// indexed [period][volatility] from the period before the sample. Weighted by
// the likelihood that comes with it, the path has the smoothing distribution.
func (f *Filter) Path(run Run) (path [][]float64, logLik float64, err error) {
	periods := len(f.data.Values)
	h := newHistory(f, periods+1)
	run.watch = h.record
	if logLik, err = f.LogLik(run); err != nil {
		return nil, logLik, err
	}
	path = f.meanPath()
	particle := f.ancestors[f.random.IntN(f.count)] // a run ends by resampling
	for t := periods - 1; t >= -1; t-- {
		e := h.at(t)
		for k, volatility := range f.engine.order {
			path[t+1][volatility] += e.logVariances[k][particle]
		}
		if len(e.ancestors) > 0 {
			particle = e.ancestors[particle]
		}
	}
	return path, logLik, nil
}
