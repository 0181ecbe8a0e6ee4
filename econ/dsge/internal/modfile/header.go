package modfile

import (
	"maps"
	"regexp"
	"strings"
)

// optionsLine is the comment with which a file's first line gives options of Dynare's command line.
var optionsLine = regexp.MustCompile(`^\x{feff}?\s*//\s*--\+\s*options:([^+\r\n]*)\+--`)

// withHeader adds the options of a first line such as `// --+ options: nostrict -DN=4 +--`.
// The caller's definitions go before the file's.
func (o Options) withHeader(content []byte) Options {
	match := optionsLine.FindSubmatch(content)
	if match == nil {
		return o
	}
	defines := map[string]string{}
	for _, option := range strings.Fields(strings.ReplaceAll(string(match[1]), ",", " ")) {
		o.noStrict = o.noStrict || option == "nostrict"
		if definition, ok := strings.CutPrefix(option, "-D"); ok {
			name, value, hasValue := strings.Cut(definition, "=")
			if defines[name] = value; !hasValue {
				defines[name] = "1"
			}
		}
	}
	maps.Copy(defines, o.Defines)
	o.Defines = defines
	return o
}
