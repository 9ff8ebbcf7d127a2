package queues

import (
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// AppendBinary appends all that f needs to carry on.
func (f *Follower) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInt(wire.AppendInt(b, f.lastID), len(f.alive))
	for i, q := range f.alive {
		proven := 0
		if f.proven[i] {
			proven = 1
		}
		b = wire.AppendInt(wire.AppendInt(wire.AppendInt(wire.AppendInt(b, q.ID), q.Start.UnixMilli()), q.Bottleneck), proven)
		b = wire.AppendInts(b, q.Segments)
		for _, s := range q.Segments {
			b = wire.AppendInt(b, f.streak[s])
		}
	}
	return b, nil
}

// UnmarshalBinary restores a new Follower from what AppendBinary wrote for the same network.
func (f *Follower) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	f.lastID = ID(r.Int())
	for range r.Len() {
		q := Queue{ID: ID(r.Int()), Start: time.UnixMilli(r.Int()).UTC(), Bottleneck: road.Segment(r.Int())}
		f.proven = append(f.proven, r.Int() == 1)
		q.Segments = wire.Ints[road.Segment](r)
		r.Require(q.Bottleneck >= none && int(q.Bottleneck) < len(f.streak))
		for _, s := range q.Segments {
			if r.Require(s >= 0 && int(s) < len(f.streak)) {
				f.streak[s] = uint8(r.Int())
			}
		}
		f.alive = append(f.alive, q)
	}
	return r.Close()
}

// CarryOver gives a new Follower the queues that old follows on another network. previous
// holds each segment's position in that network, or -1 if it is new. A queue that has no
// segment left ends at the next Step, as Lost.
func (f *Follower) CarryOver(old *Follower, previous []road.Segment) {
	f.lastID, f.proven, f.streak = old.lastID, slices.Clone(old.proven), netdiff.Gather(old.streak, previous, 0)
	next := netdiff.Invert(previous, len(old.streak))
	for _, q := range old.alive {
		q.Segments = netdiff.Renumber(q.Segments, next)
		if q.Bottleneck != none {
			q.Bottleneck = next[q.Bottleneck]
		}
		f.alive = append(f.alive, q)
	}
}
