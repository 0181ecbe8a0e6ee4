// Package tabular finds the table of dated numbers in a file: its header, its
// date columns, its rows among titles and notes, and the way its numbers are
// written. Whatever it leaves out or assumes it says in a remark, and whatever
// could be read in two ways is an [Error].
package tabular

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/econb/econb/frames/internal/dates"
	"github.com/econb/econb/frames/internal/grid"
	"github.com/econb/econb/internal/spelling"
)

// Options are the settings behind the options of frames.Read.
type Options struct {
	Sheet        string
	Block        int // from 1
	Encoding     string
	Separator    byte
	DateColumns  []string
	Dates        dates.Hints
	AllowUndated bool
	Columns      []string
	Needed       []string // if not nil, any other column may be left out
	DecimalMark  byte
	Missing      []string
	ShortRows    bool
	Tidy         bool // the first row is the header, and infinities are numbers: the text is a program's own
}

// A Table holds a file's rows in the file's order, in which dates may repeat.
type Table struct {
	dates.Column
	Series  []Series
	Sheet   string
	Remarks []string

	block *block
}

// A Series is one column of numbers.
type Series struct {
	Name, Units string
	Code        int // FRED-MD transform code, or 0
	Values      []float64
}

// An Error says where a file cannot be read, why, and what would settle it.
type Error struct {
	Sheet  string
	Row    int    // 0 if the error has no place
	Column string // its name in quotes, or its number
	Cause  string
	Fix    string

	noTable bool // the sheet has no dated numbers at all
}

func (e *Error) Error() string { return e.Cause }

// MaxCells bounds the numbers in a table, also once its gaps are filled.
const MaxCells = 100_000_000

// Read finds the table in a file's content. Every error is an [*Error].
func Read(content []byte, options Options) (*Table, *Error) {
	sheets, err := grid.Open(content, options.Encoding)
	if err != nil {
		return nil, &Error{Cause: err.Error()}
	}
	candidates, failure := candidateSheets(sheets, options.Sheet)
	if failure != nil {
		return nil, failure
	}
	// A sheet with dates is preferred to an earlier one that only has numbers.
	attempts := []bool{false}
	if options.AllowUndated {
		attempts = append(attempts, true)
	}
	for _, options.AllowUndated = range attempts {
		failure = nil
		for _, sheet := range candidates {
			table, err := readSheet(sheet, options)
			if err == nil {
				table.mentionOthers(sheet, sheets)
				return table, nil
			}
			if err.Sheet = sheet.Name; !err.noTable {
				return nil, err
			}
			if failure == nil || failure.Row == 0 && err.Row != 0 {
				failure = err
			}
		}
	}
	if len(candidates) > 1 {
		failure.Cause += fmt.Sprintf(", and none of the sheets %s has dated numbers", quoteAll(sheetNames(sheets)))
	}
	return nil, failure
}

// candidateSheets returns the sheet asked for, or else all, with the hidden ones last.
func candidateSheets(sheets []grid.Sheet, name string) ([]grid.Sheet, *Error) {
	if len(sheets) == 0 {
		return nil, &Error{Cause: "the workbook has no sheets"}
	}
	if name == "" {
		hidden := func(s grid.Sheet) bool { return s.Hidden }
		shown := func(s grid.Sheet) bool { return !s.Hidden }
		return slices.Concat(slices.DeleteFunc(slices.Clone(sheets), hidden), slices.DeleteFunc(slices.Clone(sheets), shown)), nil
	}
	if sheets[0].Name == "" {
		return nil, &Error{Cause: fmt.Sprintf("it is a text file, so it has no sheet %q", name)}
	}
	i := slices.IndexFunc(sheets, func(s grid.Sheet) bool { return strings.EqualFold(strings.TrimSpace(s.Name), name) })
	if i < 0 {
		return nil, &Error{Cause: fmt.Sprintf("there is no sheet %q; %s", name, spelling.Hint(name, sheetNames(sheets)))}
	}
	return sheets[i : i+1], nil
}

func readSheet(sheet grid.Sheet, options Options) (*Table, *Error) {
	g, err := sheet.Load(options.Separator)
	if err != nil {
		return nil, &Error{Cause: err.Error()}
	}
	table, failure := readGrid(g, options)
	if failure != nil && failure.Fix == fixShortRows && g.Separator == '\t' && options.Separator == 0 {
		// Tabs may only line the columns up, several at a time.
		if g, err := sheet.Load(' '); err == nil {
			if table, again := readGrid(g, options); again == nil {
				return table, nil
			}
		}
	}
	return table, failure
}

func readGrid(g *grid.Grid, options Options) (*Table, *Error) {
	if g.Len() == 0 {
		return nil, &Error{Cause: "it is empty", noTable: true}
	}
	if !options.Tidy {
		var err error
		if g, err = turnIfWide(g); err != nil {
			return nil, &Error{Cause: err.Error()}
		}
	}
	b, failure := findBlock(g, options)
	if failure != nil {
		return nil, failure
	}
	table := &Table{block: b}
	if table.Column, failure = b.resolveDates(); failure != nil {
		return nil, failure
	}
	if table.Series, failure = b.readSeries(); failure != nil {
		return nil, failure
	}
	table.Remarks = slices.Concat(g.Remarks, table.Column.Remarks, b.remarks)
	return table, nil
}

func (t *Table) mentionOthers(read grid.Sheet, sheets []grid.Sheet) {
	t.Sheet = read.Name
	if others := slices.DeleteFunc(sheetNames(sheets), func(name string) bool { return name == read.Name }); len(others) > 0 {
		t.Remarks = append(t.Remarks, fmt.Sprintf("Read the sheet %q. The file also has %s: choose with %s.",
			read.Name, quoteAll(others), option("Sheet", others[0])))
	}
}

// Line returns the line of the file that holds a row's date.
func (t *Table) Line(row int) int {
	line, _ := t.block.grid.Place(int(t.block.rows[row]), t.block.dateColumn())
	return line
}

// RepeatedDate returns the error for a row that has the period of an earlier one.
func (t *Table) RepeatedDate(row, earlier int, period string) *Error {
	err := t.block.errorAt(int(t.block.rows[row]), t.block.dateColumn(), "the date %s is also in row %d", period, t.Line(earlier))
	err.Sheet, err.Fix = t.Sheet, fixRepeats
	return err
}

// StrayDate returns the error for a row whose date cannot be believed. The cause follows the date's text.
func (t *Table) StrayDate(row int, cause string) *Error {
	err := t.block.dateError(int(t.block.rows[row]), cause, "look for a mistyped year")
	err.Sheet = t.Sheet
	return err
}

func sheetNames(sheets []grid.Sheet) []string {
	names := make([]string, len(sheets))
	for i, sheet := range sheets {
		names[i] = sheet.Name
	}
	return names
}

// quote shortens a cell for a message.
func quote(text string) string {
	const longest = 60
	if letters := []rune(text[:min(len(text), 4*longest+4)]); len(letters) > longest {
		text = string(letters[:longest]) + "…"
	}
	return strconv.Quote(text)
}

func quoteAll(texts []string) string {
	const shown = 8
	var quoted []string
	for _, text := range texts[:min(len(texts), shown)] {
		quoted = append(quoted, quote(text))
	}
	if len(texts) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(texts)-shown)
	}
	return strings.Join(quoted, ", ")
}
