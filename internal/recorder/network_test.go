package recorder

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// segmentFacts is what a history holds of one segment at one tick.
type segmentFacts struct {
	level     road.Level
	block     road.Block
	partition logical.Partition
	jam       logical.JamID
	fault     tracker.DetectorStatus
	value     float64 // -1 for no reading
}

// tickFacts is what a history holds of one tick, with segments named by id.
type tickFacts struct {
	segments map[string]segmentFacts
	events   string
}

// changingHistory is a history, and what it must hold.
type changingHistory struct {
	*store.History
	t   *testing.T
	rng *rand.Rand
	dir string

	twin    *tracker.Tracker // has the same readings and networks, but is never stored or restarted
	net     *road.Network
	slow    map[string]bool
	ticks   []tickFacts              // one a minute
	origins map[logical.JamID]string // of every jam so far
	ids     [3]lastingIDs            // of blocks, partitions and jams
}

func minute(i int) time.Time { return time.Unix(60*int64(i), 0) }

func (h *changingHistory) check(err error) {
	h.t.Helper()
	if err != nil {
		h.t.Fatal(err)
	}
}

func TestThePastNeverChangesWithTheNetwork(t *testing.T) {
	for seed, rng := range roadtest.Seeds(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			h := newChangingHistory(t, rng, roadtest.Network(rng, 10+rng.IntN(20)))
			retention := time.Duration(seed%2) * time.Hour
			for round := range 9 {
				h.SetRetention(store.Retention{Keep: retention, Now: time.Now})
				ticks := []int{0, 1, 2, 20, 40}[rng.IntN(5)] // with 0, two changes have no tick between them
				if round == 4 {
					ticks = 270 // more than a chunk
				}
				h.track(ticks)
				h.maybeRestart()
				h.change(roadtest.Edit(rng, h.net, 1+rng.IntN(6)))
				h.maybeRestart()
				if round%4 == 1 {
					h.checkPast()
				}
			}
			h.SetRetention(store.Retention{Keep: retention, Now: time.Now})
			h.track(3)
			h.checkPast()
			if first, _, _ := h.Span(); first.After(minute(0)) != (retention > 0) {
				t.Errorf("with a retention of %v, the history starts at %v", retention, first)
			}
			h.check(h.Close())
			report, err := store.Verify(h.dir, Check)
			if err != nil || len(report.Damage) > 0 || len(report.Readable) != 1 {
				t.Errorf("Verify: %+v, %v", report, err)
			}
		})
	}
}

func newChangingHistory(t *testing.T, rng *rand.Rand, net *road.Network) *changingHistory {
	s := tracker.Defaults(road.Speed)
	s.K, s.Blocks = 3, 10
	h := &changingHistory{t: t, rng: rng, dir: t.TempDir(), net: net, slow: map[string]bool{}, origins: map[logical.JamID]string{}}
	var err error
	h.History, err = store.Create(h.dir, net, s)
	h.check(err)
	t.Cleanup(func() { _ = h.Close() })
	h.twin, err = tracker.New(net, s)
	h.check(err)
	return h
}

func (h *changingHistory) maybeRestart() {
	if h.rng.IntN(2) == 0 {
		h.check(h.Close())
		reopened, err := store.Open(h.dir)
		h.check(err)
		h.History = reopened
	}
}

func (h *changingHistory) change(net *road.Network) {
	h.check(ChangeNetwork(h.History, net))
	twin, err := h.twin.WithNetwork(net, tracker.ResumeOptions{})
	h.check(err)
	h.twin, h.net = twin, net
}

// track records this many ticks, and notes what the twin makes of them.
func (h *changingHistory) track(ticks int) {
	r, err := Start(h.History)
	h.check(err)
	for i := range ticks {
		at, readings := minute(len(h.ticks)), values.Readings{road.Speed: h.randomSpeeds()}
		tick, err := h.twin.Step(at, readings[road.Speed])
		h.check(err)
		h.checkInvariants(tick)
		h.ticks = append(h.ticks, factsOf(h.net, tick, readings.Average(h.net.NumSegments())))
		h.check(r.Add(at, Input{Readings: readings}))
		if i == ticks-1 || h.rng.IntN(60) == 0 {
			h.check(r.Flush(Hooks{}))
		}
	}
	h.check(r.Close())
}

// randomSpeeds leaves some out, and makes some implausible.
func (h *changingHistory) randomSpeeds() (readings []road.Reading) {
	for s, id := range h.net.SegmentIDs {
		h.slow[id] = h.slow[id] != (h.rng.IntN(10) == 0)
		speed := 80 + float64(h.rng.IntN(20))
		if h.rng.IntN(50) == 0 {
			speed = 999
		} else if h.slow[id] {
			speed /= 8
		}
		if h.rng.IntN(5) > 0 {
			readings = append(readings, road.Reading{Segment: road.Segment(s), Value: speed})
		}
	}
	return readings
}

func (h *changingHistory) checkInvariants(tick tracker.Tick) {
	g := road.NewGraph(h.net)
	h.check(roadtest.CheckDivision(g, tick.Blocks, tick.Partitions(), h.Settings().K))
	var ids [3][]uint32
	for i, block := range tick.Assignment.Blocks {
		ids[0], ids[1] = append(ids[0], uint32(block)), append(ids[1], uint32(tick.Assignment.Partitions[i]))
	}
	jamOf := make([]logical.JamID, g.Len())
	for _, jam := range tick.Jams.Alive {
		ids[2] = append(ids[2], uint32(jam.ID))
		for _, s := range jam.Segments {
			jamOf[s] = jam.ID
		}
		if jam.Start.Equal(tick.Time) {
			h.origins[jam.ID] = h.net.SegmentIDs[jam.Origin]
		}
	}
	for jam, pieces := range roadtest.Pieces(g, jamOf) {
		if jam != 0 && pieces != 1 {
			h.t.Fatalf("jam %d is in %d pieces", jam, pieces)
		}
	}
	for _, jam := range h.ids[2].last {
		ends := func(e logical.JamEvent) bool { return uint32(e.Jam) == jam && e.Change >= logical.JamMerged }
		if !slices.Contains(ids[2], jam) && !slices.ContainsFunc(tick.Jams.Events, ends) {
			h.t.Fatalf("jam %d is gone with no event", jam)
		}
	}
	for i := range ids {
		h.check(h.ids[i].next(ids[i]))
	}
}

// lastingIDs checks that an id which has ended is never used again.
type lastingIDs struct {
	last    []uint32
	highest uint32
}

func (l *lastingIDs) next(ids []uint32) error {
	highest := l.highest
	for _, id := range ids {
		if id != 0 && id <= highest && !slices.Contains(l.last, id) {
			return fmt.Errorf("id %d is new, but ids up to %d have been used", id, highest)
		}
		l.highest = max(l.highest, id)
	}
	l.last = ids
	return nil
}

func factsOf(net *road.Network, tick tracker.Tick, set values.Set) tickFacts {
	segments := make([]segmentFacts, net.NumSegments())
	for s, partition := range tick.Partitions() {
		segments[s] = segmentFacts{tick.Levels[s], tick.Blocks[s], partition, 0, 0, orNone(set.Of(road.Speed, road.Segment(s)))}
	}
	for _, jam := range tick.Jams.Alive {
		for _, s := range jam.Segments {
			segments[s].jam = jam.ID
		}
	}
	for _, f := range tick.Faults {
		segments[f.Segment].fault = f.Status
	}
	facts := tickFacts{map[string]segmentFacts{}, fmt.Sprint(tick.Jams.Events, tick.Detectors)}
	for s, id := range net.SegmentIDs {
		facts.segments[id] = segments[s]
	}
	return facts
}

func orNone(value float64) float64 {
	if value >= 0 {
		return value
	}
	return -1
}

// checkPast reads every stored tick in each way that there is.
func (h *changingHistory) checkPast() {
	first, last, ok := h.Span()
	if !ok {
		return
	}
	var sets []values.Set
	for tick, err := range h.ValueTicks(first, last) {
		h.check(err)
		sets = append(sets, tick.Values)
	}
	wanted, ids, i := h.ticks[first.Unix()/60:], map[string]bool{}, 0
	for tick, err := range h.Ticks(first, last) {
		h.check(err)
		if i%16 == 0 {
			tick, err = h.At(tick.Time)
			h.check(err)
		}
		net := h.RoadsAt(tick.Time).Network()
		if got := factsOf(net, tick, sets[i]); !reflect.DeepEqual(got, wanted[i]) {
			h.t.Fatalf("the tick at %v is\n%v, want\n%v", tick.Time, got, wanted[i])
		}
		for _, id := range net.SegmentIDs {
			ids[id] = true
		}
		h.checkOrigins(tick)
		i++
	}
	if i != len(wanted) {
		h.t.Fatalf("%d ticks were read, want %d", i, len(wanted))
	}
	h.checkSeries(slices.Sorted(maps.Keys(ids)), first, last, wanted)
}

func (h *changingHistory) checkOrigins(tick tracker.Tick) {
	var ids []logical.JamID
	for _, e := range tick.Jams.Events {
		ids = append(ids, e.Jam)
	}
	jams, err := h.Jams(ids)
	h.check(err)
	for _, jam := range jams {
		if got := h.RoadsAt(jam.Start).Network().SegmentIDs[jam.Origin]; got != h.origins[jam.ID] {
			h.t.Fatalf("jam %d began at %q, want %q", jam.ID, got, h.origins[jam.ID])
		}
	}
}

func (h *changingHistory) checkSeries(ids []string, first, last time.Time, wanted []tickFacts) {
	for part, err := range h.Series(ids, first, last) {
		h.check(err)
		for i, at := range part.Times {
			got := map[string]segmentFacts{}
			for j, s := range part.Segments {
				if s != nil {
					got[ids[j]] = segmentFacts{s.Levels[i], s.Blocks[i], s.Partitions[i], s.Jams[i], s.Faults[i], orNone(values.Set(s.Values).Of(road.Speed, road.Segment(i)))}
				}
			}
			if !maps.Equal(got, wanted[0].segments) {
				h.t.Fatalf("the series at %v are\n%v, want\n%v", at, got, wanted[0].segments)
			}
			wanted = wanted[1:]
		}
	}
	if len(wanted) > 0 {
		h.t.Fatalf("the series lack the last %d ticks", len(wanted))
	}
}
