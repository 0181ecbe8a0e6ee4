package source

import (
	"strconv"
	"strings"
)

// NumberLength returns the length of the unsigned number that text starts with,
// or 0. Numbers look like 1, 1., .5, 1.e2 and 1d-2.
func NumberLength(text string) int {
	digits := func(from int) int {
		for from < len(text) && IsDigit(text[from]) {
			from++
		}
		return from
	}
	n := digits(0)
	if n < len(text) && text[n] == '.' && (n > 0 || digits(1) > 1) {
		n = digits(n + 1)
	}
	if n == 0 || n == len(text) || !strings.ContainsRune("eEdD", rune(text[n])) {
		return n
	}
	exponent := n + 1
	if exponent < len(text) && (text[exponent] == '+' || text[exponent] == '-') {
		exponent++
	}
	if end := digits(exponent); end > exponent {
		return end
	}
	return n
}

var fortranExponent = strings.NewReplacer("d", "e", "D", "e")

// Number returns the value of a number that NumberLength accepted. One that is
// too large is infinite.
func Number(text string) float64 {
	value, _ := strconv.ParseFloat(fortranExponent.Replace(text), 64)
	return value
}
