package runstore

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// draws.bin holds the rows of all chains in blocks of blockRows, the last one shorter. Within a
// block the values stand column by column, so that one parameter is read without the others.
const (
	blockRows = 4096
	floatSize = 8
)

// rows calls each with every row in turn, and stops at its first error. The row is reused.
type rows func(each func(row []float64) error) error

// encodeBlocks writes the content of draws.bin.
func encodeBlocks(w io.Writer, source rows, columns int) error {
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
}

// blocks reads the content of a draws.bin.
type blocks struct {
	content                 io.ReaderAt
	chains, length, columns int // length is the number of draws a chain
}

// read fills values from one column, starting at a row.
func (b blocks) read(values []float64, row, column int) error {
	for len(values) > 0 {
		first := row - row%blockRows
		count := min(len(values), first+blockRows-row)
		position := first*b.columns + column*min(blockRows, b.chains*b.length-first) + row - first
		content := make([]byte, floatSize*count)
		if _, err := b.content.ReadAt(content, floatSize*int64(position)); err != nil {
			return fmt.Errorf("reading the draws: %w", err)
		}
		decodeFloats(values[:count], content)
		values, row = values[count:], row+count
	}
	return nil
}

// rows returns count rows, from the first given.
func (b blocks) rows(first, count int) rows {
	return func(each func([]float64) error) error {
		block, row := make([][]float64, b.columns), make([]float64, b.columns)
		for done := 0; done < count; done += blockRows {
			for column := range block {
				block[column] = make([]float64, min(blockRows, count-done))
				if err := b.read(block[column], first+done, column); err != nil {
					return err
				}
			}
			for i := range block[0] {
				for column := range row {
					row[column] = block[column][i]
				}
				if err := each(row); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

// Draws reads the draws of a finished run from disk as they are needed. It is safe for concurrent use.
//
// It holds only plain values, so that it can be handed to another program. Whatever has become of
// the folder meanwhile, it gives the draws that it was made for, or an error.
type Draws struct {
	folder                  Folder // an absolute path
	chains, length, columns int    // the folder's chains may since have grown longer
	checksums               Checksums
}

// Len returns the number of rows: the draws of the first chain, then of the second, and so on.
func (d *Draws) Len() int { return d.chains * d.length }

// read fills values from one column, starting at a row.
func (d *Draws) read(from blocks, values []float64, row, column int) error {
	for len(values) > 0 {
		chain, draw := row/d.length, row%d.length
		count := min(len(values), d.length-draw)
		if err := from.read(values[:count], chain*from.length+draw, column); err != nil {
			return err
		}
		values, row = values[count:], row+count
	}
	return nil
}

// Column returns every row's value in one column.
func (d *Draws) Column(column int) ([]float64, error) {
	from, err := d.source()
	if err != nil {
		return nil, err
	}
	values := make([]float64, d.Len())
	if err := d.read(from, values, 0, column); err != nil {
		return nil, err
	}
	return values, nil
}

// Last returns the last row of a chain, counted from 0.
func (d *Draws) Last(chain int) (last []float64, err error) {
	from, err := d.source()
	if err != nil {
		return nil, err
	}
	err = from.rows(chain*from.length+d.length-1, 1)(func(row []float64) error {
		last = row
		return nil
	})
	return last, err
}

// Spaced calls each with n evenly spaced rows and their numbers, or with all rows if there are
// no more than n. The row is reused.
func (d *Draws) Spaced(n int, each func(number int, row []float64)) error {
	from, err := d.source()
	if err != nil {
		return err
	}
	n = min(n, d.Len())
	number := func(i int) int { return int((2*int64(i) + 1) * int64(d.Len()) / int64(2*n)) }
	block, row := make([][]float64, d.columns), make([]float64, d.columns)
	for i := 0; i < n; {
		first, end := number(i), i+1
		for end < n && number(end)/blockRows == first/blockRows {
			end++
		}
		for column := range block {
			block[column] = make([]float64, number(end-1)-first+1)
			if err := d.read(from, block[column], first, column); err != nil {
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
