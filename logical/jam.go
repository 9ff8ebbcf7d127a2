package logical

import (
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// JamID is the lasting id of a jam. Ids start at 1, rise with the time of the
// start, and are never used twice in one history.
type JamID uint32

// Jam is the life so far of a connected set of congested segments.
type Jam struct {
	ID     JamID
	Start  time.Time    // its first tick
	Origin road.Segment // its head then, as a segment of the network that was tracked at Start
	End    time.Time    // the first tick without it; zero while it lasts
	Ending JamChange    // JamCleared, JamMerged or JamLost, once it has ended

	// Its peak is when it was longest, or of equal lengths had most segments.
	PeakTime   time.Time
	PeakLength float64 // metres; a segment of unknown length adds nothing
	PeakSize   int     // segments

	// Its impact, summed over its ticks. Multiply by the interval for metre-minutes
	// or segment-minutes.
	MetreTicks   float64
	SegmentTicks int64

	// Each list holds at most 256: the first, and the latest.
	Parents  []JamID // that it split from, or that merged into it
	Children []JamID // that split from it, or that it merged into
}

// JamChange is a kind of event in a jam's life.
type JamChange uint8

// The changes.
const (
	JamStarted JamChange = iota + 1
	JamSplit             // it came into being by breaking off another
	JamMerged            // it ended by joining another
	JamCleared
	JamLost // its end was not observed: its detectors failed or stayed silent too long, or its segments were removed
)

func (c JamChange) String() string {
	return [...]string{"", "start", "split", "merge", "clear", "lost"}[c]
}

// JamEvent is a change in one tick.
type JamEvent struct {
	Change JamChange
	Jam    JamID
	Other  JamID // that it split from, or merged into
}

// JamState is a jam at one tick.
type JamState struct {
	Jam
	Segments []road.Segment // in rising order
}

// JamTick is the jams of one tick. Nobody may write to its slices.
type JamTick struct {
	Alive  []JamState // in order of id
	Ended  []JamState // in this tick, in order of id, with those of their last segments that the network still has
	Events []JamEvent
}

// Head returns the front of a jam, given its segments in rising order: the most
// congested of those that lead to no other segment of the jam, U-turns apart. In a jam
// that forms a ring there is none, and the head is the most congested of all.
func Head(net *road.Network, g *road.Graph, levels road.Levels, segments []road.Segment) road.Segment {
	leads := func(s road.Segment) bool {
		return !slices.ContainsFunc(g.Next(s), func(u road.Segment) bool {
			_, inside := slices.BinarySearch(segments, u)
			return inside && net.To[u] != net.From[s]
		})
	}
	head, headLeads := segments[0], leads(segments[0])
	for _, s := range segments[1:] {
		if worse := levels[s] > levels[head]; worse || !headLeads {
			if front := leads(s); front || worse && !headLeads {
				head, headLeads = s, front
			}
		}
	}
	return head
}
