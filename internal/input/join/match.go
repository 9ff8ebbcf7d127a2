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
	unknownSegment    = "unknown segment id"
	unknownSite       = "site that is not a node and has no place"
	ambiguousSpelling = "id that could be either of two in the network"
	unknownInLayout   = "segment in --detectors that is not in the network"
	notInLayout       = "detector that --detectors does not list for its site"
	noSegmentEnters   = "site at a node that no segment enters"
	noSuchSide        = "no segment enters the site from the approach's side"
	tooFar            = "site beyond --snap-distance of any road"
	otherSpace        = "site whose coordinates are not of the network's kind"
	betterMatched     = "detector whose segments are better measured by others"
)

// match is what a detector might measure, or the reason why there is nothing.
type match struct {
	way        Way
	candidates []candidate
	reason     string
}

// candidate is a segment that a detector may measure, and how well it fits.
type candidate struct {
	segment  road.Segment
	turn     float64 // degrees between the approach and the segment; 180 if there is no direction
	distance float64 // from the site; 0 if distance is not to decide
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
	near     map[string][]candidate // by site; see findNear
}

func newMatcher(net *road.Network, o Options) *matcher {
	o.SnapDistance = cmp.Or(o.SnapDistance, DefaultSnapDistance)
	m := &matcher{
		net: net, options: o, plane: sites.NewPlane(net.Space, net.Points),
		segments: &spellings[road.Segment]{ids: net.SegmentIDs, exact: net.Segment},
		nodes:    &spellings[road.Node]{ids: net.NodeIDs, exact: net.Node},
		entering: make([][]road.Segment, net.NumNodes()), lanes: map[string][]road.Segment{}, near: map[string][]candidate{},
	}
	for s := range road.Segment(net.NumSegments()) {
		m.entering[net.To[s]] = append(m.entering[net.To[s]], s)
		for _, key := range listedDetectors(net.SegmentIDs[s]) {
			m.lanes[key] = append(m.lanes[key], s)
		}
	}
	return m
}

// matchAll returns a match for each detector.
func (m *matcher) matchAll(detectors []detector) []match {
	matches := m.matchEach(detectors, m.idsAreNodes(detectors), m.options.Measure)
	m.keepBest(matches)
	return matches
}

// matchEach returns what each detector would measure if there were no others.
func (m *matcher) matchEach(detectors []detector, idsAreNodes bool, measure road.Measure) []match {
	matches := make([]match, len(detectors))
	var unmatched []int
	for i, d := range detectors {
		matches[i] = m.match(d, idsAreNodes)
		if r := matches[i].reason; (r == unknownSegment || r == unknownSite) && road.Placed(d.place) {
			unmatched = append(unmatched, i)
		}
	}
	m.snap(detectors, unmatched, matches, measure)
	return matches
}

// idsAreNodes reports whether a log's own ids name nodes rather than segments. Both
// are often small numbers, so it is decided for all of them at once.
func (m *matcher) idsAreNodes(detectors []detector) bool {
	count := func(found func(key string) bool) (n int) {
		for _, d := range detectors {
			if !d.partOfSite && found(d.Key) {
				n++
			}
		}
		return n
	}
	segments := count(m.segments.has)
	return segments < count(func(string) bool { return true }) && count(m.nodes.has) > segments
}

// match tries the layout and the ids. Matching by coordinates is left to snap.
func (m *matcher) match(d detector, idsAreNodes bool) match {
	if segments := m.lanes[d.site+"/"+sites.Plain(d.Number)]; d.Approach == "" && segments != nil {
		return matchTo(BySegmentID, segments)
	}
	if found, ok := m.byLayout(d); ok {
		return found
	}
	if d.partOfSite || !idsAreNodes {
		if found, ok := m.bySegmentID(d); ok {
			return found
		}
	}
	if d.partOfSite || idsAreNodes {
		return m.byNodeID(d)
	}
	return match{reason: unknownSegment}
}

func (m *matcher) byLayout(d detector) (match, bool) {
	var segments []road.Segment
	named := false
	for _, lane := range d.lanes {
		named = named || lane.Segment != ""
		if s, found := m.segments.find(lane.Segment); found == present && !slices.Contains(segments, s) {
			segments = append(segments, s)
		}
	}
	if len(segments) == 0 {
		return match{reason: unknownInLayout}, named
	}
	return matchTo(ByLayout, segments), true
}

func (m *matcher) bySegmentID(d detector) (match, bool) {
	s, found := m.segments.find(d.Key)
	if found == absent && d.partOfSite {
		s, found = m.segments.find(d.armID())
		// A segment may have a site's number by chance. It counts only if it is the
		// loop that stands for that whole site in an inferred network.
		if found == present && d.Approach == "" && !m.isLoopOf(s, d.site) {
			found = absent
		}
	}
	switch {
	case found == ambiguous:
		return match{reason: ambiguousSpelling}, true
	case found == absent || !d.partOfSite && m.isFarFrom(d, m.line(s)):
		return match{}, false
	default:
		return matchTo(BySegmentID, []road.Segment{s}), true
	}
}

func (m *matcher) isLoopOf(s road.Segment, site string) bool {
	return m.net.From[s] == m.net.To[s] && sites.Plain(m.net.NodeIDs[m.net.To[s]]) == site
}

func (m *matcher) byNodeID(d detector) match {
	if d.listed && len(d.lanes) == 0 {
		return match{reason: notInLayout}
	}
	node, found := m.nodes.find(cmp.Or(d.Site, d.Key))
	switch {
	case found == ambiguous:
		return match{reason: ambiguousSpelling}
	case found == absent || m.isFarFrom(d, m.nodeAsLine(node)):
		return match{reason: unknownSite}
	case len(m.entering[node]) == 0:
		return match{reason: noSegmentEnters}
	}
	return match{ByNodeID, m.intoNode(node, d.sides()), noSuchSide}
}

func matchTo(way Way, segments []road.Segment) match {
	found := match{way: way}
	for _, s := range segments {
		found.candidates = append(found.candidates, candidate{segment: s})
	}
	return found
}

// keepBest gives each segment only to the detectors that fit it best: by way, then by
// direction, then by distance. So the count of a whole site is never added to that of
// one of its approaches.
func (m *matcher) keepBest(matches []match) {
	rank := func(way Way, c candidate) [3]float64 { return [3]float64{float64(way), c.turn, c.distance} }
	best := slices.Repeat([][3]float64{{math.Inf(1)}}, m.net.NumSegments())
	for _, found := range matches {
		for _, c := range found.candidates {
			if own := rank(found.way, c); slices.Compare(own[:], best[c.segment][:]) < 0 {
				best[c.segment] = own
			}
		}
	}
	for i := range matches {
		if found := &matches[i]; len(found.candidates) > 0 {
			found.reason = betterMatched
			found.candidates = slices.DeleteFunc(found.candidates, func(c candidate) bool { return rank(found.way, c) != best[c.segment] })
		}
	}
}
