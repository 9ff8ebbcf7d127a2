package query

import (
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

// ParseTime reads RFC 3339, from which the seconds, the offset or the whole
// time of day may be left out. An error is a *param.Error with this name.
func ParseTime(name, text string, zone *time.Location) (time.Time, error) {
	clean := strings.ToUpper(strings.TrimSpace(text))
	if day := len(time.DateOnly); len(clean) > day && clean[day] == ' ' {
		clean = clean[:day] + "T" + clean[day+1:]
	}
	clean = strings.Replace(clean, " ", "+", 1) // in a URL, an unescaped plus becomes a space
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
		if t, err := time.Parse(layout, clean); err == nil {
			return t, nil
		}
	}
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if clock, err := time.Parse(layout, clean); err == nil {
			t, ok := localTime(clock, zone)
			if !ok {
				return t, param.Errorf(name, "clocks in %s skip or repeat %q; add an offset, as in %s", zone, text, t.Format(time.RFC3339))
			}
			return t, nil
		}
	}
	return time.Time{}, param.Errorf(name, "%q is not a time; write it as 2026-03-02T08:00:00+11:00, or leave out the offset for the history's zone", text)
}

// localTime takes the date and time of day of clock as local time in a zone. ok is
// false if a change of the zone's offset skips or repeats that local time.
func localTime(clock time.Time, zone *time.Location) (t time.Time, ok bool) {
	var found []time.Time
	for _, near := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := clock.Add(near).In(zone).Zone()
		t = clock.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, actual := t.Zone(); actual == offset {
			found = append(found, t)
		}
	}
	if len(found) == 0 {
		return t, false
	}
	return found[0], found[0].Equal(found[len(found)-1])
}

// Moment returns the time that the parameter at names, or that of the last tick
// if at is empty.
func Moment(h *store.History, at string) (time.Time, error) {
	if at != "" {
		return ParseTime("at", at, h.Zone())
	}
	_, last, _ := h.Span()
	return last, nil
}

// TickAt returns the latest tick at or before [Moment].
func TickAt(h *store.History, at string) (tracker.Tick, error) {
	t, err := Moment(h, at)
	if err != nil {
		return tracker.Tick{}, err
	}
	return h.At(t)
}

// RoadsAt returns the network of the latest tick at or before t, without reading the tick.
func RoadsAt(h *store.History, t time.Time) (*store.Roads, error) {
	first, _, _ := h.Span()
	for version := h.RoadsAt(t).Version; version >= 0; version-- {
		roads := h.Versions()[version]
		since := slices.MaxFunc([]time.Time{roads.Since, first}, time.Time.Compare)
		if times, err := h.Times(since, t, 1); err != nil || len(times) > 0 {
			return roads, err
		}
	}
	return nil, h.NoTick("at or before " + output.TimeIn(t, h.Zone()))
}

// CurrentRoads returns the network of the last tick, or without ticks the latest.
func CurrentRoads(h *store.History) *store.Roads {
	if _, last, ok := h.Span(); ok {
		return h.RoadsAt(last)
	}
	return h.Latest()
}
