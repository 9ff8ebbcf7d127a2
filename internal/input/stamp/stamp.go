// Package stamp reads the times in a log.
package stamp

import (
	"errors"
	"strconv"
	"strings"
	"time"
)

// Kind says how a written time was tied to an instant.
type Kind uint8

// The kinds of time. All but Absolute give no offset, and depend on a zone.
const (
	Absolute Kind = iota // it gives its offset, or counts from 1970
	Local                // the zone's clocks showed it once
	Repeated             // the clocks showed it twice, and the first is taken
	Skipped              // the clocks never showed it, so it has no instant
)

// Time is a time from a log.
type Time struct {
	Milli int64 // Unix milliseconds
	Kind  Kind
}

var errUnknown = errors.New("is not a time such as 2026-03-02T08:00:00+11:00, 2026-03-02 08:00 or Unix seconds")

// Parser reads times. It is quick when one time comes many times running.
type Parser struct {
	zone *time.Location
	text string
	time Time
}

// NewParser returns a Parser that takes times with no offset to be in zone.
func NewParser(zone *time.Location) *Parser { return &Parser{zone: zone} }

// Parse reads an ISO 8601 date and time, or Unix seconds or milliseconds. Its
// error reads on from the text: "is not a time...".
func (p *Parser) Parse(text string) (Time, error) {
	if text != p.text || text == "" {
		t, ok := p.parse(text)
		if !ok {
			return Time{}, errUnknown
		}
		p.text, p.time = text, t
	}
	return p.time, nil
}

// Fractions of a second need no layout of their own.
var (
	offsetLayouts = []string{
		time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04:05 Z07:00",
		"2006-01-02T15:04:05 Z0700", "2006-01-02T15:04:05 UTC", "2006-01-02T15:04Z07:00", "2006-01-02T15:04Z0700",
	}
	wallLayouts = []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly}
)

func (p *Parser) parse(text string) (Time, bool) {
	if !strings.Contains(text, "-") {
		ms, ok := unix(text)
		return Time{ms, Absolute}, ok
	}
	text = strings.ToUpper(text)
	if day := len(time.DateOnly); len(text) > day && text[day] == ' ' {
		text = text[:day] + "T" + text[day+1:]
	}
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return Time{t.UnixMilli(), Absolute}, true
	}
	for _, layout := range wallLayouts {
		if wall, err := time.Parse(layout, text); err == nil {
			return InZone(wall, p.zone), true
		}
	}
	for _, layout := range offsetLayouts {
		if t, err := time.Parse(layout, text); err == nil {
			return Time{t.UnixMilli(), Absolute}, true
		}
	}
	return Time{}, false
}

// unix reads seconds or milliseconds since 1970. It refuses numbers that are
// more likely something else: a count of rows, or a date such as 2026030208.
func unix(text string) (int64, bool) {
	whole, fraction, _ := strings.Cut(text, ".")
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
		ms, _ := strconv.Atoi((fraction + "000")[:3]) // they are digits
		return int64(n)*1000 + int64(ms), true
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
			found = Time{t.UnixMilli(), Local}
		case found.Milli != t.UnixMilli():
			found.Kind = Repeated
		}
	}
	return found
}
