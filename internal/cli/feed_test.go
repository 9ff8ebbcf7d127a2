package cli

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/need"
)

// agency is a server that publishes one snapshot at a time.
type agency struct {
	*httptest.Server
	mu       sync.Mutex
	snapshot string
	faults   []http.HandlerFunc // each answers one request, before the snapshot does
}

func newAgency(t *testing.T) *agency {
	a := &agency{}
	a.Server = httptest.NewServer(a)
	t.Cleanup(a.Close)
	return a
}

func (a *agency) publish(snapshot string, faults ...http.HandlerFunc) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.snapshot, a.faults = snapshot, faults
}

func (a *agency) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	a.mu.Lock()
	snapshot, faults := a.snapshot, a.faults
	a.faults = faults[min(1, len(faults)):]
	a.mu.Unlock()
	switch {
	case len(faults) > 0:
		faults[0](w, r)
	case strings.HasPrefix(r.URL.Path, "/private") && r.Header.Get("X-Api-Key") != "key-for-tests":
		w.WriteHeader(http.StatusUnauthorized)
	default:
		w.Header().Set("ETag", `"`+shortHash(snapshot)+`"`)
		http.ServeContent(w, r, "", time.Time{}, strings.NewReader(snapshot))
	}
}

func answerWith(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// metric returns the value of the first series that matches a pattern, or -1.
func (s *served) metric(t *testing.T, pattern string) int {
	_, body := s.request(t, http.MethodGet, "/metrics", "")
	match := regexp.MustCompile(`(?m)^tailback_` + pattern + `\S* (\S+)$`).FindStringSubmatch(body)
	if match == nil {
		return -1
	}
	value, _ := strconv.ParseFloat(match[1], 64)
	return int(value)
}

func outcome(name string) string { return `feed_snapshots_total.*"` + name + `"` }

func (s *served) awaitMetric(t *testing.T, pattern string, atLeast int) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); s.metric(t, pattern) < atLeast; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%s is %d, and did not reach %d", pattern, s.metric(t, pattern), atLeast)
		}
	}
}

func (s *served) awaitAnswer(t *testing.T, path, want string) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		status, body := s.request(t, http.MethodGet, path, "")
		if status == http.StatusOK && strings.Contains(body, want) {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("%s answers %d %.300s, without %s", path, status, body, want)
		}
	}
}

func writeFeedFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// speeds returns a log of the segments s1 to s<segments>, from one minute after 08:00 to another.
func speeds(segments, from, to int) string {
	text := "time,segment,speed\n"
	for minute := from; minute <= to; minute++ {
		for s := 1; s <= segments; s++ {
			text += fmt.Sprintf("2026-03-02 08:%02d,s%d,%d\n", minute, s, 20+(s*7+minute*3)%40)
		}
	}
	return text
}

// The guide's commands run in order, in one folder. Each must bring readings to a tracker.
func TestFeedGuide(t *testing.T) {
	need.Time(t)
	page, err := os.ReadFile("../../docs/guides/feeds.md")
	if err != nil {
		t.Fatal(err)
	}
	commands := regexp.MustCompile(`(?m)^\$ tailback (.*)$`).FindAllStringSubmatch(string(page), -1)
	if len(commands) == 0 || len(commands) != strings.Count(string(page), "\n$ ") {
		t.Fatalf("found %d commands", len(commands))
	}
	t.Chdir(t.TempDir())
	for _, variable := range []string{"HOME", "XDG_CONFIG_HOME"} {
		t.Setenv(variable, t.TempDir())
	}
	liveOutput(t, "generate", "--out=generated", "--segments=200", "--ticks=1")
	if err := os.Rename("generated/network", "city"); err != nil {
		t.Fatal(err)
	}
	writeFeedFile(t, "snapshot.csv", speeds(20, 0, 5))
	writeFeedFile(t, "incoming/1.csv", speeds(20, 0, 5))
	writeFeedFile(t, "key.txt", "key-for-tests\n")
	a := newAgency(t)
	kafka := startServe(t, "--name=other", "--network=city", "--data=kafka", "--broker-listen=127.0.0.1:0")
	local := strings.NewReplacer("https://data.example.org", a.URL, "kafka:9092", kafka.Brokers[0])
	var central *served
	for i, command := range commands {
		a.publish(speeds(150, i*5, i*5+9))
		switch args := strings.Fields(local.Replace(command[1])); {
		case args[0] == "feed":
			poller := liveCommand(t, args...)
			if err := poller.Start(); err != nil {
				t.Fatal(err)
			}
			central.awaitMetric(t, "readings_used_total", 150)
			_ = poller.Process.Signal(os.Interrupt)
			if err := poller.Wait(); err != nil {
				t.Error(err)
			}
		case args[0] != "serve":
			liveOutput(t, args...)
		case args[1] != "--feed":
			central = startServe(t, args[1:]...)
		default:
			s := startServe(t, append(args[1:], "--broker-listen=127.0.0.1:0")...)
			s.awaitMetric(t, outcome("new"), 1)
			s.awaitMetric(t, "readings_used_total", 20)
			s.awaitAnswer(t, "/v1/networks/default/frame", "")
			s.awaitAnswer(t, "/v1/networks/default", `"measure":"speed"`)
			s.stop(t)
			if said := s.said.String(); strings.Contains(said, "key-for-tests") || strings.Contains(said, `"late"`) {
				t.Errorf("%s logs %s", command[1], said)
			}
		}
	}
}

func TestFeedsOfAConfigFile(t *testing.T) {
	a, dir := newAgency(t), t.TempDir()
	config := writeFeedFile(t, filepath.Join(dir, "networks.yaml"), fmt.Sprintf(`
every: 50ms
settle: 10ms
columns: [segment=where, speed=how]
networks:
  - {name: north, feed: %q, interval: 1m}
  - {name: south, feed: %q}
`, a.URL+"/?account=customer17", filepath.Join(dir, "in")))
	renamed := strings.NewReplacer("segment,speed", "where,how").Replace
	writeFeedFile(t, filepath.Join(dir, "in", "1.csv"), renamed(speeds(5, 0, 5)))
	a.publish("<html>Not yet</html>")
	data := filepath.Join(dir, "data")
	s := startServe(t, "--config", config, "--data", data, "--broker-listen=127.0.0.1:0")

	// One network does not wait for the other, whose counters exist before it does.
	s.awaitAnswer(t, "/v1/networks/south", `"first":"2026-03-02T08:00:00Z"`)
	s.awaitMetric(t, `feed_snapshots_total.*north.*"error page"`, 1)
	if got := s.metric(t, `feed_snapshots_total.*north.*"too large"`); got != 0 {
		t.Errorf("a counter starts at %d", got)
	}
	a.publish(renamed(speeds(2, 0, 0)))
	s.awaitAnswer(t, "/v1/networks/north", `"segments":2`)
	a.publish(renamed(speeds(7, 0, 1))) // most of the detectors are new
	s.awaitMetric(t, `feed_readings_left_out_total.*north`, 10)
	s.awaitMetric(t, `feed_readings_sent_total.*north`, 4)
	s.stop(t)
	if said := s.said.String(); !strings.Contains(said, `on no road of the network, such as \"s3\"`) || strings.Contains(said, "customer17") {
		t.Errorf("the log is %s", said)
	}

	// The history remembers the columns, and the state which files were sent.
	writeFeedFile(t, filepath.Join(dir, "in", "2.csv"), renamed(speeds(5, 6, 6)))
	s = startServe(t, "--feed", filepath.Join(dir, "in"), "--settle=10ms", "--data", filepath.Join(data, "south"), "--broker-listen=127.0.0.1:0")
	s.awaitMetric(t, outcome("new"), 1)
	if sent := s.metric(t, "feed_readings_sent_total"); sent != 5 {
		t.Errorf("%d readings were sent after a restart, want 5", sent)
	}
}

func TestOnlyTheOwnerPolls(t *testing.T) {
	a, dir := newAgency(t), t.TempDir()
	liveOutput(t, "generate", "--out", dir, "--segments=200", "--ticks=1")
	kafka := startServe(t, "--name=other", "--network", filepath.Join(dir, "network"), "--data", t.TempDir(), "--broker-listen=127.0.0.1:0")
	start := func() *served {
		return startServe(t, "--feed", a.URL, "--every=50ms", "--data", t.TempDir(), "--brokers", kafka.Brokers[0], "--group=pollers")
	}
	a.publish(speeds(5, 0, 5))
	first := start()
	first.awaitMetric(t, "readings_used_total", 5)
	second := start()
	second.awaitAnswer(t, "/readyz", "")
	first.awaitMetric(t, outcome("unchanged"), first.metric(t, outcome("unchanged"))+10)
	if polls := second.metric(t, outcome("new")) + second.metric(t, outcome("unchanged")); polls != 0 {
		t.Errorf("the instance that does not have the network polled %d times", polls)
	}
	first.stop(t)
	a.publish(speeds(5, 4, 12))
	second.awaitAnswer(t, "/v1/networks", `"last":"2026-03-02T08:09:00Z"`)
}

// The second half of a tick comes long after the grace period.
func TestDefaultLatenessWaitsForTheRestOfATick(t *testing.T) {
	a := newAgency(t)
	a.publish(speeds(4, 0, 1) + "2026-03-02 08:02,s1,30\n2026-03-02 08:02,s2,30\n2026-03-02 08:02,s3,30\n")
	s := startServe(t, "--feed", a.URL, "--every=50ms", "--grace=10ms", "--data", t.TempDir(), "--broker-listen=127.0.0.1:0")
	s.awaitMetric(t, outcome("unchanged"), 20)
	if used := s.metric(t, "readings_used_total"); used > 8 {
		t.Fatalf("%d readings were used before the third tick was whole", used)
	}
	a.publish(speeds(4, 2, 5))
	s.awaitMetric(t, "readings_used_total", 12)
}

// Each site's two lanes come in different snapshots, and are combined as in a replay.
func TestLanesOfASegmentInDifferentSnapshots(t *testing.T) {
	dir := t.TempDir()
	in, data, replayed := filepath.Join(dir, "in"), filepath.Join(dir, "data"), filepath.Join(dir, "replayed")
	for file := range 12 {
		text, minute, lane := "time,site,detector,speed,volume\n", file/2, file%2+1
		for site := 1; site <= 3; site++ {
			text += fmt.Sprintf("2026-03-02 08:%02d,%d,%d,%d,%d\n", minute, site, lane, 20*lane+site+minute, 3*lane+minute)
		}
		path, modified := writeFeedFile(t, filepath.Join(in, fmt.Sprint(file)), text), time.Unix(int64(file), 0)
		if err := os.Chtimes(path, modified, modified); err != nil {
			t.Fatal(err)
		}
	}
	s := startServe(t, "--feed", in, "--settle=0", "--data", data, "--broker-listen=127.0.0.1:0")
	s.awaitAnswer(t, "/v1/networks/default", `"last":"2026-03-02T08:01:00Z"`) // the lateness holds the others open
	s.stop(t)
	liveOutput(t, "replay", in, "--data", replayed)
	got, want := liveOutput(t, "export", "--with=speed,volume", "--data", data), liveOutput(t, "export", "--with=speed,volume", "--data", replayed)
	if !strings.HasPrefix(want, got) || strings.Count(got, "\n") != 1+2*3 {
		t.Errorf("the export is\n%s\nand that of a replay\n%s", got, want)
	}
}

func TestFeedWarnsOfTicksThatAreTooShort(t *testing.T) {
	a := newAgency(t)
	a.publish(speeds(2, 0, 0))
	s := startServe(t, "--feed", a.URL, "--every=20ms", "--data", t.TempDir(), "--broker-listen=127.0.0.1:0")
	for i := 1; i <= 7; i++ {
		s.awaitMetric(t, outcome("new"), i)
		a.publish(speeds(2, 5*i, 5*i))
	}
	s.stop(t)
	if n := strings.Count(s.said.String(), "times are 5m0s apart, but the history's ticks are 20ms"); n != 1 {
		t.Errorf("the warning came %d times", n)
	}
}
