package econ_test

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func estimate(t *testing.T, model econ.Model, data *frames.Frame, options econ.Options) *econ.Fit {
	t.Helper()
	if options.Dir == "" {
		options.Dir = t.TempDir()
	}
	fit, err := econ.Estimate(t.Context(), model, data, options)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

// The conjugate model has, a priori, a and b standard normal, a rate Gamma(2, 1) and shares Dirichlet(2, 3, 4).
// It observes a + b = 1 with an error of sd 0.2, one event in 3 periods, and the counts (10, 0, 1).
// So its posterior is correlated, skewed and bounded, and known in closed form.
var conjugateParameters = append([]bayes.Parameter{
	{Name: "a", Prior: bayes.Normal(0, 1)},
	{Name: "error_sd", Value: 0.2},
	{Name: "b", Prior: bayes.Normal(0, 1)},
	{Name: "rate", Prior: bayes.Gamma(2, math.Sqrt2)},
}, bayes.DirichletShape([]string{"p", "q", "r"}, []float64{2, 3, 4})...)

func conjugateLogLik(theta []float64) float64 {
	a, sd, b, rate, p, r := theta[0], theta[1], theta[2], theta[3], theta[4], theta[6]
	return distuv.Normal{Mu: a + b, Sigma: sd}.LogProb(1) + math.Log(rate) - 3*rate + 10*math.Log(p) + math.Log(r)
}

var conjugatePosterior = map[string]interface {
	Mean() float64
	StdDev() float64
	CDF(float64) float64
}{
	"a":    distuv.Normal{Mu: 1 / 2.04, Sigma: math.Sqrt(1 - 1/2.04)},
	"rate": distuv.Gamma{Alpha: 3, Beta: 4},
	"p":    distuv.Beta{Alpha: 12, Beta: 8},
	"q":    distuv.Beta{Alpha: 3, Beta: 17},
	"r":    distuv.Beta{Alpha: 5, Beta: 15},
}

var conjugateEvidence = distuv.Normal{Sigma: math.Sqrt(2.04)}.LogProb(1) + math.Log(2.0/64) +
	mathext.Lbeta(12, 8) + mathext.Lbeta(3, 5) - mathext.Lbeta(2, 7) - mathext.Lbeta(3, 4)

// conjugate is that model. With noise, its likelihood is multiplied by a log-normal
// variable with mean one, whose log has the variance noise/particles.
type conjugate struct {
	noise  float64
	onCall func()
}

func (conjugate) Name() string                  { return "conjugate" }
func (conjugate) Parameters() []bayes.Parameter { return conjugateParameters }

func (m conjugate) Likelihood(_ *frames.Frame, options econ.FilterOptions) (econ.Likelihood, error) {
	l := &noisyFunction{logLik: conjugateLogLik, onCall: m.onCall}
	if m.noise > 0 {
		if l.particles = options.Particles; l.particles == 0 {
			l.particles = 100
		}
		l.sd = math.Sqrt(m.noise / float64(l.particles))
	}
	return l, nil
}

type noisyFunction struct {
	logLik    func([]float64) float64
	onCall    func()
	particles int
	sd, value float64
}

func (l *noisyFunction) Particles() int { return l.particles }

func (l *noisyFunction) Solve(theta []float64) error {
	if l.value = l.logLik(theta); l.onCall != nil {
		l.onCall()
	}
	return nil
}

// Filter's noise also changes with the parameters, as a particle filter's does.
func (l *noisyFunction) Filter(seed uint64) (float64, error) {
	if l.sd == 0 {
		return l.value, nil
	}
	return l.value + l.sd*rand.New(rand.NewPCG(seed, math.Float64bits(l.value))).NormFloat64() - l.sd*l.sd/2, nil
}

// approximated offers a likelihood whose log is off by bias times a + rate.
type approximated struct {
	conjugate
	bias float64
}

func (m approximated) Approximation(*frames.Frame, econ.FilterOptions) (econ.Likelihood, error) {
	return &noisyFunction{logLik: func(theta []float64) float64 { return conjugateLogLik(theta) - m.bias*(theta[0]+theta[3]) }}, nil
}

// withGibbs has a sampler that carries a count from sweep to sweep and shows it as a latent variable.
type withGibbs struct{ conjugate }

func (m withGibbs) NewSweeper(*frames.Frame, []float64) (econ.Sweeper, error) {
	return &conjugateSweeper{onCall: m.onCall}, nil
}

type conjugateSweeper struct {
	onCall func()
	sweeps byte
}

func (s *conjugateSweeper) Sweep(theta []float64, random *rand.Rand, _ bool) error {
	if s.sweeps++; s.onCall != nil {
		s.onCall()
	}
	for range s.sweeps % 3 {
		random.Uint64() // makes the draws depend on the state
	}
	theta[0] = 1/2.04 + math.Sqrt(1-1/2.04)*random.NormFloat64()
	theta[2] = (1-theta[0])/1.04 + math.Sqrt(0.04/1.04)*random.NormFloat64()
	theta[3] = distuv.Gamma{Alpha: 3, Beta: 4, Src: random}.Rand()
	theta[4] = distuv.Beta{Alpha: 12, Beta: 8, Src: random}.Rand()
	theta[5] = (1 - theta[4]) * distuv.Beta{Alpha: 3, Beta: 5, Src: random}.Rand()
	theta[6] = 1 - theta[4] - theta[5]
	return nil
}

func (s *conjugateSweeper) MarshalBinary() ([]byte, error) { return []byte{s.sweeps}, nil }

func (s *conjugateSweeper) UnmarshalBinary(state []byte) error {
	s.sweeps = state[0]
	return nil
}

func (s *conjugateSweeper) Latent() (*frames.Frame, error) {
	return frames.New(frames.Quarter(2000, 1), frames.Column{Name: "count", Values: []float64{float64(s.sweeps), 7}})
}

func TestEverySamplerRecoversAClosedForm(t *testing.T) {
	for name, c := range map[string]struct {
		model   econ.Model
		options econ.Options
	}{
		"adaptive":            {conjugate{}, econ.Options{}},
		"random walk":         {conjugate{}, econ.Options{Sampler: econ.RandomWalk, Thin: 3}},
		"random blocks":       {conjugate{}, econ.Options{Sampler: econ.Blocked, Thin: 3}},
		"given blocks":        {conjugate{}, econ.Options{Blocks: [][]string{{"a", "b"}, {"rate"}}}},
		"SMC":                 {conjugate{}, econ.Options{Sampler: econ.SMC}},
		"Gibbs":               {withGibbs{}, econ.Options{}},
		"Gibbs, noisy filter": {withGibbs{conjugate{noise: 50}}, econ.Options{}},
		"particle-marginal":   {conjugate{noise: 400}, econ.Options{}},
		"delayed acceptance":  {approximated{conjugate{noise: 400}, 0.2}, econ.Options{Sampler: econ.RandomWalk, Thin: 5}},
		"crude approximation": {approximated{conjugate{noise: 400}, 10}, econ.Options{}},
		"exact, approximated": {approximated{conjugate{}, 0.3}, econ.Options{}},
		"SMC, noisy filter":   {conjugate{noise: 100}, econ.Options{Sampler: econ.SMC}},
	} {
		t.Run(name, func(t *testing.T) {
			fit := estimate(t, c.model, nil, c.options)
			if warnings := fit.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "not depend on q:") { // q has only its prior
				t.Errorf("warnings: %q", warnings)
			}
			for parameter, law := range conjugatePosterior {
				s := must(fit.Statistics(parameter))
				if s.BulkESS < 500 {
					t.Errorf("%s has %.0f effective draws", parameter, s.BulkESS)
				}
				testenv.Near(t, "mean of "+parameter, s.Mean, law.Mean(), 4*s.MCSE)
				testenv.Near(t, "mass below q05 of "+parameter, law.CDF(s.Q05), 0.05, 4*math.Sqrt(0.05*0.95/s.TailESS))
				testenv.Near(t, "mass below q95 of "+parameter, law.CDF(s.Q95), 0.95, 4*math.Sqrt(0.05*0.95/s.TailESS))
			}
			evidence := must(fit.MarginalLikelihood(t.Context()))
			testenv.Near(t, "log marginal likelihood", evidence.Best(), conjugateEvidence, 0.12)
			testenv.Near(t, "bridge", evidence.Bridge, conjugateEvidence, 4*evidence.BridgeError)
			if !math.IsNaN(evidence.HarmonicMean) {
				testenv.Near(t, "harmonic mean", evidence.HarmonicMean, conjugateEvidence, 0.12)
			}
			if !math.IsNaN(evidence.Laplace) { // Stirling's formula is off by 0.07 here
				testenv.Near(t, "Laplace", evidence.Laplace, conjugateEvidence, 0.1)
			}
		})
	}
}

func TestParticlesFollowTheNoise(t *testing.T) {
	for _, noise := range []float64{50, 1500} {
		info := estimate(t, conjugate{noise: noise}, nil, econ.Options{Draws: 200}).Info()
		testenv.Near(t, "log of the variance", math.Log(noise/float64(info.Particles)), 0, 0.8)
		testenv.Near(t, "reported noise", info.Noise, math.Sqrt(noise/float64(info.Particles)), 0.4)
	}
	fit := estimate(t, conjugate{noise: 1500}, nil, econ.Options{Draws: 200, Particles: 100})
	if fit.Info().Particles != 100 || !strings.Contains(fit.String(), "Use more particles") {
		t.Errorf("too few particles were changed, or gave no warning:\n%s", fit)
	}
}

func TestProposalsAreScreenedOnlyByAGoodApproximation(t *testing.T) {
	for bias, want := range map[float64]bool{0.1: true, 10: false} {
		fit := estimate(t, approximated{conjugate{noise: 100}, bias}, nil, econ.Options{Draws: 500, Sampler: econ.RandomWalk})
		if got := strings.Contains(fit.String(), "Delayed acceptance"); got != want {
			t.Errorf("with a bias of %g, screening is %v", bias, got)
		}
	}
}

func TestModeIsThatOfTheParametersOwnScale(t *testing.T) {
	for _, optimum := range []*econ.Optimum{
		must(econ.FindMode(context.Background(), conjugate{}, nil, econ.Options{})),
		estimate(t, conjugate{}, nil, econ.Options{Sampler: econ.SMC, Draws: 100, Chains: 1}).Optimum(),
	} {
		for name, want := range map[string]float64{"a": 1 / 2.04, "rate": 0.5, "p": 11.0 / 17, "q": 2.0 / 17, "error_sd": 0.2} {
			testenv.Near(t, "mode of "+name, optimum.Params[name], want, 1e-4)
		}
		testenv.Near(t, "s.e. of a", optimum.StdErrors["a"], math.Sqrt(1-1/2.04), 1e-3)
		testenv.Near(t, "s.e. of rate", optimum.StdErrors["rate"], math.Sqrt2/4, 1e-3)
		testenv.Near(t, "log-likelihood", optimum.LogLik, must(econ.LogLik(conjugate{}, nil, optimum.Params)), 0)
		testenv.Near(t, "log posterior", optimum.LogPosterior, optimum.LogLik+must(econ.LogPrior(conjugate{}, optimum.Params)), 1e-12)
	}
}
