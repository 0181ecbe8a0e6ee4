package chart

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/plot"

	"github.com/econb/econb/frames"
)

// Dates puts ticks on an axis of decimal years: at days, months, quarters or
// years, and never finer than the data.
type Dates struct {
	Room
	Frequency frames.Frequency
}

// A dateStep is a distance between ticks, in periods of some frequency.
type dateStep struct {
	frequency frames.Frequency
	periods   int
}

var dateSteps = []dateStep{
	{frames.CalendarDaily, 1}, {frames.CalendarDaily, 2}, {frames.CalendarDaily, 7}, {frames.CalendarDaily, 14},
	{frames.Monthly, 1}, {frames.Monthly, 2}, {frames.Monthly, 3}, {frames.Monthly, 6},
	{frames.Quarterly, 1}, {frames.Quarterly, 2},
}

// Ticks implements plot.Ticker.
func (d *Dates) Ticks(low, high float64) []plot.Tick {
	for _, step := range dateSteps {
		share := float64(step.periods) / float64(step.frequency.PerYear()) / (high - low)
		if !d.suits(step) || !(share > 0.02) {
			continue
		}
		if ticks := step.ticks(low, high); len(ticks) > 0 && d.holds(ticks, 0.9*share) {
			return ticks
		}
	}
	return (&Numbers{Room: d.Room, Whole: true}).Ticks(low, high)
}

func (d *Dates) suits(step dateStep) bool {
	switch step.frequency {
	case frames.Quarterly:
		return d.Frequency == frames.Quarterly
	case frames.Monthly:
		return d.Frequency >= frames.Monthly
	default:
		return d.Frequency >= frames.Weekly
	}
}

func (s dateStep) ticks(low, high float64) []plot.Tick {
	january := time.Date(int(math.Floor(low)), time.January, 1, 0, 0, 0, 0, time.UTC)
	var ticks []plot.Tick
	for p := frames.PeriodOf(january, s.frequency); p.Decimal() <= high+1e-9; p = p.Add(s.periods) {
		if p.Decimal() < low-1e-9 {
			continue
		}
		label := fmt.Sprintf("%dQ%d", p.Year(), p.Quarter())
		switch s.frequency {
		case frames.Monthly:
			label = p.Time().Format("Jan 2006")
		case frames.CalendarDaily:
			label = p.Time().Format("2 Jan 2006")
		}
		ticks = append(ticks, plot.Tick{Value: p.Decimal(), Label: label})
	}
	return ticks
}
