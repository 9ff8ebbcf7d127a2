package typical

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Kind is a kind of day. Days of one kind are like days.
type Kind uint8

// The kinds of day. A holiday counts as a Sunday.
const (
	Weekday Kind = iota
	Saturday
	Sunday
)

// HalfHour counts the half hours since the start of 1970 on the local clock. When the clocks
// change, some are skipped or come twice.
type HalfHour int64

const (
	halfHour = 30 * time.Minute
	perDay   = 48
)

// Clock returns the date and time that the local clock shows at its start, as a time in UTC.
func (h HalfHour) Clock() time.Time { return time.Unix(int64(h)*int64(halfHour/time.Second), 0).UTC() }

// HalfHourOnClock is the inverse of [HalfHour.Clock].
func HalfHourOnClock(clock time.Time) HalfHour {
	return HalfHour(clock.Truncate(halfHour).Unix() / int64(halfHour/time.Second))
}

// Calendar knows the local time and the kind of each day. It is safe for concurrent use.
type Calendar struct {
	zone     *time.Location
	holidays []string // dates, in order
}

// NewCalendar returns the calendar of a zone. holidays must pass [CheckHolidays].
func NewCalendar(zone *time.Location, holidays string) Calendar {
	return Calendar{zone, strings.Fields(holidays)}
}

// CheckHolidays returns an error unless the text is dates such as 2026-12-25, in rising
// order, with spaces between them.
func CheckHolidays(holidays string) error {
	dates := strings.Fields(holidays)
	for i, date := range dates {
		if _, err := time.Parse(time.DateOnly, date); err != nil {
			return fmt.Errorf("%q is not a date such as 2026-12-25", date)
		}
		if i > 0 && date <= dates[i-1] {
			return fmt.Errorf("%s does not come after %s", date, dates[i-1])
		}
	}
	return nil
}

// Kind returns the kind of the day that holds t.
func (c Calendar) Kind(t time.Time) Kind { return c.kindOf(c.HalfHour(t)) }

// KindOf returns the kind of the day that holds a half hour.
func (c Calendar) KindOf(h HalfHour) Kind { return c.kindOf(h) }

// Zone returns the time zone.
func (c Calendar) Zone() *time.Location { return c.zone }

// HalfHour returns the half hour that holds t.
func (c Calendar) HalfHour(t time.Time) HalfHour { return HalfHourOnClock(c.clock(t)) }

// clock returns what the local clock shows at t, as a time in UTC.
func (c Calendar) clock(t time.Time) time.Time {
	_, offset := t.In(c.zone).Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

func (c Calendar) kindOf(h HalfHour) Kind {
	clock := h.Clock()
	switch day := clock.Weekday(); {
	case day == time.Sunday || c.isHoliday(clock):
		return Sunday
	case day == time.Saturday:
		return Saturday
	}
	return Weekday
}

func (c Calendar) isHoliday(clock time.Time) bool {
	if len(c.holidays) == 0 {
		return false
	}
	_, found := slices.BinarySearch(c.holidays, clock.Format(time.DateOnly))
	return found
}
