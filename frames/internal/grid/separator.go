package grid

import (
	"regexp"
	"slices"
	"strings"
)

// sampleRows is the number of rows from which a separator is detected.
const sampleRows = 500

// cutSeparatorLine reads the line "sep=;" with which a file tells Excel its separator.
func cutSeparatorLine(text string) (separator byte, rest string, ok bool) {
	end := strings.IndexAny(text[:min(len(text), 10)], "\r\n")
	if end < 0 {
		return 0, text, false
	}
	declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(text[:end], `"`)), "sep=")
	if !ok || len(declared) != 1 {
		return 0, text, false
	}
	return declared[0], text[end:], true
}

// detectSeparator picks the separator that isolates a number or a date in the most
// rows. A comma comes after the others, since it may be a decimal mark among them.
func detectSeparator(text string) byte {
	best, bestScore := byte(','), 0
	for _, separator := range []byte("\t;|, ") {
		sample := &textRows{text: text, separator: separator}
		sample.index(sampleRows)
		score := 0
		var cells []string
		for row := range sample.len() {
			cells = sample.cells(row, MaxColumns, cells[:0])
			numeric := 0
			for _, cell := range cells {
				if looksNumeric(cell) && (separator != ' ' || !strings.HasSuffix(cell, ",")) {
					numeric++
				}
			}
			if len(cells) > 1 && numeric > 0 && (separator != ' ' || numeric > 1 && 2*numeric >= len(cells)) {
				score++
			}
		}
		if score > bestScore+bestScore/2 {
			best, bestScore = separator, score
		}
	}
	if best == ',' && 2*rowsWithDecimalCommas(text) > bestScore {
		return ' '
	}
	return best
}

var decimalCommaNumber = regexp.MustCompile(`^[-+−(]?\d[\d.']*,\d+([eE][-+]?\d+)?[%)]?$`)

// rowsWithDecimalCommas counts the rows like "1990 1,5", in which blanks part
// numbers and every comma lies inside one. It is 0 if the row above the first is
// a header that commas cut into as many cells, since 1990 1 may be a month.
func rowsWithDecimalCommas(text string) (count int) {
	byBlanks := &textRows{text: text, separator: ' '}
	byBlanks.index(sampleRows)
	commas := func(row int) (n int) { // outside quotes
		record := byBlanks.records[row]
		for i, part := range strings.Split(text[record.start:record.end], `"`) {
			n += (1 - i%2) * strings.Count(part, ",")
		}
		return n
	}
	hasComma := func(cell string) bool { return strings.Contains(cell, ",") }
	hasStrayComma := func(cell string) bool { return hasComma(cell) && !decimalCommaNumber.MatchString(cell) }
	for row := range byBlanks.len() {
		cells := byBlanks.cells(row, MaxColumns, nil)
		first := slices.IndexFunc(cells, hasComma)
		if first < 1 || slices.ContainsFunc(cells, hasStrayComma) || !slices.ContainsFunc(cells[:first], looksNumeric) {
			continue
		}
		if year, _, _ := strings.Cut(cells[first], ","); len(year) == 4 && !looksNumeric(cells[first-1]) {
			continue // as in "15 Jan 1990,5"
		}
		if count == 0 && row > 0 && commas(row-1) == commas(row) {
			return 0
		}
		count++
	}
	return count
}

func looksNumeric(cell string) bool {
	const mostLetters = 3 // as in 31-Jan-1966
	digits, letters := 0, 0
	for i := range len(cell) {
		switch c := cell[i]; {
		case c >= '0' && c <= '9':
			digits++
		case c == ';' || c == '\t' || c == '|':
			return false
		case c >= 'A' && c <= 'z':
			letters++
		}
	}
	return digits > 0 && letters <= mostLetters
}
