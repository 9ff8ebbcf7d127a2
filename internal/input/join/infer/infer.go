// Package infer makes a road network from what is known of some sites, for a log
// that comes without one.
//
// Each site is a node, and each of its arms a segment that ends there. An arm
// with a direction starts at the next site along its road, if there is one. Any
// other arm is a loop, and traffic passes between it and the near neighbours of
// its site. A site with no place is an island.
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
	reach      = 5000 // metres; sites further apart are never linked
	stubLength = 150  // metres; how long an arm is drawn if it leads to no site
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

// plan is a network in the making. Sites are known by their position in all.
type plan struct {
	all   []Site
	plane sites.Plane
	flat  []orb.Point // on the plane
	index *sites.Index

	origins [][]int // for each arm, the site at which it starts, or none
	near    [][]int // the neighbours to which each site is linked without a road
}

const none = -1

// Network returns a network with a segment for each arm, in order.
func Network(all []Site, space road.Space) (*road.Network, error) {
	p := &plan{all: all}
	for _, s := range all {
		p.flat = append(p.flat, s.Point)
	}
	p.plane = sites.NewPlane(space, p.flat)
	for i, at := range p.flat {
		p.flat[i] = p.plane.Flatten(at)
	}
	p.index = sites.NewIndex(p.flat)
	p.followRoads()
	p.linkNeighbours()
	return p.build(space)
}

func (p *plan) build(space road.Space) (*road.Network, error) {
	b := road.NewBuilder()
	for _, s := range p.all {
		b.Place(b.Node(s.ID), s.Point)
	}
	first := make([]road.Segment, len(p.all)+1) // each site's segments start here
	left := make([]bool, len(p.all))            // some segment leaves the site
	for i, s := range p.all {
		for a := range s.Arms {
			link := p.link(b, i, a)
			if _, err := b.Add(link); err != nil {
				return nil, fmt.Errorf("inferring a network: %w", err)
			}
			if int(link.From) < len(left) {
				left[link.From] = true
			}
		}
		first[i+1] = first[i] + road.Segment(len(s.Arms))
	}
	for i := range p.all {
		// Arms meet through the segments that leave their site. With none, they
		// would fall apart.
		for s := first[i] + 1; s < first[i+1] && !left[i]; s++ {
			b.Pass(s, first[i])
		}
		for _, j := range p.near[i] {
			b.Pass(first[i], first[j])
		}
	}
	return b.Build(space), nil
}

// link describes arm a of site i.
func (p *plan) link(b *road.Builder, i, a int) road.Link {
	arm, at := p.all[i].Arms[a], p.flat[i]
	link := road.Link{ID: arm.ID, From: road.Node(i), To: road.Node(i), Name: arm.Road}
	switch origin := p.origins[i][a]; {
	case origin != none:
		link.From, link.Length = road.Node(origin), math.Round(p.distance(i, origin))
	case !road.Placed(at):
	case arm.Directed:
		link.From = b.Node(arm.ID + ":start")
		b.Place(link.From, p.stub(at, arm.Side))
	default:
		link.Bends = p.star(i)
	}
	return link
}

func (p *plan) stub(at orb.Point, bearing float64) orb.Point {
	sin, cos := math.Sincos(bearing * math.Pi / 180)
	return p.plane.Restore(orb.Point{at[0] + stubLength*sin, at[1] + stubLength*cos})
}

// star draws a loop as spokes that meet those of its neighbours half way.
func (p *plan) star(i int) orb.LineString {
	if len(p.near[i]) == 0 {
		return orb.LineString{p.stub(p.flat[i], 0)}
	}
	var line orb.LineString
	here := p.all[i].Point
	for _, j := range p.near[i] {
		there := p.all[j].Point
		line = append(line, orb.Point{(here[0] + there[0]) / 2, (here[1] + there[1]) / 2}, here)
	}
	return line[:len(line)-1]
}

func (p *plan) distance(i, j int) float64 { return planar.Distance(p.flat[i], p.flat[j]) }

// directed reports whether some arm of a site has a direction.
func (s Site) directed() bool {
	return slices.ContainsFunc(s.Arms, func(a Arm) bool { return a.Directed })
}
