package switching

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/econb/econb/econ/internal/categorical"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/econ/markov"
)

// transitions is the workspace of a process: its matrices at one theta, and the
// counts from which they are estimated.
type transitions struct {
	*process
	each    []chainWork
	matrix  [][]float64 // between states
	initial []float64   // of the state before the sample
	moves   [][]float64 // counts between joint regimes
}

type chainWork struct {
	matrix, counts [][]float64
	initial        []float64 // the distribution of the earliest regime
	earliest       []float64 // its posterior weight
}

func newTransitions(p *process) *transitions {
	w := &transitions{
		process: p, matrix: linalg.NewRows(p.states, p.states),
		initial: make([]float64, p.states), moves: linalg.NewRows(p.joint, p.joint),
	}
	for _, chain := range p.chains {
		n := chain.regimes
		w.each = append(w.each, chainWork{linalg.NewRows(n, n), linalg.NewRows(n, n), make([]float64, n), make([]float64, n)})
	}
	return w
}

// set builds the transition matrix and the initial distribution of the states.
func (w *transitions) set(theta []float64) error {
	for k := range w.chains {
		if err := w.setChain(k, theta); err != nil {
			return err
		}
	}
	for state, row := range w.matrix {
		following := row[w.next(state, 0):][:w.joint]
		for regime := range following {
			following[regime] = w.jointProbability(state, regime)
		}
		p := 1.0
		for k, chain := range w.chains {
			p *= w.each[k].initial[chain.regimeOf[w.earlier(state, w.memory)]]
		}
		for lag := range w.memory {
			p *= w.jointProbability(w.earlier(state, lag+1), w.earlier(state, lag))
		}
		w.initial[state] = p
	}
	return nil
}

func (w *transitions) setChain(k int, theta []float64) error {
	work := w.each[k]
	w.chains[k].read(work.matrix, theta)
	for from, row := range work.matrix {
		if !(floats.Min(row) >= 0 && math.Abs(floats.Sum(row)-1) < 1e-8) {
			return &parameterError{"invalid transition probabilities", fmt.Sprintf(
				"the row of %s is %v: its probabilities must lie in [0, 1] and sum to one", w.transitionName(k, from, from), row)}
		}
	}
	if w.start == Ergodic {
		return ergodic(work.initial, work.matrix)
	}
	for i := range work.initial {
		work.initial[i] = 1 / float64(len(work.initial))
	}
	return nil
}

func (w *transitions) jointProbability(from, to int) float64 {
	p := 1.0
	for k := range w.chains {
		regimeOf := w.chains[k].regimeOf
		p *= w.each[k].matrix[regimeOf[from]][regimeOf[to]]
	}
	return p
}

// jointMatrix returns the transition matrix between joint regimes.
func (w *transitions) jointMatrix() [][]float64 {
	matrix := linalg.NewRows(w.joint, w.joint)
	for from, row := range matrix {
		for to := range row {
			row[to] = w.jointProbability(from, to)
		}
	}
	return matrix
}

func ergodic(distribution []float64, matrix [][]float64) error {
	chain, err := markov.NewChain(matrix)
	if err != nil {
		return err
	}
	p, err := chain.Ergodic()
	copy(distribution, p)
	return err
}

func (w *transitions) clearCounts() {
	linalg.ClearRows(w.moves)
	for _, work := range w.each {
		linalg.ClearRows(work.counts)
		clear(work.earliest)
	}
}

// countBefore adds the moves within the state before the sample.
func (w *transitions) countBefore(state int, weight float64) {
	for lag := range w.memory {
		w.moves[w.earlier(state, lag+1)][w.earlier(state, lag)] += weight
	}
	for k := range w.chains {
		w.each[k].earliest[w.chains[k].regimeOf[w.earlier(state, w.memory)]] += weight
	}
}

// unknownState stands for the state before a path that is taken as given from its first period on.
const unknownState = -1

// countPath counts each chain's moves along a path of states.
func (w *transitions) countPath(before int, path []spell) {
	w.clearCounts()
	if before != unknownState {
		w.countBefore(before, 1)
		w.moves[before%w.joint][path[0].state%w.joint]++
	}
	for i, spell := range path {
		regime := spell.state % w.joint
		w.moves[regime][regime] += float64(spell.end - spell.start - 1)
		if i > 0 {
			w.moves[path[i-1].state%w.joint][regime]++
		}
	}
	w.splitCounts()
}

// countExpected takes the counts from a filter that has been smoothed.
func (w *transitions) countExpected(filter *markov.Workspace) {
	w.clearCounts()
	for state, row := range filter.Moves {
		following := row[w.next(state, 0):][:w.joint]
		floats.Add(w.moves[state%w.joint], following)
	}
	for state, p := range filter.Before {
		w.countBefore(state, p)
	}
	w.splitCounts()
}

func (w *transitions) splitCounts() {
	for k := range w.chains {
		regimeOf := w.chains[k].regimeOf
		for from, row := range w.moves {
			for to, count := range row {
				w.each[k].counts[regimeOf[from]][regimeOf[to]] += count
			}
		}
	}
}

// estimate sets the transition matrices to the shares of the counts, each raised by extra, which may be negative.
func (w *transitions) estimate(theta []float64, extra float64) {
	for k, work := range w.each {
		for _, row := range work.counts {
			for to := range row {
				row[to] = max(row[to]+extra, 0)
			}
			normalize(row)
		}
		w.chains[k].write(theta, work.counts)
	}
}

// maximize is the M-step for the transition matrices, after set and countExpected. A prior adds extra to each count.
func (w *transitions) maximize(theta []float64, extra float64) {
	if w.start == Ergodic {
		for _, work := range w.each {
			work.allowForErgodicStart()
		}
	}
	w.estimate(theta, extra)
}

// logProduct returns the sum of the logs of all transition probabilities, after set.
func (w *transitions) logProduct() float64 {
	sum := 0.0
	for _, work := range w.each {
		for _, row := range work.matrix {
			for _, p := range row {
				sum += math.Log(p)
			}
		}
	}
	return sum
}

// allowForErgodicStart adds to the counts what the earliest regime says about
// the transition matrix H through its ergodic distribution p. The derivative of
// sum_j earliest[j] log p[j] in H[i][j] is p[i] g[j], with (I - H + 1p')g =
// earliest/p. Adding H[i][j] p[i] (g[j] - min g) to the count therefore makes
// the fixed point of EM the exact maximum of the likelihood.
func (c chainWork) allowForErgodicStart() {
	n := len(c.initial)
	system, g := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for i, row := range c.matrix {
		for j, h := range row {
			system.Set(i, j, c.initial[j]-h)
		}
		system.Set(i, i, system.At(i, i)+1)
		g.SetVec(i, c.earliest[i]/max(c.initial[i], leastProbability))
	}
	if g.SolveVec(system, g) != nil {
		return // the chain is all but reducible, and the plain counts serve
	}
	least := mat.Min(g)
	for i, row := range c.matrix {
		for j, h := range row {
			c.counts[i][j] += h * c.initial[i] * (g.AtVec(j) - least)
		}
	}
}

// draw draws each transition matrix from its Dirichlet posterior, after set and
// countPath. Under an ergodic start the draw is a Metropolis-Hastings proposal,
// accepted by the probability that it gives to the earliest regime.
func (w *transitions) draw(theta []float64, random *rand.Rand) {
	for k, work := range w.each {
		proposal := work.counts
		for _, row := range proposal {
			drawDirichlet(row, w.priorCount, random)
		}
		if w.start == Ergodic {
			current := floats.Dot(work.earliest, work.initial)
			if ergodic(work.initial, proposal) != nil || random.Float64()*current > floats.Dot(work.earliest, work.initial) {
				continue
			}
		}
		w.chains[k].write(theta, proposal)
	}
}

// normalize scales a row to sum to one, with no entry at zero.
func normalize(row []float64) {
	least := max(floats.Sum(row), leastProbability) * leastProbability
	for i := range row {
		row[i] = max(row[i], least)
	}
	floats.Scale(1/floats.Sum(row), row)
}

// drawStates continues the hidden process for count periods after a state drawn from the distribution now.
func (w *transitions) drawStates(now []float64, count int, random *rand.Rand) []int {
	path, state := make([]int, count), categorical.Draw(now, random)
	for t := range path {
		state = categorical.Draw(w.matrix[state], random)
		path[t] = state
	}
	return path
}
