package incidents

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// ID is the lasting id of an incident. Ids start at 1, and are never used twice.
type ID uint32

// Nowhere is the Head of a notice, and of an incident whose head the network no longer has.
const Nowhere road.Segment = -1

// Incident is a slowdown far outside the typical, as it stands at one tick.
type Incident struct {
	ID       ID
	Start    time.Time // its first slow tick
	Detected time.Time // the tick in which it was raised
	Severity Severity  // the highest so far

	Head     road.Segment   // the last slow segment in the direction of travel; fixed soon after Detected
	Segments []road.Segment // those that are slower than usual now, in rising order; none while it eases
	// Delay is the time that a vehicle now loses beyond the usual, on the slowest way through
	// Segments, in whole seconds. It is 0 without speeds and lengths.
	Delay time.Duration

	// Wide marks a notice that much of the network is slow at once. It has no Head and no Segments.
	Wide bool
	// Slowed and Pace describe a notice, in per cent: how many of the measured segments are slower
	// than usual, and their median speed as a share of the usual.
	Slowed, Pace int
}

// NoticeName stands where an incident has the name of its place.
const NoticeName = "much of the network"

// Scope returns "network" for a notice, and otherwise "road".
func (i Incident) Scope() string {
	if i.Wide {
		return "network"
	}
	return "road"
}

// Ended is an incident that the tick before had.
type Ended struct {
	ID     ID
	End    time.Time // the end of its last slow tick
	Ending Ending
	Into   ID // if it merged
}

// Tick is the incidents of one tick. No segment is in two.
type Tick struct {
	Alive []Incident // in order of id
	Ended []Ended    // in this tick, in order of id
}

// Find returns the incident of Alive that has this id, or nil.
func (t Tick) Find(id ID) *Incident {
	i, found := slices.BinarySearchFunc(t.Alive, id, func(in Incident, id ID) int { return cmp.Compare(in.ID, id) })
	if !found {
		return nil
	}
	return &t.Alive[i]
}

// Severity says how much an incident delays traffic. A greater one is worse.
type Severity uint8

// The severities.
const (
	Minor Severity = iota + 1
	Major
	Severe
)

// Severities lists them in rising order.
var Severities = []Severity{Minor, Major, Severe}

// Valid reports whether s is one of the severities.
func (s Severity) Valid() bool { return s >= Minor && s <= Severe }

func (s Severity) String() string {
	if !s.Valid() {
		return fmt.Sprintf("severity %d", uint8(s))
	}
	return [...]string{"minor", "major", "severe"}[s-Minor]
}

// Ending says how an incident ended.
type Ending uint8

// The endings.
const (
	Cleared Ending = iota // traffic is as usual again
	Merged                // it is no worse than the rest of a network that has slowed
	Lost                  // its detectors failed or fell silent, or the network lost its segments
)

// Valid reports whether e is one of the endings.
func (e Ending) Valid() bool { return e <= Lost }

func (e Ending) String() string {
	if !e.Valid() {
		return fmt.Sprintf("ending %d", uint8(e))
	}
	return [...]string{"clear", "merge", "lost"}[e]
}
