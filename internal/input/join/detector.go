package join

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// detector is a logs.Detector with what the user's tables of sites and detectors add.
// The table of detectors is called the layout.
type detector struct {
	logs.Detector
	canonical  string // the same for all spellings of its key
	site       string // as sites.Plain writes it; the key, if the log names no site
	partOfSite bool   // its key names a part of a site

	lanes  []sites.Lane // its rows in the layout
	listed bool         // the layout has rows for its site
	place  orb.Point    // of its site
	space  road.Space   // of that place
}

// tables are the user's tables of detectors and sites, indexed.
type tables struct {
	layout map[string][]sites.Lane // by site
	byKey  map[string][]sites.Lane // rows that give a detector's whole key
	places map[string]orb.Point    // by site
	space  road.Space              // of those places
}

func newTables(o Options) *tables {
	t := &tables{layout: map[string][]sites.Lane{}, byKey: map[string][]sites.Lane{}, space: o.SitesSpace}
	for _, lane := range o.Layout {
		site := sites.Plain(lane.Site)
		t.layout[site] = append(t.layout[site], lane)
		if key := canonicalID(lane.Detector); key != "" {
			t.byKey[key] = append(t.byKey[key], lane)
		}
	}
	given := map[string][]orb.Point{}
	for _, s := range o.Sites {
		if site := sites.Plain(s.ID); road.Placed(s.Point) {
			given[site] = append(given[site], s.Point)
		}
	}
	t.places = centres(given)
	return t
}

func centres(bySite map[string][]orb.Point) map[string]orb.Point {
	places := make(map[string]orb.Point, len(bySite))
	for site, points := range bySite {
		places[site] = sites.Centre(points)
	}
	return places
}

// describe adds to a detector what the tables say of it.
func (t *tables) describe(logged logs.Detector) detector {
	d := detector{Detector: logged, canonical: canonicalID(logged.Key), site: sites.Plain(cmp.Or(logged.Site, logged.Key)), place: road.Nowhere()}
	d.partOfSite = d.site != sites.Plain(d.Key)
	d.listed = len(t.layout[d.site]) > 0
	for _, lane := range t.layout[d.site] {
		if d.isOn(lane) {
			d.lanes = append(d.lanes, lane)
		}
	}
	if rows := t.byKey[d.canonical]; !d.listed && !slices.ContainsFunc(rows, func(l sites.Lane) bool { return l.Site != rows[0].Site }) {
		d.lanes = rows
	}
	if place, ok := t.places[d.site]; ok {
		d.place, d.space = place, t.space
	}
	return d
}

// describeDetectors returns the log's detectors that have a key, in order of key.
func describeDetectors(l *logs.Log, o Options) []detector {
	t, detectors := newTables(o), make([]detector, 0, l.NumDetectors())
	for _, logged := range l.Detectors() {
		if site, ok := l.Places.Sites[logged.Key]; ok && !road.Placed(logged.Point) {
			logged.Point = site.Point
		}
		if logged.Key != "" {
			detectors = append(detectors, t.describe(logged))
		}
	}
	if o.SitesSpace != road.Projected {
		placeByLog(detectors)
	}
	return detectors
}

// isOn reports whether a row of the layout for the detector's site is about it.
func (d detector) isOn(lane sites.Lane) bool {
	same := func(a, b string) bool { return a != "" && sites.Fold(sites.Plain(a)) == sites.Fold(sites.Plain(b)) }
	if same(lane.Detector, d.Approach) || same(lane.Detector, strings.TrimPrefix(d.Key, d.Site+"/")) {
		return true
	}
	if lane.Approach != "" && d.Approach != "" {
		return same(lane.Approach, d.Approach) && (d.Number == "" || lane.Detector == "" || same(lane.Detector, d.Number))
	}
	return !d.partOfSite || lane.Detector == "" || same(lane.Detector, d.Number)
}

// placeByLog puts each site that has no place in the middle of its detectors in the log.
func placeByLog(detectors []detector) {
	logged := map[string][]orb.Point{}
	for _, d := range detectors {
		if at := d.Point; road.Placed(at) && at[0] != 0 && at[1] != 0 {
			logged[d.site] = append(logged[d.site], at)
		}
	}
	places := centres(logged)
	for i := range detectors {
		d := &detectors[i]
		if place, ok := places[d.site]; ok && !road.Placed(d.place) {
			d.place, d.space = place, road.Degrees
		}
	}
}

// approaches returns the names of the approaches on which the detector lies.
func (d detector) approaches() []string {
	if d.Approach != "" {
		return []string{d.Approach}
	}
	var names []string
	for _, lane := range d.lanes {
		if lane.Approach != "" {
			names = append(names, lane.Approach)
		}
	}
	return names
}

// sides returns the bearings from which the detector's traffic comes, if known.
func (d detector) sides() []float64 {
	var sides []float64
	for _, name := range d.approaches() {
		if a := sites.ParseApproach(name); a.Directed {
			sides = append(sides, a.Side)
		}
	}
	return sides
}

// canonicalID returns the spelling that an id shares with its other spellings. In
// <site>/<name>, letter case and underscores do not count.
func canonicalID(id string) string {
	if site, name, ok := strings.Cut(id, "/"); ok && strings.Contains(sites.Fold(name), " ") {
		return sites.Plain(site) + "/" + sites.Fold(name)
	}
	return sites.Plain(id)
}
