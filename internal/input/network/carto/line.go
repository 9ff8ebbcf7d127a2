package carto

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/road"
)

// maxParts bounds the work of Chain, which grows with the square of the parts.
const maxParts = 2000

// Reverse returns the segment that runs against l. Its id ends in ":r".
func Reverse(l road.Link) road.Link {
	l.ID, l.From, l.To = l.ID+":r", l.To, l.From
	l.Bends, l.OSMNodes = slices.Clone(l.Bends), slices.Clone(l.OSMNodes)
	slices.Reverse(l.Bends)
	slices.Reverse(l.OSMNodes)
	return l
}

// Bends returns a line without its first and last points, if those lie at its nodes.
func Bends(line orb.LineString, from, to orb.Point) orb.LineString {
	if len(line) > 0 && line[0] == from {
		line = line[1:]
	}
	if len(line) > 0 && line[len(line)-1] == to {
		line = line[:len(line)-1]
	}
	if len(line) == 0 {
		return nil
	}
	return line
}

// Chain joins the parts of a line, which may come in any order and direction,
// end to nearest end. The first part sets the direction. Chain overwrites its
// argument, and reports whether it had to bridge a gap.
func Chain(parts []orb.LineString) (line orb.LineString, bridged bool, err error) {
	switch {
	case len(parts) > maxParts:
		return nil, false, fmt.Errorf("a line has %d parts; the limit is %d", len(parts), maxParts)
	case len(parts) == 0 || slices.ContainsFunc(parts, func(p orb.LineString) bool { return len(p) < 2 }):
		return nil, false, errors.New("a line has fewer than two points")
	}
	line, parts = parts[0], parts[1:]
	for len(parts) > 0 {
		best, way, gap := 0, 0, math.Inf(1)
		for i, p := range parts {
			head, tail, last := line[0], line[len(line)-1], p[len(p)-1]
			for w, ends := range [4][2]orb.Point{{tail, p[0]}, {tail, last}, {head, last}, {head, p[0]}} {
				if d := planar.DistanceSquared(ends[0], ends[1]); d < gap {
					best, way, gap = i, w, d
				}
			}
		}
		next := parts[best]
		parts = slices.Delete(parts, best, best+1)
		if way%2 == 1 {
			next.Reverse()
		}
		if way >= 2 {
			line, next = next, line
		}
		if gap == 0 {
			next = next[1:]
		}
		line, bridged = append(line, next...), bridged || gap > 0
	}
	return line, bridged, nil
}
