package switching

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/frames"
)

func (v *VAR) readPath(s *sample, column []float64) ([]int, error) {
	path := make([]int, s.periods)
	for t, value := range column[s.first:][:s.periods] {
		if err := v.checkRegime(value, s.period(t)); err != nil {
			return nil, err
		}
		path[t] = int(value) - 1
	}
	return path, nil
}

// laterRegimes returns the column of the imposed path. After the row last it may have gaps.
func (v *VAR) laterRegimes(data *frames.Frame, last int) ([]float64, error) {
	column, err := readColumn(data, v.options.Path)
	for row := last + 1; row < len(column) && err == nil; row++ {
		if !math.IsNaN(column[row]) {
			err = v.checkRegime(column[row], data.Start().Add(row))
		}
	}
	return column, err
}

func (v *VAR) checkRegime(value float64, date frames.Period) error {
	if value != math.Trunc(value) || value < 1 || value > float64(v.options.Regimes) {
		return fmt.Errorf("column %q is %g in %s: an imposed regime is a whole number from 1 to %d", v.options.Path, value, date, v.options.Regimes)
	}
	return nil
}

// Path returns a frame with one column, of the given name, that holds the number
// (1, 2, ...) of the column of probabilities that is highest in each period.
// Joined to the data, it serves as [VAROptions.Path].
func Path(name string, probabilities *frames.Frame) (*frames.Frame, error) {
	if probabilities == nil || len(probabilities.Names()) < 2 {
		return nil, errors.New("a path needs a column of probabilities for each of two or more regimes")
	}
	spells, err := markov.Dates(probabilities)
	if err != nil {
		return nil, err
	}
	path := missing(probabilities.Len())
	for _, spell := range spells {
		for t := range spell.Periods() {
			path[spell.First.Sub(probabilities.Start())+t] = float64(1 + slices.Index(probabilities.Names(), spell.Regime))
		}
	}
	return labelled(probabilities, probabilities.Start(), []frames.Column{{Name: name, Values: path}})
}
