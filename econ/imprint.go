package econ

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/version"
)

// An imprint is what a fit's model gave when the fit was made. A user's function may read a variable,
// so the model can change afterwards, and the draws are then no longer those of its posterior.
type imprint struct {
	fingerprint string
	logPriors   []runstore.Number
	witnesses   []runstore.Witness // none for a model of the library's, whose fingerprint says all
	variables   map[string]string  // a hash of each notebook variable that the model reads; they only word the error
}

// takeImprint notes what the model gives at the run's routine witnesses. If they are current, they have its values already.
func (f *Fit) takeImprint(stored *runstore.Witnesses, current bool) {
	if f.model == nil {
		return
	}
	f.imprint = imprint{fingerprint: fingerprintOf(f.model), logPriors: f.logPriors(), variables: variablesOf(f.model)}
	p := &problem{model: f.model}
	if p.isLibraryModel() {
		return
	}
	f.dataWarnings() // they too are of the model as it is
	if current {
		f.imprint.witnesses = stored.Points[:stored.Routine]
		return
	}
	var points []runstore.Witness
	if stored != nil {
		points = stored.Points[:stored.Routine]
	} else if section, err := crossSectionOf(f.draws, len(f.manifest.Result.Posterior), routineDraws); err == nil {
		for _, row := range section.rows() {
			points = append(points, runstore.Witness{At: runstore.Convert[runstore.Number](row[:len(section.lowest)]), IsDraw: true})
		}
	}
	f.imprint.witnesses, _ = f.testify(context.Background(), points) // a model that fails here fails wherever it is used
}

// checkUnchanged returns an error if the model is no longer the one that gave the draws.
func (f *Fit) checkUnchanged(ctx context.Context) (err error) {
	if f.model == nil {
		return nil
	}
	defer parallel.Recover(&err)
	sameLog := func(a, b runstore.Number) bool { return isWithin(a, b, logTolerance, 0) }
	if fingerprintOf(f.model) == f.imprint.fingerprint && slices.EqualFunc(f.logPriors(), f.imprint.logPriors, sameLog) && f.agreesWithImprint(ctx) {
		return nil
	}
	if err := progress.Check(ctx); err != nil {
		return err
	}
	cause := "a variable that it reads has another value"
	now := variablesOf(f.model)
	changed := slices.DeleteFunc(slices.Sorted(maps.Keys(now)), func(name string) bool {
		was, known := f.imprint.variables[name]
		return !known || was == now[name]
	})
	if len(changed) > 0 {
		cause = "it reads " + list(changed) + ", which changed afterwards"
	}
	return fmt.Errorf("the fit of model %s is out of date, since the model is not as it was estimated: %s. "+
		"Estimate it again, or put the earlier value back; the fit's draws and summary still hold for the earlier model", f.manifest.Model.Name, cause)
}

func (f *Fit) agreesWithImprint(ctx context.Context) bool {
	was := f.imprint.witnesses
	if len(was) == 0 {
		return true
	}
	same := func(a, b []runstore.Witness) bool {
		found := compareWitnesses(a, b, len(f.manifest.Result.Posterior), false)
		return found.prior && found.likelihood && (found.sweep || f.Info().Sampler == Hamiltonian)
	}
	first, err := f.testify(ctx, was)
	if err != nil || same(was, first) {
		return err == nil
	}
	// A model that draws random numbers of its own never repeats itself, and can only be held to its noise.
	second, err := f.testify(ctx, was)
	if err != nil || same(first, second) {
		return false
	}
	var old, once, twice []runstore.Witness
	noise := 0.0
	for i, point := range was {
		if point.IsDraw && isFinite(point.LogLik) {
			old, once, twice = append(old, point), append(once, first[i]), append(twice, second[i])
			if gap := first[i].LogLik - second[i].LogLik; isFinite(gap) {
				noise = max(noise, math.Abs(float64(gap)))
			}
		}
	}
	return len(old) == 0 || agreesWithinNoise(old, once, twice, noise)
}

// testify evaluates the model at the points as the run's job did.
func (f *Fit) testify(ctx context.Context, points []runstore.Witness) (_ []runstore.Witness, err error) {
	p := &problem{model: f.model, data: f.data, options: f.manifest.Options, threads: f.threads}
	for _, stored := range f.manifest.Model.Parameters {
		parameter := bayes.Parameter{Name: stored.Name, Prior: f.priors[stored.Name], Value: float64(stored.Value), Above: stored.Above}
		if parameter.Prior == nil && stored.Prior != "" { // the run was opened without the prior that its options gave
			parameter.Prior, parameter.Above = bayes.Flat(math.Inf(-1), math.Inf(1)), ""
		}
		p.parameters = append(p.parameters, parameter)
	}
	if p.prior, err = bayes.NewJoint(p.parameters); err != nil {
		return nil, err
	}
	likelihood, err := f.model.Likelihood(f.data, p.untuned())
	if err != nil {
		return nil, err
	}
	p.particles = particlesOf(likelihood)
	return p.testify(ctx, points, examination{filter: p.witnessFilter(), sweeps: p.sweepsTried(points)})
}

// logPriors evaluates each prior, which may be of a user's type in any model, across its parameter's posterior.
func (f *Fit) logPriors() (values []runstore.Number) {
	for _, s := range f.manifest.Result.Posterior {
		if prior := f.priors[s.Name]; prior != nil {
			for _, x := range []runstore.Number{s.Q05, s.Median, s.Q95} {
				values = append(values, runstore.Number(prior.LogDensity(float64(x))))
			}
		}
	}
	return values
}

func fingerprintOf(model Model) string {
	if source, ok := model.(Fingerprinter); ok {
		return runstore.Checksum(source.Fingerprint())
	}
	return ""
}

func variablesOf(model Model) map[string]string {
	if version.CellVariables == nil {
		return nil
	}
	return version.CellVariables(model)
}
