// Package stamp reads the times in a log, in the ways that people write them.
package stamp

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Kind says how a written time was tied to an instant.
type Kind uint8

// The kinds of time. Local, Repeated and Skipped give no offset, and depend on a zone.
const (
	Absolute   Kind = iota // it gives its offset, or counts from 1970
	Local                  // the zone's clocks showed it once
	Repeated               // the clocks showed it twice
	Skipped                // the clocks never showed it, so it has no instant
	Unreadable             // what was written is not a time
)

// Time is a time from a log.
type Time struct {
	Milli int64 // Unix milliseconds; the first pass, if Repeated
	Kind  Kind
	Later int64 // the second pass, if Repeated
}

// Exists reports whether the time has an instant.
func (t Time) Exists() bool { return t.Kind != Skipped && t.Kind != Unreadable }

// ErrMalformed matches the errors for a text that no option would make a time.
var ErrMalformed = errors.New("malformed time")

type malformedError string

func (e malformedError) Error() string      { return string(e) }
func (malformedError) Is(target error) bool { return target == ErrMalformed }

// The errors of this package are worded to follow the quoted text, as in
// "after lunch" is not a time.
var errUnknown = malformedError("is not a time such as 2026-03-02T08:00:00+11:00, 2 Mar 2026 8:00 or Unix seconds")

// maxTextLength is longer than any real time. It saves matching patterns against long cells.
const maxTextLength = 100

// Parser reads times. It is quick when consecutive rows have the same time.
type Parser struct {
	// Order says how to read a date such as 01/02/2026.
	Order Order

	zone *time.Location
	last struct {
		text  string
		order Order
		time  Time
	}
}

// NewParser returns a Parser that takes times with no offset to be in zone.
func NewParser(zone *time.Location) *Parser { return &Parser{zone: zone} }

// Parse reads a date with or without a time of day, or Unix seconds or
// milliseconds.
func (p *Parser) Parse(text string) (Time, error) {
	if text != p.last.text || p.Order != p.last.order || text == "" {
		t, err := p.parse(text)
		if err != nil {
			return Time{}, err
		}
		p.last.text, p.last.order, p.last.time = text, p.Order, t
	}
	return p.last.time, nil
}

func (p *Parser) parse(text string) (Time, error) {
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return Time{Milli: t.UnixMilli()}, nil
	}
	if ms, ok := unix(text); ok {
		return Time{Milli: ms}, nil
	}
	day, rest, err := readDate(text, p.Order)
	if err != nil {
		return Time{}, err
	}
	if rest == "" {
		return p.On(day, 0), nil
	}
	return p.at(day, rest)
}

// ParseAt reads a date and a time of day that are written apart. The time of day
// may be a bare hour; one within the date is ignored.
func (p *Parser) ParseAt(date, clock string) (Time, error) {
	day, err := p.Day(date)
	if err != nil {
		return Time{}, err
	}
	if _, rest, err := readDate(clock, DayFirst); err == nil && strings.Contains(rest, ":") {
		clock = rest // spreadsheets attach a meaningless date to a time of day
	}
	return p.at(day, normalize(clock))
}

// Day reads a date, or a spreadsheet's count of days. It ignores a time of day
// after it.
func (p *Parser) Day(text string) (Day, error) {
	const unixEpoch, earliest, latest = 25569, 29221, 73051 // 1970, 1980 and 2100
	if serial, err := strconv.ParseFloat(text, 64); err == nil && serial >= earliest && serial < latest {
		return Day(serial) - unixEpoch, nil
	}
	day, rest, err := readDate(text, p.Order)
	if err == nil && rest != "" {
		_, _, err = readClock(rest)
	}
	return day, err
}

// On returns when the zone's clocks showed this much past midnight on a day.
func (p *Parser) On(day Day, sinceMidnight time.Duration) Time {
	return InZone(day.midnight().Add(sinceMidnight), p.zone)
}

func (p *Parser) at(day Day, clock string) (Time, error) {
	sinceMidnight, zone, err := readClock(clock)
	if err != nil {
		return Time{}, err
	}
	if offset, ok := readOffset(zone); ok {
		return Time{Milli: day.midnight().Add(sinceMidnight - offset).UnixMilli()}, nil
	}
	t := p.On(day, sinceMidnight)
	if zone == "" {
		return t, nil
	}
	// An abbreviation such as CST means several things, so it counts only if the zone itself used it.
	for _, ms := range []int64{t.Milli, t.Later} {
		if name, _ := time.UnixMilli(ms).In(p.zone).Zone(); name == zone && ms != 0 {
			return Time{Milli: ms}, nil
		}
	}
	return Time{}, fmt.Errorf("names the zone %s, which %s did not use then; pass the right --timezone", zone, p.zone)
}

// unix reads seconds or milliseconds since 1970. It refuses numbers that are
// more likely something else: a count of rows, or a date such as 2026030208.
func unix(text string) (int64, bool) {
	whole, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	n, err := strconv.ParseUint(whole, 10, 63)
	if err != nil || strings.Trim(fraction, "0123456789") != "" {
		return 0, false
	}
	if _, err := time.Parse("2006010215", whole); err == nil && strings.HasPrefix(whole, "20") {
		return 0, false
	}
	const earliest, latest = 315532800, 4102444800 // 1980 and 2100
	switch {
	case n >= earliest && n < latest:
		return int64(n)*1000 + int64(millis(fraction)), true
	case n >= earliest*1000 && n < latest*1000:
		return int64(n), true
	default:
		return 0, false
	}
}

// InZone returns when the clocks of a zone showed what wall shows in UTC.
func InZone(wall time.Time, zone *time.Location) Time {
	found := Time{Kind: Skipped}
	// The offsets that can apply are those of the day before and the day after.
	for _, shift := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(shift).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		switch _, actual := t.Zone(); {
		case actual != offset:
		case found.Kind == Skipped:
			found = Time{Milli: t.UnixMilli(), Kind: Local}
		case found.Milli != t.UnixMilli():
			found.Kind, found.Later = Repeated, t.UnixMilli()
		}
	}
	return found
}

// normalize writes text in capitals, with single plain spaces.
func normalize(text string) string { return strings.ToUpper(strings.Join(strings.Fields(text), " ")) }

// number reads digits that a pattern has matched. No digits are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// millis reads the digits after a second's decimal mark.
func millis(fraction string) int { return number((fraction + "000")[:3]) }
