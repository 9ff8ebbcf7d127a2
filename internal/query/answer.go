package query

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// An answer that lists every segment at every tick is held to this size.
const (
	mostListed      = 4_000_000
	mostListedTicks = 2_000
)

// About opens every answer. It says what the levels mean.
type About struct {
	Network   string       `json:"network"`
	Measure   road.Measure `json:"measure"`
	Threshold road.Level   `json:"threshold"` // null if nothing counts as congested
	Note      string       `json:"note,omitempty"`
}

func about(s tracker.Settings) About {
	a := About{Network: s.Name, Measure: s.Measure, Threshold: s.Threshold}
	if s.Measure == road.Volume {
		a.Note = "Levels are load, in vehicles per hour. Counts cannot tell a jam from an empty road."
	}
	return a
}

// remark adds a sentence to the note.
func (a *About) remark(format string, args ...any) {
	a.Note = strings.TrimSpace(a.Note + " " + fmt.Sprintf(format, args...))
}

// Answer is the reply to a question. It holds either one tick or a page of them.
type Answer struct {
	About About
	Page  *Page // nil for one tick

	net    *road.Network
	json   any
	sheet  sheet
	tables []sheet         // if set, what a table shows in place of sheet
	graph  *EvolutionGraph // nil unless it can be written as DOT
}

// Next returns the start of the following page as RFC 3339, or "" if this is
// the last.
func (a *Answer) Next() string {
	if a.Page == nil || a.Page.Next.IsZero() {
		return ""
	}
	return a.Page.Next.Format(time.RFC3339Nano)
}

// Question answers a request from a history.
type Question func(context.Context, *store.History, Request) (*Answer, error)

// describe reads the ticks that a request names, and describes each. A page
// holds no more than most; it is nil if the request is for one tick.
func describe[T any](ctx context.Context, h *store.History, r Request, most int, one func(tracker.Tick) (T, error)) ([]T, *Page, error) {
	if r.oneTick() {
		t, err := Moment(h, r)
		if err != nil {
			return nil, nil, err
		}
		tick, err := h.At(t)
		if err != nil {
			return nil, nil, err
		}
		described, err := one(tick)
		return []T{described}, nil, err
	}
	p, err := page(h, r, most)
	if err != nil {
		return nil, nil, err
	}
	var all []T
	for tick, err := range h.Ticks(p.From, p.To) {
		if err != nil {
			return nil, nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		described, err := one(tick)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, described)
	}
	return all, &p, nil
}

// Series is the JSON of an answer about a window.
type Series[T any] struct {
	About
	Page
	Ticks []T `json:"ticks"`
}

// Assignment returns the partitions that were stored with a tick, or for any
// other k makes them from its block graph.
func Assignment(h *store.History, tick tracker.Tick, k int) (logical.Assignment, error) {
	if k == 0 || k == h.Settings().K {
		return tick.Assignment, nil
	}
	a, err := logical.NewGraph(h.Graph(), tick.Levels, tick.Blocks).Partition(k)
	if err != nil {
		return a, mistake("k", "at %s: %v", output.TimeIn(tick.Time, h.Zone()), err)
	}
	return a, nil
}
