package cli

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"
	bolt "go.etcd.io/bbolt"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/stream"
)

// The values, with the copy of the levels by segment, have a budget of their own. So have the queues,
// and the half-hour means of the typical.
func TestMelbourneTakesUnderTwoBytesAReadingAndOneForItsValue(t *testing.T) {
	t.Parallel()
	checkMelbournesSize(t, 1, "--blocks=100")
	checkMelbournesSize(t, 1.15) // by default it has up to 250 blocks, whose changes take more room
}

// checkMelbournesSize allows what holds blocks to be larger by a factor.
func checkMelbournesSize(t *testing.T, factor float64, flags ...string) {
	dir, data := need.Shared(t, "data/scored/melbourne-2013"), t.TempDir()
	liveOutput(t, append([]string{"replay", filepath.Join(dir, "readings.csv.gz"), "--network", dir, "--measure=index", "--interval=5m", "--data", data}, flags...)...)
	var readings int
	for _, row := range strings.Fields(liveOutput(t, "export", "--data", data))[1:] {
		if strings.Split(row, ",")[2] != "" {
			readings++
		}
	}
	path := filepath.Join(data, "history.db")
	info, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	bySegment := bucketBytes(t, path, "values", "series")
	queues, typical := bucketBytes(t, path, "queues"), bucketBytes(t, path, "typical")
	state := bucketBytes(t, path, "state") // it does not grow with the history
	if segments := 512; state > 48*segments {
		t.Errorf("the tracker's state takes %d bytes for %d segments", state, segments)
	}
	rest := int(info.Size()) - bySegment - queues - typical - state
	allowed := int(factor * float64(readings))
	if rest >= 2*allowed || bySegment >= allowed || queues >= readings || typical >= readings/5 {
		t.Errorf("%d levels take %d bytes by segment, with their values, %d for queues, %d for the typical, and %d for all else",
			readings, bySegment, queues, typical, rest)
	}
}

// bucketBytes counts the whole pages of some buckets.
func bucketBytes(t *testing.T, path string, buckets ...string) (total int) {
	db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	_ = db.View(func(tx *bolt.Tx) error {
		for _, name := range buckets {
			stats := tx.Bucket([]byte(name)).Stats()
			total += stats.BranchAlloc + stats.LeafAlloc
		}
		return nil
	})
	return total
}

func TestServeWithRetentionAndBackup(t *testing.T) {
	t.Parallel()
	network, other, data, copied := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
	for dir, segments := range map[string]int{network: 200, other: 600} {
		if err := fixtures.NewCity(segments, 1).WriteNetwork(dir); err != nil {
			t.Fatal(err)
		}
	}
	refused := func(want string, args ...string) {
		t.Helper()
		cmd := liveCommand(t, append([]string{"serve", "--data", data, "--listen=127.0.0.1:0", "--broker-listen=127.0.0.1:0"}, args...)...)
		if output, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(output), want) {
			t.Errorf("want %q, got %v: %s", want, err, output)
		}
	}
	await := func(what string, done func() bool) {
		t.Helper()
		for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatal("gave up waiting for " + what)
			}
		}
	}
	const route = "/v1/networks/default/"
	s := startServe(t, "--data", data, "--network", network, "--broker-listen=127.0.0.1:0", "--grace=50ms", "--retention=1h")
	for minute := range 140 {
		at := time.Date(2020, 3, 2, 8, minute, 0, 0, time.UTC).Format(time.RFC3339)
		if status, answer := s.request(t, "POST", route+"readings", fmt.Sprintf(`{"time":%q,"readings":{"s1":%d}}`, at, minute)); status != http.StatusAccepted {
			t.Fatalf("a post: %d %s", status, answer)
		}
		if minute%70 == 69 || minute == 10 {
			await(at, func() bool {
				_, answer := s.request(t, "GET", route+"partitions", "")
				return strings.Contains(answer, at)
			})
		}
	}
	const kept = "2020-03-02T09:04:00Z to 2020-03-02T10:19:00Z"
	if _, answer := s.request(t, "GET", route+"partitions?at=2020-03-02T08:30:00Z", ""); !strings.Contains(answer, kept) {
		t.Errorf("an expired time: %s", answer)
	}
	await("the readings topic to be trimmed", func() bool {
		conn, err := kafka.DialLeader(t.Context(), "tcp", s.Brokers[0], stream.ReadingsTopic("default"), 0)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = conn.Close() }()
		first, err := conn.ReadFirstOffset()
		return err == nil && first > 0
	})
	if report := liveOutput(t, "backup", "--server", s.URL, copied); !strings.Contains(report, kept) {
		t.Errorf("the backup: %s", report)
	}
	refused("in use by another process")
	s.stop(t)
	refused("the network is not the one in", "--network", other)
	if liveOutput(t, "export", "--data", data) != liveOutput(t, "export", "--data", copied) {
		t.Error("the history and its backup differ")
	}
}
