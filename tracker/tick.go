package tracker

import (
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/idtable"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Tick is all that is known of one timestamp. It stays valid after later ticks,
// and its slices must not be written to. Later versions will add fields.
type Tick struct {
	Time       time.Time
	Levels     road.Levels        // by segment
	Blocks     []road.Block       // by segment
	Delta      bin.Delta          // how Blocks differs from the tick before; zero without ResumeOptions.Index
	Assignment logical.Assignment // the partition of each block
	Jams       logical.JamTick    // the jams at this tick, and what happened to them in it
	Queues     QueueTick          // the queues that those jams are made of
	Incidents  IncidentTick       // the slowdowns that are far outside the typical
	Faults     []Fault            // the detectors that are failed at this tick, in order of segment
	Detectors  []DetectorEvent    // those that failed or recovered in it, in order of segment
	Repeats    road.Repeats       // its readings that had the segment and time of another
}

// Partitions returns the partition of every segment, in a new slice. A segment
// that lies on an island has logical.Island.
func (t Tick) Partitions() []logical.Partition {
	table := idtable.New(2 * len(t.Assignment.Blocks))
	for i, b := range t.Assignment.Blocks {
		table.Swap(uint32(b), uint32(t.Assignment.Partitions[i]))
	}
	partitions := make([]logical.Partition, len(t.Blocks))
	for s, b := range t.Blocks {
		partitions[s] = logical.Partition(table.Get(uint32(b)))
	}
	return partitions
}

// Fault is a failed detector, whose readings are not used. Its fields are:
//
//	Segment road.Segment
//	Status  DetectorStatus
//	Since   time.Time // the tick in which the fault was found
//	Value   float64   // the last reading up to then
type Fault = health.Fault

// DetectorEvent is a detector failing, failing in another way, or recovering.
// Its fields are:
//
//	Segment  road.Segment
//	From, To DetectorStatus
//	Value    float64 // its last reading
type DetectorEvent = health.Event

// DetectorStatus is the health of a segment's detector. Its method Failed reports
// whether it is a fault, and String gives the name that the commands print.
type DetectorStatus = health.Status

// The statuses of a detector. The last three are faults.
const (
	DetectorUnmeasured  DetectorStatus = health.Unheard     // it has never given a reading
	DetectorOK          DetectorStatus = health.OK          // its readings are used
	DetectorSilent      DetectorStatus = health.Silent      // it has given none for over Settings.StaleAfter ticks
	DetectorStuck       DetectorStatus = health.Stuck       // it repeats one value while the traffic around it changes
	DetectorImplausible DetectorStatus = health.Implausible // it gives a value that no road can have
)
