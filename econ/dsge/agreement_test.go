package dsge

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func quarterly(name string, values ...float64) *frames.Frame {
	return must(frames.New(frames.Quarter(2001, 1), frames.Column{Name: name, Values: values}))
}

// treatments are the ways in which a file can prepare its data and start its filter.
var treatments = []string{
	"estimation(order=1);", "estimation(order=1, prefilter=1);", "estimation(order=1, lik_init=2);", "estimation(order=1, diffuse_filter);",
	"estimation(order=1, prefilter=1, lik_init=2, first_obs=2);", "observation_trends; v0 (0.5); end; estimation(order=1, first_obs=3);",
	"observation_trends; v0 (0.5); v1 (-0.2); end; estimation(order=1, prefilter=1, first_obs=2);",
}

// A forecast is the smoothed value of periods without data, and the filter ends where the smoother does.
func TestFilterSmootherAndForecastAgreeWithGapsAnywhere(t *testing.T) {
	const periods, horizon, draws = 14, 2, 120
	for seed := range 2 * len(treatments) {
		random, treatment := seeded(seed), treatments[seed%len(treatments)]
		trends := strings.Count(treatment, "diffuse")
		d := newDesign(random, 3, trends)
		m, series := must(Parse("random.mod", d.text(d.plain())+treatment)), gappyData(random, periods)
		var observed []frames.Column
		for k, name := range m.Observables() {
			floats.AddConst(3, series[k])
			if seed%2 == 0 {
				series[k][periods-1] = math.NaN()
			}
			observed = append(observed, frames.Column{Name: name, Values: append(series[k], math.NaN(), math.NaN())})
		}
		longer := must(frames.New(frames.Quarter(2001, 1), observed...))
		data := longer.Head(periods)
		filtered, smoothed := must(m.Filtered(nil, data)), must(m.Smoothed(nil, data))
		futures := make([]*frames.Frame, draws)
		for i := range futures {
			futures[i] = must(m.DrawFuture(nil, data, horizon, uint64(i)))
		}
		if futures[0].Start() != data.End().Add(1) {
			t.Errorf("%s: the forecast starts in %v", treatment, futures[0].Start())
		}
		for _, name := range m.Variables() {
			testenv.Near(t, treatment+" the last filtered "+name, must(filtered.Value(data.End().String(), name)), must(smoothed.Value(data.End().String(), name)), 1e-9)
		}
		ahead := must(m.Smoothed(nil, longer))
		for k, name := range m.Observables() {
			for _, estimates := range []*frames.Frame{filtered, smoothed} {
				for row, value := range must(estimates.Column(name)) {
					if want := series[k][row+periods-estimates.Len()]; !math.IsNaN(want) {
						testenv.Near(t, treatment+" the estimate of the observed "+name, value, want, 1e-8)
					}
				}
			}
			// Under prefilter a trend is centred on the sample, which two more periods would move.
			centred := strings.Contains(treatment, "trends") && strings.Contains(treatment, "prefilter")
			for h := 0; h < horizon && !centred; h++ {
				period, values := data.End().Add(h+1).String(), make([]float64, draws)
				for i, future := range futures {
					values[i] = must(future.Value(period, name))
				}
				mean, sd := stat.MeanStdDev(values, nil)
				testenv.Near(t, treatment+" the forecast of "+name, mean, must(ahead.Value(period, name)), 4*sd/math.Sqrt(draws))
			}
		}
	}
}

// The two filters, and the shocks that they infer, are separate code.
func TestTheHistoryIsTheSumOfItsShocks(t *testing.T) {
	for seed := range 20 {
		random := seeded(seed)
		d := newDesign(random, 5, 0)
		m, series := must(Parse("random.mod", d.text(d.plain())+"estimation(order=1);")), gappyData(random, 15)
		data := must(frames.New(frames.Quarter(2001, 1), columns(m.Observables(), series[:])...))
		s := must(m.Solve(nil))
		history := must(s.Smooth(data))
		diffuse := must(Parse("random.mod", d.text(d.plain())+"estimation(order=1, diffuse_filter);"))
		testenv.Near(t, "the log-likelihood", must(econ.LogLik(diffuse, data, nil)), history.LogLik(), 1e-8)
		for _, name := range d.names() {
			sum := make([]float64, data.Len())
			for _, part := range must(s.ShockDecomposition(data, name)).Columns() {
				floats.Add(sum, part.Values)
			}
			allNear(t, fmt.Sprint("seed ", seed, ": ", name), sum, must(must(history.Series(name)).Column(name)), 1e-9)
		}
		for k, shock := range must(s.SmoothedShocks(data)).Columns() {
			allNear(t, shock.Name, heap.Transpose(history.shocks()).Row(k)[1:], shock.Values[1:], 1e-9)
		}
	}
}

// For y = 0.7 y(-1) + e with tiny shocks, everything has a closed form.
const quiet = "var y; varexo e; model; y = %s; end; initval; y = 1; end; shocks; var e; stderr 1e-9; end; varobs y; %s"

func TestForecastsAndReplicatesHaveTheTrendAndTheMean(t *testing.T) {
	const linear, logs = "0.7*y(-1) + e", "y(-1)^0.7*exp(e)"
	y := []float64{1, 3, 2, 6} // with a mean of 3
	for _, c := range []struct {
		equation, treatment string
		course              func(row float64) float64 // the mean in a row of the data, from 1
	}{
		{linear, "estimation(prefilter=1);", func(float64) float64 { return 3 }},
		{linear, "observation_trends; y (0.5); end;", func(row float64) float64 { return row / 2 }},
		{linear + " + 0.3", "observation_trends; y (0.5); end; estimation(first_obs=2);", func(row float64) float64 { return 1 + row/2 }},
		{linear, "observation_trends; y (0.5); end; estimation(prefilter=1, first_obs=3);", func(row float64) float64 { return 4 + (row-3.5)/2 }},
		{logs, "estimation(loglinear, prefilter=1);", func(float64) float64 { return 3 }},
		{logs, "observation_trends; y (0.5); end; estimation(loglinear);", func(row float64) float64 { return row / 2 }},
	} {
		m, data := must(must(Parse("m", fmt.Sprintf(quiet, c.equation, c.treatment))).WithOrder(1)), quarterly("y", y...)
		name, inLogs := "y", func(f *frames.Frame) *frames.Frame { return f }
		if c.equation == logs {
			data, name, inLogs = data.Map(math.Exp), "log(y)", (*frames.Frame).Log
		}
		gap := 6 - c.course(4)
		future := []float64{c.course(5) + 0.7*gap, c.course(6) + 0.49*gap}
		allNear(t, c.treatment+" the forecast", must(inLogs(must(m.DrawFuture(nil, data, 2, 1))).Column("y")), future, 1e-7)
		allNear(t, c.treatment+" a replicate", must(inLogs(must(m.Replicate(nil, data, 1))).Column("y")), []float64{c.course(1), c.course(2), c.course(3), c.course(4)}, 1e-7)
		testenv.Near(t, c.treatment+" the smoothed value", must(must(m.Smoothed(nil, data)).Value("2001Q4", name)), 6, 1e-9)
		if len(m.trends) > 0 {
			continue
		}
		s := must(m.Solve(nil))
		history := must(s.Filter(data))
		names := []string{name, "observed(y)", "expected(" + name + ", 1)"}
		for i, column := range must(history.Series(names...)).Columns() {
			testenv.Near(t, c.treatment+" "+column.Name, column.Values[3], []float64{6, 6, future[0]}[i], 1e-9)
		}
		mean, _, err := s.ConditionalMoments(history.Last(), 2, name)
		allNear(t, c.treatment+" the conditional mean", line(must(mean, err), name), append([]float64{6}, future...), 1e-9)
	}
}

func TestAForecastOfAnUnseenTrendIsRefused(t *testing.T) {
	m := must(Parse("m", "var y x; varexo e u; model; y = y(-1) + e; x = x(-1) + u; end; shocks; var e = 1; var u = 1; end; varobs y x; estimation(diffuse_filter, nobs=2);"))
	nan := math.NaN()
	data := must(frames.New(frames.Quarter(2001, 1), columns([]string{"y", "x"}, [][]float64{{1, 2, 3}, {nan, nan, 1}})...))
	testenv.WantError(t, failure(m.DrawFuture(nil, data, 1, 1)), "x")
}

// Given y(1), the likelihood of an AR(1) is in closed form, and so is that of its sum with a variance of 10.
func TestAWideStartKeepsItsDigitsOnTinyData(t *testing.T) {
	const text = "var y x; varexo e; model; y = 0.7*y(-1) + e; x = 2*y(-1); end; shocks; var e; stderr %v; end; varobs y; estimation(lik_init=2);"
	density := func(gap, variance float64) float64 { return -(math.Log(2*math.Pi*variance) + gap*gap/variance) / 2 }
	for _, size := range []float64{1e6, 1, 1e-3, 1e-4, 1e-6, 1e-9, 1e-13} {
		y := []float64{size, -0.5 * size, math.NaN(), 2 * size}
		m, data := must(Parse("m", fmt.Sprintf(text, size))), quarterly("y", y...)
		want := density(y[0], 10) + density(y[1]-0.7*y[0], size*size) + density(y[3]-0.49*y[1], 1.49*size*size)
		testenv.Near(t, fmt.Sprint("the log-likelihood at ", size), must(econ.LogLik(m, data, nil)), want, 1e-8*math.Abs(want))
		smoothed := must(m.Smoothed(nil, data)).Map(func(value float64) float64 { return value / size })
		allNear(t, fmt.Sprint("the smoothed y at ", size), must(smoothed.Column("y")), []float64{1, -0.5, 0.7 * 1.5 / 1.49, 2}, 1e-8)
	}
}

func TestAnInfiniteObservationIsRefusedEverywhere(t *testing.T) {
	data := quarterly("y", 1, math.Inf(-1), 2)
	for _, treatment := range []string{"", "estimation(lik_init=2);", "estimation(prefilter=1);", "estimation(diffuse_filter);"} {
		m := must(must(Parse("m", autoregression+treatment)).WithOrder(1))
		s := must(m.Solve(nil))
		for _, err := range []error{
			failure(s.ShockDecomposition(data, "y")), failure(s.SmoothedShocks(data)), failure(m.Smoothed(nil, data)), failure(m.Filtered(nil, data)),
			failure(m.DrawFuture(nil, data, 1, 1)), failure(econ.LogLik(m, data, nil)), failure(SampleCorrelations(data, 1, "y")),
		} {
			testenv.WantError(t, err, "2001Q2")
		}
	}
}

func TestAConstantHasNoSampleCorrelations(t *testing.T) {
	testenv.WantError(t, failure(SampleCorrelations(quarterly("y", slices.Repeat([]float64{0.1}, 7)...), 1, "y")), "y is constant")
}

// The regime of t sets the variance of t+1, so an outlier there says much about it.
func TestSmoothedSeriesAreThoseOfTheSmoothedRegimes(t *testing.T) {
	s := must(testEconomy([]Chain{volatilityChain}).Solve(nil))
	data := must(s.Simulate(30, 2, "c", "pie", "y6"))
	history := must(s.Smooth(data))
	high, premia := must(must(history.Probabilities()).Column("a:high")), must(must(s.Intercepts("excess_return(6)")).Column("excess_return(6)"))
	for row, premium := range must(must(history.Series("excess_return(6)")).Column("excess_return(6)")) {
		testenv.Near(t, "the probability that the premium implies", (premium-premia[0])/(premia[1]-premia[0]), high[row], 1e-9)
	}
	allNear(t, "the model's smoothed probabilities", must(must(s.Model().Smoothed(nil, data)).Column("a:high")), high, 0)
}

// With y(t) independent given the regime before, y(t+1) alone is evidence on s(t), and the paths can be listed.
func TestSmoothedRegimesAreExactWhereThePathsCanBeListed(t *testing.T) {
	m := must(Parse("m", "var y; varexo e; model; y = e; end; varobs y;"))
	m = must(m.WithChain(Chain{Name: "s", Stay: []string{"0.9", "0.7"}, Stderr: map[string][]string{"e": {"1", "3"}}}))
	y, moves := []float64{0.3, -0.2, 6, 0.1, 0.5}, [][]float64{{0.9, 0.1}, {0.3, 0.7}}
	want, total := make([]float64, len(y)), 0.0
	for path := range 2 << len(y) { // bit 0 is the regime before the data
		weight := []float64{0.75, 0.25}[path&1]
		for row, value := range y {
			before := path >> row & 1
			sd := []float64{1, 3}[before]
			weight *= math.Exp(-value*value/(2*sd*sd)) / sd * moves[before][path>>(row+1)&1]
		}
		total += weight
		for row := range y {
			want[row] += weight * float64(path>>(row+1)&1)
		}
	}
	floats.Scale(1/total, want)
	allNear(t, "the probabilities", must(must(m.Smoothed(nil, quarterly("y", y...))).Column("s:high")), want, 1e-12)
}

func TestAJumpInASlopeNeedsOrderTwo(t *testing.T) {
	const text = `var pie i slope; varexo e ephi; parameters mean; mean = 0;
	model; i = pie(+1) + e + mean/2; slope = 1.5 + ephi; i = %s*pie; end; shocks; var e = 1; end; stoch_simul(order=1);`
	chain := Chain{Name: "rule", Stay: []string{"0.9", "0.9"}, Jump: map[string]string{"ephi": "0.4"}}
	for _, slope := range []string{"(1.5 + ephi)", "slope"} {
		m := must(must(Parse("m", fmt.Sprintf(text, slope))).WithChain(chain))
		testenv.WantError(t, failure(m.Solve(nil)), "ephi", "equation 3", "order 2")
		notes := must(must(m.Solve(econ.Params{"mean": 0.02})).Response(Impulse{Shock: "e"})).Notes()
		if len(notes) != 1 || !strings.Contains(notes[0], "order 2") || !slices.Contains(m.Notes(), notes[0]) {
			t.Errorf("with a level effect the notes are %q", notes)
		}
		s := must(must(m.WithOrder(2)).Solve(nil))
		impact := func(regime string) float64 {
			return line(must(s.Response(Impulse{Shock: "e", From: must(s.InRegime(regime))})), "pie")[0]
		}
		testenv.Near(t, "the difference of the impacts at order 2", impact("rule:low")-impact("rule:high"), 0.4/(1.5*1.5), 1e-9)
	}
	if additive := must(must(Parse("m", fmt.Sprintf(text, "ephi + 1.5"))).WithChain(chain)); failure(additive.Solve(nil)) != nil || len(additive.Notes()) > 0 {
		t.Errorf("a jump in a level has the notes %q", additive.Notes())
	}
}

// As a root nears one, the stationary filter's results near the diffuse filter's, with the likelihood
// lower by half the log determinant of the observed levels' covariance.
func TestTheDiffuseFilterIsTheLimitOfTheStationaryOne(t *testing.T) {
	for seed := range 20 {
		random := seeded(seed)
		checkDiffuseLimit(t, newDesign(random, 4, 1+seed%2), gappyData(random, 12))
	}
}

// A diffuse level is unknown, so a constant added to its data moves it alone, in whatever units.
func TestADiffuseLevelAbsorbsAConstant(t *testing.T) {
	for seed := range 30 {
		random := seeded(seed)
		d := newDesign(random, 3+seed%5, 1+seed%2)
		level := len(d.equations) - d.trends
		d.observed[0] = level
		w := d.plain()
		w.units = d.disguised(random, 10).units
		m, series := must(Parse("m", d.text(w)+"estimation(order=1, diffuse_filter);")), gappyData(random, 12)
		for k, variable := range d.observed {
			floats.Scale(w.units[variable], series[k])
		}
		data := must(frames.New(frames.Quarter(2001, 1), columns(m.Observables(), series[:])...))
		floats.AddConst(50*w.units[level], series[0])
		shifted := must(frames.New(frames.Quarter(2001, 1), columns(m.Observables(), series[:])...))
		testenv.Near(t, fmt.Sprint("seed ", seed, ": the log-likelihood"), must(econ.LogLik(m, shifted, nil)), must(econ.LogLik(m, data, nil)), 1e-7)
		got, want := must(m.Smoothed(nil, shifted)).Scale(1/w.units[0]), must(m.Smoothed(nil, data)).Scale(1/w.units[0])
		allNear(t, fmt.Sprint("seed ", seed, ": the smoothed v0"), must(got.Column("v0")), must(want.Column("v0")), 1e-8)
	}
}

func checkDiffuseLimit(t *testing.T, d design, series [2][]float64) {
	t.Helper()
	diffuse := must(Parse("m", d.text(d.plain())+"estimation(order=1, diffuse_filter);"))
	for _, level := range d.equations[len(d.equations)-d.trends:] {
		level[0].weight = 1 - 5e-6
	}
	near := must(Parse("m", d.text(d.plain())+"estimation(order=1);"))
	data := must(frames.New(frames.Quarter(2001, 1), columns(near.Observables(), series[:])...))
	levels := slices.DeleteFunc(near.Observables(), func(name string) bool { return slices.Index(d.names(), name) < len(d.equations)-d.trends })
	logDeterminant := 0.0
	if len(levels) > 0 {
		_, covariances, err := must(near.Solve(nil)).autocovariances(levels, 0)
		logDeterminant, _ = mat.LogDet(must(covariances, err)[0].Dense())
	}
	testenv.Near(t, "the log-likelihood", must(econ.LogLik(diffuse, data, nil)), must(econ.LogLik(near, data, nil))+logDeterminant/2, 5e-3)
	got, want := must(diffuse.Smoothed(nil, data)), must(near.Smoothed(nil, data))
	for _, name := range d.names()[:len(d.equations)-d.trends] {
		allNear(t, "the smoothed "+name, must(got.Column(name)), must(want.Column(name)), 1e-3)
	}
}
