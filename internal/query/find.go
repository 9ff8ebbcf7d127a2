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
	a, err := find(ctx, h, q, values, output.JSON)
	if err != nil {
		return found, err
	}
	return a.json.(T), nil
}

// Draw returns the picture of a [Corridor], for the caller to add to and write, and the answer that it shows.
func Draw(ctx context.Context, h *store.History, values url.Values) (*output.TimeSpace, *CorridorAnswer, error) {
	a, err := find(ctx, h, Corridor, values, output.SVG)
	if err != nil {
		return nil, nil, err
	}
	return a.picture, a.json.(*CorridorAnswer), nil
}

func find(ctx context.Context, h *store.History, q *Question, values url.Values, format output.Format) (*answer, error) {
	r, err := q.Parse("", values)
	if err != nil {
		return nil, err
	}
	a := &answer{About: about(h.Settings()), format: format, units: r.Units, net: CurrentRoads(h).Network()}
	return a, r.own.answer(ctx, h, a)
}

// Ticks yields the ticks, from one time to another, that the days and hours include.
func (w *Window) Ticks(h *store.History, from, to time.Time) iter.Seq2[tracker.Tick, error] {
	return includedTicks(h, w, from, to, h.Ticks)
}
