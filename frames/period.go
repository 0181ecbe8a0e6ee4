package frames

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Frequency is the spacing of a frame's rows.
type Frequency int

// The frequencies, from the lowest to the highest.
const (
	Undated       Frequency = iota // rows numbered 1, 2, ..., as from a simulation
	Annual                         // calendar years
	Quarterly                      // calendar quarters
	Monthly                        // calendar months
	Weekly                         // weeks, named by their last day
	Daily                          // Monday to Friday, so that Monday's lag is Friday
	CalendarDaily                  // all seven days of the week
)

var frequencyNames = [...]string{"undated", "annual", "quarterly", "monthly", "weekly", "daily", "calendar-daily"}

// String returns the frequency's name, such as "quarterly".
func (f Frequency) String() string {
	if f < Undated || f > CalendarDaily {
		return fmt.Sprintf("Frequency(%d)", int(f))
	}
	return frequencyNames[f]
}

// ParseFrequency is the inverse of [Frequency.String]. It also takes an initial, such as "q".
func ParseFrequency(name string) (Frequency, error) {
	for f := Annual; f <= CalendarDaily; f++ {
		if strings.EqualFold(name, f.String()) || strings.EqualFold(name, f.String()[:1]) {
			return f, nil
		}
	}
	return Undated, fmt.Errorf("unknown frequency %q: use one of %s", name, strings.Join(frequencyNames[Annual:], ", "))
}

// PerYear returns the number of periods in a year: 1, 4, 12, 52, 260 weekdays
// or 365 days. It is 1 for undated rows.
func (f Frequency) PerYear() int {
	switch f {
	case Quarterly:
		return 4
	case Monthly:
		return 12
	case Weekly:
		return 52
	case Daily:
		return 260
	case CalendarDaily:
		return 365
	}
	return 1
}

// A Period is one year, quarter, month, week or day. Periods are comparable with ==.
type Period struct {
	frequency Frequency
	// Years, quarters and months count from the year 0. Weeks and calendar days
	// hold a day number, and weekdays count only Monday to Friday.
	index int
}

// Year returns a calendar year.
func Year(year int) Period { return Period{Annual, year} }

// Quarter returns quarter 1 to 4 of a year. Other numbers carry into the years around it.
func Quarter(year, quarter int) Period { return Period{Quarterly, 4*year + quarter - 1} }

// Month returns month 1 to 12 of a year. Other numbers carry into the years around it.
func Month(year, month int) Period { return Period{Monthly, 12*year + month - 1} }

// Observation returns row number n of undated data, which by custom starts at 1.
func Observation(n int) Period { return Period{Undated, n} }

// PeriodOf returns the period of the given frequency that holds t's date. A week
// ends on that date, and at the Daily frequency a weekend belongs to its Friday.
func PeriodOf(t time.Time, frequency Frequency) Period {
	year, month, day := t.Date()
	switch frequency {
	case Quarterly:
		return Quarter(year, (int(month)+2)/3)
	case Monthly:
		return Month(year, int(month))
	case Weekly, CalendarDaily:
		return Period{frequency, dayNumber(year, int(month), day)}
	case Daily:
		week, weekday := floorDivide(dayNumber(year, int(month), day), 7)
		return Period{Daily, 5*week + min(weekday, 4)}
	}
	return Period{frequency, year}
}

// Frequency returns the period's length.
func (p Period) Frequency() Frequency { return p.frequency }

// Add returns the period n after p, or before it if n is negative.
func (p Period) Add(n int) Period {
	if p.frequency == Weekly {
		n *= 7
	}
	return Period{p.frequency, p.index + n}
}

// Sub returns the number of periods from q to p. If q has another frequency, it
// counts from the period of p's frequency in which q begins.
func (p Period) Sub(q Period) int {
	if q.frequency != p.frequency {
		q = PeriodOf(q.Time(), p.frequency)
	}
	if p.frequency == Weekly {
		weeks, _ := floorDivide(p.index-q.index, 7)
		return weeks
	}
	return p.index - q.index
}

// Time returns midnight UTC on the first day of a year, quarter or month, and
// on the day that names a week or a day. Undated row n counts as the year n.
func (p Period) Time() time.Time {
	switch p.frequency {
	case Quarterly:
		return time.Date(0, time.Month(3*p.index+1), 1, 0, 0, 0, 0, time.UTC)
	case Monthly:
		return time.Date(0, time.Month(p.index+1), 1, 0, 0, 0, 0, time.UTC)
	case Weekly, CalendarDaily:
		return dayTime(p.index)
	case Daily:
		week, weekday := floorDivide(p.index, 5)
		return dayTime(7*week + weekday)
	}
	return time.Date(p.index, 1, 1, 0, 0, 0, 0, time.UTC)
}

// firstDay is [Period.Time], but for a week too it is the first day.
func (p Period) firstDay() time.Time {
	if p.frequency == Weekly {
		return dayTime(p.index - 6)
	}
	return p.Time()
}

// End returns midnight UTC at the start of the period's last day.
func (p Period) End() time.Time {
	if p.frequency >= Weekly {
		return p.Time()
	}
	return p.Add(1).Time().AddDate(0, 0, -1)
}

// Year returns the year of [Period.Time].
func (p Period) Year() int { return p.Time().Year() }

// Quarter returns the quarter of [Period.Time], from 1 to 4.
func (p Period) Quarter() int { return (p.Month() + 2) / 3 }

// Month returns the month of [Period.Time], from 1 to 12.
func (p Period) Month() int { return int(p.Time().Month()) }

// Decimal returns the period's start in years, for a time axis: 1966Q2 is
// 1966.25. For an undated row it is the row's number.
func (p Period) Decimal() float64 {
	if p.frequency < Weekly {
		return float64(p.index) / float64(p.frequency.PerYear())
	}
	t := p.Time()
	daysInYear := dayNumber(t.Year()+1, 1, 1) - dayNumber(t.Year(), 1, 1)
	return float64(t.Year()) + float64(t.YearDay()-1)/float64(daysInYear)
}

// String returns the period as 1966, 1966Q1, 1966-01 or 1966-01-31.
func (p Period) String() string {
	switch p.frequency {
	case Undated, Annual:
		return strconv.Itoa(p.index)
	case Quarterly:
		return fmt.Sprintf("%04dQ%d", p.Year(), p.Quarter())
	case Monthly:
		return p.Time().Format("2006-01")
	}
	return p.Time().Format(time.DateOnly)
}

// MarshalText returns [Period.String], so that a period prints as text in JSON.
func (p Period) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// Day 0 is Monday 5 January 1970, so a day number modulo 7 counts from Monday.
const (
	secondsPerDay = 24 * 60 * 60
	firstMonday   = 4
)

func dayNumber(year, month, day int) int {
	seconds := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix()
	return int(seconds/secondsPerDay) - firstMonday
}

func dayTime(day int) time.Time { return time.Unix(int64(day+firstMonday)*secondsPerDay, 0).UTC() }

func isWeekend(t time.Time) bool { return t.Weekday() == time.Saturday || t.Weekday() == time.Sunday }

// floorDivide divides rounding down, so that the remainder is never negative.
func floorDivide(a, b int) (quotient, remainder int) {
	quotient, remainder = a/b, a%b
	if remainder < 0 {
		return quotient - 1, remainder + b
	}
	return quotient, remainder
}
