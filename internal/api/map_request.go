package api

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
)

// parameters reads a query string that may hold each of the allowed names once.
func parameters(r *http.Request, allowed ...string) (url.Values, error) {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, BadRequest(fmt.Errorf("query string: %w", err))
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(allowed, name) {
			return nil, &query.ParameterError{Name: name, Reason: "is not a parameter; use " + strings.Join(allowed, ", ")}
		} else if len(values[name]) > 1 {
			return nil, &query.ParameterError{Name: name, Reason: "is given more than once"}
		}
	}
	return values, nil
}

// momentOf returns the time that at names, or that of the last tick.
func momentOf(ctx context.Context, h *store.History, at string) (time.Time, error) {
	if at == "" {
		_, last, _ := h.Span()
		return last, nil
	} else if t, err := time.Parse(time.RFC3339, at); err == nil {
		return t, nil
	}
	return firstTick(ctx, h, query.Request{At: at})
}

// windowOf returns the first and last ticks of a request's window.
func windowOf(ctx context.Context, h *store.History, r query.Request) (from, to time.Time, err error) {
	if from, err = firstTick(ctx, h, query.Request{From: r.From, To: r.To, Limit: 1}); err != nil {
		return from, to, err
	}
	if _, to, _ = h.Span(); r.To != "" {
		to, err = firstTick(ctx, h, query.Request{At: r.To})
	}
	return from, to, err
}

// firstTick asks the cheapest query which tick a request starts with, so that
// times are read, and refused, as every query does it.
func firstTick(ctx context.Context, h *store.History, r query.Request) (time.Time, error) {
	answer, err := query.Segment(h.Network().SegmentIDs[0])(ctx, h, r)
	if err != nil {
		return time.Time{}, err
	}
	var text bytes.Buffer
	if err := answer.Write(&text, query.JSON); err != nil {
		return time.Time{}, err
	}
	var page query.Page
	err = json.Unmarshal(text.Bytes(), &page)
	return page.From, err
}
