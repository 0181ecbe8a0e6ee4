// Package spelling finds the name that a user probably meant, and words the
// lists and counts in messages.
package spelling

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// listLimit is the most names that a hint lists.
const listLimit = 12

// Hint returns the end of an error message about an unknown name: the nearest
// known name as a question, or else the known names themselves, the nearest first.
func Hint(name string, known []string) string {
	// The nearest name would hide that every later regime is one higher too.
	if first := strings.TrimSuffix(strings.ToLower(name), "0") + "1"; strings.HasSuffix(first, "regime1") && strings.HasSuffix(name, "0") && slices.Contains(known, first) {
		return fmt.Sprintf("regimes count from 1: the first is %q, and the second %q", first, strings.TrimSuffix(first, "1")+"2")
	}
	if nearest, ok := Nearest(name, known); ok {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	if len(known) == 0 {
		return "there are none"
	}
	return "choose from " + List(byLikeness(name, known), listLimit)
}

// byLikeness brings forward the known names that share a run of three letters with name, the longest
// run first. The others keep their order, which often has a meaning.
func byLikeness(name string, known []string) []string {
	typed := []rune(strings.ToLower(name))
	shared := map[string]int{}
	for _, candidate := range known {
		other := []rune(strings.ToLower(candidate))
		if run := longestSharedRun(typed, other); run >= 3 {
			shared[candidate] = run
		}
	}
	return slices.SortedStableFunc(slices.Values(known), func(a, b string) int {
		if shared[a] == shared[b] && shared[a] > 0 {
			return len(a) - len(b)
		}
		return shared[b] - shared[a]
	})
}

func longestSharedRun(a, b []rune) int {
	longest, ending := 0, make([]int, len(b)+1) // the runs that end at each letter of b
	for _, letter := range a {
		for j := len(b); j > 0; j-- {
			if ending[j] = 0; b[j-1] == letter {
				ending[j] = ending[j-1] + 1
			}
			longest = max(longest, ending[j])
		}
	}
	return longest
}

// withoutPunctuation keeps letters and digits, in lower case.
func withoutPunctuation(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Texts returns names of a type of their own as plain texts.
func Texts[Name ~string](names []Name) []string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return texts
}

// List joins the first few names, as in "a, b and 3 more" if most is 2.
func List(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Count writes "1 equation" or "2 equations".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Nearest returns the known name with the least edit distance from name, ignoring
// case. Of equally near names it prefers one that differs only in punctuation, as "Table A.1" does
// from "Table A1". It reports false if none is near enough to be a slip of the hand.
func Nearest(name string, known []string) (string, bool) {
	typed := []rune(strings.ToLower(name))
	allowed := min(1+len(typed)/4, 4)
	samePlainly := func(other string) bool { return withoutPunctuation(other) == withoutPunctuation(name) }
	best, bestDistance := "", allowed+1
	for _, candidate := range known {
		other := []rune(strings.ToLower(candidate))
		if len(other) > len(typed)+allowed || len(typed) > len(other)+allowed {
			continue
		}
		if d := distance(typed, other); d < bestDistance || d == bestDistance && samePlainly(candidate) && !samePlainly(best) {
			best, bestDistance = candidate, d
		}
	}
	return best, bestDistance <= allowed
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	beforeLast, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			substitution := last[j-1]
			if a[i-1] != b[j-1] {
				substitution++
			}
			row[j] = min(substitution, last[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], beforeLast[j-2]+1)
			}
		}
		beforeLast, last, row = last, row, beforeLast
	}
	return last[len(b)]
}
