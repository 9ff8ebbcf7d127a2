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

// describeDetectors returns the log's detectors that have a key, in order of key.
func describeDetectors(l *logs.Log, o Options) []detector {
	layout := map[string][]sites.Lane{} // by site
	byKey := map[string][]sites.Lane{}  // rows that give a detector's whole key
	for _, lane := range o.Layout {
		site := sites.Plain(lane.Site)
		layout[site] = append(layout[site], lane)
		if key := canonicalID(lane.Detector); key != "" {
			byKey[key] = append(byKey[key], lane)
		}
	}

	detectors := make([]detector, 0, l.NumDetectors())
	for _, logged := range l.Detectors() {
		if logged.Key == "" {
			continue
		}
		d := detector{Detector: logged, canonical: canonicalID(logged.Key), site: sites.Plain(cmp.Or(logged.Site, logged.Key))}
		d.partOfSite = d.site != sites.Plain(d.Key)
		d.listed = len(layout[d.site]) > 0
		for _, lane := range layout[d.site] {
			if d.isOn(lane) {
				d.lanes = append(d.lanes, lane)
			}
		}
		if rows := byKey[d.canonical]; !d.listed && !slices.ContainsFunc(rows, func(l sites.Lane) bool { return l.Site != rows[0].Site }) {
			d.lanes = rows
		}
		detectors = append(detectors, d)
	}
	placeDetectors(detectors, o)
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

// placeDetectors gives each detector the place of its site: from the table of sites, or
// else from the middle of the site's detectors in the log.
func placeDetectors(detectors []detector, o Options) {
	given, logged := map[string][]orb.Point{}, map[string][]orb.Point{}
	for _, s := range o.Sites {
		if site := sites.Plain(s.ID); road.Placed(s.Point) {
			given[site] = append(given[site], s.Point)
		}
	}
	for _, d := range detectors {
		if at := d.Point; road.Placed(at) && at[0] != 0 && at[1] != 0 && o.SitesSpace != road.Projected {
			logged[d.site] = append(logged[d.site], at)
		}
	}
	for _, places := range []map[string][]orb.Point{given, logged} {
		for site, points := range places {
			places[site] = []orb.Point{sites.Centre(points)}
		}
	}
	for i := range detectors {
		switch d := &detectors[i]; {
		case given[d.site] != nil:
			d.place, d.space = given[d.site][0], o.SitesSpace
		case logged[d.site] != nil:
			d.place, d.space = logged[d.site][0], road.Degrees
		default:
			d.place = road.Nowhere()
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
