package publish

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

type fixedRoads struct {
	net   *road.Network
	graph *road.Graph
}

func (r fixedRoads) Network() *road.Network { return r.net }
func (r fixedRoads) Graph() *road.Graph     { return r.graph }

// always gives every tick the same network.
func always(net *road.Network) func(time.Time) fixedRoads {
	roads := fixedRoads{net, road.NewGraph(net)}
	return func(time.Time) fixedRoads { return roads }
}

func TestSubscriberRebuildsSplitTicks(t *testing.T) {
	const segments, islands = 12_000, 5000
	b := road.NewBuilder()
	for s := range segments {
		from := b.Node(fmt.Sprint(min(s, islands)))
		if _, err := b.Add(road.Link{ID: fmt.Sprint("<é\x01", s), From: from, To: b.Node(fmt.Sprint("to", s))}); err != nil {
			t.Fatal(err)
		}
	}
	net := b.Build(road.Unplaced)
	g := road.NewGraph(net)
	for _, e := range []stream.Encoding{stream.MessagePack, stream.JSON} {
		p := NewTopics(always(net), tracker.Defaults(road.Density), e)
		var m stream.Membership
		var prev *tracker.Tick
		for i, full := range []bool{true, false, true} {
			tick := tracker.Tick{
				Time: time.Unix(int64(60*(fullEvery-2+i)), 0), Levels: make(road.Levels, segments), Blocks: make([]road.Block, segments),
				Assignment: logical.Assignment{Blocks: []road.Block{1, 2}, Partitions: []logical.Partition{4, 9}},
			}
			for s := islands; s < segments; s++ {
				tick.Blocks[s] = road.Block(1 + s/(i+1)%2)
			}
			messages, err := p.Partitions(prev, tick)
			if err != nil || len(messages) < 2 {
				t.Fatalf("%d messages, %v", len(messages), err)
			}
			ticks := 0
			for _, raw := range slices.Repeat(messages, 2) {
				var msg stream.Partitions
				if err := stream.Unmarshal(raw, &msg); err != nil || msg.Full != full {
					t.Fatalf("tick %d: full is %v, %v", i, msg.Full, err)
				}
				if whole, _ := m.Add(msg); whole != nil && len(whole.Islands) == islands {
					ticks++
				}
			}
			if _, current := m.Time(); ticks != 1 || !current {
				t.Fatalf("tick %d came %d times; current is %v", i, ticks, current)
			}
			for s, partition := range tick.Assignment.Spread(tick.Blocks) {
				if got, _ := m.Of(net.SegmentIDs[s]); got != string(regions.AppendLabel(nil, g, road.Segment(s), partition)) {
					t.Fatalf("tick %d: segment %d is in %q, want %d", i, s, got, partition)
				}
			}
			prev = &tick
		}
	}
}
