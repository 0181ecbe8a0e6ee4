package frames

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Select returns the named columns in that order.
func (t *Table) Select(names ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	columns := make([]tableColumn, len(names))
	for k, name := range names {
		j, err := findName("column", name, t.Names())
		if err != nil {
			return nil, err
		}
		columns[k] = t.columns[j]
	}
	return t.withColumns(columns)
}

// SelectRows returns the rows with the given labels in that order.
func (t *Table) SelectRows(labels ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	positions := make([]int, len(labels))
	for k, label := range labels {
		i, err := findName("row", label, t.rows)
		if err != nil {
			return nil, err
		}
		positions[k] = i
	}
	return t.pickRows(positions), nil
}

// pickRows returns the rows at the given positions, where -1 is an empty row.
func (t *Table) pickRows(positions []int) *Table {
	changed := *t
	changed.rows, changed.columns = pick(t.rows, positions, ""), slices.Clone(t.columns)
	for j := range changed.columns {
		c := &changed.columns[j]
		if c.isText {
			c.text = pick(c.text, positions, "")
		} else {
			c.values = pick(c.values, positions, math.NaN())
		}
		if c.errors != nil {
			c.errors = pick(c.errors, positions, math.NaN())
		}
	}
	return &changed
}

func pick[T any](items []T, positions []int, empty T) []T {
	picked := slices.Repeat([]T{empty}, len(positions))
	for k, i := range positions {
		if i >= 0 {
			picked[k] = items[i]
		}
	}
	return picked
}

// Rename takes pairs of column names, old then new.
func (t *Table) Rename(oldNew ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	names, err := rename("column", t.Names(), oldNew)
	if err != nil {
		return nil, err
	}
	columns := slices.Clone(t.columns)
	for j := range columns {
		columns[j].name = names[j]
	}
	return t.withColumns(columns)
}

// RenameRows takes pairs of row labels, old then new: RenameRows("sigma_z", "σ").
func (t *Table) RenameRows(oldNew ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	rows, err := rename("row", t.rows, oldNew)
	if err != nil {
		return nil, err
	}
	changed := *t
	changed.rows = rows
	return &changed, nil
}

// Transpose turns the rows of a table of numbers into columns. Standard errors stay beneath their numbers.
func (t *Table) Transpose() (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	if j := slices.IndexFunc(t.columns, func(c tableColumn) bool { return c.isText }); j >= 0 {
		return nil, fmt.Errorf("cannot transpose the text column %q: select the columns of numbers first", t.columns[j].name)
	}
	digits := automaticDigits
	if len(t.columns) > 0 && !slices.ContainsFunc(t.columns, func(c tableColumn) bool { return c.digits != t.columns[0].digits }) {
		digits = t.columns[0].digits
	}
	columns := make([]tableColumn, len(t.rows))
	for i, label := range t.rows {
		columns[i] = tableColumn{name: label, values: make([]float64, len(t.columns)), digits: digits}
		for j, c := range t.columns {
			columns[i].values[j] = c.values[i]
			if c.errors == nil {
				continue
			}
			if columns[i].errors == nil {
				columns[i].errors = missingValues(len(t.columns))
			}
			columns[i].errors[j] = c.errors[i]
		}
	}
	turned := &Table{title: t.title, rows: t.Names(), notes: t.notes}
	return turned.withColumns(columns)
}

// JoinTables sets the columns of several tables side by side, as for competing
// regressions. Rows are matched by label, in the order in which they first
// appear, and a table without a row leaves its cells empty.
func JoinTables(title string, tables ...*Table) (*Table, error) {
	if len(tables) == 0 || slices.Contains(tables, nil) {
		return nil, errors.New("cannot join: a table is missing")
	}
	joined := &Table{title: title}
	for _, t := range tables {
		if err := checkNames("row", t.rows); err != nil {
			return nil, fmt.Errorf("cannot match the rows of %q: %w", t.title, err)
		}
		joined.rowHeader = cmp.Or(joined.rowHeader, t.rowHeader)
		joined.rows, joined.notes = union(joined.rows, t.rows), union(joined.notes, t.notes)
	}
	var columns []tableColumn
	for _, t := range tables {
		positions := make([]int, len(joined.rows))
		for i, label := range joined.rows {
			positions[i] = slices.Index(t.rows, label)
		}
		columns = append(columns, t.pickRows(positions).columns...)
	}
	return joined.withColumns(columns)
}
