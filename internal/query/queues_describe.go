package query

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Queue is a queue at one tick. A figure is null if the data cannot give it.
type Queue struct {
	ID         queues.ID `json:"id"`
	Bottleneck string    `json:"bottleneck"` // a segment
	naming.Place
	Start time.Time     `json:"start"`
	Jam   logical.JamID `json:"jam"` // that of the bottleneck

	Pattern  string        `json:"pattern"`  // usual, unusual or unknown
	Incident *incidents.ID `json:"incident"` // the worst that holds one of its segments, or null

	Length *float64   `json:"length_m"` // side streets included
	Size   int        `json:"size"`
	Reach  *float64   `json:"reach_m"` // along its main line
	Level  road.Level `json:"level"`

	DelaySeconds    *float64 `json:"delay_s"`          // for a vehicle that passes its whole main line
	VehiclesDelayed *float64 `json:"vehicles_delayed"` // vehicle-hours lost per hour

	Front   string `json:"front"`
	OffEdge bool   `json:"off_edge"` // its tail is at the edge of the network
	Silent  bool   `json:"silent"`   // none of its segments has a level
	Suspect bool   `json:"suspect"`
	Remarks string `json:"remarks"` // those four in words

	BBox     *[4]float64 `json:"bbox"`
	Segments []string    `json:"segments"`
	Corridor []string    `json:"corridor"` // its main line, with a little road before and after

	members []road.Segment
}

// queueScene is all that is known of the queues of one tick.
type queueScene struct {
	net      *road.Network
	graph    *road.Graph
	settings tracker.Settings
	tick     tracker.Tick
	queues   store.QueueTick
	values   values.Set
}

// suspectAfter is how long one segment may be jammed by itself before its detector is in
// doubt. It is a judgement: longer than any peak.
const suspectAfter = 12 * time.Hour

func (s *queueScene) suspect(i int) bool {
	q := s.queues.Alive[i]
	return len(q.Segments) == 1 && s.tick.Time.Sub(q.Start) >= suspectAfter
}

func (s *queueScene) doubtful(i int) bool { return s.queues.Alive[i].Silent || s.suspect(i) }

func (s *queueScene) describe(i int) Queue {
	q := s.queues.Alive[i]
	line := queues.MainLine(s.net, s.graph, q)
	var tally road.Tally
	for _, segment := range q.Segments {
		tally.Add(s.tick.Levels[segment])
	}
	d := Queue{
		ID: q.ID, Bottleneck: s.net.SegmentIDs[q.Bottleneck], Place: naming.Of(s.net, s.graph, q.Bottleneck), Start: q.Start.In(s.tick.Time.Location()),
		Length: roundedOrNil(extentOf(s.net, q.Segments).metres), Size: len(q.Segments), Level: tally.Mean(),
		Front: q.Front.String(), OffEdge: queues.RunsOffTheEdge(s.net, s.graph, q), Silent: q.Silent, Suspect: s.suspect(i),
		VehiclesDelayed: knownOrNil(s.queues.Delays[i] / s.settings.Interval.Hours()),
		BBox:            boxOf(s.net, q.Segments), Segments: segmentIDs(s.net, q.Segments), Corridor: corridorOf(s.net, s.graph, q), members: q.Segments,
	}
	if q.Front != queues.Undirected {
		d.Reach, d.DelaySeconds = roundedOrNil(extentOf(s.net, line).metres), knownOrNil(math.Round(s.secondsLost(line)))
	}
	d.Jam = q.JamIn(s.tick.Jams.Alive)
	d.Remarks = remarks(q.Front, map[string]bool{"may be longer than the network shows": d.OffEdge, "no readings now": d.Silent, "check the detector": d.Suspect})
	return d
}

// secondsLost adds up the time above free flow on the segments that have a speed. It is NaN
// if none has.
func (s *queueScene) secondsLost(line []road.Segment) float64 {
	total, known := 0.0, false
	for _, segment := range line {
		metres, seconds := s.net.Lengths[segment], s.values.Of(road.TravelTime, segment)
		if speed := s.values.Of(road.Speed, segment); metres > 0 && speed > 0 && (math.IsNaN(seconds) || s.settings.Measure == road.Speed) {
			seconds = 3.6 * metres / speed
		}
		lost := math.NaN()
		if level := s.tick.Levels[segment]; level.Known() && (s.settings.Measure == road.Speed || s.settings.Measure == road.TravelTime) {
			lost = seconds * level.Float() / 100 // a level is the share of the free speed that is lost
		} else if free := s.net.FreeSpeeds[segment]; level.Known() && metres > 0 && free > 0 {
			lost = max(0, seconds-3.6*metres/free)
		}
		if !math.IsNaN(lost) {
			total, known = total+lost, true
		}
	}
	if !known {
		return math.NaN()
	}
	return total
}

// corridorOf returns the path on which to picture a queue.
func corridorOf(net *road.Network, g *road.Graph, q queues.Queue) []string {
	line := queues.MainLine(net, g, q)
	if q.Front != queues.Undirected {
		line = queues.Extend(net, g, line, 1, 2)
	}
	return segmentIDs(net, line)
}

var frontRemarks = map[queues.Front]string{
	queues.Touching:   "touches the queue ahead",
	queues.Edge:       "the cause may lie beyond the network",
	queues.Unmeasured: "the cause may lie further on, where there are no readings",
	queues.Ring:       "gridlock",
	queues.Undirected: "direction not known",
}

// remarks joins the words for a front, and those others that hold.
func remarks(front queues.Front, others map[string]bool) string {
	var all []string
	for text, holds := range others {
		if holds {
			all = append(all, text)
		}
	}
	slices.Sort(all)
	return strings.Trim(frontRemarks[front]+"; "+strings.Join(all, "; "), "; ")
}

// knownOrNil rounds a figure, of which 0 is a real value and NaN is none.
func knownOrNil(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return new(rounded(x))
}
