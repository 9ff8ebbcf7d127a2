package feed

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/replay"
)

// rig runs pollers on the clock of a synctest bubble, which starts at midnight.
type rig struct {
	t      *testing.T
	config Config
	log    strings.Builder
	sent   []string     // each reading as "15:04 id=value"
	onSend func() error // is called after the readings are noted
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t}
	r.config = Config{Every: time.Minute, Limit: 1 << 20, StatePath: filepath.Join(t.TempDir(), "state"), Counts: &Counts{}, Log: zerolog.New(&r.log)}
	return r
}

func readPlainly(ctx context.Context, c Content) (*logs.Log, []replay.Outgoing, error) {
	log, err := c.Read(ctx, logs.Options{})
	if err != nil {
		return nil, nil, err
	}
	return log, []replay.Outgoing{{Report: log.Report, Each: log.Each}}, nil
}

// run starts a new poller, as a new process would, and lets it run for some time.
func (r *rig) run(source Source, d time.Duration) error {
	r.config.Source = source
	p, err := NewPoller(r.config, false)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(r.t.Context(), d)
	defer cancel()
	return p.Run(ctx, readPlainly, func(_ context.Context, batches []Batch) error {
		for _, b := range batches {
			for i, id := range b.IDs {
				r.sent = append(r.sent, fmt.Sprintf("%s %s=%v", b.Time.UTC().Format("15:04"), id, b.Values[i]))
			}
		}
		if r.onSend != nil {
			return r.onSend()
		}
		return nil
	})
}

func (r *rig) expect(err error, readings string) {
	r.t.Helper()
	if got := strings.Join(r.sent, ", "); err != nil || got != readings {
		r.t.Errorf("sent %q with error %v, want %q\n%s", got, err, readings, &r.log)
	}
	r.sent = nil
}

func (r *rig) expectCounts(want map[Outcome]int) {
	r.t.Helper()
	got, _, _ := r.config.Counts.Totals()
	for _, o := range Outcomes {
		if count, exists := got[string(o)]; !exists || o != Unchanged && count != want[o] {
			r.t.Errorf("%s was counted %d times, want %d\n%s", o, count, want[o], &r.log)
		}
	}
}

// script is a Source that gives a string or an error at each poll, and then nothing.
type script struct {
	answers []any
	polls   []string // the time of each
}

func play(answers ...any) *script { return &script{answers: answers} }

func (s *script) Waiting() bool                { return false }
func (s *script) Redact(message string) string { return message }

func (s *script) Next(context.Context, *Position) (*Snapshot, error) {
	s.polls = append(s.polls, time.Now().UTC().Format("15:04"))
	if len(s.polls) > len(s.answers) {
		return nil, nil
	}
	answer := s.answers[len(s.polls)-1]
	if err, ok := answer.(error); ok {
		return nil, err
	}
	return &Snapshot{Name: "source", Data: []byte(answer.(string)), Time: time.Now(), Advance: func(*Position) {}}, nil
}

// timed returns a log of rows such as "08:00,a,1".
func timed(rows ...string) string {
	return "time,segment,speed\n2000-01-01 " + strings.Join(rows, "\n2000-01-01 ") + "\n"
}

func TestOnlyNewReadingsAreSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t)
		r.expect(r.run(play(
			timed("08:00,a,1", "08:01,a,2"),
			timed("08:00,a,1", "08:01,a,2"),
			timed("08:01,a,2", "08:02,a,3"),
			timed("08:00,a,1", "08:00,b,4", "08:02,a,5"), // a late reading, and a revised one
			timed("08:03,a,6", "08:03,b,7", "08:04,a,6", "08:04,b,7"),
		), time.Hour), "08:00 a=1, 08:01 a=2, 08:02 a=3, 08:00 b=4, 08:02 a=5, 08:03 a=6, 08:03 b=7, 08:04 a=6, 08:04 b=7")
		r.expectCounts(map[Outcome]int{New: 4})

		r.expect(r.run(play(
			timed("08:03,b,7", "08:03,a,6", "08:04,a,7", "08:04,b,6"),
			timed("08:03,b,7", "08:03,c,8"),
		), time.Hour), "08:04 a=7, 08:04 b=6, 08:03 c=8")
	})
}

func TestSnapshotsWithNoTimes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t)
		one, two, three := "id,speed\na,1\nb,2\n", "id,speed\na,1\nb,3\n", `[{"id":"a","speed":4}]`
		r.expect(r.run(play(one, one, two, `{"status":429}`, "id,speed,when_x\na,1,1\na,2,2\n"), 10*time.Minute), "00:00 a=1, 00:00 b=2, 00:02 a=1, 00:02 b=3")
		r.expectCounts(map[Outcome]int{New: 2, ChangedLayout: 1, Unreadable: 1})
		r.expect(r.run(play(two), 10*time.Minute), "")

		// After a kill between the sending and the saving, the resend has the first one's time.
		killed := errors.New("killed")
		r.onSend = func() error { return Fatal{killed} }
		if err := r.run(play(three), time.Hour); !errors.Is(err, killed) {
			t.Fatal(err)
		}
		r.onSend = nil
		time.Sleep(5 * time.Minute)
		r.expect(r.run(play(three, one, three), time.Hour), "00:20 a=4, 00:20 a=4, 00:26 a=1, 00:26 b=2, 00:27 a=4")
	})
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

func zipped(texts ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i, text := range texts {
		member, _ := w.Create(fmt.Sprint(i))
		_, _ = member.Write([]byte(text))
	}
	_ = w.Close()
	return packed.String()
}

func TestBadSnapshotsAreCountedAndPollingGoesOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, large := newRig(t), timed("08:00,a,1")+strings.Repeat("\n", 600<<10)
		r.expect(r.run(play(
			gzipped(timed("08:00,a,1")),
			"<!DOCTYPE html>\n<html>Down for repair</html>",
			"", " []\n", "time,segment,speed\n", zipped(),
			gzipped(large+large), zipped(large, large), zipped(gzipped(large), gzipped(large)),
			gzipped(timed("08:01,a,9"))[:30], timed("08:01,a,fast"),
			"stamp_x,segment,speed\n1,a,9\n",
			"time,link,speed\n2000-01-01 08:02,a,2\n",
		), time.Hour), "08:00 a=1, 08:02 a=2")
		r.expectCounts(map[Outcome]int{New: 2, ErrorPage: 1, Empty: 4, TooLarge: 3, Unreadable: 2, ChangedLayout: 2})
		if warnings := strings.Count(r.log.String(), `"level":"warn"`); warnings != 12 {
			t.Errorf("%d warnings for 12 faults:\n%s", warnings, &r.log)
		}
	})
}

func TestBackOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		down := &Failure{Outcome: Unreachable, Err: errors.New("down"), BackOff: true}
		busy := &Failure{Outcome: ErrorPage, Err: errors.New("busy"), BackOff: true, RetryAfter: 30 * time.Minute}
		r, source := newRig(t), play(down, down, down, down, down, timed("08:00,a,1"), down, busy)
		r.expect(r.run(source, 56*time.Minute+time.Second), "08:00 a=1")
		if want := strings.Fields("00:00 00:01 00:03 00:07 00:15 00:23 00:24 00:25 00:55 00:56"); !slices.Equal(source.polls, want) {
			t.Errorf("polled at %v, want %v", source.polls, want)
		}
	})
}

func TestSnapshotIsSentUntilAcknowledged(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t)
		r.onSend = func() error { return errors.New("no broker") }
		r.expect(r.run(play(timed("08:00,a,1")), 2*time.Second), "08:00 a=1, 08:00 a=1")
		r.expectCounts(map[Outcome]int{NotSent: 2})
		r.onSend = nil
		r.expect(r.run(play(timed("08:00,a,1")), time.Hour), "08:00 a=1")
	})
}

func TestDamagedStateIsRefused(t *testing.T) {
	r := newRig(t)
	for _, text := range []string{"", `{"version":2}`, `{"version":1,"files":"AAAA"}`} {
		if err := os.WriteFile(r.config.StatePath, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := NewPoller(r.config, false); err == nil || !strings.Contains(err.Error(), r.config.StatePath) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestMemoryOfReadingsIsBounded(t *testing.T) {
	s := newSentReadings(nil)
	for i := range int64(maxGroups + 10) {
		s.filter(group{Time: i}, []string{"a"}, []float64{1})
	}
	s.groups[group{Time: 50}].hashes = make([]uint64, maxHashes)
	saved, hashes := s.endSnapshot(), 0
	for _, g := range s.groups {
		hashes += len(g.hashes)
	}
	if len(saved) != maxSavedGroups || len(s.groups) != maxGroups || hashes > maxHashes {
		t.Errorf("%d groups are saved and %d kept, with %d hashes", len(saved), len(s.groups), hashes)
	}
	for time, want := range map[int64]int{0: 1, 20: 0, maxGroups: 0} { // only the oldest are forgotten
		if ids, _ := s.filter(group{Time: time}, []string{"a"}, []float64{1}); len(ids) != want {
			t.Errorf("time %d: %d readings are sent again, want %d", time, len(ids), want)
		}
	}
}
