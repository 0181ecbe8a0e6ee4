package longrun

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/statespace"
	"github.com/econb/econb/frames"
)

var surveyed = StatisticalOptions{Surveys: []string{"cpi"}, YieldError: 2e-4}

// surveySample simulates months from January 2000 on, with a survey in the middle of each quarter.
func surveySample(m *Statistical, params econ.Params, months int, seed uint64) *frames.Frame {
	var columns []frames.Column
	for i, name := range m.Observables() {
		values := make([]float64, months)
		for t := range values {
			if values[t] = 0.004 + 1e-5*float64(t); i >= 2 && t%3 != 1 {
				values[t] = math.NaN()
			}
		}
		columns = append(columns, frames.Column{Name: name, Values: values})
	}
	return must(m.Replicate(params, must(frames.New(frames.Month(2000, 1), columns...)), seed))
}

// generalForm writes the model for package statespace, with the states x, y and x(-1) and the appendix's loadings.
func generalForm(m *Statistical, p econ.Params, o *observations, scales [shockCount][]float64) *statespace.Linear {
	rho := p["rho"]
	form := &statespace.Linear{
		States: []string{"x", "y", "x(-1)"}, Observables: m.Observables(), InitialMean: []float64{0, o.firstYield, 0},
		InitialCovariance: [][]float64{{p["sig_x"] * p["sig_x"] / (1 - rho*rho), 0, 0}, {0, o.spread, 0}, {0, 0, 0}},
	}
	for t := range o.inflation {
		price, trend, yield := p["sig_pi"]*scales[0][t], p["sig_x"]*scales[1][t], p["sig_y"]*scales[2][t]
		system := statespace.System{
			Transition:      [][]float64{{rho, 0, 0}, {0, 1, 0}, {1, 0, 0}},
			ShockCovariance: [][]float64{{trend * trend, p["corr"] * trend * yield, 0}, {p["corr"] * trend * yield, yield * yield, 0}, {0, 0, 0}},
			Intercept:       []float64{p["mu"], 0}, Loading: [][]float64{{0, 0, 1}, {0, 1, 0}},
		}
		for ahead := range 4 {
			system.Intercept = append(system.Intercept, 3*p["mu"])
			system.Loading = append(system.Loading, []float64{math.Pow(rho, float64(3*ahead)) * (rho + rho*rho + rho*rho*rho), 0, 0})
		}
		for i, size := range []float64{price, 2e-4, p["sig_cpi"], p["sig_cpi"], p["sig_cpi"], p["sig_cpi"]} {
			system.ErrorCovariance = append(system.ErrorCovariance, make([]float64, 6))
			system.ErrorCovariance[i][i] = size * size
		}
		form.Systems = append(form.Systems, system)
	}
	return form
}

func TestStatisticalFilterAndSmootherAgreeWithTheGeneralOnes(t *testing.T) {
	m, random := must(NewStatistical(surveyed)), rand.New(rand.NewPCG(1, 1))
	data := must(surveySample(m, nil, 40, 1).Window("2000-02", ""))
	theta, o := must(econ.Params{"corr": -0.7}.Vector(m.parameters)), must(m.observe(data))
	scales := m.drawScales(theta, data.Len(), random)
	form := generalForm(m, econ.NewParams(m.parameters, theta), o, scales)
	kalman := must(statespace.NewKalman(data, m.Observables()))
	relativelyNear(t, "log-likelihood", 1e-11, []float64{o.filterAt(theta).logLik(&scales, nil)}, must(kalman.LogLik(form)))

	const draws, period = 4000, 20
	var ours, general [3][]float64
	for range draws {
		x, y := o.filterAt(theta).drawStates(&scales, random)
		states := must(kalman.Draw(form, random)).States
		for i, pair := range [][2]float64{
			{x[period+1], states[period][0]}, {y[period+1], states[period][1]},
			{x[period+1] - x[period] + y[period+1] - y[period], states[period][0] - states[period-1][0] + states[period][1] - states[period-1][1]},
		} {
			ours[i], general[i] = append(ours[i], pair[0]), append(general[i], pair[1])
		}
	}
	for i := range ours {
		mean, sd := stat.MeanStdDev(ours[i], nil)
		if wantMean, wantSD := stat.MeanStdDev(general[i], nil); math.Abs(mean-wantMean) > 0.08*wantSD || math.Abs(sd/wantSD-1) > 0.06 {
			t.Errorf("statistic %d has mean %g and sd %g, want %g and %g", i, mean, sd, wantMean, wantSD)
		}
	}
}

func TestStatisticalParticleFilterAgreesWithAveragingOverVolatilities(t *testing.T) {
	m, random := must(NewStatistical(surveyed)), rand.New(rand.NewPCG(2, 1))
	data := surveySample(m, nil, 10, 2)
	theta, o := must(econ.Params{}.Vector(m.parameters)), must(m.observe(data))
	l := must(m.Likelihood(data, econ.FilterOptions{Particles: 200}))
	if err := l.Solve(theta); err != nil {
		t.Fatal(err)
	}
	flat := o.flatScales()
	unit := o.filterAt(theta).logLik(&flat, nil)
	averaged, filtered := make([]float64, 100_000), make([]float64, 500)
	for i := range averaged {
		scales := m.drawScales(theta, data.Len(), random)
		averaged[i] = math.Exp(o.filterAt(theta).logLik(&scales, nil) - unit)
	}
	for seed := range filtered {
		filtered[seed] = math.Exp(must(l.Filter(uint64(seed))) - unit)
	}
	got, want := stat.Mean(filtered, nil), stat.Mean(averaged, nil)
	noise := math.Sqrt(stat.Variance(filtered, nil)/float64(len(filtered)) + stat.Variance(averaged, nil)/float64(len(averaged)))
	if math.Abs(got-want) > 3*noise || noise > 0.02*want {
		t.Errorf("the mean likelihood is %.4f, want %.4f within three times %.4f", got, want, noise)
	}
}

// Sweeps that alternate with fresh data, drawn given the parameters and the volatilities, must leave
// the prior as it is (Geweke 2004).
func TestSweepsPreserveThePrior(t *testing.T) {
	const sweeps, months = 50_000, 9
	m, random := must(NewStatistical(surveyed)), rand.New(rand.NewPCG(3, 1))
	data := surveySample(m, nil, months, 3)
	for i := range m.parameters { // priors near the data's scale, which a short chain can cross
		switch p := &m.parameters[i]; {
		case strings.HasPrefix(p.Name, "rho") || p.Name == "corr":
			p.Prior, p.Value = bayes.Uniform(0, 0.9), 0.7
		case p.Name == "mu":
			p.Prior = bayes.Uniform(0.0035, 0.0045)
		default:
			p.Prior = bayes.Uniform(p.Value/3, 3*p.Value)
		}
	}
	s := must(m.NewSweeper(data, nil)).(*newsSweeper)
	for i, p := range m.parameters {
		lower, upper := p.Prior.Support()
		s.Steps[i] = (upper - lower) / 2
	}
	theta, draws := must(econ.Params{}.Vector(m.parameters)), make([][]float64, len(m.parameters))
	for range sweeps {
		var scales [shockCount][]float64
		for i, h := range s.H {
			scales[i] = exponentials(h)
		}
		s.redraw(theta, &scales, s.firstYield+math.Sqrt(s.spread)*random.NormFloat64(), random)
		if err := s.Sweep(theta, random, false); err != nil {
			t.Fatal(err)
		}
		for i, value := range theta {
			draws[i] = append(draws[i], value)
		}
	}
	for i, p := range m.parameters {
		lower, upper := p.Prior.Support()
		got := bayes.Summarize([][]float64{draws[i]})
		if math.Abs(got.Mean-(lower+upper)/2) > 4*got.MCSE || math.Abs(got.StdDev*math.Sqrt(12)/(upper-lower)-1) > 0.05 || got.BulkESS < 500 {
			t.Errorf("%s with the prior %v: %+v", p.Name, p.Prior, got)
		}
	}
}

func TestGibbsSamplerCoversTrueParameters(t *testing.T) {
	m := must(NewStatistical(surveyed))
	changes := econ.Params{"mu": 0.003, "rho": 0.95, "corr": 0.6, "sig_cpi": 4e-4, "sig_x": 3e-4, "sig_h_pi": 0.25, "sig_h_y": 0.1}
	options := econ.Options{Chains: 2, Warmup: 200, Draws: 600, Particles: 20, Seed: 1, Dir: t.TempDir()}
	fit := must(econ.Estimate(context.Background(), m, surveySample(m, changes, 480, 4), options))
	covers(t, fit, econ.NewParams(m.parameters, must(changes.Vector(m.parameters))))
	if sd := must(fit.Statistics("corr")).StdDev; sd > 0.1 {
		t.Errorf("corr has a posterior sd of %.2f: the sampler has learnt too little", sd)
	}
	if names := must(fit.Latent(econ.BandOptions{})).Center.Names(); !slices.Equal(names, []string{"x", "h_pi", "h_x", "h_y"}) {
		t.Errorf("the latent variables are %v", names)
	}
}

func TestStatisticalNewsWithConstantVolatility(t *testing.T) {
	m := must(NewStatistical(StatisticalOptions{Maturity: 12, ConstantVolatility: true}))
	monthly := surveySample(m, nil, 24, 1)
	params := econ.Params{"rho": 0.5, "sig_x": 3e-4, "sig_y": 1e-4}
	for weight, data := range map[float64]*frames.Frame{
		(2 - math.Pow(0.5, 11)) / 12: monthly, (1 + 0.5 + 0.25 + 0.125) / 4: must(monthly.Resample(frames.Quarterly, frames.Sum)),
	} {
		news, ratio, err := m.MeanNews(params, data, 1)
		if err != nil {
			t.Fatal(err)
		}
		relativelyNear(t, "news", 1e-12, []float64{news.Inflation, news.Yield, ratio}, 3e-4*weight, 1e-4, 9*weight*weight)
	}
}

func TestStatisticalRefusesBadInput(t *testing.T) {
	m := must(NewStatistical(surveyed))
	data := surveySample(m, nil, 24, 1)
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"other names":          failure(NewStatistical(StatisticalOptions{Surveys: []string{"pi"}})),
		"YieldError":           failure(NewStatistical(StatisticalOptions{YieldError: -1})),
		"by 1200":              failure(econ.LogLik(m, data.Scale(1200), nil)),
		"a period":             failure(must(New(Options{})).Smoothed(nil, data.Scale(1200))),
		"nil":                  failure(must(New(Options{})).Filtered(nil, nil)),
		"cpi4":                 failure(econ.LogLik(m, must(data.Drop("cpi4")), nil)),
		"monthly or quarterly": failure(econ.LogLik(m, must(data.Resample(frames.Annual, frames.Mean)), nil)),
		"corr is 1":            failure(econ.LogLik(m, data, econ.Params{"corr": 1})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
