package incidents

import (
	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// AppendBinary appends all that f needs to carry on.
func (f *Follower) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInt(wire.AppendFloat(wire.AppendInt(wire.AppendInt(b, f.now), f.lastID), f.slowing.pace), f.slowing.since)
	for i := range f.watches {
		b = f.watches[i].appendTo(b, f.now)
	}
	b = wire.AppendInt(b, len(f.open))
	for _, o := range f.open {
		var wide int64
		if o.Wide {
			wide = 1
		}
		b = wire.AppendInts(b, []int64{
			int64(o.ID), o.Start.UnixMilli(), o.Detected.UnixMilli(), int64(o.Severity), int64(o.Head), wide, int64(o.Slowed), int64(o.Pace), o.lastSlow,
		})
		b = wire.AppendInt(b, len(o.members))
		for _, m := range o.members {
			b = wire.AppendInt(wire.AppendInt(wire.AppendInt(b, m.segment), m.waitsFor), f.now-m.lastSlow)
		}
	}
	return b, nil
}

// appendTo leaves out what follows from the rest, since a watch is saved for every segment at every commit.
func (w *watch) appendTo(b []byte, now int64) []byte {
	b = wire.AppendInt(b, w.flags)
	if !w.has(wasRead) {
		return b
	}
	b = wire.AppendFloat32(wire.AppendFloat32(b, w.last), w.noise)
	b = wire.AppendInt(wire.AppendInt(wire.AppendInt(b, now-w.readAt), w.readAt-w.movingAt), w.alarms)
	if w.movingAt != w.readAt {
		b = wire.AppendFloat32(b, w.moving)
	}
	if w.alarms > 0 {
		b = wire.AppendInt(b, now-w.alarmedAt)
	}
	return b
}

func (w *watch) read(r *wire.Reader, now int64) {
	w.flags = watchFlags(r.Int())
	if !w.has(wasRead) {
		return
	}
	w.last, w.noise = r.Float32(), r.Float32()
	w.readAt = now - r.Int()
	w.moving, w.movingAt, w.alarms = w.last, w.readAt-r.Int(), uint16(r.Int())
	if w.movingAt != w.readAt {
		w.moving = r.Float32()
	}
	if w.alarms > 0 {
		w.alarmedAt = now - r.Int()
	}
}

// UnmarshalBinary restores a new Follower from what AppendBinary wrote for the same network.
func (f *Follower) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	f.now, f.lastID, f.slowing = r.Int(), ID(r.Int()), slowing{r.Float(), r.Int()}
	for i := range f.watches {
		f.watches[i].read(r, f.now)
	}
	exists := func(s road.Segment) bool { return s >= Nowhere && int(s) < len(f.watches) }
	for range r.Len() {
		var x [9]int64
		wire.Fill(r, x[:])
		o := &open{lastSlow: x[8], Incident: Incident{
			ID: ID(x[0]), Start: timeOf(x[1]), Detected: timeOf(x[2]), Severity: Severity(x[3]), Head: road.Segment(x[4]),
			Wide: x[5] == 1, Slowed: int(x[6]), Pace: int(x[7]),
		}}
		r.Require(exists(o.Head) && o.Severity.Valid())
		for range r.Len() {
			m := member{road.Segment(r.Int()), road.Segment(r.Int()), f.now - r.Int()}
			if r.Require(exists(m.segment) && m.segment != Nowhere && exists(m.waitsFor)) {
				o.members, f.owners[m.segment] = append(o.members, m), o
			}
		}
		f.open = append(f.open, o)
	}
	return r.Close()
}

// CarryOver gives a new Follower the incidents that old follows on another network. previous
// holds each segment's position in that network, or -1 if it is new. An incident that has no
// segment left ends at the next Step, as Lost.
func (f *Follower) CarryOver(old *Follower, previous []road.Segment) {
	f.now, f.lastID, f.slowing, f.watches = old.now, old.lastID, old.slowing, netdiff.Gather(old.watches, previous, watch{})
	next := netdiff.Invert(previous, len(old.watches))
	renumber := func(s road.Segment) road.Segment {
		if s == Nowhere {
			return Nowhere
		}
		return next[s]
	}
	for _, before := range old.open {
		o := &open{Incident: before.Incident, lastSlow: before.lastSlow}
		o.Head = renumber(o.Head)
		for _, m := range before.members {
			if s := next[m.segment]; s != Nowhere {
				o.members, f.owners[s] = append(o.members, member{s, renumber(m.waitsFor), m.lastSlow}), o
			}
		}
		f.open = append(f.open, o)
	}
}
