package runstore

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"time"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/atomicfile"
)

// ShapeOf returns the periods and the column names of a frame.
func ShapeOf(frame *frames.Frame) Shape {
	return Shape{
		Frequency: frame.Frequency().String(),
		Start:     frame.Start().Time().Format(time.DateOnly),
		Span:      fmt.Sprintf("%v to %v", frame.Start(), frame.End()),
		Rows:      frame.Len(),
		Columns:   frame.Names(),
	}
}

// Flatten returns a frame's values, column by column.
func Flatten(frame *frames.Frame) []float64 {
	var values []float64
	for _, column := range frame.Columns() {
		values = append(values, column.Values...)
	}
	return values
}

// Frame inverts [Flatten] for a frame of this shape.
func (s Shape) Frame(values []float64) (*frames.Frame, error) {
	var year, month, day int
	if _, err := fmt.Sscanf(s.Start, "%d-%d-%d", &year, &month, &day); err != nil {
		return nil, fmt.Errorf("the start %q: %w", s.Start, err)
	}
	start := frames.Observation(year)
	if s.Frequency != frames.Undated.String() {
		frequency, err := frames.ParseFrequency(s.Frequency)
		if err != nil {
			return nil, err
		}
		start = frames.PeriodOf(time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC), frequency)
	}
	columns := make([]frames.Column, len(s.Columns))
	for i, name := range s.Columns {
		columns[i] = frames.Column{Name: name, Values: values[i*s.Rows : (i+1)*s.Rows]}
	}
	return frames.New(start, columns...)
}

// Describe returns the identity of some data, which may be nil.
func Describe(frame *frames.Frame) *Data {
	if frame == nil {
		return nil
	}
	data := &Data{Shape: ShapeOf(frame), Notes: frame.Notes()}
	for _, column := range frame.Columns() {
		for i, value := range column.Values {
			if math.IsNaN(value) {
				column.Values[i] = math.NaN() // NaNs differ in their bits
			}
		}
		data.ColumnChecksums = append(data.ColumnChecksums, Checksum(appendFloats(nil, column.Values))[:16])
	}
	data.Checksum = Checksum(fmt.Appendf(nil, "%q %q %q %q", data.Frequency, data.Start, data.Columns, data.ColumnChecksums))
	return data
}

// WriteData writes data.csv: each period's name, and then its values in full.
func (f Folder) WriteData(frame *frames.Frame) error {
	if frame == nil {
		return nil
	}
	return atomicfile.Write(f.path(dataFile), func(w io.Writer) error {
		if err := csv.NewWriter(w).WriteAll([][]string{append([]string{"date"}, frame.Names()...)}); err != nil {
			return err
		}
		columns := frame.Columns()
		row := make([]float64, len(columns))
		for t, period := range frame.Periods() {
			for i, column := range columns {
				row[i] = column.Values[t]
			}
			if _, err := w.Write(appendCells([]byte(period.String()), row)); err != nil {
				return err
			}
		}
		return nil
	})
}

// ReadData reads data.csv and checks it against the manifest. It takes the periods from
// the manifest, so that no rule for guessing dates can ever change an old run's data.
func (f Folder) ReadData(data *Data) (*frames.Frame, error) {
	if data == nil {
		return nil, nil
	}
	file, err := os.Open(f.path(dataFile))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	changed := fmt.Errorf("%w: %s is not the data that it was estimated on", ErrDamaged, file.Name())
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || data.Rows < 0 || len(records) != data.Rows+1 || len(records[0]) != len(data.Columns)+1 {
		return nil, changed
	}
	values, row := make([]float64, data.Rows*len(data.Columns)), make([]float64, len(data.Columns))
	for t, record := range records[1:] {
		if parseCells(row, record[1:]) != nil {
			return nil, changed
		}
		for i, value := range row {
			values[i*data.Rows+t] = value
		}
	}
	frame, err := data.Frame(values)
	if err != nil || Describe(frame).Checksum != data.Checksum {
		return nil, changed
	}
	return frame.WithNotes(data.Notes...), nil
}

// latentName is the name under which latent.bin is kept once the chains have grown longer.
func (d *Draws) latentName() string { return fmt.Sprintf("latent-%d.bin", d.length) }

func (d *Draws) latentContent() ([]byte, error) {
	for _, name := range []string{latentFile, d.latentName()} {
		if content, err := os.ReadFile(d.folder.path(name)); err == nil && checksumOf(writing(content)) == d.checksums[latentFile] {
			return content, nil
		}
	}
	return nil, fmt.Errorf("%w: %s is damaged, missing or of another run than this fit", ErrDamaged, d.folder.path(latentFile))
}

// FlatLatent reads the draws in latent.bin, which have the given shape, each as [Flatten] gives it.
func (d *Draws) FlatLatent(shape Shape) ([][]float64, error) {
	content, err := d.latentContent()
	if err != nil {
		return nil, err
	}
	size := shape.Rows * len(shape.Columns)
	if size <= 0 || len(content) == 0 || len(content)%(floatSize*size) != 0 {
		return nil, fmt.Errorf("%w: %s is cut short", ErrDamaged, d.folder.path(latentFile))
	}
	values := make([]float64, len(content)/floatSize)
	decodeFloats(values, content)
	return slices.Collect(slices.Chunk(values, size)), nil
}

// Latent reads the draws in latent.bin, which have the given shape.
func (d *Draws) Latent(shape Shape) ([]*frames.Frame, error) {
	flat, err := d.FlatLatent(shape)
	draws := make([]*frames.Frame, len(flat))
	for i := 0; i < len(flat) && err == nil; i++ {
		draws[i], err = shape.Frame(flat[i])
	}
	return draws, err
}
