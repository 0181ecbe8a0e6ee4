package bianchilettauludvigson

import "github.com/econb/econb/frames"

// A grid gathers the rows of a table of numbers.
type grid struct {
	names []string
	rows  []string
	cells [][]float64 // [row][column]
}

func newGrid(columns ...string) *grid { return &grid{names: columns} }

func (g *grid) add(row string, values ...float64) {
	g.rows, g.cells = append(g.rows, row), append(g.cells, values)
}

func (g *grid) table(caption string, digits int, notes ...string) (*frames.Table, error) {
	columns := make([]frames.Column, len(g.names))
	for j, name := range g.names {
		columns[j].Name = name
		for _, row := range g.cells {
			columns[j].Values = append(columns[j].Values, row[j])
		}
	}
	table, err := frames.NewTable(caption, g.rows, columns...)
	if err != nil {
		return nil, err
	}
	return table.WithDigits(digits).WithNotes(notes...), nil
}
