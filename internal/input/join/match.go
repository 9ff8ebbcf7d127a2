package join

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// The reasons for which a detector has no segment.
const (
	unknownSegment  = "unknown segment id"
	unknownSite     = "site that is not a node and has no place"
	unsureSpelling  = "id that could be either of two in the network"
	unknownInLayout = "segment in --detectors that is not in the network"
	notInLayout     = "detector that --detectors does not list for its site"
	noEntry         = "site at a node that no segment enters"
	noSuchSide      = "no segment enters the site from the approach's side"
	tooFar          = "site beyond --snap-distance of any road"
	otherSpace      = "site whose coordinates are not of the network's kind"
	outclaimed      = "detector whose segments are better measured by others"
)

// match is what a detector might measure, or the reason why there is nothing.
type match struct {
	way    Way
	claims []claim
	reason string
}

// claim is a detector's case for one segment.
type claim struct {
	segment  road.Segment
	turn     float64 // between the approach and the segment; 180 if there is no direction
	distance float64 // from the site, if that is to count
}

// matcher finds the segments of detectors.
type matcher struct {
	net      *road.Network
	options  Options
	segments *spellings[road.Segment]
	nodes    *spellings[road.Node]
	entering [][]road.Segment          // by node
	lanes    map[string][]road.Segment // inferred segments, by the <site>/<number> that their ids list
	plane    sites.Plane
}

func newMatcher(net *road.Network, o Options) *matcher {
	o.SnapDistance = cmp.Or(o.SnapDistance, DefaultSnapDistance)
	m := &matcher{
		net: net, options: o, plane: sites.NewPlane(net.Space, net.Points),
		segments: &spellings[road.Segment]{ids: net.SegmentIDs, exact: net.Segment},
		nodes:    &spellings[road.Node]{ids: net.NodeIDs, exact: net.Node},
		entering: make([][]road.Segment, net.NumNodes()), lanes: map[string][]road.Segment{},
	}
	for s := range road.Segment(net.NumSegments()) {
		m.entering[net.To[s]] = append(m.entering[net.To[s]], s)
		for _, key := range listedDetectors(net.SegmentIDs[s]) {
			m.lanes[key] = append(m.lanes[key], s)
		}
	}
	return m
}

// matchAll returns a match for each probe.
func (m *matcher) matchAll(probes []probe) []match {
	areSites := m.areSites(probes)
	matches := make([]match, len(probes))
	var loose []int
	for i, p := range probes {
		matches[i] = m.match(p, areSites)
		if r := matches[i].reason; (r == unknownSegment || r == unknownSite) && road.Placed(p.place) {
			loose = append(loose, i)
		}
	}
	m.snap(probes, loose, matches)
	m.settle(matches)
	return matches
}

// areSites reports whether a log's own ids name nodes rather than segments. Both
// are often small numbers, so it is decided for all of them at once.
func (m *matcher) areSites(probes []probe) bool {
	count := func(found func(key string) bool) (n int) {
		for _, p := range probes {
			if !p.ofSite && found(p.Key) {
				n++
			}
		}
		return n
	}
	segments := count(m.segments.has)
	return segments < count(func(string) bool { return true }) && count(m.nodes.has) > segments
}

func (m *matcher) match(p probe, areSites bool) match {
	if segments := m.lanes[p.site+"/"+sites.Plain(p.Number)]; p.Approach == "" && segments != nil {
		return claimAll(BySegmentID, segments)
	}
	if found, ok := m.byLayout(p); ok {
		return found
	}
	if p.ofSite || !areSites {
		if found, ok := m.bySegmentID(p); ok {
			return found
		}
	}
	if p.ofSite || areSites {
		return m.byNodeID(p)
	}
	return match{reason: unknownSegment}
}

func (m *matcher) byLayout(p probe) (match, bool) {
	var segments []road.Segment
	named := false
	for _, lane := range p.lanes {
		named = named || lane.Segment != ""
		if s, found := m.segments.find(lane.Segment); found == present && !slices.Contains(segments, s) {
			segments = append(segments, s)
		}
	}
	if len(segments) == 0 {
		return match{reason: unknownInLayout}, named
	}
	return claimAll(ByLayout, segments), true
}

func (m *matcher) bySegmentID(p probe) (match, bool) {
	s, found := m.segments.find(p.Key)
	if found == absent && p.ofSite {
		s, found = m.segments.find(p.armID())
		// Only the loop that stands for a whole site shares its number by design.
		if found == present && p.Approach == "" && !m.isLoopOf(s, p.site) {
			found = absent
		}
	}
	switch {
	case found == unsure:
		return match{reason: unsureSpelling}, true
	case found == absent || !p.ofSite && m.isElsewhere(p, m.line(s)):
		return match{}, false
	default:
		return claimAll(BySegmentID, []road.Segment{s}), true
	}
}

func (m *matcher) isLoopOf(s road.Segment, site string) bool {
	return m.net.From[s] == m.net.To[s] && sites.Plain(m.net.NodeIDs[m.net.To[s]]) == site
}

func (m *matcher) byNodeID(p probe) match {
	if p.listed && len(p.lanes) == 0 {
		return match{reason: notInLayout}
	}
	node, found := m.nodes.find(cmp.Or(p.Site, p.Key))
	switch {
	case found == unsure:
		return match{reason: unsureSpelling}
	case found == absent || m.isElsewhere(p, m.spot(node)):
		return match{reason: unknownSite}
	case len(m.entering[node]) == 0:
		return match{reason: noEntry}
	}
	return match{ByNodeID, m.enter(node, p.sides()), noSuchSide}
}

func claimAll(way Way, segments []road.Segment) match {
	found := match{way: way}
	for _, s := range segments {
		found.claims = append(found.claims, claim{segment: s})
	}
	return found
}

// settle leaves each segment to the detectors with the best claim, so that the
// count of a whole site is never added to that of one of its approaches.
func (m *matcher) settle(matches []match) {
	standing := func(way Way, c claim) [3]float64 { return [3]float64{float64(way), c.turn, c.distance} }
	best := slices.Repeat([][3]float64{{math.Inf(1)}}, m.net.NumSegments())
	for _, found := range matches {
		for _, c := range found.claims {
			if own := standing(found.way, c); slices.Compare(own[:], best[c.segment][:]) < 0 {
				best[c.segment] = own
			}
		}
	}
	for i := range matches {
		if found := &matches[i]; len(found.claims) > 0 {
			found.reason = outclaimed
			found.claims = slices.DeleteFunc(found.claims, func(c claim) bool { return standing(found.way, c) != best[c.segment] })
		}
	}
}
