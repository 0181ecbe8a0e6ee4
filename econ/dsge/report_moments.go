package dsge

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/econb/econb/econ/dsge/internal/perturb"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// moments are the numbers behind a report's tables.
type moments struct {
	means       []float64
	covariances []linalg.Matrix // by lag
	shape       []frames.Column // skewness and kurtosis, if simulated
	notes       []string
}

// filter returns the filter that the options choose, with its name; nil if there is none.
func (o ReportOptions) filter() (*perturb.Filter, string, error) {
	shortest, longest := o.BandPass[0], o.BandPass[1]
	switch {
	case o.OneSidedHPFilter != 0:
		return nil, "", o.checkOneSided()
	case o.HPFilter == 0 && o.BandPass == [2]float64{}:
		return nil, "", nil
	case o.HPFilter > 0 && o.BandPass == [2]float64{}:
		return new(perturb.HodrickPrescott(o.HPFilter)), fmt.Sprintf("After the Hodrick-Prescott filter, λ = %g.", o.HPFilter), nil
	case o.HPFilter == 0 && shortest >= 2 && longest > shortest:
		return new(perturb.BandPass(shortest, longest)), fmt.Sprintf("Of cycles from %g to %g periods.", shortest, longest), nil
	}
	return nil, "", errors.New("choose one filter: Hodrick-Prescott with a positive λ, or a band of cycles that starts at 2 periods or more")
}

func (s *Solution) reportMoments(r *Report, chosen selection, options ReportOptions) error {
	filter, filterNote, err := options.filter()
	if err = cmp.Or(err, s.checkLags(chosen, options.Lags)); err != nil {
		return err
	}
	var m moments
	var byShock linalg.Matrix
	if filter != nil {
		m.covariances, byShock, err = s.law.FilteredMoments(chosen.rules, chosen.errors, *filter, options.Lags)
		m.notes = []string{filterNote}
	} else {
		byShock, err = s.law.VarianceByShock(chosen.rules)
	}
	if err != nil {
		return s.model.explain(err)
	}
	if r.VarianceDecomposition, err = s.shareTable("Variance decomposition, percent", chosen, byShock); err != nil {
		return err
	}
	r.VarianceDecomposition = r.VarianceDecomposition.WithNotes(m.notes...)

	if options.Periods != 0 && options.BandPass == [2]float64{} {
		err = s.simulatedMoments(&m, chosen, options)
	} else {
		err = s.theoreticalMoments(&m, chosen, options)
	}
	if err != nil {
		return err
	}
	return m.tabulate(r, chosen, s.noiseLevels(chosen))
}

// theoreticalMoments adds the means, and the covariances unless a filter has given them.
func (s *Solution) theoreticalMoments(m *moments, chosen selection, options ReportOptions) error {
	stationary, err := s.law.Stationary(heap)
	if err != nil {
		return s.model.explain(err)
	}
	for _, r := range chosen.rules {
		m.means = append(m.means, stationary.MeanOf(r))
	}
	if slices.ContainsFunc(m.means, math.IsNaN) {
		m.notes = append(m.notes, "A series that a unit root moves lacks some moments.")
	}
	pruned := false
	if m.covariances == nil && len(s.model.chains) == 0 {
		pruned = s.law.Order == 2 && options.Pruning || s.law.Order == 3 && s.law.States() <= perturb.MaxPrunedStates
	}
	if pruned {
		m.notes = append(m.notes, fmt.Sprintf("Exact for the pruned solution of order %d.", s.law.Order))
	} else if s.law.Order > 1 {
		m.notes = append(m.notes, "Means are of second order, and the other moments of first order.")
	}
	if m.covariances == nil {
		m.covariances, err = s.covariances(chosen, options.Lags, pruned)
	}
	return err
}

func (s *Solution) simulatedMoments(m *moments, chosen selection, options ReportOptions) error {
	if options.Periods <= options.Lags+3 {
		return fmt.Errorf("a simulation of %d periods is too short for %d autocorrelations", options.Periods, options.Lags)
	}
	sample, err := s.simulateStationary(frames.Observation(1), options.Periods, options.Seed, chosen)
	if err != nil {
		return err
	}
	cycles := sample
	if options.HPFilter > 0 {
		if _, cycles, err = sample.HPFilter(options.HPFilter); err != nil {
			return err
		}
	}
	levels, series := sample.Columns(), cycles.Columns()[:len(chosen.rules)]
	if options.OneSidedHPFilter > 0 {
		for _, column := range series {
			removeOneSidedTrend(column.Values, options.OneSidedHPFilter)
		}
		m.notes = append(m.notes, fmt.Sprintf("After the one-sided Hodrick-Prescott filter, λ = %g, which the variance decomposition is not.", options.OneSidedHPFilter))
	}
	m.shape = []frames.Column{{Name: "skewness"}, {Name: "excess kurtosis"}}
	for i, column := range series {
		m.means = append(m.means, stat.Mean(levels[i].Values, nil))
		m.shape[0].Values = append(m.shape[0].Values, stat.Skew(column.Values, nil))
		m.shape[1].Values = append(m.shape[1].Values, stat.ExKurtosis(column.Values, nil))
		floats.AddConst(-stat.Mean(column.Values, nil), column.Values)
	}
	m.covariances = nil
	for lag := range options.Lags + 1 {
		covariance := linalg.New(len(series), len(series))
		for i := range series {
			for j := range series {
				if lag == 0 || i == j { // the tables need no other
					covariance.Set(i, j, linalg.Dot(series[i].Values[lag:], series[j].Values)/float64(options.Periods))
				}
			}
		}
		m.covariances = append(m.covariances, covariance)
	}
	m.notes = append(m.notes, fmt.Sprintf("From a pruned simulation of %d periods, with seed %d.", options.Periods, options.Seed))
	return nil
}

// noiseLevels returns, for each series, the standard deviation up to which it counts as constant.
func (s *Solution) noiseLevels(chosen selection) []float64 {
	levels, shocks := make([]float64, len(chosen.rules)), s.law.ShockSize()
	for i, r := range chosen.rules {
		levels[i] = min(1e-12, max(1e-11*r.Unit*shocks, 1e-15*math.Abs(r.Steady)))
	}
	return levels
}

func (m *moments) tabulate(r *Report, chosen selection, noise []float64) error {
	names, n := chosen.names, len(chosen.names)
	deviations, variances, scales := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		variances[i] = max(0, m.covariances[0].At(i, i))
		deviations[i] = math.Sqrt(variances[i])
		if scales[i] = deviations[i]; scales[i] <= noise[i] {
			deviations[i], variances[i], scales[i] = 0, 0, math.NaN()
		}
		m.means[i] = withoutNoise(m.means[i], sizeOf(chosen.rules[i]))
	}
	correlations, autocorrelations := linalg.New(n, n), linalg.New(len(m.covariances)-1, n)
	var lags []string
	for lag, covariance := range m.covariances[1:] {
		lags = append(lags, strconv.Itoa(lag+1))
		for i := range n {
			autocorrelations.Set(lag, i, covariance.At(i, i)/(scales[i]*scales[i]))
		}
	}
	for i := range n {
		for j := range n {
			correlations.Set(i, j, m.covariances[0].At(i, j)/(scales[i]*scales[j]))
		}
	}
	var errs [3]error
	r.Moments, errs[0] = frames.NewTable("Moments", names,
		append(columns([]string{"mean", "sd", "variance"}, [][]float64{m.means, deviations, variances}), m.shape...)...)
	r.Correlations, errs[1] = frames.NewTable("Correlations", names, columns(names, correlations.RowSlices(nil))...)
	r.Autocorrelations, errs[2] = frames.NewTable("Autocorrelations, by lag", names, columns(lags, autocorrelations.RowSlices(nil))...)
	if err := errors.Join(errs[:]...); err != nil {
		return err
	}
	r.Moments, r.Correlations, r.Autocorrelations = r.Moments.WithNotes(m.notes...), r.Correlations.WithDigits(4), r.Autocorrelations.WithDigits(4)
	return nil
}

// shareTable turns variances, [series][shock], into percentages of each series' total.
func (s *Solution) shareTable(title string, chosen selection, variances linalg.Matrix) (*frames.Table, error) {
	names := chosen.names
	for i, noise := range s.noiseLevels(chosen) {
		total := floats.Sum(variances.Row(i))
		if total <= noise*noise {
			total = math.NaN()
		}
		floats.Scale(100/total, variances.Row(i))
	}
	shares := columns(s.model.Shocks(), heap.Transpose(variances).RowSlices(nil))
	if len(shares) == 0 {
		shares = []frames.Column{{Name: "no shocks", Values: make([]float64, len(names))}}
	}
	table, err := frames.NewTable(title, names, shares...)
	if err != nil {
		return nil, err
	}
	return table.WithDigits(2), nil
}
