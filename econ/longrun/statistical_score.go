package longrun

import (
	"math"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
)

// Conditional returns the Kalman likelihood given the shocks' log variances, or nil if they are constant.
// It implements [econ.Conditioner].
func (m *Statistical) Conditional(data *frames.Frame) (econ.ConditionalLikelihood, error) {
	o, err := m.observe(data)
	if err != nil || m.options.ConstantVolatility {
		return nil, err
	}
	return &newsConditional{model: m, observations: o, inTheta: make([]float64, len(m.parameters))}, nil
}

type newsConditional struct {
	*observations
	model  *Statistical
	filter *newsFilter

	// The forward pass leaves these for the backward one, which takes them from the end.
	readings []reading
	moves    []move

	// The slopes of the log-likelihood. Those in theta leave out what goes through the other two.
	inTheta         []float64
	inLoadings      [3][surveyHorizons]float64
	inTrendVariance float64
}

// A reading is the observation value = onX x + onY y + error, with the belief before it.
type reading struct {
	belief
	value, onX, onY, errorVariance float64
}

// A move is a period's shocks, with the belief before them.
type move struct {
	belief
	sizes [shockCount]float64
}

func (*newsConditional) Volatilities() []string {
	return []string{"log_var_pi", "log_var_x", "log_var_y"}
}

func (c *newsConditional) laws(theta []float64) []statespace.Volatility {
	laws := make([]statespace.Volatility, shockCount)
	for i := range laws {
		law := c.model.law(theta, i)
		laws[i] = statespace.Volatility{Mean: 2 * math.Log(theta[atSigma+i]), Persistence: law.persistence, Deviation: 2 * law.deviation}
	}
	return laws
}

func (c *newsConditional) Solve(theta []float64) ([]statespace.Volatility, error) {
	c.filter = c.filterAt(slices.Clone(theta))
	return c.laws(theta), c.model.check(theta)
}

func (c *newsConditional) Nudge(theta []float64) (gain float64, laws []statespace.Volatility, err error) {
	gain = c.inTrendVariance * (trendVariance(theta) - trendVariance(c.filter.theta))
	for i, slope := range c.inTheta {
		gain += slope * (theta[i] - c.filter.theta[i])
	}
	for t, loadings := range c.filterAt(theta).loadings {
		for ahead, loading := range loadings {
			gain += c.inLoadings[t][ahead] * (loading - c.filter.loadings[t][ahead])
		}
	}
	return gain, c.laws(theta), nil
}

// Filter takes the steps of [newsFilter.step], and then retraces them.
func (c *newsConditional) Filter(logVariances, slopes [][]float64) (logLik float64, err error) {
	theta, b := c.filter.theta, c.filter.initial()
	c.readings, c.moves = c.readings[:0], c.moves[:0]
	for t := range c.inflation {
		var sizes [shockCount]float64
		for i, path := range logVariances {
			sizes[i] = math.Exp(path[t+1] / 2)
		}
		s := surprises{product: 1}
		read := func(value, onX, onY, errorVariance float64) {
			c.readings = append(c.readings, reading{b, value, onX, onY, errorVariance})
			b.update(value, onX, onY, errorVariance, &s)
		}
		read(c.inflation[t]-theta[atMu], 1, 0, sizes[priceShock]*sizes[priceShock])
		c.moves, b = append(c.moves, move{b, sizes}), b.moved(theta[atRho], theta[atCorr], &sizes)
		read(c.yields[t], 0, 1, c.yieldErr)
		for _, f := range c.forecasts[t] {
			size := theta[atSurveys+f.survey]
			read(f.value-float64(c.perQuarter)*theta[atMu], c.filter.loadings[t%3][f.ahead], 0, size*size)
		}
		logLik += s.logDensity()
	}
	c.retrace(slopes)
	return logLik, nil
}

// retrace is the backward pass.
func (c *newsConditional) retrace(slopes [][]float64) {
	theta, left := c.filter.theta, len(c.readings)
	clear(c.inTheta)
	clear(c.inLoadings[:])
	var later newsScore
	undo := func() (inIntercept, inErrorVariance, inLoading float64) {
		left--
		return later.undo(&c.readings[left])
	}
	for t := len(c.moves) - 1; t >= 0; t-- {
		for _, f := range slices.Backward(c.forecasts[t]) {
			inIntercept, inErrorVariance, inLoading := undo()
			c.inTheta[atMu] += float64(c.perQuarter) * inIntercept
			c.inTheta[atSurveys+f.survey] += 2 * theta[atSurveys+f.survey] * inErrorVariance
			c.inLoadings[t%3][f.ahead] += inLoading
		}
		undo() // the yield, which depends on no parameter

		m := &c.moves[t]
		price, trend, yield := m.sizes[priceShock], m.sizes[trendShock], m.sizes[yieldShock]
		inCorr := (later.x*later.y - later.xy) * trend * yield
		c.inTheta[atCorr] += inCorr
		slopes[trendShock][t+1] = ((later.x*later.x-later.xx)*trend*trend + theta[atCorr]*inCorr) / 2
		slopes[yieldShock][t+1] = ((later.y*later.y-later.yy)*yield*yield + theta[atCorr]*inCorr) / 2
		c.inTheta[atRho] += later.undoMove(&m.belief, theta[atRho])

		inIntercept, inErrorVariance, _ := undo()
		c.inTheta[atMu] += inIntercept
		slopes[priceShock][t+1] = inErrorVariance * price * price
	}
	c.inTrendVariance = (later.x*later.x - later.xx) / 2
	for _, path := range slopes {
		path[0] = 0
	}
}

// A newsScore is a [score] for the two states: x and y hold r, and the other fields N.
type newsScore belief

// undo takes the score back over a reading. It returns the slopes in its intercept, its error's variance and its loading on x.
func (c *newsScore) undo(r *reading) (inIntercept, inErrorVariance, inLoading float64) {
	if math.IsNaN(r.value) {
		return 0, 0, 0
	}
	withX, withY := r.onX*r.xx+r.onY*r.xy, r.onX*r.xy+r.onY*r.yy
	precision := 1 / (r.onX*withX + r.onY*withY + r.errorVariance)
	gainX, gainY := withX*precision, withY*precision
	pullX, pullY := c.xx*gainX+c.xy*gainY, c.xy*gainX+c.yy*gainY // N gain
	inIntercept = (r.value-r.onX*r.x-r.onY*r.y)*precision - gainX*c.x - gainY*c.y
	spread := precision + gainX*pullX + gainY*pullY

	c.x += r.onX * inIntercept
	c.y += r.onY * inIntercept
	c.xx += r.onX * (spread*r.onX - 2*pullX)
	c.xy += spread*r.onX*r.onY - r.onX*pullY - r.onY*pullX
	c.yy += r.onY * (spread*r.onY - 2*pullY)
	smoothed := r.x + r.xx*c.x + r.xy*c.y
	return inIntercept, (inIntercept*inIntercept - spread) / 2, inIntercept*smoothed - spread*withX + r.xx*pullX + r.xy*pullY
}

// undoMove takes the score back to the belief before a move, and returns the slope in rho.
func (c *newsScore) undoMove(before *belief, rho float64) float64 {
	smoothed := before.x + before.xx*rho*c.x + before.xy*c.y
	inRho := c.x*smoothed - c.xx*rho*before.xx - c.xy*before.xy
	c.x, c.xx, c.xy = rho*c.x, rho*rho*c.xx, rho*c.xy
	return inRho
}
