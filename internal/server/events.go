package server

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/tailback/tailback/internal/live/publish"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

const heartbeatEvery = 15 * time.Second // a quarter of the minute after which proxies commonly close an idle connection

// events serves a network's ticks and events as server-sent events. Each client
// reads the history at its own pace, so a slow one holds up nothing.
func (s *Server) events(w http.ResponseWriter, r *http.Request, n *hosted) error {
	h := n.History
	after, err := resumeAfter(h, r)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds events back
	if r.Method == http.MethodHead {
		return nil
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer context.AfterFunc(s.streams, cancel)()
	e := &eventStream{
		w: w, control: http.NewResponseController(w), history: h, after: after,
		topics: publish.NewTopics(h.RoadsAt, h.Settings(), stream.JSON),
	}
	if err := e.run(ctx); err != nil && !errors.Is(err, errClientGone) {
		s.log.Error().Err(err).Str("path", r.URL.Path).Msg("an event stream failed")
	}
	return nil
}

// resumeAfter returns the time after which the client wants ticks. A browser that
// reconnects repeats the address, so the header overrules the parameter.
func resumeAfter(h *store.History, r *http.Request) (time.Time, error) {
	if id := r.Header.Get("Last-Event-ID"); id != "" {
		return query.ParseTime("Last-Event-ID", id, h.Zone())
	}
	if from := r.URL.Query().Get("from"); from != "" {
		t, err := query.ParseTime("from", from, h.Zone())
		return t.Add(-time.Nanosecond), err
	}
	_, last, _ := h.Span()
	return last, nil
}

var errClientGone = errors.New("the client has gone")

type eventStream struct {
	w       http.ResponseWriter
	control *http.ResponseController
	history *store.History
	topics  *publish.Topics
	after   time.Time // the client has the ticks up to this
}

func (e *eventStream) run(ctx context.Context) error {
	heartbeat := time.NewTicker(heartbeatEvery)
	defer heartbeat.Stop()
	// An id is sent at once, so that a client that reconnects before its first tick misses none.
	err := e.write(ctx, fmt.Appendf(nil, "retry: 2000\nid: %s\n\n", e.id()))
	for err == nil {
		changed := e.history.Changed()
		if err = e.catchUp(ctx); err != nil {
			break
		}
		select {
		case <-ctx.Done():
			return nil
		case <-changed:
		case <-heartbeat.C:
			err = e.write(ctx, []byte(": heartbeat\n\n"))
		}
	}
	return err
}

func (e *eventStream) id() string { return e.after.UTC().Format(time.RFC3339Nano) }

// catchUp sends the committed ticks that the client lacks.
func (e *eventStream) catchUp(ctx context.Context) error {
	first, last, ok := e.history.Span()
	if !ok || !last.After(e.after) {
		return nil
	}
	from := first
	var prev *tracker.Tick
	if !e.after.Before(first) {
		tick, err := e.history.At(e.after)
		if err != nil {
			return err
		}
		prev, from = &tick, tick.Time.Add(time.Millisecond)
	}
	for tick, err := range e.history.Ticks(from, last) {
		if err == nil {
			err = e.send(ctx, prev, tick)
		}
		if err != nil {
			return err
		}
		prev = &tick
	}
	return nil
}

// send writes a tick's events and then the tick. Only the tick has an id, so a
// client that is cut off part way gets all the events again when it reconnects.
func (e *eventStream) send(ctx context.Context, prev *tracker.Tick, tick tracker.Tick) error {
	ids := make([]logical.JamID, len(tick.Jams.Events))
	for i, event := range tick.Jams.Events {
		ids[i] = event.Jam
	}
	lives, err := e.history.Jams(ids)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	for _, event := range e.topics.Events(prev, tick, lives) {
		data, err := stream.JSON.Marshal(event)
		if err != nil {
			return err
		}
		fmt.Fprintf(&text, "event: %s\ndata: %s\n\n", event.Kind, data)
	}
	e.after = tick.Time
	fmt.Fprintf(&text, "event: tick\nid: %s\ndata: {\"time\":%q}\n\n", e.id(), output.TimeIn(tick.Time, e.history.Zone()))
	return e.write(ctx, text.Bytes())
}

func (e *eventStream) write(ctx context.Context, text []byte) error {
	if _, err := e.w.Write(text); err != nil || e.control.Flush() != nil || ctx.Err() != nil {
		return errClientGone
	}
	return nil
}
