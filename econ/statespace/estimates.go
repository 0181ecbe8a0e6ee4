package statespace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// Moments are the means and covariances of a named vector in each period. While an
// element is still diffuse its variance is infinite, and its mean and covariances are NaN.
type Moments struct {
	Names      []string
	Start      frames.Period
	Mean       [][]float64   // [period][element]
	Covariance [][][]float64 // [period][element][element]
	// Notes are warnings about these numbers. The frames and bands made from them carry them.
	Notes []string
}

func newMoments(names []string, periods []frames.Period) Moments {
	return Moments{
		Names:      slices.Clone(names),
		Start:      periods[0],
		Mean:       linalg.NewRows(len(periods), len(names)),
		Covariance: linalg.NewStack(len(periods), len(names), len(names)),
	}
}

// Means returns the means, with a column for each name.
func (m Moments) Means() (*frames.Frame, error) { return m.frame(m.Mean) }

func (m Moments) frame(rows [][]float64) (*frames.Frame, error) {
	frame, err := frameOf(m.Start, m.Names, rows)
	if err != nil {
		return nil, err
	}
	return frame.WithNotes(m.Notes...), nil
}

// StandardDeviations returns the square roots of the variances, with a column
// for each name.
func (m Moments) StandardDeviations() (*frames.Frame, error) {
	if err := m.checkSizes(); err != nil {
		return nil, err
	}
	return m.frame(m.shifted(0, 1))
}

// Bands returns the means with the intervals that have the given probability,
// such as 0.9, under a normal distribution. Several levels make a fan chart.
func (m Moments) Bands(level float64, more ...float64) (*frames.Bands, error) {
	if err := m.checkSizes(); err != nil {
		return nil, err
	}
	levels := append([]float64{level}, more...)
	slices.Sort(levels)
	var all []frames.Band
	for _, level := range slices.Backward(levels) {
		if !(level > 0 && level < 1) {
			return nil, fmt.Errorf("a band's level is a probability such as 0.9, not %g", level)
		}
		width := distuv.UnitNormal.Quantile((1 + level) / 2)
		lower, err := frameOf(m.Start, m.Names, m.shifted(1, -width))
		if err != nil {
			return nil, err
		}
		upper, err := frameOf(m.Start, m.Names, m.shifted(1, width))
		if err != nil {
			return nil, err
		}
		all = append(all, frames.Band{Lower: lower, Upper: upper, Level: level})
	}
	center, err := m.Means()
	if err != nil {
		return nil, err
	}
	return &frames.Bands{Center: center, Lower: all[0].Lower, Upper: all[0].Upper, Level: all[0].Level, Inner: all[1:]}, nil
}

// checkSizes refuses moments that lack a mean or a variance for some name and period.
func (m Moments) checkSizes() error {
	isShort := func(row []float64) bool { return len(row) != len(m.Names) }
	isNotSquare := func(rows [][]float64) bool { return len(rows) != len(m.Names) || slices.ContainsFunc(rows, isShort) }
	if len(m.Mean) != len(m.Covariance) || slices.ContainsFunc(m.Mean, isShort) || slices.ContainsFunc(m.Covariance, isNotSquare) {
		return fmt.Errorf("the moments need a mean and a covariance matrix of %d series in each period", len(m.Names))
	}
	return nil
}

// shifted returns so many means plus so many standard deviations.
func (m Moments) shifted(means, deviations float64) [][]float64 {
	values := linalg.NewRows(len(m.Mean), len(m.Names))
	for t, covariance := range m.Covariance {
		for a, row := range covariance {
			// A state that is known exactly can have a variance of -1e-20.
			values[t][a] = means*m.Mean[t][a] + deviations*math.Sqrt(max(0, row[a]))
		}
	}
	return values
}

// from leaves out the periods before t.
func (m Moments) from(t int) Moments {
	return Moments{m.Names, m.Start.Add(t), m.Mean[t:], m.Covariance[t:], m.Notes}
}

// Estimates are what a filter or smoother infers about each period.
type Estimates struct {
	// LogLik is the log-likelihood, with its 2π constants, of the periods after
	// the presample.
	LogLik float64
	// PeriodLogLik is the log density of each period's data given earlier data.
	PeriodLogLik []float64
	// Probability is indexed [period][regime].
	Probability [][]float64
	// States is the distribution of the states over all regimes.
	States Moments
}

func (e *Estimates) check() error {
	if e == nil {
		return errors.New("the estimates are nil: they come from a filter or smoother, such as statespace.Filter")
	}
	return nil
}

func newEstimates(states []string, regimes int, periods []frames.Period) Estimates {
	return Estimates{
		PeriodLogLik: make([]float64, len(periods)),
		Probability:  linalg.NewRows(len(periods), regimes),
		States:       newMoments(states, periods),
	}
}

// Probabilities returns Probability with dates, in columns regime1, regime2, ...
func (e *Estimates) Probabilities() (*frames.Frame, error) {
	if err := e.check(); err != nil {
		return nil, err
	}
	probabilities, err := regimeFrame(e.States.Start, e.Probability)
	if err != nil {
		return nil, err
	}
	return probabilities.WithNotes(e.States.Notes...), nil
}

func regimeFrame(start frames.Period, probability [][]float64) (*frames.Frame, error) {
	var names []string
	if len(probability) > 0 {
		for s := range probability[0] {
			names = append(names, fmt.Sprintf("regime%d", s+1))
		}
	}
	return frameOf(start, names, probability)
}

// frameOf dates a matrix that has a row for each period.
func frameOf(start frames.Period, names []string, rows [][]float64) (*frames.Frame, error) {
	columns := make([]frames.Column, len(names))
	for c, name := range names {
		columns[c] = frames.Column{Name: name, Values: make([]float64, len(rows))}
		for t, row := range rows {
			if len(row) < len(names) {
				return nil, fmt.Errorf("the row of %s has %d values, but there are %d series", start.Add(t), len(row), len(names))
			}
			columns[c].Values[t] = row[c]
		}
	}
	return frames.New(start, columns...)
}
