package runstore

import (
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/progress"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestDrawsSurviveBlocksTextAndLongerChains(t *testing.T) {
	const short, long = blockRows + 7, 2*blockRows - 3
	folder, ctx := Folder(t.TempDir()), progress.WithNotes(t.Context(), io.Discard)
	value := func(chain, draw, column int) float64 { return float64(1+chain) / (3 + float64(3*draw+column)) }
	m := NewManifest(Identity{Model: Model{Parameters: []Parameter{{Name: "a, quoted", Prior: "flat"}}}, Options: Options{Chains: 2}})
	var draws *Draws
	for _, length := range []int{short, long} {
		work := folder.Work(m.Options.Draws)
		for chain := range m.Options.Chains {
			log, err := work.OpenLog(chain, Mark{})
			check(t, err)
			for draw := m.Options.Draws; draw < length; draw++ {
				check(t, log.Append([]float64{value(chain, draw, 0), value(chain, draw, 1), value(chain, draw, 2)}))
			}
			mark, err := log.Commit()
			check(t, errors.Join(err, log.Close()))
			if !work.LogReaches(chain, mark) || work.LogReaches(chain, Mark{mark.Bytes, mark.Checksum + 1}) {
				t.Error("the checksum of the log is wrong")
			}
		}
		if m.Result != nil {
			m.Earlier = []Earlier{{m.Options.Draws, m.Result}}
		}
		m.Options.Draws = length
		m.Result = &Result{Columns: []string{"a, quoted", LogLikColumn, LogPriorColumn}, Posterior: make([]Statistics, 1), Mode: Mode{Values: []Number{0}}}
		var err error
		draws, err = folder.Merge(m, draws, work, nil)
		check(t, errors.Join(err, folder.Finish(m)))
	}
	for _, length := range []int{short, long, short} { // the later ones from draws.csv
		draws, err := folder.Draws(ctx, m, length, Shared)
		check(t, err)
		column, err := draws.Column(1)
		check(t, err)
		for _, n := range []int{3, 1000, 1 << 30} {
			seen := 0
			check(t, draws.Spaced(n, func(number int, row []float64) {
				chain, draw := number/length, number%length
				if seen++; row[0] != value(chain, draw, 0) || row[1] != value(chain, draw, 1) || column[number] != row[1] {
					t.Fatalf("row %d is %v", number, row)
				}
			}))
			if seen != min(n, 2*length) {
				t.Errorf("asked for %d rows, and got %d", n, seen)
			}
		}
		check(t, os.Remove(folder.path(drawsFile)))
	}
}

func TestAStateIsReadOnlyWithTheFieldsThatWroteIt(t *testing.T) {
	type before struct{ Steps []struct{ Size float64 } }
	type renamed struct{ Steps []struct{ Size float64 } }
	type after struct {
		Steps []struct{ Size, Scale float64 }
	}
	work := Work(t.TempDir())
	check(t, PlanCheckpoint[before](work).Save(&before{Steps: make([]struct{ Size float64 }, 2)}))
	if state, _ := PlanCheckpoint[renamed](work).Load(nil); state == nil || PlanCheckpoint[renamed](work).IsForeign() {
		t.Error("a state with the same fields was not read")
	}
	if state, _ := PlanCheckpoint[after](work).Load(nil); state != nil || !PlanCheckpoint[after](work).IsForeign() {
		t.Error("a state was read with a field that it lacks")
	}
}

func TestDataOfEveryFrequencyComeBackExactly(t *testing.T) {
	day := frames.Month(2024, 3).Time()
	for _, start := range []frames.Period{
		frames.Observation(1), frames.Year(1790), frames.Quarter(1966, 2), frames.Month(2000, 12),
		frames.PeriodOf(day, frames.Weekly), frames.PeriodOf(day, frames.Daily), frames.PeriodOf(day, frames.CalendarDaily),
	} {
		frame, err := frames.New(start, frames.Column{Name: "Δy, real", Values: []float64{1.0 / 3, math.NaN(), -99.99}})
		check(t, err)
		folder := Folder(t.TempDir())
		check(t, folder.WriteData(frame))
		back, err := folder.ReadData(Describe(frame))
		if err != nil || !slices.Equal(back.Periods(), frame.Periods()) || back.String() != frame.String() {
			t.Errorf("%v came back as %v, %v", frame, back, err)
		}
	}
}
