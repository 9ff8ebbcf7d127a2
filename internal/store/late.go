package store

import (
	"encoding/binary"
	"iter"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

// MaxLateBytes bounds the room that the late readings of a history take. A reading takes
// about 2 bytes in a message of many, and about 50 alone. A detector's id comes on top.
const MaxLateBytes = 1 << 30

// Late is readings that came too late to be tracked, and are kept for a rebuild.
type Late struct {
	Start    time.Time // of their tick, which the history may or may not have
	Roads    *Roads    // whose segments they name; set by the store, to the Latest at the commit
	Readings values.Readings
	// Detectors are the ids of detectors. In Readings they have the numbers after those of
	// the segments.
	Detectors []string
}

// LateBytes returns the room that the late readings take. Whoever commits them keeps it
// within MaxLateBytes.
func (h *History) LateBytes() int { return h.summary.Load().lateBytes }

// lateWrites returns the writes that add late readings, and their size. serial is the number
// of records that have been added before.
func (h *History) lateWrites(late []Late, serial int) (writes []write, size int) {
	for i, l := range late {
		var measures measureSet
		var fields []byte
		for bit, m := range values.Measures {
			if len(l.Readings[m]) == 0 {
				continue
			}
			var segments []road.Segment
			var offsets table
			var cells []float64
			for _, r := range l.Readings[m] {
				segments, cells = append(segments, r.Segment), append(cells, r.Value)
				offsets.add(r.Time - l.Start.UnixMilli())
			}
			measures, fields = measures|1<<bit, new(cellEncoder).append(offsets.append(appendSteps(fields, segments)), cells, 1)
		}
		for _, id := range l.Detectors {
			fields = appendField(fields, []byte(id))
		}
		value := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(h.Latest().Version)), uint64(measures))
		w := write{lateBucket, append(timeKey(l.Start), numberKey(uint64(serial+i))...), append(value, fields...)}
		writes, size = append(writes, w), size+len(w.key)+len(w.value)
	}
	return writes, size
}

// LateReadings yields the late readings from one time to another, both included, in order
// of their ticks. A tick may come several times, and a reading may repeat another, late or
// not. It stops at the first error.
func (h *History) LateReadings(from, to time.Time) iter.Seq2[Late, error] {
	return func(yield func(Late, error) bool) {
		for next := timeKey(from); ; {
			var late Late
			err := h.file.view(func(r reader) error {
				return r.scan(lateBucket, next, func(key, value []byte) (_ bool, err error) {
					next = append(slices.Clone(key), 0)
					late, err = h.decodeLate(key, value)
					return false, err
				})
			})
			if err == nil && (late.Roads == nil || late.Start.After(to)) || !yield(late, err) || err != nil {
				return
			}
		}
	}
}

func (h *History) decodeLate(key, value []byte) (Late, error) {
	d := newDecoder(value)
	version := d.Uint()
	if len(key) != 16 || version >= uint64(len(h.Versions())) {
		return Late{}, errMalformed
	}
	late := Late{Start: h.timeOf(key), Roads: h.Versions()[version], Readings: values.Readings{}}
	var senders []road.Segment
	for _, m := range measureSet(d.Uint()).list() {
		segments := readSteps[road.Segment](d, nil)
		offsets, cells := readTable(d, 1, len(segments)), readCells(d, len(segments), 1)
		if !d.Require(len(cells) == len(segments)) {
			break
		}
		senders = append(senders, segments...)
		for i, s := range segments {
			late.Readings[m] = append(late.Readings[m], road.Reading{Time: late.Start.UnixMilli() + offsets[0][i], Segment: s, Value: cells[i]})
		}
	}
	for len(d.Rest()) > 0 && d.Require(true) {
		late.Detectors = append(late.Detectors, string(d.field()))
	}
	d.Require(within(senders, late.Roads.Network().NumSegments()+len(late.Detectors)))
	return late, d.finish()
}

// expireLate returns the writes that delete the late readings of the ticks before a time,
// and their size.
func expireLate(r reader, before time.Time) (writes []write, size int, err error) {
	err = r.scan(lateBucket, nil, func(key, value []byte) (bool, error) {
		old := keyTime(key).Before(before)
		if old {
			writes, size = append(writes, write{lateBucket, slices.Clone(key), nil}), size+len(key)+len(value)
		}
		return old, nil
	})
	return writes, size, err
}
