package modfile

import (
	"maps"
	"regexp"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
	"github.com/econb/econb/internal/spelling"
)

// optionsLine is the comment with which a file's first line gives options of Dynare's command line.
var optionsLine = regexp.MustCompile(`^\x{feff}?\s*//\s*--\+\s*options:([^+\r\n]*)\+--`)

// withHeader adds the options of a first line such as `// --+ options: nostrict -DN=4 +--`.
// The caller's definitions go before the file's.
func (o Options) withHeader(file string, content []byte) (Options, error) {
	match := optionsLine.FindSubmatch(content)
	if match == nil {
		return o, nil
	}
	line := source.Line{File: file, Number: 1, Text: string(match[0])}
	defines := map[string]string{}
	for _, option := range headerOption.FindAllString(string(match[1]), -1) {
		name, value, hasValue := strings.Cut(option, "=")
		switch offset := strings.Index(line.Text, option); {
		case strings.HasPrefix(name, "-D"):
			if defines[name[2:]] = value; !hasValue {
				defines[name[2:]] = "1"
			}
		case strings.HasPrefix(name, "-I"):
			o.folders = append(o.folders, strings.Trim(option[2:], `"`))
		case name == "nostrict":
			o.noStrict = true
		case lists(refusedHeaderOptions, name):
			return o, line.Errorf(offset, "the option %s is not supported; use model_remove or @#if", name)
		case !lists(harmlessHeaderOptions, name):
			known := strings.Fields("nostrict " + harmlessHeaderOptions)
			return o, line.Errorf(offset, "Dynare has no option %s; %s", name, spelling.Hint(name, known))
		}
	}
	maps.Copy(defines, o.Defines)
	o.Defines = defines
	return o, nil
}

// headerOption ends at a space or a comma outside brackets and quotes.
var headerOption = regexp.MustCompile(`(?:\[[^\]]*\]|"[^"]*"|[^\s,])+`)
