// Package infer makes a road network from what is known of some sites, for a log
// that comes without one.
//
// Each site is a node, and each of its arms a segment that ends there. An arm
// with a direction starts at the next site along its road, if there is one. Any
// other arm is a loop, and traffic passes between it and the near neighbours of
// its site. A site with no coordinates is an island.
package infer

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

const (
	// maxLinkDistance is the most metres between linked sites. It is a judgement: much
	// less breaks up outer suburbs, where signals are far apart, and much more links
	// separate towns.
	maxLinkDistance = 5000
	// stubLength is how long an arm is drawn, in metres, if it leads to no site. It is
	// chosen to be visible on a map of a city.
	stubLength = 150
)

// Site is a place with the parts of it that are measured.
type Site struct {
	ID    string
	Point orb.Point // road.Nowhere if not known
	Arms  []Arm
}

// Arm is one approach to a site or, with no Approach, the site as a whole.
type Arm struct {
	ID string // of its segment
	sites.Approach
}

// draft is a network being built. Sites are known by their position in all.
type draft struct {
	all    []Site
	plane  sites.Plane
	points []orb.Point // on the plane
	index  *sites.Index

	origins [][]int // for each arm, the site at which it starts, or none
	near    [][]int // the neighbours to which each site is linked without a road
}

const none = -1

// Network returns a network with a segment for each arm, in order.
func Network(all []Site, space road.Space) (*road.Network, error) {
	d := &draft{all: all}
	for _, s := range all {
		d.points = append(d.points, s.Point)
	}
	d.plane = sites.NewPlane(space, d.points)
	for i, at := range d.points {
		d.points[i] = d.plane.Flatten(at)
	}
	d.index = sites.NewIndex(d.points)
	d.followRoads()
	d.linkNeighbours()
	return d.build(space)
}

func (d *draft) build(space road.Space) (*road.Network, error) {
	b := road.NewBuilder()
	for _, s := range d.all {
		b.Place(b.Node(s.ID), s.Point)
	}
	first := make([]road.Segment, len(d.all)+1) // each site's segments start here
	hasExit := make([]bool, len(d.all))         // some segment leaves the site
	for i, s := range d.all {
		for a := range s.Arms {
			link := d.link(b, i, a)
			if _, err := b.Add(link); err != nil {
				return nil, fmt.Errorf("inferring a network: %w", err)
			}
			if int(link.From) < len(hasExit) {
				hasExit[link.From] = true
			}
		}
		first[i+1] = first[i] + road.Segment(len(s.Arms))
	}
	for i := range d.all {
		// The arms of a site are connected through the segments that leave it. If
		// none does, they are connected directly.
		for s := first[i] + 1; s < first[i+1] && !hasExit[i]; s++ {
			b.Pass(s, first[i])
		}
		for _, j := range d.near[i] {
			b.Pass(first[i], first[j])
		}
	}
	return b.Build(space), nil
}

// link describes arm a of site i.
func (d *draft) link(b *road.Builder, i, a int) road.Link {
	arm, at := d.all[i].Arms[a], d.points[i]
	link := road.Link{ID: arm.ID, From: road.Node(i), To: road.Node(i), Name: arm.Road}
	switch origin := d.origins[i][a]; {
	case origin != none:
		link.From, link.Length = road.Node(origin), math.Round(d.distance(i, origin))
	case !road.Placed(at):
	case arm.Directed:
		link.From = b.Node(arm.ID + ":start")
		b.Place(link.From, d.stub(at, arm.Side))
	default:
		link.Bends = d.spokes(i)
	}
	return link
}

func (d *draft) stub(at orb.Point, bearing float64) orb.Point {
	sin, cos := math.Sincos(bearing * math.Pi / 180)
	return d.plane.Restore(orb.Point{at[0] + stubLength*sin, at[1] + stubLength*cos})
}

// spokes draws a loop as spokes that meet those of its neighbours half way.
func (d *draft) spokes(i int) orb.LineString {
	if len(d.near[i]) == 0 {
		return orb.LineString{d.stub(d.points[i], 0)}
	}
	var line orb.LineString
	here := d.all[i].Point
	for _, j := range d.near[i] {
		there := d.all[j].Point
		line = append(line, orb.Point{(here[0] + there[0]) / 2, (here[1] + there[1]) / 2}, here)
	}
	return line[:len(line)-1]
}

func (d *draft) distance(i, j int) float64 { return planar.Distance(d.points[i], d.points[j]) }

// directed reports whether some arm of a site has a direction.
func (s Site) directed() bool {
	return slices.ContainsFunc(s.Arms, func(a Arm) bool { return a.Directed })
}
