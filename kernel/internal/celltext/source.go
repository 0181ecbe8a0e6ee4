// Package celltext reads the text of a notebook cell: it tells the commands from
// the Go, and the declarations from the statements, and words what is wrong with
// them. It knows nothing of types.
package celltext

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Source is the text of one execution of a cell.
type Source struct {
	ID     int    // counts different texts from 1
	Prompt int    // the number that Jupyter shows beside the cell
	Text   string // as typed
	Code   string // its Go, on the same lines and columns; [Parse] sets it
}

// File is the name under which the compiler and the running program know the cell.
func (s *Source) File() string { return fmt.Sprintf("/cell-%d.go", s.ID) }

// Position matches a [Source.File] and a line in what the compiler or the program prints.
var Position = regexp.MustCompile(`/cell-(\d+)\.go:(\d+)(?::\d+)?(?: \+0x[0-9a-f]+)?`)

// Sources are all that a kernel has executed, in the order of their IDs.
type Sources []*Source

// Add returns the source of a new execution. A text keeps its ID, so a cell that is run again may give the same program.
func (all *Sources) Add(text string, prompt int) *Source {
	text = strings.ReplaceAll(text, "\r\n", "\n")
	i := slices.IndexFunc(*all, func(s *Source) bool { return s.Text == text })
	if i < 0 {
		i, *all = len(*all), append(*all, nil)
	}
	(*all)[i] = &Source{ID: i + 1, Prompt: prompt, Text: text}
	return (*all)[i]
}

// Find returns the place that a match of [Position] stands for.
func (all Sources) Find(position string) (Place, bool) {
	match := Position.FindStringSubmatch(position)
	if match == nil {
		return Place{}, false
	}
	id, _ := strconv.Atoi(match[1]) // one that is too long is out of range
	line, _ := strconv.Atoi(match[2])
	if id < 1 || id > len(all) {
		return Place{}, false
	}
	return Place{Source: all[id-1], Line: line}, true
}

// At returns the place of an offset in the code.
func (s *Source) At(offset int) Place {
	before := s.Code[:min(max(offset, 0), len(s.Code))]
	return Place{s, 1 + strings.Count(before, "\n"), len(before) - strings.LastIndexByte(before, '\n')}
}

// A Span is a stretch of a cell's code.
type Span struct {
	Source     *Source
	Start, End int
}

// Code returns the text of the span.
func (s Span) Code() string { return s.Source.Code[s.Start:s.End] }

// Place returns where the span starts.
func (s Span) Place() Place { return s.Source.At(s.Start) }

// A Place is a point in a cell. Lines and columns count from 1, the latter in bytes.
type Place struct {
	Source       *Source // nil if unknown
	Line, Column int     // a column of 0 stands for the whole line
}

// Name names the place for a reader of the cell current.
func (p Place) Name(current *Source) string {
	if current != nil && p.Source.ID == current.ID {
		return fmt.Sprintf("line %d", p.Line)
	}
	return fmt.Sprintf("cell [%d], line %d", p.Source.Prompt, p.Line)
}

// quote returns the place's name and its line as typed, with a mark under the column.
func (p Place) quote(current *Source) string {
	if p.Source == nil {
		return ""
	}
	lines := strings.Split(p.Source.Text, "\n")
	if p.Line < 1 || p.Line > len(lines) {
		return ""
	}
	label, line := "  "+p.Name(current)+":  ", strings.ReplaceAll(lines[p.Line-1], "\t", " ")
	quoted := "\n" + label + strings.TrimSpace(line)
	if p.Column < 1 || p.Column > len(line)+1 {
		return quoted
	}
	before := strings.TrimLeft(line[:p.Column-1], " ")
	return quoted + "\n" + strings.Repeat(" ", len(label)+len([]rune(before))) + "^"
}

// A Problem is an error or a warning, with the line that caused it and then those that led there.
type Problem struct {
	Message string
	Places  []Place
}

// Problem returns a problem at the place.
func (p Place) Problem(format string, args ...any) Problem {
	return Problem{Message: fmt.Sprintf(format, args...), Places: []Place{p}}
}

// Describe words the problem for a reader of the cell current.
func (p Problem) Describe(current *Source) string {
	var text strings.Builder
	text.WriteString(p.Message)
	for _, place := range p.Places {
		text.WriteString(place.quote(current))
	}
	return text.String()
}

// Problems are the reasons why a cell failed.
type Problems []Problem

// Describe words the problems for a reader of the cell current.
func (all Problems) Describe(current *Source) string {
	texts := make([]string, len(all))
	for i, problem := range all {
		texts[i] = problem.Describe(current)
	}
	return strings.Join(texts, "\n")
}

func (all Problems) Error() string { return all.Describe(nil) }

// fail returns an error of one problem.
func (p Place) fail(format string, args ...any) error { return Problems{p.Problem(format, args...)} }
