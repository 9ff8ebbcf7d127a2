package service

import (
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/eventtime"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// Reasons for a reject, besides those of eventtime.
const (
	malformed = "malformed"
	unknown   = "unknown segment"
	unusable  = "unusable value"
)

// decode returns the usable readings of a message, and rejects the rest.
func (t *tracking) decode(m stream.Message, stamp time.Time) (eventtime.Message, error) {
	net := t.History.Network()
	out := eventtime.Message{Partition: m.Partition, Offset: m.Offset, Original: m.Value}
	out.Readings = make([]road.Reading, 0, min(net.NumSegments(), len(m.Value)/8))
	var rejects map[string]*stream.Reject
	leaveOut := func(id []byte, reason, detail string) {
		if rejects == nil {
			rejects = map[string]*stream.Reject{}
		}
		if rejects[reason] == nil {
			rejects[reason] = &stream.Reject{Reason: reason, Detail: detail}
		}
		rejects[reason].Segments = append(rejects[reason].Segments, string(id))
	}
	ms, err := stream.DecodeReadings(m.Value, func(id []byte, value float64) {
		if s, ok := net.Segment(string(id)); !ok {
			leaveOut(id, unknown, "the network has no segment with this id")
		} else if err := t.settings.Measure.Check(value); err != nil {
			leaveOut(id, unusable, err.Error())
		} else {
			out.Readings = append(out.Readings, road.Reading{Segment: s, Value: value})
		}
	})
	if err != nil {
		return out, t.reject(stream.Reject{Reason: malformed, Detail: err.Error()}, out, stamp)
	}
	for i := range out.Readings {
		out.Readings[i].Time = ms
	}
	if rejects == nil {
		return out, nil
	}
	for _, reason := range slices.Sorted(maps.Keys(rejects)) {
		if err := t.reject(*rejects[reason], out, time.UnixMilli(ms)); err != nil {
			return out, err
		}
	}
	return out, nil
}

var refusalDetails = map[string]string{
	eventtime.Late:      "its tick had closed; if this is common, raise --grace",
	eventtime.Ahead:     "its time is far ahead of the rest of the feed; check the sender's clock",
	eventtime.Duplicate: "another reading has the same segment and time; the highest value counts",
}

func (t *tracking) rejectRefusals() error {
	ids := t.History.Network().SegmentIDs
	for _, f := range t.assembler.Refusals() {
		r := stream.Reject{Reason: f.Reason, Detail: refusalDetails[f.Reason], Segments: make([]string, len(f.Readings))}
		for i, reading := range f.Readings {
			r.Segments[i] = ids[reading.Segment]
		}
		if err := t.reject(r, f.Message, time.UnixMilli(f.Readings[0].Time)); err != nil {
			return err
		}
	}
	return nil
}

func (t *tracking) reject(r stream.Reject, m eventtime.Message, at time.Time) error {
	r.Partition, r.Offset, r.Original = m.Partition, m.Offset, m.Original
	// Any sender can choose a record's timestamp, and RFC 3339 cannot write them all.
	if r.Time = at.In(t.History.Zone()); r.Time.Year() < 1970 || r.Time.Year() > 9999 {
		r.Time = time.Unix(0, 0).UTC()
	}
	message, err := t.Encoding.Marshal(r)
	if err != nil {
		return err
	}
	t.counts.reject(r)
	t.send(stream.RejectsTopic(t.name), message)
	return nil
}
