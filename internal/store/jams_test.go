package store

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func sameJams(a, b logical.JamTick) bool {
	return slices.Equal(a.Events, b.Events) && slices.EqualFunc(a.Alive, b.Alive, func(a, b logical.JamState) bool {
		return a.ID == b.ID && slices.Equal(a.Segments, b.Segments)
	})
}

func sameFault(a, b health.Fault) bool {
	a.Since, b.Since = a.Since.UTC(), b.Since.UTC()
	return a == b
}

// turmoil tracks random readings, in which jams and faults come and go all the time.
func turmoil(t *testing.T, h *History, count int) (ticks []tracker.Tick) {
	tr, err := resume(h)
	check(t, err)
	dice := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		var readings []road.Reading
		for s := range road.Segment(h.Network().NumSegments()) {
			if value := dice.Float64() * 60; (i/20+int(s))%9 != 0 {
				if dice.IntN(300) == 0 {
					value = 5000
				}
				readings = append(readings, road.Reading{Time: minute(i).UnixMilli(), Segment: s, Value: value})
			}
		}
		tick, err := tr.Step(minute(i), readings)
		check(t, err)
		ticks = append(ticks, tick)
	}
	return ticks
}

func TestJamsAndFaultsComeBack(t *testing.T) {
	h, dir := create(t, fixtures.NewCity(300, 1).Network)
	want := turmoil(t, h, 200)
	summaries := map[logical.JamID]logical.Jam{}
	for batch := range slices.Chunk(want, 7) {
		if batch[0].Time.Minute()%3 == 0 {
			check(t, h.Close())
			var err error
			h, err = Open(dir)
			check(t, err)
		}
		changed := h.Changed()
		check(t, h.Commit(Commit{Ticks: batch}))
		select {
		case <-changed:
		default:
			t.Fatal("a commit of ticks did not close Changed")
		}
		for _, tick := range batch {
			for _, jam := range slices.Concat(tick.Jams.Alive, tick.Jams.Ended) {
				summaries[jam.ID] = jam.Jam
			}
		}
	}
	defer func() { check(t, h.Close()) }()
	if len(summaries) <= chunkIDs || len(want[128].Faults) == 0 {
		t.Fatalf("%d jams and %d faults are too few to test with", len(summaries), len(want[128].Faults))
	}

	for i, tick := range want {
		if got, err := h.At(tick.Time); err != nil || !same(got, tick) {
			t.Fatalf("tick %d differs: %v", i, err)
		}
	}
	var jams, levels int
	for got, err := range h.JamTicks(minute(50), minute(149)) {
		if err != nil || !sameJams(logical.JamTick{Alive: got.Alive, Events: got.Events}, want[50+jams].Jams) {
			t.Fatalf("the jams of tick %d differ: %v", 50+jams, err)
		}
		jams++
	}
	for got, err := range h.LevelTicks(minute(50), minute(149)) {
		if err != nil || !slices.Equal(got.Levels, want[50+levels].Levels) {
			t.Fatalf("the levels of tick %d differ: %v", 50+levels, err)
		}
		levels++
	}
	if jams != 100 || levels != 100 {
		t.Errorf("got %d ticks of jams and %d of levels, want 100", jams, levels)
	}

	var ids []logical.JamID
	for id := range summaries {
		ids = append(ids, id)
	}
	got, err := h.Jams(ids)
	check(t, err)
	for i, jam := range got {
		jam.Start, jam.End, jam.PeakTime = jam.Start.UTC(), jam.End.UTC(), jam.PeakTime.UTC()
		if !reflect.DeepEqual(jam, summaries[ids[i]]) {
			t.Fatalf("got %+v, want %+v", jam, summaries[ids[i]])
		}
	}
	_, err = h.Jams([]logical.JamID{1, 1 << 20})
	wantError(t, err, ErrNoJam, "1048576")
}
