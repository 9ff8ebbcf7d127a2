package changelog

import (
	"os"
	"reflect"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/tracker"
)

func allTicks(t *testing.T, h *store.History) (ticks []tracker.Tick) {
	first, last, _ := h.Span()
	for tick, err := range h.Ticks(first, last) {
		check(t, err)
		ticks = append(ticks, tick)
	}
	return ticks
}

// A changelog holds the records of its history as they are, so one that is filled from a
// history of format 1 is of format 1 until the next commit.
func TestAChangelogOfFormat1IsTakenOver(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		old, taker := &disk{dir: t.TempDir()}, &disk{dir: t.TempDir()}
		check(t, os.CopyFS(old.dir, os.DirFS("../../../../fixtures/testdata/released/1")))
		var err error
		old.History, err = store.Open(old.dir)
		check(t, err)
		want := allTicks(t, old.History)
		check(t, old.adopt(t, b))

		check(t, taker.adopt(t, b))
		if taker.Format() != 1 || !reflect.DeepEqual(allTicks(t, taker.History), want) {
			t.Fatalf("the ticks differ, or the format is %d", taker.Format())
		}
		check(t, taker.tick(t, 30, nil))

		// The upgrade reaches an empty disk, and one that is still of format 1.
		for _, d := range []*disk{{dir: t.TempDir()}, old} {
			check(t, d.adopt(t, b))
			got := allTicks(t, d.History)
			if d.Format() != 2 || !reflect.DeepEqual(got[:len(got)-1], want) || !got[len(got)-1].Time.Equal(time.Date(2026, 3, 2, 8, 30, 0, 0, time.UTC)) {
				t.Errorf("the ticks differ, or the format is %d", d.Format())
			}
			check(t, d.Close())
			if report, err := store.Verify(d.dir, recorder.Check); err != nil || len(report.Damage) > 0 {
				t.Error(report.Damage, err)
			}
		}
	})
}
