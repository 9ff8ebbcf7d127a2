package join

import (
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// describe returns the detector that a log would have under an id.
func (r *Roster) describe(id string) detector {
	d := logs.Detector{Key: id, Point: road.Nowhere()}
	site, within, _ := strings.Cut(id, "/")
	if site == "" || within == "" || r.isWholeID(id) {
		return r.tables.describe(d)
	}
	d.Site = sites.Plain(site)
	approach, lane, hasLane := strings.Cut(within, "/")
	switch {
	case hasLane && lane != "" && strings.Trim(lane, "0123456789") == "":
		within = approach + "/" + sites.Plain(lane)
		d.Approach, d.Number = approach, within
	case r.isApproach(d.Site, within):
		d.Approach, _, _ = strings.Cut(within, " #")
	default:
		within = sites.Plain(within)
		d.Number = within
	}
	d.Key = d.Site + "/" + within
	return r.tables.describe(d)
}

// isWholeID reports whether an id with a slash is known as it stands, as node/17 may be.
func (r *Roster) isWholeID(id string) bool {
	_, isNode := r.net.Node(id)
	_, isSite := r.tables.places[id]
	return isNode || isSite || r.tables.layout[id] != nil ||
		slices.ContainsFunc(r.tables.byKey[id], func(l sites.Lane) bool { return l.Site == "" })
}

// isApproach reports whether a name within a site is an approach's, and not a detector's
// number. A log shows that by its columns, but an id does not.
func (r *Roster) isApproach(site, name string) bool {
	folded := sites.Fold(sites.Plain(name))
	for _, lane := range r.tables.layout[site] {
		if sites.Fold(sites.Plain(lane.Detector)) == folded {
			return false
		}
	}
	return slices.ContainsFunc(r.tables.layout[site], func(l sites.Lane) bool { return sites.Fold(l.Approach) == folded }) ||
		strings.Contains(folded, " ") && !strings.ContainsAny(folded[len(folded)-1:], "0123456789") ||
		sites.ParseApproach(name).Directed
}

// idKind says what an id could name. Only an id that is not a part of a site has any but
// the first of these.
type idKind uint8

const (
	kindKnown idKind = 1 << iota
	kindPlain        // it is not a part of a site
	kindSegment
	kindNode
	kindListed // the tables give it a segment or a place
	kindNamed  // a row of the layout gives it, and not a part of it, a segment
	kindFar    // its place is far from the segment that has its id
)

func (r *Roster) kindOf(d detector) idKind {
	if d.partOfSite {
		return kindKnown
	}
	kind, m := kindKnown|kindPlain, r.needMatcher()
	if m.segments.has(d.Key) {
		kind |= kindSegment
	}
	if s, found := m.segments.find(d.Key); found == present && m.isFarFrom(d, m.line(s)) {
		kind |= kindFar
	}
	if m.nodes.has(d.Key) {
		kind |= kindNode
	}
	if road.Placed(d.place) || slices.ContainsFunc(d.lanes, func(l sites.Lane) bool { return l.Segment != "" }) {
		kind |= kindListed
	}
	if slices.ContainsFunc(d.lanes, func(l sites.Lane) bool { return l.Segment != "" && (!d.listed || l.Detector == "") }) {
		kind |= kindNamed
	}
	return kind
}

func (r *Roster) kindOfSender(sender road.Segment) idKind {
	r.kinds = extend(r.kinds, r.numSenders())
	if r.kinds[sender] == 0 {
		r.kinds[sender] = r.kindOf(r.describe(r.ID(sender)))
	}
	return r.kinds[sender]
}

// Meaning says what the plain ids of a feed name. With neither field set, the id of a
// segment is that segment.
type Meaning struct {
	Nodes  bool // as matcher.idsAreNodes decides for a log
	Listed bool // they are the sites or detectors of the tables, even where a segment has the same id
}

// idCounts counts ids by what they could name.
type idCounts struct{ segments, nodes, listed, named, far int }

func (c *idCounts) add(kind idKind, n int) {
	if kind&kindSegment != 0 {
		c.segments += n
	}
	if kind&kindNode != 0 {
		c.nodes += n
	}
	if kind&kindListed != 0 {
		c.listed += n
	}
	if kind&kindNamed != 0 {
		c.named += n
	}
	if kind&kindFar != 0 {
		c.far += n
	}
}

// meaning returns the meaning that most ids fit. Once a tick has been read as segments, it
// takes over twice as many to change that, so that a few stray ids cannot.
//
// A state's table of sites has most small numbers, so a tie goes to the segments unless the
// layout names the ids themselves, or the ids are most of the tables' sites.
func (c idCounts) meaning(was Meaning, settled bool, numSites int) Meaning {
	winsTie := c.named >= max(c.segments, 1) || c.far > 0 && 2*c.listed > numSites
	now := Meaning{Nodes: c.nodes > c.segments, Listed: c.listed > c.segments || c.listed == c.segments && winsTie}
	if settled {
		now.Nodes = now.Nodes && (was.Nodes || c.nodes > 2*c.segments)
		now.Listed = now.Listed && (was.Listed || c.listed > 2*c.segments)
	}
	return now
}

// isSegment reports whether a sender is the segment of its number, with no need to match it.
func (r *Roster) isSegment(sender road.Segment, m Meaning) bool {
	return r.hasSegmentID(sender) && (m == Meaning{} || r.kindOfSender(sender)&kindPlain == 0)
}

func (r *Roster) needMatcher() *matcher {
	if r.matcher == nil {
		r.matcher = newMatcher(r.net, r.options)
		r.matcher.findNear(r.tables.places) // all at once, and not a pass for each new site
	}
	return r.matcher
}

func (r *Roster) match(detectors []detector, m Meaning, measure road.Measure) []match {
	if len(detectors) == 0 {
		return nil
	}
	return r.needMatcher().matchEach(detectors, m.Nodes, measure)
}

// extend returns a list that has at least n elements.
func extend[T any](list []T, n int) []T { return append(list, make([]T, max(0, n-len(list)))...) }
