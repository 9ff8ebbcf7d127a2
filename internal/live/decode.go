package live

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// Reasons for a reject, besides those of eventtime.
const (
	malformed = "malformed"
	unknown   = "unknown segment"
	unusable  = "unusable value"
)

const (
	// maxReadings is the most in one message. No message of 1 MB can hold as many.
	maxReadings = 1 << 19
	// maxNamed is more segments than a reject has room to name.
	maxNamed = 6000
)

var errTooMany = fmt.Errorf("the message has more than %d readings; split it", maxReadings)

// decode returns the usable readings of a message, and rejects the rest.
func (t *intake) decode(m stream.Message, stamp time.Time) (eventtime.Message, error) {
	net := t.network
	out := eventtime.Message{Partition: m.Partition, Offset: m.Offset, Original: m.Value}
	if m.Err != nil {
		return out, t.reject(stream.Reject{Reason: malformed, Detail: m.Err.Error()}, out, stamp)
	}
	out.Readings = make([]road.Reading, 0, min(net.NumSegments(), len(m.Value)/8))
	var rejects map[string]*stream.Reject
	leaveOut := func(id []byte, reason, detail string) {
		if rejects == nil {
			rejects = map[string]*stream.Reject{}
		}
		if rejects[reason] == nil {
			rejects[reason] = &stream.Reject{Reason: reason, Detail: detail}
		}
		r := rejects[reason]
		r.Count++
		if r.Count <= maxNamed {
			r.Segments = append(r.Segments, string(id))
		}
	}
	count := 0
	ms, err := stream.DecodeReadings(m.Value, func(id []byte, value float64) {
		count++
		if count > maxReadings {
			return
		}
		if s, ok := net.Segment(string(id)); !ok {
			leaveOut(id, unknown, "the network has no segment with this id")
		} else if err := t.settings.Measure.Check(value); err != nil {
			leaveOut(id, unusable, err.Error())
		} else {
			out.Readings = append(out.Readings, road.Reading{Segment: s, Value: value})
		}
	})
	if count > maxReadings {
		out.Readings, err = nil, errTooMany
	}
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
	eventtime.Excess:    "its tick has too many readings already; send fewer samples, or shorten --interval",
	eventtime.Duplicate: "another reading has the same segment and time; the highest value counts",
}

func (t *intake) rejectRefusals() (refused bool, err error) {
	ids := t.network.SegmentIDs
	for _, f := range t.assembler.Refusals() {
		r := stream.Reject{Reason: f.Reason, Detail: refusalDetails[f.Reason], Count: len(f.Readings)}
		for _, reading := range f.Readings[:min(r.Count, maxNamed)] {
			r.Segments = append(r.Segments, ids[reading.Segment])
		}
		if err := t.reject(r, f.Message, time.UnixMilli(f.Readings[0].Time)); err != nil {
			return false, err
		}
		refused = true
	}
	return refused, nil
}

func (t *intake) reject(r stream.Reject, m eventtime.Message, at time.Time) error {
	r.Partition, r.Offset, r.Original = m.Partition, m.Offset, m.Original
	// Any sender can choose a record's timestamp, and RFC 3339 cannot write them all.
	r.Time = at.In(t.zone)
	if r.Time.Year() < 1970 || r.Time.Year() > 9999 {
		r.Time = time.Unix(0, 0).UTC()
	}
	t.counts.reject(r)
	if full, failing := t.outbox.rejectsState(); full && failing {
		t.counts.unpublished()
		return nil
	}
	message, err := t.encoding.Marshal(r)
	if err != nil {
		return err
	}
	t.rejects = append(t.rejects, store.Outgoing{Topic: t.outbox.rejectsTopic, Value: message})
	t.rejectBytes += len(message)
	return nil
}
