package particle

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ/internal/linalg"
)

// lag is how many periods later, at least, a pilot run looks back on a period.
const lag = 32

// Site is one period's look-ahead, exp(Tilt'h - h'Curvature h/2) in the log
// variances h. Curvature is positive semidefinite.
type Site struct {
	Tilt      []float64
	Curvature [][]float64
}

// LookAhead has a Site for the period before the sample and for each period but the last.
type LookAhead []Site

func newSite(volatilities int) Site {
	return Site{make([]float64, volatilities), table[float64](volatilities, volatilities)}
}

// moments describe weighted log variances.
type moments struct {
	mean       *mat.VecDense
	covariance *mat.SymDense
	effective  float64 // sample size
}

func (e *entry) moments(weights []float64) moments {
	size := len(e.logVariances)
	mean, covariance, x := make([]float64, size), make([]float64, size*size), make([]float64, size)
	total, squares := 0.0, 0.0
	for i, weight := range weights {
		if weight < 1e-12 {
			continue
		}
		total, squares = total+weight, squares+weight*weight
		for k, values := range e.logVariances {
			x[k] = values[i]
			mean[k] += weight * x[k]
			for j, earlier := range x[:k+1] {
				covariance[j*size+k] += weight * x[k] * earlier
			}
		}
	}
	m := moments{mat.NewVecDense(size, mean), mat.NewSymDense(size, covariance), total * total / squares}
	m.mean.ScaleVec(1/total, m.mean)
	m.covariance.ScaleSym(1/total, m.covariance)
	m.covariance.SymRankOne(m.covariance, -1, m.mean)
	return m
}

// improve runs the filter and moves the tuning by a share of the way to what that
// run suggests. It takes a period's smoothing distribution from the ancestors of
// the particles one to two lags later.
func (f *Filter) improve(tuning *Tuning, run Run, share float64) (float64, error) {
	last := len(f.data.Values) - 1
	h, first := newHistory(f, 2*lag), -1 // first is the first period that is still to be fitted
	tuning.LookAhead = make(LookAhead, last+1)
	run.watch = func(now int) {
		h.record(now)
		if now+1-first < 2*lag && now < last {
			return
		}
		weights := f.weights
		for t := now; t >= first; t-- {
			e := h.at(t)
			if t <= now-lag || now == last {
				smoothed := e.moments(weights)
				for k, volatility := range f.engine.order {
					mean := &tuning.Path[t+1][volatility]
					*mean += share * (f.model.Laws[volatility].Mean + smoothed.mean.AtVec(k) - *mean)
				}
				if t < last {
					tuning.LookAhead[t+1] = f.refit(f.site(run.LookAhead, t), e.moments(e.weights), smoothed, share)
				}
			}
			weights = e.passBack(weights)
		}
		first = now - lag + 1
	}
	return f.LogLik(run)
}

// site returns the look-ahead of period t, which is flat at the end of the sample.
func (f *Filter) site(lookAhead LookAhead, t int) *Site {
	if t+1 < len(lookAhead) {
		return &lookAhead[t+1]
	}
	return &f.flat
}

// refit returns a site that takes the filtered particles a share of the way to the
// smoothed moments. It works in coordinates in which those particles are standard,
// where the steps can be bounded, and trusts moments from few particles less.
func (f *Filter) refit(old *Site, filtered, smoothed moments, share float64) Site {
	order, laws := f.engine.order, f.model.Laws
	oldCurvature := mat.NewSymDense(len(order), nil)
	for k, a := range order {
		// Without a floor, a swarm that has collapsed would ask for an endless tilt.
		floor := laws[a].Deviation * laws[a].Deviation * float64(len(order)) / filtered.effective
		filtered.covariance.SetSym(k, k, filtered.covariance.At(k, k)+floor)
		smoothed.covariance.SetSym(k, k, smoothed.covariance.At(k, k)+floor)
		for j, b := range order {
			oldCurvature.SetSym(k, j, old.Curvature[a][b])
		}
	}
	whiten := linalg.Spectral(filtered.covariance, func(x float64) float64 { return 1 / math.Sqrt(x) })
	colour := linalg.Spectral(filtered.covariance, math.Sqrt)

	move := meanStep(whiten, filtered, smoothed, share)
	var centre, gradient mat.VecDense // the new mean, and the change in the site's slope there
	centre.MulVec(colour, move)
	centre.AddVec(&centre, filtered.mean)
	gradient.MulVec(whiten, move)

	curvature := precisionStep(whiten, smoothed, share)
	curvature.AddSym(curvature, linalg.Congruent(colour, oldCurvature))
	curvature = linalg.Congruent(whiten, linalg.Spectral(curvature, func(x float64) float64 { return max(x, 0) }))

	site := newSite(len(laws))
	for k, a := range order {
		site.Tilt[a] = old.Tilt[a] + gradient.AtVec(k)
		for j, b := range order {
			site.Curvature[a][b] = curvature.At(k, j)
			site.Tilt[a] += (site.Curvature[a][b] - old.Curvature[a][b]) * (centre.AtVec(j) + laws[b].Mean)
		}
	}
	return site
}

// meanStep is the change in the standardised mean.
func meanStep(whiten *mat.SymDense, filtered, smoothed moments, share float64) *mat.VecDense {
	const longest, doubt = 2, 2 // in standard deviations, and in particles
	var gap, move mat.VecDense
	gap.SubVec(smoothed.mean, filtered.mean)
	move.MulVec(whiten, &gap)
	move.ScaleVec(share*min(smoothed.effective/(smoothed.effective+doubt), longest/move.Norm(2)), &move)
	return &move
}

// precisionStep is the change in the standardised precision. It aims a little
// wide, since particles that are too spread out cost less than too narrow ones.
func precisionStep(whiten *mat.SymDense, smoothed moments, share float64) *mat.SymDense {
	const wider, doubt = 0.05, 5 // as a share of the variance, and in particles for each volatility
	trust := smoothed.effective / (smoothed.effective + doubt*float64(whiten.SymmetricDim()))
	return linalg.Spectral(linalg.Congruent(whiten, smoothed.covariance), func(variance float64) float64 {
		precision := 1 / (1 + trust*(variance-1) + wider)
		return share * (min(max(precision, 0.5), 2) - 1)
	})
}
