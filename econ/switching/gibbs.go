package switching

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/internal/hidden"
	"github.com/econb/econb/econ/internal/linalg"
	"github.com/econb/econb/frames"
)

// firstPathAttempts is how many paths the first sweep may draw to find one that fills every regime.
const firstPathAttempts = 2000

// NewSweeper returns one chain of the Gibbs sampler that [econ.Estimate] runs.
// A sweep draws the whole path of regimes, then all coefficients jointly, the
// variances, and the transition matrices. A path that leaves a regime too few
// observations for a proper posterior is rejected, and the last one kept.
// Within Estimate the chains also jump between the separate modes that its search has found.
func (m *model) NewSweeper(data *frames.Frame, start []float64) (econ.Sweeper, error) {
	work, err := m.bind(data, false)
	if err != nil {
		return nil, err
	}
	if len(start) != len(m.parameters) {
		return nil, fmt.Errorf("the sampler's start has %d values for %d parameters", len(start), len(m.parameters))
	}
	s, err := work.newSweeper(start)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// SamplerRevision implements [econ.Reviser].
func (m *model) SamplerRevision() (number int, reason string) {
	switch v, isVAR := m.owner.(*VAR); {
	case m.owner == nil:
		return 1, ""
	case m.process.states > 1 && (!isVAR || v.options.Path == ""):
		return 2, "its chains all started at one peak of the likelihood, and could miss the others"
	case m.informative():
		return 2, "its mode ignored the prior"
	}
	return 1, ""
}

func (m *machine) newSweeper(start []float64) (*sweeper, error) {
	if _, err := m.logLik(start); err != nil {
		return nil, err
	}
	s := &sweeper{machine: m, proposal: make([]int, m.sample.periods), saved: make([]float64, len(start))}
	if m.imposed != nil {
		s.current = regimePath{Before: unknownState, States: m.imposed}
		s.spells = splitSpells(nil, m.imposed)
		return s, nil
	}
	m.filter.Smooth()
	for _, chain := range m.transitions.chains {
		s.labels = append(s.labels, newLabeller(&chain, m.filter.Smoothed))
	}
	return s, nil
}

type regimePath struct {
	Before int
	States []int
}

type sweeper struct {
	*machine
	current  regimePath
	proposal []int
	spells   []spell // of the path in use
	saved    []float64
	labels   []*labeller

	basins    []basin // the modes between which it jumps
	exchanges hidden.Exchanges
}

var _ hidden.Sweeper = (*sweeper)(nil)

// Sweep implements [econ.Sweeper].
func (s *sweeper) Sweep(theta []float64, random *rand.Rand, _ bool) error {
	var err error
	switch {
	case s.imposed != nil:
		err = s.equations.draw(theta, s.spells, random)
	case len(s.basins) > 1 && s.current.States != nil && random.Float64() < jumpShare:
		err = s.jump(theta, random)
	default:
		err = s.drawPathAndEquations(theta, random)
	}
	if err != nil {
		return err
	}
	s.transitions.countPath(s.current.Before, s.spells)
	s.transitions.draw(theta, random)
	s.relabel(theta)
	return nil
}

func (s *sweeper) drawPathAndEquations(theta []float64, random *rand.Rand) error {
	if _, err := s.logLik(theta); err != nil {
		return err
	}
	copy(s.saved, theta)
	for range firstPathAttempts {
		if err := s.drawWithNewPath(theta, random); !errors.Is(err, errThinPath) {
			return err
		}
		copy(theta, s.saved)
		if s.current.States != nil {
			return s.drawWithLastPath(theta, random)
		}
	}
	return fmt.Errorf("%w, so that flat priors give no posterior: use fewer regimes, or give proper priors", errThinPath)
}

// drawWithNewPath draws a path from the filter, and the equations given it. It keeps the path unless that is too thin.
func (s *sweeper) drawWithNewPath(theta []float64, random *rand.Rand) error {
	before := s.filter.SamplePath(s.proposal, random)
	s.spells = splitSpells(s.spells, s.proposal)
	err := s.equations.draw(theta, s.spells, random)
	if !errors.Is(err, errThinPath) {
		s.current = regimePath{before, append(s.current.States[:0], s.proposal...)}
	}
	return err
}

func (s *sweeper) drawWithLastPath(theta []float64, random *rand.Rand) error {
	s.spells = splitSpells(s.spells, s.current.States)
	return s.equations.draw(theta, s.spells, random)
}

func (s *sweeper) relabel(theta []float64) {
	for k, labels := range s.labels {
		order := labels.find(theta, s.current.States)
		if slices.IsSorted(order) {
			continue
		}
		p := s.transitions.process
		p.chains[k].relabel(theta, order)
		s.current.Before = p.relabelState(s.current.Before, k, order)
		for t, state := range s.current.States {
			s.current.States[t] = p.relabelState(state, k, order)
		}
	}
}

// Latent implements [econ.LatentSweeper]: indicators of the last path's regimes.
func (s *sweeper) Latent() (*frames.Frame, error) {
	if s.current.States == nil {
		return nil, errors.New("the sampler has not drawn a path yet")
	}
	return s.sample.frame(s.transitions.indicatorColumns(s.current.States)...)
}

// MarshalBinary saves the path, to which the sampler returns when it rejects one.
func (s *sweeper) MarshalBinary() ([]byte, error) { return json.Marshal(s.current) }

// UnmarshalBinary restores what MarshalBinary saved.
func (s *sweeper) UnmarshalBinary(saved []byte) error {
	var path regimePath
	if err := json.Unmarshal(saved, &path); err != nil {
		return fmt.Errorf("the saved path of regimes is damaged: %w", err)
	}
	states := s.transitions.states
	outside := func(state int) bool { return state < 0 || state >= states }
	if path.States != nil && len(path.States) != s.sample.periods || slices.ContainsFunc(path.States, outside) ||
		path.Before != unknownState && outside(path.Before) {
		return errors.New("the saved path of regimes belongs to another model or sample")
	}
	s.current = path
	return nil
}

// A labeller keeps the labels of one chain's regimes from switching between
// draws. If one quantity switches, it orders them. If several do, that order
// would mix regimes that differ in the others, so each regime takes the label
// of the mode's regime with which it shares the most periods.
type labeller struct {
	chain     *chainLayout
	reference [][]float64 // the mode's smoothed probabilities, [regime][period]
	overlap   [][]float64 // [label][drawn regime]
	order     []int
}

func newLabeller(chain *chainLayout, smoothed [][]float64) *labeller {
	return &labeller{chain, chain.marginal(smoothed), linalg.NewRows(chain.regimes, chain.regimes), make([]int, chain.regimes)}
}

func (l *labeller) find(theta []float64, path []int) (order []int) {
	if len(l.chain.terms) <= 1 {
		l.chain.rank(l.order, theta)
		return l.order
	}
	for label, row := range l.overlap {
		clear(row)
		for t, p := range l.reference[label] {
			row[l.chain.regimeOf[path[t]]] += p
		}
		l.order[label] = label
	}
	for improved := true; improved; {
		improved = false
		for i, a := range l.overlap {
			for j, b := range l.overlap[:i] {
				if a[l.order[j]]+b[l.order[i]] > (a[l.order[i]]+b[l.order[j]])*(1+1e-12) {
					l.order[i], l.order[j], improved = l.order[j], l.order[i], true
				}
			}
		}
	}
	return l.order
}
