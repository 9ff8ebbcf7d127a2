// Package netdiff compares two versions of a road network. Segments are matched by id,
// whatever their order. It does no I/O.
package netdiff

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// None stands for a segment that the other network does not have.
const None road.Segment = -1

// Match returns, for each segment of net, the segment of other with the same id, or None.
func Match(net, other *road.Network) []road.Segment {
	matches := make([]road.Segment, net.NumSegments())
	for s, id := range net.SegmentIDs {
		matches[s] = None
		if s < other.NumSegments() && other.SegmentIDs[s] == id {
			matches[s] = road.Segment(s) // with no need for the lookup by id
		} else if match, ok := other.Segment(id); ok {
			matches[s] = match
		}
	}
	return matches
}

// Gather returns the values of one network's segments in the order of another. matches
// is Match(another, one), and a segment without a match gets missing.
func Gather[T any](values []T, matches []road.Segment, missing T) []T {
	gathered := make([]T, len(matches))
	for s, match := range matches {
		gathered[s] = missing
		if match != None {
			gathered[s] = values[match]
		}
	}
	return gathered
}

// Renumber returns the matches of these segments in rising order, and leaves out those
// that have none.
func Renumber(segments, matches []road.Segment) []road.Segment {
	var renumbered []road.Segment
	for _, s := range segments {
		if matches[s] != None {
			renumbered = append(renumbered, matches[s])
		}
	}
	slices.Sort(renumbered)
	return renumbered
}

// Invert turns Match(a, b) into Match(b, a), given the number of segments in b.
func Invert(matches []road.Segment, segments int) []road.Segment {
	inverse := slices.Repeat([]road.Segment{None}, segments)
	for s, match := range matches {
		if match != None {
			inverse[match] = road.Segment(s)
		}
	}
	return inverse
}

// Rewired reports, for each segment of the road graph after, whether it is new, or is
// adjacent to other segments than before. previous holds its match in the graph before.
func Rewired(before, after *road.Graph, previous []road.Segment) []bool {
	rewired := make([]bool, after.Len())
	for s, p := range previous {
		adjacent := after.Adjacent(road.Segment(s))
		rewired[s] = p == None || len(adjacent) != len(before.Adjacent(p)) ||
			slices.ContainsFunc(adjacent, func(u road.Segment) bool {
				_, found := slices.BinarySearch(before.Adjacent(p), previous[u])
				return !found
			})
	}
	return rewired
}
