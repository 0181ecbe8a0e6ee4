package longrun

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
)

// StatisticalOptions describe a [Statistical] model. The zero value has the five-year yield and no survey.
type StatisticalOptions struct {
	// Maturity is the yield's, in months. Its column is y12, y24 or the like.
	Maturity int
	// Surveys names sources of forecasts, each with its own size of error. The source "cpi" has the
	// columns cpi1 to cpi4: inflation over the first to the fourth quarter after the survey's, in decimals a quarter.
	// They stand in the period of the survey and are missing in the others.
	Surveys []string
	// YieldError is the standard deviation of the yield's measurement error. The default is a tenth of
	// the yield's standard deviation in the data.
	YieldError float64
	// ConstantVolatility leaves out the three h. The likelihood is then exact.
	ConstantVolatility bool
}

// Statistical measures how much of the news in a yield is news about inflation, with no theory of
// bond prices. It is the model of appendix C of Gomez-Cram and Yaron (2018), after Duffee (2016):
//
//	pi(t) = mu + x(t-1) + sig_pi exp(h_pi(t)) e_pi
//	x(t)  = rho x(t-1)  + sig_x  exp(h_x(t))  e_x
//	y(t)  = y(t-1)      + sig_y  exp(h_y(t))  e_y,   Corr(e_x, e_y) = corr
//
// with h_i(t) = rho_h_i h_i(t-1) + sig_h_i e. The yield and the surveys' forecasts are observed with
// errors. The data are monthly or quarterly, with pi and the yield in decimals a period; any value may be missing.
//
// [econ.Estimate] runs its Metropolis-within-Gibbs sampler, and [econ.Fit.Latent] then gives x and the three h.
// The sampler [econ.Hamiltonian] is several times as efficient, and stores the three log variances.
type Statistical struct {
	options    StatisticalOptions
	parameters []bayes.Parameter
}

func (m *Statistical) checkMade() error {
	if m == nil || m.parameters == nil {
		return errors.New("the model is nil or empty: make it with longrun.NewStatistical")
	}
	return nil
}

// The places of the three shocks, and the number of quarters that a survey looks ahead.
const (
	priceShock, trendShock, yieldShock, shockCount = 0, 1, 2, 3
	surveyHorizons                                 = 4
)

var shockNames = [shockCount]string{"pi", "x", "y"}

// The places in theta. The surveys' errors follow, and then rho_h and sig_h of each shock.
const atMu, atRho, atCorr, atSigma, atSurveys = 0, 1, 2, 3, 3 + shockCount

// NewStatistical returns the model. Its priors are uniform, in logs for the sizes of shocks and errors,
// except that (1 + rho_h)/2 is Beta(20, 1.5), as in Kim, Shephard and Chib (1998).
func NewStatistical(options StatisticalOptions) (*Statistical, error) {
	options.Maturity, options.Surveys = cmp.Or(options.Maturity, 60), slices.Clone(options.Surveys)
	if err := checkMaturity(options.Maturity); err != nil {
		return nil, err
	}
	if !(options.YieldError >= 0) || math.IsInf(options.YieldError, 0) {
		return nil, fmt.Errorf("YieldError must be positive, or zero for the default, not %v", options.YieldError)
	}
	m := &Statistical{options: options}
	add := func(name string, value float64, prior bayes.Prior) {
		m.parameters = append(m.parameters, bayes.Parameter{Name: name, Value: value, Prior: prior})
	}
	size := bayes.Truncate(bayes.Jeffreys(), 1e-6, 0.05)
	add("mu", 0.004, bayes.Uniform(-0.05, 0.05))
	add("rho", 0.98, bayes.Uniform(-1, 1))
	add("corr", 0.3, bayes.Uniform(-1, 1))
	for i, value := range []float64{2e-3, 2e-4, 3e-4} {
		add("sig_"+shockNames[i], value, size)
	}
	for _, survey := range options.Surveys {
		add("sig_"+survey, 1e-3, size)
	}
	for _, name := range shockNames[:m.volatilities()] {
		add("rho_h_"+name, 0.9, bayes.BetaOn(0.86, 0.1074, -1, 1))
		add("sig_h_"+name, 0.15, bayes.Uniform(0, 1))
	}
	if _, err := bayes.NewJoint(m.parameters); err != nil {
		return nil, fmt.Errorf("the surveys %q need other names: %w", options.Surveys, err)
	}
	return m, nil
}

// volatilities returns the number of shocks whose volatility moves.
func (m *Statistical) volatilities() int {
	if m.options.ConstantVolatility {
		return 0
	}
	return shockCount
}

// atLaw returns the place in theta of a shock's rho_h. Its sig_h is next.
func (m *Statistical) atLaw(shock int) int { return atSurveys + len(m.options.Surveys) + 2*shock }

// law returns a shock's rho_h and sig_h.
func (m *Statistical) law(theta []float64, shock int) autoregression {
	if m.options.ConstantVolatility {
		return autoregression{}
	}
	return autoregression{theta[m.atLaw(shock)], theta[m.atLaw(shock)+1]}
}

// Name returns "inflation news". It implements [econ.Model].
func (m *Statistical) Name() string { return "inflation news" }

// Parameters lists the parameters with their starting values and priors.
func (m *Statistical) Parameters() []bayes.Parameter {
	if m.checkMade() != nil {
		return nil
	}
	return slices.Clone(m.parameters)
}

// Fingerprint returns the model's options. It implements [econ.Fingerprinter].
func (m *Statistical) Fingerprint() []byte {
	if m.checkMade() != nil {
		return nil
	}
	return fmt.Appendf(nil, "%+v", m.options)
}

// Observables names the columns that the likelihood reads.
func (m *Statistical) Observables() []string {
	if m.checkMade() != nil {
		return nil
	}
	names := []string{"pi", yieldName(m.options.Maturity)}
	for _, survey := range m.options.Surveys {
		for ahead := 1; ahead <= surveyHorizons; ahead++ {
			names = append(names, fmt.Sprint(survey, ahead))
		}
	}
	return names
}

func (m *Statistical) check(theta []float64) error {
	for i, parameter := range m.parameters {
		name, value := parameter.Name, theta[i]
		switch {
		case (i == atRho || i == atCorr) && !(math.Abs(value) < 1):
			return &rangeError{name, "lie between -1 and 1", value}
		case i == atRho || i == atCorr || i == atMu && !math.IsNaN(value) && !math.IsInf(value, 0):
		default:
			if err := checkRange(name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// A forecast is one number of a survey.
type forecast struct {
	survey, ahead int // ahead counts from 0, for the next quarter
	value         float64
}

// observations are the data of a [Statistical] model.
type observations struct {
	start                        frames.Period
	perQuarter                   int
	inflation, yields            []float64
	forecasts                    [][]forecast
	firstYield, spread, yieldErr float64 // the mean and variance of the yield before the sample, and the variance of its error
}

func (m *Statistical) observe(data *frames.Frame) (*observations, error) {
	if err := m.checkMade(); err != nil {
		return nil, err
	}
	if data == nil {
		return nil, errNoData
	}
	if frequency := data.Frequency(); frequency != frames.Monthly && frequency != frames.Quarterly {
		return nil, fmt.Errorf("the model of inflation news needs monthly or quarterly data with their dates, but these are %v", frequency)
	}
	data, err := data.Select(m.Observables()...)
	if err != nil {
		return nil, err
	}
	columns := data.Columns()
	if err := checkUnits(data, m.Observables()); err != nil {
		return nil, err
	}
	o := &observations{
		start: data.Start(), perQuarter: data.Frequency().PerYear() / 4,
		inflation: columns[0].Values, yields: columns[1].Values, forecasts: make([][]forecast, data.Len()),
	}
	present := slices.DeleteFunc(slices.Clone(o.yields), math.IsNaN)
	if o.spread = stat.Variance(present, nil); !(o.spread > 0) {
		return nil, fmt.Errorf("%s does not vary in the data", columns[1].Name)
	}
	o.firstYield, o.yieldErr = present[0], cmp.Or(m.options.YieldError*m.options.YieldError, o.spread/100)
	for i, column := range columns[2:] {
		for t, value := range column.Values {
			if !math.IsNaN(value) {
				o.forecasts[t] = append(o.forecasts[t], forecast{i / surveyHorizons, i % surveyHorizons, value})
			}
		}
	}
	return o, nil
}

// forecastLoadings returns, for a survey in period t, the loadings on x(t) of the coming quarters' inflation.
func (o *observations) forecastLoadings(rho float64, t int) (loadings [surveyHorizons]float64) {
	loading := 1.0 // of pi(t+1)
	if o.perQuarter > 1 {
		for month := o.start.Add(t).Month(); month%3 != 0; month++ {
			loading *= rho
		}
	}
	for ahead := range loadings {
		for range o.perQuarter {
			loadings[ahead] += loading
			loading *= rho
		}
	}
	return loadings
}

// MeanNews simulates the volatilities over as many periods as the data have. It returns the
// standard deviations, over that sample, of one period's news in the yield and in the inflation
// expected over the bond's life of n periods,
//
//	sig_y exp(h_y)   and   sig_x exp(h_x) (1 - rho^n) / (n (1 - rho)),
//
// and the mean of the ratio of their variances. The model does not split the rest of the news, so RealRate and TermPremium are NaN.
func (m *Statistical) MeanNews(params econ.Params, data *frames.Frame, seed uint64) (news News, ratio float64, err error) {
	theta, o, err := m.at(params, data)
	if err != nil {
		return news, 0, err
	}
	random, rho, life := rand.New(rand.NewPCG(seed, 2)), theta[atRho], float64(m.options.Maturity*o.perQuarter)/3
	if life != math.Round(life) {
		return news, 0, fmt.Errorf("with quarterly data the maturity must be whole quarters, not %d months", m.options.Maturity)
	}
	weight := (1 - math.Pow(rho, life)) / (life * (1 - rho))
	scales := m.drawScales(theta, data.Len(), random)
	var inflationVariance, yieldVariance float64
	share := 1 / float64(data.Len())
	for t := range data.Len() {
		now := News{Inflation: weight * theta[atSigma+trendShock] * scales[trendShock][t], Yield: theta[atSigma+yieldShock] * scales[yieldShock][t]}
		inflationVariance += share * now.Inflation * now.Inflation
		yieldVariance += share * now.Yield * now.Yield
		ratio += share * now.InflationRatio()
	}
	return News{Yield: math.Sqrt(yieldVariance), Inflation: math.Sqrt(inflationVariance), RealRate: math.NaN(), TermPremium: math.NaN()}, ratio, nil
}

func (m *Statistical) at(params econ.Params, data *frames.Frame) ([]float64, *observations, error) {
	if err := m.checkMade(); err != nil {
		return nil, nil, err
	}
	theta, err := params.Vector(m.parameters)
	if err == nil {
		err = m.check(theta)
	}
	if err != nil {
		return nil, nil, err
	}
	o, err := m.observe(data)
	return theta, o, err
}

// Replicate draws the observables over the periods of data, with forecasts where the data have them.
// It implements [econ.Simulator].
func (m *Statistical) Replicate(params econ.Params, data *frames.Frame, seed uint64) (*frames.Frame, error) {
	theta, o, err := m.at(params, data)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(seed, 3))
	scales := m.drawScales(theta, data.Len(), random)
	o.redraw(theta, &scales, o.firstYield, random)

	names := m.Observables()
	columns := []frames.Column{{Name: names[0], Values: o.inflation}, {Name: names[1], Values: o.yields}}
	for _, name := range names[2:] {
		columns = append(columns, frames.Column{Name: name, Values: slices.Repeat([]float64{math.NaN()}, data.Len())})
	}
	for t, forecasts := range o.forecasts {
		for _, f := range forecasts {
			columns[2+surveyHorizons*f.survey+f.ahead].Values[t] = f.value
		}
	}
	sample, err := frames.New(data.Start(), columns...)
	if err != nil {
		return nil, err
	}
	return sample.WithNotes("simulated"), nil
}

// drawScales simulates the paths of exp(h).
func (m *Statistical) drawScales(theta []float64, periods int, random *rand.Rand) (scales [shockCount][]float64) {
	for i := range scales {
		scales[i] = exponentials(m.law(theta, i).simulate(periods, random))
	}
	return scales
}

// redraw replaces the observations with simulated ones, given the paths of exp(h) and the yield y before the sample.
func (o *observations) redraw(theta []float64, scales *[shockCount][]float64, y float64, random *rand.Rand) {
	filter, mu, rho, corr := o.filterAt(theta), theta[atMu], theta[atRho], theta[atCorr]
	x := math.Sqrt(trendVariance(theta)) * random.NormFloat64()
	for t := range o.inflation {
		sizes, common := filter.sizes(scales, t), random.NormFloat64()
		o.inflation[t] = mu + x + sizes[priceShock]*random.NormFloat64()
		x = rho*x + sizes[trendShock]*common
		y += sizes[yieldShock] * (corr*common + math.Sqrt(1-corr*corr)*random.NormFloat64())
		o.yields[t] = y + math.Sqrt(o.yieldErr)*random.NormFloat64()
		for i, f := range o.forecasts[t] {
			expected := float64(o.perQuarter)*mu + filter.loadings[t%3][f.ahead]*x
			o.forecasts[t][i].value = expected + theta[atSurveys+f.survey]*random.NormFloat64()
		}
	}
}

// trendVariance returns the variance of x before the sample: the stationary one at h_x = 0.
func trendVariance(theta []float64) float64 {
	return theta[atSigma+trendShock] * theta[atSigma+trendShock] / (1 - theta[atRho]*theta[atRho])
}
