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

// probe is a detector with all that the log and the user's tables say of it.
type probe struct {
	logs.Detector
	identity string // the same for all spellings of its key
	site     string // plain; a detector that is of no site is its own
	ofSite   bool   // its key names a part of a site

	lanes  []sites.Lane // its rows in the layout
	listed bool         // the layout has rows for its site
	place  orb.Point    // of its site
	space  road.Space   // of that place
}

// newProbes returns a probe for each detector that has a key, in their order.
func newProbes(l *logs.Log, o Options) []probe {
	layout := map[string][]sites.Lane{} // by site
	byKey := map[string][]sites.Lane{}  // rows that give a detector's whole key
	for _, lane := range o.Layout {
		site := sites.Plain(lane.Site)
		layout[site] = append(layout[site], lane)
		if key := identityOf(lane.Detector); key != "" {
			byKey[key] = append(byKey[key], lane)
		}
	}

	probes := make([]probe, 0, l.NumDetectors())
	for _, d := range l.Detectors() {
		if d.Key == "" {
			continue
		}
		p := probe{Detector: d, identity: identityOf(d.Key), site: sites.Plain(cmp.Or(d.Site, d.Key))}
		p.ofSite = p.site != sites.Plain(d.Key)
		p.listed = len(layout[p.site]) > 0
		for _, lane := range layout[p.site] {
			if p.isOn(lane) {
				p.lanes = append(p.lanes, lane)
			}
		}
		if rows := byKey[p.identity]; !p.listed && !slices.ContainsFunc(rows, func(l sites.Lane) bool { return l.Site != rows[0].Site }) {
			p.lanes = rows
		}
		probes = append(probes, p)
	}
	placeProbes(probes, o)
	return probes
}

// isOn reports whether a row of the layout for the probe's site is about it.
func (p probe) isOn(lane sites.Lane) bool {
	same := func(a, b string) bool { return a != "" && sites.Fold(sites.Plain(a)) == sites.Fold(sites.Plain(b)) }
	if same(lane.Detector, p.Approach) || same(lane.Detector, strings.TrimPrefix(p.Key, p.Site+"/")) {
		return true
	}
	if lane.Approach != "" && p.Approach != "" {
		return same(lane.Approach, p.Approach) && (p.Number == "" || lane.Detector == "" || same(lane.Detector, p.Number))
	}
	return !p.ofSite || lane.Detector == "" || same(lane.Detector, p.Number)
}

// placeProbes gives each probe the place of its site: from the table of sites, or
// else from the middle of the site's detectors in the log.
func placeProbes(probes []probe, o Options) {
	given, logged := map[string][]orb.Point{}, map[string][]orb.Point{}
	for _, s := range o.Sites {
		if site := sites.Plain(s.ID); road.Placed(s.Point) {
			given[site] = append(given[site], s.Point)
		}
	}
	for _, p := range probes {
		if at := p.Point; road.Placed(at) && at[0] != 0 && at[1] != 0 && o.SitesSpace != road.Projected {
			logged[p.site] = append(logged[p.site], at)
		}
	}
	for _, places := range []map[string][]orb.Point{given, logged} {
		for site, points := range places {
			places[site] = []orb.Point{sites.Centre(points)}
		}
	}
	for i := range probes {
		switch p := &probes[i]; {
		case given[p.site] != nil:
			p.place, p.space = given[p.site][0], o.SitesSpace
		case logged[p.site] != nil:
			p.place, p.space = logged[p.site][0], road.Degrees
		default:
			p.place = road.Nowhere()
		}
	}
}

// approaches returns the names of the approaches on which the probe lies.
func (p probe) approaches() []string {
	if p.Approach != "" {
		return []string{p.Approach}
	}
	var names []string
	for _, lane := range p.lanes {
		if lane.Approach != "" {
			names = append(names, lane.Approach)
		}
	}
	return names
}

// sides returns the bearings from which the probe's traffic comes, if known.
func (p probe) sides() []float64 {
	var sides []float64
	for _, name := range p.approaches() {
		if a := sites.ParseApproach(name); a.Directed {
			sides = append(sides, a.Side)
		}
	}
	return sides
}

// identityOf returns the spelling that an id shares with its other spellings. In
// <site>/<name>, letter case and underscores do not count.
func identityOf(id string) string {
	if site, name, ok := strings.Cut(id, "/"); ok && strings.Contains(sites.Fold(name), " ") {
		return sites.Plain(site) + "/" + sites.Fold(name)
	}
	return sites.Plain(id)
}
