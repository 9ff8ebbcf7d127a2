package query

import (
	"context"
	"iter"
	"net/url"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

// Find asks a question, and returns the value that its JSON is written from. T must be the
// type of that value, such as [BottlenecksAnswer]. Its note leaves out [Window.Note].
func Find[T any](ctx context.Context, h *store.History, q *Question, values url.Values) (found T, err error) {
	r, err := q.Parse("", values)
	if err != nil {
		return found, err
	}
	a := &answer{About: about(h.Settings()), format: output.JSON, units: r.Units, net: CurrentRoads(h).Network()}
	if err := r.own.answer(ctx, h, a); err != nil {
		return found, err
	}
	return a.json.(T), nil
}

// Ticks yields the ticks, from one time to another, that the days and hours include.
func (w *Window) Ticks(h *store.History, from, to time.Time) iter.Seq2[tracker.Tick, error] {
	return includedTicks(h, w, from, to, h.Ticks)
}
