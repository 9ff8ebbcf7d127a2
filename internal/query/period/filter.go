package period

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Filter narrows a period to some days of the week and hours of the day. The zero value
// includes every tick.
type Filter struct {
	Days, Hours string // as they were given

	weekdays uint8    // a bit for each time.Weekday; 0 for all
	ranges   [][2]int // minutes of the day: the first, and the one after the last
}

// All reports whether f includes every tick.
func (f *Filter) All() bool { return f.weekdays == 0 && f.ranges == nil }

// Includes reports whether the tick that starts at t counts, by the clock of t's zone.
func (f *Filter) Includes(t time.Time) bool {
	if f.weekdays != 0 && f.weekdays>>t.Weekday()&1 == 0 {
		return false
	}
	if f.ranges == nil {
		return true
	}
	hour, minute, _ := t.Clock()
	at := 60*hour + minute
	return slices.ContainsFunc(f.ranges, func(r [2]int) bool {
		if r[0] > r[1] { // it passes midnight
			return at >= r[0] || at < r[1]
		}
		return at >= r[0] && at < r[1]
	})
}

// String describes the filter for a title, as in "mon-fri, 16:00-19:00".
func (f *Filter) String() string { return strings.Trim(f.Days+", "+f.Hours, ", ") }

var dayGroups = map[string]string{"weekdays": "mon-fri", "weekday": "mon-fri", "weekends": "sat-sun", "weekend": "sat-sun"}

// SetDays reads a list of days and ranges of days, such as "mon-fri" or "sat,sun".
func (f *Filter) SetDays(text string) error {
	f.Days, f.weekdays = text, 0
	for part := range strings.SplitSeq(strings.ToLower(strings.ReplaceAll(text, " ", "")), ",") {
		if group, ok := dayGroups[part]; ok {
			part = group
		}
		first, last, isRange := strings.Cut(part, "-")
		if !isRange {
			last = first
		}
		from, to := weekday(first), weekday(last)
		if from < 0 || to < 0 {
			return fmt.Errorf("%q is not a day or a range of days; write it as mon-fri, or sat,sun", part)
		}
		for day := from; day != to; day = (day + 1) % 7 {
			f.weekdays |= 1 << day
		}
		f.weekdays |= 1 << to
	}
	return nil
}

// weekday reads a day's name, or its first three letters or more. It returns -1 for other text.
func weekday(name string) time.Weekday {
	for day := range time.Weekday(7) {
		if len(name) >= 3 && strings.HasPrefix(strings.ToLower(day.String()), name) {
			return day
		}
	}
	return -1
}

var hourRange = regexp.MustCompile(`^(\d\d?)(?::([0-5]\d))?-(\d\d?)(?::([0-5]\d))?$`)

// SetHours reads a list of ranges of the day, such as "7-9,16:00-19:00". The end of a range is
// not part of it.
func (f *Filter) SetHours(text string) error {
	const day = 24 * 60
	f.Hours, f.ranges = text, nil
	for part := range strings.SplitSeq(strings.ReplaceAll(text, " ", ""), ",") {
		var numbers [5]int
		found := hourRange.FindStringSubmatch(part)
		for i, digits := range found {
			numbers[i], _ = strconv.Atoi(digits) // minutes that are left out are 0
		}
		from, to := 60*numbers[1]+numbers[2], 60*numbers[3]+numbers[4]
		if found == nil || from >= day || to > day {
			return fmt.Errorf("%q is not a range of hours; write it as 16:00-19:00", part)
		} else if from == to {
			return fmt.Errorf("%q ends when it starts; the end is not included, so write one hour as 16:00-17:00", part)
		}
		f.ranges = append(f.ranges, [2]int{from, to})
	}
	return nil
}

// Or returns f with the days, and the hours, of another filter where it has none of its own.
func (f *Filter) Or(other Filter) Filter {
	if f.weekdays != 0 {
		other.Days, other.weekdays = f.Days, f.weekdays
	}
	if f.ranges != nil {
		other.Hours, other.ranges = f.Hours, f.ranges
	}
	return other
}
