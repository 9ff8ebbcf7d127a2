package server

import (
	"bufio"
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

func TestEventStreamResumesFollowsAndEnds(t *testing.T) {
	s, h := New(zerolog.Nop()), street(t, "live", 0)
	s.Add(Network{History: h})
	streams, end := context.WithCancel(t.Context())
	defer end()
	s.streams = streams
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	tr, err := recorder.Resume(h)
	check(t, err)
	commit := func(minute int) {
		tick, err := tr.Step(time.Date(2026, 3, 2, 8, minute, 0, 0, time.UTC), nil)
		check(t, err)
		check(t, h.Commit(store.Commit{Ticks: []tracker.Tick{tick}}))
	}
	// open returns a function that gives the minutes of the next ticks.
	open := func(query, lastID string) func(count int) string {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		t.Cleanup(cancel)
		req, err := http.NewRequestWithContext(ctx, http.MethodGet, server.URL+"/v1/networks/live/events"+query, http.NoBody)
		check(t, err)
		req.Header.Set("Last-Event-ID", lastID)
		res, err := server.Client().Do(req)
		check(t, err)
		t.Cleanup(func() { _ = res.Body.Close() })
		lines := bufio.NewScanner(res.Body)
		return func(count int) (minutes string) {
			for len(minutes) < count && lines.Scan() {
				if rest, ok := strings.CutPrefix(lines.Text(), `data: {"time":"2026-03-02T19:0`); ok {
					minutes += rest[:1]
				}
			}
			check(t, ctx.Err())
			return minutes
		}
	}

	early := open("", "")
	commit(0)
	commit(1)
	commit(2)
	clients := map[string]func(int) string{
		"0123": early,
		"123":  open("?from=2026-03-02T19:01:00+11:00", ""),
		"23":   open("?from=2026-03-02T08:00:00Z", "2026-03-02T08:01:00Z"),
		"3":    open("", ""),
	}
	commit(3)
	for want, next := range clients {
		if got := next(len(want)); got != want {
			t.Errorf("got ticks %s, want %s", got, want)
		}
	}
	end()
	if got := early(1); got != "" {
		t.Errorf("got tick %s after the end", got)
	}
	if w := call(s, http.MethodGet, "/v1/networks/live/events?from=noon", ""); w.Code != http.StatusBadRequest {
		t.Errorf("a bad time: %d %s", w.Code, w.Body)
	}
}
