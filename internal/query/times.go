package query

import (
	"cmp"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
)

// ParseTime reads RFC 3339, from which the seconds, the offset or the whole
// time of day may be left out.
func ParseTime(name, text string, zone *time.Location) (time.Time, error) {
	clean := strings.ToUpper(strings.TrimSpace(text))
	if day := len(time.DateOnly); len(clean) > day && clean[day] == ' ' {
		clean = clean[:day] + "T" + clean[day+1:]
	}
	clean = strings.Replace(clean, " ", "+", 1) // what a URL makes of an unescaped plus
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
		if t, err := time.Parse(layout, clean); err == nil {
			return t, nil
		}
	}
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if clock, err := time.Parse(layout, clean); err == nil {
			t, ok := onClock(clock, zone)
			if !ok {
				return t, mistake(name, "clocks in %s skip or repeat %q; add an offset, as in %s", zone, text, t.Format(time.RFC3339))
			}
			return t, nil
		}
	}
	return time.Time{}, mistake(name, "%q is not a time; write it as 2026-03-02T08:00:00+11:00, or leave out the offset for the history's zone", text)
}

// onClock returns the instant at which a zone's clocks show what clock shows in
// UTC, and whether there is exactly one.
func onClock(clock time.Time, zone *time.Location) (t time.Time, ok bool) {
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

// Moment returns the time that at names, or that of the last tick.
func Moment(h *store.History, r Request) (time.Time, error) {
	if r.At != "" {
		return ParseTime("at", r.At, h.Zone())
	}
	_, last, _ := h.Span()
	return last, nil
}

// Window returns the times that from and to name, or else the ends of the
// history. It fails unless a tick lies between them.
func Window(h *store.History, r Request) (from, to time.Time, err error) {
	from, to, _ = h.Span()
	var asked []string
	if r.From != "" {
		if from, err = ParseTime("from", r.From, h.Zone()); err != nil {
			return from, to, err
		}
		asked = append(asked, "from "+output.TimeIn(from, h.Zone()))
	}
	if r.To != "" {
		if to, err = ParseTime("to", r.To, h.Zone()); err != nil {
			return from, to, err
		}
		asked = append(asked, "up to "+output.TimeIn(to, h.Zone()))
	}
	if r.From != "" && r.To != "" && to.Before(from) {
		return from, to, mistake("to", "%s is before the start of the window, %s", output.TimeIn(to, h.Zone()), output.TimeIn(from, h.Zone()))
	}
	times, err := h.Times(from, to, 1)
	if err == nil && len(times) == 0 {
		err = h.NoTick(strings.Join(asked, " "))
	}
	return from, to, err
}

// Page says which ticks an answer about a window covers.
type Page struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
	Next time.Time `json:"next,omitzero"` // the first tick of the window that the limit left out
}

// page picks the ticks of the request's window. A window of more than most
// ticks is refused unless the request has a limit, so nothing is cut short
// without the asker knowing.
func page(h *store.History, r Request, most int) (Page, error) {
	if r.Limit > most {
		return Page{}, mistake("limit", "can be at most %d for this query on this network", most)
	}
	from, to, err := Window(h, r)
	if err != nil {
		return Page{}, err
	}
	limit := cmp.Or(r.Limit, most)
	times, err := h.Times(from, to, limit+1)
	if err != nil {
		return Page{}, err
	}
	p := Page{From: times[0], To: times[min(len(times), limit)-1]}
	if len(times) > limit {
		p.Next = times[limit]
		if r.Limit == 0 {
			return Page{}, mistake("limit",
				"the window has more than the %d ticks that one answer holds; end it by %s, or give a limit and read it in pages",
				most, output.TimeIn(p.To, h.Zone()))
		}
	}
	return p, nil
}

// ticksWithin returns how many ticks, up to most, have no more than budget
// segments in all.
func ticksWithin(h *store.History, budget, most int) int {
	return min(max(budget/max(h.Network().NumSegments(), 1), 1), most)
}
