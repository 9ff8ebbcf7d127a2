package query

import (
	"fmt"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Incident is the whole life of an incident, as far as the history has it. A figure is null
// if the data cannot give it.
type Incident struct {
	ID       incidents.ID `json:"id"`
	Scope    string       `json:"scope"` // road, or network for a notice
	Start    time.Time    `json:"start"`
	Detected time.Time    `json:"detected"`
	End      *time.Time   `json:"end"` // null while it is open
	Ending   string       `json:"ending,omitempty"`
	Into     incidents.ID `json:"into,omitzero"`

	Segment string `json:"segment"` // its head; empty for a notice
	naming.Place
	IncidentState                // at its worst, with all the segments that it covered
	VehicleHours  *float64       `json:"delay_vehicle_hours"`
	BBox          *[4]float64    `json:"bbox"`
	Now           *IncidentState `json:"now,omitempty"` // at the tick that was asked about

	members []road.Segment
}

// IncidentState is how bad an incident is.
type IncidentState struct {
	Severity     incidents.Severity `json:"severity"`
	SeverityName string             `json:"severity_name"`
	DelaySeconds *float64           `json:"delay_s"` // for one vehicle, beyond the usual
	Length       *float64           `json:"length_m"`
	Size         int                `json:"size"`
	Segments     []string           `json:"segments"`
	Slowed       int                `json:"slowed_percent,omitzero"` // of a notice
	Pace         int                `json:"pace_percent,omitzero"`
}

func stateOf(net *road.Network, in incidents.Incident) IncidentState {
	return IncidentState{
		Severity: in.Severity, SeverityName: in.Severity.String(), DelaySeconds: roundedOrNil(in.Delay.Seconds()),
		Length: roundedOrNil(extentOf(net, in.Segments).metres), Size: len(in.Segments), Segments: append([]string{}, segmentIDs(net, in.Segments)...),
		Slowed: in.Slowed, Pace: in.Pace,
	}
}

func (l *incidentLife) describe(h *store.History, p *period.Period) Incident {
	net, worst := p.Network(), l.last
	worst.Segments, worst.Delay, worst.Slowed, worst.Pace = l.covered, l.peakDelay, l.slowed, l.pace
	d := Incident{
		ID: worst.ID, Scope: worst.Scope(), Start: worst.Start.In(h.Zone()), Detected: worst.Detected.In(h.Zone()),
		IncidentState: stateOf(net, worst), VehicleHours: knownOrNil(l.vehicleHours), BBox: boxOf(net, l.covered), members: l.covered,
	}
	if worst.Wide {
		d.Name = incidents.NoticeName
	} else if l.head != incidents.Nowhere {
		d.Segment, d.Place = net.SegmentIDs[l.head], naming.Of(net, p.Graph(), l.head)
	}
	if l.ended != nil {
		d.End, d.Ending, d.Into = new(l.ended.End.In(h.Zone())), l.ended.Ending.String(), l.ended.Into
	}
	if l.now != nil {
		d.Now = new(stateOf(net, *l.now))
	}
	return d
}

func (a *answer) layOutIncidents(found IncidentsAnswer) {
	a.rows.Columns = []string{"rank", "incident", "scope", "severity", "severity_name", "start", "detected", "end", "ending", "segment", "name", "road",
		"direction", "cross", "length_m", "size", "delay_s", "delay_vehicle_hours"}
	scale := sizeScaleFor(a.net)
	table := output.Sheet{Columns: []string{"incident", "severity", "start", "for", scale.sizeColumn, "adds", "place", "remarks"}}
	if found.Page == nil {
		table.Title = fmt.Sprintf("%s at %s", counted(found.Total, "incident"), output.Text(found.Time))
	} else {
		table.Title = fmt.Sprintf("%s from %s to %s", counted(found.Total, "incident"), output.Text(found.From), output.Text(found.To))
	}
	for i, in := range found.Incidents {
		a.addRow(in.members, i+1, in.ID, in.Scope, int(in.Severity), in.SeverityName, in.Start, in.Detected, output.Optional(in.End), in.Ending, in.Segment, in.Name,
			in.Road, in.Direction, in.Cross, output.Optional(in.Length), in.Size, output.Optional(in.DelaySeconds), output.Optional(in.VehicleHours))
		state, lasted := in.IncidentState, ""
		if in.Now != nil {
			state, lasted = *in.Now, durationText(found.Time.Sub(in.Start))
		} else if in.End != nil {
			lasted = durationText(in.End.Sub(in.Start))
		}
		var size any = ""
		if state.Size > 0 {
			size = scale.cell(state.Length, 1000, float64(state.Size))
		}
		table.Add(in.ID, state.SeverityName, in.Start.Format("2006-01-02 15:04"), lasted, size, secondsText(state.DelaySeconds), in.Name, in.Remarks())
	}
	a.tables = []output.Sheet{table}
}

// Remarks says in words what the figures of an incident do not.
func (in Incident) Remarks() string {
	var all []string
	state := in.IncidentState
	if in.Now != nil {
		state = *in.Now
	}
	switch {
	case in.Scope == "network":
		all = append(all, fmt.Sprintf("%d%% of the measured segments, at about %d%% of their usual speed", state.Slowed, state.Pace))
	case state.Size == 0:
		all = append(all, "easing, or without readings")
	case in.Now == nil && in.VehicleHours != nil:
		all = append(all, fmt.Sprintf("%.0f vehicle-hours beyond the usual", *in.VehicleHours))
	}
	switch {
	case in.Now != nil:
	case in.End == nil:
		all = append(all, "still open")
	case in.Ending == incidents.Lost.String():
		all = append(all, "its readings stopped")
	case in.Into != 0:
		all = append(all, fmt.Sprint("merged into ", in.Into))
	}
	return strings.Join(all, "; ")
}

func secondsText(seconds *float64) string {
	if seconds == nil {
		return ""
	}
	return durationText(time.Duration(*seconds) * time.Second)
}
