package incidents

import (
	"slices"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// spillReach is how many congested segments are searched for the incident that a side street
// waits for. It bounds the time; a generated city has few such streets further away.
const spillReach = 200

// spillsFrom returns the nearest member of an incident that holds up the traffic of s from another
// road, or Nowhere. Where streets meet, an incident makes the daily jam only a little worse, but
// that then fills the side streets. Along a single road, spreading has been decided already.
func (f *Follower) spillsFrom(s road.Segment) road.Segment {
	type step struct {
		segment road.Segment
		turned  bool
	}
	queue := []step{{s, false}}
	for i := 0; i < len(queue) && len(queue) < spillReach; i++ {
		at, ways := queue[i], f.roads.Adjacent(queue[i].segment)
		if i == 0 {
			ways = f.roads.Next(s) // traffic that has a free road ahead waits for nothing else
		}
		for _, u := range ways {
			if f.levels[u] < f.options.Threshold || slices.ContainsFunc(queue, func(seen step) bool { return seen.segment == u }) {
				continue
			}
			turned := at.turned || !f.goesOnAs(at.segment, u) && !f.goesOnAs(u, at.segment)
			if turned && f.owners[u] != nil {
				return u
			}
			queue = append(queue, step{u, turned})
		}
	}
	return Nowhere
}

// goesOnAs reports whether u follows s on one road.
func (f *Follower) goesOnAs(s, u road.Segment) bool {
	return heading.Ahead(f.net, f.roads, s) == u && heading.Behind(f.net, f.roads, u) == s
}
