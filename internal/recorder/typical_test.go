package recorder

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// backedUp returns a backup of h, in place of h.
func backedUp(t *testing.T, h *store.History) *store.History {
	dir := t.TempDir()
	file, err := os.Create(filepath.Join(dir, "history.db"))
	noError(t, err)
	noError(t, h.Backup(t.Context(), file))
	noError(t, file.Close())
	noError(t, h.Close())
	h, err = store.Open(dir)
	noError(t, err)
	return h
}

// Each day is a run of its own. The tracker in memory never stops, and forgets nothing.
func TestStoredTypicalAndIncidentsAreThoseOfOneLongRun(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	net, settings := roadtest.Network(rng, 15), tracker.Defaults(road.Speed)
	settings.Interval, settings.Timezone, settings.Holidays = 10*time.Minute, "Europe/Berlin", "2026-10-14"
	h, err := store.Create(t.TempDir(), net, settings)
	noError(t, err)
	steady, err := tracker.New(net, settings)
	noError(t, err)
	raised := 0
	for day := range 40 { // the clocks go back on the 25th, within the hours that are tracked
		switch day {
		case 12, 33:
			net = roadtest.Edit(rng, net, 3)
			noError(t, ChangeNetwork(h, net))
			steady, err = steady.WithNetwork(net, tracker.ResumeOptions{})
			noError(t, err)
		case 20:
			h = backedUp(t, h)
			h.SetRetention(store.Retention{Keep: time.Hour, Now: func() time.Time { return time.Unix(1<<40, 0) }})
		}
		want := map[int64]tracker.IncidentTick{}
		var typicals []string
		r, err := Start(h)
		noError(t, err)
		start := time.Date(2026, 10, 1+day, 1, 0, 0, 0, settings.Location())
		for at := start; at.Sub(start) < 4*time.Hour; at = at.Add(settings.Interval) {
			var readings []road.Reading
			for s := range road.Segment(net.NumSegments()) {
				speed := 90 + 10*rng.Float64()
				if int(s) == day%7 && at.Sub(start) > 2*time.Hour {
					speed /= 5
				}
				readings = append(readings, road.Reading{Time: at.UnixMilli(), Segment: s, Value: speed})
			}
			noError(t, r.Add(at, Input{Readings: values.Readings{road.Speed: slices.Clone(readings)}}))
			tick, err := steady.Step(at, readings)
			noError(t, err)
			want[at.Unix()], raised, typicals = tick.Incidents, raised+len(tick.Incidents.Ended), append(typicals, fmt.Sprint(steady.Typical(3)))
		}
		noError(t, r.Flush(Hooks{}))
		noError(t, r.Close())

		reader := h.Typical(net, []road.Segment{5, 3})
		for tick, err := range h.IncidentTicks(start, start.Add(5*time.Hour)) {
			noError(t, err)
			usual, err := reader.At(tick.Time)
			noError(t, err)
			if !reflect.DeepEqual(tick.Tick, want[tick.Time.Unix()]) || fmt.Sprint(usual.Of(1)) != typicals[0] {
				t.Fatalf("%v: stored %+v and %v, want %+v and %v", tick.Time, tick.Tick, usual.Of(1), want[tick.Time.Unix()], typicals[0])
			}
			typicals = typicals[1:]
		}
	}
	defer h.Close()
	first, _, _ := h.Span()
	expired, err := h.Typical(net, nil).At(time.Date(2026, 10, 7, 1, 0, 0, 0, settings.Location()))
	noError(t, err)
	if raised < 25 || first.Month() != time.November || expired.LikeDays() > 0 {
		t.Errorf("%d incidents ended, the history starts at %v, and %d of its first days are kept", raised, first, expired.LikeDays())
	}
}

func TestOnlyHolidaysThatAreStillToComeChange(t *testing.T) {
	dir, settings := t.TempDir(), tracker.Defaults(road.Speed)
	settings.Holidays = "2026-03-02 2026-03-20"
	h, err := store.Create(dir, roadtest.Parse("a>b"), settings)
	noError(t, err)
	r, err := Start(h)
	noError(t, err)
	for _, day := range []int{2, 4} {
		noError(t, r.Add(time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC), Input{}))
	}
	noError(t, r.Flush(Hooks{}))
	noError(t, r.Close())
	var log strings.Builder
	target := &Target{Dir: dir, Holidays: "2025-12-25 2026-03-04 2026-03-05"}
	target.Use(h)
	noError(t, target.Update(zerolog.New(&log)))
	inMemory := h.Settings().Holidays
	noError(t, target.Close())
	h, err = store.Open(dir)
	noError(t, err)
	defer h.Close()
	if got := h.Settings().Holidays; got != "2026-03-02 2026-03-05" || inMemory != got || !strings.Contains(log.String(), "as ordinary days: 2026-03-04. To track") {
		t.Errorf("the holidays are %q, and %q before reopening; the log says %s", got, inMemory, &log)
	}
}
