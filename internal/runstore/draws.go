package runstore

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/econb/econb/internal/atomicfile"
)

// draws.bin holds the rows of all chains in blocks of blockRows, the last one shorter. Within a
// block the values stand column by column, so that one parameter is read without the others.
const (
	blockRows = 4096
	floatSize = 8
)

// rows calls each with every row in turn, and stops at its first error. The row is reused.
type rows func(each func(row []float64) error) error

// Merge writes the chains' logs to draws.bin and draws.csv.
func (f Folder) Merge(options Options, columns []string) error {
	source := f.logRows(options, len(columns))
	if err := f.writeBlocks(source, len(columns)); err != nil {
		return err
	}
	return f.writeText(source, options.Draws, columns)
}

func (f Folder) writeBlocks(source rows, columns int) error {
	return atomicfile.Write(f.path(drawsFile), func(w io.Writer) error {
		block := make([][]float64, columns)
		var content []byte
		flush := func() error {
			content = content[:0]
			for i, column := range block {
				content, block[i] = appendFloats(content, column), column[:0]
			}
			_, err := w.Write(content)
			return err
		}
		err := source(func(row []float64) error {
			for i, value := range row {
				block[i] = append(block[i], value)
			}
			if len(block[0]) < blockRows {
				return nil
			}
			return flush()
		})
		if err != nil {
			return err
		}
		return flush()
	})
}

// Draws reads the draws of a finished run from disk as they are needed. It is safe for concurrent use.
type Draws struct {
	source        io.ReaderAt `keep:"reopen"` // a file is closed when the Draws are collected
	rows, columns int
}

// Draws opens the draws. If draws.bin is missing or cut short, it is made again from draws.csv.
func (f Folder) Draws(options Options, columns []string) (*Draws, error) {
	d := &Draws{rows: options.Chains * options.Draws, columns: len(columns)}
	info, err := os.Stat(f.path(drawsFile))
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() != int64(d.rows)*int64(d.columns)*floatSize {
		err = f.writeBlocks(f.textRows(d.rows, d.columns), d.columns)
	}
	if err != nil {
		return nil, err
	}
	d.source, err = os.Open(f.path(drawsFile))
	return d, err
}

// Len returns the number of rows: the draws of the first chain, then of the second, and so on.
func (d *Draws) Len() int { return d.rows }

// read fills values from one column, starting at a row. They must lie within one block.
func (d *Draws) read(values []float64, row, column int) error {
	first := row - row%blockRows
	position := first*d.columns + column*min(blockRows, d.rows-first) + row - first
	content := make([]byte, floatSize*len(values))
	if _, err := d.source.ReadAt(content, floatSize*int64(position)); err != nil {
		return fmt.Errorf("reading the draws: %w", err)
	}
	decodeFloats(values, content)
	return nil
}

// Column returns every row's value in one column.
func (d *Draws) Column(column int) ([]float64, error) {
	values := make([]float64, d.rows)
	for first := 0; first < d.rows; first += blockRows {
		if err := d.read(values[first:min(first+blockRows, d.rows)], first, column); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// Spaced calls each with n evenly spaced rows and their numbers, or with all rows if there are
// no more than n. The row is reused.
func (d *Draws) Spaced(n int, each func(number int, row []float64)) error {
	n = min(n, d.rows)
	number := func(i int) int { return int((2*int64(i) + 1) * int64(d.rows) / int64(2*n)) }
	block, row := make([][]float64, d.columns), make([]float64, d.columns)
	for i := 0; i < n; {
		first, end := number(i), i+1
		for end < n && number(end)/blockRows == first/blockRows {
			end++
		}
		for column := range block {
			block[column] = make([]float64, number(end-1)-first+1)
			if err := d.read(block[column], first, column); err != nil {
				return err
			}
		}
		for ; i < end; i++ {
			for column := range row {
				row[column] = block[column][number(i)-first]
			}
			each(number(i), row)
		}
	}
	return nil
}

func appendFloats(content []byte, values []float64) []byte {
	for _, value := range values {
		content = binary.LittleEndian.AppendUint64(content, math.Float64bits(value))
	}
	return content
}

func decodeFloats(values []float64, content []byte) {
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(content[floatSize*i:]))
	}
}
