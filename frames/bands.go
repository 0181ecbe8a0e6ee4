package frames

import (
	"errors"
	"fmt"
	"slices"
)

// Bands are dated series with their uncertainty, such as posterior medians with
// 90% intervals. All the frames have the same periods and column names.
type Bands struct {
	Center, Lower, Upper *Frame
	Level                float64 // probability between Lower and Upper, such as 0.9; 0 if unknown
	Inner                []Band  // narrower bands, widest first, which make a fan chart
}

// A Band is one of the inner intervals of a fan.
type Band struct {
	Level        float64
	Lower, Upper *Frame
}

// Check reports an error unless all the frames are there, with the same periods and names.
func (b *Bands) Check() error {
	if b == nil || b.Center == nil {
		return errors.New("the bands have no center")
	}
	for _, band := range b.All() {
		for _, edge := range []*Frame{band.Lower, band.Upper} {
			if edge == nil {
				return errors.New("a band lacks its lower or upper edge")
			}
			if edge.start != b.Center.start || edge.rows != b.Center.rows || !slices.Equal(edge.Names(), b.Center.Names()) {
				return fmt.Errorf("a band has %s, but its center has %s", edge.Outline(), b.Center.Outline())
			}
		}
	}
	return nil
}

// All returns the outer band and then the inner ones.
func (b *Bands) All() []Band {
	if b == nil {
		return nil
	}
	return append([]Band{{b.Level, b.Lower, b.Upper}}, b.Inner...)
}

// Select returns the bands of the named columns.
func (b *Bands) Select(names ...string) (*Bands, error) {
	return b.apply(func(f *Frame) (*Frame, error) { return f.Select(names...) })
}

// Window returns the bands over part of the sample, as [Frame.Window] does.
func (b *Bands) Window(from, to string) (*Bands, error) {
	return b.apply(func(f *Frame) (*Frame, error) { return f.Window(from, to) })
}

// Rename takes pairs of names, old then new.
func (b *Bands) Rename(oldNew ...string) (*Bands, error) {
	return b.apply(func(f *Frame) (*Frame, error) { return f.Rename(oldNew...) })
}

// Scale multiplies the center and every band by factor.
func (b *Bands) Scale(factor float64) *Bands {
	scaled, err := b.apply(func(f *Frame) (*Frame, error) { return f.Scale(factor), nil })
	if err != nil {
		return b // still fails Check, in whatever uses it next
	}
	if factor < 0 {
		scaled.Lower, scaled.Upper = scaled.Upper, scaled.Lower
		for k, band := range scaled.Inner {
			scaled.Inner[k] = Band{band.Level, band.Upper, band.Lower}
		}
	}
	return scaled
}

// Table returns a row for each period, and for each series the columns NAME,
// "NAME lower" and "NAME upper", then "NAME 68% lower" and so on for a fan. If
// the bands fail [Bands.Check], the table is empty and its note says why.
func (b *Bands) Table() *Table {
	if err := b.Check(); err != nil {
		return &Table{notes: []string{err.Error()}}
	}
	table := b.Center.withSeries(nil).Table()
	for j, s := range b.Center.series {
		line := Line{Name: s.name, Values: s.values, Lower: b.Lower.series[j].values, Upper: b.Upper.series[j].values}
		for _, band := range b.Inner {
			line.Inner = append(line.Inner, LineBand{band.Level, band.Lower.series[j].values, band.Upper.series[j].values})
		}
		table.addLine(line)
	}
	if b.Level > 0 {
		return table.WithNotes(fmt.Sprintf("Lower and upper bound a %.4g%% interval.", 100*b.Level))
	}
	return table
}

// String returns the first and last rows of [Bands.Table] as text.
func (b *Bands) String() string { return b.Table().preview().text() }

// HTML returns the first and last rows of [Bands.Table] as HTML.
func (b *Bands) HTML() string { return b.Table().preview().html() }

func (b *Bands) apply(change func(*Frame) (*Frame, error)) (*Bands, error) {
	if err := b.Check(); err != nil {
		return nil, err
	}
	changed := &Bands{b.Center, b.Lower, b.Upper, b.Level, slices.Clone(b.Inner)}
	targets := []**Frame{&changed.Center, &changed.Lower, &changed.Upper}
	for k := range changed.Inner {
		targets = append(targets, &changed.Inner[k].Lower, &changed.Inner[k].Upper)
	}
	for _, target := range targets {
		var err error
		if *target, err = change(*target); err != nil {
			return nil, err
		}
	}
	return changed, nil
}
