// Package macro expands the macro language of Dynare's model files: the
// directives that start with @# and the substitutions written @{...}.
package macro

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
	"github.com/econb/econb/internal/home"
)

// Limits on expansion. Beyond them a file is refused.
const (
	MaxOutput  = 16 << 20  // bytes of expanded text
	MaxSteps   = 5_000_000 // lines, operations and array elements
	MaxChain   = 10_000    // operators in one expression
	MaxNesting = 200       // of directives, includes, brackets and function calls
)

// Marker is the variable that is always defined. What stands under `@#ifdef ECONB`
// is for this program alone.
const Marker = "ECONB"

// Options are the settings of an expansion.
type Options struct {
	// Defines gives variables before the first line. A value that is no macro
	// expression is taken as a string.
	Defines map[string]string
	// Folders are further places where @#include looks.
	Folders []string
	// NoFiles refuses @#include.
	NoFiles bool
}

// Expand returns the lines of a file after macro expansion, and what @#echo printed.
func Expand(name string, content []byte, options Options) (lines []source.Line, echoes []string, err error) {
	input, err := source.Split(name, content)
	if err != nil {
		return nil, nil, err
	}
	e := &expander{
		options:   options,
		variables: map[string]value{Marker: true},
		functions: map[string]function{},
		folders:   []string{filepath.Dir(name)},
	}
	for _, folder := range options.Folders {
		e.folders = append(e.folders, resolve(e.folders[0], folder))
	}
	for _, variable := range slices.Sorted(maps.Keys(options.Defines)) {
		if variable == "" || source.NameLength(variable) != len(variable) {
			return nil, nil, fmt.Errorf("cannot define the macro variable %q: it is not a name", variable)
		}
		e.variables[variable] = e.predefined(options.Defines[variable])
	}
	defer source.Catch(&err)
	e.run(parseFile(input))
	return e.output, e.echoes, nil
}

// expander is the state of an expansion.
type expander struct {
	options   Options
	variables map[string]value
	arguments map[string]value // of the function being called, or nil
	comparing bool             // the arguments of a call are being evaluated again, in Dynare's way
	functions map[string]function
	folders   []string // where @#include looks
	extension bool     // within `@#ifdef ECONB`

	output []source.Line
	echoes []string

	place               place // of the expression being evaluated
	steps, bytes, depth int
}

// place is where an error is reported.
type place struct {
	line   *source.Line
	offset int
}

func (p place) fail(format string, args ...any) {
	panic(p.line.Errorf(p.offset, format, args...))
}

func (e *expander) fail(format string, args ...any) { e.place.fail(format, args...) }

// spend counts work, and refuses the file once there has been too much.
func (e *expander) spend(steps int) {
	if e.steps += steps; e.steps > MaxSteps {
		e.fail("macro expansion takes more than the limit of %d steps", MaxSteps)
	}
}

// nested runs body one level deeper.
func (e *expander) nested(body func()) {
	if e.depth++; e.depth > MaxNesting {
		e.fail("macros nest deeper than the limit of %d levels; does a function call itself, or a file include itself?", MaxNesting)
	}
	defer func() { e.depth-- }()
	body()
}

// predefined returns the value of a definition from the command line.
func (e *expander) predefined(text string) value {
	var result value
	err := source.Attempt(func() {
		p := newParser(&source.Line{Text: text}, 0)
		expression := p.expression()
		p.expectEnd()
		result = expression(e)
	})
	if err != nil {
		return text
	}
	return result
}

func (e *expander) run(body []statement) {
	e.nested(func() {
		for _, s := range body {
			s(e)
		}
	})
}

// emit writes a line of the model with its substitutions made.
func (e *expander) emit(line *source.Line) {
	e.place = place{line, 0}
	e.spend(1)
	expanded := *line
	expanded.Extension = e.extension
	if strings.Contains(line.Text, "@{") {
		expanded.Text = e.substitute(line)
	}
	e.bytes += len(expanded.Text) + 1
	e.checkOutput(0)
	if strings.TrimSpace(expanded.Text) != "" {
		e.output = append(e.output, expanded)
	}
}

func (e *expander) checkOutput(pending int) {
	if e.bytes+pending > MaxOutput {
		e.fail("the macros expand to more than the limit of %d MiB", MaxOutput>>20)
	}
}

func (e *expander) substitute(line *source.Line) string {
	var text strings.Builder
	for done := 0; ; {
		plain, _, found := strings.Cut(line.Text[done:], "@{")
		text.WriteString(plain)
		if !found {
			return text.String()
		}
		start := done + len(plain)
		err := source.Attempt(func() {
			p := newParser(line, start+2)
			expression := p.expression()
			if p.token != "}" {
				p.fail("expected } to close @{, found %s", p.found())
			}
			text.WriteString(e.format(expression(e)))
			done = p.offset + 1
		})
		if before := line.Text[:start]; err != nil && (strings.Contains(before, "//") || strings.Contains(before, "%")) {
			return text.String() + line.Text[start:] // a comment may mention anything
		} else if err != nil {
			panic(err)
		}
		e.spend((done - start) / 8)
		e.checkOutput(text.Len())
	}
}

// include expands another file in place.
func (e *expander) include(name string) {
	if e.options.NoFiles {
		e.fail("@#include is not allowed here")
	}
	for _, folder := range e.folders {
		path := resolve(folder, home.Expand(name))
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		content, err := source.Read(path)
		if err != nil {
			e.fail("cannot include %q: %v", name, err)
		}
		e.spend(500 + len(content)/8)
		lines, err := source.Split(path, content)
		if err != nil {
			e.fail("cannot include %q: %v", name, err)
		}
		e.run(parseFile(lines))
		return
	}
	e.fail("cannot include %q: there is no such file in %s", name, strings.Join(e.folders, " or "))
}

func resolve(folder, name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(folder, name)
}
