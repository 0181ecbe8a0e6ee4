package frames_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func readDates(cells string, options ...frames.ReadOption) (*frames.Frame, error) {
	text := "date\tx\n"
	for i, cell := range strings.Split(cells, "|") {
		text += fmt.Sprintf("%s\t%d\n", cell, i)
	}
	return readText(text, options...)
}

func TestDateSpellings(t *testing.T) {
	for want, columns := range map[string][]string{
		"annual 1966 1967": {
			"1966|1967", "1966.0|1967.0", "1966Y|1967Y", "1966-12-31|1967-12-31", "1966 [YR1966]|1967 [YR1967]", "1/7/1966|1/7/1967", "1,966|1,967",
		},
		"quarterly 1966Q3 1967Q1": {
			"1966Q3|1966Q4|1967Q1", "1966q3|1966q4|1967q1", "1966-Q3|1966-Q4|1967-Q1", "1966 Q3|1966 Q4|1967 Q1", "Q3 1966|Q4 1966|Q1 1967",
			"Q3-66|Q4-66|Q1-67", "3Q66|4Q66|1Q67", "66Q3|66Q4|67Q1", "1966:3|1966:4|1967:1", "1966:03|1966:04|1967:01", "1966.3|1966.4|1967.1",
			"1966:III|1966:IV|1967:I", "1966T3|1966T4|1967T1", "3rd quarter 1966|4th quarter 1966|1st quarter 1967", "196603|196604|196701",
			"19663|19664|19671", "1966.5|1966.75|1967", "1966,50|1966,75|1967,00", "1966-09-30|1966-12-31|1967-03-31", "1966-07|1966-10|1967-01",
			"1966-03|1966-04|1967-01", "9/1/1966|12/1/1966|3/1/1967", "1/9/1966|1/12/1966|1/3/1967", "Sep-66|Dec-66|Mar-67", "24289|24381|24473",
			"1966-08-15|1966-11-15|1967-02-15", "196,603|196,604|196,701",
		},
		"monthly 1966-10 1967-01": {
			"1966-10|1966-11|1966-12|1967-01", "196610|196611|196612|196701", "1966M10|1966M11|1966M12|1967M01", "1966m10|1966m11|1966m12|1967m1",
			"1966-M10|1966-M11|1966-M12|1967-M01", "Oct-66|Nov-66|Dec-66|Jan-67", "Oct 1966|Nov 1966|Dec 1966|Jan 1967", "1966 OCT|1966 NOV|1966 DEC|1967 JAN",
			"October 1966|November 1966|December 1966|January 1967", "Okt 1966|Nov 1966|Dez 1966|Jän 1967", "oct.-66|nov.-66|déc.-66|janv.-67",
			"10/1966|11/1966|12/1966|01/1967", "10.1966|11.1966|12.1966|01.1967", "1966:10|1966:11|1966:12|1967:1", "1966.10|1966.11|1966.12|1967.01",
			"1966.0999999999999|1966.11|1966.12|1967.01", "1966.75|1966.833|1966.917|1967", "1966.75|1966.83333333333|1966.91666666667|1967",
			"01oct1966|01nov1966|01dec1966|01jan1967", "31-Oct-1966|30-Nov-1966|30-Dec-1966|31-Jan-1967", "10/1/1966|11/1/1966|12/1/1966|1/1/1967",
			"10/31/66|11/30/66|12/31/66|1/31/67", "01.10.1966|01.11.1966|01.12.1966|01.01.1967", "19661031|19661130|19661231|19670131",
			"1966-10-01 00:00:00|1966-11-01 00:00:00|1966-12-01 00:00:00|1967-01-01 00:00:00", "1966年10月|1966年11月|1966年12月|1967年1月",
			"1966-10-31 23:59:59.999999999|1966-11-30 23:59:59.999999999|1967-01-31 23:59:59.999999999", "1966/10/01|1966/11/01|1967/01/01",
			"10/1/1966 12:00:00 AM|11/1/1966 12:00:00 AM|12/1/1966 12:00:00 AM|1/1/1967 12:00:00 AM",
		},
		"monthly 1999-11 2000-02": {"Nov-99|Dec-99|Jan-00|Feb-00", "Feb-00|Jan-00|Dec-99|Nov-99", "11/30/99|12/31/99|1/31/00|2/29/00"},
		"monthly 1966-01 1966-03": {"1966-01|1966-02|1966-03", "01.01.1966|01.02.1966|01.03.1966", "24108|24139|24167"},
		"weekly 2020-12-27 2021-01-10": {
			"2020-12-27|2021-01-03|2021-01-10", "2020-W52|2020-W53|2021-W01", "2020-12-21/2020-12-27|2020-12-28/2021-01-03|2021-01-04/2021-01-10",
		},
		"weekly 2020-12-04 2021-01-08": {"2020-12-04|2020-12-11|2020-12-18|2020-12-24|2021-01-01|2021-01-08"},
		"daily 2020-01-16 2020-01-20": {
			"2020-01-16|2020-01-17|2020-01-20", "1/16/2020|1/17/2020|1/20/2020", "16/01/2020|17/01/2020|20/01/2020", "43846|43847|43850",
			"Jan 16, 2020|Jan 17, 2020|Jan 20, 2020", "Thursday, January 16, 2020|Friday, January 17, 2020|Monday, January 20, 2020",
			"2020-01-16T00:00:00Z|2020-01-17T00:00:00Z|2020-01-20T00:00:00Z", "2020-01-16 00:00:00-05:00|2020-01-20 00:00:00-05:00",
			"16jan2020 00:00:00|17jan2020 00:00:00|20jan2020 00:00:00", "16-Jan-20|17-Jan-20|20-Jan-20",
		},
		"calendar-daily 2020-01-17 2020-01-19": {"2020-01-17|2020-01-18|2020-01-19"},
		"undated 1 3":                          {"1|2|3"},
	} {
		for _, cells := range columns {
			if f, err := readDates(cells); err != nil {
				t.Errorf("%s: %v", cells, err)
			} else if got := fmt.Sprint(f.Frequency(), f.Start(), f.End()); got != want {
				t.Errorf("%s gives %s, want %s", cells, got, want)
			}
		}
	}
}

func TestTwoDigitYearsFollowTheSequence(t *testing.T) {
	var cells []string
	for p := frames.Month(1913, 1); p != frames.Month(2021, 1); p = p.Add(1) {
		cells = append(cells, p.Time().Format("Jan-06"))
	}
	if f := must(readDates(strings.Join(cells, "|"))); f.Start() != frames.Month(1913, 1) || f.Len() != len(cells) {
		t.Errorf("108 years give %s", f.Outline())
	}
	soon := (time.Now().Year() + 5) % 100
	testenv.WantError(t, errorOf(readDates(fmt.Sprintf("Jan-%02d|Feb-%02d", soon, soon))), "may be in", "frames.FirstYear")
}

func TestADateOutOfStepIsRefused(t *testing.T) {
	const quarters = "1966-01-01|1966-04-01|1966-07-01|1966-10-01|1967-01-01|1967-05-01|1967-07-01|1967-10-01"
	testenv.WantError(t, errorOf(readDates(quarters)), "row 7", "out of step", "frames.AtFrequency")
	if f := must(readDates(quarters, frames.AtFrequency(frames.Quarterly))); f.Len() != 8 {
		t.Errorf("with the frequency given: %s", f.Outline())
	}
	testenv.WantError(t, errorOf(readDates("2020-01-17|2020-01-18", frames.AtFrequency(frames.Daily))), "row 3", "weekend")
	testenv.WantError(t, errorOf(readDates("1966|1967", frames.AtFrequency(frames.Monthly))), "frequency asked for")
	testenv.WantError(t, errorOf(readDates("1966:1|1966:2|1967:1|1967:2")), "does not settle")
}

func TestPeriods(t *testing.T) {
	for text, want := range map[string]frames.Period{
		"1966": frames.Year(1966), "1966q2": frames.Quarter(1966, 2), "1966-02": frames.Month(1966, 2), "Feb 1966": frames.Month(1966, 2), "1966:11": frames.Month(1966, 11),
	} {
		if got := must(frames.ParsePeriod(text)); got != want || must(frames.ParsePeriod(got.String())) != want {
			t.Errorf("ParsePeriod(%q) = %s", text, got)
		}
	}
	for _, text := range []string{"", "1966:2", "196602", "1966Q5", "3/1/1966", "1966-02-30", "Jan-66", "66"} {
		testenv.WantError(t, errorOf(frames.ParsePeriod(text)), "not clearly a period")
	}
	friday := must(frames.ParsePeriod("1966-01-07"))
	got := fmt.Sprint(friday.Add(1), friday.Add(-5), frames.Quarter(1966, 4).Add(1), frames.Month(1966, 0), frames.Quarter(1966, 2).Decimal(),
		frames.Month(1968, 2).End().Day(), frames.Quarter(2009, 1).Sub(frames.Quarter(1966, 1)))
	if want := "1966-01-10 1965-12-31 1967Q1 1965-12 1966.25 29 172"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAStartTakesTheFrequencyGiven(t *testing.T) {
	read := func(start string, frequency frames.Frequency) (*frames.Frame, error) {
		return readText("x\n0.5\n0.25\n", frames.StartingAt(start), frames.AtFrequency(frequency))
	}
	for _, c := range []struct{ start, frequency, end string }{
		{"1966-01-01", "quarterly", "1966Q2"}, {"1966", "monthly", "1966-02"}, {"1966-01-07", "weekly", "1966-01-14"},
		{"1966-01-07", "calendar-daily", "1966-01-08"}, {"1966", "daily", "1966-01-04"}, {"2020-W05", "w", "2020-02-09"},
	} {
		if f := must(read(c.start, must(frames.ParseFrequency(c.frequency)))); f.End().String() != c.end {
			t.Errorf("%s rows from %s give %s", c.frequency, c.start, f.Outline())
		}
	}
	testenv.WantError(t, errorOf(read("1966-01-01", frames.Daily)), "weekend")
}
