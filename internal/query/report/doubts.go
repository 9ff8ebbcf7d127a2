package report

import (
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/survey"
	"github.com/tailback/tailback/road"
)

// doubt says why a bottleneck may be the work of a detector, or returns "".
func (f *findings) doubt(b query.Bottleneck) string {
	// The worst bottlenecks on the freeways of Los Angeles have a queue for about 10 hours a day.
	if b.Minutes > float64(b.Days)*12*60 {
		return "It has a queue for most of the day, which may come from a faulty detector or a wrong free speed."
	}
	return f.slowDetectorAhead(b)
}

// slowDetectorAhead looks for a segment after the bottleneck that is always slow. Its learnt free
// speed is then low too, so it looks free within a queue, and seems to end that queue. Queues reach
// across it only while its neighbours' free speed would make it congested, so some doubt remains.
func (f *findings) slowDetectorAhead(b query.Bottleneck) string {
	var path [3]road.Segment
	var figures [3]query.SegmentPerformance
	s, ok := f.net.Segment(b.Segment)
	for i := range path {
		if !ok || s == heading.None {
			return ""
		}
		j := slices.IndexFunc(f.performance.Segments, func(p query.SegmentPerformance) bool { return p.ID == f.net.SegmentIDs[s] })
		if j < 0 || f.performance.Segments[j].FreeSpeed == nil {
			return ""
		}
		path[i], figures[i], s = s, f.performance.Segments[j], heading.Ahead(f.net, f.graph, s)
	}
	next, around := figures[1], min(*figures[0].FreeSpeed, *figures[2].FreeSpeed)
	if next.FreeSource == survey.FromNetwork || !queues.ReadsSlow(*next.FreeSpeed, around) || f.tally.Segments[path[1]].Congested() > f.tally.Segments[path[0]].Congested() {
		return ""
	}
	return fmt.Sprintf("The next segment, %s, reaches only %s on a free road, against at least %s on either side, yet is less often congested. If its detector reads low, it cuts longer queues in two, and this place ranks too high.",
		shorten(next.ID, maxName), f.amount(*next.FreeSpeed, "km/h"), f.amount(around, "km/h"))
}
