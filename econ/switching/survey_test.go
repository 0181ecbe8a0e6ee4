package switching

import (
	"strings"
	"testing"

	"github.com/econb/econb/frames"
)

// Two regimes cover three levels in two ways. The jumps between them fail once the basins misstate the transitions.
func TestChainsThatCannotJumpBetweenModesSaySo(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	data, err := frames.Read("testdata/plateaus.csv")
	check(err)
	model, err := NewRegression("y", nil, Options{})
	check(err)
	work, err := model.bind(data, false)
	check(err)
	peaks, err := work.Peaks(t.Context(), 1, 0)
	check(err)
	s, err := work.newSweeper(peaks.Points[0])
	check(err)
	survey, err := s.Survey(t.Context(), peaks.Points, 1)
	if check(err); len(survey.Shares) != 2 || len(survey.Warnings) > 0 {
		t.Fatalf("sound jumps give the shares %v and the warnings %q", survey.Shares, survey.Warnings)
	}
	for i := range s.basins {
		s.basins[i].Counts = [][][]float64{{{0, 500}, {500, 0}}}
	}
	survey, err = s.tryJumps(t.Context(), newRandom(1))
	if check(err); survey.Shares != nil || !strings.Contains(strings.Join(survey.Warnings, " "), "at least 2 modes, and the chains hardly move") {
		t.Errorf("failing jumps give the shares %v and the warnings %q", survey.Shares, survey.Warnings)
	}
}
