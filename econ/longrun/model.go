package longrun

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/statespace"
)

// longestMaturity limits a bond's maturity, in months.
const longestMaturity = 12_000

// Options choose the observables and switch ingredients off. The zero value is the whole model.
type Options struct {
	// Maturities are those of the observed yields, whose columns are y12, y24 and so on.
	// The default is one to five years.
	Maturities []int
	// YieldErrors gives the standard deviation of each yield's measurement error. The default is a
	// tenth of its standard deviation in the data.
	YieldErrors []float64
	// NoYields estimates on consumption and inflation alone. Preferences are then fixed, and
	// Maturities serve only for simulations.
	NoYields bool

	// PsiAboveOne cuts the prior of psi at one, without rescaling it. Chains then move in log(psi - 1), which
	// is several times quicker where the posterior lies above one.
	PsiAboveOne bool

	NoPreferenceShocks bool // phi_lam = 0
	NeutralInflation   bool // rho_cpi = 0
	ExpectedUtility    bool // gamma = 1/psi
	ConstantVolatility bool // every sig_h = 0; the likelihood is then exact
	TiedVolatility     bool // h_xc is h_c, and h_xpi is h_pi
	// ExactConsumption leaves out the measurement errors of consumption: a monthly one, sig_eps,
	// that cancels within each quarter, and a quarterly one, sig_eps_q.
	ExactConsumption bool
}

// A Model is the economy with its observables dc, pi and the yields.
type Model struct {
	options   Options
	entries   []entry
	lookAhead *statespace.LookAhead // of the smoother; may be nil
}

func (m *Model) check() error {
	if m == nil || m.entries == nil {
		return errors.New("the model is nil or empty: make it with longrun.New")
	}
	return nil
}

// The places of the factors and of the variances.
const (
	growth, inflation, preference                          = 0, 1, 2
	shortGrowth, shortInflation, longGrowth, longInflation = 0, 1, 2, 3
)

var (
	factorNames   = [3]string{"xc", "xpi", "xlam"}
	varianceNames = [4]string{"var_c", "var_pi", "var_xc", "var_xpi"}
)

// calibration holds a value for everything, switched off or not.
type calibration struct {
	delta, psi, gamma, rhoLambda, phiLambda float64
	muC, muPi, sigma, rhoCC, rhoCPi, rhoPi  float64
	phi, rhoH, sigH                         [4]float64
	monthlyError, quarterlyError            float64
	tied                                    bool

	// base holds the variances when every h is zero, (phi sigma)², and surprise their shocks' standard
	// deviations in pricing, 2 sig_h (phi sigma)².
	base, surprise [4]float64
}

// places lists the numbers that a parameter may stand for.
func (c *calibration) places() [25]*float64 {
	return [...]*float64{
		&c.delta, &c.psi, &c.gamma, &c.rhoLambda, &c.phiLambda, &c.muC, &c.muPi, &c.sigma, &c.rhoCC, &c.rhoCPi, &c.rhoPi,
		&c.phi[0], &c.phi[1], &c.phi[2], &c.phi[3], &c.rhoH[0], &c.rhoH[1], &c.rhoH[2], &c.rhoH[3],
		&c.sigH[0], &c.sigH[1], &c.sigH[2], &c.sigH[3], &c.monthlyError, &c.quarterlyError,
	}
}

// An entry is a parameter and its index among the places of a calibration.
type entry struct {
	bayes.Parameter
	place int
}

// New returns the model. Its parameters have the posterior medians and the priors of Gomez-Cram and
// Yaron (2018); those of an ingredient that is switched off are left out.
func New(options Options) (*Model, error) {
	if options.Maturities == nil {
		options.Maturities = []int{12, 24, 36, 48, 60}
	}
	options.Maturities, options.YieldErrors = slices.Clone(options.Maturities), slices.Clone(options.YieldErrors)
	if len(options.Maturities) == 0 {
		return nil, errors.New("the list of maturities is empty; to estimate without yields, set NoYields")
	}
	for i, maturity := range options.Maturities {
		if err := checkMaturity(maturity); err != nil {
			return nil, err
		}
		if slices.Index(options.Maturities, maturity) != i {
			return nil, fmt.Errorf("the maturity %d is listed twice", maturity)
		}
	}
	if errors := options.YieldErrors; errors != nil && (len(errors) != len(options.Maturities) || !(slices.Min(errors) > 0) || math.IsInf(slices.Max(errors), 0)) {
		return nil, fmt.Errorf("YieldErrors needs a positive number for each of the %d maturities, not %v", len(options.Maturities), errors)
	}
	return &Model{options: options, entries: entries(options)}, nil
}

func checkMaturity(months int) error {
	if months < 1 || months > longestMaturity {
		return fmt.Errorf("a maturity must be from 1 to %d months, not %d", longestMaturity, months)
	}
	return nil
}

// entries lists the parameters. The paper gives each prior's family and its 5% and 95% points;
// the numbers here reproduce those.
func entries(o Options) []entry {
	var list []entry
	var c calibration
	places := c.places()
	add := func(name string, value float64, prior bayes.Prior, place *float64) {
		list = append(list, entry{bayes.Parameter{Name: name, Value: value, Prior: prior}, slices.Index(places[:], place)})
	}
	priced := func(prior bayes.Prior) bayes.Prior {
		if o.NoYields {
			return nil
		}
		return prior
	}
	persistence, scale, deviation := bayes.Uniform(-1, 1), bayes.Uniform(0, 3), bayes.InverseGamma1Shape(3.72e-6, 1.983)
	elasticity := bayes.Gamma(1.972, 1.002)
	if o.PsiAboveOne {
		elasticity = bayes.Bound(elasticity, 1, math.Inf(1))
	}

	add("delta", 0.999, nil, &c.delta)
	add("psi", 1.80972, priced(elasticity), &c.psi)
	if !o.ExpectedUtility {
		add("gamma", 8.01729, priced(bayes.Gamma(6.218, 5.614)), &c.gamma)
	}
	if !o.NoPreferenceShocks {
		add("rho_lam", 0.95506, priced(persistence), &c.rhoLambda)
		add("phi_lam", 0.25022, priced(scale), &c.phiLambda)
	}
	add("mu_c", 0.00164, bayes.Normal(0.0016, 0.005), &c.muC)
	add("sigma", 0.00162, deviation, &c.sigma)
	add("phi_xc", 0.19007, scale, &c.phi[longGrowth])
	add("rho_cc", 0.96301, persistence, &c.rhoCC)
	if !o.NeutralInflation {
		add("rho_cpi", -0.00906, persistence, &c.rhoCPi)
	}
	add("mu_pi", 0.00314, bayes.Normal(0.0031, 0.005), &c.muPi)
	add("phi_pi", 0.98890, scale, &c.phi[shortInflation])
	add("phi_xpi", 0.10016, scale, &c.phi[longInflation])
	add("rho_pipi", 0.99005, persistence, &c.rhoPi)
	for i, h := range []struct {
		name       string
		rho, sigma float64
	}{{"c", 0.97301, 0.11690}, {"pi", 0.81348, 0.31007}, {"xc", 0.98049, 0.13958}, {"xpi", 0.96183, 0.30004}} {
		if o.ConstantVolatility || o.TiedVolatility && i >= longGrowth {
			break
		}
		add("rho_h_"+h.name, h.rho, bayes.TruncatedNormal(1.064, 0.164, -1, 1), &c.rhoH[i])
		add("sig_h_"+h.name, h.sigma, bayes.InverseGamma1Shape(3.13e-5, 0.619), &c.sigH[i])
	}
	if !o.ExactConsumption {
		add("sig_eps", 0.00145, deviation, &c.monthlyError)
		add("sig_eps_q", 0.00080, bayes.InverseGamma1Shape(1.52e-6, 0.82), &c.quarterlyError)
	}
	return list
}

// Name returns "long-run risk". It implements [econ.Model].
func (m *Model) Name() string { return "long-run risk" }

// Parameters lists the parameters with their values and priors.
func (m *Model) Parameters() []bayes.Parameter {
	if m.check() != nil {
		return nil
	}
	parameters := make([]bayes.Parameter, len(m.entries))
	for i, e := range m.entries {
		parameters[i] = e.Parameter
	}
	return parameters
}

// Fingerprint returns the model's options. It implements [econ.Fingerprinter].
func (m *Model) Fingerprint() []byte {
	if m.check() != nil {
		return nil
	}
	return fmt.Appendf(nil, "%+v", m.options)
}

// Maturities returns those of the model's yields, in months.
func (m *Model) Maturities() []int {
	if m.check() != nil {
		return nil
	}
	return slices.Clone(m.options.Maturities)
}

// Observables names the columns that the likelihood reads.
func (m *Model) Observables() []string {
	if m.check() != nil {
		return nil
	}
	names := []string{"dc", "pi"}
	for _, maturity := range m.observedMaturities() {
		names = append(names, yieldName(maturity))
	}
	return names
}

func (m *Model) observedMaturities() []int {
	if m.options.NoYields {
		return nil
	}
	return m.options.Maturities
}

func yieldName(maturity int) string { return fmt.Sprintf("y%d", maturity) }

// calibrated returns the calibration of params, with the model's own values for those left out.
func (m *Model) calibrated(params econ.Params) (calibration, error) {
	if err := m.check(); err != nil {
		return calibration{}, err
	}
	theta, err := params.Vector(m.Parameters())
	if err != nil {
		return calibration{}, err
	}
	return m.calibration(theta)
}

func (m *Model) calibration(theta []float64) (calibration, error) {
	if len(theta) != len(m.entries) {
		return calibration{}, fmt.Errorf("theta has %d values, but the model has %d parameters", len(theta), len(m.entries))
	}
	c := calibration{tied: m.options.TiedVolatility}
	c.phi[shortGrowth] = 1
	places := c.places()
	for i, e := range m.entries {
		*places[e.place] = theta[i]
		if err := checkRange(e.Name, theta[i]); err != nil {
			return c, err
		}
	}
	if m.options.ExpectedUtility {
		c.gamma = 1 / c.psi
	}
	if c.tied {
		copy(c.rhoH[longGrowth:], c.rhoH[:longGrowth])
		copy(c.sigH[longGrowth:], c.sigH[:longGrowth])
	}
	for i, phi := range c.phi {
		c.base[i] = phi * c.sigma * phi * c.sigma
		c.surprise[i] = 2 * c.sigH[i] * c.base[i]
	}
	return c, nil
}

// preferenceVariance returns the variance of the shock to xlam.
func (c *calibration) preferenceVariance() float64 {
	return c.phiLambda * c.sigma * c.phiLambda * c.sigma
}

// volatilities returns the number of independent log volatilities. Variance i follows number i % volatilities.
func (c *calibration) volatilities() int {
	if c.tied {
		return 2
	}
	return 4
}
