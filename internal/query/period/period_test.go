package period

import (
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/roadworks"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sortedIDs(net *road.Network, segments []road.Segment) (ids []string) {
	for _, s := range segments {
		ids = append(ids, net.SegmentIDs[s])
	}
	slices.Sort(ids)
	return ids
}

func TestTicksMatchByID(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	for _, ticks := range [][]roadworks.Tick{c.Ticks, c.Ticks[:20], c.Ticks[19:21], c.Ticks[25:]} {
		last := ticks[len(ticks)-1]
		p := New(c.History, ticks[0].Time, last.Time)
		net, names := p.Network(), map[string]string{}
		for _, tick := range ticks {
			for s, id := range tick.Network.SegmentIDs {
				names[id] = tick.Network.Names[s]
			}
		}
		if net.NumSegments() != len(names) || !slices.Equal(net.SegmentIDs[:last.Network.NumSegments()], last.Network.SegmentIDs) {
			t.Fatalf("the period has %q; want the last network's segments first, of %q", net.SegmentIDs, slices.Sorted(maps.Keys(names)))
		}
		for s, id := range net.SegmentIDs {
			if _, kept := last.Network.Segment(id); net.Names[s] != names[id] || p.Removed(road.Segment(s)) == kept {
				t.Errorf("%s is named %q, want %q; kept is %v", id, net.Names[s], names[id], kept)
			}
		}
		compareLevels(t, p, ticks)
		compareValues(t, p, ticks)
		compareJams(t, p, ticks)
	}
}

func compareLevels(t *testing.T, p *Period, rest []roadworks.Tick) {
	for tick, err := range p.LevelTicks() {
		check(t, err)
		for s, id := range p.Network().SegmentIDs {
			want := road.Unknown
			if own, ok := rest[0].Network.Segment(id); ok {
				want = rest[0].Levels[own]
			}
			if tick.Levels[s] != want {
				t.Fatalf("%s: %s has the level %s, want %s", tick.Time, id, tick.Levels[s], want)
			}
		}
		rest = rest[1:]
	}
	if len(rest) > 0 {
		t.Errorf("the levels of %d ticks are missing", len(rest))
	}
}

func compareValues(t *testing.T, p *Period, rest []roadworks.Tick) {
	for tick, err := range p.ValueTicks() {
		check(t, err)
		got, want := map[string]float64{}, map[string]float64{}
		for s, value := range tick.Values[road.Density] {
			if !math.IsNaN(value) {
				got[p.Network().SegmentIDs[s]] = value
			}
		}
		for _, r := range rest[0].Readings {
			want[rest[0].Network.SegmentIDs[r.Segment]] = r.Value
		}
		if !maps.Equal(got, want) {
			t.Fatalf("%s: got %v, want %v", tick.Time, got, want)
		}
		rest = rest[1:]
	}
	if len(rest) > 0 {
		t.Errorf("the values of %d ticks are missing", len(rest))
	}
}

func compareJams(t *testing.T, p *Period, rest []roadworks.Tick) {
	compared := 0
	for tick, err := range p.JamTicks() {
		check(t, err)
		for i, jam := range rest[0].Jams.Alive {
			got := tick.Alive[i].Segments
			if want := sortedIDs(rest[0].Network, jam.Segments); !slices.IsSorted(got) || !slices.Equal(sortedIDs(p.Network(), got), want) {
				t.Fatalf("%s: jam %d has %v, want %q", tick.Time, jam.ID, got, want)
			}
			compared++
		}
		rest = rest[1:]
	}
	if compared == 0 {
		t.Error("the period has no jams to compare")
	}
}

func TestNothingIsCopiedWithoutAChange(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	tick := c.Ticks[30]
	p := New(c.History, c.Ticks[20].Time, c.Ticks[39].Time)
	if p.Network() != tick.Network || &Column(p, tick.Time, tick.Levels, road.Unknown)[0] != &tick.Levels[0] {
		t.Error("the network or the levels were copied")
	}
}

func TestRemovedSegmentKeepsItsPlaceAndNeighbours(t *testing.T) {
	// street has a segment of length 1 for each letter. Its nodes are numbered from x = first.
	street := func(ids string, first float64) *road.Network {
		b := road.NewBuilder()
		for i, id := range ids {
			from, to := b.Node(string(rune('0'+i))), b.Node(string(rune('1'+i)))
			b.Place(from, orb.Point{first + float64(i), 0})
			b.Place(to, orb.Point{first + float64(i+1), 0})
			_, err := b.Add(road.Link{ID: string(id), From: from, To: to})
			check(t, err)
		}
		return b.Build(road.Degrees)
	}
	settings := tracker.Defaults(road.Density)
	settings.K = 1
	h, err := store.Create(t.TempDir(), street("abc", 0), settings)
	check(t, err)
	defer func() { check(t, h.Close()) }()
	step := func(at time.Time) time.Time {
		tr, err := recorder.Resume(h)
		check(t, err)
		tick, err := tr.Step(at, nil)
		check(t, err)
		state, err := tr.State()
		check(t, err)
		check(t, h.Commit(store.Commit{Ticks: []tracker.Tick{tick}, State: state}))
		return at
	}
	from := step(time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC))
	check(t, recorder.ChangeNetwork(h, street("bc", 1)))
	p := New(h, from, step(from.Add(time.Minute)))
	a, _ := p.Network().Segment("a")
	line, next := p.Network().AppendLine(nil, a), sortedIDs(p.Network(), p.Graph().Next(a))
	if !line.Equal(orb.LineString{{0, 0}, {1, 0}}) || !slices.Equal(next, []string{"b"}) {
		t.Errorf("a lies at %v and leads to %q", line, next)
	}
}
