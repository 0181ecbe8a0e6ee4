package runstore

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
)

// labelColumns come first in draws.csv. Both count from 1.
var labelColumns = []string{"chain", "draw"}

// encodeText writes the content of draws.csv, with the shortest digits that read back exactly and NaN as an empty cell.
func encodeText(w io.Writer, source rows, drawsPerChain int, columns []string) error {
	if err := csv.NewWriter(w).WriteAll([][]string{slices.Concat(labelColumns, columns)}); err != nil {
		return err
	}
	var (
		number      int
		line, cells []byte
		previous    []float64
	)
	return source(func(row []float64) error {
		if !slices.Equal(row, previous) { // most rows of a Metropolis chain repeat the last
			cells, previous = appendCells(cells[:0], row), append(previous[:0], row...)
		}
		line = append(strconv.AppendInt(line[:0], int64(1+number/drawsPerChain), 10), ',')
		line = append(strconv.AppendInt(line, int64(1+number%drawsPerChain), 10), cells...)
		number++
		_, err := w.Write(line)
		return err
	})
}

func appendCells(cells []byte, row []float64) []byte {
	for _, value := range row {
		if cells = append(cells, ','); !math.IsNaN(value) {
			cells = strconv.AppendFloat(cells, value, 'g', -1, 64)
		}
	}
	return append(cells, '\n')
}

// textRows returns the rows of draws.csv, of which there must be count.
func (f Folder) textRows(count, columns int) rows {
	return func(each func([]float64) error) error {
		path := f.path(textDrawsFile)
		file, err := os.Open(path)
		if errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%w: %s is missing", ErrDamaged, path)
		} else if err != nil {
			return err
		}
		defer file.Close()
		reader, row := csv.NewReader(bufio.NewReaderSize(file, bufferSize)), make([]float64, columns)
		reader.FieldsPerRecord, reader.ReuseRecord = len(labelColumns)+columns, true
		for line := 1; line <= count+1; line++ {
			record, err := reader.Read()
			if err == nil && line > 1 {
				err = parseCells(row, record[len(labelColumns):])
			}
			if err != nil {
				return fmt.Errorf("%w: %s, line %d of %d: %w", ErrDamaged, path, line, count+1, err)
			}
			if line > 1 {
				if err := each(row); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

func parseCells(row []float64, cells []string) (err error) {
	for i, cell := range cells {
		if cell == "" {
			row[i] = math.NaN()
		} else if row[i], err = strconv.ParseFloat(cell, 64); err != nil {
			return err
		}
	}
	return nil
}
