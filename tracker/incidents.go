package tracker

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// IncidentTick is the incidents of one tick. No segment is in two. Its fields are:
//
//	Alive []Incident      // in order of id
//	Ended []EndedIncident // in this tick, in order of id
type IncidentTick = incidents.Tick

// Incident is a slowdown far outside the typical. Its cause is not known. Its fields are:
//
//	ID       IncidentID
//	Start    time.Time      // its first slow tick
//	Detected time.Time      // the tick in which it was raised
//	Severity Severity       // the highest so far
//	Head     road.Segment   // its downstream end, or -1 if it is a notice or the network no longer has that segment
//	Segments []road.Segment // those that are slower than usual now, in rising order; none while it eases
//	Delay    time.Duration  // that a vehicle now loses beyond the usual; 0 without speeds and lengths
//	Wide     bool           // it is a notice that much of the network is slow at once, and has no segments
//	Slowed   int            // of a notice: the per cent of the measured segments that are slower than usual
//	Pace     int            // and their median speed, in per cent of the usual
type Incident = incidents.Incident

// EndedIncident is an incident that the tick before had. Its fields are:
//
//	ID     IncidentID
//	End    time.Time // the end of its last slow tick
//	Ending IncidentEnding
//	Into   IncidentID // the notice that it merged into
type EndedIncident = incidents.Ended

// IncidentID is the lasting id of an incident. Ids start at 1, and are never used twice.
type IncidentID = incidents.ID

// IncidentEnding says how an incident ended. Its method String returns "clear", "merge" or "lost".
type IncidentEnding = incidents.Ending

// Severity is 1, 2 or 3. Its method String returns "minor", "major" or "severe".
type Severity = incidents.Severity

// Typical is what a segment usually shows at one time of day on like days, in the unit of its
// readings. Its method Known reports whether there is enough history; if not, the values are NaN.
// Its fields are:
//
//	Usual     float64 // the median of the like days
//	Low, High float64 // the range of those days, without the lowest and the highest
//	BadDay    float64 // about one like day in five is worse
//	Days      int     // the like days that have a reading
type Typical = typical.Range

// TypicalTable is a row of bytes for each half hour, from which the typical is worked out. The
// zero value is empty. A Step adds at most one row: its method Added counts them, and Newest
// returns the last. To restore a table, give those rows to its method Add, in order.
type TypicalTable = typical.Table

// TypicalRow is a row of a [TypicalTable]. Its fields are At, the number of its half hour, and Codes.
type TypicalRow = typical.Row

// Typical returns what is typical of a segment at the time of the last tick.
func (t *Tracker) Typical(s road.Segment) Typical {
	last := t.health.LastTick()
	if last == math.MinInt64 {
		last = 0 // nothing is known of any time
	}
	return t.typical.At(time.UnixMilli(last)).Of(s)
}

// believed reports whether a reading that repeats the last one is true all the same.
func (t *Tracker) believed(s road.Segment) bool {
	_, standing := slices.BinarySearch(t.standing, s)
	return standing || t.settings.TrustDetectors
}

func (s Settings) typicalOptions() typical.Options {
	return typical.Options{Calendar: typical.NewCalendar(s.Location(), s.Holidays), Measure: s.Measure, Threshold: s.Threshold, Interval: s.Interval}
}
