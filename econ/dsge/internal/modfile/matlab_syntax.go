package modfile

import (
	"regexp"
	"strings"

	"github.com/econb/econb/econ/dsge/internal/modfile/source"
)

// blankTexts returns MATLAB code with spaces in place of its comments and of what stands between quotes.
func blankTexts(code string) string {
	bare := []byte(code)
	for i := 0; i < len(code); i++ {
		from, length := i, 0
		switch c := code[i]; {
		case c == '%' || strings.HasPrefix(code[i:], "..."):
			line, _, _ := strings.Cut(code[i:], "\n")
			length = len(line)
			i += length
		case c == '"' || c == '\'' && (i == 0 || !endsValue(code[i-1])):
			from, length = i+1, quotedLength(code[i:])
			i += length + 1
		}
		copy(bare[from:], strings.Repeat(" ", length))
	}
	return string(bare)
}

// quotedLength returns the length of the text that the first character opens. Two quotes stand for one.
func quotedLength(code string) int {
	n := 1
	for ; n < len(code) && code[n] != '\n'; n++ {
		if code[n] == code[0] && (n+1 == len(code) || code[n+1] != code[0]) {
			break
		} else if code[n] == code[0] {
			n++
		}
	}
	return min(n, len(code)) - 1
}

// nesting is 1 at an opening bracket, -1 at a closing one and otherwise 0.
func nesting(c byte) int {
	switch c {
	case '(', '[', '{':
		return 1
	case ')', ']', '}':
		return -1
	}
	return 0
}

// splitOutside cuts code at the separators that stand outside brackets and texts, and stops at a bracket that closes none.
func splitOutside(code, separators string) (pieces []string) {
	bare, from, depth := blankTexts(code), 0, 0
	inText := false
	for i := 0; i <= len(bare); i++ {
		if i < len(bare) {
			depth += nesting(bare[i])
			inText = inText != (bare[i] == '"' || bare[i] == '\'' && (inText || i == 0 || !endsValue(bare[i-1])))
		}
		if ends := i == len(bare) || depth < 0; ends || depth == 0 && !inText && strings.IndexByte(separators, bare[i]) >= 0 {
			if piece := strings.TrimSpace(code[from:i]); piece != "" && piece != "..." {
				pieces = append(pieces, piece)
			}
			if from = i + 1; ends {
				break
			}
		}
	}
	return pieces
}

// assignedIn returns the left sides of the assignments in a statement without texts.
// There may be several, as in `[a, b] = f(1)` or `for i = 1:3 q = i`.
func assignedIn(bare string) (targets []string) {
	for i, depth := 0, 0; i < len(bare); i++ {
		if depth += nesting(bare[i]); bare[i] != '=' || depth != 0 || i == 0 || strings.IndexByte("=<>~!", bare[i-1]) >= 0 || strings.HasPrefix(bare[i:], "==") {
			continue
		}
		if target := lastOperand(strings.TrimRight(bare[:i], " \t\n+-*/^|&.")); strings.HasPrefix(target, "[") {
			targets = append(targets, splitOutside(target[1:], ", ")...)
		} else {
			targets = append(targets, target)
		}
	}
	return targets
}

// lastOperand returns the name that code ends with, with its fields and indices, or else its last list in square brackets.
func lastOperand(code string) string {
	for i, depth := len(code)-1, 0; i >= 0; i-- {
		c := code[i]
		switch depth -= nesting(c); {
		case depth == 0 && c == '[':
			return code[i:]
		case depth > 0, c == '(', c == '{', c == '.':
		case source.IsLetter(c) || source.IsDigit(c):
			if i > 0 && code[i-1] != '.' && !source.IsLetter(code[i-1]) && !source.IsDigit(code[i-1]) {
				return code[i:]
			}
		}
	}
	return code
}

// callArguments returns the texts given to a function, from what follows its name: `('a', x)` or the words of a command.
func (t tracer) callArguments(rest string) (arguments []string) {
	rest = strings.TrimSpace(rest)
	if inner, isCall := strings.CutPrefix(rest, "("); isCall {
		for _, argument := range splitOutside(inner, ",") {
			arguments = append(arguments, t.textIn(argument, 0))
		}
		return arguments
	}
	for _, word := range splitOutside(rest, " \t") {
		arguments = append(arguments, strings.Trim(word, `'"`))
	}
	return arguments
}

var (
	formatVerb = regexp.MustCompile(`%[-+ #\d.]*[a-zA-Z]`)
	textMaker  = regexp.MustCompile(`^(\[|(strcat|sprintf|fullfile)\s*\()`)
)

// textIn returns what is known of a MATLAB text, with `anything` for each piece that is not.
func (t tracer) textIn(code string, depth int) string {
	const deepest = 10
	if quote := code[:1]; (quote == "'" || quote == `"`) && quotedLength(code) == len(code)-2 {
		return strings.ReplaceAll(code[1:len(code)-1], quote+quote, quote)
	}
	if held := t.matlab.contents[code].text; held != nil && !t.local {
		return *held
	}
	match := textMaker.FindStringSubmatch(code)
	if match == nil || depth == deepest {
		return anything
	}
	separators := map[bool]string{true: ", \t\n", false: ","}[match[0] == "["]
	var pieces []string
	for _, piece := range splitOutside(code[len(match[0]):], separators) {
		pieces = append(pieces, t.textIn(piece, depth+1))
	}
	switch {
	case match[2] == "sprintf" && pieces != nil:
		return formatVerb.ReplaceAllString(pieces[0], anything)
	case match[2] == "fullfile":
		return strings.Join(pieces, "/")
	}
	return strings.Join(pieces, "")
}
