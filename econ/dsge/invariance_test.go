package dsge

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// gappyData draws two series, with gaps anywhere.
func gappyData(random *rand.Rand, periods int) (series [2][]float64) {
	for i := range series {
		for t := range periods {
			series[i] = append(series[i], 0.1*random.NormFloat64())
			if t != periods/2 && random.IntN(4) == 0 {
				series[i][t] = math.NaN()
			}
		}
	}
	return series
}

// findings are results in the units of a design's x, by name.
type findings map[string][]float64

// study solves and filters a design in one dress.
func (d design) study(w dress, order int, series [2][]float64) (findings, error) {
	options := "order=1"
	if d.observed[0] != 0 || d.observed[1] != 1 {
		options += ", diffuse_filter"
	}
	m, err := Parse("random.mod", d.text(w)+"estimation("+options+");")
	if err != nil {
		return nil, err
	}
	found := findings{}
	return found, errors.Join(d.studySolution(found, must(m.WithOrder(order)), w), d.studyData(found, m, w, series))
}

func (d design) studySolution(found findings, m *Model, w dress) error {
	s, err := m.Solve(nil)
	if err != nil {
		return err
	}
	report, err := s.Report(ReportOptions{Names: d.names(), Responses: 8, Lags: 1})
	if err != nil {
		return err
	}
	intercepts := must(s.Intercepts(d.names()...))
	for i, name := range d.names() {
		for k, response := range report.Responses {
			found[fmt.Sprint("the response of ", name, " to e", k)] = line(response.Scale(1/w.units[i]), name)
		}
		mean, sd := must(report.Moments.Value(name, "mean")), must(report.Moments.Value(name, "sd"))
		found["the mean and sd of "+name] = []float64{mean/w.units[i] - w.shifts[i], sd / w.units[i]}
		found["the intercept of "+name] = []float64{must(intercepts.Value("all", name)) / w.units[i]}
	}
	return nil
}

func (d design) studyData(found findings, m *Model, w dress, series [2][]float64) error {
	s, err := m.Solve(nil)
	if err != nil {
		return err
	}
	steady := must(must(s.SteadyState(d.names()...)).Column("value"))
	sample := func(size float64) (data *frames.Frame, logJacobian float64) {
		var observed []frames.Column
		for k, i := range d.observed {
			values := slices.Clone(series[k])
			for t, x := range values {
				if values[t] = steady[i] + size*x*w.units[i]; !math.IsNaN(x) {
					logJacobian += math.Log(w.units[i])
				}
			}
			observed = append(observed, frames.Column{Name: d.names()[i], Values: values})
		}
		return must(frames.New(frames.Quarter(2000, 1), observed...)), logJacobian
	}
	data, logJacobian := sample(1)
	logLik, err := econ.LogLik(m, data, nil)
	if err != nil {
		return err
	}
	if m.filterStart() == diffuseStart { // the constant of a diffuse likelihood depends on the units
		flat, _ := sample(0)
		logJacobian = -must(econ.LogLik(m, flat, nil))
	}
	found["the log-likelihood"] = []float64{logLik + logJacobian}
	smoothed, err := m.Smoothed(nil, data)
	if err != nil {
		return err
	}
	for i, name := range d.names() {
		if i < len(d.equations)-d.trends || slices.Contains(d.observed, i) {
			found["the smoothed "+name] = must(smoothed.Map(func(v float64) float64 { return (v - steady[i]) / w.units[i] }).Column(name))
		}
	}
	return nil
}

// differences describes the first result that is not the one wanted.
func (want findings) differences(got findings, tolerance float64) error {
	for _, name := range slices.Sorted(maps.Keys(want)) {
		if !slices.EqualFunc(got[name], want[name], func(a, b float64) bool {
			return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) || math.IsNaN(a) && math.IsNaN(b)
		}) {
			return fmt.Errorf("%s is %.9g, want %.9g", name, got[name], want[name])
		}
	}
	return nil
}

// checkDisguise draws a design, and compares a disguised form with the plain one.
func checkDisguise(seed, unrelated int) error {
	random := seeded(seed)
	d, order := newDesign(random, 3+random.IntN(6), max(0, random.IntN(4)-1)), 1+random.IntN(2)
	w, series := d.disguised(random, []float64{0, 2, 6, 10}[random.IntN(4)]), gappyData(random, 12)
	if unrelated > 0 {
		w.unrelated, order = unrelated, 1
	}
	want, err := d.study(d.plain(), order, series)
	if err != nil {
		return fmt.Errorf("in its plain form: %w", err)
	}
	got, err := d.study(w, order, series)
	if err != nil {
		return err
	}
	return want.differences(got, 1e-7)
}

func TestResultsDoNotDependOnUnitsOrderStartOrUnrelatedVariables(t *testing.T) {
	// In these, a rounded zero is the only link between two parts of the model, or a unit root is easily missed.
	seeds := []int{213, 385, 429, 439, 484, 620, 636, 841, 1210, 1430, 1614, 1880, 4143}
	for seed := range 120 {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		if err := checkDisguise(seed, 0); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestResultsDoNotDependOnHundredsOfUnrelatedVariables(t *testing.T) {
	testenv.Slow(t)
	for seed := range 6 {
		if err := checkDisguise(seed, 130+20*seed); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
