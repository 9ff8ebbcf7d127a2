package publish

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// appendQueueEvents appends, to copies of head, the queues that began in a tick and then those that ended.
func (t *Topics) appendQueueEvents(events []stream.Event, head stream.Event, prev, tick *tracker.Tick) []stream.Event {
	head.Kind = "queue"
	for _, q := range tick.Queues.Alive {
		if q.Start.Equal(tick.Time) {
			head.Type, head.Queue = "start", t.queue(q, tick)
			events = append(events, head)
		}
	}
	if prev == nil {
		return events
	}
	for _, e := range tick.Queues.Ended {
		if i, ok := slices.BinarySearchFunc(prev.Queues.Alive, e.ID, func(q queues.Queue, id queues.ID) int { return cmp.Compare(q.ID, id) }); ok {
			head.Type, head.Queue = e.Ending.String(), t.queue(prev.Queues.Alive[i], prev)
			head.Queue.Into = uint32(e.Into)
			events = append(events, head)
		}
	}
	return events
}

// queue describes a queue at a tick in which it is alive.
func (t *Topics) queue(q queues.Queue, at *tracker.Tick) *stream.Queue {
	roads := t.roadsAt(at.Time)
	net := roads.Network()
	described := &stream.Queue{
		ID: uint32(q.ID), Start: t.local(q.Start), Jam: uint32(q.JamIn(at.Jams.Alive)), Front: q.Front.String(), Size: len(q.Segments),
		Bottleneck: place(net, q.Bottleneck), Name: clip(naming.Of(net, roads.Graph(), q.Bottleneck).Name),
	}
	described.Segments, described.Length = listSegments(net, q.Segments)
	return described
}
