package netdiff

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// Diff is how one network differs from the one before it.
type Diff struct {
	Before, After *road.Network
	Previous      []road.Segment // by segment of After: its match in Before, or None
	Next          []road.Segment // by segment of Before: its match in After, or None

	// Each list is in rising order of segment.
	Added   []road.Segment // of After
	Removed []road.Segment // of Before
	Changed []Change

	Reordered bool // the segments that both have come in another order
}

// Change is a segment that both networks have, and that differs.
type Change struct {
	Segment    road.Segment // of After
	Properties []Property   // those that differ, in the order of the constants
}

// Property is something about a segment that can change. Its value is the name that
// users see.
type Property string

// The properties.
const (
	Nodes       Property = "nodes"
	Length      Property = "length"
	FreeSpeed   Property = "free speed"
	Lanes       Property = "lanes"
	Name        Property = "name"
	Coordinates Property = "coordinates"
	Passages    Property = "passages" // the segments that it leads to without sharing a node
	Cost        Property = "cost"
	OSMNodes    Property = "OpenStreetMap nodes"
	Junctions   Property = "junction lengths"
)

// Compare returns how after differs from before.
func Compare(before, after *road.Network) *Diff {
	d := &Diff{Before: before, After: after, Previous: Match(after, before)}
	d.Next = Invert(d.Previous, before.NumSegments())
	for p, s := range d.Next {
		if s == None {
			d.Removed = append(d.Removed, road.Segment(p))
		}
	}
	c := comparer{before: before, after: after, passagesBefore: passages(before), passagesAfter: passages(after)}
	last := None
	for s := range road.Segment(after.NumSegments()) {
		p := d.Previous[s]
		if p == None {
			d.Added = append(d.Added, s)
			continue
		}
		d.Reordered, last = d.Reordered || p < last, p
		if properties := c.differences(p, s); len(properties) > 0 {
			d.Changed = append(d.Changed, Change{s, properties})
		}
	}
	return d
}

// Same reports whether the networks do not differ, even in their order.
func (d *Diff) Same() bool {
	return len(d.Added)+len(d.Removed)+len(d.Changed) == 0 && !d.Reordered && d.Before.Space == d.After.Space
}

// Shared returns the number of ids that both networks have.
func (d *Diff) Shared() int { return len(d.Previous) - len(d.Added) }

// Describe says how one property of a segment of After has changed, as in
// `segment "a" has 3 lanes, not 2`.
func (d *Diff) Describe(s road.Segment, property Property) string {
	before, after, p := d.Before, d.After, d.Previous[s]
	var how string
	switch property {
	case Nodes:
		how = fmt.Sprintf("joins nodes %q, not %q", ends(after, s), ends(before, p))
	case Length:
		how = fmt.Sprintf("is %v m long, not %v", after.Lengths[s], before.Lengths[p])
	case FreeSpeed:
		how = fmt.Sprintf("has a free speed of %v km/h, not %v", after.FreeSpeeds[s], before.FreeSpeeds[p])
	case Lanes:
		how = fmt.Sprintf("has %d lanes, not %d", after.Lanes[s], before.Lanes[p])
	case Name:
		how = fmt.Sprintf("is named %q, not %q", after.Names[s], before.Names[p])
	case Passages:
		how = "leads to other segments"
	case Cost:
		how = "has another cost"
	default:
		how = "has other " + string(property)
	}
	return fmt.Sprintf("segment %q %s", after.SegmentIDs[s], how)
}

// comparer compares segments of two networks.
type comparer struct {
	before, after                 *road.Network
	passagesBefore, passagesAfter map[road.Segment][]string
	lineBefore, lineAfter         orb.LineString // working memory
}

// differences lists the properties in which s, of the network after, differs from p.
func (c *comparer) differences(p, s road.Segment) (properties []Property) {
	note := func(property Property, same bool) {
		if !same {
			properties = append(properties, property)
		}
	}
	before, after := c.before, c.after
	c.lineBefore, c.lineAfter = before.AppendLine(c.lineBefore[:0], p), after.AppendLine(c.lineAfter[:0], s)
	note(Nodes, ends(before, p) == ends(after, s))
	note(Length, before.Lengths[p] == after.Lengths[s])
	note(FreeSpeed, before.FreeSpeeds[p] == after.FreeSpeeds[s])
	note(Lanes, before.Lanes[p] == after.Lanes[s])
	note(Name, before.Names[p] == after.Names[s])
	note(Coordinates, c.lineBefore.Equal(c.lineAfter))
	note(Passages, slices.Equal(c.passagesBefore[p], c.passagesAfter[s]))
	note(Cost, slices.Equal(entry(before.Costs, p), entry(after.Costs, s)))
	note(OSMNodes, slices.EqualFunc(entry(before.OSMNodes, p), entry(after.OSMNodes, s), slices.Equal))
	note(Junctions, slices.Equal(entry(before.JunctionLengths, p), entry(after.JunctionLengths, s)))
	return properties
}

func ends(n *road.Network, s road.Segment) [2]string {
	return [2]string{n.NodeIDs[n.From[s]], n.NodeIDs[n.To[s]]}
}

// entry returns the one entry of s in a column, or nothing if the network lacks the column.
func entry[T any](column []T, s road.Segment) []T {
	if len(column) == 0 {
		return nil
	}
	return column[s : s+1]
}

// passages lists the sorted ids of the segments that each segment has a passage to.
func passages(n *road.Network) map[road.Segment][]string {
	onward := map[road.Segment][]string{}
	for _, passage := range n.Passages {
		onward[passage[0]] = append(onward[passage[0]], n.SegmentIDs[passage[1]])
	}
	for _, ids := range onward {
		slices.Sort(ids)
	}
	return onward
}
