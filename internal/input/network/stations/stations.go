// Package stations makes a road network from stations that know their road and their
// direction of travel. The stations of one road and direction become a one-way chain, in
// which each has the segment that reaches half way to the stations before and after it.
package stations

import (
	"math"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// stubLength is how long a lone station's segment is drawn, in metres. It is chosen to be
// visible on a map of a city.
const stubLength = 150

// Chains are stations in their order of travel.
type Chains struct {
	all    []sites.Site
	space  road.Space
	plane  sites.Plane
	points []orb.Point // on the plane
	chains [][]int     // positions in all; every station is in one

	kilometres bool // the postmiles seemed to be miles, but the map shows otherwise

	alone, doubtful, unchecked carto.Tally
}

// New puts stations in order. Of those with one id, the first counts; if they differ in
// road or direction, it has neither.
func New(all []sites.Site, space road.Space) *Chains {
	c, seen := &Chains{space: road.Unplaced}, map[string]int{}
	for _, s := range all {
		if at, repeated := seen[s.ID]; !repeated {
			seen[s.ID], c.all, c.points = len(c.all), append(c.all, s), append(c.points, s.Point)
		} else if sites.Fold(nameOf(s)) != sites.Fold(nameOf(c.all[at])) {
			c.all[at].Station = sites.Station{}
		}
		if road.Placed(s.Point) {
			c.space = space
		}
	}
	c.plane = sites.NewPlane(space, c.points)
	for i, at := range c.points {
		c.points[i] = c.plane.Flatten(at)
	}
	groups := c.groups()
	c.checkPostmiles(groups)
	for _, group := range groups {
		c.chains = append(c.chains, c.order(group)...)
	}
	for _, chain := range c.chains {
		if len(chain) == 1 {
			c.alone.Add(c.all[chain[0]].ID)
		}
	}
	return c
}

// MostlyLinked reports whether at least half of the stations, other than those on ramps,
// have a neighbour.
func (c *Chains) MostlyLinked() bool {
	var linked, alone int
	for _, chain := range c.chains {
		if len(chain) > 1 {
			linked += len(chain)
		} else if !c.all[chain[0]].IsRamp() {
			alone++
		}
	}
	return linked > 0 && linked >= alone
}

// groups returns the stations of each road, direction and type of lane.
func (c *Chains) groups() (groups [][]int) {
	numbers := map[string]int{}
	for i, s := range c.all {
		name := sites.Fold(nameOf(s))
		if n, ok := numbers[name]; ok && s.Road != "" && !s.IsRamp() {
			groups[n] = append(groups[n], i)
		} else {
			numbers[name], groups = len(groups), append(groups, []int{i})
		}
	}
	return groups
}

func nameOf(s sites.Site) string {
	return strings.TrimSpace(s.Road + " " + s.Direction + " " + s.LaneType)
}

// Network returns a network with a segment for each station, which has its id.
func (c *Chains) Network(o carto.Options) (*road.Network, error) {
	c.alone.Warn(o, "stations that are islands, as they are on a ramp or have no neighbour on their road and direction")
	c.doubtful.Warn(o, "roads that run across their stated direction, so that their stations may be in reverse order (a postmile column would settle it)")
	c.unchecked.Warn(o, "roads with no coordinates, whose postmiles are taken to rise to the north and east")
	if c.kilometres {
		o.Warn("the postmiles are taken as kilometres, which fits the coordinates")
	}
	b := road.NewBuilder()
	for _, chain := range c.chains {
		first := c.all[chain[0]]
		from := b.Node(first.ID + ":start")
		b.Place(from, c.start(chain))
		for k, i := range chain {
			s, before, after := c.all[i], chain[max(k-1, 0)], chain[min(k+1, len(chain)-1)]
			link := road.Link{ID: s.ID, From: from, To: b.Node(s.ID + ":end"), Name: nameOf(s), Lanes: s.Lanes}
			link.Length = math.Round((c.distance(before, i) + c.distance(i, after)) / 2)
			next := c.all[after].Point
			b.Place(link.To, orb.Point{(s.Point[0] + next[0]) / 2, (s.Point[1] + next[1]) / 2})
			if before != i && after != i && road.Placed(s.Point) {
				link.Bends = orb.LineString{s.Point}
			}
			if _, err := b.Add(link); err != nil {
				return nil, err
			}
			from = link.To
		}
	}
	return b.Build(c.space), nil
}

// start returns where a chain begins: at its first station or, for a lone one, a little before it.
func (c *Chains) start(chain []int) orb.Point {
	s, at := c.all[chain[0]], c.points[chain[0]]
	if len(chain) > 1 {
		return s.Point
	}
	if s.Direction == "" {
		return s.Point
	}
	sin, cos := math.Sincos(s.Heading() * math.Pi / 180)
	return c.plane.Restore(orb.Point{at[0] - stubLength*sin, at[1] - stubLength*cos})
}

// distance returns the metres between two stations of one road.
func (c *Chains) distance(i, j int) float64 {
	if a, b := c.all[i].Postmile, c.all[j].Postmile; a != nil && b != nil {
		if c.kilometres {
			return math.Abs(*a-*b) * float64(carto.Kilometre/carto.Mile)
		}
		return math.Abs(*a - *b)
	} else if i == j {
		return 0
	}
	return planar.Distance(c.points[i], c.points[j])
}
