package places

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// names gives each partition a name that no other has, given the partition of every segment.
// Partitions that would have the same name all take a more exact one.
func (n *namer) names(partitions []logical.Partition) map[logical.Partition]string {
	areas := n.areas(partitions)
	choices := map[logical.Partition][]string{}
	for id, a := range areas {
		choices[id] = n.choices(id, a)
	}
	for clashed := true; clashed; {
		clashed = false
		owners := map[string][]logical.Partition{}
		for id, names := range choices {
			owners[names[0]] = append(owners[names[0]], id)
		}
		for _, ids := range owners {
			for _, id := range ids {
				if len(ids) > 1 && len(choices[id]) > 1 {
					choices[id], clashed = choices[id][1:], true
				}
			}
		}
	}
	names := map[logical.Partition]string{}
	for id, list := range choices {
		names[id] = list[0]
	}
	return names
}

// area sums up the segments of one partition.
type area struct {
	roads  map[int32]float64 // the weight that it has of each named road
	x, y   float64           // the sum of the positions of its segments
	placed float64           // how many have one
	first  road.Segment
}

func (n *namer) areas(partitions []logical.Partition) map[logical.Partition]*area {
	areas := map[logical.Partition]*area{}
	for s, id := range partitions {
		if id == logical.Island {
			continue
		}
		a := areas[id]
		if a == nil {
			a = &area{roads: map[int32]float64{}, first: road.Segment(s)}
			areas[id] = a
		}
		if n.roadOf[s] != unnamed {
			a.roads[n.roadOf[s]] += n.weights[s]
		}
		if p := n.positions[s]; road.Placed(p) {
			a.x, a.y, a.placed = a.x+p[0], a.y+p[1], a.placed+1
		}
	}
	return areas
}

// choices lists the names that a partition may have, the plainest first. The last ends in its
// id, so it is like no other's last.
func (n *namer) choices(id logical.Partition, a *area) []string {
	roads := n.mainRoads(a)
	direction, ring := a.whereabouts()
	switch {
	case roads != "" && direction != "":
		return []string{roads, roads + ", " + direction, fmt.Sprintf("%s, area %d", roads, id)}
	case roads != "":
		return []string{roads, roads + " at " + n.net.SegmentIDs[a.first], fmt.Sprintf("%s, area %d", roads, id)}
	case direction != "":
		return []string{capitalised(direction), capitalised(ring + direction), fmt.Sprintf("%s %d", capitalised(direction), id)}
	}
	return []string{fmt.Sprintf("Area %d", id)}
}

// mainRoads names the two roads of which an area has most, or one if two would be too long.
// Their order is that of the whole network, so it does not change when one overtakes the other.
func (n *namer) mainRoads(a *area) string {
	roads := slices.SortedFunc(maps.Keys(a.roads), func(p, q int32) int { return cmp.Or(cmp.Compare(a.roads[q], a.roads[p]), cmp.Compare(p, q)) })
	if len(roads) == 0 {
		return ""
	}
	if len(roads) > 1 {
		both := n.roads[min(roads[0], roads[1])] + " & " + n.roads[max(roads[0], roads[1])]
		if utf8.RuneCountInString(both) <= maxLetters {
			return both
		}
	}
	return n.roads[roads[0]]
}

// The distances from the middle of the network, in units of its radius, within which an area is
// the centre, and within which it is inner. On a round city they take in 6% and 50% of the roads.
const (
	centreRadius = 0.35
	innerRadius  = 1
)

var compass = []string{"east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"}

// whereabouts says in which direction from the middle of the network an area lies, and
// whether it is "inner " or "outer ". Without coordinates both are empty.
func (a *area) whereabouts() (direction, ring string) {
	if a.placed == 0 {
		return "", ""
	}
	direction = compass[(int(math.Round(math.Atan2(a.y, a.x)/(math.Pi/4)))+len(compass))%len(compass)]
	switch distance := math.Hypot(a.x, a.y) / a.placed; {
	case distance < centreRadius:
		return "centre", direction + " "
	case distance < innerRadius:
		return direction, "inner "
	}
	return direction, "outer "
}

func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
