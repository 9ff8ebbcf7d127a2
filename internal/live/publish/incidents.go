package publish

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// incidentEvents returns, as copies of head, the incidents that were raised or worsened in a tick, and then those that ended.
func (t *Topics) incidentEvents(head stream.Event, prev, tick *tracker.Tick) (events []stream.Event) {
	head.Kind = "incident"
	var before incidents.Tick
	if prev != nil {
		before = prev.Incidents
	}
	for _, in := range tick.Incidents.Alive {
		switch was := before.Find(in.ID); {
		case in.Detected.Equal(tick.Time):
			head.Type = "start"
		case was != nil && was.Severity < in.Severity:
			head.Type = "worsen"
		default:
			continue
		}
		head.Incident = t.incident(in, tick.Time)
		events = append(events, head)
	}
	for _, e := range tick.Incidents.Ended {
		if was := before.Find(e.ID); was != nil {
			head.Type, head.Incident = e.Ending.String(), t.incident(*was, prev.Time)
			head.Incident.End, head.Incident.Into = t.local(e.End), uint32(e.Into)
			events = append(events, head)
		}
	}
	return events
}

// incident describes an incident as it is in the tick at that time.
func (t *Topics) incident(in incidents.Incident, at time.Time) *stream.Incident {
	roads := t.roadsAt(at)
	net := roads.Network()
	described := &stream.Incident{
		ID: uint32(in.ID), Start: t.local(in.Start), Detected: t.local(in.Detected), Severity: int(in.Severity), SeverityName: in.Severity.String(),
		Scope: in.Scope(), Delay: in.Delay.Seconds(), Size: len(in.Segments), Slowed: in.Slowed, Pace: in.Pace,
	}
	if in.Wide {
		described.Name = incidents.NoticeName
	} else if in.Head != incidents.Nowhere {
		described.Head, described.Name = place(net, in.Head), clip(naming.Of(net, roads.Graph(), in.Head).Name)
	}
	described.Segments, described.Length = listSegments(net, in.Segments)
	return described
}
