package queues

import (
	"slices"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// MainLine returns a path from the tail of a queue to its bottleneck. It keeps to the road
// as far back as it can, and includes the segments without levels that the queue reaches
// across. For an Undirected queue it is only the bottleneck.
func MainLine(net *road.Network, g *road.Graph, q Queue) []road.Segment {
	line, used := []road.Segment{q.Bottleneck}, map[road.Segment]bool{q.Bottleneck: true}
	waits := func(s road.Segment) bool {
		_, found := slices.BinarySearch(q.Segments, s)
		return found && !used[s]
	}
	for q.Front != Undirected {
		more := stepBack(net, g, line[len(line)-1], waits, used)
		if more == nil {
			break
		}
		for _, s := range more {
			line, used[s] = append(line, s), true
		}
	}
	slices.Reverse(line)
	return line
}

// stepBack returns the segments from just before s back to the next that waits, or nil.
func stepBack(net *road.Network, g *road.Graph, s road.Segment, waits func(road.Segment) bool, used map[road.Segment]bool) (path []road.Segment) {
	behind := heading.Behind(net, g, s)
	if behind != heading.None && waits(behind) {
		return []road.Segment{behind}
	}
	for _, u := range g.Adjacent(s) {
		if waits(u) && slices.Contains(g.Next(u), s) {
			return []road.Segment{u}
		}
	}
	for ; behind != heading.None && !used[behind] && len(path) <= maxGapSegments; behind = heading.Behind(net, g, behind) {
		path = append(path, behind)
		if waits(behind) {
			return path
		}
	}
	return nil
}

// RunsOffTheEdge reports whether a queue reaches back along its own road to a segment that no
// other feeds, so that it may be longer than the network shows.
func RunsOffTheEdge(net *road.Network, g *road.Graph, q Queue) bool {
	tail := MainLine(net, g, q)[0]
	feeds := func(u road.Segment) bool { return slices.Contains(g.Next(u), tail) && !heading.Twins(net, tail, u) }
	return q.Front != Undirected && net.Names[tail] == net.Names[q.Bottleneck] && !slices.ContainsFunc(g.Adjacent(tail), feeds)
}

// Extend returns a path with up to so many more segments of its road before it, and after it.
func Extend(net *road.Network, g *road.Graph, path []road.Segment, before, after int) []road.Segment {
	path = slices.Clone(path)
	for range before {
		if s := heading.Behind(net, g, path[0]); s != heading.None && !slices.Contains(path, s) {
			path = slices.Insert(path, 0, s)
		}
	}
	for range after {
		if s := heading.Ahead(net, g, path[len(path)-1]); s != heading.None && !slices.Contains(path, s) {
			path = append(path, s)
		}
	}
	return path
}
