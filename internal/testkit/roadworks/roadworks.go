// Package roadworks tracks a generated city's morning while its network changes, for
// tests of what is read from such a history.
package roadworks

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Tick is a tick as the tracker gave it, with what went into it.
type Tick struct {
	tracker.Tick
	Network  *road.Network
	Readings []road.Reading
}

// City is a history named city, and every tick that has gone into it.
type City struct {
	History *store.History
	Ticks   []Tick

	t    *testing.T
	rng  *rand.Rand
	all  *road.Network // each version has most of its segments
	next func() (time.Time, []road.Reading, bool)
}

// New returns a city without ticks. They come a minute apart, from 07:20 UTC on 2 March 2026.
func New(t *testing.T, seed uint64) *City {
	city, settings := fixtures.NewCity(200, 1), tracker.Defaults(road.Density)
	settings.Name = "city"
	next, stop := iter.Pull2(city.Day(time.Date(2026, 3, 2, 7, 20, 0, 0, time.UTC), time.Minute))
	t.Cleanup(stop)
	c := &City{t: t, rng: rand.New(rand.NewPCG(seed, 0)), all: city.Network, next: next}
	h, err := store.Create(t.TempDir(), c.newVersion(), settings)
	c.check(err)
	t.Cleanup(func() { c.check(h.Close()) })
	c.History = h
	return c
}

// Change moves the history to a network with other segments, in another order, of which
// some have another name or length.
func (c *City) Change() { c.check(recorder.ChangeNetwork(c.History, c.newVersion())) }

func (c *City) newVersion() *road.Network {
	b := road.NewBuilder()
	node := func(n road.Node) road.Node {
		own := b.Node(c.all.NodeIDs[n])
		b.Place(own, c.all.Points[n])
		return own
	}
	for _, s := range c.rng.Perm(c.all.NumSegments()) {
		link := road.Link{ID: c.all.SegmentIDs[s], Name: c.all.Names[s], Length: c.all.Lengths[s], FreeSpeed: c.all.FreeSpeeds[s]}
		switch c.rng.IntN(8) {
		case 0:
			continue
		case 1:
			link.Name = "New " + link.Name
		case 2:
			link.Length += 100
		}
		link.From, link.To = node(c.all.From[s]), node(c.all.To[s])
		_, err := b.Add(link)
		c.check(err)
	}
	return b.Build(c.all.Space)
}

// Track commits so many more ticks. The first ten segments of the city fall silent after
// the first ten ticks, so their detectors fail.
func (c *City) Track(ticks int) {
	tr, err := recorder.Resume(c.History)
	c.check(err)
	net := c.History.Network()
	var commit store.Commit
	for range ticks {
		at, all, _ := c.next()
		var readings []road.Reading
		for _, r := range all {
			if s, ok := net.Segment(c.all.SegmentIDs[r.Segment]); ok && (r.Segment >= 10 || len(c.Ticks) < 10) {
				readings = append(readings, road.Reading{Segment: s, Value: r.Value})
			}
		}
		tick, err := tr.Step(at, readings)
		c.check(err)
		c.Ticks = append(c.Ticks, Tick{tick, net, readings})
		commit.Ticks = append(commit.Ticks, tick)
		commit.Values = append(commit.Values, values.Set{road.Density: column(net, readings)})
	}
	commit.State, err = tr.State()
	c.check(err)
	c.check(c.History.Commit(commit))
}

func column(net *road.Network, readings []road.Reading) []float64 {
	column := slices.Repeat([]float64{math.NaN()}, net.NumSegments())
	for _, r := range readings {
		column[r.Segment] = r.Value
	}
	return column
}

// WithChanges returns a city with 20 ticks on each of three versions, which are 0, 1 and 3.
// Versions 2 and 4 have no ticks.
func WithChanges(t *testing.T, seed uint64) *City {
	c := New(t, seed)
	c.Track(20)
	c.Change()
	c.Track(20)
	c.Change()
	c.Change()
	c.Track(20)
	c.Change()
	return c
}

func (c *City) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}
