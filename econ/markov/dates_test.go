package markov_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/econb/econb/econ/markov"
	"github.com/econb/econb/frames"
)

func TestDates(t *testing.T) {
	nan := math.NaN()
	probabilities := must(frames.New(frames.Quarter(1990, 1),
		frames.Column{Name: "high", Values: []float64{0.9, 0.7, 0.2, nan, 0.1, 0.6}},
		frames.Column{Name: "low", Values: []float64{0.1, 0.3, 0.8, nan, 0.9, 0.4}},
		frames.Column{Name: "other", Values: []float64{1, 1, 1, 1, 1, 1}}))
	for want, names := range map[string][]string{
		"high 1990Q1 2 0.80, low 1990Q3 1 0.80, low 1991Q1 1 0.90, high 1991Q2 1 0.60": {"high", "low"},
		"high 1990Q1 2 0.80, high 1991Q2 1 0.60":                                       {"high"},
	} {
		var got []string
		spells := must(markov.Dates(probabilities, names...))
		for _, spell := range spells {
			got = append(got, fmt.Sprintf("%s %s %d %.2f", spell.Regime, spell.First, spell.Periods(), spell.Probability))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("got %v, want %s", got, want)
		}
		if periods := must(spells.Table().Value("1990Q1 to 1990Q2", "periods")); periods != 2 {
			t.Errorf("the table has %g periods", periods)
		}
	}
	if _, err := markov.Dates(probabilities); err == nil || !strings.Contains(err.Error(), "1990Q1") {
		t.Errorf("columns of two chains gave %v", err)
	}
	if text := (markov.Spells{}).String() + (markov.Spells{}).HTML(); strings.Count(text, "Regime dates") != 2 {
		t.Errorf("no spells print as %q", text)
	}
}
