package store

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// jamsAndFaults is the jams and the failed detectors of one tick. A record of the
// changes bucket takes it to the next tick, or at the start of an epoch gives
// it in full.
type jamsAndFaults struct {
	time      time.Time
	jamOf     []logical.JamID // by segment; 0 for none
	events    []logical.JamEvent
	faults    map[road.Segment]health.Fault // nil if detectors are not followed
	detectors []health.Event
}

func newJamsAndFaults(detectors bool) *jamsAndFaults {
	s := &jamsAndFaults{}
	if detectors {
		s.faults = map[road.Segment]health.Fault{}
	}
	return s
}

// record moves the jams on to t, and returns the tick's record of changes.
func (s *jamsAndFaults) record(t tracker.Tick) []byte {
	b := encodeDelta(t.Delta, cmp.Or(s.time, t.Time))
	var faults []health.Fault
	if t.Delta.Full {
		s.jamOf = make([]logical.JamID, len(t.Levels))
		faults = t.Faults
	}
	// Events say which jams ended, so their segments need no mention.
	s.events = t.Jams.Events
	s.dropEnded()
	next := make([]logical.JamID, len(s.jamOf))
	for _, jam := range t.Jams.Alive {
		for _, segment := range jam.Segments {
			next[segment] = jam.ID
		}
	}
	var left, joined []road.Segment
	var jams []logical.JamID
	for segment, jam := range next {
		switch jam {
		case s.jamOf[segment]:
		case 0:
			left = append(left, road.Segment(segment))
		default:
			joined, jams = append(joined, road.Segment(segment)), append(jams, jam)
		}
	}
	s.time, s.jamOf = t.Time, next

	var section []byte
	if len(s.events)+len(left)+len(joined) > 0 {
		section = appendLabels(appendGaps(appendGaps(appendJamEvents(nil, s.events), left), joined), jams)
	}
	return appendDetectors(appendField(b, section), t.Time, faults, t.Detectors)
}

// apply moves the jams and faults on by the record of the tick at t, whose
// network has this many segments.
func (s *jamsAndFaults) apply(t time.Time, segments int, value []byte) error {
	d := newDecoder(value)
	if err := readLink(d, t, s.time); err != nil {
		return err
	}
	d.field() // the blocks
	s.time, s.events, s.detectors = t, nil, nil
	if isFull(value) {
		s.jamOf = make([]logical.JamID, segments)
		clear(s.faults)
	}
	if section := newDecoder(d.field()); len(section.Rest()) > 0 {
		s.applyJams(section)
		d.Require(section.finish() == nil)
	}
	if s.faults == nil {
		d.Take(uint64(len(d.Rest())))
	} else if len(d.Rest()) > 0 {
		s.applyDetectors(d)
	}
	return d.finish()
}

func (s *jamsAndFaults) applyJams(d *decoder) {
	s.events = readJamEvents(d)
	s.dropEnded()
	left, joined, jams := readGaps[road.Segment](d, nil), readGaps[road.Segment](d, nil), readLabels[logical.JamID](d, nil)
	if !d.Require(len(joined) == len(jams) && s.holds(left) && s.holds(joined)) {
		return
	}
	for _, segment := range left {
		s.jamOf[segment] = 0
	}
	for i, segment := range joined {
		s.jamOf[segment] = jams[i]
	}
}

func (s *jamsAndFaults) holds(segments []road.Segment) bool {
	return !slices.ContainsFunc(segments, func(u road.Segment) bool { return u < 0 || int(u) >= len(s.jamOf) })
}

// dropEnded frees the segments of the jams that the events end, or hands them to
// the jam that they merged into.
func (s *jamsAndFaults) dropEnded() {
	successors := map[logical.JamID]logical.JamID{}
	for _, e := range s.events {
		if e.Change >= logical.JamMerged {
			successors[e.Jam] = e.Other
		}
	}
	if len(successors) == 0 {
		return
	}
	for segment, jam := range s.jamOf {
		if jam == 0 {
			continue
		}
		if successor, ended := successors[jam]; ended {
			s.jamOf[segment] = successor
		}
	}
}

// alive returns the jams in order of id, each with only its ID and Segments.
func (s *jamsAndFaults) alive() (jams []logical.JamState) {
	segments := map[logical.JamID][]road.Segment{}
	for segment, jam := range s.jamOf {
		if jam != 0 {
			segments[jam] = append(segments[jam], road.Segment(segment))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(segments)) {
		jams = append(jams, logical.JamState{Jam: logical.Jam{ID: id}, Segments: segments[id]})
	}
	return jams
}

// fill gives a tick its jams, faults and events.
func (s *jamsAndFaults) fill(t *tracker.Tick) {
	t.Jams, t.Detectors = logical.JamTick{Alive: s.alive(), Events: s.events}, s.detectors
	t.Faults = slices.SortedFunc(maps.Values(s.faults), func(a, b health.Fault) int { return cmp.Compare(a.Segment, b.Segment) })
}

// advance brings s forward to the committed tick at t, which is not before it. It
// reads at most one epoch.
func (h *History) advance(r reader, s *jamsAndFaults, t time.Time) error {
	now, key := timeKey(s.time), timeKey(t)
	from, err := r.floor(changesBucket, key, func(key, value []byte) bool { return isFull(value) || slices.Equal(key, now) })
	if err != nil {
		return err
	}
	if from != nil {
		if !slices.Equal(from, now) {
			s.time = time.Time{}
		}
		err = r.scan(changesBucket, from, func(key, value []byte) (bool, error) {
			at := h.timeOf(key)
			if at.Equal(s.time) || at.After(t) {
				return at.Before(t), nil
			}
			return at.Before(t), s.apply(at, h.segmentsAt(at), value)
		})
	}
	if err == nil && !s.time.Equal(t) {
		err = r.errorAt(changesBucket, key, fmt.Errorf("%w: the record is missing", ErrDamaged))
	}
	return err
}

func appendJamEvents(b []byte, events []logical.JamEvent) []byte {
	changes := make([]uint32, len(events))
	var jams, others []logical.JamID
	for i, e := range events {
		changes[i], jams = uint32(e.Change), append(jams, e.Jam)
		if hasOther(e.Change) {
			others = append(others, e.Other)
		}
	}
	return appendSteps(appendSteps(appendSteps(b, changes), jams), others)
}

func hasOther(c logical.JamChange) bool { return c == logical.JamSplit || c == logical.JamMerged }

func readJamEvents(d *decoder) (events []logical.JamEvent) {
	changes, jams, others := readSteps[uint32](d, nil), readSteps[logical.JamID](d, nil), readSteps[logical.JamID](d, nil)
	if !d.Require(len(changes) == len(jams)) {
		return nil
	}
	for i, jam := range jams {
		e := logical.JamEvent{Change: logical.JamChange(changes[i]), Jam: jam}
		d.Require(e.Change >= logical.JamStarted && e.Change <= logical.JamLost)
		if hasOther(e.Change) && d.Require(len(others) > 0) {
			e.Other, others = others[0], others[1:]
		}
		events = append(events, e)
	}
	d.Require(len(others) == 0)
	return events
}
