package macro

import (
	"maps"
	"slices"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
	"github.com/econb/econb/internal/spelling"
)

// statement is a line of text or a directive, ready to run.
type statement func(*expander)

var directiveNames = []string{
	"define", "if", "ifdef", "ifndef", "elseif", "else", "endif", "for", "endfor",
	"include", "includepath", "echo", "error", "echomacrovars", "line",
}

// directive is a line that starts with @#, read as far as its name.
type directive struct {
	*parser
	name  string
	start place
}

// fileParser groups the lines of a file into nested directives.
type fileParser struct {
	lines []source.Line
	depth int
}

func parseFile(lines []source.Line) []statement {
	f := &fileParser{lines: lines}
	body, closer := f.body()
	if closer != nil {
		closer.start.fail("@#%s has no matching @#if or @#for", closer.name)
	}
	return body
}

// body reads up to a directive that ends a branch or a loop, which it returns;
// that is nil at the end of the file.
func (f *fileParser) body() ([]statement, *directive) {
	var body []statement
	for len(f.lines) > 0 {
		line := &f.lines[0]
		f.lines = f.lines[1:]
		if !strings.HasPrefix(strings.TrimLeft(line.Text, " \t"), "@#") {
			body = append(body, func(e *expander) { e.emit(line) })
			continue
		}
		d := f.directive(*line)
		if slices.Contains([]string{"else", "elseif", "endif", "endfor"}, d.name) {
			return body, d
		}
		run := f.statement(d)
		body = append(body, func(e *expander) {
			e.place = d.start
			e.spend(1)
			run(e)
		})
	}
	return body, nil
}

// directive joins the lines that a double backslash continues, and reads the name.
func (f *fileParser) directive(line source.Line) *directive {
	var text strings.Builder
	for part := line.Text; ; part, f.lines = f.lines[0].Text, f.lines[1:] {
		head, tail, found := strings.Cut(part, `\\`)
		if tail = strings.TrimSpace(tail); !found || len(f.lines) == 0 || tail != "" && !strings.HasPrefix(tail, "//") {
			text.WriteString(part)
			break
		}
		text.WriteString(head + " ")
	}
	line.Text = text.String()
	start := strings.Index(line.Text, "@#")
	d := &directive{parser: newParser(&line, start+2), start: place{&line, start}}
	d.name = strings.ToLower(d.token)
	if !slices.Contains(directiveNames, d.name) {
		d.fail("unknown directive @#%s; %s", d.token, spelling.Hint(d.name, directiveNames))
	}
	d.next()
	return d
}

func (f *fileParser) statement(d *directive) statement {
	if f.depth++; f.depth > MaxNesting {
		d.start.fail("directives nest deeper than the limit of %d levels", MaxNesting)
	}
	defer func() { f.depth-- }()
	switch d.name {
	case "define":
		return d.define()
	case "if", "ifdef", "ifndef":
		return f.conditional(d)
	case "for":
		return f.loop(d)
	case "echomacrovars":
		return (*expander).echoVariables
	case "line":
		return func(*expander) {}
	}
	argument := d.expression()
	d.expectEnd()
	return func(e *expander) {
		text := e.format(argument(e))
		e.place = d.start
		switch d.name {
		case "include":
			e.include(text)
		case "includepath":
			e.spend(1000)
			e.folders = append(e.folders, resolve(e.folders[0], text))
		case "echo":
			e.echo(text)
		default:
			e.fail("%s", text)
		}
	}
}

func (e *expander) echo(text string) {
	e.spend(100 + len(text))
	e.echoes = append(e.echoes, text)
}

func (e *expander) echoVariables() {
	for _, name := range slices.Sorted(maps.Keys(e.variables)) {
		e.echo(name + " = " + e.format(e.variables[name]))
	}
}

func (d *directive) define() statement {
	name := d.identifier()
	if d.token == "(" {
		parameters := d.pattern()
		d.expect("=")
		body := d.expression()
		d.expectEnd()
		return func(e *expander) { e.functions[name] = function{parameters, body} }
	}
	definition := constant(1.0)
	if d.accept("=") {
		definition = d.expression()
	}
	d.expectEnd()
	return func(e *expander) { e.variables[name] = definition(e) }
}

// branch is one arm of a conditional.
type branch struct {
	condition expression
	extension bool // the condition is that the marker is defined
	body      []statement
}

func (f *fileParser) conditional(opener *directive) statement {
	var branches []branch
	for d, negatedMarker := opener, false; d.name != "endif"; {
		marker := d.token == Marker
		b := branch{extension: marker && d.name != "ifndef" || negatedMarker}
		negatedMarker = negatedMarker || marker && d.name == "ifndef"
		b.condition = d.condition()
		d.expectEnd()
		var closer *directive
		b.body, closer = f.body()
		if closer == nil || closer.name == "endfor" {
			opener.start.fail("@#%s has no matching @#endif", opener.name)
		}
		if d.name == "else" && closer.name != "endif" {
			closer.start.fail("@#%s cannot follow @#else", closer.name)
		}
		branches, d = append(branches, b), closer
	}
	return func(e *expander) {
		for _, b := range branches {
			if e.truth(b.condition(e)) {
				outer := e.extension
				e.extension = outer || b.extension
				e.run(b.body)
				e.extension = outer
				return
			}
		}
	}
}

func (d *directive) condition() expression {
	switch d.name {
	case "else":
		return constant(true)
	case "ifdef", "ifndef":
		name := d.identifier()
		return func(e *expander) value { return e.defined(name) == (d.name == "ifdef") }
	}
	return d.expression()
}

func (f *fileParser) loop(d *directive) statement {
	names := d.pattern()
	each := d.iteration(names)
	d.expectEnd()
	body, closer := f.body()
	if closer == nil || closer.name != "endfor" {
		d.start.fail("@#for has no matching @#endfor")
	}
	return func(e *expander) {
		var chosen []value // all before the first round, so that the body cannot change the choice
		each(e, func(element value) { chosen = append(chosen, element) })
		for _, element := range chosen {
			e.bind(names, element)
			e.run(body)
		}
	}
}
