package particle

import (
	"math"
	"slices"
)

// Particles are a period's particles, indexed by particle first.
type Particles struct {
	Weights      []float64 // sum to one
	Effective    float64   // the effective number of particles
	LogVariances [][]float64
	Means        [][]float64 // of the states
	Covariances  [][][]float64
}

// Track goes back to one of the last few swarms that it has saved, so many periods apart.
const savedSwarms, savedEvery = 4, 12

// The effective shares of the particles at which a repair starts and ends.
const repairBelow, repairedAt = 0.1, 0.4

// TrackedNumbers is about how many numbers Track holds for each particle.
func TrackedNumbers(m *Model) int {
	fields := firstLogVarianceField + 2*len(m.Laws) + m.States*(m.States+3)/2
	return (2*savedSwarms+4)*fields + savedSwarms*savedEvery*(len(m.Laws)+2)
}

// Track loads a model, runs the filter, and shows visit the particles of each period
// given the data up to it. They are overwritten by the next period's.
//
// An outlier wants log variances that none of the particles has, and that take many periods
// to reach. Track then repeats those periods with a look-ahead that it fits to the outlier.
func (f *Filter) Track(m *Model, run Run, visit func(t int, p *Particles)) error {
	f.allStates = true
	defer func() { f.allStates = false }()
	f.Load(m)
	f.begin(run)
	k, p := &tracker{Filter: f, history: newHistory(f, savedSwarms*savedEvery)}, newParticles(m, f.count)
	for t := -1; t < len(f.data.Values); t++ {
		if !k.step(t) || k.thin(repairBelow) && !k.repair(t) {
			return &Failure{max(t, 0)}
		}
		if t >= 0 {
			for i := range f.count {
				f.unpack(p, i)
			}
			p.Effective = f.effective
			visit(t, p)
		}
		k.settle()
	}
	return nil
}

// tracker is the state of one call of Track.
type tracker struct {
	*Filter
	lookAhead LookAhead // flat from the last repair on
	history   *history
	saved     []savedSwarm // oldest first
	logLik    float64      // up to the last period's largest weight
}

// savedSwarm is the swarm as it enters a period.
type savedSwarm struct {
	period int
	logLik float64
	swarm
}

// step takes the particles through period t, and reports whether any survives.
func (k *tracker) step(t int) bool {
	if (t+1)%savedEvery == 0 {
		k.saved = append(k.saved[max(0, len(k.saved)+1-savedSwarms):], savedSwarm{t, k.logLik, k.clone()})
	}
	constant, top := k.advance(k.lookAhead, t)
	k.logLik += constant + top
	k.history.record(t)
	return !math.IsInf(top, 0)
}

func (k *tracker) settle() {
	if k.uneven() {
		k.logLik = k.estimate()
		k.resample(k.random.Float64())
	}
}

// estimate returns the log-likelihood up to the period just weighed.
func (k *tracker) estimate() float64 { return k.logLik + math.Log(k.totalWeight/float64(k.count)) }

// thin reports whether the period just weighed has left less than a share of the particles with weight.
func (k *tracker) thin(share float64) bool {
	const plenty = 20_000 // a larger swarm need keep no more than one of this size
	return k.effective < share*min(float64(k.count), plenty)
}

// repair fits a look-ahead to the data up to period now, and leaves the particles that it gives.
// Long steps are quick but can lead astray, so if few particles are left it starts over with shorter ones.
func (k *tracker) repair(now int) bool {
	for len(k.lookAhead) <= now {
		k.lookAhead = append(k.lookAhead, k.flat)
	}
	start, before := k.saved[0], slices.Clone(k.lookAhead)
	for attempt := range attempts {
		if attempt > 0 {
			if k.lookAhead = slices.Clone(before); !k.repeat(start, now) {
				return false
			}
		}
		if !k.climb(start, now, 1<<attempt) {
			return false
		}
		if !k.thin(repairBelow) {
			break
		}
	}
	return true
}

// climb improves the look-ahead, in steps cut into so many pieces, until that is enough or no longer helps.
func (k *tracker) climb(start savedSwarm, now, pieces int) bool {
	const rounds, patience, share = 30, 3, 0.7
	highest, most, idle := k.estimate(), k.effective, 0
	for round := 0; round < rounds*pieces && idle < patience*pieces && k.thin(repairedAt); round++ {
		if k.refitTo(now, start.period, share/float64(pieces)); !k.repeat(start, now) {
			return false
		}
		// Far from its goal one particle has all the weight, and only the likelihood shows progress.
		if idle++; k.estimate() > highest+1 || k.effective > 1.25*most {
			highest, most, idle = max(highest, k.estimate()), max(most, k.effective), 0
		}
	}
	return true
}

// repeat takes a saved swarm to period now.
func (k *tracker) repeat(start savedSwarm, now int) bool {
	k.swarm, k.logLik, k.saved = start.clone(), start.logLik, nil
	for t := start.period; t < now; t++ {
		if !k.step(t) {
			return false
		}
		k.settle()
	}
	return k.step(now)
}

// refitTo moves the sites from the first period on towards the ancestors of period now's particles.
func (k *tracker) refitTo(now, first int, share float64) {
	weights := k.history.at(now).passBack(k.weights)
	for t := now - 1; t >= first; t-- {
		e := k.history.at(t)
		k.lookAhead[t+1] = k.refit(&k.lookAhead[t+1], e.moments(e.weights), e.moments(weights), share)
		weights = e.passBack(weights)
	}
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
