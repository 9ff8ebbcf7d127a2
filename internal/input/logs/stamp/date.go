package stamp

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Day is a date on the calendar, in days since 1970.
type Day int32

const secondsPerDay = 24 * 60 * 60

func (d Day) midnight() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// Order says which comes first in a date that is all numbers.
type Order uint8

// The orders. A date that starts with a year of four digits needs none.
const (
	Undecided Order = iota
	DayFirst
	MonthFirst
	YearFirst
)

var orderFlags = []string{DayFirst: "dmy", MonthFirst: "mdy", YearFirst: "ymd"}

// ParseOrder reads dmy, mdy or ymd.
func ParseOrder(text string) (Order, error) {
	if i := slices.Index(orderFlags, strings.ToLower(text)); i > 0 {
		return Order(i), nil
	}
	return Undecided, fmt.Errorf("%q is not a date order; choose dmy, mdy or ymd", text)
}

func (o Order) String() string {
	return []string{"undecided", "day-first", "month-first", "year-first"}[o]
}

var (
	// ErrOrder is returned for a date such as 01/02/2026 while the order is Undecided.
	ErrOrder = errors.New("could be day-first or month-first; pass --date-order dmy or --date-order mdy")

	errNoSuchDay = malformedError("is not a day of the calendar")
)

// The patterns match normalized text. The last group is what follows the date.
var (
	weekday          = regexp.MustCompile(`^(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,? ?`)
	yearFirstDate    = regexp.MustCompile(`^(\d{4})[-/. ](\d\d?|[A-Z]{3,9})[-/. ](\d\d?)(.*)$`)
	compact          = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)((?:\d\d){0,3}(?:\D.*)?)$`)
	numbersOnly      = regexp.MustCompile(`^(\d\d?)(?:[-/]|\. ?)(\d\d?)(?:[-/]|\. ?)(\d{4}|\d\d)(\D.*)?$`)
	dayThenMonthName = regexp.MustCompile(`^(\d\d?)(?:ST|ND|RD|TH|\.)?[-/ ]?([A-Z]{3,9})[.,]?[-/ ]?(\d{4}|\d\d)(\D.*)?$`)
	monthNameThenDay = regexp.MustCompile(`^([A-Z]{3,9})\.?[-/ ](\d\d?)(?:ST|ND|RD|TH)?,?[-/ ](\d{4}|\d\d)((?:[^\d:].*)?)$`)
	unixDate         = regexp.MustCompile(`^([A-Z]{3}) (\d\d?)( \d\d:.*) (\d{4})$`) // as date(1) prints it
	dateEnd          = regexp.MustCompile(`^(?:T|,? ?AT |[,:_-]? ?)`)
)

// OrderOf returns the order that a date must have because one of its numbers is
// above 12, or Undecided.
func OrderOf(text string) Order {
	m := numbersOnly.FindStringSubmatch(dateText(text))
	if m == nil {
		return Undecided
	}
	return orderShownBy(number(m[1]), number(m[2]))
}

func orderShownBy(first, second int) Order {
	switch {
	case first > 12 && second <= 12:
		return DayFirst
	case second > 12 && first <= 12:
		return MonthFirst
	default:
		return Undecided
	}
}

func dateText(text string) string {
	if len(text) > maxTextLength {
		return ""
	}
	text = normalize(text)
	return text[len(weekday.FindString(text)):]
}

// readDate reads the date that starts a text, and returns the rest, normalized.
func readDate(text string, order Order) (d Day, rest string, err error) {
	var year, month, day string
	text = dateText(text)
	if m := yearFirstDate.FindStringSubmatch(text); m != nil {
		year, month, day, rest = m[1], m[2], m[3], m[4]
	} else if m := compact.FindStringSubmatch(text); m != nil {
		year, month, day, rest = m[1], m[2], m[3], m[4]
	} else if m := numbersOnly.FindStringSubmatch(text); m != nil {
		if year, month, day, err = arrange(m[1], m[2], m[3], order); err != nil {
			return 0, "", err
		}
		rest = m[4]
	} else if m := dayThenMonthName.FindStringSubmatch(text); m != nil {
		day, month, year, rest = m[1], m[2], m[3], m[4]
	} else if m := monthNameThenDay.FindStringSubmatch(text); m != nil {
		month, day, year, rest = m[1], m[2], m[3], m[4]
	} else if m := unixDate.FindStringSubmatch(text); m != nil {
		month, day, rest, year = m[1], m[2], m[3], m[4]
	} else {
		return 0, "", errUnknown
	}
	d, err = calendarDay(fullYear(year), monthOf(month), number(day))
	return d, rest[len(dateEnd.FindString(rest)):], err
}

// arrange sorts the three numbers of a date by an order.
func arrange(a, b, c string, order Order) (year, month, day string, err error) {
	shown := orderShownBy(number(a), number(b))
	switch {
	case order == YearFirst && len(c) == 2:
		return a, b, c, nil
	case order == YearFirst:
		return "", "", "", errors.New("ends with its year; pass --date-order dmy or --date-order mdy")
	case order != Undecided && shown != Undecided && shown != order:
		return "", "", "", fmt.Errorf("is not %v like the other dates; mend it, or pass --date-order %s", order, orderFlags[shown])
	case order == MonthFirst || shown == MonthFirst:
		return c, a, b, nil
	case order == Undecided && shown == Undecided && number(a) != number(b) && number(a) <= 12:
		return "", "", "", ErrOrder
	default:
		return c, b, a, nil
	}
}

// JoinDate writes a date whose parts are given apart, in a form that needs no Order.
func JoinDate(year, month, day string) string {
	if len(year) <= 2 && year != "" && strings.Trim(year, "0123456789") == "" {
		year = strconv.Itoa(fullYear(year))
	}
	return year + "-" + month + "-" + day
}

// fullYear puts a year of two digits between 1969 and 2068, as POSIX does.
func fullYear(digits string) int {
	switch year := number(digits); {
	case len(digits) > 2:
		return year
	case year >= 69:
		return 1900 + year
	default:
		return 2000 + year
	}
}

// monthOf reads a month's number, or the start of its English name.
func monthOf(text string) time.Month {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToUpper(month.String()), text) {
			return month
		}
	}
	return time.Month(number(text))
}

func calendarDay(year int, month time.Month, day int) (Day, error) {
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if t.Month() != month || t.Day() != day {
		return 0, errNoSuchDay
	}
	return Day(t.Unix() / secondsPerDay), nil
}
