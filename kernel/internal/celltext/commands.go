package celltext

import (
	"regexp"
	"slices"
	"strings"

	"github.com/econb/econb/internal/spelling"
)

// A Command is a line that starts with % or !, or a whole cell that is not Go.
type Command struct {
	Name      string // such as "%env", "%%writefile" or "!"
	Arguments string // the rest of the line
	Text      string // the whole, as GoNB takes it
	Place     Place
}

// CommandNames are the commands that may stand among a cell's Go.
var CommandNames = []string{
	"%args", "%autoget", "%capture", "%cd", "%env", "%exec", "%goflags", "%goworkfix", "%help", "%list", "%ls",
	"%main", "%noautoget", "%remove", "%reset", "%rm", "%test", "%track", "%untrack", "%version", "%wasm",
	"%who", "%whos", "%widgets", "%widgets_hb", "%with_inputs", "%with_password",
}

// CellCommandNames are the commands that stand on the first line and take the whole cell.
var CellCommandNames = []string{"%%bash", "%%gx", "%%mod", "%%script", "%%sh", "%%writefile"}

// commandPrefix hides a command from Go's tools.
const commandPrefix = "//gonb:"

// readCommand reads the command that text starts with. Its name is "" if there is none.
func readCommand(text string, place Place) Command {
	text = strings.TrimPrefix(text, commandPrefix)
	line, _, _ := strings.Cut(text, "\n")
	c := Command{Text: text, Place: place}
	switch {
	case strings.HasPrefix(line, "!"):
		c.Name, c.Arguments = "!", strings.TrimSpace(line[1:])
	case strings.HasPrefix(line, "%"):
		rest := strings.TrimSpace(line[1:])
		end := strings.IndexAny(rest+" ", " \t")
		c.Name, c.Arguments = "%"+rest[:end], strings.TrimSpace(rest[end:])
	}
	return c
}

var packageClause = regexp.MustCompile(`^package\s+\w+\s*(//.*)?$`)

// A line is one of a cell's, or several that end in a backslash and make one command.
type line struct {
	start, end int
	command    Command
}

// commandLines finds the lines that are not Go. Those within a raw string or a comment are Go.
func commandLines(source *Source) []line {
	var found []line
	text, closer := source.Text, ""
	for start := 0; start < len(text); {
		end := lineEnd(text, start)
		place := Place{Source: source, Line: 1 + strings.Count(text[:start], "\n")}
		switch {
		case closer == "" && readCommand(text[start:end], place).Name != "":
			for strings.HasSuffix(text[start:end], `\`) && end < len(text) {
				end = lineEnd(text, end+1)
			}
			joined := strings.NewReplacer("\\\n"+commandPrefix, " ", "\\\n", " ").Replace(text[start:end])
			found = append(found, line{start, end, readCommand(joined, place)})
		case closer == "" && packageClause.MatchString(text[start:end]):
			found = append(found, line{start: start, end: end})
		default:
			closer = stillOpen(text[start:end], closer)
		}
		start = end + 1
	}
	return found
}

func lineEnd(text string, start int) int {
	if n := strings.IndexByte(text[start:], '\n'); n >= 0 {
		return start + n
	}
	return len(text)
}

var opener = regexp.MustCompile("`" + `|/\*|//.*|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?`)

// stillOpen returns the mark that would end the raw string or comment in which
// a line ends, or "". It is given that of the line before.
func stillOpen(line, closer string) string {
	for {
		if closer != "" {
			var closed bool
			if _, line, closed = strings.Cut(line, closer); !closed {
				return closer
			}
		}
		match := opener.FindStringIndex(line)
		if match == nil {
			return ""
		}
		closer = map[string]string{"`": "`", "/*": "*/"}[line[match[0]:match[1]]]
		line = line[match[1]:]
	}
}

// takeCommands files the cell's commands, and blanks them in its code.
func (c *Cell) takeCommands() error {
	code, lines := []byte(c.Source.Text), commandLines(c.Source)
	var firstErr error
	for _, l := range lines {
		if marker := l.command; marker.Name == "%%" && isCode(marker.Arguments, c.Source.Text[l.end:]) {
			l.end = l.start + strings.Index(c.Source.Text[l.start:], "%%") + len("%%")
			l.command.Arguments = ""
		}
		blank(code[l.start:l.end])
		if err := c.take(l); firstErr == nil {
			firstErr = err
		}
	}
	c.Source.Code = string(code)
	return firstErr
}

// isCode reports whether what follows %% on its line is Go, and not the program's arguments.
func isCode(arguments, below string) bool {
	if arguments == "" || arguments[0] == '-' {
		return false
	}
	return strings.TrimSpace(below) == "" || arguments[0] != '"' && (strings.Contains(arguments, "(") || strings.Contains(arguments, ":="))
}

func (c *Cell) take(l line) error {
	command := l.command
	switch name := command.Name; {
	case name == "%%" || name == "%main" || name == "%exec":
		if c.Body != nil {
			return command.Place.fail("a cell may have only one %%%% line, and needs none: delete this one")
		}
		if name == "%exec" {
			return c.takeExec(command)
		}
		c.Body, c.Arguments = &Span{c.Source, l.end, len(c.Source.Text)}, command.Arguments
	case name == "%args" || name == "%test":
		c.Arguments, c.Test = command.Arguments, c.Test || name == "%test"
	case name == "!" && strings.Trim(command.Arguments, `*\ `) != "" || slices.Contains(CommandNames, name):
		c.Commands = append(c.Commands, command)
	case slices.Contains(CellCommandNames, name):
		return command.Place.fail("%s must be the first line of its cell", name)
	case strings.HasPrefix(name, "%%"):
		return command.Place.fail("there is no command %s; %s", name, spelling.Hint(name, CellCommandNames))
	case len(name) > 1 && strings.HasPrefix(command.Text, name): // "% text" is a comment, as in Dynare
		c.Warnings = append(c.Warnings, command.Place.Problem("there is no command %s; %s", name, spelling.Hint(name, CommandNames)))
	}
	return nil
}

// takeExec makes the cell's body a call of the function that the command names.
func (c *Cell) takeExec(command Command) error {
	function, arguments, _ := strings.Cut(command.Arguments, " ")
	if !isName(function) {
		return command.Place.fail("%%exec takes the name of a function")
	}
	call := *c.Source
	call.Code = strings.Repeat("\n", command.Place.Line-1) + "      " + function + "()"
	c.Body, c.Arguments = &Span{&call, 0, len(call.Code)}, arguments
	return nil
}

// blank turns text into spaces, and keeps its lines.
func blank(text []byte) {
	for i, b := range text {
		if b != '\n' {
			text[i] = ' '
		}
	}
}
