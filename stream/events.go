package stream

import (
	"cmp"
	"time"
)

// Event is a message of the events topic: a change in an incident, a jam or a queue, or in the
// health of a detector. Ignore one whose Kind or Type you do not know.
type Event struct {
	Version int       `json:"version"`
	ID      string    `json:"id"`      // depends only on the other fields
	Network string    `json:"network"` // its name
	Time    time.Time `json:"time"`    // the start of the tick

	// Kind is "incident", "jam", "queue" or "detector", and names the field below that is set.
	Kind string `json:"kind"`
	// Type is "start", "split", "merge", "clear" or "lost" for a jam, the same without
	// "split" for a queue, "start", "worsen", "merge", "clear" or "lost" for an incident, and
	// "fail" or "recover" for a detector.
	Type string `json:"type"`

	Jam      *Jam      `json:"jam,omitzero"`
	Detector *Detector `json:"detector,omitzero"`
	Queue    *Queue    `json:"queue,omitzero"`
	Incident *Incident `json:"incident,omitzero"`
}

// Incident describes the incident of an [Event]: a slowdown far outside the typical, whose
// cause is not known. One that has ended is described as it was in the tick before.
type Incident struct {
	ID       uint32    `json:"id"`
	Into     uint32    `json:"into,omitzero"` // the notice that it merged into
	Start    time.Time `json:"start"`         // its first slow tick
	Detected time.Time `json:"detected"`
	End      time.Time `json:"end,omitzero"` // of its last slow tick

	Severity     int    `json:"severity"`      // the highest so far: 1, 2 or 3
	SeverityName string `json:"severity_name"` // "minor", "major" or "severe"

	// Scope is "road", or "network" for a notice that much of the network is slow at once.
	// A notice has no place and no segments.
	Scope  string  `json:"scope"`
	Head   Place   `json:"head,omitzero"`    // its downstream end
	Name   string  `json:"name"`             // of that place: its road, direction and cross street
	Delay  float64 `json:"delay_s,omitzero"` // that a vehicle loses beyond the usual; absent if not known
	Length float64 `json:"length_m"`         // a segment of unknown length adds nothing
	Size   int     `json:"size"`             // segments that are slow now

	Slowed int `json:"slowed_percent,omitzero"` // of a notice: the measured segments that are slower than usual
	Pace   int `json:"pace_percent,omitzero"`   // and their median speed, as a share of the usual

	// Segments has fewer than Size ids if all would not fit in a message.
	Segments []string `json:"segments"`
}

// Jam describes the jam of an [Event]. One that has ended is described as it was
// in the tick before.
type Jam struct {
	ID    uint32    `json:"id"`
	From  uint32    `json:"from,omitzero"` // the jam that it split from
	Into  uint32    `json:"into,omitzero"` // the jam that it merged into
	Start time.Time `json:"start"`

	Origin Place   `json:"origin"`   // its head when it started
	Head   Place   `json:"head"`     // its downstream end
	Length float64 `json:"length_m"` // a segment of unknown length adds nothing
	Size   int     `json:"size"`     // segments

	// Segments has fewer than Size ids if all would not fit in a message.
	Segments []string `json:"segments"`
}

// Queue describes the queue of an [Event]. One that has ended is described as it was in
// the tick before.
type Queue struct {
	ID    uint32    `json:"id"`
	Into  uint32    `json:"into,omitzero"` // the queue that it merged into
	Start time.Time `json:"start"`
	Jam   uint32    `json:"jam"` // that of its bottleneck

	Bottleneck Place   `json:"bottleneck"` // the last slow segment
	Name       string  `json:"name"`       // the bottleneck's road, direction and cross street
	Front      string  `json:"front"`      // what lies beyond it, such as "open" or "edge"
	Length     float64 `json:"length_m"`   // a segment of unknown length adds nothing
	Size       int     `json:"size"`       // segments

	// Segments has fewer than Size ids if all would not fit in a message.
	Segments []string `json:"segments"`
}

// Place is a segment, and the name of its road if that is known.
type Place struct {
	Segment string `json:"segment"`
	Road    string `json:"road"`
}

// Detector describes the detector of an [Event].
type Detector struct {
	Segment string  `json:"segment"`
	Road    string  `json:"road"`
	Status  string  `json:"status"` // "ok", "no-data", "stuck" or "implausible"
	Was     string  `json:"was"`    // its status before
	Value   float64 `json:"value"`  // its last reading
}

func (e Event) sealed() (_ any, err error) {
	e.Version = cmp.Or(e.Version, Version)
	if e.ID == "" {
		e.ID, err = contentID(e)
	}
	return e, err
}
