package server

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
)

// running is a Server on a loopback port.
type running struct {
	*testing.T
	url  string
	stop func()
}

// smallBuffers has small buffers, so that a short answer is enough to block a writer.
type smallBuffers struct{ net.Listener }

func (l smallBuffers) Accept() (net.Conn, error) {
	c, err := l.Listener.Accept()
	if err == nil {
		err = c.(*net.TCPConn).SetWriteBuffer(4096)
	}
	return c, err
}

func start(t *testing.T, s *Server) running {
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	check(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- s.Serve(ctx, smallBuffers{l}) }()
	stop := sync.OnceFunc(func() { cancel(); check(t, <-done) })
	t.Cleanup(stop)
	return running{t, "http://" + l.Addr().String(), stop}
}

// stall sends a request, reads the status line, and then does nothing more.
func (r running) stall(line, headers string, want int) {
	c, err := new(net.Dialer).DialContext(r.Context(), "tcp", strings.TrimPrefix(r.url, "http://"))
	check(r.T, err)
	r.Cleanup(func() { _ = c.Close() })
	check(r.T, c.(*net.TCPConn).SetReadBuffer(4096))
	_, err = fmt.Fprintf(c, "%s HTTP/1.1\r\nHost: localhost\r\n%s\r\n", line, headers)
	check(r.T, err)
	if got, err := bufio.NewReader(c).ReadString('\n'); !strings.Contains(got, fmt.Sprint(want)) {
		r.Fatalf("%s: %q, %v; want %d", line, got, err, want)
	}
}

const longAnswer = "GET /v1/networks/n/blocks?limit=1000"

// stallAll leaves a client stuck in each kind of request.
func (r running) stallAll() {
	r.stall(longAnswer, "", 200)
	r.stall("GET /v1/networks/n/events?from=2000-01-01", "", 200)
	r.stall("GET /v1/networks/n/backup", "", 200)
	r.stall("POST /v1/networks/n/readings", "Content-Length: 9\r\nExpect: 100-continue\r\n", 100)
}

// requirePrompt fails if f waits for a stalled client, whose limit these tests put far off.
func requirePrompt(t *testing.T, what string, f func()) {
	t.Helper()
	done := make(chan struct{})
	go func() { defer close(done); f() }()
	select {
	case <-done:
	case <-time.After(requestWait / 2):
		t.Fatalf("%s was held up", what)
	}
}

func TestStalledClientsHoldUpNothing(t *testing.T) {
	s, h := New(zerolog.Nop()), street(t, "n", 1000)
	s.limits.stall = time.Hour
	s.Add(Network{History: h, Post: accept})
	server := start(t, s)
	server.stallAll()
	for range cap(s.limits.computing.slots) {
		server.stall(longAnswer, "", 200)
	}
	server.stall("GET /v1/networks/n/backup", "", 429)
	server.stall("GET /healthz", "Long: "+strings.Repeat("x", maxHeader+5000)+"\r\n", 431)

	tr, err := recorder.Resume(h)
	check(t, err)
	var more store.Commit // enough for the file to grow
	for i := range 5000 {
		tick, err := tr.Step(time.Date(2026, 3, 3, 8, i, 0, 0, time.UTC), nil)
		check(t, err)
		more.Ticks = append(more.Ticks, tick)
	}
	requirePrompt(t, "a commit", func() { err = h.Commit(more) })
	check(t, err)

	requirePrompt(t, "Remove", func() { s.Remove("n") })
	for _, lim := range []*limiter{s.limits.answers, s.limits.posts, s.limits.streams, s.limits.backups} {
		if len(lim.slots) > 0 {
			t.Errorf("after Remove there are still %s", lim.what)
		}
	}
	server.stall(longAnswer, "", 503)
	s.Add(Network{History: h, Post: accept})
	server.stallAll()
	requirePrompt(t, "the stop", server.stop)
}

func TestStalledClientLosesItsSlot(t *testing.T) {
	s := New(zerolog.Nop())
	s.limits.stall = 500 * time.Millisecond
	*s.limits.answers = *newLimiter("answers", 1, time.Minute)
	s.Add(Network{History: street(t, "n", 1000)})
	server := start(t, s)
	server.stall(longAnswer, "", 200)
	server.stall(longAnswer, "", 200)
}

func TestBackupOpensAsTheSameHistory(t *testing.T) {
	s, h, dir := New(zerolog.Nop()), street(t, "n", 30), t.TempDir()
	s.Add(Network{History: h})
	file, err := io.ReadAll(call(s, http.MethodGet, "/v1/networks/n/backup", "").Body)
	check(t, err)
	check(t, os.WriteFile(filepath.Join(dir, "history.db"), file, 0o600))
	restored, err := store.OpenReadOnly(dir)
	check(t, err)
	defer func() { check(t, restored.Close()) }()
	const all = "/v1/networks/n/blocks?limit=100"
	want := call(s, http.MethodGet, all, "").Body.String()
	s.Add(Network{History: restored})
	if got := call(s, http.MethodGet, all, ""); got.Code != http.StatusOK || got.Body.String() != want {
		t.Errorf("the backup answers %.300s", got.Body)
	}
}

func TestReadinessAndMetricsFollowANetwork(t *testing.T) {
	s := New(zerolog.Nop())
	expect := func(code int, lines ...string) {
		t.Helper()
		if w := call(s, http.MethodGet, "/readyz", ""); w.Code != code {
			t.Errorf("/readyz: %d %s, want %d", w.Code, w.Body, code)
		}
		scraped := call(s, http.MethodGet, "/metrics", "").Body.String()
		for _, line := range append(lines, "go_goroutines ") {
			if !strings.Contains(scraped, "\n"+line) {
				t.Errorf("/metrics lacks %s", line)
			}
		}
		if len(lines) == 0 && strings.Contains(scraped, "tailback_") {
			t.Error("/metrics has a network that is not here")
		}
	}
	expect(503)
	behind := io.ErrNoProgress
	s.Add(Network{History: street(t, "n", 0), Ready: func() error { return behind }, Stats: func() live.Stats {
		return live.Stats{Lag: 7, Readings: map[string]int64{"used": 90, "late": 3}, Ticks: 4, TickSeconds: 0.5, TrackedAt: time.Now().Add(-100000 * time.Second)}
	}})
	expect(503, `tailback_ready{network="n"} 0`, `tailback_lag_messages{network="n"} 7`, `tailback_readings_used_total{network="n"} 90`,
		`tailback_readings_rejected_total{network="n",reason="late"} 3`, `tailback_last_tick_age_seconds{network="n"} 1000`,
		`tailback_tick_duration_seconds_sum{network="n"} 0.5`, `tailback_tick_duration_seconds_count{network="n"} 4`)
	behind = nil
	expect(200, `tailback_ready{network="n"} 1`)
	s.Remove("n")
	expect(503)
	s.Redirect("n", "http://127.0.0.1:1")
	expect(200)
}
