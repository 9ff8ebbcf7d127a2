package publish

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// Limits in bytes that keep an event within a message, however it is escaped.
const (
	maxLabel        = 10_000 // a place's id or name
	maxSegmentsSize = stream.MaxMessageSize - headSize - 4*6*maxLabel
)

// Events returns a tick's events: those of incidents, then of detectors, then of jams and queues. prev is
// the tick before, or nil if that has expired, which leaves out what ended. jams holds
// the jam of each of tick.Jams.Events. It reads
// only what a history stores, and of jams only what never changes, so a tick
// gives the same events whenever it is asked for.
func (t *Topics) Events(prev *tracker.Tick, tick tracker.Tick, jams []logical.Jam) []stream.Event {
	head := stream.Event{Network: t.settings.Name, Time: t.local(tick.Time)}
	events := t.incidentEvents(head, prev, &tick)
	for _, change := range tick.Detectors {
		e := head
		e.Kind, e.Type, e.Detector = "detector", "recover", detector(t.roadsAt(tick.Time).Network(), change)
		if change.To.Failed() {
			e.Type = "fail"
		}
		events = append(events, e)
	}
	for i, change := range tick.Jams.Events {
		e := head
		e.Kind, e.Type = "jam", change.Change.String()
		switch change.Change {
		case logical.JamStarted, logical.JamSplit:
			e.Jam = t.jam(jams[i], &tick)
			e.Jam.From = uint32(change.Other)
		default:
			if prev == nil {
				continue
			}
			e.Jam = t.jam(jams[i], prev)
			e.Jam.Into = uint32(change.Other)
		}
		events = append(events, e)
	}
	return t.appendQueueEvents(events, head, prev, &tick)
}

// EventJams returns the jam of each event of a tick that comes straight from a tracker.
func EventJams(tick logical.JamTick) []logical.Jam {
	jams := make([]logical.Jam, len(tick.Events))
	for i, e := range tick.Events {
		state := find(tick.Alive, e.Jam)
		if state == nil {
			state = find(tick.Ended, e.Jam)
		}
		jams[i] = state.Jam
	}
	return jams
}

func find(jams []logical.JamState, id logical.JamID) *logical.JamState {
	i, ok := slices.BinarySearchFunc(jams, id, func(j logical.JamState, id logical.JamID) int { return cmp.Compare(j.ID, id) })
	if !ok {
		return nil
	}
	return &jams[i]
}

// jam describes a jam at a tick in which it is alive. Its origin is a segment of the
// network at its start, which may be an earlier one.
func (t *Topics) jam(jam logical.Jam, at *tracker.Tick) *stream.Jam {
	roads := t.roadsAt(at.Time)
	net, origin := roads.Network(), place(t.roadsAt(jam.Start).Network(), jam.Origin)
	segments := find(at.Jams.Alive, jam.ID).Segments
	j := &stream.Jam{ID: uint32(jam.ID), Start: t.local(jam.Start), Origin: origin, Size: len(segments)}
	j.Head = j.Origin
	if !at.Time.Equal(jam.Start) {
		j.Head = place(net, logical.Head(net, roads.Graph(), at.Levels, segments))
	}
	j.Segments, j.Length = listSegments(net, segments)
	return j
}

// listSegments returns as many ids as fit in a message, and the whole metres of all.
func listSegments(net *road.Network, segments []road.Segment) (ids []string, metres float64) {
	ids, room := []string{}, maxSegmentsSize
	for _, s := range segments {
		metres += net.Lengths[s]
		room -= textSize(net.SegmentIDs[s])
		if room >= 0 {
			ids = append(ids, net.SegmentIDs[s])
		}
	}
	return ids, math.Round(metres)
}

func detector(net *road.Network, e health.Event) *stream.Detector {
	p := place(net, e.Segment)
	// The mean of absurd readings can overflow, and JSON has no infinity.
	return &stream.Detector{Segment: p.Segment, Road: p.Road, Status: e.To.String(), Was: e.From.String(), Value: min(e.Value, math.MaxFloat64)}
}

func place(net *road.Network, s road.Segment) stream.Place {
	return stream.Place{Segment: clip(net.SegmentIDs[s]), Road: clip(net.Names[s])}
}

func clip(label string) string {
	if len(label) <= maxLabel {
		return label
	}
	return strings.ToValidUTF8(label[:maxLabel-len("…")], "") + "…"
}
