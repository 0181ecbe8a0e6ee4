package typeset

import "strings"

// Wrap breaks a label into lines no wider than width, joined by newlines. It
// breaks at spaces, never inside markup, and inside a word only if the word
// alone is too wide.
func Wrap(label string, f Font, width float64) string {
	fits := func(text string) bool {
		line, _ := Parse(text) // the error is reported when the label is drawn
		_, w := line.Layout(f)
		return w <= width
	}
	var lines []string
	for paragraph := range strings.SplitSeq(label, "\n") {
		if fits(paragraph) {
			lines = append(lines, paragraph)
			continue
		}
		line := ""
		for _, word := range words(pieces(paragraph)) {
			whole := strings.Join(word, "")
			if fits(whole) {
				word = []string{whole}
			}
			for i, piece := range word {
				separator := ""
				if i == 0 && line != "" {
					separator = " "
				}
				if line != "" && !fits(line+separator+piece) {
					lines, line, separator = append(lines, line), "", ""
				}
				line += separator + piece
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

// pieces cuts text at every place where a line may end.
func pieces(text string) []string {
	source := clean(text)
	var all []string
	for start := 0; start < len(source); {
		end := max(start, mathEnd(source, start)) + 1
		if source[start] == '\\' && end < len(source) && source[end] == '$' {
			end++
		}
		for end+1 < len(source) && (source[end] == '_' || source[end] == '^') && source[end+1] == '{' {
			end = groupEnd(source, end+1)
		}
		all, start = append(all, string(source[start:end])), end
	}
	return all
}

// groupEnd returns the position after the brace that closes the one at start.
func groupEnd(source []rune, start int) int {
	depth := 0
	for i := start; i < len(source); i++ {
		switch source[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(source)
}

// words groups the pieces between spaces.
func words(pieces []string) [][]string {
	all := [][]string{nil}
	for _, piece := range pieces {
		if piece == " " {
			all = append(all, nil)
		} else {
			all[len(all)-1] = append(all[len(all)-1], piece)
		}
	}
	return all
}
