package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Room is the space that an axis has for its ticks. The tickers of this package
// embed it, and choose the finest ticks that it holds.
type Room struct {
	Length     vg.Length
	Style      text.Style
	Horizontal bool
}

func (r *Room) setRoom(room Room) { *r = room }

// spacing is the least distance between ticks that looks calm: wider on a long axis.
func (r Room) spacing() vg.Length {
	size := r.Style.Font.Size
	if r.Horizontal {
		return max(2.6*size, r.Length/13)
	}
	return max(1.75*size, r.Length/9.5)
}

// holds reports whether ticks that are a share of the axis apart leave their labels room.
func (r Room) holds(ticks []plot.Tick, share float64) bool {
	distance := r.Length * vg.Length(share)
	if distance < r.spacing() {
		return false
	}
	for _, tick := range ticks {
		if r.Horizontal && distance < r.Style.Width(tick.Label)+0.9*r.Style.Font.Size {
			return false
		}
	}
	return true
}

// Numbers puts ticks at multiples of 1, 2 or 5 times a power of ten.
type Numbers struct {
	Room
	Whole bool // no ticks between integers, as for horizons and lags
}

// Ticks implements plot.Ticker.
func (n *Numbers) Ticks(low, high float64) []plot.Tick {
	span := high - low
	if !(span > 0) || math.IsInf(span, 0) {
		return nil
	}
	var finer []plot.Tick
	power := int(math.Floor(math.Log10(span))) - 2
	if n.Whole {
		power = max(power, 0)
	}
	for ; ; power++ {
		for _, factor := range []float64{1, 2, 5} {
			share := factor * math.Pow10(power) / span
			if share < 0.02 {
				continue
			}
			ticks := multiples(low, high, factor, power)
			switch {
			case len(ticks) < 2 && len(finer) > 0:
				return n.ends(finer, span) // one tick gives no scale
			case share > 1 || n.holds(ticks, share):
				return ticks
			}
			finer = ticks
		}
	}
}

// ends keeps the first and the last of ticks that are too close, or else only the first.
func (n *Numbers) ends(ticks []plot.Tick, span float64) []plot.Tick {
	first, last := ticks[0], ticks[len(ticks)-1]
	needed := 1.1 * n.Style.Font.Size
	if n.Horizontal {
		needed = (n.Style.Width(first.Label)+n.Style.Width(last.Label))/2 + n.Style.Font.Size/2
	}
	if n.Length*vg.Length((last.Value-first.Value)/span) < needed {
		return ticks[:1]
	}
	return []plot.Tick{first, last}
}

// multiples returns ticks at the multiples of factor × 10^power.
func multiples(low, high, factor float64, power int) []plot.Tick {
	step := factor * math.Pow10(power)
	first, last := math.Ceil(low/step-1e-9), math.Floor(high/step+1e-9)
	largest := step * max(math.Abs(first), math.Abs(last))
	var ticks []plot.Tick
	for i := range int(last-first) + 1 {
		value := (first + float64(i)) * step
		ticks = append(ticks, plot.Tick{Value: value, Label: formatNumber(value, power, largest)})
	}
	return ticks
}

// formatNumber writes a multiple of 10^power, in the notation that suits the largest number of its axis.
func formatNumber(value float64, power int, largest float64) string {
	if value == 0 {
		return "0"
	}
	if largest >= 1e-3 && largest < 1e7 {
		return withMinus(strconv.FormatFloat(value, 'f', max(0, -power), 64))
	}
	exponent := int(math.Floor(math.Log10(largest) + 1e-9))
	mantissa := strconv.FormatFloat(value/math.Pow10(exponent), 'f', max(0, exponent-power), 64)
	return withMinus(mantissa + "×10^{" + strconv.Itoa(exponent) + "}")
}

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }

// Logarithms puts ticks on a logarithmic axis.
type Logarithms struct{ Room }

// Ticks implements plot.Ticker.
func (l *Logarithms) Ticks(low, high float64) []plot.Tick {
	decades := math.Log10(high) - math.Log10(low)
	if !(decades > 0) || math.IsInf(decades, 0) {
		return nil
	}
	if decades < 1 {
		// Evenly spaced numbers crowd at the upper end, where the axis is this much shorter.
		room := l.Room
		room.Length *= vg.Length((high - low) / high / math.Log(high/low))
		return (&Numbers{Room: room}).Ticks(low, high)
	}
	for _, factors := range [][]float64{{1, 2, 5}, {1, 3}} {
		if ticks := powers(low, high, factors, 1); l.holds(ticks, math.Log10(factors[1])/decades) {
			return ticks
		}
	}
	for every := 1; ; every++ {
		if ticks := powers(low, high, []float64{1}, every); len(ticks) < 2 || l.holds(ticks, float64(every)/decades) {
			return ticks
		}
	}
}

// powers returns ticks at the factors times every so-manyth power of ten.
func powers(low, high float64, factors []float64, every int) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); power <= int(math.Ceil(math.Log10(high))); power++ {
		for _, factor := range factors {
			value := factor * math.Pow10(power)
			if power%every != 0 || value < low*(1-1e-9) || value > high*(1+1e-9) {
				continue
			}
			label := strconv.FormatFloat(value, 'f', max(0, -power), 64)
			if low < 1e-4 || high > 1e6 {
				label = strings.TrimPrefix(withMinus(strconv.Itoa(int(factor))+"×10^{"+strconv.Itoa(power)+"}"), "1×")
			}
			ticks = append(ticks, plot.Tick{Value: value, Label: label})
		}
	}
	return ticks
}

// Categories puts names at 0, 1, 2, ...
type Categories struct {
	Room
	Names []string
}

// longestUpright is where a name that reads upwards breaks, in multiples of the font's size.
const longestUpright = 12

func (c *Categories) slot() vg.Length { return c.Length / vg.Length(len(c.Names)+1) }

// upright reports whether some word is too wide to stand under its bar.
func (c *Categories) upright() bool {
	for _, name := range c.Names {
		for word := range strings.FieldsSeq(name) {
			if c.Style.Width(word) > c.slot()-2*textGap {
				return true
			}
		}
	}
	return false
}

// Ticks implements plot.Ticker. Of more names than fit, it shows evenly spaced ones.
func (c *Categories) Ticks(_, _ float64) []plot.Tick {
	width, upright := c.slot()-2*textGap, c.upright()
	if upright {
		width = longestUpright * c.Style.Font.Size
	}
	labels, every := make([]string, len(c.Names)), 1
	for i, name := range c.Names {
		labels[i] = Wrap(name, c.Style, width)
		if upright {
			every = max(every, int(math.Ceil(float64(c.Style.Height(labels[i])/c.slot()))))
		}
	}
	var ticks []plot.Tick
	for i := 0; i < len(labels); i += every {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: labels[i]})
	}
	return ticks
}
