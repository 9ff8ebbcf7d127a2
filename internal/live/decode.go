package live

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// Reasons for a reject, besides those of eventtime.
const (
	malformed      = "malformed"
	unknown        = "unknown segment"
	unusable       = "unusable value"
	unknownMeasure = "unknown measure"
	unusedDetector = "unused detector"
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
	out := eventtime.Message{Partition: m.Partition, Offset: m.Offset, Original: m.Value}
	d := decoding{segments: t.segments, roster: t.roster, measure: t.settings.Measure, room: min(t.network.NumSegments(), len(m.Value)/8)}
	err := m.Err
	if err == nil {
		out.Time, err = stream.DecodeMeasures(m.Value, d.begin)
	}
	if d.count > maxReadings {
		err = errTooMany
	}
	if err != nil {
		return out, t.reject(stream.Reject{Reason: malformed, Detail: err.Error()}, out, stamp)
	}
	t.assembler.Replace(d.admit())
	out.Lists = d.lists
	for _, list := range out.Lists {
		for i := range list.Readings {
			list.Readings[i].Time = out.Time
		}
	}
	slices.SortStableFunc(d.rejects, func(a, b stream.Reject) int { return strings.Compare(a.Reason, b.Reason) })
	for _, r := range d.rejects {
		if err := t.reject(r, out, time.UnixMilli(out.Time)); err != nil {
			return out, err
		}
	}
	return out, nil
}

// decoding sorts the readings of one message into the usable and the rest.
type decoding struct {
	segments *segmentFinder
	roster   *join.Roster
	measure  road.Measure // of the field "readings"
	room     int          // the readings to allocate for a measure, at first

	count      int
	lists      []eventtime.List // one for each measure
	unnumbered []unnumbered     // the readings of ids that are neither a segment's nor in the roster
	rejects    rejects
}

// begin is the argument of stream.DecodeMeasures.
func (d *decoding) begin(name []byte) func(id []byte, value float64) {
	measure := d.measure
	if name != nil {
		var err error
		if measure, err = road.ParseMeasure(clip(string(name))); err != nil {
			return func(id []byte, _ float64) { d.rejects.add(string(id), unknownMeasure, `in "measures": `+err.Error()) }
		}
	}
	i := slices.IndexFunc(d.lists, func(l eventtime.List) bool { return l.Measure == measure })
	if i < 0 {
		i, d.lists = len(d.lists), append(d.lists, eventtime.List{Measure: measure, Readings: make([]road.Reading, 0, d.room)})
	}
	list := &d.lists[i]
	return func(id []byte, value float64) {
		d.count++
		if d.count > maxReadings {
			return
		}
		sender, ok := d.segments.find(id)
		if !ok {
			sender, ok = d.roster.Number(id)
		}
		if !ok {
			d.unnumbered = append(d.unnumbered, unnumbered{measure, string(id), value})
		} else if err := measure.Check(value); err != nil {
			d.rejects.add(string(id), unusable, err.Error())
		} else {
			list.Readings = append(list.Readings, road.Reading{Segment: sender, Value: value})
		}
	}
}

type unnumbered struct {
	measure road.Measure
	id      string
	value   float64
}

// admit adds the readings of new detectors to the lists, and rejects the ids that cannot
// be joined. It returns the segments that the new detectors measure.
func (d *decoding) admit() (covered []road.Segment) {
	for i := range d.lists {
		list := &d.lists[i]
		var ids []string
		var values []float64
		for _, u := range d.unnumbered {
			if u.measure == list.Measure {
				ids, values = append(ids, u.id), append(values, u.value)
			}
		}
		answers, segments := d.roster.Admit(list.Measure, ids, list.Readings)
		covered = append(covered, segments...)
		for j, answer := range answers {
			if answer.Reason != "" {
				d.rejects.addUnjoined(ids[j], answer.Reason)
			} else if err := list.Measure.Check(values[j]); err != nil {
				d.rejects.add(ids[j], unusable, err.Error())
			} else {
				list.Readings = append(list.Readings, road.Reading{Segment: answer.Sender, Value: values[j]})
			}
		}
	}
	return covered
}
