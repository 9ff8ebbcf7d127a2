package cli

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

func stall(w http.ResponseWriter, r *http.Request) {
	_, _ = io.WriteString(w, "ID,SPEED")
	_ = http.NewResponseController(w).Flush()
	<-r.Context().Done()
}

// playAsFeed publishes snapshots with faults between them, kills serve half way, and
// compares what it tracked with a replay of the log. last is the log's last tick.
func playAsFeed(t *testing.T, log string, snapshots []string, last, with string, flags ...string) {
	a, data, replayed := newAgency(t), t.TempDir(), t.TempDir()
	command := append([]string{"--feed", a.URL, "--every=20ms", "--fetch-timeout=2s", "--data", data, "--broker-listen=127.0.0.1:0"}, flags...)
	faults := []http.HandlerFunc{
		answerWith(http.StatusServiceUnavailable, "busy"), answerWith(http.StatusOK, "<html>Sorry</html>"),
		answerWith(http.StatusOK, ""), answerWith(http.StatusOK, `{"error":"quota","code":429}`),
	}
	a.publish(snapshots[0], faults...)
	s := startServe(t, command...)
	s.awaitMetric(t, outcome("new"), 1)
	s.awaitAnswer(t, "/v1/networks/default/geometry", "")
	for i := 1; i < len(snapshots); i++ {
		if i == len(snapshots)/2 {
			_ = s.signal(os.Kill)
			s = startServe(t, command...)
			s.awaitMetric(t, outcome("unchanged"), 1)
		}
		before, between := s.metric(t, outcome("new")), faults[i%len(faults):][:1]
		if i == len(snapshots)-1 {
			between = append(faults, stall)
		}
		a.publish(snapshots[i], between...)
		s.awaitMetric(t, outcome("new"), before+1)
	}
	for _, name := range []string{"error page", "empty", "unreachable"} {
		s.awaitMetric(t, outcome(name), 1)
	}
	// Once this last message has been rejected, the tracker has read all before it.
	s.request(t, http.MethodPost, "/v1/networks/default/readings", `{"time":"`+last+`","readings":{"no such road":1}}`)
	s.awaitMetric(t, `readings_rejected_total.*"unknown segment"`, 1)
	s.stop(t)

	// The last ticks would wait out the lateness, which is longer than a test should take.
	s = startServe(t, append(command, "--lateness=0", "--grace=2s")...)
	s.awaitAnswer(t, "/v1/networks/default", `"last":"`+last)
	s.awaitAnswer(t, "/v1/networks/default/frame", "")
	s.stop(t)
	liveOutput(t, append([]string{"replay", log, "--data", replayed}, flags...)...)
	got, want := liveOutput(t, "export", "--with", with, "--data", data), liveOutput(t, "export", "--with", with, "--data", replayed)
	if got != want {
		t.Errorf("the export has %d lines, and differs from the replay's of %d", strings.Count(got, "\n"), strings.Count(want, "\n"))
	}
}

func linesOf(t *testing.T, path string) []string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(strings.Lines(string(text)))
}

// The snapshots overlap, and most of them end in the middle of a tick.
func TestMelbourneAsAFeed(t *testing.T) {
	t.Parallel()
	dir := need.Shared(t, "data/raw/melbourne-2021")
	log := filepath.Join(dir, "readings.json")
	lines := linesOf(t, log)
	header, rows := lines[0], lines[1:]
	var snapshots []string
	const step, overlap = 12_500, 2000
	for from := 0; from < len(rows); from += step {
		snapshots = append(snapshots, header+strings.Join(rows[max(0, from-overlap):min(from+step, len(rows))], ""))
	}
	playAsFeed(t, log, snapshots, "2021-09-30T18:48:30Z", "travel-time,speed,density", "--network", filepath.Join(dir, "links.geojson"), "--measure=travel-time")
}

// The network and the measure are inferred from the first snapshot. That has each approach's first
// record, so that the network is the replay's. The other records follow in two snapshots.
func TestBrisbaneAsAFeed(t *testing.T) {
	t.Parallel()
	log := need.Shared(t, "data/raw/scats/brisbane-2022.json")
	approach, met := regexp.MustCompile(`"tsc":\d+,"lane":"[^"]*"`), map[string]bool{}
	var first, later []string
	for _, line := range linesOf(t, log) {
		switch key, record := approach.FindString(line), strings.TrimRight(line, ",]\r\n"); {
		case key == "":
		case met[key]:
			later = append(later, record)
		default:
			met[key], first = true, append(first, record)
		}
	}
	list := func(records ...[]string) string { return "[" + strings.Join(slices.Concat(records...), ",") + "]" }
	snapshots := []string{list(first), list(first, later[:len(later)/2]), list(later)}
	playAsFeed(t, log, snapshots, "2022-01-30T11:59:00Z", "saturation,volume", "--interval=1m")
}
