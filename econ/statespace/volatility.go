package statespace

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/econb/econb/econ/internal/categorical"
	"github.com/econb/econb/econ/internal/linalg"
)

// Volatility is the law of a log variance h, and of the residuals that have it:
//
//	residual(t) = exp(h(t)/2) e(t)
//	h(t)        = Mean + Persistence (h(t-1) - Mean) + Deviation u(t)
//
// with e and u independent standard normals.
type Volatility struct {
	Mean, Persistence, Deviation float64
	// InitialVariance is the variance of the first h around Mean. Zero means the
	// stationary variance. A random walk has Persistence 1 and must set it.
	// With it, a Deviation below 1e-6 cannot be resolved and is an error.
	InitialVariance float64
}

// leastDeviation bounds the Deviation of a log variance whose start is uncertain.
// The samplers subtract terms of size (h - Mean)²/Deviation² from one another.
const leastDeviation = 1e-6

func (v Volatility) initialVariance() (float64, error) {
	switch {
	case !linalg.IsFinite(v.Mean+v.Persistence+v.Deviation+v.InitialVariance) || v.Deviation <= 0 || v.InitialVariance < 0:
		return 0, fmt.Errorf("volatility %+v: the fields must be finite, Deviation positive and InitialVariance not negative", v)
	case v.Deviation < leastDeviation*math.Sqrt(min(v.InitialVariance, 1)):
		return 0, fmt.Errorf("a Deviation of %g is lost in rounding error beside an InitialVariance of %g: keep it above %g",
			v.Deviation, v.InitialVariance, leastDeviation)
	case v.InitialVariance > 0:
		return v.InitialVariance, nil
	case math.Abs(v.Persistence) >= 1:
		return 0, fmt.Errorf("a log variance with Persistence %g is not stationary: set InitialVariance", v.Persistence)
	}
	return v.Deviation * v.Deviation / (1 - v.Persistence*v.Persistence), nil
}

// logChiSquare approximates the distribution of log e² by the ten normals of
// Omori, Chib, Shephard and Nakajima (2007), who refined the original seven.
var logChiSquare = [10]struct{ weight, mean, variance float64 }{
	{0.00609, 1.92677, 0.11265},
	{0.04775, 1.34744, 0.17788},
	{0.13057, 0.73504, 0.26768},
	{0.20674, 0.02266, 0.40611},
	{0.22715, -0.85173, 0.62699},
	{0.18842, -1.97278, 0.98583},
	{0.12047, -3.46788, 1.57469},
	{0.05591, -5.55246, 2.54498},
	{0.01575, -8.68384, 4.16591},
	{0.00115, -14.65000, 7.33342},
}

var logChiSquarePeaks = func() (peaks [len(logChiSquare)]float64) {
	for i, normal := range logChiSquare {
		peaks[i] = math.Log(normal.weight) - (linalg.LogTwoPi+math.Log(normal.variance))/2
	}
	return peaks
}()

// logChiSquareDensity returns the mixture's log density at z, and stores each
// normal's share of it.
func logChiSquareDensity(shares *[len(logChiSquare)]float64, z float64) float64 {
	for i, normal := range logChiSquare {
		shares[i] = logChiSquarePeaks[i] - (z-normal.mean)*(z-normal.mean)/(2*normal.variance)
	}
	return normalise(shares[:])
}

// VolatilitySampler is the step of a Gibbs sampler that draws a path of log
// variances given the residuals. Its zero value is ready. It keeps only scratch
// storage between calls, and is not safe for use by several goroutines at once.
type VolatilitySampler struct {
	logSquare []float64 // of the residuals
	diagonal  []float64 // of the path's precision, then of its Cholesky factor
	proposal  []float64
	shares    [len(logChiSquare)]float64
}

func (s *VolatilitySampler) check() error {
	if s == nil {
		return errors.New("the sampler is nil: make one with new(statespace.VolatilitySampler)")
	}
	return nil
}

// Draw updates logVariance in place by the method of Kim, Shephard and Chib
// (1998). It writes log residual² as h plus a mixture of normals, draws each
// period's normal given the current path, and then the whole path given those. A
// Metropolis-Hastings step removes the mixture's error, so the chain has the exact
// posterior; Draw reports whether it moved, which it nearly always does.
//
// Residuals may be zero, or NaN where missing. Start logVariance at v.Mean.
func (s *VolatilitySampler) Draw(logVariance, residuals []float64, v Volatility, random *rand.Rand) (moved bool, err error) {
	if err := s.check(); err != nil {
		return false, err
	}
	if random == nil {
		return false, errNoRandom
	}
	initialVariance, err := v.initialVariance()
	if err != nil {
		return false, err
	}
	if len(logVariance) != len(residuals) || len(residuals) == 0 {
		return false, fmt.Errorf("there are %d log variances for %d residuals: give one for each, and at least one",
			len(logVariance), len(residuals))
	}
	if err := firstError(checkFinite("logVariance", logVariance), s.read(residuals, v)); err != nil {
		return false, err
	}
	s.setPrior(v, initialVariance)
	logRatio := 0.0
	for t, residual := range residuals {
		if !math.IsNaN(residual) {
			logRatio -= s.logCorrection(t, residual, logVariance[t])
			normal := logChiSquare[categorical.Draw(s.shares[:], random)]
			s.diagonal[t] += 1 / normal.variance
			s.proposal[t] = (s.logSquare[t] - normal.mean - v.Mean) / normal.variance
		}
	}
	s.drawPath(v, random)
	for t, residual := range residuals {
		if !math.IsNaN(residual) {
			logRatio += s.logCorrection(t, residual, s.proposal[t])
		}
	}
	if logRatio < -random.ExpFloat64() {
		return false, nil
	}
	copy(logVariance, s.proposal)
	return true, nil
}

// read takes the logs of the squared residuals. One near zero is raised to where
// the mixture still has the right slope, which the correction then undoes.
func (s *VolatilitySampler) read(residuals []float64, v Volatility) error {
	if len(s.logSquare) != len(residuals) {
		vectors := linalg.NewRows(3, len(residuals))
		s.logSquare, s.diagonal, s.proposal = vectors[0], vectors[1], vectors[2]
	}
	const lowest = -18
	total, count := 0.0, 0
	for t, residual := range residuals {
		if math.IsInf(residual, 0) {
			return fmt.Errorf("residuals[%d] is %v; mark a missing value with NaN", t, residual)
		}
		s.logSquare[t] = 2 * math.Log(math.Abs(residual))
		if linalg.IsFinite(s.logSquare[t]) {
			total, count = total+s.logSquare[t], count+1
		}
	}
	typical := v.Mean
	if count > 0 {
		typical = total / float64(count)
	}
	for t, value := range s.logSquare {
		s.logSquare[t] = max(value, typical+lowest)
	}
	return nil
}

// logCorrection is the log of the residual's true density over the mixture's, up
// to a constant. It leaves the normals' shares in s.shares.
func (s *VolatilitySampler) logCorrection(t int, residual, h float64) float64 {
	return -(h+residual*residual*math.Exp(-h))/2 - logChiSquareDensity(&s.shares, s.logSquare[t]-h)
}

// setPrior sets the diagonal of the precision of h - Mean before any data.
func (s *VolatilitySampler) setPrior(v Volatility, initialVariance float64) {
	precision := 1 / (v.Deviation * v.Deviation)
	for t := range s.diagonal {
		s.diagonal[t] = precision
	}
	s.diagonal[0] = 1 / initialVariance
	for t := range len(s.diagonal) - 1 {
		s.diagonal[t] += v.Persistence * v.Persistence * precision
	}
	clear(s.proposal)
}

// drawPath draws from N(K⁻¹b, K⁻¹) + Mean for the tridiagonal precision K = LL',
// with b in s.proposal, as L'⁻¹(L⁻¹b + noise).
func (s *VolatilitySampler) drawPath(v Volatility, random *rand.Rand) {
	offDiagonal := -v.Persistence / (v.Deviation * v.Deviation)
	below, previous := 0.0, 0.0
	for t := range s.diagonal {
		s.diagonal[t] = math.Sqrt(s.diagonal[t] - below*below)
		s.proposal[t] = (s.proposal[t] - below*previous) / s.diagonal[t]
		below, previous = offDiagonal/s.diagonal[t], s.proposal[t]
	}
	next := 0.0
	for t := len(s.diagonal) - 1; t >= 0; t-- {
		next = (s.proposal[t] + random.NormFloat64() - offDiagonal/s.diagonal[t]*next) / s.diagonal[t]
		s.proposal[t] = v.Mean + next
	}
}
