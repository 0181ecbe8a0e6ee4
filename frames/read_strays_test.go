package frames_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

// mistyped writes 40 rows from start, with another year in the given rows of the file.
func mistyped(start frames.Period, year string, lines ...int) string {
	text := "date,x\n"
	for t := range 40 {
		date := start.Add(t).String()
		if slices.Contains(lines, t+2) {
			date = year + date[4:]
		}
		text += fmt.Sprintf("%s,%d.5\n", date, t)
	}
	return text
}

func TestAStrayDateIsNamedWithItsRow(t *testing.T) {
	quarter, monday := frames.Quarter(2000, 1), day(2019, 1, 7, frames.Daily)
	for text, want := range map[string][]string{
		mistyped(quarter, "2050", 23):                 {"2050Q2, in row 23", "2000Q1 to 2009Q4"},
		mistyped(quarter, "1909", 41):                 {"1909Q4, in row 41"},
		mistyped(quarter, "2090", 40, 41):             {"2090Q3, in row 40", "1 more"},
		mistyped(quarter, "2010", 6):                  {"2010Q1, in row 6", "sorted"},
		mistyped(frames.Year(1950), "2189", 41):       {"2189, in row 41"},
		mistyped(frames.Month(2001, 1), "2010", 2):    {"2010-01, in row 2"},
		mistyped(monday, "2091", 9):                   {"2091-01-16, in row 9"},
		mistyped(quarter, "1900", 2) + "2090Q1,0.5\n": {"1900Q1, in row 2", "2090Q1, in row 42"},
	} {
		checkContains(t, strings.Join(must(readText(text)).Remarks(), "\n"), want...)
	}
	if remarks := must(readText("date,x\n1990,1\n1991,2\n1995,3\n2000,4\n2010,5\n")).Remarks(); len(remarks) != 1 {
		t.Errorf("sparse dates are called stray: %q", remarks)
	}
}

func TestAYearCenturiesAwayIsRefused(t *testing.T) {
	monday := day(2019, 1, 7, frames.Daily)
	testenv.WantError(t, errorOf(readText(mistyped(monday, "9019", 9))), "row 9", "9019-01-16", "mistyped year")
	testenv.WantError(t, errorOf(readText(mistyped(monday, "1019", 5, 6, 7, 8, 9, 10, 11))), "row 11", "1019-01-18")
	testenv.WantError(t, errorOf(readText(mistyped(frames.Month(2019, 1), "2919", 41))), "row 41", "2919-04")
	checkContains(t, must(readText("year,x\n1000,1\n1500,2\n1600,3\n1700,4\n1820,5\n")).Outline(), "1000 to 1820")
}

func TestBlanksPartNumbersWithDecimalCommas(t *testing.T) {
	const annual = "1990-01-01,1.5\n1991-01-01,6.2\n1992-01-01,3.7\n"
	for text, want := range map[string]string{
		"1990 1,5\n1991 6,2\n1992 3,7\n":                    annual,
		"year  x\n1990  1,5\n1991  6,2\n1992  3,7\n":        annual,
		"GDP, real\nyear x\n1990 1,5\n1991 6,2\n1992 3,7\n": annual,
		"date x y\n1990Q1 -1,5 2\n1990Q2 NA 1.234,5\n":      "1990-01-01,-1.5,2\n1990-04-01,,1234.5\n",
		"date x\n31.01.1990 1,5\n28.02.1990 6,25\n":         "1990-01-01,1.5\n1990-02-01,6.25\n",
		"date,x\n1990 1,5\n1990 2,6\n1990 3,7\n1990 5,8\n":  "1990-01-01,5\n1990-02-01,6\n",
		"1990 Q1,5\n1990 Q2,6\n":                            "1990-01-01,5\n1990-04-01,6\n",
		"15 Jan 1990,5\n15 Feb 1990,6\n15 Mar 1990,7\n":     "1990-01-01,5\n1990-02-01,6\n",
		"1990-01-02 00:00,5\n1990-01-03 00:00,6\n":          "1990-01-02,5\n1990-01-03,6\n",
	} {
		f, err := readText(text)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		checkContains(t, tidy(f), want)
	}
}
