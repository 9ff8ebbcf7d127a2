// Package incidents raises the slowdowns that are far outside the typical, and follows each
// until it ends. docs/reference/incidents.md gives the rules as users see them. It does no I/O.
package incidents

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// Follower follows the incidents of one network. It is not safe for concurrent use.
type Follower struct {
	net     *road.Network
	roads   *road.Graph
	options typical.Options
	compare typical.Comparer

	// Believed, if it is set, reports whether a segment's reading in this tick is known to be
	// true, even if it repeats the one before.
	Believed func(road.Segment) bool

	// What is carried from tick to tick.
	now     int64   // the tick, in Unix milliseconds
	watches []watch // by segment
	open    []*open // in order of id
	owners  []*open // by segment: the incident that has it as a member
	slowing slowing
	lastID  ID

	// Working memory.
	means     []float64
	levels    road.Levels
	typical   typical.Moment
	signs     []sign         // by segment
	confirmed []road.Segment // those that may raise an incident
	measured  []road.Segment
	ratios    [2][sampleSize]float64
	lost      []float32 // by segment: see delayOf
	ended     []Ended
}

// open is an incident that has not ended.
type open struct {
	Incident
	members  []member // its segments that are slow or lately were, each after the one that it waits for
	lastSlow int64    // the last tick in which any was
}

type member struct {
	segment  road.Segment
	waitsFor road.Segment // the member through which it joined, or Nowhere
	lastSlow int64
}

// New returns a Follower that has seen no tick. g is the road graph of net.
func New(net *road.Network, g *road.Graph, o typical.Options) *Follower {
	n := g.Len()
	return &Follower{
		net: net, roads: g, options: o, compare: o.Comparer(),
		watches: make([]watch, n), owners: make([]*open, n), signs: make([]sign, n), lost: make([]float32, n),
	}
}

// Step moves the incidents on to a new tick. means holds each segment's mean reading, which is
// NaN if it has none or its detector has failed. Without a threshold there are no incidents.
func (f *Follower) Step(t time.Time, means []float64, levels road.Levels, usual typical.Moment) Tick {
	if !f.options.Threshold.Known() {
		return Tick{}
	}
	f.now, f.means, f.levels, f.typical, f.ended = t.UnixMilli(), means, levels, usual, nil
	f.followNotice()
	f.readSigns()
	f.keepMembers()
	f.growOpen()
	f.raiseNew()
	return f.describe()
}

// add opens an incident in this tick.
func (f *Follower) add(start int64) *open {
	f.lastID++
	o := &open{Incident: Incident{ID: f.lastID, Start: timeOf(start), Detected: timeOf(f.now), Head: Nowhere}, lastSlow: f.now}
	f.open = append(f.open, o)
	return o
}

// end notes that an incident without members has ended. The caller removes it from f.open.
func (f *Follower) end(o *open, how Ending, into ID) {
	f.ended = append(f.ended, Ended{o.ID, timeOf(min(f.now, o.lastSlow+f.options.Interval.Milliseconds())), how, into})
}

// since returns how long before this tick a time in Unix milliseconds lies, up to a century.
func (f *Follower) since(t int64) time.Duration {
	return time.Duration(min(f.now-t, 1<<42)) * time.Millisecond
}

// atLeastTwoTicks returns d, or two ticks if that is longer.
func (f *Follower) atLeastTwoTicks(d time.Duration) time.Duration {
	return max(d, 2*f.options.Interval)
}

func timeOf(milliseconds int64) time.Time { return time.UnixMilli(milliseconds).UTC() }
