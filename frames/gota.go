package frames

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"strconv"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// FromGota makes a frame of a gota DataFrame, with every number exact. It finds
// the dates as [Read] does and takes the same options; a DataFrame without
// dates gets numbered rows. In an error, row 1 is the header.
func FromGota(df dataframe.DataFrame, options ...ReadOption) (*Frame, error) {
	if df.Err != nil {
		return nil, fmt.Errorf("the gota DataFrame holds an error: %w", df.Err)
	}
	records := [][]string{df.Names()}
	for i := range df.Nrow() {
		record := make([]string, df.Ncol())
		for j := range record {
			switch cell := df.Elem(i, j); {
			case cell.IsNA():
				record[j] = "NA"
			case cell.Type() == series.String:
				record[j] = cell.String()
			default: // gota's own text has only six decimals
				record[j] = strconv.FormatFloat(cell.Float(), 'g', -1, 64)
			}
		}
		records = append(records, record)
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return nil, err
	}
	exact := setting(func(s *readSettings) { s.Separator, s.AllowUndated, s.Tidy = ',', true, true })
	return ReadFrom("gota DataFrame", &text, append([]ReadOption{exact}, options...)...)
}

// Gota returns the frame as a gota DataFrame: a text column "date" with periods
// such as 1966Q1, then the values exactly. [FromGota] is its inverse.
func (f *Frame) Gota() dataframe.DataFrame { return f.Table().Gota() }

// Gota returns the curves as [Table.Gota] does, but with the points as numbers.
func (c *Curves) Gota() dataframe.DataFrame {
	if c == nil {
		return dataframe.DataFrame{}
	}
	df := c.Table().Gota()
	if df.Err != nil {
		return df
	}
	return df.Mutate(series.New(gotaFloats(c.x), series.Float, df.Names()[0]))
}

// Gota returns the table as a gota DataFrame: the row labels, then each column
// exactly, with its standard errors after it as "NAME s.e.".
func (t *Table) Gota() dataframe.DataFrame {
	if t == nil {
		return dataframe.DataFrame{}
	}
	var columns []series.Series
	for _, c := range t.flatColumns() {
		if c.isText {
			columns = append(columns, series.New(c.text, series.String, c.name))
		} else {
			columns = append(columns, series.New(gotaFloats(c.values), series.Float, c.name))
		}
	}
	return dataframe.New(columns...)
}

// TableFromGota makes a table of any gota DataFrame, to show it or to export
// it. A first column of text gives the row labels; otherwise rows are numbered.
func TableFromGota(title string, df dataframe.DataFrame) (*Table, error) {
	if df.Err != nil {
		return nil, fmt.Errorf("the gota DataFrame holds an error: %w", df.Err)
	}
	table := &Table{title: title, rows: make([]string, df.Nrow())}
	for i := range table.rows {
		table.rows[i] = strconv.Itoa(i + 1)
	}
	for j, name := range df.Names() {
		switch column := df.Col(name); {
		case column.Type() == series.Float || column.Type() == series.Int:
			table.addNumbers(name, column.Float())
		case j == 0:
			table.rowHeader, table.rows = name, column.Records()
		default:
			table.columns = append(table.columns, tableColumn{name: name, text: column.Records(), isText: true})
		}
	}
	return table, nil
}

// gotaFloats marks missing values as gota does, with nil.
func gotaFloats(values []float64) []any {
	cells := make([]any, len(values))
	for i, x := range values {
		if !math.IsNaN(x) {
			cells[i] = x
		}
	}
	return cells
}
