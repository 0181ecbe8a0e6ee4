package markov

import (
	"fmt"

	"github.com/econb/econb/econ/internal/linalg"
)

// ReducibleError reports a chain whose long-run distribution depends on where it starts.
type ReducibleError struct {
	// First and Second are regimes, counted from zero, that never lead to each other.
	First, Second int
}

func (e *ReducibleError) Error() string {
	if e == nil {
		return ""
	}
	return fmt.Sprintf("the chain has no unique ergodic distribution, because regimes %d and %d never lead to each other: "+
		"give an initial distribution, or allow a move between them", e.First+1, e.Second+1)
}

// Reason names the failure in a sampler's count of rejected draws.
func (e *ReducibleError) Reason() string { return "no unique ergodic distribution" }

// Ergodic returns the distribution p with p T = p: the long-run share of time
// in each regime. Regimes that are left for good get zero, and a periodic chain
// gets its time average. If the chain can be trapped in either of two sets of
// regimes, the error is a [*ReducibleError].
func (c *Chain) Ergodic() ([]float64, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	recurrent, err := c.recurrentClass()
	if err != nil {
		return nil, err
	}
	within := linalg.NewRows(len(recurrent), len(recurrent))
	for i, from := range recurrent {
		for j, to := range recurrent {
			within[i][j] = c.transition[from][to]
		}
	}
	ergodic := make([]float64, c.Regimes())
	for i, p := range stationary(within) {
		ergodic[recurrent[i]] = p
	}
	return ergodic, nil
}

// recurrentClass returns the one set of regimes that is never left.
func (c *Chain) recurrentClass() ([]int, error) {
	reaches := c.reachability()
	var class []int
	for i := range reaches {
		returns := true
		for j := range reaches {
			returns = returns && (!reaches[i][j] || reaches[j][i])
		}
		if !returns {
			continue
		}
		if len(class) > 0 && !reaches[class[0]][i] {
			return nil, &ReducibleError{First: class[0], Second: i}
		}
		class = append(class, i)
	}
	return class, nil
}

// reachability tells whether each regime can lead to each other (Warshall's algorithm).
func (c *Chain) reachability() [][]bool {
	reaches := make([][]bool, c.Regimes())
	for from, row := range c.transition {
		reaches[from] = make([]bool, len(row))
		for to, p := range row {
			reaches[from][to] = p > 0
		}
	}
	for via := range reaches {
		for _, row := range reaches {
			if row[via] {
				for to, onward := range reaches[via] {
					row[to] = row[to] || onward
				}
			}
		}
	}
	return reaches
}

// stationary solves p T = p for an irreducible T, which it overwrites. The
// Grassmann-Taksar-Heyman elimination never subtracts, so it stays accurate
// when regimes are very persistent.
func stationary(t [][]float64) []float64 {
	for k := len(t) - 1; k > 0; k-- {
		leave := 0.0
		for _, p := range t[k][:k] {
			leave += p
		}
		for i := range k {
			t[i][k] /= leave
			for j := range k {
				t[i][j] += t[i][k] * t[k][j]
			}
		}
	}
	p := make([]float64, len(t))
	p[0] = 1
	total := 1.0
	for k := 1; k < len(t); k++ {
		for i := range k {
			p[k] += p[i] * t[i][k]
		}
		total += p[k]
	}
	for k := range p {
		p[k] /= total
	}
	return p
}
