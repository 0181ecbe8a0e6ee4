package dsge

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/frames"
)

// estimation returns the options in force at the file's first estimation command, or else at its calib_smoother.
func (m *Model) estimation() modfile.Settings { return m.file.Filtering }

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
	if m.check() != nil {
		return econ.Options{}
	}
	options := m.estimation()
	kept := math.Round(float64(whole(options, "mh_replic", 0)) * (1 - number(options, "mh_drop", 0.5)))
	return econ.Options{Draws: int(max(0, kept)), Chains: whole(options, "mh_nblocks", 0)}
}

// IntervalLevel returns the probability of the posterior intervals that the file asks for: its mh_conf_sig, or else 0.9.
// Pass it to [econ.Fit.HPDIntervals].
func (m *Model) IntervalLevel() float64 {
	if m.check() != nil {
		return math.NaN()
	}
	return cmp.Or(number(m.estimation(), "mh_conf_sig", 0), 0.9)
}

// The values of Dynare's lik_init.
const (
	stationaryStart = 1 // the unconditional distribution
	wideStart       = 2 // each state of the first period has the variance wideVariance
	diffuseStart    = 3 // infinite variance along the unit roots
)

func (m *Model) wideVariance() float64 { return number(m.estimation(), "harvey_scale_factor", 10) }

// asksForDiffuseFilter reports whether an option other than lik_init does. Dynare's filters 3 and 4 are diffuse.
func (m *Model) asksForDiffuseFilter() bool {
	return m.estimation().Has("diffuse_filter") || whole(m.estimation(), "kalman_algo", 0) > 2
}

func (m *Model) filterStart() int {
	if m.asksForDiffuseFilter() {
		return diffuseStart
	}
	return whole(m.estimation(), "lik_init", stationaryStart)
}

// needsLinearFilter reports whether the file asks for what only linearForm can do.
func (m *Model) needsLinearFilter() bool {
	return m.filterStart() != stationaryStart || len(m.file.Trends) > 0
}

// checkEstimation refuses what the file asks of estimation and we cannot do.
func (m *Model) checkEstimation() error {
	pos := m.file.ModelPos
	if command := m.file.Command("estimation"); command != nil {
		pos = command.Pos
	}
	if err := m.file.CheckEstimation(); err != nil {
		return err
	}
	switch start := m.filterStart(); {
	case m.asksForDiffuseFilter() && whole(m.estimation(), "lik_init", 0) == wideStart:
		return m.file.Errorf(pos, "lik_init=2 contradicts the diffuse filter; keep one")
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
	first  int       // the time of observation_trends in its first row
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
	if err := checkFinite(s.Frame); err != nil {
		return s, fmt.Errorf("%s: %w", m.Name(), err)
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

// window returns the rows that the estimation command chooses, and the time of observation_trends in the first.
func (m *Model) window(data *frames.Frame) (*frames.Frame, int, error) {
	options := m.estimation()
	first, firstErr := m.row(data, "first_obs", 1)
	last, lastErr := m.row(data, "last_obs", data.Len())
	if err := cmp.Or(firstErr, lastErr); err != nil {
		return nil, 0, err
	}
	rows := whole(options, "nobs", last-first+1)
	if _, given := options["last_obs"]; given && rows != last-first+1 {
		return nil, 0, fmt.Errorf("%s: nobs is %d, but first_obs and last_obs span %d rows", m.Name(), rows, last-first+1)
	}
	if last = first - 1 + rows; first < 1 || last < first || last > data.Len() {
		return nil, 0, fmt.Errorf("%s: first_obs, nobs and last_obs ask for rows %d to %d, but the data have %d rows, from %v",
			m.Name(), first, last, data.Len(), data.Start())
	}
	window, err := data.Between(data.Start().Add(first-1), data.Start().Add(last-1))
	return window, whole(options, "trend_origin", first), err
}

// row returns the number, from 1, of the row that an option gives by its number or its date.
func (m *Model) row(data *frames.Frame, option string, fallback int) (int, error) {
	options := m.estimation()
	if _, isNumber := options.Numbers(option); isNumber {
		return whole(options, option, fallback), nil
	}
	period, err := parseDate(options.Text(option))
	start, startErr := m.startOf(data)
	switch {
	case err != nil || startErr != nil:
		return 0, fmt.Errorf("%s: %s: %w", m.Name(), option, cmp.Or(err, startErr))
	case period.Frequency() != start.Frequency():
		return 0, fmt.Errorf("%s: %s is the %v date %v, but the data are %v; give them such dates, in the file or by set_time",
			m.Name(), option, period.Frequency(), period, start.Frequency())
	}
	return period.Sub(start) + 1, nil
}

// startOf returns the date of the data's first row, which is that of set_time if they have none of their own.
func (m *Model) startOf(data *frames.Frame) (frames.Period, error) {
	if date := m.estimation().Text("initial_period"); date != "" && data.Frequency() == frames.Undated {
		return parseDate(date)
	}
	return data.Start(), nil
}

var dynareDate = regexp.MustCompile(`^(.*?)[YyAa]?((?:\s*\+\s*\d{1,6})*)$`)

// parseDate reads a date of Dynare's, such as 2001Q1, 1990Y or 2001M3+6.
func parseDate(text string) (frames.Period, error) {
	parts := dynareDate.FindStringSubmatch(strings.Join(strings.Fields(text), " "))
	period, err := frames.ParsePeriod(parts[1])
	for _, added := range strings.Fields(strings.ReplaceAll(parts[2], "+", " ")) {
		periods, _ := strconv.Atoi(added) // the pattern admits only digits
		period = period.Add(periods)
	}
	return period, err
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
