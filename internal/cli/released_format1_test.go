package cli

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
)

const format1 = "../../fixtures/testdata/released/1"

func writeFile(t *testing.T, path string, content []byte) string {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// copyOfFormat1 returns a new folder with the released history.
func copyOfFormat1(t *testing.T) string {
	return filepath.Dir(writeFile(t, filepath.Join(t.TempDir(), "history.db"), readReleased(t, format1+"/history.db")))
}

// laterSpeeds writes a log of generated speeds that follows the released history.
func laterSpeeds(t *testing.T, ticks int) string {
	log := []byte("time,segment,speed\n")
	for tick := range ticks {
		at := time.Date(2026, 3, 2, 8, 30+tick, 0, 0, time.UTC).Format(time.RFC3339)
		for s := 1; s <= 40; s++ {
			log = fmt.Appendf(log, "%s,s%d,%d\n", at, s, 10+(s/8+tick/15)%4*10+(s+tick*tick)%7)
		}
	}
	return writeFile(t, filepath.Join(t.TempDir(), "later.csv"), log)
}

// withoutRegions returns an export without its blocks and partitions. A rebuild finds those
// by today's method, which is not the release's.
func withoutRegions(export string) string {
	rows := strings.Split(strings.TrimSpace(export), "\n")
	for i, row := range rows {
		rows[i] = strings.Join(slices.Delete(strings.Split(row, ","), 3, 5), ",")
	}
	return strings.Join(rows, "\n")
}

func formatOf(t *testing.T, data string) int {
	t.Helper()
	h, err := store.OpenReadOnly(data)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = h.Close() }()
	return h.Format()
}

func TestReadingLeavesFormat1AsItIs(t *testing.T) {
	t.Parallel()
	data := copyOfFormat1(t)
	for _, args := range [][]string{
		{"verify"}, {"export", "--with=speed"}, {"query", "jams"}, {"query", "health"}, {"backup", t.TempDir()},
		{"backup", "--salvage", t.TempDir()}, {"rebuild", "--out", t.TempDir(), laterSpeeds(t, 2)},
	} {
		liveOutput(t, append(args, "--data", data)...)
	}
	if answer := liveOutput(t, "query", "segment", "s1", "--data", data, "--format=json"); strings.Count(answer, `"values":null`) != 78 ||
		!strings.Contains(answer, "no values, for 78 ticks") {
		t.Errorf("the ticks do not say that they have no values: %.500s", answer)
	}
	entries, err := os.ReadDir(data)
	if err != nil || len(entries) != 1 || !bytes.Equal(readReleased(t, data+"/history.db"), readReleased(t, format1+"/history.db")) {
		t.Errorf("the folder has changed: %v, %v", entries, err)
	}
}

func TestFormat1IsAddedToAndRebuilt(t *testing.T) {
	need.Time(t)
	t.Parallel()
	data, rebuilt, again, later := copyOfFormat1(t), t.TempDir(), t.TempDir(), laterSpeeds(t, 5)
	released := string(readReleased(t, format1+"/export.csv.gz"))
	liveOutput(t, "rebuild", "--data", data, "--out", rebuilt)
	if withoutRegions(liveOutput(t, "export", "--data", rebuilt)) != withoutRegions(released) {
		t.Error("rebuilding changed the levels")
	}
	health := liveOutput(t, "query", "health", "--data", rebuilt, "--from=2026-03-02T07:00:00Z", "--format=json")
	if !holds(parseJSON(t, []byte(health)), parseJSON(t, readReleased(t, format1+"/health.json"))) {
		t.Errorf("rebuilding changed the health of the detectors: %s", health)
	}
	said, err := liveCommand(t, "rebuild", "--data", data, "--out", again, "--measure=travel-time").CombinedOutput()
	if err == nil || !strings.Contains(string(said), "--measure cannot change, because tick 2026-03-02T07:00:00Z has no values") {
		t.Errorf("another measure: %v: %s", err, said)
	}

	liveOutput(t, "replay", later, "--data", data)
	liveOutput(t, "verify", "--data", data)
	longer := liveOutput(t, "export", "--data", data)
	if !strings.HasPrefix(longer, released) || formatOf(t, data) != 2 {
		t.Error("adding changed the stored ticks, or not the format")
	}
	if answer := liveOutput(t, "query", "segment", "s1", "--data", data, "--format=json"); strings.Count(answer, `"values":null`) != 78 ||
		strings.Count(answer, `"values":{"speed":`) != 5 {
		t.Errorf("the old ticks must have no values, and the new ones speeds: %s", answer)
	}
	liveOutput(t, "rebuild", "--data", data, "--out", again)
	liveOutput(t, "replay", later, "--data", rebuilt)
	if got := liveOutput(t, "export", "--data", again); got != liveOutput(t, "export", "--data", rebuilt) || withoutRegions(got) != withoutRegions(longer) {
		t.Error("adding and rebuilding give another export, in one order or the other")
	}
}

// The released history has two open ticks, which only its Source holds.
func TestARebuiltHistoryIsServedInPlaceOfItsSource(t *testing.T) {
	t.Parallel()
	data, rebuilt := copyOfFormat1(t), t.TempDir()
	liveOutput(t, "rebuild", "--data", data, "--out", rebuilt)
	for _, dir := range []string{data, rebuilt} {
		s := startServe(t, "--data", dir, "--broker-listen=127.0.0.1:0", "--grace=50ms")
		for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
			if status, body := s.request(t, "GET", "/v1/networks/default", ""); status == http.StatusOK && strings.Contains(body, "T08:19:00Z") {
				break
			} else if time.Now().After(deadline) {
				t.Fatalf("the open ticks never closed: %s", body)
			}
		}
		s.stop(t)
	}
	if withoutRegions(liveOutput(t, "export", "--data", rebuilt, "--with=speed")) != withoutRegions(liveOutput(t, "export", "--data", data, "--with=speed")) {
		t.Error("the exports differ")
	}
}
