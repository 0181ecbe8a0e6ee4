package dsge

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/frames"
)

// estimation returns the options of the file's first estimation command, or else of its calib_smoother.
func (m *Model) estimation() modfile.Settings {
	if command := m.file.Command("estimation"); command != nil {
		return command.Options
	}
	return m.file.Smoother
}

// number returns the last number of an option, or fallback.
func number(options modfile.Settings, name string, fallback float64) float64 {
	if numbers, ok := options.Numbers(name); ok && len(numbers) > 0 {
		return numbers[len(numbers)-1]
	}
	return fallback
}

// whole is number for a count. It keeps an absurd value from overflowing.
func whole(options modfile.Settings, name string, fallback int) int {
	return int(min(number(options, name, float64(fallback)), math.MaxInt32))
}

// Options returns what the file's estimation command asks of a sampler: mh_nblocks chains,
// each keeping the draws of mh_replic that mh_drop leaves. The rest has its default.
func (m *Model) Options() econ.Options {
	options := m.estimation()
	kept := math.Round(float64(whole(options, "mh_replic", 0)) * (1 - number(options, "mh_drop", 0.5)))
	return econ.Options{Draws: int(max(0, kept)), Chains: whole(options, "mh_nblocks", 0)}
}

// The values of Dynare's lik_init.
const (
	stationaryStart = 1 // the unconditional distribution
	wideStart       = 2 // each state of the first period has a variance of wideVariance
	diffuseStart    = 3 // infinite variance along the unit roots

	wideVariance = 10
)

func (m *Model) filterStart() int {
	if m.estimation().Has("diffuse_filter") {
		return diffuseStart
	}
	return whole(m.estimation(), "lik_init", stationaryStart)
}

// needsLinearFilter reports whether the file asks for what only linearForm can do.
func (m *Model) needsLinearFilter() bool {
	return m.filterStart() != stationaryStart || len(m.file.Trends) > 0
}

// unsupportedEstimation lists the options that would change the likelihood or the prior.
var unsupportedEstimation = []string{"dsge_var", "endogenous_prior", "heteroskedastic_filter", "conditional_likelihood"}

// checkEstimation refuses what the file asks of estimation and we cannot do.
func (m *Model) checkEstimation() error {
	pos := m.file.ModelPos
	if command := m.file.Command("estimation"); command != nil {
		pos = command.Pos
	}
	for _, option := range unsupportedEstimation {
		if _, ok := m.estimation()[option]; ok {
			return m.file.Errorf(pos, "the estimation option %s is not supported", option)
		}
	}
	for _, option := range []string{"presample", "lik_init", "nobs"} {
		if _, ok := m.estimation().Numbers(option); !ok {
			return m.file.Errorf(pos, "the estimation option %s must be a number, not %q", option, m.estimation()[option])
		}
	}
	switch start := m.filterStart(); {
	case slices.Contains(m.file.Skipped, "filter_initial_state"):
		return m.file.Errorf(pos, "a filter_initial_state block is not supported")
	case start < stationaryStart || start > diffuseStart:
		return m.file.Errorf(pos, "lik_init=%d is not supported; choose 1, 2 or 3", start)
	case m.needsLinearFilter() && (m.Order() > 1 || len(m.chains) > 0):
		return m.file.Errorf(pos, "lik_init=2, the diffuse filter and observation_trends need order 1 and a model without regimes")
	}
	return nil
}

// observedSeries returns the series that the observables measure: their logs under loglinear.
func (m *Model) observedSeries() []string {
	if m.estimation().Has("loglinear") {
		return logsOf(m.Observables())
	}
	return m.Observables()
}

func logsOf(names []string) []string {
	logs := make([]string, len(names))
	for i, name := range names {
		logs[i] = "log(" + name + ")"
	}
	return logs
}

// A sample is the data as the file's estimation command prepares them.
type sample struct {
	*frames.Frame
	first  int       // the number of its first row in the data, from 1
	logged bool      // logs were taken
	means  []float64 // what prefilter removed, or nil
}

// sample applies first_obs, nobs, last_obs, loglinear, logdata and prefilter.
func (m *Model) sample(data *frames.Frame) (s sample, err error) {
	if err := cmp.Or(m.checkObservables(), m.checkEstimation()); err != nil {
		return s, err
	}
	if data == nil {
		return s, fmt.Errorf("%s: %w", m.Name(), errNoData)
	}
	options := m.estimation()
	if s.Frame, s.first, err = m.window(data); err != nil {
		return s, err
	}
	if presample := whole(options, "presample", 0); presample >= s.Len() {
		return s, fmt.Errorf("%s: presample=%d leaves none of the %d periods of the data", m.Name(), presample, s.Len())
	}
	if s.Frame, err = s.Select(m.Observables()...); err != nil {
		return s, err
	}
	if s.logged = options.Has("loglinear") && !options.Has("logdata"); s.logged {
		for _, column := range s.Columns() {
			if t := slices.IndexFunc(column.Values, func(x float64) bool { return x <= 0 }); t >= 0 {
				return s, fmt.Errorf("%s: loglinear takes logs of the data, but %s is %g in %v; add logdata if they are logs already",
					m.Name(), column.Name, column.Values[t], s.Start().Add(t))
			}
		}
		s.Frame = s.Log()
	}
	if options.Has("prefilter") {
		for _, column := range s.Columns() {
			s.means = append(s.means, meanOfPresent(column.Values))
		}
		s.Frame = s.Demean()
	}
	return s, nil
}

func meanOfPresent(values []float64) float64 {
	sum, count := 0.0, 0.0
	for _, value := range values {
		if !math.IsNaN(value) {
			sum, count = sum+value, count+1
		}
	}
	return sum / count
}

// window returns the rows that the estimation command chooses, and the number of the first.
func (m *Model) window(data *frames.Frame) (*frames.Frame, int, error) {
	options := m.estimation()
	row := func(name string, fallback int) int {
		if _, isNumber := options.Numbers(name); isNumber {
			return whole(options, name, fallback)
		}
		period, err := frames.ParsePeriod(options.Text(name))
		if err != nil || period.Frequency() != data.Frequency() {
			return 0
		}
		return period.Sub(data.Start()) + 1
	}
	first := row("first_obs", 1)
	last := first - 1 + whole(options, "nobs", row("last_obs", data.Len())-first+1)
	if first < 1 || last < first || last > data.Len() {
		return nil, 0, fmt.Errorf("%s: first_obs, nobs and last_obs ask for rows %d to %d, but the data have %d rows, from %v",
			m.Name(), first, last, data.Len(), data.Start())
	}
	window, err := data.Between(data.Start().Add(first-1), data.Start().Add(last-1))
	return window, first, err
}

// restore turns simulated observables back into the units of the data.
func (s sample) restore(simulated *frames.Frame) (*frames.Frame, error) {
	if !s.logged && s.means == nil {
		return simulated, nil
	}
	restored := simulated.Columns()
	for i := range s.Names() {
		for t, value := range restored[i].Values {
			if s.means != nil {
				value += s.means[i]
			}
			if s.logged {
				value = math.Exp(value)
			}
			restored[i].Values[t] = value
		}
	}
	return frames.New(simulated.Start(), restored...)
}

// checkCentred refuses demeaned data for an observable whose steady state is not zero, as Dynare does.
func (m *Model) checkCentred(observed selection) error {
	for i, r := range observed.rules[:len(m.file.Observed)] {
		if math.Abs(r.Steady) > 1e-9 && m.estimation().Has("prefilter") {
			return m.failed("prefilter with a constant", "prefilter removes the data's means, but the steady state of %s is %g; drop one or the other",
				observed.names[i], r.Steady)
		}
	}
	return nil
}
