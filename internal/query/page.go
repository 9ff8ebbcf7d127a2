package query

import (
	"cmp"
	"context"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

// A pageLimit bounds the work and memory of one answer. The bounds are round
// numbers and were not tuned. docs/reference/queries.md promises them to users.
type pageLimit struct {
	ticks        int
	segmentTicks int // segments times ticks
}

var (
	listingLimit  = pageLimit{2_000, 4_000_000}    // for an answer that lists every segment at every tick
	decodingLimit = pageLimit{20_000, 200_000_000} // for a short answer that must decode every tick whole
)

// maxTicks returns how many ticks of this history a page may hold: at least one.
func (l pageLimit) maxTicks(h *store.History) int {
	return l.maxTicksOf(CurrentRoads(h).Network().NumSegments())
}

// maxTicksIn is like maxTicks, for the largest network that a window's ticks have.
func (l pageLimit) maxTicksIn(h *store.History, w Window) int {
	segments := CurrentRoads(h).Network().NumSegments()
	// A window that is wrong is refused when its ticks are picked.
	if from, to, err := w.Times(h); err == nil {
		if last, err := RoadsAt(h, to); err == nil {
			segments = last.Network().NumSegments()
			for _, roads := range period.Versions(h, from, last.Since) {
				segments = max(segments, roads.Network().NumSegments())
			}
		}
	}
	return l.maxTicksOf(segments)
}

func (l pageLimit) maxTicksOf(segments int) int {
	return min(max(l.segmentTicks/max(segments, 1), 1), l.ticks)
}

// Page says which ticks an answer about a window covers.
type Page struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
	Next time.Time `json:"next,omitzero"` // the first tick of the window that the limit left out

	// Of its ticks, only those on these days and in these hours count.
	Days  string `json:"days,omitempty"`
	Hours string `json:"hours,omitempty"`
}

// String describes the period for a title.
func (p *Page) String() string {
	text := "from " + output.Text(p.From) + " to " + output.Text(p.To)
	if filter := (period.Filter{Days: p.Days, Hours: p.Hours}); filter.String() != "" {
		text += ", " + filter.String()
	}
	return text
}

// When is the tick or the window of an answer that sums up what it finds there.
type When struct {
	Time  time.Time `json:"time,omitzero"` // zero for a window
	*Page           // nil for one tick
}

// cells returns the columns that start each row, and their values. With them,
// the CSV of several answers can be concatenated.
func (w When) cells() (columns []string, cells []any) {
	if w.Page == nil {
		return []string{"time"}, []any{w.Time}
	}
	return []string{"from", "to"}, []any{w.From, w.To}
}

// Series is the JSON of an answer that has an entry for each tick of a window.
type Series[T any] struct {
	About
	Page
	Ticks []T `json:"ticks"`
}

// page picks the ticks of the window. A window of more than maxTicks is refused
// unless a limit was given, so no answer is cut short without the user knowing.
func (s *selection) page(h *store.History, maxTicks int) (Page, error) {
	if s.limit > maxTicks {
		return Page{}, param.Errorf("limit", "can be at most %d for this query on this network", maxTicks)
	}
	from, to, err := s.Times(h)
	if err != nil {
		return Page{}, err
	}
	limit := cmp.Or(s.limit, maxTicks)
	times, err := s.included(h, from, to, limit+1)
	if err != nil {
		return Page{}, err
	} else if len(times) == 0 {
		return Page{}, s.noTick(h)
	}
	p := Page{From: times[0], To: times[min(len(times), limit)-1], Days: s.Filter.Days, Hours: s.Filter.Hours}
	if len(times) > limit {
		p.Next = times[limit]
		if s.limit == 0 {
			return Page{}, param.Errorf("limit",
				"the window has more than the %d ticks that one answer holds; end it by %s, or give a limit and read it in pages",
				maxTicks, output.TimeIn(p.To, h.Zone()))
		}
	}
	return p, nil
}

// mapTicks calls describe for each selected tick, and returns the results. The
// page is nil if the selection is of one tick.
func mapTicks[T any](ctx context.Context, h *store.History, s selection, limit pageLimit, describe func(tracker.Tick) (T, error)) ([]T, *Page, error) {
	if s.oneTick() {
		tick, err := TickAt(h, s.at)
		if err != nil {
			return nil, nil, err
		}
		described, err := describe(tick)
		return []T{described}, nil, err
	}
	p, err := s.page(h, limit.maxTicksIn(h, s.Window))
	if err != nil {
		return nil, nil, err
	}
	var all []T
	for tick, err := range includedTicks(h, &s.Window, p.From, p.To, h.Ticks) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, nil, err
		}
		described, err := describe(tick)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, described)
	}
	return all, &p, nil
}
