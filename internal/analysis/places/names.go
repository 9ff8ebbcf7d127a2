package places

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/tailback/tailback/logical"
)

// names gives each partition a name that no other has.
// Partitions that would have the same name all take a more exact one.
func (n *namer) names(survey Survey) map[logical.Partition]string {
	choices := map[logical.Partition][]string{}
	for id, a := range survey {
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

// choices lists the names that a partition may have, the plainest first. The last ends in its
// id, so it is like no other's last.
func (n *namer) choices(id logical.Partition, a *Area) []string {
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
// The lesser road of the whole network comes first: fewer partitions share it, and the order does
// not change when one overtakes the other.
func (n *namer) mainRoads(a *Area) string {
	roads := a.ranked()
	if len(roads) == 0 {
		return ""
	}
	if len(roads) > 1 {
		both := n.roads[max(roads[0], roads[1])] + " & " + n.roads[min(roads[0], roads[1])]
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
func (a *Area) whereabouts() (direction, ring string) {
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
