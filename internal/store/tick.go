package store

import (
	"encoding/binary"
	"fmt"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// A tick's record is a list of tagged sections. Readers skip the tags that they
// do not know, so a tick can come to hold more without a new format version.
const (
	levelsSection     = 1
	assignmentSection = 2
	repeatsSection    = 3
	sumsSection       = 4
	valuesSection     = 5 // empty; says that the tick has values, so that their loss is noticed
	versionSection    = 6 // the version of the network, unless it is 0; only Salvage needs it
	incidentsSection  = 7 // absent if there are none
)

// encodeTick stores all of a tick but its time, which is the key, and its
// blocks, jams and faults, which are stored as changes.
func encodeTick(t tracker.Tick, hasValues bool) []byte {
	b := appendField([]byte{levelsSection}, appendLevels(nil, t.Levels))
	b = appendField(append(b, assignmentSection), appendLabels(appendGaps(nil, t.Assignment.Blocks), t.Assignment.Partitions))
	if hasValues {
		b = appendField(append(b, valuesSection), nil)
	}
	if t.Repeats != (road.Repeats{}) {
		counts := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(t.Repeats.Same)), uint64(t.Repeats.Conflicting))
		b = appendField(append(b, repeatsSection), counts)
	}
	return b
}

// appendVersion adds a section to a tick's record.
func appendVersion(b []byte, version int) []byte {
	if version == 0 {
		return b
	}
	return appendField(append(b, versionSection), binary.AppendUvarint(nil, uint64(version)))
}

func decodeTick(value []byte, segments int, t *tracker.Tick) error {
	record := newDecoder(value)
	for len(record.Rest()) > 0 {
		tag, d := record.Uint(), newDecoder(record.field())
		switch tag {
		case levelsSection:
			t.Levels = readLevels(d)
		case assignmentSection:
			t.Assignment = logical.Assignment{Blocks: readGaps[road.Block](d, nil), Partitions: readLabels[logical.Partition](d, nil)}
		case repeatsSection:
			t.Repeats = road.Repeats{Same: int(d.Uint()), Conflicting: int(d.Uint())}
		case incidentsSection:
			t.Incidents = readIncidents(d, t.Time, segments).Tick
		default:
			continue
		}
		record.Require(d.finish() == nil)
	}
	record.Require(len(t.Levels) == segments && len(t.Assignment.Blocks) == len(t.Assignment.Partitions))
	return record.finish()
}

// section returns the section of a tick's record that has this tag.
func section(value []byte, tag uint64) (content []byte, found bool) {
	for record := newDecoder(value); len(record.Rest()) > 0; {
		if t, content := record.Uint(), record.field(); t == tag {
			return content, true
		}
	}
	return nil, false
}

// tickSection is section, for the tick at t.
func tickSection(r reader, t time.Time, tag uint64) (content []byte, found bool, err error) {
	err = r.get(ticksBucket, timeKey(t), func(value []byte) error {
		content, found = section(value, tag)
		return nil
	})
	return content, found, err
}

var errPreviousMissing = fmt.Errorf("%w: the record before it is missing", ErrDamaged)

// encodeDelta makes the start of a record of the changes bucket.
func encodeDelta(d bin.Delta, previous time.Time) []byte {
	var b []byte
	if !d.Full {
		b = appendGaps(b, d.Segments)
	}
	return appendField(appendLink(d.Full, d.Time, previous), appendLabels(b, d.Blocks))
}

func isFull(value []byte) bool { return len(value) > 0 && value[0] == 1 }

// decodeDelta fills a delta whose Time is set, and reuses its slices. Unless
// previous is zero, the delta must follow the tick of that time.
func decodeDelta(value []byte, previous time.Time, delta *bin.Delta) error {
	d := newDecoder(value)
	if err := readLink(d, delta.Time, previous); err != nil {
		return err
	}
	blocks := d.field()
	if len(blocks) == 0 {
		return errMalformed
	}
	d = newDecoder(blocks)
	delta.Full, delta.Segments = isFull(value), delta.Segments[:0]
	if !delta.Full {
		delta.Segments = readGaps(d, delta.Segments)
	}
	delta.Blocks = readLabels(d, delta.Blocks)
	return d.finish()
}

// appendLink starts a record that builds on the one before. It stores how long
// after that one it came, or a lost record would falsify its epoch unnoticed.
func appendLink(full bool, t, previous time.Time) []byte {
	kind := byte(0)
	if full {
		kind = 1
	}
	return binary.AppendUvarint([]byte{kind}, uint64(t.UnixMilli()-previous.UnixMilli()))
}

// readLink checks that the record at t follows that at previous, unless that is zero.
func readLink(d *decoder, t, previous time.Time) error {
	d.Require(d.Uint() <= 1)
	if since := d.Uint(); !previous.IsZero() && int64(since) != t.UnixMilli()-previous.UnixMilli() {
		return errPreviousMissing
	}
	return nil
}
