package logical

import (
	"time"

	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// AppendBinary appends all that j needs to carry on.
func (j *Jams) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInt(wire.AppendInt(b, j.now), j.lastID)
	for _, w := range j.segments {
		code := w.opposing << 1
		if w.jammed {
			code |= 1
		}
		b = wire.AppendInt(b, code)
		if code != 0 {
			b = wire.AppendInt(b, j.now-w.lastReading)
		}
	}
	b = wire.AppendInt(b, len(j.alive))
	for _, jam := range j.alive {
		b = wire.AppendInt(wire.AppendInt(wire.AppendInt(b, jam.ID), j.now-jam.Start.UnixMilli()), jam.Origin)
		b = wire.AppendInt(wire.AppendFloat(wire.AppendInt(b, j.now-jam.PeakTime.UnixMilli()), jam.PeakLength), jam.PeakSize)
		b = wire.AppendInt(wire.AppendFloat(b, jam.MetreTicks), jam.SegmentTicks)
		b = wire.AppendInts(wire.AppendInts(wire.AppendInts(b, jam.Parents), jam.Children), jam.Segments)
	}
	return b, nil
}

// UnmarshalBinary restores a new Jams from what AppendBinary wrote for the
// same network.
func (j *Jams) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	ago := func() time.Time { return time.UnixMilli(j.now - r.Int()).UTC() }
	j.now, j.lastID = r.Int(), JamID(r.Int())
	for s := range j.segments {
		if code := uint8(r.Int()); code != 0 {
			j.segments[s] = segmentState{lastReading: ago().UnixMilli(), jammed: code&1 == 1, opposing: code >> 1}
		}
	}
	j.alive = make([]JamState, r.Len())
	for i := range j.alive {
		jam := &j.alive[i]
		jam.ID, jam.Start, jam.Origin = JamID(r.Int()), ago(), road.Segment(r.Int())
		jam.PeakTime, jam.PeakLength, jam.PeakSize = ago(), r.Float(), int(r.Int())
		jam.MetreTicks, jam.SegmentTicks = r.Float(), r.Int()
		jam.Parents, jam.Children, jam.Segments = wire.Ints[JamID](r), wire.Ints[JamID](r), wire.Ints[road.Segment](r)
		for _, s := range jam.Segments {
			r.Require(s >= 0 && int(s) < len(j.segments))
		}
	}
	return r.Close()
}

// StartFrom sets a new Jams to the jams that were alive at t, in order of id, so that later
// steps show what other readings would make of them. fresh holds the levels read at t.
// Jams that start after that get the ids above the highest one in alive.
func (j *Jams) StartFrom(t time.Time, alive []JamState, fresh road.Levels) {
	j.now, j.alive = t.UnixMilli(), alive
	for _, jam := range alive {
		j.lastID = max(j.lastID, jam.ID)
		for _, s := range jam.Segments {
			j.segments[s] = segmentState{lastReading: j.now, jammed: true}
		}
	}
	if j.options.Threshold.Known() {
		j.observe(fresh) // counts the readings that disagree; one alone changes no jam
	}
}
