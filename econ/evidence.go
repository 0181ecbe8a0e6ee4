package econ

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/evidence"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/econ/internal/modesearch"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
)

// Evidence holds estimates of the log marginal likelihood, log p(data | model), and their Monte
// Carlo standard errors. The difference between two models is the log of their Bayes factor.
// An estimate that does not apply to a fit is NaN.
type Evidence struct {
	// Laplace is the normal approximation at the mode, taken on the unbounded scale and summed over the
	// modes found. It needs an exact likelihood and a posterior that curves down in every direction.
	Laplace float64
	// HarmonicMean is Geweke's (1999) modified harmonic mean of the draws.
	HarmonicMean, HarmonicMeanError float64
	// Bridge is bridge sampling between the draws and a normal distribution fitted to them. Unlike the harmonic
	// mean, it holds up when the posterior is curved or has several modes. After a Gibbs or Hamiltonian
	// sampler whose model has only a noisy likelihood it is importance sampling from that distribution.
	Bridge, BridgeError float64
	// SMC is the estimate of the sampler [SMC]. Its error needs two or more chains.
	SMC, SMCError float64
	// Exact is the closed form, which a VAR has under a conjugate prior if its regimes are imposed or there is only one.
	Exact float64

	unconverged bool // the run's chains disagree
}

// Best returns the most reliable of the estimates: the first that applies of Exact, SMC, Bridge, HarmonicMean and Laplace.
func (e *Evidence) Best() float64 {
	if e == nil || e.Laplace == 0 && e.HarmonicMean == 0 && e.Bridge == 0 && e.SMC == 0 {
		return math.NaN()
	}
	for _, estimate := range []float64{e.Exact, e.SMC, e.Bridge, e.HarmonicMean} {
		if !math.IsNaN(estimate) {
			return estimate
		}
	}
	return e.Laplace
}

// roughEvidence is the standard error of an average that rests on about ten draws.
const roughEvidence = 0.3

// Summary returns a row for each estimate that applies.
func (e *Evidence) Summary() *frames.Table {
	if e == nil || e.Laplace == 0 && e.HarmonicMean == 0 && e.Bridge == 0 && e.SMC == 0 {
		return nil
	}
	var methods []string
	columns := namedColumns("log marginal likelihood", "s.e.")
	add := func(method string, estimate, standardError float64) {
		if !math.IsNaN(estimate) {
			methods = append(methods, method)
			appendRow(columns, estimate, standardError)
		}
	}
	add("Laplace", e.Laplace, math.NaN())
	add("modified harmonic mean", e.HarmonicMean, e.HarmonicMeanError)
	add("bridge sampling", e.Bridge, e.BridgeError)
	add("sequential Monte Carlo", e.SMC, e.SMCError)
	add("closed form", e.Exact, math.NaN())
	table := parameterTable("Marginal likelihood", methods, columns...).WithRowHeader("method").WithDigits(2)
	if e.unconverged && math.IsNaN(e.Exact) && math.IsNaN(e.SMC) {
		table = table.WithNotes("Warning: the chains have not converged, so these estimates may be off by far more than their standard errors.")
	}
	if e.BridgeError > roughEvidence {
		table = table.WithNotes("A few draws carry all the weight in bridge sampling, so it may be off by far more than its standard error.")
	}
	if gap := math.Abs(e.HarmonicMean - e.Bridge); gap > max(0.3, 3*math.Hypot(e.HarmonicMeanError, e.BridgeError)) {
		return table.WithNotes("The harmonic mean is off, as happens when the posterior is far from normal or the draws are few.")
	}
	return table
}

// Table returns [Evidence.Summary].
func (e *Evidence) Table() *frames.Table { return e.Summary() }

// MarginalLikelihood estimates the log marginal likelihood in every way that applies. It needs proper
// priors. As in Dynare, the prior is not rescaled for the region where the model has no solution.
// It counts every labelling of the hidden regimes of package switching, whichever the sampler visited.
// It evaluates the likelihood a few thousand times, or 500 if that is noisy, and stores nothing.
func (f *Fit) MarginalLikelihood(ctx context.Context) (_ *Evidence, err error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	defer parallel.Recover(&err)
	if err := f.checkUnchanged(ctx); err != nil {
		return nil, err
	}
	g, err := f.integrand()
	if err != nil {
		return nil, err
	}
	nan, result := math.NaN(), f.manifest.Result
	e := &Evidence{float64(result.Mode.Laplace), nan, nan, nan, nan, nan, nan, nan, false}
	e.unconverged = slices.ContainsFunc(result.Posterior, func(s runstore.Statistics) bool { return s.RHat > largestRHat })
	if len(result.SMCEvidence) > 0 {
		e.SMC, e.SMCError = evidence.LogMean(runstore.Convert[float64](result.SMCEvidence))
	}
	if g.regimes != nil {
		if e.Laplace = nan; f.hasOwnPrior() {
			e.Exact = g.regimes.LogEvidence()
		}
	}
	const mostChecked = 60 // parameters, beyond which simulation adds nothing to a closed form
	if !math.IsNaN(e.Exact) && g.density.Dimension() > mostChecked {
		return e, nil
	}
	err = f.integrate(ctx, g, e)
	if err != nil && (!errors.Is(err, evidence.ErrTooFewDraws) || math.IsNaN(e.Best())) {
		return nil, err
	}
	if g.density.Joint == nil {
		return e, nil
	}
	logKept, err := g.density.Joint.LogKept(posterior.Stream(f.manifest.Options.Seed).Sub(posterior.ForSummary).Rand())
	if err != nil {
		return nil, err
	}
	for _, estimate := range []*float64{&e.Laplace, &e.HarmonicMean, &e.Bridge, &e.SMC} {
		*estimate -= logKept
	}
	return e, nil
}

// integrate fills in the estimates that come from the draws.
func (f *Fit) integrate(ctx context.Context, g *integrand, e *Evidence) error {
	swept, isNoisy := f.Info().Sampler.sweeps(), f.manifest.Result.Mode.Approximate
	wanted := 100_000
	if swept && !isNoisy || g.regimes != nil {
		wanted = 8000
	}
	points, err := f.points(g.density, wanted)
	if err != nil {
		return err
	}
	if points, err = g.fold(points, thetaOf(f.manifest.Result.Mode)); err != nil {
		return err
	}
	if g.rounds { // the draws that are left out tell the probability of their region
		g.logRest -= math.Log(float64(len(points)) / float64(min(wanted, f.draws.Len())))
	}
	if swept && !isNoisy || g.regimes != nil {
		if err := f.addLikelihoods(ctx, g.density, points); err != nil {
			return err
		}
		if e.Laplace, err = f.laplaceFrom(ctx, g, points); err != nil {
			return err
		}
	}
	proposal, err := evidence.NewProposal(points)
	if err != nil {
		return err
	}
	fresh, err := f.freshPoints(ctx, g, proposal)
	if err != nil {
		return err
	}
	if swept && isNoisy {
		if e.Bridge, e.BridgeError = proposal.Importance(fresh); math.IsInf(e.Bridge, 0) {
			return fmt.Errorf("the model has no likelihood at any of %d points around its sampler's draws: %s", len(fresh), fresh[0].Reason)
		}
		return nil
	}
	e.HarmonicMean, e.HarmonicMeanError = evidence.HarmonicMean(points)
	e.Bridge, e.BridgeError = proposal.Bridge(fresh)
	e.HarmonicMean, e.Bridge = e.HarmonicMean+g.logRest, e.Bridge+g.logRest
	return nil
}

// hasOwnPrior reports whether the run left the model's priors as they are.
func (f *Fit) hasOwnPrior() bool {
	return slices.EqualFunc(f.model.Parameters(), f.manifest.Model.Parameters, func(own bayes.Parameter, stored runstore.Parameter) bool {
		return own.Prior != nil && own.Prior.String() == stored.Prior
	})
}

// parameters returns the model's parameters as the run had them.
func (f *Fit) parameters() ([]bayes.Parameter, error) {
	if f.model == nil {
		return nil, errOpenedWithoutModel
	}
	var parameters []bayes.Parameter
	for _, stored := range f.manifest.Model.Parameters {
		prior := f.priors[stored.Name]
		if prior == nil && stored.Prior != "" {
			return nil, fmt.Errorf("the run gave %s the prior %s, which the model does not have: get the fit from Estimate with the same options", stored.Name, stored.Prior)
		}
		parameters = append(parameters, bayes.Parameter{Name: stored.Name, Prior: prior, Value: float64(stored.Value), Above: stored.Above})
	}
	return parameters, nil
}

// integrand returns the posterior that the run drew from, if its prior is proper.
func (f *Fit) integrand() (*integrand, error) {
	parameters, err := f.parameters()
	if err != nil {
		return nil, err
	}
	prior, err := bayes.NewJoint(parameters)
	if err != nil {
		return nil, err
	}
	filter := FilterOptions{Filter: f.manifest.Options.Filter, Particles: cmp.Or(f.manifest.Result.Particles, f.manifest.Options.Particles), Tuning: f.manifest.Result.Tuning}
	g := new(integrand)
	if g.density, err = newDensity(f.model, f.data, filter, parameters, prior, f.Info().Sampler); err != nil {
		return nil, err
	}
	if err := checkProper(g.density, parameters); err != nil {
		return nil, err
	}
	workspace, err := f.model.Likelihood(f.data, filter)
	if regimes, ok := workspace.(hidden.Likelihood); ok && err == nil {
		g.regimes, g.exchanges, g.rounds = regimes, regimes.Exchanges().Within(parameters), f.Info().Sampler == Gibbs
	}
	return g, err
}

func checkProper(density *posterior.Density, parameters []bayes.Parameter) error {
	if density.Joint != nil {
		if err := density.DrawPrior(density.Prior.Start(), posterior.Stream(0).Rand()); err != nil {
			return fmt.Errorf("the model has no marginal likelihood: %w", err)
		}
		return nil
	}
	for _, parameter := range parameters {
		if parameter.Prior != nil && !bayes.IsProper(parameter.Prior) {
			return fmt.Errorf("the prior of %s, %s, is improper, so the model has no marginal likelihood", parameter.Name, parameter.Prior)
		}
	}
	return nil
}

// points returns up to n evenly spaced draws on the unbounded scale, with their stored log-likelihoods.
func (f *Fit) points(density *posterior.Density, n int) ([]posterior.Point, error) {
	var (
		points  []posterior.Point
		outside error
	)
	theta, estimated := density.Prior.Start(), len(f.manifest.Result.Posterior)
	err := f.draws.Spaced(n, func(_ int, row []float64) {
		column := 0
		for i, parameter := range f.manifest.Model.Parameters {
			if parameter.Prior != "" {
				theta[i] = row[column]
				column++
			}
		}
		u := make([]float64, density.Dimension())
		if err := density.Prior.ToUnbounded(u, theta); err != nil {
			outside = err
			return
		}
		point := density.PriorAt(u)
		point.LogLik = row[estimated]
		points = append(points, point)
	})
	if err == nil && 100*len(points) < 99*min(n, f.draws.Len()) { // rounding may put a rare draw on a bound
		err = fmt.Errorf("the draws do not respect the model's priors: %w", outside)
	}
	return points, err
}

func (f *Fit) addLikelihoods(ctx context.Context, density *posterior.Density, points []posterior.Point) error {
	task := progress.Start(ctx, "Evaluating the likelihood", len(points))
	defer task.Finish()
	stream := posterior.Stream(f.manifest.Options.Seed).Sub(posterior.ForSummary)
	return parallel.For(ctx, len(points), f.threads, func(_ context.Context, i int) error {
		points[i] = density.Complete(points[i], stream.Sub(i).Seed())
		task.Add(1)
		return nil
	})
}

// freshPoints returns evaluated draws from the proposal.
func (f *Fit) freshPoints(ctx context.Context, g *integrand, proposal *evidence.Proposal) ([]posterior.Point, error) {
	points := make([]posterior.Point, 2000)
	if f.manifest.Result.Mode.Approximate {
		points = points[:500]
	}
	random := posterior.Stream(f.manifest.Options.Seed).Sub(posterior.ForSummary).Rand()
	for i := range points {
		points[i] = g.priorAt(proposal.Draw(random))
	}
	return points, f.addLikelihoods(ctx, g.density, points)
}

// laplaceFrom climbs from the highest of the points, for a run whose own mode search measured no curvature or counted no labellings.
func (f *Fit) laplaceFrom(ctx context.Context, g *integrand, points []posterior.Point) (float64, error) {
	highest := slices.MaxFunc(points, func(a, b posterior.Point) int { return cmp.Compare(a.LogDensity(), b.LogDensity()) })
	search := modesearch.Problem{Threads: f.threads, LogDensity: func(u []float64) float64 { return g.density.At(u, 0).LogDensity() }}
	if highest.Reason != "" {
		return 0, errors.New("the model has no likelihood at its sampler's draws: " + highest.Reason)
	}
	peaks, err := search.Search(ctx, modesearch.Starts{First: highest.U})
	if err != nil || !peaks[0].IsRegular() {
		return math.NaN(), err
	}
	return peaks[0].LogMass() + g.logLabellings(g.density.PriorAt(peaks[0].U).Theta), nil
}
