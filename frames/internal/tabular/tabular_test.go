package tabular

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/econb/econb/frames/internal/dates"
)

// A sample is quarterly series with a few missing values.
type sample struct {
	quarters []time.Time
	series   []Series
}

func randomSample(random *rand.Rand) (s sample) {
	first := random.IntN(200)
	for i := range 8 + random.IntN(12) {
		s.quarters = append(s.quarters, time.Date(1950, time.Month(1+3*(first+i)), 1, 0, 0, 0, 0, time.UTC))
	}
	for _, name := range []string{"GDP, real", "π", `the "spread"`, "hours"}[:1+random.IntN(4)] {
		values := make([]float64, len(s.quarters))
		for i := range values {
			values[i] = math.Round(random.NormFloat64()*math.Pow10(2+random.IntN(7))) / 100
		}
		values[random.IntN(len(values))] = math.NaN()
		s.series = append(s.series, Series{Name: name, Values: values})
	}
	return s
}

// down lays the sample out with a row for each quarter.
func (s sample) down(dateNames []string, date func(time.Time) []string, number func(float64) string, missing string) [][]string {
	rows := [][]string{slices.Clone(dateNames)}
	for _, quarter := range s.quarters {
		rows = append(rows, date(quarter))
	}
	for _, series := range s.series {
		rows[0] = append(rows[0], series.Name)
		for i, x := range series.Values {
			cell := missing
			if !math.IsNaN(x) {
				cell = number(x)
			}
			rows[i+1] = append(rows[i+1], cell)
		}
	}
	return rows
}

func across(rows [][]string) [][]string {
	turned := make([][]string, len(rows[0]))
	for _, row := range rows {
		for j, cell := range row {
			turned[j] = append(turned[j], cell)
		}
	}
	return turned
}

func quarterOf(d time.Time) int     { return (int(d.Month()) + 2) / 3 }
func isoDay(d time.Time) []string   { return []string{d.Format(time.DateOnly)} }
func withQ(d time.Time) []string    { return []string{fmt.Sprint(d.Year(), "Q", quarterOf(d))} }
func twoParts(d time.Time) []string { return []string{fmt.Sprint(d.Year()), fmt.Sprint(quarterOf(d))} }
func plain(x float64) string        { return strconv.FormatFloat(x, 'f', -1, 64) }

func inLocale(tag string) func(float64) string {
	printer := message.NewPrinter(language.MustParse(tag))
	return func(x float64) string { return printer.Sprintf("%.2f", x) }
}

func asText(t *testing.T, rows [][]string, separator rune) []byte {
	var file bytes.Buffer
	writer := csv.NewWriter(&file)
	writer.Comma = separator
	if err := writer.WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func sameValues(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func (s sample) expectIn(t *testing.T, content []byte, options Options) *Table {
	t.Helper()
	table, err := Read(content, options)
	if err != nil {
		t.Fatalf("%#v in\n%s", err, content)
	}
	sameDates := slices.EqualFunc(table.Dates, s.quarters, func(a dates.Date, b time.Time) bool { return a.Time().Equal(b) })
	sameSeries := slices.EqualFunc(table.Series, s.series, func(a, b Series) bool { return a.Name == b.Name && sameValues(a.Values, b.Values) })
	if table.Frequency != dates.Quarterly || !sameDates || !sameSeries {
		t.Fatalf("got %v and %v from\n%s", table.Column, table.Series, content)
	}
	return table
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func TestSeriesComeBackFromEachLayout(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	exponent := func(x float64) string { return strconv.FormatFloat(x, 'E', -1, 64) }
	for range 150 {
		s := randomSample(random)
		number := pick(random, plain, exponent, inLocale("en"), inLocale("de"), inLocale("fr"), inLocale("de-CH"), inLocale("en-IN"), inLocale("sv"))
		missing, separator := pick(random, "", ".", "NA", "#N/A", "NaN", ":"), pick(random, ',', ';', '\t', '|')
		down := s.down([]string{pick(random, "date", "")}, pick(random, isoDay, withQ), number, missing)
		titled := slices.Concat([][]string{{"National accounts"}, {"Seasonally adjusted"}, {}}, down, [][]string{{}, {"Source: made up"}})
		for _, rows := range [][][]string{down, across(down), s.down([]string{"year", "quarter"}, twoParts, number, missing)} {
			s.expectIn(t, asText(t, rows, separator), Options{})
		}
		if line := s.expectIn(t, asText(t, titled, separator), Options{}).Line(2); line != 7 {
			t.Fatalf("the third quarter is said to be in line %d, want 7", line)
		}
	}
}

func TestTheSheetWithDatesIsFound(t *testing.T) {
	s, book := randomSample(rand.New(rand.NewPCG(2, 2))), excelize.NewFile()
	if _, err := book.NewSheet("Data"); err != nil {
		t.Fatal(err)
	}
	for i, row := range s.down([]string{"date"}, withQ, plain, "") {
		if err := book.SetSheetRow("Data", fmt.Sprint("B", i+3), &row); err != nil {
			t.Fatal(err)
		}
	}
	file, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"", "data"} {
		if table := s.expectIn(t, file.Bytes(), Options{Sheet: name}); table.Sheet != "Data" {
			t.Errorf("read the sheet %q", table.Sheet)
		}
	}
}

func TestASpoiledCellIsPlaced(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		rows := randomSample(random).down([]string{"date"}, withQ, plain, "NA")
		i, j := 1+random.IntN(len(rows)-1), 1+random.IntN(len(rows[0])-1)
		rows[i][j] = pick(random, "1.2.3", "12x4", "0x10", "1_000", "1e999")
		content := asText(t, rows, ',')
		if _, err := Read(content, Options{}); err == nil || err.Row != i+1 || err.Column != strconv.Quote(rows[0][j]) {
			t.Fatalf("got %#v, want row %d and column %s of\n%s", err, i+1, rows[0][j], content)
		}
	}
}

func TestAnOptionSettlesWhatIsRefused(t *testing.T) {
	for _, test := range []struct {
		text    string
		options Options
		want    []float64 // the last series
	}{
		{"date;x\n2001;1,234\n2002;2,500\n", Options{DecimalMark: ','}, []float64{1.234, 2.5}},
		{"date;x\n2001;1,234\n2002;2,500\n", Options{DecimalMark: '.'}, []float64{1234, 2500}},
		{"date,x,y\n2001,1,2\n2002,3\n", Options{ShortRows: true}, []float64{2, math.NaN()}},
		{"date,x\n2001,1\n2002,secret\n", Options{Missing: []string{"secret"}}, []float64{1, math.NaN()}},
		{"date,x,y\n2001,(1.5),2%\n2002,$3,4\n", Options{Columns: []string{"x"}}, []float64{-1.5, 3}},
		{"x,y\n0.5,1.5\n0.7,2.5\n", Options{AllowUndated: true}, []float64{1.5, 2.5}},
	} {
		if _, err := Read([]byte(test.text), Options{}); err == nil || err.Fix == "" {
			t.Errorf("%q: got %#v, want an error with a fix", test.text, err)
		}
		table, err := Read([]byte(test.text), test.options)
		if err != nil || !sameValues(table.Series[len(table.Series)-1].Values, test.want) {
			t.Errorf("%q with %+v: got %v, %v", test.text, test.options, table, err)
		}
	}
}

func TestPlainNumbersRoundAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 20_000 {
		text := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(16)-4), 'f', random.IntN(18), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := parsePlain(text); !ok || got != want {
			t.Fatalf("%s: got %v", text, got)
		}
	}
}

func TestAnyCellsGiveARectangleOrAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	words := []string{"", "", "date", "year", "quarter", "month", "x", "Transform:", "2001", "2002", "2001Q1", "2001Q2", "1/2/01", "200101",
		"1", "2", "1.5", `"1,5"`, "5%", "NA", `"`, "\xff"}
	for range 5000 {
		var text strings.Builder
		for range random.IntN(16) {
			text.WriteString(pick(random, words...) + pick(random, ",", ",", "\n"))
		}
		options := pick(random, Options{}, Options{AllowUndated: true}, Options{ShortRows: true}, Options{Tidy: true}, Options{Block: 2},
			Options{DateColumns: []string{"year", "month"}}, Options{Columns: []string{"x"}})
		table, err := Read([]byte(text.String()), options)
		if err != nil {
			if err.Cause == "" {
				t.Fatalf("%q: an error without a cause", &text)
			}
		} else if slices.ContainsFunc(table.Series, func(s Series) bool { return s.Name == "" || len(s.Values) != len(table.Dates) }) {
			t.Fatalf("%q with %+v: got %v at %v", &text, options, table.Series, table.Dates)
		}
	}
}
