package dsge

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
	"github.com/econb/econb/frames"
)

// Data reads a data file, which may have no dates. An empty path means the datafile of the
// file's estimation command. Besides what frames.Read accepts, it reads a MATLAB script that
// only assigns vectors of numbers. Data without dates get those of the file's set_time.
func (m *Model) Data(path string) (*frames.Frame, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	data, err := m.readData(path)
	if err != nil {
		return nil, err
	}
	start, err := m.startOf(data)
	if err != nil || start == data.Start() {
		return data, nil //nolint:nilerr // a date that cannot be read matters only to a sample given by dates, which says so
	}
	dated, err := frames.New(start, data.Columns()...)
	if err != nil {
		return nil, err
	}
	return dated.WithNotes(data.Notes()...).WithRemarks(data.Remarks()...), nil
}

func (m *Model) readData(path string) (*frames.Frame, error) {
	options := []frames.ReadOption{frames.AllowUndated(), frames.Needing(m.Observables()...)}
	if path == "" {
		var err error
		if path, err = m.dataFile(); err != nil {
			return nil, err
		}
		if sheet := m.estimation().Text("xls_sheet"); sheet != "" {
			options = append(options, frames.Sheet(sheet))
		}
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".mat":
		return nil, fmt.Errorf("%s is a MATLAB binary, which cannot be read; save its series as CSV, each under its name, and give that with --data", path)
	case ".m":
		return readScript(path)
	}
	return frames.Read(path, options...)
}

// dataFile finds the datafile beside the model. Dynare lets its extension be left out.
func (m *Model) dataFile() (string, error) {
	name := m.estimation().Text("datafile")
	if name == "" {
		return "", fmt.Errorf("%s names no datafile; give a file with a column for each observable, with --data", m.Name())
	}
	if m.estimation().Has("xls_range") {
		return "", fmt.Errorf("%s: xls_range is not supported; save that range as a file of its own and give it with --data", m.Name())
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(m.Name()), name)
	}
	for _, extension := range []string{"", ".csv", ".xlsx", ".xls", ".m", ".mat"} {
		if info, err := os.Stat(name + extension); err == nil && !info.IsDir() {
			return name + extension, nil
		}
	}
	return "", fmt.Errorf("%s: there is no datafile %s; give the data with --data", m.Name(), name)
}

var (
	scriptComment = regexp.MustCompile(`%.*|\.\.\..*\n`)
	scriptVector  = regexp.MustCompile(`^[\s;]*(\w+)\s*=\s*\[([^\]]*)\]'?`)
)

// readScript reads statements of the form name = [numbers];.
func readScript(path string) (*frames.Frame, error) {
	content, err := source.Read(path)
	if err != nil {
		return nil, err
	}
	if _, err := source.Split(path, content); err != nil {
		return nil, err
	}
	refuse := func(code string) error {
		code, _, _ = strings.Cut(strings.TrimLeft(code, "; \t\r\n"), "\n")
		return fmt.Errorf("%s: %.60q is not a vector of numbers, and MATLAB code is not run; save the series as CSV", path, code)
	}
	var series []frames.Column
	for rest := scriptComment.ReplaceAllString(string(content), ""); strings.Trim(rest, "; \t\r\n") != ""; {
		match := scriptVector.FindStringSubmatch(rest)
		if match == nil {
			return nil, refuse(rest)
		}
		values, ok := parseVector(match[2])
		if !ok {
			return nil, refuse(match[0])
		}
		series, rest = append(series, frames.Column{Name: match[1], Values: values}), rest[len(match[0]):]
	}
	frame, err := frames.New(frames.Observation(1), series...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return frame, nil
}

// parseVector reads one row or one column of numbers.
func parseVector(text string) (values []float64, ok bool) {
	rows := 0
	for row := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == '\n' }) {
		fields := strings.Fields(strings.ReplaceAll(row, ",", " "))
		rows += min(1, len(fields))
		for _, field := range fields {
			value, err := strconv.ParseFloat(field, 64)
			if err != nil || math.IsInf(value, 0) {
				return nil, false
			}
			values = append(values, value)
		}
	}
	return values, slices.Contains([]int{1, len(values)}, rows)
}
