package modfile

import (
	"strconv"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
)

// Command is a stoch_simul or an estimation.
type Command struct {
	Name      string
	Order     int // of approximation
	Options   Settings
	Variables []string // to report; empty for all
	Pos       Pos
}

// Settings are the options of a command, by lower-case name, as written.
type Settings map[string]string

// Has reports whether an option is present and not set to 0 or false.
func (s Settings) Has(name string) bool {
	value, ok := s[name]
	return ok && value != "0" && value != "false"
}

// Text returns an option's value without its quotes, or "".
func (s Settings) Text(name string) string { return strings.Trim(s[name], `'"`) }

// Numbers returns the numbers in an option such as 4, [1 4 8] or [1:3, 8].
// It reports false if the value is anything else.
func (s Settings) Numbers(name string) ([]float64, bool) {
	const longestRange = 10_000
	var numbers []float64
	for _, field := range s.List(name) {
		from, to, isRange := strings.Cut(field, ":")
		if !isRange {
			to = from
		}
		if source.NumberLength(from) != len(from) || source.NumberLength(to) != len(to) || from == "" || to == "" {
			return nil, false
		}
		first, last := source.Number(from), source.Number(to)
		if !(last-first <= longestRange) {
			return nil, false
		}
		for step := 0.0; step <= last-first; step++ {
			numbers = append(numbers, first+step)
		}
	}
	return numbers, true
}

// List returns the items of an option such as (a, b) or [1 2].
func (s Settings) List(name string) []string {
	return strings.FieldsFunc(s[name], func(r rune) bool { return strings.ContainsRune("()[], \t\n", r) })
}

// options reads (name, name = value, ...), if present.
func (p *parser) options() Settings {
	settings := Settings{}
	if !p.accept("(") {
		return settings
	}
	for !p.accept(")") {
		name, value := p.name(), ""
		if p.accept("=") {
			value = p.optionValue()
		}
		settings[strings.ToLower(name.Name)] = value
		if !p.at(")") && !p.accept(",") {
			p.unexpected("a comma or )")
		}
	}
	return settings
}

// optionValue returns the text up to the next comma or ) outside brackets, without comments.
func (p *parser) optionValue() string {
	var value strings.Builder
	for depth := 0; depth > 0 || !p.at(",") && !p.at(")"); {
		if depth += p.bracket(); p.token.kind == endToken || depth == 0 && p.at(";") {
			p.unexpected("a comma or )")
		}
		if value.Len() > 0 && p.previous < p.token.pos && !p.at(":") && !strings.HasSuffix(value.String(), ":") {
			value.WriteByte(' ')
		}
		value.WriteString(p.next().text)
	}
	return value.String()
}

// smoother reads calib_smoother, whose options describe the data as those of estimation do.
func (p *parser) smoother(opener token) {
	options := p.options()
	if p.file.Smoother == nil {
		p.file.Smoother = options
	}
	p.solverOptions(options, opener.pos)
	p.names()
}

// ignoredOptions would change Dynare's numbers, so the user is told.
var ignoredOptions = []string{"one_sided_hp_filter", "mode_file", "prior_trunc", "load_mh_file"}

// command reads stoch_simul or estimation.
func (p *parser) command(opener token) {
	c := Command{Name: strings.ToLower(opener.text), Pos: opener.pos, Options: p.options(), Order: 2}
	variables := p.names()
	if !p.matlab.reachable() {
		return
	}
	if c.Name == "estimation" {
		c.Order = 1
	}
	if written, ok := c.Options["order"]; ok {
		order, err := strconv.Atoi(written)
		if err != nil || order < 1 {
			p.fail(opener.pos, "the order must be a positive whole number, not %q", written)
		}
		c.Order = order
	}
	for _, name := range variables {
		c.Variables = append(c.Variables, name.Name)
	}
	p.file.Commands = append(p.file.Commands, c)
	p.solverOptions(c.Options, opener.pos)
	if p.closed || c.Name != p.closer && c.Name != "estimation" {
		p.runSteadyStateModel()
		return
	}
	if c.Options.Has("partial_information") {
		p.refuse(opener.pos, "partial_information", "solving under partial information")
	}
	for _, option := range ignoredOptions {
		if c.Options.Has(option) {
			p.note(opener.pos, "the option %s has no effect here", option)
		}
	}
	p.closed = true
	p.checks = append(p.checks, func() {
		for _, name := range variables {
			p.symbol(name, Variable, Output)
		}
	})
}
