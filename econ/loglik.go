package econ

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/bayes"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/econ/internal/parallel"
	"github.com/econb/econb/econ/internal/posterior"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/limit"
	"github.com/econb/econb/internal/progress"
	"github.com/econb/econb/internal/version"
)

// checkModel refuses nil, and a model of the library's that none of its functions has made.
func checkModel(model Model) error {
	if model == nil {
		return errors.New("the model is nil")
	}
	value, t := reflect.Indirect(reflect.ValueOf(model)), reflect.TypeOf(model)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if strings.HasPrefix(t.PkgPath(), version.Module+"/econ/") && token.IsExported(t.Name()) && (!value.IsValid() || value.IsZero()) {
		return fmt.Errorf("the model is nil or empty: make a %s with a function of its package, and look at the error that came with it", t)
	}
	return nil
}

// LogLik returns the log-likelihood by the model's default filter. Parameters that params
// leaves out keep the model's values, so it may be nil; a switching model has none to keep. Where the model has no solution,
// the error says why. [MeasureLogLik] chooses the filter, gives a particle filter's noise, and questions the data.
func LogLik(model Model, data *frames.Frame, params Params) (float64, error) {
	measured, _, err := measureLogLik(context.Background(), model, data, params, MeasureOptions{})
	if err != nil {
		return math.Inf(-1), err
	}
	return measured.LogLik, nil
}

// LogPrior returns the log density of the model's prior, or -Inf outside its support.
// Parameters that params leaves out keep the model's values.
func LogPrior(model Model, params Params) (float64, error) {
	if err := checkModel(model); err != nil {
		return math.NaN(), err
	}
	parameters := model.Parameters()
	theta, err := vectorOf(model, params)
	if err != nil {
		return math.NaN(), err
	}
	prior, err := bayes.NewJoint(parameters)
	if err != nil {
		return math.NaN(), err
	}
	return prior.LogDensity(theta) + hidden.LogFactor(model, theta), nil
}

// vectorOf is [Params.Vector], unless params leaves out a parameter for which the model has no value of its own.
func vectorOf(model Model, params Params) ([]float64, error) {
	parameters := model.Parameters()
	theta, err := params.Vector(parameters)
	if err != nil {
		return nil, err
	}
	return theta, hidden.CheckGiven(model, parameters, params)
}

// MeasureOptions control [MeasureLogLik]. The zero value evaluates the default filter once.
type MeasureOptions struct {
	Filter    string
	Particles int
	Seed      uint64
	Repeats   int // each solves and filters afresh, with a new seed
}

// A Measurement is a log-likelihood with its noise and its cost.
type Measurement struct {
	LogLik float64   // the mean of Values
	StdDev float64   // of Values; 0 if there is only one
	Values []float64 // one for each repeat
	// Particles is 0 for an exact filter.
	Particles int
	// Solve and Filter are median times. They leave out tuning that is done once.
	Solve, Filter time.Duration
	// Data is the sample that was used.
	Data DataUsed
	// Warnings are doubts about it: a series without values, a gap that is most of it, a scale far from the model's.
	Warnings []string
}

// MeasureLogLik is [LogLik] with a choice of filter, repeated and timed.
func MeasureLogLik(ctx context.Context, model Model, data *frames.Frame, params Params, options MeasureOptions) (_ *Measurement, err error) {
	if err := progress.Check(ctx); err != nil {
		return nil, err
	}
	defer parallel.Recover(&err)
	measured, observed, err := measureLogLik(ctx, model, data, params, options)
	if err != nil && (observed.likelihood == nil || ctx.Err() != nil) {
		return nil, err
	}
	all := Params{}
	for _, parameter := range model.Parameters() {
		if !math.IsNaN(parameter.Value) {
			all[parameter.Name] = parameter.Value
		}
	}
	maps.Copy(all, params)
	scales := observed.scaleWarnings(all, "at these parameters")
	if err != nil {
		// Data in the wrong units can break a nonlinear filter, whose own error then blames the model.
		for _, doubt := range scales {
			err = fmt.Errorf("%w\n%s", err, doubt)
		}
		return nil, err
	}
	measured.Data, measured.Warnings = observed.describe(), append(observed.gapWarnings(), scales...)
	return measured, nil
}

func measureLogLik(ctx context.Context, model Model, data *frames.Frame, params Params, options MeasureOptions) (_ *Measurement, observed observedData, err error) {
	defer parallel.Recover(&err)
	if err := checkModel(model); err != nil {
		return nil, observed, err
	}
	if err := limit.AtMost("the number of repeats", options.Repeats, mostRepeats); err != nil {
		return nil, observed, err
	}
	if options.Particles < 0 || options.Repeats < 0 {
		return nil, observed, fmt.Errorf("the numbers of particles (%d) and repeats (%d) cannot be negative", options.Particles, options.Repeats)
	}
	theta, err := vectorOf(model, params)
	if err != nil {
		return nil, observed, err
	}
	stream := posterior.Stream(options.Seed)
	filter, err := tune(ctx, model, data, theta, FilterOptions{Filter: options.Filter, Particles: options.Particles}, stream)
	if err != nil {
		return nil, observed, err
	}
	likelihood, err := model.Likelihood(data, filter)
	if err != nil {
		return nil, observed, err
	}
	if observed, err = checkObserved(model, likelihood, data); err != nil {
		return nil, observed, err
	}
	measured, err := measure(ctx, likelihood, theta, max(options.Repeats, 1), stream.Sub(posterior.ForSampling))
	return measured, observed, err
}

func measure(ctx context.Context, likelihood Likelihood, theta []float64, repeats int, stream posterior.Stream) (*Measurement, error) {
	task := progress.Start(ctx, "Evaluating the likelihood", repeats)
	defer task.Finish()
	result := new(Measurement)
	var solving, filtering []time.Duration
	for repeat := range repeats {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		began := time.Now()
		if err := likelihood.Solve(theta); err != nil {
			return nil, err
		}
		solved := time.Now()
		value, err := posterior.Finite(likelihood.Filter(stream.Sub(repeat).Seed()))
		if err != nil {
			return nil, err
		}
		solving, filtering = append(solving, solved.Sub(began)), append(filtering, time.Since(solved))
		result.Values = append(result.Values, value)
		task.Add(1)
	}
	result.LogLik, result.Particles = result.Values[0], particlesOf(likelihood) // only now is it known whether any volatility moves
	if slices.Min(result.Values) < slices.Max(result.Values) {
		result.LogLik, result.StdDev = stat.MeanStdDev(result.Values, nil)
	}
	result.Solve, result.Filter = medianTime(solving), medianTime(filtering)
	return result, nil
}

func medianTime(times []time.Duration) time.Duration {
	slices.Sort(times)
	return (times[len(times)/2] + times[(len(times)-1)/2]) / 2
}

// tune returns the options with the model's tuning at theta, if it has any.
func tune(ctx context.Context, model Model, data *frames.Frame, theta []float64, options FilterOptions, stream posterior.Stream) (_ FilterOptions, err error) {
	if tuner, ok := model.(Tuner); ok {
		options.Tuning = nil
		options.Tuning, err = tuner.Tune(ctx, data, slices.Clone(theta), options, stream.Sub(posterior.ForTuning).Seed())
	}
	return options, err
}

// particlesOf returns 0 for an exact likelihood.
func particlesOf(likelihood Likelihood) int {
	if noisy, ok := likelihood.(NoisyLikelihood); ok {
		return noisy.Particles()
	}
	return 0
}
