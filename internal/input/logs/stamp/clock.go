package stamp

import (
	"regexp"
	"strings"
	"time"
)

const zonePattern = ` ?((?:UTC|GMT)? ?[-+]\d\d?(?::?\d\d)?|Z|[A-Z]{3,5})?(?: [A-Z]{3,5}| \(.*\)|\[.*\])?$`

// The groups are hour, minute, second, fraction, A or P, and zone.
var (
	clockWithSeparators = regexp.MustCompile(`^(\d\d?)(?:[:.H](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?)?(?: ?([AP])\.?M\.?)?` + zonePattern)
	clockCompact        = regexp.MustCompile(`^(\d\d?)(\d\d)(\d\d)?(?:[.,](\d+))?()` + zonePattern)
	offset              = regexp.MustCompile(`([-+])(\d\d?):?(\d\d)?$`)
	offsetPacked        = regexp.MustCompile(`([-+])(\d\d?)(\d\d)$`)

	errClock = malformedError("has no time of day such as 08:00, 08:00:00+11:00 or 8:00 AM")
)

// readClock reads a normalized time of day, up to 24:00, and returns its zone as
// written.
func readClock(text string) (sinceMidnight time.Duration, zone string, err error) {
	m := clockWithSeparators.FindStringSubmatch(text)
	if m == nil {
		m = clockCompact.FindStringSubmatch(text)
	}
	if m == nil {
		return 0, "", errClock
	}
	hour, minute, second, half := number(m[1]), number(m[2]), number(m[3]), m[5]
	if minute > 59 || second > 59 || half != "" && hour > 12 || m[4] != "" && m[3] == "" {
		return 0, "", errClock
	}
	if half != "" {
		hour = hour%12 + 12*strings.Index("AP", half)
	}
	sinceMidnight = time.Duration((hour*60+minute)*60+second)*time.Second + time.Duration(millis(m[4]))*time.Millisecond
	if sinceMidnight > 24*time.Hour {
		return 0, "", errClock
	}
	return sinceMidnight, m[6], nil
}

// readOffset reads a zone that is written as an offset from UTC, such as +11:00.
func readOffset(zone string) (time.Duration, bool) {
	if zone == "Z" || zone == "UTC" || zone == "GMT" {
		return 0, true
	}
	m := offsetPacked.FindStringSubmatch(zone)
	if m == nil {
		m = offset.FindStringSubmatch(zone)
	}
	if m == nil || number(m[2]) > 14 || number(m[3]) > 59 {
		return 0, false
	}
	distance := time.Duration(number(m[2])*60+number(m[3])) * time.Minute
	if m[1] == "-" {
		distance = -distance
	}
	return distance, true
}
