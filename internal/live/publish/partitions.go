// Package publish turns ticks into the messages of the output topics. It does
// no I/O and keeps no state, so a restart changes no byte of them.
package publish

import (
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// fullEvery is the number of intervals between full memberships, and so the
// longest that a new subscriber waits for one.
const fullEvery = 30

// Roads is one version of a network. Two ticks have the same version if their Roads are equal.
type Roads interface {
	Network() *road.Network
	Graph() *road.Graph
}

// Topics makes the messages of one network. It is safe for concurrent use.
type Topics struct {
	roadsAt  func(tick time.Time) Roads
	settings tracker.Settings
	zone     *time.Location
	encoding stream.Encoding
}

// NewTopics returns the Topics for a network with valid settings. roadsAt gives the
// version of the network that a tick has.
func NewTopics[R Roads](roadsAt func(tick time.Time) R, s tracker.Settings, e stream.Encoding) *Topics {
	return &Topics{roadsAt: func(tick time.Time) Roads { return roadsAt(tick) }, settings: s, zone: s.Location(), encoding: e}
}

// Partitions returns the parts of a tick's message, in order. prev is the tick
// before it, even across a restart: nil tells subscribers that a history begins.
// Only the Time, Blocks and Assignment of prev are read. The first tick of a new
// version of the network has a full membership, so subscribers drop removed segments.
func (t *Topics) Partitions(prev *tracker.Tick, tick tracker.Tick) ([][]byte, error) {
	roads := t.roadsAt(tick.Time)
	net := roads.Network()
	head := stream.Partitions{Network: t.settings.Name, Time: t.local(tick.Time), Full: true}
	if prev != nil {
		head.Follows = t.local(prev.Time)
		head.Full = t.period(prev.Time) != t.period(tick.Time) || t.roadsAt(prev.Time) != roads
	}
	now := tick.Partitions()
	var before []logical.Partition
	if !head.Full {
		before = prev.Partitions()
	}
	partitions, islands := regions.Partitions(net, roads.Graph(), t.settings, tick.Levels, now)

	out := newParts(head)
	for _, r := range partitions {
		out.addPartition(describe(r))
	}
	for _, r := range islands {
		out.addIsland(describe(r))
	}
	list := func(r regions.Region, group stream.Members) {
		for _, s := range r.Segments {
			if head.Full || before[s] != now[s] {
				out.addMember(group, net.SegmentIDs[s])
			}
		}
	}
	for _, r := range partitions {
		list(r, stream.Members{Partition: r.ID})
	}
	for _, r := range islands {
		list(r, stream.Members{Island: r.ID})
	}

	messages, err := out.marshal(t.encoding)
	if err != nil {
		return nil, fmt.Errorf("the partitions of %s: %w", head.Time.Format(time.RFC3339), err)
	}
	return messages, nil
}

// period numbers the periods of time whose first tick has a full membership.
func (t *Topics) period(at time.Time) int64 {
	return at.UnixMilli() / (fullEvery * t.settings.Interval.Milliseconds())
}

// local returns a time in the network's zone, or in UTC if RFC 3339 cannot write the
// zone's offset, as with a local mean time.
func (t *Topics) local(at time.Time) time.Time {
	if _, offset := at.In(t.zone).Zone(); offset%60 != 0 {
		return at.UTC()
	}
	return at.In(t.zone)
}

func describe(r regions.Region) stream.Region {
	region := stream.Region{ID: r.ID, Congested: r.Congested, Size: len(r.Segments), Measured: r.Measured}
	if r.Level.Known() {
		region.Level = new(r.Level.Float())
	}
	if b := r.Bound; b != nil {
		region.BBox = &[4]float64{b.Min[0], b.Min[1], b.Max[0], b.Max[1]}
	}
	return region
}
